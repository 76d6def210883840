"""A study file's `[models]` and `[estimation]`, and the models that they describe."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self, get_args

from pydantic import AfterValidator, Field, model_validator

from nowcastlib.fill import MONTHLY_PENALTY
from nowcastlib.models.base import Model
from nowcastlib.models.bridge import Bridge
from nowcastlib.models.ensemble import Ensemble
from nowcastlib.models.formula import parse
from nowcastlib.models.regression import Sample
from nowcastlib.models.regressors import Regressor
from nowcastlib.models.trade import Predicted
from nowcastlib.series import as_quarters
from nowcastlib.study.fields import Name, Quarter, Table

Bridges = Literal["bridge", "ridge", "forest"]
Wide = Literal["elastic_net", "weighted_net", "tdi", "weighted_ridge", "best_indicator"]
Unfilled = Literal["midas_almon", "midas_unrestricted", "factor", "targeted_factor"]
Rules = Literal["mean_rule", "ar_rule", "last_rule"]
Terms = Mapping[str, Regressor | Predicted]  # how each series of a formula enters
FACTOR = "_factor"  # the name of a bridge's common factor, which no series can have


class ModelSpec(Table):
    """One equation. `factor` names those of its series that enter through their common factor, or all."""

    formula: str
    label: str = ""
    kind: Literal[Bridges, Wide, Unfilled, Rules] = "bridge"
    growth: Literal["qoq", "yoy"] = "qoq"
    ar_order: int = Field(default=0, ge=0, le=8)
    fill: Literal["own", "timelier"] | None = None
    factor: bool | list[Name] = False

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        # formulaic runs any other term as Python, and a study file should be safe to receive.
        if not parse(self.formula).plain:
            raise ValueError("a study's formula lists series only, as in 'target ~ a + b'")
        if self.kind not in get_args(Bridges) and (self.ar_order or self.growth == "yoy" or self.factor):
            raise ValueError(
                "ar_order and growth belong to bridge, ridge and forest, as does factor. Remove them"
            )
        if self.growth == "yoy" and self.ar_order:
            raise ValueError("growth = 'yoy' brings its own lags. Remove ar_order")
        if self.kind in get_args(Rules) and parse(self.formula).variables:
            raise ValueError(f"the kind {self.kind} uses no indicator. Write its formula as 'target ~ 1'")
        if self.fill and self.kind in get_args(Literal[Unfilled, Rules]):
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
    seasonal_factors: Literal["mean", "median"] = "mean"
    combine: Literal["median", "mean", "inverse_mse", "adaptive"] = "median"
    correction: Literal["none", "qoq", "yoy"] = "none"
    band: Literal["constant", "adaptive"] = "constant"

    @property
    def sample(self) -> Sample:
        return Sample(self.first, self.window, tuple(self.exclude), self.outliers, self.min_rows)


def combine(members: Mapping[str, Model], shared: EstimationSpec) -> Ensemble:
    """A study's equations as one model."""
    if shared.combine != "adaptive":
        return Ensemble(members, shared.combine, shared.band)
    from nowcastlib.extensions.adaptive import AdaptiveEnsemble

    return AdaptiveEnsemble(members, band=shared.band, sample=shared.sample)


def build(spec: ModelSpec, shared: EstimationSpec, terms: Terms) -> Model:
    """One equation, given how each series of its formula enters."""
    lags = tuple(shared.cum_lags)
    bridge = Bridge(spec.formula, terms, spec.ar_order, spec.growth, shared.sample, cum_lags=lags)
    if spec.kind == "bridge" and spec.fill != "timelier" and not spec.factor:
        return bridge
    from nowcastlib.study.extended_equations import extend  # the papers' studies never get this far

    return extend(bridge, spec, shared, terms)
