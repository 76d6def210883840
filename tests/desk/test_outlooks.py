from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import close, synthetic_levels

import nowcastlib as nc
from nowcastlib.extensions.contributions import contributions
from nowcastlib.extensions.simple_rules import SimpleRule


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
    study = study.vary(band="constant")
    result = nc.outlook(study.ensemble(), study.releases.today("2025-11-20"), coverage=0.9)
    run = nc.backtest(study.ensemble(), study.releases, result.record.index[0], end="2025Q3", day=50)
    close(result.record["nowcast"], 100 * np.expm1(run.results["nowcast"] / 100))
    for column, model in {"naive": SimpleRule("ar"), "mean": SimpleRule("mean"), "theta": nc.Theta()}.items():
        run = nc.backtest(model, study.releases, "2024Q1", end="2025Q3", day=50)
        close(result.record[column]["2024Q1":], 100 * np.expm1(run.results["nowcast"] / 100))
    errors = (result.record["nowcast"] - result.record["actual"]).abs()
    assert 0.9 <= (errors <= result.rates.loc["qoq", "upper"] - result.nowcast + 1e-12).mean() < 0.93


def test_contributions_are_coefficients_times_deviations(us):
    result = nc.outlook(nc.Ensemble({"paper": us.model("paper")}), us.releases.today())
    fit = nc.bridge(us.spec.models["paper"].formula, us.panel())
    data = fit.data[us.variables()]
    expected = fit.model.params[data.columns] * (data.iloc[-1] - data.loc[fit.model.resid.index].mean())
    baseline = 100 * np.expm1((fit.nowcast - expected.sum()) / 100)
    close(result.nowcast - result.contributions.sum(), baseline)
    close(result.contributions, expected, within=0.01)  # which are log points


def test_contributions_on_the_year_count_every_open_quarter(study):
    releases = nc.Releases(study.series, study.releases.lags, "gdp", "unadjusted")
    known, model = releases.today("2019-01-20", "2019Q1"), study.ensemble()
    result = nc.outlook(model, known)
    close(result.nowcast - result.contributions.sum(), contributions(model, known, "yoy").baseline)


def test_a_short_record_gives_no_band(study):
    result = nc.outlook(study.ensemble(), study.releases.today("1996-06-15"))
    assert result.rates["lower"].isna().all()
    assert np.isfinite(result.nowcast)


class Steady:
    """A user's model whose errors can be worked out by hand: growth is always one log point."""

    def nowcast(self, known):
        return 1.0


def half_width(result, measure):
    lower, upper = result.rates.loc[measure, ["lower", "upper"]] - result.rates.loc[measure, "nowcast"]
    close(lower, -upper)
    return upper


@pytest.mark.parametrize("exclude", [[], ["2003Q1:2010Q4", "2012Q2"]])
@pytest.mark.parametrize("ahead", [1, 2])
def test_each_band_comes_from_its_own_errors_less_those_excluded(ahead, exclude):
    gdp = synthetic_levels(5, 100, "1990Q1", "Q")
    known = nc.Releases({"gdp": gdp}, {"gdp": 30}, "gdp").today(quarter=gdp.index[-1] + ahead)
    result = nc.outlook(Steady(), known, 0.7, exclude)
    past = gdp.index[-80:]
    if exclude:
        past = past.drop([*pd.period_range("2003Q1", "2010Q4", freq="Q"), pd.Period("2012Q2")])
    errors = {
        "qoq": 100 * (np.exp(0.01) - gdp / gdp.shift()),
        "yoy": 100 * (gdp.shift(ahead) * np.exp(0.01 * ahead) - gdp) / gdp.shift(4),
    }
    assert result.errors_used == len(past)
    for measure, error in errors.items():
        close(half_width(result, measure), sorted(error[past].abs())[int(np.ceil(0.7 * (len(past) - 1)))])
    close(result.rates.loc["annualised"], 100 * ((1 + result.rates.loc["qoq"] / 100) ** 4 - 1))


def test_one_model_needs_no_ensemble(us):
    alone = nc.outlook(us.model("paper"), us.releases.today())
    wrapped = nc.outlook(nc.Ensemble({"model": us.model("paper")}), us.releases.today())
    close(alone.rates, wrapped.rates)
    assert alone.members.to_dict() == pytest.approx({"model": alone.nowcast})


def test_an_equation_that_drops_out_is_named(study):
    late = {**study.series, "retail": study.series["retail"]["2025":]}
    short = replace(study, series=late)
    result = nc.outlook(short.ensemble(), short.releases.today())
    assert (list(result.members.index), set(result.left_out)) == (
        ["production"],
        {"spending", "all", "ridge"},
    )


@pytest.mark.parametrize("as_of", ["2020-05-20", "2020-06-20", "2020-07-20", "2020-08-20", "2020-10-20"])
def test_the_band_admits_the_pandemic(study, as_of):
    result = nc.outlook(study.ensemble(), study.releases.today(as_of))
    outcome = 100 * study.series["gdp"].pct_change()[result.quarter]
    assert result.nowcast / outcome > 0.4
    for measure, periods in {"qoq": 1, "yoy": 4}.items():
        outcome = 100 * study.series["gdp"].pct_change(periods)[result.quarter]
        assert result.rates.loc[measure, "lower"] < outcome < result.rates.loc[measure, "upper"]


@pytest.mark.parametrize("as_of", ["2019-12-20", "2022-06-20", None])
def test_a_calm_quarter_has_the_plain_band(study, as_of):
    assert nc.outlook(study.ensemble(), study.releases.today(as_of)).shock.size == 0


def test_an_unadjusted_target_gives_growth_on_the_year_alone(study):
    gdp = study.series["gdp"]
    raw = gdp * np.array([0.93, 1.02, 0.99, 1.06])[gdp.index.quarter - 1]
    releases = nc.Releases({**study.series, "gdp": raw}, study.releases.lags, "gdp", "unadjusted")
    result = nc.outlook(study.ensemble(), releases.today())
    adjusted = nc.outlook(study.ensemble(), study.releases.today())
    assert result.measure == "yoy"
    assert result.rates.loc[["qoq", "annualised"]].isna().all(axis=None)
    close(result.nowcast, adjusted.rates.loc["yoy", "nowcast"], within=0.3)
    close(result.members, [result.nowcast] * 4, within=0.3)
    close(result.record["actual"], 100 * raw.pct_change(4)[result.record.index])
