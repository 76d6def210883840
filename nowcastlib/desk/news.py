"""Why a nowcast moved."""

from __future__ import annotations

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from nowcastlib.desk.outlooks import measure_of, point
from nowcastlib.desk.path import OTHERS
from nowcastlib.errors import NowcastError, shortlist
from nowcastlib.information_set import LONGEST_HORIZON, InformationSet
from nowcastlib.models.base import Model
from nowcastlib.series import frequency
from nowcastlib.study.load import Study
from nowcastlib.summary import Summarised

SAME_SERIES = 0.9  # the correlation of changes above which a renamed series is recognised
MOST_SERIES = 10
Data = dict[str, pd.Series]
Days = Mapping[str, str] | None


@dataclass(frozen=True, eq=False)
class Snapshot:
    """An earlier nowcast, in per cent, and the data that it was made from.

    `nowcast` is quarter-on-quarter growth, and NaN if the target gave none. `yoy` is year-on-year growth.
    `days` holds the last day of each series that was averaged from daily or weekly values.
    """

    quarter: pd.Period
    nowcast: float
    target: str
    series: Mapping[str, pd.Series]
    yoy: float = np.nan
    contributions: Mapping[str, float] = field(default_factory=dict)
    days: Mapping[str, str] = field(default_factory=dict)


@dataclass(frozen=True, repr=False, eq=False)
class News(Summarised):
    """The change in a nowcast since an earlier one, as `explain_change` returns it.

    Attributes
    ----------
    before, after : float
        The earlier nowcast and this one, in per cent.
    parts : pandas.Series
        Percentage points that add up to `after` minus `before`: ``new_releases``, ``revisions`` and
        ``re_estimation``. ``new_quarter`` comes first if the quarter has moved on, and ``shorter_series``
        if some series now end sooner than they did.
    releases : pandas.Series
        The part due to new releases, by series.
    """

    before: float
    after: float
    parts: pd.Series
    releases: pd.Series

    def headline(self) -> str:
        """The two nowcasts, in a sentence.

        Returns
        -------
        str
            It also says if some series end sooner than they did.
        """
        shorter = " Some series end sooner than in the previous report." * ("shorter_series" in self.parts)
        return f"The nowcast moved from {self.before:.2f} to {self.after:.2f} per cent.{shorter}"

    def summary(self) -> pd.DataFrame:
        """The `parts`, as a table.

        Returns
        -------
        pandas.DataFrame
            A row for each part, in percentage points.
        """
        return self.parts.to_frame("points")


def explain_change(
    model: Model, known: InformationSet, previous: Snapshot, ranking: Sequence[str] = (), days: Days = None
) -> News:
    """Split the change since an earlier nowcast by changing one thing at a time.

    With the old estimates held, old values are first revised and then each series' new values are
    added. What is left is re-estimation, and any change to the study. If the quarter has moved on,
    a first part says what the old data made of the new one. Parts that interact depend on this order.

    Parameters
    ----------
    model : Model
        Today's model, such as ``study.ensemble()``.
    known : InformationSet
        What is published today, for one quarter.
    previous : Snapshot
        The earlier nowcast, from `read_nowcast` or `Nowcast.snapshot`. A series that has been renamed
        since is recognised by its values.
    ranking : sequence of str, optional
        Series in order of interest. Each series costs a model run, so given a ranking only the first ten
        with news are added singly.
    days : mapping of str to str, optional
        The last day, such as "2026-02-13", of each series averaged from daily or weekly values. With it,
        further days of an unfinished month count as a release and not as a revision.

    Returns
    -------
    News
        Parts in percentage points, which add up to the change.

    Raises
    ------
    NowcastError
        If `previous` is about another target, or is the later of the two.

    Notes
    -----
    statsmodels' ``news`` is exact for a linear state-space model with fixed parameters. This reruns the
    model instead, so it suits any model.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> study = nc.load_study("us")
    >>> earlier = nc.nowcast(study, as_of="2019-11-20", warn=False).snapshot()
    >>> news = nc.explain_change(study.ensemble(), study.releases.today("2019-12-20"), earlier)
    >>> print(round(news.parts["new_releases"], 2), round(abs(news.parts["revisions"]), 2))
    0.26 0.0
    """
    quarter, before = known.quarter, previous.yoy if measure_of(known) == "yoy" else previous.nowcast
    if np.isnan(before):
        raise NowcastError("The previous report gives another kind of growth. Name one of the same kind.")
    old = _matched(previous, known)
    if previous.quarter > quarter or (quarter - old[known.target].last_valid_index()).n > LONGEST_HORIZON:
        raise NowcastError(
            f"The previous report is for {previous.quarter} and this one for {quarter}. "
            "Compare with a report on this quarter or on one of the three before."
        )
    then = InformationSet.from_published(old, known.target, known.unit, quarter)

    def with_old_estimates(series: Mapping[str, pd.Series]) -> float:
        data = InformationSet.from_published(series, known.target, known.unit, quarter)
        return point(model, replace(data, fitted_on=then))

    weekly = {name: (previous.days[name], day) for name, day in (days or {}).items() if name in previous.days}
    series, fresh, shorter = _compared(old, known, weekly)
    if shorter and not fresh:
        raise NowcastError(
            f"The previous report holds later values of {shortlist(list(shorter), 3)} than this one, which "
            "has none that are new. Swap the two, or leave the previous report out."
        )
    start = with_old_estimates(old)
    steps = [with_old_estimates({**old, **shorter}) if shorter else start, with_old_estimates(series)]
    groups = {name: [name] for name in fresh}
    if ranking and len(fresh) > MOST_SERIES + 1:
        singly = [name for name in dict.fromkeys([known.target, *ranking]) if name in fresh][:MOST_SERIES]
        groups = {name: [name] for name in singly} | {OTHERS: [n for n in fresh if n not in singly]}
    for names in groups.values():
        series |= {name: known[name] for name in names}
        steps.append(with_old_estimates(series))
    if np.isnan([start, *steps]).any():
        raise NowcastError("No model of this study runs on the previous report's data. Leave it out.")
    after = point(model, known)
    parts = {"new_quarter": start - before} if previous.quarter != quarter else {}
    parts |= {"shorter_series": steps[0] - start} if shorter else {}
    parts |= {"new_releases": steps[-1] - steps[1], "revisions": steps[1] - steps[0]}
    parts["re_estimation"] = after - before - sum(parts.values())
    return News(before, after, pd.Series(parts), pd.Series(np.diff(steps[1:]), list(groups)))


def last_days(study: Study) -> dict[str, str]:
    return {name: str(values.last_valid_index()) for name, values in study.daily.items() if values.count()}


def _compared(old: Data, known: InformationSet, days: Mapping[str, Sequence[str]]) -> tuple[Data, ...]:
    """Today's values for the old dates, the series that have gained values, and those that end sooner."""
    revised, fresh, shorter = {}, {}, {}
    for name, values in known.series.items():
        then, now = map(_end, (old[name], values), days.get(name, ["9999", "9999"]))
        revised[name] = values.where(old[name].reindex(values.index).notna())
        if name in days and now > then:  # the month that was unfinished
            revised[name].update(old[name].iloc[-1:])
        if now < then:
            revised[name] = shorter[name] = values
        elif now > then or values.count() > revised[name].count():
            fresh[name] = values
    return revised, fresh, shorter


def _end(values: pd.Series, day: str) -> str:
    """The last day that some values cover."""
    return min(day, str(values.last_valid_index().asfreq("D"))) if values.count() else ""


def _matched(previous: Snapshot, known: InformationSet) -> Data:
    """The old series under today's names. Downloads get renamed, so values can identify one too."""
    if not _likeness(previous.series[previous.target], known[known.target]) > 0.5:
        raise NowcastError("The previous report is about another target. Name a report on this one.")
    old = {**previous.series, known.target: previous.series[previous.target]}
    spare = [values for name, values in old.items() if name not in known.series]
    matched = {}
    for name, values in known.series.items():
        alike = (one for one in spare if _likeness(one, values) > SAME_SERIES)
        same_name = name in old and frequency(old[name]) == frequency(values)
        matched[name] = old[name] if same_name else next(alike, values.iloc[:0])
    return matched


def _likeness(one: pd.Series, other: pd.Series) -> float:
    if frequency(one) != frequency(other):
        return np.nan
    return float(pd.concat([one.diff(), other.diff()], axis=1).corr(min_periods=3).iloc[0, 1])
