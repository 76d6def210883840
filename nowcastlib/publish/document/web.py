"""The report as one HTML file, which needs no network and runs no script."""

import re
from collections.abc import Callable
from html import unescape

from nowcastlib.paths import TEMPLATES
from nowcastlib.publish.document import grids, pandoc
from nowcastlib.publish.document.pandoc import Node, attributes, div, node, style_of

TEMPLATE = TEMPLATES / "report.html"
SENTENCE = 40  # a cell this long needs room to wrap in
FOLD = [node("RawBlock", ["html", tag]) for tag in ("<details><summary>Code</summary>", "</details>")]


def page(body: list[Node], meta: dict[str, Node], depth: int, warn: Callable[[str], None]) -> bytes:
    options = ("--to=html5", "--mathml", "--toc", f"--toc-depth={depth}")
    html = pandoc.write(pandoc.walk(body, _dress), meta, *options, f"--template={TEMPLATE}").decode()
    html = re.sub(r'<a href="\w+\.pdf#', '<a href="#', html)  # this file holds both documents
    for tex in re.findall(r'<span class="math \w+">([^<]*)', html):  # which pandoc could not read
        warn(f"The report shows this maths as it was typed: {unescape(tex)}")
    # Browsers misplace the combining hat and tilde.
    return html.replace(">\u0302</mo>", ">\u02c6</mo>").replace(">\u0303</mo>", ">\u02dc</mo>").encode()


def _dress(item: Node) -> list[Node] | None:
    if style_of(item) == "folded":
        return [FOLD[0], *item["c"][1], FOLD[1]]
    if item["t"] == "Table":
        for cell in (cell for _, cells in grids.rows_of(item) for cell in cells):
            cell[0][1] += ["sentence"] * (len(pandoc.words(cell[4])) > SENTENCE)
        return [div("scroll", item)]
    if item["t"] == "Image" and ["width", "100%"] in item["c"][0][2]:
        return [node("Image", [attributes("wide"), *item["c"][1:]])]
    return None
