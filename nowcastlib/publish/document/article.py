"""Chapters joined into a text, with numbered sections and exhibits, cross-references and a bibliography."""

import re
from collections import Counter
from pathlib import Path

from nowcastlib.publish.document import outline
from nowcastlib.publish.document.layout import laid_out
from nowcastlib.publish.document.links import Links, address, slug
from nowcastlib.publish.document.outline import ARTICLE, SUPPLEMENT, Part
from nowcastlib.publish.document.pandoc import Node, heading, link, text, words
from nowcastlib.publish.records import STAND_IN_MARK, Block

_PUBLISHED_NUMBER = re.compile(r"((?:Table|Figure) A?\d+)\. (.*)", re.DOTALL)
_TOP: Block = {"level": 0, "anchor": "", "label": ""}  # the section of a report that has no parts


class Article:
    """The trees of a report and of its supplement, in `bodies`. `figures` holds the exhibits' files."""

    def __init__(self, parts: list[Part], figures: Path, warnings: list[str]) -> None:
        chapters = [chapter for part in parts for chapter in part.chapters]
        outline.move_pieces(chapters)
        pieces = [piece for chapter in chapters for piece in chapter.pieces]
        self._figures, self.warnings, self._links = figures, warnings, Links(warnings.append)
        self._ledger = any(chapter.record.notebook == "appendix/ledger" for chapter in chapters)
        self._stand_ins = next((piece for piece in pieces if piece.get("explains_stand_ins")), None)
        self._counts: Counter[str] = Counter()
        self.abstract = [piece["text"] for piece in pieces if piece["kind"] == "abstract"]
        # A link may lead forwards, or to the other document, so all is numbered before any is laid out.
        numbered = {document: self._numbered(parts, document) for document in (ARTICLE, SUPPLEMENT)}
        self.bodies = {document: self._body(own, document) for document, own in numbered.items()}

    def _numbered(self, parts: list[Part], document: str) -> list[Block]:
        """A document's pieces, with the headings of its parts and chapters."""
        pieces: list[Block] = []
        for part in parts:
            shares = [(chapter, outline.share(chapter.pieces, document)) for chapter in part.chapters]
            if not (shares := [(chapter, own) for chapter, own in shares if own]):
                continue
            self._counts[document] += 1
            number = f"{'S' * (document == SUPPLEMENT)}{self._counts[document]}" * bool(part.title)
            pieces += [self._heading(1, number, [text(part.title)])] if number else []
            for position, (chapter, own) in enumerate(shares, 1):
                name = chapter.record.notebook
                titled = own[0] is chapter.pieces[0] and own[0].get("level") == 1
                title = own.pop(0) if titled else {"content": [text(name)]}
                if "/" in name:
                    pieces.append(self._heading(2, f"{number}.{position}", title["content"]))
                section: Block = (pieces[-1] if number else _TOP) | {"document": document}
                self._leads(name, section, title)
                for piece in own:
                    if "level" in piece:
                        level = section["level"] + max(piece["level"] - 1, 1)
                        pieces.append(made := self._heading(level, "", piece["content"]))
                        target = section | {"anchor": made["anchor"]}
                        self._leads(f"{name}#{slug(words(piece['content']))}", target, piece)
                    else:
                        pieces.append(piece)
                        piece |= {"chapter": name, "document": document}
                    if piece["kind"] in ("figure", "table"):
                        self._label(piece, part.paper, f"{number}." * bool(number))
        return pieces

    def _heading(self, level: int, number: str, content: list[Node]) -> Block:
        anchor = self._links.anchor(words(content))
        nodes = [heading(min(level, 6), anchor, number and f"{number}\u2002", *content)]
        return {"nodes": nodes, "level": level, "anchor": anchor, "label": f"section {number}"}

    def _leads(self, name: str, target: Block, title: Block) -> None:
        """A heading may stand in both documents. Its links lead to the one that its tags chose."""
        if name not in self._links.targets or title.get("document") == target["document"]:
            self._links.targets[name] = target

    def _label(self, piece: Block, paper: str, prefix: str) -> None:
        """An exhibit of a paper keeps its number. Others count within their part, or the whole supplement."""
        kind, published = piece["kind"].capitalize(), _PUBLISHED_NUMBER.fullmatch(piece["title"])
        if published and paper:
            piece["label"], piece["title"] = f"{published[1]} of the {paper}", published[2]
        else:
            series = f"{kind} {'S' if piece['document'] == SUPPLEMENT else prefix}"
            self._counts[series] += 1
            piece["label"] = f"{series}{self._counts[series]}"
        piece["anchor"] = self._links.anchor(piece.get("name") or piece["label"])
        self._links.targets[piece.get("name", "")] = piece

    def _body(self, pieces: list[Block], document: str) -> list[Node]:
        body: list[Node] = []
        for piece in pieces:
            if "nodes" in piece:
                body += self._links.resolved(piece["nodes"], piece.get("chapter", ""), document)
            else:
                body += laid_out(piece | {"marks": self._marks(piece, document)}, self._figures)
        return body + self._links.references()

    def _marks(self, piece: Block, document: str) -> list[Node]:
        """What an exhibit must say of its causes and stand-ins, given what the report says elsewhere."""
        marks = [text(f" {cause}") for cause in piece.get("causes", ()) if not self._ledger]
        if piece.get("stand_ins") and (table := self._stand_ins):
            marks += [text(" "), link(address(table, document), STAND_IN_MARK)]
            if table["document"] != document:
                marks.append(text(f" See {table['label']}, in the {table['document']}."))
        elif piece.get("stand_ins"):
            marks.append(text(f" † {piece['stand_ins']}"))
            self._stand_ins = piece if "anchor" in piece else None
        return marks
