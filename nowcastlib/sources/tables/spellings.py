"""One date, as people spell it."""

import datetime
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from nowcastlib.sources.tables.idioms import MONTHS, fiscal_year, month_range, without_ideographs
from nowcastlib.sources.tables.numbers import looks_numeric

ROMAN = {"i": 1, "ii": 2, "iii": 3, "iv": 4}
EXCEL_EPOCH = datetime.date(1899, 12, 30)

# A spelling is matched after `fold`, with each run of punctuation turned into one space.
YEAR = r"(?P<year>(?:1[6-9]|2[01])\d\d)"
ANY_YEAR = r"(?P<year>(?:1[6-9]|2[01])?\d\d)"
MONTH_NAME = r"(?P<name>[a-z]{3,10})"
DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
QUARTER_WORD = r"(?:q|t|qtr|quarter|trim|trimestre|quartal)"
ORDINAL = r"(?P<nth>[1-4]|i{1,3}|iv) ?(?:o|st|nd|rd|th|er|e)?"
QUARTER = rf"(?:{QUARTER_WORD} ?0?(?P<quarter>[1-4])|{ORDINAL} ?{QUARTER_WORD})"
# The year's average or total. The BLS numbers it as a thirteenth month or a fifth quarter.
WHOLE_YEAR = r"(?:m13|q0?5|a01|cy|year(?:ly)?|ann?ual|ano|anno|annee|jahr|av(?:g|e|erage)|mean|media|total)"
SPELLINGS = [
    re.compile(pattern)
    for pattern in (
        rf"{YEAR} (?P<month>\d\d?) (?P<day>\d\d?)",
        rf"(?P<day>\d\d?) (?P<either>\d\d?) {ANY_YEAR}",
        rf"(?:{WHOLE_YEAR} ?)*{YEAR}(?: ?{WHOLE_YEAR})*",
        rf"{YEAR}(?: | ?m ?)(?P<month>\d\d?)",
        rf"m?(?P<month>\d\d?) {YEAR}",
        rf"{ANY_YEAR} ?{QUARTER}",
        rf"{QUARTER} ?{ANY_YEAR}",
        rf"{YEAR} (?P<quarter>i{{1,3}}|iv)",
        rf"(?P<quarter>i{{1,3}}|iv) {YEAR}",
        rf"{MONTH_NAME} ?{ANY_YEAR}",
        rf"{YEAR} ?{MONTH_NAME}(?: {DAY})?",
        rf"{DAY} ?{MONTH_NAME} ?{ANY_YEAR}",
        rf"{MONTH_NAME} {DAY} {ANY_YEAR}",
        rf"{YEAR} ?w(?P<week>\d\d?)",
    )
]
BARE_NUMBER = re.compile(rf"{YEAR}(?:\.0|\.?(?P<month>\d\d)|(?P<mm>\d\d)(?P<day>\d\d))?")
TIME_OF_DAY = re.compile(
    r"(?<=\d),?[t ]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m)? ?(z|utc|gmt|[-+]\d\d(:?\d\d)?)?$"
)
REMARK = re.compile(r" ?(\([a-z. ]+\)|\[[a-z. ]+\]|[*†]+| [per]|(?<=\d)[pr]| flash)$")
FOOTNOTE = re.compile(r"(\(\d\)|\[[\w ]+\]| \d[)/])$")  # dropped only if it is no part of the date: 2020(1)
SUPERSCRIPTS = re.compile("[¹²³\u2070-\u207e]+")
NOT_IN_A_DATE = re.compile(r"^[-+#]|[;|\t%=]|^[^A-Za-z:]*,[^A-Za-z:]*$")  # comments and unsplit rows
WEEKDAY = re.compile(r"^(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?,? ")


class Spelt(NamedTuple):
    """What a label says. A month, quarter or year stands on its first day."""

    year: int
    month: int
    day: int
    unit: str  # D, M, Q or Y
    swappable: bool = False  # day and month are bare numbers, given here day first
    short_year: bool = False
    bare: bool = False  # might as well be a value: 2020, 202001 or a serial number
    fiscal: str = ""  # which of a fiscal year's two years the label gives: both, first or either
    named: bool = False  # the months are named, not counted from the year's start
    may_be_split_year: bool = False  # 2009-10

    def date(self, dayfirst: bool = True) -> datetime.date | None:
        """The calendar day, if there is one."""
        swap = self.swappable and not dayfirst
        try:
            return datetime.date(self.year, *((self.day, self.month) if swap else (self.month, self.day)))
        except ValueError:
            return None


def fold(text: str) -> str:
    """Lower case, without accents or repeated spaces."""
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(text.casefold().split())


@lru_cache(maxsize=2**16)
def parse_date(label: str) -> Spelt | None:
    """Read a label, or return None if it is no date."""
    if not 4 <= len(label) <= 50 or not (re.search(r"\d\d", label) or "年" in label):
        return None
    if iso := re.fullmatch(rf"{YEAR}-(\d\d)-(\d\d)", label):  # by far the commonest, so spared the rest
        spelt: Spelt | None = Spelt(int(iso[1]), int(iso[2]), int(iso[3]), "D")
    else:
        spelt = _from_number(label) if looks_numeric(label) else _from_words(label)
    return spelt if spelt and (spelt.date(True) or spelt.date(False)) else None


@lru_cache(maxsize=2**12)
def is_part_of_year(label: str) -> bool:
    """Whether the label is a month or a quarter that lacks its year, such as Jan, Q1 or 4-6."""
    if len(label) > 30 or not re.search(r"[^\W\d]|^\d\d? ?[-~\u2013] ?\d\d?\.?$", label) or parse_date(label):
        return False
    return (date := parse_date(f"2000 {label}")) is not None and date.unit in "MQ" and not date.fiscal


def is_year(label: str) -> bool:
    """Whether the label may be a whole year, calendar or fiscal."""
    return (date := parse_date(label)) is not None and (date.unit == "Y" or date.may_be_split_year)


def year_in(label: str) -> str | None:
    """A label's year, spelt so that a quarter or a month can follow it."""
    if not (date := parse_date(label)) or date.unit == "D":
        return None
    if date.unit == "Y" or date.may_be_split_year:
        return REMARK.sub("", label) if date.fiscal or date.may_be_split_year else str(date.year)
    spellings = {
        "both": f"{date.year}-{date.year + 1}",
        "first": f"{date.year}年度",
        "either": f"FY{date.year}",
    }
    return spellings.get(date.fiscal, str(date.year))


def _from_number(label: str) -> Spelt | None:
    label = REMARK.sub("", fold(label))
    if match := re.fullmatch(rf"(\d\d)\.{YEAR}", label):
        return Spelt(int(match["year"]), int(match[1]), 1, "M", bare=True)
    if match := BARE_NUMBER.fullmatch(label):
        month, day = match["month"] or match["mm"], match["day"]
        unit = "D" if day else "M" if month else "Y"
        return Spelt(int(match["year"]), int(month or 1), int(day or 1), unit, bare=True)
    serial = re.fullmatch(r"(\d{4,5})([.,]0+)?", label)
    if serial and 2700 <= int(serial[1]) <= 73050:  # 1907 to 2099; lower numbers are years (2567 in Thailand)
        date = EXCEL_EPOCH + datetime.timedelta(int(serial[1]))
        return Spelt(date.year, date.month, date.day, "D", bare=True)
    return None


def _from_words(label: str) -> Spelt | None:
    if NOT_IN_A_DATE.search(label):
        return None
    text = fold(label) if label.isascii() else without_ideographs(fold(SUPERSCRIPTS.sub("", label)))
    rest, fiscal = fiscal_year(text)
    if fiscal == "both" and (plain := _from_spelling(text)) and plain.unit == "M" and plain.month <= 12:
        return plain._replace(may_be_split_year=True)
    rest, months = month_range(rest)
    if not (date := _from_spelling(rest, short_years=bool(fiscal or months))):
        return None
    if months:
        return _on_range(date._replace(fiscal=fiscal), *months)
    is_unclear = fiscal and date.unit in "DM" and not date.named  # month 1 may be January or the first
    return None if is_unclear else date._replace(fiscal="" if date.unit == "D" else fiscal)


def _on_range(date: Spelt, first: int, last: int) -> Spelt | None:
    """A range of months is a period only if it is a calendar quarter or year."""
    if (first, last, date.unit) == (1, 12, "Y"):
        return date
    if first % 3 != 1 or last != first + 2 or date.unit not in "QY":
        return None
    is_renumbered = date.unit == "Q" and date.month != first  # Q1 (Apr-Jun)
    return date._replace(month=first, unit="Q", named=True, fiscal=date.fiscal or "either" * is_renumbered)


def _from_spelling(text: str, short_years: bool = False) -> Spelt | None:
    text = WEEKDAY.sub("", TIME_OF_DAY.sub("", REMARK.sub("", REMARK.sub("", text.strip()))))
    words = " ".join(word for word in re.findall(r"[^\W_]+", text) if word not in ("de", "of"))
    if short_years and re.fullmatch(r"\d\d", words):
        return Spelt(full_year(int(words)), 1, 1, "Y", short_year=True)
    match = next((match for spelling in SPELLINGS if (match := spelling.fullmatch(words))), None)
    if match is None:
        return _from_spelling(FOOTNOTE.sub("", text), short_years) if FOOTNOTE.search(text) else None
    parts = {key: part for key, part in match.groupdict().items() if part}
    short_year = len(parts["year"]) == 2
    year = full_year(int(parts["year"])) if short_year else int(parts["year"])
    if len(parts) == 1:
        return Spelt(year, 1, 1, "Y")
    if quarter := parts.get("quarter") or parts.get("nth"):
        return Spelt(year, 3 * int(ROMAN.get(quarter, quarter)) - 2, 1, "Q", short_year=short_year)
    if "week" in parts:
        return _thursday(year, int(parts["week"]))
    month = MONTHS.get(parts["name"], 0) if "name" in parts else int(parts.get("month") or parts["either"])
    day, unit = int(parts.get("day", 1)), "D" if "day" in parts else "M"
    return Spelt(year, month, day, unit, "either" in parts, short_year, named="name" in parts)


def full_year(two_digits: int) -> int:
    """The latest year with this ending that is at most ten years ahead."""
    horizon = datetime.date.today().year + 10
    return horizon - (horizon - two_digits) % 100


def _thursday(year: int, week: int) -> Spelt | None:
    """An ISO week belongs to the month that holds most of it, which is its Thursday's."""
    try:
        date = datetime.date.fromisocalendar(year, week, 4)
    except ValueError:
        return None
    return Spelt(date.year, date.month, date.day, "D")
