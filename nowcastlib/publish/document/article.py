"""Chapters joined into a text, with numbered sections and exhibits, cross-references and a bibliography."""

import re
from collections import Counter
from collections.abc import Sequence
from pathlib import Path

from nowcastlib.publish.document import outline
from nowcastlib.publish.document.layout import laid_out
from nowcastlib.publish.document.links import Links, Target, slug
from nowcastlib.publish.document.outline import ARTICLE, SUPPLEMENT, Part
from nowcastlib.publish.document.pandoc import Node, heading, link, text, words
from nowcastlib.publish.records import STAND_IN_MARK, Block

_PUBLISHED_NUMBER = re.compile(r"((?:Table|Figure) A?\d+)\. (.*)", re.DOTALL)


class Article:
    """The trees of a report and of its supplement, in `bodies`. `figures` holds the exhibits' files."""

    def __init__(self, parts: Sequence[Part], figures: Path, warnings: list[str]) -> None:
        chapters = [chapter for part in parts for chapter in part.chapters]
        outline.move_pieces(chapters)
        pieces = [piece for chapter in chapters for piece in chapter.pieces]
        self._figures, self._links = figures, Links(warnings.append)
        self._ledger = any(chapter.record.notebook == "appendix/ledger" for chapter in chapters)
        self._stand_ins = next((piece for piece in pieces if piece.get("explains_stand_ins")), None)
        self._counts: Counter[str] = Counter()
        self.abstract = [piece["text"] for piece in pieces if piece["kind"] == "abstract"]
        for piece in pieces:
            if piece["kind"] == "abstract":
                piece["document"] = "title page"
        # A link may lead forwards, or to the other document, so all is numbered before any is laid out.
        numbered = {document: self._numbered(parts, document) for document in (ARTICLE, SUPPLEMENT)}
        self.bodies = {document: self._body(own, document) for document, own in numbered.items()}

    def _numbered(self, parts: Sequence[Part], document: str) -> list[Block]:
        """A document's pieces, with the headings of its parts and chapters."""
        pieces: list[Block] = []
        for part in parts:
            shares = [(chapter, outline.share(chapter.pieces, document)) for chapter in part.chapters]
            if not (shares := [(chapter, own) for chapter, own in shares if own]):
                continue
            self._counts[document] += 1
            number = section = f"{'S' * (document == SUPPLEMENT)}{self._counts[document]}" * bool(part.title)
            pieces += [self._heading(1, number, [text(part.title)])] if number else []
            for position, (chapter, own) in enumerate(shares, 1):
                name, top = chapter.record.notebook, 1 + bool(number)
                titled = own[0] is chapter.pieces[0] and own[0].get("level") == 1
                title = own.pop(0) if titled else {"content": [text(name)]}
                if "/" in name:
                    section, top = f"{number}.{position}", 3
                    pieces.append(self._heading(2, section, title["content"]))
                if number:
                    self._links.add(name, Target(pieces[-1]["anchor"], document, f"section {section}"), title)
                for piece in own:
                    if "level" in piece:
                        pieces.append(self._heading(top + max(piece["level"] - 2, 0), "", piece["content"]))
                        target = Target(pieces[-1]["anchor"], document, f"section {section}")
                        self._links.add(f"{name}#{slug(words(piece['content']))}", target, piece)
                    else:
                        pieces.append(piece)
                    if piece["kind"] in ("figure", "table"):
                        self._label(piece, part.paper, f"{number}." * bool(number), document)
                    piece["chapter"] = name
        return pieces

    def _heading(self, level: int, number: str, content: list[Node]) -> Block:
        anchor = self._links.anchor(words(content))
        shown = heading(min(level, 6), anchor, number and f"{number}\u2002", *content)
        return {"kind": "nodes", "nodes": [shown], "anchor": anchor}

    def _label(self, piece: Block, paper: str, prefix: str, document: str) -> None:
        """An exhibit of a paper keeps its number. Others count within their part, or the whole supplement."""
        kind, published = piece["kind"].capitalize(), _PUBLISHED_NUMBER.fullmatch(piece["title"])
        if published and paper:
            piece["label"], piece["title"] = f"{published[1]} of the {paper}", published[2]
        else:
            series = f"{kind} {'S' if document == SUPPLEMENT else prefix}"
            self._counts[series] += 1
            piece["label"] = f"{series}{self._counts[series]}"
        piece["anchor"] = self._links.anchor(piece.get("name") or piece["label"])
        target = Target(piece["anchor"], document, piece["label"], is_exhibit=True)
        self._links.add(piece.get("name") or piece["anchor"], target, piece)

    def _body(self, pieces: list[Block], document: str) -> list[Node]:
        body: list[Node] = []
        for piece in pieces:
            if piece["kind"] == "nodes":
                body += self._links.resolved(piece["nodes"], piece.get("chapter", ""), document)
            else:
                body += laid_out(piece | {"marks": self._marks(piece, document)}, self._figures)
        return body + self._links.references()

    def _marks(self, piece: Block, document: str) -> list[Node]:
        """What an exhibit must say of its causes and stand-ins, given what the report says elsewhere."""
        marks = [text(f" {cause}") for cause in piece.get("causes", ()) if not self._ledger]
        if piece.get("stand_ins") and (table := self._stand_ins):
            marks += [text(" "), link(f"#{table['anchor']}", STAND_IN_MARK)]
            if table.get("document", ARTICLE) != document:
                marks.append(text(f" See {table['label']}, in the {table['document']}."))
        elif piece.get("stand_ins"):
            marks.append(text(f" † {piece['stand_ins']}"))
            self._stand_ins = piece if "anchor" in piece else None
        return marks
