"""Completing a quarter: the months not yet published, from those that are.

Each quantity here is computed for every month from earlier months alone, so one pass over a series
serves every origin of a backtest.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from math import isnan

import numpy as np
import pandas as pd

from nowcastlib.errors import NowcastError, check_choice
from nowcastlib.series import (
    Array,
    SeriesLike,
    as_series,
    mean_of_known,
    require_frequency,
    require_positive,
    take,
)

MONTHLY_PENALTY = 14_400.0
FILLS = ("trend", "smoothed_trend", "last")
SEASONAL_YEARS = 5
MONTHS_OVERDUE = 3  # a series further behind its calendar has stopped, and is not extended


def trend_end_slopes(values: Array, penalty: float) -> tuple[Array, Array]:
    """The last two slopes of the Hodrick-Prescott trend fitted to each start of `values`.

    The trend is the smoothed state of an integrated random walk with noise. At the end of a sample
    smoothing is filtering, so one Kalman pass replaces a two-sided filter at every origin. It is written
    out because importing statsmodels' filter takes longer than a whole backtest.
    """
    if not 0 < penalty < np.inf:
        raise NowcastError(f"The HP penalty must be a positive number, not {penalty}.")
    last, before = np.full((2, len(values)), np.nan)
    pairs = np.flatnonzero(np.isfinite(values[:-1] + values[1:]))
    if not len(pairs):
        return last, before
    # Two observations pin down the trend's free level and slope, which makes the start exact.
    first, second, *rest = values[pairs[0] :].tolist()
    level, slope, level_variance, covariance, slope_variance = second, second - first, 1.0, 1.0, 2.0
    for month, value in enumerate(rest, pairs[0] + 2):
        # Predict. In units of the noise's variance, the shock to the slope has variance 1 / penalty.
        level, with_old_slope = level + slope, covariance + slope_variance
        level_variance += covariance + with_old_slope + 1 / penalty
        covariance, slope_variance = with_old_slope + 1 / penalty, slope_variance + 1 / penalty
        # Update, unless the month is missing.
        weight, surprise = (0.0, 0.0) if isnan(value) else (1 / (level_variance + 1), value - level)
        before[month] = slope + with_old_slope * weight * surprise
        last[month] = slope = slope + covariance * weight * surprise
        level += level_variance * weight * surprise
        slope_variance -= covariance**2 * weight
        covariance -= covariance * level_variance * weight
        level_variance -= level_variance**2 * weight
    return last, before


@dataclass(frozen=True, eq=False)
class Filler:
    """Extends a monthly series from any month, seeing nothing after it."""

    series: pd.Series
    factors: Callable[[Array], Array]
    adjusted: Array
    anchor: Array
    slope: Array

    @classmethod
    def fit(
        cls, series: pd.Series, method: str, seasonal: bool, penalty: float, average: str = "mean"
    ) -> "Filler":
        check_choice("fill", method, FILLS)
        factors: Callable[[Array], Array] = np.ones_like
        if seasonal:
            require_positive(series, "the seasonal step")
            ratios = (series / series.rolling(12).mean().rolling(2).mean().shift(-6)).to_numpy()
            factors = partial(_seasonal_factors, series, ratios, average)
        adjusted = series.to_numpy() / factors(series.index.asi8)
        if method == "last":
            return cls(series, factors, adjusted, adjusted, np.zeros_like(adjusted))
        slope, slope_before = trend_end_slopes(adjusted, penalty)
        if method == "trend":
            return cls(series, factors, adjusted, adjusted, slope)
        recent = mean_of_known(take(series, series.index.asi8[:, None] - np.arange(3), adjusted))
        # The three-month mean is centred a month back, so it needs one more step of the trend.
        return cls(series, factors, adjusted, recent + slope_before, slope_before)

    def last_seen(self, last: Array) -> Array:
        """The latest month with a value at each origin, given the last month that was due."""
        candidates = last[:, None] - np.arange(MONTHS_OVERDUE + 1)
        return last - np.isfinite(take(self.series, candidates)).argmax(axis=1)

    def complete(self, last: Array, months: Array, following: Array | None = None) -> tuple[Array, Array]:
        """Adjusted values and their seasonal factors, an origin to a row.

        `following` is an outside estimate of the month after `last`, NaN where there is none.
        """
        seen = self.last_seen(last)[:, None]
        ahead = months - seen
        anchor, slope = take(self.series, seen, self.anchor), take(self.series, seen, self.slope)
        anchor = np.where(np.isfinite(take(self.series, seen)), anchor, np.nan)
        if following is not None:
            estimate = following[:, None] / self.factors(seen + 1) - slope
            anchor = np.where(np.isfinite(estimate) & (seen == last[:, None]), estimate, anchor)
        carried = pd.Series(self.adjusted).ffill(limit=MONTHS_OVERDUE).to_numpy()
        values = np.where(ahead > 0, anchor + ahead * slope, take(self.series, months, carried))
        years_too_far = np.maximum(ahead + 5, 0) // 12
        return values, self.factors(months - 12 * years_too_far)


def _seasonal_factors(series: pd.Series, ratios: Array, average: str, months: Array) -> Array:
    """The average ratio of each calendar month in the years before. Each uses data six months old or more."""
    before = take(series, months[..., None] - 12 * np.arange(1, SEASONAL_YEARS + 1), ratios)
    return getattr(np.ma, average)(np.ma.masked_invalid(before), axis=-1).filled(1.0)


def trend_fill(
    data: SeriesLike,
    through: str | pd.Period,
    *,
    noisy: bool = False,
    seasonal: bool = False,
    penalty: float = MONTHLY_PENALTY,
) -> pd.Series:
    """Extend a monthly series to the end of `through`, by one slope of its HP trend a month.

    `noisy` starts from the mean of the last three months instead of the last one. `seasonal` first
    divides by each calendar month's mean ratio to the annual average in the five years before.
    """
    series = as_series(data)
    require_frequency(series, "M")
    if series.count() < 3:
        raise NowcastError(f"'{series.name}' has too few rows for a trend. Supply three months or more.")
    series = series.loc[: series.last_valid_index()]
    months = pd.period_range(series.index[-1] + 1, pd.Period(through).asfreq("M", "end"))
    filler = Filler.fit(series, "smoothed_trend" if noisy else "trend", seasonal, penalty)
    values, factors = filler.complete(series.index.asi8[-1:], months.asi8[None])
    return pd.concat([series, pd.Series((values * factors)[0], months, name=series.name)])
