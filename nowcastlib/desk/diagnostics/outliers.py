"""Finding the values that do not belong in a series: slips, jumps and breaks.

Every rule measures a change against the series' usual one, which nine changes in ten do not exceed.
For normal changes that is 1.6 standard deviations, but a pandemic or a fault does not move it.
"""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from nowcastlib.information_set import InformationSet
from nowcastlib.series import PERIODS_A_YEAR, Array, frequency, per_quarter

FEWEST_CHANGES = 8
FAR = 5  # usual changes. In the shipped series only 2020, and three months of 2008 and 2021, go further.
ORDINARY = 3
CALM = 2
CODES = (0, -99, -999, -9999)
NEARBY = 24  # periods on either side that show what a value should have been
HIGHEST_RATE = 50  # a series that stays above this is a level, and cannot turn negative


def usual(deviations: Array) -> float:
    """The size that nine in ten do not exceed, the two largest and those of a series at rest aside."""
    sizes = np.sort(np.abs(deviations[np.abs(deviations) > 1e-12]))
    if len(sizes) < FEWEST_CHANGES:
        return np.nan
    return float(sizes[min(int(0.9 * len(sizes)), len(sizes) - 3)])


def changes(series: pd.Series) -> Array:
    """Each value's change from the last before it, less what is normal: in logs if all are positive.

    What is normal follows the time of year, where that explains much.
    """
    values = series.to_numpy()
    seen = np.flatnonzero(np.isfinite(values))
    result = np.full(len(values), np.nan)
    if len(seen) < 2:
        return result
    moves = np.diff(np.log(values[seen]) if values[seen].min() > 0 else values[seen])
    moves = moves - np.median(moves) * np.diff(seen)
    year = PERIODS_A_YEAR.get(frequency(series), 1)
    result[seen[1:]] = moves
    if len(moves) >= 4 * year:
        by_year = np.append(result, np.full(-len(result) % year, np.nan)).reshape(-1, year)
        medians = np.sort(by_year, axis=0)[np.isfinite(by_year).sum(axis=0) // 2, range(year)]
        adjusted = (by_year - medians).ravel()[: len(result)]
        return adjusted if usual(adjusted) < 0.8 * usual(result) else result
    return result


def surprises(series: pd.Series) -> Array:
    """Each change as a multiple of the usual one."""
    moves = changes(series)
    return moves / usual(moves)


def without_slips(series: pd.Series) -> pd.Series:
    """The series with placeholders among its levels taken as missing, and slipped decimals put back."""
    values = np.where(_placeholders(series.to_numpy()), np.nan, series)
    mended = pd.Series(values, series.index, name=series.name)
    if (places := _slipped_places(mended)).any():
        mended = mended / 10.0**places
    if np.array_equal(mended, series, equal_nan=True):
        return series
    return mended.loc[mended.first_valid_index() : mended.last_valid_index()]


def _placeholders(values: Array) -> Array:
    """Zeros and codes such as -999, among positive values that come nowhere near zero."""
    found = np.zeros(len(values), dtype=bool)
    positive, others = np.flatnonzero(values > 0), np.flatnonzero(values <= 0)
    if len(positive) < max(FEWEST_CHANGES, 3 * len(others)):
        return found
    for place in others:
        after = int(np.searchsorted(positive, place))
        nearby = values[positive[max(after - NEARBY, 0) : after + NEARBY]]
        beside = values[positive[max(after - 1, 0) : after + 1]]
        steps = np.abs(np.diff(nearby))
        low = min(np.quantile(nearby, 0.1), beside.min())
        clear = steps.any() and low > ORDINARY * np.median(steps[steps > 0])
        if values[place] in CODES:
            found[place] = clear or low > HIGHEST_RATE
        else:
            found[place] = clear and low > HIGHEST_RATE and np.ptp(values[others]) == 0
    # Where some values reach zero for real, so may the rest.
    return found & found[others].all()


def _slipped_places(series: pd.Series) -> Array:
    """How many decimal places each value stands from most, going by its leaps of a power of ten."""
    places, seen = np.zeros(len(series)), series.to_numpy()[np.isfinite(series.to_numpy())]
    if (seen <= 0).any() or (np.abs(np.diff(np.log10(seen))) < 0.5).all():
        return places
    moves = np.nan_to_num(changes(series)) / np.log(10)
    leaps, size = np.round(moves), usual(moves)
    fits = (np.abs(leaps) > 2 * FAR * size) & (np.abs(moves - leaps) < max(ORDINARY * size, 0.1))
    if leaps[fits].sum() or np.count_nonzero((leaps * fits).cumsum()) > fits.sum():
        # A leap that is not soon undone could be a collapse, so it must be far clearer, as must every other.
        fits = (np.abs(leaps) > 8 * FAR * size) & (np.abs(moves - leaps) < max(ORDINARY * size, 0.02))
        fits &= fits[leaps != 0].all()
    leaps = leaps * fits
    return leaps.cumsum() - pd.Series(leaps.cumsum()).mode()[0]


def breaks(series: pd.Series, margin: float) -> pd.Series:
    """The surprises that stand alone: a step to a new level, or a spike that is undone at once.

    A real shock builds up or rebounds, so the three changes on each side must be calm, or else
    `margin` times smaller.
    """
    far = np.nan_to_num(surprises(series))
    size, found = np.abs(far), np.abs(far) > ORDINARY
    if found.any():
        # The shift at a period is the median of three values from it on, less that of the three before.
        level = np.median(sliding_window_view(np.pad(far.cumsum(), (3, 2), "edge"), 3), axis=1)
        shift = np.abs(level[3:] - level[:-3]) / usual(level[3:] - level[:-3])
        step = (shift > ORDINARY) & (np.maximum(size, shift) > FAR)
        around = sliding_window_view(np.pad(far, 3), 7).copy()
        spike = (size > 1.5 * FAR) & (np.abs(far + around[:, 4]) < np.maximum(CALM, size / margin))
        around[:, 3], around[spike, 4] = 0, 0
        found &= (step | spike) & (np.abs(around).max(axis=1) < np.maximum(CALM, size / margin))
    return pd.Series(far[found], series.index[found])


def first_recent(known: InformationSet, name: str) -> int:
    """The first period that a nowcast rests on: in the last published quarter, or the target's last year."""
    last = int(known.last(known.target)[0])
    return min(last, known.quarter.ordinal - 3) if name == known.target else per_quarter(known[name]) * last


def jumps(known: InformationSet) -> dict[str, pd.Series]:
    """The far surprises among the recent values, by series."""

    def find() -> dict[str, pd.Series]:
        found = {}
        for name, series in known.series.items():
            far = surprises(series)
            recent = series.index.asi8 >= first_recent(known, name)
            if (chosen := recent & (np.abs(far) > FAR)).any():
                found[name] = pd.Series(far[chosen], series.index[chosen])
        return found

    return known.cached(("jumps", known.quarter, known.horizon), find)
