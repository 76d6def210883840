"""Where each piece of a notebook stands: under which headings, and in the article or the supplement."""

from nowcastlib.publish.document.pandoc import words
from nowcastlib.publish.records import Block

ARTICLE, SUPPLEMENT = "article", "supplement"
STEMS = {ARTICLE: "report", SUPPLEMENT: "supplement"}  # of their files


def place(pieces: list[Block], default: str) -> None:
    """Give each piece its `document`: by its cell's tag, or else as the heading above it. Code is apart."""
    above = {0: default}  # the open sections' documents, by level
    for piece in pieces:
        if level := piece.get("level"):
            above = {outer: document for outer, document in above.items() if outer < level}
        piece["document"] = SUPPLEMENT if piece["kind"] == "code" else piece.get("tag") or above[max(above)]
        if level:
            above[level] = piece["document"] if piece.get("opens") else above[max(above)]


def nested(pieces: list[Block], top: int) -> list[Block]:
    """A notebook's pieces, once its sections stand at level `top` in the report."""
    for piece in pieces:
        if "level" in piece:
            piece["level"] = min(top + max(piece["level"] - 2, 0), 6)
    return [{"document": ARTICLE, "top": top} | piece for piece in pieces]


def moved(pieces: list[Block]) -> list[Block]:
    """A cell tagged `after:NAME` goes to the end of the section that shows NAME, if that ran alike."""
    places = {piece.get("name"): number for number, piece in enumerate(pieces)}

    def position(number: int) -> float:
        piece, start = pieces[number], places.get(pieces[number].get("after", ""), number)
        host = pieces[start]
        if host.get("chapter") == piece.get("chapter") or host["changes"] != piece["changes"]:
            return number
        ends = (n for n in range(start, len(pieces)) if pieces[n].get("level", 9) <= host["top"])
        return next(ends, len(pieces)) - 0.5

    return [pieces[number] for number in sorted(range(len(pieces)), key=position)]


def share(pieces: list[Block], document: str) -> list[Block]:
    """A document's pieces under their headings, less any heading that is open already or heads nothing."""
    kept: dict[int, Block] = {}
    above: list[Block] = []
    for piece in pieces:
        if level := piece.get("level"):
            repeats = [h for h in above if h["level"] <= level and words(h["nodes"]) == words(piece["nodes"])]
            if not (repeats and piece["kind"] == "heading"):
                above = [*(outer for outer in above if outer["level"] < level), piece]
        if (not level or piece.get("alone")) and piece["document"] == document:
            kept |= {id(each): each for each in [*above, piece]}
    return list(kept.values())
