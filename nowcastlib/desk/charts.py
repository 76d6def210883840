"""The charts of a desk's report. Each returns its axes."""

from collections.abc import Mapping
from typing import Any

import matplotlib.dates as mdates
import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from nowcastlib.paths import TEMPLATES
from nowcastlib.publish.plots import GREY
from nowcastlib.summary import shorten

BLUE, PALE = "#0072B2", "#B8B8B8"
HATCHES = ("", "////", "....", "xxxx", "\\\\\\\\", "----")


def style() -> Any:
    """The report's style for the length of a `with` block, so that a user's own is left as it was."""
    return plt.style.context(TEMPLATES / "figures.mplstyle")


def recent(growth: pd.DataFrame, ylabel: str, band: str) -> Any:
    """Published growth as bars, then the nowcast and its band. The last row of `growth` is the nowcast's."""
    _, ax = plt.subplots(figsize=(7, 3.1))
    last, now = len(growth) - 1, growth.iloc[-1]
    bars = ax.bar(range(last + 1), growth["published"], color=PALE, width=0.65, label="Published")
    numbers = ["" if np.isnan(value) else f"{value:z.1f}" for value in growth["published"]]
    ax.bar_label(bars, numbers, padding=2, fontsize=8, color=GREY)
    if np.isfinite(now["lower"]):
        ax.bar(last, now["upper"] - now["lower"], 0.65, now["lower"], color=BLUE, alpha=0.25, label=band)
    ax.plot(last, now["nowcast"], "D", color=BLUE, markersize=7, label="Nowcast")
    ax.annotate(
        f"{now['nowcast']:z.2f}",
        (last + 0.4, now["nowcast"]),
        color=BLUE,
        fontweight="bold",
        va="center",
    )
    ax.axhline(0, color=GREY, linewidth=0.8)
    ticks = [
        f"Q{q.quarter}\n{q.year}" if q.quarter == 1 or q == growth.index[0] else f"Q{q.quarter}"
        for q in growth.index
    ]
    ax.set_xticks(range(last + 1), ticks)
    ax.use_sticky_edges = False
    ax.margins(y=0.1)
    ax.set(ylabel=ylabel, xlim=(-0.6, last + 1.4))
    ax.grid(False, axis="x")
    ax.legend(loc="lower left", bbox_to_anchor=(0, 1), ncols=3, borderaxespad=0.2)
    return ax


def path(steps: pd.DataFrame, labels: Mapping[str, str], title: str) -> Any:
    """The nowcast day by day, over what each release did to it. The last of `labels` is drawn in grey."""
    figure, (top, bottom) = plt.subplots(2, sharex=True, figsize=(7, 4.2), height_ratios=[3, 2])
    days = steps["nowcast"].groupby("date").last()
    top.step(days.index, days, where="post", color="black", marker="o", markersize=4)
    top.annotate(
        f"{days.iloc[-1]:z.2f}",
        (days.index[-1], days.iloc[-1]),
        (7, 0),
        textcoords="offset points",
        fontweight="bold",
        va="center",
    )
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
    bottom.xaxis.set_major_locator(
        mdates.MonthLocator(interval=1 + (days.index[-1] - days.index[0]).days // 170)
    )
    bottom.xaxis.set_major_formatter(mdates.DateFormatter("1 %b %Y"))
    if drawn:
        names = [shorten(labels[name], 30) for name in drawn]
        figure.legend(list(drawn.values()), names, loc="outside lower center", ncols=3)
    figure.align_ylabels()
    return top
