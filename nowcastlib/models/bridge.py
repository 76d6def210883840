"""The bridge equation as a model for backtests."""

from collections.abc import Mapping
from dataclasses import dataclass, field

import numpy as np
import pandas as pd

from nowcastlib.errors import NowcastError, check_choice
from nowcastlib.known import Known
from nowcastlib.models.base import Nowcasts
from nowcastlib.models.formula import check_alpha, evaluate_terms, lag_names, parse
from nowcastlib.models.regression import Sample, least_squares
from nowcastlib.models.regressors import Column, Regressor, Term
from nowcastlib.releases import Releases
from nowcastlib.series import Array


@dataclass(frozen=True)
class Bridge:
    """The target's growth regressed on quarterly indicators and on its own past.

    With `growth="yoy"` the equation explains growth on the year, and growth over the previous three
    quarters (those that `cum_lags` lists) takes the place of the lags. Quarters whose target is
    unpublished are nowcast in turn, each feeding the next. Intervals treat those, and filled months,
    as if they were data. A name in the formula that `regressors` lacks enters as the series' level.
    """

    formula: str
    regressors: Mapping[str, Term] = field(default_factory=dict)
    ar_order: int = 1
    growth: str = "qoq"
    sample: Sample = field(default_factory=Sample)
    ridge: bool = False
    alpha: float = 0.05
    cum_lags: tuple[int, ...] = (1, 2, 3)

    def __post_init__(self) -> None:
        check_choice("growth", self.growth, ("qoq", "yoy"))
        check_alpha(self.alpha)
        lag_names(self.ar_order)
        for lag in self.cum_lags:
            check_choice("lag in cum_lags", lag, (1, 2, 3))
        if not parse(self.formula).constant and self.ridge:
            raise NowcastError(f"A ridge bridge needs a constant. Put it back into '{self.formula}'.")

    @property
    def one_pass(self) -> bool:
        # A term such as scale(x) learns from the sample, so it must see one origin's sample at a time.
        return parse(self.formula).plain

    def nowcast(self, known: Known) -> Nowcasts:
        training, window = known.training, self.sample.window
        past = self._columns(training)
        now = past if training is known else self._columns(known)
        last_row = min([-training.horizon, *(column.complete for column in past.values())])
        ends = training.quarters + last_row + 1 - training.span[0]
        response, own = self._target_rows(training)
        if window is not None:
            window -= self._lags  # lags are built inside the window
        history, current, names = self._design(past, now, known, response, ends, window)
        names += ["cum_growth"] if self.growth == "yoy" else lag_names(self.ar_order)
        fits = least_squares(
            np.hstack([history, own]),
            response,
            ends,
            names,
            window=window,
            min_rows=self.sample.min_rows,
            ridge=self.ridge,
        )
        path = np.empty(known.steps.shape)
        for step in range(known.horizon):
            lagged = known.lagged(path, step, self._lags)
            design = np.hstack([current[:, step], self._own_terms(known, lagged)])
            path[:, step] = fits.predict(design)
            if self.growth == "yoy":
                path[:, step] = known.remainder(path[:, step], lagged)
        problems = {int(row): _problem(design[row], names) for row in np.flatnonzero(np.isnan(path[:, -1]))}
        parts = dict(zip(names, (fits.coefficients * (design - fits.means)).T, strict=True))
        margin = None if self.ridge else fits.margin(design, self.alpha)
        return Nowcasts(path, margin, {n: parts[n] for n in now if n in parts}, problems | fits.problems)

    def table(self, data: Releases) -> pd.DataFrame:
        """The equation's variables by quarter, on final data: what `bridge` needs for a full-sample fit."""
        known = data.known(data.series[data.target].index, day=0)
        response, own = self._target_rows(known)
        columns = {"target": response} | {name: c.history for name, c in self._columns(known).items()}
        if self.growth == "yoy":
            columns["cum_growth"] = own[:, 0]
        return pd.DataFrame(columns, pd.PeriodIndex.from_ordinals(known.span, freq="Q"))

    @property
    def _lags(self) -> int:
        return 3 if self.growth == "yoy" else self.ar_order

    def _own_terms(self, known: Known, lagged: Array) -> Array:
        if self.growth == "qoq":
            return lagged
        return known.compound(lagged[:, np.subtract(self.cum_lags, 1)])[:, None]

    def _target_rows(self, known: Known) -> tuple[Array, Array]:
        rates = known.growth(known.span[:, None] - np.arange(self._lags + 1))
        response = known.compound(rates) if self.growth == "yoy" else rates[:, 0]
        usable = self.sample.usable(known, self._lags)
        return np.where(usable, response, np.nan), self._own_terms(known, rates[:, 1:])

    def _columns(self, known: Known) -> dict[str, Column]:
        equation = parse(self.formula)
        check_choice("target", equation.response, dict.fromkeys(["target", known.target]))
        equation.check_names(name for name in {**known.series, **self.regressors} if name != known.target)
        return {n: (self.regressors.get(n) or Regressor(n)).column(known) for n in equation.variables}

    def _design(
        self,
        past: dict[str, Column],
        now: dict[str, Column],
        known: Known,
        response: Array,
        ends: Array,
        window: int | None,
    ) -> tuple[Array, Array, list[str]]:
        """The formula's terms: by quarter for estimation, and by origin and step for the nowcasts."""
        equation = parse(self.formula)
        if equation.plain:
            keep = slice(0 if equation.constant else 1, None)
            history = np.column_stack([np.ones(len(response)), *(c.history for c in past.values())])
            current = np.stack([np.ones(known.steps.shape), *(c.current for c in now.values())], axis=-1)
            return history[:, keep], current[..., keep], ["constant", *past][keep]
        frame = pd.DataFrame({name: column.history for name, column in past.items()})
        seen = frame.iloc[0 if window is None else max(ends[0] - window, 0) : max(ends[0], 0)]
        seen = seen[np.isfinite(response[seen.index])].dropna()
        if seen.empty:
            return np.full((len(frame), 1), np.nan), np.ones((*known.steps.shape, 1)), ["constant"]
        rows, names, learnt = evaluate_terms(self.formula, seen)
        history = pd.DataFrame(rows, seen.index).reindex(frame.index).to_numpy()
        current = evaluate_terms(learnt, pd.DataFrame({name: c.current[0] for name, c in now.items()}))[0]
        return history, current[None], names


def _problem(row: Array, names: list[str]) -> str:
    if np.isnan(row).any():
        return f"'{names[np.isnan(row).argmax()]}' has no value there. Supply it, or end sooner"
    return "the equation gives a fall of more than 100%. Check the indicators for a break"
