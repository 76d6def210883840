"""The series in a table: one to a column, or stacked and told apart by key columns."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import filterfalse, islice

import numpy as np
import pandas as pd

from nowcastlib.sources.tables import headings
from nowcastlib.sources.tables.axis import Table, find_tables
from nowcastlib.sources.tables.body import find_body, lost_observation, refuse_overflow
from nowcastlib.sources.tables.column import Column
from nowcastlib.sources.tables.grid import Grid
from nowcastlib.sources.tables.messages import NoTableError
from nowcastlib.sources.tables.numbers import is_missing, looks_numeric
from nowcastlib.sources.tables.spellings import is_part_of_year, is_year, parse_date
from nowcastlib.sources.tables.stacks import find_keys, unstack


def find_columns(grid: Grid) -> list[Column]:
    """Every series in the grid."""
    columns = [column for table in find_tables(grid) for column in _columns(table)]
    if not columns:
        raise NoTableError("there are dates but no values beside them.")
    return columns


def _columns(table: Table) -> Iterator[Column]:
    body = find_body(table)
    header, cells = table.cells[body.header], table.cells[body.dated]
    heads = _main_heading(table, header)
    refuse_overflow(table, body)
    sdmx_values = [j for j, head in enumerate(heads) if head in headings.SDMX_VALUE]
    valued = sdmx_values or [
        j
        for j in range(len(heads))
        if j != table.axis and _holds_values(heads[j], cells[:, j], j < table.axis)
    ]
    keys = [] if table.turned else find_keys(heads, cells, table.axis, valued)
    valued = [j for j in valued if j not in keys]
    is_eurostat_tsv = "\\time" in heads[table.axis].casefold()
    dates = cells[:, table.axis]
    decimal = "." if sdmx_values or is_eurostat_tsv else _implied_decimal(table, dates[0])
    exponents = _exponents(heads, cells) if sdmx_values else None
    columns = []
    for j, name in zip(valued, _names(header, heads, valued), strict=True):
        columns.append(
            Column(
                name="" if name in headings.VALUE else name,
                dates=dates,
                values=cells[:, j],
                flagged=is_eurostat_tsv,
                where=lambda i, j=j: table.where(body.dated[i], j),  # type: ignore[misc]
                labels=[cell for cell in header[:, j] if cell],
                decimal=decimal,
                exponents=exponents,
                flaw=lost_observation(table, body, j),
            )
        )
    titles = [cells[0, j] for j in keys if heads[j] in headings.SERIES_NAME and len(set(cells[:, j])) == 1]
    columns = _years_by_parts(columns)
    for column in columns:
        column.name = column.name or next(iter(titles), "")
        repeats = len(column.dates) // len(cells)
        yield from unstack(column, np.repeat(cells[:, keys], repeats, axis=0), several=len(columns) > 1)


def _main_heading(table: Table, header: np.ndarray) -> list[str]:
    """The row that names the period or the series, or else the lowest that is not a row of units."""
    rows = [row for row in header[::-1] if np.delete(row, table.axis).any()]
    named = [
        row for row in rows if row[table.axis] in headings.PERIOD or row[table.axis] in headings.SDMX_PERIOD
    ]
    titled = [row for row in rows if row[table.axis] in headings.SERIES_NAME]
    worded = [row for row in rows if not all(cell in headings.UNIT for cell in row if cell)]
    return list(next(iter(named + titled + worded + rows), [""] * table.cells.shape[1]))


def _holds_values(head: str, cells: np.ndarray, before_dates: bool) -> bool:
    """Whether most cells begin like a number, so that a faulty one is reported and not passed over."""
    if head in headings.VALUE or is_part_of_year(head):
        return True
    if (before_dates and head in headings.IDENTIFIER) or head in headings.CALENDAR_PART:
        return False
    filled = list(islice(filterfalse(is_missing, dict.fromkeys(cells)), 10))
    if before_dates and not head and all(map(str.isdecimal, filled)) and len(filled) > 1:
        return set(np.diff([int(cell) for cell in filled])) != {1}  # the row numbers of R or pandas
    numeric = [
        bool(re.match(r"\W{0,2}\d|=", cell) or looks_numeric(cell)) and not _is_spelt_date(cell)
        for cell in filled
    ]
    return any(numeric) and 2 * sum(numeric) >= len(filled)


def _is_spelt_date(cell: str) -> bool:
    date = parse_date(cell)
    return date is not None and not date.bare


def _names(header: np.ndarray, heads: list[str], valued: list[int]) -> list[str]:
    """The heading row that tells the columns apart, or else all the rows that differ, joined."""
    rows = header[:, valued].tolist()
    for row in ([heads[j] for j in valued], *reversed(rows)):
        if all(row) and len(set(row)) == len(row):
            return row
    spread = [pd.Series(row).replace("", None).ffill().fillna("") for row in rows[:-1]]  # merged cells
    differing = [list(row) for row in (*spread, *rows[-1:]) if len(set(row)) > 1]
    if not differing:
        return [heads[j] for j in valued]
    return [", ".join(filter(None, parts)) for parts in zip(*differing, strict=True)]


def _implied_decimal(table: Table, first_date: str) -> str | None:
    """Commas between cells imply a decimal point. So do tabs or bars, if dates begin with the year."""
    written_by_machine = table.separator in ("\t", "|") and re.match(r"\d{4}", first_date)
    return "." if table.separator == "," or written_by_machine else None


def _exponents(heads: list[str], cells: np.ndarray) -> np.ndarray | None:
    column = next((j for j, head in enumerate(heads) if head.upper().partition(":")[0] == "UNIT_MULT"), None)
    if column is None:
        return None
    codes, distinct = pd.factorize(cells[:, column])
    return np.array([int(m[0]) if (m := re.match(r"-?\d\d?", cell)) else 0 for cell in distinct])[codes]


def _years_by_parts(columns: list[Column]) -> list[Column]:
    """Read a table of years by months, or years by quarters, as the one series that it is."""
    parts = [column for column in columns if is_part_of_year(column.name)]
    if len(parts) not in (4, 12, 16) or not all(map(is_year, parts[0].dates)):
        return columns
    return [
        replace(
            parts[0],
            name="",
            labels=[],
            dates=np.column_stack([part.dates + f" {part.name}" for part in parts]).ravel(),
            values=np.column_stack([part.values for part in parts]).ravel(),
            where=lambda i: parts[i % len(parts)].where(i // len(parts)),
            flaw=next((part.flaw for part in parts if part.flaw), None),
        )
    ]
