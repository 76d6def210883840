"""Equations and rules of thumb, weighted by their record, with the rules set aside in a crisis."""

from __future__ import annotations

from dataclasses import dataclass, field, replace

import numpy as np

from nowcastlib.errors import NowcastError, check_choice
from nowcastlib.extensions.simple_rules import HALF_LIFE, SimpleRule
from nowcastlib.extensions.wide import WideModel
from nowcastlib.information_set import InformationSet
from nowcastlib.models.base import run
from nowcastlib.models.ensemble import PERFECT, Ensemble
from nowcastlib.models.regression import Sample
from nowcastlib.series import Array, mean_of_known, per_quarter

RECORD_QUARTERS = 40
CRISIS = 4  # times the usual error


@dataclass(frozen=True)
class AdaptiveEnsemble(Ensemble):
    """Weights from the members' recent errors, in which the rules of thumb give way in a crisis."""

    how: str = "adaptive"
    sample: Sample = field(default_factory=Sample)

    def __post_init__(self) -> None:
        check_choice("combination", self.how, ["adaptive"])
        if self._rules.all():
            raise NowcastError("An adaptive combination needs an equation with indicators. Add one.")

    @property
    def _rules(self) -> Array:
        return np.array([isinstance(model, SimpleRule) for model in self.members.values()], dtype=bool)

    def _weights(self, paths: Array, precision: Array) -> Array:
        """By origin, step and member. What a rule loses by its distance goes back to the equations."""
        present, rules = np.isfinite(paths), self._rules
        shares, usual_error = precision[:, None, :-1], precision[:, None, -1:]
        with np.errstate(invalid="ignore"):  # where no equation has a nowcast, there is none
            equations = (shares + PERFECT) * present * ~rules
            equations /= equations.sum(axis=-1, keepdims=True)
        distance = paths - np.nansum(equations * paths, axis=-1, keepdims=True)
        trusted = np.nan_to_num(shares * rules / (1 + (distance / (CRISIS * usual_error)) ** 4))
        return trusted + equations * (1 - trusted.sum(axis=-1, keepdims=True))

    def _precision(self, known: InformationSet) -> Array:
        """By origin: each member's share in ordinary times, and then the equations' usual error.

        A past quarter is nowcast with the months that the last published one has by now. So most days and
        horizons share one record, which is kept if no member can have been edited.
        """
        training, models = known.training, tuple(self.members.values())
        edge = {
            name: min(last + 3 * training.horizon, 2) if per_quarter(training[name]) == 3 else last
            for name, last in training.edge.items()
        }
        lasts, edge[known.target] = training.last(known.target), -1

        def shares() -> Array:
            first = min(max(lasts.min() - RECORD_QUARTERS + 1, training.span[0]), lasts.max())
            past = replace(training, edge=edge, quarters=np.arange(first, lasts.max() + 1))
            growth = np.where(self.sample.usable(past), past.growth(past.span), np.nan)[
                first - past.span[0] :
            ]
            errors = np.column_stack([run(model, past).point - growth for model in models])
            return np.array(
                [self._shares(errors[past.quarters <= last][-RECORD_QUARTERS:]) for last in lasts]
            )

        if all(isinstance(model, WideModel | SimpleRule) for model in models):
            return training.cached((models, self.sample, tuple(edge.items()), lasts.tobytes()), shares)
        return shares()

    def _shares(self, errors: Array) -> Array:
        """From a quarter to a row. A member that had no nowcast is charged that quarter's worst error."""
        rules, size = self._rules, np.sqrt(mean_of_known(errors**2))
        kept = np.isfinite(errors[:, ~rules]).any(axis=1)
        if not kept.any():
            return np.append(~rules, np.inf)
        kept &= size <= CRISIS * np.median(size[kept])
        worst = np.take_along_axis(errors, np.nan_to_num(np.abs(errors)).argmax(axis=1)[:, None], axis=1)
        weights = 0.5 ** (np.arange(len(errors))[::-1, None] / HALF_LIFE)[kept]
        errors = np.where(np.isnan(errors), worst, errors)[kept] * np.sqrt(weights / weights.sum())
        shares = np.zeros(len(rules))
        shares[~rules] = least_variance(errors[:, ~rules])
        pooled = errors @ shares
        shares[rules] = least_variance(np.column_stack([pooled, errors[:, rules]]))[1:]
        return np.append(shares, np.linalg.norm(pooled) + PERFECT)


def least_variance(errors: Array) -> Array:
    """Weights, none negative and adding up to one, for the least squared error of a mean of the columns.

    A short record overstates how well errors offset each other, so their products count half.
    """
    from scipy.optimize import nnls

    lengths = np.linalg.norm(errors, axis=0) + PERFECT
    system = np.vstack([errors, np.diag(lengths), np.full(len(lengths), lengths.min())]) / lengths
    weights = nnls(system, np.eye(len(system))[-1])[0] / lengths
    return weights / weights.sum()
