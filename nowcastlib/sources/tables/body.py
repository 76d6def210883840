"""Tell a table's observations from its titles, headings and notes, without losing one of them."""

import re
from dataclasses import dataclass

import numpy as np
import pandas as pd

from nowcastlib.errors import DataError
from nowcastlib.sources.tables import headings
from nowcastlib.sources.tables.axis import Table
from nowcastlib.sources.tables.dates import not_a_date
from nowcastlib.sources.tables.messages import NoTableError, quoted
from nowcastlib.sources.tables.numbers import is_missing, looks_numeric
from nowcastlib.sources.tables.spellings import is_part_of_year, parse_date

COUNTER = re.compile(r"[-(\[]?(\d{1,7})[)\].]? ?([=(].*)?")  # a spreadsheet turns (1) into -1


@dataclass(frozen=True)
class Body:
    """Row numbers within a table."""

    header: list[int]  # the block of headings, from the top
    dated: np.ndarray
    strays: list[int]  # undated rows that might hide an observation


def find_body(table: Table) -> Body:
    """Sort the rows. A date among the titles, above the period's heading, is no observation."""
    cells, labels = table.cells, table.cells[:, table.axis]
    codes, distinct = pd.factorize(labels)
    is_dated = np.array([parse_date(label) is not None for label in distinct])[codes]
    dated = np.flatnonzero(is_dated)
    if not dated.size:
        raise NoTableError("no dates were found under the heading. Write them like 2020-01-31 or 2020Q1.")
    for row in np.flatnonzero(~is_dated[: min(dated[-1], 200)]).tolist():
        above = dated[dated < row]
        is_heading = labels[row] in headings.PERIOD or (len(above) and _has_headings(table, row))
        if is_heading and not any(_has_number(table, title) for title in above):
            dated = dated[len(above) :]
    numbering = [row for row in range(min(dated[0], 200)) if is_numbering(cells[row])]
    header: list[int] = []
    for row in range(dated[0] - 1, -1, -1):
        if cells[row].any():
            header.insert(0, row)
        elif any(_has_headings(table, below) for below in header):
            break
    higher = range(min(header[0], 200) if header else 0)
    header[:0] = [row for row in higher if labels[row] in headings.SERIES_NAME and _has_headings(table, row)]
    named = [row for row in header if _has_headings(table, row)]
    top = named[-1] if named else -1
    undated = np.flatnonzero(~is_dated)
    undated = np.setdiff1d(undated[undated > top], numbering)
    strays = undated[(cells[undated] != "").any(axis=1)].tolist()
    return Body([row for row in header if row <= top or _is_codes(table, row)], dated, strays)


def is_numbering(cells: np.ndarray) -> bool:
    """Whether the cells only count, as 1, 2, 3 or (1), (2), (3 = 1 + 2) do under a yearbook's headings."""
    counts = [COUNTER.fullmatch(cell) for cell in cells[:200] if cell]
    numbers = [int(count[1]) for count in counts if count]
    return len(numbers) == len(counts) > 1 and numbers[0] <= 2 and set(np.diff(numbers)) == {1}


def _others(table: Table, row: int) -> list[str]:
    return [cell for j, cell in enumerate(table.cells[row]) if cell and j != table.axis]


def _has_number(table: Table, row: int) -> bool:
    return any(map(looks_numeric, _others(table, row)))


def _has_headings(table: Table, row: int) -> bool:
    others = _others(table, row)
    if table.cells[row, table.axis] in headings.PERIOD:
        return bool(others)
    words = [cell for cell in others if not looks_numeric(cell) and not is_missing(cell)]
    return bool(words) and len(words) > sum(map(looks_numeric, others)) and not _is_failed_date(table, row)


def _is_codes(table: Table, row: int) -> bool:
    return table.cells[row, table.axis] in headings.IDENTIFIER


def _is_failed_date(table: Table, row: int) -> bool:
    """Whether the label is digits and punctuation, as a mistyped date or an unsplit row is."""
    label = table.cells[row, table.axis]
    return bool(re.fullmatch(r"\d[\d\WQMTqmt]*", label)) and sum(map(str.isdigit, label)) >= 4


def lost_observation(table: Table, body: Body, column: int) -> DataError | None:
    """The refusal due if an undated row holds part of this column's series."""
    first, last = body.dated.min(), body.dated.max()
    for row in body.strays:
        label, value = table.cells[row, table.axis], table.cells[row, column]
        inside = first < row < last
        if (label if label or inside else table.cells[row, 0]) in headings.SUMMARY or label.endswith(":"):
            continue
        meant_as_date = is_part_of_year(label) or (re.search(r"\d", label) and label not in headings.METADATA)
        if _is_failed_date(table, row) or (looks_numeric(value) and label and (inside or meant_as_date)):
            return not_a_date(f"{table.where(row, table.axis)}: {quoted(label)}")
        if looks_numeric(value) and not label:
            return DataError(
                f"{table.where(row, column)}: {quoted(value)} has no date. Add it, or remove the value."
            )
        if inside and _begins_a_table(table, body, row, column):
            return DataError(
                f"{table.where(row, column)}: {quoted(value)} begins a second table. Keep each table "
                "in its own file or sheet."
            )
    return None


def _begins_a_table(table: Table, body: Body, row: int, column: int) -> bool:
    """Whether the row is a heading, and not merely the first one repeated under the same title."""
    label, value = table.cells[row, table.axis], table.cells[row, column]
    is_flag = len(value) <= 3 or is_missing(value)
    if not value or not (label in headings.PERIOD if label else not is_flag):
        return False
    top = table.cells[: body.dated[0]]
    titles = table.cells[body.dated[np.searchsorted(body.dated, row) - 1] + 1 : row, table.axis]
    return value not in top[:, column] or any(title and title not in top[:, table.axis] for title in titles)


def refuse_overflow(table: Table, body: Body) -> None:
    """Numbers to the right of the last heading mean that a separator has split a value."""
    if table.turned or table.separator is None or not body.header:
        return
    last = max(table.axis, np.flatnonzero((table.cells[body.header] != "").any(axis=0))[-1])
    beyond = table.cells[body.dated, last + 1 :]
    for i, j in np.argwhere(beyond != ""):
        if looks_numeric(beyond[i, j]):
            row = table.separator.join(table.cells[body.dated[i]]).rstrip(table.separator)
            raise DataError(
                f"{table.where(body.dated[i], last)}: {quoted(row)} has more cells than the header. Put "
                "quotes around numbers that contain the separator, or give every column a heading."
            )
