"""Naming the stand-ins behind an exhibit, in each form that the exhibit takes."""

from collections.abc import Iterable
from io import BytesIO
from typing import Any

import pandas as pd
from matplotlib.backends.backend_agg import RendererAgg
from PIL import Image

from nowcastlib.study.load import Study

OPENING = "Stand-ins are used."


class StandIns:
    """The series of a study, among those that an exhibit draws on, whose place another has taken."""

    def __init__(self, study: Study | None, uses: Iterable[str]) -> None:
        self.replaced: dict[str, tuple[str, str]] = {}  # by name: the series' label, and its stand-in's
        if study and (needed := study.needs(uses)):
            for name in (name for name in study.stand_ins if name in needed):
                stand_in = study.used[name].label or "another series"
                self.replaced[name] = study.spec.series[name].label or name, stand_in

    def after(self, note: str) -> str:
        """A note, followed by the series that are replaced."""
        replaced = ", ".join(label for label, _ in self.replaced.values())
        return f"{note} Stand-ins replace: {replaced}.".strip() if replaced else note

    @property
    def described(self) -> str:
        """What replaces what, for a figure that travels without the report."""
        replaced: dict[str, list[str]] = {}
        for label, stand_in in self.replaced.values():
            replaced.setdefault(stand_in, []).append(label)
        swaps = [f"{', '.join(labels)}: {stand_in}." for stand_in, labels in replaced.items()]
        return " ".join([OPENING, *swaps]) if swaps else ""

    def cut_footnote(self, figure: Any, png: bytes) -> tuple[bytes, float]:
        """An exported figure without `described` at its foot, and the share of its height that was cut.

        The note is hidden in the figure too, for any later export.
        """
        notes = [text for text in figure.texts if text.get_text().startswith(OPENING)]
        if not notes:
            return png, 0.0
        image = Image.open(BytesIO(png))
        top = notes[0].get_window_extent(RendererAgg(1, 1, figure.dpi)).y1
        foot = round(float(top / figure.bbox.height) + 0.004, 3)
        notes[0].set_visible(False)
        image.crop((0, 0, image.width, round(image.height * (1 - foot)))).save(cut := BytesIO(), "png")
        return cut.getvalue(), foot

    def mark(self, numbers: pd.DataFrame | pd.Series) -> pd.DataFrame:
        """Numbers with a column that names the replaced series, if there are any."""
        frame = pd.DataFrame(numbers)
        return frame.assign(stand_ins=" ".join(self.replaced)) if self.replaced else frame
