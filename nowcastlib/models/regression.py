"""Least squares at many origins at once, each on the rows that it may see.

Everything rests on the QR decomposition [X y] = QR. Q only rotates, so R'R = [X y]'[X y], and the
small triangle R can stand in for the data in any sum of squares. In blocks,

    R = | S  z |    the coefficients solve S b = z, the residual sum of squares is e^2,
        | 0  e |    and X'X = S'S.
"""

from __future__ import annotations

from dataclasses import dataclass
from numbers import Integral

import numpy as np
import pandas as pd

from nowcastlib.errors import NowcastError
from nowcastlib.information_set import InformationSet
from nowcastlib.series import QUARTILES, Array, as_quarter, is_outlier, mean_of_known

COLLINEAR = 1e-10  # the share of a column's length that the columns before it leave unexplained
FEWEST_SHRUNK_ROWS = 8  # for a method that can do with fewer rows than regressors


@dataclass(frozen=True)
class Sample:
    """Which published quarters a model is estimated on. By default it is all of them.

    Parameters
    ----------
    first : str, optional
        The first quarter, such as ``"2002Q1"``.
    window : int, optional
        The length in quarters of a rolling sample. Without it the sample expands.
    exclude : tuple of str, optional
        Quarters to leave out, each named singly.
    outliers : float, optional
        Leaves out a quarter whose growth is more than so many interquartile ranges from the median of the
        quarters before it, once there are 20 of those. McCracken and Ng (2016) use the whole sample's
        quartiles, which would look ahead.
    min_rows : int, default 0
        With fewer quarters than this, the model gives no nowcast.

    Notes
    -----
    A quarter that is left out takes with it the rows that use it as a lag.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> known = nc.load_study("us").releases.today()
    >>> int((~nc.Sample(outliers=8).usable(known)).sum())  # the two middle quarters of 2020
    2
    """

    first: str | None = None
    window: int | None = None
    exclude: tuple[str, ...] = ()
    outliers: float | None = None
    min_rows: int = 0

    def __post_init__(self) -> None:
        if self.window is not None and (not isinstance(self.window, Integral) or self.window < 1):
            raise NowcastError(f"window_size must be a positive number of quarters, not {self.window!r}.")

    def usable(self, known: InformationSet, lags: int = 0) -> Array:
        """Say which quarters may enter, the `window` aside.

        Parameters
        ----------
        known : InformationSet
            What had been published at each origin.
        lags : int, default 0
            The model's lags of the target.

        Returns
        -------
        numpy.ndarray of bool
            One value for each quarter of ``known.span``.
        """
        span = known.span
        dropped = np.zeros(len(span), dtype=bool)
        if self.exclude:
            dropped |= np.isin(span, [as_quarter(label, "exclude").ordinal for label in self.exclude])
        if self.outliers is not None:
            growth = known.growth(span)
            past = known.cached(span.tobytes(), lambda: pd.Series(growth).shift().expanding(min_periods=20))
            quartiles = known.cached(span.tobytes(), lambda: np.array(list(map(past.quantile, QUARTILES))))
            dropped |= is_outlier(growth, quartiles, self.outliers)
        for _ in range(lags):
            dropped[1:] |= dropped[:-1].copy()
        return ~dropped if self.first is None else ~dropped & (span >= as_quarter(self.first).ordinal)


def row_ranges(table: Array, ends: Array, window: int | None) -> tuple[Array, Array, Array]:
    """The complete rows, and each origin's start and stop in them: those of the `window` before its end."""
    complete = np.isfinite(table).all(axis=1)
    counted = np.concatenate([[0], complete.cumsum()])
    stops = counted[np.clip(ends, 0, len(table))]
    starts = np.zeros_like(stops) if window is None else counted[np.clip(ends - window, 0, len(table))]
    return table[complete], np.minimum(starts, stops), stops


def sample_means(table: Array, ends: Array, window: int | None) -> Array:
    """Each column's mean over the rows that one origin is estimated on."""
    rows, (start,), (stop,) = row_ranges(table, ends, window)
    return mean_of_known(rows[start:stop].T)


def too_few_rows(rows: int, needed: int, min_rows: int, window: int | None) -> str:
    """Word the problem of a short sample, with only the remedies that would help."""
    remedy = "Widen the window" if window is not None and window < needed else "Supply a longer history"
    other = ", or lower min_rows" if min_rows == needed else ""
    return f"too few rows ({rows} complete, {needed} needed). {remedy}{other}"


@dataclass(frozen=True, eq=False)
class Fits:
    """A regression at each origin. Where there is none, the coefficients are NaN and `problems` says why."""

    coefficients: Array
    triangles: Array
    rows: Array
    problems: dict[int, str]

    @property
    def residual_variance(self) -> Array:
        return self.triangles[:, -1, -1] ** 2 / self._degrees_of_freedom

    @property
    def _degrees_of_freedom(self) -> Array:
        return np.maximum(self.rows - self.coefficients.shape[1], 1)

    def predict(self, design: Array) -> Array:
        return (self.coefficients * design).sum(axis=1)

    def margin(self, design: Array, alpha: float) -> Array:
        """Half the width of the OLS prediction interval. The leverage x'(X'X)^-1 x is |w|^2, for S'w = x."""
        from scipy.special import stdtrit

        w = np.linalg.solve(self.triangles[:, :-1, :-1].transpose(0, 2, 1), design[..., None])
        variance = self.residual_variance * (1 + (w**2).sum(axis=(1, 2)))
        return stdtrit(self._degrees_of_freedom, 1 - alpha / 2) * np.sqrt(variance)


def least_squares(
    design: Array,
    response: Array,
    ends: Array,
    names: list[str],
    *,
    window: int | None = None,
    min_rows: int = 0,
    ridge: bool = False,
) -> Fits:
    """Regress on the complete rows before each of `ends`, or among the last `window` of them.

    `ridge` shrinks all but the first column, which must then be the constant.
    """
    table, starts, stops = row_ranges(np.column_stack([design, response]), ends, window)
    triangles, rows, width = _triangles(table, starts, stops), stops - starts, design.shape[1]
    needed = max(min_rows, FEWEST_SHRUNK_ROWS if ridge else width + 1)
    redundant = _redundant(triangles) & (not ridge)
    problems = {
        origin: too_few_rows(rows[origin], needed, min_rows, window)
        if rows[origin] < needed
        else _collinear(table[starts[origin] : stops[origin]], names, int(redundant[origin].argmax()))
        for origin in np.flatnonzero((rows < needed) | redundant.any(axis=1)).tolist()
    }
    triangles[list(problems)] = np.eye(width + 1)  # solvable, so that one bad origin spoils no other
    if ridge:
        from nowcastlib.models.ridge import ridge_coefficients

        coefficients = ridge_coefficients(triangles, rows)
    else:
        coefficients = np.linalg.solve(triangles[:, :-1, :-1], triangles[:, :-1, -1:])[..., 0]
    coefficients[list(problems)] = np.nan
    return Fits(coefficients, triangles, rows, problems)


def _triangles(table: Array, starts: Array, stops: Array) -> Array:
    """R for each slice of rows. Old rows over new ones have the same R as the old rows' R over the new.

    So a growing sample factors only its new rows, and the cost is linear.
    """
    from scipy.linalg.lapack import dgeqrf  # numpy's qr spends most of its time on checks at this size

    width = table.shape[1]
    triangles = np.empty((len(stops), width, width))
    upper, empty = np.triu(np.ones((width, width))), np.zeros((width, width))
    held, held_from, held_to = empty, 0, 0
    for origin, (start, stop) in enumerate(zip(starts.tolist(), stops.tolist(), strict=True)):
        if start != held_from or stop < held_to:
            held, held_from, held_to = empty, start, start
        held = triangles[origin] = dgeqrf(np.concatenate([held, table[held_to:stop]]))[0][:width] * upper
        held_to = stop
    return triangles


def _redundant(triangles: Array) -> Array:
    """A column of S is as long as that of X, and its diagonal is what the columns before leave of it."""
    square = triangles[:, :-1, :-1]
    return np.abs(square.diagonal(0, 1, 2)) <= COLLINEAR * np.sqrt((square**2).sum(axis=1))


def _collinear(used: Array, names: list[str], column: int) -> str:
    if np.ptp(used[:, column]) == 0:
        return f"'{names[column]}' is constant over the sample. Leave it out"
    return f"'{names[column]}' is collinear with {', '.join(names[:column])}. Leave one of them out"
