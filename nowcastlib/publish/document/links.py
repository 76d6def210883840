"""Where a notebook's links lead in the report: to an exhibit, a section or an entry of the bibliography."""

import json
import re
from collections import ChainMap, Counter
from functools import cache
from urllib.parse import unquote

from nowcastlib.paths import BIBLIOGRAPHY
from nowcastlib.publish.document.outline import STEMS
from nowcastlib.publish.document.pandoc import Node, div, heading, link, run, text, walk, words
from nowcastlib.publish.records import Block


def slug(name: str) -> str:
    return re.sub(r"\W+", "-", name.lower()).strip("-")


@cache
def _entries() -> dict[str, list[Node]]:
    """Every entry of the bibliography by its key, in the order of a reference list."""
    tree = run(BIBLIOGRAPHY.read_text(encoding="utf-8"), "--from=bibtex", "--to=json", "--citeproc")
    return {entry["c"][0][0][4:]: entry["c"][1] for entry in json.loads(tree)["blocks"][0]["c"][1]}


class Links:
    """A link to anything that the report lacks is left as its words."""

    def __init__(self, warnings: list[str]) -> None:
        self._warnings = warnings
        # An anchor, a label and a document, under an exhibit's name, a notebook's, or notebook#heading.
        # The second map has the headings that are only repeated in a document.
        self.targets: ChainMap[str, Block] = ChainMap({}, {})
        self._cited: dict[str, str] = {}  # anchors by key
        self._anchors: Counter[str] = Counter()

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
            target = self._target(path, name, notebook)
            return _cross_reference(item["c"][1], target, document) if target else item["c"][1]

        return list(walk(nodes, visit))

    def references(self) -> list[Node]:
        """The works cited since the last such list."""
        cited, self._cited = self._cited, {}
        keys = sorted(cited, key=lambda key: list(_entries()).index(key))
        listed = [div("csl-entry", *_entries()[key], anchor=cited[key]) for key in keys]
        return [heading(1, self.anchor("References"), "References"), div("references", *listed)] * bool(cited)

    def _citation(self, content: list[Node], key: str) -> list[Node]:
        if key not in _entries():
            self._warnings.append(f"The citation {key} is not a key of {BIBLIOGRAPHY.name}.")
            return content
        self._cited[key] = self._cited.get(key) or self.anchor(f"ref-{key}")
        year = "".join(re.findall(r"\b\d{4}\b", words(_entries()[key]))[:1])
        return [link(f"#{self._cited[key]}", *content, f" ({year})" * (year not in words(content)))]

    def _target(self, path: str, name: str, own: str) -> Block:
        """The exhibit of that name, or else that notebook's heading, any notebook's, or the notebook."""
        notebook = re.sub(r"^(\.*/|notebooks/)+|\.(ipynb|py)$", "", path)
        endings = [f"/{name}", f"/{notebook or own}#{slug(name)}", f"#{slug(name)}"] if name else []
        endings += [f"/{notebook}"] * bool(path)
        found = (self.targets[key] for end in endings for key in self.targets if f"/{key}".endswith(end))
        return next(found, {}) if not path or path.endswith((".ipynb", ".py")) else {}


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
