"""A column of date labels to periods. What one label leaves open, the whole column settles."""

import re
from collections.abc import Callable

import numpy as np
import pandas as pd

from nowcastlib.errors import DataError
from nowcastlib.sources.tables.fiscal import to_calendar
from nowcastlib.sources.tables.messages import option, quoted
from nowcastlib.sources.tables.options import Options
from nowcastlib.sources.tables.spellings import Spelt, parse_date

UTC_EVENING = re.compile(r"[T ](1[2-9]|2[0-3]):[03]0:00(\.0+)?(Z|\+00:00)$")
DAYFIRST_OPTION = option("dayfirst", "--dayfirst or --monthfirst")
FREQUENCY_OPTION = option("frequency", "--frequency D, M, Q or Y")


def parse_dates(
    labels: np.ndarray, where: Callable[[int], str], options: Options
) -> tuple[np.ndarray, np.ndarray]:
    """Each label's first day, and the unit (D, M, Q or Y) that it is written in."""
    codes, distinct = pd.factorize(labels)
    dayfirst, frequency = options.dayfirst, options.frequency

    def cite(code: int) -> str:
        return f"{where(int(np.argmax(codes == code)))}: {quoted(distinct[code])}"

    spelt = [date for label in distinct if (date := parse_date(label))]
    if len(spelt) < len(distinct):
        raise not_a_date(cite([parse_date(label) for label in distinct].index(None)))
    if shifted := [code for code, label in enumerate(distinct) if UTC_EVENING.search(label)]:
        raise DataError(
            f"{cite(shifted[0])} may be the next day's local midnight. Write dates without times."
        )
    spelt = to_calendar(_numbered_quarters(spelt, frequency, cite), options, cite)
    order = _settle_order(spelt, frequency, cite) if dayfirst is None else dayfirst
    days = _days(spelt, order)
    if np.isnat(days).any():
        raise DataError(
            f"{cite(int(np.isnat(days).argmax()))} is no date if the {'day' if order else 'month'} comes "
            f"first. Write all dates alike, or set the order with {DAYFIRST_OPTION}."
        )
    if any(date.short_year for date in spelt):
        _check_short_years(spelt, days, cite, order_given=dayfirst is not None)
    return days[codes], np.array([date.unit for date in spelt])[codes]


def not_a_date(citation: str) -> DataError:
    """The refusal of a label that stands where a date should."""
    return DataError(f"{citation} is not a date. Write it like 2020-01-31, 2020-01 or 2020Q1, or remove it.")


def _days(spelt: list[Spelt], dayfirst: bool) -> np.ndarray:
    ordinals = np.array([day.toordinal() if (day := date.date(dayfirst)) else 0 for date in spelt])
    return np.where(ordinals > 0, np.datetime64("0000-12-31") + ordinals, np.datetime64("NaT", "D"))


def _numbered_quarters(spelt: list[Spelt], frequency: str | None, cite: Callable[[int], str]) -> list[Spelt]:
    """Read 2020:1 to 2020:4 as quarters when told to; never take them for months unasked."""
    parts = [date for date in spelt if date.unit != "Y"]
    if any(date.unit != "M" or date.named for date in parts) or {date.month for date in parts} != {
        1,
        2,
        3,
        4,
    }:
        return spelt
    if frequency == "Q":
        return [
            date._replace(month=3 * date.month - 2, unit="Q") if date.unit == "M" else date for date in spelt
        ]
    if frequency is None and len({date.year for date in spelt}) > 1:
        raise DataError(
            f"{cite(0)} may be a month or a quarter, as each year runs from 1 to 4 only. "
            f"Say which with {FREQUENCY_OPTION}."
        )
    return spelt


def _settle_order(spelt: list[Spelt], frequency: str | None, cite: Callable[[int], str]) -> bool:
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
    example = spelt[doubtful[0]]
    raise DataError(
        f"{cite(doubtful[0])} may be {example.date(True)} or {example.date(False)}, and the other dates "
        f"do not settle it. Say which with {DAYFIRST_OPTION}."
    )


def _check_short_years(
    spelt: list[Spelt], days: np.ndarray, cite: Callable[[int], str], order_given: bool
) -> None:
    steps = np.diff(days).astype(int)
    century_jumps = np.flatnonzero(np.abs(steps) > 90 * 365)
    if century_jumps.size:
        raise DataError(f"{cite(century_jumps[0] + 1)} has an unclear century. Write years with four digits.")
    in_order = (steps > 0).all() or (steps < 0).all()
    if spelt[0].swappable and not (order_given or in_order or rhythm(days)):
        raise DataError(
            f"{cite(0)} may begin with its year. Write years with four digits or, if the year is last, "
            f"give {DAYFIRST_OPTION}."
        )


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


def infer_frequency(days: np.ndarray) -> str:
    """D, M, Q or Y from the spacing of the dates, allowing for gaps and for a flash estimate."""
    days = np.unique(days)
    months = days.astype("datetime64[M]")
    steps = np.diff(np.unique(months)).astype(int)
    if len(days) > 1 and len(steps) + 1 <= 0.75 * len(days) and np.median(np.diff(days).astype(int)) < 20:
        if len(steps) and (months.astype(int) % 12 == 0).all() and (days - months).astype(int).max() < 12:
            raise DataError(
                "every date falls in 1 to 12 January, so day and month were probably swapped. Correct the "
                f"dates, or give {DAYFIRST_OPTION}."
            )
        return "D"
    if len(days) > 1 and rhythm(days) == "D":  # a few days around the turn of a month
        return "D"
    for frequency, length in (("Y", 12), ("Q", 3)):
        if length in steps and np.mean(steps % length == 0) >= 0.75:
            return frequency
    if 1 in steps:
        return "M"
    raise DataError(
        f"the dates ({', '.join(map(str, days[:3]))}{', ...' * (len(days) > 3)}) do not show a daily, "
        f"weekly, monthly, quarterly or yearly series. Give {FREQUENCY_OPTION}."
    )


def to_periods(days: np.ndarray, frequency: str) -> pd.PeriodIndex:
    """The period that holds each day."""
    ordinals = days.astype(f"datetime64[{frequency.replace('Q', 'M')}]").astype(np.int64)
    return pd.PeriodIndex.from_ordinals(
        ordinals // 3 if frequency == "Q" else ordinals, freq=frequency, name="date"
    )
