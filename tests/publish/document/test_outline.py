"""The article and its supplement, from notebooks made up for the purpose."""

import json
import tomllib

import pytest
from helpers import ROOT, contents
from nbformat.v4 import new_code_cell, new_markdown_cell, new_output

from nowcastlib.publish.document.reports import EDITION, write_compendium
from nowcastlib.publish.records import Record, fingerprint, table_block, write_text


def text(source, *tags):
    return new_markdown_cell(source, metadata={"tags": list(tags)})


def shown(block, *tags):
    output = new_output("display_data", {"text/plain": ""}, metadata={"nowcast": block})
    return new_code_cell("code = 1", outputs=[output], metadata={"tags": list(tags)})


def table(name, *tags, **more):
    return shown(table_block(f"Of {name}.", ["a"], [["1"]]) | {"name": name} | more, *tags)


NOTEBOOKS = {
    "overview": [
        text("# Overview\n\nA1 [the table](#far), [errors](#far), [by hand](us/2_hand.ipynb)."),
        text("A2 [Coverdale](references.bib#coverdale) and [data](us/1_main.ipynb#Data)."),
        shown({"kind": "abstract", "text": "First paragraph.\n\nSecond paragraph."}, "plumbing"),
        shown({"kind": "abstract", "text": "Third paragraph."}, "plumbing"),
    ],
    "us/1_main": [
        text("# Main\n\nA3\n\n## Data\n\nA4"),
        table("near", explains_stand_ins=True),
        text("S1", "supplement"),
        shown({"kind": "text", "text": "A5"}, "show-code"),
        text("## Detail\n\nS2 [the table](#near), [Coverdale](../references.bib#coverdale)", "supplement"),
        table("far", stand_ins="Made-up ones."),
        text("### Deeper\n\nS3"),
        text("### Back\n\nA6", "article"),
        text("A7"),
        text("### Deeper again\n\nS4\n\n## Results\n\nA8"),
    ],
    "us/2_hand": [text("# By hand\n\nS5", "supplement"), text("## Data\n\nS6"), table("last")],
}


def build(folder):
    records = []
    for name, cells in NOTEBOOKS.items():
        write_text(folder / "notebooks" / f"{name}.ipynb", json.dumps({"cells": cells}))
        records.append(Record(name, fingerprint=fingerprint({"cells": cells})))
    assert write_compendium(records, folder, folder) == []
    return folder


@pytest.fixture(scope="module")
def documents(tmp_path_factory, read_report):
    folder = build(tmp_path_factory.mktemp("compendium"))
    return read_report(folder), read_report(folder, "supplement")


@pytest.mark.parametrize("kind", ["pdf", "docx"])
def test_tags_decide_the_document_and_the_article_has_no_code(documents, kind):
    article, supplement = documents
    marks = [f"A{n}" for n in range(1, 9)]
    assert [(article.count(kind, mark), supplement.count(kind, mark)) for mark in marks] == [(1, 0)] * 8
    for mark in ("Data S1", "Detail S2", "Deeper S3", "Deeper again S4", "By hand S5", "Data S6", "code = 1"):
        assert not article.count(kind, mark), mark
    for mark in ("Deeper S3", "Deeper again S4", "S1.2 By hand S5", "Data S6", "code = 1"):
        assert supplement.count(kind, mark) == 1, mark
    assert not article.count(kind, "Deeper") and not supplement.count(kind, "Results")


def test_references_name_the_other_document(documents, kind):
    article, supplement = documents
    said = "Table S1 (in the supplement), errors (Table S1, in the supplement), "
    assert article.count(kind, f"{said}by hand (section S1.2, in the supplement).") == 1
    assert article.count(kind, "Coverdale (2026) and data.") == 1
    assert supplement.count(kind, "Table 2.1 (in the article), Coverdale (2026)") == 1
    assert supplement.count(kind, "† Uses stand-ins. See Table 2.1, in the article.") == 1
    assert supplement.count(kind, "Table S2. Of last.") == 1
    assert all(each.count(kind, "Bridge Equations and Real-Time") >= 2 for each in documents)


def test_links_lead_somewhere_in_every_format(documents):
    article = documents[0]
    ids = [tag["id"] for tag in article.page.select("[id]")]
    links = {link["href"] for link in article.page.select("a:not([href^=http])")}
    assert len(ids) == len(set(ids)) and links <= {f"#{each}" for each in ids}
    assert b'Target="supplement.docx#far"' in article.word_files["word/_rels/document.xml.rels"]
    assert b"(supplement.pdf#far)" in (article.folder / "report.pdf").read_bytes()


def test_the_first_page_has_the_version_the_date_and_the_whole_abstract(documents):
    first = " ".join(documents[0].pdf.partition("\f")[0].split())
    assert EDITION["page"]["title"] in first and f"Version {EDITION['version']}, {EDITION['date']}" in first
    assert "First paragraph. Second paragraph. Third paragraph." in first
    assert len(documents[0].page.select(".abstract p")) == 3
    assert documents[1].count("docx", f"Supplement to “{EDITION['page']['title']}”") == 1


def test_a_second_build_changes_no_byte(documents, tmp_path):
    assert contents(build(tmp_path)) == contents(documents[0].folder)


def test_an_analysts_report_is_one_document(publish, kind):
    report = publish(text("# Mine\n\nKept", "supplement"))
    assert sorted(path.name for path in report.folder.iterdir()) == [
        "report.docx",
        "report.html",
        "report.pdf",
    ]
    assert report.count(kind, "Kept") == 1 and not report.count(kind, "Version")


def test_the_title_page_has_the_projects_version():
    assert (
        tomllib.loads((ROOT / "pyproject.toml").read_text("utf-8"))["project"]["version"]
        == EDITION["version"]
    )
