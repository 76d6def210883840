"""An xlsx workbook to rectangles of cells."""

import datetime
import io
import re
import warnings
from collections.abc import Iterator
from decimal import Decimal
from typing import Any

import numpy as np
import openpyxl

from nowcastlib.errors import DataError, unknown
from nowcastlib.sources.tables.grid import Grid, check_shape, split_text
from nowcastlib.sources.tables.numbers import StoredNumber


def read_sheets(content: bytes, sheet: str | None) -> dict[str, Grid]:
    """The sheet of that name, or else every visible one."""
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # openpyxl remarks on styles and extensions that hold no data
        try:
            formulas, values = (
                openpyxl.load_workbook(io.BytesIO(content), read_only=True, data_only=data_only)
                for data_only in (False, True)
            )
            return {title: _grid(formulas[title], values[title]) for title in _titles(values, sheet)}
        except DataError:
            raise
        except Exception as error:  # openpyxl lets through whatever its zip and XML parsers raise
            raise DataError(f"the workbook is damaged ({error}). Save it again as xlsx or CSV.") from None


def _titles(book: openpyxl.Workbook, sheet: str | None) -> list[str]:
    if sheet is None:
        return [page.title for page in book.worksheets if page.sheet_state == "visible"]
    titles = [page.title for page in book.worksheets]
    chosen = [title for title in titles if title.strip().casefold() == str(sheet).strip().casefold()]
    if not chosen:
        raise DataError(unknown("sheet", sheet, titles))
    return chosen


def _grid(formulas: Any, values: Any) -> Grid:
    texts: dict[tuple[int, int], str] = {}
    calculated = set()
    for cell in _cells(formulas):
        if cell.value is not None:
            texts[cell.row - 1, cell.column - 1] = _text(cell)
        if cell.data_type == "f":
            calculated.add((cell.row - 1, cell.column - 1))
    # A formula with no saved result stays as its text, and is refused instead of passing for a gap.
    for cell in _cells(values) if calculated else ():
        has_result = cell.value is not None or cell.data_type == "str"
        if has_result and (cell.row - 1, cell.column - 1) in calculated:
            texts[cell.row - 1, cell.column - 1] = _text(cell)
    height, width = (1 + max((place[axis] for place in texts), default=0) for axis in (0, 1))
    check_shape(height, width)
    cells = np.full((height, width), "", dtype=object)
    for place, text in texts.items():
        cells[place] = text
    if width == 1 and re.search(r"\d[,;]", cells[height // 2, 0]):  # a CSV opened under another locale
        return split_text("\n".join(cells[:, 0]))
    return Grid(cells)


def _cells(page: Any) -> Iterator[Any]:
    page.reset_dimensions()  # some exporters declare too small a range
    return (cell for row in page.iter_rows() for cell in row)


def _text(cell: Any) -> str:
    value = cell.value
    if isinstance(value, datetime.date):
        return f"{value.year:04}-{value.month:02}-{value.day:02}"
    if isinstance(value, int | float) and not isinstance(value, bool):
        if "%" in re.sub(r'"[^"]*"|[\\_].', "", cell.number_format):  # as shown, and as its CSV would be
            value = float(Decimal(repr(value)).scaleb(2))
        return StoredNumber(repr(value).removesuffix(".0"))
    return "" if value is None else str(value).strip()
