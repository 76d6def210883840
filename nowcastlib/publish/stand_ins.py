"""Naming the stand-ins behind an exhibit, in each form that the exhibit takes."""

from collections.abc import Iterable
from dataclasses import dataclass

import pandas as pd

from nowcastlib.study.load import Study


@dataclass(frozen=True)
class StandIns:
    """The series of a study, among those that an exhibit draws on, whose place another has taken."""

    study: Study
    names: tuple[str, ...]

    @classmethod
    def behind(cls, study: Study, uses: Iterable[str]) -> "StandIns":
        needed = study.needs(uses)
        return cls(study, tuple(name for name in study.stand_ins if name in needed))

    def after(self, note: str) -> str:
        """A note, followed by the series that are replaced."""
        replaced = ", ".join(map(self._label, self.names))
        return f"{note} Stand-ins replace: {replaced}.".strip() if replaced else note

    @property
    def described(self) -> str:
        """What replaces what, for a figure that travels without the report."""
        replaced: dict[str, list[str]] = {}
        for name in self.names:
            replaced.setdefault(self.study.used[name].label or "another series", []).append(self._label(name))
        swaps = [f"{', '.join(labels)}: {stand_in}." for stand_in, labels in replaced.items()]
        return " ".join(["Stand-ins are used.", *swaps]) if swaps else ""

    def mark(self, numbers: pd.DataFrame | pd.Series) -> pd.DataFrame:
        """Numbers with a column that names the replaced series, if there are any."""
        frame = pd.DataFrame(numbers)
        return frame.assign(stand_ins=" ".join(self.names)) if self.names else frame

    def _label(self, name: str) -> str:
        return self.study.spec.series[name].label or name
