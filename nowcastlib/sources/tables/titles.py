"""Of all that a file says about its series, the words that a person would know each by."""

import re
from collections import defaultdict
from collections.abc import Sequence

import numpy as np

from nowcastlib.sources.tables import headings
from nowcastlib.sources.tables.numbers import is_missing, looks_numeric
from nowcastlib.sources.tables.spellings import parse_date

WORDS, CODES, UNITS, NOTES, FIGURES = range(5)  # kinds of label
CODE = re.compile(r"[-A-Z\d_.,:/@+()]+|[a-z]{1,2}\d+")
LONGEST_TITLE = 150


def titles(heads: Sequence[str], labels: np.ndarray, preferred: Sequence[int]) -> list[str]:
    """A title for each column of `labels`, whose rows are headed by `heads`.

    It takes as few rows of the best kind as tell the series apart, trying them in the order
    `preferred`. Only a title that is still shared takes more.
    """
    kinds = {k: _kind(heads[k], labels[k]) for k in preferred if labels[k].any()}
    order = [WORDS, UNITS, CODES] if WORDS in kinds.values() else [CODES, UNITS]  # a unit alone is no name
    ranked = sorted(kinds, key=lambda k: [*order, NOTES, FIGURES].index(kinds[k]))
    varying = [k for k in ranked if len(set(labels[k])) > 1] or ranked[:1]
    chosen = _fewest_rows(labels, [k for k in varying if kinds[k] == kinds[varying[0]]])
    rows = [chosen] * labels.shape[1]
    for k in (k for k in varying if k not in chosen):
        namesakes = defaultdict(list)
        for i, own in enumerate(rows):
            namesakes[tuple(filter(None, labels[own, i]))].append(i)
        for name, sharing in namesakes.items():
            if len(set(labels[k, sharing])) > 1 or (not name and kinds[k] < NOTES):
                for i in sharing:
                    rows[i] = [*rows[i], k]
    return [
        _joined(labels[sorted(own, key=lambda k: (kinds[k] > CODES, k)), i]) for i, own in enumerate(rows)
    ]


def _kind(head: str, cells: np.ndarray) -> int:
    sample = [cell for cell in dict.fromkeys(cells[:500]) if cell][:30]
    if 2 * sum(bool(looks_numeric(cell) or parse_date(cell)) for cell in sample) > len(sample):
        return FIGURES
    if head in headings.PERIOD:  # whoever made the table chose these as its names
        return WORDS
    if head in headings.MEASURE or all(cell in headings.UNIT or is_missing(cell) for cell in sample):
        return UNITS
    are_long = 2 * sum(len(cell) > LONGEST_TITLE for cell in sample) > len(sample)
    if are_long or head in headings.REMARK or head in headings.METADATA:
        return NOTES
    return CODES if all(map(CODE.fullmatch, sample)) else WORDS


def _fewest_rows(labels: np.ndarray, candidates: list[int]) -> list[int]:
    def told_apart(rows: list[int]) -> int:
        return len(set(filter(any, zip(*labels[rows], strict=True))))

    chosen, most = list(candidates), told_apart(candidates)
    for k in reversed(candidates):
        if told_apart(fewer := [row for row in chosen if row != k]) == most:
            chosen = fewer
    return chosen


def _joined(parts: np.ndarray) -> str:
    return ", ".join(" ".join(part.split()).rstrip(" ;") for part in parts if part)


def under_merged_cells(header: np.ndarray) -> np.ndarray:
    """The heading rows, with a heading that spans several columns written above each."""
    filled = header != ""
    spanned = header.copy()
    for k, j in np.argwhere(~filled[:, 1:]):
        if not filled[:k, j + 1].any() and filled[k + 1 :, j + 1].any():
            spanned[k, j + 1] = spanned[k, j]
    return spanned
