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
# # The Portuguese paper's claims
#
# We check each claim that [Assunção and Fernandes](../references.bib#assuncao) make about their results
# against their own tables, and then against our replication.

# %% tags=["parameters"]
data_dir = ""  # a folder whose portugal/ files replace the shipped ones
past_growth_lags = [1, 2, 3]  # the quarters in past growth; the text's are 1, 2 and 3
first_nowcast = "2002Q1"
sample_end = "2019Q4"

# %%
import pandas as pd

import nowcastlib as nc
from nowcastlib.publish.ledger.claims import level, weigh

changes = {"estimation.cum_lags": past_growth_lags}
study = nc.load_study("portugal", data_dir, changes=changes)
days = [0, 30, 60, 90, 100]

# %% [markdown]
# We leave out opinions, such as that the method is simple, and findings quoted from others. The claim that
# the method carries over to other countries has [its own section](../improve/3_cross_country.ipynb). We
# worked from the paper's text and tables, and did not measure its figures.
#
# Where the tables speak to a claim, one rule is applied both to them and to our numbers. The paper gives
# errors to two decimals, so a difference below half of that last digit is a tie, and a tie is no support. We
# read “about” and “close to” as within a tenth, and “in general” as three cases in four. We set these
# thresholds with the results in view. Most claims concern [the mean absolute error by day](#audit_pt_by_day).


# %%
def errors(model, days=days, data=study.releases):
    """A model's errors by quarter, with a column for each day."""
    sample = {"start": first_nowcast, "end": sample_end, "skip_missing": True}
    runs = {day: nc.backtest(model, data, day=day, **sample) for day in days}
    return pd.DataFrame({day: run.errors for day, run in runs.items()})


def mae(tables):
    """The MAE by day, with a column for each table of errors."""
    return pd.DataFrame({name: table.abs().mean() for name, table in tables.items()})


# %%
equations = {name: errors(study.model(name)) for name in study.spec.models}
corrected = errors(nc.Corrected(study.model("model_1"), on="yoy"))
midpoint = (equations["model_1"] + corrected) / 2
medians = {
    "A2": errors(study.ensemble(corrected=False)),
    "A3": errors(study.ensemble(corrected=True)),
}

ours, single = mae(medians), mae(equations)
model_1 = mae({"corrected": corrected, "midpoint": midpoint})

# %% tags=["plumbing"]
from nowcastlib.publish.ledger import claims

show = nc.Exhibits(study)
everything, judged = study.variables(), []
published = {name: show.published("pt", f"table_{name.lower()}") for name in ("A1", "A2", "A3", "A4", "A5")}
by_day = {f"day_{day}": day for day in days}
scores = {name: published[name].rename(by_day) for name in ("A2", "A3", "A4")}
paper = pd.DataFrame({name: scores[name]["mae"].loc[days] for name in ours}).set_axis(days)
paper_mse = pd.DataFrame({name: scores[name]["mse"].loc[days] for name in ours}).set_axis(days)


def judge(claim, seen, evidence, in_paper=None, uses=everything):
    """Our indicators are later vintages at best, so what they do not show is only not replicated."""
    holds = seen if not uses or seen is None else bool(seen) or claims.NOT_REPLICATED
    judged.append({"claim": claim, "verdict": claims.verdict(holds, "same data"), "in_paper": in_paper})
    show.claim("pt", claim, holds, evidence, uses, "print" if seen is None else None, in_paper=in_paper)


def two(values, digits=2):
    return " and ".join(f"{value:z.{digits}f}" for value in values)


def outcomes(gains):
    wins, losses = (gains > TIE).sum().sum(), (gains < -TIE).sum().sum()
    counts = {"lower": wins, "higher": losses, "tied": gains.size - wins - losses}
    *others, last = (f"{word} in {count}" for word, count in counts.items() if count)
    if not others:
        return f"{last.replace(' in ', ' in all ')} cases"
    return f"{', '.join(others)} and {last} of the {gains.size} cases"


words = {"A2": "without correction", "A3": "with correction"}
table = pd.concat(
    [
        paper.rename(columns=lambda name: f"Published median, {words[name]}"),
        ours.rename(columns=lambda name: f"Our median, {words[name]}"),
        single.rename(columns=lambda name: f"Our {study.spec.models[name].label}"),
        model_1.add_prefix("Our Model 1, "),
    ],
    axis=1,
).T
shown = table.map("{:.3f}".format).add_prefix("Day ")
shown.iloc[:2] = table.iloc[:2].map("{:.2f}".format).to_numpy()
show.table("audit_pt_by_day", "Mean absolute errors by day.", table, uses=everything, shown=shown)

# %%
TIE = 0.005


def falls(mae):
    """The fall in the error from each day to the next."""
    return -mae.diff().iloc[1:]


def always(gains):
    """Whether every gain is more than a tie."""
    return (gains > TIE).all(axis=None)


def on_balance(gains):
    """Whether some gain is more than a tie, and no loss is."""
    return (gains > TIE).any(axis=None) and (gains > -TIE).all(axis=None)


# %% [markdown] tags=["supplement"]
# ## The error through the quarter
#
# The paper's central claim is that more of a quarter's data make a better nowcast. It also says when the
# gains come. Where two figures are given, the first is without correction and the second with it.


# %%
def shrinks(mae, mse):
    return on_balance(falls(mae)) and always(mse.loc[0] - mse.loc[100])


def falls_most_by_day_60(mae):
    return always(falls(mae).loc[60] - falls(mae).drop(60))


def gains_more_late(mae):
    early, late = falls(mae).loc[30], mae.loc[60] - mae.loc[100]
    return always(early) and always(late - early)


our_mse = pd.DataFrame({name: (table**2).mean() for name, table in medians.items()})

# %% tags=["plumbing"]
judge(
    "The error, absolute or squared, falls as the quarter's data arrive (abstract, sections 5 and 7).",
    shrinks(ours, our_mse),
    f"From day 0 to day 100, with correction, our MAE goes from {ours['A3'][0]:.2f} to {ours['A3'][100]:.2f} "
    f"and our MSE from {our_mse['A3'][0]:.2f} to {our_mse['A3'][100]:.2f}. The published MAE goes from "
    f"{paper['A3'][0]:.2f} to {paper['A3'][100]:.2f}.",
    shrinks(paper, paper_mse),
)
gains = single.loc[0] - single.loc[100]
judge(
    "The error falls from day 0 to day 100 in every model (section 5).",
    always(gains),
    f"In our six equations the MAE falls by between {gains.min():.2f} and {gains.max():.2f}.",
)
judge(
    "The fall is particularly evident from day 30 to day 60 (section 5).",
    falls_most_by_day_60(ours),
    f"Our MAE falls by {two(falls(ours).loc[60])} between those days, and by up to "
    f"{two(falls(ours).drop(60).max())} in another step. The published falls are "
    f"{two(falls(paper).loc[60])}, against up to {two(falls(paper).drop(60).max())}.",
    falls_most_by_day_60(paper),
)
judge(
    "Monthly data help from day 0 to day 30, and even more from day 60 to day 100 (section 5).",
    gains_more_late(ours),
    f"Our early gains are {two(falls(ours).loc[30])}, and our late ones {two(ours.loc[60] - ours.loc[100])}. "
    f"The published early gains are {two(falls(paper).loc[30])}, and the late ones "
    f"{two(paper.loc[60] - paper.loc[100])}.",
    gains_more_late(paper),
)
judge(
    "Day 100 improves slightly on day 90 (section 5).",
    always(falls(ours).loc[100]),
    f"Our MAE changes by {two(-falls(ours).loc[100], 3)}, and the published one by "
    f"{two(-falls(paper).loc[100])}. The paper credits new data on trade, cars and cement.",
    always(falls(paper).loc[100]),
)
judge(
    "Model 1's error rises slightly from day 60 to day 90 (section 5).",
    falls(single)["model_1"][90] < -TIE,
    f"Our MAE goes from {single['model_1'][60]:.3f} to {single['model_1'][90]:.3f}.",
    uses=study.variables("model_1"),
)
gains = falls(single).loc[:, "model_2":"model_5"]
judge(
    "In Models 2 to 5 the error decreases monotonically (section 5).",
    always(gains),
    f"From one day to the next, our MAE is {outcomes(gains)}.",
)

# %% [markdown]
# The paper puts the gain by day 60 down to last quarter's national accounts. We withhold them for one more
# day, and see what the nowcast of day 60 loses.

# %%
accounts = ["gdp", "exports", "imports", "exports_deflator", "imports_deflator"]
lags = study.releases.lags | dict.fromkeys(accounts, 61)
withheld = nc.Releases(study.series, lags, "gdp", study.releases.unit)
without_accounts = {
    "A2": errors(study.ensemble(corrected=False), [60], withheld),
    "A3": errors(study.ensemble(corrected=True), [60], withheld),
}
loss = mae(without_accounts).loc[60] - ours.loc[60]

# %% tags=["plumbing"]
judge(
    "Last quarter's national accounts, out by day 60, should be extremely important for accuracy "
    "(section 5).",
    always(loss),
    f"Withholding them changes our MAE on day 60 by {loss['A2']:+.3f} without correction, and by "
    f"{loss['A3']:+.3f} with it.",
)

# %% [markdown] tags=["supplement"]
# ## The correction and the median
#
# The paper is guarded about the correction itself, and puts its trust in the median.

# %%
harm = model_1["corrected"] - single["model_1"]
rivals = pd.DataFrame({"simple": single["model_1"], "corrected": model_1["corrected"]})
midpoint_gains = rivals.sub(model_1["midpoint"], axis=0)
median_gains = single.mean(axis=1) - ours["A2"]


def correction_helps(mae):
    gains = mae["A2"] - mae["A3"]
    return on_balance(gains) and gains.loc[60:].mean() > gains.loc[:30].mean()


# %% tags=["plumbing"]
judge(
    "Adding the last error might not, by itself, lower Model 1's error (section 5).",
    (harm > TIE).any(),
    f"Over the five days, the corrected nowcast's MAE is {outcomes(-harm)}.",
    uses=study.variables("model_1"),
)
judge(
    "The midpoint of Model 1's simple and corrected nowcasts always performs better (section 5).",
    always(midpoint_gains),
    f"Against the other two on each day, the midpoint's MAE is {outcomes(midpoint_gains)}. On days 0 and 30 "
    "our handling of the unpublished quarter makes the correction all but cancel.",
    uses=study.variables("model_1"),
)
judge(
    "Including the corrected nowcasts lowers the median's error, especially from day 60 (section 5).",
    correction_helps(ours),
    f"With correction, our MAE by day is {outcomes(ours['A2'] - ours['A3'])}. The published one is "
    f"{outcomes(paper['A2'] - paper['A3'])}.",
    correction_helps(paper),
)
judge(
    "Taking the median of several nowcasts is effective (section 6).",
    on_balance(median_gains),
    f"Against the average of the six equations' MAEs, that of their median is {outcomes(median_gains)}. On "
    f"day 100 it is {ours['A2'][100]:.2f}, and the single equations run from {single.loc[100].min():.2f} to "
    f"{single.loc[100].max():.2f}.",
)

# %% [markdown] tags=["supplement"]
# ## The benchmarks
#
# The paper measures itself against Theta, and against the central bank's targeted diffusion index (TDI). As
# it does, we set the ensemble with correction against Theta with correction.

# %%
theta = errors(nc.Theta(), [0, 60])  # two steps ahead, and one
theta_midpoint = (theta + errors(nc.Corrected(nc.Theta()), [0, 60])) / 2
our_theta = mae({"A2": theta, "A3": theta_midpoint}).reindex(days).ffill()

to_2015 = medians["A3"][:"2015Q4"][100]
our_a4 = {"rmse": (to_2015**2).mean() ** 0.5, "mae": to_2015.abs().mean()}


def as_accurate(scores, tdi):
    return all(scores[s] < tdi[s] or level(scores[s], tdi[s]) for s in ("rmse", "mae"))


# %% tags=["plumbing"]
rows = ["theta_2p"] * 2 + ["theta_1p"] * 3
paper_theta = pd.DataFrame({name: scores[name]["mae"][rows].set_axis(days) for name in ours})
judge(
    "The ensemble does better than Theta (sections 2, 5, 6 and 7).",
    always(our_theta - ours),
    f"By day, with and without correction, our ensemble's MAE is {outcomes(our_theta - ours)}. The published "
    f"one is {outcomes(paper_theta - paper)}.",
    always(paper_theta - paper),
)
judge(
    "The correction may raise Theta's error (section 5).",
    (our_theta["A3"] - our_theta["A2"] > TIE).any(),
    f"Two steps and one step ahead, its MAE goes from {two(our_theta['A2'][[0, 60]])} to "
    f"{two(our_theta['A3'][[0, 60]])}.",
    (paper_theta["A3"] - paper_theta["A2"] > TIE).any(),
    uses=(),
)
tdi, paper_a4 = scores["A4"].loc["tdi"], scores["A4"].loc[100]
judge(
    "By the quarter's end the ensemble is about as accurate as the central bank's TDI (abstract, sections 6 "
    "and 7).",
    as_accurate(our_a4, tdi),
    f"The TDI's quoted RMSE and MAE are {two(tdi[['rmse', 'mae']])}. On day 100 ours are "
    f"{two(our_a4.values())}, and the published ones {two(paper_a4[['rmse', 'mae']])}. A formal test would "
    "need the TDI's errors by quarter.",
    as_accurate(paper_a4, tdi),
)

# %% [markdown] tags=["supplement"]
# ## The equations
#
# These claims describe Tables A1 and A5. The few [misprints in those tables](5_consistency.ipynb) change no
# verdict.

# %%
terms = ["cum_growth", *study.variables(), "constant"]


def estimates(end):
    """Our six equations laid out as the paper's are, and which entries have stars."""
    fits = {}
    for name in study.spec.models:
        model = study.model(name)
        quarters = model.table(study.releases)[:end]
        fits[name] = nc.bridge(f"{model.formula} + cum_growth", quarters, ar_order=0)
    numbers, text = nc.regression_table(fits, terms)
    return numbers, text.map(lambda cell: "*" in str(cell))


full, full_stars = estimates(sample_end)
half, half_stars = estimates("2005Q4")


# %%
def significant(table, stars):
    share = stars.loc[terms].sum().sum() / table.loc[terms].count().sum()
    return share >= 0.75 and stars.loc["cum_growth"].all()


def fit_well(table, stars):
    return stars.loc["f"].all() and table.loc["adj_r2"].min() > 0.9


def fit_best_with_trade(table):
    fit, trade = table.loc["adj_r2"], ["model_2", "model_5"]
    return always(fit[trade] - fit.drop(trade).max())


def similar(half, full):
    """Whether each coefficient moves by less than two half-sample standard errors."""
    errors = half.loc[[f"{term}_se" for term in terms]].set_axis(terms)
    return ((half - full).loc[terms].abs() / errors).stack().dropna() <= 2


def lose_stars(half, full):
    lost = (full & ~half).loc[["esi", "exports", "eurocoin"]].any(axis=1)
    return lost.all() and not half.loc["industrial_production"].any()


# %% tags=["plumbing"]
paper_stars, paper_half_stars = (
    (show.printed("pt", table)["stars"] != "").unstack(fill_value=False) for table in ("table_a1", "table_a5")
)
replaced = [term for term in terms if term in study.stand_ins]
insignificant = (full.notna() & ~full_stars).loc[terms].sum(axis=1)
judge(
    "With few exceptions the coefficients are significant, notably that on past growth (section 5).",
    significant(full, full_stars),
    f"Of {full.loc[terms].count().sum()} coefficients, {full_stars.loc[terms].sum().sum()} of ours are "
    f"significant at 5%, and {paper_stars.loc[terms].sum().sum()} of the published ones. Ours on past growth "
    f"is significant in {full_stars.loc['cum_growth'].sum()} equations."
    + f" Stand-ins account for {insignificant[replaced].sum()} of our {insignificant.sum()} exceptions."
    * bool(replaced),
    significant(published["A1"], paper_stars),
)
fit, trade = full.loc["adj_r2"], ["model_2", "model_5"]
judge(
    "All six equations have a significant F and an adjusted R² above 90% (section 5).",
    fit_well(full, full_stars),
    f"Our lowest adjusted R² is {fit.min():.3f}, and F is significant in "
    f"{full_stars.loc['f'].sum()} equations.",
    fit_well(published["A1"], paper_stars),
)
judge(
    "The two equations with trade fit best (section 5).",
    fit_best_with_trade(full),
    f"Our adjusted R² is {two(fit[trade], 3)} in the two equations with trade, and from "
    f"{fit.drop(trade).min():.3f} to {fit.drop(trade).max():.3f} in the others. As with the errors, "
    f"a gap below {TIE} is a tie.",
    fit_best_with_trade(published["A1"]),
)
near, paper_near = similar(half, full), similar(published["A5"], published["A1"])
judge(
    "The half sample's coefficients are similar to the full sample's (section 5).",
    near.mean() >= 0.75,
    f"Of {len(near)} coefficients, {near.sum()} of ours lie within two standard errors of the full sample's, "
    f"and {paper_near.sum()} of the published ones.",
    paper_near.mean() >= 0.75,
)
counts = [
    t.loc["industrial_production"].sum() for t in (full_stars, half_stars, paper_stars, paper_half_stars)
]
judge(
    "In the half sample production is less significant, as at times are sentiment, exports and Euro-coin "
    "(section 5).",
    lose_stars(half_stars, full_stars),
    "Our production is significant in {} equations on the full sample, and in {} on the half sample. The "
    "paper's counts are {} and {}.".format(*counts),
    lose_stars(paper_half_stars, paper_stars),
)

# %% [markdown]
# Trade turns Models 1 and 4 into Models 2 and 5, so those pairs show what it adds to the nowcast.

# %%
without_trade = single.loc[100, ["model_1", "model_4"]]
with_trade = single.loc[100, ["model_2", "model_5"]]
trade_gains = without_trade - with_trade.to_numpy()

# %% tags=["plumbing"]
error = published["A1"].loc["resid_se"]
closer = 100 * (1 - error[with_trade.index].to_numpy() / error[without_trade.index].to_numpy())
carried = study.term("exports").carried(study.releases.known(medians["A2"].index, 100))
judge(
    "Data on net exports improve the nowcasts to a great extent (section 3).",
    always(trade_gains),
    f"On day 100, trade takes our two MAEs from {two(without_trade)} to {two(with_trade)}."
    + f" The test is weak: our monthly trade is too short in {carried.sum()} of {len(carried)} quarters."
    * bool(carried.any())
    + " The paper gives no nowcast errors with and without trade, but in Table A1 it lowers the residual "
    f"error by {two(closer, 0)} per cent.",
)

# %% [markdown] tags=["supplement"]
# ## The setting
#
# Last come two remarks on what the errors mean in practice, and two on the pandemic.

# %%
typical_growth = study.growth[:sample_end].agg(["mean", "median"])
near_half_a_point = weigh(*(level(growth, 0.5) for growth in typical_growth))
days_ahead = 90 + study.spec.series["gdp"].lag - 100

revised = changes | {"series.gdp.file": "gdp_2026.csv"}
later = nc.load_study("portugal", data_dir, changes=revised)
sample = {"start": "2020Q1", "end": "2021Q4", "skip_missing": True}
pandemic = nc.backtest(later.ensemble(), later.releases, day=100, **sample)
largest_before = medians["A3"][100][:"2019Q4"].abs().max()

# %% tags=["plumbing"]
show.inputs(later.files.checksums)
judge(
    "Average growth is close to 0.5% a quarter, so the error on day 0 is too large to tell whether there "
    "will be any (section 7).",
    near_half_a_point,
    f"Mean quarter-on-quarter growth is {typical_growth['mean']:.2f}%, and the median "
    f"{typical_growth['median']:.2f}%. The published MAE on day 0 is {paper['A3'][0]:.2f}, and lower growth "
    "would only strengthen the conclusion.",
    uses=(),
)
judge(
    "By day 100, about 35 days before the official flash estimate, the error is down to about 0.36 points "
    "(section 7).",
    days_ahead == 35 and (ours["A3"][100] < 0.36 or level(ours["A3"][100], 0.36)),
    f"On the paper's calendar, day 100 is {days_ahead} days before the estimate. Our MAE is then "
    f"{ours['A3'][100]:.2f}, and Table A3 has {paper['A3'][100]:.2f}.",
    days_ahead == 35 and level(paper["A3"][100], 0.36),
)
judge(
    "The pandemic was a break that called for another method (section 4).",
    pandemic.metrics.mae > largest_before,
    f"Left to run, our ensemble misses by {pandemic.metrics.mae:.1f} points on average in 2020 and 2021. Its "
    f"largest earlier miss is {largest_before:.1f}.",
)
judge(
    "Adding equations as needed, such as for retail and fuel sales in the pandemic, keeps the nowcasts' "
    "quality up (sections 5 and 6).",
    None,
    "This is the authors' experience. The paper gives neither those equations nor their errors.",
    uses=(),
)

# %% [markdown]
# ## What we find

# %% tags=["plumbing"]
in_paper = [one["in_paper"] for one in judged if one["in_paper"] is not None]
show.say(
    f"The paper's own tables speak to {len(in_paper)} of these claims, and agree with "
    f"{'all ' * all(in_paper)}{sum(in_paper)}."
)

# %% [markdown] tags=["defaults"]
# The broad claims hold. The error falls through the quarter in every equation, the median beats the average
# equation, and the ensemble beats Theta. [The finer ones](#the-error-through-the-quarter) mostly do not
# replicate. Our errors show no gain on day 100 and none from trade, and do not reach those of the central
# bank's model. The correction helps on day 60 only. Several of these claims concern cement and monthly trade,
# for which our stand-ins are weakest. The mixed claim is that growth averages close to half a point, which is
# true of its median and not of its mean. [A check of both papers' numbers](5_consistency.ipynb) against one
# another finds a few slips, none of which changes a conclusion.
