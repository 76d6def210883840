"""The charts of a desk's report. Each returns its axes."""

from collections.abc import Callable, Mapping
from typing import Any

import matplotlib.dates as mdates
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from nowcastlib.desk import tables
from nowcastlib.desk.outlooks import GROWTH
from nowcastlib.errors import check_choice
from nowcastlib.panel import RaggedEdge
from nowcastlib.paths import TEMPLATES
from nowcastlib.publish.plots import GREY, Contained, bars, lines

BLUE, PALE = "#0072B2", "#B8B8B8"
HATCHES = ("", "////", "....", "xxxx", "\\\\\\\\", "----")
BOLD: dict[str, Any] = {"textcoords": "offset points", "fontweight": "bold"}


def draw(result: Any, chart: str, traced: Mapping[str, str]) -> Any:
    """A Nowcast's chart. The report's style holds for it alone, so that a user's own is left as it was."""
    kind, band = GROWTH[result.outlook.measure], tables.band_name(result.outlook)
    growth, last = f"{kind.capitalize()} growth, %", result.known.history.index[-1]
    drawings: dict[str, Callable[[], Any]] = {
        "quarters": lambda: recent(result.recent.combine_first(result.quarters), growth, band),
        "recent": lambda: recent(result.recent, growth, band),
        "path": lambda: path(result.path, traced, f"The nowcast of {kind} growth in {result.quarter}"),
        "contributions": lambda: bars(result.contributions, f"Points of {kind} growth"),
        "models": lambda: bars(result.models, growth, mark=result.nowcast),
        "edge": lambda: RaggedEdge(tables.grouped(result.edge), last).plot(months=tables.EDGE_MONTHS),
        "record": lambda: record(result.outlook.past_bands.join(result.outlook.record["actual"]), growth),
    }
    if result.news:
        drawings["change"] = lambda: bars(tables.change(result.news), "Change in the nowcast, points")
    check_choice("chart", chart, drawings)
    with plt.style.context(TEMPLATES / "figures.mplstyle"):
        ax = drawings[chart]()
    ax.figure.set_layout_engine(Contained())
    return ax


def recent(growth: pd.DataFrame, ylabel: str, band: str) -> Any:
    """Published growth as bars, then each nowcast and its band."""
    _, ax = plt.subplots(figsize=(7, 3.1))
    drawn = ax.bar(range(len(growth)), growth["published"], color=PALE, width=0.65, label="Published")
    numbers = ["" if np.isnan(value) else f"{value:z.1f}" for value in growth["published"]]
    ax.bar_label(drawn, numbers, padding=2, fontsize=8, color=GREY)
    ahead = growth.reset_index(drop=True).dropna(subset="nowcast")
    if ahead["lower"].count():
        heights = ahead["upper"] - ahead["lower"]
        ax.bar(ahead.index, heights, 0.8, ahead["lower"], color=BLUE, alpha=0.2, label=band)
    ax.plot(ahead["nowcast"], "D", color=BLUE, markersize=6, label="Nowcast")
    for place, value in ahead["nowcast"].items():
        ax.annotate(f"{value:z.2f}", (place, value), (0, 7), ha="center", color=BLUE, fontsize=8, **BOLD)
    ax.axhline(0, color=GREY, linewidth=0.8)
    ticks = [q.strftime("Q%q\n%Y" if q.quarter == 1 or q == growth.index[0] else "Q%q") for q in growth.index]
    ax.set_xticks(range(len(growth)), ticks)
    ax.use_sticky_edges = False
    ax.margins(y=0.1)
    ax.set(ylabel=ylabel, xlim=(-0.6, len(growth) - 0.4))
    ax.grid(False, axis="x")
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, borderaxespad=0.2)
    return ax


def record(past: pd.DataFrame, ylabel: str) -> Any:
    """Past nowcasts in their bands, and what happened. On a scale for ordinary years."""
    ax = lines(past[["nowcast", "actual"]].set_axis(["Nowcast", "Realised"], axis=1), ylabel)
    ax.fill_between(past.index.to_timestamp(), past["lower"], past["upper"], alpha=0.2, lw=0, label="Band")
    low, high = past["actual"].quantile([0.25, 0.75])
    ax.set_ylim(np.clip(ax.get_ylim(), low - 6 * (high - low), high + 6 * (high - low)))
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, borderaxespad=0.2)
    return ax


def path(steps: pd.DataFrame, labels: Mapping[str, str], title: str) -> Any:
    """The nowcast day by day, over what each release did to it. The last of `labels` is drawn in grey."""
    figure, (top, bottom) = plt.subplots(2, sharex=True, figsize=(7, 4.2), height_ratios=[3, 2])
    days = steps["nowcast"].groupby("date").last()
    top.step(days.index, days, where="post", color="black", marker="o", markersize=4)
    top.annotate(f"{days.iloc[-1]:z.2f}", (days.index[-1], days.iloc[-1]), (7, 0), va="center", **BOLD)
    top.margins(x=0.08, y=0.15)
    top.set(ylabel="Per cent")
    top.set_title(title, loc="left", fontsize="medium")
    moves = steps.iloc[1:].groupby(["date", "release"])["change"].sum().unstack(fill_value=0)
    width = min(3.0, 0.9 * np.diff(mdates.date2num(moves.index)).min(initial=4))
    rises, falls, drawn = np.zeros(len(moves)), np.zeros(len(moves)), {}
    for position, name in enumerate(labels):
        if name in moves:
            style = {"color": f"C{position}", "hatch": HATCHES[position % len(HATCHES)]}
            style = {"color": PALE} if position == len(labels) - 1 else style
            move = moves[name].to_numpy()
            base = np.where(move < 0, falls, rises)
            drawn[name] = bottom.bar(moves.index, move, width, base, edgecolor="white", linewidth=0, **style)
            rises, falls = rises + move.clip(0), falls + move.clip(max=0)
    bottom.axhline(0, color=GREY, linewidth=0.8)
    bottom.use_sticky_edges = False
    bottom.margins(y=0.12)
    bottom.set_title("What each release did to it", loc="left", fontsize="medium")
    bottom.set(ylabel="Points", xlabel="Release date, replayed from the lags")
    months = 1 + (days.index[-1] - days.index[0]).days // 170
    bottom.xaxis.set_major_locator(mdates.MonthLocator(interval=months))
    bottom.xaxis.set_major_formatter(mdates.DateFormatter("1 %b %Y"))
    if drawn:
        names = [labels[name] for name in drawn]
        columns = 3 if max(map(len, names)) < 25 else 2
        figure.legend(list(drawn.values()), names, loc="outside lower center", ncols=columns)
    figure.align_ylabels()
    return top
