"""The report as one HTML file, which needs no network and runs no script."""

import re
from html import unescape

from nowcastlib.paths import TEMPLATES
from nowcastlib.publish.document import grids, pandoc
from nowcastlib.publish.document.pandoc import Node, attributes, div, node

TEMPLATE = TEMPLATES / "report.html"
SENTENCE = 40  # a cell this long needs room to wrap in
FOLD = [node("RawBlock", ["html", tag]) for tag in ("<details><summary>Code</summary>", "</details>")]


def page(body: list[Node], meta: dict[str, Node], depth: int, warnings: list[str]) -> bytes:
    options = ("--to=html5", "--mathml", "--toc", f"--toc-depth={depth}")
    html = pandoc.write(pandoc.walk(body, _dress), meta, *options, f"--template={TEMPLATE}").decode()
    html = re.sub(r'<a href="\w+\.pdf#', '<a href="#', html)  # this file holds both documents
    for tex in re.findall(r'<span class="math \w+">([^<]*)', html):  # which pandoc could not read
        warnings.append(f"The report shows this maths as it was typed: {unescape(tex)}")
    # Browsers misplace the combining hat and tilde.
    return html.replace(">\u0302</mo>", ">\u02c6</mo>").replace(">\u0303</mo>", ">\u02dc</mo>").encode()


def _dress(item: Node) -> list[Node] | None:
    match item["t"], item.get("c"):
        case "Div", [[_, ["folded"], _], content]:
            return [FOLD[0], *content, FOLD[1]]
        case "Table", _:
            for cell in (cell for _, cells in grids.rows_of(item) for cell in cells):
                cell[0][1] += ["sentence"] * (len(pandoc.words(cell[4])) > SENTENCE)
            return [div("scroll", item)]
        case "Image", [[_, _, [["width", "100%"], *_]], *content]:
            return [node("Image", [attributes("wide"), *content])]
    return None
