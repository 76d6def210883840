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
# Does the lag of growth earn its place, and do the indicators improve on growth's own past? Sections 7 and
# 8 of [Coverdale](../references.bib#coverdale) backtest three bridge equations and a naive benchmark, and
# ask whether the gaps between them are more than chance.

# %% tags=["parameters"]
data_dir = ""  # a folder whose us/ files replace the shipped ones
formula = "target ~ retail + indpro + payems + sentiment"
start = 40  # quarters before the first nowcast
loss = "squared"  # or "absolute", in the Diebold-Mariano tests

# %% tags=["plumbing"]
import pandas as pd

import nowcastlib as nc
from nowcastlib.publish import plots

study = nc.load_study("us", data_dir)
show = nc.Exhibits(study)
panel = study.panel([*study.variables(), "services"])
labels = {
    "naive_ar1": "Naive AR(1)",
    "bridge_ar1": "Bridge + AR(1)",
    "bridge_no_ar": "Bridge, no AR term",
    "retail_indpro_ar1": "Retail sales and production + AR(1)",
    "rmse": "RMSE",
    "mae": "MAE",
    "bias": "Bias",
}

# %%
runs = {
    "naive_ar1": nc.backtest(nc.NaiveAR(), panel, start),
    "bridge_ar1": nc.backtest(formula, panel, start, ar_order=1),
    "bridge_no_ar": nc.backtest(formula, panel, start, ar_order=0),
    "retail_indpro_ar1": nc.backtest("target ~ retail + indpro", panel, start, ar_order=1),
}
scores = pd.DataFrame({name: run.metrics for name, run in runs.items()}).T

# %% [markdown]
# ## With and without the lag of growth
#
# Let $d_t$ be the difference between two models' losses in quarter $t$, and $V_n$ the estimated variance of
# its mean over $n$ quarters. The statistic of [Diebold and Mariano](../references.bib#diebold1995), with
# the small-sample correction of [Harvey, Leybourne and Newbold](../references.bib#harvey1997), is
#
# $$DM^* = \frac{\bar d}{\sqrt{V_n}} \sqrt{\frac{n + 1 - 2h + h(h-1)/n}{n}},$$
#
# where the horizon $h$ is one for a nowcast. It is compared with a $t$ distribution on $n - 1$ degrees of
# freedom. The paper finds that the test cannot tell the bridge with the lag, or AR(1) term, from the bridge
# without it.

# %%
test = nc.dm_test(runs["bridge_ar1"].errors, runs["bridge_no_ar"].errors, loss=loss)
pair = scores.loc[["bridge_ar1", "bridge_no_ar"], ["rmse"]]
box = f"Diebold-Mariano statistic = {test.statistic:.2f}, p = {test.p_value:.2f}"
show.figure(
    "us_figure_5",
    "Figure 5. The bridge with and without its AR term.",
    plots.columns(pair["rmse"].rename(labels), "RMSE, points of quarterly growth", box),
    pair.assign(dm_statistic=test.statistic, dm_p_value=test.p_value),
    note=f"The test uses {loss} loss and the small-sample correction.",
    alt=f"Two upright bars of RMSE: the bridge with the AR term on the left, and without it on the right. A "
    f"box above them reads: {box}.",
)
show.say(
    f"The RMSE is {pair.rmse.bridge_ar1:.3f} with the term and {pair.rmse.bridge_no_ar:.3f} without. With a "
    f"p-value of {test.p_value:.2f}, the test {'rejects' if test.p_value < 0.05 else 'does not reject'} "
    "equal accuracy at the 5% level. One model is a special case of the other, which the test was not "
    "designed for, so the audit adds a test that was."
)

# %% [markdown]
# ## Against a naive benchmark
#
# The benchmark predicts growth from its last value alone. The author's script estimates it by Yule-Walker
# around the sample mean, which is the default of R's `ar`. The text does not name the method, and after a
# shock as large as that of 2020 it matters, so we give the least-squares score below the table.

# %%
rmse = scores["rmse"]
title = "Table 1. Backtest scores, in points of quarterly growth."
show.compare("us", "table_1", scores, name="us_table_1", title=title, labels=labels)

# %%
printed = show.printed("us", "table_1")["printed"].unstack()
exact = (scores.round(3).sub(printed).abs() < 1e-9).sum().sum()
share = "All" if exact == printed.size else f"Only {exact} of the"
show.say(
    f"{share} {printed.size} scores in the US paper's table reproduce to the last printed digit, with an "
    f"RMSE of {rmse.bridge_ar1:.3f} for its bridge equation against {rmse.naive_ar1:.3f} for the naive "
    "benchmark.",
    "verdict",
)
by_least_squares = nc.backtest("target ~ 1", panel, start, ar_order=1).metrics
show.say(
    f"With only retail sales and industrial production, the bridge's RMSE is {rmse.retail_indpro_ar1:.3f}. "
    f"Fitted by least squares, the benchmark's would be {by_least_squares.rmse:.3f}."
)

# %% [markdown]
# ## Numbers in the text
#
# The text of section 8 draws three more numbers from these backtests: the bridge's gain over the benchmark,
# the test between the two, and the cost of dropping the AR term.

# %% tags=["plumbing"]
labels |= {
    "bridge_vs_naive": "Bridge against the benchmark",
    "no_ar_vs_ar1": "Dropping the AR term",
    "dm_p_value": "Diebold-Mariano p",
    "rmse_gain_pct": "Fall in RMSE, %",
    "rmse_rise_pct": "Rise in RMSE, %",
}

# %%
against_naive = nc.dm_test(runs["naive_ar1"].errors, runs["bridge_ar1"].errors, loss=loss)
gain, rise = 100 * (1 - rmse.bridge_ar1 / rmse.naive_ar1), 100 * (rmse.bridge_no_ar / rmse.bridge_ar1 - 1)
in_text = {
    "bridge_vs_naive": {"dm_p_value": against_naive.p_value, "rmse_gain_pct": gain},
    "no_ar_vs_ar1": {"rmse_rise_pct": rise},
}
cause = (
    f"The rise is {rise:.3f}%, and the paper gives its figure as approximate. The rounded scores of its "
    f"Table 1 give {100 * (printed.rmse.bridge_no_ar / printed.rmse.bridge_ar1 - 1):.2f}%."
)
title = "The numbers in the text of section 8."
causes = {"no_ar_vs_ar1": cause}
show.compare("us", "text", pd.DataFrame(in_text).T, causes, name="us_text", title=title, labels=labels)

# %% [markdown] tags=["defaults"]
# The gain over the benchmark is large and yet not significant, as the paper says. The two facts agree
# because nearly all of the gain comes from a few quarters of 2020, which makes the mean difference in
# losses very uncertain.

# %% [markdown]
# ## Bias and scale
#
# The paper's appendix also defines the Mincer-Zarnowitz regression of the outcome on the nowcast,
#
# $$y_t = a + b \hat y_t + u_t.$$
#
# A nowcast that is unbiased and of the right scale has $a = 0$ and $b = 1$. The paper prints no result for
# it, so what follows is ours alone.

# %%
results = runs["bridge_ar1"].results
scale = nc.mz_test(results["nowcast"], results["actual"])
show.say(
    f"For the bridge with the AR term, the joint test gives F = {scale.statistic:.1f} and p = "
    f"{scale.p_value:.3f}. {scale.note} A slope above one means that the nowcast moves too little. The audit "
    "repeats the test without 2020."
)
