import numpy as np
import pytest
from helpers import close, dated
from statsmodels.regression.linear_model import yule_walker
from statsmodels.tsa.holtwinters import SimpleExpSmoothing

import nowcastlib as nc


def on_day(model, study, day):
    return nc.backtest(model, study.releases, "2010Q1", end="2010Q1", day=day).results["nowcast"].iloc[0]


@pytest.mark.parametrize("gamma", [0.1, 0.3, 0.9])
@pytest.mark.parametrize(("day", "h"), [(60, 1), (0, 2)])
def test_theta_is_smoothing_with_drift(portugal, gamma, day, h):
    """Hyndman and Billah's closed form, on statsmodels' exponential smoothing."""
    growth = portugal.growth[:"2009Q4"].to_numpy()[: None if h == 1 else -1]
    n = len(growth)
    smoothing = SimpleExpSmoothing(growth, initialization_method="known", initial_level=growth[0])
    level = smoothing.fit(smoothing_level=gamma, optimized=False).forecast(1)[0]
    drift = np.cov(np.arange(n), growth)[0, 1] / np.var(np.arange(n), ddof=1) / 2
    close(
        on_day(nc.Theta(gamma), portugal, day), level + drift * (h - 1 + 1 / gamma - (1 - gamma) ** n / gamma)
    )


def test_the_mean_and_the_two_step_ar(portugal):
    growth = portugal.growth[:"2009Q3"].to_numpy()
    centred = growth - growth.mean()
    rho = centred[1:] @ centred[:-1] / (centred @ centred)
    close(on_day(nc.HistoricalMean(), portugal, 0), growth.mean())
    close(on_day(nc.NaiveAR(), portugal, 0), growth.mean() + rho**2 * centred[-1])


def test_a_longer_ar_is_statsmodels_yule_walker(portugal):
    growth = portugal.growth[:"2009Q4"].to_numpy()
    weights, _ = yule_walker(growth, order=3, method="mle", result_object=False)
    close(on_day(nc.NaiveAR(3), portugal, 60), growth.mean() + weights @ (growth[:-4:-1] - growth.mean()))


@pytest.mark.parametrize(("model", "needed"), [(nc.Theta(), 4), (nc.NaiveAR(), 5), (nc.NaiveAR(2), 6)])
def test_a_benchmark_starts_once_it_has_enough_quarters(panel, model, needed):
    assert nc.backtest(model, panel, end="2004Q4").results.index[0] == panel.data.index[needed]


def test_constant_growth_has_no_autocorrelation(panel):
    with pytest.raises(nc.ModelError, match="constant"):
        nc.backtest(nc.NaiveAR(), panel.data.assign(target=1.0), 90)


def test_theta_on_a_straight_level_goes_on_at_half_its_slope():
    releases = nc.Releases(
        {"gdp": dated(100 + 2 * np.arange(12), freq="Q")}, {"gdp": 30}, "gdp", "pct_change"
    )
    close(nc.Theta(1, "level").nowcast(releases.today()).point, [100 * (123 / 122 - 1)])
