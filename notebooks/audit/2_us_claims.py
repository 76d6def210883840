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
# Reproducing a paper's numbers does not yet confirm what it says about them. Here we put the backtest of
# [Coverdale](../references.bib#coverdale) to some further tests, vary the choices behind it, and run it on
# data as they arrive. We then go through the paper's claims in order. The paper presents a piece of
# software, and its US equation is an illustration, which does not claim to be the best nowcast to be had.
# We judge it as that.

# %% tags=["parameters"]
data_dir = ""  # a folder whose us/ files replace the shipped ones
start = 40  # quarters before the first nowcast
significance = 0.05  # the level of every test
jobs = 1  # joblib's workers for the specification sweep
backend = "loky"  # joblib's backend, such as "dask" on a cluster

# %% tags=["plumbing"]
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.stats import binomtest

import nowcastlib as nc
from nowcastlib.publish import plots
from nowcastlib.publish.ledger.claims import NEAR_TIE, above, level, weigh

study = nc.load_study("us", data_dir)
show = nc.Exhibits(study)
paper, four = study.model("paper"), study.variables()
panel = study.panel([*four, "services"])
complete = {"series.gdp.lag": 31}  # so that on day 120 all is published but GDP
studies = {
    "2002": nc.load_study("us", data_dir, changes=complete),
    "1992": nc.load_study("us", data_dir, changes=complete | {"since": None}),
}


# %% tags=["plumbing"]
def rmse(errors):
    return (errors**2).mean() ** 0.5


def without_2020(table):
    return table[table.index.year != 2020]


def listed(values, form="{:.2f}"):
    *others, final = (f"{form.format(value)} for {study.label(key).lower()}" for key, value in values.items())
    return f"{', '.join(others)} and {final}"


samples = {"all": lambda table: table, "ex_2020": without_2020}
titles = {"all": "All quarters", "ex_2020": "Without 2020"}

# %% [markdown]
# ## Further tests
#
# We backtest the paper's five specifications again, and add two. One has real consumption of services as a
# fifth indicator, which the paper suggests without trying. The other predicts every quarter by the mean of
# past growth, a benchmark that is often hard to beat. Because one year dominates any squared error in this
# sample, we give each result with and without 2020.

# %%
runs = {
    "Bridge + AR(1)": nc.backtest(paper.formula, panel, start),
    "Bridge, no AR": nc.backtest(paper.formula, panel, start, ar_order=0),
    "Retail and production": nc.backtest("target ~ retail + indpro", panel, start),
    "Rolling window": nc.backtest(paper.formula, panel, start, window="rolling", window_size=40),
    "With services": nc.backtest(paper.formula + " + services", panel, start),
    "Naive AR(1)": nc.backtest(nc.NaiveAR(), panel, start),
    "Historical mean": nc.backtest(nc.HistoricalMean(), panel, start),
}
errors = pd.DataFrame({name: run.errors for name, run in runs.items()})
main = runs["Bridge + AR(1)"]
first, last = main.results.index[[0, -1]]

# %% [markdown]
# ### Bias, coverage and the confidence set
#
# The Mincer-Zarnowitz test asks whether the nowcasts are unbiased and move one for one with the outcomes.
# Coverage is the share of 95% intervals that held the outcome. The model confidence set of
# [Hansen, Lunde and Nason](../references.bib#hansen2011) keeps every model that cannot be told from the best.

# %%
tests = {}
for sample, keep in samples.items():
    results = {name: keep(run.results) for name, run in runs.items()}
    columns = {
        "RMSE": rmse(keep(errors)),
        "MZ p": {name: nc.mz_test(rows["nowcast"], rows["actual"]).p_value for name, rows in results.items()},
        "Coverage": {name: keep(run.covered).mean() for name, run in runs.items()},
        "MCS p": nc.confidence_set(keep(errors))["p_value"],
    }
    tests[sample] = pd.DataFrame(columns).rename_axis("model")
table = pd.concat(tests, names=["sample"])
note = (
    "MZ is the Mincer-Zarnowitz test. A model is in the 90% model confidence set if its MCS p exceeds 0.1 "
    "(2,000 stationary bootstrap draws, seed 0). The two benchmarks have no intervals."
)
shown = table.rename(index=titles).rename_axis(["Sample", "Model"])
show.table("audit_us_tests", "Bias, coverage and the confidence set, US.", table, note, shown=shown)

# %% tags=["defaults"]
whole, calm = tests["all"], tests["ex_2020"]
show.say(
    f"The bridge earns its advantage in 2020. In other years its RMSE is {calm.RMSE['Bridge + AR(1)']:.3f}, "
    f"beside {calm.RMSE['Historical mean']:.3f} for the historical mean, and its intervals cover "
    f"{calm.Coverage['Bridge + AR(1)']:.0%} of outcomes, as they should. The Mincer-Zarnowitz test rejects "
    f"for it in both samples. The confidence set keeps {(whole['MCS p'] > 0.1).sum()} of the {len(whole)} "
    f"models, so {len(errors)} quarters are too few to rank them."
)

# %% [markdown]
# ### A caveat on nested models
#
# Each of the paper's tests compares its bridge with a special case of itself. If the extra regressors are
# useless, the larger model still pays for estimating their coefficients, so its errors are expected to be
# the larger. The Diebold-Mariano test makes no allowance for this, and too seldom finds for the larger
# model. [Clark and West](../references.bib#clark2007) add that cost back. With $e_{s,t}$ and $e_{l,t}$ the
# errors of the small and the large model, they test whether the mean of
#
# $$f_t = e_{s,t}^2 - e_{l,t}^2 + (e_{s,t} - e_{l,t})^2$$
#
# is positive. Their test asks whether the extra regressors carry information, which is less than asking
# whether they improved the nowcasts in this sample.

# %%
nested = {}
for sample, keep in samples.items():
    for name in ("Bridge, no AR", "Retail and production", "Naive AR(1)", "Historical mean"):
        pair = keep(errors[name]), keep(main.errors)
        nested[sample, name] = [nc.dm_test(*pair).p_value, nc.cw_test(*pair).p_value]
nested = pd.DataFrame(nested, ["dm_p_value", "cw_p_value"]).T.rename_axis(["sample", "model"])
shown = nested.set_axis(["Diebold-Mariano p", "Clark-West p"], axis=1).rename(index=titles)
show.table(
    "audit_us_nested",
    "The paper's bridge against the models nested in it.",
    nested,
    note="Diebold-Mariano is two-sided, as in the paper, and Clark-West one-sided. The naive AR(1) is nested "
    "in form only, since it is not estimated by least squares.",
    shown=shown.rename_axis(["Sample", "Smaller model"]),
)

# %% tags=["defaults"]
clark_west = nested["cw_p_value"]
show.say(
    "The caveat overturns none of the paper's conclusions. On all quarters, Clark and West's p-value is "
    f"{clark_west['all', 'Bridge, no AR']:.2f} for the AR term, and {clark_west['all', 'Naive AR(1)']:.2f} "
    "against the naive benchmark, where it is lower than the paper's mostly because it is one-sided. Without "
    f"2020 it is {clark_west['ex_2020', 'Naive AR(1)']:.2f} against that benchmark, which is evidence for "
    "the paper's indicators that its own test could not find."
)

# %% [markdown]
# ## The specification curve
#
# How much rests on choices that could have gone otherwise? We cross six of them, and backtest every
# combination on the same complete quarters. The first is the order of averaging and differencing. The mean
# of three monthly changes compares a quarter's last month with the last month of the quarter before,
# whereas GDP growth compares two quarterly averages. Averaging *levels first* measures the indicators as
# GDP is measured.

# %% tags=["plumbing"]
sets = {"four": four, "four and services": [*four, "services"], "retail and production": ["retail", "indpro"]}
choices = {  # the paper's own comes first in each
    "order": ["changes first", "levels first"],
    "lags": [1, 0, 2],
    "window": ["expanding", "rolling"],
    "data from": list(studies),
    "indicators": list(sets),
    "2020": ["kept", "not scored", "not scored or fitted"],
}
own = {name: options[0] for name, options in choices.items()}


# %%
def errors_under(choice, first=first):
    names, order = sets[choice["indicators"]], choice["order"].replace(" ", "_")
    sample = nc.Sample(
        window=40 if choice["window"] == "rolling" else None,
        exclude=tuple(f"2020Q{n}" for n in range(1, 5)) if choice["2020"].endswith("fitted") else (),
    )
    terms = {name: replace(study.regressor(name), order=order) for name in names}
    model = nc.Bridge("target ~ " + " + ".join(names), terms, choice["lags"], sample=sample)
    missed = nc.backtest(model, studies[choice["data from"]].releases, first, end=last, day=120).errors
    return missed if choice["2020"] == "kept" else without_2020(missed)


curve = nc.sweep(lambda **choice: {"rmse": rmse(errors_under(choice))}, choices, jobs, backend)

# %%
is_paper = curve[list(own)].eq(pd.Series(own)).all(axis=1)
show.figure(
    "audit_us_specifications",
    f"RMSE under {len(curve)} specifications of the US bridge.",
    plots.specification_curve(curve.rename(columns=str.capitalize), "Rmse", is_paper, "RMSE, points"),
    curve,
    note="The marks below each point show its choices. We chose to try levels first with 2020 known.",
    alt="The specifications' RMSEs in rising order, with the paper's marked, above a grid of the choices "
    "behind each. Nearly all of the large errors are in specifications that score 2020.",
)
kept, dropped = curve[curve["2020"] == "kept"], curve[curve["2020"] != "kept"]
by_order = kept.groupby("order")["rmse"].median()
show.say(
    f"When 2020 is scored, the RMSE runs from {kept.rmse.min():.2f} to {kept.rmse.max():.2f}, and the "
    f"paper's choices rank {kept.rmse.rank()[is_paper].item():.0f} of {len(kept)}. The median is "
    f"{by_order['changes first']:.2f} with changes first and {by_order['levels first']:.2f} with levels "
    f"first. When it is not, the middle half of the specifications lie between "
    f"{dropped.rmse.quantile(0.25):.2f} and {dropped.rmse.quantile(0.75):.2f}."
)

# %% [markdown]
# ## Earlier in the quarter
#
# The paper backtests on complete quarters, which corresponds to a nowcast made shortly before GDP comes
# out. A desk also wants one sooner. Here each nowcast gets only what a typical release calendar had
# delivered by its day. As in the paper, a partial quarter is the mean of its months so far. With no month
# at all the paper has no rule, and we use the indicator's past mean. Beside it we run the same equation
# with levels first, and the missing months filled by their trend.

# %%
levels = {name: replace(term, order="levels_first", fill="trend") for name, term in paper.regressors.items()}
models = {
    "The paper's": paper,
    "Levels first, trend fill": replace(paper, regressors=levels),
    "Historical mean": nc.HistoricalMean(),
}
days = pd.RangeIndex(90 + study.used["gdp"].lag)
release_days = pd.DataFrame(map(study.releases.edge, days)).drop_duplicates().index
by_day = {
    name: pd.DataFrame(
        {day: nc.backtest(model, study.releases, first, end=last, day=day).errors for day in release_days}
    ).reindex(columns=days, method="ffill")
    for name, model in models.items()
}
curves = {
    titles[sample]: pd.DataFrame({name: rmse(keep(missed)) for name, missed in by_day.items()})
    for sample, keep in samples.items()
}

# %%
ax = plots.by_day(curves, "RMSE, points", steps=True)
for side, table in zip(ax.figure.axes, curves.values(), strict=True):
    side.set_ylim(0, 1.1 * table.max(axis=None))
show.figure(
    "audit_us_ragged_edge",
    "The US error by day of the quarter.",
    ax,
    pd.concat(curves, names=["sample", "day"]),
    note="The quarter ends on day 90. The data are revised, and the release lags are typical ones.",
    alt="Two panels, with and without 2020, of the RMSE of three models against the day of the quarter.",
)

# %% tags=["defaults"]
ragged, filled = curves["All quarters"]["The paper's"], curves["All quarters"]["Levels first, trend fill"]
worst = ragged.idxmax()
show.say(
    f"More data do not always help the paper's recipe. Its RMSE peaks at {ragged[worst]:.2f} on day {worst}, "
    "when a first month has to stand for its whole quarter. In 2020 that month was April, whose collapse "
    f"is then taken to repeat twice more. The other recipe has {filled[worst]:.2f} on that day. The "
    "paper reports no result for these days, so none of this contradicts it."
)

# %% [markdown]
# ## The claims
#
# We take every statement that the paper makes about its US results, in our own words and with its place in
# the paper. We leave aside its background on release dates and economic history, its account of the
# literature and its description of the software. Each verdict is computed, from the print where that settles
# it and otherwise from the paper's own data.
#
# Prose can often be read in several ways, and we try each reading that seems reasonable. A claim *holds* if
# it is true under all of them, and *fails* only if it is false under all of them by more than a near-tie.
# Anything between is *not replicated*, which says nothing against the author. Two numbers are in a near-tie
# when they are within a tenth of the larger, and we read "marginal" and "nearly" in the same way. These
# readings are ours, and we settled them with the results in view.
#
# ### The data and the fit

# %%
ends = pd.Series({name: study.series[name].index[-1] for name in four})
show.claim(
    "us",
    "The indicators' latest months form a jagged edge (Figure 1).",
    ends.nunique() > 1,
    f"The last month is {listed(ends, '{}')}.",
)
case = nc.backtest(paper.formula, panel, "2020Q1", end="2020Q4")
year, naive = case.results, nc.backtest(nc.NaiveAR(), panel, "2020Q1", end="2020Q4")
together = year["nowcast"].corr(year["actual"])
show.claim(
    "us",
    "The nowcast tracks GDP through the contraction of 2020 (section 5).",
    weigh(together > 0, above(naive.metrics.rmse, case.metrics.rmse)),
    f"Over 2020 its correlation with growth is {together:.2f}, and its RMSE is {case.metrics.rmse:.2f} "
    f"against the naive benchmark's {naive.metrics.rmse:.2f}.",
)

# %%
spans = {since: main.results[f"{since}Q1" :] for since in (2022, 2023)}
near = pd.Series({since: rmse(rows["error"]) for since, rows in spans.items()})
along = pd.Series({since: rows["nowcast"].corr(rows["actual"]) for since, rows in spans.items()})
show.claim(
    "us",
    "The nowcast tracks GDP through the recovery after 2022 (section 5).",
    weigh(*(above(main.metrics.rmse, score) for score in near), *(along > 0)),
    f"Read as staying near: the RMSE is {near[2022]:.2f} from 2022 on and {near[2023]:.2f} from 2023 on, "
    f"against {main.metrics.rmse:.2f} overall. Read as moving together: the correlations are "
    f"{along[2022]:.2f} and {along[2023]:.2f}.",
)

# %% [markdown]
# Figure 3 ranks the indicators. They come in different units and vary by different amounts, so we measure
# an indicator's weight in three ways: by its coefficient as drawn, by its $t$ statistic, and by the effect
# on growth of one standard deviation.


# %% tags=["plumbing"]
def weights_in(data):
    fit = nc.bridge(paper.formula, data)
    table, spread = fit.coefficients.loc[four], data.loc[fit.model.resid.index, four].std()
    weights = {"drawn": table["estimate"], "t": table["t_value"], "effect": table["estimate"] * spread}
    return pd.DataFrame(weights).abs()


fit = nc.bridge(paper.formula, panel)
weights, before_2020 = weights_in(panel.data), weights_in(panel.data[:"2019Q4"])
leaders = ["retail", "indpro"]

# %%
signs = fit.coefficients.loc[leaders, "estimate"]
show.claim(
    "us",
    "Retail sales and industrial production have positive coefficients (section 5).",
    (signs > 0).all(),
    f"They are {listed(signs)}.",
)
widths = 1.96 * fit.coefficients.loc[four, "std_error"]
show.claim(
    "us",
    "Retail sales and industrial production have the tightest intervals (section 5).",
    weigh(
        *(
            above(widths[rivals].min(), widths[leaders].max())
            for rivals in (["payems", "sentiment"], ["payems"])
        )
    ),
    f"The half-widths are {listed(widths)}. One reading compares all four as drawn. The other compares only "
    "the three in per cent, since sentiment is in index points.",
)

# %%
show.claim(
    "us",
    "Retail sales and industrial production dominate, and payrolls contribute marginally (Figure 3).",
    weigh(*(above(weight[leaders].max(), weight["payems"]) for _, weight in weights.items())),
    f"The coefficients are {listed(weights.drawn[:3])}. In that order, the t statistics are "
    f"{', '.join(map('{:.1f}'.format, weights.t[:3]))}, and one standard deviation moves growth by "
    f"{', '.join(map('{:.2f}'.format, weights.effect[:3]))} points. The caption is about the full sample. "
    f"On data up to 2019, the t statistics were {', '.join(map('{:.1f}'.format, before_2020.t[:3]))}.",
)
show.claim(
    "us",
    "Sentiment contributes marginally (Figure 3).",
    weigh(*(above(weight.nlargest(2).min(), weight["sentiment"]) for _, weight in weights.items())),
    f"Read as ranking below the two strongest indicators. Its t statistic is {weights.t.sentiment:.1f}, and "
    f"one standard deviation moves growth by {weights.effect.sentiment:.2f} points.",
)

# %% [markdown]
# ### The backtest and its windows
#
# A backtest is pseudo real time if each nowcast uses only what had been published at some date before its
# target was. The paper names no date, so we ask whether there is one. "More responsive" could mean that the
# rolling window's errors fall sooner, or that its nowcasts move more, and "afterwards" could start with the
# rebound or with the next year.

# %%
same = by_day["The paper's"].sub(main.errors, axis=0).abs().max() < 1e-9
show.claim(
    "us",
    "The backtest is pseudo real time, on final data (sections 2, 6 and 10).",
    same.any(),
    "Each fit uses earlier quarters only. On a typical release calendar, all that a nowcast uses is "
    f"published for {same.sum()} days before GDP comes out on day {len(days)}. The paper itself notes that "
    "it does not follow revisions.",
)
rolling = runs["Rolling window"]
expanded, rolled = main.metrics.rmse, rolling.metrics.rmse
show.claim(
    "us",
    "The expanding window has a marginally smaller RMSE than the rolling one (section 6).",
    weigh(above(rolled, expanded), level(rolled, expanded)),
    f"It is {expanded:.3f} against {rolled:.3f}.",
)

# %%
windows = errors[["Bridge + AR(1)", "Rolling window"]].set_axis(["expanding", "rolling"], axis=1)
peaks = windows.abs().idxmax()
show.claim(
    "us",
    "Both windows' errors peak around the contraction of 2020 (Figure 4).",
    all(peak.year == 2020 for peak in peaks),
    f"The largest error is in {peaks['expanding']} when the window expands, and in {peaks['rolling']} when "
    "it rolls.",
)
sooner, later = rmse(windows["2020Q3":]), rmse(windows["2021Q1":])
moves = windows.add(main.results["actual"], axis=0)["2021Q1":].std()
show.claim(
    "us",
    "The rolling window is more responsive afterwards (section 6 and Figure 4).",
    weigh(*(above(*pair) for pair in (sooner, later, moves[::-1]))),
    f"Rolling against expanding, the RMSE is {sooner['rolling']:.3f} against {sooner['expanding']:.3f} from "
    f"2020Q3 on, and {later['rolling']:.3f} against {later['expanding']:.3f} from 2021 on. From then the "
    f"nowcasts' standard deviations are {moves['rolling']:.2f} and {moves['expanding']:.2f}.",
)

# %% [markdown]
# ### The comparison of specifications
#
# The paper's verdict on the AR term is about accuracy out of sample, by its own test, and we judge it so.
# Three further statements are about Table 1, and can be read against that table as printed.

# %%
no_ar, lag = runs["Bridge, no AR"].metrics.rmse, fit.coefficients.loc["ar_1"]
test = nested.loc["all", "Bridge, no AR"]
show.claim(
    "us",
    "The AR term neither helps nor harms, and the test finds no difference (section 7 and Figure 5).",
    level(no_ar, main.metrics.rmse) and test.dm_p_value > significance,
    f"The RMSE is {main.metrics.rmse:.3f} with it and {no_ar:.3f} without. The p-value is "
    f"{test.dm_p_value:.2f} by Diebold-Mariano and {test.cw_p_value:.2f} by Clark-West. In the full-sample "
    f"fit its coefficient is {lag.estimate:.2f} (t = {lag.t_value:.1f}).",
)
persistence, until_2019 = study.growth.autocorr(), study.growth[:"2019Q4"].autocorr()
show.claim(
    "us",
    "Quarterly growth is only modestly persistent (section 7).",
    weigh(persistence < 0.5, until_2019 < 0.5),
    f"Read as nearer to none than to a random walk's. The first autocorrelation is {persistence:.2f}, or "
    f"{until_2019:.2f} before 2020.",
)

# %%
test, benchmark = nested.loc["all", "Naive AR(1)"], runs["Naive AR(1)"].metrics.rmse
show.claim(
    "us",
    "The bridge is well ahead of the naive benchmark, though the test does not reject (section 8).",
    weigh(above((1 - NEAR_TIE) * benchmark, main.metrics.rmse), test.dm_p_value > significance),
    f"The RMSE is {main.metrics.rmse:.3f} against {benchmark:.3f}. The p-value is {test.dm_p_value:.2f} by "
    f"Diebold-Mariano and {test.cw_p_value:.2f} by Clark-West.",
)
fewer = runs["Retail and production"].metrics.rmse
added = {name: nc.backtest(f"target ~ retail + indpro + {name}", panel, start) for name in four[2:]}
show.claim(
    "us",
    "Payrolls and sentiment together carry a meaningful signal (section 8).",
    above((1 - NEAR_TIE) * fewer, main.metrics.rmse),
    f"Adding both takes the RMSE from {fewer:.3f} to {main.metrics.rmse:.3f}. Adding one alone gives "
    f"{listed({name: run.metrics.rmse for name, run in added.items()}, '{:.3f}')}.",
)

# %%
printed = show.printed("us", "table_1")["printed"].xs("rmse", level="column")
full, two = printed.bridge_ar1, printed.retail_indpro_ar1
show.claim(
    "us",
    "The AR term reduces the RMSE marginally (Table 1's caption).",
    weigh(above(printed.bridge_no_ar, full), level(printed.bridge_no_ar, full)),
    f"The table has {full:.3f} with it and {printed.bridge_no_ar:.3f} without.",
    basis="print",
)
show.claim(
    "us",
    "Keeping only two indicators nearly doubles the RMSE, to the benchmark's level (section 8).",
    weigh(level(two, 2 * full), level(two, printed.naive_ar1)),
    f"The table has {two:.3f} against {full:.3f}, and {printed.naive_ar1:.3f} for the benchmark.",
    basis="print",
)

# %%
show.claim(
    "us",
    "Dropping two indicators widens the RMSE modestly (Table 1's caption).",
    above(1.5 * full, two),
    f"Read as nearer to no change than to a doubling. The table shows a rise of {two / full - 1:.0%}. The "
    "paper's main text describes it accurately, so only the caption's wording is in question.",
    basis="print",
)

# %% [markdown]
# ### The case study of 2020
#
# The paper first describes each quarter, and offers a reason for each miss.

# %%
opening, middle = year.loc["2020Q1"], year["2020Q2":"2020Q3"]
show.claim(
    "us",
    "The nowcast of 2020Q1 is nearly exact (section 9).",
    level(opening.nowcast, opening.actual),
    f"It is {opening.nowcast:.2f} against an outcome of {opening.actual:.2f}.",
)
shares = middle["nowcast"] / middle["actual"]
show.claim(
    "us",
    "In 2020Q2 and 2020Q3 the nowcast has the right direction but too small a size (section 9).",
    shares.between(0, 1).all(),
    f"It is {shares['2020Q2']:.0%} of the fall and {shares['2020Q3']:.0%} of the rebound.",
)

# %%
longest = studies["1992"].series
falls = pd.DataFrame(
    {name: nc.transform(nc.aggregate(longest[name], "Q"), "log_diff") for name in [*four[:3], "services"]}
)
spring, earlier = falls.loc["2020Q2"], falls[:"2019Q4"].min()
show.claim(
    "us",
    "Retail sales, production and payrolls fell sharply in 2020Q2, and services as never before (section 9).",
    (spring < 0).all() and above(earlier.services, spring.services),
    f"The quarter's average level changed by {listed(spring, '{:.1f}%')}. The worst quarter for services "
    f"from {falls.index[0].year} to 2019 was {earlier.services:.1f}%. With changes first, retail sales "
    f"entered the equation at {panel.data.retail['2020Q2']:+.1f}% a month, as June's were above March's.",
)

# %%
autumn = year.loc["2020Q4"]
carried = nc.bridge(paper.formula, panel.data[:"2020Q3"]).coefficients.estimate.ar_1 * year.actual["2020Q3"]
show.claim(
    "us",
    "In 2020Q4 the model over-corrects for the rebound before it (section 9).",
    carried / autumn.error > 0.5,
    f"Read as most of the error coming from the lag of growth. That term contributes {carried:.2f} points to "
    f"an error of {autumn.error:.2f}.",
)

# %% [markdown]
# It puts the two large misses down to services, which none of its indicators covers, and suggests that
# adding consumption of services would narrow them a good deal. The paper does not try this, and its text
# allows either order of averaging and differencing, so we try both.

# %% tags=["plumbing"]
trials = pd.DataFrame(
    {
        (order, indicators): errors_under(own | {"order": order, "indicators": indicators}, "2020Q1")
        for order in choices["order"]
        for indicators in ("four", "four and services")
    }
)


def services_claim(claim, quarters, words):
    scores = rmse(trials[quarters]).unstack()
    before, after = scores["four"], scores["four and services"]
    evidence = (
        f"With levels averaged first, which the text allows, services take the RMSE of {words} from "
        f"{before['levels first']:.2f} to {after['levels first']:.2f}. With changes first, as in the "
        f"author's script, they take it from {before['changes first']:.2f} to {after['changes first']:.2f}."
    )
    show.claim("us", claim, weigh(*map(above, (1 - NEAR_TIE) * before, after)), evidence)


# %%
services_claim(
    "The misses of 2020Q2 and 2020Q3 come from services, which the indicators lack (section 9).",
    slice("2020Q2", "2020Q3"),
    "those two quarters",
)
services_claim(
    "Adding services consumption would narrow the misses substantially (section 9).",
    slice("2020Q1", "2020Q4"),
    "2020",
)

# %% [markdown] tags=["defaults"]
# The suggestion is a good one, and [our most accurate bridge](../improve/2_challengers.ipynb#audit_us_steps) rests on
# it. It needs only the other order of averaging, because a collapse and a recovery within one quarter
# cancel in a mean of changes, for services as for the rest.

# %% [markdown]
# Last, the paper draws two lessons about the model. They may be meant of 2020 or of the backtest as a
# whole, so we read them both ways. Intervals count as sensible if a binomial test accepts their stated
# coverage, and direction as reliable if the sign of growth is mostly right.

# %%
held = [case.covered, main.covered]
show.claim(
    "us",
    "The model reports sensible uncertainty (section 9).",
    weigh(*(binomtest(int(hits.sum()), len(hits), 0.95).pvalue > significance for hits in held)),
    f"Its 95% intervals hold the outcome in {main.covered.sum()} of all {len(main.covered)} quarters, and in "
    f"{case.covered.sum()} of the {len(case.covered)} in 2020. The paper itself warns of shocks that the "
    "indicators do not cover.",
)
in_2020, overall = (np.sign(rows["nowcast"]) == np.sign(rows["actual"]) for rows in (year, main.results))
show.claim(
    "us",
    "The model captures direction reliably (section 9).",
    weigh(in_2020.mean() > 0.5, overall.mean() > 0.5),
    f"The sign is right in {overall.sum()} of all {len(overall)} quarters, and in {in_2020.sum()} of the "
    f"{len(in_2020)} in 2020, where the paper reports the miss. Always predicting growth would be right in "
    f"{(main.results['actual'] > 0).sum()} of all.",
)
