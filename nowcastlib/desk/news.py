"""Why a nowcast moved."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace

import numpy as np
import pandas as pd

from nowcastlib.desk.outlooks import measure_of, point
from nowcastlib.desk.path import OTHERS
from nowcastlib.errors import NowcastError
from nowcastlib.information_set import LONGEST_HORIZON, InformationSet
from nowcastlib.models.base import Model
from nowcastlib.series import frequency
from nowcastlib.summary import Summarised

SAME_SERIES = 0.9  # the correlation of changes above which a renamed series is recognised
MOST_SERIES = 10


@dataclass(frozen=True, eq=False)
class Snapshot:
    """An earlier nowcast, in per cent, and the data that it was made from.

    `nowcast` is growth on the quarter, and NaN if the target gave none. `yoy` is growth on the year.
    """

    quarter: pd.Period
    nowcast: float
    target: str
    series: Mapping[str, pd.Series]
    yoy: float = np.nan
    contributions: Mapping[str, float] = field(default_factory=dict)


@dataclass(frozen=True, repr=False, eq=False)
class News(Summarised):
    """`parts` add up to `after` minus `before`. `releases` splits the part due to new releases by series."""

    before: float
    after: float
    parts: pd.Series
    releases: pd.Series

    def headline(self) -> str:
        return f"The nowcast moved from {self.before:.2f} to {self.after:.2f} per cent."

    def summary(self) -> pd.DataFrame:
        return self.parts.to_frame("points")


def explain_change(
    model: Model, known: InformationSet, previous: Snapshot, ranking: Sequence[str] = ()
) -> News:
    """Split the change since an earlier nowcast by changing one thing at a time.

    With the old estimates held, old values are first revised and then each series' new values are
    added. What is left is re-estimation, and any change to the study. If the quarter has moved on,
    a first part says what the old data made of the new one. Parts that interact depend on this order.

    Each series costs a model run, so given a `ranking` only the first ten with news go singly.
    """
    quarter, before = known.quarter, previous.yoy if measure_of(known) == "yoy" else previous.nowcast
    if np.isnan(before):
        raise NowcastError(
            "The previous report gives another kind of growth than this one. Name a report of the same kind."
        )
    old = _matched(previous, known)
    if previous.quarter > quarter or (quarter - old[known.target].last_valid_index()).n > LONGEST_HORIZON:
        raise NowcastError(
            f"The previous report is for {previous.quarter} and this one for {quarter}. "
            "Compare with a report on this quarter or on one of the three before."
        )
    then = InformationSet.from_published(old, known.target, known.unit, quarter)

    def with_old_estimates(series: Mapping[str, pd.Series]) -> float:
        data = replace(
            InformationSet.from_published(series, known.target, known.unit, quarter), fitted_on=then
        )
        return point(model, data)

    series = {
        name: values.where(old[name].reindex(values.index).notna()) for name, values in known.series.items()
    }
    steps = [with_old_estimates(old), with_old_estimates(series)]
    fresh = [name for name, values in known.series.items() if values.count() > series[name].count()]
    groups = {name: [name] for name in fresh}
    if ranking and len(fresh) > MOST_SERIES + 1:
        singly = [name for name in dict.fromkeys([known.target, *ranking]) if name in fresh][:MOST_SERIES]
        groups = {name: [name] for name in singly} | {OTHERS: [n for n in fresh if n not in singly]}
    for names in groups.values():
        series |= {name: known[name] for name in names}
        steps.append(with_old_estimates(series))
    if np.isnan(steps).any():
        raise NowcastError(
            "No model of this study runs on the previous report's data. Leave that report out."
        )
    after = point(model, known)
    parts = {"new_quarter": steps[0] - before} if previous.quarter != quarter else {}
    parts |= {"new_releases": steps[-1] - steps[1], "revisions": steps[1] - steps[0]}
    parts["re_estimation"] = after - before - sum(parts.values())
    return News(before, after, pd.Series(parts), pd.Series(np.diff(steps[1:]), list(groups)))


def _matched(previous: Snapshot, known: InformationSet) -> dict[str, pd.Series]:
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
