"""A block as Jupyter shows it, and what a table looks like wherever it is shown."""

import re
from functools import cache

import jinja2

from nowcastlib.paths import TEMPLATES
from nowcastlib.publish.records import STAND_IN_MARK, Block

# The word says how two numbers agree. Its tint only helps the eye.
TINTS = {"exact": "#cfe6f5", "close": "#e9f3fa", "differs": "#fbdcc4", "stand-in": "#ececec"}
_NUMBER = re.compile(r"[-+\u2212\d\s.,()*%†<>=≈≠]*")


def agreement(block: Block, cell: str) -> str:
    """The verdict that a cell of a comparison opens with, if any."""
    word = cell.partition(" ")[0]
    return word if "causes" in block and word in TINTS else ""


def alignments(block: Block) -> list[str]:
    """Columns of numbers align right, and words left. Pairs that stand one above the other are centred."""
    if "stride" in block:
        return ["left", "left", *["center"] * (len(block["header"]) - 2)]
    columns = zip(*block["rows"], strict=True) if block["rows"] else [[""]] * len(block["header"])
    sides = ["right" if all(map(_NUMBER.fullmatch, column)) else "left" for column in columns]
    return [
        "center" if head == "Agreement" else side for head, side in zip(block["header"], sides, strict=True)
    ]


@cache
def _template() -> jinja2.Template:
    source = (TEMPLATES / "jupyter.html").read_text(encoding="utf-8")
    return jinja2.Template(source, autoescape=True, trim_blocks=True, lstrip_blocks=True)


def block_html(block: Block) -> str:
    return _template().render(
        block=block, alignments=alignments, agreement=agreement, tints=TINTS, mark=STAND_IN_MARK
    )
