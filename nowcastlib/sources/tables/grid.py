"""A rectangle of cells that knows what kind of thing each holds, and where in the file it stands."""

import csv
import io
import re
from collections.abc import Callable
from dataclasses import dataclass, replace
from heapq import nlargest
from typing import Any, Self

import numpy as np
import pandas as pd

from nowcastlib.errors import DataError
from nowcastlib.sources.tables.numbers import is_missing, looks_numeric
from nowcastlib.sources.tables.spellings import SERIAL_DAYS, count_in, parse_date, part_of_year

MAX_CELLS = 100_000_000
SEPARATORS = "\t;|,"
ROW = 2**32  # a cell's place is its row times this, plus its column, both counted from 0

# A cell may be of several kinds: 2020 is a NUMBER, a DATE and a YEAR, and 2020Q1 a DATE that is SPELT as one.
# A PART is a month or a quarter without its year, and a COUNT may be the number of one, or of a week or day.
TEXT, MISSING, NUMBER, DATE, SPELT, YEAR, PART, COUNT = (1 << bit for bit in range(8))
UNLIKE_A_DATE = re.compile(r"(?!(\d\d?|\d{4,5})\.0+$|[12]\d{3}\.[01]\d$|\d\d\.[12]\d{3}$)-?\d+\.\d+")


@dataclass(frozen=True)
class Grid:
    """Trimmed strings in a 2-D array. A slice or a transpose shares its cells, so a change shows in all."""

    cells: np.ndarray
    kinds: np.ndarray
    rows: np.ndarray  # the place of cell i, j is rows[i] + columns[j]
    columns: np.ndarray
    separator: str | None = None  # None unless the file is text
    turned: bool = False

    @classmethod
    def of(cls, cells: np.ndarray, separator: str | None = None, rows: np.ndarray | None = None) -> Self:
        """`rows` numbers the rows, from 0, if the file has others between them."""
        rows = np.arange(len(cells)) if rows is None else rows[: len(cells)]
        return cls(cells, each(kind_of, cells, np.uint8), ROW * rows, np.arange(cells.shape[1]), separator)

    def __getitem__(self, rows: slice | np.ndarray) -> Self:
        return replace(self, cells=self.cells[rows], kinds=self.kinds[rows], rows=self.rows[rows])

    @property
    def T(self) -> "Grid":
        return Grid(self.cells.T, self.kinds.T, self.columns, self.rows, self.separator, not self.turned)

    def has(self, kind: int = 255) -> np.ndarray:
        """Which cells are of that kind, or of any of several. By default, those that are not empty."""
        return self.kinds & kind > 0

    def count(self, kind: int = 255) -> np.ndarray:
        """How many such cells each row has."""
        return self.has(kind).sum(axis=1)

    def write(self, at: Any, cells: Any) -> None:
        """Replace the cells at an index."""
        self.cells[at] = cells
        self.kinds[at] = each(kind_of, self.cells[at], np.uint8)

    def where(self, row: int, column: int) -> str:
        """A cell's place in the file, in words."""
        return place_name(self.rows[row] + self.columns[column], self.turned)


def place_name(place: int, with_column: bool = False) -> str:
    """A place in words."""
    return f"row {place // ROW + 1}" + f", column {place % ROW + 1}" * with_column


def which(mask: np.ndarray) -> np.ndarray:
    """The positions at which it is true."""
    return mask.nonzero()[0]


def each(function: Callable[[str], Any], cells: np.ndarray, dtype: type = object) -> np.ndarray:
    """Apply a function to every cell, at the cost of the distinct ones."""
    codes, distinct = pd.factorize(cells.ravel())
    return np.fromiter(map(function, distinct), dtype)[codes].reshape(cells.shape)


def kind_of(cell: str) -> int:
    """All that a cell may be."""
    if UNLIKE_A_DATE.fullmatch(cell):  # spares most values the rest
        return NUMBER
    if cell.isdecimal() and len(cell) not in (1, 2, 4, 6, 8):  # as does this
        return NUMBER | DATE * (len(cell) == 5 and int(cell) in SERIAL_DAYS)
    kind = NUMBER if looks_numeric(cell) else 0
    if date := parse_date(cell):
        return kind | DATE | SPELT * (not date.bare) | YEAR * (date.unit == "Y" or date.may_be_split_year)
    kind = kind or (MISSING * bool(cell) if is_missing(cell) else PART if part_of_year(cell) else TEXT)
    return kind | COUNT * bool(count_in(cell))


def check_shape(rows: int, columns: int, weight: int = 1) -> None:
    """Refuse a rectangle that would exhaust memory, however small its file."""
    if rows * columns > (limit := MAX_CELLS // weight):
        raise DataError(f"{rows:,} rows by {columns:,} columns is over the limit of {limit:,} cells.")


def split_text(text: str) -> Grid:
    """Split text at the separator that yields the most dates and numbers."""
    lines = list(filter(str.strip, text.split("\n")))
    sample = [x[:2000] for x in (*lines[:30], *lines[:: len(lines) // 30 + 1], *nlargest(5, lines, len))]
    separator = max(SEPARATORS, key=lambda mark: (_score(sample, mark), mark in sample[0]))
    has_dates, figures = _score(sample, separator)
    spaced = sum(bool(re.match(r"[-\w/.: ]*\d +-?[\d.]+(,\d+)?( |$)", line)) for line in sample)
    is_delimited = figures or 2 * sum(separator in line for line in sample) > len(sample)
    if not has_dates and (not is_delimited or 2 * spaced > len(sample)):  # columns set apart by spaces
        aligned = 2 * sum("  " in line.strip() for line in sample) > len(sample)
        text, separator = re.sub(r"(?<=\S) {2,}" if aligned else r"(?<=\S) +", "\t", text), "\t"
    content = text.encode("utf-8", "replace")
    width = 1 + max(1, _most_per_line(content, separator))
    check_shape(content.count(b"\n") + 1, width)
    ruler = separator.encode("ascii") * (width - 1) + b"\n"  # pandas takes the width from the first row
    verbatim = {"dtype": object, "na_filter": False, "skip_blank_lines": False, "skipinitialspace": True}
    try:
        table = pd.read_csv(io.BytesIO(ruler + content), sep=separator, header=None, **verbatim)
    except pd.errors.ParserError as error:
        place = f" near row {row[1]}" if (row := re.search(r"(?:row|line) (\d+)", str(error))) else ""
        raise DataError(f"a quotation mark{place} is not closed where it should be.") from None
    return Grid.of(np.frompyfunc(str.strip, 1, 1)(table.to_numpy()[1:]), separator)


def _score(lines: list[str], separator: str) -> tuple[bool, int]:
    """Whether this separator sets any dates free, and how many dates and numbers."""
    rows = (next(csv.reader([line], delimiter=separator, skipinitialspace=True)) for line in lines)
    kinds = [kind_of(cell.strip()) for row in rows if len(row) > 1 for cell in row]
    return any(kind & DATE for kind in kinds), sum(kind & (DATE | NUMBER) > 0 for kind in kinds)


def _most_per_line(content: bytes, separator: str) -> int:
    """The most separators in any row. A quoted cell may carry its row over a line end."""
    marks = content.translate(None, bytes(set(range(256)) - set(f'{separator}\n"'.encode("ascii"))))
    by_line = set(marks.replace(b'"', b"").split(b"\n"))
    by_row = set(b"".join(marks.split(b'"')[::2]).split(b"\n")) if not marks.count(b'"') % 2 else set()
    return max(map(len, by_line | by_row))
