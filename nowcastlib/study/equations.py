"""A study file's `[models]` and `[estimation]`, and the models that they describe."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from nowcastlib.fill import MONTHLY_PENALTY
from nowcastlib.models.base import Model
from nowcastlib.models.bridge import Bridge
from nowcastlib.models.factor import FactorModel
from nowcastlib.models.formula import parse
from nowcastlib.models.midas import Midas
from nowcastlib.models.regression import Sample
from nowcastlib.models.regressors import Regressor, Term
from nowcastlib.models.shrinkage import WIDE
from nowcastlib.models.timelier import Timelier
from nowcastlib.models.trade import Predicted
from nowcastlib.series import as_quarters
from nowcastlib.study.fields import Quarter, Table

BRIDGES = ("bridge", "ridge")


class ModelSpec(Table):
    """One equation."""

    formula: str
    label: str = ""
    kind: Literal[
        "bridge",
        "ridge",
        "midas_almon",
        "midas_unrestricted",
        "factor",
        "elastic_net",
        "weighted_net",
        "tdi",
        "weighted_ridge",
    ] = "bridge"
    growth: Literal["qoq", "yoy"] = "qoq"
    ar_order: int = Field(default=0, ge=0, le=8)
    fill: Literal["own", "timelier"] | None = None

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        # formulaic runs any other term as Python, and a study file should be safe to receive.
        if not parse(self.formula).plain:
            raise ValueError("a study's formula lists series only, as in 'target ~ a + b'")
        if self.kind not in BRIDGES and (self.ar_order or self.growth == "yoy"):
            raise ValueError("ar_order and growth belong to the kinds bridge and ridge. Remove them")
        if self.growth == "yoy" and self.ar_order:
            raise ValueError("growth = 'yoy' brings its own lags. Remove ar_order")
        if self.fill and self.kind not in (*BRIDGES, *WIDE):
            raise ValueError(f"the kind {self.kind} fills no months. Remove fill")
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
    if spec.kind == "factor":
        return FactorModel(regressors, targeted=False)
    if spec.kind.startswith("midas_"):
        return Midas(regressors, spec.kind.removeprefix("midas_"), sample=sample)
    if spec.kind in WIDE:
        changes = tuple(replace(one, transform="diff") for one in regressors if one.transform == "level")
        return WIDE[spec.kind](
            regressors + changes, sample, spec.fill or "timelier", shared.half_life, shared.screen
        )
    filled: dict[str, Term] = dict(terms)
    if spec.fill == "timelier":
        filled |= {
            name: Timelier(one, regressors) for name, one in terms.items() if isinstance(one, Regressor)
        }
    return Bridge(
        spec.formula,
        filled,
        spec.ar_order,
        spec.growth,
        sample,
        ridge=spec.kind == "ridge",
        cum_lags=tuple(shared.cum_lags),
    )
