"""Which warnings go beside the headline: at most three, each able to move this nowcast materially.

The checks mark as serious what might matter. Where a finding concerns particular values, the nowcast is
made again without them, and the finding stays serious only if that makes a difference.
"""

from collections.abc import Iterable, Sequence
from dataclasses import replace

import numpy as np
import pandas as pd

from nowcastlib.desk.diagnostics.processed import filled
from nowcastlib.desk.diagnostics.wording import KINDS, Finding
from nowcastlib.desk.outlooks import Outlook, point
from nowcastlib.errors import NowcastError
from nowcastlib.information_set import InformationSet
from nowcastlib.study.files import by_month
from nowcastlib.study.load import Study

MOST_SERIOUS = 3
MATERIAL = 0.1  # points, the precision to which growth is published; or half the median error, if more
REPAIRS = ("placeholder", "zero", "decimal", "carried")
MEASURED = (*REPAIRS, "jump", "break", "filled")


def prioritised(
    findings: Iterable[Finding], given: Study, known: InformationSet, result: Outlook
) -> tuple[Finding, ...]:
    """The findings in order of importance, and serious only beside the headline. `given` is unmended."""
    ordered = sorted(findings, key=lambda one: list(KINDS).index(one.kind))
    chosen: dict[Finding, Finding] = {}
    for kind in KINDS:
        group = [one for one in ordered if one.kind == kind and one.serious]
        if group and len({one.kind for one in chosen}) < MOST_SERIOUS:
            group = group if kind in MEASURED or KINDS[kind][1] else group[:1]
            chosen |= _material(group, given, known, result) if kind in MEASURED else {f: f for f in group}
    return (*chosen.values(), *(replace(one, serious=False) for one in ordered if one not in chosen))


def _material(
    group: list[Finding], given: Study, known: InformationSet, result: Outlook
) -> dict[Finding, Finding]:
    """The fewest findings of one kind that account for its effect, in at most four runs of the model."""
    limit = np.fmax(MATERIAL, (result.record["nowcast"] - result.record["actual"]).abs().median() / 2)
    group = sorted(group, key=lambda one: -abs(result.contributions.get(one.series, np.inf)))
    whole = _otherwise(group, given, known)
    for count in range(1, min(len(group), MOST_SERIOUS + 1) + 1):
        some = group[:count] if count <= MOST_SERIOUS else group
        other = whole if some == group else _otherwise(some, given, known)
        immaterial = abs(whole - result.nowcast) < limit
        if not abs(other - result.nowcast) < limit and (immaterial or not abs(other - whole) >= limit):
            return {one: replace(one, otherwise=None if np.isnan(other) else round(other, 2)) for one in some}
        if immaterial:
            break
    return {}


def _otherwise(findings: Sequence[Finding], given: Study, known: InformationSet) -> float:
    """The nowcast without some doubtful values, or without their repair. NaN if there would be none."""
    series = dict(known.series)
    for one in findings:
        values = series[one.series]
        period = pd.Period(one.period, values.index.freq)
        if one.kind in REPAIRS:
            series[one.series] = given.series[one.series]
        elif one.kind == "break":  # without its whole quarter, no change spans it
            series[one.series] = values.mask(values.index.asfreq("Q") == period.asfreq("Q"))
        elif one.kind == "filled":
            made_up = filled(by_month(given.given[one.series]))
            series[one.series] = values.mask(made_up.reindex(values.index, fill_value=False))
        else:
            series[one.series] = values[: period - 1]
    try:
        other = InformationSet.from_published(series, known.target, known.unit, known.quarter)
        return point(given.ensemble(), other) if other.history.abs().max() < np.inf else np.nan
    except NowcastError:
        return np.nan
