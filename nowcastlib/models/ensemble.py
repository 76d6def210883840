"""Models made of other models: the last-error correction, and combinations."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from nowcastlib.errors import NowcastError, check_choice
from nowcastlib.known import Known
from nowcastlib.models.base import Model, Nowcasts, run
from nowcastlib.series import Array, mean_of_known

COMBINATIONS = ("median", "mean", "inverse_mse")
REMEMBERED_QUARTERS = 20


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

    def nowcast(self, known: Known) -> Nowcasts:
        simple, missed = run(self.model, known), self._last_miss(known)
        path = simple.path.copy()
        if self.on == "qoq":
            path[:, -1] += missed
        else:
            for step in range(known.horizon):
                annual = known.compound(known.lagged(simple.path, step + 1, 4)) + missed
                path[:, step] = known.remainder(annual, known.lagged(path, step, 3))
        unknown = {
            int(row): "it has no earlier error. Start later" for row in np.flatnonzero(np.isnan(missed))
        }
        return replace(simple, path=path, margin=None, problems=unknown | dict(simple.problems))

    def _last_miss(self, known: Known) -> Array:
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
    one_pass = True

    def __post_init__(self) -> None:
        check_choice("combination", self.how, COMBINATIONS)
        if not self.members:
            raise NowcastError("An ensemble needs at least one member.")

    def with_corrections(self, on: str = "qoq", revisit: bool = False) -> "Ensemble":
        """The same members, each joined by its corrected twin."""
        twins = {f"{name}_corrected": Corrected(model, on, revisit) for name, model in self.members.items()}
        return replace(self, members={**self.members, **twins})

    def nowcast(self, known: Known) -> Nowcasts:
        answers = [run(model, known) for model in self.members.values()]
        paths = np.stack([answer.path for answer in answers], axis=-1)
        weights = self._weights(paths, known) * np.isfinite(paths)
        total = weights.sum(axis=-1, keepdims=True)
        weights = weights / np.where(total > 0, total, np.nan)
        path = (weights * np.nan_to_num(paths)).sum(axis=-1)
        parts: dict[str, Array] = {}
        for weight, answer in zip(weights[:, -1].T, answers, strict=True):
            for name, part in answer.parts.items():
                parts[name] = parts.get(name, 0.0) + weight * np.nan_to_num(part)
        failed = np.flatnonzero(np.isnan(path[:, -1])).tolist()
        return Nowcasts(path, None, parts, {row: answers[0].problems.get(row, "no data") for row in failed})

    def _weights(self, paths: Array, known: Known) -> Array:
        if self.how == "mean":
            return np.ones(paths.shape)
        if self.how == "median":
            ranks = paths.argsort(axis=-1, kind="stable").argsort(axis=-1)  # NaN sorts last
            return np.abs(ranks - (np.isfinite(paths).sum(axis=-1, keepdims=True) - 1) / 2) < 1
        last = known.training.last(known.target)
        past = known.training.for_quarters(np.arange(last.min() - REMEMBERED_QUARTERS + 1, last.max() + 1))
        errors = np.array([run(m, past).point for m in self.members.values()]) - past.growth(past.quarters)
        recent = sliding_window_view(errors**2, REMEMBERED_QUARTERS, axis=1)[:, last - last.min()]
        precision = np.nan_to_num(1 / np.maximum(mean_of_known(recent), 1e-12)).T[:, None]
        # Until some member has a record, all weigh the same.
        return np.where((precision * np.isfinite(paths)).any(axis=-1, keepdims=True), precision, 1.0)
