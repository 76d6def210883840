"""The model that bare data get: one design for every panel."""

import re
from typing import Any

import numpy as np
import pandas as pd

from nowcastlib.desk.diagnostics.seasonality import looks_seasonal
from nowcastlib.desk.diagnostics.series_checks import months_behind
from nowcastlib.errors import DataError
from nowcastlib.extensions.challengers import LABELS
from nowcastlib.extensions.simple_rules import RULES
from nowcastlib.information_set import InformationSet
from nowcastlib.seasons import CRISIS_RANGES
from nowcastlib.series import QUARTILES, is_outlier, is_trending, per_quarter

MOST_INDICATORS = 500
ABANDONED_MONTHS = 12
FEWEST_ROWS = 12
MONTHS_TO_ADJUST = 60  # a shorter series cannot spare the months that seasonal factors take to learn
PERSISTENT = 0.5  # a level's correlation with that of a year before
OPINIONS = r"sentiment|confidence|climate|expectation|tendency|purchasing manager|\b(pmi|esi|ism|ifo)\b"
VOLUMES = r"production|output|sales|turnover|\b(ipi?|iip)\b"
MEMBERS = ("weighted_ridge", "weighted_net", "best_indicator")
ESTIMATION = {
    "combine": ("adaptive", "the median equation, drawn to the rules as far as that has paid"),
    "correction": ("none", "qoq gives each equation a twin that adds its last error"),
    "outliers": (8.0, "leave out quarters this many interquartile ranges from the past median"),
    "half_life": (60, "a quarter's weight in the estimates halves with every so many quarters of age"),
    "screen": (True, "at each origin, leave out the indicators that look like noise"),
    "seasonal_factors": ("median", "of five ordinary years; a mean would take a crisis for a season"),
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
    if positive and _is_like_a_survey(series):
        return {"transform": ("level", "returns to its mean, like a survey")}
    if positive:
        return {"transform": ("log_diff", "always positive")}
    if is_trending(series) or (series.min() == 0 and series.nunique() > 2):
        return {"transform": ("diff", "trending or never negative, but not always positive")}
    return {"transform": ("level", "not always positive, like a balance of opinions or a growth rate")}


def _is_like_a_survey(series: pd.Series) -> bool:
    """By its name, or else by returning to its mean. A crash and its recovery are no evidence of that."""
    words, changes = str(series.name).lower().replace("_", " "), np.log(series).diff()
    if re.search(OPINIONS, words):
        return not is_trending(series)
    if re.search(VOLUMES, words) or not series.autocorr(year := 4 * per_quarter(series)) < PERSISTENT:
        return False
    calm = changes.mask(is_outlier(changes, changes.quantile(QUARTILES), CRISIS_RANGES), 0).cumsum()
    return bool(calm.autocorr(year) < PERSISTENT)


def equations(labels: dict[str, str], known: InformationSet, annual: bool = False) -> dict[str, Any]:
    """Three regressions on all the indicators that are still published, and the rules of thumb.

    The last value is a rule only for `annual` growth, which is what an unadjusted target gives.
    """
    live = [name for name in labels if known[name].count() and months_behind(known, name) < ABANDONED_MONTHS]
    if not live:
        raise DataError(f"No indicator has a value in the year before {known.quarter}. Supply newer files.")
    models = {kind: (LABELS[kind], " + ".join(live)) for kind in MEMBERS}
    models |= {f"{rule}_rule": (label, "1") for rule, label in RULES.items() if annual or rule != "last"}
    return {k: {"label": label, "kind": k, "formula": f"target ~ {x}"} for k, (label, x) in models.items()}
