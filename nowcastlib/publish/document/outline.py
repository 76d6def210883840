"""Where each piece of a notebook stands: under which headings, and in the article or the supplement."""

from dataclasses import dataclass

from nowcastlib.publish.document.pandoc import words
from nowcastlib.publish.records import Block, Record

ARTICLE, SUPPLEMENT = "article", "supplement"
STEMS = {ARTICLE: "report", SUPPLEMENT: "supplement"}  # of their files


@dataclass
class Chapter:
    """One notebook's pieces, in order. A heading among them has a `level` and its `content`."""

    record: Record
    pieces: list[Block]


@dataclass
class Part:
    """Chapters under one heading. A part with no `title` is a whole report, with unnumbered sections."""

    title: str
    chapters: list[Chapter]
    paper: str = ""  # whose numbers its published exhibits keep


def place(pieces: list[Block], default: str) -> None:
    """Give each piece its `document`: by its cell's tag, or else as the heading above it. Code is apart."""
    above = {0: default}  # the open sections' documents, by level
    for piece in pieces:
        if level := piece.get("level"):
            above = {outer: document for outer, document in above.items() if outer < level}
        piece["document"] = SUPPLEMENT if piece["kind"] == "code" else piece.get("tag") or above[max(above)]
        if level:
            above[level] = piece["document"] if piece.get("opens") else above[max(above)]


def move_pieces(chapters: list[Chapter]) -> None:
    """A cell tagged `after:NAME` goes to the end of the section that shows NAME, if that ran alike."""
    hosts = {piece["name"]: host for host in chapters for piece in host.pieces if "name" in piece}
    for chapter in chapters:
        for name in dict.fromkeys(piece["after"] for piece in chapter.pieces if piece.get("after")):
            host = hosts.get(name, chapter)
            if host is not chapter and host.record.changes == chapter.record.changes:
                start = [piece.get("name") for piece in host.pieces].index(name)
                ends = (n for n, piece in enumerate(host.pieces) if n > start and piece.get("level") == 2)
                end = next(ends, len(host.pieces))
                host.pieces[end:end] = [p | {"after": ""} for p in chapter.pieces if p.get("after") == name]
                chapter.pieces = [piece for piece in chapter.pieces if piece.get("after") != name]


def share(pieces: list[Block], document: str) -> list[Block]:
    """A document's pieces under their headings, less any heading that repeats the last or heads nothing."""
    kept: list[Block] = []
    waiting: list[Block] = []
    last = ""
    for piece in pieces:
        if "level" in piece:
            if piece.get("computed") and words(piece["content"]) == last:
                continue
            last = words(piece["content"])
            waiting = [outer for outer in waiting if outer["level"] < piece["level"]]
        if "level" in piece and not piece.get("alone"):
            waiting.append(piece)
        elif piece.get("document", ARTICLE) == document and piece["kind"] != "abstract":
            kept += [*waiting, piece]
            waiting = []
    return kept
