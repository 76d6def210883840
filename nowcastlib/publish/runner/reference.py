"""Whether a rebuild gives the committed numbers.

A rebuild rewrites figures/, so it is compared with a file that only `python run.py reference` writes. That
holds every number of every CSV, since a checksum could allow no tolerance, and a checksum of their words.
"""

import csv
import json
import re
from hashlib import sha256
from itertools import zip_longest
from math import isclose, nan
from pathlib import Path
from typing import Any

from nowcastlib.paths import DATA

REFERENCE = DATA / "reference.json"
TOLERANCE = 1e-6  # absolute, or relative for a number above one
_NUMBER = re.compile(r"-?\d+(\.\d+)?(e[-+]\d+)?")


def agreement(figures: Path, reference: Path = REFERENCE) -> str:
    """One line on how the CSV files in `figures` compare with the reference."""
    ours, committed = contents(figures), json.loads(reference.read_bytes())
    faults = {name: _fault(ours.get(name), committed.get(name)) for name in sorted(ours | committed)}
    differing = ", ".join(f"{name} ({fault})" for name, fault in faults.items() if fault)
    within = f"with the committed ones within {TOLERANCE:f} (relative, above 1)"
    if differing:
        return f"This machine's numbers DO NOT agree {within}. These differ: {differing}."
    count = sum(len(numbers) for _, numbers in ours.values())
    return f"This machine's numbers agree {within}: all {count:,}, in {len(ours)} files."


def contents(figures: Path) -> dict[str, Any]:
    """By file, a checksum of its words and layout, and its numbers, rounded well within the tolerance."""
    found = {}
    for path in sorted(figures.glob("*.csv")):
        cells = [cell for row in csv.reader(path.read_text("utf-8").splitlines(True)) for cell in row]
        words = sha256("\n".join("#" if _NUMBER.fullmatch(cell) else cell for cell in cells).encode())
        numbers = [float(f"{round(float(cell), 8):.8g}") for cell in cells if _NUMBER.fullmatch(cell)]
        found[path.name] = words.hexdigest()[:12], numbers
    return found


def _fault(ours: Any, committed: Any) -> str:
    if not ours or not committed:
        return "new" if ours else "missing"
    pairs = list(zip_longest(ours[1], committed[1], fillvalue=nan))
    if apart := [pair for pair in pairs if not isclose(*pair, rel_tol=TOLERANCE, abs_tol=TOLERANCE)]:
        return f"{len(apart)} of {len(pairs)} numbers; the first is {apart[0][0]}, not {apart[0][1]}"
    return "" if ours[0] == committed[0] else "in its words only"
