"""A quarterly regressor that comes out late, such as trade volumes, predicted from timelier series."""

from __future__ import annotations

from dataclasses import dataclass, replace

import numpy as np

from nowcastlib.information_set import InformationSet
from nowcastlib.models.regression import least_squares
from nowcastlib.models.regressors import Column, Regressor
from nowcastlib.series import Array


@dataclass(frozen=True)
class Predicted:
    """A quarterly regressor that comes out late, predicted from timelier series until it does.

    The Portuguese paper treats export and import volumes so, in the text after its equation 4.

    Parameters
    ----------
    late : Regressor
        The quarterly series, which is used wherever it is published.
    predictors : tuple of Regressor
        The series on which it is regressed, with a constant.
    min_rows : int, default 12
        Until that regression has so many quarters, the last published value is carried forward.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> portugal = nc.load_study("portugal")
    >>> exports = nc.Predicted(nc.Regressor("exports", "yoy"), (nc.Regressor("goods_exports", "yoy"),))
    >>> exports.carried(portugal.releases.today("2019-09-30")).tolist()
    [False]
    """

    late: Regressor
    predictors: tuple[Regressor, ...]
    min_rows: int = 12

    def column(self, known: InformationSet) -> Column:
        """Give the regressor's values, with the unpublished ones predicted.

        Parameters
        ----------
        known : InformationSet
            What had been published at each origin.

        Returns
        -------
        Column
            Its final values by quarter, and its values as estimated at each origin.
        """
        late, stage = (
            self.late.column(known),
            (*known.edge.items(), known.quarters.tobytes(), known.fitted_on),
        )
        predicted = known.cached((self, stage), lambda: self._predict(known))  # several equations share it
        unpublished = np.arange(1 - known.horizon, 1) > late.complete
        return replace(late, current=np.where(unpublished & np.isfinite(predicted), predicted, late.current))

    def carried(self, known: InformationSet) -> Array:
        """Say where the last published value had to take the place of the regression.

        Parameters
        ----------
        known : InformationSet
            What had been published at each origin.

        Returns
        -------
        ndarray of bool
            One for each origin.
        """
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
