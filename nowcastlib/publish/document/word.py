"""The report as a Word file, with the styles of templates/word/."""

import re
import tempfile
from pathlib import Path
from zipfile import ZipFile, ZipInfo

from nowcastlib.paths import TEMPLATES
from nowcastlib.publish.document import pandoc
from nowcastlib.publish.document.pandoc import Node, attributes, node, style_of
from nowcastlib.publish.document.widths import fitted, rows_of, with_widths
from nowcastlib.publish.jupyter import TINTS

PARTS = {
    "document.xml": "word",
    "styles.xml": "word",
    "footer1.xml": "word",
    "document.xml.rels": "word/_rels",
}
BLOCK_STYLES = {"caption": "Table Caption", "references": "Bibliography", "claim": "Claim", "tile": "Tile"}
BLOCK_STYLES |= {"lead": "Lead", "note": "Note", "warning": "Warning"}
RUN_STYLES = {"note": "Note Text", "value": "Value"}
RUN_STYLES |= dict.fromkeys(["holds", "mixed", "fails", "not-replicated", "cannot-be-tested"], "Verdict")
GAP = "\u2060" + "\u00a0" * 8  # before an equation's number. LibreOffice drops spaces that nothing precedes
# LibreOffice cannot draw a power of a lone bracket, nor a star as a power unless it is text.
_RAISED = re.compile(r"(?<!\\left)\(([^()]*)(?<!\\right)\)(?=[\^_])")


def document(body: list[Node], meta: dict[str, Node]) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        with ZipFile(styles := Path(folder) / "styles.docx", "w") as archive:
            for name, place in PARTS.items():  # undated, since pandoc copies the dates
                archive.writestr(ZipInfo(f"{place}/{name}"), (TEMPLATES / "word" / name).read_bytes())
        contents = _contents(body) if "supplement" in meta else []
        blocks = pandoc.walk([*meta["notices"]["c"], *contents, *body], _dress)
        known = {key: meta[key] for key in meta.keys() - {"notices", "article", "supplement"}}
        return pandoc.write(blocks, known, "--to=docx", f"--reference-doc={styles}")


def _contents(body: list[Node]) -> list[Node]:
    """Links to the sections. Word's own table of contents would be empty until the reader updated it."""
    headings = [item for item in body if item["t"] == "Header" and item["c"][0] <= 2]
    contents = [_styled("Div", "TOC Heading", [pandoc.paragraph("Contents")])]
    for level, (anchor, _, _), title in (heading["c"] for heading in headings):
        contents.append(_styled("Div", f"toc {level}", [pandoc.paragraph(pandoc.link(f"#{anchor}", *title))]))
    return contents


def _dress(item: Node) -> list[Node] | None:
    style = style_of(item)
    match item["t"], item.get("c"):
        case "Table", _:
            return [_table(item)]
        case "Div", _ if style == "extras":
            return []
        case "Div", [_, tiles] if style == "tiles":
            cells = [[attributes(), {"t": "AlignDefault"}, 1, 1, [tile]] for tile in tiles]
            columns = [[{"t": "AlignLeft"}, {"t": "ColWidth", "c": 1 / len(tiles)}]] * len(tiles)
            none = attributes()
            return [
                node(
                    "Table",
                    [none, [None, []], columns, [none, []], [[none, 0, [], [[none, cells]]]], [none, []]],
                )
            ]
        case "Div", [_, content] if style in BLOCK_STYLES:
            return [_styled("Div", BLOCK_STYLES[style], content)]
        case "Span", [_, content] if style in RUN_STYLES:
            return [_styled("Span", RUN_STYLES[style], content)]
        case "Math", [mode, tex] if "\\big" not in tex.lower():
            paired = _RAISED.sub(r"\\left(\1\\right)", tex)
            return [node("Math", [mode, paired.replace("^*", r"^{\text{*}}")])]
        case "Span", [_, [maths, number]] if style == "equation":
            return [node("Math", [maths["c"][0], rf"{maths['c'][1]} \text{{{GAP}{pandoc.words(number)}}}"])]
        case "Image", [[_, _, pairs], alt, target] if ["width", "100%"] in pairs:
            return [node("Image", [attributes(pairs={"width": "6.2in"}), alt, target])]
    return None


def _table(table: Node) -> Node:
    shares, scale = fitted(table)
    for number, ((_, classes, _), cells) in enumerate(rows_of(table)):
        for cell in cells:
            content = [inline for block in pandoc.find(cell[4], "Plain", "Para") for inline in block["c"]]
            content = content or [pandoc.text("\u00a0")]  # an empty cell would lose its style, and grow
            if number < len(table["c"][3][1]):
                content = [node("Strong", content)]
            for verdict in set(cell[0][1]) & set(TINTS):
                content = [_styled("Span", verdict.capitalize(), content)]
            style = ("Table Small" if scale < 0.9 else "Table Text") + " Spaced" * ("opens" in classes)
            cell[4] = [_styled("Div", style, [node("Para", content)])]
    return with_widths(table, shares)


def _styled(kind: str, style: str, content: list[Node]) -> Node:
    return node(kind, [attributes(pairs={"custom-style": style}), content])
