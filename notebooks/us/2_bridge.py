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
# A bridge equation, as in [Baffigi, Golinelli and Parigi](../references.bib#baffigi2004), regresses quarterly
# growth $y_t$ on the indicators' quarterly values $x_{j,t}$ and on its own past, by least squares:
#
# $$y_t = \alpha + \sum_j \beta_j x_{j,t} + \sum_{k=1}^{p} \rho_k y_{t-k} + \varepsilon_t.$$
#
# The indicators come out before GDP does. Putting their newest values into the fitted equation therefore
# gives an estimate of a quarter whose growth is not yet known: a nowcast.

# %% tags=["parameters"]
data_dir = ""  # a folder whose us/ files replace the shipped ones
formula = "target ~ retail + indpro + payems + sentiment"
ar_order = 1  # p, the number of lags of growth
alpha = 0.05  # the nowcast's interval has level 1 - alpha

# %% tags=["plumbing"]
import numpy as np

import nowcastlib as nc

study = nc.load_study("us", data_dir)
show = nc.Exhibits(study)
gdp = study.growth
retail = nc.transform(study.series["retail"], "log_diff")
indpro = nc.transform(study.series["indpro"], "log_diff")

labels = {name: study.label(name) for name in study.series} | {"constant": "Constant"}
labels |= {f"ar_{lag}": f"GDP growth, lag {lag}" for lag in range(1, ar_order + 1)}
headings = {"estimate": "Estimate", "std_error": "Standard error", "t_value": "t", "p_value": "p"}

# %% [markdown]
# ## The workflow in four lines
#
# Section 8 of [Coverdale](../references.bib#coverdale) aligns the data, fits an equation on two
# indicators, backtests it and scores it, in four lines of R. Python needs no more. The scores return in the
# last row of [Table 1](4_comparison.ipynb#us_table_1).

# %% tags=["show-code"]
panel = nc.align(gdp, retail=retail, indpro=indpro)
fit = nc.bridge("target ~ retail + indpro", panel)
run = nc.backtest("target ~ retail + indpro", panel, start=40)
print(run.metrics.round(3).to_string())

# %% [markdown]
# ## The full-sample equation
#
# The paper's main equation has all four indicators and one lag of growth. The paper draws its coefficients
# but does not print them, so our tests match them to the output of the author's R package instead.

# %%
fit = nc.bridge(formula, study.panel([*study.variables(), "services"]), ar_order, alpha)
show.table(
    "us_coefficients",
    "The US bridge equation on the full sample.",
    fit.coefficients,
    note="Growth is 100 times the log difference of real GDP. Standard errors are those of least squares.",
    shown=fit.coefficients.rename(index=labels, columns=headings).rename_axis("Term"),
)

# %%
measures = fit.diagnostics
nowcast = (
    f"It gives no nowcast for {fit.quarter}, where an indicator has no month yet."
    if np.isnan(fit.nowcast)
    else f"Its nowcast for {fit.quarter} is {fit.nowcast:.2f}%, with a {1 - alpha:.0%} interval from "
    f"{fit.ci_lower:.2f} to {fit.ci_upper:.2f}."
)
show.say(
    f"On {measures.n:.0f} quarters the equation explains {measures.r2:.0%} of the variance of growth, and "
    f"leaves a residual standard error of {measures.resid_se:.2f} points. {nowcast}"
)

# %% [markdown] tags=["after:us_figure_2"]
# ## Which indicators matter
#
# Section 5 of the paper draws the coefficients of [the full-sample equation](#us_coefficients), and reads
# them as giving the leading roles to retail sales and industrial production.

# %% tags=["after:us_figure_2"]
ax = fit.plot()
terms = [tick.get_text() for tick in ax.get_yticklabels()]
ax.set_yticks(ax.get_yticks(), [labels.get(term, term) for term in terms])
ax.set_xlabel("Points of GDP growth for one unit of the indicator's mean monthly change")
ax.figure.set_figheight(2.6)
show.figure(
    "us_figure_3",
    "Figure 3. The indicators' coefficients.",
    ax,
    fit.coefficients[["estimate", "std_error"]],
    note="Bars are 1.96 standard errors. The unit is an index point for sentiment, and otherwise 1%.",
    alt="Each indicator's coefficient as a point with a horizontal interval, beside a line at zero.",
)

# %% tags=["after:us_figure_2"]
drawn = fit.coefficients.loc[terms].rename(index=labels)
largest = drawn["estimate"].sort_values(key=abs).tail(1)
unclear = drawn.index[drawn["t_value"].abs() < 1.96].str.lower()
show.say(
    "".join(f"The largest coefficient is {size:.2f}, for {name.lower()}. " for name, size in largest.items())
    + (f"The interval includes zero for {' and '.join(unclear)}. " if len(unclear) else "")
    + "A coefficient's size depends on its indicator's unit, so the audit also compares the indicators in "
    "ways that do not."
)
