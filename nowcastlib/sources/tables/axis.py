"""Find where a table keeps its periods, and turn it so that they run down one column."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from nowcastlib.sources.tables import headings
from nowcastlib.sources.tables.dates import rhythm
from nowcastlib.sources.tables.grid import Grid
from nowcastlib.sources.tables.messages import NoTableError
from nowcastlib.sources.tables.numbers import looks_numeric
from nowcastlib.sources.tables.parts import join_parts, spread
from nowcastlib.sources.tables.spellings import parse_date


@dataclass(frozen=True)
class Table:
    """Cells whose periods run down the column `axis`."""

    cells: np.ndarray
    axis: int
    separator: str | None
    turned: bool = False
    offset: int = 0  # rows of the file above these cells
    doubtful: bool = False  # the only dates are headed as those of releases or updates

    def where(self, row: int, column: int) -> str:
        """A cell's place in the file."""
        if self.turned:
            return f"row {self.offset + column + 1}, column {row + 1}"
        return f"row {self.offset + row + 1}"


def find_tables(grid: Grid) -> Iterator[Table]:
    """The table in a grid, or the tables that stand side by side, each with its own dates."""
    cells = join_parts(grid.cells)
    rows, columns = map(spread, cells.shape)
    down = _evidences(cells[rows, :60].T)
    # A row needs more dates than the best column to win, which spares the rows of any narrow table.
    across = _evidences(cells[:200, columns]) if max(down) < 4 * len(columns) else [0.0]
    if not max(*down, *across):
        raise NoTableError(
            "no dates were found. A table needs a column or a row of them, such as 2020-01-31, "
            "31/01/2020, 2020M01 or 2020Q1, beside its values."
        )
    turned = max(across) > max(down)
    lines = cells if turned else cells.T
    for start, stop, axis in _blocks(lines, int(np.argmax(across if turned else down))):
        start = _top(lines, start, axis) if turned else start
        block = lines[start:stop].T
        yield Table(block, axis - start, grid.separator, turned, start * turned, max(*down, *across) < 0.5)


def _top(rows: np.ndarray, start: int, axis: int) -> int:
    """What stands above a row of periods is titles, unless it heads several runs of the same periods."""
    dated = [j for j, cell in enumerate(rows[axis]) if parse_date(cell)]
    top, has_runs = axis, len(set(rows[axis, dated])) <= len(dated) / 2
    while has_runs and top > start and rows[top - 1, dated[0]]:
        top -= 1
    return top


def _evidences(lines: np.ndarray) -> list[float]:
    return [_evidence(line, lines[(j + 1) % len(lines)]) for j, line in enumerate(lines)]


def _evidence(line: np.ndarray, following: np.ndarray | None = None) -> float:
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
    days = np.array([date.date() or date.date(False) for date in dates[:40]], dtype="datetime64[D]")
    if 2 * spelt >= len(dates):
        if is_headed:
            return 4 * len(dates)
        if heading not in headings.OTHER_DATE or len(heading) >= 25:
            return spelt
        # "Last update" with its date beside it is a line of metadata, and heads nothing below it.
        beside = "" if following is None else following[line.tolist().index(heading)]
        is_metadata = (not beside or parse_date(beside)) and (dates[-1].unit != "D" or rhythm(days))
        return spelt if is_metadata else spelt / 1000
    # Only their rhythm tells years and serial numbers from values.
    if is_headed:
        return 4 * len(dates) if rhythm(days) else 1
    in_order = len(set(np.sign(np.diff(days).astype(int)))) == 1
    nearly_all = len(dates) >= 0.9 * sum(map(looks_numeric, parsed))
    return len(dates) / 2 if in_order and nearly_all and rhythm(days) and heading not in headings.VALUE else 0


def _blocks(lines: np.ndarray, best: int) -> list[tuple[int, int, int]]:
    """(start, stop, axis) of each table. Another begins at a line of dates with values on both sides."""
    sample = lines[:, spread(lines.shape[1])]
    first = next(i for i, cell in enumerate(sample[best]) if parse_date(cell))
    heading = sample[best, :first].tolist()
    if any(cell in headings.SDMX_PERIOD for cell in heading):
        return [(0, len(lines), best)]

    def is_axis(line: np.ndarray) -> bool:
        dates = [date for cell in line[first : first + 2] if (date := parse_date(cell))]
        if not dates:
            return False
        if dates[0].bare:  # values can look like years, so ask for the same heading as well
            return bool(heading) and line[:first].tolist() == heading and _evidence(line) >= 1
        return _evidence(line) >= 2

    def has_values(block: np.ndarray) -> bool:
        return any(map(looks_numeric, block[:, first:].flat))

    axes = [j for j, line in enumerate(sample) if j == best or is_axis(line)]
    starts = [b for a, b in pairwise(axes) if has_values(sample[a + 1 : b]) and has_values(sample[b + 1 :])]
    return [
        (start, stop, best if start <= best < stop else next(axis for axis in axes if axis >= start))
        for start, stop in pairwise([0, *starts, len(lines)])
    ]
