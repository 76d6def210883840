"""A report's files, written side by side."""

from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from nowcastlib.publish.document import pdf, web, word
from nowcastlib.publish.document.article import Article
from nowcastlib.publish.document.outline import ARTICLE, STEMS, SUPPLEMENT
from nowcastlib.publish.document.pandoc import Node, div, heading, node, paragraph, text, walk


def write_files(article: Article, lines: dict[str, str], notices: list[str], folder: Path) -> None:
    """One HTML file, and a PDF and a Word file of the article and of any supplement.

    The title page has the `lines` title, subtitle and date, and then the `notices`.
    """
    lines = lines | {"lang": "en-GB"}
    meta = {key: node("MetaInlines", [text(line)]) for key, line in lines.items() if line}
    meta["notices"] = node("MetaBlocks", [div("warning", paragraph(notice)) for notice in notices])
    abstract = [paragraph(each) for said in article.abstract for each in said.split("\n\n")]
    metas = {ARTICLE: meta | ({"abstract": node("MetaBlocks", abstract)} if abstract else {})}
    whole = article.bodies[ARTICLE]
    if article.bodies[SUPPLEMENT]:
        whole = [*whole, heading(1, "the-supplement", "Supplement"), *article.bodies[SUPPLEMENT]]
        metas[SUPPLEMENT] = meta | {"title": node("MetaInlines", [text(f"Supplement to “{lines['title']}”")])}
    with ThreadPoolExecutor() as pool:
        files = {"report.html": pool.submit(web.page, whole, metas[ARTICLE], len(metas), article.warnings)}
        for document, own in metas.items():
            body, look = walk(article.bodies[document], _on_paper), document if len(metas) > 1 else "report"
            files[f"{STEMS[document]}.pdf"] = pool.submit(pdf.typeset, body, own, look, article.warnings)
            files[f"{STEMS[document]}.docx"] = pool.submit(word.document, body, own, look == SUPPLEMENT)
    for name, content in files.items():
        (folder / name).write_bytes(content.result())


def _on_paper(item: Node) -> list[Node] | None:
    """Only the HTML has the code and the numbers to download."""
    return [] if item["t"] == "Div" and item["c"][0][1] == ["extras"] else None
