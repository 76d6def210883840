"""The figures' style, and the few charts that pandas does not draw."""

import math
import textwrap
from collections.abc import Mapping, Sequence
from io import BytesIO
from itertools import cycle
from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from matplotlib.ticker import MultipleLocator

from nowcastlib.paths import TEMPLATES
from nowcastlib.summary import shorten

GREY = "#555555"
LINE_STYLES = ("-", "--", "-.", ":", (0, (5, 1, 1, 1, 1, 1)), (0, (6, 3)), (0, (1, 3)))


def use_style() -> None:
    plt.style.use(TEMPLATES / "figures.mplstyle")


def export(ax: Any, footnote: str, formats: Sequence[str]) -> dict[str, bytes]:
    """A figure's files, the same bytes on every run. The figure is then closed."""
    figure, files = ax.figure, {}
    if footnote:
        figure.supxlabel(textwrap.fill(footnote, 125), x=0.01, ha="left", fontsize=7.5, color=GREY)
    _settle(figure)
    for kind in formats:
        undated = (
            {"Software": None} if kind == "png" else dict.fromkeys(["CreationDate", "Creator", "Producer"])
        )
        figure.savefig(buffer := BytesIO(), format=kind, metadata=undated)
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
        engine.execute(figure)
    figure.set_layout_engine("none")
    for ax in figure.axes:
        ax.set_position(np.round(ax.get_position().bounds, 6))


def lines(table: pd.DataFrame, ylabel: str, xlabel: str = "") -> Any:
    """A line for each column, told apart by its dashes as well as its colour."""
    _, ax = plt.subplots()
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
    """A panel for each table and a line for each column, through the days of the quarter."""
    _, (axes,) = plt.subplots(1, len(tables), squeeze=False)
    for ax, (title, table) in zip(axes, tables.items(), strict=True):
        for (name, values), dashes, marker in zip(table.items(), cycle(LINE_STYLES), cycle("os^vD")):
            shape = {"drawstyle": "steps-post"} if steps else {"marker": marker, "markersize": 4}
            ax.plot(table.index, values, label=name, linestyle=dashes, **shape)
        ax.set(title=title, xlabel="Day of the quarter", ylabel=ylabel)
        ax.xaxis.set_major_locator(MultipleLocator(30))
    legend_above(ax)
    return ax


def legend_above(ax: Any) -> None:
    """One legend for a row of panels, clear of their lines."""
    handles, labels = ax.get_legend_handles_labels()
    rows = 1 + sum(len(label) + 8 for label in labels) // 100  # a line holds about 100 characters
    ax.figure.legend(handles, labels, loc="outside upper center", ncols=math.ceil(len(labels) / rows))


def bars(values: pd.Series, xlabel: str, mark: float = 0.0) -> Any:
    """A labelled horizontal bar for each value, and a line at `mark`."""
    _, ax = plt.subplots(figsize=(7, 1.1 + 0.32 * len(values)))
    drawn = ax.barh(range(len(values)), values, color=np.where(values < 0, "C1", "C0"), height=0.6)
    digits = 2 if values.abs().max() >= 0.2 else 3
    ax.bar_label(
        drawn, [f"{value:z.{digits}f}" for value in values], padding=4, bbox={"color": "white", "pad": 1}
    )
    ax.set_yticks(range(len(values)), [shorten(name) for name in values.index])
    ax.axvline(mark, color=GREY, linewidth=1, linestyle="--" if mark else "-", zorder=0.9)
    ax.use_sticky_edges = bool((values >= 0).all())
    ax.margins(x=0.12)
    ax.set(xlabel=xlabel, ylim=(len(values) - 0.5, -0.5))
    ax.grid(False, axis="y")
    return ax


def columns(values: pd.Series, ylabel: str, box: str) -> Any:
    """A labelled upright bar for each value, under a box of text."""
    _, ax = plt.subplots(figsize=(7, 3.2))
    drawn = ax.bar(values.index, values, color=[f"C{place}" for place in range(len(values))], width=0.5)
    ax.bar_label(drawn, fmt="{:.3f}", padding=3)
    frame = {"boxstyle": "round,pad=0.5", "facecolor": "white", "edgecolor": GREY}
    ax.text(0.5, 0.96, box, transform=ax.transAxes, ha="center", va="top", bbox=frame)
    ax.margins(x=0.25, y=0.4)
    ax.set(ylabel=ylabel)
    ax.grid(False, axis="x")
    return ax


def intervals(results: pd.DataFrame, ylabel: str, band: str) -> Any:
    """Nowcasts with their intervals, beside the outcomes."""
    _, ax = plt.subplots()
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
    """Scores in rising order, over the choices behind each. `paper` flags the paper's own specification."""
    ranked = table.sort_values(score, kind="stable", key=lambda scores: scores.round(9))
    options = [(name, value) for name in table.columns.drop(score) for value in table[name].unique()]
    heights = [2.2, 0.19 * len(options)]
    _, (top, bottom) = plt.subplots(2, sharex=True, figsize=(7, 0.8 + sum(heights)), height_ratios=heights)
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
