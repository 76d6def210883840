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
# # The 2020 case study
#
# The paper follows its backtest through the pandemic, quarter by quarter. It gives the nowcasts
# without their intervals. We add the least-squares prediction interval,
#
# $$\hat y_t \pm t_{1-\alpha/2}\; s \sqrt{1 + x_t' (X'X)^{-1} x_t}.$$

# %% tags=["parameters"]
data_dir = ""  # a folder whose us/ files replace the shipped ones
formula = "target ~ retail + indpro + payems + sentiment"
ar_order = 1  # lags of growth
alpha = 0.05  # the intervals have level 1 - alpha

# %%
import numpy as np

import nowcastlib as nc
from nowcastlib.publish import plots

study = nc.load_study("us", data_dir)
show = nc.Exhibits(study)
panel = study.panel([*study.variables(), "services"])

# %%
run = nc.backtest(formula, panel, "2020Q1", ar_order, alpha=alpha, end="2020Q4")
year = run.results.rename(columns={"actual": "realised"}, index=str)
year["annualised"] = nc.annualise(100 * np.expm1(year["realised"] / 100))
show.table(
    "us_case_2020",
    "The four quarters of 2020, in per cent.",
    year,
    note="Growth is 100 times the log difference. The last column is realised growth at an annual rate.",
    digits=1,
)

# %% [markdown]
# The paper also quotes the second quarter's fall at an annual rate. That one does not follow from
# its own data.

# %%
cause = (
    f"The paper's own GDP series gives {year.annualised['2020Q2']:.1f}% at an annual rate. Its figure may "
    f"be from an earlier release: the advance estimate was {study.series['advance']['2020Q2']:.1f}%."
)
show.compare("us", "case_2020", year, causes={"2020Q2": cause})

# %%
show.figure(
    "us_figure_2020",
    "The nowcasts of 2020 with their intervals.",
    plots.intervals(run.results, "GDP growth on the quarter, %", f"{1 - alpha:.0%} interval"),
    run.results,
    note=f"{(~run.covered).sum()} of the {len(run.covered)} intervals miss the outcome.",
)

# %% [markdown]
# ## Reference
#
# Coverdale, C. *nowcast: Economic Nowcasting with Bridge Equations and Real-Time Evaluation in R*,
# section 9.
