"""Models made of other models: the last-error correction, and combinations."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from nowcastlib import old_names
from nowcastlib.errors import NowcastError, check_choice
from nowcastlib.information_set import InformationSet
from nowcastlib.models.base import Model, Nowcasts, run
from nowcastlib.series import Array, mean_of_known

COMBINATIONS = ("median", "mean", "inverse_mse")
REMEMBERED_QUARTERS = 20
PERFECT = 1e-12  # the least mean squared error, so that no weight is infinite


@dataclass(frozen=True)
class Corrected:
    """A model plus its last known error: that of the last quarter whose target is published.

    `on="yoy"` corrects growth on the year in every unpublished quarter, so with two of them it
    nearly cancels in the second one's growth on the quarter. The error is the one made on the same
    day of that quarter or, with `revisit`, the one made with all of its indicators now known.
    """

    model: Model
    on: str = "qoq"
    revisit: bool = False
    one_pass = True

    def __post_init__(self) -> None:
        check_choice("growth rate to correct", self.on, ("qoq", "yoy"))

    def nowcast(self, known: InformationSet) -> Nowcasts:
        simple, missed = run(self.model, known), self._last_miss(known)
        problems = dict.fromkeys(np.flatnonzero(np.isnan(missed)).tolist(), "it has no earlier error to add")
        path = self._correct(known, simple.path, missed)
        return Nowcasts(path, problems=problems | dict(simple.problems), left_out=simple.left_out)

    what_if = old_names.method("models.ensemble", "Corrected.what_if")

    def _correct(self, known: InformationSet, simple: Array, missed: Array) -> Array:
        path = simple.copy()
        if self.on == "qoq":
            path[:, -1] += missed
            return path
        for step in range(known.horizon):
            annual = known.compound(known.lagged(simple, step + 1, 4)) + missed
            path[:, step] = known.remainder(annual, known.lagged(path, step, 3))
        return path

    def _last_miss(self, known: InformationSet) -> Array:
        then = known.earlier(known.horizon) if self.revisit else known.for_quarters(known.last(known.target))
        path, actual = run(self.model, then).path, known.growth(then.steps)
        if self.on == "qoq":
            return actual[:, -1] - path[:, -1]
        return then.annual(actual, then.horizon - 1) - then.annual(path, then.horizon - 1)


@dataclass(frozen=True)
class Ensemble:
    """The median, the mean or a weighted mean of the members that give a nowcast.

    `inverse_mse` weights each by its errors at the same stage of the last 20 published quarters.
    """

    members: Mapping[str, Model]
    how: str = "median"
    band: str = "constant"
    one_pass = True

    def __post_init__(self) -> None:
        check_choice("combination", self.how, COMBINATIONS)
        if not self.members:
            raise NowcastError("An ensemble needs at least one member.")

    def with_corrections(self, on: str = "qoq", revisit: bool = False) -> "Ensemble":
        """The same members, each joined by its corrected twin."""
        twins = {f"{name}_corrected": Corrected(model, on, revisit) for name, model in self.members.items()}
        return replace(self, members={**self.members, **twins})

    def nowcast(self, known: InformationSet) -> Nowcasts:
        answers = {name: run(model, known) for name, model in self.members.items()}
        paths = np.stack([answer.path for answer in answers.values()], axis=-1)
        weights = self._weights(paths, self._precision(known))
        path, first = _weighted_mean(paths, weights), next(iter(answers.values()))
        left_out = {}
        for (name, answer), weight in zip(answers.items(), weights[-1, -1], strict=True):
            if np.isnan(answer.point[-1]):
                left_out[name] = answer.problems[len(path) - 1]
            elif self.how == "inverse_mse" and not weight:
                left_out[name] = "it has no past errors to be weighted by"
            else:
                left_out |= {f"{name}/{inner}": why for inner, why in answer.left_out.items()}
        problems = {row: why for row, why in first.problems.items() if np.isnan(path[row, -1])}
        return Nowcasts(path, problems=problems, left_out=left_out)

    what_if = old_names.method("models.ensemble", "Ensemble.what_if")

    def _weights(self, paths: Array, precision: Array) -> Array:
        """By origin, step and member, and zero for a member with no nowcast.

        Every combination is a weighted mean: the median is that of the middle one or two.
        """
        present = np.isfinite(paths)
        if self.how == "median":
            ranks = paths.argsort(axis=-1, kind="stable").argsort(axis=-1)  # NaN sorts last
            middle = (present.sum(axis=-1, keepdims=True) - 1) / 2
            return present & (np.abs(ranks - middle) < 1)
        weights = precision[:, None] * present
        # Until some member has a record, all weigh the same.
        return np.where(weights.any(axis=-1, keepdims=True), weights, present)

    def _precision(self, known: InformationSet) -> Array:
        """By origin and member: one over its recent mean squared error, zero if it has none.

        A past quarter's error is the same whichever origin looks back on it. So each member is backtested
        once, over the quarters that any origin remembers, and each origin takes its own window.
        """
        if self.how != "inverse_mse":
            return np.ones((1, len(self.members)))
        last = known.training.last(known.target)
        past = known.training.for_quarters(np.arange(last.min() - REMEMBERED_QUARTERS + 1, last.max() + 1))
        errors = np.array([run(m, past).point for m in self.members.values()]) - past.growth(past.quarters)
        windows = sliding_window_view(errors**2, REMEMBERED_QUARTERS, axis=1)[:, last - last.min()]
        return np.nan_to_num(1 / np.maximum(mean_of_known(windows), PERFECT)).T


def _weighted_mean(paths: Array, weights: Array) -> Array:
    total = weights.sum(axis=-1, keepdims=True)
    return (weights / np.where(total > 0, total, np.nan) * np.nan_to_num(paths)).sum(axis=-1)
