"""Build site/ from the repository as it stands. No notebook is run. Any warning or dead link is an error."""

import shutil
import sys
import tempfile
from pathlib import Path

from sphinx.cmd.build import build_main

from docs.site import api, links, pages
from nowcastlib.paths import ROOT
from nowcastlib.publish.contents import notebook_names
from nowcastlib.publish.document.reports import write_compendium
from nowcastlib.publish.records import Record, record_path, write_text

SITE = ROOT / "site"
MANUAL = {
    "For referees": (
        "docs/site/report docs/replication docs/results docs/methods docs/data notebooks/explorer "
        "figures/README notebooks/index"
    ),
    "For analysts": "notebooks/tutorial docs/your-data docs/warnings docs/bands docs/reports docs/accuracy",
    "Reference": "docs/api docs/study-files docs/files docs/downloads docs/speed docs/layout",
}


def contents() -> dict[str, list[str]]:
    """The pages of each part of the manual. One that no part names goes last in the reference."""
    parts = {title: names.split() for title, names in MANUAL.items()}
    present = {f"docs/{path.stem}" for path in (ROOT / "docs").glob("*.md")}
    parts["Reference"] += sorted(present.difference(*parts.values()))
    return parts


def toctree(names: list[str], options: str) -> str:
    return "\n```{toctree}\n" + options + "\n\n" + "".join(f"/{name}\n" for name in names) + "```\n"


def write_sources(folder: Path) -> None:
    """Sphinx's input: the manual, each file or folder that a page links to, and the API reference."""
    parts, reference = contents(), api.pages()
    first = [ROOT / "README.md", ROOT / "notebooks", ROOT / "figures/README.md", ROOT / "docs/site/report.md"]
    texts = pages.reachable([*first, *(ROOT / "docs").glob("*.md")])
    for title, names in parts.items():
        texts["index"] += toctree([name for name in names if name in texts], f":caption: {title}\n:hidden:")
    texts["docs/api"] += "\n## All names, by topic\n" + toctree(list(reference), ":maxdepth: 1")
    for name, text in texts.items():
        is_listed = name == "index" or any(name in names for names in parts.values())
        write_text(folder / f"{name}.md", text if is_listed else f"---\norphan: true\n---\n{text}")
    for name, text in reference.items():
        write_text(folder / f"{name}.rst", text)
    shutil.copytree(
        ROOT / "figures", folder / "figures", ignore=shutil.ignore_patterns("*.md"), dirs_exist_ok=True
    )


def write_report(folder: Path) -> None:
    """The report and its supplement, set from the committed results, with the files that they link to."""
    shutil.copytree(ROOT / "figures", folder / "figures")
    paths = (record_path(ROOT / "figures", name) for name in notebook_names())
    write_compendium([Record.load(path) for path in paths if path.exists()], folder, ROOT)


def main() -> None:
    if SITE.exists() and any(SITE.iterdir()) and not (SITE / ".buildinfo").exists():
        sys.exit(f"{SITE} holds files that this command did not write. Move them away.")
    with tempfile.TemporaryDirectory() as scratch:
        source, built = Path(scratch, "source"), Path(scratch, "site")
        write_report(built)
        write_sources(source)
        options = ["--conf-dir", Path(__file__).parent, "--doctree-dir", Path(scratch, "doctrees")]
        warned = build_main(list(map(str, [source, built, *options, "--quiet", "--fail-on-warning"])))
        links.copy_linked_files(built)
        faults = links.faults(built)
        shutil.rmtree(SITE, ignore_errors=True)
        shutil.copytree(built, SITE)
    if warned or faults:
        sys.exit("\n".join([*faults, f"{SITE} was built, but with the faults above."]))
    print(f"Open {SITE / 'index.html'}.")


if __name__ == "__main__":
    main()
