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
# Section 9 of [Coverdale](../references.bib#coverdale) follows the backtest through the pandemic, a quarter
# at a time. It is the hardest test in the sample: the equation meets movements several times larger than
# any that it was fitted on, and each of them then enters the next fit.

# %% tags=["parameters"]
data_dir = ""  # a folder whose us/ files replace the shipped ones
formula = "target ~ retail + indpro + payems + sentiment"
ar_order = 1  # lags of growth
alpha = 0.05  # the intervals have level 1 - alpha

# %% tags=["plumbing"]
import numpy as np

import nowcastlib as nc
from nowcastlib.publish import plots

study = nc.load_study("us", data_dir)
show = nc.Exhibits(study)
panel = study.panel([*study.variables(), "services"])
labels = {
    "nowcast": "Nowcast",
    "realised": "Realised",
    "error": "Error",
    "ci_lower": "Interval from",
    "ci_upper": "Interval to",
    "annualised": "Realised, annual rate",
}

# %% [markdown]
# ## Four quarters
#
# The paper gives each quarter's nowcast and outcome as 100 times the log difference. For the second quarter
# it also quotes the outcome at an annual rate, as US releases do, which is $100\,(e^{4 y_t / 100} - 1)$.

# %%
run = nc.backtest(formula, panel, "2020Q1", ar_order, alpha=alpha, end="2020Q4")
year = run.results.rename(columns={"actual": "realised"}, index=str)
year["annualised"] = nc.annualise(100 * np.expm1(year["realised"] / 100))
cause = (
    f"The paper's own GDP series gives {year.annualised['2020Q2']:.1f}% at an annual rate. The printed "
    "figure matches older releases, which ALFRED archives: -31.4% in October 2020 and -31.2% in July 2021. "
    "We infer that it was quoted from one of them."
)
show.compare(
    "us",
    "case_2020",
    year,
    {("2020Q2", "annualised"): cause},
    name="us_case_2020",
    title="US growth in the four quarters of 2020, in per cent.",
    labels=labels,
    digits=1,
)

# %% tags=["defaults"]
error = year["error"]
show.say(
    f"The nowcast is within {abs(error['2020Q1']):.1f} points in the first quarter. It understates the fall "
    f"of the second by {error['2020Q2']:.1f} points and the rebound of the third by {-error['2020Q3']:.1f}, "
    "and in the fourth it predicts a fall that did not come. All this is as the paper reports. Only the "
    f"annual rate differs. First published as {study.series['advance']['2020Q2']:.1f}%, it has been revised "
    "several times since, and the printed figure matches the releases of October 2020 and July 2021. No "
    "result of the paper depends on it."
)

# %% [markdown]
# ## The intervals
#
# The paper says that the model's uncertainty is sensible, but prints no interval. Its package reports the
# prediction interval of least squares. With $s$ the residual standard error, $X$ the past regressors and
# $x_t$ the new ones, that is
#
# $$\hat y_t \pm t_{1-\alpha/2}\; s \sqrt{1 + x_t' (X'X)^{-1} x_t}.$$
#
# It widens when the indicators are far from their usual values, but it assumes that the equation still
# holds there.

# %%
show.figure(
    "us_figure_2020",
    "The nowcasts of 2020 with their intervals.",
    plots.intervals(run.results, "GDP growth on the quarter, %", f"{1 - alpha:.0%} interval"),
    run.results,
    note="This figure is not in the paper.",
    alt="For each quarter of 2020, the nowcast as a point with a vertical interval, and realised growth as "
    "a diamond.",
)
width = year["ci_upper"] - year["ci_lower"]
show.say(
    f"The interval is widest in {width.idxmax()}, at {width.max():.1f} points against {width.min():.1f} in "
    f"{width.idxmin()}. It holds the outcome in {run.covered.sum()} of the {len(run.covered)} quarters. The "
    "audit gives its record in other years."
)
