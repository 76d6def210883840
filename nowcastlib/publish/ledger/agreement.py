"""The whole ledger at a glance: a mark for each published number."""

from typing import Any

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd

from nowcastlib.publish.ledger import numbers as ledger

COUNTRIES = {"us": "US", "pt": "Portugal"}
ACROSS = 38  # marks in a line
# Shapes tell the verdicts apart without their colours.
MARKS: dict[str, dict[str, Any]] = {
    "exact": {"marker": "o", "color": "C0"},
    "close": {"marker": "o", "color": "C0", "fillstyle": "none"},
    "differs": {"marker": "x", "color": "C1"},
    "stand-in": {"marker": "^", "color": "0.55", "fillstyle": "none"},
    "quoted": {"marker": "s", "color": "0.55", "fillstyle": "none"},
    "equal sample size": {"marker": "_", "color": "0.35"},
    "not run": {"marker": ".", "color": "0.8"},
}


def is_theta(numbers: pd.DataFrame) -> pd.Series:
    """The Portuguese numbers that need GDP alone."""
    return numbers["row"].str.startswith("theta") | (numbers["row"] == "gdp_differences")


def exhibit_name(paper: str, exhibit: str) -> str:
    return f"{COUNTRIES[paper]}, {ledger.in_words(exhibit).replace('Text', 'text').replace('Case', 'case')}"


def by_exhibit(numbers: pd.DataFrame) -> pd.DataFrame:
    """How many published numbers of each exhibit have each verdict. Theta's have a row of their own."""
    every = ledger.published().merge(numbers[[*ledger.KEY, "verdict"]], "left", on=ledger.KEY)
    verdicts = every["verdict"].fillna("not run").mask(ledger.equal_counts(every), "equal sample size")
    names = pd.Series(map(exhibit_name, every["paper"], every["exhibit"]))
    names = names.mask(is_theta(every), "Portugal, Theta throughout")
    order = sorted(set(names), key=lambda name: (not name.startswith("US"), "Theta" not in name, name))
    counts = pd.crosstab(names.rename("exhibit"), verdicts)
    return counts.reindex(index=order, columns=list(MARKS), fill_value=0)


def plot(counts: pd.DataFrame) -> Any:
    lines = np.ceil(counts.sum(axis=1) / ACROSS)
    tops = (lines + 0.45).cumsum() - lines - 0.45
    _, ax = plt.subplots(figsize=(7, 0.55 + 0.16 * (lines + 0.45).sum()))
    ends = counts.cumsum(axis=1)
    for verdict in counts.columns[counts.any()]:
        places = np.concatenate(list(map(np.arange, ends[verdict] - counts[verdict], ends[verdict])))
        heights = np.repeat(tops.to_numpy(), counts[verdict]) + places // ACROSS
        label = f"{verdict.capitalize()} ({counts[verdict].sum()})"
        ax.plot(places % ACROSS, heights, linestyle="", markersize=6, label=label, **MARKS[verdict])
    ax.set_yticks(tops, counts.index)
    ax.set(xticks=[], xlim=(-0.8, ACROSS), ylim=(tops.iloc[-1] + lines.iloc[-1], -0.8))
    ax.tick_params(length=0)
    ax.grid(False)
    ax.spines[:].set_visible(False)
    ax.figure.legend(loc="outside upper center", ncols=6, fontsize=8, columnspacing=0.9, handletextpad=0.1)
    return ax
