"""Wrapping the legends and labels that stick out of a figure. Only such a figure loads this."""

import textwrap
from collections.abc import Callable
from functools import partial
from typing import Any

from matplotlib.axis import Axis
from matplotlib.legend import Legend
from matplotlib.text import Text


def wrap_to_fit(figure: Any, lay_out: Callable[[Any], object]) -> None:
    """Break whatever sticks out into ever shorter lines, two at most, until it is inside."""
    for width in (70, 55, 44, 35, 28, 22, 17, 13, 10):
        wrapped = partial(textwrap.fill, width=width, max_lines=2, placeholder="…")
        for part in figure.findobj(lambda part: isinstance(part, Legend | Axis)) + _notes(figure):
            box = part.get_tightbbox()
            if box and figure.bbox.padded(1).count_contains(box.corners()) < 4:
                names = [one.get_text() for one in part.get_ticklabels()] if isinstance(part, Axis) else []
                if any(len(name) > width for name in names):  # an axis would write its ticks' texts afresh
                    part.set_ticks(part.get_ticklocs(), list(map(wrapped, names)))
                for text in part.findobj(Text):
                    text.set_text(wrapped(text.get_text()))
        lay_out(figure)


def _notes(figure: Any) -> list[Text]:
    """Titles, and other text on the axes."""
    return [part for ax in figure.axes for part in ax.get_children() if isinstance(part, Text)]
