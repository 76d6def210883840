"""Where a notebook's links lead in the report: to an exhibit, a section or an entry of the bibliography."""

import re
from collections import Counter
from collections.abc import Callable
from functools import cache
from pathlib import PurePosixPath
from urllib.parse import unquote

from nowcastlib.paths import BIBLIOGRAPHY
from nowcastlib.publish.document import pandoc
from nowcastlib.publish.document.outline import STEMS
from nowcastlib.publish.document.pandoc import Node, div, heading, link, text, words
from nowcastlib.publish.records import Block


def slug(name: str) -> str:
    return re.sub(r"\W+", "-", name.lower()).strip("-")


@cache
def _entries(bibtex: str) -> dict[str, list[Node]]:
    """Every entry by its key, in the order of a reference list."""
    listed = pandoc.read(bibtex, "bibtex", "--citeproc")[0]["c"][1]
    return {entry["c"][0][0].removeprefix("ref-"): entry["c"][1] for entry in listed}


class Links:
    """A link to anything that the report lacks is left as its words."""

    def __init__(self, warn: Callable[[str], None]) -> None:
        self._warn = warn
        # An anchor, a label and a document, under an exhibit's name, a notebook's, or notebook#heading.
        self.targets: dict[str, Block] = {}
        self._cited: dict[str, str] = {}  # anchors by key
        self._anchors: Counter[str] = Counter()
        self._entries: dict[str, list[Node]] = {}

    def anchor(self, name: str) -> str:
        """An id not used before, and plain and short enough for Typst and Word."""
        plain = slug(name).encode("ascii", "ignore").decode().strip("-")[:34] or "section"
        self._anchors[plain] += 1
        return plain if self._anchors[plain] == 1 else f"{plain}--{self._anchors[plain]}"

    def resolved(self, nodes: list[Node], notebook: str, document: str) -> list[Node]:
        def visit(item: Node) -> list[Node] | None:
            if item["t"] != "Link" or re.match("https?://|mailto:", item["c"][2][0], re.IGNORECASE):
                return None
            path, _, name = unquote(item["c"][2][0]).partition("#")
            if path.endswith(BIBLIOGRAPHY.name):
                return self._citation(item["c"][1], name)
            target = self._target(path or f"{notebook}.py", name)
            return _cross_reference(item["c"][1], target, document) if target.get("anchor") else item["c"][1]

        return list(pandoc.walk(nodes, visit))

    def references(self) -> list[Node]:
        """The works cited since the last such list."""
        cited, self._cited = self._cited, {}
        listed = [div("csl-entry", *self._entries[k], anchor=cited[k]) for k in self._entries if k in cited]
        return [heading(1, self.anchor("References"), "References"), div("references", *listed)] * bool(cited)

    def _citation(self, content: list[Node], key: str) -> list[Node]:
        self._entries = _entries(BIBLIOGRAPHY.read_text(encoding="utf-8"))
        if key not in self._entries:
            self._warn(f"The citation {key} is not a key of {BIBLIOGRAPHY.name}.")
            return content
        self._cited[key] = self._cited.get(key) or self.anchor(f"ref-{key}")
        years = re.findall(r"\b\d{4}\b", words(self._entries[key]))[:1]
        dated = [f" ({year})" for year in years if year not in words(content)]
        return [link(f"#{self._cited[key]}", *content, *dated)]

    def _target(self, path: str, name: str) -> Block:
        """The exhibit of that name, or else that notebook's heading, any notebook's, or the notebook."""
        parts = PurePosixPath(re.sub(r"\.(ipynb|py)$", "", path)).parts
        notebook = "/".join(part for part in parts if part not in ("..", "notebooks"))
        endings = [f"/{name}", f"/{notebook}#{slug(name)}", f"#{slug(name)}"] * bool(name) + [f"/{notebook}"]
        found = (self.targets[key] for end in endings for key in self.targets if f"/{key}".endswith(end))
        return next(found, {}) if path.endswith((".ipynb", ".py")) else {}


def address(target: Block, document: str) -> str:
    """Where a link from a document leads. The HTML and Word writers put their own file in the PDF's place."""
    return f"{STEMS[target['document']]}.pdf" * (target["document"] != document) + f"#{target['anchor']}"


def _cross_reference(content: list[Node], target: Block, document: str) -> list[Node]:
    """A link that also serves on paper: it gives an exhibit's number, and names the other document."""
    is_exhibit, away = "title" in target, target["document"] != document
    if is_exhibit and re.fullmatch(r"(?i)(the|this) (figure|picture|table)|", words(content)):
        content = [text(target["label"])]
    named = re.search(r"\b(Table|Figure)s? [AS]?\d|^A?\d$", words(content))
    notes = [target["label"]] * ((is_exhibit or away) and not named)
    notes += [f"in the {target['document']}"] * (away and target["document"] not in words(content).lower())
    return [link(address(target, document), *content, f" ({', '.join(notes)})" * bool(notes))]
