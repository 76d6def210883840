"""The series in a sheet: one to a column, told apart by key columns, or laid out as years by months."""

import re
from collections.abc import Iterator
from dataclasses import replace
from itertools import filterfalse, islice

import numpy as np

from nowcastlib.errors import DataError
from nowcastlib.sources.tables import headings, parts
from nowcastlib.sources.tables.axis import find_tables, stacked
from nowcastlib.sources.tables.body import Body, find_body, is_numbering
from nowcastlib.sources.tables.column import OBSERVATION, Column
from nowcastlib.sources.tables.dates import likely_days, on_edges, rhythm
from nowcastlib.sources.tables.grid import NUMBER, PART, ROW, SPELT, TEXT, YEAR, Grid, each, kind_of, which
from nowcastlib.sources.tables.keys import find_keys, group, repeats, rows_by_key, split
from nowcastlib.sources.tables.names import titles, under_merged_cells
from nowcastlib.sources.tables.numbers import is_missing, looks_numeric
from nowcastlib.sources.tables.spellings import part_of_year

NO_DATES = "no dates were found. A table needs a line of them, such as 2020-01-31, 31/01/2020 or 2020Q1."


def find_columns(sheet: Grid) -> tuple[list[Column], str]:
    """Every series in a sheet, and why one of its tables gave none. Labels cease to be of the kind NUMBER."""
    columns: list[Column] = []
    fault, years = "", set(sheet.cells[sheet.has(YEAR)])
    for piece in stacked(sheet):
        parts.translate(piece)  # its months may have been too few to show among the sheet's other words
        parts.date_growth(piece, years)
        try:
            tables = list(find_tables(piece))
            found = [one for table, axis, doubt in tables for one in _columns(find_body(table, axis), doubt)]
            if not found:
                raise DataError("there are dates but no values beside them." if tables else NO_DATES)
        except DataError as error:
            fault = fault or str(error)
            continue
        earlier = {(column.name, *column.labels): column for column in columns}
        columns += [one for one in _by_section(found, piece) if not _continue(earlier, one)]
    return columns, fault


def _by_section(columns: list[Column], piece: Grid) -> Iterator[Column]:
    """Note the titles above each series. One that starts again, or changes scale, under another is two."""
    rows = which((piece.count() == 1) & (piece.count(TEXT) == 1))
    rows = np.array([row for row in rows if max(piece.cells[row]) not in headings.NOTE], dtype=int)
    texts = np.array(["", *map(max, piece.cells[rows])], dtype=object)
    heading = texts[1 : 1 + piece.rows[rows].searchsorted(min(column.places.min() for column in columns))]
    for column in columns:
        sections = texts[piece.rows[rows].searchsorted(column.places // ROW * ROW, "right")]
        starts_again = len(set(sections)) > 1 and repeats(column.dates, sections) < repeats(column.dates)
        is_rescaled = sum(title in headings.MAGNITUDE for title in set(sections)) > 1
        for own in split(group(sections)) if starts_again or is_rescaled else [slice(None)]:
            yield replace(column.take(own), titles=[*heading, sections[own][0]])


def _continue(earlier: dict[tuple[str, ...], Column], column: Column) -> bool:
    """Add a column to one of an earlier table, if it has the same labels, other periods and no new title."""
    first = earlier.get((column.name, *column.labels))
    is_retitled = first and any(x not in headings.CONTINUED for x in {*column.titles} - {"", *first.titles})
    if not first or is_retitled or set(first.dates) & set(column.dates):
        return False
    for field in OBSERVATION:
        setattr(first, field, np.append(getattr(first, field), getattr(column, field)))
    first.flaw, first.doubtful = first.flaw or column.flaw, False
    return True


def _columns(body: Body, doubtful: bool) -> Iterator[Column]:
    table, axis = body.table, body.axis
    header, cells = table.cells[body.header], table.cells[body.dated]
    preferred = _heading_rows(header, axis)
    heads = list(header[preferred[0]]) if preferred else [""] * cells.shape[1]
    if is_eurostat := "\\time" in heads[axis].casefold():  # where any letters may follow a value
        cells = each(lambda cell: re.sub(r"(?<=\d) +[a-z@][a-zA-Z@ ]*$", "", cell), cells)
    if not len(cells) or not (valued := _valued(body, heads, cells)):
        return
    is_headed = [any(head in headings.PART_OF_YEAR[unit] for unit in "MQ") for head in heads]
    for j in which((2 * table[body.dated].T.count(PART) > len(cells)) | is_headed):
        beside = parts.name_parts(cells[:, j], heads[j])
        if any(beside) and (doubtful or _are_releases(likely_days(cells[:, axis]), beside)):
            raise DataError("the only whole dates are those of releases. Give each period its year.")
    keys = find_keys(heads, cells, axis, valued) if not table.turned or repeats(cells[:, axis]) else []
    valued = [j for j in valued if j not in keys]
    _mark_labels(body, heads, valued, keys)
    # In a long table, a row with a faulty date stays with its own series, and spoils no other.
    faulty = [row for row in body.strays if keys and _is_observation(body, row, keys[0], valued)]
    rows, cells = np.append(body.dated, faulty).astype(int), np.vstack([cells, table.cells[faulty]])
    flaws = replace(body, strays=np.setdiff1d(body.strays, faulty)).flaws()
    is_sdmx, exponents = heads[valued[0]] in headings.SDMX_VALUE, _exponents(heads, cells)
    # Commas between cells imply a decimal point. So do tabs or bars, if dates begin with the year.
    has_point = table.separator in list(",\t|" if cells[0, axis][:4].isdecimal() else ",")
    named = [cells[0, j] for j in keys if heads[j] in headings.SERIES_NAME and len(set(cells[:, j])) == 1]
    blocks, stacks = list(_blocks(body, valued, preferred)), rows_by_key(cells, axis, keys)
    key_labels = cells[[own[0] for own in stacks]][:, keys]
    key_names = titles([heads[j] for j in keys], key_labels.T, range(len(keys))) if len(stacks) > 1 else [""]
    periods = set(cells[(cells[:, valued] != "").any(axis=1), axis])
    doubtful |= len(periods) * len(blocks[0][3]) < 2
    for name, labels, across, suffixes in blocks:
        name = name if name and name not in headings.VALUE else next(iter(named), "")
        for own, key, key_name in zip(stacks, key_labels, key_names, strict=True):
            yield Column(
                name=", ".join(filter(None, [key_name, name if len(blocks) > 1 or len(stacks) == 1 else ""])),
                dates=(cells[own, axis, None] + suffixes).ravel(),
                values=cells[own[:, None], across].ravel(),
                places=(table.rows[rows[own], None] + table.columns[across]).ravel(),
                exponents=np.repeat(exponents[own] * is_sdmx, len(across)),
                turned=table.turned,
                labels=[*filter(None, [*key, *labels])],
                remarks=cells[own[0]].tolist() if keys else [],
                decimal="." if has_point or is_sdmx or is_eurostat else None,
                flaw=next((flaws[j] for j in across if j in flaws), None),
                doubtful=doubtful,
            )


def _are_releases(days: np.ndarray, named: np.ndarray) -> bool:
    """Whether the days fall outside the months or quarters that are named beside them."""
    pairs = zip(days.astype("datetime64[M]").astype(int), map(part_of_year, named), strict=True)
    outside = [(n + 1 - part.month) % 12 >= (3 if part.unit == "Q" else 1) for n, part in pairs if part]
    return 2 * sum(outside) > len(outside) and rhythm(days) in ("M", "Q") and not on_edges(days)


def _blocks(body: Body, valued: list[int], preferred: list[int]) -> Iterator[tuple]:
    """Each series' name, headings and columns, and what each of those columns adds to the date of a row.

    A series has one column, unless the rows are years and the headings are their months or quarters.
    """
    corners, header = body.table.cells[body.header, body.axis], body.table.cells[body.header][:, valued]
    labels, suffixes = under_merged_cells(header), np.full(len(valued), "", dtype=object)
    blocks = [np.array([j]) for j in range(len(valued))]
    for k in range(len(header))[::-1] if body.table.has(YEAR)[body.dated, body.axis].all() else ():
        rest, written = np.array([parts.split_period(cell, PART) for cell in header[k]], dtype=object).T
        is_named = np.count_nonzero(written) >= 3
        names = max((parts.name_parts(x, corners[k]) for x in (written, header[k])), key=np.count_nonzero)
        if len(at := which(names)) < 3 or len(set(names[at])) < 3:
            continue
        above = np.where(each(kind_of, header, int) & PART, "", header)
        above[k] = np.where(written, rest, "")
        above[:, at] = [parts.fill_runs(row[at], parts.order_of(names[at])) for row in above]
        varying = np.array([3 * len(set(row[at])) > len(at) for row in above])
        if is_named or not varying.any():  # else they number columns that have names
            labels, suffixes = np.where(varying[:, None], "", above), " " + names
            runs = group(np.zeros(len(at)), *labels[:, at] if repeats(names[at]) else ())
            blocks = [at[own] for own in split(runs)]
            break
    labels = labels[:, [block[0] for block in blocks]]
    for name, own, block in zip(titles(corners, labels, preferred), labels.T, blocks, strict=True):
        yield name, own, np.take(valued, block), suffixes[block]


def _heading_rows(header: np.ndarray, axis: int) -> list[int]:
    """First the row that names the period or the series, then the lowest, and rows of units last."""

    def rank(k: int) -> tuple[bool, ...]:
        corner = header[k, axis]
        names_period = corner in headings.PERIOD or corner in headings.SDMX_PERIOD
        is_units = all(cell in headings.UNIT for cell in header[k] if cell)
        return is_numbering(header[k]), not names_period, corner not in headings.SERIES_NAME, is_units

    return sorted((k for k in range(len(header))[::-1] if np.delete(header[k], axis).any()), key=rank)


def _valued(body: Body, heads: list[str], cells: np.ndarray) -> list[int]:
    """The columns of values, less those that only number the rows or restate the date, and stray cells."""
    axis, numbers = body.axis, body.table[body.dated].T.count(NUMBER)
    if sdmx := [j for j, head in enumerate(heads) if head in headings.SDMX_VALUE]:
        return sdmx
    valued = [j for j, head in enumerate(heads) if j != axis and _holds_values(head, cells[:, j], j < axis)]
    n = likely_days(cells[:, axis]).astype("datetime64[M]").astype(int)  # months since 1970
    calendar = np.array([1970 + n // 12, 1 + n % 12, 1 + n % 12 // 3][: 3 if np.ptp(n) > 12 else 1])

    def measures(j: int) -> bool:
        column, is_filled = cells[:, j], cells[:, j] != ""
        if j == valued[0] and (body.table.turned or j < axis) and is_numbering(column):
            return any(map(str.isalpha, heads[j]))
        if numbers[j] <= 2 and numbers.max() > 4 and not body.table.kinds[body.header, j].any():
            return False
        may_restate = "".join(column).isdecimal() and heads[j] not in headings.VALUE
        return not (may_restate and (calendar[:, is_filled] == column[is_filled].astype(float)).all(1).any())

    return list(filter(measures, valued)) or valued


def _holds_values(head: str, cells: np.ndarray, before_dates: bool) -> bool:
    """Whether most cells begin like a number, so that a faulty one is reported and not passed over."""
    if head in headings.VALUE or kind_of(head) & PART:
        return True
    if (before_dates and head in headings.IDENTIFIER) or head in headings.CALENDAR_PART:
        return False
    distinct = dict.fromkeys(cells)
    filled = list(islice(filterfalse(is_missing, distinct), 10))
    if head in headings.NUMBERED and all(map(str.isdecimal, filled)):
        return False
    # A label such as "01 Bread" stands before the dates or recurs, which "12 million" does not.
    recur = 2 * len(distinct) <= len(cells) and re.search(r"[^\W\d]{3}", "".join(filled))
    start = "=" if before_dates or recur else r"\W{0,2}\d|="
    numeric = [x for x in filled if (looks_numeric(x) or re.match(start, x)) and not kind_of(x) & SPELT]
    return 2 * len(numeric) >= len(filled) > 0


def _mark_labels(body: Body, heads: list[str], valued: list[int], keys: list[int]) -> None:
    """Dates, keys, SDMX's attributes, and lines of whole numbers that are no series, measure nothing."""
    table = body.table
    for row in body.header:
        corner = table.cells[row, body.axis]
        if is_numbering(table.cells[row]) or corner in headings.IDENTIFIER or corner in headings.NUMBERED:
            table.kinds[row] &= ~np.uint8(NUMBER)
    for j in set(which(table.T.count(NUMBER))) - set(valued):
        cells = table.cells[body.dated, j]
        is_codes = is_numbering(cells) or (sum(cells != "") > 1 and "".join(cells).isdecimal())
        if j in (body.axis, *keys) or is_codes or heads[valued[0]] in headings.SDMX_VALUE:
            table.kinds[body.dated, j] &= ~np.uint8(NUMBER)


def _is_observation(body: Body, row: int, key: int, valued: list[int]) -> bool:
    cells = body.table.cells[row]
    is_dated = re.search(r"\d{4}", cells[body.axis]) and cells[body.axis] not in headings.SUMMARY
    return bool(is_dated and cells[key]) and any(map(looks_numeric, cells[valued]))


def _exponents(heads: list[str], cells: np.ndarray) -> np.ndarray:
    """SDMX's UNIT_MULT for each row, or noughts."""
    multipliers = cells[:, [head.upper().partition(":")[0] == "UNIT_MULT" for head in heads]][:, :1]
    return each(lambda cell: int(m[0]) if (m := re.match(r"-?\d\d?", cell)) else 0, multipliers, int).sum(1)
