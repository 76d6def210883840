"""The kinds of equation that go beyond the papers' least-squares bridge."""

from dataclasses import replace

from nowcastlib.extensions.challengers import as_forest
from nowcastlib.extensions.factor import CommonFactor, FactorModel
from nowcastlib.extensions.imputation import Timelier
from nowcastlib.extensions.midas import Midas
from nowcastlib.extensions.shrinkage import WIDE, BestIndicator
from nowcastlib.extensions.simple_rules import SimpleRule
from nowcastlib.models.base import Model
from nowcastlib.models.bridge import Bridge
from nowcastlib.models.formula import parse
from nowcastlib.models.regressors import Regressor, Term
from nowcastlib.models.trade import Predicted
from nowcastlib.study.equations import FACTOR, EstimationSpec, ModelSpec, Terms


def extend(bridge: Bridge, spec: ModelSpec, shared: EstimationSpec, terms: Terms) -> Model:
    """The model that `spec` describes, given the plain bridge on the same series."""
    if spec.kind.endswith("_rule"):
        return SimpleRule(spec.kind.removesuffix("_rule"), bridge.sample)
    regressors = tuple(term.late if isinstance(term, Predicted) else term for term in terms.values())
    if spec.kind.endswith("factor"):
        return FactorModel(regressors, targeted=spec.kind == "targeted_factor")
    if spec.kind.startswith("midas_"):
        return Midas(regressors, spec.kind.removeprefix("midas_"), sample=bridge.sample)
    if wide := (WIDE | {"best_indicator": BestIndicator}).get(spec.kind):
        regressors += tuple(replace(one, transform="diff") for one in regressors if one.transform == "level")
        return wide(regressors, bridge.sample, spec.fill or "timelier", shared.half_life, shared.screen)
    # What is left is a bridge, with any learnt fill and common factor.
    entering: dict[str, Term] = dict(terms)
    if spec.fill == "timelier":
        entering |= {n: Timelier(one, regressors) for n, one in terms.items() if isinstance(one, Regressor)}
    if spec.factor:
        pooled = spec.factor if isinstance(spec.factor, list) else list(terms)
        factor = CommonFactor(tuple(one for one in regressors if one.series in pooled), spec.growth)
        entering = {FACTOR: factor} | {name: term for name, term in entering.items() if name not in pooled}
        constant = "" if parse(spec.formula).constant else " - 1"
        bridge = replace(bridge, formula=f"target ~ {' + '.join(entering)}{constant}")
    bridge = replace(bridge, regressors=entering, ridge=spec.kind == "ridge")
    return as_forest(bridge) if spec.kind == "forest" else bridge
