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
# # How much of the US result rests on 2020?
#
# A squared error gives great weight to large misses, and the backtest of
# [Coverdale](../references.bib#coverdale) includes the pandemic. We therefore score his
# bridge equation [period by period](#us_errors_by_period), beside his naive benchmark and
# a simpler one, the mean of past growth. We also follow [how its gain over each builds
# up](#us_cumulative_gain). The paper presents the equation as an illustration of its
# software, and does not claim that it is the best nowcast to be had.

# %% tags=["parameters"]
data_dir = ""  # a folder whose us/ files replace the shipped ones
start = 40  # quarters before the first nowcast

# %%
import pandas as pd

import nowcastlib as nc

study = nc.load_study("us", data_dir)
panel = study.panel([*study.variables(), "services"])
formula = study.model("paper").formula


def rmse(errors):
    return (errors**2).mean() ** 0.5


# %%
runs = {
    "Bridge + AR(1)": nc.backtest(formula, panel, start),
    "Bridge, no AR": nc.backtest(formula, panel, start, ar_order=0),
    "Retail and production": nc.backtest("target ~ retail + indpro", panel, start),
    "Rolling window": nc.backtest(formula, panel, start, 1, "rolling", 40),
    "With services": nc.backtest(formula + " + services", panel, start),
    "Naive AR(1)": nc.backtest(nc.NaiveAR(), panel, start),
    "Historical mean": nc.backtest(nc.HistoricalMean(), panel, start),
}
errors = pd.DataFrame({name: run.errors for name, run in runs.items()})

# %%
rivals = errors[["Bridge + AR(1)", "Naive AR(1)", "Historical mean"]]
rivals.columns = ["bridge", "naive", "mean"]
year = rivals.index.year
periods = {
    "all": rivals,
    "without_2020": rivals[year != 2020],
    "before_2020": rivals[year < 2020],
    "in_2020": rivals[year == 2020],
    "in_2021": rivals[year == 2021],
    "from_2022": rivals[year >= 2022],
}
by_period = pd.DataFrame({name: rmse(rows) for name, rows in periods.items()}).T

# %%
by_period["quarters"] = [len(rows) for rows in periods.values()]
by_period["dm_p_value"] = {
    name: nc.dm_test(rows["bridge"], rows["naive"]).p_value
    for name, rows in periods.items()
    if len(rows) > 4  # a single year is too short to test
}

# %%
gain = (rivals[["naive", "mean"]] ** 2).sub(rivals["bridge"] ** 2, axis=0)
share_of_2020 = gain[year == 2020].sum() / gain.sum()
cumulative = gain.cumsum()
cumulative_ex_2020 = gain[year != 2020].cumsum().reindex(gain.index)

# %% tags=["plumbing"]
show = nc.Exhibits(study)
words = {name: name.replace("_", " ").capitalize() for name in periods} | {"all": "All quarters"}
words["from_2022"] = f"From {max(2022, year[0])}"
headings = ["Bridge + AR(1)", "Naive AR(1)", "Historical mean", "Quarters", "p"]
show.table(
    "us_errors_by_period",
    "The RMSE of the US bridge and of two benchmarks, by period.",
    by_period.rename_axis("period"),
    note=f"In points of quarterly growth, {errors.index[0]} to {errors.index[-1]}. p is that of the "
    "Diebold-Mariano test of the bridge against the naive benchmark. A period is left out of the score only: "
    "every fit uses all earlier quarters.",
    shown=by_period[by_period.quarters > 0]
    .rename(index=words)
    .set_axis(headings, axis=1)
    .rename_axis("Period"),
)
calm, recent, finding = by_period.loc["without_2020"], by_period.loc["from_2022"], []
if gain.naive.sum() > 0 and by_period.quarters["in_2020"]:
    finding.append(
        f"The year 2020 accounts for {share_of_2020.naive:.0%} of the US bridge's gain in squared error "
        "over the naive benchmark."
    )
finding.append(
    f"Without 2020 the bridge's RMSE is {calm.bridge:.3f}, against {calm.naive:.3f} for the naive benchmark "
    f"and {calm['mean']:.3f} for the mean of past growth."
)
if recent.quarters:
    finding.append(
        f"{words['from_2022']} the naive benchmark "
        f"{'beats' if recent.naive < recent.bridge else 'does not beat'} the bridge, "
        f"with {recent.naive:.3f} against {recent.bridge:.3f}."
    )
show.say(" ".join(finding), "verdict")

# %% tags=["plumbing"]
import matplotlib.pyplot as plt

from nowcastlib.publish import plots

_, axes = plt.subplots(1, 2, figsize=(7, 3))
panels = {"all": cumulative, "without_2020": cumulative_ex_2020}
for ax, (name, lines) in zip(axes, panels.items(), strict=True):
    years = lines.index.year + (lines.index.quarter - 1) / 4
    ax.plot(years, lines["naive"], label="Over the naive AR(1)")
    ax.plot(years, lines["mean"], "--", label="Over the historical mean")
    ax.axhline(0, color=plots.GREY, linewidth=0.8)
    ax.locator_params("x", nbins=5, integer=True)
    ax.set(title=words[name], ylabel="Cumulative gain, squared points")
plots.legend_above(ax)
show.figure(
    "us_cumulative_gain",
    "The US bridge's cumulative gain in squared error over two benchmarks.",
    ax,
    pd.concat(panels, names=["sample"]),
    note="A line rises in quarters in which the bridge is the more accurate. Each panel has its own scale.",
    alt="Two panels, with and without 2020, of the running sum of each benchmark's squared error less the "
    "bridge's.",
)

# %% [markdown] tags=["defaults"]
# The bridge thus earns its advantage in the pandemic and the rebound of 2021. Before then
# it was about as accurate as the mean of past growth, and since then it has been less
# accurate than either benchmark, although the gap from the naive one is not significant.
# The paper's equation also moves too much outside 2020, as [the Mincer-Zarnowitz
# test](../us/4_comparison.ipynb#us_mincer_zarnowitz) showed.
#
# The weight of 2020 also explains why a gain as large as the paper's is not significant.
# Two quarters supply nearly all of the mean gain, and so nearly all of its variance.
# However large the gain in those two, the Diebold-Mariano statistic could not rise much
# above $\sqrt{2}$. Tests that allow for [nested models](#audit_us_nested) or for [many
# models](#audit_us_tests) do not reject on the full sample either. The author's [choices
# of specification](1b_us_sensitivity.ipynb#audit_us_specifications) likewise matter much
# in 2020, and little in other years.

# %% [markdown] tags=["supplement"]
# ## Bias, coverage and the confidence set
#
# We test the paper's five specifications and two more: the mean of past growth, and the
# bridge with real consumption of services, which the paper suggests without trying. The
# Mincer-Zarnowitz test asks whether the nowcasts are unbiased and move one for one with
# the outcomes. Coverage is the share of 95% intervals that held the outcome. The model
# confidence set of [Hansen, Lunde and Nason](../references.bib#hansen2011) keeps every
# model that cannot be told from the best.


# %%
def tests_of(run, quarters):
    rows = run.results.loc[quarters]
    return {
        "RMSE": rmse(rows["error"]),
        "MZ p": nc.mz_test(rows["nowcast"], rows["actual"]).p_value,
        "MZ p, HC3": nc.mz_test(rows["nowcast"], rows["actual"], "HC3").p_value,
        "Coverage": run.covered.reindex(quarters).mean(),
    }


samples = {"all": errors, "ex_2020": errors[year != 2020]}
tests = {}
for sample, rows in samples.items():
    table = pd.DataFrame({name: tests_of(runs[name], rows.index) for name in runs}).T
    tests[sample] = table.assign(**{"MCS p": nc.confidence_set(rows)["p_value"]})

# %% tags=["plumbing"]
titles = {"all": "All quarters", "ex_2020": "Without 2020"}
table = pd.concat(tests, names=["sample", "model"])
show.table(
    "audit_us_tests",
    "Bias, coverage and the confidence set, US.",
    table[["RMSE", "MZ p", "Coverage", "MCS p", "MZ p, HC3"]],
    note="MZ is the Mincer-Zarnowitz test. Its ordinary p-value assumes equal variances and is not valid "
    "across 2020, so read the robust one (HC3). A model is in the 90% model confidence set if its MCS p "
    "exceeds 0.1 (2,000 stationary bootstrap draws, seed 0). The two benchmarks have no intervals.",
    shown=table.rename(index=titles, columns={"MZ p": "MZ p, ordinary"}).rename_axis(["Sample", "Model"]),
)
whole, calm = tests["all"], tests["ex_2020"]
rejected = (table[["MZ p", "MZ p, HC3"]] < 0.05).groupby("sample").sum()
kept = (table["MCS p"] > 0.1).groupby("sample").sum()
show.say(
    f"On all quarters the ordinary Mincer-Zarnowitz test rejects for {rejected['MZ p']['all']} of the "
    f"{len(whole)} models at the 5% level, and the robust test for {rejected['MZ p, HC3']['all'] or 'none'}. "
    f"Without 2020 the robust test rejects for {rejected['MZ p, HC3']['ex_2020'] or 'none'}. The paper's "
    f"intervals cover {whole.Coverage['Bridge + AR(1)']:.0%} of all outcomes, and "
    f"{calm.Coverage['Bridge + AR(1)']:.0%} without 2020. The confidence set keeps {kept['all']} of the "
    f"{len(whole)} models with that year, and {kept['ex_2020']} without it."
)

# %% [markdown] tags=["supplement"]
# ## Nested models
#
# Each of the paper's tests compares its bridge with a special case of itself. If the
# extra regressors are useless, the larger model still pays for estimating their
# coefficients, so its errors are expected to be the larger. The Diebold-Mariano test
# makes no allowance for this, and too seldom favours the larger model. [Clark and
# West](../references.bib#clark2007) add that cost back. With $e_{s,t}$ and $e_{l,t}$ the
# errors of the small and the large model, they test whether the mean of
#
# $$f_t = e_{s,t}^2 - e_{l,t}^2 + (e_{s,t} - e_{l,t})^2$$
#
# is positive. Their test asks whether the extra regressors carry information, which is
# less than asking whether they improved the nowcasts in this sample. Growth in 2021 was
# still a rebound from the pandemic, so we also try leaving out both years.

# %%
smaller = ["Bridge, no AR", "Retail and production", "Naive AR(1)", "Historical mean"]
samples["ex_2020_21"] = errors[~year.isin([2020, 2021])]
p_values = {}
for sample, rows in samples.items():
    for name in smaller:
        pair = rows[name], rows["Bridge + AR(1)"]
        p_values[sample, name] = nc.dm_test(*pair).p_value, nc.cw_test(*pair).p_value
nested = pd.DataFrame(p_values, ["dm_p_value", "cw_p_value"]).T

# %% tags=["plumbing"]
titles["ex_2020_21"] = "Without 2020 and 2021"
shown = nested.set_axis(["Diebold-Mariano p", "Clark-West p"], axis=1).rename(index=titles)
show.table(
    "audit_us_nested",
    "The paper's bridge against the models nested in it.",
    nested.rename_axis(["sample", "model"]),
    note="Diebold-Mariano is two-sided, as in the paper, and Clark-West one-sided. The naive AR(1) is nested "
    "in form only, since it is not estimated by least squares.",
    shown=shown.rename_axis(["Sample", "Smaller model"]),
)

# %% tags=["plumbing", "defaults"]
against_naive = nested["cw_p_value"].xs("Naive AR(1)", level=1)
show.say(
    "Allowing for nesting overturns none of the paper's conclusions. On all quarters, Clark and West's "
    f"p-value is {nested['cw_p_value']['all', 'Bridge, no AR']:.2f} for the AR term, and "
    f"{against_naive['all']:.2f} against the naive benchmark, where it is lower than the paper's mostly "
    f"because it is one-sided. Without 2020 it is {against_naive['ex_2020']:.2f} against that benchmark, "
    "which would be evidence for the paper's indicators. But that rests on the rebound: without 2021 as "
    f"well, it is {against_naive['ex_2020_21']:.2f}."
)
