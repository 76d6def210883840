"""Models made of other models: the last-error correction, and combinations."""

from __future__ import annotations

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
    """A model plus its last known error: equation 6 of the Portuguese paper.

    The last known error is that of the last quarter whose target is published.

    Parameters
    ----------
    model : model
        The model to correct.
    on : {"qoq", "yoy"}, default "qoq"
        The growth rate to correct. The paper corrects year-on-year growth. That is done in every unpublished
        quarter, so with two of them it nearly cancels in the second one's quarter-on-quarter growth.
    revisit : bool, default False
        Use the error made with all of that quarter's indicators as now known, in place of the one made on
        the same day of that quarter.

    Examples
    --------
    Theta with its last error added:

    >>> import nowcastlib as nc
    >>> portugal = nc.load_study("portugal")
    >>> run = nc.backtest(nc.Corrected(nc.Theta()), portugal.releases, "2002Q1", end="2019Q4", day=60)
    >>> round(float(run.metrics["rmse"]), 2)
    0.9
    """

    model: Model
    on: str = "qoq"
    revisit: bool = False
    one_pass = True

    def __post_init__(self) -> None:
        check_choice("growth rate to correct", self.on, ("qoq", "yoy"))

    def nowcast(self, known: InformationSet) -> Nowcasts:
        """Run the model, and add its last error.

        Parameters
        ----------
        known : InformationSet
            What had been published at the origin.

        Returns
        -------
        Nowcasts
            Quarter-on-quarter growth in each unpublished quarter, in the target's unit.
        """
        simple, missed = run(self.model, known), self._last_miss(known)
        problems = dict.fromkeys(np.flatnonzero(np.isnan(missed)).tolist(), "it has no earlier error to add")
        path = self._correct(known, simple.path, missed)
        return Nowcasts(path, problems=problems | dict(simple.problems), left_out=simple.left_out)

    what_if = old_names.method("models.ensemble", "Corrected.what_if")

    def _correct(self, known: InformationSet, simple: Array, missed: Array) -> Array:
        """Equation 6: the corrected nowcast is the simple one plus e[t-1]."""
        path = simple.copy()
        if self.on == "qoq":
            path[:, -1] += missed
            return path
        for step in range(known.horizon):
            annual = known.compound(known.lagged(simple, step + 1, 4)) + missed
            path[:, step] = known.remainder(annual, known.lagged(path, step, 3))
        return path

    def _last_miss(self, known: InformationSet) -> Array:
        """e[t-1] of equation 6: the last published growth, less the model's nowcast of it."""
        then = known.earlier(known.horizon) if self.revisit else known.for_quarters(known.last(known.target))
        path, actual = run(self.model, then).path, known.growth(then.steps)
        if self.on == "qoq":
            return actual[:, -1] - path[:, -1]
        return then.annual(actual, then.horizon - 1) - then.annual(path, then.horizon - 1)


@dataclass(frozen=True)
class Ensemble:
    """A combination of the models that give a nowcast. The median is equation 7 of the Portuguese paper.

    Parameters
    ----------
    members : mapping of str to model
        The models, by name. One that gives no nowcast at an origin is left out there.
    how : {"median", "mean", "inverse_mse"}, default "median"
        ``inverse_mse`` weights each member by one over its mean squared error, at the same stage of the last
        20 published quarters (Bates and Granger 1969).
    band : {"constant", "adaptive"}, default "constant"
        How `outlook` makes its band: from all past errors alike, or with a width that follows the times.
        It has no effect on the nowcast.

    Examples
    --------
    The paper's median of six equations and their corrected twins, with stand-ins for some series:

    >>> import nowcastlib as nc
    >>> portugal = nc.load_study("portugal")
    >>> six = nc.Ensemble({name: portugal.model(name) for name in portugal.spec.models})
    >>> run = nc.backtest(six.with_corrections("yoy"), portugal.releases, "2002Q1", end="2019Q4", day=0)
    >>> round(float(run.metrics["mae"]), 2)
    0.57
    """

    members: Mapping[str, Model]
    how: str = "median"
    band: str = "constant"
    one_pass = True

    def __post_init__(self) -> None:
        check_choice("combination", self.how, COMBINATIONS)
        if not self.members:
            raise NowcastError("An ensemble needs at least one member.")

    def with_corrections(self, on: str = "qoq", revisit: bool = False) -> Ensemble:
        """Join each member by its twin with the last error added.

        Parameters
        ----------
        on : {"qoq", "yoy"}, default "qoq"
            The growth rate to correct, as in `Corrected`.
        revisit : bool, default False
            Which last error to add, as in `Corrected`.

        Returns
        -------
        Ensemble
            Twice as many members. Each twin's name ends in ``_corrected``.
        """
        twins = {f"{name}_corrected": Corrected(model, on, revisit) for name, model in self.members.items()}
        return replace(self, members={**self.members, **twins})

    def nowcast(self, known: InformationSet) -> Nowcasts:
        """Run every member, and combine their nowcasts.

        Parameters
        ----------
        known : InformationSet
            What had been published at the origin.

        Returns
        -------
        Nowcasts
            Quarter-on-quarter growth in each unpublished quarter, in the target's unit.
        """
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
