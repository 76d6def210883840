"""The interface between a model and a backtest."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Protocol

import numpy as np

from nowcastlib.information_set import InformationSet
from nowcastlib.series import Array


@dataclass(frozen=True, eq=False)
class Nowcasts:
    """A model's answer, an origin to a row.

    `path` holds growth in each unpublished quarter, the one asked for last. `margin` is half the
    width of the prediction interval. Where the nowcast is NaN, `problems` says why, by row, and
    `left_out` says why a part of the model had no say in the last row.

    A linear model can give `parts`: how far each indicator moves the nowcast from what its average
    would give, for the whole path or for its last quarter. See `contributions`.
    """

    path: Array
    margin: Array | None = None
    parts: Mapping[str, Array] = field(default_factory=dict)
    problems: Mapping[int, str] = field(default_factory=dict)
    left_out: Mapping[str, str] = field(default_factory=dict)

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

    def nowcast(self, known: InformationSet) -> "Nowcasts | float": ...


def run(model: Model, known: InformationSet, walk: bool = False) -> Nowcasts:
    """Nowcast every quarter of `known`: in one pass where the model can, else origin by origin."""
    known.forget_if_edited()
    if getattr(model, "one_pass", False) and not walk:
        return as_nowcasts(model.nowcast(known), known)
    if getattr(model, "target_only", False):  # cutting the other series would be most of the work
        known = replace(known, series={known.target: known[known.target]})
    answers = [as_nowcasts(model.nowcast(origin), origin) for origin in known.origins()]
    if len(answers) == 1:
        return answers[0]
    return Nowcasts(
        np.vstack([answer.path for answer in answers]),
        np.concatenate([answer.margins for answer in answers]),
        problems={row: answer.problems[0] for row, answer in enumerate(answers) if answer.problems},
        left_out=answers[-1].left_out,
    )


def as_nowcasts(answer: Nowcasts | float, known: InformationSet) -> Nowcasts:
    """Whatever a model returns, a row has a problem if and only if it has no finite nowcast."""
    if not isinstance(answer, Nowcasts):
        answer = Nowcasts(np.full(known.steps.shape, answer, dtype=float))
    path = np.where(np.isfinite(answer.path), answer.path, np.nan)
    failed = np.flatnonzero(np.isnan(path[:, -1])).tolist()
    problems = {row: answer.problems.get(row, "the model gave no number") for row in failed}
    return replace(answer, path=path, problems=problems)


def no_value(names: Sequence[str], values: Array) -> str:
    """Word the problem of a row of regressors that has a hole."""
    return f"'{names[int(np.isnan(values).argmax())]}' has no value there. Supply it, or end sooner"
