"""The series in a table: one to a column, or stacked and told apart by key columns."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import filterfalse, islice

import numpy as np
import pandas as pd

from nowcastlib.sources.tables import headings
from nowcastlib.sources.tables.axis import Table, find_tables
from nowcastlib.sources.tables.body import Body, find_body, is_numbering, lost_observation, refuse_overflow
from nowcastlib.sources.tables.column import Column
from nowcastlib.sources.tables.grid import Grid
from nowcastlib.sources.tables.keys import find_keys
from nowcastlib.sources.tables.messages import NoTableError
from nowcastlib.sources.tables.numbers import is_missing, looks_numeric
from nowcastlib.sources.tables.spellings import is_part_of_year, is_year, parse_date
from nowcastlib.sources.tables.stacks import unstack
from nowcastlib.sources.tables.titles import titles, under_merged_cells


def find_columns(grid: Grid) -> list[Column]:
    """Every series in the grid."""
    columns = [column for table in find_tables(grid) for column in _columns(table)]
    if not columns:
        raise NoTableError("there are dates but no values beside them.")
    return columns


def _columns(table: Table) -> Iterator[Column]:
    body = find_body(table)
    refuse_overflow(table, body)
    header, cells = table.cells[body.header], table.cells[body.dated]
    preferred = _heading_rows(table, header)
    heads = list(header[preferred[0]]) if preferred else [""] * cells.shape[1]
    if not (valued := _valued(table, heads, cells)):
        return
    keys = find_keys(heads, cells, table.axis, valued) if table.axis or not table.turned else []
    valued = [j for j in valued if j not in keys]
    # In a long table, a row with a faulty date stays with its own series, and spoils no other.
    faulty = [row for row in body.strays if keys and _is_observation(table, row, keys[0], valued)]
    rows, cells = np.append(body.dated, faulty).astype(int), np.vstack([cells, table.cells[faulty]])
    body = Body(body.header, rows, sorted(set(body.strays) - set(faulty)))
    columns = _years_by_parts(list(_whole_columns(table, body, cells, heads, valued, preferred)))
    named = [cells[0, j] for j in keys if heads[j] in headings.SERIES_NAME and len(set(cells[:, j])) == 1]
    cells = np.repeat(cells, len(columns[0].dates) // len(cells), axis=0)
    for column in columns:
        column.name = column.name or next(iter(named), "")
        yield from unstack(column, cells, {j: heads[j] for j in keys}, several=len(columns) > 1)


def _whole_columns(
    table: Table, body: Body, cells: np.ndarray, heads: list[str], valued: list[int], preferred: list[int]
) -> Iterator[Column]:
    """Each column of values, before any keys split it."""
    header, dates = table.cells[body.header], cells[:, table.axis]
    is_sdmx = heads[valued[0]] in headings.SDMX_VALUE
    is_eurostat_tsv = "\\time" in heads[table.axis].casefold()
    labels = under_merged_cells(header[:, valued])
    names = titles(header[:, table.axis].tolist(), labels, preferred)
    for j, name, own_labels in zip(valued, names, labels.T, strict=True):
        yield Column(
            name="" if name in headings.VALUE else name,
            dates=dates,
            values=cells[:, j],
            flagged=is_eurostat_tsv,
            where=lambda i, j=j: table.where(body.dated[i], j),  # type: ignore[misc]
            labels=list(filter(None, own_labels)),
            decimal="." if is_sdmx or is_eurostat_tsv else _implied_decimal(table, dates[0]),
            exponents=_exponents(heads, cells) if is_sdmx else None,
            flaw=lost_observation(table, body, j),
            doubtful=table.doubtful,
        )


def _heading_rows(table: Table, header: np.ndarray) -> list[int]:
    """First the row that names the period or the series, then the lowest, and rows of units last."""

    def rank(k: int) -> tuple[bool, bool, bool]:
        corner = header[k, table.axis]
        names_period = corner in headings.PERIOD or corner in headings.SDMX_PERIOD
        is_units = all(cell in headings.UNIT for cell in header[k] if cell)
        return not names_period, corner not in headings.SERIES_NAME, is_units

    return sorted((k for k in range(len(header))[::-1] if np.delete(header[k], table.axis).any()), key=rank)


def _valued(table: Table, heads: list[str], cells: np.ndarray) -> list[int]:
    """The columns of values, less one that only numbers the rows, as R, pandas and yearbooks do."""
    valued = [j for j, head in enumerate(heads) if head in headings.SDMX_VALUE] or [
        j
        for j, head in enumerate(heads)
        if j != table.axis and _holds_values(head, cells[:, j], j < table.axis)
    ]
    if len(valued) > 1 and (table.turned or valued[0] < table.axis):
        is_unnamed = not any(map(str.isalpha, heads[valued[0]]))
        return valued[1:] if is_unnamed and is_numbering(cells[:, valued[0]]) else valued
    return valued


def _holds_values(head: str, cells: np.ndarray, before_dates: bool) -> bool:
    """Whether most cells begin like a number, so that a faulty one is reported and not passed over."""
    if head in headings.VALUE or is_part_of_year(head):
        return True
    if (before_dates and head in headings.IDENTIFIER) or head in headings.CALENDAR_PART:
        return False
    distinct = dict.fromkeys(cells)
    filled = list(islice(filterfalse(is_missing, distinct), 10))
    if head in headings.NUMBERED and all(map(str.isdecimal, filled)):
        return False
    # A label such as "01 Bread" stands before the dates or recurs, which "12 million" does not.
    are_labels = before_dates or (
        2 * len(distinct) <= len(cells) and re.search(r"[^\W\d]{3}", "".join(filled))
    )
    numeric = [
        bool(looks_numeric(cell) or re.match("=" if are_labels else r"\W{0,2}\d|=", cell))
        and not _is_spelt_date(cell)
        for cell in filled
    ]
    return any(numeric) and 2 * sum(numeric) >= len(filled)


def _is_spelt_date(cell: str) -> bool:
    date = parse_date(cell)
    return date is not None and not date.bare


def _is_observation(table: Table, row: int, key: int, valued: list[int]) -> bool:
    cells = table.cells[row]
    is_dated = re.search(r"\d{4}", cells[table.axis]) and cells[table.axis] not in headings.SUMMARY
    return bool(is_dated and cells[key]) and any(map(looks_numeric, cells[valued]))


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
