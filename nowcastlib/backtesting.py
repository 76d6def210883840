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
    """The nowcasts of past quarters beside what happened, as `backtest` makes them.

    Attributes
    ----------
    results : DataFrame
        By quarter: ``nowcast``, ``actual``, ``error`` (nowcast minus actual), and the prediction interval
        from ``ci_lower`` to ``ci_upper``, which is NaN if the model gives none. All are in points of growth.
    """

    results: pd.DataFrame

    @property
    def metrics(self) -> pd.Series:
        """The RMSE, MAE and bias, in points of growth."""
        return evaluate(self.results["nowcast"].to_numpy(), self.results["actual"].to_numpy())

    @property
    def errors(self) -> pd.Series:
        """The nowcast minus the actual by quarter, in points of growth."""
        return self.results["error"]

    @property
    def covered(self) -> pd.Series:
        """Whether the interval held the actual, for the quarters that have one."""
        rows = self.results.dropna()
        return rows["actual"].between(rows["ci_lower"], rows["ci_upper"])

    def headline(self) -> str:
        """Describe the result in a sentence.

        Returns
        -------
        str
            The quarters that were nowcast.
        """
        return (
            f"Backtest of {len(self.results)} quarters, {self.results.index[0]} to {self.results.index[-1]}."
        )

    def summary(self) -> pd.DataFrame:
        """Score the backtest.

        Returns
        -------
        DataFrame
            One row, with the RMSE, MAE and bias.
        """
        return self.metrics.to_frame("all").T

    def plot(self, ax: Any = None) -> Any:
        """Draw the nowcasts against what happened. This is the US paper's Figure 2.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. The default is a new figure.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that hold the chart.
        """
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
    """Nowcast each past quarter from what had been published by then, and score the result.

    This is the pseudo-real-time evaluation of Stark and Croushore (2002). Both papers' errors come from it.

    Parameters
    ----------
    model : str or model
        A bridge equation's formula, such as ``"target ~ retail + indpro"``, or any model, such as `Theta`.
    data : Panel, DataFrame, Releases or Vintages
        A panel or a quarterly frame gives each origin its quarter's indicators whole, as the US paper does.
        `Releases` gives what had been published by `day`, as the Portuguese paper does. `Vintages` also
        undoes later revisions, and is scored against first releases.
    start : int, str or Period, optional
        The first quarter to nowcast, such as ``"2012Q1"``, or the number of complete quarters before it. The
        default is the first that the model can do.
    ar_order : int, optional
        For a formula: the number of lags of growth. The default is 1.
    window : {"expanding", "rolling"}, default "expanding"
        For a formula: estimate on all earlier quarters, or on the last `window_size`.
    window_size : int, optional
        The rolling window's length in quarters. Lags are built inside it, so each costs a row.
    alpha : float, optional
        For a formula: one minus the coverage of the prediction interval. The default, 0.05, gives 95%.
    end : str or Period, optional
        The last quarter to nowcast. The default is the last with an outcome.
    day : int, optional
        The day of each nowcast, counted from the start of its quarter in months of 30 days, so that 90 ends
        the quarter. It is required with `Releases` and `Vintages`, and refused with a panel.
    scoring : {"qoq", "yoy"}, default "qoq"
        Whether to score quarter-on-quarter or year-on-year growth.
    skip_missing : bool, default False
        Leave out the quarters for which the model gives no nowcast, in place of raising an error.
    walk : bool, default False
        Physically remove the unpublished data at every origin. It is slower and gives the same result, so
        it serves to check that a model does not look ahead.

    Returns
    -------
    Backtest
        The nowcasts, outcomes and errors by quarter, and their scores.

    Notes
    -----
    With a formula and a panel this is R's ``nc_backtest``, and ``start=40`` means the same: the first nowcast
    is of the 41st quarter. R takes lags by row, so a missing quarter goes unnoticed. Here they follow the
    calendar.

    Examples
    --------
    The US paper's main result:

    >>> import nowcastlib as nc
    >>> us = nc.load_study("us")
    >>> formula = "target ~ retail + indpro + payems + sentiment"
    >>> nc.backtest(formula, us.panel(), start=40).metrics.round(2).to_dict()
    {'rmse': 0.95, 'mae': 0.51, 'bias': 0.03}

    The Portuguese ensemble on day 100, with stand-ins for some of its series:

    >>> portugal = nc.load_study("portugal")
    >>> run = nc.backtest(portugal.ensemble(), portugal.releases, "2002Q1", end="2019Q4", day=100)
    >>> round(float(run.metrics["mae"]), 2)
    0.43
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
    """A formula and its options as a bridge. Any other model carries its own options."""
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
    """Which of the quarters lie from `start` to `end`."""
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
    """At each origin: the nowcast that is scored, its interval's half-width, and any problem."""
    answer = run(model, known, walk)
    if scoring == "yoy":
        annual = known.annual(answer.path, known.horizon - 1)
        return annual, np.full(len(annual), np.nan), answer.problems
    return answer.point, answer.margins, answer.problems
