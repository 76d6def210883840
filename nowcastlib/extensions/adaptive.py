"""Equations and rules of thumb, weighted by their record, with the rules set aside in a crisis."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from nowcastlib.errors import NowcastError, check_choice
from nowcastlib.extensions.simple_rules import FEWEST_QUARTERS, HALF_LIFE, SimpleRule
from nowcastlib.extensions.wide import WideModel
from nowcastlib.information_set import InformationSet
from nowcastlib.models.base import run
from nowcastlib.models.ensemble import PERFECT, Ensemble
from nowcastlib.models.regression import Sample
from nowcastlib.series import Array, per_quarter

RECORD_QUARTERS = 40
CRISIS = 4  # times the usual error


@dataclass(frozen=True)
class AdaptiveEnsemble(Ensemble):
    """The median of some equations, drawn towards rules of thumb as far as that has paid in ordinary times.

    The median and each rule get the weights of least squared error over the last 40 published quarters
    (Bates and Granger 1969), in which a quarter's weight halves every three years. A rule then keeps the
    share ``1 / (1 + (d / 4s)**4)`` of its weight, where ``d`` is its distance from today's median and ``s``
    the median's usual error. So in a crisis the indicators take the weight back.

    Parameters
    ----------
    members : mapping of str to model
        Each `SimpleRule` is a rule, and any other model an equation. One equation at least is needed.
    how : {"median", "mean"}, default "median"
        How the equations are pooled.
    band : {"constant", "adaptive"}, default "constant"
        As in `Ensemble`.
    sample : Sample, optional
        Its ``first``, ``exclude`` and ``outliers`` keep quarters out of the record. So do errors of over
        four times the median size.

    Notes
    -----
    Unlike ``Ensemble(how="inverse_mse")`` it counts how errors offset each other, and it scores past quarters
    with their months complete, so the weights hardly depend on the day. The rules have no weight until the
    record is four quarters long.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> us = nc.load_study("us")
    >>> terms = tuple(nc.Regressor(name, "log_diff") for name in us.variables())
    >>> members = {"net": nc.WeightedNet(terms, nc.Sample(outliers=8)), "ar": nc.SimpleRule("ar")}
    >>> for model in (*members.values(), nc.AdaptiveEnsemble(members)):
    ...     run = nc.backtest(model, us.releases, "2020Q2", end="2020Q2", day=110)
    ...     print(round(run.results["nowcast"].item()))
    -4
    0
    -4
    """

    sample: Sample = field(default_factory=Sample)

    def __post_init__(self) -> None:
        check_choice("combination", self.how, ("median", "mean"))
        if self._rules.all():
            raise NowcastError("An adaptive combination needs an equation with indicators. Add one.")

    @property
    def _rules(self) -> Array:
        return np.array([isinstance(model, SimpleRule) for model in self.members.values()], dtype=bool)

    def _pool(self, paths: Array) -> tuple[Array, Array]:
        """The equations' weights among themselves, and their nowcast. Both are NaN where none has one."""
        weights = super()._weights(np.where(self._rules, np.nan, paths), np.ones((1, 1)))
        with np.errstate(invalid="ignore"):
            weights = weights / weights.sum(axis=-1, keepdims=True)
        return weights, (weights * np.nan_to_num(paths)).sum(axis=-1, keepdims=True)

    def _weights(self, paths: Array, precision: Array) -> Array:
        """By origin, step and member. What a rule loses by its distance goes back to the equations."""
        shares, usual_error = precision[:, None, :-1], precision[:, None, -1:]
        equations, pooled = self._pool(paths)
        rules = np.nan_to_num(shares / (1 + ((paths - pooled) / (CRISIS * usual_error)) ** 4))
        return rules + equations * (1 - rules.sum(axis=-1, keepdims=True))

    def _precision(self, known: InformationSet) -> Array:
        """By origin: each rule's weight in ordinary times, at its place, and then the equations' usual error.

        A past quarter is nowcast with all its months, but for a series that still lacks some of the last
        published quarter's. So most days and horizons share a record, which is kept if it cannot go stale.
        """
        training, models = known.training, tuple(self.members.values())
        lasts, edge = training.last(known.target), {**training.edge, known.target: -1}
        for name in (name for name in edge if per_quarter(training[name]) == 3):
            edge[name] = 3 * min((edge[name] + 1) // 3 + training.horizon, 1) - 1

        def shares() -> Array:
            first = min(max(lasts.min() - RECORD_QUARTERS + 1, training.span[0]), lasts.max())
            past = replace(training, edge=edge, quarters=np.arange(first, lasts.max() + 1))
            growth = np.where(self.sample.usable(past), past.growth(past.span), np.nan)
            errors = np.stack([run(model, past).path for model in models], axis=-1)
            errors -= growth[-len(errors) :, None, None]
            record = np.hstack([self._pool(errors)[1][:, 0], errors[:, 0, self._rules]])
            return np.array([self._shares(record[past.quarters <= last]) for last in lasts])

        if all(isinstance(model, WideModel | SimpleRule) for model in models):
            return training.cached((models, self.how, self.sample, *edge.items(), lasts.tobytes()), shares)
        return shares()

    def _shares(self, record: Array) -> Array:
        """From the errors of the pooled equations and then of each rule, a quarter to a row."""
        record = record[-RECORD_QUARTERS:]
        shares, size = np.zeros(len(self.members)), np.linalg.norm(record, axis=1)
        if np.isfinite(size).sum() < FEWEST_QUARTERS:
            return np.append(shares, np.inf)
        ordinary = size <= CRISIS * np.nanmedian(size)
        weights = 0.5 ** (np.arange(len(record))[::-1, None] / HALF_LIFE)[ordinary]
        errors = record[ordinary] * np.sqrt(weights / weights.sum())
        shares[self._rules] = least_variance(errors)[1:]
        return np.append(shares, np.linalg.norm(errors[:, 0]) + PERFECT)


def least_variance(errors: Array) -> Array:
    """Weights, none negative and adding up to one, for the least squared error of a mean of the columns.

    A short record overstates how well errors offset each other, so their products count half.
    """
    from scipy.optimize import nnls

    lengths = np.linalg.norm(errors, axis=0) + PERFECT
    system = np.vstack([errors, np.diag(lengths), np.full(len(lengths), lengths.min())]) / lengths
    weights = nnls(system, np.eye(len(system))[-1])[0] / lengths
    return weights / weights.sum()
