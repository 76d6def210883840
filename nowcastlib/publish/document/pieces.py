"""What the report takes from an executed notebook: its prose, its exhibits, its outputs and their code."""

import re
from base64 import b64encode
from html import escape
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any

from nowcastlib.publish.document.markup import Reader
from nowcastlib.publish.document.outline import ARTICLE, SUPPLEMENT
from nowcastlib.publish.document.pandoc import Node, text
from nowcastlib.publish.records import BLOCK_KEY, Block, Record, changed_block

EXHIBITS = ("figure", "table", "numbers", "claim")
UNSHOWN = {"plumbing", "parameters", "injected-parameters"}
_MERE_NAME = re.compile(r"\[?<[^\n]*>\]?|Text\(.*\)|array\(\[+<Axes.*", re.DOTALL)  # such as <Axes: >
# Colour codes, a progress bar's line, and what a carriage return overwrites.
_TRANSIENT = re.compile(r"\x1b\[[\d;?]*[A-Za-z]|^.*\r.*(?:%\||it/s|s/it|\[[=#>. -]{9}).*\n?|^.*\r(?=.)", re.M)


def pieces_of(notebook: Any, name: str, reader: Reader) -> list[Block]:
    """What a notebook showed, in order: blocks, with the kinds heading, nodes, code and output added."""
    pieces: list[Block] = []
    waiting: list[str] = []  # the analysis that leads to the next exhibit
    shown: list[str] = []
    for cell in notebook["cells"]:
        tags, source = set(cell["metadata"].get("tags", ())), "".join(cell["source"])
        if cell["cell_type"] == "markdown":  # even a collapsed cell's macros hold
            own = _blocks(reader.markdown(source, cell.get("attachments"))) * ("plumbing" not in tags)
            own = [piece | {"opens": "level" in own[0]} for piece in own]
        elif cell["cell_type"] == "raw":
            own = [{"kind": "output", "text": source}] * bool(source)
        else:
            own = [{"kind": "code", "text": source}] * ("show-code" in tags)
            own += _outputs(cell["outputs"], reader, quiet=bool(tags & UNSHOWN))
            waiting += [source] * tags.isdisjoint({*UNSHOWN, "show-code"})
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


def heading(title: str, level: int = 2) -> Block:
    """A heading from code, which the same one in Markdown may have anticipated."""
    return {"kind": "heading", "level": level, "content": [text(title)], "computed": True}


def _blocks(nodes: list[Node]) -> list[Block]:
    pieces: list[Block] = [
        {"kind": "heading", "level": item["c"][0], "content": item["c"][2]}
        if item["t"] == "Header"
        else {"kind": "nodes", "nodes": [item]}
        for item in nodes
    ]
    for one, following in pairwise(pieces):  # such a heading is meant to stand alone
        one["alone"] = following.get("level", 7) <= one.get("level", 0)
    return pieces


def _outputs(outputs: list[Any], reader: Reader, quiet: bool) -> list[Block]:
    """A `quiet` cell leaves out its plain text. Warnings, on standard error, are always left out."""
    pieces: list[Block] = []
    outputs = [output for output in outputs if output.get("name") != "stderr"]
    for is_text, run in groupby(outputs, lambda output: "text" in output):
        if is_text:  # which a kernel cuts into outputs wherever it likes
            pieces += _plain("".join("".join(output["text"]) for output in run))
        else:
            pieces += [piece for output in run for piece in _output(output, reader)]
    return [piece for piece in pieces if piece["kind"] not in ("caption", "output" * quiet)]


def _output(output: Any, reader: Reader) -> list[Block]:
    """The richest form of an output that a page can hold."""
    data = {kind: "".join(map(str, content)) for kind, content in output.get("data", {}).items()}
    if block := output.get("metadata", {}).get(BLOCK_KEY):
        return [_shown(block, data.get("image/png", ""))]
    html, plain = data.get("text/html", ""), data.get("text/plain", output.get("evalue", ""))
    if "application/vnd.jupyter.widget-view+json" in data or "<progress" in html:
        return []
    for kind in sorted(kind for kind in data if kind.startswith("image/")):
        size = " ".join(f'{side}="{value}"' for side, value in output["metadata"].get(kind, {}).items())
        html = f'<img alt="A figure from the notebook" {size} src="data:;base64,{escape(data[kind])}">'
    latex = re.sub(
        r"(?<!\\)\\[][()]", r"\\\g<0>", data.get("text/latex", "")
    )  # as Markdown spells \\( and \\[
    nodes = reader.html(html) or reader.markdown(data.get("text/markdown", latex))
    if "<script" in html or not (nodes or all(kind.startswith("text/") for kind in data)):
        nodes.append(reader.unshown("an interactive chart or other output"))
    return _blocks(nodes) or _plain("" if _MERE_NAME.fullmatch(plain) else plain)


def _plain(content: str) -> list[Block]:
    content = _TRANSIENT.sub("", content.replace("\r\n", "\n")).rstrip()
    return [{"kind": "output", "text": content}] if content else []


def _shown(block: Block, png: str) -> Block:
    return heading(block["text"]) if block["kind"] == "heading" else {**block, "png": png}


def recorded_pieces(record: Record, figures: Path) -> list[Block]:
    """The exhibits alone, for a record whose executed notebook is gone, edited or from the first release."""
    note = "Only this notebook's results are at hand. Run it again to have its text too."
    pieces: list[Block] = [heading(record.title, 1), {"kind": "note", "text": note}]
    pieces += [changed_block(record.changes)] if record.changes else []
    for block in record.blocks:
        if block["kind"] != "figure":
            pieces.append(_shown(block, ""))
        elif (image := figures / f"{block['name']}.png").exists():
            pieces.append(_shown(block | {"foot": 0}, b64encode(image.read_bytes()).decode()))
    return pieces
