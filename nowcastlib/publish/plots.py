"""The figures' style, and the few charts that pandas does not draw.

Each chart returns its matplotlib axes, and keeps its legend and labels inside the figure.
"""

from __future__ import annotations

import math
import textwrap
import warnings
from collections.abc import Mapping, Sequence
from io import BytesIO
from itertools import cycle
from typing import Any
from unittest.mock import patch

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.layout_engine import ConstrainedLayoutEngine
from matplotlib.ticker import MultipleLocator

from nowcastlib.paths import TEMPLATES
from nowcastlib.summary import shorten

GREY = "#555555"
LINE_STYLES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (6, 3)), (0, (1, 3)))
UNDATED = {"png": {"Software": None}, "pdf": dict.fromkeys(["CreationDate", "Creator", "Producer"])}


class Contained(ConstrainedLayoutEngine):
    """Matplotlib's constrained layout, which also wraps any legend or label that would be cut off.

    The charts here use it, and `export` applies it to any other figure. Give it to a figure of your own
    as ``plt.subplots(layout=plots.Contained())``.
    """

    def execute(self, fig: Any) -> None:
        """Lay out the figure `fig`. Matplotlib calls this before each drawing."""
        with warnings.catch_warnings(action="ignore"):  # of the very lack of room that is then mended
            super().execute(fig)
            if fig.bbox_inches.padded(0.01).count_contains(fig.get_tightbbox().corners()) < 4:
                from nowcastlib.publish.wrapping import wrap_to_fit

                wrap_to_fit(fig, super().execute)


def use_style() -> None:
    """Draw all later figures in the report's style, whose colours suit colour-blind readers.

    Examples
    --------
    >>> import matplotlib.pyplot as plt
    >>> from nowcastlib.publish import plots
    >>> with plt.rc_context():
    ...     plots.use_style()
    ...     plt.rcParams["font.size"]
    9.5
    """
    plt.style.use(TEMPLATES / "figures.mplstyle")


def export(ax: Any, footnote: str, formats: Sequence[str]) -> dict[str, bytes]:
    """A figure's files, the same bytes on every run. The figure is then closed.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        Any axes of the figure.
    footnote : str
        Small print for the figure's foot, or "" for none.
    formats : sequence of {"png", "pdf"}
        The files to make.

    Returns
    -------
    dict of str to bytes
        Each file's content, by format. Unlike those of ``savefig``, they hold no date or version.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> from nowcastlib.publish import plots
    >>> ax = plots.lines(nc.load_study("us").growth.to_frame(), "Growth, %")
    >>> plots.export(ax, "Source: BEA.", ["pdf"])["pdf"][:4]
    b'%PDF'
    """
    figure, files = ax.figure, {}
    if footnote:
        figure.supxlabel(textwrap.fill(footnote, 125), x=0.01, ha="left", fontsize=7.5, color=GREY)
    # Two savings. With any layout engine, even an idle one, matplotlib draws each file twice. And half of
    # a PDF's time goes on the font's typesetting tables, which a PDF has no use for.
    lean = patch("fontTools.subset.Options._drop_tables_default", ["GPOS", "GSUB", "MATH"], create=True)
    with plt.rc_context({"figure.constrained_layout.use": False}), lean:
        _settle(figure)
        for kind in formats:
            figure.savefig(buffer := BytesIO(), format=kind, metadata=UNDATED.get(kind, UNDATED["pdf"]))
            files[kind] = buffer.getvalue()
    plt.close(figure)
    return files


def _settle(figure: Any) -> None:
    """Lay a figure out once for all formats, less the last digits, which vary by machine and would show."""
    for ax in figure.axes:
        digits = 8 - int(np.log10(np.ptp(ax.get_ylim())))  # far finer than the eye, in any units
        ax.set_ylim(np.round(ax.get_ylim(), digits))
        for line in ax.lines:
            line.set_ydata(np.round(line.get_ydata(orig=False), digits))
    if (dpi := plt.rcParams["savefig.dpi"]) != "figure":
        figure.set_dpi(dpi)  # the width of text depends on it
    if engine := figure.get_layout_engine():
        (Contained(**engine.get()) if type(engine) is ConstrainedLayoutEngine else engine).execute(figure)
    figure.set_layout_engine(None)
    for ax in figure.axes:
        ax.set_position(np.round(ax.get_position().bounds, 6))


def lines(table: pd.DataFrame, ylabel: str, xlabel: str = "") -> Any:
    """A line for each column, told apart by its dashes as well as its colour.

    Parameters
    ----------
    table : pandas.DataFrame
        On periods, or on numbers, each of which then gets a marker and a tick.
    ylabel : str
        What the values are, with their unit.
    xlabel : str, optional
        What the index is.

    Returns
    -------
    matplotlib.axes.Axes
        The chart.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> from nowcastlib.publish import plots
    >>> ax = plots.lines(nc.load_study("us").growth["2015":].to_frame("GDP"), "Growth, %")
    >>> [line.get_label() for line in ax.lines]
    ['GDP']
    """
    _, ax = plt.subplots(layout=Contained())
    dated = isinstance(table.index, pd.PeriodIndex)
    places = table.index.to_timestamp() if dated else table.index
    for position, (name, values) in enumerate(table.items()):
        dashes = LINE_STYLES[position % len(LINE_STYLES)]
        ax.plot(places, values, label=name, linestyle=dashes, marker="" if dated else "o")
    ax.set(xlabel=xlabel, ylabel=ylabel)
    if not dated:
        ax.set_xticks(table.index)
    ax.legend()
    return ax


def by_day(tables: Mapping[str, pd.DataFrame], ylabel: str, steps: bool = False) -> Any:
    """A panel for each table and a line for each column, through the days of the quarter.

    Parameters
    ----------
    tables : mapping of str to pandas.DataFrame
        By the panel's title. Each is indexed by the day of the quarter, and all have the same columns.
    ylabel : str
        What the values are, with their unit.
    steps : bool, default False
        Whether a value holds until the next day given, in place of a line with markers.

    Returns
    -------
    matplotlib.axes.Axes
        The last panel.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> from nowcastlib.publish import plots
    >>> import pandas as pd
    >>> us, days = nc.load_study("us"), [30, 60, 90]
    >>> runs = [nc.backtest(us.ensemble(), us.releases, "2015Q1", end="2019Q4", day=day) for day in days]
    >>> scores = pd.DataFrame([run.metrics[["rmse", "mae"]] for run in runs], days)
    >>> plots.by_day({"2015-19": scores}, "Points").get_title()
    '2015-19'
    """
    _, (axes,) = plt.subplots(1, len(tables), squeeze=False, layout=Contained())
    for ax, (title, table) in zip(axes, tables.items(), strict=True):
        for (name, values), dashes, marker in zip(table.items(), cycle(LINE_STYLES), cycle("os^vD")):
            shape = {"drawstyle": "steps-post"} if steps else {"marker": marker, "markersize": 4}
            ax.plot(table.index, values, label=name, linestyle=dashes, **shape)
        ax.set(title=title, xlabel="Day of the quarter", ylabel=ylabel)
        ax.xaxis.set_major_locator(MultipleLocator(30))
    legend_above(ax)
    return ax


def legend_above(ax: Any) -> None:
    """One legend for a row of panels, clear of their lines.

    Parameters
    ----------
    ax : matplotlib.axes.Axes
        The panel whose labels the legend shows. Its figure needs a constrained layout.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> from nowcastlib.publish import plots
    >>> ax = plots.lines(nc.load_study("us").growth.to_frame("GDP"), "Growth, %")
    >>> ax.get_legend().remove()
    >>> plots.legend_above(ax)
    >>> len(ax.figure.legends)
    1
    """
    handles, labels = ax.get_legend_handles_labels()
    rows = 1 + sum(len(label) + 8 for label in labels) // 100  # a line holds about 100 characters
    ax.figure.legend(handles, labels, loc="outside upper center", ncols=math.ceil(len(labels) / rows))


def bars(values: pd.Series, xlabel: str, mark: float = 0.0) -> Any:
    """A labelled horizontal bar for each value, and a line at `mark`.

    Parameters
    ----------
    values : pandas.Series
        By label, from the top down. A label is cut at 40 characters.
    xlabel : str
        What the values are, with their unit.
    mark : float, default 0
        Where to draw the line, which is dashed unless it is at zero.

    Returns
    -------
    matplotlib.axes.Axes
        The chart.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> from nowcastlib.publish import plots
    >>> len(plots.bars(nc.load_study("us").growth["2019":"2019"], "Growth, %").patches)
    4
    """
    _, ax = plt.subplots(figsize=(7, 1.1 + 0.32 * len(values)), layout=Contained())
    drawn = ax.barh(range(len(values)), values, color=np.where(values < 0, "C1", "C0"), height=0.6)
    number = "{:z.2f}" if values.abs().max() >= 0.2 else "{:z.3f}"
    ax.bar_label(drawn, list(map(number.format, values)), padding=4, bbox={"color": "white", "pad": 1})
    ax.set_yticks(range(len(values)), [shorten(name) for name in values.index])
    ax.axvline(mark, color=GREY, linewidth=1, linestyle="--" if mark else "-", zorder=0.9)
    ax.use_sticky_edges = bool((values >= 0).all())
    ax.margins(x=0.12 if ax.use_sticky_edges else 0.18)
    ax.set(xlabel=xlabel, ylim=(len(values) - 0.5, -0.5))
    ax.grid(False, axis="y")
    return ax


def columns(values: pd.Series, ylabel: str, box: str) -> Any:
    """A labelled upright bar for each value, under a box of text.

    Parameters
    ----------
    values : pandas.Series
        By label.
    ylabel : str
        What the values are, with their unit.
    box : str
        The text, such as a test's result.

    Returns
    -------
    matplotlib.axes.Axes
        The chart.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> from nowcastlib.publish import plots
    >>> run = nc.backtest("target ~ retail", nc.load_study("us").panel(), start=40)
    >>> len(plots.columns(run.metrics[["rmse", "mae"]], "Points", "Retail sales alone").patches)
    2
    """
    _, ax = plt.subplots(figsize=(7, 3.2), layout=Contained())
    drawn = ax.bar(values.index, values, color=[f"C{place}" for place in range(len(values))], width=0.5)
    ax.bar_label(drawn, fmt="{:.3f}", padding=3)
    frame = {"boxstyle": "round,pad=0.5", "facecolor": "white", "edgecolor": GREY}
    ax.text(0.5, 0.96, box, transform=ax.transAxes, ha="center", va="top", bbox=frame)
    ax.margins(x=0.25, y=0.4)
    ax.set(ylabel=ylabel)
    ax.grid(False, axis="x")
    return ax


def intervals(results: pd.DataFrame, ylabel: str, band: str) -> Any:
    """Nowcasts with their intervals, beside the outcomes.

    Parameters
    ----------
    results : pandas.DataFrame
        Some rows of a backtest's ``results``: nowcast, actual, ci_lower and ci_upper, by quarter.
    ylabel : str
        What the values are, with their unit.
    band : str
        The name of the intervals in the legend.

    Returns
    -------
    matplotlib.axes.Axes
        The chart.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> from nowcastlib.publish import plots
    >>> run = nc.backtest("target ~ retail", nc.load_study("us").panel(), "2020Q1", end="2020Q4")
    >>> plots.intervals(run.results, "Growth, %", "95% interval").get_legend_handles_labels()[1]
    ['Realised', 'Nowcast and 95% interval']
    """
    _, ax = plt.subplots(layout=Contained())
    quarters, nowcast = results.index.astype(str), results["nowcast"]
    spread = [nowcast - results["ci_lower"], results["ci_upper"] - nowcast]
    ax.errorbar(quarters, nowcast, spread, fmt="o", capsize=4, label=f"Nowcast and {band}")
    ax.plot(quarters, results["actual"], "D", color="C1", fillstyle="none", ms=8, mew=1.5, label="Realised")
    ax.axhline(0, color=GREY, linewidth=0.8)
    ax.margins(x=0.12)
    ax.set(ylabel=ylabel)
    ax.legend()
    return ax


def specification_curve(
    table: pd.DataFrame, score: str, paper: pd.Series, ylabel: str, label: str = "The paper's choices"
) -> Any:
    """Scores in rising order, over the choices behind each: Simonsohn, Simmons and Nelson's (2020) chart.

    Parameters
    ----------
    table : pandas.DataFrame
        A row for each specification, as from `sweep`. Every column but `score` is a choice.
    score : str
        The column to rank by, the lowest first.
    paper : pandas.Series of bool
        Which rows are the paper's own specification.
    ylabel : str
        What the values are, with their unit.
    label : str
        The name of those rows in the legend.

    Returns
    -------
    matplotlib.axes.Axes
        The upper panel.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> from nowcastlib.publish import plots
    >>> panel = nc.load_study("us").panel()
    >>> def score(lags):
    ...     return nc.backtest("target ~ retail", panel, 40, ar_order=lags).metrics[["rmse"]]
    >>> table = nc.sweep(score, {"lags": [0, 1, 2]})
    >>> len(plots.specification_curve(table, "rmse", table["lags"] == 1, "RMSE, points").figure.axes)
    2
    """
    ranked = table.sort_values(score, kind="stable", key=lambda scores: scores.round(9))
    options = [(name, value) for name in table.columns.drop(score) for value in table[name].unique()]
    heights = [2.2, 0.19 * len(options)]
    figure = plt.figure(figsize=(7, 0.8 + sum(heights)), layout=Contained())
    top, bottom = figure.subplots(2, sharex=True, height_ratios=heights)
    rank, own = np.arange(1, len(ranked) + 1), paper[ranked.index].to_numpy()
    top.plot(rank, ranked[score], ".", markersize=3, color="C0")
    top.plot(rank[own], ranked[score][own], "D", color="C1", label=label)
    top.set(ylabel=ylabel)
    top.legend(loc="upper left")
    for row, (name, value) in enumerate(options):
        chosen = rank[ranked[name] == value]
        colour = ("C0", GREY)[table.columns.get_loc(name) % 2]
        bottom.plot(chosen, np.full(len(chosen), row), "|", color=colour, markersize=7)
    bottom.set_yticks(range(len(options)), [f"{name}: {value}" for name, value in options], fontsize=8)
    bottom.set(xlabel="Specifications, from the most accurate to the least", ylim=(len(options) - 0.4, -0.6))
    bottom.grid(False)
    return top
