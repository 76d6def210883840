"""What had been published on a given day.

Days count from the start of the quarter being nowcast, in months of 30 days: day 30 ends its first
month, day 90 ends the quarter, and day 100 is the tenth of the month after.
"""

from collections.abc import Hashable, Mapping
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd

from nowcastlib.errors import NowcastError, check_choice
from nowcastlib.information_set import LONGEST_HORIZON, InformationSet
from nowcastlib.series import (
    Array,
    SeriesLike,
    as_date,
    as_quarter,
    as_series,
    frequency,
    per_quarter,
    require_frequency,
    require_positive,
)


def date_of(quarter: pd.Period, day: int) -> pd.Timestamp:
    """The calendar date of a day of the quarter."""
    months, days = divmod(day - 1, 30)
    month = quarter.asfreq("M", "start") + months
    return month.start_time.replace(day=min(days + 1 if days < 29 else 31, month.days_in_month))


def day_of(quarter: pd.Period, date: pd.Timestamp) -> int:
    """The day of the quarter on a calendar date. Only a month's last date is its day 30."""
    months = (date.to_period("M") - quarter.asfreq("M", "start")).n
    return int(30 * months + (30 if date.is_month_end else min(date.day, 29)))


class Releases:
    """Series and their release calendar.

    `lags` gives the days from the end of a period to its publication. `unit` says how the target
    becomes growth on the quarter: log_diff, pct_change, or level if it is that already. With
    unadjusted, models see log differences less their seasonal part, and growth on the year gets it back.
    """

    def __init__(
        self,
        series: Mapping[str, SeriesLike],
        lags: Mapping[str, int],
        target: str = "target",
        unit: str = "log_diff",
    ) -> None:
        check_choice("series", target, series)
        check_choice("unit", unit, ("log_diff", "pct_change", "level", "unadjusted"))
        self.series = {name: as_series(values, name) for name, values in series.items()}
        self.lags, self.target, self.unit = dict(lags), target, unit
        self._memo: dict[Hashable, Any] = {}
        for name, values in self.series.items():
            require_frequency(values, "Q" if name == target else "MQ")
            if name not in lags:
                raise NowcastError(f"'{name}' has no release lag. Give it one, in days.")
        if unit != "level":
            require_positive(self.series[target], unit)

    def edge(self, day: int) -> dict[str, int]:
        """Each series' last period published by `day`, counted from the quarter's first period."""
        if not isinstance(day, Integral):
            raise NowcastError(f"day must be a whole number, not {day!r}.")
        return {
            name: (day - self.lags[name]) * per_quarter(values) // 90 - 1
            for name, values in self.series.items()
        }

    def calendar(self, days: list[int]) -> pd.DataFrame:
        """The last period published on each day: t:2 is the second month of the quarter t."""

        def label(name: str, edge: int) -> str:
            quarter, month = divmod(edge, per_quarter(self.series[name]))
            text = f"t{quarter:+d}" if quarter else "t"
            return f"{text}:{month + 1}" if frequency(self.series[name]) == "M" else text

        return pd.DataFrame({day: {n: label(n, edge) for n, edge in self.edge(day).items()} for day in days})

    def as_known(self, quarter: str | pd.Period, day: int) -> dict[str, pd.Series]:
        """Every series as it stood on a day of a quarter."""
        whole = InformationSet(self.series, self.target, self.unit, self.edge(day), np.array([]))
        return dict(whole.at(as_quarter(quarter).ordinal).series)

    def known(self, quarters: Array | pd.PeriodIndex, day: int) -> InformationSet:
        """The data for nowcasts of several quarters, each on the same day."""
        edge = self.edge(day)
        if not 1 <= -edge[self.target] <= LONGEST_HORIZON:
            release = 90 + self.lags[self.target]
            raise NowcastError(
                f"day must be from {release - 90 * LONGEST_HORIZON} to {release - 1}, not {day}: "
                f"'{self.target}' is published on day {release}."
            )
        ordinals = quarters.asi8 if isinstance(quarters, pd.PeriodIndex) else quarters
        return InformationSet(self.series, self.target, self.unit, edge, ordinals, memo=self._memo)

    def today(self, as_of: str | None = None, quarter: str | None = None) -> InformationSet:
        """The data as they stand, or as the calendar had them on `as_of`, for one nowcast.

        Its quarter is by default the first without a published target.
        """
        series = self.series
        if as_of:
            date = as_date(as_of, "as_of")
            series = self.as_known(date.to_period("Q"), day_of(date.to_period("Q"), date))
        last = series[self.target].last_valid_index()
        if last is None:
            raise NowcastError(f"Nothing of '{self.target}' was published by {as_of}. Choose a later date.")
        return InformationSet.from_published(series, self.target, self.unit, as_quarter(quarter or last + 1))
