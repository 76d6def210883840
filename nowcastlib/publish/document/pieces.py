"""What the report takes from an executed notebook: its prose, its exhibits, its outputs and their code."""

import re
from base64 import b64encode
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from nowcastlib.publish.records import BLOCK_KEY, Block, Record, changed_block

EXHIBITS = ("figure", "table", "numbers", "claim")
UNSHOWN = {"plumbing", "parameters", "injected-parameters"}
_MERE_NAME = re.compile(r"\[?<[^\n]*>\]?|Text\(.*\)|array\(\[+<Axes.*", re.DOTALL)  # such as <Axes: >
_COLOURS = re.compile(r"\x1b\[[\d;]*[A-Za-z]")


@dataclass
class Chapter:
    """One notebook's pieces: the blocks that it showed, with those of the kinds that `pieces_of` adds."""

    record: Record
    pieces: list[Block]
    home: Path  # where its images are


def pieces_of(notebook: Any, name: str) -> list[Block]:
    """Blocks in order, among them the kinds markdown, html, image, code and output."""
    pieces: list[Block] = []
    waiting: list[str] = []  # code that has yet to lead to an exhibit
    for cell in notebook["cells"]:
        tags, source = set(cell["metadata"].get("tags", ())), "".join(cell["source"])
        own: list[Block] = []
        if cell["cell_type"] == "markdown" and "plumbing" not in tags:
            own = [{"kind": "markdown", "text": source, "attachments": cell.get("attachments", {})}]
        elif cell["cell_type"] == "code":
            own = [piece for output in cell["outputs"] if (piece := _piece(output, bool(tags & UNSHOWN)))]
            exhibits = [piece for piece in own if piece["kind"] in EXHIBITS]
            if "show-code" in tags:
                own.insert(0, {"kind": "code", "text": source})
            elif exhibits or not tags & UNSHOWN:
                waiting.append(source)
            for piece in exhibits:
                if piece["kind"] != "claim" or piece is exhibits[-1]:
                    piece |= {"code": "\n\n".join(waiting), "notebook": name}
            waiting = [] if exhibits else waiting
        after = next((tag.removeprefix("after:") for tag in sorted(tags) if tag.startswith("after:")), "")
        pieces += [piece | {"after": after} for piece in own]
    return pieces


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
    pieces: list[Block] = [{"kind": "title", "text": record.title}, {"kind": "note", "text": note}]
    pieces += [changed_block(record.changes)] if record.changes else []
    for block in record.blocks:
        image = figures / f"{block.get('name')}.png"
        if block["kind"] != "figure":
            pieces.append(block)
        elif image.exists():
            pieces.append(block | {"png": b64encode(image.read_bytes()).decode(), "foot": 0})
    return pieces


def move_pieces(chapters: Sequence[Chapter]) -> None:
    """A cell tagged `after:NAME` goes to the end of the section that shows NAME, if that ran alike."""
    for chapter in chapters:
        for name in dict.fromkeys(piece["after"] for piece in chapter.pieces if piece.get("after")):
            moving = [piece for piece in chapter.pieces if piece.get("after") == name]
            for host in chapters:
                places = [n for n, piece in enumerate(host.pieces) if piece.get("name") == name]
                if places and host is not chapter and host.record.changes == chapter.record.changes:
                    ends = (
                        n for n, piece in enumerate(host.pieces) if n > places[0] and _opens_section(piece)
                    )
                    end = next(ends, len(host.pieces))
                    host.pieces[end:end] = [piece | {"after": ""} for piece in moving]
                    chapter.pieces = [piece for piece in chapter.pieces if piece.get("after") != name]
                    break


def _opens_section(piece: Block) -> bool:
    return piece["kind"] == "markdown" and piece["text"].startswith("## ")
