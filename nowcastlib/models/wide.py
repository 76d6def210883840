"""Growth regressed on more indicators than least squares could bear."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace

import numpy as np

from nowcastlib.errors import NowcastError, check_choice
from nowcastlib.known import Known
from nowcastlib.models.base import Nowcasts
from nowcastlib.models.regression import Sample
from nowcastlib.models.regressors import Column, Regressor
from nowcastlib.models.timelier import learnt_columns
from nowcastlib.series import Array, per_quarter

FEWEST_ROWS = 8


@dataclass(frozen=True, eq=False)
class _Fit:
    constant: float
    slopes: Array
    means: Array


@dataclass(frozen=True)
class WideModel(ABC):
    """A linear model on standardised quarterly indicators. A subclass says how its slopes are shrunk.

    A value that is missing counts as the indicator's mean, so a short series or a hole costs no rows.
    An indicator joins once it has eight quarters. A quarterly one is lagged to its latest published
    value, in estimation too. `fill` is `timelier`, or `own` for each regressor's. With `half_life`,
    a quarter's weight in the estimates halves with every so many quarters of age.
    """

    regressors: tuple[Regressor, ...]
    sample: Sample = field(default_factory=Sample)
    fill: str = "timelier"
    half_life: float | None = None
    one_pass = True

    def __post_init__(self) -> None:
        check_choice("fill", self.fill, ("timelier", "own"))
        if not self.regressors:
            raise NowcastError(f"{type(self).__name__} needs at least one indicator.")
        if self.half_life is not None and not self.half_life >= 1:
            raise NowcastError(f"half_life must be one quarter or more, not {self.half_life}.")

    @abstractmethod
    def slopes(self, design: Array, response: Array) -> Array:
        """From centred columns and a centred response."""

    def nowcast(self, known: Known) -> Nowcasts:
        regressors = tuple(_as_published(one, known) for one in self.regressors)
        current = np.stack([column.current for column in self._columns(regressors, known)], axis=-1)
        path, effects, problems = np.full(known.steps.shape, np.nan), np.zeros(current.shape), {}
        for row, fit in enumerate(self._fits(regressors, known.training)):
            if isinstance(fit, str):
                problems[row] = fit
                continue
            effects[row] = np.nan_to_num(fit.slopes * (current[row] - fit.means))
            path[row] = fit.constant + effects[row].sum(axis=1)
        parts: dict[str, Array] = {}
        for place, one in enumerate(regressors):
            parts[one.series] = parts.get(one.series, 0.0) + effects[:, -1, place]
        return Nowcasts(path, None, parts, problems)

    def _columns(self, regressors: tuple[Regressor, ...], known: Known) -> list[Column]:
        if self.fill == "own":
            return [one.column(known) for one in regressors]
        return learnt_columns(regressors, known)

    def _fits(self, regressors: tuple[Regressor, ...], training: Known) -> list[_Fit | str]:
        """A fit at each origin. Days on which the same quarters are complete share it."""
        columns, span = self._columns(regressors, training), training.span
        history = np.column_stack([column.history for column in columns])
        growth = training.cached(
            ("usable growth", self.sample, span[-1]),
            lambda: np.where(self.sample.usable(training), training.growth(span), np.nan),
        )
        behind = np.minimum([column.complete + training.horizon for column in columns], 0)
        stage = training.cached((self, regressors, behind.tobytes()), dict[int, _Fit | str])
        for last in set(training.last(training.target)) - set(stage):
            age = last - span
            rows = (age >= 0) & (age < (self.sample.window or np.inf)) & np.isfinite(growth)
            design = np.where(age[rows, None] >= -behind, history[rows], np.nan)
            stage[last] = self._fit(design, growth[rows], age[rows])
        return [stage[last] for last in training.last(training.target)]

    def _fit(self, design: Array, growth: Array, age: Array) -> _Fit | str:
        highest, lowest = (f.reduce(design, axis=0, initial=np.nan) for f in (np.fmax, np.fmin))
        used = (np.isfinite(design).sum(axis=0) >= FEWEST_ROWS) & (highest - lowest > 1e-9 * np.abs(highest))
        rows = np.isfinite(design[:, used]).any(axis=1)
        needed = max(self.sample.min_rows, FEWEST_ROWS)
        if rows.sum() < needed:
            return f"too few rows ({rows.sum()} with an indicator that varies, {needed} needed). Start later"
        design, growth = design[rows][:, used], growth[rows]
        weights = 0.5 ** (age[rows] / (self.half_life or np.inf))
        weights /= weights.mean()
        shares = weights[:, None] * np.isfinite(design)
        shares /= shares.sum(axis=0)
        constant, means, slopes = (
            np.average(growth, weights=weights),
            np.zeros(len(used)),
            np.zeros(len(used)),
        )
        means[used] = np.nansum(shares * design, axis=0)
        centred = np.nan_to_num(design - means[used])
        scales, root = np.sqrt((shares * centred**2).sum(axis=0)), np.sqrt(weights)
        if np.ptp(growth) > 1e-9:
            slopes[used] = self.slopes(root[:, None] * centred / scales, root * (growth - constant)) / scales
        return _Fit(constant, slopes, means)


def _as_published(one: Regressor, known: Known) -> Regressor:
    if per_quarter(known[one.series]) == 3:
        return one
    return replace(one, shift=max(one.shift, -known.edge[one.series]))
