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
# A bridge equation regresses quarterly growth $y_t$ on the indicators' quarterly averages $x_{j,t}$
# and on its own past, by least squares:
#
# $$y_t = \alpha + \sum_j \beta_j x_{j,t} + \sum_{k=1}^{p} \rho_k y_{t-k} + \varepsilon_t.$$
#
# The indicators come out before GDP, so the fitted equation gives a nowcast of the open quarter.

# %% tags=["parameters"]
data_dir = ""  # a folder whose us/ files replace the shipped ones
formula = "target ~ retail + indpro + payems + sentiment"
ar_order = 1  # p, the number of lags of growth
alpha = 0.05  # the nowcast's interval has level 1 - alpha

# %%
import nowcastlib as nc

study = nc.load_study("us", data_dir)
show = nc.Exhibits(study)
gdp = study.growth
retail = nc.transform(study.series["retail"], "log_diff")
indpro = nc.transform(study.series["indpro"], "log_diff")

# %% [markdown]
# ## The paper's four lines
#
# Section 8 of the paper aligns, fits, backtests and scores in four lines of R. Here they are in Python.

# %%
panel = nc.align(gdp, retail=retail, indpro=indpro)
fit = nc.bridge("target ~ retail + indpro", panel)
run = nc.backtest("target ~ retail + indpro", panel, start=40)
run.metrics.round(3)

# %% [markdown]
# ## All four indicators
#
# Where a quarter's last month is missing, the average of its first months takes its place.

# %%
fit = nc.bridge(formula, study.panel([*study.variables(), "services"]), ar_order, alpha)
show.table("us_coefficients", "The full-sample bridge equation.", fit.coefficients)
show.say(fit.headline())
fit.diagnostics.round(3)

# %% [markdown]
# ## Figure 3
#
# The paper reads this figure as showing that retail sales and industrial production dominate. The
# audit tests that reading. The figure prints no numbers; the tests match ours to the R package's.

# %%
ax = fit.plot()
labels = {name: study.label(name) for name in study.series}
ax.set_yticks(
    ax.get_yticks(), [labels.get(tick.get_text(), tick.get_text()) for tick in ax.get_yticklabels()]
)
ax.set_xlabel("Points of GDP growth for one unit of the indicator's mean monthly change")
ax.figure.set_figheight(2.6)
show.figure(
    "us_figure_3",
    "Figure 3. The indicators' coefficients.",
    ax,
    fit.coefficients[["estimate", "std_error"]],
    note="Bars are 1.96 standard errors. The unit is an index point for sentiment, and otherwise 1%.",
)

# %% [markdown]
# ## Reference
#
# Coverdale, C. *nowcast: Economic Nowcasting with Bridge Equations and Real-Time Evaluation in R*,
# sections 5 and 8.
