"""Mending what the data themselves show to be wrong, and saying so."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from nowcastlib.desk.diagnostics.outliers import changes, usual, without_slips
from nowcastlib.desk.diagnostics.wording import Finding, listed
from nowcastlib.information_set import InformationSet
from nowcastlib.series import aggregate, per_quarter
from nowcastlib.study.load import Study


def repaired(study: Study) -> Study:
    """The study without its slips, and without any unfinished month that would mislead."""
    series = dict(study.series)
    for name in study.needs([study.spec.target, *study.variables()]):
        daily = study.daily.get(name)
        if daily is not None and is_unfinished(daily) and _misleads(daily):
            series[name] = series[name][: daily.index[-1].asfreq("M") - 1]
        series[name] = without_slips(series[name])
    return replace(study, series=series)


def is_unfinished(daily: pd.Series) -> bool:
    """Whether the last month has room for another value, going by the gaps that weekends or weeks leave."""
    days = daily.dropna().index
    return bool(
        days[-1].day + np.quantile(np.diff(days.asi8), 0.9, method="higher") <= days[-1].days_in_month
    )


def _misleads(daily: pd.Series) -> bool:
    """Whether as many days were a worse guide to past months than the month before was."""
    whole = aggregate(daily, "M").iloc[:-1]
    begun = aggregate(daily.where(daily.index.day <= daily.index[-1].day), "M").iloc[:-1]
    missed = np.log(begun / whole) if whole.min() > 0 and begun.min() > 0 else begun - whole
    return not missed.abs().quantile(0.9) < usual(changes(whole))


def repairs(given: Study, mended: Study, known: InformationSet, as_of: str = "") -> Iterator[Finding]:
    """What was mended, among the values that a nowcast could have drawn on."""
    last = min(known.quarter, pd.Period(as_of, "Q")) if as_of else known.quarter
    for name, before in given.series.items():
        if mended.series[name] is before:
            continue
        before = before[before.index.asi8 < per_quarter(before) * (last.ordinal + 1)].dropna()
        after, label = mended.series[name].reindex(before.index), given.label(name)
        daily = given.daily.get(name)
        cut = daily is not None and is_unfinished(daily) and before.index == daily.index[-1].asfreq("M")
        for kind, faulty in [
            ("placeholder", after.isna() & ~np.array(cut)),
            ("decimal", after.notna() & (after != before)),
        ]:
            if faulty.any():
                periods, first = before.index[faulty], faulty.idxmax()
                where = listed(list(periods.astype(str)), 2)
                right = (
                    f", where {after[first]:g} would fit"
                    if kind == "decimal"
                    else ", among levels far from that"
                )
                yield Finding(kind, f"{label} is {before[first]:g} in {where}{right}.", label, str(first))
