"""What the report takes from an executed notebook: its prose, its exhibits, its outputs and their code."""

import re
from base64 import b64encode
from html import escape
from itertools import groupby, pairwise
from pathlib import Path
from typing import Any

from nowcastlib.publish.document import pandoc
from nowcastlib.publish.document.markup import Reader
from nowcastlib.publish.document.outline import ARTICLE, SUPPLEMENT
from nowcastlib.publish.records import BLOCK_KEY, Block, Record, changed_block

EXHIBITS = ("figure", "table", "numbers", "claim")
UNSHOWN = {"plumbing", "parameters", "injected-parameters"}
_MERE_NAME = re.compile(r"\[?<[^\n]*>\]?|Text\(.*\)|array\(\[+<Axes.*", re.DOTALL)  # such as <Axes: >
_BAR = r"^.*\r[^\r\n]*(%\||it/s|s/it|\[[=#>. -]{9})[^\r\n]*\r?$\n?"  # a line that ends as a progress bar
_TRANSIENT = re.compile(rf"(?m){_BAR}|^.*\r(?=.)|\r|\x1b\[[\d;?]*[A-Za-z]")  # also overwritten text, colours


def pieces_of(notebook: Any, name: str, home: Path, warnings: list[str]) -> list[Block]:
    """What a notebook showed, in order: blocks, with the kinds heading, nodes, code and output added.

    `home` is where its images are.
    """
    reader, pieces = Reader(home, warnings), []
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
    return {"kind": "heading", "level": level, "nodes": [pandoc.heading(level, "", title)]}


def _blocks(nodes: list[pandoc.Node]) -> list[Block]:
    levels = ({"level": item["c"][0]} if item["t"] == "Header" else {} for item in nodes)
    pieces = [{"kind": "nodes", "nodes": [item], **level} for item, level in zip(nodes, levels, strict=True)]
    for one, following in pairwise(pieces):  # such a heading is meant to stand alone
        one["alone"] = following.get("level", 7) <= one.get("level", 0)
    return pieces


def _outputs(outputs: list[Any], reader: Reader, quiet: bool) -> list[Block]:
    """A `quiet` cell leaves out its plain text. Warnings, on standard error, are always left out."""
    pieces: list[Block] = []
    outputs = [output for output in outputs if output.get("name") != "stderr"]
    for is_text, run in groupby(outputs, lambda output: "text" in output):
        # A kernel cuts text into outputs wherever it likes.
        for output in [{"text": "".join("".join(each["text"]) for each in run)}] if is_text else run:
            pieces += _output(output, reader)
    return [piece for piece in pieces if piece["kind"] not in ("caption", "output" * quiet)]


def _output(output: Any, reader: Reader) -> list[Block]:
    """The richest form of an output that a page can hold."""
    data = {kind: "".join(map(str, content)) for kind, content in output.get("data", {}).items()}
    if block := output.get("metadata", {}).get(BLOCK_KEY):
        return [_shown(block, data.get("image/png", ""))]
    html = data.get("text/html", "")
    plain = data.get("text/plain") or output.get("text") or output.get("evalue", "")
    if "application/vnd.jupyter.widget-view+json" in data or "<progress" in html:
        return []
    for kind in sorted(kind for kind in data if kind.startswith("image/")):
        size = " ".join(f'{side}="{value}"' for side, value in output["metadata"].get(kind, {}).items())
        html = f'<img alt="A figure from the notebook" {size} src="data:;base64,{escape(data[kind])}">'
    # Markdown spells \( and \[ with two backslashes.
    prose = data.get("text/markdown") or re.sub(r"(?<!\\)\\[][()]", r"\\\g<0>", data.get("text/latex", ""))
    plain = "" if data and _MERE_NAME.fullmatch(plain) else _TRANSIENT.sub("", plain).rstrip()
    scripted = "<script" in html  # and then a plain form says more than the HTML that awaits its script
    nodes = reader.html("" if scripted and plain else html) or reader.markdown(prose)
    lost = scripted or not (nodes or all(kind.startswith("text/") for kind in data))
    mark = _blocks([reader.unshown("an interactive chart or other output")]) if lost else []
    return (_blocks(nodes) or [{"kind": "output", "text": plain}] * bool(plain)) + mark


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
