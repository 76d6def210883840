"""Files of typed cells to grids: workbooks (xlsx, xls and ods), Stata and Parquet."""

import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from itertools import chain, product
from string import ascii_uppercase
from xml.etree import ElementTree

import numpy as np
import pandas as pd
from python_calamine import CalamineWorkbook, PasswordError, SheetTypeEnum, SheetVisibleEnum

from nowcastlib.errors import DataError, unknown
from nowcastlib.sources.tables.content import ZIP_SIGNATURE
from nowcastlib.sources.tables.grid import Grid, check_shape, split_text
from nowcastlib.sources.tables.numbers import StoredNumber, as_cell, shifted

Sheets = dict[str, Grid | str]  # by title, a sheet or why it was not read

CELL_WEIGHT = 5  # calamine lays out a sheet's whole rectangle, at five times the memory of text's
LONGEST_GAP = 100  # longer runs of empty rows or columns are cut to this, so that a far cell costs nothing
# Calamine tells no formats, so a percentage goes through it as text.
PER_CENT = re.compile(r"per cent:(-?\d*\.?\d+([eE][-+]?\d+)?)")
FILLED_PLACE = re.compile(rb"""( r=["'])([A-Z]{1,3})(\d+)(?=["'][^>/]*>)""")
UNSAVED = re.compile(rb"(<c\b(?![^>]* t=.str)[^>/]*)><f\b[^>]*?(?:/>|>([^<]*)</f>)(?:<v ?/>|<v></v>)?</c>")
ODS_PERCENTAGE = re.compile(rb'"percentage"([^>]*? office:)value="')
ODS_GAP = re.compile(  # an empty cell, or a row of them, that is repeated a hundred times or more
    rb'(<table:table-(?:cell|row)(?![^>]*office:)[^>]*-repeated=")\d{3,}'
    rb'(?="[^>]*(/>|>(<(?![^>]*office:)[^>]*/>)*</table:table-row))'
)


def read_sheets(content: bytes, wanted: str | None) -> Sheets:
    """The sheet of that name, or else all of them. One that is not read gives the reason."""
    with _opening("workbook"):
        content, rows = _prepared(content) if content.startswith(ZIP_SIGNATURE) else (content, [])
        book = CalamineWorkbook.from_filelike(io.BytesIO(content))
    sheets: Sheets = {}
    for number, page in enumerate(book.sheets_metadata):
        is_wanted = wanted is None or page.name.strip().casefold() == str(wanted).strip().casefold()
        if wanted is None and page.visible != SheetVisibleEnum.Visible:
            sheets[page.name] = "it is hidden. To read it, name it as the sheet."
        elif is_wanted and page.typ == SheetTypeEnum.WorkSheet:
            try:
                with _opening("sheet"):
                    values = book.get_sheet_by_name(page.name).to_python(skip_empty_area=False)
                sheets[page.name] = _grid(values or [[""]], rows[number % len(rows)] if rows else None)
            except DataError as error:
                sheets[page.name] = str(error)
    if not sheets:
        raise DataError(unknown("sheet", wanted, book.sheet_names))
    return sheets


def read_frame(content: bytes) -> Grid:
    """A Parquet or Stata file, headed by its variables' labels and names."""
    labels = {}
    with _opening("file"), warnings.catch_warnings(action="ignore"):
        if content.startswith(b"PAR1"):
            frame = pd.read_parquet(io.BytesIO(content), engine="pyarrow")
        else:
            with pd.read_stata(io.BytesIO(content), iterator=True) as reader:
                frame, labels = reader.read(), reader.variable_labels()
        frame = frame if isinstance(frame.index, pd.RangeIndex) else frame.reset_index()
    check_shape(*frame.shape)
    # Each value keeps its own type, so that 0.1 in single precision stays 0.1.
    lines = [[labels.get(name) or name, name, *frame.iloc[:, j].array] for j, name in enumerate(frame)]
    cells = [["" if pd.isna(value) is True else as_cell(value) for value in line] for line in lines]
    return Grid.of(np.array(cells, dtype=object).T)


@contextmanager
def _opening(what: str) -> Iterator[None]:
    try:
        yield
    except (DataError, KeyboardInterrupt):
        raise
    except PasswordError:
        raise DataError("the workbook has a password. Save it without one.") from None
    except ImportError:
        raise DataError("Parquet needs pyarrow. Run `pip install pyarrow`, or save it as CSV.") from None
    except BaseException as error:  # a panic in calamine's Rust is no Exception
        raise DataError(f"the {what} is damaged ({error}). Save it again, or as CSV.") from None


def _grid(values: list[list], rows: np.ndarray | None) -> Grid:
    cells = np.frompyfunc(_text, 1, 1)(np.array(values, dtype=object))
    lines = [line for line in cells[:, 0] if line]
    if cells.shape[1] == 1 and lines and re.search(r"\d[,;]", lines[len(lines) // 2]):
        return split_text("\n".join(cells[:, 0]))  # a CSV opened under another locale
    return Grid.of(cells, rows=rows if rows is not None and len(rows) >= len(cells) else None)


def _text(value: object) -> str:
    if isinstance(value, str) and (fraction := PER_CENT.fullmatch(value)):
        return StoredNumber(as_cell(shifted(fraction[1], 2)) + "%")
    return as_cell(value)


def _prepared(content: bytes) -> tuple[bytes, list[np.ndarray]]:
    """A zipped workbook as calamine should see it, and the true row numbers of each sheet, or of all."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    rows = _prepare_ods(members) if "content.xml" in members else _prepare_xlsx(members)
    with zipfile.ZipFile(result := io.BytesIO(), "w") as archive:
        for name, xml in members.items():
            archive.writestr(name, xml)
    return result.getvalue(), rows


def _prepare_xlsx(members: dict[str, bytes]) -> list[np.ndarray]:
    letters = ["".join(name).encode() for n in (1, 2, 3) for name in product(ascii_uppercase, repeat=n)]
    numbers = {name: number for number, name in enumerate(letters)}
    found = {name: FILLED_PLACE.findall(xml) for name, xml in members.items() if b"sheetData" in xml}
    filled = {name: [(int(row) - 1, numbers[column]) for _, column, row in found[name]] for name in found}
    rows, columns = map(_without_gaps, np.array([(0, 0), *chain(*filled.values())]).T)

    def moved(place: re.Match[bytes]) -> bytes:
        column = letters[columns.searchsorted(numbers[place[2]])]
        return b"%b%b%d" % (place[1], column, rows.searchsorted(int(place[3]) - 1) + 1)

    styles = b"|".join(_percent_styles(members.get("xl/styles.xml", b"<none/>")))
    cell = rb'(<(?:\w+:)?c\b(?![^>]* t="[^n])[^>]* s="(?:%b)"[^>/]*)>' % styles
    value = rb"(\s*(?:<(?:\w+:)?f\b[^>]*>(?:[^<]*</(?:\w+:)?f>)?\s*)?<(?:\w+:)?v>)(?=[^<])"
    for name, places in filled.items():
        xml, (bottom, right) = members[name], np.max([(0, 0), *places], axis=0)
        height, width = rows.searchsorted(bottom) + 1, columns.searchsorted(right) + 1
        check_shape(height, width, CELL_WEIGHT)
        xml = FILLED_PLACE.sub(moved, xml) if height <= bottom or width <= right else xml
        xml = re.sub(cell + value, partial(_as_text, b"%bper cent:"), xml) if styles else xml
        # A formula with no saved result becomes its text, and is refused instead of passing for a gap.
        members[name] = UNSAVED.sub(partial(_as_text, b"<v>=%b</v></c>"), xml) if b"<f" in xml else xml
    return [rows]


def _without_gaps(filled: np.ndarray) -> np.ndarray:
    """The numbers of the rows or columns to keep."""
    filled = np.unique(filled)
    steps = np.minimum(np.diff(filled, append=filled[-1] + 1), LONGEST_GAP)
    return np.arange(steps.sum()) + np.repeat(filled - steps.cumsum() + steps, steps)


def _as_text(content: bytes, cell: re.Match[bytes]) -> bytes:
    return re.sub(rb' t="\w+"', b"", cell[1]) + b' t="str">' + content % (cell[2] or b"")


def _percent_styles(xml: bytes) -> Iterator[bytes]:
    root = ElementTree.fromstring(xml)
    codes = {entry.get("numFmtId"): entry.get("formatCode", "") for entry in root.iterfind("{*}numFmts/*")}
    for number, style in enumerate(root.iterfind("{*}cellXfs/*")):
        code = codes.get(style.get("numFmtId"), "%" * (style.get("numFmtId") in ("9", "10")))
        if "%" in re.sub(r'"[^"]*"|[\\_].', "", code):
            yield b"%d" % number


def _prepare_ods(members: dict[str, bytes]) -> list[np.ndarray]:
    """Any row or cell may be repeated, so a few bytes can stand for a vast sheet."""
    xml = ODS_PERCENTAGE.sub(rb'"string"\1string-value="per cent:', members["content.xml"])
    members["content.xml"] = shorter = ODS_GAP.sub(rb"\g<1>%d" % LONGEST_GAP, xml)
    numbers = []
    for sheets in zip(xml.split(b"<table:table ")[1:], shorter.split(b"<table:table ")[1:], strict=True):
        before, after = (re.split(rb"<table:table-row[ >]", sheet)[1:] for sheet in sheets)
        true, kept = ([1 + _repeats(b"rows", row) for row in rows] for rows in (before, after))
        width = max((row.count(b"<table:table-cell") + _repeats(b"columns", row) for row in after), default=0)
        check_shape(sum(kept), width, CELL_WEIGHT)
        numbers.append(np.arange(sum(kept)) + np.repeat(np.cumsum(true) - np.cumsum(kept), kept).astype(int))
    return numbers


def _repeats(kind: bytes, xml: bytes) -> int:
    return sum(int(count) - 1 for count in re.findall(rb'number-%b-repeated="(\d+)' % kind, xml))
