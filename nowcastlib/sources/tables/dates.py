"""A column of date labels to periods. What one label leaves open, the whole column settles."""

import re
from collections.abc import Callable
from functools import partial
from itertools import pairwise

import numpy as np
import pandas as pd

from nowcastlib.errors import DataError, shortlist
from nowcastlib.sources.tables.messages import Options, option, quoted
from nowcastlib.sources.tables.spellings import Spelt, parse_date

UTC_EVENING = re.compile(r"[T ](1[2-9]|2[0-3]):[03]0:00(\.0+)?(Z|\+00:00)$")
QUARTER_CODE = re.compile(r"(19|20)\d\d[1-4]")  # 20201, which alone would be a serial number of 1955
DAYFIRST_OPTION = option("dayfirst", "--dayfirst or --monthfirst")
FREQUENCY_OPTION = option("frequency", "--frequency D, M, Q or Y")
START_OPTION = option("fiscal_start", "--fiscal-start")
BOTH_YEARS = "write both years, as in 2021-22"

Cite = Callable[[int], str]  # a label and its place, by its number


def parse_dates(labels: np.ndarray, where: Callable[[int], str], options: Options) -> tuple[np.ndarray, ...]:
    """Each label's first day, and the unit (D, M, Q or Y) that it is written in."""
    codes, distinct = pd.factorize(labels)
    dayfirst, frequency = options.dayfirst, options.frequency

    def cite(code: int) -> str:
        return f"{where(int(np.argmax(codes == code)))}: {quoted(distinct[code])}"

    is_coded = len(distinct) > 1 and all(map(QUARTER_CODE.fullmatch, distinct))
    spelt = [date for x in distinct if (date := parse_date(f"{x[:4]}Q{x[4]}" if is_coded else x))]
    if len(spelt) < len(distinct):
        raise not_a_date(cite([parse_date(label) for label in distinct].index(None)))
    if shifted := [code for code, label in enumerate(distinct) if UTC_EVENING.search(label)]:
        raise DataError(f"{cite(shifted[0])} may be the next day's local midnight. Remove the times.")
    spelt = _to_calendar(_numbered_quarters(spelt, frequency, cite), options, cite)
    order = _settle_order(spelt, frequency, cite) if dayfirst is None else dayfirst
    days = _days(spelt, order)
    if np.isnat(days).any():
        cited, first = cite(int(np.isnat(days).argmax())), "day" if order else "month"
        raise DataError(f"{cited} is no date if the {first} comes first. Mend it, or give {DAYFIRST_OPTION}.")
    if any(date.short_year for date in spelt):
        _check_short_years(spelt, days, cite, order_given=dayfirst is not None)
    return days[codes], np.array([date.unit for date in spelt])[codes]


def not_a_date(citation: str) -> DataError:
    """The refusal of a label that stands where a date should."""
    return DataError(f"{citation} is not a date. Write it like 2020-01-31, 2020-01 or 2020Q1, or remove it.")


def likely_days(labels: np.ndarray) -> np.ndarray:
    """The first day of each of these dates, with day and month in the order that suits a calendar."""
    codes, distinct = pd.factorize(labels)
    spelt = [*filter(None, map(parse_date, distinct))]
    readings = [_days(spelt, order) for order in (True, False)[: 1 + any(d.swappable for d in spelt)]]
    return min(readings, key=lambda days: (np.isnat(days).sum(), rhythm(days) in (None, "D")))[codes]


def _days(spelt: list[Spelt], dayfirst: bool) -> np.ndarray:
    ordinals = np.array([day.toordinal() if (day := date.date(dayfirst)) else 0 for date in spelt], int)
    return np.where(ordinals > 0, np.datetime64("0000-12-31") + ordinals, np.datetime64("NaT", "D"))


def _numbered_quarters(spelt: list[Spelt], frequency: str | None, cite: Cite) -> list[Spelt]:
    """Read 2020:1 to 2020:4 as quarters when told to; never take them for months unasked."""
    parts = {(date.unit, date.named, date.month) for date in spelt if date.unit != "Y"}
    if parts != {("M", False, month) for month in (1, 2, 3, 4)}:
        return spelt
    if frequency == "Q":
        return [d._replace(month=3 * d.month - 2, unit="Q") if d.unit == "M" else d for d in spelt]
    if frequency is None and len({date.year for date in spelt}) > 1:
        raise DataError(f"{cite(0)} may be a month or a quarter. Say which with {FREQUENCY_OPTION}.")
    return spelt


def _settle_order(spelt: list[Spelt], frequency: str | None, cite: Cite) -> bool:
    """Whether the day comes first: shown by a number over 12, or else by which order keeps a calendar."""
    doubtful = [code for code, date in enumerate(spelt) if date.swappable and date.day != date.month]
    if not doubtful:
        return True
    for code in doubtful:
        if max(spelt[code].day, spelt[code].month) > 12:
            return spelt[code].day > 12
    by_day, by_month = (rhythm(_days(spelt, order)) for order in (True, False))
    if frequency and frequency in (by_day, by_month) and by_day != by_month:
        return by_day == frequency
    if bool(by_day) != bool(by_month) or (by_day == by_month == "Y" and frequency in (None, "Y")):
        return bool(by_day)
    readings = " or ".join(str(spelt[doubtful[0]].date(order)) for order in (True, False))
    raise DataError(f"{cite(doubtful[0])} may be {readings}. Say which with {DAYFIRST_OPTION}.")


def _check_short_years(spelt: list[Spelt], days: np.ndarray, cite: Cite, order_given: bool) -> None:
    steps = np.diff(days).astype(int)
    if (jumps := np.flatnonzero(np.abs(steps) > 90 * 365)).size:
        raise DataError(f"{cite(jumps[0] + 1)} has an unclear century. Write years with four digits.")
    in_order = (steps > 0).all() or (steps < 0).all()
    if spelt[0].swappable and not (order_given or in_order or rhythm(days)):
        raise DataError(f"{cite(0)} may begin with its year. Write years in full, or give {DAYFIRST_OPTION}.")


def rhythm(days: np.ndarray) -> str | None:
    """The frequency of dates that keep a calendar closely, or None."""
    gaps = np.diff(np.unique(days)).astype(int)
    if not gaps.size:
        return None
    usual = np.sort(gaps)[(gaps.size - 1) // 2]
    if usual in (1, 7) and gaps.max() <= 21:
        return "D"
    spans = {"M": (26, 35), "Q": (85, 95), "Y": (360, 370)}
    return next((unit for unit, (low, high) in spans.items() if low <= usual <= high), None)


def on_edges(days: np.ndarray) -> bool:
    """Whether the dates are the first or last days of months, as periods are and releases are not."""
    return bool(np.mean((days + 1).astype("datetime64[M]") != (days - 1).astype("datetime64[M]")) >= 0.9)


def infer_frequency(days: np.ndarray) -> str:
    """D, M, Q or Y from the spacing of the dates, allowing for gaps and for a flash estimate."""
    days = np.unique(days)
    months = days.astype("datetime64[M]")
    steps = np.diff(np.unique(months)).astype(int)
    if len(days) > 1 and len(steps) + 1 <= 0.75 * len(days) and np.median(np.diff(days).astype(int)) < 20:
        if len(steps) and (months.astype(int) % 12 == 0).all() and (days - months).astype(int).max() < 12:
            raise DataError(f"all dates fall on 1 to 12 January, as if swapped. Try {DAYFIRST_OPTION}.")
        return "D"
    if len(days) > 1 and rhythm(days) == "D":  # a few days around the turn of a month
        return "D"
    for frequency, length in (("Y", 12), ("Q", 3)):
        if length in steps and np.mean(steps % length == 0) >= 0.75:
            return frequency
    if 1 in steps:
        return "M"
    shown = shortlist([str(day) for day in days], 3)
    raise DataError(f"the dates ({shown}) do not show the series' frequency. Give {FREQUENCY_OPTION}.")


def to_periods(days: np.ndarray, frequency: str) -> pd.PeriodIndex:
    """The period that holds each day."""
    ordinals = days.astype(f"datetime64[{frequency.replace('Q', 'M')}]").astype(np.int64)
    months = 3 if frequency == "Q" else 1
    return pd.PeriodIndex.from_ordinals(ordinals // months, freq=frequency, name="date")


def _to_calendar(spelt: list[Spelt], options: Options, cite: Cite) -> list[Spelt]:
    """Move each period of a fiscal year to its months. The others stay as they are."""
    spelt = _marked(spelt, options.fiscal_start)
    _refuse_wrapping(spelt, cite)
    # Whole years among quarters or months are left out later, so they raise no doubt.
    years_count = options.frequency == "Y" or all(date.unit == "Y" for date in spelt)
    fiscal = [code for code, date in enumerate(spelt) if date.fiscal and (years_count or date.unit != "Y")]
    if not fiscal:
        return spelt
    start = options.fiscal_start or _shown_start([spelt[code] for code in fiscal])
    if not start:
        raise DataError(
            f"{cite(fiscal[0])} belongs to a fiscal year. Give that year's first month (4 for April) with "
            f"{START_OPTION}. But if it compares two calendar years, write only the later one."
        )
    for code in fiscal:
        spelt[code] = _moved(spelt[code], start, partial(cite, code))
    return spelt


def _marked(spelt: list[Spelt], start: int | None) -> list[Spelt]:
    """Mark the labels that only their neighbours, or the option, show to be fiscal."""
    others = [date for date in spelt if not date.may_be_split_year]
    if len(spelt) > 1 and all(date.fiscal for date in others):  # 2009-10 is then no October
        return [Spelt(d.year, 1, 1, "Y", fiscal="both") if d.may_be_split_year else d for d in spelt]
    if start is None:
        return spelt
    return [d._replace(fiscal=d.fiscal or "either") if d.unit in "QY" and not d.named else d for d in spelt]


def _refuse_wrapping(spelt: list[Spelt], cite: Cite) -> None:
    """January after December under one year's name shows a year that is not the calendar's."""
    parts = [code for code, d in enumerate(spelt) if d.unit in "MQ" and not (d.fiscal and d.named)]
    steps = np.diff([12 * spelt[code].year + spelt[code].month for code in parts])
    for usual in (1, 3, -1, -3):
        wrapped = np.compress(steps == usual - 12 * np.sign(usual), parts[1:])
        if wrapped.size and 2 * sum(steps == usual) > len(steps):
            raise DataError(
                f"{cite(wrapped[0])} runs past the turn of the year under the same year's name. Give each "
                f"period its own year or, if the year is fiscal, {BOTH_YEARS}."
            )


def _shown_start(dates: list[Spelt]) -> int | None:
    """The first month, where months are named and their order within each year leaves no doubt."""
    if not all(date.named for date in dates):
        return None
    readings, steps = {}, [(a.month, b.month) for a, b in pairwise(dates) if a.year == b.year]
    for start in range(12, 1, -1):
        if len({(first - start) % 12 < (second - start) % 12 for first, second in steps}) == 1:
            readings[tuple(date.month < start for date in dates)] = start
    return readings.popitem()[1] if len(readings) == 1 else None


def _moved(date: Spelt, start: int, cite: Callable[[], str]) -> Spelt:
    if date.fiscal == "both" and start == 1:
        raise DataError(f"{cite()} spans two years, so it cannot begin in January. Correct {START_OPTION}.")
    if date.fiscal == "either" and 1 < start < 7:
        raise DataError(
            f"{cite()} names its fiscal year by one number: the year it ends in India, but the year it "
            f"begins in Japan. To settle it, {BOTH_YEARS}."
        )
    if date.unit == "Q" and not date.named and start % 3 != 1:
        raise DataError(f"{cite()} is no calendar quarter in a year from month {start}. Supply monthly data.")
    year = date.year - (date.fiscal == "either" and start > 1)
    month = date.month if date.named else (date.month + start - 2) % 12 + 1
    return date._replace(year=year + (month < start), month=month)
