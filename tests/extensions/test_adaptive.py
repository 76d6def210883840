"""The adaptive combination, on synthetic data."""

from dataclasses import dataclass, replace

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from helpers import close, dated
from scipy.optimize import minimize

import nowcastlib as nc
from nowcastlib.extensions.adaptive import least_variance
from nowcastlib.models.base import run

RANDOM = np.random.default_rng(0)
GROWTH = dated(0.5 + pd.Series(RANDOM.normal(0, 1, 80)).ewm(alpha=0.3).mean().to_numpy(), "2000Q1", "Q")
SIGNAL = dated(GROWTH.to_numpy().repeat(3) + RANDOM.normal(0, 0.5, 240), "2000-01")


@dataclass
class Reading:
    """Takes the indicator's average in the quarter for growth."""

    bias: float = 0.0

    def nowcast(self, known):
        return known["signal"].iloc[-3:].mean() + self.bias


def releases(growth=GROWTH, signal=SIGNAL):
    return nc.Releases({"gdp": growth, "signal": signal}, {"gdp": 45, "signal": 5}, "gdp", "level")


def nowcasts(model, data, first="2019Q4", **options):
    return nc.backtest(model, data, first, day=100, **options).results["nowcast"]


@pytest.mark.parametrize("seed", range(5))
def test_the_weights_minimise_the_squared_error_with_covariances_halved(seed):
    random = np.random.default_rng(seed)
    errors = random.normal(size=(12, 4)) @ random.uniform(0, 1, (4, 4)) ** 3
    products = (errors.T @ errors + np.diag((errors**2).sum(axis=0))) / 2
    adding_up = {"type": "eq", "fun": lambda weights: weights.sum() - 1}
    best = minimize(
        lambda w: w @ products @ w, np.full(4, 0.25), bounds=[(0, 1)] * 4, constraints=adding_up, tol=1e-14
    )
    close(least_variance(errors), best.x, 1e-5)


@pytest.mark.parametrize("shock", [0, 1, -20])
@pytest.mark.parametrize("exclude", [(), ("2018Q1", "2019Q3")])
def test_one_equation_and_one_rule_by_hand(shock, exclude):
    data, members = (
        releases(signal=SIGNAL + shock * (SIGNAL.index >= "2019-10")),
        [Reading(), nc.SimpleRule()],
    )
    each = pd.concat([nowcasts(model, data, "2009Q4") for model in members], axis=1)
    errors, (equation, rule) = each.sub(GROWTH, axis=0).dropna().iloc[:-1].to_numpy(), each.iloc[-1]
    weights = 0.5 ** (np.arange(40)[::-1] / 12) * ~each.index[:-1].astype(str).isin(exclude)
    (own, shared), (_, other) = (errors.T * weights) @ errors / weights.sum()
    share = (own - shared / 2) / (own + other - shared) / (1 + ((rule - equation) / (4 * own**0.5)) ** 4)
    model = nc.AdaptiveEnsemble(dict(zip("ab", members, strict=True)), sample=nc.Sample(exclude=exclude))
    close(nowcasts(model, data), equation + share * (rule - equation), 1e-8)
    assert (share < 0.001) == (shock == -20)


def test_a_past_crisis_is_left_out_of_the_record():
    growth = GROWTH - 15 * (GROWTH.index == "2017Q2")
    members = {"reading": Reading(), "rule": nc.SimpleRule()}
    models = (nc.AdaptiveEnsemble(members, sample=nc.Sample(exclude=one)) for one in [(), ("2017Q2",)])
    close(*(nowcasts(model, releases(growth)) for model in models))


def test_without_a_rule_or_a_record_it_is_the_median():
    equations = {name: Reading(bias) for name, bias in zip("abc", (-1, 0.2, 3), strict=True)}
    median, data = nowcasts(nc.Ensemble(equations), releases(), "2000Q2"), releases()
    close(nowcasts(nc.AdaptiveEnsemble(equations), data, "2019Q1"), median["2019":])
    with_rule = nowcasts(
        nc.AdaptiveEnsemble(equations | {"rule": nc.SimpleRule()}), data, "2000Q2", end="2003Q4"
    )
    close(with_rule[:"2001Q4"], median[:"2001Q4"])
    assert abs(with_rule["2003Q4"] - median["2003Q4"]) > 1e-3


def test_the_rules_alone_give_no_nowcast():
    with pytest.raises(nc.NowcastError, match="needs an equation"):
        nc.AdaptiveEnsemble({"rule": nc.SimpleRule()})
    model = nc.AdaptiveEnsemble(
        {"ridge": nc.WeightedRidge((nc.Regressor("signal"),)), "rule": nc.SimpleRule()}
    )
    with pytest.raises(nc.ModelError, match="too few rows"):
        nowcasts(model, releases(), "2001Q3")


def test_an_edited_member_gets_a_new_record():
    model, data = nc.AdaptiveEnsemble({"reading": Reading(), "rule": nc.SimpleRule()}), releases()
    nowcasts(model, data)
    model.members["reading"].bias = 0.5
    close(nowcasts(model, data), nowcasts(model, releases()))


@pytest.mark.parametrize("quarter", ["2019Q2", "2019Q3", "2019Q4"])
def test_contributions_add_up_and_horizons_agree(quarter):
    members = {"ridge": nc.WeightedRidge((nc.Regressor("signal"),)), "rule": nc.SimpleRule()}
    model, data = nc.AdaptiveEnsemble(members), releases(GROWTH[:"2019Q1"], SIGNAL[:"2019-07"])
    known = data.today(quarter=quarter)
    split, path = nc.contributions(model, known), run(model, known).path[0]
    close(split.baseline + split.parts.sum(), path[-1])
    close(path[0], run(model, data.today()).point[0], 1e-9)


def test_with_the_estimates_held_a_revised_past_leaves_the_weights():
    model = nc.AdaptiveEnsemble({"reading": Reading(), "rule": nc.SimpleRule()})
    old = releases(GROWTH[:-1]).today()
    revised = releases(GROWTH[:-1], SIGNAL + (SIGNAL.index < "2019-01")).today()
    close(run(model, replace(revised, fitted_on=old)).point, run(model, old).point)
    assert run(model, revised).point != run(model, old).point


def test_the_best_indicator_averages_single_regressions_by_their_bic():
    design = RANDOM.normal(size=(30, 3))
    response = design @ [0.5, 0.45, 0] + RANDOM.normal(size=30)
    design, response = design - design.mean(axis=0), response - response.mean()
    fits = [sm.OLS(response, sm.add_constant(column)).fit() for column in design.T]
    odds = np.exp([-fit.bic / 2 for fit in fits])
    close(nc.BestIndicator.slopes(design, response), [fit.params[1] for fit in fits] * odds / odds.sum())
