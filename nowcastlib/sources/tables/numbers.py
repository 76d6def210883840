"""Numbers as people write them."""

import datetime
import re
import unicodedata
from collections.abc import Callable, Iterable
from decimal import Decimal
from numbers import Number

import numpy as np
import pandas as pd

from nowcastlib.errors import DataError
from nowcastlib.sources.tables.messages import option, quoted

MISSING = re.compile(
    r"[-.\u2013\u2014\u2212…/?*]*|:( *@?[a-z]{1,4})*|x|n[./]?[adc]\.?|nan|null|none|missing|<na>|\((na|x|d)\)"
    r"|#(n/[ad]|div/0!|value!|valor!|ref!|num!|núm!)( n/a)?",
    re.IGNORECASE,
)
# Marks of a provisional or revised figure. Not `k`, `m` or `b`, which may be multipliers.
FLAG = r"(?: ?[(\[][A-Za-z]{1,2}[)\]]| ?[*&§┴†]+| (?:[perPER]|ep|Po|Pe|Rv|Rc)|[pr])"
DRESSED = re.compile(rf"(?P<sign>[-+]?)(?:(?:US|R)?[$€£] ?)?(?P<digits>.*?[\d.])(?: ?[%$€£])?{FLAG}?")
PLAIN = re.compile(r"[-+]?(?:\d+(?:\.\d*)?|\.\d+)(?:[eE][-+]?\d+)?")
NUMBER = {
    decimal: re.compile(
        rf"[-+]?(?:(?:\d+|[1-9]\d{{0,2}}([{thousands} '])\d{{3}}(?:\1\d{{3}})*)"
        rf"(?:[{decimal}]\d*)?|[{decimal}]\d+)(?:[eE][-+]?\d+)?"
    )
    for decimal, thousands in (".,", ",.")
}
DECIMAL_OPTION = option("decimal", '--decimal "." or --decimal ","')


class StoredNumber(str):
    """The text of a number that a workbook or JSON held as a number, so its point is never in doubt."""

    __slots__ = ()


def as_cell(value: object) -> str:
    """A value of a workbook, a data frame or JSON, as text."""
    if isinstance(value, float | Number) and not isinstance(value, bool):
        return StoredNumber(str(value).removesuffix(".0"))
    return "" if value is None else str(value)[: 10 if isinstance(value, datetime.date) else None].strip()


def is_missing(cell: str) -> bool:
    """Whether the cell is empty or one of the usual marks for no value."""
    return MISSING.fullmatch(cell) is not None


def looks_numeric(cell: str) -> bool:
    """Whether the cell is a number under either decimal mark."""
    return bool(PLAIN.fullmatch(cell) or _readings(cell))


def decimal_mark(cells: Iterable[str]) -> str | None:
    """The mark shown by the first cell that can be read in only one way."""
    for cell in cells:
        has_mark = ("." in cell or "," in cell) and not isinstance(cell, StoredNumber)
        if has_mark and len(readings := _readings(cell)) == 1:
            return next(iter(readings))
    return None


def parse_numbers(cells: np.ndarray, where: Callable, decimal: str | None, presumed: Callable) -> np.ndarray:
    """Floats, with NaN for missing marks. `presumed` gives the decimal mark if the cells do not show it."""
    codes, distinct = pd.factorize(cells)
    is_settled = all(isinstance(cell, StoredNumber) or not cell or cell.isdecimal() for cell in distinct)
    mark = "." if is_settled else decimal or decimal_mark(distinct) or presumed()
    values = np.empty(len(distinct))
    try:
        for code, cell in enumerate(distinct):
            values[code] = _number(cell, mark)
    except DataError as error:
        raise DataError(f"{where(int(np.argmax(codes == code)))}: {quoted(cell)} {error}") from None
    for i in np.flatnonzero(np.isinf(values[codes])):
        raise DataError(f"{where(i)}: {quoted(cells[i])} is too large to be a number.")
    return _on_one_scale(cells, values[codes], where) if "%" in "".join(distinct) else values[codes]


def _on_one_scale(cells: np.ndarray, values: np.ndarray, where: Callable) -> np.ndarray:
    """A column in which only some cells are shown in per cent, on the scale that most of them have."""
    is_shown, sizes = np.array(["%" in cell for cell in cells]), np.abs(values)
    shown, bare = np.flatnonzero(is_shown & (sizes > 0)), np.flatnonzero(~is_shown & (sizes > 0))
    if not shown.size or not bare.size:
        return values
    ratio = np.median(sizes[bare]) / np.median(sizes[shown])
    # A workbook holds 2.5% as 0.025, so its other numbers should be fractions. Text should have none.
    are_fractions = all(isinstance(cell, StoredNumber) for cell in cells[bare])
    if ratio > 0.1 if are_fractions else ratio < 0.05:
        one, other = (f"{where(i)}: {quoted(cells[i])}" for i in (bare[0], shown[0]))
        raise DataError(f"{one} and {other} may be on two scales. Format all the cells as per cent, or none.")
    moved, places = (bare, 2) if len(bare) <= len(shown) else (shown, -2)
    values[moved] = [shifted(value, places * are_fractions) for value in values[moved]]
    return values


def shifted(value: float | str, places: int) -> float:
    """The value with its decimal point moved, which unlike multiplying adds no stray digits."""
    return float(Decimal(repr(float(value))).scaleb(int(places)))


def _number(cell: str, mark: str | None) -> float:
    if isinstance(cell, StoredNumber) or (mark == "." and PLAIN.fullmatch(cell)):
        return float(cell.removesuffix("%"))
    if is_missing(cell):
        return np.nan
    readings = _readings(cell)
    if not readings and cell.startswith("="):
        raise DataError("is a formula with no saved result. Open the file in a spreadsheet and save it.")
    if not readings:
        raise DataError("is not a number. Correct it, or leave the cell empty if the value is missing.")
    if mark is None and len(set(readings.values())) > 1:
        raise DataError(f"is either {readings['.']:.15g} or {readings[',']:.15g}. Give {DECIMAL_OPTION}.")
    if mark is not None and mark not in readings:
        raise DataError(f"does not fit the decimal mark '{mark}'. Correct it, or give {DECIMAL_OPTION}.")
    return readings[mark] if mark else next(iter(readings.values()))


def _readings(cell: str) -> dict[str, float]:
    """The cell's value under each decimal mark that it fits."""
    if not cell.isascii():
        if any(unicodedata.category(character) == "No" for character in cell):
            return {}  # a superscript footnote would be folded into a digit
        cell = re.sub("[\u2212\u2013]", "-", unicodedata.normalize("NFKC", cell)).replace("\u2019", "'")
    if accounting := re.fullmatch(r"\(([^-+()]+)\)", cell):
        cell = "-" + accounting[1]
    dressed = DRESSED.fullmatch(cell.removeprefix("'")) if len(cell) < 400 else None
    bare = dressed["sign"] + dressed["digits"] if dressed else ""
    return {
        mark: float((bare.replace(match[1], "") if match[1] else bare).replace(mark, "."))
        for mark, pattern in NUMBER.items()
        if (match := pattern.fullmatch(bare))
    }
