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
# How would the equation have done on quarters that it had not seen? For each quarter $t$ we fit it
# on the quarters before, nowcast $t$ from that quarter's indicators, and take the error
#
# $$e_t = \hat y_t - y_t.$$
#
# As in the paper, the indicators are complete and revised. The audit relaxes both.

# %% tags=["parameters"]
data_dir = ""  # a folder whose us/ files replace the shipped ones
formula = "target ~ retail + indpro + payems + sentiment"
ar_order = 1  # lags of growth
start = 40  # quarters before the first nowcast
window_size = 40  # quarters in the rolling window

# %%
import pandas as pd

import nowcastlib as nc
from nowcastlib.publish import plots

study = nc.load_study("us", data_dir)
show = nc.Exhibits(study)
panel = study.panel([*study.variables(), "services"])

# %% [markdown]
# ## Figure 2
#
# The paper finds that the nowcast follows GDP, and gives three scores in the figure's caption.

# %%
expanding = nc.backtest(formula, panel, start, ar_order)
ax = expanding.plot()
ax.set_ylabel("GDP growth on the quarter, %")
show.figure(
    "us_figure_2", "Figure 2. Nowcast and realised growth.", ax, expanding.results, expanding.headline()
)
show.compare("us", "figure_2", pd.DataFrame({"bridge_ar1": expanding.metrics}).T)

# %% [markdown]
# ## Figure 4
#
# A rolling window forgets old quarters. Lags are built inside the window, so each lag costs it a row.
# The paper finds the expanding window marginally better.

# %%
rolling = nc.backtest(formula, panel, start, ar_order, window="rolling", window_size=window_size)
errors = pd.DataFrame({"Expanding": expanding.errors, f"Rolling, {window_size} quarters": rolling.errors})
show.figure(
    "us_figure_4",
    "Figure 4. Errors with an expanding and a rolling window.",
    plots.lines(errors, "Nowcast minus realised, points"),
    errors,
    note=f"RMSE is {expanding.metrics.rmse:.3f} expanding and {rolling.metrics.rmse:.3f} rolling.",
)

# %% [markdown]
# ## Reference
#
# Coverdale, C. *nowcast: Economic Nowcasting with Bridge Equations and Real-Time Evaluation in R*,
# section 6.
