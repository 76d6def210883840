"""Periods of fiscal years to those of the calendar. A fiscal label is never taken for a calendar one."""

from collections.abc import Callable
from itertools import pairwise

from nowcastlib.errors import DataError
from nowcastlib.sources.tables.messages import option
from nowcastlib.sources.tables.options import Options
from nowcastlib.sources.tables.spellings import Spelt

START_OPTION = option("fiscal_start", "--fiscal-start")
BOTH_YEARS = "write both years, as in 2021-22"


def to_calendar(spelt: list[Spelt], options: Options, cite: Callable[[int], str]) -> list[Spelt]:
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
            f"{START_OPTION}."
        )
    for code in fiscal:
        try:
            spelt[code] = _moved(spelt[code], start)
        except DataError as error:
            raise DataError(f"{cite(code)} {error}") from None
    return spelt


def _marked(spelt: list[Spelt], start: int | None) -> list[Spelt]:
    """Mark the labels that only their neighbours, or the option, show to be fiscal."""
    others = [date for date in spelt if not date.may_be_split_year]
    if len(spelt) > 1 and all(date.fiscal for date in others):  # 2009-10 is then no October
        return [Spelt(d.year, 1, 1, "Y", fiscal="both") if d.may_be_split_year else d for d in spelt]
    if start is None:
        return spelt
    return [d._replace(fiscal=d.fiscal or "either") if d.unit in "QY" and not d.named else d for d in spelt]


def _refuse_wrapping(spelt: list[Spelt], cite: Callable[[int], str]) -> None:
    """January after December under one year's name shows a year that is not the calendar's."""
    parts = [
        code for code, date in enumerate(spelt) if date.unit in "MQ" and not (date.fiscal and date.named)
    ]
    steps = [
        (12 * (spelt[b].year - spelt[a].year) + spelt[b].month - spelt[a].month, b)
        for a, b in pairwise(parts)
    ]
    for usual in (1, 3, -1, -3):
        wrapped = [code for step, code in steps if step == usual - 12 * (1 if usual > 0 else -1)]
        if wrapped and 2 * sum(step == usual for step, _ in steps) > len(steps):
            raise DataError(
                f"{cite(wrapped[0])} runs past the turn of the year under the same year's name. Give each "
                f"period its own year or, if the year is fiscal, {BOTH_YEARS}."
            )


def _shown_start(dates: list[Spelt]) -> int | None:
    """The first month, where months are named and their order within each year leaves no doubt."""
    if not all(date.named for date in dates):
        return None
    readings = {}
    for start in range(12, 1, -1):
        rising = {
            (a.month - start) % 12 < (b.month - start) % 12 for a, b in pairwise(dates) if a.year == b.year
        }
        if len(rising) == 1:
            readings[tuple(date.month < start for date in dates)] = start
    return readings.popitem()[1] if len(readings) == 1 else None


def _moved(date: Spelt, start: int) -> Spelt:
    if date.fiscal == "both" and start == 1:
        raise DataError(f"spans two years, so it cannot begin in January. Correct {START_OPTION}.")
    if date.fiscal == "either" and 1 < start < 7:
        raise DataError(
            "names its fiscal year by one number: the year it ends in India, but the year it begins in "
            f"Japan. To settle it, {BOTH_YEARS}."
        )
    if date.unit == "Q" and not date.named and start % 3 != 1:
        raise DataError(f"is no calendar quarter if the year begins in month {start}. Supply monthly data.")
    year = date.year - (date.fiscal == "either" and start > 1)
    month = date.month if date.named else (date.month + start - 2) % 12 + 1
    return date._replace(year=year + (month < start), month=month)
