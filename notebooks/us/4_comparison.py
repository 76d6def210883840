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
# # Comparing specifications
#
# The paper sets three bridge equations against a naive AR(1), and asks whether the gaps between them
# are more than chance.

# %% tags=["parameters"]
data_dir = ""  # a folder whose us/ files replace the shipped ones
formula = "target ~ retail + indpro + payems + sentiment"
start = 40  # quarters before the first nowcast
loss = "squared"  # or "absolute", in the Diebold-Mariano tests

# %%
import pandas as pd

import nowcastlib as nc
from nowcastlib.publish import plots

study = nc.load_study("us", data_dir)
show = nc.Exhibits(study)
panel = study.panel([*study.variables(), "services"])

# %% [markdown]
# ## Table 1
#
# The benchmark is estimated by Yule-Walker around the sample mean, as R's `ar` does. The text does
# not say so, and after 2020 it matters: we show the least-squares version below the table.

# %%
runs = {
    "naive_ar1": nc.backtest(nc.NaiveAR(), panel, start),
    "bridge_ar1": nc.backtest(formula, panel, start, ar_order=1),
    "bridge_no_ar": nc.backtest(formula, panel, start, ar_order=0),
    "retail_indpro_ar1": nc.backtest("target ~ retail + indpro", panel, start, ar_order=1),
}
labels = ["Naive AR(1)", "Bridge + AR(1)", "Bridge, no AR", "Retail and production + AR(1)"]
scores = pd.DataFrame({name: run.metrics for name, run in runs.items()}).T
by_ols = nc.backtest("target ~ 1", panel, start, ar_order=1).metrics
show.table(
    "us_table_1",
    "Table 1. Backtest scores, in points of quarterly growth.",
    scores,
    note=f"By least squares, the naive AR(1) would have an RMSE of {by_ols.rmse:.3f}.",
    shown=scores.set_axis(labels).set_axis(["RMSE", "MAE", "Bias"], axis=1),
)
show.compare("us", "table_1", scores)

# %% [markdown]
# ## Figure 5
#
# With $d_t$ the difference between two models' losses and $V_n$ the variance of its mean, the
# Diebold-Mariano statistic with Harvey, Leybourne and Newbold's correction is
#
# $$DM^* = \frac{\bar d}{\sqrt{V_n}} \sqrt{\frac{n + 1 - 2h + h(h-1)/n}{n}},$$
#
# which is compared with a $t$ distribution on $n - 1$ degrees of freedom. The paper finds that it
# cannot tell the bridge with an AR term from the one without.

# %%
test = nc.dm_test(runs["bridge_ar1"].errors, runs["bridge_no_ar"].errors, loss=loss)
pair = scores.loc[["bridge_ar1", "bridge_no_ar"], ["rmse"]]
ax = plots.bars(pair["rmse"].set_axis(labels[1:3]), "RMSE, points of quarterly growth")
ax.set_title(f"DM = {test.statistic:.2f}, p = {test.p_value:.2f}", loc="right")
numbers = pair.assign(dm_statistic=test.statistic, dm_p_value=test.p_value)
show.figure("us_figure_5", "Figure 5. The bridge with and without its AR term.", ax, numbers)
test

# %% [markdown]
# ## Numbers in the text
#
# The text gives the bridge's gain over the benchmark, the test between the two, and the cost of
# dropping the AR term.

# %%
rmse = scores["rmse"]
in_text = {
    "bridge_vs_naive": {
        "dm_p_value": nc.dm_test(runs["naive_ar1"].errors, runs["bridge_ar1"].errors, loss=loss).p_value,
        "rmse_gain_pct": 100 * (1 - rmse["bridge_ar1"] / rmse["naive_ar1"]),
    },
    "no_ar_vs_ar1": {"rmse_rise_pct": 100 * (rmse["bridge_no_ar"] / rmse["bridge_ar1"] - 1)},
}
rise = in_text["no_ar_vs_ar1"]["rmse_rise_pct"]
cause = f"The rise is {rise:.3f}%. The paper gives its figure as approximate."
show.compare("us", "text", pd.DataFrame(in_text).T, causes={"no_ar_vs_ar1": cause})

# %% [markdown]
# The paper's appendix also defines the Mincer-Zarnowitz regression, $y_t = a + b \hat y_t + u_t$,
# with the null $(a, b) = (0, 1)$. It prints no result for it.

# %%
results = runs["bridge_ar1"].results
nc.mz_test(results["nowcast"], results["actual"])

# %% [markdown]
# ## Reference
#
# Coverdale, C. *nowcast: Economic Nowcasting with Bridge Equations and Real-Time Evaluation in R*,
# sections 7, 8 and 11.
