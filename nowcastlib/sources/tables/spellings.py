"""One date, as people spell it."""

import datetime
import re
import unicodedata
from functools import lru_cache
from typing import NamedTuple

from nowcastlib.sources.tables.numbers import looks_numeric

MONTH_NAMES = (
    "january february march april may june july august september october november december",
    "janeiro fevereiro marco abril maio junho julho agosto setembro outubro novembro dezembro",
    "enero febrero marzo abril mayo junio julio agosto septiembre octubre noviembre diciembre",
    "janvier fevrier mars avril mai juin juillet aout septembre octobre novembre decembre",
    "januar februar marz april mai juni juli august september oktober november dezember",
    "gennaio febbraio marzo aprile maggio giugno luglio agosto settembre ottobre novembre dicembre",
)
MONTHS = {
    name[:length]: number
    for language in MONTH_NAMES
    for number, name in enumerate(language.split(), start=1)
    for length in range(3, len(name) + 1)
    if name[:length] != "jui"  # juin or juillet
} | {"mrz": 3}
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
SPELLINGS = [
    re.compile(pattern)
    for pattern in (
        rf"{YEAR} (?P<month>\d\d?) (?P<day>\d\d?)",
        rf"(?P<day>\d\d?) (?P<either>\d\d?) {ANY_YEAR}",
        rf"{YEAR}(?: | ?m ?)(?P<month>\d\d?)",
        rf"m?(?P<month>\d\d?) {YEAR}",
        rf"{ANY_YEAR} ?{QUARTER}",
        rf"{QUARTER} ?{ANY_YEAR}",
        rf"{YEAR} (?P<quarter>i{{1,3}}|iv)",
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
REMARK = re.compile(r" ?(\([a-z. ]+\)|\[[a-z. ]+\]|\*+| [per]| flash)$")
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
    if not 4 <= len(label) <= 50:
        return None
    if iso := re.fullmatch(rf"{YEAR}-(\d\d)-(\d\d)", label):  # by far the commonest, so spared the rest
        spelt: Spelt | None = Spelt(int(iso[1]), int(iso[2]), int(iso[3]), "D")
    else:
        spelt = _from_number(label) if looks_numeric(label) else _from_words(label)
    return spelt if spelt and (spelt.date(True) or spelt.date(False)) else None


def is_part_of_year(label: str) -> bool:
    """Whether the label is a month or a quarter that lacks its year, such as Jan or Q1."""
    return any(map(str.isalpha, label)) and not parse_date(label) and bool(parse_date(f"2000 {label}"))


def _from_number(label: str) -> Spelt | None:
    label = REMARK.sub("", fold(label))
    if match := re.fullmatch(rf"(\d\d)\.{YEAR}", label):
        return Spelt(int(match["year"]), int(match[1]), 1, "M", bare=True)
    if match := BARE_NUMBER.fullmatch(label):
        month, day = match["month"] or match["mm"], match["day"]
        unit = "D" if day else "M" if month else "Y"
        return Spelt(int(match["year"]), int(month or 1), int(day or 1), unit, bare=True)
    serial = re.fullmatch(r"(\d{4,5})([.,]0+)?", label)
    if serial and 2200 <= int(serial[1]) <= 73050:  # 1906 to 2099; lower numbers are years
        date = EXCEL_EPOCH + datetime.timedelta(int(serial[1]))
        return Spelt(date.year, date.month, date.day, "D", bare=True)
    return None


def _from_words(label: str) -> Spelt | None:
    text = WEEKDAY.sub("", TIME_OF_DAY.sub("", REMARK.sub("", fold(label))))
    words = " ".join(word for word in re.findall(r"[^\W_]+", text) if word not in ("de", "of"))
    match = next((match for spelling in SPELLINGS if (match := spelling.fullmatch(words))), None)
    if match is None or NOT_IN_A_DATE.search(label):
        return None
    parts = {key: part for key, part in match.groupdict().items() if part}
    short_year = len(parts["year"]) == 2
    year = _full_year(int(parts["year"])) if short_year else int(parts["year"])
    if quarter := parts.get("quarter") or parts.get("nth"):
        return Spelt(year, 3 * int(ROMAN.get(quarter, quarter)) - 2, 1, "Q", short_year=short_year)
    if "week" in parts:
        return _thursday(year, int(parts["week"]))
    month = MONTHS.get(parts["name"], 0) if "name" in parts else int(parts.get("month") or parts["either"])
    unit = "D" if "day" in parts else "M"
    return Spelt(year, month, int(parts.get("day", 1)), unit, "either" in parts, short_year)


def _full_year(two_digits: int) -> int:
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
