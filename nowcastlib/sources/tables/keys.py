"""Which columns of a long table say what series a row belongs to. Flags and footnotes never do."""

import numpy as np
import pandas as pd

from nowcastlib.sources.tables import headings
from nowcastlib.sources.tables.parts import fill_runs, order_of
from nowcastlib.sources.tables.spellings import fold, parse_date, part_of_year

STACKED = 0.25  # with fewer of its dates repeated, a table has faults rather than several series


def find_keys(heads: list[str], cells: np.ndarray, axis: int, valued: list[int]) -> list[int]:
    """The columns that identify or describe a series. A key written once is filled down in `cells`."""
    generic = [j for j in valued if heads[j] in headings.VALUE]
    if any(heads[j] in headings.SDMX_VALUE for j in generic) and heads[axis] in headings.SDMX_PERIOD:
        dimensions = [j for j in range(axis) if j not in valued and heads[j] not in headings.SDMX_ENVELOPE]
        if dimensions:  # SDMX puts dimensions before the period and attributes after it
            return dimensions
    dates = group(cells[:, axis])
    is_stacked = repeats(dates) >= STACKED * len(cells)
    measures = generic or valued
    words = [j for j in range(len(heads)) if j != axis and j not in measures and cells[:, j].any()]
    numbers = [j for j in measures[:-1] if (is_stacked or j < axis) and all(map(str.isdecimal, cells[:, j]))]
    remarks = [j for j in words if _is_remark(heads[j], cells[:, j], after_values=j > measures[-1])]
    keys = [j for j in words if j not in remarks and _is_key(heads[j], cells[:, j], dates, is_stacked)]
    # Any other column splits the rows only where a period would otherwise have several values.
    for doubtful, fewest in ((set(words) - set(remarks), 1), ([*numbers, *remarks], STACKED * len(cells))):
        grouping = [j for j in sorted(doubtful) if _groups_rows(cells[:, j])]
        while (left := repeats(dates, *cells.T[keys])) >= fewest:
            tried = {j: _filled(cells[:, j], cells[:, axis]) for j in grouping}
            after = {j: repeats(dates, *cells.T[keys], column) for j, column in tried.items()}
            if min(after.values(), default=left) == left:
                break
            keys.append(best := min(after, key=after.__getitem__))
            cells[:, best] = tried[best]
    groups = group(np.zeros(len(cells), dtype=int), *cells.T[keys])
    describing = words + (numbers if len(cells) >= 3 * (groups.max() + 1) else [])
    return [j for j in sorted(describing) if _follows(cells[:, j], groups)] if len(cells) > 1 else keys


def group(first: np.ndarray, *columns: np.ndarray) -> np.ndarray:
    """Number the distinct combinations, in the order that they first occur."""
    codes = pd.factorize(first)[0]
    for column in columns:
        further, distinct = pd.factorize(column)
        codes = pd.factorize(codes * len(distinct) + further)[0]
    return codes


def split(groups: np.ndarray) -> list[np.ndarray]:
    """The positions of each group."""
    order = np.argsort(groups, kind="stable")
    return np.split(order, np.flatnonzero(np.diff(groups[order])) + 1)


def rows_by_key(cells: np.ndarray, axis: int, keys: list[int]) -> list[np.ndarray]:
    """The rows of each series of a long table."""
    alike = (spelt_alike(cells[:, j], *cells.T[[k for k in (axis, *keys) if k != j]]) for j in keys)
    return split(group(np.zeros(len(cells)), *alike))


def spelt_alike(key: np.ndarray, *rest: np.ndarray) -> np.ndarray:
    """A key with `North` and `NORTH.` made one, unless rows that agree in the `rest` show them to differ."""
    codes, distinct = pd.factorize(key)
    first: dict[str, str] = {}
    usual = np.array([first.setdefault(fold(cell).rstrip("."), cell) for cell in distinct], dtype=object)
    if len(first) == len(distinct) or repeats(usual[codes], *rest) > repeats(key, *rest):
        return key
    return usual[codes]


def repeats(*columns: np.ndarray) -> int:
    """How many rows repeat an earlier one."""
    return len(columns[0]) - 1 - int(group(*columns).max(initial=-1))


def _follows(cells: np.ndarray, codes: np.ndarray) -> bool:
    """Whether each code always has the same cell beside it."""
    return bool(group(codes, cells).max() == codes.max())


def _groups_rows(cells: np.ndarray) -> bool:
    return len(set(cells) - {""}) <= (len(cells) + 1) / 2


def _is_remark(head: str, cells: np.ndarray, after_values: bool) -> bool:
    if (head in headings.IDENTIFIER or head in headings.SCALE) and "" not in cells:
        return False
    distinct = set(cells)
    signs = all(len(cell) <= 2 for cell in distinct) + after_values + ("" in distinct)
    return signs >= 2 or head in headings.REMARK or all(cell in headings.STATUS for cell in distinct)


def _is_key(head: str, cells: np.ndarray, dates: np.ndarray, is_stacked: bool) -> bool:
    distinct = pd.unique(cells)
    if "" in distinct:
        return False
    if head in headings.IDENTIFIER or head in headings.SCALE:  # a series has one scale
        return is_stacked or len(distinct) < len(cells) or len(cells) <= 2  # else it numbers the rows
    is_calendar = all(parse_date(cell) or part_of_year(cell) for cell in distinct[:20])
    restates_date = (len(distinct) >= 4 or distinct[0].isdecimal()) and _follows(cells, dates)
    return is_stacked and _groups_rows(cells) and not is_calendar and not restates_date


def _filled(key: np.ndarray, dates: np.ndarray) -> np.ndarray:
    """A key that is written once for each run of dates, on every row. One that fits no runs says nothing."""
    if ((key[1:] != "") & (key[1:] == key[:-1])).any():
        return key
    filled = fill_runs(key, order_of(dates))
    return filled if filled[0] else key if repeats(key[key != ""]) else np.full_like(key, "")
