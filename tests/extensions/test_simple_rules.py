"""The rules of thumb, on synthetic growth."""

import numpy as np
import pandas as pd
import pytest
from helpers import close

import nowcastlib as nc
from nowcastlib.extensions.simple_rules import RULES, SimpleRule, simple_rules

QUARTERS = pd.period_range("2005Q1", "2024Q4", freq="Q")


def persistent(seed=0):
    shocks = np.random.default_rng(seed).normal(0, 1, len(QUARTERS))
    return 0.6 + pd.Series(shocks, QUARTERS).ewm(alpha=0.2, adjust=False).mean()


def releases(growth, unit="log_diff"):
    return nc.Releases({"target": 100 * np.exp(growth.cumsum() / 100)}, {"target": 30}, unit=unit)


@pytest.mark.parametrize(("day", "steps"), [(100, 1), (10, 2), (-80, 3)])
def test_the_rules_are_their_formulas(day, steps):
    growth = persistent()
    past = growth[: QUARTERS[-1] - steps].iloc[-60:]
    mean, centred = past.ewm(halflife=12).mean().iloc[-1], (past - past.mean()).to_numpy()
    slope = np.linalg.lstsq(centred[:-1, None], centred[1:])[0][0]
    expected = {"mean": mean, "ar": mean + slope**steps * (past.iloc[-1] - mean), "last": past.iloc[-1]}
    for rule, value in expected.items():
        close(nc.backtest(SimpleRule(rule), releases(growth), "2024Q4", day=day).results["nowcast"], value)


def test_a_crisis_is_left_out_as_if_it_were_excluded():
    calm, crisis = persistent(), ("2020Q1", "2020Q2", "2020Q3")
    crashed = calm.add(pd.Series([-5, -18, 16], pd.PeriodIndex(crisis, freq="Q")), fill_value=0)
    robust = nc.backtest(SimpleRule(), releases(crashed), "2019Q1", day=100)
    told = nc.backtest(SimpleRule(sample=nc.Sample(exclude=crisis)), releases(calm), "2019Q1", day=100)
    close(robust.results["nowcast"], told.results["nowcast"])


@pytest.mark.parametrize(("day", "steps"), [(100, 1), (-80, 3)])
def test_an_unadjusted_target_keeps_its_last_year_on_year_growth(day, steps):
    data = releases(persistent() + np.tile([-6, 3, 1, 2], 20), "unadjusted")
    run = nc.backtest(SimpleRule("last"), data, "2015Q1", day=day, scoring="yoy").results
    close(run["nowcast"].iloc[steps:].to_numpy(), run["actual"].iloc[:-steps].to_numpy())
    assert list(simple_rules(data.today())) == ["mean", "ar", "last"]
    assert list(simple_rules(releases(persistent()).today())) == ["mean", "ar"]


@pytest.mark.parametrize("unit", ["log_diff", "unadjusted"])
@pytest.mark.parametrize("rule", RULES)
def test_the_fast_path_equals_the_walk(rule, unit):
    data = releases(persistent(1), unit)
    close(*(nc.backtest(SimpleRule(rule), data, day=10, walk=walk).results for walk in (False, True)))


def test_a_short_history_is_named():
    with pytest.raises(nc.ModelError, match="too few rows"):
        nc.backtest(SimpleRule(), releases(persistent()[:4]), day=100)


def test_after_a_hole_in_the_target_the_autoregression_gives_the_mean():
    data = releases(persistent())
    data.series["target"].loc["2024Q3"] = np.nan
    close(*(SimpleRule(rule).nowcast(data.today()).point for rule in ("ar", "mean")))
