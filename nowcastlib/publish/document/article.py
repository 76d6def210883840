"""Pieces joined into a text, with numbered sections and exhibits, cross-references and a bibliography."""

import re
from collections import Counter
from pathlib import Path

from nowcastlib.publish.document.layout import laid_out
from nowcastlib.publish.document.links import Links, address, slug
from nowcastlib.publish.document.outline import ARTICLE, SUPPLEMENT, moved, share
from nowcastlib.publish.document.pandoc import Node, heading, link, text, words
from nowcastlib.publish.records import STAND_IN_MARK, Block

_PUBLISHED_NUMBER = re.compile(r"((?:Table|Figure) A?\d+)\. (.*)", re.DOTALL)


class Article:
    """The trees of a report and of its supplement, in `bodies`. `figures` holds the exhibits' files."""

    def __init__(self, pieces: list[Block], figures: Path, warnings: list[str]) -> None:
        self.abstract = [piece["text"] for piece in pieces if piece["kind"] == "abstract"]
        pieces = moved([piece for piece in pieces if piece["kind"] != "abstract"])
        self._figures, self.warnings, self._links = figures, warnings, Links(warnings)
        self._ledger = any(piece.get("chapter") == "appendix/ledger" for piece in pieces)
        self._stand_ins = next((piece for piece in pieces if piece.get("explains_stand_ins")), None)
        # A link may lead forwards, or to the other document, so all is numbered before any is laid out.
        numbered = {document: self._numbered(pieces, document) for document in (ARTICLE, SUPPLEMENT)}
        self.bodies = {document: self._body(own, document) for document, own in numbered.items()}

    def _numbered(self, pieces: list[Block], document: str) -> list[Block]:
        """An exhibit of a paper keeps its number. Others count within their part, or the whole supplement."""
        own, letter = share(pieces, document), "S" * (document == SUPPLEMENT)
        section: list[int] = []
        counts: Counter[str] = Counter()
        for position, piece in enumerate(own):
            if piece.get("numbered"):
                section = [*section[: piece["level"] - 1], [*section, 0][piece["level"] - 1] + 1]
            if "level" in piece:
                own[position] = self._heading(piece, letter + ".".join(map(str, section)), document)
            elif piece["kind"] in ("figure", "table"):
                if piece.get("paper") and (published := _PUBLISHED_NUMBER.fullmatch(piece["title"])):
                    piece["label"], piece["title"] = f"{published[1]} of the {piece['paper']}", published[2]
                else:
                    series = f"{piece['kind'].capitalize()} {letter or ''.join(f'{n}.' for n in section[:1])}"
                    counts[series] += 1
                    piece["label"] = f"{series}{counts[series]}"
                piece["anchor"] = self._links.anchor(piece.get("name") or piece["label"])
                self._links.targets[piece.get("name", "")] = piece
        return own

    def _heading(self, piece: Block, number: str, document: str) -> Block:
        """A heading may stand in both documents. Its links lead to the one that its tags chose."""
        name, numbered = words(piece["nodes"]), piece.get("numbered", False)
        anchor = self._links.anchor(name)
        made = piece | {"anchor": anchor, "label": f"section {number}", "document": document}
        key = piece.get("chapter", "") + f"#{slug(name)}" * (not numbered)
        self._links.targets.maps[piece["document"] != document].setdefault(key, made)
        content = [f"{number}\u2002" * numbered, *piece["nodes"][0]["c"][2]]
        return made | {"nodes": [heading(piece["level"], anchor, *content)]}

    def _body(self, pieces: list[Block], document: str) -> list[Node]:
        body: list[Node] = []
        for piece in pieces:
            if "nodes" in piece:
                body += self._links.resolved(piece["nodes"], piece.get("chapter", ""), document)
            else:
                body += laid_out(piece | {"marks": self._marks(piece)}, self._figures)
        return body + self._links.references()

    def _marks(self, piece: Block) -> list[Node]:
        """What an exhibit must say of its causes and stand-ins, given what the report says elsewhere."""
        marks = [text(f" {cause}") for cause in piece.get("causes", ()) if not self._ledger]
        if piece.get("stand_ins") and (table := self._stand_ins):
            marks += [text(" "), link(address(table, piece["document"]), STAND_IN_MARK)]
            if table["document"] != piece["document"]:
                marks.append(text(f" See {table['label']}, in the {table['document']}."))
        elif piece.get("stand_ins"):
            marks.append(text(f" † {piece['stand_ins']}"))
            self._stand_ins = piece if "anchor" in piece else None
        return marks
