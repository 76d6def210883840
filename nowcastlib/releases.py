"""What had been published on a given day.

Days count from the start of the quarter being nowcast, in months of 30 days: day 30 ends its first
month, day 90 ends the quarter, and day 100 is the tenth of the month after. `information_set` pictures
the ordinals and edges that follow from them.
"""

from __future__ import annotations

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


def _edge(values: pd.Series, lag: int, day: int) -> int:
    return (day - lag) * per_quarter(values) // 90 - 1


def published_by(
    as_of: str, series: Mapping[str, pd.Series], lags: Mapping[str, int], target: str
) -> dict[str, pd.Series]:
    """The series as they stood on a date. One with nothing published yet is a single missing value.

    A daily or weekly value comes out `lag` days after its own date, and never before it.
    """
    date, cut = as_date(as_of, "as_of"), {}
    quarter = date.to_period("Q")
    for name, values in series.items():
        today = date.to_period(values.index.freq)
        last = today.ordinal - max(lags[name], 0)
        if frequency(values) != "D":
            last = per_quarter(values) * quarter.ordinal + _edge(values, lags[name], day_of(quarter, date))
        seen = values[values.index.asi8 <= last]
        seen = seen.loc[: seen.last_valid_index()] if seen.count() else pd.Series(np.nan, [today])
        cut[name] = as_series(seen, str(values.name))
    if not cut[target].count():
        raise NowcastError(f"Nothing of '{target}' was published by {as_of}. Choose a later date.")
    return cut


class Releases:
    """Series and their release calendar, from which `backtest` takes what was known at each origin.

    Days count from the start of the quarter being nowcast, in months of 30 days, as in Assunção and
    Fernandes's Table 1: day 90 ends the quarter. The values are the latest vintage, so the calendar
    gives pseudo real time. For real time, see `Vintages`.

    Parameters
    ----------
    series : mapping of str to Series
        Monthly or quarterly series by name, the target among them.
    lags : mapping of str to int
        For each series, the days from the end of a period to its publication.
    target : str
        The name of the quarterly series to nowcast.
    unit : {"log_diff", "pct_change", "level", "unadjusted"}
        How the target becomes quarter-on-quarter growth in per cent; "level" if it is that already.
        With "unadjusted", models see log differences less their seasonal part, which year-on-year
        growth gets back.

    Attributes
    ----------
    series, lags, target, unit
        As given, with each series on a PeriodIndex.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> series = nc.load_study("us").series
    >>> pair = {"gdp": series["gdp"], "retail": series["retail"]}
    >>> nc.Releases(pair, {"gdp": 30, "retail": 15}, "gdp").calendar([15, 45, 105])
              15   45   105
    gdp       t-2  t-1  t-1
    retail  t-1:3  t:1  t:3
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
        """Each series' last period published by a day.

        Parameters
        ----------
        day : int
            Days from the start of the quarter.

        Returns
        -------
        dict of str to int
            Periods from the quarter's first, so that -1 is the last of the quarter before.
        """
        if not isinstance(day, Integral):
            raise NowcastError(f"day must be a whole number, not {day!r}.")
        return {name: _edge(values, self.lags[name], day) for name, values in self.series.items()}

    def calendar(self, days: list[int]) -> pd.DataFrame:
        """The last period of each series that is published on each of some days.

        Parameters
        ----------
        days : list of int
            Days from the start of the quarter t.

        Returns
        -------
        DataFrame
            A row for each series and a column for each day. "t:2" is the second month of t.
        """

        def label(name: str, edge: int) -> str:
            quarter, month = divmod(edge, per_quarter(self.series[name]))
            text = f"t{quarter:+d}" if quarter else "t"
            return f"{text}:{month + 1}" if frequency(self.series[name]) == "M" else text

        return pd.DataFrame({day: {n: label(n, edge) for n, edge in self.edge(day).items()} for day in days})

    def as_known(self, quarter: str | pd.Period, day: int) -> dict[str, pd.Series]:
        """Every series as it stood on a day of a quarter.

        Parameters
        ----------
        quarter : str or Period
            Such as "2015Q1".
        day : int
            Days from its start.

        Returns
        -------
        dict of str to Series
            Each series without its unpublished values.
        """
        whole = InformationSet(self.series, self.target, self.unit, self.edge(day), np.array([]))
        return dict(whole.at(as_quarter(quarter).ordinal).series)

    def known(self, quarters: Array | pd.PeriodIndex, day: int) -> InformationSet:
        """The data for nowcasts of several quarters, each on the same day.

        Parameters
        ----------
        quarters : PeriodIndex or array of int
            The quarters to nowcast, or their ordinals.
        day : int
            Days from the start of each. It must come before the target's own release, by at most a year.

        Returns
        -------
        InformationSet
            One origin for each quarter.
        """
        edge = self.edge(day)
        if not 1 <= -edge[self.target] <= LONGEST_HORIZON:
            release = 90 + self.lags[self.target]
            raise NowcastError(
                f"day must be from {release - 90 * LONGEST_HORIZON} to {release - 1}, not {day}: "
                f"'{self.target}' is published on day {release}."
            )
        ordinals = quarters.asi8 if isinstance(quarters, pd.PeriodIndex) else quarters
        known = InformationSet(self.series, self.target, self.unit, edge, ordinals, memo=self._memo)
        known.forget_if_edited()
        return known

    def today(self, as_of: str | None = None, quarter: str | None = None) -> InformationSet:
        """The data for one nowcast, as they stand or as the calendar had them on a date.

        Parameters
        ----------
        as_of : str, optional
            A date such as "2026-02-20". By default, every value counts as published.
        quarter : str, optional
            The quarter to nowcast. By default, the first without a published target.

        Returns
        -------
        InformationSet
            One origin, with the series cut at the end of its quarter.
        """
        series = published_by(as_of, self.series, self.lags, self.target) if as_of else self.series
        last = series[self.target].last_valid_index()
        if last is None:
            raise NowcastError(f"'{self.target}' has no values. Supply some.")
        return InformationSet.from_published(series, self.target, self.unit, as_quarter(quarter or last + 1))
