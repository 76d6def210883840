"""The compendium's notebooks: their order, and the names that they go by."""

from collections.abc import Sequence
from pathlib import Path

from nowcastlib.errors import NowcastError, unknown
from nowcastlib.paths import NOTEBOOKS

PARTS = {
    "overview": "Introduction",
    "us": "United States",
    "portugal": "Portugal",
    "audit": "What holds",
    "improve": "What improves",
    "conclusion": "Conclusion",
    "nowcast": "Worked example",
    "appendix": "Appendices",
}
NEEDS_OWN_DATA = ("audit/real_time",)
LAST = "appendix/ledger"  # its long table is for look-up
# These read the others' results.
SUMMARIES = ("overview", "audit/0_verdicts", "conclusion", "appendix/ledger", "appendix/sources")
GUIDES = ("tutorial", "explorer")  # outside the report, and run only when named
# Notebooks of earlier releases, and how the names of those that took their place begin.
SUCCESSORS = {
    "audit/1_us": ("audit/1", "audit/2"),
    "audit/2_portugal": ("audit/3", "audit/4"),
    "audit/3_challengers": ("improve/1", "improve/2"),
    "audit/4_print": ("audit/5",),
}


def notebook_names() -> list[str]:
    """Every notebook, such as us/3_backtest, in the order of the report."""
    paths = [path.relative_to(NOTEBOOKS).with_suffix("").as_posix() for path in NOTEBOOKS.rglob("*.py")]
    names = [path for path in paths if path.split("/")[0] in PARTS and "/." not in path]  # none hidden
    return sorted(names, key=lambda name: (list(PARTS).index(name.split("/")[0]), name == LAST, name))


def successors(old: str) -> list[str]:
    """The notebooks that took the place of one in an earlier release."""
    return [name for name in notebook_names() if name.startswith(SUCCESSORS[old])]


def recorded_names() -> list[str]:
    """Every notebook whose record an output folder may hold. An old one stands before its successors."""
    names = notebook_names()
    for old in SUCCESSORS:
        names.insert(names.index(successors(old)[0]), old)
    return names


def select(wanted: Sequence[str]) -> list[str]:
    """The notebooks that match by name, path, folder or last word; by default, all that ship with data."""
    names = [*notebook_names(), *GUIDES]
    default = [name for name in names if name not in (*NEEDS_OWN_DATA, *GUIDES)]
    meanings = {name: [name] for name in names} | {old: successors(old) for old in SUCCESSORS}
    chosen: set[str] = set()
    for text in wanted:
        key = Path(text).as_posix().rpartition("notebooks/")[2].removesuffix(".py").removesuffix(".ipynb")
        if not (matches := [meant for name, meant in meanings.items() if key in _aliases(name)]):
            raise NowcastError(unknown("notebook", text, names))
        chosen.update(*matches)
    return [name for name in names if name in chosen] if wanted else default


def _aliases(name: str) -> set[str]:
    folder, _, stem = name.rpartition("/")
    word = stem.lstrip("0123456789_")
    aliases = {name, stem, word, f"{folder}/{word}"}
    return aliases | {folder} if folder and name not in NEEDS_OWN_DATA else aliases
