"""Find where a table keeps its periods, and turn it so that they run down one column."""

from collections.abc import Callable, Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from nowcastlib.sources import headings
from nowcastlib.sources.dates import rhythm
from nowcastlib.sources.grid import Grid
from nowcastlib.sources.messages import NoTableError
from nowcastlib.sources.numbers import looks_numeric
from nowcastlib.sources.spellings import is_part_of_year, parse_date


@dataclass(frozen=True)
class Table:
    """Cells whose periods run down the column `axis`."""

    cells: np.ndarray
    axis: int
    where: Callable[[int, int], str]  # a cell's place in the file
    separator: str | None
    turned: bool = False


def find_tables(grid: Grid) -> Iterator[Table]:
    """The table in a grid, or the tables that stand side by side with dates of their own."""
    cells = grid.cells
    sample = cells[np.ix_(_spread(cells.shape[0]), _spread(cells.shape[1]))]
    down = [_evidence(line) for line in sample.T[:60]]
    # A row needs more dates than the best column to win, which spares the rows of any narrow table.
    across = [_evidence(line) for line in sample[:60]] if max(down) < 4 * sample.shape[1] else [0.0]
    if not max(*down, *across):
        raise NoTableError(
            "no dates were found. A table needs a column or a row of them, such as 2020-01-31, "
            "31/01/2020, 2020M01 or 2020Q1, beside its values."
        )
    if max(across) > max(down):
        top = int(np.argmax(across))
        turned = _join_year_and_part(cells[top:].T, 0)
        yield Table(turned, 0, lambda i, j: f"row {top + j + 1}, column {i + 1}", grid.separator, True)
        return
    for start, stop, axis in _blocks(sample, down, cells.shape[1]):
        block = _join_year_and_part(cells[:, start:stop], axis - start)
        yield Table(block, axis - start, lambda i, _: f"row {i + 1}", grid.separator)


def _spread(length: int) -> list[int]:
    """The first positions, and a few from the rest."""
    return [*range(min(length, 60)), *range(60, length, max(1, length // 30))]


def _evidence(line: np.ndarray) -> float:
    """How strongly these cells look like the periods: their distinct dates, weighted by their heading."""
    parsed = {cell: parse_date(cell) for cell in line}
    dates = [date for date in parsed.values() if date]
    if not dates:
        return 0
    before = list(parsed)[: list(parsed.values()).index(dates[0])]
    if any(cell in headings.SDMX_PERIOD for cell in before):
        return 1000 * len(dates)
    is_headed = any(cell in headings.PERIOD for cell in before)
    spelt = sum(not date.bare for date in dates)
    heading = next((cell for cell in reversed(before) if cell), "")
    if 2 * spelt >= len(dates):
        if is_headed:
            return 4 * len(dates)
        return spelt / 100 if heading in headings.OTHER_DATE and len(heading) < 25 else spelt
    # Only their rhythm tells years and serial numbers from values.
    days = np.array([date.date() for date in dates[:40]], dtype="datetime64[D]")
    if is_headed:
        return 4 * len(dates) if rhythm(days) else 1
    in_order = len(set(np.sign(np.diff(days).astype(int)))) == 1
    nearly_all = len(dates) >= 0.9 * sum(map(looks_numeric, parsed))
    return len(dates) / 2 if in_order and nearly_all and rhythm(days) and heading not in headings.VALUE else 0


def _blocks(sample: np.ndarray, evidence: list[float], width: int) -> list[tuple[int, int, int]]:
    """(start, stop, axis) of each table. Another begins at dates that have values on both sides."""
    best = int(np.argmax(evidence))
    axes = [j for j, score in enumerate(evidence) if score >= 2]
    if len(axes) < 2 or evidence[best] >= 1000:
        return [(0, width, best)]
    filled = [[cell for cell in line if cell] for line in sample.T]
    numeric = [
        j for j, line in enumerate(filled) if j not in axes and 2 * sum(map(looks_numeric, line)) > len(line)
    ]
    starts = [0] + [
        axis
        for previous, axis in pairwise(axes)
        if any(previous < j < axis for j in numeric) and numeric[-1] > axis
    ]
    stops = [*starts[1:], width]
    return [(a, b, a + int(np.argmax(evidence[a:b]))) for a, b in zip(starts, stops, strict=True)]


def _join_year_and_part(cells: np.ndarray, axis: int) -> np.ndarray:
    """Merge a column of years, perhaps written once each, with the months or quarters beside it."""
    dates = [date for cell in cells[:60, axis] if (date := parse_date(cell))]
    if 2 * sum(date.unit == "Y" for date in dates) <= len(dates):
        return cells
    for j in (axis + 1, axis - 1):
        parts = cells[:, j].tolist() if 0 <= j < cells.shape[1] else []
        unit = next(
            (u for u, words in headings.PART_OF_YEAR.items() if any(c in words for c in parts[:60])), ""
        )
        if not unit and sum(map(is_part_of_year, parts[:60])) < 2:
            continue
        cells, year = cells.copy(), ""
        for row, part in zip(cells, parts, strict=True):
            year = row[axis] or year
            if part and year.isdecimal():
                row[axis] = f"{year} {unit if part.isdecimal() else ''}{part}"
            row[j] = ""
        break
    return cells
