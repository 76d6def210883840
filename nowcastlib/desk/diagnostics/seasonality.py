"""Whether a series has a seasonal pattern."""

import numpy as np
import pandas as pd

from nowcastlib.series import Array


def is_seasonal(changes: Array, seasons: pd.Index) -> bool:
    """Whether the time of year explains much of some changes, and not by chance (an F test).

    The changes are first clipped, so that one crisis neither makes a season nor hides one.
    """
    from scipy.special import fdtrc

    low, high = np.percentile(changes, [25, 75])
    clipped = pd.Series(np.clip(changes, 2 * low - high, 2 * high - low))
    groups, spare = seasons.nunique() - 1, len(changes) - seasons.nunique()
    if spare < 3 or not groups or low == high:
        return False
    share = clipped.groupby(seasons).transform("mean").var() / clipped.var()
    return bool(share > 0.3 and fdtrc(groups, spare, share / groups / max(1 - share, 1e-12) * spare) < 0.001)
