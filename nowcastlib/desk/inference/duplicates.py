"""Indicators that add nothing: twins of one another, and copies of the target."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from nowcastlib.desk.inference.unit_evidence import is_cumulated
from nowcastlib.series import Array, change, per_quarter, take
from nowcastlib.study.units import SCALES, Unit

ALIKE = 0.999  # the correlation, of values and of changes, from which two series are one
FEWEST_SHARED = 12
ROUNDING = 0.051  # in points: growth is published to one decimal


def twins(series: Mapping[str, pd.Series]) -> dict[str, str]:
    """Each series that is another but for its scale or origin, with that other: the fresher or longer."""
    found: dict[str, str] = {}
    for periods in (1, 3):
        names = [name for name, values in series.items() if per_quarter(values) == periods]
        names.sort(key=lambda name: (-series[name].index[-1].ordinal, -series[name].count()))
        table = pd.DataFrame({name: series[name] for name in names})
        alike = np.minimum(_likeness(table), _likeness(table.diff())) > ALIKE
        for position, name in enumerate(names):
            kept = (names[other] for other in np.flatnonzero(alike[position, :position]))
            if original := next((other for other in kept if other not in found), None):
                found[name] = original
    return found


def copies(series: Mapping[str, pd.Series], target: pd.Series) -> list[str]:
    """The series that give the target's own growth in some unit, given the target as a level.

    A monthly series may be the target repeated or interpolated, so each month of the quarter is tried.
    """
    quarters = target.index.asi8
    qoq, yoy = (change(target.to_numpy(), method, 4) for method in ("pct_change", "yoy"))
    growth = {"qoq": qoq, "annualised": 100 * ((1 + qoq / 100) ** 4 - 1), "yoy": yoy}
    growth["log"] = change(target.to_numpy(), "log_diff", 4)

    def is_copy(values: Array) -> bool:
        as_rates = (Unit("qoq", scale).per_cent(values) for scale in SCALES)
        return (
            any(_same(rates, own) for rates in as_rates for own in growth.values())
            or _same(change(values, "pct_change", 4), qoq)
            or _same(change(values, "yoy", 4), yoy)
            or _same(100 * change(values, "diff", 4), growth["log"])
        )

    found = []
    for name, values in series.items():
        periods = per_quarter(values)
        values = Unit("ytd").level(values) if periods == 1 and is_cumulated(values) else values
        samples = [take(values, periods * quarters + month) for month in range(periods)]
        if any(map(is_copy, samples)) or (periods == 1 and _proportional(samples[0], target.to_numpy())):
            found.append(name)
    return found


def _likeness(table: pd.DataFrame) -> Array:
    """Correlations without the extremes, since one crisis makes different series look alike."""
    low, high = table.quantile(0.05).to_numpy(), table.quantile(0.95).to_numpy()
    clipped = np.where(low < high, np.clip(table.to_numpy(), low, high), table)
    return pd.DataFrame(clipped).corr(min_periods=FEWEST_SHARED).abs().to_numpy()


def _proportional(values: Array, level: Array) -> bool:
    """As an index is, though its rounding blurs its growth."""
    ratios = values / level
    ratios = ratios[np.isfinite(ratios)]
    return bool(len(ratios) >= FEWEST_SHARED and np.ptp(ratios) < 0.003 * abs(ratios.mean()))


def _same(rates: Array, growth: Array) -> bool:
    shared = np.isfinite(rates) & np.isfinite(growth)
    if shared.sum() < FEWEST_SHARED:
        return False
    gaps = np.abs(rates[shared] - growth[shared])
    return bool((gaps < min(ROUNDING, growth[shared].std() / 4)).mean() >= 0.9)
