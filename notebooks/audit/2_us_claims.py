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
# # The US paper's claims
#
# We judged every statement that [Coverdale](../references.bib#coverdale) makes about his
# US results. We give the evidence separately for [the model and its
# backtest](#the-data-and-the-fit) and for [the case study of
# 2020](2b_us_claims_2020.ipynb).

# %% tags=["parameters"]
data_dir = ""  # a folder whose us/ files replace the shipped ones
start = 40  # quarters before the first nowcast
significance = 0.05  # the level of every test

# %% [markdown] tags=["defaults"]
# Most hold. The expanding window is marginally more accurate than the rolling one, the AR
# term makes little difference to accuracy, and the nowcasts of 2020 behave as described.
# Two captions fail. That of [Figure 3](../us/2_bridge.ipynb#us_figure_3) says that retail
# sales and industrial production dominate, but payrolls do, by every measure that we
# tried. That of [Table 1](../us/4_comparison.ipynb#us_table_1) says that dropping two
# indicators widens the RMSE “modestly”, whereas the table and the main text show that it
# nearly doubles.
#
# The rest are true under some readings only. The most important are these:
#
# - **The model “captures direction reliably”.** It has the right sign in most quarters,
#   but hardly more often than always predicting growth, and it missed most
#   contractions.
# - **It “reports sensible uncertainty”.** Its intervals hold the outcome as often as
#   they should outside 2020, but not in that year.
# - **It tracks the recovery after 2022.** Its errors are small beside those of 2020,
#   but larger than the naive benchmark's.
# - **Payrolls and sentiment carry a meaningful signal.** Payrolls do, but sentiment
#   adds almost nothing.
# - **Services consumption would narrow the misses of 2020.** It does with levels first,
#   but not with changes first, the author's own order.

# %%
import numpy as np
import pandas as pd

import nowcastlib as nc
from nowcastlib.publish.ledger.claims import NEAR_TIE, above, level, weigh

study = nc.load_study("us", data_dir)
paper, four = study.model("paper"), study.variables()
panel = study.panel()

# %%
bridge = nc.backtest(paper.formula, panel, start)
naive = nc.backtest(nc.NaiveAR(), panel, start)
bridge_2020 = nc.backtest(paper.formula, panel, "2020Q1", end="2020Q4")
naive_2020 = nc.backtest(nc.NaiveAR(), panel, "2020Q1", end="2020Q4")
year = bridge_2020.results


def rmse(errors):
    return (errors**2).mean() ** 0.5


def without_2020(table):
    return table[table.index.year != 2020]


# %% tags=["plumbing"]
show = nc.Exhibits(study)
table_1 = show.printed("us", "table_1")["printed"].xs("rmse", level="column")
case_study = show.printed("us", "case_2020")["printed"].unstack()


def listed(values, form="{:.2f}"):
    *others, final = (f"{form.format(value)} for {study.label(key).lower()}" for key, value in values.items())
    return f"{', '.join(others)} and {final}"


def in_order(values, form="{:.1f}"):
    *others, final = map(form.format, values)
    return f"{', '.join(others)} and {final}"


# %% [markdown] tags=["supplement"]
# ## The data and the fit
#
# We paraphrase each claim, keep the author's own words of degree, and give its place in
# the paper. We leave aside the paper's background on release dates and economic history,
# its account of the literature and its description of the software. Where a claim can be
# read in several ways, we try each that seems reasonable. We read “marginally” and
# “nearly” as within a tenth. These readings are ours, and we settled them with the
# results in view.
#
# In the code, `above(a, b)` says whether `a` exceeds `b`, `level(a, b)` whether the two
# are within a tenth of each other, and `weigh` combines several readings into one
# verdict.

# %%
last_months = pd.Series({name: study.series[name].index[-1] for name in four})
jagged = last_months.nunique() > 1

correlation_2020 = year["nowcast"].corr(year["actual"])
beats_naive_2020 = above(naive_2020.metrics.rmse, bridge_2020.metrics.rmse)
tracks_2020 = weigh(correlation_2020 > 0, beats_naive_2020)

# %% tags=["plumbing"]
show.claim(
    "us",
    "The indicators' latest months form a jagged edge (Figure 1).",
    jagged,
    f"The last month is {listed(last_months, '{}')}.",
)
show.claim(
    "us",
    "The nowcast tracks GDP through the contraction of 2020 (section 5).",
    tracks_2020,
    f"Over 2020 its correlation with growth is {correlation_2020:.2f}, and its RMSE is "
    f"{bridge_2020.metrics.rmse:.2f} against the naive benchmark's {naive_2020.metrics.rmse:.2f}.",
    in_paper=case_study.nowcast.corr(case_study.realised) > 0,
)

# %% [markdown]
# The “post-2022 recovery” may start in 2022 or in 2023. To track it could mean to miss by
# less than over the whole backtest, to miss by less than the naive benchmark, or to move
# with growth.

# %%
recovery = pd.DataFrame()
for since in ("2022Q1", "2023Q1"):
    rows = nc.backtest(paper.formula, panel, since).results
    recovery.loc[since, "bridge"] = rmse(rows["error"])
    recovery.loc[since, "naive"] = nc.backtest(nc.NaiveAR(), panel, since).metrics.rmse
    recovery.loc[since, "correlation"] = rows["nowcast"].corr(rows["actual"])

tracks_recovery = weigh(
    *(above(bridge.metrics.rmse, score) for score in recovery["bridge"]),
    *map(above, recovery["naive"], recovery["bridge"]),
    *(recovery["correlation"] > 0),
)

# %% tags=["plumbing"]
sooner, later = recovery.itertuples()
show.claim(
    "us",
    "The nowcast tracks GDP through the post-2022 recovery (section 5).",
    tracks_recovery,
    f"From 2022 its RMSE is {sooner.bridge:.2f}, against {bridge.metrics.rmse:.2f} over the whole backtest "
    f"and {sooner.naive:.2f} for the naive benchmark. Its correlation with growth is "
    f"{sooner.correlation:.2f}. From 2023 its RMSE is {later.bridge:.2f} against the benchmark's "
    f"{later.naive:.2f}, and the correlation is {later.correlation:.2f}.",
)

# %% [markdown]
# [Figure 3](../us/2_bridge.ipynb#us_figure_3) ranks the indicators. They come in
# different units and vary by different amounts, so we measure an indicator's weight in
# four ways: by its coefficient as drawn, by its ordinary and its robust $t$ statistic,
# and by the effect on growth of one standard deviation.


# %%
def weights_in(data):
    model = nc.bridge(paper.formula, data).model
    weights = {
        "coefficient": model.params,
        "t": model.tvalues,
        "robust_t": model.params / model.HC3_se,
        "effect": model.params * data.loc[model.resid.index].std(),
    }
    return pd.DataFrame(weights).loc[four].abs()


weights, weights_to_2019 = weights_in(panel.data), weights_in(panel.data[:"2019Q4"])

# %%
fit, leaders = nc.bridge(paper.formula, panel), ["retail", "indpro"]
positive = (fit.coefficients.loc[leaders, "estimate"] > 0).all()

widths = 1.96 * fit.coefficients.loc[four, "std_error"]
tightest = weigh(
    above(widths.drop(leaders).min(), widths[leaders].max()),
    above(widths["payems"], widths[leaders].max()),  # sentiment has another unit
)

measures = [weights[name] for name in weights]
dominate = weigh(*(above(w[leaders].max(), w["payems"]) for w in measures))
minor = weigh(*(above(w.nlargest(2).min(), w["sentiment"]) for w in measures))

# %% tags=["plumbing"]
show.claim(
    "us",
    "Retail sales and industrial production have positive coefficients (section 5).",
    positive,
    f"They are {listed(fit.coefficients.loc[leaders, 'estimate'])}.",
)
show.claim(
    "us",
    "Retail sales and industrial production have the tightest intervals (section 5).",
    tightest,
    f"The half-widths are {listed(widths)}. One reading compares all four as drawn. The other compares only "
    "the three in per cent, since sentiment is in index points. With robust errors the half-widths are "
    f"{in_order(1.96 * fit.model.HC3_se[four], '{:.2f}')}.",
)
activity = weights[:3]
show.claim(
    "us",
    "Retail sales and industrial production dominate, and payrolls contribute marginally (Figure 3).",
    dominate,
    f"The coefficients are {listed(activity.coefficient)}. In that order, the t statistics are "
    f"{in_order(activity.t)}, or {in_order(activity.robust_t)} with robust errors. One standard deviation "
    f"moves growth by {in_order(activity.effect, '{:.2f}')} points. The caption is about the full sample. "
    f"On data up to 2019 the robust t statistics are {in_order(weights_to_2019.robust_t[:3])}.",
)
sentiment = weights.loc["sentiment"]
show.claim(
    "us",
    "Sentiment contributes marginally (Figure 3).",
    minor,
    f"We read this as ranking below the two strongest indicators. Its t statistic is {sentiment.t:.1f}, or "
    f"{sentiment.robust_t:.1f} with robust errors, and one standard deviation moves growth by "
    f"{sentiment.effect:.2f} points.",
)

# %% [markdown] tags=["supplement"]
# ## The backtest and its windows
#
# A backtest is pseudo real time if each nowcast uses only what had been published at some
# date before its target was. The paper names no date, so we ask whether there is one on a
# typical release calendar.

# %%
first, last = bridge.results.index[[0, -1]]
gdp_day = 90 + study.used["gdp"].lag
days_alike = 0  # on which the data then published give the paper's nowcasts
for day in range(90, gdp_day):
    on_the_day = nc.backtest(paper, study.releases, first, end=last, day=day)
    days_alike += np.allclose(on_the_day.errors, bridge.errors, rtol=0, atol=1e-9)

# %% tags=["plumbing"]
show.claim(
    "us",
    "The backtest is pseudo real time, on final-vintage data (sections 2, 6 and 10).",
    days_alike > 0,
    "Each fit uses earlier quarters only. On a typical release calendar, all that a nowcast uses is "
    f"published for {days_alike} days before GDP comes out on day {gdp_day}. The backtest uses complete "
    "quarters, so it never meets the ragged edge. The paper itself notes that it does not follow revisions.",
)

# %% [markdown]
# That the rolling window is “more responsive afterwards” could mean that its errors are
# smaller, or that its nowcasts move more. “Afterwards” could start with the rebound of
# 2020Q3, or with 2021.


# %%
def errors_by_window(start):
    expanding = nc.backtest(paper.formula, panel, start)
    rolling = nc.backtest(paper.formula, panel, start, window="rolling", window_size=40)
    return pd.DataFrame({"expanding": expanding.errors, "rolling": rolling.errors})


windows = errors_by_window(start)
expanded, rolled = rmse(windows)
marginally_smaller = level(rolled, expanded) and above(rolled, expanded)
peaks = windows.abs().idxmax()
peak_in_2020 = all(peak.year == 2020 for peak in peaks)

# %%
afterwards = errors_by_window("2020Q3")
from_rebound, from_2021 = rmse(afterwards), rmse(afterwards["2021Q1":])
moves = afterwards.add(study.growth, axis=0)["2021Q1":].std()  # of the nowcasts
responsive = weigh(
    above(from_rebound["expanding"], from_rebound["rolling"]),
    above(from_2021["expanding"], from_2021["rolling"]),
    above(moves["rolling"], moves["expanding"]),
)

# %% tags=["plumbing"]
calm = rmse(without_2020(windows))
show.claim(
    "us",
    "The expanding window has a marginally smaller RMSE than the rolling one (section 6).",
    marginally_smaller,
    f"It is {expanded:.3f} against {rolled:.3f}. Without 2020 it is {calm['expanding']:.3f} against "
    f"{calm['rolling']:.3f}.",
)
show.claim(
    "us",
    "Both windows' errors peak around the contraction of 2020 (Figure 4).",
    peak_in_2020 if 2020 in windows.index.year else None,
    f"The largest error is in {peaks['expanding']} when the window expands, and in {peaks['rolling']} when "
    "it rolls.",
)
show.claim(
    "us",
    "The rolling window is more responsive afterwards (section 6 and Figure 4).",
    responsive,
    f"From 2020Q3 the rolling window's RMSE is {from_rebound['rolling']:.3f}, against "
    f"{from_rebound['expanding']:.3f} for the expanding one. From 2021 it is {from_2021['rolling']:.3f} "
    f"against {from_2021['expanding']:.3f}, and the standard deviation of its nowcasts is "
    f"{moves['rolling']:.2f} against {moves['expanding']:.2f}.",
)

# %% [markdown] tags=["supplement"]
# ## The comparison of specifications
#
# The paper judges the AR term by accuracy out of sample and by its own test, and so do
# we. We read “modest” persistence as an autocorrelation nearer to none than to a random
# walk's.

# %%
no_ar = nc.backtest(paper.formula, panel, start, ar_order=0)
with_lag, without_lag = bridge.metrics.rmse, no_ar.metrics.rmse
lag_test = nc.dm_test(bridge.errors, no_ar.errors)
neutral = level(with_lag, without_lag) and lag_test.p_value > significance
marginal = level(without_lag, with_lag) and above(without_lag, with_lag)

persistence, to_2019 = study.growth.autocorr(), study.growth[:"2019Q4"].autocorr()
modest = weigh(abs(persistence) < 0.5, abs(to_2019) < 0.5)

# %% tags=["plumbing"]
calm_test = nc.dm_test(without_2020(bridge.errors), without_2020(no_ar.errors))
lag = fit.coefficients.loc["ar_1"]
show.claim(
    "us",
    "The AR term neither helps nor harms, and the test does not reject (section 7 and Figure 5).",
    neutral,
    f"The RMSE is {with_lag:.3f} with it and {without_lag:.3f} without. The Diebold-Mariano p-value is "
    f"{lag_test.p_value:.2f}, or {calm_test.p_value:.2f} without 2020. In the full-sample fit its "
    f"coefficient is {lag.estimate:.2f}, with an ordinary t statistic of {lag.t_value:.1f} and a robust one "
    f"of {lag.estimate / fit.model.HC3_se['ar_1']:.1f}.",
    in_paper=level(table_1.bridge_ar1, table_1.bridge_no_ar),
)
show.claim(
    "us",
    "The AR term reduces the RMSE marginally (Table 1's caption).",
    marginal,
    f"It changes the RMSE by {with_lag / without_lag - 1:+.1%}.",
    in_paper=table_1.bridge_ar1 < table_1.bridge_no_ar and level(table_1.bridge_ar1, table_1.bridge_no_ar),
)
show.claim(
    "us",
    "Quarterly growth has modest persistence (section 7).",
    modest,
    f"The first autocorrelation is {persistence:.2f}, or {to_2019:.2f} before 2020.",
)

# %% [markdown]
# We count a fall in RMSE of more than a tenth as “strong” or “meaningful”. The paper
# credits “the payrolls and sentiment series” with a meaningful marginal signal, which may
# be said of the pair or of each, so we drop them in both ways. We read a “modest” rise as
# nearer to no change than to a doubling.


# %%
def clearly_below(score, other):
    return above((1 - NEAR_TIE) * other, score)


def rmse_without(*dropped):
    kept = [name for name in four if name not in dropped]
    return nc.backtest("target ~ " + " + ".join(kept), panel, start).metrics.rmse


full, benchmark = bridge.metrics.rmse, naive.metrics.rmse
naive_test = nc.dm_test(bridge.errors, naive.errors)
favoured = naive_test.p_value > significance and clearly_below(full, benchmark)

# %%
two = rmse_without("payems", "sentiment")
without_one = {name: rmse_without(name) for name in ["payems", "sentiment"]}
signal = weigh(*(clearly_below(full, other) for other in [two, *without_one.values()]))
doubles = level(two, 2 * full) and level(two, benchmark)
widens_modestly = two > full and above(1.5 * full, two)

# %% tags=["plumbing"]
pair = pd.DataFrame({"bridge": bridge.errors, "naive": naive.errors})
calm, in_text = rmse(without_2020(pair)), show.printed("us", "text")["printed"]["bridge_vs_naive"]
show.claim(
    "us",
    "The point estimate strongly favours the bridge over the naive benchmark, though the test does not "
    "reject (section 8).",
    favoured,
    f"Over the whole backtest, which the claim is about, the RMSE is {full:.3f} against {benchmark:.3f}, "
    f"and the p-value {naive_test.p_value:.2f}. Without 2020 the RMSE is {calm.bridge:.3f} against "
    f"{calm.naive:.3f}, and from 2022 it is {sooner.bridge:.3f} against {sooner.naive:.3f}.",
    in_paper=clearly_below(table_1.bridge_ar1, table_1.naive_ar1) is True and in_text.dm_p_value > 0.05,
)
published_full, published_two = table_1.bridge_ar1, table_1.retail_indpro_ar1
show.claim(
    "us",
    "The payrolls and sentiment series carry a meaningful marginal signal (section 8).",
    signal,
    f"Dropping both takes the RMSE from {full:.3f} to {two:.3f}. Dropping one alone gives "
    f"{listed(without_one, '{:.3f}')}. The paper's table drops only the pair.",
    in_paper=clearly_below(published_full, published_two) is True,
)
show.claim(
    "us",
    "Keeping only two indicators nearly doubles the RMSE, to the benchmark's level (section 8).",
    doubles,
    f"The RMSE goes from {full:.3f} to {two:.3f}, and the benchmark's is {benchmark:.3f}.",
    in_paper=level(published_two, 2 * published_full) and level(published_two, table_1.naive_ar1),
)
show.claim(
    "us",
    "Dropping two indicators widens the RMSE modestly (Table 1's caption).",
    widens_modestly,
    f"It changes our RMSE by {two / full - 1:+.0%}, and the published one by "
    f"{published_two / published_full - 1:+.0%}. The paper's main text describes its table accurately, so "
    "only the caption's wording is in question.",
    in_paper=published_full < published_two < 1.5 * published_full,
)
