"""The reports: the compendium's, of all its notebooks, and an analyst's, of one."""

import json
import platform
import sys
from collections.abc import Sequence
from importlib.metadata import version
from itertools import groupby
from pathlib import Path
from typing import Any

from nowcastlib.paths import NOTEBOOKS
from nowcastlib.paths import edited_data as edited_data
from nowcastlib.publish import tables
from nowcastlib.publish.contents import PARTS, select
from nowcastlib.publish.document.article import Article, Part
from nowcastlib.publish.document.pandoc import div, paragraph
from nowcastlib.publish.document.pieces import Chapter, pieces_of, recorded_pieces
from nowcastlib.publish.document.write import write_files
from nowcastlib.publish.ledger import numbers as ledger
from nowcastlib.publish.ledger.results import PAPERS, SOURCES_NOTE, Results
from nowcastlib.publish.records import Record, fingerprint, table_block, write_text

TITLE = "Nowcasting GDP: two papers, replicated and audited"
SUBTITLE = (
    "On Coverdale's “nowcast: Economic Nowcasting with Bridge Equations and Real-Time Evaluation in R”, and "
    "Assunção and Fernandes's “Nowcasting GDP: An Application to Portugal”"
)
PRINTS = {"us": "US paper", "portugal": "Portuguese paper"}
PACKAGES = (
    "nowcast-compendium numpy scipy pandas statsmodels scikit-learn formulaic arch matplotlib papermill"
)
PACKAGES += " jupytext pypandoc_binary typst"
EXAMPLE = (
    "This part belongs to neither paper. It is the report that an analyst gets from their own data, here "
    "made by default from the US series."
)
UNPINNED = "Unpinned run: the newest packages took the place of the pinned ones, so results may differ."
MAP_HEAD = """# From exhibit to notebook and file

`nowcast reproduce` writes this folder, this page included. A figure's CSV holds the numbers behind it.
[ledger.csv](ledger.csv) sets ours beside every printed number, and `claims.csv` has the audit's verdicts.
`records/` holds what each notebook found, which the overview sums up.

| Exhibit | Notebook | Files |
|---|---|---|"""


def write_compendium(records: list[Record], folder: Path, earlier: Path) -> list[str]:
    """Write the ledger, the claims and the report, and return what to tell the user.

    An executed notebook that `folder` lacks is taken from the `earlier` run's folder.
    """
    results, figures = Results(records), folder / "figures"
    write_text(figures / "ledger.csv", tables.as_csv(results.ledger))
    if len(results.claims):
        write_text(figures / "claims.csv", tables.as_csv(results.claims))
    write_text(figures / "README.md", _exhibit_map(records))
    names = [record.notebook for record in records]
    papers = results.ledger.groupby("paper", sort=False)
    tallies = [f"{PAPERS[paper]}: {ledger.tally(rows)}." for paper, rows in papers]
    article = Article(figures, lists_causes="appendix/ledger" not in names, subtitle=SUBTITLE)
    if "overview" not in names:
        article.abstract += map(paragraph, [*tallies, ledger.RULES] if tallies else [])
    parts = [
        Part(PARTS[key], [_chapter(record, folder, earlier) for record in own], PRINTS.get(key, ""))
        for key, own in groupby(records, key=lambda record: record.notebook.partition("/")[0])
    ]
    if "appendix/sources" not in names:
        parts.append(Part("Sources", [_sources(results)]))
    article.add(parts)
    return [*tallies, *_write(TITLE, article, _notices(results), folder, depth=2)]


def write_report(title: str, notebook: Any, record: Record, folder: Path, home: Path) -> list[str]:
    """One executed notebook as a report in `folder`, whose figures/ it wrote. Returns any warnings.

    `home` is where the notebook's own images are.
    """
    sources = _sources(Results([record])).pieces
    pieces = [*pieces_of(notebook, "report.ipynb"), {"kind": "heading", "text": "Sources"}, *sources]
    article = Article(folder / "figures")
    article.add([Part("", [Chapter(record, pieces, home)])])
    return _write(title, article, [], folder, depth=1)


def _write(title: str, article: Article, notices: Sequence[str], folder: Path, depth: int) -> list[str]:
    unpinned = [UNPINNED] if (Path(sys.prefix) / "unpinned.txt").exists() else []
    versions = ", ".join(f"{name.removesuffix('_binary')} {version(name)}" for name in PACKAGES.split())
    article.body.append(div("note", paragraph(f"Made with Python {platform.python_version()}, {versions}.")))
    write_files(title, article, [*notices, *unpinned], folder, depth)
    return [f"Warning: {warning}" for warning in dict.fromkeys([*unpinned, *article.warnings])]


def _chapter(record: Record, folder: Path, earlier: Path) -> Chapter:
    """The executed notebook, provided that it is the one which made the record and its files."""
    name = f"notebooks/{record.notebook}.ipynb"
    path = folder / name if (folder / name).exists() else earlier / name
    try:
        notebook = json.loads(path.read_bytes())
        matches = fingerprint(notebook) == record.fingerprint
    except (OSError, ValueError, LookupError, TypeError):
        matches = False
    pieces = pieces_of(notebook, name) if matches else recorded_pieces(record, folder / "figures")
    if record.notebook == "nowcast":
        pieces.insert(1, {"kind": "text", "text": EXAMPLE})  # under its title
    return Chapter(record, pieces, (NOTEBOOKS / record.notebook).parent)


def _sources(results: Results) -> Chapter:
    files = results.sources
    header, rows = tables.as_text(files.drop(columns="shipped"), 0)
    block = table_block(
        "The files that were read.", header, rows, SOURCES_NOTE * bool(files["shipped"].any())
    )
    return Chapter(Record(), [block | {"code_columns": [0, 2]}], NOTEBOOKS)


def _notices(results: Results) -> list[str]:
    notices, wanted = [], set(select([]))
    if changes := list(dict.fromkeys(change for record in results.records for change in record.changes)):
        notices.append(
            f"Changed run: {'; '.join(changes)}. These are not the compendium's committed results. "
            "Each notebook that ran with a change says so."
        )
    if missing := wanted - {record.notebook for record in results.records}:
        notices.append(
            f"Partial run: it covers {len(wanted - missing)} of the {len(wanted)} notebooks, and "
            f"{len(results.ledger)} of the {len(ledger.published())} printed numbers."
        )
    return notices


def _exhibit_map(records: list[Record]) -> str:
    lines = [MAP_HEAD]
    for record in records:
        notebook = f"[{record.notebook}](../notebooks/{record.notebook}.ipynb)"
        titles = {block["name"]: block["title"] for block in record.blocks if "name" in block}
        for name, files in groupby(record.files, key=lambda file: Path(file).stem):
            links = ", ".join(f"[{file}]({file})" for file in files)
            lines.append(f"| {titles.get(name, name.capitalize())} | {notebook} | {links} |")
    return "\n".join(lines) + "\n"
