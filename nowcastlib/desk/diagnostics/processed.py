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
    """Whether each value was carried from the one before, interpolated, or set to the mean or to zero."""
    values, found = series.to_numpy(), np.zeros(len(series), dtype=bool)
    if series.nunique() >= FEWEST_VALUES:
        tiny = 1e-11 * np.nanmax(np.abs(values))  # the error of floating point
        step = _resolution(values, tiny)
        moves = np.diff(values, prepend=np.nan)
        by_day = moves / np.diff(series.index.start_time.to_numpy().astype("M8[D]").astype(int), prepend=0)
        # Each way of filling leaves a residual of zero, but for the rounding of the values that it drew on.
        # An amount, or a rate that moves in steps, may truly stay at zero.
        zeros = values if np.nanmin(values) < 0 and series.nunique() > series.count() / 4 else np.nan * values
        residuals = [(np.where(values == 0, zeros, moves), tiny), (zeros, tiny)]
        residuals.append((values - np.nanmean(values), tiny))
        with np.errstate(divide="ignore", invalid="ignore"):
            for slopes in (moves, 30 * by_day, moves / (values - moves)):  # straight, by date, or in logs
                bends = np.diff(slopes, append=np.nan) * (1 if slopes is moves else np.abs(moves / slopes))
                residuals.append((np.where(moves == 0, np.nan, bends), 2.01 * step))
        for residual, tolerance in residuals:
            found |= _too_exact(np.abs(residual), tolerance, step)
    return pd.Series(found, series.index)


def _resolution(values: Array, tiny: float) -> Array:
    """The least step between the values around each: by their decimals, or a rescaled series' grid."""
    units = 10.0 ** -np.arange(9)[:, None]
    fits = np.abs(values - units * np.round(values / units)) < tiny
    own = pd.Series((units * fits).max(axis=0))[(np.diff(values, prepend=np.nan) != 0) & (values != 0)]
    step = own.rolling(7, 1, center=True).median().reindex(range(len(values)), method="nearest").to_numpy()
    for sizes in (np.abs(np.diff(values)), np.abs(values) * (np.nanmin(values) < 0)):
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
    """How a series was rescaled by its own sample, in words, or "" if it was not."""
    mean, spreads = abs(series.mean()), np.array([series.std(ddof=0), series.std()])
    ways = {
        "standardised, to mean 0 and standard deviation 1": max(mean, min(abs(spreads - 1))) < 0.005,
        "standardised, to run from 0 to 1": (round(series.min(), 9), round(series.max(), 9)) == (0, 1),
        "centred, to mean 0": mean < 1e-9 * spreads[0] and series.dropna().is_unique,
    }
    return next((how for how, fits in ways.items() if fits and series.nunique() >= FEWEST_VALUES), "")


def check_target(values: pd.Series, label: str, stated_as_growth: bool) -> None:
    """Refuse a target whose published values cannot be recovered."""
    if frequency(values) != "Q":
        moves = values.dropna().diff().round(9)
        spread = ((moves == 0) | np.isclose(moves, moves.shift(), 0.11, 0)).mean() > 0.6
        remedy = "Aggregate it to quarters, or choose another target"
        if spread:
            remedy = "It looks carried forward or interpolated. Give only the published value of each quarter"
        raise DataError(f"'{label}' is {FREQUENCIES[frequency(values)]}, but must be quarterly. {remedy}.")
    if values.nunique() < 2:
        raise DataError(f"'{label}' is constant, so it cannot be nowcast. Choose another target.")
    if (how := scaling(values)) and not stated_as_growth:
        raise DataError(f"'{label}' looks {how}, so its growth cannot be known. Give it as published.")
