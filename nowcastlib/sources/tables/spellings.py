"""One date, as people spell it."""

import datetime
import re
import unicodedata
from contextlib import suppress
from functools import lru_cache
from typing import NamedTuple

from nowcastlib.sources.tables.languages import ENGLISH_MONTHS, fold, months
from nowcastlib.sources.tables.numbers import looks_numeric

ROMAN = {name: n for n, name in enumerate(re.findall(r"\w+", "i ii iii iv v vi vii viii ix x xi xii"), 1)}
COUNTS = {x.upper(): n for x, n in ROMAN.items()} | {f"{n:0{w}}": n for n in range(1, 54) for w in (1, 2)}
# First to fourth, which Babel does not spell out.
ORDINALS = re.compile(
    r"\b(?:(first|prim(?:o|er|eiro)|premier)|(second|se[cg][ou]ndo|deuxieme)"
    r"|(third|terzo|terce(?:r|iro)|troisieme)|(fourth|[cq]uarto|quatrieme))\b"
)
SERIAL_DAYS = range(2700, 73051)  # 1907 to 2099; lower numbers are years (2567 in Thailand)
EXCEL_EPOCH = datetime.date(1899, 12, 30)

# A spelling is matched after `fold`, with each run of punctuation turned into one space.
YEAR = r"(?P<year>(?:1[6-9]|2[01])\d\d)"
ANY_YEAR = r"(?P<year>(?:1[6-9]|2[01])?\d\d)"
MONTH_NAME = r"(?P<name>[a-z]{3,10})(?: qtr| quarter)?"  # the March quarter stands on its last month
DAY = r"(?P<day>\d\d?)(?:st|nd|rd|th)?"
QUARTER_WORD = r"(?:q|t|qtr|qrt|quarter|trim|trimestre|quartal|vj|vierteljahr|triwulan)"
ORDINAL = r"(?P<nth>0?[1-4]|i{1,3}|iv) ?(?:o|st|nd|rd|th|er|e|eme)?"
QUARTER = rf"(?:{QUARTER_WORD} ?0?(?P<quarter>[1-4]|(?<=[q ])(?:i{{1,3}}|iv))|{ORDINAL} ?{QUARTER_WORD})"
# The year's average or total. The BLS numbers it as a thirteenth month or a fifth quarter.
WHOLE_YEAR = r"(?:m13|q0?5|a01|cy|year(?:ly)?|ann?ual|ano|anno|annee|jahr|av(?:g|e|erage)|mean|media|total)"
SPELLINGS = [
    re.compile(pattern)
    for pattern in (
        rf"{YEAR} (?P<month>\d\d?) (?P<day>\d\d?)",
        rf"(?P<day>\d\d?) (?P<either>\d\d?) {ANY_YEAR}",
        rf"(?:{WHOLE_YEAR} ?)*{YEAR}(?: ?{WHOLE_YEAR})*",
        rf"{YEAR}(?: | ?mm? ?| month | thg )(?P<month>\d\d?)",
        rf"m?(?P<month>\d\d?) {YEAR}",
        rf"{ANY_YEAR} ?{QUARTER}",
        rf"{QUARTER} ?{ANY_YEAR}",
        rf"{YEAR}(?: (?=i)|k)(?P<quarter>i{{1,3}}|iv|[1-4])",
        rf"(?P<quarter>i{{1,3}}|iv) {YEAR}",
        rf"{MONTH_NAME} ?{ANY_YEAR}",
        rf"{YEAR} ?{MONTH_NAME}(?: {DAY})?",
        rf"{YEAR} m?(?P<month>\d\d?) {MONTH_NAME}",
        rf"{DAY} ?{MONTH_NAME} ?{ANY_YEAR}",
        rf"{MONTH_NAME} {DAY} {ANY_YEAR}",
        rf"{YEAR} ?w(?P<week>\d\d?)",
    )
]
BARE_NUMBER = re.compile(rf"{YEAR}(?:\.0?|\.?(?P<month>\d\d)|(?P<mm>\d\d)(?P<day>\d\d))?")
CLOCK = re.compile(r"(?<=\d),?[t ]\d\d?:\d\d(:\d\d(\.\d+)?)? ?([ap]m)? ?(z|utc|gmt|[-+]\d\d(:?\d\d)?)?$")
REMARK = re.compile(r" ?(\([a-z. ]+\)|\[[a-z. ]+\]|[*†]+| [per]|(?<=\d)[pr]| flash)$")
FOOTNOTE = re.compile(r"(\(\d\)|\[[\w ]+\]| \d[)/])$")  # dropped only if it is no part of the date: 2020(1)
MARKS = re.compile(r"(?<=\S)(?: ?(?:\(\w\)|\[[\w ]+\]|\d\)|[*†¹²³\u2070-\u207e]+)| \w/)+$")
SUPERSCRIPTS = re.compile("[¹²³\u2070-\u207e]+")
NOT_IN_A_DATE = re.compile(r"^[-+#]|[;|\t%=]|^[^A-Za-z:]*,[^A-Za-z:]*$")  # comments and unsplit rows
WEEKDAY = re.compile(r"^(mon|tues?|wed(nes)?|thu(rs)?|fri|sat(ur)?|sun)(day)?,? ")
ERAS = {"令和": 2018, "平成": 1988, "昭和": 1925, "民國": 1911, "民国": 1911}  # the year before each began
ERA_YEAR = re.compile(rf"({'|'.join(ERAS)}) ?(元|\d+)")
TO = "[-~\u2013\u301c至]"
SPLIT_YEAR = re.compile(
    r"(?:(?<=fy)|(?<=fy )|(?<!\d)(?=(?:19|20)\d\d))((?:\d\d)?\d\d) ?[-/\u2013] ?((?:\d\d)?\d\d)(?![-/.]?\d)"
)
FISCAL_MARK = re.compile(r"(?<![a-z])(?:fy|fiscal(?: year)?)(?![a-z])|年度")
NAMED_RANGE = re.compile(rf"([a-z]{{3,10}})\.? ?(?:{TO}|/| (?:to|a|bis) ) ?([a-z]{{3,10}})")
NUMBERED_RANGE = re.compile(
    rf"(?<=\d{{4}})[/. ]+(\d\d?) ?{TO} ?(\d\d?)\.?(?=$|[ (*])|^(\d\d?) ?{TO} ?(\d\d?)[/ ](?=\d{{4}})"
)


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


def unmarked(label: str) -> str:
    """A label without the marks of its footnotes."""
    return MARKS.sub("", label)


@lru_cache(maxsize=2**12)
def part_of_year(label: str) -> Spelt | None:
    """Read a month or a quarter that lacks its year, such as Jan, Q1 or 4-6."""
    if len(label) > 30 or not re.search(r"[^\W\d]|^\d\d? ?[-~\u2013] ?\d\d?\.?$", label) or parse_date(label):
        return None
    date = parse_date(f"2000 {unmarked(label)}")
    return date if date and date.unit in "MQ" and not date.fiscal else None


def count_in(cell: str) -> int:
    """The number of a month, a quarter, a week or a day, in figures or in Roman numerals, or else 0."""
    return COUNTS.get(re.sub(r"(?<=[\dIVX])( ?[per]|\.0?|st|nd|rd|th|\.?º|/4)$", "", unmarked(cell[:20])), 0)


def unit_of(label: str) -> str:
    """D, M, Q or Y, or nothing if the label is no date."""
    return date.unit if (date := parse_date(label)) else ""


def year_in(label: str) -> str:
    """A label's year, spelt so that a quarter or a month can follow it."""
    if not (date := parse_date(label)) or date.unit == "D":
        return ""
    if date.fiscal == "both" or date.may_be_split_year:
        return f"{date.year}-{(date.year + 1) % 100:02}"
    return {"first": f"{date.year}年度", "either": f"FY{date.year}"}.get(date.fiscal, str(date.year))


def _from_number(label: str) -> Spelt | None:
    label = REMARK.sub("", fold(label))
    label = re.sub(rf"^(\d\d)\.{YEAR}$", r"\2.\1", label)  # 01.2020
    if match := BARE_NUMBER.fullmatch(label):
        month, day = match["month"] or match["mm"], match["day"]
        unit = "D" if day else "M" if month else "Y"
        return Spelt(int(match["year"]), int(month or 1), int(day or 1), unit, bare=True)
    serial = re.fullmatch(r"(\d{4,5})([.,]0+)?", label)
    if serial and int(serial[1]) in SERIAL_DAYS:
        date = EXCEL_EPOCH + datetime.timedelta(int(serial[1]))
        return Spelt(date.year, date.month, date.day, "D", bare=True)
    return None


def _from_words(label: str) -> Spelt | None:
    if NOT_IN_A_DATE.search(label):
        return None
    both = re.fullmatch(r"(.*\d\D+\d{4}) *\(([a-zA-Z]\w{1,8})\)", label)
    if both and (part := part_of_year(both[2])) and (day := parse_date(both[1])) and day.named:
        return part._replace(year=day.year - (part.month > day.month))  # Feb 15, 2020 (Jan) is January
    text = fold(label) if label.isascii() else _without_ideographs(fold(SUPERSCRIPTS.sub("", label)))
    text = re.sub(r"(?<=^\d{4})[. ]+([1-4])/4\b", r" q\1", text)  # 2020.1/4 is a quarter in Korea
    rest, fiscal = _fiscal_year(text)
    plain = _from_spelling(text) if fiscal == "both" else None
    if plain and plain.unit == "M" and not plain.named and plain.month <= 12:
        return plain._replace(may_be_split_year=True)
    rest, span = _month_range(rest)
    if not (date := _from_spelling(rest, short_years=bool(fiscal or span))):
        return None
    if span:
        return _on_range(date._replace(fiscal=fiscal), *span)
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
    text = WEEKDAY.sub("", CLOCK.sub("", REMARK.sub("", REMARK.sub("", text.strip()))))
    text = ORDINALS.sub(lambda word: f"{word.lastindex}o", text)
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
        with suppress(ValueError):  # a week belongs to the month that holds most of it, as its Thursday does
            return Spelt(*datetime.date.fromisocalendar(year, int(parts["week"]), 4).timetuple()[:3], "D")
        return None
    month = months().get(parts["name"], 0) if "name" in parts else int(parts.get("month") or parts["either"])
    if month != int(parts.get("month", month)):  # 02 - February is a month, but 15 February is not
        return None
    day, unit = int(parts.get("day", 1)), "D" if "day" in parts else "M"
    return Spelt(year, month, day, unit, "either" in parts, short_year, named="name" in parts)


def full_year(two_digits: int) -> int:
    """The latest year with this ending that is at most ten years ahead."""
    horizon = datetime.date.today().year + 10
    return horizon - (horizon - two_digits) % 100


def _without_ideographs(text: str) -> str:
    """Chinese, Japanese and Korean periods in Western words: 令和4年1月 is 2022 january."""
    text = unicodedata.normalize("NFC", text)
    text = ERA_YEAR.sub(lambda m: str(ERAS[m[1]] + int(m[2].replace("元", "1"))), text)
    text = re.sub(r"^(\d{4})(?=\d\d? ?(?:[月월季]|분기))", r"\1 ", text)  # 202201월
    text = re.sub("[一二三四](?=季|四半期)", lambda m: str(" 一二三四".index(m[0])), text)
    # 第1-3季度 is the year to date, which stands on its last quarter.
    text = re.sub(rf"第? ?(?:1{TO})?0?([1-4]|iv|i+) ?(?:季度?|四半期|분기)", r" \1 q ", text)
    text = re.sub(rf"(\d+) ?月? ?{TO} ?(\d+) ?月[期份]?", r" \1-\2 ", text)
    text = re.sub(r"(\d+) ?[月월][份分末]?", lambda m: f" {ENGLISH_MONTHS.get(int(m[1]), m[0])} ", text)
    text = re.sub("平均|合?[計计]|全年", " annual ", text)
    return " ".join(re.sub("暦?年(?!度)|[년日일]", " ", text).split())


def _fiscal_year(text: str) -> tuple[str, str]:
    """The text with a fiscal year as one number, and which year that is.

    The label gives `both` in 2021-22 (the first is kept), the `first` in 2021年度, and `either` in FY2022.
    """
    kind = ""
    if (split := SPLIT_YEAR.search(text)) and (int(split[2]) - int(split[1])) % 100 == 1:
        text, kind = f"{text[: split.start()]} {split[1]} {text[split.end() :]}", "both"
    if mark := FISCAL_MARK.search(text):
        text, kind = FISCAL_MARK.sub(" ", text), kind or ("first" if mark[0] == "年度" else "either")
    return text.strip(), kind


def _month_range(text: str) -> tuple[str, tuple[int, int] | None]:
    """The text without a range such as Jan-Mar or 4-6, and that range's first and last month."""
    if (named := NAMED_RANGE.search(text)) and named[1] in months() and named[2] in months():
        return text.replace(named[0], " "), (months()[named[1]], months()[named[2]])
    if numbered := NUMBERED_RANGE.search(text):
        first, last = (int(month) for month in numbered.groups() if month)
        if max(first, last) <= 12:
            return NUMBERED_RANGE.sub(" ", text), (first, last)
    return text, None
