"""From a published series to a quarterly regressor, complete or not."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from nowcastlib.errors import NowcastError, check_choice
from nowcastlib.fill import FILLS, MONTHLY_PENALTY, Filler
from nowcastlib.information_set import InformationSet
from nowcastlib.models.regression import least_squares
from nowcastlib.series import (
    ANNUAL_CHANGES,
    CHANGES,
    RATIO_CHANGES,
    Array,
    change,
    mean_of_known,
    per_quarter,
    require_frequency,
    require_positive,
    take,
)

ORDERS = ("levels_first", "changes_first")
LEAD_MIN_MONTHS = 24


@dataclass(frozen=True, eq=False)
class Column:
    """A regressor's values: final ones over `known.span`, and as estimated at each origin for its steps.

    `complete` is the last fully published quarter, counted from the one being nowcast.
    """

    history: Array
    current: Array
    complete: int


class Term(Protocol):
    """Anything that a bridge equation can regress on."""

    def column(self, known: InformationSet) -> Column: ...


@dataclass(frozen=True)
class Regressor:
    """How one series enters a model: its transform, and how an unfinished quarter is completed.

    Parameters
    ----------
    series : str
        The series' name in the data.
    transform : {"level", "diff", "log_diff", "pct_change", "yoy", "yoy_diff"}, default "level"
        As in `transform`. Growth rates are in per cent.
    order : {"levels_first", "changes_first"}, default "levels_first"
        Whether months are averaged before the transform, as in the Portuguese paper, or after it, as in
        the US paper.
    fill : {"trend", "smoothed_trend", "last", "average"}, default "trend"
        How missing months are filled: by equation 1 or 3 of the Portuguese paper (see `trend_fill`), by the
        last value, or not at all. ``average`` takes the months so far or, with none, the regressor's past
        mean. A quarterly series always carries its last published value forward.
    seasonal : bool, default False
        Divide by seasonal factors from the five years before. The series must be positive.
    penalty : float, default 14400
        The lambda of the Hodrick-Prescott trend.
    lead : str, optional
        A timelier series, whose year-on-year growth predicts one more month.
    shift : int, default 0
        Lags the regressor by so many quarters.
    seasonal_factors : {"mean", "median"}, default "mean"
        How five years' ratios to the annual average become a factor. A mean keeps a crisis as a season.
        The median also passes over the years around a crash, and takes earlier ones.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> output = nc.Regressor("indpro", "log_diff", fill="smoothed_trend")
    >>> model = nc.Bridge("target ~ output", {"output": output})
    >>> run = nc.backtest(model, nc.load_study("us").releases, "2012Q1", end="2019Q4", day=80)
    >>> print(round(run.metrics["rmse"], 2))
    0.38
    """

    series: str
    transform: str = "level"
    order: str = "levels_first"
    fill: str = "trend"
    seasonal: bool = False
    penalty: float = MONTHLY_PENALTY
    lead: str | None = None
    shift: int = 0
    seasonal_factors: str = "mean"

    def __post_init__(self) -> None:
        check_choice("transform", self.transform, CHANGES)
        check_choice("order", self.order, ORDERS)
        check_choice("fill", self.fill, (*FILLS, "average"))
        check_choice("seasonal_factors", self.seasonal_factors, ("mean", "median"))
        if self.shift < 0:
            raise NowcastError(f"shift must not be negative: '{self.series}' would be read before release.")

    def column(self, known: InformationSet) -> Column:
        """Make the quarterly regressor, once for all the models that share it.

        Parameters
        ----------
        known : InformationSet
            What had been published at each origin.

        Returns
        -------
        Column
            Its values in past quarters, and as estimated at each origin for the unpublished ones.
        """
        edges = tuple(known.edge.get(name or "") for name in (self.series, self.lead, known.target))
        return known.cached((self, edges, known.quarters.tobytes()), lambda: self._column(known))

    def _column(self, known: InformationSet) -> Column:
        series = known[self.series]
        if self.transform in RATIO_CHANGES:
            require_positive(series, self.transform)
        if per_quarter(series) == 1:
            values = change(series.to_numpy(), self.transform, 4)
            latest = np.minimum(known.steps - self.shift, known.last(self.series)[:, None])
            history = take(series, known.span - self.shift, values)
            return Column(history, take(series, latest, values), known.edge[self.series] + self.shift)
        months = self._months(known.span[0], len(known.span))
        history = self.quarters(take(series, months, self.levels(known)))
        complete = (known.edge[self.series] + 1) // 3 - 1 + self.shift
        current = self.quarters(self._filled(known), partial=self.fill == "average")
        if self.fill == "average":
            last = known.quarters + min(complete, 0) - known.span[0]
            current = np.where(np.isnan(current), running_mean(history, last)[:, None], current)
        return Column(history, current, complete)

    def monthly(self, known: InformationSet, months: Array) -> Array:
        """Transform the series month by month, for models that keep its own frequency.

        Parameters
        ----------
        known : InformationSet
            What had been published at each origin.
        months : numpy.ndarray of int
            Ordinals of months. The caller must keep to those that were published.

        Returns
        -------
        numpy.ndarray
            The transformed values, NaN where there are none.
        """
        series = known[self.series]
        require_frequency(series, "M")
        if self.transform in RATIO_CHANGES:
            require_positive(series, self.transform)
        return take(series, months, change(self.levels(known), self.transform, 12))

    def _months(self, first_quarter: Array, count: int) -> Array:
        """The months of `count` quarters, after a year to compare with."""
        return 3 * (first_quarter - self.shift) + np.arange(-12, 3 * count)

    def quarters(self, levels: Array, partial: bool = False) -> Array:
        """Average months to quarters and transform them.

        The average is equation 4 of the Portuguese paper: ``Z[t] = (Z[t:1] + Z[t:2] + Z[t:3]) / 3``.

        Parameters
        ----------
        levels : numpy.ndarray
            Whole quarters of months along the last axis, after one year to compare with.
        partial : bool, default False
            Average the months that there are, as the US paper does. Otherwise a missing month gives NaN.

        Returns
        -------
        numpy.ndarray
            A value for each quarter after the first four.
        """

        def average(values: Array) -> Array:
            by_quarter = values.reshape(*values.shape[:-1], -1, 3)
            return mean_of_known(by_quarter) if partial else by_quarter.mean(axis=-1)

        if self.order == "changes_first":
            return average(change(levels, self.transform, 12))[..., 4:]
        return change(average(levels), self.transform, 4)[..., 4:]

    def _filler(self, known: InformationSet) -> Filler:
        method = "last" if self.fill == "average" else self.fill
        recipe = (method, self.seasonal, self.penalty, self.seasonal_factors)
        return known.cached((self.series, *recipe), lambda: Filler.fit(known[self.series], *recipe))

    def levels(self, known: InformationSet) -> Array:
        """Adjust the series if it is seasonal. A year-on-year change needs no adjustment.

        Parameters
        ----------
        known : InformationSet
            What had been published at each origin.

        Returns
        -------
        numpy.ndarray
            A value for each period of the series.
        """
        adjust = self.seasonal and self.transform not in ANNUAL_CHANGES
        return self._filler(known).adjusted if adjust else known[self.series].to_numpy()

    def _filled(self, known: InformationSet) -> Array:
        """By origin, the months of the unpublished quarters and of the year before: published, or filled."""
        months, last = self._months(known.steps[:, :1], known.horizon), known.last(self.series)
        if self.fill == "average":
            levels = take(known[self.series], months, self.levels(known))
            return np.where(months <= last[:, None], levels, np.nan)
        values, factors = self._filler(known).complete(last, months, self._following_month(known))
        return values * factors if self.transform in ANNUAL_CHANGES else values

    def _following_month(self, known: InformationSet) -> Array | None:
        """One more month, from a regression of its year-on-year growth on that of `lead`."""
        if self.lead is None or known.last(self.lead)[0] <= known.last(self.series)[0]:
            return None
        months = np.arange(3 * known.span[0], 3 * known.span[-1] + 3)
        own, lead = Regressor(self.series, "yoy"), Regressor(self.lead, "yoy")
        following = known.last(self.series) + 1
        fits = least_squares(
            np.column_stack([np.ones(len(months)), lead.monthly(known, months)]),
            own.monthly(known, months),
            following - months[0],
            ["constant", self.lead],
            min_rows=LEAD_MIN_MONTHS,
        )
        growth = fits.predict(np.column_stack([np.ones(len(following)), lead.monthly(known, following)]))
        return take(known[self.series], following - 12) * (1 + growth / 100)


def running_mean(values: Array, last: Array) -> Array:
    """The mean of all that is not NaN up to each position in `last`."""
    stops = np.clip(last + 1, 0, len(values))
    totals, counts = (np.append(0, np.nancumsum(x))[stops] for x in (values, np.isfinite(values)))
    return totals / np.where(counts > 0, counts, np.nan)
