from unittest.mock import patch

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from matplotlib.text import Text

from nowcastlib.publish import plots


def files_of(synthetic):
    with plt.rc_context():
        plots.use_style()
        return plots.export(plots.lines(pd.DataFrame({"RMSE": synthetic}), "Points"), "", ("png", "pdf"))


@pytest.mark.parametrize("seed", range(3))
def test_a_figures_files_follow_its_numbers_but_not_their_rounding_noise(seed):
    random = np.random.default_rng(seed)
    values = random.uniform(0.4, 0.5, 20)
    files = files_of(values)
    assert files_of(values + random.normal(0, 1e-13, 20)) == files
    assert files_of(values + random.normal(0, 1e-5, 20))["pdf"] != files["pdf"]


def names(seed, count):
    """Names as agencies give them, and worse: long, unbroken, in wide capitals, or alike until their end."""
    random = np.random.default_rng(seed)
    words = ["Advance Retail Sales:", "WWWMMMWWW", "of", "(2017=100, s.a.)", "x" * 60, "Índice", "$5", "a\nb"]
    return [" ".join(random.choice(words, random.integers(1, 16))) + f" {n}" for n in range(count)]


CHARTS = {
    "lines": lambda table, label: plots.lines(table, label, label),
    "by_day": lambda table, label: plots.by_day({label: table, "Calm": table}, label),
    "bars": lambda table, label: plots.bars(table.iloc[0], label),
    "columns": lambda table, label: plots.columns(table.iloc[0], label, label),
    "pandas": lambda table, label: table.T.plot.barh(title=label, ylabel=label),
}


def cut_off(figure):
    """The texts that lie partly outside the figure when it is drawn."""
    drawn = []
    with patch.object(
        Text, "draw", lambda text, renderer: drawn.append((text, text.get_window_extent(renderer)))
    ):
        figure.draw_without_rendering()
    page = figure.bbox.padded(2)
    shown = [(text.get_text(), box) for text, box in drawn if text.get_visible() and text.get_text()]
    assert shown
    return [text for text, box in shown if page.count_contains(box.corners()) < 4]


@pytest.mark.parametrize("seed", range(2))
@pytest.mark.parametrize("chart", CHARTS)
def test_legends_and_labels_stay_inside_whatever_the_series_are_called(chart, seed):
    label, *columns = names(10 * seed + list(CHARTS).index(chart), 4 + 2 * seed)
    table = pd.DataFrame(np.random.default_rng(seed).normal(size=(3, len(columns))), [30, 60, 90], columns)
    with plt.rc_context():
        plots.use_style()
        ax = CHARTS[chart](table, label)
        if chart == "pandas":  # any figure is mended on its way into a report
            plots.export(ax, "", ["png"])
        assert cut_off(ax.figure) == []
    plt.close(ax.figure)


def test_labels_that_fit_are_left_alone():
    label = "A label that is longer than any line of a wrapped one, but has the room that it needs"
    ax = plots.lines(pd.DataFrame({"a": [1, 2]}), "Points", label)
    ax.figure.set_figwidth(12)
    assert (cut_off(ax.figure), ax.get_xlabel()) == ([], label)
    plt.close(ax.figure)
