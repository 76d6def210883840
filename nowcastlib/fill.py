"""Completing a quarter: the months not yet published, from those that are.

The equations and symbols are the Portuguese paper's. Z is a monthly series, Z[t:i] is month i of quarter t,
T is its Hodrick-Prescott trend, and g[t:i] = T[t:i] - T[t:i-1] is the trend's slope. With two months out,

    (1)  Z[t:3] = Z[t:2] + g[t:2]                                  the fill `trend`
    (2)  T minimises sum (Z - T)^2 + lambda sum (change in g)^2    lambda is `penalty`
    (3)  Z[t:3] = (Z[t:2] + Z[t:1] + Z[t-1:3]) / 3 + 2 g[t:1]      the fill `smoothed_trend`

The paper fills one month. Each further month here adds the slope once more.

Each quantity here is computed for every month from earlier months alone, so one pass over a series
serves every origin of a backtest.
"""

from __future__ import annotations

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
    """Equation 2: the last two slopes, g[t:2] and g[t:1], of the trend fitted to each start of `values`.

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
    """Extends a monthly series from any month, seeing nothing after it.

    `adjusted` is Z, the series over its seasonal `factors`. From each month, the fill starts at that month's
    `anchor` and goes on by its `slope`.
    """

    series: pd.Series
    factors: Callable[[Array], Array]
    adjusted: Array
    anchor: Array
    slope: Array

    @classmethod
    def fit(
        cls, series: pd.Series, method: str, seasonal: bool, penalty: float, average: str = "mean"
    ) -> Filler:
        check_choice("fill", method, FILLS)
        factors: Callable[[Array], Array] = np.ones_like
        if seasonal:
            require_positive(series, "the seasonal step")
            factors = partial(_mean_factors, series, annual_ratios(series))
        if seasonal and average == "median":
            from nowcastlib.seasons import median_factors  # neither paper needs it

            factors = median_factors(series)
        z = series.to_numpy() / factors(series.index.asi8)
        if method == "last":
            return cls(series, factors, z, anchor=z, slope=np.zeros_like(z))
        g, g_before = trend_end_slopes(z, penalty)
        if method == "trend":  # equation 1
            return cls(series, factors, z, anchor=z, slope=g)
        # Equation 3. The three-month mean is centred a month back, so it needs one more step of the trend.
        mean = mean_of_known(take(series, series.index.asi8[:, None] - np.arange(3), z))
        return cls(series, factors, z, anchor=mean + g_before, slope=g_before)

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


def annual_ratios(series: pd.Series) -> Array:
    """Each month over the mean of the year that is centred on it, so known only six months later."""
    return (series / series.rolling(12).mean().rolling(2).mean().shift(-6)).to_numpy()


def _mean_factors(series: pd.Series, ratios: Array, months: Array) -> Array:
    """Seasonal factors: the mean ratio of the same month in the five years before."""
    before = take(series, months[..., None] - 12 * np.arange(1, SEASONAL_YEARS + 1), ratios)
    return np.nan_to_num(mean_of_known(before), nan=1.0)


def trend_fill(
    data: SeriesLike,
    through: str | pd.Period,
    *,
    noisy: bool = False,
    seasonal: bool = False,
    penalty: float = MONTHLY_PENALTY,
) -> pd.Series:
    """Extend a monthly series by one slope of its Hodrick-Prescott trend a month.

    These are equations 1 to 3 of Assunção and Fernandes (2022).

    Parameters
    ----------
    data : pandas.Series or pandas.DataFrame
        A monthly series of three values or more, or a frame with the columns ``date`` and ``value``.
    through : str or pandas.Period
        The last month to fill, or a quarter or year to fill to its end.
    noisy : bool, default False
        Start from the mean of the last three months (equation 3), and not from the last one (equation 1).
    seasonal : bool, default False
        First divide by each calendar month's mean ratio to the annual average in the five years before, and
        multiply the filled months by it again. The series must be positive.
    penalty : float, default 14400
        The filter's lambda (equation 2), which the paper does not give. This is the usual value for months.
        The default of statsmodels' ``hpfilter``, 1600, is for quarters.

    Returns
    -------
    pandas.Series
        The published values and then the filled ones, in the series' own unit.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> production = nc.load_study("us").series["indpro"][:"2019-11"]
    >>> nc.trend_fill(production, "2019Q4").tail(2).round(1).tolist()
    [101.9, 102.0]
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
