"""Fitting a table to a portrait page."""

from collections.abc import Iterator
from typing import Any

from nowcastlib.publish.document.pandoc import Node, words

LINE = 118  # characters that a line holds at the tables' usual size
GAP = 2  # characters between columns
STRETCH = 1.6  # how far a narrow table may spread towards the margins
SHORT = 17  # a cell this short stays on one line


def rows_of(table: Node) -> list[Any]:
    """The rows of the head, then those of each body."""
    _, _, _, head, bodies, foot = table["c"]
    return [*head[1], *(row for body in bodies for row in body[2] + body[3]), *foot[1]]


def fitted(table: Node) -> tuple[list[float], float]:
    """Each column's share of the line, and how far the type must shrink for the longest words to fit."""
    count, heads = len(table["c"][2]), len(table["c"][3][1])
    least, wanted = [GAP + 1.0] * count, [GAP + 1.0] * count
    for row, column, content in _cells(table):
        longest = min(max(map(len, content.split()), default=0), 34)
        whole = len(content) <= SHORT and row >= heads
        bold = (1.6 if content.isupper() else 1.15) if row < heads else 1
        least[column] = max(least[column], GAP + bold * (len(content) if whole else longest))
        wanted[column] = max(
            wanted[column], least[column], GAP + min(bold * len(content), 14 if row < heads else 250)
        )
    if sum(wanted) <= LINE:
        return [width / max(sum(wanted), LINE / STRETCH) for width in wanted], 1
    if sum(least) >= LINE:
        return [width / sum(least) for width in least], LINE / sum(least)
    spare = (LINE - sum(least)) / (sum(wanted) - sum(least))
    return [(low + spare * (high - low)) / LINE for low, high in zip(least, wanted, strict=True)], 1


def _cells(table: Node) -> Iterator[tuple[int, int, str]]:
    """The row, column and text of each cell that spans no columns."""
    taken: set[tuple[int, int]] = set()
    for row, (_, cells) in enumerate(rows_of(table)):
        column = 0
        for _, _, height, width, content in cells:
            while (row, column) in taken:
                column += 1
            taken |= {(row + down, column + across) for down in range(height) for across in range(width)}
            if width == 1 and column < len(table["c"][2]):
                yield row, column, words(content)


def with_widths(table: Node, shares: list[float]) -> Node:
    content = list(table["c"])
    content[2] = [
        [side, {"t": "ColWidth", "c": round(share, 4)}]
        for (side, _), share in zip(content[2], shares, strict=True)
    ]
    return table | {"c": content}
