"""Tables on a page. Every number here is made up."""

import random
import re
import shutil
import subprocess
from collections import Counter

import pandas as pd
import pytest
from nbformat.v4 import new_code_cell, new_output


def output(html):
    return new_code_cell("pass", outputs=[new_output("display_data", {"text/html": html})])


def frames(seed):
    rng = random.Random(seed)
    for columns in (1, 9, 12, 14, 20, 45):
        form = rng.choice(["{:.6f}", "{:.2e}", "{:,.0f}", "{:.1%}", "{:.0f}"])
        scale = 10 ** rng.choice([0, 3, 12] if form.endswith("0f}") else [0])
        rows = [[form.format(rng.gauss(0, 9) * scale) for _ in range(columns)] for _ in range(2)]
        yield pd.DataFrame(rows, pd.MultiIndex.from_product([["Region"], ["2025Q1", "2025Q2"]]))


@pytest.fixture(scope="module")
def report(publish):
    nested = "<table><tr><td><table><tr><td>1</td></tr></table><table><tr><td>2</td></tr></table></table>"
    return publish(
        *(output(frame.to_html()) for frame in frames(0)), "|a|\n|-|\n|1|\n\n|b|\n|-|\n|2|", nested
    )


def assert_whole(text):
    """Each number of the frames stands unbroken in some pages' text."""
    numbers = Counter(number for frame in frames(0) for number in frame.to_numpy().flat)
    assert numbers - Counter(text.replace("\u2212", "-").split()) == Counter()


def test_two_tables_never_touch_in_word(report):
    parents = [report.word.find("{*}body"), *report.word.findall(".//{*}tc")]
    for parent in parents:
        order = "".join(child.tag.rpartition("}")[2] + " " for child in parent if "bookmark" not in child.tag)
        assert "tbl tbl" not in order
    assert len(report.word.findall(".//{*}tbl")) > 12


def test_no_number_breaks_in_the_pdf(report):
    assert_whole(report.pdf)


def test_no_number_breaks_in_word(report, tmp_path):
    if not (shutil.which("soffice") and shutil.which("pdftotext")):
        pytest.skip("needs LibreOffice and pdftotext")
    profile = f"-env:UserInstallation={(tmp_path / 'profile').as_uri()}"
    convert = ["soffice", profile, "--headless", "--convert-to", "pdf", report.folder / "report.docx"]
    subprocess.run(convert, cwd=tmp_path, check=True, capture_output=True)
    assert_whole(
        subprocess.check_output(["pdftotext", "-raw", tmp_path / "report.pdf", "-"], encoding="utf-8")
    )


def test_a_minus_cannot_end_a_line_in_word(publish):
    text = publish("From -0.4 (-.5) in 2024-25, `x -1`.").text("docx")
    assert "From \u22120.4 (\u2212.5) in 2024-25, x -1." in text


def test_a_minus_in_plain_output_stays_with_its_number_in_word(publish):
    cell = new_code_cell("pass", outputs=[new_output("stream", text="1.5 -2.5")])
    assert "1.5 \u22122.5" in publish(cell).text("docx")


def test_each_panel_of_a_wide_table_names_its_rows(publish):
    report = publish(output([*frames(0)][-1].to_html()))
    panels = ["".join(table.itertext()) for table in report.word.findall(".//{*}tbl")][:-1]
    assert len(panels) > 1 == len(report.page("table")) - 1
    assert all(re.search("Region.*2025Q1.*2025Q2", panel, re.DOTALL) for panel in panels)


def test_any_spans_and_ragged_rows_lose_no_cell(publish, kind):
    rng, names = random.Random(1), iter(range(1000, 9999))

    def cell():
        tag, spans = rng.choice(["td", "td", "th"]), rng.choices([1, 1, 1, 2, 3], k=2)
        return f'<{tag} rowspan="{spans[0]}" colspan="{spans[1]}">n{next(names)}</{tag}>'

    def row():
        return f"<tr>{''.join(cell() for _ in range(rng.randrange(5)))}</tr>"

    report = publish(*(f"<table>{''.join(row() for _ in range(4))}</table>" for _ in range(30)))
    assert sorted(re.findall(r"n\d{4}", report.text(kind))) == [f"n{n}" for n in range(1000, next(names))]
