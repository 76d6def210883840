"""A quarterly regressor that comes out late, such as trade volumes, predicted from timelier series."""

from dataclasses import dataclass, replace

import numpy as np

from nowcastlib.information_set import InformationSet
from nowcastlib.models.regression import least_squares
from nowcastlib.models.regressors import Column, Regressor
from nowcastlib.series import Array


@dataclass(frozen=True)
class Predicted:
    """`late` where it is published, and elsewhere its regression on `predictors`.

    Until that regression has `min_rows` quarters, the last published value is carried forward.
    """

    late: Regressor
    predictors: tuple[Regressor, ...]
    min_rows: int = 12

    def column(self, known: InformationSet) -> Column:
        late, predicted = self.late.column(known), self._predict(known)
        unpublished = np.arange(1 - known.horizon, 1) > late.complete
        return replace(late, current=np.where(unpublished & np.isfinite(predicted), predicted, late.current))

    def carried(self, known: InformationSet) -> Array:
        """At each origin, whether the last published value had to stand in for the regression."""
        return np.isnan(self._predict(known)[:, -1])

    def _predict(self, known: InformationSet) -> Array:
        training = known.training
        late, *past = (regressor.column(training) for regressor in (self.late, *self.predictors))
        now = past if training is known else [regressor.column(known) for regressor in self.predictors]
        fits = least_squares(
            np.column_stack([np.ones(len(late.history)), *(column.history for column in past)]),
            late.history,
            training.quarters + min(column.complete for column in (late, *past)) + 1 - training.span[0],
            ["constant", *(regressor.series for regressor in self.predictors)],
            min_rows=self.min_rows,
        )
        design = np.stack([np.ones(known.steps.shape), *(column.current for column in now)], axis=-1)
        return np.einsum("osk,ok->os", design, fits.coefficients)
