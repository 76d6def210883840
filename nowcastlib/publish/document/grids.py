"""Tables: building one as a full grid, and fitting it to a portrait page."""

import re
from collections.abc import Iterator
from itertools import count, takewhile
from operator import is_not
from typing import Any

from nowcastlib.publish.document.pandoc import Node, attributes, find, node, words

# Widths are counted in digits of the tables' usual type.
LINE = 112
GAP = 1.8  # between columns
STRETCH = 1.6  # how far a narrow table may spread towards the margins
SHORT = 17  # a cell with no more characters stays on one line
SMALLEST = 0.77  # a table that would need smaller type is cut into panels


def cell(content: list[Node], side: str, style: str = "", height: int = 1, width: int = 1) -> list[Any]:
    return [attributes(style), {"t": f"Align{side.capitalize()}"}, height, width, content]


def row(cells: list[Any], style: str = "") -> list[Any]:
    return [attributes(style), cells]


def rows_of(whole: Node) -> list[Any]:
    return [*whole["c"][3][1], *whole["c"][4][0][3]]


def table(rows: list[Any], heads: int, shares: dict[int, float] | None = None) -> Node:
    """A table with no gap or overlap, nor a row with no cell of its own.

    `shares` keeps only some columns, at those widths.
    """
    grid = _grid(rows, heads)
    shares = shares or dict.fromkeys(range(len(grid[0])), 0)
    lines = [[line[x] for x in shares] for line in grid]
    own = [y for y, line in enumerate(lines) if not y or any(map(is_not, line, lines[y - 1]))]
    lines, rows, heads = [lines[y] for y in own], [[rows[y][0], []] for y in own], sum(y < heads for y in own)
    for y, line in enumerate(lines):
        for x, each in enumerate(line):
            if not (x and line[x - 1] is each) and not (y and lines[y - 1][x] is each):
                height = sum(below[x] is each for below in lines[y : y + each[2]])
                rows[y][1].append([*each[:2], height, sum(other is each for other in line), each[4]])
    widths = (node("ColWidth", round(w, 4)) if w else {"t": "ColWidthDefault"} for w in shares.values())
    columns, none = [[{"t": "AlignLeft"}, width] for width in widths], attributes()
    parts = [[none, rows[:heads]], [[none, 0, [], rows[heads:]]], [none, []]]
    return node("Table", [none, [None, []], columns, *parts])


def _grid(rows: list[Any], heads: int) -> list[list[Any]]:
    """The cell at each row and column. None spans from the head into the body."""
    slots: dict[tuple[int, int], Any] = {}
    for y, (_, cells) in enumerate(rows):
        for each in cells:
            x = next(x for x in count() if (y, x) not in slots)
            height = min(each[2], heads - y) if y < heads else each[2]
            width = next(n for n in count() if n == each[3] or (y, x + n) in slots)
            slots |= {(y + down, x + across): each for down in range(height) for across in range(width)}
    width = max((x + 1 for _, x in slots), default=1)
    return [[slots.get((y, x)) or cell([], "left") for x in range(width)] for y in range(len(rows))]


def fitted(whole: Node) -> Iterator[tuple[Node, float]]:
    """The table, or its panels if it is too wide, and how far the type of each must shrink.

    No column is narrower than its longest word or number. Each panel repeats the columns that name the rows.
    """
    rows, heads = rows_of(whole), len(whole["c"][3][1])
    grid = _grid(rows, heads)
    needs = [[_needs(each, y < heads) for each in line] for y, line in enumerate(grid)]
    least, wanted = ([max(need[k] for need in col) for col in zip(*needs, strict=True)] for k in (0, 1))
    names = [0, *takewhile(lambda x: x < len(least) and "th" in grid[-1][x][0][1], range(1, 3))]
    panels = [list(names)]
    for x in range(len(names), len(least)):
        if sum(least) > LINE / SMALLEST and sum(least[n] for n in [*panels[-1], x]) > LINE:
            panels.append(list(names))
        panels[-1].append(x)
    for panel in panels:
        low, high = (sum(widths[x] for x in panel) for widths in (least, wanted))
        spare = min(max(LINE - low, 0) / (high - low), 1) if high > low else 0
        full = max(low + spare * (high - low), LINE / STRETCH)
        shares = {x: (least[x] + spare * (wanted[x] - least[x])) / full for x in panel}
        yield table(rows, heads, shares), min(LINE / low, 1)


def _needs(each: list[Any], heads: bool) -> list[float]:
    """The least width that a cell needs in each of its columns, and the width that it would like."""
    content, bold = words(each[4]), 1.1 if heads else 1
    unbroken = [content] if len(content) <= SHORT and not heads else content.split()
    pictures = [17 * float(image["c"][0][2][0][1].removesuffix("in")) for image in find(each[4], "Image")]
    least = min(max([1, *pictures, *(bold * _width(word[:34]) for word in unbroken)]), LINE / 2.5)
    wanted = max(least, min(bold * _width(content), 14 if heads else 250))
    return [GAP + width / each[3] for width in (least, wanted)]


def _width(content: str) -> float:
    wide, narrow = re.findall(r"[A-Z%mw&@]|[^\0-\u024f]", content), re.findall(r"[.,:;() fijlrt]", content)
    return len(content) + 0.6 * len(wide) - 0.3 * len(narrow)
