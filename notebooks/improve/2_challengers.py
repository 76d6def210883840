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
# # What improves the nowcasts?
#
# Both papers keep to simple equations, and both name richer models as a next step. We first ask which
# changes to the US recipe matter, one at a time. We then run a field of challengers for both countries, on
# the same calendars and through the same backtest as the papers' own models.
#
# Every penalty, lag shape, weight and outlier rule uses only what was published by its origin. **The design
# itself had hindsight.** We knew 2020 when we chose to average levels first and to screen outliers, and we
# settled the combination after seeing the trials in [the last table](#audit_tried). Adding services is
# [Coverdale's](../references.bib#coverdale) own idea, also made after 2020. The gains below may therefore
# overstate what the same changes would bring in future.

# %% tags=["parameters"]
data_dir = ""  # a folder whose us/ and portugal/ files replace the shipped ones
outliers = 4.0  # estimation skips a quarter this many interquartile ranges from the past median
combine = "inverse_mse"  # weights from the last 20 errors; or "mean", or "median"
past_growth_lags = [1, 2, 3]  # the earlier quarters in Portuguese past growth

# %% tags=["plumbing"]
from dataclasses import replace

import pandas as pd

import nowcastlib as nc
from nowcastlib.extensions.challengers import LABELS
from nowcastlib.publish import plots

us = nc.load_study("us", data_dir)
portugal = nc.load_study("portugal", data_dir, changes={"estimation.cum_lags": past_growth_lags})
complete = nc.load_study("us", data_dir, changes={"series.gdp.lag": 31})  # on day 120 all is out but GDP
show = nc.Exhibits(portugal)
show.inputs(us.files.checksums)

four = {name: us.regressor(name) for name in us.variables()}
five = four | {"services": us.regressor("services")}
monthly = [name for name in portugal.variables() if not portugal.used[name].predictors]
pt_terms = {name: portugal.regressor(name) for name in monthly}
settings = {"outliers": outliers, "combine": combine}
labels = LABELS | {"paper": "The paper's model", "gdpnow": "GDPNow"}


# %% tags=["plumbing"]
def us_run(model, day=120):
    return nc.backtest(model, (complete if day == 120 else us).releases, "2012Q1", end="2025Q4", day=day)


def pt_run(model, day=100):
    return nc.backtest(model, portugal.releases, "2002Q1", end="2019Q4", day=day, skip_missing=True)


def without_2020(table):
    return table[table.index.year != 2020]


def rmse(errors):
    return (errors**2).mean() ** 0.5


def us_bridge(terms, order="levels_first", lags=1, outliers=None):
    terms = {name: replace(term, order=order) for name, term in terms.items()}
    return nc.Bridge("target ~ " + " + ".join(terms), terms, lags, sample=nc.Sample(outliers=outliers))


# %% [markdown]
# ## The US, one step at a time
#
# Five changes lead from the paper's equation to a combination of models. We average each indicator's levels
# before taking its change, as GDP itself is measured. We add real consumption of services. We drop the lag
# of growth. We leave out of the fit, though never out of the score, any quarter whose growth lies far from
# the median before it. Last, we combine that bridge with other models. What a change is worth depends on
# what came before it, so the table ends with some of them taken in another order.

# %%
us_field = {"paper": us.model("paper"), **nc.challengers(five, **settings)}
on_four = nc.challengers(four, **settings)
steps = {  # each with the number of the step that it changes
    "The paper's recipe": (None, us_field["paper"]),
    "Average levels first": (1, us_bridge(four)),
    "Add services": (2, us_bridge(five)),
    "Drop the lag of growth": (3, us_bridge(five, lags=0)),
    "Leave outliers out of the fit": (4, us_bridge(five, lags=0, outliers=outliers)),
    "Combine with other models": (5, us_field["combination"]),
    "Add services, and nothing else": (1, us_bridge(five, "changes_first")),
    "Leave outliers out, and nothing else": (1, us_bridge(four, "changes_first", outliers=outliers)),
    "The bridge of step 5 without services": (5, us_bridge(four, lags=0, outliers=outliers)),
    "Combine, on the paper's four indicators": (9, on_four["combination"]),
}
errors = pd.DataFrame({step: us_run(model).errors for step, (_, model) in enumerate(steps.values(), 1)})
whole, calm = rmse(errors), rmse(without_2020(errors))

# %% tags=["plumbing"]
base = pd.Series([base for base, _ in steps.values()], errors.columns, dtype="Int64")
ladder = pd.DataFrame({"change": list(steps), "from_step": base}).rename_axis("step")
for name, scores in {"rmse": whole, "rmse_ex_2020": calm}.items():
    ladder[name], ladder[f"{name}_effect"] = scores, scores - base.dropna().map(scores)
ladder["dm_p_value"] = pd.Series(
    {step: nc.dm_test(errors[step], errors[start]).p_value for step, start in base.dropna().items()}
)
headings = ["Change", "From step", "RMSE", "Effect", "RMSE without 2020", "Effect without 2020", "p"]

# %%
show.table(
    "audit_us_steps",
    "What each change contributes to the US nowcast, 2012 to 2025.",
    ladder,
    note="RMSE is in points of quarterly growth, on complete quarters. The effect is the difference from the "
    "step named, and p is that of the Diebold-Mariano test against it on all quarters.",
    shown=ladder.set_axis(headings, axis=1).rename_axis("Step"),
)

# %% tags=["defaults"]
show.say(
    f"Averaging levels before differencing takes the US RMSE from {whole[1]:.3f} to {whole[2]:.3f}, and "
    f"adding services, which is Coverdale's own suggestion, to {whole[3]:.3f}, but both were chosen with "
    f"2020 known, and without that year the gain is only from {calm[1]:.3f} to {calm[3]:.3f}.",
    "verdict",
)
show.say(
    f"Dropping the lag and the outliers brings a plain bridge to {whole[5]:.3f}. Combining adds nothing to "
    f"that on the whole sample ({whole[6]:.3f}), and little without 2020 ({calm[6]:.3f} against "
    f"{calm[5]:.3f}). On the paper's own four indicators the combination scores {whole[10]:.3f}, between the "
    f"paper's {whole[1]:.3f} and the plain bridge's {whole[9]:.3f}. Services and the outlier rule each make "
    "the paper's recipe worse on the whole sample if levels are not averaged first, though a little better "
    "without 2020. Since so much turns on a few quarters, no step is significant: the smallest p-value is "
    f"{ladder.dm_p_value.min():.2f}."
)

# %% [markdown]
# ## The scoreboard
#
# Several kinds of challenger join the plain bridge of step 5. The MIDAS regressions of
# [Ghysels, Santa-Clara and Valkanov](../references.bib#ghysels2004) give each month a weight of its own. A
# factor model, in the manner of [Mariano and Murasawa](../references.bib#mariano2003), reads all the series
# as signals of one common movement, and a bridge can take that factor as its regressor. A random forest
# allows for effects that are not linear. Ridge regressions, elastic nets and the targeted diffusion index
# shrink or compress the indicators, and are meant for far more of them than we have here. The combination
# weights the plain and ridge bridges, the Almon MIDAS and the factor model by their recent accuracy. To save
# time, the factor and the forest are refitted only once a year. The manual describes each model.
#
# The US models are scored against GDP as now revised and as first released, with and without 2020. Portugal
# has one outcome and one sample. Each model is run on five days of the quarter, and the tables show the last.
# The forest and the bridge on a factor are slow, and run on that day alone.


# %% tags=["plumbing"]
def nowcasts_of(field, run, day, last_day):
    names = [name for name in field if day == last_day or name not in ("forest", "factor_bridge")]
    return pd.DataFrame({name: run(field[name], day).results["nowcast"] for name in names})


# %%
truths = {"latest": us.growth, "advance": nc.from_annual_rate(us.series["advance"])}
published = {120: "gdpnow", 60: "spf"}  # the survey takes part only if a --data folder supplies it
boards = {}
for day in (0, 30, 60, 90, 120):
    nowcasts = nowcasts_of(us_field, us_run, day, last_day=120)
    if published.get(day) in us.series:
        nowcasts[published[day]] = nc.from_annual_rate(us.series[published[day]])
    for sample, rows in {"all": nowcasts, "ex_2020": without_2020(nowcasts)}.items():
        for truth, actual in truths.items():
            boards["us", day, sample, truth] = nc.scoreboard(rows, actual, against="paper")

pt_field = {"paper": portugal.ensemble(), **nc.challengers(pt_terms, **settings)}
for day in (0, 30, 60, 90, 100):
    nowcasts = nowcasts_of(pt_field, pt_run, day, last_day=100)
    boards["portugal", day, "all", "latest"] = nc.scoreboard(nowcasts, portugal.growth, against="paper")

# %% tags=["plumbing"]
board = pd.concat(boards, names=["study", "day", "sample", "truth"]).reset_index()
board = board[["study", "model", "day", "sample", "truth", "n", "rmse", "mae", "dm_p_value"]]
board["stand_ins"] = board["study"].map({"us": "", "portugal": " ".join(portugal.stand_ins)})
show.numbers("scoreboard", board)

# %% [markdown]
# ### The United States

# %%
columns = {
    f"{truth}, {sample}": boards["us", 120, sample, truth]["rmse"]
    for truth in truths
    for sample in ("all", "ex_2020")
}
us_table = pd.DataFrame(columns | {"DM p": boards["us", 120, "all", "latest"]["dm_p_value"]})
headings = ["Revised GDP", "Revised, without 2020", "First release", "First, without 2020", "p"]
show.table(
    "audit_us_challengers",
    "US RMSE on complete quarters, 2012 to 2025, by outcome and sample.",
    us_table,
    note="p is that of the Diebold-Mariano test against the paper's model, on all quarters and revised GDP. "
    "The challengers also see real services consumption.",
    shown=us_table.rename(index=labels).set_axis(headings, axis=1).rename_axis("Model"),
)

# %%
ours = us_table.drop("gdpnow")
best, quiet = ours["latest, all"], ours["latest, ex_2020"]
show.say(
    f"Against revised GDP the lowest RMSE among our models is {best.min():.3f} ({labels[best.idxmin()]}), "
    f"beside {best.paper:.3f} for the paper's. Without 2020 the whole field lies between {quiet.min():.3f} "
    f"and {quiet.max():.3f}, and the historical mean has {quiet['mean']:.3f}. Against the first release, "
    f"which it aims at, the Atlanta Fed's GDPNow scores {us_table.loc['gdpnow', 'advance, all']:.3f} and our "
    f"best model {ours['advance, all'].min():.3f}. That is no even contest, since our models have revised "
    "data and its record was made in real time. The real-time notebook holds the even one, for readers who "
    "have the vintages."
)

# %% [markdown]
# ### Portugal
#
# Here the benchmark is our replication of the median of
# [Assunção and Fernandes](../references.bib#assuncao), with its correction. It and the challengers run on
# the same data, so the table compares methods. Where those are stand-ins, it cannot say how the methods would
# rank on the authors' own series.

# %%
pt_table = boards["portugal", 100, "all", "latest"]
show.table(
    "audit_pt_challengers",
    "Portugal on day 100, 2002 to 2019, in points of quarterly growth.",
    pt_table,
    "p is that of the Diebold-Mariano test against the paper's model. The challengers leave out the trade "
    "volumes.",
    portugal.variables(),
    shown=pt_table.rename(index=labels)
    .set_axis(["Quarters", "RMSE", "MAE", "p"], axis=1)
    .rename_axis("Model"),
)
rivals, own = pt_table.drop("paper"), pt_table.loc["paper"]
better = (rivals["rmse"] < own.rmse) & (rivals["dm_p_value"] < 0.05)
show.say(
    f"The paper's method has an MAE of {own.mae:.3f} on our data, and "
    f"{show.printed('pt', 'table_a3').loc[('day_100', 'mae'), 'printed']:.2f} in print. The combination has "
    f"{rivals.mae.combination:.3f}, and the best challenger, picked after the event, {rivals.mae.min():.3f} "
    f"({labels[rivals.mae.idxmin()]}). Of the {len(rivals)} challengers, {better.sum() or 'none'} beat the "
    "paper's method at the 5% level."
)

# %% [markdown]
# ### Through the quarter
#
# A nowcast is most useful early, when little else is known. The figure follows four challengers and each
# paper's model from the start of the quarter to the eve of the GDP release. For the US it leaves out 2020,
# which would hide everything else.

# %%
drawn, chosen = {}, ["paper", "combination", "ridge", "factor", "mean"]
for name, sample in {"us": "ex_2020", "portugal": "all"}.items():
    rows = board[(board.study == name) & (board["sample"] == sample) & (board.truth == "latest")]
    drawn[name] = rows.pivot(index="day", columns="model", values="rmse")[chosen]
views = {"US, without 2020": drawn["us"], "Portugal": drawn["portugal"]}
show.figure(
    "audit_challengers",
    "Each paper's model and four challengers, by day.",
    plots.by_day({title: table.rename(columns=labels) for title, table in views.items()}, "RMSE, points"),
    pd.concat(drawn, names=["study"]),
    note="The quarter ends on day 90, and day 120 stands for complete quarters. The saved scoreboard has "
    "the other models, samples and outcomes.",
    uses=portugal.variables(),
    alt="Two panels, for the US without 2020 and for Portugal, of five models' RMSE by day of the quarter.",
)

# %% tags=["defaults"]
midway, portuguese = drawn["us"].loc[60], drawn["portugal"]["paper"]
show.say(
    f"For the US the gap is widest in mid-quarter: on day 60 the combination has an RMSE of "
    f"{midway.combination:.3f} and the paper's recipe {midway.paper:.3f}. For Portugal the paper's method "
    f"improves from {portuguese[0]:.3f} on day 0 to {portuguese[60]:.3f} on day 60, and little after that."
)

# %% [markdown]
# ## Every combination that we tried
#
# A result picked from several trials flatters itself, so here are all of them. The first design was the
# plain mean, with every survey entered as a change. It did badly for Portugal, where the level of sentiment
# says most, so we kept the levels too. We then tried a lag of growth, and two other ways to combine. We kept
# weights by past accuracy, and no lag. The last two rows are checks made afterwards. The models for many
# indicators were also designed with hindsight, in trials that the manual's page on accuracy describes.

# %% tags=["plumbing"]
as_changes = {"combine": "mean", "keep_levels": False}
designs = {
    "mean, surveys as changes (first)": as_changes,
    "the same, no outlier rule": as_changes | {"outliers": None},
}
words = {}
for lags, lagged in enumerate(["no lag", "one lag"]):
    for how, weighted in {"mean": "mean", "median": "median", "inverse_mse": "weighted by accuracy"}.items():
        designs[f"{how}, {lags} lags"] = {"combine": how, "ar_order": lags}
        words[f"{how}, {lags} lags"] = f"{weighted}, {lagged}"

# %%
pairs = {
    name: [nc.challengers(terms, **settings | design)["combination"] for terms in (five, pt_terms)]
    for name, design in designs.items()
}
pairs["with the paper's model as a member"] = [
    replace(field["combination"], members={**field["combination"].members, "paper": field["paper"]})
    for field in (us_field, pt_field)
]
pairs["without services"] = [on_four["combination"], None]
tried = {}
for name, (us_model, pt_model) in pairs.items():
    missed = us_run(us_model).errors
    portuguese = pt_run(pt_model).metrics.mae if pt_model else float("nan")
    tried[name] = [rmse(missed), rmse(without_2020(missed)), portuguese]
tried = pd.DataFrame(tried, ["US RMSE", "US RMSE without 2020", "Portugal MAE"]).T

# %%
shown = tried.rename(index=lambda name: words.get(name, name).capitalize()).rename_axis("Combination")
show.table("audit_tried", "Every combination tried.", tried, uses=portugal.variables(), shown=shown)
with_services = tried.drop("without services")
low, high = with_services.min(), with_services.max()
show.say(
    f"With services, the US RMSE runs from {low['US RMSE']:.3f} to {high['US RMSE']:.3f} across these "
    f"designs. Without them it is {tried.loc['without services', 'US RMSE']:.3f}. For Portugal the lowest "
    f"MAE of any design is {low['Portugal MAE']:.3f}, beside {own.mae:.3f} for the paper's method on the "
    "same data."
)
