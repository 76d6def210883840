"""A result depends only on its arguments: not on earlier calls, and not on what they were before an edit."""

from dataclasses import replace

import numpy as np
import pytest
from helpers import close, synthetic_levels
from sklearn.linear_model import Ridge
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import FunctionTransformer

import nowcastlib as nc
from nowcastlib.models.base import run

TERMS = {
    "sales": nc.Regressor("sales", "log_diff", seasonal=True),
    "jobs": nc.Regressor("jobs", "log_diff", fill="smoothed_trend"),
}
BOTH = tuple(TERMS.values())
BRIDGE = nc.Bridge("target ~ sales + jobs", TERMS)
MODELS = [
    BRIDGE,
    replace(BRIDGE, growth="yoy"),
    replace(BRIDGE, estimator=Ridge()),
    replace(BRIDGE, regressors={name: nc.Timelier(term, BOTH) for name, term in TERMS.items()}),
    replace(BRIDGE, regressors={name: replace(term, penalty=10) for name, term in TERMS.items()}),
    nc.Corrected(BRIDGE),
    nc.Ensemble({"bridge": BRIDGE, "mean": nc.HistoricalMean()}, "inverse_mse"),
    nc.Midas(BOTH),
    nc.WeightedRidge(BOTH),
    nc.WeightedRidge(BOTH, fill="own"),
    nc.WeightedRidge(BOTH, nc.Sample(outliers=2.0), half_life=8),
    nc.TargetedDiffusionIndex(BOTH, fill="own"),
    nc.TargetedDiffusionIndex(BOTH),
    nc.AdaptiveEnsemble({"net": nc.WeightedNet(BOTH), "ar": nc.SimpleRule()}),
    nc.BestIndicator(tuple(replace(term, seasonal_factors="median") for term in BOTH)),
]


def releases():
    series = {
        "gdp": synthetic_levels(0, 80, "2000Q1", "Q"),
        "sales": synthetic_levels(1, 200, "2003-05", season=0.05),
        "jobs": synthetic_levels(2, 240, "2000-01"),
    }
    return nc.Releases(series, {"gdp": 45, "sales": 40, "jobs": 5}, "gdp")


def errors(model, data, day=60, start="2016Q1", end="2017Q4"):
    return nc.backtest(model, data, start, end=end, day=day).errors


@pytest.mark.parametrize("seed", range(3))
def test_any_order_of_calls_gives_the_results_of_fresh_ones(seed):
    random, shared = np.random.default_rng(seed), releases()
    for number in random.permutation(2 * len(MODELS)):
        call = {"day": int(random.choice([20, 60, 100])), "end": random.choice(["2016Q4", "2017Q4"])}
        model = MODELS[number // 2]
        close(errors(model, shared, **call), errors(model, releases(), **call), 1e-12)


@pytest.mark.parametrize("model", MODELS, ids=lambda model: type(model).__name__)
@pytest.mark.parametrize("name", ["gdp", "jobs"])
def test_an_edit_of_the_data_is_seen(model, name):
    used, fresh = releases(), releases()
    before = errors(model, used)
    for data in (used, fresh):
        data.series[name].loc["2015":] *= 1.05
    close(errors(model, used), errors(model, fresh), 1e-12)
    assert not np.allclose(errors(model, used), before)


def test_an_information_set_given_other_series_forgets_the_old_ones():
    known = releases().today()
    before = run(BRIDGE, known).point
    other = {**known.series, "jobs": known["jobs"] ** np.linspace(1, 1.2, len(known["jobs"]))}
    after = run(BRIDGE, replace(known, series=other)).point
    close(after, run(BRIDGE, replace(known, series=other, memo={})).point, 1e-12)
    assert after != before == run(BRIDGE, known).point


def test_an_edited_estimator_gives_its_new_result():
    limit, data = [np.inf], releases()
    pipeline = make_pipeline(FunctionTransformer(lambda x: np.clip(x, -limit[0], limit[0])), Ridge())
    model = replace(BRIDGE, estimator=pipeline)
    before = errors(model, data)
    limit[0] = 0.1
    close(errors(model, data), errors(model, releases()), 1e-12)
    assert not np.allclose(errors(model, data), before)


def test_two_models_that_choose_one_key_do_not_share_it():
    known = releases().today()
    assert (known.cached("mine", lambda: 1), known.cached("mine", lambda: 2)) == (1, 2)
