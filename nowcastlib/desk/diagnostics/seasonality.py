"""Whether a series has a seasonal pattern."""

import numpy as np
import pandas as pd

from nowcastlib.series import PERIODS_A_YEAR, change, frequency

SEASONAL_SHARE = 0.3


def looks_seasonal(series: pd.Series, method: str = "") -> bool:
    """Whether the time of year explains much of the changes' ranks and not by chance (an F test).

    On ranks, one crisis neither makes a season nor hides one. `method` is level for a series of changes.
    """
    from scipy.special import fdtrc

    year = PERIODS_A_YEAR[frequency(series)]
    changes = change(series.to_numpy(), method or ("pct_change" if series.min() > 0 else "diff"), year)
    seen = np.isfinite(changes)
    if seen.sum() < 2.5 * year or not np.ptp(changes[seen]):
        return False
    ranks, season = pd.Series(changes[seen]).rank().to_numpy(), series.index.asi8[seen] % year
    means, groups = np.bincount(season, ranks) / np.maximum(np.bincount(season), 1), len(set(season))
    share, spare = min(means[season].var() / ranks.var(), 1 - 1e-12), len(ranks) - groups
    chance = fdtrc(groups - 1, spare, share / (1 - share) * spare / max(groups - 1, 1))
    return bool(share > SEASONAL_SHARE and chance < 0.001)
