"""The repository's files as pages in Markdown: the manual, notebooks, source files and folders."""

import json
import os
import re
from collections.abc import Iterable
from html import escape
from pathlib import Path
from typing import Any
from urllib.parse import unquote

import pypandoc

from nowcastlib.paths import BIBLIOGRAPHY, NOTEBOOKS, ROOT
from nowcastlib.publish.contents import GUIDES, notebook_names

# Source files that are shown, by suffix, with their language. Any other file is offered as it is.
LANGUAGES = {".py": "python", ".pyi": "python", ".toml": "toml", ".yml": "yaml", ".cff": "yaml", "": "text"}
FENCE = "`" * 6  # longer than any within a file
_LINK = re.compile(r"\]\(([^)#:\s]+)[)#]")


def page_name(path: Path) -> str | None:
    """The page that shows a file or folder of the repository, if one does."""
    if not (path.is_relative_to(ROOT) and path.exists()):
        return None
    # A web server may hide names that begin with a dot.
    name = re.sub(r"(^|/)\.(?=\w)", r"\1dot-", path.relative_to(ROOT).as_posix())
    if path in (ROOT, ROOT / "README.md"):
        return "index"
    if path.is_dir():
        return f"{name}/index"
    if path.suffix in (".md", ".ipynb"):
        return name.removesuffix(path.suffix)
    return name if path.suffix in LANGUAGES or path == BIBLIOGRAPHY else None


def reachable(first: Iterable[Path]) -> dict[str, str]:
    """By name, the text of these files' pages and of all that their links lead to."""
    texts, waiting = {}, list(first)
    while waiting:
        path = waiting.pop()
        if (name := page_name(path)) and name not in texts:
            texts[name] = _markdown(ROOT / "README.md" if path == ROOT else path)
            home = path if path.is_dir() else path.parent
            waiting += [Path(os.path.normpath(home / unquote(link))) for link in _LINK.findall(texts[name])]
    return texts


def _markdown(path: Path) -> str:
    name = path.relative_to(ROOT).as_posix()
    if path == NOTEBOOKS:
        files = [f"{name}.ipynb" for name in (*notebook_names(), *GUIDES)]
        rows = [f"| [{_title(path / file)}]({file}) | `{file}` |" for file in files if (path / file).exists()]
        return "\n".join(["# The notebooks\n\n| Notebook | File |\n|---|---|", *rows, ""])
    if path.is_dir():
        inside = sorted(each.name for each in path.iterdir() if not each.name.startswith((".", "__")))
        return f"# `{name}/`\n\n" + "".join(f"- [`{each}`]({each})\n" for each in inside)
    text = path.read_text(encoding="utf-8")
    if path == BIBLIOGRAPHY:
        entries = pypandoc.convert_text(text, "html", "bibtex", ["--citeproc"])
        return "# References\n\n" + _raw(entries.replace('id="ref-', 'id="'))
    if path.suffix == ".ipynb":
        cells = [part for cell in json.loads(text)["cells"] for part in _cell(cell)]
        return "\n\n".join(
            [*cells, _raw(f'<p><a href="{path.name}" download>Download this notebook</a></p>')]
        )
    return (
        text if path.suffix == ".md" else f"# `{name}`\n\n{FENCE}{LANGUAGES[path.suffix]}\n{text}\n{FENCE}\n"
    )


def _title(notebook: Path) -> str:
    return "".join(json.loads(notebook.read_bytes())["cells"][0]["source"]).splitlines()[0].lstrip("# ")


def _cell(cell: Any) -> list[str]:
    source = "".join(cell["source"])
    if cell["cell_type"] == "markdown":
        return [source]
    code = f"{FENCE}python\n{source}\n{FENCE}"
    if "plumbing" in cell["metadata"].get("tags", ()):
        code = f'<details class="plumbing"><summary>Presentation code</summary>\n\n{code}\n\n</details>'
    return [code, *(_raw(f'<div class="output">{_output(output)}</div>') for output in cell["outputs"])]


def _output(output: Any) -> str:
    data = {kind: "".join(content) for kind, content in output.get("data", {}).items()}
    if "image/png" in data:
        alt = escape(output["metadata"].get("image/png", {}).get("alt", "The figure that this code draws"))
        return f'<img src="data:image/png;base64,{data["image/png"].strip()}" alt="{alt}">'
    plain = data.get("text/plain") or "".join(output.get("text", ""))
    return data.get("text/html") or f"<pre>{escape(plain)}</pre>"


def _raw(html: str) -> str:
    return f"{FENCE}{{raw}} html\n{html}\n{FENCE}\n"
