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
# # Tutorial
#
# In ten minutes you will go from a table of data to a published nowcast of US GDP. On the way you will fit a
# bridge equation, replay it through the past, and test it against a simple rival.
#
# Run each cell with Shift-Enter. To see what a function takes, put the cursor on its name and press
# Shift-Tab. `python run.py lab` opens this notebook in JupyterLab.
#
# ## A table of data
#
# GDP is quarterly and comes out late. Monthly indicators come out sooner, and a *nowcast* uses them to
# estimate the quarter under way. We start from an ordinary DataFrame with a row for each month, and GDP in
# the last month of its quarter. This one is made from the data that ship with the compendium. Yours could
# come from `pd.read_csv`, or from `nc.read_series`, which understands the statistical agencies' downloads.

# %%
import pandas as pd

import nowcastlib as nc

shipped = nc.load_study("us").series
data = pd.DataFrame({name: shipped[name] for name in ["retail", "indpro", "payems"]})
data["gdp"] = shipped["gdp"].asfreq("M", how="end")
data.tail(6)

# %% [markdown]
# The indicators are retail sales, industrial production and payrolls. They run past the last figure for GDP,
# and that lead is all that a nowcast has to work with.
#
# ## A bridge equation
#
# A *bridge equation* regresses quarterly growth on the indicators' growth in the same quarter. So we average
# each series to quarters, take its growth in per cent, and line the results up in a *panel*.

# %%
growth = {name: nc.transform(nc.aggregate(data[name]), "log_diff") for name in data}
panel = nc.align(growth.pop("gdp"), **growth)
panel

# %% [markdown]
# In the panel GDP growth is called `target`. The last quarter has indicators and no target, so it is the one
# to nowcast. Its retail figure rests on two months so far. `nc.bridge` fits the equation on the other
# quarters, here with one lag of growth.

# %%
formula = "target ~ retail + indpro + payems"
fit = nc.bridge(formula, panel, ar_order=1)
fit

# %% [markdown]
# ## A backtest
#
# A good fit to the past proves little. A *backtest* walks through the quarters, refits the equation on what
# came before each one, and records the error of its nowcast. `start` is the first quarter to nowcast.

# %%
bridge = nc.backtest(formula, panel, start="2012Q1", ar_order=1)
ax = bridge.plot()

# %% [markdown]
# An error means something only beside a rival's. The simplest is average growth so far, which uses no
# indicator. The root mean squared error (RMSE) and the mean absolute error (MAE) are in points of growth.

# %%
average = nc.backtest(nc.HistoricalMean(), panel, start="2012Q1")
pd.DataFrame({"Bridge": bridge.metrics, "Average growth": average.metrics}).round(2)

# %% [markdown]
# ## A test
#
# The bridge's error is far smaller, but the figure suggests that one year decides the matter. The
# Diebold-Mariano test asks whether two series of errors differ by more than chance. A negative statistic
# favours the first. We run it on all the quarters, and then without 2020.

# %%
nc.dm_test(bridge.errors, average.errors)

# %%
ordinary = bridge.errors.index.year != 2020
nc.dm_test(bridge.errors[ordinary], average.errors[ordinary])

# %% [markdown]
# Neither p-value is below 0.05. The indicators were of great use in the pandemic, but one episode is not
# proof, and in ordinary years average growth is hard to beat. [The audit](audit/1_us_tests.ipynb) finds the
# same of the US paper's equation.
#
# ## A nowcast in one call
#
# `nc.nowcast` takes the table as it stands. It chooses each series' transformation, completes the months
# that are missing, checks the data, and combines several models. `lags` gives the days from the end of a
# period to its release, with a name for readers, and may be left out. `as_of` replays a past day: here the
# middle of a quarter, when only its first month was known.

# %%
lags = pd.DataFrame(
    [
        ("gdp", 30, "US real GDP"),
        ("retail", 17, "Retail sales"),
        ("indpro", 17, "Industrial production"),
        ("payems", 7, "Payrolls"),
    ],
    columns=["series", "lag", "label"],
)
result = nc.nowcast(data, "gdp", lags=lags, as_of="2025-05-20")
result

# %% [markdown]
# The result draws its own charts. This one shows how each release moved the nowcast. Try `"recent"`,
# `"contributions"` and `"record"` too.

# %%
ax = result.plot("path")

# %% [markdown]
# ## The report
#
# One more call writes it all up as a web page, a PDF and a Word file, with the track record and any warnings.
# It takes a few seconds.

# %%
result.report("out/tutorial").as_posix()

# %% [markdown]
# Find that folder in the file browser, and open `report.pdf`. The `study.toml` beside it records every choice
# that was made for you, in a form that you can edit and run again.
#
# ## Where next
#
# - Put your own table in the place of `data`. [Your data](../docs/your-data.md) covers units, release lags,
#   labels and the command line.
# - Move the two papers' choices in [the explorer](explorer.ipynb).
# - Read what replicates and what does not, from [the overview](overview.ipynb) on.
