"""No model sees a value before its release, and each uses a value once it is out.

Every model is tried on one day as a matter of course. The slow tests take the other days and data.
"""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import DAYS, close, synthetic_portuguese_folder
from sklearn.linear_model import Ridge

import nowcastlib as nc
from nowcastlib.desk.inference.frames import draft_frame
from nowcastlib.extensions.factor import CommonFactor
from nowcastlib.extensions.imputation import Timelier
from nowcastlib.extensions.shrinkage import WeightedRidge
from nowcastlib.extensions.simple_rules import RULES

DEFAULT = (nc.WeightedRidge, nc.WeightedNet, nc.BestIndicator)
EQUATIONS = [f"model_{number}" for number in range(1, 7)]
RIVALS = [*nc.challengers({"any": nc.Regressor("any")}), "learner", "on_factor", "timelier", "screened"]
RIVALS += ["best_indicator", "adaptive"]
ENSEMBLES = ["median", "revisited"]
BENCHMARKS = ["theta", "naive", "rule"]
MODELS = EQUATIONS + RIVALS + ENSEMBLES + BENCHMARKS
# These may rightly ignore a value.
SELECTIVE = ("elastic_net", "weighted_net", "screened", "forest", "best_indicator", "adaptive")


def slow_but(quick, values):
    return [value if value == quick else pytest.param(value, marks=pytest.mark.slow) for value in values]


@pytest.fixture(scope="module", params=slow_but("shipped", ["shipped", "synthetic"]))
def study(request, tmp_path_factory, portugal):
    if request.param == "shipped":
        return portugal
    return nc.load_study("portugal", synthetic_portuguese_folder(tmp_path_factory.mktemp("data")))


def model_named(study, name):
    if name in EQUATIONS:
        return study.model(name)
    rivals = nc.challengers({n: study.regressor(n) for n in study.variables("model_3")}, ar_order=1)
    bridge, regressors = rivals["levels_first"], rivals["factor"].regressors
    learnt = {key: Timelier(one, regressors) for key, one in bridge.regressors.items()}
    medians = tuple(replace(one, seasonal_factors="median") for one in regressors)
    default = {
        kind.__name__: kind(medians, nc.Sample(outliers=8), half_life=60, screen=True) for kind in DEFAULT
    }
    others = {
        "best_indicator": default["BestIndicator"],
        "adaptive": nc.AdaptiveEnsemble(default | {rule: nc.SimpleRule(rule) for rule in RULES}),
        "rule": nc.SimpleRule(),
        "learner": replace(bridge, estimator=Ridge(), refit_every=4),
        "on_factor": nc.Bridge("target ~ factor", {"factor": CommonFactor(regressors)}),
        "timelier": replace(bridge, regressors=learnt),
        "screened": WeightedRidge(regressors, nc.Sample(outliers=8), half_life=60, screen=True),
        "median": study.ensemble(),
        "revisited": study.ensemble(corrected=False).with_corrections("yoy", revisit=True),
        "theta": nc.Theta(),
        "naive": nc.NaiveAR(),
    }
    return (rivals | others)[name]


def nowcast(study, model, quarter, day, series=None):
    """One quarter's nowcast, from a run that goes beyond it, so that a fast path holds the future."""
    releases = replace(study, series=series or study.series).releases
    return nc.backtest(model, releases, quarter - 1, end=quarter + 2, day=day).results["nowcast"][quarter]


def published(study, name, quarter, day):
    """Worked out from the lag alone, without the library's calendar."""
    months = study.series[name].index.asfreq("M", "end").asi8 - quarter.asfreq("M", "start").ordinal + 1
    return 30 * months + study.used[name].lag <= day


@pytest.mark.parametrize("day", slow_but(30, [*DAYS, 50]))
@pytest.mark.parametrize("name", MODELS)
def test_unpublished_values_change_nothing(study, name, day):
    random = np.random.default_rng([day, len(name)])
    quarter, model = pd.Period("2018Q1") + int(random.integers(4)), model_named(study, name)
    scrambled = {
        key: values.where(
            published(study, key, quarter, day), values * random.uniform(0.95, 1.05, len(values)) + 0.01
        )
        for key, values in study.series.items()
    }
    close(nowcast(study, model, quarter, day, scrambled), nowcast(study, model, quarter, day), 1e-12)


@pytest.mark.parametrize("day", slow_but(100, DAYS))
@pytest.mark.parametrize("name", [name for name in MODELS if name not in SELECTIVE])
def test_each_newly_published_value_moves_the_nowcast(study, name, day):
    quarter, model = pd.Period("2018Q2"), model_named(study, name)
    inputs = (
        [] if name in ("mean", *BENCHMARKS) else study.variables(name if name in EQUATIONS else "model_3")
    )
    if name in ENSEMBLES:
        inputs = ["esi", "industrial_production"]  # a median need not move with a series that few members use
    before = nowcast(study, model, quarter, day)
    for key in study.needs(["gdp", *inputs]):
        leads = key in ("goods_exports", "goods_imports")
        if key in ("cpi", "eur_per_usd") or (leads and day < 100):
            continue  # these only scale another series, or are not yet ahead of it
        changed = study.series[key].copy()
        changed.iloc[published(study, key, quarter, day).sum() - 1] += 0.05 * changed.abs().mean()
        moved = nowcast(study, model, quarter, day, {**study.series, key: changed})
        assert abs(moved - before) > 1e-9, key


@pytest.mark.parametrize("day", slow_but(0, [0, 50, 100]))
@pytest.mark.parametrize("name", RIVALS + ENSEMBLES)
def test_the_fast_path_equals_the_walk(study, name, day):
    model = model_named(study, name)
    first = "2018Q4" if day == 0 else "2018Q1"
    runs = (nc.backtest(model, study.releases, first, end="2019Q1", day=day, walk=w) for w in (False, True))
    close(*(run.results for run in runs))


@pytest.mark.parametrize("fill", ["trend", "smoothed_trend", "last", "average"])
@pytest.mark.parametrize("seed", slow_but(0, range(4)))
def test_the_fast_path_equals_the_walk_with_holes_and_a_late_start(portugal, fill, seed):
    random = np.random.default_rng(seed)
    cars = portugal.series["cars"]["2001-05":"2018-02"]
    series = {"gdp": portugal.series["gdp"], "cars": cars.mask(random.random(len(cars)) < 0.03)}
    releases = nc.Releases(series, {"gdp": 45, "cars": int(random.integers(0, 200))}, "gdp")
    regressor = nc.Regressor("cars", ["yoy", "log_diff"][seed % 2], fill=fill, seasonal=True)
    model, day = nc.Bridge("target ~ cars", {"cars": regressor}), int(random.integers(-60, 130))
    fast, plain = (
        nc.backtest(model, releases, day=day, skip_missing=True, walk=w).results for w in (False, True)
    )
    assert len(fast) > 20
    pd.testing.assert_frame_equal(fast, plain, rtol=0, atol=1e-9)


@pytest.mark.parametrize("day", slow_but(20, [-70, 20, 110]))
@pytest.mark.parametrize("unit", ["level", "unadjusted"])
def test_the_inferred_model_sees_nothing_unpublished_of_late_and_quarterly_series(portugal, unit, day):
    series = {name: portugal.series[name] for name in ("gdp", "esi", "cars", "industrial_production")}
    series["exports"] = nc.aggregate(portugal.series["goods_exports"])
    lags = dict(zip(series, [45, 0, 170, 40, 45], strict=True))
    study, quarter = draft_frame(series, "gdp", lags=lags, units={"gdp": unit}).study, pd.Period("2018Q3")
    random, model = np.random.default_rng(0), study.ensemble()
    scrambled = {
        key: values.where(published(study, key, quarter, day), values * random.uniform(0.9, 1.1, len(values)))
        for key, values in study.series.items()
    }
    plain = nc.backtest(model, study.releases, quarter, end=quarter, day=day, walk=True).results["nowcast"]
    close(nowcast(study, model, quarter, day, scrambled), plain[quarter], 1e-9)
