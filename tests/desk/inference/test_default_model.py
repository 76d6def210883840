"""The model that bare data get. Series made here are synthetic."""

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, dated, synthetic_levels

import nowcastlib as nc
from benchmarks.accuracy import US, rmses, shipped_us
from benchmarks.panels import EURO_AREA, HOPP
from nowcastlib.desk.inference.default_model import treatment
from nowcastlib.desk.inference.frames import draft_frame

NOISE = np.random.default_rng(0).normal(size=240)


@pytest.mark.parametrize(
    ("series", "transform", "seasonal"),
    [
        (synthetic_levels(0), "log_diff", False),
        (synthetic_levels(0, season=0.1), "log_diff", True),
        (synthetic_levels(0, periods=50, season=0.1), "yoy", False),
        (synthetic_levels(0, season=0.1) - 120, "yoy_diff", False),
        (dated(np.arange(240) - 50 + NOISE), "diff", False),
        (dated(NOISE), "level", False),
        (dated(50 + NOISE).ewm(alpha=0.3).mean(), "level", False),
        (dated(50 + NOISE).ewm(alpha=0.3).mean().rename("Industrial production"), "log_diff", False),
        (dated(100 + NOISE.cumsum() - np.linspace(0, NOISE.sum(), 240)).rename("PMI"), "level", False),
        (dated(np.where(np.arange(240) == 200, 0, 50 + NOISE)), "diff", False),
    ],
)
def test_each_series_gets_its_treatment(series, transform, seasonal):
    choices = treatment(series)
    assert (choices["transform"][0], "seasonal" in choices) == (transform, seasonal)


@pytest.mark.parametrize("first", ["2005", "2008", "2012", "2015"])
def test_a_production_index_without_a_trend_is_no_survey_whatever_its_name(us, first):
    assert treatment(us.series["indpro"][first:].rename("x"))["transform"][0] == "log_diff"


def autoregression(random, count, slope, shock):
    return pd.Series(random.normal(0, shock / (1 - slope), count)).ewm(alpha=1 - slope).mean().to_numpy()


def economy(seed, crash=0.0):
    """Monthly log activity from 2000 to 2024, with a crash that fades from April 2020, and its GDP."""
    random = np.random.default_rng(seed)
    activity = dated(np.cumsum(0.002 + autoregression(random, 300, 0.5, 0.002)), "2000-01")
    activity.loc["2020-04":"2020-09"] -= crash * 0.6 ** np.arange(6)
    return random, activity, nc.aggregate(100 * np.exp(activity))


def noisy(random, logs, size):
    return 100 * np.exp(logs + random.normal(0, size, len(logs)))


def backtest(series, first, model=None, unit="level", day=110):
    study = draft_frame(
        series, "gdp", lags=dict.fromkeys(series, 15) | {"gdp": 45}, units={"gdp": unit}
    ).study
    scoring = "qoq" if unit == "level" else "yoy"
    return nc.backtest(model or study.ensemble(), study.releases, first, day=day, scoring=scoring)


@pytest.mark.parametrize("seed", range(2))
def test_a_crisis_is_followed_and_does_not_become_a_season(seed):
    runs = []
    for crash in (0, 0.3):
        random, activity, gdp = economy(seed, crash)
        output = noisy(random, activity + 0.05 * np.sin(activity.index.month), 0.002)
        runs.append(backtest({"gdp": gdp, "output": output}, "2020Q2").results)
    calm, after = (run["error"]["2022Q2":].pow(2).mean() ** 0.5 for run in runs)
    assert after < 1.2 * calm
    assert runs[1]["nowcast"].iloc[0] < 0.7 * runs[1]["actual"].iloc[0] < -10


@pytest.mark.parametrize("seed", range(2))
def test_persistent_growth_is_used_where_the_indicator_is_weak(seed):
    random = np.random.default_rng(seed)
    growth = 0.6 + autoregression(random, 100, 0.85, 0.2)
    series = {
        "gdp": dated(100 * np.exp(growth.cumsum() / 100), "2000Q1", "Q"),
        "output": dated(
            100 * np.exp(np.cumsum(growth.repeat(3) / 300 + random.normal(0, 0.005, 300))), "2000"
        ),
    }
    ours, naive = (backtest(series, "2010Q1", model).metrics["rmse"] for model in (None, nc.NaiveAR()))
    assert ours < 1.1 * naive


@pytest.mark.parametrize(("day", "steps"), [(110, 1), (20, 2)])
def test_smooth_year_on_year_growth_is_nowcast_about_as_well_as_by_its_last_value(day, steps):
    random = np.random.default_rng(0)
    yoy = dated(4 + autoregression(random, 60, 0.9, 0.6), "2010Q1", "Q")
    series = {"gdp": yoy, "survey": dated(50 + autoregression(random, 180, 0.7, 1), "2010-01")}
    ours = backtest(series, "2017Q1", unit="yoy", day=day).metrics["rmse"]
    assert ours < 1.1 * yoy.diff(steps)["2017":].pow(2).mean() ** 0.5


def test_a_dominant_indicator_is_not_diluted():
    random, activity, gdp = economy(0)
    alone, other = (
        {"gdp": gdp, "activity": noisy(random, activity, 0.002)},
        random.normal(0, 0.004, 300).cumsum(),
    )
    weak = {f"x{n}": noisy(random, 0.7 * activity + other, 0.01) for n in range(30)}
    among, single = (backtest(series, "2012Q1").metrics["rmse"] for series in (alone | weak, alone))
    assert among < 1.15 * single


def test_noise_costs_next_to_nothing(us):
    noise = {f"noise_{seed}": synthetic_levels(seed, 290, "2001-10") for seed in range(20)}
    studies = (shipped_us(tuple(us.variables()), extra) for extra in ({}, noise))
    clean, noisy = (rmses(study.ensemble(), study, US) for study in studies)
    assert (noisy < 1.02 * clean).all(axis=None)


@pytest.mark.parametrize("trial", [HOPP, EURO_AREA], ids=lambda trial: trial.table)
def test_the_manuals_figures_are_current(external, trial):
    study = trial.study(external.parent / "panels")
    rmse = rmses(study.ensemble(), study, trial)["all"].mean()
    assert f"**{rmse:.2f}**" in (ROOT / "docs" / "accuracy.md").read_text(encoding="utf-8")
