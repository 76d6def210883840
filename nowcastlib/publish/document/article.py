"""Chapters joined into one text, with numbered sections and exhibits, cross-references and a bibliography."""

import re
from collections import Counter
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass, field
from pathlib import Path

from nowcastlib.paths import BIBLIOGRAPHY
from nowcastlib.publish.document import markup, pandoc
from nowcastlib.publish.document.layout import laid_out
from nowcastlib.publish.document.links import Links, bibliography, slug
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
    _counts: Counter[str] = field(default_factory=Counter)
    _stand_ins: str = ""  # the anchor of the exhibit that explains them in this part

    def __post_init__(self) -> None:
        self._links = Links(self.warnings.append)

    def add(self, parts: Sequence[Part]) -> None:
        chapters = [chapter for part in parts for chapter in part.chapters]
        move_pieces(chapters)
        prose = [piece for chapter in chapters for piece in chapter.pieces if piece["kind"] == "markdown"]
        with ThreadPoolExecutor() as pool:
            cites = any(BIBLIOGRAPHY.name in piece["text"] for piece in prose)
            entries = pool.submit(bibliography) if cites else None
            for piece, nodes in zip(prose, markup.parse([piece["text"] for piece in prose]), strict=True):
                piece["nodes"] = nodes
            for number, part in enumerate(parts, 1):
                self._add_part(part, str(number) if part.title else "")
        self._links.entries = entries.result() if entries else {}
        self.body = pandoc.walk(self.body, self._links.resolve)
        if cited := [entry for key, entry in self._links.entries.items() if key in self._links.cited]:
            self.body += [self._heading(1, "References", "References"), div("references", *cited)]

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
                self._links.targets[chapter.record.notebook] = (self.body[-1]["c"][1][0], "")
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
        piece["anchor"] = self._links.anchor(piece.get("name") or piece["label"])
        if "name" in piece:
            self._links.targets[piece["name"]] = (piece["anchor"], piece["label"])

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
        anchor = self._links.anchor(name)
        self._links.targets.setdefault(slug(name), (anchor, ""))
        return node(
            "Header",
            [level, attributes(anchor=anchor), [text(content)] if isinstance(content, str) else content],
        )
