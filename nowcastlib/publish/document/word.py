"""The report as a Word file, with the styles of templates/word/."""

import re
import tempfile
from pathlib import Path
from zipfile import ZipFile, ZipInfo

from nowcastlib.paths import TEMPLATES
from nowcastlib.publish.document import grids, pandoc
from nowcastlib.publish.document.pandoc import Node, attributes, node, paragraph
from nowcastlib.publish.jupyter import TINTS

VERDICTS = dict.fromkeys(["holds", "mixed", "fails", "not-replicated", "cannot-be-tested"], "Verdict")
BLOCKS = {style: style.capitalize() for style in ("claim", "tile", "lead", "note", "warning")}
BLOCKS |= {"caption": "Table Caption", "references": "Bibliography"}
STYLES = {"Div": BLOCKS, "Span": VERDICTS | {"note": "Note Text", "value": "Value"}}
GAP = "\u2060" + "\u00a0" * 8  # before an equation's number. LibreOffice drops spaces that nothing precedes
# Word joins two tables that no paragraph parts.
AFTER_TABLE = node("RawBlock", ["openxml", '<w:p><w:pPr><w:pStyle w:val="AfterTable"/></w:pPr></w:p>'])
# LibreOffice cannot draw a power of a lone bracket, nor a star as a power unless it is text.
_RAISED = re.compile(r"(?<!\\left)\(([^()]*)(?<!\\right)\)(?=[\^_])")
_MINUS = re.compile(r"(?<![^\s(\[=])-(?=\.?\d)")  # Word would end a line after a hyphen


def document(body: list[Node], meta: dict[str, Node], contents: bool) -> bytes:
    with tempfile.TemporaryDirectory() as folder:
        with ZipFile(styles := Path(folder) / "styles.docx", "w") as archive:
            for part in sorted((TEMPLATES / "word").glob("*.xml*")):  # undated, since pandoc copies the dates
                place = "word/_rels" if part.suffix == ".rels" else "word"
                archive.writestr(ZipInfo(f"{place}/{part.name}"), part.read_bytes())
        blocks = pandoc.walk([*meta["notices"]["c"], *_contents(body) * contents, *body], _dress)
        meta = meta | {"notices": node("MetaBlocks", [])}  # they open the body instead
        return pandoc.write(blocks, meta, "--to=docx", f"--reference-doc={styles}")


def _contents(body: list[Node]) -> list[Node]:
    """Links to the sections. Word's own table of contents would be empty until the reader updated it."""
    lines = [_styled("Div", "TOC Heading", [paragraph("Contents")])]
    for level, (anchor, _, _), title in (h["c"] for h in body if h["t"] == "Header" and h["c"][0] < 3):
        lines.append(_styled("Div", f"toc {level}", [paragraph(pandoc.link(f"#{anchor}", *title))]))
    return lines


def _dress(item: Node) -> list[Node] | None:
    match item["t"], item.get("c"):
        case "Str", str(content):
            return [node("Str", _MINUS.sub("\u2212", content))]
        case "Link", [_, content, [address, _]]:
            return [pandoc.link(re.sub(r"^(\w+)\.pdf#", r"\1.docx#", address), *content)]
        case "Table", _:
            return [each for panel in grids.fitted(item) for each in (_table(*panel), AFTER_TABLE)]
        case "Div", [[_, ["output"], _], [{"c": [_, content]}]]:
            return [pandoc.listing(_MINUS.sub("\u2212", content))]
        case "Div", [[_, ["tiles"], _], tiles]:
            cells, across = [grids.cell([tile], "left") for tile in tiles], min(len(tiles), 4)
            rows = [grids.row(cells[start : start + across]) for start in range(0, len(cells), across)]
            return [grids.table(rows, 0, dict.fromkeys(range(across), 1 / across)), AFTER_TABLE]
        case "Div" | "Span" as kind, [[_, [style], _], content] if style in STYLES[kind]:
            return [_styled(kind, STYLES[kind][style], content)]
        case "Math", [mode, tex] if "\\big" not in tex.lower():
            paired = _RAISED.sub(r"\\left(\1\\right)", tex)
            return [node("Math", [mode, paired.replace("^*", r"^{\text{*}}")])]
        case "Span", [[_, ["equation"], _], [maths, number]]:
            return [node("Math", [maths["c"][0], rf"{maths['c'][1]} \text{{{GAP}{pandoc.words(number)}}}"])]
        case "Image", [[_, _, pairs], alt, target] if ["width", "100%"] in pairs:
            return [node("Image", [attributes(pairs={"width": "5.2in"}), alt, target])]
    return None


def _table(table: Node, scale: float) -> Node:
    size = "Text" if scale == 1 else "Small" if scale > 15 / 17 else "Tiny"  # 8.5, 7.5 and 6.5 points
    for number, ((_, classes, _), cells) in enumerate(grids.rows_of(table)):
        for cell in cells:
            runs = ["Strong"] if number < len(table["c"][3][1]) else set(cell[0][1]) & set(TINTS)
            blocks = [dict(block) for block in cell[4]] or [pandoc.plain()]
            for line in (block for block in blocks if block["t"] == "Plain"):
                line |= paragraph(*line["c"] or "\u00a0")  # an empty cell would lose its style, and grow
                for run in runs:
                    line["c"] = [_styled("Span", run.capitalize(), line["c"])]
            cell[4] = [_styled("Div", f"Table {size}" + " Spaced" * ("opens" in classes), blocks)]
    return table


def _styled(kind: str, style: str, content: list[Node]) -> Node:
    return node(kind, [attributes(pairs={"custom-style": style}), content])
