"""The model that bare data get: one design for every panel."""

from typing import Any

import pandas as pd

from nowcastlib.desk.diagnostics.series_checks import looks_seasonal, months_behind
from nowcastlib.errors import DataError
from nowcastlib.extensions.challengers import LABELS
from nowcastlib.information_set import InformationSet
from nowcastlib.series import per_quarter

MOST_INDICATORS = 500
ABANDONED_MONTHS = 12
FEWEST_ROWS = 12
MONTHS_TO_ADJUST = 60  # a shorter series cannot spare the months that seasonal factors take to learn
PERSISTENT = 0.5  # a level's correlation with that of a year before
MEMBERS = ("weighted_ridge", "weighted_net", "tdi")
ESTIMATION = {
    "combine": ("median", "or mean, or inverse_mse for weights from the last 20 errors"),
    "correction": ("none", "qoq gives each equation a twin that adds its last error"),
    "outliers": (8.0, "leave out quarters this many interquartile ranges from the past median"),
    "half_life": (60, "a quarter's weight in the estimates halves with every so many quarters of age"),
    "screen": (True, "at each origin, leave out the indicators that look like noise"),
    "min_rows": (FEWEST_ROWS, "an equation joins once it has this many quarters"),
    "band": ("adaptive", "its width follows recent errors and the indicators; constant is one width"),
}


def treatment(series: pd.Series) -> dict[str, tuple[Any, str]]:
    """How a series enters, as keys of a study file with their reasons. It never sees the target."""
    positive, monthly = series.min() > 0, per_quarter(series) == 3
    if looks_seasonal(series):
        if positive and monthly and series.count() >= MONTHS_TO_ADJUST:
            return {"transform": ("log_diff", "always positive"), "seasonal": (True, "a seasonal pattern")}
        return {"transform": ("yoy" if positive else "yoy_diff", "a seasonal pattern")}
    if positive and series.autocorr(4 * per_quarter(series)) < PERSISTENT:
        return {"transform": ("level", "returns to its mean, like a survey")}
    if positive:
        return {"transform": ("log_diff", "always positive")}
    if series.nunique() > 2 and abs(series.corr(pd.Series(series.index.asi8, series.index))) > 0.8:
        return {"transform": ("diff", "trending, and not always positive")}
    return {"transform": ("level", "not always positive, like a balance of opinions or a growth rate")}


def equations(labels: dict[str, str], known: InformationSet, annual: bool = False) -> dict[str, Any]:
    """Three regressions, each on all the indicators that are still published."""
    live = [name for name in labels if known[name].count() and months_behind(known, name) < ABANDONED_MONTHS]
    if not live:
        raise DataError(f"No indicator has a value in the year before {known.quarter}. Supply newer files.")
    formula = "target ~ " + " + ".join(live)
    return {kind: {"label": LABELS[kind], "kind": kind, "formula": formula} for kind in MEMBERS}
