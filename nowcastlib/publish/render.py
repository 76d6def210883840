"""A list of blocks as one self-contained HTML page, and as a PDF."""

import json
import re
from base64 import b64encode
from functools import cache
from pathlib import Path

import jinja2

from nowcastlib.paths import TEMPLATES
from nowcastlib.publish.records import Block, write_text

_NUMBER = re.compile(r"[-+\d\s.,()*%=≈≠†]*|quoted .*")


def _alignments(block: Block) -> list[str]:
    """Columns of numbers align right, and words left."""
    columns = zip(*block["rows"], strict=True) if block["rows"] else [[""]] * len(block["header"])
    return ["right" if all(map(_NUMBER.fullmatch, column)) else "left" for column in columns]


def _prepared(block: Block) -> Block:
    return block | {"align": _alignments(block)} if block["kind"] == "table" else block


@cache
def _templates() -> jinja2.Environment:
    loader = jinja2.FileSystemLoader(TEMPLATES)
    return jinja2.Environment(loader=loader, autoescape=True, trim_blocks=True, lstrip_blocks=True)


def write_reports(title: str, blocks: list[Block], folder: Path) -> None:
    """report.html and report.pdf, in the folder that holds figures/."""
    import typst  # a notebook renders blocks too, and should not pay for this

    def embedded(name: str) -> str:
        return b64encode((folder / "figures" / f"{name}.png").read_bytes()).decode()

    blocks = [_prepared(block) for block in blocks if block["kind"] not in ("claim", "numbers")]
    page = _templates().get_template("report.html").render(title=title, blocks=blocks, embedded=embedded)
    write_text(folder / "report.html", page)
    # The content reaches Typst as data, so none of it can be read as markup.
    content = {"content": json.dumps({"title": title, "blocks": blocks})}
    source = folder / "report.typ"
    source.write_bytes((TEMPLATES / "report.typ").read_bytes())
    (folder / "report.pdf").write_bytes(typst.compile(source, root=folder, sys_inputs=content))
    source.unlink()
