"""Growth regressed on more indicators than least squares could bear."""

from __future__ import annotations

from abc import ABC, abstractmethod
from dataclasses import dataclass, field, replace
from functools import partial

import numpy as np

from nowcastlib.errors import NowcastError, check_choice
from nowcastlib.extensions.imputation import learnt_columns
from nowcastlib.extensions.standardise import Limits, related, standardise
from nowcastlib.information_set import InformationSet
from nowcastlib.models.base import Nowcasts
from nowcastlib.models.regression import FEWEST_SHRUNK_ROWS, Sample, too_few_rows
from nowcastlib.models.regressors import Column, Regressor
from nowcastlib.series import Array, per_quarter

STOPPED_QUARTERS = 4


@dataclass(frozen=True, eq=False)
class _Rows:
    """One origin's regression, ready for any shrinkage: `design` and `response` are centred and weighted.

    `usable` marks the indicators that `limits` sees, and `chosen` those among them that enter.
    """

    usable: Array
    limits: Limits | None
    chosen: Array
    means: Array
    scales: Array
    constant: float
    design: Array
    response: Array

    def scores(self, values: Array) -> Array:
        """New values of all the indicators, as those that enter are measured in `design`."""
        limited = self.limits.apply(values[:, self.usable]) if self.limits else values[:, self.usable]
        return (limited[:, self.chosen] - self.means) / self.scales


@dataclass(frozen=True)
class WideModel(ABC):
    """A linear model on standardised quarterly indicators. A subclass says how its slopes are shrunk.

    An indicator's missing quarters are imputed from the others, so a short series or a hole costs no rows.
    A quarterly one is lagged to its latest published value, in estimation too.
    """

    regressors: tuple[Regressor, ...]
    sample: Sample = field(default_factory=Sample)
    fill: str = "timelier"
    half_life: float | None = None
    screen: bool = False
    one_pass = True

    def __post_init__(self) -> None:
        check_choice("fill", self.fill, ("timelier", "own"))
        if not self.regressors:
            raise NowcastError(f"{type(self).__name__} needs at least one indicator.")
        if self.half_life is not None and not self.half_life >= 1:
            raise NowcastError(f"half_life must be one quarter or more, not {self.half_life}.")

    @staticmethod
    @abstractmethod
    def slopes(design: Array, response: Array) -> Array:
        """From centred columns and a centred response."""

    def nowcast(self, known: InformationSet) -> Nowcasts:
        """Estimate on the published quarters, and apply the slopes to the filled indicators.

        Parameters
        ----------
        known : InformationSet
            What had been published at each origin.

        Returns
        -------
        Nowcasts
            Quarter-on-quarter growth in each unpublished quarter, with each indicator's part.
        """
        regressors, training = _as_published(self.regressors, known), known.training
        current = np.stack([column.current for column in self._columns(regressors, known)], axis=-1)
        path, effects, problems = np.full(known.steps.shape, np.nan), np.zeros(current.shape), {}
        for origin, rows in enumerate(self._rows(regressors, training)):
            if isinstance(rows, str):
                problems[origin] = rows
                continue
            slopes = training.cached((rows, self.slopes), partial(self.slopes, rows.design, rows.response))
            scores = training.cached((rows, current[origin].tobytes()), partial(rows.scores, current[origin]))
            effects[origin][:, np.flatnonzero(rows.usable)[rows.chosen]] = np.nan_to_num(slopes * scores)
            path[origin] = rows.constant + effects[origin].sum(axis=1)
        parts: dict[str, Array] = {}
        for place, one in enumerate(regressors):
            parts[one.series] = parts.get(one.series, 0.0) + effects[..., place]
        return Nowcasts(path, None, parts, problems)

    def _columns(self, regressors: tuple[Regressor, ...], known: InformationSet) -> list[Column]:
        if self.fill == "own":
            return [one.column(known) for one in regressors]
        return learnt_columns(regressors, known)

    def _rows(self, regressors: tuple[Regressor, ...], training: InformationSet) -> list[_Rows | str]:
        """Each origin's. They are shared by models, and by days on which the same quarters are complete."""
        columns, span = self._columns(regressors, training), training.span
        unfinished = np.maximum([-column.complete - training.horizon for column in columns], 0)
        key = (regressors, self.sample, self.fill, self.half_life, self.screen, unfinished.tobytes())
        by_last_quarter = training.cached(key, dict[int, _Rows | str])
        if wanted := set(training.last(training.target)) - set(by_last_quarter):
            history = np.column_stack([column.history for column in columns])
            growth = np.where(self.sample.usable(training), training.growth(span), np.nan)
        for last in wanted:
            age = last - span
            kept = (age >= 0) & (age < (self.sample.window or np.inf)) & np.isfinite(growth)
            table = np.where(age[kept, None] >= unfinished, history[kept], np.nan)
            by_last_quarter[last] = self._prepare(table, growth[kept], age[kept])
        return [by_last_quarter[last] for last in training.last(training.target)]

    def _prepare(self, table: Array, growth: Array, age: Array) -> _Rows | str:
        seen, needed = np.isfinite(table), max(self.sample.min_rows, FEWEST_SHRUNK_ROWS)
        counts = seen.sum(axis=0) * (seen[-STOPPED_QUARTERS:].any(axis=0) & _varies(table))
        if counts.max() < needed:
            return too_few_rows(counts.max(), needed, self.sample.min_rows, self.sample.window)
        usable = counts >= FEWEST_SHRUNK_ROWS
        kept = seen[:, usable].any(axis=1)
        table, growth = table[kept][:, usable], growth[kept]
        if not _varies(growth):
            return "the target's growth is constant over the sample. Check its file"
        weights = 0.5 ** (age[kept] / (self.half_life or np.inf))
        weights /= weights.mean()
        limits = None if self.sample.outliers is None else Limits.fit(table, growth, weights)
        table = limits.apply(table) if limits else table
        chosen = related(table, growth, weights) if self.screen else np.ones(table.shape[1], dtype=bool)
        scores, means, scales = standardise(table[:, chosen], weights)
        constant, root = np.average(growth, weights=weights), np.sqrt(weights)
        design, response = root[:, None] * scores, root * (growth - constant)
        return _Rows(usable, limits, chosen, means, scales, constant, design, response)


def _varies(table: Array) -> Array:
    highest, lowest = (extreme.reduce(table, axis=0, initial=np.nan) for extreme in (np.fmax, np.fmin))
    return highest - lowest > 1e-9 * np.abs(highest)


def _as_published(regressors: tuple[Regressor, ...], known: InformationSet) -> tuple[Regressor, ...]:
    """With each quarterly one lagged to its latest published value."""
    quarterly = known.cached("quarterly", lambda: {n for n in known.series if per_quarter(known[n]) == 1})
    return tuple(
        replace(one, shift=max(one.shift, -known.edge[one.series])) if one.series in quarterly else one
        for one in regressors
    )
