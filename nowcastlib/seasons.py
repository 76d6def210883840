"""Seasonal patterns that a crisis does not bend, estimated from earlier years alone."""

from collections.abc import Callable

import numpy as np
import pandas as pd

from nowcastlib.fill import SEASONAL_YEARS, annual_ratios
from nowcastlib.series import QUARTILES, Array, is_outlier, mean_of_known, take

MEMORIES = (100, 8, 4)  # in years: a fixed pattern gains from all of them, and one that drifts needs few
CLEAR_GAIN = 1.5  # standard errors
CRISIS_RANGES = 4  # interquartile ranges from the median


def median_factors(series: pd.Series) -> Callable[[Array], Array]:
    """A monthly indicator's seasonal factors by month: the median ratio of its last five ordinary years.

    A crash bends the annual average for a year around it, and so up to two of a month's five ratios. So those
    near an outlying jump in year-on-year growth give way to older ones.
    """
    jumps = np.log(series).diff(12).diff()
    past = jumps.shift().expanding(min_periods=20)
    ratios = annual_ratios(series.mask(is_outlier(jumps, list(map(past.quantile, QUARTILES)), CRISIS_RANGES)))

    def factors(months: Array) -> Array:
        before = take(series, months[..., None] - 12 * np.arange(1, 2 * SEASONAL_YEARS + 1), ratios)
        unused = np.isnan(before) | (np.isfinite(before).cumsum(axis=-1) > SEASONAL_YEARS)
        return np.ma.median(np.ma.array(before, mask=unused), axis=-1).filled(1.0)

    return factors


def seasonal_part(growth: Array) -> Array:
    """What the time of year adds to each quarter's log growth, and to that of the four quarters to come.

    It is that quarter's typical growth in earlier years, less the mean of all four quarters' typical
    growth. All years count, unless a shorter memory has clearly fitted better so far. Each value rests on
    growth at least four quarters before it, so one pass serves every origin. The first seven are NaN.
    """
    growth = np.append(growth, np.full(4, np.nan))
    years_before = _lagged(growth, 4 * np.arange(1, len(growth) // 4 + 1))
    parts, losses = [], []
    for years in MEMORIES:
        typical = _trimmed_mean(years_before[:, :years])
        parts.append(typical - _lagged(typical, np.arange(4)).mean(axis=1))
        # A good adjustment leaves growth smooth, whatever its trend.
        roughness = np.abs(np.diff(growth - parts[-1], prepend=np.nan))
        losses.append(_lagged(roughness, np.array([4]))[:, 0])
    gains = np.nan_to_num(losses[0] - np.array(losses)).round(9)
    margins = gains.cumsum(axis=1) - CLEAR_GAIN * np.sqrt((gains**2).cumsum(axis=1))
    return np.choose(margins.argmax(axis=0), parts)


def _lagged(values: Array, lags: Array) -> Array:
    """A column for each lag, NaN before the start."""
    positions = np.arange(len(values))[:, None] - lags
    return np.where(positions >= 0, values[np.maximum(positions, 0)], np.nan)


def _trimmed_mean(rows: Array) -> Array:
    """Each row's mean without about a fifth at either end, so that a crisis is not taken for a season."""
    count, ranks = np.isfinite(rows).sum(axis=1, keepdims=True), np.arange(rows.shape[1])
    cut = (count + 2) // 5
    return mean_of_known(np.where((ranks >= cut) & (ranks < count - cut), np.sort(rows, axis=1), np.nan))
