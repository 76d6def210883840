"""A Markdown cell as the HTML that JupyterLab makes of it: maths is set aside, and the rest is GitHub's."""

import re

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock, reference
from mdit_py_plugins.gfm_autolink import gfm_autolink_plugin

from nowcastlib.publish.document import maths
from nowcastlib.publish.document.pandoc import SPACE, Node, text

_ASIDE = re.compile(r"@@maths[\da-f]+@@")  # a formula in hexadecimal, in which Markdown finds nothing
_RUN = re.compile(rf"({_ASIDE.pattern})|([ \t\r\n]+)|((?:(?!{_ASIDE.pattern})[^ \t\r\n])+)")
# JupyterLab puts a table that stands straight under an item or a quotation inside it, as if indented.
_UNDER = re.compile(r"^( *(?:[-*+>]|\d+[.)]) ).*(?:\n\|.*){2,}", re.MULTILINE)
_NOTE = re.compile(r" *\[(\^.*|.*\]: *[\w-]+[.!]? *$)")


def _definition(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """A note, such as "[1]: Provisional.", would vanish if it were taken to define a link."""
    is_note = _NOTE.match(state.src[state.bMarks[start] : state.eMarks[start]])
    return not is_note and reference(state, start, end, silent)


_PARSER = MarkdownIt("gfm-like2", {"linkify": False, "alerts": False}).use(gfm_autolink_plugin)
_PARSER.block.ruler.at("reference", _definition)
_PARSER.validateLink = lambda url: True  # type: ignore[method-assign]  # links.py keeps only the safe ones


def as_html(source: str) -> str:
    aside = maths.FOUND.sub(lambda found: found["text"] or f"@@maths{found[0].encode().hex()}@@", source)
    aside = _UNDER.sub(lambda item: item[0].replace("\n", "\n" + re.sub("[^>]", " ", item[1])), aside)
    return str(_PARSER.render(aside))


def as_typed(content: str) -> str:
    """Some of that HTML in which dollars mean no maths: code, an address, an image's description."""
    return _ASIDE.sub(lambda found: bytes.fromhex(found[0][7:-2]).decode(), content)


def inlines(content: str, macros: dict[str, str]) -> list[Node]:
    """Some of that HTML's text as words, spaces and maths."""
    nodes: list[Node] = []
    for aside, space, word in _RUN.findall(content):
        nodes += maths.formula(as_typed(aside), macros) if aside else [SPACE if space else text(word)]
    return nodes
