"""Monthly indicators beside a quarterly target, and the ragged edge between them."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any

import pandas as pd

from nowcastlib.errors import NowcastError, check_choice
from nowcastlib.series import SeriesLike, aggregate, as_series, frequency, require_frequency
from nowcastlib.summary import Summarised, shorten


@dataclass(frozen=True, repr=False, eq=False)
class Panel(Summarised):
    """A quarterly target beside its indicators, as `align` makes it.

    Attributes
    ----------
    data : DataFrame
        By quarter: the column ``target``, and each indicator aggregated to quarters.
    months : DataFrame
        By quarter and indicator: how many months the value rests on, from 0 to 3.
    indicators : mapping of str to Series
        The indicators at their own frequency.
    """

    data: pd.DataFrame
    months: pd.DataFrame
    indicators: Mapping[str, pd.Series]

    @property
    def partial(self) -> pd.DataFrame:
        """True where a value rests on one or two months only."""
        return self.months.isin([1, 2])

    def headline(self) -> str:
        """Describe the result in a sentence.

        Returns
        -------
        str
            The quarters that the panel covers.
        """
        first, last = self.data.index[[0, -1]]
        return f"Panel of {first} to {last}, with the target to {self.data['target'].last_valid_index()}."

    def summary(self) -> pd.DataFrame:
        """Show the end of the panel.

        Returns
        -------
        DataFrame
            The last four quarters, and whether any value in each rests on part of the quarter.
        """
        return self.data.assign(partial=self.partial.any(axis=1)).tail(4)

    def plot(self, ax: Any = None) -> Any:
        """Draw every column by quarter.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. The default is a new figure.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that hold the chart.
        """
        return self.data.plot(ax=ax)


@dataclass(frozen=True, repr=False, eq=False)
class RaggedEdge(Summarised):
    """Which months of each indicator are published, as `ragged_edge` finds them.

    Attributes
    ----------
    published : DataFrame
        By month and indicator: whether there is an observation.
    last_target : Period
        The target's last published quarter.
    """

    published: pd.DataFrame
    last_target: pd.Period

    def headline(self) -> str:
        """Describe the result in a sentence.

        Returns
        -------
        str
            The quarter in which the target ends.
        """
        return f"Ragged edge. The target runs to {self.last_target}."

    def summary(self) -> pd.DataFrame:
        """Say where each indicator begins and ends.

        Returns
        -------
        DataFrame
            By indicator: its first and last month, and how many months it runs past the target.
        """
        months = [self.published.index[flags] for _, flags in self.published.items()]
        end = self.last_target.asfreq("M", "end")
        rows = [(seen[0], seen[-1], (seen[-1] - end).n) for seen in months]
        return pd.DataFrame(rows, self.published.columns, ["first", "last", "months_past_target"])

    def plot(self, ax: Any = None, months: int = 24) -> Any:
        """Draw a tile for each month: blue if published, grey if not. This is the US paper's Figure 1.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. The default is a new figure.
        months : int, default 24
            How many of the latest months to show.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that hold the chart.
        """
        if months < 1:
            raise NowcastError(f"months must be at least 1, not {months}.")
        recent = self.published.tail(months)
        tiles = recent.reset_index(drop=True).T.reset_index(drop=True).stack().reset_index()
        tiles.columns = ["row", "month", "seen"]
        colours = tiles["seen"].map({True: "#0072B2", False: "#CCCCCC"})
        size = {} if ax else {"figsize": (7, 0.7 + 0.28 * recent.shape[1])}
        area = min(140, 70000 / months**2)
        ax = tiles.plot.scatter("month", "row", c=colours, marker="s", s=area, ax=ax, **size)
        ticks = range(len(recent))[:: -max(1, months // 4)]
        ax.set_xticks(ticks, recent.index[ticks].astype(str))
        ax.set_yticks(range(recent.shape[1]), [shorten(name) for name in recent.columns])
        ax.set(xlabel="Month (blue: published, grey: not)", ylabel="", ylim=(recent.shape[1] - 0.5, -0.5))
        ax.grid(False)
        return ax


def align(target: SeriesLike, how: str | Mapping[str, str] = "mean", **indicators: SeriesLike) -> Panel:
    """Set monthly indicators beside a quarterly target.

    This gives the x^agg of the US paper's bridge equation. The indicators are not transformed here.

    Parameters
    ----------
    target : Series or DataFrame
        Quarterly growth, in per cent: a dated series, or a frame with the columns ``date`` and ``value``.
    how : {"mean", "sum", "first", "last"} or a mapping of them, default "mean"
        How months become a quarter: one method for all the indicators, or one for each name.
    **indicators : Series or DataFrame
        Monthly or quarterly series, under the names that formulas will use.

    Returns
    -------
    Panel
        The series by quarter, with the number of months behind each value.

    Notes
    -----
    R's ``nc_align`` drops the quarters after the target's last. They are kept here, since the first of them
    is the one to nowcast.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> us = nc.load_study("us")
    >>> gdp, retail = (nc.transform(us.series[name]) for name in ("gdp", "retail"))
    >>> panel = nc.align(gdp, retail=retail)
    >>> panel.data.loc["2020Q2"].round(1).to_dict()
    {'target': -8.2, 'retail': 3.4}
    """
    quarterly = as_series(target, "target")
    require_frequency(quarterly, "Q")
    if not indicators:
        raise NowcastError("Name each indicator, as in align(gdp, retail=sales).")
    methods = dict.fromkeys(indicators, how) if isinstance(how, str) else how
    for name in methods:
        check_choice("indicator", name, indicators)
    series = {name: as_series(data, name) for name, data in indicators.items()}
    columns, months = {"target": quarterly}, {}
    for name, values in series.items():
        require_frequency(values, "MQ")
        columns[name] = aggregate(values, "Q", methods.get(name, "mean"))
        months[name] = _by_month(values).groupby(lambda month: month.asfreq("Q")).sum()
    last = max(column.index[-1] for column in columns.values())
    quarters = pd.period_range(quarterly.index[0], last, name="quarter")
    data = pd.DataFrame(columns).reindex(quarters)
    for name in data.columns[data.isna().all()]:
        raise NowcastError(f"'{name}' has no value from {quarters[0]}, the target's start. Check its dates.")
    return Panel(data, pd.DataFrame(months).reindex(quarters).fillna(0).astype(int), series)


def ragged_edge(panel: Panel) -> RaggedEdge:
    """Find which months of each indicator are published, and how far they run past the target.

    Parameters
    ----------
    panel : Panel
        The result of `align`, or of `Study.panel`.

    Returns
    -------
    RaggedEdge
        It prints as a table, and its ``plot`` is the US paper's Figure 1.

    Notes
    -----
    This is R's ``nc_ragged_edge``.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> us = nc.load_study("us")
    >>> nc.ragged_edge(us.panel()).headline()
    'Ragged edge. The target runs to 2025Q4.'
    """
    if not isinstance(panel, Panel):
        raise NowcastError("ragged_edge takes a panel, as in ragged_edge(align(gdp, retail=sales)).")
    published = pd.DataFrame({name: _by_month(values) for name, values in panel.indicators.items()})
    months = pd.period_range(published.index.min(), published.index.max(), name="month")
    return RaggedEdge(published.reindex(months).eq(True), panel.data["target"].last_valid_index())


def _by_month(series: pd.Series) -> pd.Series:
    """Whether each month is observed. A quarterly value covers its three months."""
    months = pd.period_range(series.index[0].asfreq("M", "start"), series.index[-1].asfreq("M", "end"))
    return series.notna().reindex(months.asfreq(frequency(series))).set_axis(months)
