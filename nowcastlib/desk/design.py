"""The model that bare data get: one design for every panel."""

from typing import Any

import pandas as pd

from nowcastlib.desk.checks import STALE_MONTHS, looks_seasonal, months_behind
from nowcastlib.errors import DataError
from nowcastlib.known import Known
from nowcastlib.series import aggregate, per_quarter

ABANDONED_MONTHS = 12
FEWEST_ROWS = 12
ESTIMATION = {
    "combine": ("inverse_mse", "weights from the last 20 errors; or median, or mean"),
    "correction": ("none", "qoq gives each equation a twin that adds its last error"),
    "outliers": (4.0, "leave out quarters this many interquartile ranges from the past median"),
    "min_rows": (FEWEST_ROWS, "an equation joins once it has this many quarters"),
}


def treatment(series: pd.Series) -> dict[str, tuple[Any, str]]:
    positive, monthly = series.min() > 0, per_quarter(series) == 3
    if looks_seasonal(series):
        if positive and monthly:
            return {"transform": ("log_diff", "always positive"), "seasonal": (True, "a seasonal pattern")}
        return {"transform": ("yoy" if positive else "yoy_diff", "a seasonal pattern")}
    if positive:
        return {"transform": ("log_diff", "always positive")}
    if series.nunique() > 2 and abs(series.corr(pd.Series(series.index.asi8, series.index))) > 0.8:
        return {"transform": ("diff", "trending, and not always positive")}
    return {"transform": ("level", "not always positive, like a balance of opinions or a growth rate")}


def equations(labels: dict[str, str], known: Known) -> dict[str, Any]:
    """An equation for each indicator, and a ridge regression on all those that are long and fresh."""
    behind = {name: months_behind(known, name) for name in labels if known[name].count()}
    live = [name for name in behind if behind[name] < ABANDONED_MONTHS]
    if not live:
        raise DataError(f"No indicator has a value in the year before {known.quarter}. Supply newer files.")
    models = {name: {"label": labels[name], "formula": f"target ~ {name}"} for name in live}
    shared = {
        n: aggregate(known[n], "Q").reindex(known.history.index).count()
        for n in live
        if behind[n] < STALE_MONTHS
    }
    pooled = [name for name, quarters in shared.items() if quarters >= max(shared.values()) / 2]
    if len(pooled) > 1:
        formula = "target ~ " + " + ".join(pooled)
        models["pooled"] = {
            "label": f"{len(pooled)} indicators together",
            "kind": "ridge",
            "formula": formula,
        }
    return models
