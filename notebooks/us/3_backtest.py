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
# # The backtest and its windows
#
# [Coverdale](../references.bib#coverdale) next asks how the equation would have done out
# of sample. For each quarter $t$ it is fitted on all earlier quarters, an expanding
# window, and given the indicators of $t$. The errors $e_t = \hat y_t - y_t$ are
# summarised by their root mean square (RMSE), their mean absolute value (MAE) and their
# mean (the bias). The exercise is only *pseudo* real time: it uses complete quarters of
# the indicators and, as the paper notes, revised data. [The figure](#us_figure_2) sets
# the nowcasts beside the outcomes.

# %% tags=["parameters"]
data_dir = ""  # a folder whose us/ files replace the shipped ones
formula = "target ~ retail + indpro + payems + sentiment"
ar_order = 1  # lags of growth
start = 40  # quarters before the first nowcast
window_size = 40  # quarters in the rolling window

# %%
import pandas as pd

import nowcastlib as nc

study = nc.load_study("us", data_dir)
panel = study.panel([*study.variables(), "services"])  # a formula may add services

# %%
expanding = nc.backtest(formula, panel, start, ar_order)
squared = expanding.errors**2
share_by_year = squared.groupby(squared.index.year).sum() / squared.sum()

# %% tags=["plumbing"]
from nowcastlib.publish import plots

show = nc.Exhibits(study)
ax = expanding.plot()
ax.set_ylabel("Quarter-on-quarter GDP growth, %")
ax.figure.set_figheight(3.2)
show.figure(
    "us_figure_2",
    "Figure 2. Nowcast and realised growth.",
    ax,
    expanding.results,
    note=expanding.headline(),
    alt="Realised US growth as a solid line and the nowcast as a dashed one. They are furthest apart in "
    f"{squared.idxmax()}.",
)
scores, worst = expanding.metrics, share_by_year.idxmax()
show.say(
    f"The RMSE is {scores.rmse:.2f} percentage points, the MAE {scores.mae:.2f} and the bias "
    f"{scores.bias:z.2f}. The year {worst} accounts for {share_by_year[worst]:.0%} of the squared error, and "
    f"half of all quarters are missed by less than {expanding.errors.abs().median():.2f} points."
)

# %% [markdown]
# ## Expanding and rolling windows
#
# A rolling window keeps only the latest quarters. It can forget a relation that no longer
# holds, at the price of noisier estimates. Like the author's package we build lags inside
# the window, so each lag costs one observation. The paper compares [the two windows'
# errors](#us_figure_4), and finds the expanding window marginally more accurate, and the
# rolling one more responsive after 2020.

# %%
rolling = nc.backtest(formula, panel, start, ar_order, "rolling", window_size)
errors = pd.DataFrame({"Expanding": expanding.errors, "Rolling": rolling.errors})
gap = (errors["Expanding"] - errors["Rolling"]).abs()

# %% tags=["plumbing"]
drawn = errors.rename(columns={"Rolling": f"Rolling, {window_size} quarters"})
ax = plots.lines(drawn, "Nowcast minus realised, points")
ax.figure.set_figheight(3.0)
show.figure(
    "us_figure_4",
    "Figure 4. Errors with an expanding and a rolling window.",
    ax,
    drawn,
    alt="The errors of the two backtests as two lines, quarter by quarter. The largest is in "
    f"{errors.abs().max(axis=1).idxmax()}.",
)
show.say(
    f"The RMSE is {scores.rmse:.3f} with the expanding window and {rolling.metrics.rmse:.3f} with the "
    f"rolling one. The two nowcasts are {gap.median():.2f} points apart in the median quarter, and furthest "
    f"apart in {gap.idxmax()}, by {gap.max():.2f} points."
)

# %% [markdown] tags=["supplement"]
# ## The scores in the caption
#
# The paper's caption to [Figure 2](#us_figure_2) gives three scores for its backtest with
# an expanding window, four indicators and one lag of growth. Here they are beside ours.

# %% tags=["plumbing"]
model = f"Bridge + AR({ar_order})" if ar_order else "Bridge, no AR term"
show.compare(
    "us",
    "figure_2",
    pd.DataFrame({"bridge_ar1": scores}).T,
    name="us_caption_scores",
    title="The scores in the caption of Figure 2, in points of quarterly growth.",
    labels={"bridge_ar1": model, "rmse": "RMSE", "mae": "MAE", "bias": "Bias"},
)
