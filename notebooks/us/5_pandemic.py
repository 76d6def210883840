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
# [Coverdale](../references.bib#coverdale) ends by following the backtest through [the
# four quarters of 2020](#us_case_2020), when the equation meets movements several times
# larger than any that it was fitted on. He also quotes the second quarter's growth at an
# annual rate, which is $100\,(e^{4 y_t / 100} - 1)$.

# %% tags=["parameters"]
data_dir = ""  # a folder whose us/ files replace the shipped ones
formula = "target ~ retail + indpro + payems + sentiment"
ar_order = 1  # lags of growth
alpha = 0.05  # the intervals have level 1 - alpha

# %%
import numpy as np

import nowcastlib as nc

study = nc.load_study("us", data_dir)
panel = study.panel([*study.variables(), "services"])  # a formula may add services

# %%
run = nc.backtest(formula, panel, "2020Q1", ar_order, alpha=alpha, end="2020Q4")
year = run.results.rename(columns={"actual": "realised"}, index=str)
year["annualised"] = nc.annualise(100 * np.expm1(year["realised"] / 100))

# %% tags=["plumbing"]
from nowcastlib.publish import plots

show = nc.Exhibits(study)
labels = {
    "nowcast": "Nowcast",
    "realised": "Realised",
    "error": "Error",
    "ci_lower": "Lower bound",
    "ci_upper": "Upper bound",
    "annualised": "Realised, annual rate",
}
cause = (
    "The published annual rate matches older releases, which ALFRED archives: -31.4% in October 2020 and "
    "-31.2% in July 2021. We infer that it was quoted from one of them."
)
show.compare(
    "us",
    "case_2020",
    year,
    {("2020Q2", "annualised"): cause},
    name="us_case_2020",
    title="US growth in the four quarters of 2020, in per cent.",
    note=f"The bounds are those of the {1 - alpha:.0%} prediction interval, which the paper does not report.",
    labels=labels,
    digits=1,
)

# %% tags=["plumbing", "defaults"]
error = year["error"]
show.say(
    f"As the paper reports, the nowcast is within {abs(error['2020Q1']):.1f} points in the first quarter. It "
    f"understates the fall in the second by {error['2020Q2']:.1f} points and the rebound in the third by "
    f"{-error['2020Q3']:.1f}, and in the fourth it predicts a fall that did not come. Only the annual rate "
    f"differs: the paper's own GDP series gives {year.annualised['2020Q2']:.1f}%, and the published figure "
    "appears to come from an older release. No result depends on it."
)

# %% [markdown]
# ## The intervals of 2020
#
# The paper says that the model reports sensible uncertainty, but shows no interval. [The
# figure](#us_figure_2020) draws the one that its package reports, the prediction interval of
# least squares. With $s$ the residual standard error, $X$ the past regressors and $x_t$
# the new ones, that is
#
# $$\hat y_t \pm t_{1-\alpha/2}\; s \sqrt{1 + x_t' (X'X)^{-1} x_t}.$$
#
# It widens when the indicators are far from their usual values. But it assumes that the
# equation still holds there, and that its errors are no larger than usual. We also give
# [its record in other years](../audit/1_us_tests.ipynb#audit_us_tests).

# %%
width = year["ci_upper"] - year["ci_lower"]

# %% tags=["plumbing"]
ax = plots.intervals(run.results, "Quarter-on-quarter GDP growth, %", f"{1 - alpha:.0%} interval")
ax.figure.set_figheight(3.0)
show.figure(
    "us_figure_2020",
    "The US nowcasts of 2020 with their intervals.",
    ax,
    run.results,
    note="This figure is not in the paper.",
    alt="For each quarter of 2020, the nowcast as a point with a vertical interval, and realised growth as "
    "a diamond.",
)
show.say(
    f"The interval is widest in {width.idxmax()}, at {width.max():.1f} points against {width.min():.1f} in "
    f"{width.idxmin()}. It holds the outcome in {run.covered.sum()} of the {len(run.covered)} quarters."
)
