"""A workbook (xlsx, xls or ods) to rectangles of cells."""

import datetime
import io
import re
from typing import Any

import numpy as np
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from nowcastlib.errors import DataError, unknown
from nowcastlib.sources.tables.content import ZIP_SIGNATURE
from nowcastlib.sources.tables.grid import Grid, split_text
from nowcastlib.sources.tables.numbers import StoredNumber
from nowcastlib.sources.tables.sheet_xml import as_shown


def read_sheets(content: bytes, sheet: str | None) -> dict[str, Grid]:
    """The sheet of that name, or else every visible one."""
    try:
        content = as_shown(content) if content.startswith(ZIP_SIGNATURE) else content
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
        rows = {
            title: book.get_sheet_by_name(title).to_python(skip_empty_area=False)
            for title in _titles(book, sheet)
        }
    except (DataError, KeyboardInterrupt):
        raise
    except PasswordError:
        raise DataError("the workbook has a password. Save it without one.") from None
    except BaseException as error:  # a panic in calamine's Rust is no Exception
        raise DataError(f"the workbook is damaged ({error}). Save it again as xlsx or CSV.") from None
    return {title: _grid(cells or [[""]]) for title, cells in rows.items()}


def _titles(book: CalamineWorkbook, sheet: str | None) -> list[str]:
    pages = [page for page in book.sheets_metadata if page.typ == SheetTypeEnum.WorkSheet]
    if sheet is None:
        return [page.name for page in pages if page.visible == SheetVisibleEnum.Visible]
    chosen = [page.name for page in pages if page.name.strip().casefold() == str(sheet).strip().casefold()]
    if not chosen:
        raise DataError(unknown("sheet", sheet, (page.name for page in pages)))
    return chosen


def _grid(rows: list[list[Any]]) -> Grid:
    cells = np.frompyfunc(_text, 1, 1)(np.array(rows, dtype=object))
    if cells.shape[1] == 1 and re.search(r"\d[,;]", cells[len(cells) // 2, 0]):
        return split_text("\n".join(cells[:, 0]))  # a CSV opened under another locale
    return Grid(cells)


def _text(value: Any) -> str:
    if type(value) in (float, int):
        return StoredNumber(repr(value).removesuffix(".0"))
    if isinstance(value, datetime.date):
        return f"{value.year:04}-{value.month:02}-{value.day:02}"
    return str(value).strip()
