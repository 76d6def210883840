"""A study file's `[models]` and `[estimation]`, and the models that they describe."""

from collections.abc import Mapping
from typing import Annotated, Literal, Self

from pydantic import AfterValidator, Field, model_validator

from nowcastlib.fill import MONTHLY_PENALTY
from nowcastlib.models.base import Model
from nowcastlib.models.bridge import Bridge
from nowcastlib.models.factor import FactorModel
from nowcastlib.models.formula import parse
from nowcastlib.models.midas import Midas
from nowcastlib.models.regression import Sample
from nowcastlib.models.regressors import Regressor
from nowcastlib.models.trade import Predicted
from nowcastlib.series import as_quarters
from nowcastlib.study.fields import Quarter, Table


class ModelSpec(Table):
    """One equation."""

    formula: str
    label: str = ""
    kind: Literal["bridge", "ridge", "midas_almon", "midas_unrestricted", "factor"] = "bridge"
    growth: Literal["qoq", "yoy"] = "qoq"
    ar_order: int = Field(default=0, ge=0, le=8)

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        # formulaic runs any other term as Python, and a study file should be safe to receive.
        if not parse(self.formula).plain:
            raise ValueError("a study's formula lists series only, as in 'target ~ a + b'")
        if self.kind not in ("bridge", "ridge") and (self.ar_order or self.growth == "yoy"):
            raise ValueError("ar_order and growth belong to the kinds bridge and ridge. Remove them")
        if self.growth == "yoy" and self.ar_order:
            raise ValueError("growth = 'yoy' brings its own lags. Remove ar_order")
        return self


class EstimationSpec(Table):
    """What all the models share."""

    first: Quarter | None = None
    window: int | None = Field(default=None, ge=1)
    exclude: Annotated[list[str], AfterValidator(lambda labels: as_quarters(labels, "Each"))] = []
    outliers: float | None = Field(default=None, gt=0)
    min_rows: int = Field(default=0, ge=0)
    hp_penalty: float = Field(default=MONTHLY_PENALTY, gt=0)
    combine: Literal["median", "mean", "inverse_mse"] = "median"
    correction: Literal["none", "qoq", "yoy"] = "none"


def build(spec: ModelSpec, shared: EstimationSpec, terms: Mapping[str, Regressor | Predicted]) -> Model:
    """One equation, given how each series of its formula enters."""
    sample = Sample(shared.first, shared.window, tuple(shared.exclude), shared.outliers, shared.min_rows)
    regressors = tuple(term.late if isinstance(term, Predicted) else term for term in terms.values())
    if spec.kind == "factor":
        return FactorModel(regressors)
    if spec.kind.startswith("midas_"):
        return Midas(regressors, spec.kind.removeprefix("midas_"), sample=sample)
    return Bridge(spec.formula, terms, spec.ar_order, spec.growth, sample, ridge=spec.kind == "ridge")
