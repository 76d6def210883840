"""The information that a model is given at an origin."""

from collections.abc import Callable, Hashable, Iterator, Mapping
from dataclasses import dataclass, field, replace
from typing import Any, TypeVar

import numpy as np
import pandas as pd

from nowcastlib.errors import NowcastError, unknown
from nowcastlib.series import Array, change, per_quarter, take

T = TypeVar("T")
LONGEST_HORIZON = 4


@dataclass(frozen=True, eq=False)
class InformationSet:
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
    fitted_on: "InformationSet | None" = None
    memo: dict[Hashable, Any] = field(default_factory=dict)

    @classmethod
    def from_published(
        cls, series: Mapping[str, pd.Series], target: str, unit: str, quarter: pd.Period
    ) -> "InformationSet":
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
    def training(self) -> "InformationSet":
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
        """The target's growth on the quarter before, by ordinal, less any seasonal part."""
        return take(self[self.target], quarters, self._published_growth()) - self.season(quarters)

    def season(self, quarters: Array) -> Array:
        """What the time of year adds to an unadjusted target's growth. Models work without it."""
        if self.unit != "unadjusted" or self[self.target].empty:
            return np.zeros(np.shape(quarters))
        from nowcastlib.seasons import seasonal_part  # neither paper needs it

        part = self.cached("season", lambda: seasonal_part(self._published_growth()))
        positions = quarters - self[self.target].index.asi8[0]
        return np.append(part, np.nan)[np.where((positions >= 0) & (positions < len(part)), positions, -1)]

    def _published_growth(self) -> Array:
        method = "log_diff" if self.unit == "unadjusted" else self.unit
        return self.cached("growth", lambda: change(self[self.target].to_numpy(), method, 4))

    def to_log(self, rates: Array) -> Array:
        """Growth rates in the target's unit as 100 times log differences, which add up over time."""
        if self.unit != "pct_change":
            return rates
        return 100 * np.log1p(np.where(rates > -100, rates / 100, np.nan))

    def from_log(self, rates: Array) -> Array:
        """The inverse of `to_log`."""
        return 100 * np.expm1(rates / 100) if self.unit == "pct_change" else rates

    def per_cent(self, rates: Array) -> Array:
        """Growth rates in the target's unit as ordinary percentage changes."""
        return 100 * np.expm1(rates / 100) if self.unit in ("log_diff", "unadjusted") else rates

    def compound(self, rates: Array) -> Array:
        """Growth over all the quarters along the last axis."""
        return self.from_log(self.to_log(rates).sum(axis=-1))

    def remainder(self, total: Array, others: Array) -> Array:
        """The inverse of `compound`: one quarter's growth, given the total and the other quarters'."""
        return self.from_log(self.to_log(total) - self.to_log(others).sum(axis=-1))

    def lagged(self, path: Array, step: int, count: int) -> Array:
        """The `count` growth rates before a step, latest first: published, or else taken from `path`."""
        published = self.growth(self.last(self.target)[:, None] - np.arange(count))
        return np.hstack([path[:, :step][:, ::-1], published])[:, :count]

    def annual(self, path: Array, step: int) -> Array:
        """Growth on the year at a step of a path of quarterly nowcasts, the seasonal parts put back."""
        seasons = self.season(self.steps[:, step, None] - np.arange(4))
        return self.compound(self.lagged(path, step + 1, 4) + seasons)

    def cached(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Share work between models and days. `key` must hold all that it depends on, the series aside."""
        key = (getattr(compute, "__code__", None), key)  # so no two models, or versions of one, share a key
        if key not in self.memo:
            self.memo[key] = compute()
        result: T = self.memo[key]
        return result

    def forget_if_edited(self) -> None:
        """Empty the cache unless the data are those that filled it. Every run of a model begins with this."""
        dated = [
            (name, one.index.asi8[:1].tobytes(), one.to_numpy().tobytes())
            for name, one in self.series.items()
        ]
        if self.memo.get("data") != (data := (self.target, self.unit, dated)):
            self.memo.clear()
            self.memo["data"] = data
        if self.fitted_on:
            self.fitted_on.forget_if_edited()

    def for_quarters(self, quarters: Array) -> "InformationSet":
        """The same stage of other quarters."""
        fitted_on = self.fitted_on and self.fitted_on.for_quarters(quarters)
        return replace(self, quarters=quarters, fitted_on=fitted_on)

    def repeated(self, count: int) -> "InformationSet":
        """One origin many times over, so that a row can be a scenario."""
        return self.for_quarters(np.repeat(self.quarters, count))

    def earlier(self, count: int) -> "InformationSet":
        """The same information, aimed `count` quarters earlier, less that quarter's own target."""
        edge = {name: last + count * per_quarter(self[name]) for name, last in self.edge.items()}
        edge[self.target] = min(edge[self.target], -1)
        fitted_on = self.fitted_on and self.fitted_on.earlier(count)
        return replace(self, quarters=self.quarters - count, edge=edge, fitted_on=fitted_on)

    def at(self, quarter: int) -> "InformationSet":
        """One origin, with every unpublished value removed."""
        cut = {}
        for name, values in self.series.items():
            last = per_quarter(values) * quarter + self.edge[name]
            cut[name] = values.iloc[: np.searchsorted(values.index.asi8, last, side="right")]
        fitted_on = self.fitted_on and self.fitted_on.at(quarter)
        return InformationSet(cut, self.target, self.unit, self.edge, np.array([quarter]), fitted_on)

    def origins(self) -> Iterator["InformationSet"]:
        """Each origin in turn."""
        return map(self.at, self.quarters)


Known = InformationSet
