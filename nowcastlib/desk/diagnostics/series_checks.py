"""What an analyst should know about the series before trusting a nowcast made from them."""

from __future__ import annotations

from collections.abc import Iterator

import numpy as np
import pandas as pd

from nowcastlib.desk.diagnostics.outliers import CALM, FAR, ORDINARY, breaks, first_recent, jumps, surprises
from nowcastlib.desk.diagnostics.processed import filled, scaling
from nowcastlib.desk.diagnostics.repairs import is_unfinished
from nowcastlib.desk.diagnostics.seasonality import looks_seasonal
from nowcastlib.desk.diagnostics.wording import MOST_NAMED, Finding, worded
from nowcastlib.desk.inference.unit_evidence import contradiction
from nowcastlib.errors import shortlist
from nowcastlib.information_set import InformationSet
from nowcastlib.releases import day_of
from nowcastlib.series import ANNUAL_CHANGES, as_date, per_quarter
from nowcastlib.study.files import by_month
from nowcastlib.study.load import Study

STALE_MONTHS, GRACE_DAYS = 3, 30
LONG_AGO = 60  # quarters, beyond which a break or a fill is not worth a run of the model


def months_behind(known: InformationSet, name: str) -> int:
    """How far a series trails the freshest monthly one, or the quarter's first month if that is later."""
    if per_quarter(known[name]) == 1:
        return 3 * (-2 - known.edge[name])  # a quarterly series may well be two quarters back
    monthly = known.cached("monthly", lambda: [n for n, one in known.series.items() if per_quarter(one) == 3])
    return max(0, *(known.edge[other] for other in monthly)) - known.edge[name]


def data_warnings(study: Study, known: InformationSet, as_of: str = "") -> list[str]:
    """Check a study's series, without running its models or repairing anything.

    It names doubts about units, and series that jump, break, look filled in, standardised or seasonal, or
    are stale, unfinished, gappy or unused. `nowcast` runs these checks too, after its repairs, and also
    measures which of them matter.

    Parameters
    ----------
    study : Study
        The study to check.
    known : InformationSet
        What a nowcast would see of it, from `study.releases.today(as_of)`.
    as_of : str, optional
        The same date, such as "2020-05-20". No later value is looked at.

    Returns
    -------
    list of str
        One warning for each kind of fault, naming the series, the period and the remedy.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> study = nc.load_study("example")
    >>> nc.data_warnings(study, study.releases.today())
    []
    >>> said = nc.data_warnings(study, study.releases.today("2020-05-20"), "2020-05-20")
    >>> "Payrolls jumps by -13.6% in 2020-04" in said[0]
    True
    """
    return worded(data_findings(study.as_of(as_of) if as_of else study, known, as_of))


def data_findings(study: Study, known: InformationSet, as_of: str = "") -> Iterator[Finding]:
    """The same, one series at a time, for a study that is already cut at `as_of`."""
    needed = study.needs([known.target, *study.variables()])
    yield from (Finding("doubt", text) for text in unit_doubts(study, known))
    yield from _target_end(study, known, needed, as_of)
    first = known.earlier(known.horizon - 1)  # asking for a later quarter makes no series stale
    for name in needed:
        yield from _leaps(study, known, name, needed)
        for kind, text, period, *instead in _condition(study, first, name, known.quarter):
            label, serious = study.label(name), bool(instead) or kind == "standardised target"
            yield Finding(kind, f"{label} {text}.", label, str(period), name, serious, None, *instead)
    yield from (Finding("unread", text, serious=False) for text in study.files.left_out)
    # The other reasons say what a series is, as in "it is constant", and leave nothing to correct.
    faulty = {label: why for label, why in study.left_out.items() if not why.startswith("it ")}
    yield from (Finding("faulty", f"{name}: {why}.", name, serious=False) for name, why in faulty.items())
    idle = [name for name in known.series if name not in (*needed, study.spec.compare_with)]
    leads = {"stand-in": "Not supplied, so replaced by a stand-in", "unused": "In no equation"}
    for (kind, lead), names in zip(leads.items(), [study.stand_ins, idle], strict=True):
        if labels := [study.spec.series[name].label or name for name in names]:
            yield Finding(kind, f"{lead}: {shortlist(labels, MOST_NAMED)}.", serious=False)


def unit_doubts(study: Study, known: InformationSet) -> list[str]:
    """Sentences on units: each series' own `doubt`, and values that contradict the target's."""
    doubts = {name: spec.doubt for name, spec in study.used.items()}
    target, unit = known.target, study.unit(known.target)
    values = study.given[target][: known[target].index[-1]] if unit.is_rate else known[target]
    if not doubts[target] and not scaling(values):
        doubts[target] = contradiction(unit, values, study.label(target))
    return [f"{study.reading(name)} {doubt}" for name, doubt in doubts.items() if doubt]


def _target_end(study: Study, known: InformationSet, needed: list[str], as_of: str) -> Iterator[Finding]:
    """A target that ends too early or too late. Today is at least `as_of`, and the newest period's end."""
    last, label = study.series[known.target].last_valid_index(), study.label(known.target)
    ends = {name: study.series[name].index[-1] for name in needed if study.series[name].count()}
    newest = max(ends, key=lambda name: ends[name].start_time)
    days = {f"{study.label(newest)} runs to {ends[newest]}": ends[newest].end_time}
    days |= {f"the day is {as_of}": as_date(as_of)} if as_of else {}
    due = 90 + study.used[known.target].lag + GRACE_DAYS
    if known.quarter > last and (late := [why for why in days if day_of(last + 1, days[why]) >= due]):
        text = f"{label} is stale: it ends in {last}, though {late[0]}. {last + 1} should be out by now."
        yield Finding("stale target", text, label, str(last), known.target)
    # A rounded target may repeat itself by chance, but it seldom comes out before every indicator moves on.
    *before, latest = study.given[known.target].dropna().iloc[-2:]
    if latest in (*before, 0) and known.quarter > last >= ends[newest].asfreq("Q"):
        text = (
            f"{label} is {latest:.10g} in {last}{' again' * bool(latest)}, and no indicator runs past that."
        )
        yield Finding("early target", text, label, str(last), known.target)


def _leaps(study: Study, known: InformationSet, name: str, needed: list[str]) -> Iterator[Finding]:
    """A series' recent jumps, and its lone breaks since the target began.

    Only a glaring break is doubted if other series bear it out. Each finding gives its first far change,
    since any after it may only be its undoing.
    """
    series, label, lone = known[name], study.label(name), breaks(known[name], margin=3)
    lone = lone[lone.index.asfreq("Q") >= known[known.target].index[0]]
    if len(lone):
        glaring = breaks(series, margin=10).abs().reindex(lone.index) > 4 * FAR
        lone = lone[glaring | ~np.array([_borne_out(known, needed, name, one) for one in lone.index])]
    far = lone.combine_first(jumps(known)[name]) if name in jumps(known) else lone
    long_ago = per_quarter(series) * (known.quarter.ordinal - LONG_AGO)
    ages = np.digitize(far.index.asi8, [first_recent(known, name), long_ago])
    for age, some in far.groupby(ages) if len(far) else ():
        period, others = some.index[0], list(some.index[1:].astype(str))
        before, after = series[:period].dropna().iloc[-2:]
        move = f"by {after / before - 1:+.1%}" if series.min() > 0 else f"from {before:g} to {after:g}"
        text = f"{label} jumps {move} in {period}, {abs(some.iloc[0]):.0f} times its usual change"
        text += f", and again in {shortlist(others, 2)}." if others else "."
        kind = "break" if age else "target jump" if name == known.target else "jump"
        real = kind == "target jump" and period not in lone.index and _borne_out(known, needed, name, period)
        # Without the whole of a break's quarter, no change spans it.
        spanned = series.index.asfreq("Q").isin(some.index.asfreq("Q")) if age else series.index >= period
        yield Finding(kind, text, label, str(period), name, age < 2 and not real, None, series.mask(spanned))


def _borne_out(known: InformationSet, needed: list[str], name: str, period: pd.Period) -> bool:
    """Whether that period shook the target too or, for the target itself, a fifth of its indicators."""
    others, limit, reach = [known.target], CALM, 1
    if name == known.target:
        others, limit, reach = [other for other in needed if other != name], ORDINARY, -1
    # A move late in a quarter shows mostly in the next one's average.
    quarters = [period.asfreq("Q"), (period.asfreq("M", "start") + reach).asfreq("Q")]
    sizes = (np.abs(surprises(known[one])[known[one].index.asfreq("Q").isin(quarters)]) for one in others)
    return bool(5 * sum((size > limit).any() for size in sizes) >= max(len(others), 1))


def _condition(study: Study, known: InformationSet, name: str, quarter: pd.Period) -> Iterator[tuple]:
    """What else ails one series: the kind, the words after its label, the period, and any `instead`."""
    spec, series, given = study.used[name], known[name], study.given[name]
    if not series.count():
        yield "empty", f"has no value by {quarter}", ""
        return
    behind = 0 if name == known.target else months_behind(known, name)
    if behind >= STALE_MONTHS and 30 * behind > spec.lag:
        yield "stale", f"is stale: it ends in {series.index[-1]}", series.index[-1]
    if series.hasnans and (gaps := series.loc[series.first_valid_index() :].isna()).any():
        yield "gaps", f"has gaps ({gaps.sum()}, the first in {gaps.idxmax()})", gaps.idxmax()
    if (marks := filled(by_month(given))[: series.index[-1]]).any():
        periods, how = marks.index[marks], "looks carried forward, interpolated or filled in"
        without = [series.mask(series.index.isin(periods))] * (periods[-1].asfreq("Q") > quarter - LONG_AGO)
        yield "filled", f"{how} {shortlist(list(periods.astype(str)), 2)}", periods[0], *without
    if how := scaling(given):
        yield "standardised target" if name == known.target else "standardised", f"looks {how}", ""
    # Chaining year-on-year growth leaves a false seasonal pattern. The target's is among the doubts.
    if name != known.target and study.unit(name).kind != "yoy" and looks_seasonal(series):
        treated = study.regressor(name).seasonal or spec.transform in ANNUAL_CHANGES
        yield "adjusted" if treated else "seasonal", "looks seasonal", ""
    if is_unfinished(given) and (month := given.index[-1].asfreq("M")) in series.index:
        yield "partial month", f"ends on {given.index[-1]}, so {month} is unfinished", month
