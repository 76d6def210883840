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
# # The bridge equation
#
# A bridge equation, as in [Baffigi, Golinelli and Parigi](../references.bib#baffigi2004),
# regresses quarter-on-quarter growth $y_t$ on the indicators' quarterly values $x_{j,t}$
# and on $p$ lags of growth, by least squares:
#
# $$y_t = \alpha + \sum_j \beta_j x_{j,t} + \sum_{k=1}^p \rho_k y_{t-k} + \varepsilon_t.$$
#
# The indicators come out before GDP does, so their newest values give a nowcast. The
# paper's main equation has all four indicators and one lag, which it calls the AR(1)
# term. It draws the coefficients without tabulating them, so we checked ours against the
# output of the author's R package.

# %% tags=["parameters"]
data_dir = ""  # a folder whose us/ files replace the shipped ones
formula = "target ~ retail + indpro + payems + sentiment"
ar_order = 1  # p, the number of lags of growth
alpha = 0.05  # the nowcast's interval has level 1 - alpha

# %%
import numpy as np

import nowcastlib as nc

study = nc.load_study("us", data_dir)
panel = study.panel([*study.variables(), "services"])  # a formula may add services
fit = nc.bridge(formula, panel, ar_order, alpha)

# %% [markdown]
# Ordinary standard errors assume that every quarter's error has the same variance, which
# is hard to believe of a sample that includes 2020. We therefore add the
# heteroskedasticity-robust HC3 errors of [MacKinnon and
# White](../references.bib#mackinnon1985), and fit the equation again without that year.
# [The table](#us_coefficients) gives both.

# %%
data_ex_2020 = panel.data.copy()
data_ex_2020.loc["2020Q1":"2020Q4"] = np.nan
fit_ex_2020 = nc.bridge(formula, data_ex_2020, ar_order, alpha)

coefficients = fit.coefficients.assign(
    hc3_t_value=fit.model.params / fit.model.HC3_se,
    estimate_ex_2020=fit_ex_2020.model.params,
    hc3_t_value_ex_2020=fit_ex_2020.model.params / fit_ex_2020.model.HC3_se,
)

# %% tags=["plumbing"]
show = nc.Exhibits(study)
labels = {name: study.label(name) for name in study.series} | {"constant": "Constant"}
labels |= {f"ar_{lag}": f"GDP growth, lag {lag}" for lag in range(1, ar_order + 1)}
headings = {
    "estimate": "Estimate",
    "std_error": "Standard error",
    "t_value": "Ordinary t",
    "hc3_t_value": "Robust t",
    "estimate_ex_2020": "Estimate without 2020",
    "hc3_t_value_ex_2020": "Robust t without 2020",
}
measures = fit.diagnostics
show.table(
    "us_coefficients",
    "The US bridge equation, with and without 2020.",
    coefficients,
    note=f"The full sample has {measures.n:.0f} quarters, an R² of {measures.r2:.2f} and a residual standard "
    f"error of {measures.resid_se:.2f}. Without 2020, and any quarter whose lag falls in it, these are "
    f"{fit_ex_2020.diagnostics.n:.0f}, {fit_ex_2020.diagnostics.r2:.2f} and "
    f"{fit_ex_2020.diagnostics.resid_se:.2f}.",
    digits=2,
    shown=coefficients[list(headings)].rename(index=labels, columns=headings).rename_axis("Term"),
)

# %% tags=["plumbing", "defaults"]
if {"payems", "ar_1"} <= set(coefficients.index):
    payrolls, lag = coefficients.loc["payems"], coefficients.loc["ar_1"]
    show.say(
        "The coefficient on payrolls is significant by every measure, but falls from "
        f"{payrolls.estimate:.2f} to {payrolls.estimate_ex_2020:.2f} without 2020. The negative coefficient "
        f"on lagged growth is due entirely to that year, and its t statistic of {lag.t_value:.1f} shrinks to "
        f"{lag.hc3_t_value:.1f} with robust errors."
    )

# %% tags=["plumbing"]
show.say(
    f"The equation gives no nowcast for {fit.quarter}, where an indicator has no month yet."
    if np.isnan(fit.nowcast)
    else f"The nowcast for {fit.quarter} is {fit.nowcast:.2f}%, with a {1 - alpha:.0%} interval from "
    f"{fit.ci_lower:.2f} to {fit.ci_upper:.2f}. Fitted without 2020, it is {fit_ex_2020.nowcast:.2f}%, with "
    f"an interval from {fit_ex_2020.ci_lower:.2f} to {fit_ex_2020.ci_upper:.2f}."
)

# %% [markdown] tags=["after:us_figure_2"]
# ## Which indicators matter
#
# Beside its backtest, the paper draws [the full-sample coefficients](#us_figure_3). It
# reads them as showing that retail sales and industrial production dominate, and that
# payrolls and sentiment contribute marginally.

# %% tags=["plumbing", "after:us_figure_2"]
ax = fit.plot()
terms = [tick.get_text() for tick in ax.get_yticklabels()]
ax.set_yticks(ax.get_yticks(), [labels.get(term, term) for term in terms])
ax.set_xlabel("Points of GDP growth for one unit of the indicator's mean monthly change")
ax.figure.set_figheight(2.2)
show.figure(
    "us_figure_3",
    "Figure 3. The indicators' coefficients.",
    ax,
    fit.coefficients[["estimate", "std_error"]],
    note="Bars are 1.96 ordinary standard errors, as in the paper. The unit is an index point for "
    "sentiment, and otherwise 1%.",
    alt="Each indicator's coefficient as a point with a horizontal interval, beside a line at zero.",
)
drawn = fit.coefficients.loc[terms].rename(index=labels)
largest = drawn["estimate"].sort_values(key=abs).tail(1)
unclear = drawn.index[drawn["t_value"].abs() < 1.96].str.lower()
show.say(
    "".join(f"The largest coefficient is that on {name.lower()}, at {b:.2f}. " for name, b in largest.items())
    + (f"The interval includes zero for {' and '.join(unclear)}. " if len(unclear) else "")
    + "A coefficient's size depends on its indicator's unit, so our audit also compares the indicators in "
    "ways that do not."
)

# %% [markdown] tags=["supplement"]
# ## The workflow in four lines
#
# Section 8 of [Coverdale](../references.bib#coverdale) aligns the data, fits an equation
# on two indicators, backtests it and scores it, in four lines of R. These are the same
# four lines in Python. Their scores are the last row of [Table
# 1](4_comparison.ipynb#us_table_1).

# %%
gdp = study.growth
retail = nc.transform(study.series["retail"], "log_diff")
indpro = nc.transform(study.series["indpro"], "log_diff")

# %% tags=["show-code"]
aligned = nc.align(gdp, retail=retail, indpro=indpro)
result = nc.bridge("target ~ retail + indpro", aligned)
backtest = nc.backtest("target ~ retail + indpro", aligned, start=40)
print(backtest.metrics.round(3).to_string())
