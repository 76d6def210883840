"""Delimited text to a rectangle of cells."""

import csv
import io
import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from nowcastlib.errors import DataError
from nowcastlib.sources.tables.numbers import looks_numeric
from nowcastlib.sources.tables.spellings import parse_date

MAX_CELLS = 100_000_000
SEPARATORS = "\t;|,"


@dataclass(frozen=True)
class Grid:
    """Trimmed strings in a 2-D object array whose first row is the file's first."""

    cells: np.ndarray
    separator: str | None = None  # None for a worksheet


def check_shape(rows: int, columns: int, weight: int = 1) -> None:
    """Refuse a rectangle that would exhaust memory, however small its file."""
    if rows * columns > (limit := MAX_CELLS // weight):
        raise DataError(f"{rows:,} rows by {columns:,} columns is over the limit of {limit:,} cells.")


def split_text(text: str) -> Grid:
    """Split text at the separator that yields the most dates and numbers."""
    lines = text[:100_000].split("\n")
    sample = [line[:2000] for line in lines[:30] + lines[30 :: len(lines) // 20 + 1]]
    scores = {separator: _score(sample, separator) for separator in SEPARATORS}
    separator = max(scores, key=scores.__getitem__)
    if not scores[separator]:  # columns set apart by spaces
        aligned = sum("  " in line.strip() for line in sample) > len(sample) / 2
        text, separator = re.sub(r"(?<=\S) {2,}" if aligned else r"(?<=\S) +", "\t", text), "\t"
    content = text.encode("utf-8", "replace")
    width = 1 + max(1, _most_per_line(content, separator))
    check_shape(content.count(b"\n") + 1, width)
    ruler = separator.encode("ascii") * (width - 1) + b"\n"  # pandas takes the width from the first row
    try:
        table = pd.read_csv(
            io.BytesIO(ruler + content),
            sep=separator,
            header=None,
            dtype=object,
            encoding="utf-8",
            na_filter=False,
            skip_blank_lines=False,
            skipinitialspace=True,
        )
    except pd.errors.ParserError as error:
        row = re.search(r"(?:row|line) (\d+)", str(error))
        place = f" near row {row[1]}" if row else ""
        raise DataError(f"a quotation mark{place} is not closed where it should be.") from None
    return Grid(np.frompyfunc(str.strip, 1, 1)(table.to_numpy()[1:]), separator)


def _score(lines: list[str], separator: str) -> int:
    """How many dates and numbers this separator sets free, or 0 if none of them is a date."""
    rows = (
        next(csv.reader([line], delimiter=separator, skipinitialspace=True))
        for line in lines
        if separator in line
    )
    cells = [cell.strip() for row in rows if len(row) > 1 for cell in row]
    dates = [cell for cell in cells if parse_date(cell)]
    return len(dates) + sum(map(looks_numeric, cells)) if dates else 0


def _most_per_line(content: bytes, separator: str) -> int:
    """The most separators in any row. A quoted cell may carry its row over a line end."""
    marks = content.translate(None, bytes(set(range(256)) - set(f'{separator}\n"'.encode("ascii"))))
    by_line = set(marks.replace(b'"', b"").split(b"\n"))
    by_row = set(b"".join(marks.split(b'"')[::2]).split(b"\n")) if not marks.count(b'"') % 2 else set()
    return max(map(len, by_line | by_row))
