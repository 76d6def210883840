"""The reader's contract, its encodings and its limits. Inline data are synthetic."""

import contextlib
import csv
import gzip
import io
import random
import subprocess
import sys
import zipfile
from pathlib import Path

import pandas as pd
import pytest

from nowcastlib.errors import DataError, NowcastError
from nowcastlib.sources.read import read_series
from nowcastlib.sources.tables import content, grid

ROOT = Path(__file__).parents[2]
CLEAN = "date,value\n2020-01-01,1.5\n2020-02-01,2.5\n2020-03-01,-3\n"
EXPECTED = {"2020-01": 1.5, "2020-02": 2.5, "2020-03": -3}


def zipped(**members):
    buffer = io.BytesIO()
    with zipfile.ZipFile(buffer, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name.replace("_", "."), text)
    return buffer.getvalue()


@pytest.mark.parametrize(("name", "frequency"), [("GDPC1", "Q"), ("INDPRO", "M"), ("gdpnow_final", "Q")])
def test_a_shipped_file_reads_exactly_as_float_does(name, frequency):
    path = ROOT / "data" / "us" / f"{name}.csv"
    dates, values = zip(*list(csv.reader(path.read_text("utf-8").splitlines()))[1:], strict=True)
    index = pd.PeriodIndex(dates, freq=frequency, name="date")
    expected = pd.Series(map(float, values), index, name=name)
    pd.testing.assert_series_equal(read_series(path), expected, check_exact=True)


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32"])
@pytest.mark.parametrize("line_end", ["\n", "\r\n", "\r"])
def test_unicode_and_line_ends(read, encoding, line_end):
    assert read(CLEAN.replace("\n", line_end).encode(encoding)) == EXPECTED


@pytest.mark.parametrize("encoding", ["cp1252", "latin-1", "mac_roman", "cp850"])
def test_western_code_pages(write, encoding):
    text = "Período;Produção\n1.º Trimestre de 2020;1,5\n2.º Trimestre de 2020;2,5\n"
    series = read_series(write(text.encode(encoding)))
    assert (series.name, series.tolist(), str(series.index[0])) == ("Produção", [1.5, 2.5], "2020Q1")


def test_another_code_page_must_be_named(write):
    path = write(CLEAN.replace("value", "Выпуск").encode("cp1251"))
    with pytest.raises(DataError, match="--encoding"):
        read_series(path)
    assert read_series(path, encoding="cp1251").name == "Выпуск"


@pytest.mark.parametrize("separator", [";", "\t", "|", ", ", " ; ", " ", "    "])
def test_separators(read, separator):
    assert read(CLEAN.replace(",", separator)) == EXPECTED


def test_packed_files(read, write):
    assert read(zipped(data_csv=CLEAN, README_txt="About")) == EXPECTED
    assert read_series(write(gzip.compress(CLEAN.encode("ascii")), "ip.csv.gz")).name == "ip"


@pytest.mark.parametrize(
    "name", ["<b>PIB</b> & 50% #1_$", "=1+1", "Real GDP, s.a.", "1966Q1=100", "M2", "NA"]
)
def test_a_heading_is_the_name_verbatim(write, name):
    assert read_series(write(CLEAN.replace("value", f'"{name}"'))).name == name


@pytest.mark.parametrize(
    "header", ["date,value\n", "DATE,VALUE\n", "Data,Valor\n", "TIME_PERIOD,OBS_VALUE\n", ""]
)
def test_a_generic_heading_gives_way_to_the_file_name(write, header):
    series = read_series(write(header + CLEAN.partition("\n")[2]))
    assert (series.name, len(series)) == ("sample", 3)


def test_gaps_are_kept_as_they_are_and_the_ends_trimmed(read):
    text = "date,x\n2019-12,\n2020-01,1\n2020-02,.\n2020-04,4\n2020-05,5\n2020-06,NA\n"
    assert read(text) == {"2020-01": 1, "2020-02": None, "2020-04": 4, "2020-05": 5}


@pytest.mark.parametrize(
    ("given", "cause"),
    [
        ("", "empty"),
        ("date,value\n", "no dates"),
        ("date\n2020-01\n2020-02\n", "no values"),
        ("date,value\n2020-01,\n2020-02,\n", "no values"),
        ("<!DOCTYPE html>\n<html><title>Not found</title></html>", "HTML page.*Not found"),
        ("<html><body>\n2020-01,1\n2020-02,2\n</body></html>", "HTML page"),
        ('<?xml version="1.0"?><Fault/>', "XML"),
        (b"\xd0\xcf\x11\xe0" + bytes(20), "workbook is damaged"),
        (b"%PDF-1.7", "PDF"),
        (CLEAN.replace("value", "Produção").encode("utf-8") + b"\xe9", "row 5 is not utf-8"),
        (CLEAN.replace("value", "鉱工業生産指数").encode("cp932"), "--encoding"),
        (gzip.compress(CLEAN.encode("ascii"), mtime=0)[:-12], "cut short"),
        (zipped(a_csv=CLEAN, b_csv=CLEAN), "several tables"),
        (CLEAN.replace("2.5", '"2.5'), "quotation mark near row 3"),
        ('{"a": 1}', "not a data reply"),
        ('[{"Dados": {"Jan', "cut short"),
    ],
    ids=lambda value: value if isinstance(value, str) else "bytes",
)
def test_what_is_no_series_is_refused_by_name(read, given, cause):
    with pytest.raises(DataError, match=rf"sample\.csv: .*{cause}"):
        read(given)


def test_a_missing_file_and_a_folder(tmp_path):
    with pytest.raises(DataError, match="no such file"):
        read_series(tmp_path / "absent.csv")
    with pytest.raises(DataError, match="folder"):
        read_series(tmp_path)


@pytest.mark.parametrize("options", [{"decimal": ";"}, {"frequency": "W"}, {"encoding": "klingon"}])
def test_a_wrong_option_is_refused(read, options):
    with pytest.raises(NowcastError, match=next(iter(options.values()))):
        read(CLEAN, **options)


def test_the_size_limit_holds_packed_or_not(read, workbook, monkeypatch):
    monkeypatch.setattr(content, "MAX_BYTES", 10_000)
    large = CLEAN + "\n" * 10_000
    book = workbook(data=[["2020-01", 1]] * 200).read_bytes()
    assert len(book) < 10_000
    for given in (large, gzip.compress(large.encode("ascii")), zipped(a_csv=large), book):
        with pytest.raises(DataError, match="over the limit"):
            read(given)


def test_a_small_file_cannot_ask_for_a_vast_rectangle(read, monkeypatch):
    monkeypatch.setattr(grid, "MAX_CELLS", 10_000)
    with pytest.raises(DataError, match="over the limit"):
        read(CLEAN + "," * 200 + "\n" * 200)


def test_loading_a_study_imports_nothing_for_downloads():
    code = "import sys, nowcastlib; nowcastlib.load_study('us'); sys.exit('requests' in sys.modules)"
    subprocess.run([sys.executable, "-c", code], cwd=ROOT, check=True)


@pytest.mark.parametrize("seed", range(80))
def test_any_way_of_saving_gives_the_same_series(read, seed):
    choose = random.Random(seed)
    frequency = choose.choice("MQ")
    periods = pd.period_range(
        f"{choose.randint(1975, 2010)}-{choose.randint(1, 12)}", periods=30, freq=frequency
    )
    values = [round(choose.uniform(-1, 1) * 10 ** choose.randint(0, 7), 2) for _ in periods]
    styles = ["%Y-%m-%d", "%d/%m/%Y", "%m/%d/%Y", "%d.%m.%y", "%b-%y", "%B %Y", "%YM%m", "%Y%m%d"]
    style = choose.choice(styles + ["%Y-Q%q", "Q%q %Y"] * 2 * (frequency == "Q"))
    dates = periods.asfreq("D", how=choose.choice(["start", "end"])).strftime(style)
    marks = str.maketrans(
        dict(zip(",.", choose.choice([("", "."), ("", ","), ",.", ".,", " ,"]), strict=True))
    )
    rows = [[date, f"{value:,.2f}".translate(marks)] for date, value in zip(dates, values, strict=True)]
    rows = [[choose.choice(["Date", "PERÍODO", "when", ""]), "Índice"], *rows[:: choose.choice([1, -1])]]
    if choose.random() < 0.3:
        rows = [list(column) for column in zip(*rows, strict=True)]
    rows.insert(choose.randint(1, len(rows)), [])
    titles = choose.choice(
        [[], [["Output, 2015=100"], []], [["Updated", "2024-05-06"], ["Base", "2015"], []]]
    )
    notes = choose.choice([[], [[], ["Source: synthetic; 2024"]], [["(1) provisional"]]])
    text = io.StringIO()
    csv.writer(text, delimiter=choose.choice(",;\t|")).writerows(titles + rows + notes)
    saved = text.getvalue().encode(choose.choice(["utf-8", "utf-8-sig", "utf-16", "cp1252"]))
    assert read(saved) == dict(zip(map(str, periods), values, strict=True))


@pytest.mark.parametrize("seed", range(5))
def test_a_damaged_file_is_read_or_refused_but_never_crashes(read, seed):
    choose = random.Random(seed)
    for _ in range(40):
        damaged = bytearray(CLEAN, "ascii")
        for _ in range(choose.randint(1, 6)):
            at = choose.randrange(len(damaged))
            damaged[at : at + choose.randint(0, 3)] = bytes([choose.choice(b',;"\n\t -.0129Qx\xe9')])
        with contextlib.suppress(DataError):
            read(bytes(damaged))
