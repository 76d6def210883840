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
# # The US nowcast in real time
#
# Revised data can flatter a backtest, since they hold corrections that no forecaster had. Here each nowcast
# sees only the vintages of its own day, and is scored against the first release of GDP. The Atlanta Fed's
# GDPNow made its record in the same way, so this is the even contest that
# [the challengers' notebook](../improve/2_challengers.ipynb) could not hold.
#
# Vintages cannot ship with the compendium, so this notebook is outside the default run and is stored
# without outputs. To get them, download each series from ALFRED (alfred.stlouisfed.org) with its vintage
# dates as columns, into one folder. Or list the days that you want:
#
# ```
# nowcast fetch us --data downloads --vintage 2020-01-24 --vintage 2020-04-24 ...
# nowcast reproduce real_time -p vintages downloads/us/vintages
# ```
#
# A long table with the columns `series,date,vintage,value` serves as well. Each vintage must be a whole
# history. The first release is read from the first vintage that holds the quarter, so sparse vintages
# give a later estimate than the advance one.

# %% tags=["parameters"]
vintages = ""  # a file of vintages, or a folder of such files
data_dir = ""  # a folder whose us/gdpnow_final.csv replaces the shipped one
target = "GDPC1"
indicators = ["RSAFS", "INDPRO", "PAYEMS"]  # for the paper's model; our vintages have no sentiment
extra_indicators = ["PCEC96"]  # for the challengers only, where the vintages have them
day = 114  # 24 days after the quarter
data_from = "2001-10-01"  # the paper's cut
first_nowcast = "2016Q4"
sample_end = "2025Q1"

# %% tags=["plumbing"]
from dataclasses import replace
from hashlib import sha256
from pathlib import Path

import pandas as pd

import nowcastlib as nc
from nowcastlib.desk.inference.frames import draft_frame
from nowcastlib.extensions.challengers import LABELS
from nowcastlib.publish import plots
from nowcastlib.releases import date_of

if not vintages:
    raise nc.DataError(
        "Name a file or folder of vintages with -p vintages PATH. The notebook says how to get them."
    )
study = nc.load_study("us", data_dir)
show = nc.Exhibits(study)
labels = LABELS | {"paper": "The paper's model", "default": "The default model", "gdpnow": "GDPNow"}


# %% tags=["plumbing"]
def nowcasts_of(models, archive):
    runs = {
        name: nc.backtest(model, archive, first_nowcast, end=sample_end, day=day)
        for name, model in models.items()
    }
    return pd.DataFrame({name: run.results["nowcast"] for name, run in runs.items()})


files = sorted(Path(vintages).glob("*.csv*")) or [Path(vintages)]
show.inputs({path: sha256(path.read_bytes()).hexdigest() for path in files})
table = pd.concat([nc.read_vintages(path).assign(file=place) for place, path in enumerate(files)])
table = table[table["file"] == table.groupby(["series", "vintage"])["file"].transform("min")]

# %% [markdown]
# ## The paper's model and its challengers
#
# [Coverdale's](../references.bib#coverdale) recipe and the challengers run unchanged, on a few named series
# and from the date at which the paper cuts its data. Where two files hold the same vintage of a series, the
# first file's is used.

# %%
names = indicators + [name for name in extra_indicators if (table["series"] == name).any()]
archive = nc.Vintages(table[table["series"].isin([target, *names]) & (table["date"] >= data_from)], target)
terms = {name: nc.Regressor(name, "log_diff") for name in names}
as_in_paper = {name: replace(terms[name], order="changes_first", fill="average") for name in indicators}
field = {"paper": nc.Bridge("target ~ " + " + ".join(indicators), as_in_paper), **nc.challengers(terms)}
nowcasts = nowcasts_of(field, archive)

# %% [markdown]
# ## The default model
#
# This is the model that an analyst gets from a bare table: the median of three shrunken regressions on every
# series in the files, over their whole history. How each series enters is inferred once, from the vintages of
# the first nowcast's day. Everything else is estimated afresh at each origin.
#
# **Its design had hindsight.** We chose it after trials on several panels, among them US vintages from
# 2016 to 2025. Its record over those years may therefore overstate what it would do in future.

# %%
first_day = date_of(pd.Period(first_nowcast, "Q"), day)
early = table[table["vintage"] <= first_day]
at_first = nc.Vintages(early, target).on(first_day)
inferred = draft_frame(at_first, target, units=dict.fromkeys(at_first, "level")).study
renamed = {inferred.label(name): name for name in (inferred.spec.target, *inferred.variables())}
whole = nc.Vintages(table.assign(series=table["series"].map(renamed)), inferred.spec.target)
nowcasts = nowcasts.join(nowcasts_of({"default": inferred.ensemble()}, whole))

unused = sorted(set(table["series"]) - set(renamed))
show.say(
    f"The default model draws on {len(inferred.variables())} indicators."
    + f" It leaves out {', '.join(unused)}, which on {first_day:%Y-%m-%d} had no vintage or was of no use."
    * bool(unused)
)

# %% [markdown]
# ## The contest
#
# The quarters of 2020 are so extreme that they settle any score that includes them, so the table has each
# model's error both with and without that year.

# %% tags=["plumbing"]
nowcasts["gdpnow"], first_release = nc.from_annual_rate(study.series["gdpnow"]), archive.first_releases()
samples = {"all": nowcasts, "ex_2020": nowcasts[nowcasts.index.year != 2020]}
boards = {name: nc.scoreboard(rows, first_release, against="paper") for name, rows in samples.items()}
boards = {name: one.assign(times_gdpnow=one.rmse / one.rmse["gdpnow"]) for name, one in boards.items()}
full, calm = boards["all"], boards["ex_2020"]
columns = {"RMSE": full.rmse, "Over GDPNow's": full.times_gdpnow, "p": full.dm_p_value}
columns |= {"RMSE without 2020": calm.rmse, "Over GDPNow's without 2020": calm.times_gdpnow}

# %%
show.table(
    "audit_real_time",
    f"Real-time errors on day {day}, against first releases, in points of quarterly growth.",
    pd.concat(boards, names=["sample"]),
    note=f"There are {full.n.paper} quarters. The challengers use {', '.join(names)}. p is that of the "
    "Diebold-Mariano test against the paper's model. GDPNow's is its last nowcast, which is usually a few "
    "days later than ours.",
    shown=pd.DataFrame(columns).rename(index=labels).rename_axis("Model"),
)
show.say(
    f"In real time the default model's RMSE is {full.times_gdpnow.default:.2f} times GDPNow's, the "
    f"combination's {full.times_gdpnow.combination:.2f} times and the paper's model's "
    f"{full.times_gdpnow.paper:.2f} times. Without 2020 the ratios are {calm.times_gdpnow.default:.2f}, "
    f"{calm.times_gdpnow.combination:.2f} and {calm.times_gdpnow.paper:.2f}."
)

# %%
errors = nowcasts[["paper", "combination", "gdpnow", "default"]]
errors = errors.sub(first_release.reindex(nowcasts.index), axis=0)
show.figure(
    "audit_real_time_errors",
    "Real-time errors.",
    plots.lines(errors.rename(columns=labels), "Nowcast minus first release, points"),
    errors,
    alt="The errors by quarter of the paper's model, the combination, GDPNow and the default model.",
)
misses = [f"{errors[name].abs().max():.2f} in {errors[name].abs().idxmax()}" for name in errors]
show.say(
    f"The largest miss of the paper's model is {misses[0]}, and the combination's {misses[1]}. GDPNow's is "
    f"{misses[2]}, and the default model's {misses[3]}."
)

# %% [markdown]
# ## The combinations that we tried
#
# These are the variants that we ran on vintages before settling the challengers' combination. We ran them
# first on whole histories from 1992, and then on the paper's sample. The manual's page on accuracy describes
# the trials behind the default model.

# %%
ways = {"mean": "Mean", "median": "Median", "inverse_mse": "Weights from past errors"}
designs, words = {}, dict(labels)
for lags, with_lag in enumerate(["no lag", "one lag"]):
    for how, way in ways.items():
        designs[f"{how}, {lags} lags"] = nc.challengers(terms, combine=how, ar_order=lags)["combination"]
        words[f"{how}, {lags} lags"] = f"{way}, {with_lag} of growth"
tried = nc.scoreboard(nowcasts_of(designs, archive).join(nowcasts["paper"]), first_release, against="paper")
shown = tried.rename(index=words).set_axis(["Quarters", "RMSE", "MAE", "p"], axis=1).rename_axis("Model")
show.table("audit_real_time_tried", "Every combination tried in real time.", tried, shown=shown)
variants = tried["rmse"].drop("paper")
show.say(f"Their RMSEs run from {variants.min():.3f} to {variants.max():.3f}.")
