"""The compendium's report, as a referee gets it."""

import json
import re

import pytest

from nowcastlib.paths import NOTEBOOKS
from nowcastlib.publish.contents import select

IDENTIFIER = re.compile(r"\b[A-Za-z0-9]+(?:_[A-Za-z0-9]+)+\b")


@pytest.fixture(scope="module")
def report(rebuilt, read_report):
    return read_report(rebuilt)


@pytest.fixture(scope="module")
def supplement(rebuilt, read_report):
    return read_report(rebuilt, "supplement")


def letters(text):
    return re.sub(r"[^a-z]", "", text.lower().replace("\ufb01", "fi"))


def paragraphs(folder):
    """The papers' notebooks' paragraphs, each as its stretches of plain words."""
    for name in select(["us", "portugal"]):
        for cell in json.loads((folder / "notebooks" / f"{name}.ipynb").read_bytes())["cells"]:
            for text in "".join(cell["source"]).split("\n\n") if cell["cell_type"] == "markdown" else ():
                stretches = re.split(r"\$\$.*?\$\$|\$.*?\$|\]\(.*?\)", text, flags=re.DOTALL)
                if len(text.split()) >= 12:
                    yield [letters(stretch) for stretch in stretches]


def test_nine_in_ten_paragraphs_are_in_the_report(report, supplement, rebuilt, kind):
    whole = letters(report.text(kind) + supplement.text(kind))
    found = [all(stretch in whole for stretch in stretches) for stretches in paragraphs(rebuilt)]
    assert len(found) > 50
    assert sum(found) >= 0.9 * len(found)


def test_no_raw_identifier_stands_outside_code(report):
    prose = [text for text in report.page.body.strings if not text.find_parent(["code", "math", "a"])]
    prose += [link.text for link in report.page.select("a[href^='#']") if not link.code]
    prose += [image["alt"] for image in report.page("img")]
    assert sorted(set(IDENTIFIER.findall(" ".join(prose)))) == []


def test_every_link_and_citation_in_a_notebook_resolves(report, rebuilt):
    ids = [tag["id"] for tag in report.page.select("[id]")]
    assert len(ids) == len(set(ids))
    assert {link["href"][1:] for link in report.page.select("a[href^='#']")} <= set(ids)
    for name in select([]):
        path = rebuilt / "notebooks" / f"{name}.ipynb"
        cells = [cell for cell in json.loads(path.read_bytes())["cells"] if cell["cell_type"] == "markdown"]
        for file, _, key in re.findall(r"\]\((?!http)([^)#]*)(#([^)]*))?\)", json.dumps(cells)):
            assert (
                not file
                or (NOTEBOOKS / name)
                .parent.joinpath(file)
                .with_suffix(".py" if file.endswith(".ipynb") else "." + file.rpartition(".")[2])
                .exists()
            ), (name, file)
            assert not key or (f"ref-{key}" if file.endswith(".bib") else key) in ids, (name, key)


def test_the_first_screen_names_both_papers(report, kind):
    opening = letters(report.page.header.text if kind == "html" else report.text(kind)[:1500])
    assert letters("Economic Nowcasting with Bridge Equations and Real-Time Evaluation in R") in opening
    assert letters("Nowcasting GDP: An Application to Portugal") in opening
    assert letters("We rebuild two papers") in opening


def test_the_report_is_self_contained_and_unmarked(report):
    assert all(tag["src"].startswith("data:") for tag in report.page.select("[src]"))
    assert not report.page.select("script, link, .warning")
    assert not report.page.select(".math:not(:has(math))"), "pandoc could not read this maths"


def test_the_papers_exhibits_stand_once_and_in_order(report):
    labels = [label.text for label in report.page.select("figcaption > strong, .caption strong")]
    assert len(labels) == len(set(labels))
    for paper, count in {"US": 5, "Portuguese": 7}.items():
        figures = [label for label in labels if label.startswith("Figure") and paper in label]
        assert figures == [f"Figure {number} of the {paper} paper." for number in range(1, count + 1)]
    assert [label for label in labels if re.match(r"Table A\d", label)] != []


def test_each_figure_has_its_own_alternative_text_code_and_numbers(report):
    for figure in report.page("figure"):
        assert figure.img["alt"] not in figure.figcaption.text, figure.parent["id"]
        assert figure.parent.details and figure.parent.select_one("a[download]"), figure.parent["id"]


def test_stand_ins_are_explained_once_and_marked_elsewhere(report):
    assert report.count("html", "Stand-ins replace") == 0
    assert report.count("pdf", "Stand-ins are used") == 0
    assert report.count("html", "What stands in for it") == 1
    mark = report.page.find(id="pt_table_a1").find("a", string="† Uses stand-ins.")
    assert "What stands in for it" in report.page.find(id=mark["href"][1:]).text


def test_the_article_is_of_a_journals_length_and_has_the_papers_exhibits(report, supplement):
    assert 20 <= report.pdf.count("\f") <= 30
    for kind in ("pdf", "docx"):
        for paper, figures, tables in [
            ("US", 5, ["1"]),
            ("Portuguese", 7, ["1", "A1", "A2", "A3", "A4", "A5"]),
        ]:
            labels = [*(f"Figure {n}" for n in range(1, figures + 1)), *(f"Table {n}" for n in tables)]
            assert all(report.count(kind, f"{label} of the {paper} paper.") for label in labels)
        assert supplement.count(kind, "SHA-256") and not report.count(kind, "SHA-256")
    assert b'<w:pStyle w:val="SourceCode"' not in report.word_files["word/document.xml"]


def test_a_doi_can_be_copied_from_the_pdf(report):
    assert "forecast4030039" in report.pdf and "\u200b" not in report.pdf


def test_the_papers_figures_are_drawn_in_the_pdf_not_pasted(report):
    assert b"/Subtype/Image" not in (report.folder / "report.pdf").read_bytes().replace(b" /", b"/")
    assert report.count("pdf", "Nowcast minus realised, points")
