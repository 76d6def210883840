"""The rules that a desk uses without any indicator."""

from __future__ import annotations

from dataclasses import dataclass, field
from functools import lru_cache

import numpy as np

from nowcastlib.errors import check_choice
from nowcastlib.extensions.standardise import quartiles
from nowcastlib.information_set import InformationSet
from nowcastlib.models.base import Nowcasts
from nowcastlib.models.regression import Sample
from nowcastlib.seasons import CRISIS_RANGES
from nowcastlib.series import Array, is_outlier, take

RULES = {"mean": "Recent mean", "ar": "Robust AR(1)", "last": "Last value"}
FEWEST_QUARTERS, MOST_QUARTERS = 4, 60
HALF_LIFE = 12  # in quarters
TOO_SHORT = f"too few rows (a rule needs {FEWEST_QUARTERS} quarters). Supply a longer history"


@dataclass(frozen=True)
class SimpleRule:
    """A rule of thumb on the target's own past, which a crisis does not bend.

    It is estimated on the last 60 quarters, less any that lie four interquartile ranges from median growth.
    The growth is quarter-on-quarter, or year-on-year for a target that is not seasonally adjusted.

    Parameters
    ----------
    rule : {"ar", "mean", "last"}, default "ar"
        ``mean`` is recent mean growth, in which a quarter's weight halves every three years. ``ar`` is an
        AR(1) around that mean, and ``last`` the last published growth.
    sample : Sample, optional
        Further quarters to leave out. Its ``window`` replaces the 60 quarters.

    Notes
    -----
    R's ``ar``, statsmodels' ``AutoReg`` and `NaiveAR` use every quarter, so after 2020 they find a negative
    autocorrelation. Here ``ar`` also gives the mean after a quarter that was left out, except for
    year-on-year growth, in which a shock stays for four quarters.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> us = nc.load_study("us")
    >>> run = nc.backtest(nc.SimpleRule("ar"), us.releases, "2022Q1", end="2024Q4", day=110)
    >>> print(round(run.metrics["rmse"], 1))
    0.4
    """

    rule: str = "ar"
    sample: Sample = field(default_factory=Sample)
    one_pass = True

    def __post_init__(self) -> None:
        check_choice("rule", self.rule, RULES)

    def nowcast(self, known: InformationSet) -> Nowcasts:
        """Extrapolate growth from each origin.

        Parameters
        ----------
        known : InformationSet
            What had been published at each origin.

        Returns
        -------
        Nowcasts
            Quarter-on-quarter growth in each unpublished quarter, in the target's unit.
        """
        training, last = known.training, known.last(known.target)
        growth = np.where(self.sample.usable(training), headline(training, training.span), np.nan)
        ends = np.maximum(training.last(known.target) + 1 - training.span[0], 0)
        mean, slope, *usual = np.array([_fit(growth[:end].tobytes(), self.sample.window) for end in ends]).T
        slope = {"mean": np.zeros(len(ends)), "ar": slope, "last": np.ones(len(ends))}[self.rule]
        if self.rule == "ar" and known.unit != "unadjusted":
            kept = self.sample.usable(known)[np.maximum(last - known.span[0], 0)]
            slope = slope * (kept & ~is_outlier(headline(known, last), usual, CRISIS_RANGES))
        lead = np.nan_to_num(headline(known, last) - mean)  # a hole in the target leaves the mean
        rates = mean[:, None] + slope[:, None] ** np.arange(1, known.horizon + 1) * lead[:, None]
        short = np.flatnonzero(np.isnan(mean)).tolist()
        return Nowcasts(as_path(known, rates), problems=dict.fromkeys(short, TOO_SHORT))


@lru_cache(maxsize=1024)
def _fit(content: bytes, window: int | None) -> tuple[float, ...]:
    """Mean growth, the slope on the last quarter's distance from it, and the quartiles of growth.

    The cache is keyed on past growth itself, so rules and days share work and nothing else can leak in.
    """
    past = np.frombuffer(content)
    usual = quartiles(np.append(past, np.nan)[:, None])[:, 0]
    recent = np.where(is_outlier(past, usual, CRISIS_RANGES), np.nan, past)[-(window or MOST_QUARTERS) :]
    values = recent[np.isfinite(recent)]
    if len(values) < FEWEST_QUARTERS:
        return np.nan, np.nan, *usual
    mean = np.average(values, weights=0.5 ** (np.arange(len(values))[::-1] / HALF_LIFE))
    now, before = np.nan_to_num([recent[1:] - values.mean(), recent[:-1] - values.mean()])
    return mean, np.clip(now @ before / (before**2 @ np.isfinite(recent[1:]) or 1), -0.5, 1), *usual


def simple_rules(known: InformationSet, sample: Sample | None = None) -> dict[str, SimpleRule]:
    """The rules that suit the target, by the keys of `RULES`. The last value suits year-on-year growth."""
    rules = [rule for rule in RULES if rule != "last" or known.unit == "unadjusted"]
    return {rule: SimpleRule(rule, sample or Sample()) for rule in rules}


def headline(known: InformationSet, quarters: Array) -> Array:
    """The growth that a desk would quote: year-on-year, in logs, if the target is unadjusted."""
    if known.unit != "unadjusted":
        return known.growth(quarters)
    return 100 * np.log(take(known[known.target], quarters) / take(known[known.target], quarters - 4))


def as_path(known: InformationSet, rates: Array) -> Array:
    """The path of quarter-on-quarter growth that gives such `rates` in the unpublished quarters."""
    if known.unit != "unadjusted":
        return rates
    path = np.zeros(rates.shape)
    for step in range(known.horizon):
        path[:, step] = rates[:, step] - known.annual(path, step)
    return path
