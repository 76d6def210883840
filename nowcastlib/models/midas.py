"""Mixed-data sampling: growth regressed directly on the latest published months."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from itertools import product

import numpy as np

from nowcastlib.errors import NowcastError, check_choice
from nowcastlib.known import Known
from nowcastlib.models.base import Nowcasts
from nowcastlib.models.regression import Sample, least_squares
from nowcastlib.models.regressors import Regressor
from nowcastlib.series import Array

# Flat, falling and humped weights. A grid cannot fail to converge, and gives one answer everywhere.
ALMON_SHAPES = tuple(product((-1.0, -0.5, 0.0, 0.5, 1.0, 1.5), (0.0, -0.1, -0.25, -0.5)))


@dataclass(frozen=True)
class Midas:
    """A regression on the last `months` published of each indicator. Nothing is filled.

    `unrestricted` gives each month its own coefficient. `almon` weights month j by
    exp(a j + b j^2), with one shape for all indicators, chosen at each origin by least squares.
    """

    regressors: tuple[Regressor, ...]
    weights: str = "almon"
    months: int = 6
    sample: Sample = field(default_factory=Sample)
    one_pass = True

    def __post_init__(self) -> None:
        check_choice("MIDAS weights", self.weights, ("almon", "unrestricted"))
        if self.months < 1 or not self.regressors:
            raise NowcastError("MIDAS needs at least one indicator and one month of it.")

    def nowcast(self, known: Known) -> Nowcasts:
        for regressor in self.regressors:
            check_choice("series", regressor.series, known.series)
        training = known.training
        history = self._lags(training, training.span, known.edge)
        current = self._lags(known, known.quarters, known.edge)
        growth = np.where(self.sample.usable(training), training.growth(training.span), np.nan)
        ends = training.last(known.target) + 1 - training.span[0]
        points, variances = [], []
        for shape in self._shapes():
            names = ["constant", *(r.series for r in self.regressors for _ in range(shape.shape[1]))]
            fits = least_squares(
                _design(history, shape),
                growth,
                ends,
                names,
                window=self.sample.window,
                min_rows=self.sample.min_rows,
            )
            points.append(fits.predict(_design(current, shape)))
            variances.append(fits.residual_variance)
        point = np.array(points)[np.argmin(variances, axis=0), np.arange(len(ends))]
        before = [self.nowcast(known.earlier(1)).path] if known.horizon > 1 else []
        return Nowcasts(np.column_stack([*before, point]), problems=fits.problems)

    def _lags(self, known: Known, quarters: Array, edge: Mapping[str, int]) -> Array:
        """By quarter, indicator and lag: each quarter's months as they stood at this stage of it."""
        months = 3 * quarters[:, None] - np.arange(self.months)
        lags = [r.monthly(known, months + min(edge[r.series], 2)) for r in self.regressors]
        return np.stack(lags, axis=1)

    def _shapes(self) -> list[Array]:
        if self.weights == "unrestricted":
            return [np.eye(self.months)]
        lag = np.arange(self.months)[:, None]
        return [np.exp(a * lag + b * lag**2) for a, b in ALMON_SHAPES]


def _design(lags: Array, shape: Array) -> Array:
    return np.column_stack([np.ones(len(lags)), (lags @ shape).reshape(len(lags), -1)])
