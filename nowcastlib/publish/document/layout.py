"""A shown block as pandoc's nodes. Its text is only ever text."""

from base64 import b64encode
from pathlib import Path
from typing import Any

from nowcastlib.publish.document.markup import picture
from nowcastlib.publish.document.pandoc import (
    Node,
    attributes,
    code,
    div,
    inlines,
    link,
    node,
    paragraph,
    span,
    strong,
)
from nowcastlib.publish.jupyter import agreement, alignments
from nowcastlib.publish.records import Block, bare_path

STYLED = ("lead", "note", "warning")


def laid_out(block: Block, figures: Path) -> list[Node]:
    """An exhibit comes with its `anchor` and `label`, and with the `marks` that end its note."""
    match block["kind"]:
        case "figure":
            return [_exhibit(block, figures, _figure(block, figures))]
        case "table":
            notes = [div("note", paragraph(*_note(block)))] if _note(block) else []
            caption = div("caption", paragraph(*_title(block)))
            return [_exhibit(block, figures, caption, _table(block), *notes)]
        case "numbers":
            saved = paragraph(code(f"figures/{block['name']}.csv"), f" holds all {block['count']} rows.")
            return [div("note", saved), *_fold(block, figures)]
        case "claim":
            verdict = span(block["verdict"].replace(" ", "-"), f"{block['label']}.")
            finding = paragraph(verdict, f" {block['evidence']}", *block["marks"])
            return [div("claim", paragraph(strong(block["claim"])), finding), *_fold(block, figures)]
        case "tiles":
            tiles = [
                div("tile", paragraph(label), paragraph(span("value", value)), paragraph(small))
                for label, value, small in block["tiles"]
            ]
            return [div("tiles", *tiles)] if tiles else []
        case "code":
            return [_listing(block["text"], "python")]
        case "output":
            return [div("output", _listing(block["text"]))]
    return [
        div(block["kind"], paragraph(block["text"])) if block["kind"] in STYLED else paragraph(block["text"])
    ]


def _exhibit(block: Block, figures: Path, *content: Node) -> Node:
    """A whole published table is worth a page of its own, and a long list is not worth keeping together."""
    style = (
        "page-exhibit"
        if "stride" in block
        else "long-exhibit"
        if len(block.get("rows", ())) > 30
        else "exhibit"
    )
    return div(style, *content, *_fold(block, figures), anchor=block.get("anchor", ""))


def _title(block: Block) -> list[Node]:
    return inlines(
        [strong(f"{block['label']}."), " ", block["title"]] if block["label"] else [strong(block["title"])]
    )


def _note(block: Block) -> list[Node]:
    return inlines([block["note"], *block["marks"]])


def _figure(block: Block, figures: Path) -> Node:
    pairs = {"width": "100%"}
    vector = bare_path(figures, block["name"]) if block.get("foot") else figures / f"{block['name']}.pdf"
    if vector.exists():
        pairs |= {"vector": vector.relative_to(figures).as_posix(), "foot": str(block["foot"])}
    image = picture(block["png"], block.get("alt") or block["title"], pairs)
    caption = node("Plain", inlines([*_title(block), " ", span("note", *_note(block))]))
    return node("Figure", [attributes(), [None, [caption]], [node("Plain", [image])]])


def _listing(source: str, language: str = "") -> Node:
    return node("CodeBlock", [attributes(language), source])


def _fold(block: Block, figures: Path) -> list[Node]:
    """What only the HTML has: the numbers to download, and the code."""
    parts, numbers = [], figures / f"{block.get('name')}.csv"
    if "name" in block and numbers.exists():
        address = f"data:text/csv;charset=utf-8;base64,{b64encode(numbers.read_bytes()).decode()}"
        parts.append(paragraph(link(address, "Download the numbers", pairs={"download": numbers.name})))
    if block.get("code"):
        parts.append(
            div("folded", paragraph("From ", code(block["notebook"])), _listing(block["code"], "python"))
        )
    return [div("extras", *parts)] if parts else []


def _table(block: Block) -> Node:
    stride = block.get("stride", 0)
    # A rule parts the groups of rows, or else rows that run to several lines.
    ruled = stride or any(sum(map(len, row)) > 130 for row in block["rows"])
    head = [_row([_cell(cell) for cell in block["header"]])]
    if "groups" in block:
        head.insert(0, _row([_cell(cell, "group" * bool(cell), width) for cell, width in block["groups"]]))
    body = []
    for number, row in enumerate(block["rows"]):
        cells = [_cell(cell, agreement(block, cell)) for cell in row]
        for column in block.get("code_columns", ()):
            cells[column][4] = [node("Plain", [code(row[column])])]
        if stride:  # one label for the rows of ours, the published numbers and their agreement
            cells[:1] = [] if number % stride else [_cell(row[0], height=stride)]
        body.append(_row(cells, "opens" if ruled and number and not number % ruled else ""))
    columns = [[{"t": f"Align{side.capitalize()}"}, {"t": "ColWidthDefault"}] for side in alignments(block)]
    none = attributes()
    return node("Table", [none, [None, []], columns, [none, head], [[none, 0, [], body]], [none, []]])


def _row(cells: list[Any], style: str = "") -> list[Any]:
    return [attributes(style), cells]


def _cell(content: str, style: str = "", width: int = 1, height: int = 1) -> list[Any]:
    side = {"t": "AlignCenter" if style == "group" else "AlignDefault"}
    return [attributes(style), side, height, width, [node("Plain", inlines([content]))]]
