"""The walk through origins."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from numbers import Integral
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd

from nowcastlib.errors import ModelError, NowcastError, check_choice
from nowcastlib.information_set import InformationSet
from nowcastlib.models.base import Model, run
from nowcastlib.models.bridge import Bridge
from nowcastlib.models.bridge_fit import quarterly_columns
from nowcastlib.models.regression import Sample
from nowcastlib.panel import Panel
from nowcastlib.releases import Releases
from nowcastlib.scores import evaluate
from nowcastlib.series import Array, as_quarter, take
from nowcastlib.summary import Summarised

if TYPE_CHECKING:
    from nowcastlib.vintages import Vintages

COLUMNS = pd.Index(["nowcast", "actual", "error", "ci_lower", "ci_upper"])


@dataclass(frozen=True, repr=False, eq=False)
class Backtest(Summarised):
    """`results` holds, by quarter: nowcast, actual, error (nowcast minus actual), ci_lower, ci_upper."""

    results: pd.DataFrame

    @property
    def metrics(self) -> pd.Series:
        """RMSE, MAE and bias."""
        return evaluate(self.results["nowcast"].to_numpy(), self.results["actual"].to_numpy())

    @property
    def errors(self) -> pd.Series:
        return self.results["error"]

    @property
    def covered(self) -> pd.Series:
        """Whether the interval held the actual, for the quarters that have one."""
        rows = self.results.dropna()
        return rows["actual"].between(rows["ci_lower"], rows["ci_upper"])

    def headline(self) -> str:
        return (
            f"Backtest of {len(self.results)} quarters, {self.results.index[0]} to {self.results.index[-1]}."
        )

    def summary(self) -> pd.DataFrame:
        return self.metrics.to_frame("all").T

    def plot(self, ax: Any = None) -> Any:
        """The nowcasts against what happened."""
        lines = self.results[["actual", "nowcast"]].set_axis(["Realised", "Nowcast"], axis=1)
        return lines.plot(
            ax=ax, color=["#555555", "#0072B2"], style=["-", "--"], xlabel="", ylabel="Growth, %"
        )


def backtest(
    model: str | Model,
    data: Panel | pd.DataFrame | Releases | Vintages,
    start: int | str | pd.Period | None = None,
    ar_order: int | None = None,
    window: str = "expanding",
    window_size: int | None = None,
    alpha: float | None = None,
    *,
    end: str | pd.Period | None = None,
    day: int | None = None,
    scoring: str = "qoq",
    skip_missing: bool = False,
    walk: bool = False,
) -> Backtest:
    """Nowcast each quarter from what came before, and score it.

    `model` is a model, or the formula of a bridge with `ar_order` lags (1) and `alpha` (0.05).
    A panel gives each origin its quarter's indicators whole; `Releases` and `Vintages` give what
    was published by `day`, and vintages are scored against first releases.

    `start` is the first quarter to nowcast, or the number of complete quarters before it; by
    default, the first that the model can do. A later quarter without a nowcast is an error, unless
    `skip_missing`. `walk` forces the plain walk, which removes unpublished data at every origin.
    """
    check_choice("scoring", scoring, ("qoq", "yoy"))
    model = _as_model(model, ar_order, window, window_size, alpha)
    whole_quarters = not callable(getattr(data, "known", None))  # a panel, which has no calendar
    if whole_quarters != (day is None):
        raise NowcastError(
            "Give a day (90 ends the quarter) with a study's .releases, and none with a panel."
        )
    calendar: Any = _on_calendar(model, data) if whole_quarters else data
    day = 90 if day is None else day
    quarters, actual = _actuals(calendar, scoring, whole_quarters)
    chosen = _chosen(quarters, start, end)
    quarters, actual = quarters[chosen], actual[chosen]
    if isinstance(calendar, Releases):
        point, margin, problems = _nowcast(model, calendar.known(quarters, day), scoring, walk)
    else:
        origins = (calendar.known(pd.Period(ordinal=quarter, freq="Q"), day) for quarter in quarters)
        points, margins, reasons = zip(*(_nowcast(model, o, scoring, walk) for o in origins), strict=True)
        point, margin = np.concatenate(points), np.concatenate(margins)
        problems = {row: reason[0] for row, reason in enumerate(reasons) if reason}
    index = pd.PeriodIndex.from_ordinals(quarters, freq="Q", name="quarter")
    given = np.isfinite(point)
    failed = ~given & (given.cumsum() > 0 if start is None else True)
    if not given.any() or (failed.any() and not skip_missing):
        row = int(failed.argmax()) if failed.any() else len(given) - 1
        raise ModelError(f"No nowcast for {index[row]}: {problems.get(row, 'a value is missing')}.")
    table = np.column_stack([point, actual, point - actual, point - margin, point + margin])
    return Backtest(pd.DataFrame(table[given], index[given], COLUMNS))


def _as_model(
    model: str | Model, ar_order: int | None, window: str, window_size: int | None, alpha: float | None
) -> Model:
    check_choice("window", window, ("expanding", "rolling"))
    if (window == "rolling") != (window_size is not None):
        raise NowcastError("window='rolling' and window_size go together. Give both or neither.")
    if isinstance(model, str):
        lags, level = 1 if ar_order is None else ar_order, 0.05 if alpha is None else alpha
        return Bridge(model, ar_order=lags, sample=Sample(window=window_size), alpha=level)
    if isinstance(model, type) or not hasattr(model, "nowcast"):
        raise NowcastError("The first argument must be a formula, or a model such as Theta().")
    if (ar_order, window_size, alpha) != (None, None, None):
        raise NowcastError("ar_order, window and alpha belong to a formula. Set them on the model instead.")
    return model


def _on_calendar(model: Model, data: Panel | pd.DataFrame) -> Releases:
    """A panel is a calendar on which indicators come out as the quarter ends, and the target a day later."""
    columns = quarterly_columns(model.formula if isinstance(model, Bridge) else None, data)
    target = next(iter(columns))
    return Releases(columns, {name: int(name == target) for name in columns}, target, "level")


def _actuals(data: Releases | Vintages, scoring: str, whole_quarters: bool) -> tuple[Array, Array]:
    """The quarters that can be scored, and their outcomes."""
    if not isinstance(data, Releases):
        first = data.first_releases(scoring)
        return first.index.asi8, first.to_numpy()
    quarters = data.series[data.target].index.asi8
    known = InformationSet(data.series, data.target, data.unit, {}, quarters)
    year = quarters[:, None] - np.arange(4)
    actual = (
        known.compound(known.growth(year) + known.season(year))
        if scoring == "yoy"
        else known.growth(quarters)
    )
    needed = [take(series, quarters) for series in data.series.values() if whole_quarters]
    complete = np.isfinite([actual, *needed]).all(axis=0)
    return quarters[complete], actual[complete]


def _chosen(quarters: Array, start: int | str | pd.Period | None, end: str | pd.Period | None) -> Array:
    chosen = np.ones(len(quarters), dtype=bool)
    if isinstance(start, Integral):
        if int(start) < 1:
            raise NowcastError(
                f"start counts the quarters before the first nowcast, so it cannot be {start}."
            )
        chosen[: int(start)] = False
    elif start is not None:
        chosen &= quarters >= as_quarter(start, "start").ordinal
    if end is not None:
        chosen &= quarters <= as_quarter(end, "end").ordinal
    if not chosen.any():
        raise ModelError(
            f"Too few rows: of the {len(quarters)} complete quarters, none is left to nowcast with "
            f"start={start} and end={end}. Start sooner or end later."
        )
    return chosen


def _nowcast(
    model: Model, known: InformationSet, scoring: str, walk: bool
) -> tuple[Array, Array, Mapping[int, str]]:
    answer = run(model, known, walk)
    if scoring == "yoy":
        annual = known.annual(answer.path, known.horizon - 1)
        return annual, np.full(len(annual), np.nan), answer.problems
    return answer.point, answer.margins, answer.problems
