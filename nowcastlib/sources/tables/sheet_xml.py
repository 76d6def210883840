"""What calamine does not tell of a zipped workbook: its extent, percentages and unsaved formulas."""

import io
import re
import zipfile
from decimal import Decimal
from functools import partial, reduce
from xml.etree import ElementTree

from nowcastlib.sources.tables.grid import check_shape

CELL_WEIGHT = 5  # calamine lays out a sheet's whole rectangle, at five times the memory of text's
FILLED_PLACE = re.compile(rb""" r=["']([A-Z]+)(\d+)["'][^>/]*>""")
UNSAVED_FORMULA = re.compile(
    rb"<c\b(?![^>]* t=.str)([^>/]*)><f\b[^>]*?(?:/>|>([^<]*)</f>)(?:<v ?/>|<v></v>)?</c>"
)
ODS_VALUE = b"office:value-type"
ODS_PERCENTAGE = re.compile(rb'(office:value-type="percentage"[^>]*? office:value=")([^"]+)')


def as_shown(content: bytes) -> bytes:
    """The workbook with 2.5% stored as 2.5, as its CSV would have it. A vast sheet is refused."""
    with zipfile.ZipFile(io.BytesIO(content)) as archive:
        members = {name: archive.read(name) for name in archive.namelist()}
    styles = _percent_styles(members.get("xl/styles.xml", b"<none/>"))
    result = io.BytesIO()
    with zipfile.ZipFile(result, "w") as archive:
        for name, xml in members.items():
            mend = _ods if name == "content.xml" else partial(_xlsx, styles)
            archive.writestr(name, mend(xml) if name.endswith(".xml") else xml)
    return result.getvalue()


def _percent_styles(xml: bytes) -> list[bytes]:
    root = ElementTree.fromstring(xml)
    codes = {"9": "0%", "10": "0.00%"} | {
        entry.get("numFmtId", ""): entry.get("formatCode", "") for entry in root.iterfind("{*}numFmts/*")
    }
    return [
        b"%d" % number
        for number, style in enumerate(root.iterfind("{*}cellXfs/*"))
        if "%" in re.sub(r'"[^"]*"|[\\_].', "", codes.get(style.get("numFmtId", ""), ""))
    ]


def _xlsx(percent_styles: list[bytes], xml: bytes) -> bytes:
    if places := FILLED_PLACE.findall(xml):
        columns, rows = map(set, zip(*places, strict=True))
        width = max(reduce(lambda total, letter: 26 * total + letter - 64, column, 0) for column in columns)
        check_shape(max(map(int, rows)), width, CELL_WEIGHT)
    if percent_styles:
        cell = rb'(<(?:\w+:)?c\b(?![^>]* t="[^n])[^>]* s="(?:%b)"[^>/]*>' % b"|".join(percent_styles)
        value = rb"\s*(?:<(?:\w+:)?f\b[^>]*>(?:[^<]*</(?:\w+:)?f>)?\s*)?<(?:\w+:)?v>)([^<]+)"
        xml = re.sub(cell + value, _per_cent, xml)
    # A formula with no saved result becomes its text, and is refused instead of passing for a gap.
    return UNSAVED_FORMULA.sub(_formula_as_text, xml) if b"<f" in xml else xml


def _ods(xml: bytes) -> bytes:
    """Any row or cell may be repeated, so a few bytes can stand for a vast sheet."""
    for sheet in xml.split(b"<table:table ")[1:]:
        rows = sheet.split(b"<table:table-row")[1:]
        while rows and ODS_VALUE not in rows[-1]:
            rows.pop()
        filled = (row[: row.find(b">", row.rfind(ODS_VALUE))] for row in rows if ODS_VALUE in row)
        width = max(
            (row.count(b"<table:table-cell") + _repeats(b"columns", row) for row in filled), default=0
        )
        check_shape(len(rows) + _repeats(b"rows", b"".join(rows)), width, CELL_WEIGHT)
    return ODS_PERCENTAGE.sub(_per_cent, xml)


def _repeats(kind: bytes, xml: bytes) -> int:
    return sum(int(count) - 1 for count in re.findall(rb'number-%b-repeated="(\d+)' % kind, xml))


def _per_cent(match: re.Match[bytes]) -> bytes:
    return match[1] + repr(float(Decimal(repr(float(match[2]))).scaleb(2))).encode("ascii")


def _formula_as_text(match: re.Match[bytes]) -> bytes:
    return b'<c%b t="str"><v>=%b</v></c>' % (re.sub(rb' t="\w+"', b"", match[1]), match[2] or b"")
