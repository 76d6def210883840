"""The interface between a model and a backtest."""

from collections.abc import Mapping
from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from nowcastlib.known import Known
from nowcastlib.series import Array


@dataclass(frozen=True, eq=False)
class Nowcasts:
    """A model's answer, an origin to a row.

    `path` holds growth in each unpublished quarter, the one asked for last. `margin` is half the
    width of the prediction interval. `parts` is how far each regressor moves the nowcast from what
    its average value would give. Where `path` is NaN, `problems` says why, by row.
    """

    path: Array
    margin: Array | None = None
    parts: Mapping[str, Array] = field(default_factory=dict)
    problems: Mapping[int, str] = field(default_factory=dict)

    @property
    def point(self) -> Array:
        return self.path[:, -1]

    @property
    def margins(self) -> Array:
        return np.full(len(self.path), np.nan) if self.margin is None else self.margin


class Model(Protocol):
    """Anything with a `nowcast` method. It sees one origin at a time, with the future removed.

    A model with `one_pass = True` gets many origins and whole series at once, and must itself keep
    to each series' edge. Test it against `backtest(..., walk=True)`.
    """

    def nowcast(self, known: Known) -> "Nowcasts | float": ...


def run(model: Model, known: Known, walk: bool = False) -> Nowcasts:
    """Nowcast every quarter of `known`: in one pass where the model can, else origin by origin."""
    if getattr(model, "one_pass", False) and not walk:
        return _answer(model, known)
    if getattr(model, "target_only", False):  # cutting the other series would be most of the work
        known = replace(known, series={known.target: known[known.target]})
    answers = [_answer(model, origin) for origin in known.origins()]
    names = dict.fromkeys(name for answer in answers for name in answer.parts)
    return Nowcasts(
        np.vstack([answer.path for answer in answers]),
        np.concatenate([answer.margins for answer in answers]),
        {name: np.concatenate([answer.parts.get(name, [0.0]) for answer in answers]) for name in names},
        {row: answer.problems[0] for row, answer in enumerate(answers) if answer.problems},
    )


def _answer(model: Model, known: Known) -> Nowcasts:
    answer = model.nowcast(known)
    return answer if isinstance(answer, Nowcasts) else Nowcasts(np.full(known.steps.shape, float(answer)))
