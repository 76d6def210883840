"""Verdicts on the claims in a paper's prose.

Each claim gets two answers. `in_paper` says whether the sentence agrees with the paper's own numbers.
`verdict` says what our computation shows, and `basis` on what.
"""

from collections import Counter
from collections.abc import Iterable, Mapping

from nowcastlib.errors import check_choice

VERDICTS = ("holds", "mixed", "fails", "not replicated", "cannot be tested")
MIXED, NOT_REPLICATED = "mixed", "not replicated"
BASES = {"print": "on the paper's own numbers", "same data": "on the same data", "stand-ins": "on stand-ins"}
IN_PAPER = {True: "consistent", False: "inconsistent", None: ""}
NEAR_TIE = 0.1  # the share of the larger within which two numbers are level


def level(one: float, other: float) -> bool:
    """Whether two numbers are too near for a claim to fail on their order."""
    return bool(abs(one - other) <= NEAR_TIE * max(abs(one), abs(other)))


def above(one: float, other: float) -> bool | str:
    """The claim that `one` is the larger. A tie is no support, but to lose narrowly is not to fail."""
    if one > other:
        return True
    return MIXED if level(one, other) else False


def weigh(reading: bool | str, *others: bool | str) -> bool | str:
    """A claim holds if it does under every reading, and fails only if it fails under every one."""
    outcomes = {one if isinstance(one, str) else bool(one) for one in (reading, *others)}
    return outcomes.pop() if len(outcomes) == 1 else MIXED


def verdict(holds: bool | str | None, basis: str) -> str:
    """What is false on stand-ins may be true on the authors' data, so it is only not replicated."""
    check_choice("basis", basis, BASES)
    if not isinstance(holds, str):
        holds = "cannot be tested" if holds is None else "holds" if holds else "fails"
    check_choice("verdict", holds, VERDICTS)
    return NOT_REPLICATED if holds in ("fails", MIXED) and basis == "stand-ins" else holds


def label(claim: Mapping[str, str]) -> str:
    """Such as "Holds on stand-ins. Consistent with the paper's own numbers"."""
    tested, in_paper = claim["verdict"] != "cannot be tested", claim.get("in_paper")
    ours = claim["verdict"].capitalize() + f" {BASES[claim['basis']]}" * tested
    if not in_paper or (tested and claim["basis"] == "print"):
        return ours
    return f"{ours}. {in_paper.capitalize()} with the paper's own numbers"


def tally(verdicts: Iterable[str]) -> str:
    """Such as "7 hold, 1 fails and 2 cannot be tested"."""
    counts = Counter(verdicts)
    several = {"holds": "hold", MIXED: "are mixed", "fails": "fail", NOT_REPLICATED: "are not replicated"}
    one = {MIXED: "is mixed", NOT_REPLICATED: "is not replicated"}
    parts = [f"{counts[v]} {(one if counts[v] == 1 else several).get(v, v)}" for v in VERDICTS if counts[v]]
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
