"""The reports: the compendium's, of all its notebooks, and an analyst's, of one."""

import json
import sys
import tomllib
from importlib.metadata import version
from itertools import groupby
from pathlib import Path
from platform import python_version
from typing import Any

from nowcastlib.paths import NOTEBOOKS, TEMPLATES
from nowcastlib.publish import tables
from nowcastlib.publish.contents import PARTS, select
from nowcastlib.publish.document.article import Article
from nowcastlib.publish.document.outline import ARTICLE, SUPPLEMENT, nested, place
from nowcastlib.publish.document.pandoc import div, paragraph, words
from nowcastlib.publish.document.pieces import heading, pieces_of, recorded_pieces
from nowcastlib.publish.document.write import write_files
from nowcastlib.publish.ledger import numbers as ledger
from nowcastlib.publish.ledger.results import PAPERS, SOURCES_NOTE, Results
from nowcastlib.publish.records import Block, Record, fingerprint, table_block, write_text

EDITION = tomllib.loads((TEMPLATES / "edition.toml").read_text(encoding="utf-8"))
PAPER_NAMES = {"us": "US paper", "portugal": "Portuguese paper"}
APART = ("nowcast", "appendix")  # in the supplement unless a tag says otherwise
EXAMPLE = "This part belongs to neither paper. It is an analyst's report, made by default from the US series."
UNPINNED = "Unpinned run: the newest packages took the place of the pinned ones, so results may differ."


def write_compendium(records: list[Record], folder: Path, earlier: Path) -> list[str]:
    """Write the ledger, the claims and the report, and return what to tell the user.

    An executed notebook that `folder` lacks is taken from the `earlier` run's folder.
    """
    results, figures = Results(records), folder / "figures"
    write_text(figures / "ledger.csv", tables.as_csv(results.ledger))
    write_text(figures / "claims.csv", tables.as_csv(results.claims))
    write_text(figures / "README.md", _exhibit_map(records))
    names = [record.notebook for record in records]
    papers = results.ledger.groupby("paper", sort=False)
    tallies = [f"{PAPERS[paper]}: {ledger.tally(rows)}." for paper, rows in papers]
    warnings: list[str] = []
    pieces = [piece for record in records for piece in _chapter(record, folder, earlier, warnings)]
    if "appendix/sources" not in names:
        sources = [heading("Sources", 1) | {"numbered": True}, _sources(results)]
        pieces += [piece | {"document": SUPPLEMENT} for piece in sources]
    article = Article(pieces, figures, warnings)
    if tallies and "overview" not in names:
        article.abstract += [*tallies, ledger.RULES]
    lines = EDITION["page"] | {"date": "Version {version}, {date}".format(**EDITION)}
    return [*tallies, *_write(article, lines, _notices(results), folder)]


def write_report(title: str, notebook: Any, record: Record, folder: Path, home: Path) -> list[str]:
    """One executed notebook as a report in `folder`, whose figures/ it wrote. Returns any warnings.

    `home` is where the notebook's own images are.
    """
    warnings: list[str] = []
    pieces = pieces_of(notebook, "report.ipynb", home, warnings)
    subtitle = words(pieces.pop(0)["nodes"]) if pieces and pieces[0].get("level") == 1 else ""
    pieces += [heading("Sources"), _sources(Results([record]))]
    article = Article(nested(pieces, top=1), folder / "figures", warnings)
    return _write(article, {"title": title, "subtitle": subtitle}, [], folder)


def _write(article: Article, lines: dict[str, str], notices: list[str], folder: Path) -> list[str]:
    unpinned = [UNPINNED] if (Path(sys.prefix) / "unpinned.txt").exists() else []
    versions = ", ".join(f"{name.removesuffix('_binary')} {version(name)}" for name in EDITION["packages"])
    made = f"Made with Python {python_version()}, nowcast-compendium {EDITION['version']}, {versions}."
    (article.bodies[SUPPLEMENT] or article.bodies[ARTICLE]).append(div("note", paragraph(made)))
    write_files(article, lines, notices + unpinned, folder)
    return [f"Warning: {warning}" for warning in unpinned + sorted(set(article.warnings))]


def _chapter(record: Record, folder: Path, earlier: Path, warnings: list[str]) -> list[Block]:
    """A notebook under its part's heading, and under its own title too if the part is a folder."""
    name, (part, in_folder, _) = record.notebook, record.notebook.partition("/")
    pieces = _pieces(record, folder, earlier, warnings)
    if not pieces or pieces[0].get("level") != 1:
        pieces.insert(0, heading(name, 1))
    if name == "nowcast":
        pieces.insert(1, {"kind": "text", "text": EXAMPLE})
    place(pieces, SUPPLEMENT if part in APART else ARTICLE)
    titles = [pieces[0] | heading(PARTS[part], 1) | {"chapter": part}]
    titles += [pieces[0] | {"level": 2}] if in_folder else []
    pieces = [title | {"numbered": True} for title in titles] + nested(pieces[1:], top=len(titles) + 1)
    return [{"chapter": name, "changes": record.changes, "paper": PAPER_NAMES.get(part)} | p for p in pieces]


def _pieces(record: Record, folder: Path, earlier: Path, warnings: list[str]) -> list[Block]:
    """The executed notebook's, provided that it is the one which made the record and its files."""
    name = f"notebooks/{record.notebook}.ipynb"
    try:
        notebook = json.loads((folder / name if (folder / name).exists() else earlier / name).read_bytes())
        matches = fingerprint(notebook) == record.fingerprint
    except (OSError, ValueError, LookupError, TypeError):
        matches = False
    if matches:
        return pieces_of(notebook, name, (NOTEBOOKS / record.notebook).parent, warnings)
    return recorded_pieces(record, folder / "figures")


def _sources(results: Results) -> Block:
    files = results.sources
    header, rows = tables.as_text(files.drop(columns="shipped"), 0)
    note = SOURCES_NOTE * bool(files["shipped"].any())
    return table_block("The files that were read.", header, rows, note) | {"code_columns": [0, 2]}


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
            f"{len(results.ledger)} of the {len(ledger.published())} published numbers."
        )
    return notices


def _exhibit_map(records: list[Record]) -> str:
    lines = (TEMPLATES / "exhibits.md").read_text(encoding="utf-8").splitlines()
    for record in records:
        notebook = f"[{record.notebook}](../notebooks/{record.notebook}.ipynb)"
        titles = {block["name"]: block["title"] for block in record.blocks if "name" in block}
        for name, files in groupby(record.files, key=lambda file: Path(file).stem):
            links = ", ".join(f"[{file}]({file})" for file in files)
            lines.append(f"| {titles.get(name, name.capitalize())} | {notebook} | {links} |")
    return "\n".join(lines) + "\n"
