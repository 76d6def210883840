"""Noticing data that were processed before they came: filled in, or standardised.

Observed data never follow exactly from one another but by chance. So a value counts as filled if it
could have been computed from the others, and its series' rounding makes that too unlikely.
"""

import numpy as np
import pandas as pd

from nowcastlib.errors import DataError
from nowcastlib.series import FREQUENCIES, Array, frequency

AT_THE_END, ANYWHERE = 1e-3, 1e-6  # the chances below which a run is no coincidence; there is only one end
FEWEST_VALUES = 12
STICKY = 0.25  # a series that repeats itself more often, such as a policy rate, does so by nature


def filled(series: pd.Series) -> pd.Series:
    """Whether each value was carried from the one before, interpolated, or set to an average or to zero."""
    values, found = series.to_numpy(), np.zeros(len(series), dtype=bool)
    seen, moves = values[np.isfinite(values)], np.diff(values, prepend=np.nan)
    if (distinct := len(np.unique(seen))) >= FEWEST_VALUES:
        tiny = 1e-11 * np.abs(seen).max()  # the error of floating point
        step, days = _resolution(values, moves, tiny), np.diff(series.index.asfreq("D", "S").asi8, prepend=0)
        # An amount may truly be zero, one value is always the median, and a rate may rest at either.
        usable = {seen.mean(): True, 0: seen.min() < 0, np.median(seen): (seen == np.median(seen)).sum() > 1}
        fillers = [filler for filler, possible in usable.items() if possible and distinct > len(seen) / 4]
        # Each way of filling leaves a residual of zero, but for the rounding of the values that it drew on.
        for residual in (np.where(values == 0, np.nan, moves), *(values - filler for filler in fillers)):
            found |= _too_exact(np.abs(residual), tiny, step)
        for run in (1, days, np.where(values == moves, np.nan, values - moves)):  # straight, by date, in logs
            bends = np.diff(moves / run, append=np.nan) * run
            found |= _too_exact(np.abs(np.where(moves == 0, np.nan, bends)), 2.01 * step, step)
    return pd.Series(found, series.index)


def _resolution(values: Array, moves: Array, tiny: float) -> Array:
    """The least step between the values around each: by their decimals, or a rescaled series' grid."""
    units, fresh = 10.0 ** -np.arange(9)[:, None], np.flatnonzero((moves != 0) & (np.abs(values) > 0))
    own = (units * (np.abs(values[fresh] - units * np.round(values[fresh] / units)) < tiny)).max(axis=0)
    usual = np.sort(np.lib.stride_tricks.sliding_window_view(np.pad(own, 3, "reflect"), 7))[:, 3]
    step = np.interp(np.arange(len(values)), fresh, usual)
    for sizes in (np.abs(moves), np.abs(values) * (np.nanmin(values) < 0)):
        least = np.sort(sizes[sizes > tiny])[:4]
        step = np.maximum(step, least[0] if len(least) == 4 and least[-1] < 1.5 * least[0] else tiny)
    return step


def _too_exact(residuals: Array, tolerance: Array | float, step: Array) -> Array:
    """The runs of residuals near zero that chance does not explain, given the size of those around them."""
    exact, others = residuals <= tolerance, np.flatnonzero(residuals > tolerance)
    found, width = np.zeros_like(exact), step + 2 * tolerance
    if len(others) < FEWEST_VALUES or not exact.any():
        return found
    if np.gcd.reduce(np.diff(others)) > 1:  # a quarterly or annual series, spread over shorter periods
        return exact
    runs = np.flatnonzero(np.diff(exact, prepend=False, append=False)).reshape(-1, 2)
    for start, stop in runs if len(runs) < STICKY * len(others) else ():
        place = int(np.searchsorted(others, start))
        around = np.median(residuals[others[max(place - 12, 0) : place + 12]])
        chance = min(width[start:stop].max() / 2 / around, 1)
        if stop < len(exact):
            found[start:stop] = chance ** (stop - start) < ANYWHERE
        else:  # a repair hangs on this run, so it must also be unlike the series' earlier ones
            begins, goes_on = (len(runs) - 1) / len(others), 1 - (len(runs) - 1) / max(exact[:start].sum(), 1)
            goes_on = max(chance, goes_on * (len(runs) > 1))
            found[start:] = max(chance, begins) * goes_on ** (stop - start - 1) < AT_THE_END
    return found


def scaling(series: pd.Series) -> str:
    """How a series was rescaled, by its whole sample or by a first part of it, in words. Or else ""."""
    if len(set(seen := series.dropna().to_numpy())) < FEWEST_VALUES:
        return ""
    counts = np.arange(1, len(seen) + 1)
    means, squares = np.abs(seen.cumsum()) / counts, (seen**2).cumsum()
    off = np.maximum(means, np.minimum(abs(squares / counts - 1), abs((squares + 1) / counts - 1)) / 2)
    if off[-1] < 0.005 or off[FEWEST_VALUES - 1 :].min() < 1e-4:
        return "standardised, to mean 0 and standard deviation 1"
    if np.allclose([seen.min(), seen.max()], [0, 1], 0, 1e-9):
        return "standardised, to run from 0 to 1"
    return "centred, to mean 0" * bool(means[-1] < 1e-9 * seen.std() and len(set(seen)) == len(seen))


def check_target(values: pd.Series, label: str, stated_as_growth: bool) -> None:
    """Refuse a target whose published values cannot be recovered."""
    if frequency(values) != "Q":
        moves, remedy = values.dropna().diff(), "Aggregate it to quarters, or choose another target"
        if (values.dropna().duplicated() | np.isclose(moves, moves.shift(), 0.11, 0)).mean() > 0.6:
            remedy = "It looks carried forward, interpolated or filled. Give one published value a quarter"
        raise DataError(f"'{label}' is {FREQUENCIES[frequency(values)]}, but must be quarterly. {remedy}.")
    if values.nunique() < 2:
        raise DataError(f"'{label}' is constant, so it cannot be nowcast. Choose another target.")
    if (how := scaling(values)) and not stated_as_growth:
        raise DataError(f"'{label}' looks {how}, so its growth cannot be known. Give it as published.")
