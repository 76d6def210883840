"""Completing a quarter from the series that are already out.

Each series' monthly change is predicted from its own past. What surprised the series that have the
month is then passed on to those that lack it, as far as their surprises have gone together before.
"""

from dataclasses import dataclass
from functools import partial

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from nowcastlib.known import Known
from nowcastlib.models.regressors import Column, Regressor
from nowcastlib.models.standardise import quartiles
from nowcastlib.series import (
    ANNUAL_CHANGES,
    RATIO_CHANGES,
    Array,
    mean_of_known,
    per_quarter,
    require_positive,
    take,
)

LAGS = 3
LEARNT_MONTHS = 180
FILLED_MONTHS = 12  # before the first open quarter; a series that stopped sooner is not extended
RUN_UP = 13  # the months before a change that it may be compared with
UNADJUSTED_MONTHS = 18  # a seasonal factor needs a centred annual average from the year before
OUTLIER_RANGES = 4
LARGEST_NEWS = 4  # in deviations; what was learnt from ordinary months does not hold far beyond them
OWN_PENALTY = 5.0  # in months of evidence that the past says nothing
SHARED_PENALTY = 0.5  # added to the diagonal of the surprises' correlations


@dataclass(frozen=True)
class Timelier:
    """A bridge's regressor whose missing months are learnt from `others`, whatever its own `fill`."""

    own: Regressor
    others: tuple[Regressor, ...]

    def column(self, known: Known) -> Column:
        regressors = self.others if self.own in self.others else (self.own, *self.others)
        return learnt_columns(regressors, known)[regressors.index(self.own)]


def learnt_columns(regressors: tuple[Regressor, ...], known: Known) -> list[Column]:
    """Each regressor's column, with the monthly ones completed together."""
    stages = tuple((tuple(one.edge.items()), one.quarters.tobytes()) for one in (known, known.training))
    key = ("timelier", regressors, stages, known.fitted_on)
    return known.cached(key, lambda: _columns(regressors, known))


def _columns(regressors: tuple[Regressor, ...], known: Known) -> list[Column]:
    monthly = [one for one in regressors if per_quarter(known[one.series]) == 3]
    # A series that enters twice, as a level and as a change, is filled once.
    sources = {_source(one): one for one in monthly}
    count = FILLED_MONTHS + 3 * known.horizon + 3 * max((one.shift for one in monthly), default=0)
    filled = dict(zip(sources, _filled(list(sources.values()), known, count), strict=True)) if monthly else {}
    columns, last_quarter = [], known.quarters.max()
    for one in regressors:
        if _source(one) not in filled:
            columns.append(one.column(known))
            continue
        history = known.cached(("history", one, last_quarter), partial(_history, one, known))
        current = one.quarters(filled[_source(one)][:, : count - 3 * one.shift])[:, -known.horizon :]
        columns.append(Column(history, current, (known.edge[one.series] + 1) // 3 - 1 + one.shift))
    return columns


def _source(one: Regressor) -> tuple[str, bool, bool, bool]:
    return one.series, one.seasonal, one.transform in RATIO_CHANGES, one.transform in ANNUAL_CHANGES


def _levels(one: Regressor, known: Known) -> Array:
    """The regressor's levels, less any first months that a seasonal adjustment cannot yet reach."""
    series = known[one.series]
    if one.transform in RATIO_CHANGES:
        require_positive(series, one.transform)
    if one.seasonal and one.transform not in ANNUAL_CHANGES:
        return np.where(series.notna().cumsum() > UNADJUSTED_MONTHS, one.levels(known), np.nan)
    return one.levels(known)


def _history(one: Regressor, known: Known) -> Array:
    months = 3 * (known.span[0] - one.shift) + np.arange(-12, 3 * len(known.span))
    return one.quarters(take(known[one.series], months, _levels(one, known)))


def _filled(sources: list[Regressor], known: Known, count: int) -> Array:
    """By series and origin, the levels of the last `count` months of the quarter being nowcast."""
    logged = np.array([one.transform in RATIO_CHANGES for one in sources])
    annual = np.array([one.transform in ANNUAL_CHANGES for one in sources])
    recent = _published(sources, known, 3, count + LAGS)
    past = _published(sources, known.training, 3 - 3 * known.training.horizon, LEARNT_MONTHS)
    for table in (recent, past):
        table[..., logged] = np.log(table[..., logged])
    for levels, history in zip(recent, past, strict=True):
        dynamics, changes = Dynamics.fit(_changes(history, annual)), _changes(levels, annual)
        for month in np.flatnonzero(np.isnan(changes[LAGS:]).any(axis=1)) + LAGS:
            now = month + RUN_UP
            unchanged = levels[now - 1] + np.where(annual, levels[now - 12] - levels[now - 13], 0)
            changes[month] = dynamics.complete(levels[now] - unchanged, changes[month - LAGS : month])
            levels[now] = np.where(np.isnan(levels[now]), unchanged + changes[month], levels[now])
    recent[..., logged] = np.exp(recent[..., logged])
    return recent[:, -count:].transpose(2, 0, 1)


def _published(sources: list[Regressor], known: Known, stop: int, count: int) -> Array:
    """By origin, month and series: the published levels behind `count` changes.

    They end before the month `stop`, counted from the start of the origin's quarter.
    """
    months = np.arange(stop - count - RUN_UP, stop)
    dates = 3 * known.quarters[:, None] + months
    columns = [
        take(known[one.series], dates, known.cached(("levels", one), partial(_levels, one, known)))
        for one in sources
    ]
    published = months[:, None] <= [known.edge[one.series] for one in sources]
    return np.where(published, np.stack(columns, axis=-1), np.nan)


def _changes(levels: Array, annual: Array) -> Array:
    """Changes on the month, less those of a year before for a series that is compared on the year."""
    changes = np.diff(levels, axis=0)
    return changes[12:] - np.where(annual, changes[:-12], 0)


@dataclass(frozen=True, eq=False)
class Dynamics:
    """An autoregression for each series' standardised changes, and their past `surprises` at unit length."""

    mean: Array
    scale: Array
    slopes: Array
    spread: Array
    surprises: Array

    @classmethod
    def fit(cls, changes: Array) -> "Dynamics":
        """From a month to a row. Outliers and missing values count as the mean, and teach nothing."""
        lower, median, upper = quartiles(changes)
        wild = (np.abs(changes - median) > OUTLIER_RANGES * (upper - lower)) & (upper > lower)
        changes = np.where(wild, np.nan, changes)
        mean = np.nan_to_num(mean_of_known(changes.T))
        scale = np.sqrt(mean_of_known((changes - mean).T ** 2))
        scale = np.where(scale > 1e-9 * np.abs(mean), scale, 1.0)
        seen, scores = np.isfinite(changes[LAGS:]).T, np.nan_to_num((changes - mean) / scale).T
        lags, now = (
            sliding_window_view(scores[:, :-1], LAGS, axis=1) * seen[..., None],
            scores[:, LAGS:, None],
        )
        slopes = np.linalg.solve(lags.mT @ lags + OWN_PENALTY * np.eye(LAGS), lags.mT @ now)
        surprises = (now - lags @ slopes)[..., 0]
        length = np.linalg.norm(surprises, axis=1)
        length = np.where(length > 1e-6, length, np.inf)
        spread = length / np.sqrt(np.maximum(seen.sum(axis=1), 1))
        return cls(mean, scale, slopes[..., 0], spread, surprises / length[:, None])

    def complete(self, changes: Array, before: Array) -> Array:
        """A month's changes, each NaN replaced by its expectation given the rest and the months before."""
        expected = (self.slopes * np.nan_to_num((before - self.mean) / self.scale).T).sum(axis=1)
        out = np.isfinite(changes)
        news = ((changes - self.mean) / self.scale - expected) / self.spread
        news = np.clip(news[out], -LARGEST_NEWS, LARGEST_NEWS)
        early = self.surprises[out]
        weights = np.linalg.solve(early @ early.T + SHARED_PENALTY * np.eye(len(early)), news)
        expected += np.nan_to_num(self.spread, posinf=0) * (self.surprises @ (weights @ early))
        return np.where(out, changes, self.mean + self.scale * expected)
