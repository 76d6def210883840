"""Finding the values that do not belong in a series.

Every rule measures a change against the series' usual one, which nine changes in ten do not exceed.
For normal changes that is 1.6 standard deviations, but a pandemic or a fault does not move it.

The rules differ in what the data can settle. A placeholder or a slipped decimal point has one explanation,
so it is repaired. A jump is a far change among the latest values, and a break an earlier one that stands
alone: either may be real, so both are only named. None is `Sample.outliers`, which keeps a crisis, however
real, out of estimation.
"""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from nowcastlib.information_set import InformationSet
from nowcastlib.series import PERIODS_A_YEAR, Array, frequency, per_quarter
from nowcastlib.study.units import MISSING_CODES

FEWEST_CHANGES = 8
# In usual changes. In the shipped series only 2020, and three months of 2008 and 2021, go beyond FAR.
CALM, ORDINARY, FAR = 2, 3, 5
NEARBY = 24  # periods on either side that show what a value should have been
HIGHEST_RATE = 50  # a series that stays above this is a level, and cannot turn negative
COLLAPSE = 0.15  # a fall in logs beside which a zero may be true


def usual(deviations: Array) -> float:
    """The size that nine in ten do not exceed, the two largest and those of a series at rest aside."""
    sizes = np.sort(np.abs(deviations[np.abs(deviations) > 1e-12]))
    enough = len(sizes) >= FEWEST_CHANGES
    return float(sizes[min(int(0.9 * len(sizes)), len(sizes) - 3)]) if enough else np.nan


def changes(series: pd.Series, in_logs: bool = True) -> Array:
    """Each value's change from the last before it, less what is normal: in logs if all are positive.

    What is normal follows the time of year, where that explains much.
    """
    values, result = series.to_numpy(), np.full(len(series), np.nan)
    seen, year = np.flatnonzero(np.isfinite(values)), PERIODS_A_YEAR.get(frequency(series), 1)
    if len(seen) > 1:
        moves = np.diff(np.log(values[seen]) if in_logs and values[seen].min() > 0 else values[seen])
        result[seen[1:]] = moves - np.median(moves) * np.diff(seen)
    if len(seen) <= 4 * year:
        return result
    by_year = np.append(result, np.full(-len(result) % year, np.nan)).reshape(-1, year)
    medians = np.sort(by_year, axis=0)[np.isfinite(by_year).sum(axis=0) // 2, range(year)]
    adjusted = (by_year - medians).ravel()[: len(result)]
    return adjusted if usual(adjusted) < 0.8 * usual(result) else result


def surprises(series: pd.Series) -> Array:
    """Each change as a multiple of the usual one. Near zero, an ordinary step is not far for its ratio."""
    far = (moves := changes(series)) / usual(moves)
    if series.min() > 0 and (np.abs(far) > ORDINARY).any():
        plain = (steps := changes(series, in_logs=False)) / usual(steps)
        near_zero = np.fmin(series, series.ffill().shift()).to_numpy() < FAR * usual(steps)
        far[near_zero & (np.abs(plain) < FAR) & (np.abs(far) > CALM) & (series.median() < HIGHEST_RATE)] = 0
    return far


def placeholders(series: pd.Series, levels: bool = True) -> Array:
    """Which values stand for none: a code far from its neighbours, or a zero among levels far from zero."""
    values = series.to_numpy()
    codes = np.isin(values, MISSING_CODES)
    inner = np.trim_zeros(values)  # zeros may pad a short series to any length
    low = ~codes & (values <= 0) & (levels and (inner > 0).sum() >= 3 * (inner <= 0).sum())
    found, sound = np.zeros_like(low), np.flatnonzero(np.isfinite(values) & ~codes & ~low)
    if len(sound) < FEWEST_CHANGES or not (codes | low).any():
        return found
    moves = np.nan_to_num(changes(series.mask(codes | low))) if low.any() else values
    for place in np.flatnonzero(codes | low):
        after, value = int(np.searchsorted(sound, place)), values[place]
        nearby, beside = (sound[max(after - reach, 0) : after + reach] for reach in (NEARBY, 1))
        steps, gap = np.abs(np.diff(values[nearby])), np.abs(values[beside] - value).min()
        step = np.median(steps[steps > 0]) if steps.any() else np.inf
        floor = min(np.quantile(values[nearby], 0.1), values[beside].min())
        if codes[place]:  # an index may well pass through 99 or 999 in a crisis
            unlike = abs(value) > 9000 or gap > np.abs(values[beside]).min() / 2
            found[place] = (gap > 2 * FAR * step and unlike) or value < 0 < floor - step
        elif value == 0:
            collapse = moves[beside].min() < -max(COLLAPSE, CALM * usual(moves))
            found[place] = (floor > ORDINARY * step or floor > HIGHEST_RATE) and not collapse
        else:
            # A net flow may truly turn negative, but then not by one round number.
            found[place] = floor > max(ORDINARY * step, HIGHEST_RATE) and all(values[low] == value.round(1))
    # Where some values reach zero for real, so may the rest.
    return found & (codes | found[low].all())


def slipped_places(series: pd.Series) -> Array:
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
    places = (leaps * fits).cumsum()
    return places - pd.Series(places).mode()[0]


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

    def far(name: str) -> pd.Series:
        sizes, periods = surprises(known[name]), known[name].index
        chosen = (periods.asi8 >= first_recent(known, name)) & (np.abs(sizes) > FAR)
        return pd.Series(sizes[chosen], periods[chosen])

    key = ("jumps", known.quarter, known.horizon)
    return known.cached(key, lambda: {name: found for name in known.series if len(found := far(name))})
