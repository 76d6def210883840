"""Mixed-data sampling: growth regressed directly on the latest published months."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass, field
from functools import partial
from itertools import product

import numpy as np

from nowcastlib.errors import NowcastError, check_choice
from nowcastlib.extensions.contributions import WhatIf
from nowcastlib.information_set import InformationSet
from nowcastlib.models.base import Nowcasts, no_value
from nowcastlib.models.regression import Fits, Sample, least_squares, sample_means
from nowcastlib.models.regressors import Regressor
from nowcastlib.series import Array

# Flat, falling and humped weights. A grid cannot fail to converge, and gives one answer everywhere.
ALMON_SHAPES = tuple(product((-1.0, -0.5, 0.0, 0.5, 1.0, 1.5), (0.0, -0.1, -0.25, -0.5)))


@dataclass(frozen=True)
class Midas:
    """Mixed-data sampling: growth regressed on each indicator's last published months. Nothing is filled.

    The method is that of Ghysels, Santa-Clara and Valkanov (2004). Each stage of the quarter has its own
    regression.

    Parameters
    ----------
    regressors : tuple of Regressor
        Monthly indicators, each transformed month by month.
    weights : {"almon", "unrestricted"}, default "almon"
        ``almon`` weights month j by ``exp(a j + b j**2)``. ``unrestricted`` gives each month a coefficient.
    months : int, default 6
        How many months of each indicator enter.
    sample : Sample, optional
        The quarters to estimate on.

    Notes
    -----
    R's ``midasr`` fits a and b for each indicator by non-linear least squares. Here all share one shape, the
    best of 24 at each origin, which cannot fail to converge.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> us = nc.load_study("us")
    >>> terms = tuple(nc.Regressor(name, "log_diff") for name in ("retail", "indpro", "payems"))
    >>> model = nc.Midas(terms)
    >>> run = nc.backtest(model, us.releases, "2019Q1", end="2019Q4", day=80)
    >>> print(round(run.metrics["rmse"], 2))
    0.35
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

    def nowcast(self, known: InformationSet) -> Nowcasts:
        """Fit and apply a regression for each unpublished quarter.

        Parameters
        ----------
        known : InformationSet
            What had been published at each origin.

        Returns
        -------
        Nowcasts
            Quarter-on-quarter growth in each unpublished quarter, in the target's unit.
        """
        fits, best = self._estimate(known)[:2]
        current = self._lags(known, known.quarters, known.edge)
        point = self._predict(fits, best, current)
        names = [regressor.series for regressor in self.regressors]
        failed = np.flatnonzero(np.isnan(point)).tolist()
        holes = {row: no_value(names, current[row].sum(axis=1)) for row in failed}
        before = [self.nowcast(known.earlier(1)).path] if known.horizon > 1 else []
        return Nowcasts(np.column_stack([*before, point]), problems=holes | fits[-1].problems)

    def what_if(self, known: InformationSet) -> WhatIf:
        """Prepare the scenarios of `contributions`. An indicator's average is that of all its months.

        Parameters
        ----------
        known : InformationSet
            What had been published at one origin.

        Returns
        -------
        WhatIf
            The path with any of the indicators at their averages, and the estimates held.
        """
        fits, best, table, ends = self._estimate(known)
        current = self._lags(known, known.quarters, known.edge)
        means = sample_means(table, ends, self.sample.window)[:-1].reshape(-1, self.months).mean(axis=1)
        names, places = np.unique([regressor.series for regressor in self.regressors], return_inverse=True)
        earlier = self.what_if(known.earlier(1)) if known.horizon > 1 else None

        def paths(published: Array) -> Array:
            point = self._predict(fits, best, np.where(published[:, places, None], current, means[:, None]))
            return np.column_stack([earlier.paths(published), point] if earlier else [point])

        return WhatIf(names.tolist(), paths)

    def _estimate(self, known: InformationSet) -> tuple[list[Fits], Array, Array, Array]:
        """The fits of each shape, the best shape at each origin, and the rows with their ends."""
        training, sample = known.training, self.sample
        history = self._lags(training, training.span, known.edge)
        growth = np.where(sample.usable(training), training.growth(training.span), np.nan)
        ends = training.last(known.target) + 1 - training.span[0]
        shapes = self._shapes()
        names = ["constant", *(r.series for r in self.regressors for _ in range(shapes[0].shape[1]))]
        solve = partial(least_squares, window=sample.window, min_rows=sample.min_rows)
        fits = [solve(_design(history, shape), growth, ends, names) for shape in shapes]
        best = np.argmin([fit.residual_variance for fit in fits], axis=0)
        return fits, best, np.column_stack([history.reshape(len(growth), -1), growth]), ends

    def _predict(self, fits: list[Fits], best: Array, lags: Array) -> Array:
        points = [fit.predict(_design(lags, shape)) for fit, shape in zip(fits, self._shapes(), strict=True)]
        return np.array(points)[best, np.arange(len(lags))]

    def _lags(self, known: InformationSet, quarters: Array, edge: Mapping[str, int]) -> Array:
        """By quarter, indicator and lag: each quarter's months as they stood at this stage of it."""
        months = 3 * quarters[:, None] - np.arange(self.months)
        lags = [r.monthly(known, months + min(edge.get(r.series, 2), 2)) for r in self.regressors]
        return np.stack(lags, axis=1)

    def _shapes(self) -> list[Array]:
        if self.weights == "unrestricted":
            return [np.eye(self.months)]
        lag = np.arange(self.months)[:, None]
        return [np.exp(a * lag + b * lag**2) for a, b in ALMON_SHAPES]


def _design(lags: Array, shape: Array) -> Array:
    return np.column_stack([np.ones(len(lags)), (lags @ shape).reshape(len(lags), -1)])
