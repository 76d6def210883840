"""What an analyst should know about the series before trusting a nowcast made from them."""

from collections.abc import Iterator

import numpy as np
import pandas as pd

from nowcastlib.desk.diagnostics.outliers import CALM, FAR, ORDINARY, breaks, jumps, surprises
from nowcastlib.desk.diagnostics.repairs import is_unfinished
from nowcastlib.desk.diagnostics.seasonality import looks_seasonal
from nowcastlib.desk.diagnostics.wording import Finding, listed, worded
from nowcastlib.desk.inference.unit_evidence import contradiction
from nowcastlib.information_set import InformationSet
from nowcastlib.releases import day_of
from nowcastlib.series import ANNUAL_CHANGES, as_date, per_quarter
from nowcastlib.study.load import Study

STALE_MONTHS = 3
GRACE_DAYS = 30


def months_behind(known: InformationSet, name: str) -> int:
    """How far a series trails the freshest monthly one, or the quarter's first month if that is later."""
    if per_quarter(known[name]) == 1:
        return 3 * (-2 - known.edge[name])  # a quarterly series may well be two quarters back
    monthly = known.cached("monthly", lambda: [n for n, one in known.series.items() if per_quarter(one) == 3])
    return max(0, *(known.edge[other] for other in monthly)) - known.edge[name]


def data_warnings(study: Study, known: InformationSet, as_of: str = "") -> list[str]:
    """Sentences on the series that jump or break, or are stale, unfinished, seasonal, gappy or not used."""
    return worded(data_findings(study, known, as_of))


def data_findings(study: Study, known: InformationSet, as_of: str = "") -> Iterator[Finding]:
    """The same, one series at a time."""
    needed = study.needs([known.target, *study.variables()])
    yield from (Finding("doubt", text) for text in unit_doubts(study, known))
    yield from _stale_target(study, known, needed, as_of)
    yield from _jumps(study, known, needed)
    yield from _breaks(study, known, needed)
    for name in needed:
        yield from _condition(study, known, name)
        yield from _unfinished(study, known, name, as_of)
    idle = [name for name in known.series if name not in (*needed, study.spec.compare_with)]
    for kind, names, lead in [
        ("stand-in", study.stand_ins, "Not supplied, so replaced by a stand-in"),
        ("unused", idle, "In no equation"),
    ]:
        if names:
            yield Finding(kind, f"{lead}: {listed([study.spec.series[n].label or n for n in names])}.")


def unit_doubts(study: Study, known: InformationSet) -> list[str]:
    """Sentences on units: each series' own `doubt`, and values that contradict the target's."""
    doubts = {name: spec.doubt for name, spec in study.used.items()}
    target, unit = known.target, study.unit(known.target)
    values = study.files.given[target][: known[target].index[-1]] if unit.is_rate else known[target]
    doubts[target] = doubts[target] or contradiction(unit, values, study.label(target))
    return [f"{study.reading(name)} {doubt}" for name, doubt in doubts.items() if doubt]


def _stale_target(study: Study, known: InformationSet, needed: list[str], as_of: str) -> Iterator[Finding]:
    """Today is `as_of`, or else at least the end of the indicators' newest period."""
    last, label = study.series[known.target].last_valid_index(), study.label(known.target)
    newest = max(needed, key=lambda name: study.series[name].index[-1].start_time)
    end = study.series[newest].index[-1]
    today = as_date(as_of) if as_of else end.end_time
    if known.quarter > last and day_of(last + 1, today) >= 90 + study.used[known.target].lag + GRACE_DAYS:
        evidence = f"the day is {as_of}" if as_of else f"{study.label(newest)} runs to {end}"
        text = f"{label} is stale: it ends in {last}, though {evidence}. {last + 1} should be out by now."
        yield Finding("stale target", f"{text} Refresh its data.", label, str(last))


def _jumps(study: Study, known: InformationSet, needed: list[str]) -> Iterator[Finding]:
    found = {name: far for name, far in jumps(known).items() if name in needed}
    for name in sorted(found, key=lambda name: -found[name].abs().max()):
        yield _leap(
            "target jump" if name == known.target else "jump", study.label(name), known[name], found[name]
        )


def _breaks(study: Study, known: InformationSet, needed: list[str]) -> Iterator[Finding]:
    """Lone jumps that `_jumps` has not named. Only a glaring one is doubted if other series bear it out."""
    for name in needed:
        found = breaks(known[name], margin=3)
        if found.empty:
            continue
        glaring = breaks(known[name], margin=10).abs().reindex(found.index) > 4 * FAR
        borne_out = [_borne_out(known, needed, name, period) for period in found.index]
        named = found.index.isin(jumps(known)[name].index if name in jumps(known) else [])
        found = found[(glaring | ~np.array(borne_out)) & ~named]
        if len(found):
            yield _leap("break", study.label(name), known[name], found)


def _borne_out(known: InformationSet, needed: list[str], name: str, period: pd.Period) -> bool:
    """Whether that period shook the target too or, for the target itself, a fifth of its indicators."""
    # A move late in a quarter shows mostly in the next one's average.
    quarters = [period.asfreq("Q"), (period.asfreq("M", "start") + 1).asfreq("Q")]

    def shaken(other: str, limit: float) -> bool:
        then = known[other].index.asfreq("Q").isin(quarters)
        return bool((np.abs(surprises(known[other])[then]) > limit).any())

    if name != known.target:
        return shaken(known.target, CALM)
    return 5 * sum(shaken(other, ORDINARY) for other in needed if other != name) >= max(len(needed) - 1, 1)


def _leap(kind: str, label: str, series: pd.Series, far: pd.Series) -> Finding:
    """The first of the far changes, since any after it may only be its undoing."""
    period, others = far.index[0], list(far.index[1:].astype(str))
    before, after = series[:period].dropna().iloc[-2:]
    move = f"by {after / before - 1:+.1%}" if series.min() > 0 else f"from {before:g} to {after:g}"
    text = f"{label} jumps {move} in {period}, {abs(far.iloc[0]):.0f} times its usual change"
    return Finding(
        kind, text + (f", and again in {listed(others, 2)}." if others else "."), label, str(period)
    )


def _condition(study: Study, known: InformationSet, name: str) -> Iterator[Finding]:
    label, spec, series = study.label(name), study.used[name], known[name]
    if not series.count():
        yield Finding("empty", f"{label} has no value by {known.quarter}.", label)
        return
    # Asking for a later quarter makes no series stale.
    behind = 0 if name == known.target else months_behind(known.earlier(known.horizon - 1), name)
    if behind >= STALE_MONTHS and 30 * behind > spec.lag:
        yield Finding(
            "stale", f"{label} is stale: it ends in {series.index[-1]}.", label, str(series.index[-1])
        )
    if series.hasnans and (gaps := series.loc[series.first_valid_index() :].isna()).any():
        first = str(gaps.idxmax())
        yield Finding("gaps", f"{label} has gaps ({gaps.sum()}, the first in {first}).", label, first)
    # Chaining growth on the year leaves a false seasonal pattern. The target's is among the study's doubts.
    if name != known.target and study.unit(name).kind != "yoy" and looks_seasonal(series):
        treated = study.regressor(name).seasonal or spec.transform in ANNUAL_CHANGES
        yield Finding("adjusted" if treated else "seasonal", f"{label} looks seasonal.", label)


def _unfinished(study: Study, known: InformationSet, name: str, as_of: str) -> Iterator[Finding]:
    if name not in study.daily or not is_unfinished(study.daily[name]):
        return
    day, label = study.daily[name].index[-1], study.label(name)
    month = day.asfreq("M")
    counted = month in known[name].index
    if counted or (month.asfreq("Q") <= known.quarter and (not as_of or str(day) <= as_of)):
        text = f"{label} ends on {day}, so {month} is unfinished."
        yield Finding("partial month" if counted else "short month", text, label, str(month))
