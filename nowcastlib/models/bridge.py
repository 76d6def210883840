"""The bridge equation as a model for backtests.

The US paper's, in its appendix, explains quarter-on-quarter growth y by the indicators' quarterly
aggregates x and by its own lags:

    y[t] = alpha + sum_j beta[j] x[j, t] + sum_k rho[k] y[t-k] + e[t]

The Portuguese paper's equation 5 explains year-on-year growth, y[t] = Y[t] - Y[t-4], and the growth of the
previous three quarters takes the place of the lags:

    y[t] = alpha[0] + alpha[1] (Y[t-1] - Y[t-4]) + sum_j alpha[j] x[j, t] + e[t]
"""

from __future__ import annotations

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from functools import partial
from numbers import Integral
from typing import Any, TypeAlias

import numpy as np
import pandas as pd

from nowcastlib import old_names
from nowcastlib.errors import NowcastError, check_choice
from nowcastlib.information_set import InformationSet
from nowcastlib.models.base import Nowcasts, no_value
from nowcastlib.models.formula import check_alpha, evaluate_terms, lag_names, parse
from nowcastlib.models.regression import Fits, Sample, least_squares
from nowcastlib.models.regressors import Column, Regressor, Term
from nowcastlib.releases import Releases
from nowcastlib.series import Array

Terms: TypeAlias = Callable[[Array], Array]


@dataclass(frozen=True, eq=False)
class _Estimate:
    """An equation at each origin. `variables` holds its data by quarter, of which `ends` were published."""

    fits: Any  # with `predict` and `problems`: least squares' Fits, or an estimator's
    names: list[str]
    terms_of: Terms
    variables: Array
    ends: Array


@dataclass(frozen=True)
class Bridge:
    """A regression of growth on quarterly indicators and on its own past (Baffigi et al. 2004).

    It is estimated afresh at each origin. Quarters whose target is unpublished are nowcast in turn, each
    feeding the next. Prediction intervals treat those, and filled months, as if they were data.

    Parameters
    ----------
    formula : str
        Such as ``"target ~ retail + indpro"``. Terms such as ``scale(x)`` or ``a:b`` go to formulaic.
    regressors : mapping of str to Regressor, optional
        How each name in the formula is transformed and filled. A name without an entry enters as the level
        of that series.
    ar_order : int, default 1
        The number of lags of growth. It is ignored with ``growth="yoy"``.
    growth : {"qoq", "yoy"}, default "qoq"
        The growth that the equation explains: quarter-on-quarter, as in the US paper, or year-on-year, as in
        equation 5 of the Portuguese one. The nowcast is of quarter-on-quarter growth in either case.
    sample : Sample, optional
        The quarters to estimate on. The default is all that are published.
    ridge : bool, default False
        Shrink the slopes, with a penalty chosen by generalised cross-validation. It gives no interval.
    alpha : float, default 0.05
        One minus the coverage of the prediction interval.
    cum_lags : tuple of int, default (1, 2, 3)
        With ``growth="yoy"``, the earlier quarters whose growth is cumulated into the regressor on past
        growth.
    estimator : scikit-learn regressor or "forest", optional
        It takes the place of least squares, and gives no interval. A fresh copy is fitted at each origin.
    refit_every : int, default 1
        To save time, estimate only once in so many quarters.

    See Also
    --------
    bridge : One fit on a whole panel, with coefficients and diagnostics.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> us = nc.load_study("us")
    >>> model = nc.Bridge("target ~ payems", {"payems": nc.Regressor("payems", "log_diff")})
    >>> run = nc.backtest(model, us.releases, "2012Q1", end="2019Q4", day=60)
    >>> round(float(run.metrics["rmse"]), 2)
    0.37
    """

    formula: str
    regressors: Mapping[str, Term] = field(default_factory=dict)
    ar_order: int = 1
    growth: str = "qoq"
    sample: Sample = field(default_factory=Sample)
    ridge: bool = False
    alpha: float = 0.05
    cum_lags: tuple[int, ...] = (1, 2, 3)
    estimator: Any = None
    refit_every: int = 1

    def __post_init__(self) -> None:
        check_choice("growth", self.growth, ("qoq", "yoy"))
        check_alpha(self.alpha)
        lag_names(self.ar_order)
        _check_cum_lags(self.cum_lags)
        if not isinstance(self.refit_every, Integral) or self.refit_every < 1:
            raise NowcastError(
                f"refit_every must be a positive number of quarters, not {self.refit_every!r}."
            )
        if self.estimator is not None:
            _sklearn_models().check_estimator(self.estimator)
            if self.ridge:
                raise NowcastError("ridge and estimator each replace least squares. Give one of them.")
        if not parse(self.formula).constant and self.ridge:
            raise NowcastError(f"A ridge bridge needs a constant. Put it back into '{self.formula}'.")

    @property
    def one_pass(self) -> bool:
        """Whether all origins can be estimated in one pass over the data."""
        # A term such as scale(x) or a factor learns from the sample, so it must see one origin at a time.
        terms = self.regressors.values()
        return parse(self.formula).plain and all(getattr(term, "one_pass", True) for term in terms)

    def nowcast(self, known: InformationSet) -> Nowcasts:
        """Estimate on the published quarters, then step through the others with their regressors filled.

        Parameters
        ----------
        known : InformationSet
            What had been published at the origin.

        Returns
        -------
        Nowcasts
            Quarter-on-quarter growth in each unpublished quarter, in the target's unit.
        """
        estimate = self._estimate(known.training)
        path, design = self._step_through(known, estimate, self._current(known))
        fits, failed = estimate.fits, np.flatnonzero(np.isnan(path[:, -1])).tolist()
        problems = {row: _problem(design[row], estimate.names) for row in failed}
        margin = fits.margin(design[:, -1], self.alpha) if isinstance(fits, Fits) and not self.ridge else None
        return Nowcasts(path, margin, problems=problems | fits.problems)

    what_if = old_names.method("models.bridge", "Bridge.what_if")  # for `contributions`; no paper uses it

    def table(self, data: Releases) -> pd.DataFrame:
        """Give the equation's variables on final data, which is what `bridge` needs for a full-sample fit.

        Parameters
        ----------
        data : Releases
            The series.

        Returns
        -------
        DataFrame
            By quarter: ``target``, each regressor and, for year-on-year growth, ``cum_growth``.
        """
        known = data.known(data.series[data.target].index, day=0)
        response, own = self._target_rows(known)
        columns = {"target": response} | {name: c.history for name, c in self._columns(known).items()}
        if self.growth == "yoy":
            columns["cum_growth"] = own[:, 0]
        return pd.DataFrame(columns, pd.PeriodIndex.from_ordinals(known.span, freq="Q"))

    def _estimate(self, training: InformationSet) -> _Estimate:
        """A row for each quarter serves every origin, since each stops at its last fully published one."""
        columns = self._columns(training).values()
        # Counted from the quarter to nowcast: the last in which the target and every regressor are out.
        last_row = min([-training.horizon, *(column.complete for column in columns)])
        following = training.quarters + last_row + 1
        ends = following - following % self.refit_every - training.span[0]
        response, own = self._target_rows(training)
        variables = np.column_stack([*(column.history for column in columns), own, response])
        terms, names, learnt = self._learn_terms(variables[:, : len(columns)], response, ends[0])
        names += ["cum_growth"] if self.growth == "yoy" else lag_names(self.ar_order)
        solve: Callable[..., Any] = partial(least_squares, ridge=self.ridge)
        if self.estimator is not None:
            solve = partial(_sklearn_models().learn, self.estimator, cached=training.cached)
        design = np.hstack([terms, own])
        fits = solve(design, response, ends, names, window=self._window, min_rows=self.sample.min_rows)
        return _Estimate(fits, names, learnt, variables, ends)

    def _current(self, known: InformationSet) -> Array:
        """The formula's variables as published or filled, by origin, step and variable."""
        columns = [column.current for column in self._columns(known).values()]
        return np.stack(columns, axis=-1) if columns else np.empty((*known.steps.shape, 0))

    def _step_through(
        self, known: InformationSet, estimate: _Estimate, current: Array
    ) -> tuple[Array, Array]:
        """The path and its design. Each quarter's nowcast is a lag for the next.

        Year-on-year growth compounds four quarters' growth, so taking away the first three leaves the last.
        """
        path, rows = np.empty(known.steps.shape), []
        for step in range(known.horizon):
            lagged = known.lagged(path, step, self._lags)
            rows.append(np.hstack([estimate.terms_of(current[:, step]), self._own_terms(known, lagged)]))
            fitted = estimate.fits.predict(rows[-1])
            path[:, step] = known.remainder(fitted, lagged[:, :3]) if self.growth == "yoy" else fitted
        return path, np.stack(rows, axis=1)

    @property
    def _lags(self) -> int:
        return max(3, *self.cum_lags) if self.growth == "yoy" else self.ar_order

    @property
    def _window(self) -> int | None:
        """Lags are built inside the window, so they cost it rows."""
        return None if self.sample.window is None else self.sample.window - self._lags

    def _own_terms(self, known: InformationSet, lagged: Array) -> Array:
        """The lags y[t-k] or, for equation 5, the growth of the previous quarters, Y[t-1] - Y[t-4]."""
        if self.growth == "qoq":
            return lagged
        return known.compound(lagged[:, np.subtract(self.cum_lags, 1)])[:, None]

    def _target_rows(self, known: InformationSet) -> tuple[Array, Array]:
        """The left side y[t], NaN where the sample leaves a quarter out, and the terms in its own past."""
        rates = known.growth(known.span[:, None] - np.arange(self._lags + 1))
        response = known.compound(rates[:, :4]) if self.growth == "yoy" else rates[:, 0]
        usable = self.sample.usable(known, self._lags)
        return np.where(usable, response, np.nan), self._own_terms(known, rates[:, 1:])

    def _columns(self, known: InformationSet) -> dict[str, Column]:
        """Each indicator x[j, t], by quarter."""
        equation = parse(self.formula)
        check_choice("target", equation.response, dict.fromkeys(["target", known.target]))
        equation.check_names(name for name in {**known.series, **self.regressors} if name != known.target)
        return {n: (self.regressors.get(n) or Regressor(n)).column(known) for n in equation.variables}

    def _learn_terms(self, history: Array, response: Array, end: int) -> tuple[Array, list[str], Terms]:
        """The formula's terms by quarter, their names, and how to make them from new values.

        A term such as scale(x) learns from the sample that stops at `end`.
        """
        equation = parse(self.formula)
        if equation.plain:
            terms_of = _with_constant if equation.constant else np.asarray
            return terms_of(history), ["constant"] * equation.constant + [*equation.variables], terms_of
        frame = pd.DataFrame(history, columns=equation.variables)
        seen = frame.iloc[0 if self._window is None else max(end - self._window, 0) : max(end, 0)]
        seen = seen[np.isfinite(response[seen.index])].dropna()
        if seen.empty:
            return np.full((len(frame), 1), np.nan), ["constant"], lambda new: np.ones((len(new), 1))
        rows, names, learnt = evaluate_terms(self.formula, seen)
        terms = pd.DataFrame(rows, seen.index).reindex(frame.index).to_numpy()
        return terms, names, lambda new: evaluate_terms(learnt, pd.DataFrame(new, columns=frame.columns))[0]


def _sklearn_models() -> Any:
    """The core's one door to an extension, opened only by `estimator`. Neither paper uses it."""
    from nowcastlib.extensions import sklearn_models

    return sklearn_models


def _check_cum_lags(lags: tuple[int, ...]) -> None:
    for lag in lags:
        if not isinstance(lag, Integral) or lag < 1:
            raise NowcastError(
                f"cum_lags must be whole numbers from 1, not {lag!r}. Lag 0 is the quarter to nowcast, "
                "so the equation would look ahead."
            )
    if not lags or len(set(lags)) < len(lags):
        raise NowcastError(f"cum_lags must list each lag once, as in (1, 2, 3), not {lags}.")


def _with_constant(values: Array) -> Array:
    return np.column_stack([np.ones(len(values)), values])


def _problem(design: Array, names: list[str]) -> str:
    """The first hole in an origin's steps, since a later one may only be the lag of a failed nowcast."""
    holes = np.isnan(design).any(axis=1)
    if holes.any():
        return no_value(names, design[holes.argmax()])
    return "the equation gives a fall of more than 100%. Check the indicators for a break"
