"""A report's files, written side by side."""

from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

from nowcastlib.publish.document import pandoc, pdf, web, word
from nowcastlib.publish.document.outline import ARTICLE, SUPPLEMENT
from nowcastlib.publish.document.pandoc import Node, div, heading, link, node, paragraph, text

STEMS = {ARTICLE: "report", SUPPLEMENT: "supplement"}


def title_page(abstract: Sequence[str], notices: Sequence[str], **lines: str) -> dict[str, Node]:
    """Pandoc's metadata. `lines` are the title, subtitle and date."""
    meta = {key: node("MetaInlines", [text(line)]) for key, line in lines.items() if line}
    meta["notices"] = node("MetaBlocks", [div("warning", paragraph(notice)) for notice in notices])
    if paragraphs := [paragraph(each) for said in abstract for each in said.split("\n\n")]:
        meta["abstract"] = node("MetaBlocks", paragraphs)
    return meta | {"lang": node("MetaString", "en-GB")}


def write_files(bodies: dict[str, list[Node]], meta: dict[str, Node], folder: Path) -> list[str]:
    """One HTML file, and a PDF and a Word file of the article and of any supplement. Returns any warnings."""
    warnings: list[str] = []
    whole, metas = bodies[ARTICLE], {ARTICLE: meta}
    if bodies[SUPPLEMENT]:
        whole = [*whole, heading(1, "the-supplement", "Supplement"), *bodies[SUPPLEMENT]]
        title = node("MetaInlines", [text(f"Supplement to “{pandoc.words(meta['title'])}”")])
        metas[SUPPLEMENT] = {key: meta[key] for key in meta.keys() - {"abstract"}} | {"title": title}
    with ThreadPoolExecutor() as pool:
        files = {"report.html": pool.submit(web.page, whole, meta, depth=len(metas))}
        for document, own in metas.items():
            own = own | {document: node("MetaBool", len(metas) > 1)}  # which look the templates give it
            files[f"{STEMS[document]}.pdf"] = pool.submit(
                pdf.typeset, _alone(bodies, document, "pdf"), own, folder / "figures", warnings.append
            )
            files[f"{STEMS[document]}.docx"] = pool.submit(
                word.document, _alone(bodies, document, "docx"), own
            )
    for name, content in files.items():
        (folder / name).write_bytes(content.result())
    return sorted(warnings)


def _alone(bodies: dict[str, list[Node]], document: str, suffix: str) -> list[Node]:
    """One document's body, in which links to the other lead to that one's file."""
    other = SUPPLEMENT if document == ARTICLE else ARTICLE
    away = {f"#{anchor}" for anchor in pandoc.anchors(bodies[other])}

    def visit(item: Node) -> list[Node] | None:
        if item["t"] == "Link" and item["c"][2][0] in away:
            return [link(f"{STEMS[other]}.{suffix}{item['c'][2][0]}", *item["c"][1])]
        return None

    return list(pandoc.walk(bodies[document], visit))
