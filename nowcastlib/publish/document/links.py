"""Where a notebook's links lead in the report: to an exhibit, a section or an entry of the bibliography."""

import re
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass, field
from pathlib import PurePosixPath
from urllib.parse import unquote

from nowcastlib.paths import BIBLIOGRAPHY
from nowcastlib.publish.document import pandoc
from nowcastlib.publish.document.pandoc import Node, link, text, words


def bibliography() -> dict[str, Node]:
    """Every entry by its key, in the order of a reference list."""
    listed = pandoc.read(BIBLIOGRAPHY.read_text(encoding="utf-8"), "bibtex", "--citeproc")[0]["c"][1]
    return {entry["c"][0][0].removeprefix("ref-"): entry for entry in listed}


def slug(name: str) -> str:
    return re.sub(r"\W+", "-", name.lower()).strip("-")


@dataclass
class Links:
    warn: Callable[[str], None]
    targets: dict[str, tuple[str, str]] = field(default_factory=dict)  # by name: an anchor, and any label
    entries: dict[str, Node] = field(default_factory=dict)
    cited: set[str] = field(default_factory=set)
    _anchors: Counter[str] = field(default_factory=Counter)

    def anchor(self, name: str) -> str:
        """An id not used before, and plain and short enough for Typst and Word."""
        plain = slug(name).encode("ascii", "ignore").decode().strip("-")[:34] or "section"
        self._anchors[plain] += 1
        return plain if self._anchors[plain] == 1 else f"{plain}--{self._anchors[plain]}"

    def resolve(self, item: Node) -> list[Node] | None:
        """A link to anything that the report lacks is left as its words."""
        if item["t"] != "Link" or item["c"][0][2]:  # only the report's own links have attributes
            return None
        _, content, (address, _) = item["c"]
        if address.startswith(("http://", "https://", "mailto:")):
            return None
        path, _, name = unquote(address).partition("#")
        if path.endswith(BIBLIOGRAPHY.name):
            return self._citation(content, name)
        return self._cross_reference(content, path, name)

    def _citation(self, content: list[Node], key: str) -> list[Node]:
        if key not in self.entries:
            self.warn(f"The citation {key} is not a key of {BIBLIOGRAPHY.name}.")
            return content
        self.cited.add(key)
        years = re.findall(r"\b\d{4}\b", words(self.entries[key]))[:1]
        return [
            link(f"#ref-{key}", *content, *(f" ({year})" for year in years if year not in words(content)))
        ]

    def _cross_reference(self, content: list[Node], path: str, name: str) -> list[Node]:
        notebook = PurePosixPath(path).with_suffix("").parts if path.endswith((".ipynb", ".py")) else ()
        ending = "/".join(part for part in notebook if part not in ("..", "notebooks"))
        keys = [name, slug(name)] if name and (notebook or not path) else []
        keys += [key for key in self.targets if ending and f"/{key}".endswith(f"/{ending}")]
        anchor, label = next((self.targets[key] for key in keys if key in self.targets), ("", ""))
        if not anchor:
            return content
        if label and re.fullmatch(r"(the|this) (figure|picture|table)|", words(content), re.IGNORECASE):
            content = [text(label)]
        named = not label or re.search(r"\b(Table|Figure)s? A?\d|^A?\d$", words(content))
        return [link(f"#{anchor}", *content, "" if named else f" ({label})")]
