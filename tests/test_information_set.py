"""What a model is given. The unadjusted target is the US one times a synthetic season."""

import numpy as np
import pandas as pd
import pytest
from helpers import close

import nowcastlib as nc

BRIDGE = nc.Bridge("target ~ indpro", {"indpro": nc.Regressor("indpro", "log_diff")})
MODELS = [BRIDGE, nc.Corrected(BRIDGE, "yoy"), nc.Theta()]


def unadjusted(us, pattern):
    gdp = us.series["gdp"] * np.resize(pattern, len(us.series["gdp"]))
    return nc.Releases({"gdp": gdp, "indpro": us.series["indpro"]}, us.releases.lags, "gdp", "unadjusted")


def on_the_year(model, releases, day, **options):
    return nc.backtest(model, releases, "2014Q1", end="2015Q4", day=day, scoring="yoy", **options).results


@pytest.mark.parametrize("day", [10, 100])
@pytest.mark.parametrize("model", MODELS)
def test_a_fixed_season_changes_no_nowcast_on_the_year(us, model, day):
    seasonal = unadjusted(us, [0.9, 1.02, 0.97, 1.1])
    results = on_the_year(model, seasonal, day)
    close(results, on_the_year(model, unadjusted(us, [1]), day))
    close(results, on_the_year(model, seasonal, day, walk=True))
    close(results["actual"], (100 * np.log(us.series["gdp"]).diff(4))[results.index])


def test_steady_growth_under_a_season_is_nowcast_exactly():
    quarters = pd.period_range("2001Q2", periods=30, freq="Q")
    gdp = pd.Series(1.01 ** np.arange(30) * np.resize([5, 7, 6, 9], 30), quarters)
    known = nc.Releases({"gdp": gdp}, {"gdp": 30}, "gdp", "unadjusted").today()
    path = nc.HistoricalMean().nowcast(known).path
    close(known.per_cent(path), [[1]])
    close(known.per_cent(known.annual(path, 0)), [100 * (1.01**4 - 1)])
    close(known.season(known.quarters), [100 * np.log(6 / 7)])


def test_theta_refuses_an_unadjusted_level(us):
    with pytest.raises(nc.NowcastError, match="unadjusted level"):
        on_the_year(nc.Theta(on="level"), unadjusted(us, [1]), 60)


def test_a_season_is_known_for_a_year_ahead_and_no_further(us):
    known = unadjusted(us, [0.9, 1.02, 0.97, 1.1]).today()
    first, last = known["gdp"].index.asi8[[0, -1]]
    assert np.isfinite(known.season(np.array([first - 3, last + 4, last + 5]))).tolist() == [
        False,
        True,
        False,
    ]


def test_a_nowcast_reaches_four_quarters_past_the_target(us):
    last = us.series["gdp"].index[-1]
    assert (
        us.releases.today(quarter=str(last + 4)).horizon
        == us.releases.known(np.array([0]), -240).horizon
        == 4
    )
    with pytest.raises(nc.NowcastError, match="no published value in the year before"):
        us.releases.today(quarter=str(last + 5))
