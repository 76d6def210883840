"""MIDAS on synthetic growth that is exactly a weighted sum of months."""

import numpy as np
import pytest
from helpers import close, dated

import nowcastlib as nc
from nowcastlib.models.base import run

MONTHS = np.random.default_rng(0).normal(size=120)


def releases(weights, gdp_lag=30):
    growth = dated(1 + np.convolve(MONTHS, weights)[2:120:3], freq="Q")
    return nc.Releases({"gdp": growth[1:], "x": dated(MONTHS)}, {"gdp": gdp_lag, "x": 0}, "gdp", "level")


@pytest.mark.parametrize("b", [0, -0.1, -0.25, -0.5])
@pytest.mark.parametrize("a", [-1, -0.5, 0, 0.5, 1, 1.5])
def test_each_almon_shape_is_recovered(a, b):
    lag = np.arange(6)
    data = releases(np.exp(a * lag + b * lag**2))
    close(nc.backtest(nc.Midas((nc.Regressor("x"),)), data, "2009Q4", day=90).errors, [0])


@pytest.mark.parametrize("weights", [[2], [3, -1, 0.5, 2]])
def test_two_open_quarters_each_get_their_own_months(weights):
    data = releases(weights, gdp_lag=100)
    known = data.known(data.series["gdp"].index[-1:], 90)
    model = nc.Midas((nc.Regressor("x"),), "unrestricted", len(weights))
    close(run(model, known).path, [data.series["gdp"][-2:]])


@pytest.mark.parametrize(("regressors", "months"), [((), 6), ((nc.Regressor("x"),), 0)])
def test_it_needs_an_indicator_and_a_month(regressors, months):
    with pytest.raises(nc.NowcastError, match="at least one"):
        nc.Midas(regressors, months=months)
