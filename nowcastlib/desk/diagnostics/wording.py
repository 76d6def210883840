"""What a check found, and its wording: singly, or in a group where many series share it."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass

MOST_SINGLY = 3
MOST_NAMED = 8

# For each kind that series can share: what is said of a group, and what follows for each of them.
KINDS = {
    "placeholder": (
        "have a placeholder among their levels",
        "A placeholder is taken as no value. Correct the data.",
    ),
    "decimal": ("have a slipped decimal point", "The decimal point is put back. Correct the data."),
    "jump": (
        "jump far outside their history",
        "That is a real shock, or else a rebasing or a typing error: check it before publishing.",
    ),
    "target jump": (
        "",
        "If that is a rebasing or a typing error, and no real shock, growth on the year is wrong.",
    ),
    "break": (
        "have a lone jump",
        "If that is a rebasing, a splice or a slip, correct the data.",
    ),
    "short month": ("have an unfinished month", "So few days have misled in the past, and are left out."),
    "partial month": ("have an unfinished month", "The days so far count as the whole month."),
    "stale": ("are stale", "Refresh the data."),
    "empty": ("have no value yet", "A series without values plays no part."),
    "gaps": ("have gaps", "Estimation does without those values."),
    "seasonal": ("look seasonal", "No correction is applied, so seasonally adjusted data would do better."),
    "adjusted": (
        "look seasonal",
        "A simple correction is applied, but seasonally adjusted data would do better.",
    ),
    "equation": ("give no nowcast", "The other equations are combined."),
}
MINOR = ("partial month", "stale", "empty", "gaps", "seasonal", "adjusted", "unused", "stand-in")


class NowcastWarning(UserWarning):
    """Something to check before publishing a nowcast."""


@dataclass(frozen=True)
class Finding:
    """`text` says what was found. `label` and `period` say where, if it concerns one series or equation."""

    kind: str
    text: str
    label: str = ""
    period: str = ""

    @property
    def serious(self) -> bool:
        """Whether it belongs beside the headline."""
        return self.kind not in MINOR


def listed(names: Sequence[str], most: int = MOST_NAMED) -> str:
    """Some names, and a count of the rest."""
    between = "; " if any("," in name for name in names) else ", "
    if len(names) <= most + 1:
        return between.join(names)
    return f"{between.join(names[:most])} and {len(names) - most} more"


def worded(findings: Iterable[Finding]) -> list[str]:
    """The warnings. Findings of a shared kind make one, which only names them if there are many."""
    groups: dict[str, list[Finding]] = {}
    for finding in findings:
        groups.setdefault(finding.kind, []).append(finding)
    warnings = []
    for kind, group in groups.items():
        texts = [one.text for one in group]
        if kind not in KINDS:
            warnings += texts
            continue
        shared, advice = KINDS[kind]
        if len(group) > MOST_SINGLY:
            names = listed([f"{one.label} ({one.period})" if one.period else one.label for one in group])
            texts = [f"{len(group)} {'equations' if kind == 'equation' else 'series'} {shared}: {names}."]
        warnings.append(" ".join([*texts, advice]))
    return warnings
