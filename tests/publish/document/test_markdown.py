"""A Markdown cell means in the report what it means in Jupyter. All the text here is generated."""

import json
import random
import re
import shutil
import subprocess
from pathlib import Path

import pytest
from bs4 import BeautifulSoup, Tag
from jupyterlab.commands import get_app_dir
from nbconvert.filters.markdown_mistune import markdown2html_mistune

WORDS = [*("growth", "fell", "0.6", "-1.25", "2025Q1", "a_b_c", "R&D", "5%", "(est.)", "x < y", "2 * 3")]
WORDS += [*("&amp;", "&le;", "café", r"\*", r"\_", '"so"', "a--b", "[1]", "[^a]", "#4", "~5", "@desk", "^2^")]
INLINES = [
    *("*{}*", "**{}**", "_{}_", "***{}***", "~~{}~~", "`{}`", "<b>{}</b>", "<i>{}</i>", "<s>{}</s>"),
    *("0.6<sup>{}</sup>", "CO<sub>{}</sub>", "<u>{}</u>", '<span style="color: red">{}</span>', "1<br>2 {}"),
    *("[{}](https://example.org/a_b?c=1&d=2)", "<https://example.org/x> {}", "https://example.org/y {}"),
    *("$a_1 * b_2 * c$ {}", "$ x $ {}", r"$\{{ z \}} < 1$ {}", "`$x$` {}", "<!-- unseen -->x {}"),
]
SAME = {"b": "strong", "i": "em", "s": "del", "th": "td"} | {f"h{level}": "h" for level in range(1, 7)}
MEANINGS = {"strong", "em", "del", "u", "sup", "sub", "code", "a", "li", "td", "blockquote", "h", "pre"}
BREAKS = {"p", "div", "li", "td", "h", "pre", "br", "hr", "ul", "ol", "table", "blockquote"}


def line(rng):
    marked = (rng.choice(INLINES).format(f"w{rng.randrange(999)}") for _ in range(rng.randrange(3)))
    parts = [*rng.choices(WORDS, k=rng.randint(1, 3)), *marked]
    return " ".join(["The", *rng.sample(parts, len(parts))])


def listed(rng, depth=0):
    start, bullet, lines = rng.choice([1, 1, 3, 10]), rng.choice(["- ", "* ", "+ ", "", ""]), []
    for number in range(start, start + rng.randint(1, 3)):
        mark = bullet or f"{number}. "
        lines.append(mark + line(rng))
        if depth < 2 and rng.random() < 0.3:
            lines += ["", *(" " * len(mark) + each for each in listed(rng, depth + 1).splitlines()), ""]
    return "\n".join(lines)


def table(rng):
    rule = [rng.choice(["---", ":--", "--:", ":-:"]) for _ in range(rng.randint(2, 3))]
    head, *body = ([line(rng) for _ in rule] for _ in range(rng.randint(2, 4)))
    return "\n".join(f"| {' | '.join(row)} |" for row in [head, rule, *body])


BLOCKS = [
    *(line, listed, table),
    lambda rng: f"{line(rng)}\n{line(rng)}  \n{line(rng)}",
    lambda rng: f"{line(rng)}\n{table(rng)}",
    lambda rng: f"{line(rng)}\n- {line(rng)}\n- {line(rng)}",
    lambda rng: f"{line(rng)}\n2025. {line(rng)}",
    lambda rng: f"{'#' * rng.randint(2, 4)} {line(rng)}\n{line(rng)}",
    lambda rng: f"> {line(rng)}\n> {line(rng)}",
    lambda rng: f"```\n{line(rng)}\n```",
    lambda rng: f"[^a]: {line(rng)} and more",
    lambda rng: f"$$\na_{rng.randrange(9)}\n+ b * c\n- d * e\n$$",
    lambda rng: f'<div class="alert">\n\n{line(rng)}\n\n</div>',
    lambda rng: "<table><tr><td>1</td><td>2<sup>a</sup></td></tr></table>",
]


def cells(seed, count=40):
    rng = random.Random(seed)
    return ["\n\nThen\n\n".join(rng.choice(BLOCKS)(rng) for _ in range(3)) for _ in range(count)]


def role(tag):
    """What an element does to the meaning of the text in it."""
    name = SAME.get(tag.name, tag.name)
    position = len(tag.find_previous_siblings([tag.name, "th"]))
    if name == "li":
        return f"item {int(tag.parent.get('start', 1)) + position}" if tag.parent.name == "ol" else "bullet"
    if name == "td":
        side = re.search("right|center", f"{tag.get('style')} {tag.get('align')}")
        return f"{tag.name} {position} {side[0] if side else 'left'}"
    return f"link {tag['href']}" if name == "a" else name


def reading(parent, roles=()):
    """Each word or formula with its roles, and a bar wherever a line must end."""
    for child in parent.children:
        if not isinstance(child, Tag):
            text = child.text if "code" in roles else re.sub(r"\$+([^$]+)\$+", as_formula, child.text)
            yield from ((word, sorted(roles)) for word in text.split())
        elif child.name == "math":
            yield as_formula([None, child.annotation.text]), sorted(roles)
        elif "anchor-link" not in child.get("class", ()):
            name = SAME.get(child.name, child.name)
            yield from ["|"] * (name in BREAKS)
            yield from reading(child, (*roles, role(child)) if name in MEANINGS else roles)
            yield from ["|"] * (name in BREAKS)


def as_formula(found):
    return f"<maths:{''.join(found[1].split())}>"


def meaning(parent):
    read = ["|", *reading(parent), "|"]
    return [each for each, last in zip(read, [None, *read], strict=False) if not each == last == "|"]


def by_nbconvert(sources):
    return [markdown2html_mistune(source) for source in sources]


def by_jupyterlab(sources):
    if not shutil.which("node"):
        pytest.skip("needs Node.js, to run JupyterLab's own renderer")
    command = ["node", Path(__file__).with_name("jupyterlab.js"), Path(get_app_dir()) / "static"]
    return json.loads(subprocess.check_output(command, input=json.dumps(sources).encode()))


@pytest.fixture(scope="module", params=[0, *(pytest.param(n, marks=pytest.mark.slow) for n in range(1, 6))])
def generated(request, publish):
    sources = cells(request.param)
    return sources, publish(*(each for source in sources for each in (source, "NEXTCELL")))


@pytest.mark.parametrize("render", [by_jupyterlab, by_nbconvert])
def test_text_and_structure_are_jupyters(generated, render):
    sources, report = generated
    ours = str(report.page.main).split("<p>NEXTCELL</p>")
    for source, theirs, own in zip(sources, render(sources), ours[:-1], strict=True):
        assert meaning(BeautifulSoup(own, "html.parser")) == meaning(BeautifulSoup(theirs, "html.parser")), (
            source
        )
    assert report.warnings == []


def test_what_jupyterlab_alone_reads_so(publish):
    rows = "|a|b|\n|-|-|\n|1|2|"
    sources = [f"1. Item\n{rows}\n2. Next", f"> Said\n{rows}", "| $|x|$ | b |\n|-|-|\n|1|2|", "~a~ H~2~O"]
    sources += ["1. x\n  - y\n2. w", "a\n3. x\n4. y", "www.example.org/x.", "|a|b|\n|-|-|\n|1|\n|1|2|3|"]
    report = publish(*(each for source in sources for each in (source, "NEXTCELL")))
    ours = str(report.page.main).split("<p>NEXTCELL</p>")
    for theirs, own in zip(by_jupyterlab(sources), ours[:-1], strict=True):
        assert meaning(BeautifulSoup(own, "html.parser")) == meaning(BeautifulSoup(theirs, "html.parser"))


@pytest.mark.parametrize("kind", ["pdf", "docx"])
def test_the_other_formats_have_the_same_words(generated, kind):
    sources, report = generated
    expected, found = (
        sorted(re.findall(r"w\d+", text)) for text in (" ".join(sources), report.page.main.text)
    )
    assert len(expected) > 100
    assert all(report.count(kind, word) >= expected.count(word) for word in set(expected))
    assert all(any(each.startswith(word) for each in found) for word in expected)
    for tag, mark in {"sup": "superscript", "sub": "subscript"}.items():
        raised = report.word.findall(f".//{{*}}vertAlign[@{{{WORD}}}val='{mark}']")
        assert len(raised) == len(report.page.main(tag))


WORD = "http://schemas.openxmlformats.org/wordprocessingml/2006/main"
CASES = {
    "3. Oil\n4. Rates": '<ol start="3" type="1"><li>Oil</li><li>Rates</li></ol>',
    '<ol type="a"><li>one<li>two</ol>': '<ol type="a"><li>one</li><li>two</li></ol>',
    "- [x] done\n- [ ] due": "done",
    "Growth[^a] is up.\n\n[^a]: Provisional.": "<p>Growth[^a] is up.</p><p>[^a]: Provisional.</p>",
    "Sales [1].\n\n[1]: Provisional.": "<p>Sales [1].</p><p>[1]: Provisional.</p>",
    "[Sales][1]\n\n[1]: https://example.org": '<a href="https://example.org">Sales</a>',
    "[a](https://example.org/?$top=1&$skip=2)": 'href="https://example.org/?$top=1&amp;$skip=2"',
    "0.6<sup>1<sup> unclosed": "0.6<sup>1<sup> unclosed</sup></sup>",
    '0.6<span style="vertical-align: super">1</span>': "0.6<sup>1</sup>",
    "`0.6`<code>7<sup>1</sup></code>": "<sup>1</sup>",
    "0.6</br>1": "0.6<br/>1",
    "~gone~, ~5 or ~6": "<del>gone</del>, ~5 or ~6",
    "<del>\n\nOne\n\nTwo\n\n</del>": "<p><del>One</del></p><p><del>Two</del></p>",
    'Seen<span style="display: none">unseen</span><p hidden>too</p>': "<p>Seen</p>",
    "From $5 to $6, or US$ 7 and US$ 8.": "<p>From $5 to $6, or US$ 7 and US$ 8.</p>",
    r"From \$a to \$b.": "<p>From $a to $b.</p>",
    "<table><caption>Cap</caption><tr><td>1<td>2<tr><td>3</table>": (
        '<tr><td class="td" style="text-align: left;">3</td><td style="text-align: left;"></td></tr>'
    ),
    "<details><summary>More</summary>Inside</details>": "<p>More</p><p>Inside</p>",
    "<h2><center>Mid</center></h2>\n\nText": '<h1 id="mid">Mid</h1>',
    "## Alone\n## Next\nText": '<h1 id="alone">Alone</h1><h1 id="next">Next</h1>',
    "[Back](#Next) and [a file](data.csv)": '<a href="#next">Back</a> and a file',
}
MATHS = {
    r"$\newcommand{\gdp}[1]{Y_{#1}} \gdp{t}$": "Yt",
    r"$\def\g{\gamma} \def\two#1#2{#2+#1} \let\h\g$ then $\two{a}{\h}$": "\u03b3+a",
    r"$\DeclareMathOperator*{\E}{Exp} \newcommand\odd{\nosuch} \E x$": "Expx",
    r"$\gdp{s}$, from an earlier cell": "Ys",
    r"$\renewcommand{\gdp}{Z}$ $\gdp$": "Z",
    "1. ```\n   cost $a\n   ```\n\n`$` and $k_9$": "k9",
    r"$\pm$0.3": "±",
    r"AR$(1)$": "(1)",
    r"\\( a_1 \\)": "a1",
    r"\\[ b_1 \\]": "b1",
    r"${\rm GDP}_t + {a \over b} + \textcolor{red}{c}$": "GDPt+ab+c",
    "$$ x \\label{one} % a comment\n+ y \\\\ z $$": "x+yz",
    "\\begin{align*}\na &= b \\nonumber \\\\\n- c &= d\n\\end{align*}": "a=b\u2212c=d",
    r"$\text{if $k$}$ or $2^2$": "22",
}


@pytest.fixture(scope="module")
def cases(publish):
    report = publish(*(each for source in [*CASES, *MATHS] for each in (source, "NEXTCELL")))
    pages = str(report.page.main).replace("\n", "").split("<p>NEXTCELL</p>")
    return report, dict(zip([*CASES, *MATHS], pages, strict=False))


@pytest.mark.parametrize("source", CASES)
def test_a_cell_keeps_its_meaning(cases, source):
    assert CASES[source] in cases[1][source]


@pytest.mark.parametrize("source", MATHS)
def test_maths_and_its_macros_are_set(cases, source):
    formula = BeautifulSoup(cases[1][source], "html.parser")("math")[-1]
    formula.annotation.decompose()
    assert formula.text.replace("\u2061", "") == MATHS[source]


def test_numbers_of_a_list_and_notes_reach_every_format(cases, kind):
    report = cases[0]
    assert report.count(kind, "Provisional.") == 2
    assert not report.count(kind, "unseen")
    assert kind == "html" or not report.count(kind, "newcommand")
    assert report.count("pdf", "3. Oil 4. Rates") == 1
    assert b'<w:startOverride w:val="3"' in report.word_files["word/numbering.xml"]


def test_a_raised_or_lowered_digit_is_not_copied_from_the_pdf_as_a_further_one(publish):
    report = publish("0.6<sup>1</sup>, 10<sup>12</sup> and 11<sub>2</sub>.")
    assert report.count("pdf", "0.6¹, 10¹² and 11₂.") == 1


def test_maths_that_cannot_be_set_stands_as_typed_with_a_warning(publish, kind):
    report = publish(r"Odd $\nosuchcommand{x}$.")
    assert report.count(kind, r"\nosuchcommand{x}") == 1
    assert report.warnings == [r"Warning: The report shows this maths as it was typed: $\nosuchcommand{x}$"]
