"""Chapters joined into one text, with numbered sections and exhibits, cross-references and a bibliography."""

import re
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path, PurePosixPath
from urllib.parse import unquote

from nowcastlib.paths import BIBLIOGRAPHY
from nowcastlib.publish.document import markup, pandoc
from nowcastlib.publish.document.layout import laid_out
from nowcastlib.publish.document.pandoc import Node, attributes, div, link, node, paragraph, text, words
from nowcastlib.publish.document.pieces import Chapter, move_pieces
from nowcastlib.publish.records import STAND_IN_MARK, Block

_PRINTED_NUMBER = re.compile(r"((?:Table|Figure) A?\d+)\. (.*)", re.DOTALL)


@dataclass
class Part:
    """Chapters under one heading. A part with no `title` is a whole report, with unnumbered sections."""

    title: str
    chapters: list[Chapter]
    paper: str = ""  # whose numbers its printed exhibits keep


@dataclass
class Article:
    """The tree of a report, built by `add`. `figures` holds the files that its exhibits saved."""

    figures: Path
    lists_causes: bool = True  # unless the ledger's appendix does
    body: list[Node] = field(default_factory=list)
    abstract: list[Node] = field(default_factory=list)
    subtitle: str = ""
    warnings: list[str] = field(default_factory=list)
    _targets: dict[str, tuple[str, str]] = field(default_factory=dict)  # by name: an anchor, and any label
    _anchors: Counter[str] = field(default_factory=Counter)
    _counts: Counter[str] = field(default_factory=Counter)
    _stand_ins: str = ""  # the anchor of the exhibit that explains them in this part

    def add(self, parts: Sequence[Part]) -> None:
        chapters = [chapter for part in parts for chapter in part.chapters]
        move_pieces(chapters)
        prose = [piece for chapter in chapters for piece in chapter.pieces if piece["kind"] == "markdown"]
        with ThreadPoolExecutor() as pool:
            references = pool.submit(_references, any(BIBLIOGRAPHY.name in piece["text"] for piece in prose))
            for piece, nodes in zip(prose, markup.parse([piece["text"] for piece in prose]), strict=True):
                piece["nodes"] = nodes
            for number, part in enumerate(parts, 1):
                self._add_part(part, str(number) if part.title else "")
            self._resolve_links(references)

    def _add_part(self, part: Part, number: str) -> None:
        self._counts.clear()
        pieces = [piece for chapter in part.chapters for piece in chapter.pieces]
        for piece in pieces:
            if piece["kind"] in ("figure", "table"):
                self._label(piece, part, number)
        self._stand_ins = next((piece["anchor"] for piece in pieces if piece.get("explains_stand_ins")), "")
        if number:
            self.body.append(self._heading(1, f"{number}\u2002{part.title}", part.title))
        for position, chapter in enumerate(part.chapters, 1):
            nodes = [each for piece in chapter.pieces for each in self._nodes(piece, chapter)]
            title = chapter.record.notebook
            if nodes and nodes[0]["t"] == "Header" and nodes[0]["c"][0] == 1:
                title = words(nodes.pop(0))
            in_folder = "/" in chapter.record.notebook
            if in_folder:
                self.body.append(self._heading(2, f"{number}.{position}\u2002{title}", title))
            if number:
                self._targets[chapter.record.notebook] = (self.body[-1]["c"][1][0], "")
            elif title != chapter.record.notebook:
                self.subtitle = title
            self.body += self._sections(nodes, top=1 + bool(number) + in_folder)

    def _label(self, piece: Block, part: Part, number: str) -> None:
        """An exhibit that the paper prints keeps the paper's number. Any other takes the next in its part."""
        kind, printed = piece["kind"].capitalize(), _PRINTED_NUMBER.fullmatch(piece["title"])
        if printed and part.paper:
            piece["label"], piece["title"] = f"{printed[1]} of the {part.paper}", printed[2]
        else:
            self._counts[kind] += 1
            piece["label"] = f"{kind} {number}{'.' * bool(number)}{self._counts[kind]}"
        piece["anchor"] = self._anchor(piece.get("name") or piece["label"])
        if "name" in piece:
            self._targets[piece["name"]] = (piece["anchor"], piece["label"])

    def _nodes(self, piece: Block, chapter: Chapter) -> list[Node]:
        reader = markup.Reader(piece, chapter.home, self.warnings.append)
        match piece["kind"]:
            case "markdown":
                return reader.clean(piece["nodes"])
            case "html":
                plain = piece | {"kind": "output", "text": piece["plain"]}
                return reader.html(piece["text"]) or laid_out(plain, self.figures) * bool(piece["plain"])
            case "image":
                return [paragraph(reader.image(piece["source"], "A figure from the notebook"))]
            case "title" | "heading":
                return [
                    node("Header", [1 + (piece["kind"] == "heading"), attributes(), [text(piece["text"])]])
                ]
            case "abstract":
                self.abstract.append(paragraph(piece["text"]))
                return []
        return laid_out(piece | {"marks": self._marks(piece)}, self.figures)

    def _marks(self, piece: Block) -> list[Node]:
        """What an exhibit must say of its stand-ins and its causes, given what the report says elsewhere."""
        marks = [text(f" {cause}") for cause in piece.get("causes", ()) if self.lists_causes]
        if piece.get("stand_ins") and self._stand_ins:
            marks += [
                text(" "),
                link(f"#{self._stand_ins}", STAND_IN_MARK, pairs={"title": "What the stand-ins are"}),
            ]
        elif piece.get("stand_ins"):
            marks.append(text(f" † {piece['stand_ins']}"))
            self._stand_ins = piece.get("anchor", "")
        return marks

    def _sections(self, nodes: list[Node], top: int) -> list[Node]:
        """Headings at their depth in the report, less any that repeats the last one or heads nothing."""
        kept: list[Node] = []
        last = ""
        for item in [*nodes, node("Header", [0, attributes(), []])]:  # which closes the last section
            if item["t"] == "Header":
                if words(item) == last != "":
                    continue
                last = words(item)
                while kept and kept[-1]["t"] == "Header" and kept[-1]["c"][0] >= item["c"][0]:
                    kept.pop()
            kept.append(item)
        return [
            self._heading(min(top + max(item["c"][0] - 2, 0), 6), item["c"][2], words(item))
            if item["t"] == "Header"
            else item
            for item in kept[:-1]
        ]

    def _heading(self, level: int, content: str | list[Node], name: str) -> Node:
        anchor = self._anchor(name)
        self._targets.setdefault(_slug(name), (anchor, ""))
        return node(
            "Header",
            [level, attributes(anchor=anchor), [text(content)] if isinstance(content, str) else content],
        )

    def _anchor(self, name: str) -> str:
        slug = _slug(name).encode("ascii", "ignore").decode().strip("-")[:34] or "section"
        self._anchors[slug] += 1
        return slug if self._anchors[slug] == 1 else f"{slug}--{self._anchors[slug]}"

    def _resolve_links(self, references: Future[dict[str, Node]]) -> None:
        entries, cited = references.result(), set()

        def resolve(item: Node) -> list[Node] | None:
            if item["t"] != "Link" or item["c"][0][2]:  # only our own links have attributes
                return None
            _, content, (address, _) = item["c"]
            if address.startswith(("http://", "https://", "mailto:")):
                return None
            path, _, name = unquote(address).partition("#")
            if not path.endswith(BIBLIOGRAPHY.name):
                return self._cross_reference(content, path, name)
            if name not in entries:
                self.warnings.append(f"The citation {name} is not a key of {BIBLIOGRAPHY.name}.")
                return list(content)
            cited.add(name)
            year = re.search(r"\b\d{4}\b", words(entries[name]))
            undated = year and year[0] not in words(content)
            return [link(f"#ref-{name}", *content, f" ({year[0]})" if year and undated else "")]

        self.body = pandoc.walk(self.body, resolve)
        if cited:
            self.body.append(self._heading(1, "References", "References"))
            self.body.append(div("references", *(entry for key, entry in entries.items() if key in cited)))

    def _cross_reference(self, content: list[Node], path: str, name: str) -> list[Node]:
        """A link within the report. One to anything that the report lacks is left as its words."""
        notebook = PurePosixPath(path).with_suffix("").parts if path.endswith((".ipynb", ".py")) else ()
        ending = "/".join(part for part in notebook if part not in ("..", "notebooks"))
        keys = [name, _slug(name)] if name and (notebook or not path) else []
        keys += [key for key in self._targets if ending and f"/{key}".endswith(f"/{ending}")]
        anchor, label = next((self._targets[key] for key in keys if key in self._targets), ("", ""))
        if not anchor:
            return content
        if label and re.fullmatch(r"(the|this) (figure|picture|table)|", words(content), re.IGNORECASE):
            content = [text(label)]
        named = not label or re.search(r"\b(Table|Figure)s? A?\d|^A?\d$", words(content))
        return [link(f"#{anchor}", *content, "" if named else f" ({label})")]


def _slug(name: str) -> str:
    return re.sub(r"\W+", "-", name.lower()).strip("-")


def _references(needed: bool) -> dict[str, Node]:
    """Every entry of the bibliography by its key, in the order of a reference list."""
    if not needed:
        return {}
    listed = pandoc.read(BIBLIOGRAPHY.read_text(encoding="utf-8"), "bibtex", "--citeproc")[0]["c"][1]
    return {entry["c"][0][0].removeprefix("ref-"): entry for entry in listed}
