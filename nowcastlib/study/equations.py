"""A study file's `[models]` and `[estimation]`, and the models that they describe."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from nowcastlib.extensions.challengers import as_forest
from nowcastlib.extensions.factor import CommonFactor, FactorModel
from nowcastlib.extensions.imputation import Timelier
from nowcastlib.extensions.midas import Midas
from nowcastlib.extensions.shrinkage import WIDE
from nowcastlib.fill import MONTHLY_PENALTY
from nowcastlib.models.base import Model
from nowcastlib.models.bridge import Bridge
from nowcastlib.models.formula import parse
from nowcastlib.models.regression import Sample
from nowcastlib.models.regressors import Regressor, Term
from nowcastlib.models.trade import Predicted
from nowcastlib.series import as_quarters
from nowcastlib.study.fields import Name, Quarter, Table

BRIDGES = ("bridge", "ridge", "forest")
FACTOR = "_factor"  # the name of a bridge's common factor, which no series can have


class ModelSpec(Table):
    """One equation. `factor` names those of its series that enter through their common factor, or all."""

    formula: str
    label: str = ""
    kind: Literal[
        "bridge",
        "ridge",
        "forest",
        "midas_almon",
        "midas_unrestricted",
        "factor",
        "targeted_factor",
        "elastic_net",
        "weighted_net",
        "tdi",
        "weighted_ridge",
    ] = "bridge"
    growth: Literal["qoq", "yoy"] = "qoq"
    ar_order: int = Field(default=0, ge=0, le=8)
    fill: Literal["own", "timelier"] | None = None
    factor: bool | list[Name] = False

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        # formulaic runs any other term as Python, and a study file should be safe to receive.
        if not parse(self.formula).plain:
            raise ValueError("a study's formula lists series only, as in 'target ~ a + b'")
        if self.kind not in BRIDGES and (self.ar_order or self.growth == "yoy" or self.factor):
            raise ValueError(
                "ar_order and growth belong to bridge, ridge and forest, as does factor. Remove them"
            )
        if self.growth == "yoy" and self.ar_order:
            raise ValueError("growth = 'yoy' brings its own lags. Remove ar_order")
        if self.fill and self.kind not in (*BRIDGES, *WIDE):
            raise ValueError(f"the kind {self.kind} fills no months. Remove fill")
        for name in self.factor if isinstance(self.factor, list) else ():
            if name not in parse(self.formula).variables:
                raise ValueError(f"factor names '{name}', which the formula lacks. Add it there")
        return self


class EstimationSpec(Table):
    """What all the models share."""

    first: Quarter | None = None
    window: int | None = Field(default=None, ge=1)
    exclude: Annotated[list[str], AfterValidator(lambda labels: as_quarters(labels, "Each"))] = []
    outliers: float | None = Field(default=None, gt=0)
    min_rows: int = Field(default=0, ge=0)
    half_life: float | None = Field(default=None, ge=1)
    screen: bool = False
    cum_lags: list[int] = [1, 2, 3]
    hp_penalty: float = Field(default=MONTHLY_PENALTY, gt=0)
    combine: Literal["median", "mean", "inverse_mse"] = "median"
    correction: Literal["none", "qoq", "yoy"] = "none"


def build(spec: ModelSpec, shared: EstimationSpec, terms: Mapping[str, Regressor | Predicted]) -> Model:
    """One equation, given how each series of its formula enters."""
    sample = Sample(shared.first, shared.window, tuple(shared.exclude), shared.outliers, shared.min_rows)
    regressors = tuple(term.late if isinstance(term, Predicted) else term for term in terms.values())
    if spec.kind.endswith("factor"):
        return FactorModel(regressors, targeted=spec.kind == "targeted_factor")
    if spec.kind.startswith("midas_"):
        return Midas(regressors, spec.kind.removeprefix("midas_"), sample=sample)
    if spec.kind in WIDE:
        regressors += tuple(replace(one, transform="diff") for one in regressors if one.transform == "level")
        return WIDE[spec.kind](regressors, sample, spec.fill or "timelier", shared.half_life, shared.screen)
    formula, entering = _bridge_terms(spec, terms, regressors)
    bridge = Bridge(formula, entering, spec.ar_order, spec.growth, sample, cum_lags=tuple(shared.cum_lags))
    return as_forest(bridge) if spec.kind == "forest" else replace(bridge, ridge=spec.kind == "ridge")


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
