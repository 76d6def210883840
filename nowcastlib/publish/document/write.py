"""An article's three files."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from nowcastlib.publish.document import pdf, web, word
from nowcastlib.publish.document.article import Article
from nowcastlib.publish.document.pandoc import div, node, paragraph, text


def write_files(title: str, article: Article, notices: Sequence[str], folder: Path, depth: int) -> None:
    """report.html, .pdf and .docx. `notices` stand under the title, and the contents go `depth` deep."""
    meta = {"title": node("MetaInlines", [text(title)]), "lang": node("MetaString", "en-GB")}
    if article.subtitle:
        meta["subtitle"] = node("MetaInlines", [text(article.subtitle)])
    if article.abstract:
        meta["abstract"] = node("MetaBlocks", article.abstract)
    meta["notices"] = node("MetaBlocks", [div("warning", paragraph(notice)) for notice in notices])
    with ThreadPoolExecutor() as pool:
        files = {
            "pdf": pool.submit(
                pdf.typeset, article.body, meta, depth, article.figures, article.warnings.append
            ),
            "html": pool.submit(web.page, article.body, meta, depth),
            "docx": pool.submit(word.document, article.body, meta, depth),
        }
        for kind, content in files.items():
            (folder / f"report.{kind}").write_bytes(content.result())
