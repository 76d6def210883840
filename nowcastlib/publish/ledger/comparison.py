"""A published table with ours beside it, and a word on how each pair agrees."""

from collections.abc import Mapping
from typing import Any, NamedTuple

import pandas as pd

from nowcastlib.publish.ledger import numbers as ledger
from nowcastlib.publish.records import Block
from nowcastlib.publish.tables import cell_text

SIDES = ("Ours", "Published", "Agreement")
MOST_COLUMNS = 13  # what a portrait page holds


class Pair(NamedTuple):
    """One place in the table, as text. `printed` and `agreement` are empty where the paper has no number."""

    ours: str = ""
    printed: str = ""
    agreement: str = ""

    def with_error(self, error: "Pair") -> "Pair":
        """Each part followed by its standard error's, in brackets."""
        if self.agreement == error.agreement == "stand-in":
            error = error._replace(agreement="")
        return Pair(*(f"{own} ({its})" if its else own for own, its in zip(self, error, strict=True)))


def labels_of(ours: pd.DataFrame, shown: pd.DataFrame | None) -> dict[Any, str]:
    """The words that `shown` puts in the place of our rows' and columns' names."""
    labels: dict[Any, str] = {}
    for names, words in () if shown is None else zip(ours.axes, shown.axes, strict=True):
        if len(names) == len(words):
            labels |= {name: str(word) for name, word in zip(names, words, strict=True) if word != name}
    return labels


def side_by_side(
    ours: pd.DataFrame,
    part: pd.DataFrame,
    labels: Mapping[Any, str],
    shown: pd.DataFrame | None = None,
    digits: int = 3,
) -> Block:
    """The header and rows that set `ours` beside its `part` of the ledger.

    A `shown` of the same shape lends its stars. With few columns the two stand side by side, and with
    many, one above the other.
    """
    pairs = _pairs(ours, shown if shown is not None and shown.shape == ours.shape else ours, part, digits)
    rows, columns = (list(dict.fromkeys(names)) for names in zip(*pairs, strict=True))
    for row in [row for row in rows if f"{row}_se" in rows]:
        rows.remove(f"{row}_se")
        for column in columns:
            pairs[row, column] = pairs[row, column].with_error(pairs[f"{row}_se", column])
    heads = [ledger.in_words(column, labels) for column in columns]
    spans = {column: 3 if any(pairs[row, column].printed for row in rows) else 1 for column in columns}
    if 1 + sum(spans.values()) > MOST_COLUMNS:
        lines = [
            [ledger.in_words(row, labels) * (side == 0), name, *(pairs[row, c][side] for c in columns)]
            for row in rows
            for side, name in enumerate(SIDES)
        ]
        return {"header": ["", "", *heads], "rows": lines, "stride": len(SIDES)}
    places = [(column, side) for column in columns for side in range(spans[column])]
    lines = [[ledger.in_words(row, labels), *(pairs[row, c][side] for c, side in places)] for row in rows]
    groups = [["", 1], *map(list, zip(heads, spans.values(), strict=True))]
    return {"groups": groups, "header": ["", *(SIDES[side] for _, side in places)], "rows": lines}


def _pairs(ours: pd.DataFrame, shown: pd.DataFrame, part: pd.DataFrame, digits: int) -> dict[Any, Pair]:
    """Every row and column of ours, then those that only the paper has."""
    entries = {(entry.row, entry.column): entry for entry in part.itertuples()}
    numbers, texts = ours.stack().to_dict(), shown.set_axis(ours.index).set_axis(ours.columns, axis=1)
    decimals = {column: ledger.decimals(entry.printed) for (_, column), entry in entries.items()}
    pairs = {}
    for row in dict.fromkeys([*ours.index, *part["row"]]):
        for column in dict.fromkeys([*ours.columns, *part["column"]]):
            value, entry = numbers.get((row, column)), entries.get((row, column))
            text = cell_text(value, ledger.decimals(entry.printed) if entry else decimals.get(column, digits))
            text += "*" * str(texts.at[row, column]).count("*") if text and isinstance(value, float) else ""
            if entry is None:
                pairs[row, column] = Pair(text)
            else:
                agreement = "same" if row == ledger.COUNT and entry.verdict == "exact" else entry.verdict
                pairs[row, column] = Pair(text, entry.printed + entry.stars, agreement)
    return pairs
