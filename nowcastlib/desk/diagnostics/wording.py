"""What a check found, and its wording: singly, or in a group where many series share it."""

from __future__ import annotations

import tomllib
from collections.abc import Iterable
from dataclasses import InitVar, dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from nowcastlib.errors import shortlist

MOST_SINGLY, MOST_NAMED = 3, 8
KINDS = tomllib.loads(Path(__file__).with_suffix(".toml").read_text(encoding="utf-8"))


class NowcastWarning(UserWarning):
    """Something to check before publishing a nowcast.

    `nowcast` raises one for each warning that a report would put beside its headline, so at most three.
    The lesser ones are in `Nowcast.warnings`. To stop a scheduled job on any of them, use
    ``warnings.simplefilter("error", nc.NowcastWarning)``.
    """


@dataclass(frozen=True)
class Finding:
    """`text` says what was found. `label`, `period` and the name `series` say where, if anywhere.

    A `serious` one belongs beside the headline. `instead` is the series without the doubtful values, or
    without their repair, and `otherwise` the nowcast from that in per cent, where it was measured.
    """

    kind: str
    text: str
    label: str = ""
    period: str = ""
    series: str = ""
    serious: bool = True
    otherwise: float | None = None
    instead: InitVar[pd.Series] = None  # not a field, so that nowcast.json does without it

    def __post_init__(self, instead: pd.Series) -> None:
        vars(self)["instead"] = instead


def grouped(pairs: Iterable[tuple[Any, Any]]) -> dict[Any, list[Any]]:
    """The members of each key, in the order of their coming."""
    groups: dict[Any, list[Any]] = {}
    for key, member in pairs:
        groups.setdefault(key, []).append(member)
    return groups


def worded(findings: Iterable[Finding]) -> list[str]:
    """The warnings. Findings of a shared kind make one, which only names them if there are many."""
    warnings: list[str] = []
    for (kind, _), group in grouped(((one.kind, one.serious), one) for one in findings).items():
        texts, words, other = [one.text for one in group], KINDS.get(kind, {}), group[0].otherwise
        if "group" in words and len(group) > MOST_SINGLY:
            names = [f"{one.label} ({one.period})" if one.period else one.label for one in group]
            some = shortlist(names, MOST_NAMED if other is None else MOST_SINGLY)
            texts = [f"{len(group)} {words['group']}: {some}."]
        effect = [] if other is None else [f"{words['otherwise']}, the nowcast would be {other:+z.2f}%."]
        warnings += [" ".join([*texts, words["advice"], *effect])] if "advice" in words else texts
    return warnings
