"""The report as one HTML file, which needs no network and runs no script."""

from nowcastlib.paths import TEMPLATES
from nowcastlib.publish.document import pandoc
from nowcastlib.publish.document.pandoc import Node, attributes, div, node, style_of
from nowcastlib.publish.document.widths import rows_of

SENTENCE = 40  # a cell this long needs room to wrap in
ACCENTS = {"\u0302": "\u02c6", "\u0303": "\u02dc"}  # browsers misplace the combining hat and tilde


def page(body: list[Node], meta: dict[str, Node], depth: int) -> bytes:
    template = f"--template={TEMPLATES / 'report.html'}"
    options = ("--to=html5", "--mathml", "--toc", f"--toc-depth={depth}", template)
    html = pandoc.write(pandoc.walk(body, _dress), meta, *options).decode()
    for combining, spacing in ACCENTS.items():
        html = html.replace(f">{combining}</mo>", f">{spacing}</mo>")
    return html.encode()


def _dress(item: Node) -> list[Node] | None:
    if style_of(item) == "folded":
        opening, closing = (
            node("RawBlock", ["html", tag]) for tag in ("<details><summary>Code</summary>", "</details>")
        )
        return [opening, *item["c"][1], closing]
    if item["t"] == "Table":
        for cell in (cell for _, cells in rows_of(item) for cell in cells):
            if len(pandoc.words(cell[4])) > SENTENCE:
                cell[0][1].append("sentence")
        return [div("scroll", item)]
    if item["t"] == "Image" and ["width", "100%"] in item["c"][0][2]:
        return [node("Image", [attributes("wide"), *item["c"][1:]])]
    return None
