# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown]
# # Explorer
#
# Each paper rests on a few choices. Here you can move them, and see at once what becomes of the figure and
# of the errors, beside the published ones.
#
# **To start the controls, choose Run, then Run All Cells.** Until then, and wherever Python is not running,
# this page shows the papers' own choices. `python run.py lab` opens it in JupyterLab.
#
# None of this enters the report. With enough tries some choice will beat the paper
# by chance, so a lower error here is a lead to follow up and not yet a finding.

# %%
import pandas as pd

import nowcastlib as nc

us, portugal = nc.load_study("us"), nc.load_study("portugal")
published = nc.Exhibits().published

# %% tags=["plumbing"]
import os
from html import escape
from inspect import signature
from io import BytesIO

import ipywidgets as widgets
from IPython.display import display
from matplotlib.figure import Figure


def picture(results, title):
    """The nowcasts against the outcomes, as a PNG. Quarters that are left out are gaps."""
    figure = Figure(figsize=(6.6, 2.6))
    ax = nc.Backtest(results.resample("Q").asfreq()).plot(figure.subplots())
    ax.set(ylabel="Quarter-on-quarter growth, %", title=title)
    figure.savefig(png := BytesIO(), format="png", metadata={"Software": None})
    return png.getvalue()


def explore(analysis, title, controls):
    """Show an analysis under controls for its arguments, and redo it whenever one moves."""
    image, table = widgets.Image(layout={"max_width": "660px"}), widgets.HTML()
    table.add_class("jp-RenderedHTMLCommon")

    def redraw(_=None):
        try:
            results, scores = analysis(**{name: one.value for name, one in controls.items()})
        except nc.NowcastError as error:
            image.layout.display, table.value = "none", f"<p>{escape(str(error))}</p>"
        else:
            image.layout.display, image.value = None, picture(results, title)
            table.value = scores.to_html(float_format="{:z.3f}".format)

    for name, control in controls.items():
        control.value = signature(analysis).parameters[name].default
        control.style.description_width, control.layout.width = "110px", "370px"
        control.observe(redraw, "value")
    redraw()
    panel = widgets.HBox(list(controls.values()), layout={"flex_flow": "row wrap"})
    view = {"image/png": bytes(image.value), "text/plain": title}
    # A stored page keeps only the picture, since its widgets would be dead.
    if "NOWCAST_RECORD" not in os.environ:
        view = widgets.VBox([panel, image, table])._repr_mimebundle_() | view
    display(view, metadata={"image/png": {"width": 660, "alt": title}}, raw=True)


# %% [markdown]
# ## The US bridge equation
#
# [Coverdale's equation](us/2_bridge.ipynb) explains quarter-on-quarter GDP growth by four indicators and one
# lag, and [its backtest](us/3_backtest.ipynb) runs from 2012 to 2025. The function repeats it, with the
# paper's choices as its defaults. Errors are in points of growth.


# %%
def us_backtest(
    indicators=("retail", "indpro", "payems", "sentiment"),
    lags=1,
    window=0,  # quarters, or 0 for an expanding window
    levels_first=False,
    without_2020=False,
):
    columns = {}
    for name in [*us.variables(), "services"]:
        levels = nc.aggregate(us.series[name]) if levels_first else us.series[name]
        columns[name] = nc.transform(levels, us.regressor(name).transform)
    panel = nc.align(us.growth, **columns)

    formula = "target ~ " + (" + ".join(indicators) or "1")
    bridge = nc.Bridge(formula, ar_order=lags, sample=nc.Sample(window=window or None))
    results = nc.backtest(bridge, panel, "2012Q1").results
    naive = nc.backtest(nc.NaiveAR(), panel, "2012Q1").results
    if without_2020:  # out of the score: it stays in estimation, as in the paper
        results, naive = (rows[rows.index.year != 2020] for rows in (results, naive))

    scores = {
        "These choices": nc.evaluate(results["nowcast"], results["actual"]),
        "Naive AR(1), same quarters": nc.evaluate(naive["nowcast"], naive["actual"]),
        "Published bridge, all quarters": published("us", "table_1").loc["bridge_ar1"],
    }
    return results, pd.DataFrame(scores).T[["rmse", "mae", "bias"]]


us_backtest()[1].round(3)

# %% [markdown]
# Try leaving 2020 out of the score, and compare the bridge with the naive benchmark. Then put 2020 back,
# and average the months' levels before taking growth. Hold Ctrl, or Cmd, to choose several indicators.

# %% tags=["plumbing"]
labels = {us.label(name): name for name in [*us.variables(), "services"]}
windows = {"Expanding": 0} | {f"Rolling, {size} quarters": size for size in (20, 30, 40)}
orders = {"Growth first, as in the paper": False, "Levels first": True}
explore(
    us_backtest,
    "United States",
    {
        "indicators": widgets.SelectMultiple(options=labels, description="Indicators"),
        "lags": widgets.IntSlider(max=4, description="Lags of growth"),
        "window": widgets.Dropdown(options=windows, description="Window"),
        "levels_first": widgets.Dropdown(options=orders, description="Averaging"),
        "without_2020": widgets.Checkbox(description="Leave 2020 out of the score"),
    },
)

# %% [markdown]
# ## The Portuguese ensemble
#
# [Assunção and Fernandes](portugal/3_ensemble.ipynb) take the median of six equations, on five days counted
# from the start of the quarter, and test it from 2002 to 2019. The published errors are those of their
# Table A3 with the last-error correction, and of Table A2 without it.
#
# **Our results use [stand-ins](portugal/1_data.ipynb)** for the climate indicator, cement sales, card
# transactions, Euro-coin and monthly trade, so they can only come near the published ones.


# %%
def pt_backtest(day=100, hp_penalty=14400, corrected=True, past_growth=(1, 2, 3)):
    study = portugal.vary(hp_penalty=hp_penalty, cum_lags=list(past_growth))
    model = study.ensemble(corrected)
    run = nc.backtest(model, portugal.releases, "2002Q1", end="2019Q4", day=day)
    theta = nc.backtest(nc.Theta(), portugal.releases, "2002Q1", end="2019Q4", day=day)

    table = published("pt", "table_a3" if corrected else "table_a2")
    scores = {
        "These choices, with stand-ins": run.metrics,
        "Theta, uncorrected": theta.metrics,
        f"Published, day {day}": table.loc[f"day_{day}"],
    }
    return run.results, pd.DataFrame(scores).T[["rmse", "mae"]]


pt_backtest()[1].round(3)

# %% [markdown]
# Move the day from 0 to 100, and watch the error fall as the quarter's data arrive. The paper gives no
# penalty for its Hodrick-Prescott (HP) trend, so see how much ours matters. Past growth is the regressor
# that [the published coefficients put in doubt](portugal/2_equations.ipynb).

# %% tags=["plumbing"]
past = {
    "Quarters 1 to 3 back, as in the text": (1, 2, 3),
    "Quarters 2 and 3 back": (2, 3),
    "Quarters 1 and 2 back": (1, 2),
    "The last quarter": (1,),
    "Quarters 1 to 4 back": (1, 2, 3, 4),
}
explore(
    pt_backtest,
    "Portugal, with stand-ins",
    {
        "day": widgets.SelectionSlider(options=[0, 30, 60, 90, 100], description="Day"),
        "hp_penalty": widgets.SelectionSlider(
            options=[10, 100, 1600, 14400, 129600], description="HP penalty"
        ),
        "past_growth": widgets.Dropdown(options=past, description="Past growth"),
        "corrected": widgets.Checkbox(description="Add the last-error correction"),
    },
)
