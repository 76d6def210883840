"""A shown block as pandoc's nodes. Its text is only ever text."""

from base64 import b64decode, b64encode
from pathlib import Path

from nowcastlib.publish.document import grids, pandoc
from nowcastlib.publish.document.images import picture
from nowcastlib.publish.document.pandoc import Node, code, div, listing, node, paragraph, plain, span, text
from nowcastlib.publish.jupyter import agreement, alignments
from nowcastlib.publish.records import Block, bare_path


def laid_out(block: Block, figures: Path) -> list[Node]:
    """An exhibit comes with its `anchor` and `label`, and with the `marks` that end its note."""
    match block["kind"]:
        case "figure" | "table":
            return [_exhibit(block, figures)]
        case "numbers":
            saved = paragraph(code(f"figures/{block['name']}.csv"), f" holds all {block['count']} rows.")
            return [div("note", saved), *_fold(block, figures)]
        case "claim":
            verdict = span(block["verdict"].replace(" ", "-"), f"{block['label']}.")
            claim = node("Strong", [text(block["claim"])])
            finding = paragraph(verdict, f" {block['evidence']}", *block["marks"])
            return [div("claim", paragraph(claim), finding), *_fold(block, figures)]
        case "tiles":
            tiles = [(label, span("value", value), small) for label, value, small in block["tiles"]]
            return [div("tiles", *(div("tile", *map(paragraph, tile)) for tile in tiles))] * bool(tiles)
        case "code" | "output":
            return [div(block["kind"], listing(block["text"], "python" * (block["kind"] == "code")))]
        case "lead" | "note" | "warning":
            return [div(block["kind"], paragraph(block["text"]))]
    return [paragraph(block["text"])]


def _exhibit(block: Block, figures: Path) -> Node:
    """A whole published table is worth a page of its own, and a long list is not worth keeping together."""
    title = [node("Strong", [text(f"{block['label']}.")]), text(f" {block['title']}")]
    note = [block["note"], *block["marks"]]
    if block["kind"] == "table":
        notes = [div("note", paragraph(*note))] if any(note) else []
        content = [div("caption", paragraph(*title)), _table(block), *notes]
    else:
        caption = [None, [plain(*title, " ", span("note", *note))]]
        content = [node("Figure", [pandoc.attributes(), caption, [plain(_picture(block, figures))]])]
    style = "page-" if "stride" in block else "long-" * (len(block.get("rows", ())) > 30)
    return div(f"{style}exhibit", *content, *_fold(block, figures), anchor=block["anchor"])


def _picture(block: Block, figures: Path) -> Node:
    vector = bare_path(figures, block["name"]) if block.get("foot") else figures / f"{block['name']}.pdf"
    drawn = {"vector": str(vector), "foot": str(block["foot"])} if vector.exists() else {}
    return picture(b64decode(block["png"]), block.get("alt") or block["title"], width="100%", **drawn)


def _fold(block: Block, figures: Path) -> list[Node]:
    """What only the HTML has: the numbers to download, and the code."""
    parts, numbers = [], figures / f"{block.get('name')}.csv"
    if "name" in block and numbers.exists():
        address = f"data:text/csv;charset=utf-8;base64,{b64encode(numbers.read_bytes()).decode()}"
        parts.append(paragraph(pandoc.link(address, "Download the numbers", download=numbers.name)))
    if source := block.get("code"):
        parts.append(div("folded", paragraph("From ", code(block["notebook"])), listing(source, "python")))
    return [div("extras", *parts)] if parts else []


def _table(block: Block) -> Node:
    stride, sides = block.get("stride", 0), alignments(block)
    # A rule parts the groups of rows, or else rows that run to several lines.
    ruled = stride or any(sum(map(len, row)) > 130 for row in block["rows"])

    def cells(row: list[str], coded: list[int]) -> list[list]:
        shown = [code(cell) if column in coded else cell for column, cell in enumerate(row)]
        return [grids.cell([plain(shown[n])], sides[n], agreement(block, cell)) for n, cell in enumerate(row)]

    groups = block.get("groups", ())
    spanning = [grids.cell([plain(cell)], "center", "group" * bool(cell), 1, width) for cell, width in groups]
    head = [grids.row(spanning)] * bool(groups) + [grids.row(cells(block["header"], []))]
    body = []
    for number, row in enumerate(block["rows"]):
        own = cells(row, block.get("code_columns", []))
        if stride:  # one label for the rows of ours, the published numbers and their agreement
            own[:1] = [] if number % stride else [grids.cell(own[0][4], "left", "", stride)]
        body.append(grids.row(own, "opens" if ruled and number and not number % ruled else ""))
    return grids.table(head + body, len(head))
