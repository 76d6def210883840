"""What a check found, and its wording: singly, or in a group where many series share it."""

from __future__ import annotations

from collections.abc import Iterable
from dataclasses import dataclass

from nowcastlib.errors import shortlist

MOST_SINGLY = 3
MOST_NAMED = 8

# Each kind, the most important first: what is said of many series that share it, and what follows from it.
KINDS = {
    "standardised target": ("", "Its growth is then not in per cent. Give it as published."),
    "doubt": ("", ""),
    "stale target": ("", "Refresh its data."),
    "placeholder": ("have a placeholder", "That is taken as a placeholder for no value. Empty the cell."),
    "decimal": ("have a slipped decimal point", "The decimal point is put back. Correct the data."),
    "carried": (
        "end in filled values",
        "That looks carried forward or filled in, and is taken as no value. Leave unpublished periods empty.",
    ),
    "target jump": ("", "If that is a rebasing or a typing error, year-on-year growth is wrong."),
    "jump": ("jump far outside their history", "Check for a rebasing or a typing error."),
    "shock": ("", ""),
    "zero": ("fall to zero", "A zero has no growth rate, so is left out. To use it, set transform to diff."),
    "break": ("have a lone jump", "If that is a rebasing, a splice or a slip, correct the data."),
    "filled": ("look carried forward or interpolated in places", "Leave empty what was not published."),
    "equation": ("give no nowcast", "The other equations are combined."),
    "record": ("", ""),
    "unread": ("", ""),
    "standardised": ("look standardised", "That hides growth rates and draws on later data. Give raw data."),
    "short month": ("have an unfinished month", "So few days have misled in the past, and are left out."),
    "partial month": ("have an unfinished month", "The days so far count as the whole month."),
    "stale": ("are stale", "Refresh the data."),
    "empty": ("have no value yet", "A series without values plays no part."),
    "gaps": ("have gaps", "Estimation does without those values, so there is no need to fill them."),
    "seasonal": ("look seasonal", "No correction is applied, so seasonally adjusted data would do better."),
    "adjusted": ("look seasonal", "A simple correction is applied, but adjusted data would do better."),
    "stand-in": ("", ""),
    "unused": ("", ""),
}


class NowcastWarning(UserWarning):
    """Something to check before publishing a nowcast.

    `nowcast` raises one for each warning that a report would put beside its headline, so at most three.
    The lesser ones are in `Nowcast.warnings`. To stop a scheduled job on any of them, use
    ``warnings.simplefilter("error", nc.NowcastWarning)``.
    """


@dataclass(frozen=True)
class Finding:
    """`text` says what was found. `label`, `period` and the name `series` say where, if anywhere.

    A `serious` one belongs beside the headline. `otherwise` is the nowcast in per cent without the doubtful
    values, or without their repair, where that was measured.
    """

    kind: str
    text: str
    label: str = ""
    period: str = ""
    series: str = ""
    serious: bool = True
    otherwise: float | None = None


def worded(findings: Iterable[Finding]) -> list[str]:
    """The warnings. Findings of a shared kind make one, which only names them if there are many."""
    groups: dict[tuple[str, bool], list[Finding]] = {}
    for finding in findings:
        groups.setdefault((finding.kind, finding.serious), []).append(finding)
    warnings = []
    for (kind, _), group in groups.items():
        texts, (shared, advice) = [one.text for one in group], KINDS.get(kind, ("", ""))
        if shared and len(group) > MOST_SINGLY:
            names = [f"{one.label} ({one.period})" if one.period else one.label for one in group]
            some = shortlist(names, MOST_NAMED if group[0].otherwise is None else MOST_SINGLY)
            texts = [f"{len(group)} {'equations' if kind == 'equation' else 'series'} {shared}: {some}."]
        if (other := group[0].otherwise) is not None:
            without = "Without those values" if kind in ("jump", "break", "filled") else "Uncorrected"
            advice += f" {without}, the nowcast would be {other:+z.2f}%."
        warnings += [" ".join([*texts, advice])] if advice else texts
    return warnings
