"""Checks of the nowcast itself: its distance from recent growth, and which findings could move it.

The other checks mark as serious whatever might matter. Where a finding concerns particular values, the
nowcast is made again without them, and the finding stays beside the headline only if that makes a difference.
"""

from collections.abc import Iterator
from contextlib import suppress
from dataclasses import replace

import numpy as np

from nowcastlib.desk.diagnostics.wording import KINDS, Finding
from nowcastlib.desk.outlooks import Outlook, past_growth, point
from nowcastlib.desk.tables import equation_labels
from nowcastlib.desk.track_record import record_findings
from nowcastlib.errors import NowcastError
from nowcastlib.information_set import InformationSet
from nowcastlib.study.load import Study

RECENT, FAR = 40, 4  # quarters, and multiples of the median move in growth over them
NEAR, MATERIAL = 0.5, 0.1  # points: no nearer nowcast is far, and growth is published to one decimal
MOST_SERIOUS = 3


def outlook_findings(study: Study, known: InformationSet, result: Outlook) -> Iterator[Finding]:
    """The warnings that come of running the model."""
    past = past_growth(known)
    step = past.diff().abs().iloc[-RECENT:].median()
    # A return to the last year's growth after an odd quarter is no surprise, and nor is more of the same.
    if min(abs(result.nowcast - past.iloc[-n:].median()) for n in (1, 4)) > max(FAR * step, NEAR):
        text = (
            f"The nowcast for {result.quarter}, {result.nowcast:+.1f}%, is far from recent growth. That was "
            f"{past.iloc[-1]:+z.1f}% in {past.index[-1]}, and typically moves by {step:.1f} points a quarter."
        )
        yield Finding("shock", text, study.label(known.target), str(result.quarter))
    for name, reason in result.left_out.items():
        label = equation_labels(study).get(name, name)
        yield Finding("equation", f"The equation {label} gives no nowcast: {reason}.", label)
    yield from record_findings(result)


def prioritised(found: list[Finding], study: Study, known: InformationSet, result: Outlook) -> list[Finding]:
    """The findings in order of importance, of which only three kinds at most stay serious."""
    serious, lesser = list[Finding](), list[Finding]()
    for kind, words in KINDS.items():
        group = [one for one in found if one.kind == kind]
        room = len({one.kind for one in serious}) < MOST_SERIOUS
        # Findings without shared advice make a warning each, so only the first has a place.
        chosen = [one for one in group if one.serious and room][: None if "advice" in words else 1]
        measured = chosen and "otherwise" in words
        chosen, other = _material(chosen, study, known, result) if measured else (chosen, None)
        serious += [replace(one, otherwise=other) for one in chosen]
        lesser += [replace(one, serious=False) for one in group if one not in chosen]
    return serious + lesser


def _material(
    group: list[Finding], study: Study, known: InformationSet, result: Outlook
) -> tuple[list[Finding], float | None]:
    """The fewest findings that account for their kind's effect, and the nowcast without them.

    An effect is material beside half the median error, and in a shock beside a fifth of the shock. The series
    that contribute most are tried first, so that four runs of the model suffice.
    """
    record, now = result.record, result.nowcast
    errors, shock = (record["nowcast"] - record["actual"]).abs(), abs(now - record["actual"].median())
    limit = np.nanmax([MATERIAL, errors.median() / 2, shock / 5])
    group = sorted(group, key=lambda one: -abs(result.contributions.get(one.series, np.inf)))
    whole = _otherwise(group, study, known)
    for some in [group[:count] for count in range(1, min(len(group), MOST_SERIOUS + 1))]:
        other = _otherwise(some, study, known)
        if abs(other - now) >= limit and min(abs(other - whole), abs(whole - now)) < limit:
            return some, round(other, 2)
        if abs(whole - now) < limit:  # and not because the first offsets the rest
            break
    return [] if abs(whole - now) < limit else group, None if np.isnan(whole) else round(whole, 2)


def _otherwise(findings: list[Finding], study: Study, known: InformationSet) -> float:
    """The nowcast with each finding's alternative series, or NaN if there is none."""
    instead = {one.series: vars(one)["instead"] for one in findings}
    with suppress(NowcastError):
        if all(values is not None for values in instead.values()):
            series = {**known.series, **instead}
            other = InformationSet.from_published(series, known.target, known.unit, known.quarter)
            return point(study.ensemble(), other)
    return np.nan
