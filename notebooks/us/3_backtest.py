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
# A good fit to the past says little about the next quarter. [Coverdale](../references.bib#coverdale)
# therefore asks how the equation would have done on quarters that it had not seen. For each quarter $t$ it
# is fitted on the quarters before, given the indicators of $t$, and charged with the error
#
# $$e_t = \hat y_t - y_t.$$
#
# Three scores summarise the errors: their root mean square (RMSE), their mean absolute value (MAE) and
# their mean (the bias). The exercise is *pseudo* real time. It takes whole quarters of the indicators, and
# all data as since revised, which the paper lists among its limitations.

# %% tags=["parameters"]
data_dir = ""  # a folder whose us/ files replace the shipped ones
formula = "target ~ retail + indpro + payems + sentiment"
ar_order = 1  # lags of growth
start = 40  # quarters before the first nowcast
window_size = 40  # quarters in the rolling window

# %% tags=["plumbing"]
import pandas as pd

import nowcastlib as nc
from nowcastlib.publish import plots

study = nc.load_study("us", data_dir)
show = nc.Exhibits(study)
panel = study.panel([*study.variables(), "services"])

# %% [markdown]
# ## The nowcast and the outcome
#
# The paper's main backtest has an expanding window: each fit uses every earlier quarter. Its section 5
# finds that the nowcast follows GDP through the pandemic and the years after it.

# %%
expanding = nc.backtest(formula, panel, start, ar_order)
ax = expanding.plot()
ax.set_ylabel("GDP growth on the quarter, %")
show.figure(
    "us_figure_2",
    "Figure 2. Nowcast and realised growth.",
    ax,
    expanding.results,
    note=expanding.headline(),
    alt="Realised US growth as a solid line and the nowcast as a dashed one. Both are nearly flat but for "
    "a deep fall and rebound in 2020, which the nowcast understates.",
)

# %%
squares = expanding.errors**2
worst = squares.groupby(squares.index.year).sum().idxmax()
in_worst = squares.index.year == worst
show.say(
    f"The errors are not evenly spread. The year {worst} has {in_worst.sum()} of the {len(squares)} quarters "
    f"and {squares[in_worst].sum() / squares.sum():.0%} of the squared error. Half of all quarters are "
    f"missed by less than {expanding.errors.abs().median():.2f} points. The figure's caption in the paper "
    "gives three scores for the whole backtest, which stand beside ours below."
)
show.compare(
    "us",
    "figure_2",
    pd.DataFrame({"bridge_ar1": expanding.metrics}).T,
    name="us_caption_scores",
    title="The scores in the caption of Figure 2, in points of quarterly growth.",
    labels={"bridge_ar1": "Bridge + AR(1)", "rmse": "RMSE", "mae": "MAE", "bias": "Bias"},
)

# %% [markdown]
# ## Expanding and rolling windows
#
# A rolling window keeps a fixed number of the latest quarters. It can forget a relation that no longer
# holds, at the price of noisier estimates. The author's package builds lags inside the window, so that each
# lag costs it a row, and we do the same. Section 6 of the paper finds the expanding window slightly more
# accurate, and the rolling one quicker to respond after 2020.

# %%
rolling = nc.backtest(formula, panel, start, ar_order, window="rolling", window_size=window_size)
errors = pd.DataFrame({"Expanding": expanding.errors, f"Rolling, {window_size} quarters": rolling.errors})
show.figure(
    "us_figure_4",
    "Figure 4. Errors with an expanding and a rolling window.",
    plots.lines(errors, "Nowcast minus realised, points"),
    errors,
    alt="The errors of the two backtests as two lines, quarter by quarter. Both peak in 2020.",
)

# %%
apart = (expanding.errors - rolling.errors).abs()
show.say(
    f"The RMSE is {expanding.metrics.rmse:.3f} with the expanding window and {rolling.metrics.rmse:.3f} with "
    f"the rolling one. In the median quarter the two nowcasts are {apart.median():.2f} points apart. They "
    f"differ most in {apart.idxmax()}, by {apart.max():.2f} points."
)
