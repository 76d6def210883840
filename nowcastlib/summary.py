"""How every result prints and renders in Jupyter."""

from abc import ABC, abstractmethod
from html import escape

import pandas as pd


class Summarised(ABC):
    """A result that shows itself as a headline over a table."""

    @abstractmethod
    def headline(self) -> str:
        """The result in a sentence."""

    @abstractmethod
    def summary(self) -> pd.DataFrame:
        """The result as a short table."""

    def __repr__(self) -> str:
        return f"{self.headline()}\n{self.summary().to_string(float_format='{:.3f}'.format)}"

    def _repr_html_(self) -> str:
        return f"<p>{escape(self.headline())}</p>{self.summary().to_html(float_format='{:.3f}'.format)}"


def shorten(label: object, width: int = 40) -> str:
    """A label that fits beside an axis."""
    text = str(label)
    return text if len(text) <= width else f"{text[: width - 1]}…"
