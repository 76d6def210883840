"""What had been published on a given day.

Days count from the start of the quarter being nowcast, in months of 30 days: day 30 ends its first
month, day 90 ends the quarter, and day 100 is the tenth of the month after.
"""

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from .errors import NowcastError, check_choice, unknown
from .series import (
    Array,
    SeriesLike,
    as_date,
    as_quarter,
    as_series,
    change,
    frequency,
    require_frequency,
    require_positive,
    take,
)

T = TypeVar("T")
LONGEST_HORIZON = 4


def per_quarter(series: pd.Series) -> int:
    """Observations in a quarter: 3 or 1."""
    return 3 if frequency(series) == "M" else 1


def date_of(quarter: pd.Period, day: int) -> pd.Timestamp:
    """The calendar date of a day of the quarter."""
    months, days = divmod(day - 1, 30)
    month = quarter.asfreq("M", "start") + months
    return month.start_time.replace(day=min(days + 1 if days < 29 else 31, month.days_in_month))


def day_of(quarter: pd.Period, date: pd.Timestamp) -> int:
    """The day of the quarter on a calendar date. Only a month's last date is its day 30."""
    months = (date.to_period("M") - quarter.asfreq("M", "start")).n
    return int(30 * months + (30 if date.is_month_end else min(date.day, 29)))


@dataclass(frozen=True, eq=False)
class Known:
    """What a model is given: the series, and how far each had been published.

    `quarters` holds the ordinals of the quarters to nowcast. `edge` is each series' last published
    period, counted from the first period of such a quarter, so -1 ends the quarter before. A model
    gets one quarter and series cut at their edge, unless it declares `one_pass`. `fitted_on`, if
    set, supplies the data for estimation.
    """

    series: Mapping[str, pd.Series]
    target: str
    unit: str
    edge: Mapping[str, int]
    quarters: Array
    fitted_on: "Known | None" = None
    memo: dict[Hashable, Any] = field(default_factory=dict)

    @classmethod
    def from_published(
        cls, series: Mapping[str, pd.Series], target: str, unit: str, quarter: pd.Period
    ) -> "Known":
        """Take series as they stand, up to the end of `quarter` and without its own target."""
        cut, edge = {}, {}
        for name, values in series.items():
            first = per_quarter(values) * quarter.ordinal
            last = first - 1 if name == target else first + per_quarter(values) - 1
            seen = values.index.asi8[values.notna().to_numpy() & (values.index.asi8 <= last)]
            edge[name] = int(seen[-1] - first) if len(seen) else -1
            cut[name] = values[values.index.asi8 <= first + edge[name]]
        if cut[target].count() < 2 or -edge[target] > LONGEST_HORIZON:
            raise NowcastError(
                f"'{target}' has no published value in the year before {quarter}. "
                "Choose a quarter nearer to its last value, or supply newer data."
            )
        return cls(cut, target, unit, edge, np.array([quarter.ordinal]))

    def __getitem__(self, name: str) -> pd.Series:
        if name not in self.series:
            raise NowcastError(unknown("series", name, self.series))
        return self.series[name]

    @property
    def quarter(self) -> pd.Period:
        """The quarter to nowcast, or the first of several."""
        return pd.Period(ordinal=self.quarters[0], freq="Q")

    @property
    def training(self) -> "Known":
        """The data to estimate on."""
        return self.fitted_on or self

    @property
    def horizon(self) -> int:
        """Quarters from the last published target to the one being nowcast."""
        return -self.edge[self.target]

    @property
    def span(self) -> Array:
        """Every quarter from the target's first to the last one to nowcast."""
        first = self[self.target].index.asi8[:1]
        return np.arange(np.concatenate([first, self.quarters]).min(), self.quarters.max() + 1)

    @property
    def steps(self) -> Array:
        """At each origin, the quarters whose target is unpublished, oldest first."""
        return self.quarters[:, None] + np.arange(1 - self.horizon, 1)

    @property
    def history(self) -> pd.Series:
        """The target's growth on the quarter before."""
        index = self[self.target].index
        return pd.Series(self.growth(index.asi8), index).dropna()

    def last(self, name: str) -> Array:
        """At each origin, the ordinal of the last period published."""
        return per_quarter(self[name]) * self.quarters + self.edge[name]

    def growth(self, quarters: Array) -> Array:
        """The target's growth on the quarter before, by ordinal."""
        levels = self[self.target]
        return take(levels, quarters, self.cached("growth", lambda: change(levels.to_numpy(), self.unit, 4)))

    def to_log(self, rates: Array) -> Array:
        """Growth rates in the target's unit as 100 times log differences, which add up over time."""
        return 100 * np.log1p(rates / 100) if self.unit == "pct_change" else rates

    def from_log(self, rates: Array) -> Array:
        """The inverse of `to_log`."""
        return 100 * np.expm1(rates / 100) if self.unit == "pct_change" else rates

    def per_cent(self, rates: Array) -> Array:
        """Growth rates in the target's unit as ordinary percentage changes."""
        return 100 * np.expm1(rates / 100) if self.unit == "log_diff" else rates

    def compound(self, rates: Array) -> Array:
        """Growth over all the quarters along the last axis."""
        return self.from_log(self.to_log(rates).sum(axis=-1))

    def lagged(self, path: Array, step: int, count: int) -> Array:
        """The `count` growth rates before a step, latest first: published, or else taken from `path`."""
        published = self.growth(self.last(self.target)[:, None] - np.arange(count))
        return np.hstack([path[:, :step][:, ::-1], published])[:, :count]

    def annual(self, path: Array, step: int) -> Array:
        """Growth on the year at a step of a path of quarterly nowcasts."""
        return self.compound(self.lagged(path, step + 1, 4))

    def cached(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Share work that depends on the series alone between models and days."""
        if key not in self.memo:
            self.memo[key] = compute()
        result: T = self.memo[key]
        return result

    def for_quarters(self, quarters: Array) -> "Known":
        """The same stage of other quarters."""
        fitted_on = self.fitted_on and self.fitted_on.for_quarters(quarters)
        return replace(self, quarters=quarters, fitted_on=fitted_on)

    def earlier(self, count: int) -> "Known":
        """The same information, aimed `count` quarters earlier, less that quarter's own target."""
        edge = {name: last + count * per_quarter(self[name]) for name, last in self.edge.items()}
        edge[self.target] = min(edge[self.target], -1)
        fitted_on = self.fitted_on and self.fitted_on.earlier(count)
        return replace(self, quarters=self.quarters - count, edge=edge, fitted_on=fitted_on)

    def at(self, quarter: int) -> "Known":
        """One origin, with every unpublished value removed."""
        cut = {}
        for name, values in self.series.items():
            last = per_quarter(values) * quarter + self.edge[name]
            cut[name] = values.iloc[: np.searchsorted(values.index.asi8, last, side="right")]
        fitted_on = self.fitted_on and self.fitted_on.at(quarter)
        return Known(cut, self.target, self.unit, self.edge, np.array([quarter]), fitted_on)

    def origins(self) -> Iterator["Known"]:
        """Each origin in turn."""
        return map(self.at, self.quarters)


class Releases:
    """Series and their release calendar.

    `lags` gives the days from the end of a period to its publication. `unit` says how the target
    becomes growth on the quarter: log_diff, pct_change, or level if it is that already.
    """

    def __init__(
        self,
        series: Mapping[str, SeriesLike],
        lags: Mapping[str, int],
        target: str = "target",
        unit: str = "log_diff",
    ) -> None:
        check_choice("series", target, series)
        check_choice("unit", unit, ("log_diff", "pct_change", "level"))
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
        whole = Known(self.series, self.target, self.unit, self.edge(day), np.array([]))
        return dict(whole.at(as_quarter(quarter).ordinal).series)

    def known(self, quarters: Array | pd.PeriodIndex, day: int) -> Known:
        """The data for nowcasts of several quarters, each on the same day."""
        edge = self.edge(day)
        if not 1 <= -edge[self.target] <= LONGEST_HORIZON:
            release = 90 + self.lags[self.target]
            raise NowcastError(
                f"day must be from {release - 90 * LONGEST_HORIZON} to {release - 1}, not {day}: "
                f"'{self.target}' is published on day {release}."
            )
        ordinals = quarters.asi8 if isinstance(quarters, pd.PeriodIndex) else quarters
        return Known(self.series, self.target, self.unit, edge, ordinals, memo=self._memo)

    def today(self, as_of: str | None = None, quarter: str | None = None) -> Known:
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
        return Known.from_published(series, self.target, self.unit, as_quarter(quarter or last + 1))
