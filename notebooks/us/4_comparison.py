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
# [Coverdale](../references.bib#coverdale) compares three bridge equations with a naive
# benchmark that uses only last quarter's growth. He tests for equal accuracy as [Diebold
# and Mariano](../references.bib#diebold1995) do, with the small-sample correction of
# [Harvey, Leybourne and Newbold](../references.bib#harvey1997):
#
# $$DM^* = \frac{\bar d}{\sqrt{V_n}} \sqrt{\frac{n + 1 - 2h + h(h-1)/n}{n}}.$$
#
# Here $\bar d$ is the mean difference between two models' losses over $n$ quarters, $V_n$
# is its estimated variance, and the horizon $h$ is one. The statistic is compared with a
# $t$ distribution on $n - 1$ degrees of freedom. The paper first [applies the test to the
# AR term](#us_figure_5), and finds the term neither helpful nor harmful.

# %% tags=["parameters"]
data_dir = ""  # a folder whose us/ files replace the shipped ones
formula = "target ~ retail + indpro + payems + sentiment"
start = 40  # quarters before the first nowcast
loss = "squared"  # or "absolute", in the Diebold-Mariano tests

# %%
import pandas as pd

import nowcastlib as nc

study = nc.load_study("us", data_dir)
panel = study.panel([*study.variables(), "services"])  # a formula may add services

# %%
runs = {
    "naive_ar1": nc.backtest(nc.NaiveAR(), panel, start),
    "bridge_ar1": nc.backtest(formula, panel, start, ar_order=1),
    "bridge_no_ar": nc.backtest(formula, panel, start, ar_order=0),
    "retail_indpro_ar1": nc.backtest("target ~ retail + indpro", panel, start),
}
scores = pd.DataFrame({name: run.metrics for name, run in runs.items()}).T
errors = pd.DataFrame({name: run.errors for name, run in runs.items()})

# %%
ex_2020 = errors[errors.index.year != 2020]
lag_test = nc.dm_test(errors.bridge_ar1, errors.bridge_no_ar, loss=loss)
lag_test_ex_2020 = nc.dm_test(ex_2020.bridge_ar1, ex_2020.bridge_no_ar, loss=loss)

# %% tags=["plumbing"]
from nowcastlib.publish import plots

show = nc.Exhibits(study)
labels = {
    "naive_ar1": "Naive AR(1)",
    "bridge_ar1": "Bridge + AR(1)",
    "bridge_no_ar": "Bridge, no AR term",
    "retail_indpro_ar1": "Retail sales and production + AR(1)",
    "rmse": "RMSE",
    "mae": "MAE",
    "bias": "Bias",
}
pair = scores.loc[["bridge_ar1", "bridge_no_ar"], ["rmse"]]
box = f"Diebold-Mariano statistic = {lag_test.statistic:.2f}, p = {lag_test.p_value:.2f}"
ax = plots.columns(pair["rmse"].rename(labels), "RMSE, points", box)
ax.figure.set_figheight(2.6)
ax.margins(y=0.5)
show.figure(
    "us_figure_5",
    "Figure 5. The bridge with and without its AR term.",
    ax,
    pair.assign(dm_statistic=lag_test.statistic, dm_p_value=lag_test.p_value),
    note=f"The test uses {loss} loss and the small-sample correction.",
    alt="Two upright bars of RMSE: the bridge with the AR term on the left, and without it on the right. A "
    f"box above them reads: {box}.",
)
show.say(
    f"The RMSE is {pair.rmse.bridge_ar1:.3f} with the term and {pair.rmse.bridge_no_ar:.3f} without. With a "
    f"p-value of {lag_test.p_value:.2f}, the test "
    f"{'rejects' if lag_test.p_value < 0.05 else 'does not reject'} equal accuracy at the 5% level. Without "
    f"2020 the p-value is {lag_test_ex_2020.p_value:.2f}."
)

# %% [markdown]
# ## Against a naive benchmark
#
# [The table](#us_table_1) scores all four models. The text does not say how the benchmark
# is estimated. The author's script uses Yule-Walker, the default of R's `ar`, and after a
# shock as large as that of 2020 the method matters.

# %%
rmse = scores["rmse"]
gain = 100 * (1 - rmse.bridge_ar1 / rmse.naive_ar1)
naive_test = nc.dm_test(errors.naive_ar1, errors.bridge_ar1, loss=loss)
naive_test_ex_2020 = nc.dm_test(ex_2020.naive_ar1, ex_2020.bridge_ar1, loss=loss)
naive_by_least_squares = nc.backtest("target ~ 1", panel, start, ar_order=1)

# %% tags=["plumbing"]
title = "Table 1. Backtest scores, in points of quarterly growth."
show.compare("us", "table_1", scores, name="us_table_1", title=title, labels=labels)
published = show.printed("us", "table_1")["printed"].unstack()
exact = (scores.round(3).sub(published).abs() < 1e-9).sum().sum()
share = "All" if exact == published.size else f"In this run, {exact or 'none'} of the"
show.say(
    f"{share} {published.size} scores in the US paper's table reproduce to the last published digit. The "
    f"bridge equation has an RMSE of {rmse.bridge_ar1:.3f}, against {rmse.naive_ar1:.3f} for the naive "
    "benchmark.",
    "verdict",
)
show.say(
    f"The bridge's RMSE is thus {abs(gain):.0f}% {'lower' if gain > 0 else 'higher'}. The difference is "
    f"{'' if naive_test.p_value < 0.05 else 'not '}significant at the 5% level: the p-value is "
    f"{naive_test.p_value:.2f}, and {naive_test_ex_2020.p_value:.2f} without 2020. Estimated by least "
    f"squares, the benchmark would have an RMSE of {naive_by_least_squares.metrics.rmse:.3f}."
)

# %% [markdown]
# ## Numbers in the text
#
# The paper's text draws [three more numbers](#us_text) from these backtests: the bridge's
# gain over the benchmark, the test between the two, and the cost of dropping the AR term.

# %%
rise = 100 * (rmse.bridge_no_ar / rmse.bridge_ar1 - 1)
in_text = {
    "bridge_vs_naive": {"dm_p_value": naive_test.p_value, "rmse_gain_pct": gain},
    "no_ar_vs_ar1": {"rmse_rise_pct": rise},
}

# %% tags=["plumbing"]
labels |= {
    "bridge_vs_naive": "Bridge against the benchmark",
    "no_ar_vs_ar1": "Dropping the AR term",
    "dm_p_value": "Diebold-Mariano p",
    "rmse_gain_pct": "Fall in RMSE, %",
    "rmse_rise_pct": "Rise in RMSE, %",
}
rounded = 100 * (published.rmse.bridge_no_ar / published.rmse.bridge_ar1 - 1)
cause = f"The paper gives its figure as approximate. The rounded scores of its Table 1 give {rounded:.2f}%."
show.compare(
    "us",
    "text",
    pd.DataFrame(in_text).T,
    {"no_ar_vs_ar1": cause},
    name="us_text",
    title="The numbers in the text of the US paper's section 8.",
    note=f"To three decimals, dropping the AR term changes our RMSE by {rise:+.3f}%.",
    labels=labels,
)

# %% [markdown]
# ## Bias and scale
#
# The paper's appendix defines the regression of [Mincer and
# Zarnowitz](../references.bib#mincer1969), $y_t = a + b \hat y_t + u_t$, but reports no
# result for it, so [this test](#us_mincer_zarnowitz) is our own. An unbiased nowcast of
# the right scale has $a = 0$ and $b = 1$. A slope above one means that the nowcast moves
# too little, and a slope below one that it moves too much.


# %%
def mincer_zarnowitz(results):
    nowcast, actual = results["nowcast"], results["actual"]
    return {
        "slope": actual.cov(nowcast) / nowcast.var(),
        "ordinary_p": nc.mz_test(nowcast, actual).p_value,
        "hc1_p": nc.mz_test(nowcast, actual, cov_type="HC1").p_value,
        "hc3_p": nc.mz_test(nowcast, actual, cov_type="HC3").p_value,
    }


results = runs["bridge_ar1"].results
samples = {"all": results, "without_2020": results.loc[ex_2020.index]}
scale = pd.DataFrame({name: mincer_zarnowitz(rows) for name, rows in samples.items()})


# %% tags=["plumbing"]
def outcome(test):
    if test.hc3_p >= 0.05:
        return "so the test does not reject"
    how = "little" if test.slope > 1 else "much"
    return f"so the test rejects, and the nowcast appears to move too {how}"


whole, calm = scale["all"], scale["without_2020"]
show.say(
    f"For the bridge with the AR term, the slope over all quarters is {whole.slope:.2f}. The joint test has "
    f"a p-value of {whole.ordinary_p:.3f} if all errors have the same variance, which cannot be assumed "
    f"across 2020. With robust HC3 errors the p-value is {whole.hc3_p:.2f}, {outcome(whole)}. Without 2020 "
    f"the slope is {calm.slope:.2f} and the robust p-value {calm.hc3_p:.2f}, {outcome(calm)}."
)

# %% tags=["plumbing"]
words = {"all": "All quarters", "without_2020": "Without 2020", "slope": "Slope"}
words |= {"ordinary_p": "Ordinary p", "hc1_p": "Robust p (HC1)", "hc3_p": "Robust p (HC3)"}
show.table(
    "us_mincer_zarnowitz",
    "The Mincer-Zarnowitz test of the US bridge with its AR term.",
    scale.T.rename_axis("sample"),
    note="Each p-value is that of the F test that the intercept is 0 and the slope is 1.",
    shown=scale.T.rename(index=words, columns=words).rename_axis("Sample"),
)
