"""An analyst's notebook as a report. Every number here is made up."""

import socket
import time
from base64 import b64decode

import matplotlib.pyplot as plt
import pytest
from helpers import contents
from nbformat.v4 import new_code_cell, new_markdown_cell, new_notebook

from nowcastlib.publish.document.reports import write_report
from nowcastlib.publish.records import Record, record_path
from nowcastlib.publish.runner.execute import Job, run_all

NAMES = [
    "**PIB** _real_ [a](b) ![c](d) `e` ~~f~~",
    "<b>PIB</b> & <script>alert(1)</script> &amp;",
    r"$x^2$ \input{a} \(y\) 50% #1_$ \\",
    '#panic("no") @a <b> // c /* d */ ]; "q" -- ...',
    "= 1. - + / a: b",
    "ΑΕΠ Продажи",
]
SHOWN = f"""
for number, name in enumerate({NAMES!r}):
    show.heading(name)
    show.say(name)
    show.tiles([(name, "1", "small")])
    table = pd.DataFrame({{name: [1.5]}}, [name])
    show.table(f"table_{{number}}", name, table, note=name)
show.figure("bars", "Bars.", plots.bars(table[name], "Points"), table, alt={NAMES[1]!r})
"""
PROSE = r"""## My section

Some *stress*, a [source](https://example.org/page), [my bars](#bars) and $\beta_1$ by
[Coverdale](../references.bib#coverdale).<br>A <series> tag, and [a trap](javascript:alert(1)).

$$y_t = \alpha
+ \varepsilon_t \tag{7}$$

\begin{equation}z = 1\end{equation}

A line that wraps just before
2025. It goes on:
1. one
2. two

- first point
- second point

| Sector | Share |
|---|--:|
| Fishing | 12 |

Broken maths: $\frac{1}{$ and $\nosuchcommand{x}$. Quoted maths: $\text{"); #panic("no}$.

![My chart](my%20chart.png) ![My logo](logo.svg) ![Absent](absent.png) ![Not one](notes.txt)

![Far away](ADDRESS/a.png) <img src="ADDRESS/b.png" onerror="alert(1)">

<iframe src="ADDRESS/c"></iframe>

<div style="background: url(ADDRESS/d)" onclick="alert(1)">Boxed words<script src="ADDRESS/e"></script></div>

```{=typst}
#panic("no")
```

```
never closed
"""
OUTPUTS = """
print("Printed words")
print("A complaint", file=sys.stderr)
display(pd.DataFrame({"Mining <b>": [4.25]}), Markdown("Computed *Markdown*"))
wide = pd.DataFrame([range(1000, 1030)] * 2, pd.MultiIndex.from_product([["a"], [1, 2]]))
display(pd.DataFrame(), pd.DataFrame(columns=["a"]), wide, wide.T.head(2).style, {"a": 1})
show.table("empty", "No rows.", pd.DataFrame(columns=["a"]))
pd.Series([1, 2]).plot()
"""
IMPORTS = """
import sys
import pandas as pd
from IPython.display import Markdown
import nowcastlib as nc
from nowcastlib.publish import plots
show = nc.Exhibits()
print("Set-up noise")
"""


@pytest.fixture(scope="module")
def listener():
    with socket.create_server(("127.0.0.1", 0)) as server:
        server.setblocking(False)
        yield server


@pytest.fixture(scope="module")
def build(tmp_path_factory, listener):
    home = tmp_path_factory.mktemp("document")
    address = f"http://127.0.0.1:{listener.getsockname()[1]}"
    plt.imsave(home / "my chart.png", [[0, 1], [1, 0]])
    (home / "notes.txt").write_text("private", encoding="utf-8")
    logo = f'<circle r="9"/><image href="{address}/f.png" width="5" height="5"/>'
    svg = '<svg xmlns="http://www.w3.org/2000/svg" width="20" height="20">{}</svg>'
    (home / "logo.svg").write_text(svg.format('<circle r="9"/>'), encoding="utf-8")
    (home / "linked.svg").write_text(svg.format(logo), encoding="utf-8")
    cells = [
        new_markdown_cell("# My title\n\n![Linked](linked.svg)"),
        new_code_cell(IMPORTS, metadata={"tags": ["plumbing"]}),
        new_markdown_cell(PROSE.replace("ADDRESS", address)),
        new_markdown_cell("## Nothing here"),
        new_markdown_cell("## Said twice\n\nAfter the fence."),
        new_code_cell('show.heading("Said twice")'),
        new_code_cell(OUTPUTS),
        new_code_cell("argued = 6 * 7\nargued", metadata={"tags": ["show-code"]}),
        new_code_cell("folded_away = 1"),
        new_code_cell(SHOWN),
    ]
    job = Job("nowcast", new_notebook(cells=cells))
    run_all([job], home / "figures", print)
    record = Record.load(record_path(home / "figures", job.name))
    return home, lambda title=NAMES[3], notebook=job.notebook: write_report(
        title, notebook, record, home, home
    )


@pytest.fixture(scope="module")
def report(build, read_report, tmp_path_factory):
    home, write = build
    warnings, copy = write(), tmp_path_factory.mktemp("first")
    for path in home.glob("report.*"):
        path.rename(copy / path.name)
    made = read_report(copy)
    made.warnings = "\n".join(warnings)
    return made


@pytest.mark.parametrize("name", NAMES)
def test_names_stay_text(report, kind, name):
    """As a heading, a paragraph, a tile, and a table's title, header, row and note."""
    assert report.count(kind, name) >= 7


def test_prose_and_outputs_appear(report, kind):
    expected = (
        "My title|Some stress, a source, my bars (Figure 1)|Coverdale (2026)|A <series> tag|second point"
    )
    expected += "|Fishing|Boxed words|never closed|After the fence.|Printed words|Mining <b>|4.25"
    expected += r"|Computed Markdown|argued = 6 * 7|\nosuchcommand{x}|[Image not included: Far away]"
    assert [words for words in expected.split("|") if not report.count(kind, words)] == []
    assert not any(
        report.count(kind, words)
        for words in ("Set-up noise", "Nothing here", "<Axes", ".dataframe", "private")
    )
    assert bool(report.count(kind, "folded_away")) == (kind == "html")


def test_headings_equations_tables_and_images_are_real(report):
    main = report.page.main
    assert [heading.text for heading in main.find_all("h1")][:2] == ["My section", "Said twice"]
    assert main.find_all("h1")[2].text == NAMES[0]
    assert [bool(equation.math) for equation in main.select(".equation")] == [True, True]
    assert [[item.text for item in listed("li")] for listed in main("ol")] == [["one", "two"]]
    assert main.select_one(".equation .number").text == "(7)"
    assert {"My chart", "My logo", "A figure from the notebook", NAMES[1]} <= {i["alt"] for i in main("img")}
    assert len(report.word.findall(".//{*}oMathPara")) == 2
    assert (
        len(report.word.findall(".//{*}tbl")) == len(main("table")) + len(main.select(".tiles")) + 1
    )  # a panel
    assert len(report.word.findall(".//{*}drawing")) == len(main("img"))


def test_an_exhibit_has_its_numbers_and_its_code(report, build):
    exhibit = report.page.find(id="bars")
    numbers = b64decode(exhibit.find("a", download="bars.csv")["href"].partition(",")[2])
    assert numbers == (build[0] / "figures" / "bars.csv").read_bytes()
    assert "folded_away = 1" in exhibit.details.text


def test_nothing_is_fetched_or_run(report, listener):
    with pytest.raises(BlockingIOError):
        listener.accept()
    assert not report.page.select("script, iframe, link, object, [onclick], [onerror], [href^=javascript]")
    assert all(tag["src"].startswith("data:image/png") for tag in report.page.select("[src]"))
    assert not any("url(" in tag["style"] for tag in report.page.select("[style]"))
    assert b"127.0.0.1" not in report.word_files["word/_rels/document.xml.rels"]
    for name in ("a.png is left out: the report fetches nothing", "b.png", "absent.png", "notes.txt"):
        assert name in report.warnings


def test_a_second_build_changes_no_byte(report, build):
    home, write = build
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(time, "time", lambda: 2e9)  # on another day
        write()
    assert all((home / name).read_bytes() == content for name, content in contents(report.folder).items())


def test_a_character_without_a_font_is_not_lost_in_silence(build, read_report):
    home, write = build
    unassigned = "\U000e0fff"
    assert unassigned in write(f"GDP {unassigned} 国内", new_notebook())[0]
    assert read_report(home).count("html", "国内") == read_report(home).count("docx", "国内") == 1


def test_maths_that_typst_refuses_stands_as_typed(build, read_report):
    home, write = build
    notebook = new_notebook(cells=[new_markdown_cell(r"Fine $A \cap B \otimes C$, and odd $\sqrt{}$.")])
    assert write("Title", notebook) == [r"Warning: The PDF shows this maths as it was typed: \sqrt{}"]
    assert read_report(home).count("pdf", r"and odd \sqrt{}")
