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
# # Do richer models do better?
#
# Both papers keep to simple equations, and name richer models as a next step. We run a
# field of challengers for both countries, on the same calendars and through the same
# backtest as the papers' own models.
#
# The levels-first bridge is the equation of [step 5](1_us_steps.ipynb#audit_us_steps).
# The MIDAS regressions of [Ghysels, Santa-Clara and
# Valkanov](../references.bib#ghysels2004) give each month a weight of its own. A factor
# model, in the manner of [Mariano and Murasawa](../references.bib#mariano2003), reads all
# the series as signals of one common movement. A random forest allows for effects that
# are not linear. Ridge regressions, elastic nets and our version of the targeted
# diffusion index of [Dias, Pinheiro and Rua](../references.bib#dias) shrink or compress
# the indicators, and are meant for far more of them than we have. The combination weights
# the levels-first and ridge bridges, the Almon MIDAS and the factor model by their recent
# accuracy. We settled its design after seeing [the trials](#audit_tried), so [these
# results](#audit_challengers_summary) too have hindsight.

# %% tags=["parameters"]
data_dir = ""  # a folder whose us/ and portugal/ files replace the shipped ones
outliers = 4.0  # a fit skips growth this many interquartile ranges from its median
combine = "inverse_mse"  # weights from the last 20 errors; or "mean", or "median"
past_growth_lags = [1, 2, 3]  # the earlier quarters in Portuguese past growth

# %%
from dataclasses import replace

import pandas as pd

import nowcastlib as nc

us = nc.load_study("us", data_dir)
us_complete = nc.load_study("us", data_dir, changes={"series.gdp.lag": 31})  # day 120
past_growth = {"estimation.cum_lags": past_growth_lags}
portugal = nc.load_study("portugal", data_dir, changes=past_growth)

four = {name: us.regressor(name) for name in us.variables()}
five = four | {"services": us.regressor("services")}
monthly = [name for name in portugal.variables() if not portugal.used[name].predictors]
pt_terms = {name: portugal.regressor(name) for name in monthly}

# %% tags=["plumbing"]
from dataclasses import dataclass

from nowcastlib.models.base import Model, run


@dataclass(frozen=True)
class Once:
    """A model that keeps its nowcasts with the data, since many combinations ask it for the same ones."""

    model: Model
    one_pass = True

    def nowcast(self, known):
        key = (repr(self), *known.edge.items(), known.quarters.tobytes())
        return known.cached(key, lambda: run(self.model, known))


def sharing_work(field):
    """The same models, with each member of the combination computed only once."""
    members = {name: Once(model) for name, model in field["combination"].members.items()}
    return field | members | {"combination": replace(field["combination"], members=members)}


# %%
def challengers(terms, **design):
    settings = {"outliers": outliers, "combine": combine} | design
    return sharing_work(nc.challengers(terms, **settings))  # only to save time


us_field = {"paper": us.model("paper"), **challengers(five)}
pt_field = {"paper": portugal.ensemble(), **challengers(pt_terms)}


# %%
def us_run(model, day=120):
    releases = us_complete.releases if day == 120 else us.releases
    return nc.backtest(model, releases, "2012Q1", end="2025Q4", day=day)


def pt_run(model, day=100):
    span = {"start": "2002Q1", "end": "2019Q4"}
    return nc.backtest(model, portugal.releases, **span, day=day, skip_missing=True)


def nowcasts_of(field, backtest, day):
    slow = ["forest", "factor_bridge"] if day <= 90 else []  # on the last day only
    runs = {name: backtest(field[name], day) for name in field if name not in slow}
    return pd.DataFrame({name: one.results["nowcast"] for name, one in runs.items()})


# %%
outcomes = {"latest": us.growth, "advance": nc.from_annual_rate(us.series["advance"])}
forecasters = {120: "gdpnow", 60: "spf"}  # the survey only if data_dir supplies it
boards = {}
for day in (0, 30, 60, 90, 120):
    nowcasts = nowcasts_of(us_field, us_run, day)
    if forecasters.get(day) in us.series:
        nowcasts[forecasters[day]] = nc.from_annual_rate(us.series[forecasters[day]])
    samples = {"all": nowcasts, "ex_2020": nowcasts[nowcasts.index.year != 2020]}
    for sample, rows in samples.items():
        for outcome, actual in outcomes.items():
            boards["us", day, sample, outcome] = nc.scoreboard(rows, actual, "paper")

# %%
for day in (0, 30, 60, 90, 100):
    nowcasts = nowcasts_of(pt_field, pt_run, day)
    scores = nc.scoreboard(nowcasts, portugal.growth, against="paper")
    boards["portugal", day, "all", "latest"] = scores

last_day = {
    "us": boards["us", 120, "all", "latest"].drop("gdpnow"),
    "us_ex_2020": boards["us", 120, "ex_2020", "latest"].drop("gdpnow"),
    "portugal": boards["portugal", 100, "all", "latest"],
}

# %% tags=["plumbing"]
from nowcastlib.extensions.challengers import LABELS
from nowcastlib.publish import plots

show = nc.Exhibits(portugal)
show.inputs(us.files.checksums)
labels = LABELS | {"paper": "The paper's model", "gdpnow": "GDPNow"}
scored = ("rmse", "dm_p_value")
both = pd.DataFrame({f"{name}_{score}": one[score] for name, one in last_day.items() for score in scored})
headings = ["US", "p", "US without 2020", "p", "Portugal", "p"]
show.table(
    "audit_challengers_summary",
    "The RMSE of each paper's model and its challengers, shortly before GDP is published.",
    both,
    note="In points of quarterly growth. The US is scored on complete quarters from 2012 to 2025, and "
    "Portugal on day 100 from 2002 to 2019. p is that of the Diebold-Mariano test against the paper's model, "
    "which for Portugal is our replication of the corrected median. All the US challengers average levels "
    "first and also see services. The Portuguese ones leave out the trade volumes.",
    uses=portugal.variables(),
    shown=both.rename(index=labels).set_axis(headings, axis=1).rename_axis("Model"),
)


def significantly_better(table):
    return ((table.rmse < table.rmse["paper"]) & (table.dm_p_value < 0.05)).sum() or "none"


wins = {name: significantly_better(table) for name, table in last_day.items()}
best = {name: table.rmse.drop(["paper", "mean"]) for name, table in last_day.items()}
show.say(
    f"Shortly before GDP comes out, {wins['us']} of our {len(best['us'])} richer models beat the US paper's "
    f"equation at the 5% level of significance, and {wins['us_ex_2020']} did so without 2020. For Portugal, "
    f"{wins['portugal']} beat our replication of the paper's method at that level"
    f"{', on stand-in data' if portugal.stand_ins else ''}.",
    "verdict",
)
advance = boards["us", 120, "all", "advance"].rmse
show.say(
    f"The best US challenger, picked after the event, has an RMSE of {best['us'].min():.3f}. Without 2020 "
    f"they all lie between {best['us_ex_2020'].min():.3f} and {best['us_ex_2020'].max():.3f}, beside "
    f"{last_day['us_ex_2020'].rmse['paper']:.3f} for the paper's equation. Against the first release of GDP, "
    f"the Atlanta Fed's GDPNow scores {advance['gdpnow']:.3f} and our best model "
    f"{advance.drop('gdpnow').min():.3f}, although GDPNow worked in real time and we have revised data."
)

# %% [markdown] tags=["supplement"]
# ## The full scoreboard
#
# Each model is run on five days of the quarter, and the tables show the last. The forest
# and the bridge on a factor are slow, and run on that day alone. To save time, the factor
# and the forest are refitted only once a year. Every penalty, lag shape, weight and
# outlier rule uses only what had been published by the day of the nowcast. The manual
# describes each model.
#
# The US models are scored against GDP as now revised and as first released. GDPNow aims
# at the first release, and made its record in real time. [The real-time
# notebook](../audit/real_time.ipynb) compares it with our models on equal terms, for
# readers who have the vintages.

# %% tags=["plumbing"]
board = pd.concat(boards, names=["study", "day", "sample", "truth"]).reset_index()
board = board[["study", "model", "day", "sample", "truth", "n", "rmse", "mae", "dm_p_value"]]
board["stand_ins"] = board["study"].map({"us": "", "portugal": " ".join(portugal.stand_ins)})
show.numbers("scoreboard", board)

columns = {
    f"{outcome}, {sample}": boards["us", 120, sample, outcome]["rmse"]
    for outcome in outcomes
    for sample in samples
}
columns["DM p"] = boards["us", 120, "all", "latest"]["dm_p_value"]
columns["DM p, ex_2020"] = boards["us", 120, "ex_2020", "latest"]["dm_p_value"]
us_table = pd.DataFrame(columns)
headings = ["Revised GDP", "Revised, without 2020", "First release", "First, without 2020"]
headings += ["p", "p without 2020"]
show.table(
    "audit_us_challengers",
    "US RMSE on complete quarters, 2012 to 2025, by outcome and sample.",
    us_table,
    note="p is that of the Diebold-Mariano test against the paper's model, on revised GDP. The challengers "
    "also see real services consumption.",
    shown=us_table.rename(index=labels).set_axis(headings, axis=1).rename_axis("Model"),
)

# %% [markdown]
# For Portugal the benchmark is our replication of the median of [Assunção and
# Fernandes](../references.bib#assuncao), with its correction. It and the challengers run
# on the same data, so [the table](#audit_pt_challengers) compares methods. Where those
# data are stand-ins, it cannot say how the methods would rank on the authors' own series.

# %% tags=["plumbing"]
pt_table = last_day["portugal"]
headings = ["Quarters", "RMSE", "MAE", "p"]
show.table(
    "audit_pt_challengers",
    "Portugal on day 100, 2002 to 2019, in points of quarterly growth.",
    pt_table,
    "p is that of the Diebold-Mariano test against the paper's model. The challengers leave out the trade "
    "volumes.",
    portugal.variables(),
    shown=pt_table.rename(index=labels).set_axis(headings, axis=1).rename_axis("Model"),
)
mae = pt_table["mae"]
lowest = mae.drop("paper").idxmin()
show.say(
    f"The paper's method has an MAE of {mae['paper']:.3f} on our data, against a published "
    f"{show.printed('pt', 'table_a3').loc[('day_100', 'mae'), 'printed']:.2f}. The combination has "
    f"{mae['combination']:.3f}, and the best challenger, picked after the event, {mae[lowest]:.3f} "
    f"({labels[lowest]})."
)

# %% [markdown]
# ## Through the quarter
#
# A nowcast is most useful early, when little else is known. [The
# figure](#audit_challengers) follows each paper's model and four rivals from the start of
# the quarter to the eve of the GDP release. For the US it leaves out 2020, which would
# hide everything else.

# %%
rmse = pd.concat(boards, names=["study", "day", "sample", "outcome"])["rmse"]
chosen = ["paper", "combination", "ridge", "factor", "mean"]
us_by_day = rmse.loc["us", :, "ex_2020", "latest"].unstack()[chosen]
pt_by_day = rmse.loc["portugal", :, "all", "latest"].unstack()[chosen]

# %% tags=["plumbing"]
views = {"US, without 2020": us_by_day, "Portugal": pt_by_day}
ax = plots.by_day({title: table.rename(columns=labels) for title, table in views.items()}, "RMSE, points")
ax.figure.set_figheight(3.2)
show.figure(
    "audit_challengers",
    "Each paper's model and four rivals, by day.",
    ax,
    pd.concat({"us": us_by_day, "portugal": pt_by_day}, names=["study"]),
    note="The quarter ends on day 90, and day 120 stands for complete quarters. The saved scoreboard has "
    "the other models, samples and outcomes.",
    uses=portugal.variables(),
    alt="Two panels, for the US without 2020 and for Portugal, of five models' RMSE by day of the quarter.",
)
widest, portuguese = (us_by_day.paper - us_by_day.combination).abs().idxmax(), pt_by_day["paper"]
show.say(
    f"For the US, the gap between the combination and the paper's equation is widest on day {widest}, when "
    f"their RMSEs are {us_by_day.combination[widest]:.3f} and {us_by_day.paper[widest]:.3f}. For Portugal "
    f"the paper's method has {portuguese[0]:.3f} on day 0, {portuguese[60]:.3f} on day 60 and "
    f"{portuguese[100]:.3f} on day 100."
)

# %% [markdown] tags=["supplement"]
# ## Every combination that we tried
#
# A result picked from several trials flatters itself, so here are all of them. The first
# design was the plain mean, with every survey entered as a change. It did badly for
# Portugal, where the level of sentiment says most, so we kept the levels too. We then
# tried a lag of growth, and two other ways to combine. We kept weights by past accuracy,
# and no lag. The last two rows are checks made afterwards. The models for many indicators
# were also designed with hindsight, in trials that the manual's page on accuracy
# describes.

# %%
first_design = {"combine": "mean", "keep_levels": False}
designs = {
    "mean, surveys as changes (first)": first_design,
    "the same, no outlier rule": first_design | {"outliers": None},
}
for lags in (0, 1):
    for how in ("mean", "median", "inverse_mse"):
        designs[f"{how}, {lags} lags"] = {"combine": how, "ar_order": lags}


# %%
def combinations(terms, field):
    trials = {}
    for name, design in designs.items():
        trials[name] = challengers(terms, **design)["combination"]
    own = field["combination"]
    members = own.members | {"paper": field["paper"]}
    trials["with the paper's model as a member"] = replace(own, members=members)
    return trials


us_trials, pt_trials = combinations(five, us_field), combinations(pt_terms, pt_field)
us_trials["without services"] = challengers(four)["combination"]

# %%
errors = pd.DataFrame({name: us_run(m).errors for name, m in us_trials.items()})
squared = errors**2
tried = pd.DataFrame({"US RMSE": squared.mean() ** 0.5})
tried["US RMSE without 2020"] = squared[squared.index.year != 2020].mean() ** 0.5
tried["Portugal MAE"] = {name: pt_run(m).metrics.mae for name, m in pt_trials.items()}

# %% tags=["plumbing"]
words = {"inverse_mse": "weighted by accuracy", "0 lags": "no lag", "1 lags": "one lag"}
shown = tried.rename(index=lambda name: ", ".join(words.get(w, w) for w in name.split(", ")).capitalize())
show.table(
    "audit_tried",
    "Every combination tried.",
    tried,
    uses=portugal.variables(),
    shown=shown.rename_axis("Combination"),
)
low, high = tried.drop("without services").min(), tried.drop("without services").max()
show.say(
    f"With services, the US RMSE runs from {low['US RMSE']:.3f} to {high['US RMSE']:.3f} across these "
    f"designs. Without them it is {tried.loc['without services', 'US RMSE']:.3f}. For Portugal the lowest "
    f"MAE of any design is {low['Portugal MAE']:.3f}, beside {mae['paper']:.3f} for the paper's method on "
    "the same data."
)
