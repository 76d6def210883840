"""What an analyst should know about a series before trusting a nowcast made from it."""

import pandas as pd
from scipy.stats import kruskal

from nowcastlib.known import Known
from nowcastlib.series import ANNUAL_CHANGES, PERIODS_A_YEAR, frequency, per_quarter
from nowcastlib.study.load import Study

STALE_MONTHS = 3
SEASONAL_SHARE = 0.3


def looks_seasonal(series: pd.Series) -> bool:
    """Whether the time of year explains much of the changes' ranks (Kruskal-Wallis), and not by chance."""
    changes = (series.pct_change() if series.min() > 0 else series.diff()).dropna()
    if len(changes) < 3 * PERIODS_A_YEAR[frequency(series)] or changes.nunique() < 2:
        return False
    test = kruskal(*(group for _, group in changes.groupby(changes.index.month)))
    return bool(test.pvalue < 0.001 and test.statistic / (len(changes) - 1) > SEASONAL_SHARE)


def months_behind(known: Known, name: str) -> int:
    """How far a series trails the freshest monthly one, or the quarter's first month if that is later."""
    if per_quarter(known[name]) == 1:
        return 3 * (-2 - known.edge[name])  # a quarterly series may well be two quarters back
    return (
        max(0, *(edge for other, edge in known.edge.items() if per_quarter(known[other]) == 3))
        - known.edge[name]
    )


def data_warnings(study: Study, known: Known) -> list[str]:
    """Sentences on the series that are seasonal, stale, gappy or not used."""
    quarter, warnings = known.quarter, []
    needed = study.needs([known.target, *study.variables()])
    idle = [name for name in known.series if name not in (*needed, study.spec.compare_with)]
    for names, sentence in [
        (study.stand_ins, "Not supplied, so replaced by a stand-in"),
        (idle, "In no equation"),
    ]:
        if names:
            warnings.append(f"{sentence}: {'; '.join(study.spec.series[n].label or n for n in names)}.")
    for name, series in known.series.items():
        label, spec = study.label(name), study.used[name]
        if name == study.spec.compare_with:
            continue
        if not series.count():
            warnings.append(f"{label} has no value by {quarter}, so it plays no part.")
            continue
        if name != known.target and months_behind(known, name) >= STALE_MONTHS:
            warnings.append(f"{label} is stale: it ends in {series.last_valid_index()}. Refresh its file.")
        gaps = series.loc[series.first_valid_index() :].isna()
        if gaps.any():
            count, first = gaps.sum(), gaps.idxmax()
            warnings.append(
                f"{label} has gaps ({count}, the first in {first}). Estimation skips those quarters."
            )
        if name in needed and looks_seasonal(series):
            treated = name != known.target and (spec.seasonal or spec.transform in ANNUAL_CHANGES)
            treatment = "A simple correction is applied, but" if treated else "It is used as it is, so"
            warnings.append(
                f"{label} looks seasonal. {treatment} a seasonally adjusted series would do better."
            )
    return warnings
