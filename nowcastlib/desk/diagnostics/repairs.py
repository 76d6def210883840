"""Mending what the data themselves show to be wrong, and saying so.

Repairs act on a file's own values, before any change of unit, so each warning quotes a cell of the file.
"""

from collections.abc import Callable
from functools import partial

import numpy as np
import pandas as pd

from nowcastlib.desk.diagnostics.outliers import changes, placeholders, slipped_places, usual
from nowcastlib.desk.diagnostics.processed import filled
from nowcastlib.desk.diagnostics.wording import Finding
from nowcastlib.errors import shortlist
from nowcastlib.series import RATIO_CHANGES, aggregate, as_quarter, frequency
from nowcastlib.study.files import by_month
from nowcastlib.study.load import Study

Faults = dict[str, pd.Series]


def mend(values: pd.Series, levels: bool = True, in_logs: bool = False) -> tuple[pd.Series, Faults]:
    """The values without their faults, and those that were changed, by kind of fault.

    `levels` is false for growth rates and running totals, and `in_logs` true where a model takes ratios.
    """
    steps: dict[str, Callable[[pd.Series], pd.Series]] = {
        "placeholder": lambda one: one.mask(placeholders(one, levels)),
        "zero": lambda one: one.mask((one == 0) & (levels and in_logs)),
        "decimal": lambda one: one / 10.0 ** slipped_places(one) if levels else one,
        "carried": partial(_without_last, lambda one: filled(by_month(one))),
        "short month": partial(_without_last, _misleading_month),
    }
    faults = {}
    for kind, step in steps.items():
        mended = step(values)
        if (changed := np.isfinite(values.to_numpy()) & (mended.to_numpy() != values.to_numpy())).any():
            faults[kind] = values[changed]
            values = mended.loc[mended.first_valid_index() : mended.last_valid_index()]
    return values, faults


def _without_last(doubted: Callable[[pd.Series], pd.Series], values: pd.Series) -> pd.Series:
    """The values without the run of doubted months or quarters that ends them."""
    marks = doubted(values)
    last = marks.index[marks[::-1].cummin()[::-1]]
    return values.mask(values.index.asfreq(last.freq).isin(last)) if len(last) else values


def is_unfinished(values: pd.Series) -> bool:
    """Whether daily values' last month has room for another, by the gaps that weekends or weeks leave."""
    days = values.dropna().index
    if frequency(values) != "D" or len(days) < 2:
        return False
    gap = np.quantile(np.diff(days.asi8), 0.9, method="higher")
    return bool(days[-1].day + gap <= days[-1].days_in_month)


def _misleading_month(daily: pd.Series) -> pd.Series:
    """Whether as many days were a worse guide to past months than the month before was."""
    misleads = False
    if is_unfinished(daily):
        whole = aggregate(daily, "M").iloc[:-1]
        begun = aggregate(daily.where(daily.index.day <= daily.index[-1].day), "M").iloc[:-1]
        missed = np.log(begun / whole) if whole.min() > 0 and begun.min() > 0 else begun - whole
        misleads = not missed.abs().quantile(0.9) < usual(changes(whole))
    return pd.Series(misleads, daily.index[-1:].asfreq("M"))


def repaired(study: Study, quarter: str = "") -> tuple[Study, list[Finding]]:
    """The study with its series mended, and what was mended up to the end of `quarter`, if one is given."""
    given, findings = study.given, []
    for name in study.needs([study.spec.target, *study.variables()]):
        in_logs = study.used[name].transform in RATIO_CHANGES and given[name].min() == 0
        given[name], faults = mend(given[name], study.unit(name).kind == "level", in_logs)
        recent = study.series[study.spec.target].index[-1] - 3 * (name == study.spec.target)
        for kind, cells in faults.items():
            first, label = cells.index[0], study.label(name)
            text = f"{label} is {cells.iloc[0]:.10g} in {shortlist(list(cells.index.astype(str)), 2)}"
            if kind == "decimal":
                text += f", where {given[name].get(first, np.nan):.10g} would fit"
            elif kind == "short month":
                text, first = f"{label} ends on {cells.index[-1]}, within its month", first.asfreq("M")
            serious = kind != "short month" and cells.index[-1].asfreq("Q") >= recent
            findings.append(Finding(kind, f"{text}.", label, str(first), name, serious))
    in_time = [one for one in findings if not quarter or as_quarter(one.period) <= as_quarter(quarter)]
    return study.with_values(given) if findings else study, in_time
