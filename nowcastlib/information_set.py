"""The information that a model is given at an origin, and the three words in which all the core counts time.

An *ordinal* numbers a period from the start of 1970, as pandas does. So the quarter q holds the months 3q,
3q + 1 and 3q + 2, and a lag is a subtraction.

An *edge* is a series' last published period, counted from the first period of the quarter to nowcast. It is
the same in every quarter of a backtest, which is why one pass can serve all origins.

The *steps* are the quarters whose target is unpublished, oldest first. A model nowcasts them in turn, and
the *horizon* is their number. On day 30 of 2020Q2, in Portugal (# is published):

    quarter         2019Q4        2020Q1        2020Q2
    ordinal           199           200           201
    month         Oct Nov Dec   Jan Feb Mar   Apr May Jun
    sentiment      #   #   #     #   #   #     #   .   .     edge  0
    production     #   #   #     #   #   #     .   .   .     edge -1
    GDP           ###########   ...........   ...........    edge -2, so the horizon is 2
                                  step 0        step 1
"""

from __future__ import annotations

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
    """What a model is given: the series, and how far each had been published. `Known` is its older name.

    A model gets one quarter, and series cut at their edge, so ``known["payems"]`` holds nothing unpublished.
    Only a model that declares ``one_pass = True`` gets many quarters and whole series.

    Attributes
    ----------
    series : mapping of str to Series
        The target and the indicators, untransformed.
    target : str
        The target's name.
    unit : {"log_diff", "pct_change", "level", "unadjusted"}
        How the target becomes quarter-on-quarter growth, as in `Releases`.
    edge : mapping of str to int
        Each series' last published period, counted from the first period of the quarter to nowcast. So -1
        ends the quarter before, and a monthly series is complete at 2.
    quarters : ndarray of int
        The quarters to nowcast, as pandas ordinals.
    fitted_on : InformationSet or None
        Other data to estimate on. `explain_change` sets it, to hold the old estimates.
    memo : dict
        The store behind `cached`.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> portugal = nc.load_study("portugal")
    >>> known = portugal.releases.today("2020-04-30", quarter="2020Q2")
    >>> [known.edge[name] for name in ("esi", "industrial_production", "gdp")]
    [0, -1, -2]
    >>> known.steps.tolist()
    [[200, 201]]
    """

    series: Mapping[str, pd.Series]
    target: str
    unit: str
    edge: Mapping[str, int]
    quarters: Array
    fitted_on: InformationSet | None = None
    memo: dict[Hashable, Any] = field(default_factory=dict)

    @classmethod
    def from_published(
        cls, series: Mapping[str, pd.Series], target: str, unit: str, quarter: pd.Period
    ) -> InformationSet:
        """Take series as they stand, for one nowcast.

        Parameters
        ----------
        series : mapping of str to Series
            The target and the indicators.
        target : str
            The target's name.
        unit : {"log_diff", "pct_change", "level", "unadjusted"}
            How the target becomes growth, as in `Releases`.
        quarter : Period
            The quarter to nowcast.

        Returns
        -------
        InformationSet
            The series up to the end of that quarter, without its own target.
        """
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
    def training(self) -> InformationSet:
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
        """The target's published quarter-on-quarter growth, as a Series."""
        index = self[self.target].index
        return pd.Series(self.growth(index.asi8), index).dropna()

    def last(self, name: str) -> Array:
        """Say where a series ends.

        Parameters
        ----------
        name : str
            A series.

        Returns
        -------
        ndarray of int
            At each origin, the ordinal of its last published period.
        """
        return per_quarter(self[name]) * self.quarters + self.edge[name]

    def growth(self, quarters: Array) -> Array:
        """Look up the target's quarter-on-quarter growth.

        Parameters
        ----------
        quarters : ndarray of int
            Quarters, as pandas ordinals.

        Returns
        -------
        ndarray
            Growth in the target's unit, less any seasonal part. It is NaN outside the data.
        """
        return take(self[self.target], quarters, self._published_growth()) - self.season(quarters)

    def season(self, quarters: Array) -> Array:
        """Look up what the time of year adds to an unadjusted target's growth. Models work without it.

        Parameters
        ----------
        quarters : ndarray of int
            Quarters, as pandas ordinals.

        Returns
        -------
        ndarray
            Points of growth, or zeros for an adjusted target.
        """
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
        """Turn growth rates into a form that adds up over time.

        Parameters
        ----------
        rates : ndarray
            Growth rates in the target's unit.

        Returns
        -------
        ndarray
            100 times log differences.
        """
        if self.unit != "pct_change":
            return rates
        return 100 * np.log1p(np.where(rates > -100, rates / 100, np.nan))

    def from_log(self, rates: Array) -> Array:
        """Undo `to_log`.

        Parameters
        ----------
        rates : ndarray
            100 times log differences.

        Returns
        -------
        ndarray
            Growth rates in the target's unit.
        """
        return 100 * np.expm1(rates / 100) if self.unit == "pct_change" else rates

    def per_cent(self, rates: Array) -> Array:
        """Turn growth rates into the form that agencies publish.

        Parameters
        ----------
        rates : ndarray
            Growth rates in the target's unit.

        Returns
        -------
        ndarray
            Ordinary percentage changes.
        """
        return 100 * np.expm1(rates / 100) if self.unit in ("log_diff", "unadjusted") else rates

    def compound(self, rates: Array) -> Array:
        """Cumulate growth over quarters.

        Parameters
        ----------
        rates : ndarray
            Growth rates in the target's unit.

        Returns
        -------
        ndarray
            Growth over all the quarters along the last axis.
        """
        return self.from_log(self.to_log(rates).sum(axis=-1))

    def remainder(self, total: Array, others: Array) -> Array:
        """Undo `compound`.

        Parameters
        ----------
        total : ndarray
            Growth over several quarters.
        others : ndarray
            Growth in all of them but one, along the last axis.

        Returns
        -------
        ndarray
            Growth in the one remaining quarter.
        """
        return self.from_log(self.to_log(total) - self.to_log(others).sum(axis=-1))

    def lagged(self, path: Array, step: int, count: int) -> Array:
        """Give the growth rates before a step: published, or else nowcast.

        Parameters
        ----------
        path : ndarray
            Nowcasts of quarter-on-quarter growth, by origin and step.
        step : int
            An unpublished quarter, counted from 0 for the oldest.
        count : int
            How many lags.

        Returns
        -------
        ndarray
            By origin and lag, the latest first.
        """
        published = self.growth(self.last(self.target)[:, None] - np.arange(count))
        return np.hstack([path[:, :step][:, ::-1], published])[:, :count]

    def annual(self, path: Array, step: int) -> Array:
        """Give the year-on-year growth that a path implies.

        Parameters
        ----------
        path : ndarray
            Nowcasts of quarter-on-quarter growth, by origin and step.
        step : int
            An unpublished quarter, counted from 0 for the oldest.

        Returns
        -------
        ndarray
            At each origin, growth over the four quarters to that step, with any seasonal parts put back.
        """
        seasons = self.season(self.steps[:, step, None] - np.arange(4))
        return self.compound(self.lagged(path, step + 1, 4) + seasons)

    def cached(self, key: Hashable, compute: Callable[[], T]) -> T:
        """Share work between models and days, until the data change.

        Parameters
        ----------
        key : hashable
            All that the result depends on, the series aside.
        compute : callable
            It makes the result, from no arguments.

        Returns
        -------
        object
            What `compute` returns, now or at an earlier call with the same key.
        """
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

    def for_quarters(self, quarters: Array) -> InformationSet:
        """Move to the same stage of other quarters.

        Parameters
        ----------
        quarters : ndarray of int
            Quarters, as pandas ordinals.

        Returns
        -------
        InformationSet
            The same series and edges.
        """
        fitted_on = self.fitted_on and self.fitted_on.for_quarters(quarters)
        return replace(self, quarters=quarters, fitted_on=fitted_on)

    def repeated(self, count: int) -> InformationSet:
        """Repeat one origin, so that each row can be a scenario.

        Parameters
        ----------
        count : int
            How many times.

        Returns
        -------
        InformationSet
            The same origin that many times over.
        """
        return self.for_quarters(np.repeat(self.quarters, count))

    def earlier(self, count: int) -> InformationSet:
        """Aim the same information at an earlier quarter.

        Parameters
        ----------
        count : int
            How many quarters earlier.

        Returns
        -------
        InformationSet
            The same data, less that quarter's own target.
        """
        edge = {name: last + count * per_quarter(self[name]) for name, last in self.edge.items()}
        edge[self.target] = min(edge[self.target], -1)
        fitted_on = self.fitted_on and self.fitted_on.earlier(count)
        return replace(self, quarters=self.quarters - count, edge=edge, fitted_on=fitted_on)

    def at(self, quarter: int) -> InformationSet:
        """Cut the data for one origin.

        Parameters
        ----------
        quarter : int
            The origin's quarter, as a pandas ordinal.

        Returns
        -------
        InformationSet
            That origin, with every unpublished value removed.
        """
        cut = {}
        for name, values in self.series.items():
            last = per_quarter(values) * quarter + self.edge[name]
            cut[name] = values.iloc[: np.searchsorted(values.index.asi8, last, side="right")]
        fitted_on = self.fitted_on and self.fitted_on.at(quarter)
        return InformationSet(cut, self.target, self.unit, self.edge, np.array([quarter]), fitted_on)

    def origins(self) -> Iterator[InformationSet]:
        """Walk through the origins.

        Returns
        -------
        iterator of InformationSet
            Each in turn, with every unpublished value removed.
        """
        return map(self.at, self.quarters)


Known = InformationSet  # as releases 1.0 and 1.1 called it
