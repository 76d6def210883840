"""One series from a file as people have it."""

import re
from itertools import chain, islice
from pathlib import Path

import pandas as pd

from nowcastlib.errors import DataError, check_choice, unknown
from nowcastlib.sources.replies import json_columns, next_page, parse_json
from nowcastlib.sources.tables.column import Column, to_series
from nowcastlib.sources.tables.content import ZIP_SIGNATURE, decode, load, unpack
from nowcastlib.sources.tables.dates import FREQUENCIES
from nowcastlib.sources.tables.grid import Grid, split_text
from nowcastlib.sources.tables.layouts import find_columns
from nowcastlib.sources.tables.messages import NoTableError, listing, naming, option
from nowcastlib.sources.tables.numbers import decimal_mark
from nowcastlib.sources.tables.spellings import fold

ALFRED_HEADING = re.compile(r"(?P<series>.+)_(?P<vintage>(?:19|20)\d\d[01]\d[0-3]\d)")


def read_series(
    path: str | Path,
    name: str | None = None,
    *,
    sheet: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    frequency: str | None = None,
) -> pd.Series:
    """Read an agency's download, or a CSV or xlsx file saved by hand.

    The result is ascending floats on a PeriodIndex of days (for daily and weekly data), months,
    quarters or years, from the first value to the last. Missing marks become NaN and absent rows
    stay absent. It is named as in the file, or after the file if the heading is generic.

    Unlike `pandas.read_csv`, this never guesses: an ambiguous file raises a DataError that names
    the option to give.

    Parameters
    ----------
    name : the series to take from a file with several, by heading, label or code.
    sheet : the name of the worksheet, if several hold data.
    dayfirst : whether 01/04/2020 is the first of April.
    decimal : the decimal mark, "." or ",".
    encoding : the text's encoding, if it is neither Unicode nor Western European.
    frequency : "D", "M", "Q" or "Y", if the dates do not show it.
    """
    path = Path(path).expanduser()
    frequency = None if frequency is None else str(frequency).upper()
    if frequency is not None:
        check_choice("frequency", frequency, FREQUENCIES)
    if decimal is not None:
        check_choice("decimal mark", decimal, ".,")
    with naming(path):
        columns = columns_in(open_content(load(path), sheet, encoding), name)
        return choose_series(columns, name, stem(path), dayfirst, decimal, frequency)


def stem(path: Path) -> str:
    """The file's name without its extension, or without both of `.csv.gz`."""
    return Path(path.stem).stem if path.suffix.lower() == ".gz" else path.stem


def open_content(
    content: bytes, sheet: str | None = None, encoding: str | None = None
) -> dict[str, Grid] | list[Column]:
    """A file's grids by sheet, or the ready columns of JSON. The content decides, not the extension."""
    content = unpack(content)
    if content.startswith(ZIP_SIGNATURE):
        from nowcastlib.sources.tables.workbook import read_sheets  # openpyxl is slow to import

        return read_sheets(content, sheet)
    text = decode(content, encoding)
    if not re.match(r'\s*(\[\s*[{\]]|\{\s*["}])', text):
        return {"": split_text(text)}
    page = parse_json(text)
    if next_page(page):
        raise DataError("this is one page of a longer reply. `nowcast fetch` collects them all.")
    return json_columns(page)


def columns_in(opened: dict[str, Grid] | list[Column], name: str | None = None) -> list[Column]:
    """The series of the only sheet with data, or of the only one with the series wanted."""
    if isinstance(opened, list):
        return opened
    if len(opened) == 1:
        return find_columns(*opened.values())
    sheets = {}
    for title, grid in opened.items():
        try:
            with naming(f"sheet '{title}'"):
                sheets[title] = find_columns(grid)
        except NoTableError:
            continue
    if not sheets:
        raise DataError(f"no sheet has dates with values beside them: {listing(opened)}.")
    holders = [title for title in sheets if name is not None and _matches(sheets[title], name)] or list(
        sheets
    )
    if len(holders) > 1:
        raise DataError(f"several sheets hold data: {listing(holders)}. Choose one with {option('sheet')}.")
    return sheets[holders[0]]


def choose_series(
    columns: list[Column],
    name: str | None,
    default_name: str,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    frequency: str | None = None,
    how_to_choose: str = option("name"),
) -> pd.Series:
    """Interpret the column that `name` picks, or the only one."""
    for column in columns:
        column.name = column.name or default_name
    matches = columns if name is None else _matches(columns, str(name))
    if not matches:
        raise DataError(unknown("series", name, (column.name for column in columns)))
    dated = [ALFRED_HEADING.fullmatch(column.name) for column in matches]
    if all(dated) and len({heading["series"] for heading in dated if heading}) == 1:
        matches = [max(matches, key=lambda column: column.name)]
    if len(matches) > 1:
        raise DataError(
            f"there are {len(matches)} series: {listing(column.name for column in matches)}. "
            f"Choose one with {how_to_choose}."
        )
    series = to_series(
        matches[0], dayfirst, decimal, frequency, lambda: presumed_decimal(matches[0], columns)
    )
    series.name = matches[0].name
    return series


def presumed_decimal(column: Column, neighbours: list[Column]) -> str | None:
    """The decimal mark of a series whose own values fit both: that of its neighbours, or of the format."""
    shown = decimal_mark(islice(chain.from_iterable(other.values[-200:] for other in neighbours), 20_000))
    has_commas = any("," in cell for cell in column.values)
    return shown or (None if has_commas else column.decimal)


def _matches(columns: list[Column], name: str) -> list[Column]:
    """The columns of that exact name; failing that, in any case; failing that, by labels and codes."""
    wanted = fold(name)
    return (
        [column for column in columns if column.name == name]
        or [column for column in columns if fold(column.name) == wanted]
        or [column for column in columns if _has_labels(column, wanted)]
    )


def _has_labels(column: Column, wanted: str) -> bool:
    labels = {fold(label) for label in (column.name, *column.labels)}
    labels |= {part.strip() for label in labels for part in re.split("[,:]", label)}
    if dated := ALFRED_HEADING.fullmatch(column.name):
        labels.add(fold(dated["series"]))
    parts = [{part.strip() for part in wanted.split(mark)} - {""} for mark in ",."]
    return wanted in labels or any(words and words <= labels for words in parts)
