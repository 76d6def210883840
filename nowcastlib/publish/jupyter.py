"""A block as Jupyter shows it, and what a table looks like wherever it is shown."""

import re

import jinja2

from nowcastlib.paths import TEMPLATES
from nowcastlib.publish.records import STAND_IN_MARK, Block

# The word says how two numbers agree. Its tint only helps the eye.
TINTS = {"exact": "#cfe6f5", "close": "#e9f3fa", "differs": "#fbdcc4", "stand-in": "#ececec"}
_NUMBER = re.compile(r"[-+\u2212\d\s.,()*%†<>=≈≠]*")
_SOURCE = (TEMPLATES / "jupyter.html").read_text(encoding="utf-8")
_PAGE = jinja2.Template(_SOURCE, autoescape=True, trim_blocks=True, lstrip_blocks=True)


def agreement(block: Block, cell: str) -> str:
    """The verdict that a cell of a comparison opens with, if any."""
    word = cell.partition(" ")[0]
    return word if "causes" in block and word in TINTS else ""


def alignments(block: Block) -> list[str]:
    """Columns of numbers align right, and words left. Pairs that stand one above the other are centred."""
    if "stride" in block:
        return ["left", "left", *["center"] * (len(block["header"]) - 2)]
    return [_side(head, [row[n] for row in block["rows"]]) for n, head in enumerate(block["header"])]


def _side(head: str, cells: list[str]) -> str:
    return "center" if head == "Agreement" else "right" if all(map(_NUMBER.fullmatch, cells)) else "left"


def block_html(block: Block) -> str:
    return _PAGE.render(
        block=block, alignments=alignments, agreement=agreement, tints=TINTS, mark=STAND_IN_MARK
    )
