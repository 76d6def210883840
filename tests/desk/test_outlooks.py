import numpy as np
import pytest
from helpers import close

import nowcastlib as nc


@pytest.fixture(scope="module")
def study():
    return nc.load_study("example")


def test_the_three_rates_are_one_nowcast(study):
    result = nc.outlook(study.ensemble(), study.releases.today())
    gdp = study.series["gdp"]
    level = gdp.iloc[-1] * (1 + result.nowcast / 100)
    close(
        result.rates["nowcast"][["annualised", "yoy"]],
        [100 * ((level / gdp.iloc[-1]) ** 4 - 1), 100 * (level / gdp.iloc[-4] - 1)],
    )
    assert result.members.min() < result.nowcast < result.members.max()


def test_the_record_is_the_backtest_of_that_day_and_the_band_covers_it(study):
    result = nc.outlook(study.ensemble(), study.releases.today("2025-11-20"), coverage=0.9)
    run = nc.backtest(study.ensemble(), study.releases, result.record.index[0], end="2025Q3", day=50)
    close(result.record["nowcast"], 100 * np.expm1(run.results["nowcast"] / 100))
    errors = (result.record["nowcast"] - result.record["actual"]).abs()
    assert 0.9 <= (errors <= result.rates.loc["qoq", "upper"] - result.nowcast + 1e-12).mean() < 0.93


def test_contributions_are_coefficients_times_deviations(us):
    result = nc.outlook(nc.Ensemble({"paper": us.model("paper")}), us.releases.today())
    fit = nc.bridge(us.spec.models["paper"].formula, us.panel())
    data = fit.data[us.variables()]
    expected = fit.model.params[data.columns] * (data.iloc[-1] - data.loc[fit.model.resid.index].mean())
    close(result.contributions, expected * result.nowcast / fit.nowcast)


def test_a_short_record_gives_no_band(study):
    result = nc.outlook(study.ensemble(), study.releases.today("1996-06-15"))
    assert result.rates["lower"].isna().all()
    assert np.isfinite(result.nowcast)
