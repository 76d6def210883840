"""Completing a quarter from the series that are already out, a month at a time."""

from __future__ import annotations

from dataclasses import dataclass
from functools import partial

import numpy as np

from nowcastlib.extensions.imputation_dynamics import LAGS, Dynamics
from nowcastlib.information_set import InformationSet
from nowcastlib.models.regressors import Column, Regressor
from nowcastlib.series import ANNUAL_CHANGES, RATIO_CHANGES, Array, per_quarter, require_positive, take

LEARNT_MONTHS = 180
FILLED_MONTHS = 12  # before the first open quarter; a series that stopped sooner is not extended
RUN_UP = 13  # the months before a change that it may be compared with
UNADJUSTED_MONTHS = 18  # a seasonal factor needs a centred annual average from the year before


@dataclass(frozen=True)
class Timelier:
    """A bridge's regressor whose missing months are imputed from the series that already have them.

    A month's change is predicted from its own three lags. It is then moved by the other series' surprises in
    that month, by a ridge regression on the last 15 years.

    Parameters
    ----------
    own : Regressor
        The regressor to complete. Its ``fill`` is ignored, unless the series is quarterly.
    others : tuple of Regressor
        The series to learn from, which may include `own`.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> us = nc.load_study("us")
    >>> terms = tuple(nc.Regressor(name, "log_diff") for name in ("retail", "indpro", "payems"))
    >>> model = nc.Bridge("target ~ retail", {"retail": nc.Timelier(terms[0], terms)})
    >>> run = nc.backtest(model, us.releases, "2019Q1", end="2019Q4", day=70)
    >>> print(round(run.metrics["rmse"], 2))
    0.37
    """

    own: Regressor
    others: tuple[Regressor, ...]

    def column(self, known: InformationSet) -> Column:
        """Make the quarterly regressor, with its missing months imputed.

        Parameters
        ----------
        known : InformationSet
            What had been published at each origin.

        Returns
        -------
        Column
            Its values in past quarters, and as estimated at each origin for the unpublished ones.
        """
        regressors = self.others if self.own in self.others else (self.own, *self.others)
        return learnt_columns(regressors, known)[regressors.index(self.own)]


def learnt_columns(regressors: tuple[Regressor, ...], known: InformationSet) -> list[Column]:
    """Each regressor's column, with the monthly ones completed together."""
    stages = tuple((tuple(one.edge.items()), one.quarters.tobytes()) for one in (known, known.training))
    learnt_on = known.training.cached("token", object)  # a new one whenever those data change
    return known.cached((regressors, stages, learnt_on), lambda: _columns(regressors, known))


def _columns(regressors: tuple[Regressor, ...], known: InformationSet) -> list[Column]:
    monthly = [one for one in regressors if per_quarter(known[one.series]) == 3]
    # A series that enters twice, as a level and as a change, is filled once.
    sources = {_source(one): one for one in monthly}
    count = FILLED_MONTHS + 3 * known.horizon + 3 * max((one.shift for one in monthly), default=0)
    months = _filled(tuple(sources.values()), known, count) if monthly else ()
    filled = dict(zip(sources, months, strict=True))
    columns, span = [], known.span.tobytes()
    for one in regressors:
        if _source(one) not in filled:
            columns.append(one.column(known))
            continue
        history = known.cached(("history", one, span), partial(_history, one, known))
        current = one.quarters(filled[_source(one)][:, : count - 3 * one.shift])[:, -known.horizon :]
        columns.append(Column(history, current, (known.edge[one.series] + 1) // 3 - 1 + one.shift))
    return columns


def _source(one: Regressor) -> tuple[object, ...]:
    seasons = one.seasonal and one.seasonal_factors
    return one.series, seasons, one.transform in RATIO_CHANGES, one.transform in ANNUAL_CHANGES


def _levels(one: Regressor, known: InformationSet) -> Array:
    """The regressor's levels, less any first months that a seasonal adjustment cannot yet reach."""
    series = known[one.series]
    if one.transform in RATIO_CHANGES:
        require_positive(series, one.transform)
    if one.seasonal and one.transform not in ANNUAL_CHANGES:
        return np.where(series.notna().cumsum() > UNADJUSTED_MONTHS, one.levels(known), np.nan)
    return one.levels(known)


def _history(one: Regressor, known: InformationSet) -> Array:
    months = 3 * (known.span[0] - one.shift) + np.arange(-12, 3 * len(known.span))
    return one.quarters(take(known[one.series], months, _levels(one, known)))


def _filled(sources: tuple[Regressor, ...], known: InformationSet, count: int) -> Array:
    """By series and origin, the levels of the last `count` months of the quarter being nowcast."""
    recent, annual = _published(sources, known, 3, count + LAGS), _among(sources, ANNUAL_CHANGES)
    for levels, dynamics in zip(recent, _learnt(sources, known.training), strict=True):
        changes = _changes(levels, annual)
        live = np.isfinite(levels).any(axis=0)  # the others have no level to go on from, and bring no news
        for month in np.flatnonzero(np.isnan(changes[LAGS:, live]).any(axis=1)) + LAGS:
            now = month + RUN_UP
            unchanged = levels[now - 1] + np.where(annual, levels[now - 12] - levels[now - 13], 0)
            changes[month] = dynamics.complete(levels[now] - unchanged, changes[month - LAGS : month])
            levels[now] = np.where(np.isnan(levels[now]), unchanged + changes[month], levels[now])
    np.exp(recent, out=recent, where=_among(sources, RATIO_CHANGES))
    return recent[:, -count:].transpose(2, 0, 1)


def _learnt(sources: tuple[Regressor, ...], training: InformationSet) -> list[Dynamics]:
    """At each origin, from the months up to the target's last quarter, so that most days share them."""
    stop = 3 - 3 * training.horizon
    behind = tuple(min(training.edge[one.series] - stop, -1) for one in sources)
    by_last_quarter = training.cached(("dynamics", sources, behind), dict[int, Dynamics])
    lasts, annual = training.last(training.target), _among(sources, ANNUAL_CHANGES)
    if len(new := np.setdiff1d(lasts, list(by_last_quarter))):
        past = _published(sources, training.for_quarters(new + training.horizon), stop, LEARNT_MONTHS)
        by_last_quarter.update(zip(new, (Dynamics.fit(_changes(one, annual)) for one in past), strict=True))
    return [by_last_quarter[last] for last in lasts]


def _published(sources: tuple[Regressor, ...], known: InformationSet, stop: int, count: int) -> Array:
    """By origin, month and series: the published levels behind `count` changes, in logs for growth rates.

    They end before the month `stop`, counted from the start of the origin's quarter.
    """
    months = np.arange(stop - count - RUN_UP, stop)
    dates = 3 * known.quarters[:, None] + months

    def whole() -> Array:
        table = np.stack([take(known[one.series], dates, _levels(one, known)) for one in sources], axis=-1)
        return np.log(table, out=table, where=_among(sources, RATIO_CHANGES))

    table = known.cached(("months", sources, dates.shape, dates.tobytes()), whole)
    return np.where(months[:, None] <= [known.edge[one.series] for one in sources], table, np.nan)


def _among(sources: tuple[Regressor, ...], transforms: tuple[str, ...]) -> Array:
    return np.array([one.transform in transforms for one in sources])


def _changes(levels: Array, annual: Array) -> Array:
    """Monthly changes, less those of a year before for a series that is compared year-on-year."""
    changes = np.diff(levels, axis=0)
    return changes[12:] - np.where(annual, changes[:-12], 0)
