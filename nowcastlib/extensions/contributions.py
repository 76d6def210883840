"""What each indicator adds to a nowcast.

An indicator is at its average when every value that a model reads from it, after its transform and
fill, is the mean over that model's estimation sample. All else is held: the estimates, an ensemble's
weights, a last-error correction and the published target. The baseline is the nowcast with every
indicator at its average, and the parts share out the rest.
"""

from __future__ import annotations

from collections import UserDict
from collections.abc import Callable, Mapping, Sequence
from dataclasses import dataclass, replace
from functools import cache
from itertools import permutations

import numpy as np
import pandas as pd

from nowcastlib.errors import ModelError, NowcastError, check_choice
from nowcastlib.information_set import InformationSet
from nowcastlib.models.base import Model, as_nowcasts, run
from nowcastlib.models.bridge import Bridge
from nowcastlib.models.ensemble import Corrected, Ensemble, _weighted_mean
from nowcastlib.models.formula import parse
from nowcastlib.models.regression import sample_means
from nowcastlib.series import Array, is_trending

EXACT_UP_TO = 6  # indicators, whose orders are then all tried
SCENARIOS = 500  # about as many are tried for more indicators


@dataclass(frozen=True, eq=False)
class Contributions:
    """One nowcast split into a baseline and a part for each indicator, as `contributions` makes it.

    Attributes
    ----------
    baseline : float
        The nowcast with every indicator at its average, in ordinary per cent.
    parts : Series
        What each indicator adds to that, in points. With the baseline they sum to the nowcast.
    problem : str
        Why there is no split, if there is none.
    """

    baseline: float
    parts: pd.Series
    problem: str = ""


@dataclass(frozen=True, eq=False)
class WhatIf:
    """One origin's path under scenarios, with the estimates held.

    `paths` takes a row for each scenario and a column for each of `indicators`: True where it is as
    published, and False where it is at its average.
    """

    indicators: Sequence[str]
    paths: Callable[[Array], Array]


def contributions(model: Model, known: InformationSet, growth: str = "qoq") -> Contributions:
    """Split one nowcast into a baseline and each indicator's Shapley value.

    The indicators leave their averages one at a time, and each is credited with the change that it makes,
    averaged over orders. In a linear model that is its coefficient times its deviation from its mean. With
    more than six indicators, a fixed sample of orders is tried.

    Parameters
    ----------
    model : model
        Any model. Its estimates are held.
    known : InformationSet
        One origin, such as ``study.releases.today()``.
    growth : {"qoq", "yoy"}, default "qoq"
        Whether to split quarter-on-quarter or year-on-year growth.

    Returns
    -------
    Contributions
        The baseline and the parts, in ordinary per cent.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> us = nc.load_study("us")
    >>> split = nc.contributions(us.model("paper"), us.releases.today("2020-05-20"))
    >>> split.parts.idxmin()
    'payems'
    """
    check_choice("growth", growth, ("qoq", "yoy"))
    if len(known.quarters) != 1:
        raise NowcastError("Contributions are for one nowcast. Give one origin, such as releases.today().")
    try:
        what_if = ask(model, known)
        count, turns = len(what_if.indicators), _turns(what_if.indicators)
        scenarios = turns[:, None] < np.arange(count + 1)[:, None]  # by order, step and indicator
        distinct, places = np.unique(np.concatenate(scenarios), axis=0, return_inverse=True)
        paths = what_if.paths(distinct)
    except ModelError as error:
        return Contributions(np.nan, pd.Series(dtype=float), str(error))
    many = known.repeated(len(paths))
    rates = known.per_cent(many.annual(paths, known.horizon - 1) if growth == "yoy" else paths[:, -1])
    if not np.isfinite(rates).all():
        return Contributions(np.nan, pd.Series(dtype=float), "There is no nowcast to split.")
    steps = rates[places].reshape(len(turns), count + 1)
    parts = np.take_along_axis(np.diff(steps), turns, axis=1).mean(axis=0)
    return Contributions(float(steps[0, 0]), pd.Series(parts, what_if.indicators))


def _turns(indicators: Sequence[str]) -> Array:
    """Each indicator's turn in several orders. Each order comes reversed too, so pairs share equally."""
    count = len(indicators)
    if count <= EXACT_UP_TO:
        return np.array(list(permutations(range(count))), dtype=int)
    random, by_name = np.random.default_rng(0), np.argsort(np.argsort(indicators))
    turns = np.array([random.permutation(count)[by_name] for _ in range(max(SCENARIOS // count // 2, 1))])
    return np.vstack([turns, count - 1 - turns])


def ask(model: Model, known: InformationSet) -> WhatIf:
    """A model's own `what_if`, or else the sum of its `parts`, or else reruns on altered series."""
    answer = run(model, known)
    if answer.problems:  # so that an ensemble's scenarios leave out the members that its nowcast does
        return linear(answer.path, {})
    what_if = _its_own(model, known, answer.path)
    what_if = what_if or (linear(answer.path, answer.parts) if answer.parts else _by_rerunning(model, known))

    def checked(published: Array) -> Array:
        paths = what_if.paths(published)
        if np.isnan(paths[:, -1]).any():
            raise ModelError(f"{type(model).__name__} gives no number with its indicators at their averages.")
        return paths

    return WhatIf(what_if.indicators, checked)


def _its_own(model: Model, known: InformationSet, path: Array) -> WhatIf | None:
    """None also if it misses the nowcast, as when a subclass has changed `nowcast` alone."""
    if not hasattr(model, "what_if"):
        return None
    what_if = model.what_if(known if getattr(model, "one_pass", False) else known.at(known.quarters[0]))
    as_published = what_if.paths(np.ones((1, len(what_if.indicators)), dtype=bool))
    return what_if if np.allclose(as_published, path, equal_nan=True) else None


def of_bridge(bridge: Bridge, known: InformationSet) -> WhatIf:
    """The same steps with some variables at their means, before any function in the formula."""
    estimate, current = bridge._estimate(known.training), bridge._current(known)
    means = sample_means(estimate.variables, estimate.ends, bridge._window)[: current.shape[-1]]

    def paths(published: Array) -> Array:
        values = np.where(published[:, None], current, means)
        return bridge._step_through(known.repeated(len(published)), estimate, values)[0]

    return WhatIf(parse(bridge.formula).variables, paths)


def of_corrected(corrected: Corrected, known: InformationSet) -> WhatIf:
    """The last error counts as an estimate, and is held."""
    simple, missed = ask(corrected.model, known), corrected._last_miss(known)

    def paths(published: Array) -> Array:
        return corrected._correct(known.repeated(len(published)), simple.paths(published), missed)

    return WhatIf(simple.indicators, paths)


def of_ensemble(ensemble: Ensemble, known: InformationSet) -> WhatIf:
    """The members' scenarios, combined. The precisions are held, but the median may change hands."""
    precision = ensemble._precision(known)
    members = [ask(model, known) for model in ensemble.members.values()]
    indicators = pd.Index(dict.fromkeys(name for member in members for name in member.indicators))

    def paths(published: Array) -> Array:
        each = [one.paths(published[:, indicators.get_indexer(one.indicators)]) for one in members]
        stacked = np.stack(each, axis=-1)
        return _weighted_mean(stacked, ensemble._weights(stacked, precision))

    return WhatIf(indicators.tolist(), paths)


def linear(path: Array, parts: Mapping[str, Array]) -> WhatIf:
    """For a path from which each indicator's part can just be taken away."""
    effects = np.zeros((len(parts), path.shape[1]))
    for effect, part in zip(effects, parts.values(), strict=True):
        effect[-np.size(part) :] = np.ravel(part)
    return WhatIf(list(parts), lambda published: path - ~published @ effects)


class _Watched(UserDict[str, pd.Series]):
    """Series that note which of them a model reads."""

    def __init__(self, series: Mapping[str, pd.Series]) -> None:
        super().__init__(series)
        self.read: set[str] = set()

    def __getitem__(self, name: str) -> pd.Series:
        self.read.add(name)
        return super().__getitem__(name)


def _by_rerunning(model: Model, known: InformationSet) -> WhatIf:
    """How such a model transforms a series is unknown, so the series itself is made steady."""
    origin = known.at(known.quarters[0])

    def path_on(series: Mapping[str, pd.Series]) -> Array:
        answer = model.nowcast(replace(origin, series=series, fitted_on=origin.training, memo={}))
        return as_nowcasts(answer, origin).path[0]

    watched = _Watched(origin.series)
    path_on(watched)
    steady = {n: _steady(origin[n]) for n in origin.series if n in watched.read and n != origin.target}

    @cache
    def rerun(published: tuple[bool, ...]) -> Array:
        averaged = {name: steady[name] for name, kept in zip(steady, published, strict=True) if not kept}
        try:
            return path_on({**origin.series, **averaged})
        except Exception as error:  # the model is the user's, and so is whatever it raises
            raise ModelError(
                f"{type(model).__name__} fails with its indicators at their averages ({error}). "
                "Estimate it on known.training, or give it parts."
            ) from error

    return WhatIf(list(steady), lambda published: np.array([rerun(tuple(row)) for row in published]))


def _steady(series: pd.Series) -> pd.Series:
    """A series at its mean or, if it trends, changing at its mean rate from its first value to its last."""
    seen = series.dropna()
    if not is_trending(seen):
        return series.mask(series.notna(), seen.mean())
    line = np.geomspace if seen.min() > 0 else np.linspace
    periods = series[seen.index[0] : seen.index[-1]].index
    return series.mask(series.notna(), pd.Series(line(seen.iloc[0], seen.iloc[-1], len(periods)), periods))
