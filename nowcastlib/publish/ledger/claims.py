"""Verdicts on the claims in a paper's prose, and what each rests on."""

from collections import Counter
from collections.abc import Iterable, Mapping

from nowcastlib.errors import check_choice

VERDICTS = ("holds", "fails", "not replicated", "cannot be tested")
BASES = {"print": "on the print", "same data": "on the same data", "stand-ins": "on stand-ins"}


def verdict(holds: bool | str | None, basis: str) -> str:
    """What is false on stand-ins may be true on the authors' data, so it is only not replicated."""
    check_choice("basis", basis, BASES)
    if not isinstance(holds, str):
        holds = "cannot be tested" if holds is None else "holds" if holds else "fails"
    check_choice("verdict", holds, VERDICTS)
    return "not replicated" if (holds, basis) == ("fails", "stand-ins") else holds


def label(claim: Mapping[str, str]) -> str:
    """Such as "Holds on the print"."""
    tested = claim["verdict"] != "cannot be tested"
    return claim["verdict"].capitalize() + f" {BASES[claim['basis']]}" * tested


def tally(verdicts: Iterable[str]) -> str:
    """Such as "7 hold, 1 fails and 2 cannot be tested"."""
    counts = Counter(verdicts)
    several = {"holds": "hold", "fails": "fail", "not replicated": "are not replicated"}
    one = {"not replicated": "is not replicated"}
    parts = [f"{counts[v]} {(one if counts[v] == 1 else several).get(v, v)}" for v in VERDICTS if counts[v]]
    return " and ".join(filter(None, [", ".join(parts[:-1]), *parts[-1:]]))
