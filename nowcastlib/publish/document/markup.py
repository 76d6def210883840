"""A notebook's HTML as pandoc's nodes.

Every word that Jupyter shows is kept, with its structure. Nothing else is: each node is built here from
a tag's name and text, so none can carry a script, a style or an address to fetch.
"""

import re
from collections.abc import Callable
from functools import partial
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any

from bs4 import BeautifulSoup, Tag
from markdown_it.common.html_blocks import block_names

from nowcastlib.publish.document import grids, images, markdown, pandoc
from nowcastlib.publish.document.pandoc import Node, div, node, text

# Pandoc's name for each emphasis, and the tags and style values that ask for it.
_EMPHASES = {"Strong": "b strong bold", "Emph": "i em cite dfn var italic", "Underline": "u ins"}
_EMPHASES |= {"Strikeout": "s del strike line-through", "Superscript": "sup super", "Subscript": "sub"}
_CODE = "code kbd samp tt"
_UNSEEN = "head style script noscript title meta link"
_UNSHOWN = "iframe object embed video audio canvas"
_OTHERS = "a abbr big br button font img input label mark nobr pre q small source span time wbr"
_KNOWN = " ".join([*_EMPHASES.values(), _CODE, _UNSEEN, _UNSHOWN, _OTHERS, *block_names]).replace(" ", "|")
_NO_TAG = re.compile(rf"<(?=/?(?!(?:{_KNOWN})\b)[a-z]\w*[\s/>])", re.IGNORECASE)  # as in <series>
_BLOCKS = ("Para", "Header", "Div", "BlockQuote", "CodeBlock", "BulletList", "OrderedList", "HorizontalRule")
_NUMERALS = {"a": "LowerAlpha", "A": "UpperAlpha", "i": "LowerRoman", "I": "UpperRoman"}
_ITEM, _EMPTY = div("item"), [pandoc.plain("\u00a0")]  # where a list's item begins, and one that Word keeps


class Reader:
    """Reads one notebook's cells and outputs, in order. `home` is where its images are."""

    def __init__(self, home: Path, warnings: list[str]) -> None:
        self._home, self._warnings = home, warnings
        self._macros: dict[str, str] = {}

    def markdown(self, source: str, attachments: Any = None) -> list[Node]:
        return self.html(markdown.as_html(source), attachments, side="left")

    def html(self, source: str, attachments: Any = None, side: str = "right") -> list[Node]:
        """`side` is where a table's cells align unless they say: Jupyter sets a DataFrame's right."""
        self._attachments, self._side = attachments or {}, side
        source = _NO_TAG.sub("&lt;", images.svg_as_images(source).replace("</br>", "<br>"))
        return _as_blocks(self._children(BeautifulSoup(f"<div>{source}", "html.parser")))

    def unshown(self, what: str) -> Node:
        self._warnings.append(f"The report cannot show {what}. Save it as an image, and show that instead.")
        return div("warning", pandoc.paragraph(f"[Not shown here: {what}. See the notebook.]"))

    def _children(self, tag: Tag) -> list[Node]:
        nodes: list[Node] = []
        for child in tag.contents:
            if isinstance(child, Tag):
                nodes += self._tag(child)
            elif tag.name in _CODE.split():
                nodes.append(pandoc.code(markdown.as_typed(child.text)))
            else:
                nodes += markdown.inlines(child.text, self._macros)  # a comment has no text
        return nodes

    def _tag(self, tag: Tag) -> list[Node]:
        given = {name: markdown.as_typed(str(value)) for name, value in tag.attrs.items()}
        style = dict(re.findall(r"([\w-]+)\s*:\s*([^;]*[^;\s])", given.get("style", "").lower()))
        if tag.name in _UNSEEN.split() or "hidden" in given or style.get("display") == "none":
            return []
        nodes = self._leaf(tag, given | style) or self._branch(tag, given, self._children(tag))
        for kind, names in _EMPHASES.items():
            if {tag.name, *style.values()} & set(names.split()):
                nodes = _within(nodes, partial(node, kind))
        return _as_blocks(nodes) if tag.name in (*block_names, "pre") else nodes

    def _leaf(self, tag: Tag, given: dict[str, str]) -> list[Node]:
        match tag.name:
            case "br" | "hr":
                return [{"t": "LineBreak" if tag.name == "br" else "HorizontalRule"}]
            case "img":
                return [images.included(given, self._home, self._attachments, self._warnings)]
            case "input" if given.get("type") == "checkbox":
                return [text("☒" if "checked" in given else "☐")]
            case "pre" if not tag.find(["sup", "sub", "br"]):
                mark = [self.unshown("a Mermaid diagram")] if tag.find(class_="language-mermaid") else []
                return [*mark, pandoc.listing(markdown.as_typed(tag.text).strip("\n"))]
            case "table" if any(row.find(["td", "th"]) for row in tag("tr")):
                return self._table(tag)
        return [self.unshown(f"embedded content ({tag.name})")] if tag.name in _UNSHOWN.split() else []

    def _branch(self, tag: Tag, given: dict[str, str], nodes: list[Node]) -> list[Node]:
        match tag.name:
            case "a" if "href" in given:
                return _within(nodes, lambda content: pandoc.link(given["href"], *content))
            case "q":
                return [text("“"), *nodes, text("”")]
            case "h1" | "h2" | "h3" | "h4" | "h5" | "h6":
                lines = [[pandoc.SPACE, *line["c"]] for line in pandoc.find(_as_blocks(nodes), "Para")]
                return [pandoc.heading(int(tag.name[1]), "", *[each for line in lines for each in line][1:])]
            case "blockquote" | "dd":
                return [node("BlockQuote", _as_blocks(nodes))]
            case "li" if tag.find_parent(["ul", "ol"]):
                return [_ITEM, *nodes]
            case "ul" | "ol":
                return [_list(tag, _as_blocks(nodes))]
        return nodes

    def _table(self, table: Tag) -> list[Node]:
        """Its cells are taken out of it, and of each other, since an unclosed one holds those after it."""
        rows = [row for row in table("tr") if row.find_parent("table") is table]
        lines = [[cell for cell in row(["th", "td"]) if cell.find_parent("tr") is row] for row in rows]
        is_body = [any(c.name == "td" and not c.find_parent("thead") for c in line) for line in lines]
        lines = [[cell.extract() for cell in line] for line in lines]
        made = [grids.row([self._cell(cell) for cell in line]) for line in lines]
        caption = _as_blocks(self._children(table))  # all that is left
        return [div("exhibit", *caption, grids.table(made, heads=[*is_body, True].index(True)))]

    def _cell(self, cell: Tag) -> list[Any]:
        said = re.search(r"align\W+(left|center|right)", str(cell.attrs))
        side = said[1] if said else self._side
        spans = [re.match(r"[1-9]\d?", str(cell.get(name))) for name in ("rowspan", "colspan")]
        return grids.cell(_tight(self._tag(cell)), side, cell.name, *(int(n[0]) if n else 1 for n in spans))


def _as_blocks(nodes: list[Node]) -> list[Node]:
    """Each run of inline nodes as a paragraph, without white space at its ends."""
    blocks: list[Node] = []
    for is_block, group in groupby(nodes, lambda item: item["t"] in _BLOCKS):
        run = list(group)
        if is_block:
            blocks += run
        elif seen := [n for n, item in enumerate(run) if item["t"] not in ("Space", "LineBreak")]:
            blocks.append(node("Para", run[seen[0] : seen[-1] + 1]))
    return blocks


def _within(nodes: list[Node], wrap: Callable[[list[Node]], Node]) -> list[Node]:
    """Inline nodes in a wrapper. If they are paragraphs, it goes inside each."""
    if not any(item["t"] in _BLOCKS for item in nodes):
        return [wrap(nodes)]
    for paragraph in pandoc.find(blocks := _as_blocks(nodes), "Para", "Plain"):
        paragraph["c"] = [wrap(paragraph["c"])]
    return blocks


def _tight(blocks: list[Node]) -> list[Node]:
    """A lone paragraph in a cell or an item needs no space around it."""
    alone = sum(item["t"] == "Para" for item in blocks) == 1
    return [node("Plain", item["c"]) if alone and item["t"] == "Para" else item for item in blocks]


def _list(tag: Tag, blocks: list[Node]) -> Node:
    starts = sorted({0, *(n for n, block in enumerate(blocks) if block == _ITEM), len(blocks)})
    items = [_tight([each for each in blocks[a:b] if each != _ITEM]) or _EMPTY for a, b in pairwise(starts)]
    first = re.fullmatch(r"\d{1,9}", str(tag.get("start")))
    numerals = {"t": _NUMERALS.get(str(tag.get("type")), "Decimal")}
    form = [int(first[0]) if first else 1, numerals, {"t": "Period"}]
    return node("BulletList", items) if tag.name == "ul" else node("OrderedList", [form, items])
