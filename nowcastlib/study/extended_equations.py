"""The kinds of equation that go beyond the papers' least-squares bridge."""

from collections.abc import Mapping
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
from nowcastlib.study.equations import FACTOR, EstimationSpec, ModelSpec


def extend(
    bridge: Bridge, spec: ModelSpec, shared: EstimationSpec, terms: Mapping[str, Regressor | Predicted]
) -> Model:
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
    formula, entering = _bridge_terms(spec, terms, regressors)
    bridge = replace(bridge, formula=formula, regressors=entering, ridge=spec.kind == "ridge")
    return as_forest(bridge) if spec.kind == "forest" else bridge


def _bridge_terms(
    spec: ModelSpec, terms: Mapping[str, Regressor | Predicted], regressors: tuple[Regressor, ...]
) -> tuple[str, dict[str, Term]]:
    """A bridge's formula and terms, after any learnt fill and common factor."""
    entering: dict[str, Term] = {
        name: Timelier(term, regressors) if spec.fill == "timelier" and isinstance(term, Regressor) else term
        for name, term in terms.items()
    }
    if not spec.factor:
        return spec.formula, entering
    pooled = spec.factor if isinstance(spec.factor, list) else list(terms)
    factor = CommonFactor(tuple(one for one in regressors if one.series in pooled), spec.growth)
    entering = {FACTOR: factor} | {name: term for name, term in entering.items() if name not in pooled}
    constant = "" if parse(spec.formula).constant else " - 1"
    return f"target ~ {' + '.join(entering)}{constant}", entering
