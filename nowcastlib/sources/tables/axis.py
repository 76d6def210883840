"""Cut a sheet into its tables, and turn each so that its periods run down one column."""

import re
from collections.abc import Iterator
from itertools import pairwise
from typing import NamedTuple

import numpy as np
import pandas as pd

from nowcastlib.errors import DataError
from nowcastlib.sources.tables import headings
from nowcastlib.sources.tables.dates import likely_days, on_edges, rhythm, to_periods
from nowcastlib.sources.tables.grid import COUNT, DATE, NUMBER, PART, SPELT, TEXT, YEAR, Grid, which
from nowcastlib.sources.tables.messages import quoted
from nowcastlib.sources.tables.parts import join_parts
from nowcastlib.sources.tables.spellings import unit_of

HEADED, SDMX = 4, 1000  # what a date counts for under a heading such as "Period", and under TIME_PERIOD
NAME = re.compile(r"(?s).{4}|[A-Z]{3}")  # too long for a flag


class Dates(NamedTuple):
    """A line that might date a table."""

    line: int
    heading: str
    weight: float  # what each of its distinct dates counts for
    size: int

    @property
    def evidence(self) -> float:
        return self.weight * self.size


def stacked(sheet: Grid) -> Iterator[Grid]:
    """The tables that stand one above another, each from its titles to its last number."""
    numbers, years = sheet.count(NUMBER), (sheet.has(NUMBER) & sheet.has(YEAR)).sum(axis=1)
    # Years alone are a heading if other periods stand beside or under them, or no numbers above.
    named = sheet.count(SPELT | PART)
    may_head = np.append(True, numbers[:-1] == 0) | np.append(sheet.count(PART)[1:] > 1, False)
    is_valued = (numbers > 0) & ~((numbers == years) & ((named > 2) | (may_head & (named == 0))))
    valued = which(is_valued)
    first, first_number = (mask & (mask.cumsum(axis=1) == 1) for mask in (sheet.has(), sheet.has(NUMBER)))
    sole_year = sheet.has(YEAR) & first_number & (years == 1)[:, None]
    dating = sheet.has(SPELT | PART) | (sheet.has(DATE) & first) | sole_year
    values = sheet.has(NUMBER) & ~dating
    is_observation = dating.any(axis=1) & values.any(axis=1)

    rows = which((sheet.kinds.any(axis=1) & ~is_valued)[: valued.max(initial=0)])
    below = valued[valued.searchsorted(rows)]
    is_undated = ~(sheet.has(DATE | PART)[rows] & dating[below]).any(axis=1)
    periods = (sheet.has(DATE | PART)[rows] & values[below]).sum(axis=1)
    words = (sheet.has(TEXT)[rows] & (values & ~first)[below]).sum(axis=1)
    has_periods = periods >= np.clip(values[below].sum(axis=1), 1, 2)
    is_near = np.convolve(is_observation, np.ones(12))[11:] > 0  # a year may stand beside any of its months
    has_words = is_near[below] & (2 * words >= values[below].sum(axis=1).clip(1))
    top, runs_across, measures = 0, False, (values & ~sheet.has(COUNT | YEAR)).any(axis=1)
    for i in which(is_undated & (has_periods | has_words)):
        row, start = rows[i], valued[: valued.searchsorted(rows[i])].max(initial=-1) + 1
        if not _is_heading(sheet, row, values[below[i]], has_periods[i]):
            continue
        above = sheet.cells[top : valued[valued.searchsorted(top)]]
        is_repeated = set(sheet.cells[start : below[i]].flat) <= {"", *above.flat}
        if not is_repeated and (is_observation[top:start] | runs_across & measures[top:start]).any():
            yield sheet[top:start]
            top, runs_across = start, False
        runs_across |= has_periods[i]
    yield sheet[top:]


def _is_heading(sheet: Grid, row: int, valued: np.ndarray, has_periods: bool) -> bool:
    """False for a row of release dates, or of flags."""
    if has_periods:
        dates, parts = _dates(sheet, row), which(sheet.kinds[row] & PART)
        return len(parts) > 1 or (dates.evidence >= 1 and dates.heading not in headings.OTHER_DATE)
    names = {cell for cell in sheet.cells[row, valued] if NAME.match(cell) and cell not in headings.STATUS}
    is_apart = not sheet.kinds[row - 1].any() or any(cell in headings.PERIOD for cell in sheet.cells[row])
    return is_apart or len(names) > sheet.turned


def find_tables(piece: Grid) -> Iterator[tuple[Grid, int, bool]]:
    """Each table in a piece of a sheet, the column of its periods, and whether those may be of releases."""
    join_parts(piece.T)
    down = _date_lines(piece.T)
    best = max((dates.evidence for dates in down), default=0)
    fewest = max(best / HEADED, bool(best))  # no row with fewer dates could win, and most are spared
    if fewest < len(piece.columns) and len(set(piece.cells[piece.has(YEAR)[:, 0], 0])) < 2:
        join_parts(piece)  # but not if years run down, for then a row of quarters heads them all
    runs_across = any(dates.evidence > best for dates in _date_lines(piece, fewest))
    for part in stacked(piece.T) if runs_across else [piece]:
        yield from _side_by_side(part.T, _date_lines(part.T, best / HEADED) if runs_across else down)


def _date_lines(lines: Grid, fewest: float = 0) -> list[Dates]:
    found = (_dates(lines, j) for j in which(lines.count(DATE) > fewest))
    return [dates for dates in found if dates.weight]


def _dates(lines: Grid, j: int) -> Dates:
    """How strongly a line looks like the periods, by its heading and by its dates."""
    cells, kinds = lines.cells[j], lines.kinds[j]
    dates, spelt = pd.unique(cells[kinds & DATE > 0]), len(set(cells[kinds & SPELT > 0]))
    before = which(kinds[: np.argmax(kinds & DATE > 0)])
    heading = cells[before[-1]] if before.size else ""
    if any(cell in headings.SDMX_PERIOD for cell in cells[before]):
        return Dates(j, heading, SDMX, len(dates))
    is_headed = any(cell in headings.PERIOD for cell in cells[before])
    if not (spelt or is_headed or _in_order(dates[:5])):  # spares most lines of values the rest
        return Dates(j, heading, 0, 0)
    days = likely_days(dates[:40])
    if 2 * spelt < len(dates):  # only their rhythm tells years and serial numbers from values
        if is_headed:
            return Dates(j, heading, HEADED, len(dates)) if rhythm(days) else Dates(j, heading, 1, 1)
        in_order = _in_order(dates[:40]) and bool(rhythm(days))
        nearly_all = len(dates) >= 0.9 * len(set(cells[kinds & NUMBER > 0]))
        return Dates(j, heading, (in_order and nearly_all and heading not in headings.VALUE) / 2, len(dates))
    if is_headed or heading not in headings.OTHER_DATE or len(heading) >= 25:
        return Dates(j, heading, HEADED if is_headed else 1, spelt)
    # "Last update" with its date beside it is a line of metadata, and heads nothing below it.
    beside = lines.kinds[(j + 1) % len(lines.cells), before[-1]]
    is_metadata = (not beside or beside & DATE) and (unit_of(dates[-1]) != "D" or rhythm(days))
    return Dates(j, heading, 1 if is_metadata else 0.001, spelt)


def _in_order(dates: np.ndarray) -> bool:
    return len(set(np.sign(np.diff(likely_days(dates)).astype(int)))) == 1


def _side_by_side(lines: Grid, found: list[Dates]) -> Iterator[tuple[Grid, int, bool]]:
    """Another table begins at a line of dates of its own, with values on both sides."""
    if not (best := max(found, key=lambda dates: dates.evidence, default=None)):
        return
    found = [dates for dates in found if dates == best or (dates.evidence >= 1 and best.weight < SDMX)]
    first = np.argmax(lines.kinds[best.line] & DATE > 0)
    valued = lines.has(NUMBER)[:, first:]

    def is_axis(dates: Dates) -> bool:
        if any(lines.kinds[dates.line] & SPELT):
            return dates.evidence >= 2 and any(lines.kinds[dates.line, first : first + 12] & DATE)
        return dates.heading == best.heading != ""  # values can look like years

    axes = [dates for dates in found if dates == best or is_axis(dates)]
    apart = [(a, b) for a, b in pairwise(axes) if valued[a.line + 1 : b.line].any()]
    starts = [b.line for a, b in apart if valued[b.line + 1 :].any() and not _belong_together(lines, a, b)]
    for start, stop in pairwise([0, *starts, len(lines.cells)]):
        axis = max((dates for dates in axes if start <= dates.line < stop), key=lambda dates: dates.evidence)
        for rival in (dates for dates in found if start <= dates.line < stop and dates != axis):
            axis = rival if _outranks(lines, rival, axis) else axis
        start = start if lines.turned else _top(lines, start, axis)
        yield lines[start:stop].T, axis.line - start, axis.evidence < 0.5


def _top(rows: Grid, start: int, axis: Dates) -> int:
    """What stands above a row of periods is titles, unless it heads several runs of the same periods."""
    top, dated = axis.line, which(rows.kinds[axis.line] & DATE)
    while 2 * axis.size <= len(dated) and top > start and rows.kinds[top - 1, dated].any():
        top -= 1
    return top


def _compare(lines: Grid, *pair: Dates) -> tuple[list[int], bool, float]:
    """Two lines, row by row: how like periods each is, whether they agree, and the second's lag in days.

    Months and quarters are most like periods, then years and the first or last days of months. The lag is
    NaN unless it is under a year or so throughout, as that of a release is.
    """
    shared = lines.has(DATE)[[dates.line for dates in pair]].all(axis=0)
    if shared.sum() < 2:
        return [0, 0], False, np.nan
    days, ranks, units = [], [], []
    for labels in (lines.cells[dates.line, shared] for dates in pair):
        days.append(own := likely_days(labels))
        ranks.append(2 if unit_of(labels[-1]) in "MQ" else int(on_edges(own)))
        units += [unit_of(labels[-1]), (ranks[-1] and rhythm(own)) or "D"]
    one, other = (to_periods(own, max(units, key="DMQY".index)).asi8 for own in days)
    lags = (days[1] - days[0]).astype(int)
    return ranks, np.mean(one == other) >= 0.9, np.median(lags) if np.mean(abs(lags) < 550) >= 0.9 else np.nan


def _belong_together(lines: Grid, a: Dates, b: Dates) -> bool:
    """Whether one line only restates the other's dates or gives their release, and so begins no table."""
    if a.heading == b.heading or not lines.count()[a.line : b.line].all():
        return False
    ranks, agree, lag = _compare(lines, a, b)
    return a.size != b.size if agree else (ranks[0] - ranks[1]) * lag > 0


def _outranks(lines: Grid, rival: Dates, axis: Dates) -> bool:
    """Of two lines that agree the finer dates the rows. Otherwise the period wins over its release."""
    ranks, agree, lag = _compare(lines, rival, axis)
    if agree or np.isnan(lag) or 3 * rival.size < axis.size or rival.size < 2:
        return agree and rival.size > axis.size
    may_be_release = ranks[0] and axis.heading in headings.ANY_DATE and 0 < lag < 125
    if ranks[0] != ranks[1] or (axis.weight > max(rival.weight, 1) and not may_be_release):
        return ranks[0] > ranks[1] and (lag > 0 or axis.weight < HEADED)
    if ranks[0]:
        names = " or ".join(quoted(dates.heading) for dates in sorted([axis, rival]))
        raise DataError(f"either {names} could date the values. Head the right one TIME_PERIOD.")
    return lag > 0
