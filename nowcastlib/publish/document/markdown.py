"""A Markdown cell as the HTML that JupyterLab makes of it: maths is set aside, and the rest is GitHub's."""

import re

from markdown_it import MarkdownIt
from markdown_it.rules_block import StateBlock, reference
from mdit_py_plugins.gfm_autolink import gfm_autolink_plugin

from nowcastlib.publish.document import maths
from nowcastlib.publish.document.pandoc import Node, text

_PLACE = re.compile(r"@@maths(\d+)@@")  # of a formula, in the HTML
_RUN = re.compile(f"{_PLACE.pattern}|([ \t\r\n]+)|((?:(?!{_PLACE.pattern})[^ \t\r\n])+)")
_NOTE = re.compile(r" *\[(\^.*|.*\]: *[\w-]+[.!]? *$)")


def _definition(state: StateBlock, start: int, end: int, silent: bool) -> bool:
    """A note, such as "[1]: Provisional.", would vanish if it were taken to define a link."""
    is_note = _NOTE.match(state.src[state.bMarks[start] : state.eMarks[start]])
    return not is_note and reference(state, start, end, silent)


_PARSER = MarkdownIt("gfm-like2", {"linkify": False, "alerts": False}).use(gfm_autolink_plugin)
_PARSER.block.ruler.at("reference", _definition)
_PARSER.validateLink = lambda url: True  # type: ignore[method-assign]  # links.py keeps only the safe ones


class Prose:
    """One notebook's Markdown, and the maths that was set aside from it."""

    def __init__(self) -> None:
        self._formulas: list[re.Match[str]] = []
        self._macros: dict[str, str] = {}

    def as_html(self, source: str) -> str:
        def set_aside(found: re.Match[str]) -> str:
            self._formulas.append(found)
            return f"@@maths{len(self._formulas) - 1}@@" if found["tex"] or found["environment"] else found[0]

        return str(_PARSER.render(maths.FOUND.sub(set_aside, source)))

    def inlines(self, content: str) -> list[Node]:
        """Some of that HTML's text as words, spaces and maths."""
        nodes: list[Node] = []
        for place, space, word, _ in _RUN.findall(content):
            if place:
                nodes += maths.formula(self._formulas[int(place)], self._macros)
            else:
                nodes.append({"t": "Space"} if space else text(word))
        return nodes

    def as_typed(self, content: str) -> str:
        """Text in which dollars mean no maths: code, an address, an image's description."""
        return _PLACE.sub(lambda place: self._formulas[int(place[1])][0], content)
