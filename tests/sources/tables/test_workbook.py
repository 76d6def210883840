"""Workbooks. All data are synthetic."""

import io
import random
import re
import sys
import warnings
import zipfile
from datetime import datetime
from pathlib import Path

import numpy as np
import openpyxl
import pandas as pd
import pytest

from nowcastlib.errors import DataError, LeftOutWarning
from nowcastlib.sources.read import read_series
from nowcastlib.sources.tables import grid

ROWS = [["date", "GDP"], [datetime(2020, 3, 31), 1.234], [datetime(2020, 6, 30), 2.345]]


def rewrite(path, old, new):
    with zipfile.ZipFile(path) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    assert any(old in content for content in members.values())
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in members.items():
            archive.writestr(name, content.replace(old, new))


def test_the_only_sheet_with_data_is_read(workbook):
    cover = [["Synthetic"], ["Updated", datetime(2024, 5, 6)], ["Rows", 2]]
    series = read_series(workbook(About=cover, Empty=[], Data=[["Title"], [], *ROWS, [], ["Note"]]))
    assert (series.name, series.tolist(), str(series.index[0])) == ("GDP", [1.234, 2.345], "2020Q1")


def test_stored_numbers_ignore_the_decimal_mark_of_text(workbook):
    path = workbook(Data=[*ROWS, ["30/09/2020", "3,5"], [44196, 4]])
    assert read_series(path).tolist() == [1.234, 2.345, 3.5, 4]


def test_a_csv_left_unsplit_in_the_first_column(workbook):
    assert read_series(workbook(Data=[["date,x"], ["2020Q1,1.5"], ["2020Q2,2.5"]])).tolist() == [1.5, 2.5]


def test_several_sheets_need_a_choice(workbook):
    path = workbook(One=ROWS, Two=[["", "2020M01", "2020M02"], ["IP", 7, 8]])
    with pytest.raises(DataError, match=r"'One', 'Two'.*--sheet"):
        read_series(path)
    assert read_series(path, sheet="two").tolist() == read_series(path, "IP").tolist() == [7, 8]
    with pytest.raises(DataError, match="Did you mean 'Two'"):
        read_series(path, sheet="Twoo")


def test_eurostat_puts_flags_in_columns_of_their_own(workbook):
    rows = [
        ["Last updated:", "14/08/2020 23:00"],
        [],
        ["TIME", "2020-Q1", None, "2020-Q2", None, "2020-Q3"],
        ["GEO (Labels)"],
        ["Portugal", 1.5, "b", 2.5, "p", ":"],
        [],
        ["Special value"],
        [":", "not available"],
    ]
    series = read_series(workbook(Data=rows))
    assert (series.name, series.tolist()) == ("Portugal", [1.5, 2.5])


def test_a_percentage_reads_as_shown(workbook):
    path = workbook(Data=[["2020Q1", 0.007], ["2020Q2", 0.025]])
    book = openpyxl.load_workbook(path)
    for cell in book.active["B"]:
        cell.number_format = "0.0%"
    book.save(path)
    assert read_series(path).tolist() == [0.7, 2.5]


def test_a_formula_gives_its_saved_result_or_a_refusal(workbook):
    path = workbook(Data=[*ROWS, [datetime(2020, 9, 30), "=1+2"]])
    with pytest.raises(DataError, match=r"row 4: '=1\+2' is a formula with no saved result"):
        read_series(path)
    rewrite(path, b"</f><v />", b"</f><v>3</v>")
    assert read_series(path).iloc[-1] == 3


def test_a_range_declared_too_small_loses_no_rows(workbook):
    path = workbook(Data=ROWS)
    rewrite(path, b'ref="A1:B3"', b'ref="A1:B2"')
    assert len(read_series(path)) == 2


def test_a_damaged_workbook_is_refused(workbook, write):
    path = workbook(Data=ROWS)
    with pytest.raises(DataError, match="damaged"):
        read_series(write(path.read_bytes()[:2000]))
    rewrite(path, b"</sheetData>", b"")
    with pytest.raises(DataError, match="damaged"):
        read_series(path)


def ods(*rows):
    """The least that makes an OpenDocument spreadsheet."""
    spaces = " ".join(f'xmlns:{name}="urn:{name}"' for name in ("office", "table"))
    sheet = f'<table:table table:name="Data">{"".join(rows)}</table:table>'
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w") as archive:
        archive.writestr("mimetype", "application/vnd.oasis.opendocument.spreadsheet")
        archive.writestr("META-INF/manifest.xml", "<manifest/>")
        archive.writestr(
            "content.xml", f"<office:document-content {spaces}>{sheet}</office:document-content>"
        )
    return buffer.getvalue()


def ods_row(day, kind, value, rows=1, columns=1):
    return (
        f'<table:table-row table:number-rows-repeated="{rows}">'
        f'<table:table-cell office:value-type="date" office:date-value="{day}"/>'
        f'<table:table-cell office:value-type="{kind}" office:value="{value}" '
        f'table:number-columns-repeated="{columns}"/>'
        '<table:table-cell table:number-columns-repeated="16000"/></table:table-row>'
    )


def test_ods_with_a_percentage_and_empty_space_to_the_edges(read):
    rest = '<table:table-row table:number-rows-repeated="1048000"><table:table-cell/></table:table-row>'
    book = ods(ods_row("2018-01-01", "float", 0.0325), ods_row("2018-04-01", "percentage", 0.007), rest)
    assert read(book) == {"2018Q1": 3.25, "2018Q2": 0.7}


def test_xls():
    """xlwt wrote this from the rows `Quarter,Output`, `2016-01-01,7.25`, `2016-04-01,8.5`."""
    series = read_series(Path(__file__).with_name("synthetic.xls.gz"))
    assert (series.name, series.tolist(), str(series.index[0])) == ("Output", [7.25, 8.5], "2016Q1")


def test_a_small_workbook_cannot_ask_for_a_vast_sheet(workbook, read, monkeypatch):
    monkeypatch.setattr(grid, "MAX_CELLS", 10_000)
    path = workbook(Data=[[None] * n + [1] for n in range(300)])
    for book in (path.read_bytes(), ods(ods_row("2018-01-01", "float", 1, rows=300, columns=700))):
        with pytest.raises(DataError, match=r"300 rows by \d+ columns is over the limit"):
            read(book)


def percentages(workbook, values, shown):
    path = workbook(Data=[[f"2020-{month:02}", value] for month, value in enumerate(values, start=1)])
    book = openpyxl.load_workbook(path)
    for row in shown:
        book.active.cell(row + 1, 2).number_format = "0.0%"
    book.save(path)
    return path


@pytest.mark.parametrize("seed", range(10))
def test_a_column_has_one_scale_whichever_cells_are_shown_in_per_cent(workbook, seed):
    choose = random.Random(seed)
    tenths = [choose.choice([-1, 1]) * choose.randint(8, 40) for _ in range(11)]
    shown = choose.sample(range(11), choose.randint(1, 10))
    series = read_series(percentages(workbook, [n / 1000 for n in tenths], shown))
    assert series.tolist() == [n / (10 if len(shown) > 5 else 1000) for n in tenths]


def test_a_column_that_may_have_two_scales_is_refused(workbook, read):
    with pytest.raises(DataError, match=r"row 3: '2\.2' and row 1: '2%' may be on two scales"):
        read_series(percentages(workbook, [0.02, 0.021, 2.2], [0, 1]))
    with pytest.raises(DataError, match="two scales"):
        read("2020-01,2.0%\n2020-02,2.1%\n2020-03,0.022\n")


@pytest.mark.parametrize("place", ["A1048576", "B1048576", "XFD2", "XFD1048576"])
@pytest.mark.parametrize("sheet", ["Data", "Other"])
def test_a_far_cell_blocks_nothing(workbook, place, sheet):
    path = workbook(Data=[*ROWS, *([f"{year}Q3", 3] for year in range(2020, 2024))], Other=[])
    book = openpyxl.load_workbook(path)
    for value, count in ((" ", 0), (7.5, 1)):
        book[sheet][place] = value
        book.save(path)
        with warnings.catch_warnings(record=True, action="always") as caught:
            assert read_series(path, frequency="Q").tolist() == [1.234, 2.345, 3, 3, 3, 3]
        assert len(caught) == count
    said = f"'7.5' in row {book[sheet][place].row}." if sheet == "Data" else "sheet 'Other' was left out"
    assert said in str(caught[0].message)


def test_a_far_cell_in_ods_keeps_its_row(read):
    gap = '<table:table-row table:number-rows-repeated="1000000"><table:table-cell/></table:table-row>'
    far = (
        '<table:table-row><table:table-cell table:number-columns-repeated="900"/>'
        '<table:table-cell office:value-type="float" office:value="7.5"/></table:table-row>'
    )
    book = ods(ods_row("2018-01-01", "float", 1), ods_row("2018-04-01", "float", 2), gap, far)
    with pytest.warns(LeftOutWarning, match=r"'7\.5' in row 1000003"):
        assert read(book) == {"2018Q1": 1, "2018Q2": 2}


def test_sheets_that_were_not_read_are_named(workbook):
    path = workbook(Data=ROWS, Halves=[["2020H1", 1.5], ["2020H2", 2.5]], Notes=[["Words"]], Old=ROWS)
    book = openpyxl.load_workbook(path)
    book["Old"].sheet_state = "hidden"
    book.save(path)
    with pytest.warns(LeftOutWarning) as caught:
        assert read_series(path).tolist() == [1.234, 2.345]
    assert re.findall(r"sheet '(\w+)' was left out: (\w+ \w+)", str(caught[0].message)) == [
        ("Halves", "no dates"),
        ("Old", "it is"),
    ]
    assert read_series(path, sheet="Old").name == "GDP"


FRAME = pd.DataFrame(
    {
        "when": pd.date_range("2020", periods=4, freq="QS"),
        "gdp": np.array([0.1, np.nan, 1000.3, 4], dtype="float32"),
        "jobs": [7, 8, 9, 7],
    }
)
FRAME_GDP = {"2020Q1": 0.1, "2020Q2": None, "2020Q3": 1000.3, "2020Q4": 4}


@pytest.mark.parametrize("version", [114, 117, 118])
@pytest.mark.parametrize("unit", ["tq", "tm", "td", "tc"])
def test_stata(read, version, unit):
    labels = {"gdp": "Real output"}
    FRAME.to_stata(
        file := io.BytesIO(), convert_dates={"when": unit}, variable_labels=labels, version=version
    )
    assert read(file.getvalue(), "gdp") == read(file.getvalue(), "Real output") == FRAME_GDP
    with pytest.raises(DataError, match="damaged"):
        read(file.getvalue()[:200])


def test_parquet(read):
    pytest.importorskip("pyarrow")
    for frame in (FRAME, FRAME.set_index("when"), FRAME.set_index("when").to_period("Q")):
        assert read(frame.to_parquet(), "gdp") == FRAME_GDP


def test_parquet_without_pyarrow(read, monkeypatch):
    monkeypatch.setitem(sys.modules, "pyarrow", None)
    with pytest.raises(DataError, match="pip install pyarrow"):
        read(b"PAR1\0\0\0\0PAR1")
