"""What the report takes from an executed notebook: its prose, its exhibits, its outputs and their code."""

import re
from base64 import b64encode
from collections.abc import Callable
from pathlib import Path
from typing import Any

from nowcastlib.publish.document import markup
from nowcastlib.publish.document.outline import ARTICLE, SUPPLEMENT
from nowcastlib.publish.document.pandoc import paragraph, text
from nowcastlib.publish.records import BLOCK_KEY, Block, Record, changed_block

EXHIBITS = ("figure", "table", "numbers", "claim")
UNSHOWN = {"plumbing", "parameters", "injected-parameters"}
_MERE_NAME = re.compile(r"\[?<[^\n]*>\]?|Text\(.*\)|array\(\[+<Axes.*", re.DOTALL)  # such as <Axes: >
_COLOURS = re.compile(r"\x1b\[[\d;]*[A-Za-z]")


def pieces_of(notebook: Any, name: str, home: Path, warn: Callable[[str], None]) -> list[Block]:
    """Blocks in order, among them the kinds nodes, code and output. `home` is where its images are."""
    pieces: list[Block] = []
    waiting: list[str] = []  # the analysis that leads to the next exhibit
    shown: list[str] = []
    prose = ["".join(cell["source"]) for cell in notebook["cells"] if cell["cell_type"] == "markdown"]
    parsed = dict(zip(prose, markup.parse(prose), strict=True))
    for cell in notebook["cells"]:
        tags, source = set(cell["metadata"].get("tags", ())), "".join(cell["source"])
        own: list[Block] = []
        if cell["cell_type"] == "markdown" and "plumbing" not in tags:
            reader = markup.Reader(cell | {"kind": "markdown"}, home, warn)
            own = _blocks(reader.clean(parsed[source]))
            own = [piece | {"opens": "level" in own[0]} for piece in own]
        elif cell["cell_type"] == "code":
            outputs = [piece for output in cell["outputs"] if (piece := _piece(output, bool(tags & UNSHOWN)))]
            own = [piece for output in outputs for piece in _read(output, markup.Reader(output, home, warn))]
            if "show-code" in tags:
                own.insert(0, {"kind": "code", "text": source})
            elif not tags & UNSHOWN:
                waiting.append(source)
            exhibits = [piece for piece in own if piece["kind"] in EXHIBITS]
            if exhibits and waiting:  # exhibits with no new analysis before them share the last one's
                shown, waiting = waiting, []
            for piece in exhibits:
                if piece["kind"] != "claim" or piece is exhibits[-1]:
                    piece |= {"code": "\n\n".join(shown), "notebook": name}
        after = next((tag.removeprefix("after:") for tag in sorted(tags) if tag.startswith("after:")), "")
        tag = next((tag for tag in (ARTICLE, SUPPLEMENT) if tag in tags), "")
        pieces += [piece | {"after": after, "tag": tag} for piece in own]
    return pieces


def _blocks(nodes: list[Any]) -> list[Block]:
    return [
        {"kind": "heading", "level": item["c"][0], "content": item["c"][2]}
        if item["t"] == "Header"
        else {"kind": "nodes", "nodes": [item]}
        for item in nodes
    ]


def heading(title: str, level: int = 2) -> Block:
    return {"kind": "heading", "level": level, "content": [text(title)]}


def _read(piece: Block, reader: markup.Reader) -> list[Block]:
    match piece["kind"]:
        case "markdown":
            return _blocks(reader.clean(markup.parse([piece["text"]])[0]))
        case "html":
            plain = [{"kind": "output", "text": piece["plain"]}] * bool(piece["plain"])
            return _blocks(reader.html(piece["text"])) or plain
        case "image":
            return _blocks([paragraph(reader.image(piece["source"], "A figure from the notebook"))])
    return [heading(piece["text"]) if piece["kind"] == "heading" else piece]


def _piece(output: Any, plumbing: bool) -> Block | None:
    data = {kind: "".join(content) for kind, content in output.get("data", {}).items() if "json" not in kind}
    if block := output.get("metadata", {}).get(BLOCK_KEY):
        return None if block["kind"] == "caption" else {**block, "png": data.get("image/png")}
    if plumbing or output.get("name") == "stderr":
        return None
    plain = _COLOURS.sub("", data.get("text/plain") or "".join(output.get("text", ""))).rstrip()
    plain = "" if data and _MERE_NAME.fullmatch(plain) else plain
    if "image/svg+xml" in data:
        data["image/svg+xml"] = b64encode(data["image/svg+xml"].encode()).decode()
    for kind in ("image/png", "image/jpeg", "image/svg+xml"):
        if kind in data:
            return {"kind": "image", "source": f"data:{kind};base64,{data[kind]}"}
    if "text/html" in data:
        return {"kind": "html", "text": data["text/html"], "plain": plain}
    if markdown := data.get("text/markdown") or data.get("text/latex"):
        return {"kind": "markdown", "text": markdown}
    return {"kind": "output", "text": plain} if plain else None


def recorded_pieces(record: Record, figures: Path) -> list[Block]:
    """The exhibits alone, for a record whose executed notebook is gone, edited or from the first release."""
    note = "Only this notebook's results are at hand. Run it again to have its text too."
    pieces: list[Block] = [heading(record.title, 1), {"kind": "note", "text": note}]
    pieces += [changed_block(record.changes)] if record.changes else []
    for block in record.blocks:
        image = figures / f"{block.get('name')}.png"
        if block["kind"] != "figure":
            pieces.append(heading(block["text"]) if block["kind"] == "heading" else dict(block))
        elif image.exists():
            pieces.append(block | {"png": b64encode(image.read_bytes()).decode(), "foot": 0})
    return pieces
