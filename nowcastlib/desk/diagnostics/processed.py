"""Noticing data that were processed before they came: filled in, or standardised.

Observed data never follow exactly from one another but by chance. So a value counts as filled if it
could have been computed from the others, and its series' rounding makes that too unlikely.
"""

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from nowcastlib.errors import DataError
from nowcastlib.series import FREQUENCIES, Array, frequency

AT_THE_END, ANYWHERE = 1e-3, 1e-6  # the chances below which a run is no coincidence; there is only one end
TO_DROP = 1e-5  # stricter for a repair, since a table has hundreds of monthly ends; quarterly ones are few
FEWEST_VALUES, A_REST = 12, 3
STICKY = 0.25  # a series that repeats itself more often, such as a policy rate, does so by nature


def filled(series: pd.Series, at_the_end: float = AT_THE_END) -> pd.Series:
    """Whether each value was carried from the one before, interpolated, or set to an average or to zero."""
    values, found = series.to_numpy(), np.zeros(len(series), dtype=bool)
    seen, moves = values[np.isfinite(values)], np.diff(values, prepend=np.nan)
    if (distinct := len(np.unique(seen))) >= FEWEST_VALUES:
        tiny = 1e-11 * np.abs(seen).max()  # the error of floating point
        step, days = _resolution(values, moves, tiny), np.diff(series.index.asfreq("D", "S").asi8, prepend=0)
        # Each way of filling leaves a residual of zero, but for the rounding of the values that it drew on.
        found |= _too_exact(np.abs(np.where(values == 0, np.nan, moves)), tiny, step, at_the_end)
        for filler, rounded in _fillers(seen).items() if distinct > len(seen) / 4 else ():
            found |= _too_exact(np.abs(values - filler), tiny, rounded * step, at_the_end)
        for run in (1, days, np.where(values == moves, np.nan, values - moves)):  # straight, by date, in logs
            bends = np.diff(moves / run, append=np.nan) * run
            found |= _too_exact(np.abs(np.where(moves == 0, np.nan, bends)), 2.01 * step, step, at_the_end)
    return pd.Series(found, series.index)


def filled_end(series: pd.Series) -> int:
    """How many of the last values cannot have been observed.

    A series that has stood still before, for three periods, for half as long or for longer than chance
    allows, may truly be doing so again, as a policy rate does. It keeps its values, though `filled` may
    still doubt them.
    """
    values = series.to_numpy()
    same = np.diff(values, prepend=np.nan) == 0
    if not (same[-1] or np.isclose(values[-1], list(_fillers(values[np.isfinite(values)]))).any()):
        return 0
    marks = filled(series, AT_THE_END if frequency(series) == "Q" else TO_DROP).to_numpy()
    count = int(marks[::-1].argmin())
    longest = np.diff(_runs(same[:-count])).max(initial=0)
    rests = longest >= min(count / 2, A_REST) or (marks & same)[:-count].any()
    return 0 if rests and same[-count] else count


def _fillers(seen: Array) -> dict[float, bool]:
    """The numbers that gaps are filled with, and whether a rounded value could equal each by chance."""
    mean, median = seen.mean(), np.median(seen)
    # One value is always the median, and an amount may truly be zero.
    possible = {median: (seen == median).sum() > 1, 0: seen.min() < 0}
    return {mean: abs(mean - mean.round(2)) < 1e-9} | {one: True for one in possible if possible[one]}


def _runs(flags: Array) -> Array:
    """The start and the stop of each run of true values, as rows."""
    return np.flatnonzero(np.diff(flags, prepend=False, append=False)).reshape(-1, 2)


def _resolution(values: Array, moves: Array, tiny: float) -> Array:
    """The least step between the values around each: by their decimals, or a rescaled series' grid."""
    units, fresh = 10.0 ** -np.arange(9)[:, None], np.flatnonzero((moves != 0) & (np.abs(values) > 0))
    noise = tiny + np.minimum(
        1e-7 * np.abs(values[fresh]), units / 1000
    )  # as Stata's single precision leaves
    own = (units * (np.abs(values[fresh] - units * np.round(values[fresh] / units)) < noise)).max(axis=0)
    usual = np.sort(sliding_window_view(np.pad(own, 3, "reflect"), 7))[:, 3]
    step = np.interp(np.arange(len(values)), fresh, usual)
    bent = np.abs(np.diff(moves, prepend=np.inf)) > 2.01 * step + tiny  # a straight run's moves show no grid
    for sizes in (np.abs(moves) * bent, np.abs(values) * (np.nanmin(values) < 0)):
        least = np.sort(sizes[sizes > tiny])[:4]
        step = np.maximum(step, least[0] if len(least) == 4 and least[-1] < 1.5 * least[0] else tiny)
    return step


def _too_exact(residuals: Array, tolerance: Array | float, step: Array, at_the_end: float) -> Array:
    """The runs of residuals near zero that chance does not explain, given the size of those around them."""
    exact, others = residuals <= tolerance, np.flatnonzero(residuals > tolerance)
    found, (starts, stops) = np.zeros_like(exact), _runs(exact).T
    if len(others) < FEWEST_VALUES or not exact.any():
        return found
    if np.gcd.reduce(np.diff(others)) > 1:  # a quarterly or annual series, spread over shorter periods
        return exact
    if len(starts) >= STICKY * len(others):
        return found
    around = sliding_window_view(np.pad(residuals[others], 12, "symmetric"), 24)[others.searchsorted(starts)]
    chances = np.minimum((step / 2 + tolerance)[starts] / np.median(around, axis=1), 1)
    found[exact] = np.repeat(chances ** (stops - starts) < ANYWHERE, stops - starts)
    if exact[-1]:  # a repair hangs on this run, so it must also be unlike the series' earlier ones
        earlier, start, chance = len(starts) - 1, starts[-1], chances[-1]
        goes_on = max(chance, 1 - earlier / exact[:start].sum() if earlier else 0)
        found[start:] = max(chance, earlier / len(others)) * goes_on ** (stops[-1] - start - 1) < at_the_end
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
    low, lower, median, upper, high = np.quantile(seen, [0, 0.25, 0.5, 0.75, 1]).round(9)
    unrounded = (seen.round(2) != seen).any()  # or else round bounds could be chance
    if (low, high) == (0, 1) or (unrounded and (low, high) in ((-1, 1), (0, 100))):
        return f"standardised, to run from {low:zg} to {high:g}"
    if unrounded and abs(median) + abs(upper - lower - 1) < 1e-8:
        return "standardised, to median 0 and interquartile range 1"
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
