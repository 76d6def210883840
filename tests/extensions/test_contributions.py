"""The baseline against a rerun on synthetic series that really are at their averages."""

from dataclasses import replace
from functools import cache
from itertools import combinations

import numpy as np
import pandas as pd
import pytest
from helpers import close, dated

import nowcastlib as nc
from nowcastlib.extensions.contributions import contributions
from nowcastlib.extensions.shrinkage import WIDE
from nowcastlib.models.base import Nowcasts, run

A, B = nc.Regressor("a"), nc.Regressor("b", "log_diff", "changes_first", "average")
TERMS = {"a": A, "b": B}
MEAN_A, MEAN_B = 3.0, 0.2


def cycle(random):
    """Synthetic noise whose mean is zero over any three years, so every sample here has the same mean."""
    pattern = random.normal(size=36)
    return np.resize(pattern - pattern.mean(), 240)


@cache
def economy(day, unit="log_diff"):
    """A nowcast of 2018Q2 on day 60, or of 2018Q1 on day 100. The target ends in 2017, before a shock."""
    random = np.random.default_rng(0)
    a, b = dated(MEAN_A + cycle(random)), dated(MEAN_B + cycle(random))
    a["2018":] += 2
    b["2018":] -= 1.5
    growth = (nc.aggregate(0.3 * a + 0.8 * b) + random.normal(0, 0.3, 80)).ewm(alpha=0.6).mean()
    series = {"gdp": np.exp(growth.cumsum() / 100), "a": a, "b": np.exp(b.cumsum() / 100)}
    series["late"] = nc.aggregate(a)
    releases = nc.Releases(series, {"gdp": 80, "a": 0, "b": 30, "late": 85}, "gdp", unit)
    quarter = pd.Period("2018Q1" if day >= 80 else "2018Q2")
    return releases.known(np.array([quarter.ordinal]), day).at(quarter.ordinal)


def averaged(known, names=("a", "b", "late")):
    """The same origin with those series at their averages, and the estimates held."""
    steady = {
        "a": 0 * known["a"] + MEAN_A,
        "b": dated(np.exp(MEAN_B * np.arange(len(known["b"])) / 100)),
        "late": 0 * known["late"] + MEAN_A,
    }
    return replace(known, series=known.series | {n: steady[n] for n in names}, fitted_on=known, memo={})


def per_cent(model, known, growth="qoq"):
    path = run(model, known).path
    return known.per_cent(known.annual(path, known.horizon - 1) if growth == "yoy" else path[:, -1])[0]


SAMPLE = nc.Sample(first="2003Q1")  # fifteen years, so five whole cycles
BRIDGE = nc.Bridge("target ~ a + b", TERMS, 0, sample=SAMPLE)
MODELS = {
    "bridge": BRIDGE,
    "lags": replace(BRIDGE, ar_order=2),
    "rolling": replace(BRIDGE, ar_order=1, sample=nc.Sample(window=25)),
    "on the year": replace(BRIDGE, growth="yoy"),
    "ridge": replace(BRIDGE, ar_order=1, ridge=True),
    "no constant": replace(BRIDGE, formula="target ~ 0 + a + b"),
    "functions": replace(BRIDGE, formula="target ~ I(a**2) + scale(b) + a:b", ar_order=1),
    "predicted": replace(BRIDGE, regressors=TERMS | {"a": nc.Predicted(nc.Regressor("late"), (A,))}),
    "almon": nc.Midas((A, B), sample=SAMPLE),
    "unrestricted": nc.Midas((A, B), "unrestricted", 3, SAMPLE),
}
MODELS |= {name: model((A, B), SAMPLE, fill="own") for name, model in WIDE.items()}
MEMBERS = {
    "a": replace(BRIDGE, formula="target ~ a"),
    "b": replace(BRIDGE, formula="target ~ b", ar_order=1),
    "midas": MODELS["unrestricted"],
    "theta": nc.Theta(),
    "too short": replace(BRIDGE, sample=nc.Sample(min_rows=500)),
}
MODELS |= {how: nc.Ensemble(MEMBERS, how) for how in ("median", "mean", "inverse_mse")}
MODELS["nested"] = nc.Ensemble({"inner": MODELS["median"], "lags": MODELS["lags"]}, "mean")


@pytest.mark.parametrize(("day", "growth"), [(60, "qoq"), (60, "yoy"), (100, "qoq")])
@pytest.mark.parametrize("name", MODELS)
def test_the_baseline_is_a_rerun_at_the_averages_and_the_parts_are_the_rest(name, day, growth):
    known, model = economy(day, "pct_change" if day == 60 else "log_diff"), MODELS[name]
    split = contributions(model, known, growth)
    close(split.baseline, per_cent(model, averaged(known), growth))
    close(split.baseline + split.parts.sum(), per_cent(model, known, growth))
    assert list(split.parts.index) == ["a", "b"]
    assert split.parts.abs().max() > 0.05


@pytest.mark.parametrize("name", ["functions", "median", "on the year"])
def test_parts_are_shapley_values(name):
    known = economy(60)
    subsets = [names for size in range(3) for names in combinations("ab", size)]
    both, only_b, only_a, neither = (per_cent(MODELS[name], averaged(known, names)) for names in subsets)
    expected = [(only_a - neither + both - only_b) / 2, (only_b - neither + both - only_a) / 2]
    close(contributions(MODELS[name], known).parts, expected)


@pytest.mark.parametrize("on", ["qoq", "yoy"])
@pytest.mark.parametrize("day", [60, 100])
def test_a_correction_is_held_in_the_baseline(on, day):
    known, simple = economy(day), MODELS["lags"]
    corrected = nc.Corrected(simple, on)
    correction = run(corrected, known).point - run(simple, known).point
    split = contributions(corrected, known)
    close([split.baseline], known.per_cent(run(simple, averaged(known)).point + correction))
    close(split.baseline + split.parts.sum(), per_cent(corrected, known))


class Own:
    """A user's model, which says nothing of its parts."""

    def nowcast(self, known):
        level = known.training.history.mean()
        return level + 0.5 * known["a"].iloc[-1] * (1 + 100 * np.log(known["b"]).diff().iloc[-1])


def test_a_users_model_is_rerun_on_steady_series():
    known = economy(60)
    mean_a, mean_b = known["a"].mean(), 100 * np.log(known["b"]).diff().mean()
    split = contributions(Own(), known)
    close(split.baseline, known.per_cent(known.history.mean() + 0.5 * mean_a * (1 + mean_b)))
    close(split.baseline + split.parts.sum(), per_cent(Own(), known))
    assert list(split.parts.index) == ["a", "b"]


def test_a_subclass_that_changes_the_nowcast_is_rerun_too():
    class Doubled(nc.Bridge):
        def nowcast(self, known):
            return Nowcasts(2 * super().nowcast(known).path)

    known, model = economy(100), Doubled("target ~ a")
    split = contributions(model, known)
    close(split.baseline + split.parts["a"], per_cent(model, known))


def test_a_users_parts_are_taken_at_their_word():
    class Linear:
        def nowcast(self, known):
            return Nowcasts(np.array([[1.0, 2.0]]), parts={"a": np.array([0.5]), "b": np.array([[3, 0.25]])})

    known = replace(economy(60), unit="level")
    close(contributions(Linear(), known).baseline, 1.25)
    close(contributions(Linear(), known, "yoy").parts, [0.5, 3.25])


@pytest.mark.parametrize("fault", [lambda: 1 / 0, lambda: np.nan])
def test_a_model_that_cannot_run_on_averages_gets_no_baseline(fault):
    class Fragile:
        def nowcast(self, known):
            return 1.0 if known["a"].nunique() > 1 else fault()

    split = contributions(nc.Ensemble({"own": Fragile(), "bridge": BRIDGE}), economy(100))
    assert np.isnan(split.baseline) and split.parts.empty
    assert "Fragile" in split.problem


def test_no_nowcast_and_no_indicator():
    assert "no nowcast" in contributions(MEMBERS["too short"], economy(100)).problem
    for model in (nc.Theta(), nc.HistoricalMean(), nc.Bridge("target ~ 1")):
        split = contributions(model, economy(60))
        assert split.parts.empty
        close(split.baseline, per_cent(model, economy(60)))


def test_many_indicators_get_their_exact_parts_in_a_linear_model():
    table = pd.DataFrame(np.random.default_rng(1).normal(size=(60, 13)), dated([0] * 60, freq="Q").index)
    table.columns = ["target", *(f"x{n}" for n in range(12, 0, -1))]
    formula = "target ~ " + " + ".join(table.columns[1:])
    known = nc.InformationSet.from_published(dict(table), "target", "level", table.index[-1])
    slopes = nc.bridge(formula, table[:-1], ar_order=0).model.params.iloc[1:]
    expected = slopes * (table.iloc[-1] - table[:-1].mean())[slopes.index]
    pd.testing.assert_series_equal(contributions(nc.Bridge(formula, ar_order=0), known).parts, expected)
