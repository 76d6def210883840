"""The nowcast's path through its quarter, replayed from the release lags."""

from collections.abc import Mapping, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from nowcastlib.desk.outlooks import point
from nowcastlib.information_set import LONGEST_HORIZON, InformationSet
from nowcastlib.models.base import Model
from nowcastlib.releases import Releases, date_of, day_of
from nowcastlib.series import per_quarter

OTHERS = "other series"  # with a space, which no series' name can have
SHORTEST_DAYS = 60
MOST_DAYS = 12


def latest_day(known: InformationSet, releases: Releases, names: Sequence[str]) -> int:
    """The day of the quarter on which, by the lags, the newest of these series' values came out."""
    return max(_day(known, releases, name, known.edge[name]) for name in names if known[name].count())


def _day(known: InformationSet, releases: Releases, name: str, edge: int) -> int:
    return (edge + 1) * 90 // per_quarter(known[name]) + releases.lags[name]


def replay(
    model: Model,
    known: InformationSet,
    releases: Releases,
    names: Sequence[str],
    singly: Sequence[str],
    groups: Mapping[str, str] | None = None,
    as_of: str = "",
) -> pd.DataFrame:
    """A row for each release of `names` since the quarter began, with the nowcast after it and the change.

    The first row is the starting point, and the last is today's nowcast. A release is one model
    run, so only the series in `singly` get their own: the rest are taken a day at a time, in their
    `groups` if they have any. No release is dated after `as_of`, as an unfinished month's would be.
    """
    today = latest_day(known, releases, names)
    today = min(today, day_of(known.quarter, pd.Timestamp(as_of))) if as_of else today
    start = min(1, today - SHORTEST_DAYS)
    edge = {name: min(last, known.edge[name]) for name, last in releases.edge(start).items()}
    edge[known.target] = max(edge[known.target], -LONGEST_HORIZON)
    events = [
        (min(_day(known, releases, name, last), today), name, last)
        for name in names
        for last in range(edge[name] + 1, known.edge[name] + 1)
        if known[name].count()
    ]
    crowded = len({day for day, name, _ in events if name not in singly}) > MOST_DAYS
    steps: dict[tuple[int, str], dict[str, int]] = {(start, ""): {}}
    for day, name, last in events:
        together, group = min(day + -day % 15, today) if crowded else day, (groups or {}).get(name, OTHERS)
        steps.setdefault((day, name) if name in singly else (together, group), {})[name] = last
    rows = []
    for (day, release), new in sorted(steps.items()):
        edge = edge | new
        period = ""
        if release in singly and release in new:  # a group may bear a series' name
            period = str(known.quarter.asfreq(known[release].index.freq, "start") + new[release])
        nowcast = point(model, replace(known, edge=edge))
        rows.append((date_of(known.quarter, day), release, period, len(new), nowcast))
    path = pd.DataFrame(rows, columns=["date", "release", "period", "series", "nowcast"]).set_index("date")
    path = path[np.isfinite(path["nowcast"])]
    return path.assign(change=path["nowcast"].diff())
