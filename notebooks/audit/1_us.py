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
# # Do the US paper's conclusions hold?
#
# The paper's numbers reproduce. Here we ask whether its prose follows from them, how much rests on
# choices that could have gone otherwise, and what is left when the data arrive as they really do.
# Each verdict is computed, by the rule in the code beside it. A rule's threshold is our reading of
# the paper's words.

# %% tags=["parameters"]
data_dir = ""  # a folder whose us/ files replace the shipped ones
start = 40  # quarters before the first nowcast
significance = 0.05  # the level of every test
jobs = 1  # joblib's workers for the specification sweep
backend = "loky"  # joblib's backend, such as "dask" on a cluster

# %%
from dataclasses import replace

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
from scipy.stats import binomtest

import nowcastlib as nc
from nowcastlib.publish import plots

study = nc.load_study("us", data_dir)
show = nc.Exhibits(study)
paper, four = study.model("paper"), study.variables()
panel = study.panel([*four, "services"])

runs = {
    "Bridge + AR(1)": nc.backtest(paper.formula, panel, start),
    "Bridge, no AR": nc.backtest(paper.formula, panel, start, ar_order=0),
    "Retail and production": nc.backtest("target ~ retail + indpro", panel, start),
    "Rolling window": nc.backtest(paper.formula, panel, start, window="rolling", window_size=40),
    "With services": nc.backtest(paper.formula + " + services", panel, start),
    "Naive AR(1)": nc.backtest(nc.NaiveAR(), panel, start),
    "Historical mean": nc.backtest(nc.HistoricalMean(), panel, start),
}
main = runs["Bridge + AR(1)"]
first, last = main.results.index[[0, -1]]


def rmse(errors):
    return (errors**2).mean() ** 0.5


def without_2020(table):
    return table[table.index.year != 2020]


# %% [markdown]
# ## Tests that the paper leaves out
#
# Mincer-Zarnowitz asks whether the nowcasts are unbiased and move one for one with the outcomes.
# Coverage is the share of 95% intervals that held the outcome. The model confidence set keeps every
# model that cannot be told from the best.

# %%
tests = {}
for sample, keep in {"all": lambda table: table, "ex_2020": without_2020}.items():
    errors = keep(pd.DataFrame({name: run.errors for name, run in runs.items()}))
    results = {name: keep(run.results) for name, run in runs.items()}
    columns = {
        "RMSE": rmse(errors),
        "MZ p": {name: nc.mz_test(rows["nowcast"], rows["actual"]).p_value for name, rows in results.items()},
        "Coverage": {name: keep(run.covered).mean() for name, run in runs.items()},
        "MCS p": nc.confidence_set(errors)["p_value"],
    }
    tests[sample] = pd.DataFrame(columns).rename_axis("model")
note = (
    "A model is in the 90% confidence set if its MCS p exceeds 0.1 (2,000 stationary bootstrap draws, "
    "seed 0)."
)
show.table(
    "audit_us_tests", "Bias, coverage and the confidence set.", pd.concat(tests, names=["sample"]), note
)

# %% [markdown]
# ## The specification curve
#
# We cross six choices and backtest every combination on the same complete quarters. The mean of three
# monthly changes compares a quarter's last month with the last month before it, whereas GDP growth
# compares two averages. "Levels first" averages and then differences.

# %%
complete = {"series.gdp.lag": 31}  # so that on day 120 all is published but GDP
samples = {
    "2002": nc.load_study("us", data_dir, changes=complete),
    "1992": nc.load_study("us", data_dir, changes=complete | {"since": None}),
}
sets = {"four": four, "four and services": [*four, "services"], "retail and production": ["retail", "indpro"]}
own_choices = {
    "order": "changes first",
    "lags": 1,
    "window": "expanding",
    "data from": "2002",
    "indicators": "four",
    "2020": "kept",
}
other_choices = {
    "order": ["levels first"],
    "lags": [0, 2],
    "window": ["rolling"],
    "data from": ["1992"],
    "indicators": list(sets)[1:],
    "2020": ["not scored", "not scored or fitted"],
}


def score(**choice):
    names, order = sets[choice["indicators"]], choice["order"].replace(" ", "_")
    sample = nc.Sample(
        window=40 if choice["window"] == "rolling" else None,
        exclude=tuple(f"2020Q{n}" for n in range(1, 5)) if choice["2020"].endswith("fitted") else (),
    )
    terms = {name: replace(study.regressor(name), order=order) for name in names}
    model = nc.Bridge("target ~ " + " + ".join(names), terms, choice["lags"], sample=sample)
    errors = nc.backtest(model, samples[choice["data from"]].releases, first, end=last, day=120).errors
    return {"rmse": rmse(errors if choice["2020"] == "kept" else without_2020(errors))}


# %%
curve = nc.sweep(
    score, {name: [own_choices[name], *others] for name, others in other_choices.items()}, jobs, backend
)
is_paper = curve[list(own_choices)].eq(pd.Series(own_choices)).all(axis=1)
kept, calm = curve.loc[curve["2020"] == "kept", "rmse"], curve.loc[curve["2020"] != "kept", "rmse"]
show.figure(
    "audit_us_specifications",
    f"RMSE under {len(curve)} specifications of the US bridge.",
    plots.specification_curve(curve, "rmse", is_paper, "RMSE, points"),
    curve,
    note=f"With 2020 the RMSE runs from {kept.min():.2f} to {kept.max():.2f}. Without it the median is "
    f"{calm.median():.2f}, beside {rmse(without_2020(runs['Historical mean'].errors)):.2f} for the "
    "historical mean. Levels first and services were proposed with 2020 known.",
)

# %% [markdown]
# ## The ragged edge
#
# The paper backtests on complete quarters. Here each nowcast gets only what the release calendar had
# delivered by its day. As in the paper, a partial quarter is the mean of its months so far. With no
# month at all the paper has no rule, and we use the indicator's past mean.

# %%
levels = {name: replace(term, order="levels_first", fill="trend") for name, term in paper.regressors.items()}
models = {
    "The paper's": paper,
    "Levels first, trend fill": replace(paper, regressors=levels),
    "Historical mean": nc.HistoricalMean(),
}
days = pd.RangeIndex(90 + study.used["gdp"].lag)
by_day = {
    name: pd.DataFrame(
        {day: nc.backtest(model, study.releases, first, end=last, day=day).errors for day in days}
    )
    for name, model in models.items()
}
panels = {"All quarters": lambda table: table, "Without 2020": without_2020}
curves = {
    title: pd.DataFrame({name: rmse(keep(errors)) for name, errors in by_day.items()})
    for title, keep in panels.items()
}

_, axes = plt.subplots(1, 2)
for ax, (title, table) in zip(axes, curves.items(), strict=True):
    table.plot(ax=ax, drawstyle="steps-post", style=["-", "--", ":"], title=title, legend=False)
    ax.set(xlabel="Day of the quarter", ylabel="RMSE, points", xticks=range(0, 121, 30))
    ax.set_ylim(0, 1.1 * table.max(axis=None))
plots.legend_above(ax)
show.figure(
    "audit_us_ragged_edge",
    "The error by day of the quarter.",
    ax,
    pd.concat(curves, names=["sample", "day"]),
    note="The quarter ends on day 90. The data are revised, and the release lags are typical ones.",
)

# %% [markdown]
# ## The claims
#
# First, those about the full-sample equation and Table 1. To compare indicators in different units,
# we scale each coefficient by its indicator's standard deviation.

# %%
fit = nc.bridge(paper.formula, panel)
table = fit.coefficients.loc[four]
effect = table["estimate"].abs() * panel.data.loc[fit.model.resid.index, four].std()
show.claim(
    "us",
    "Retail sales and industrial production dominate, and payrolls contribute marginally.",
    set(effect.nlargest(2).index) == {"retail", "indpro"},
    f"One standard deviation moves growth by {effect.payems:.2f} points for payrolls (t = "
    f"{table.t_value.payems:.1f}), {effect.indpro:.2f} for production (t = {table.t_value.indpro:.1f}) and "
    f"{effect.retail:.2f} for retail sales (t = {table.t_value.retail:.1f}).",
)
widths = 1.96 * table["std_error"].sort_values()
show.claim(
    "us",
    "Retail sales and industrial production have the tightest intervals.",
    set(widths.index[:2]) == {"retail", "indpro"},
    "The half-widths in Figure 3 are "
    + ", ".join(f"{width:.2f} ({study.label(name).lower()})" for name, width in widths.items())
    + ".",
)

# %%
test, lag = nc.dm_test(main.errors, runs["Bridge, no AR"].errors), fit.coefficients.loc["ar_1"]
show.claim(
    "us",
    "The AR term is neither helpful nor harmful.",
    test.p_value > significance,
    f"Out of sample, DM p = {test.p_value:.2f}. In the full sample its coefficient is {lag.estimate:.2f} "
    f"(t = {lag.t_value:.1f}).",
)
fewer = runs["Retail and production"].metrics.rmse
show.claim(
    "us",
    "Dropping two indicators widens the RMSE modestly (Table 1's caption).",
    1 < fewer / main.metrics.rmse < 1.25,
    f"It goes from {main.metrics.rmse:.3f} to {fewer:.3f}, or by {fewer / main.metrics.rmse - 1:.0%}; we "
    "would call up to 25% modest. The paper's main text describes this change accurately.",
)

# %% [markdown]
# Next, the two windows. We take "more responsive" to mean that it recovers sooner, with smaller errors
# from 2021 on.

# %%
rolling = runs["Rolling window"]
test = nc.dm_test(main.errors, rolling.errors)
show.claim(
    "us",
    "The expanding window beats the rolling one marginally.",
    1 < rolling.metrics.rmse / main.metrics.rmse < 1.25,
    f"RMSE is {main.metrics.rmse:.3f} against {rolling.metrics.rmse:.3f}, with DM p = {test.p_value:.2f}.",
)
grown, rolled = main.results["2021Q1":], rolling.results["2021Q1":]
show.claim(
    "us",
    "The rolling window is more responsive after 2020.",
    rmse(rolled["error"]) < rmse(grown["error"]),
    f"Read as smaller errors from 2021 on: RMSE is {rmse(rolled['error']):.3f} rolling and "
    f"{rmse(grown['error']):.3f} expanding (DM p = "
    f"{nc.dm_test(rolled['error'], grown['error']).p_value:.2f}). The nowcasts' standard deviations are "
    f"{rolled['nowcast'].std():.2f} and {grown['nowcast'].std():.2f}.",
)

# %% [markdown]
# The paper draws three lessons from 2020, so we judge them on 2020 and give the whole sample beside it.

# %%
covered, year = main.covered, main.results.loc["2020Q1":"2020Q4"]
held = covered[year.index]
show.claim(
    "us",
    "The model reports sensible uncertainty (2020 case study).",
    binomtest(int(held.sum()), len(held), 0.95).pvalue > significance,
    f"{held.sum()} of 2020's {len(held)} intervals hold the outcome, at a nominal 95%. In other years "
    f"{without_2020(covered).sum()} of {len(without_2020(covered))} do.",
)
right = np.sign(main.results["nowcast"]) == np.sign(main.results["actual"])
show.claim(
    "us",
    "The model captures direction reliably (2020 case study).",
    right[year.index].all(),
    f"The sign is right in {right[year.index].sum()} of 2020's {len(year)} quarters, and in {right.sum()} "
    f"of all {len(right)}. Always predicting growth would be right in {(main.results['actual'] > 0).sum()}.",
)

# %%
services = runs["With services"]
before, after = rmse(year["error"]), rmse(services.errors[year.index])
reordered = score(**own_choices | {"order": "levels first", "indicators": "four and services"})["rmse"]
show.claim(
    "us",
    "Adding services consumption narrows the 2020 misses substantially.",
    after < 0.75 * before,
    f"In the paper's recipe, 2020's RMSE goes from {before:.2f} to {after:.2f}, and the whole sample's "
    f"from {main.metrics.rmse:.3f} to {services.metrics.rmse:.3f}. The idea works if levels are averaged "
    f"before differencing: the whole sample's RMSE is then {reordered:.3f}.",
)

# %% [markdown]
# Last, the backtest itself. It respects the ragged edge if it equals the calendar's by the quarter's end.

# %%
same = by_day["The paper's"].sub(main.errors, axis=0).abs().max() < 1e-9
ragged = curves["All quarters"]["The paper's"]
show.claim(
    "us",
    "The backtest is pseudo-real-time and respects the ragged edge.",
    same[90],
    "Estimation does use earlier quarters only. But the indicators are complete, as they are only from "
    f"day {same.idxmax()}, after the quarter's end on day 90. On the calendar the RMSE is {ragged[60]:.2f} "
    f"on day 60 and {ragged[90]:.2f} on day 90, against the printed exercise's {main.metrics.rmse:.2f}.",
)

# %% [markdown]
# ## Reference
#
# Hansen, P. R., Lunde, A. and Nason, J. M. (2011). The Model Confidence Set. *Econometrica* 79(2).
