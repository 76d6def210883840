"""Least squares at many origins at once, each on the rows that it may see."""

from dataclasses import dataclass
from numbers import Integral

import numpy as np
import pandas as pd

from nowcastlib.errors import NowcastError
from nowcastlib.known import Known
from nowcastlib.series import Array, as_quarter

COLLINEAR = 1e-10  # the share of a column's length that the columns before it leave unexplained
RIDGE_PENALTIES = np.logspace(-3, 2, 21)


@dataclass(frozen=True)
class Sample:
    """Which published quarters a model is estimated on.

    `window` makes the sample roll. `outliers` leaves out a quarter whose growth lies more than so
    many interquartile ranges from the median of the quarters before it. A quarter left out takes
    with it the rows that use it as a lag. Below `min_rows`, the model gives no nowcast.
    """

    first: str | None = None
    window: int | None = None
    exclude: tuple[str, ...] = ()
    outliers: float | None = None
    min_rows: int = 0

    def __post_init__(self) -> None:
        if self.window is not None and (not isinstance(self.window, Integral) or self.window < 1):
            raise NowcastError(f"window_size must be a positive number of quarters, not {self.window!r}.")

    def usable(self, known: Known, lags: int = 0) -> Array:
        """Whether each quarter of `known.span` may enter."""
        span = known.span
        dropped = np.zeros(len(span), dtype=bool)
        if self.exclude:
            dropped |= np.isin(span, [as_quarter(label, "exclude").ordinal for label in self.exclude])
        if self.outliers is not None:
            growth = pd.Series(known.growth(span))
            past = growth.shift().expanding(min_periods=20)
            spread = past.quantile(0.75) - past.quantile(0.25)
            dropped |= ((growth - past.median()).abs() > self.outliers * spread).to_numpy()
        for _ in range(lags):
            dropped[1:] |= dropped[:-1].copy()
        return ~dropped if self.first is None else ~dropped & (span >= as_quarter(self.first).ordinal)


@dataclass(frozen=True, eq=False)
class Fits:
    """A regression at each origin. Where there is none, the coefficients are NaN and `problems` says why."""

    coefficients: Array
    factor: Array  # R of the QR decomposition of [X y]
    rows: Array
    means: Array
    problems: dict[int, str]

    @property
    def residual_variance(self) -> Array:
        return self.factor[:, -1, -1] ** 2 / np.maximum(self.rows - self.coefficients.shape[1], 1)

    def predict(self, design: Array) -> Array:
        return (self.coefficients * design).sum(axis=1)

    def margin(self, design: Array, alpha: float) -> Array:
        """Half the width of the OLS prediction interval."""
        from scipy.special import stdtrit

        spread = np.linalg.solve(self.factor[:, :-1, :-1].transpose(0, 2, 1), design[..., None])
        quantile = stdtrit(np.maximum(self.rows - design.shape[1], 1), 1 - alpha / 2)
        return quantile * np.sqrt(self.residual_variance * (1 + (spread**2).sum(axis=(1, 2))))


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
    table = np.column_stack([design, response])
    complete = np.isfinite(table).all(axis=1)
    counted = np.concatenate([[0], complete.cumsum()])
    stops = counted[np.clip(ends, 0, len(table))]
    starts = np.zeros_like(stops) if window is None else counted[np.clip(ends - window, 0, len(table))]
    table, rows, width = table[complete], np.maximum(stops - starts, 0), design.shape[1]
    factor = _factors(table, starts, stops)
    totals = np.vstack([np.zeros(width), table[:, :-1].cumsum(axis=0)])
    means = (totals[stops] - totals[starts]) / np.maximum(rows, 1)[:, None]

    needed = max(min_rows, 8 if ridge else width + 1)
    square = factor[:, :-1, :-1]
    redundant = np.abs(square.diagonal(0, 1, 2)) <= COLLINEAR * np.sqrt((square**2).sum(axis=1))
    problems = {}
    for origin in np.flatnonzero((rows < needed) | (redundant.any(axis=1) & (not ridge))):
        used = table[starts[origin] : stops[origin]]
        problems[int(origin)] = _problem(used, needed, names, int(redundant[origin].argmax()))
        factor[origin] = np.eye(width + 1)
    solved = _ridge(factor, rows) if ridge else np.linalg.solve(square, factor[:, :-1, -1:])[..., 0]
    solved[list(problems)] = np.nan
    return Fits(solved, factor, rows, means, problems)


def _factors(table: Array, starts: Array, stops: Array) -> Array:
    """R for each slice of rows. A growing slice updates the R before it, so the cost is linear."""
    from scipy.linalg.lapack import dgeqrf

    width = table.shape[1]
    factors = np.empty((len(stops), width, width))
    upper, empty = np.triu(np.ones((width, width))), np.zeros((width, width))
    factor, held_from, held_to = empty, 0, 0
    for origin, (start, stop) in enumerate(zip(starts.tolist(), stops.tolist(), strict=True)):
        if start != held_from or stop < held_to:
            factor, held_from, held_to = empty, start, start
        factor = factors[origin] = dgeqrf(np.concatenate([factor, table[held_to:stop]]))[0][:width] * upper
        held_to = stop
    return factors


def _problem(used: Array, needed: int, names: list[str], column: int) -> str:
    if len(used) < needed:
        return (
            f"too few rows ({len(used)} complete, {needed} needed). "
            "Start later, widen the window or use fewer regressors"
        )
    if np.ptp(used[:, column]) == 0:
        return f"'{names[column]}' is constant over the sample. Leave it out"
    return f"'{names[column]}' is collinear with {', '.join(names[:column])}. Leave one of them out"


def _ridge(factor: Array, rows: Array) -> Array:
    """Ridge on standardised columns, its penalty chosen at each origin by generalised cross-validation."""
    centred, response = factor[:, 1:, 1:-1], factor[:, 1:, -1]
    lengths = np.linalg.norm(centred, axis=1)
    lengths[lengths <= COLLINEAR * np.linalg.norm(factor[:, :, 1:-1], axis=1)] = np.inf
    left, singular, right = np.linalg.svd(centred / lengths[:, None], full_matrices=False)
    projected = np.einsum("oij,oi->oj", left, response)
    gains = singular / (singular**2 + RIDGE_PENALTIES[:, None, None])
    kept = gains * singular
    residual = (response**2).sum(axis=1) - (projected**2 * kept * (2 - kept)).sum(axis=2)
    best = (residual / np.maximum(rows - 1 - kept.sum(axis=2), 1e-9) ** 2).argmin(axis=0)
    slopes = np.einsum("oji,oj->oi", right, gains[best, np.arange(len(rows))] * projected) / lengths
    constant = (factor[:, 0, -1] - (factor[:, 0, 1:-1] * slopes).sum(axis=1)) / factor[:, 0, 0]
    return np.column_stack([constant, slopes])
