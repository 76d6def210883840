from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import close
from scipy.stats import norm

import nowcastlib as nc
from nowcastlib.desk.bands import bands, turbulence


def synthetic_record(errors, nowcast=0.5):
    quarters = pd.period_range("1900Q1", periods=len(errors), freq="Q")
    return pd.DataFrame({"nowcast": nowcast, "actual": nowcast + np.asarray(errors)}, quarters)


def adaptive(record, coverage=0.8, scale=None):
    return bands(record, 1, coverage, np.ones(len(record)) if scale is None else scale, 0)


@pytest.fixture(scope="module")
def study():
    return nc.load_study("example")


@pytest.mark.parametrize("coverage", [0.5, 0.8, 0.9])
def test_normal_errors_give_the_normal_band_and_chance(coverage):
    record = synthetic_record(np.random.default_rng(0).normal(0, 0.6, 900))
    found = adaptive(record, coverage).dropna()
    close(record["actual"][found.index].between(found["lower"], found["upper"]).mean(), coverage, within=0.03)
    close((found["upper"] - 0.5).mean() / norm.ppf(0.5 + coverage / 2, scale=0.6), 1, within=0.1)
    close(found["chance_of_fall"].mean(), norm.cdf(0, 0.5, 0.6), within=0.02)


@pytest.mark.parametrize("seed", range(3))
def test_the_chance_of_a_fall_agrees_with_the_band(seed):
    errors = np.append(np.random.default_rng(seed).standard_t(4, 60), np.nan)
    half = adaptive(synthetic_record(errors))["upper"].iloc[-1] - 0.5
    chances = [adaptive(synthetic_record(errors, at))["chance_of_fall"].iloc[-1] for at in (half, 0, -half)]
    close(chances, [0.1, 0.5, 0.9])


def test_a_widened_band_and_its_chance_still_agree():
    errors, scale = np.append(np.random.default_rng(0).normal(size=60), np.nan), np.ones(61)
    half = adaptive(synthetic_record(errors))["upper"].iloc[-1] - 0.5
    last = bands(synthetic_record(errors, -half - 7), 1, 0.8, scale, 7).iloc[-1]
    close(last[["upper", "chance_of_fall"]], [0, 0.9])


def test_the_width_follows_recent_errors_and_forgets_a_crisis():
    errors = np.random.default_rng(1).normal(0, 1, 80)

    def width(factors):
        return adaptive(synthetic_record(errors * factors))["upper"].iloc[-1] - 0.5

    assert width(np.repeat([1, 0.3], 40)) < 0.6 * width(np.repeat([0.3, 1], 40))
    close(width(np.repeat([1, 50, 1], [60, 6, 14])) / width(1), 1, within=0.2)


@pytest.mark.parametrize("ahead", [0, 1])
def test_a_past_band_is_the_one_that_would_have_been_made_then(study, ahead):
    """Early in the sample, so that both records start at the same quarter."""
    model, quarter = study.ensemble(), pd.Period("2008Q4") + ahead
    then = nc.outlook(model, study.releases.today("2008-11-20", quarter))
    later = nc.outlook(model, study.releases.today("2010-11-20", quarter + 8))
    past = later.past_bands.loc[quarter]
    close(then.rates.loc["qoq"], past[["nowcast", "lower", "upper"]] + np.array([0, -1, 1]) * then.widened)


def test_turbulent_indicators_widen_the_band_even_if_they_leave_the_nowcast_alone(study):
    known, model = (
        study.releases.today("2019-12-20"),
        nc.Ensemble({"mean": nc.HistoricalMean()}, band="adaptive"),
    )
    zigzag = pd.Series([1.05, 0.95], pd.period_range("2019-09", "2019-10", freq="M"))
    monthly = {name: known[name].mul(zigzag, fill_value=1) for name in study.variables()}
    calm, wild = (
        nc.outlook(model, one) for one in (known, replace(known, series={**known.series, **monthly}, memo={}))
    )
    close(wild.nowcast, calm.nowcast)
    assert wild.rates.loc["qoq", "upper"] - wild.nowcast > 3 * (calm.rates.loc["qoq", "upper"] - calm.nowcast)


def test_the_indicators_were_never_as_turbulent_as_in_2020(study):
    quarters = pd.period_range("2000Q1", "2024Q4", freq="Q")
    assert str(turbulence(study.releases.known(quarters, 80), quarters).idxmax()) == "2020Q2"


def test_a_rebasing_widens_the_band_to_hold_the_truth(economy):
    rebased = economy["sales"].mask(economy["sales"].index >= "2025-01", lambda values: 1.3 * values)
    clean, result = (nc.nowcast(economy | {"sales": one}, warn=False) for one in (economy["sales"], rebased))
    assert result.rates.loc["qoq", "lower"] < clean.nowcast < result.nowcast - 1


def test_an_unknown_band_is_refused(study):
    with pytest.raises(nc.NowcastError, match="Unknown band 'wide'"):
        nc.outlook(replace(study.ensemble(), band="wide"), study.releases.today())
