"""Indicators that add nothing: twins of one another, and copies of the target."""

from collections.abc import Mapping

import numpy as np
import pandas as pd

from nowcastlib.desk.inference.unit_evidence import is_cumulated
from nowcastlib.series import Array, annualise, change, per_quarter, take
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


def is_copy(series: pd.Series, target: pd.Series) -> bool:
    """Whether a series gives the target's own growth in some unit, given the target as a level.

    A monthly series may be the target repeated or interpolated, so each month of the quarter is tried.
    """
    level, periods = target.to_numpy(), per_quarter(series)
    qoq, yoy, log = (change(level, method, 4) for method in ("pct_change", "yoy", "log_diff"))
    series = Unit("ytd").level(series) if periods == 1 and is_cumulated(series) else series
    for values in (take(series, periods * target.index.asi8 + month) for month in range(periods)):
        forms = [Unit("qoq", scale).per_cent(values) for scale in SCALES]
        forms += [change(values, "pct_change", 4), change(values, "yoy", 4), 100 * change(values, "diff", 4)]
        if any(_same(rates, own) for rates in forms for own in (qoq, annualise(qoq), yoy, log)):
            return True
    # An index's rounding blurs its growth, but not its proportion to the level.
    ratios = (values / level)[np.isfinite(values / level)]
    return bool(periods == 1 and len(ratios) >= FEWEST_SHARED and np.ptp(ratios) < 0.003 * abs(ratios.mean()))


def _likeness(table: pd.DataFrame) -> Array:
    """Correlations without the extremes, since one crisis makes different series look alike."""
    low, high = table.quantile(0.05).to_numpy(), table.quantile(0.95).to_numpy()
    clipped = np.where(low < high, np.clip(table.to_numpy(), low, high), table)
    return pd.DataFrame(clipped).corr(min_periods=FEWEST_SHARED).abs().to_numpy()


def _same(rates: Array, growth: Array) -> bool:
    gaps = np.abs(rates - growth)[shared := np.isfinite(rates - growth)]
    if len(gaps) < FEWEST_SHARED or (gaps < ROUNDING).sum() < 0.9 * len(gaps):
        return False
    return bool((gaps < growth[shared].std() / 4).mean() >= 0.9)
