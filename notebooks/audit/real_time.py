# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["supplement"]
# # The US nowcast in real time
#
# Revised data can flatter a backtest, since they hold corrections that no forecaster had.
# Here each nowcast sees only the vintages of its own day, and is scored against the first
# release of GDP. The Atlanta Fed's GDPNow made its record in the same way, so the two
# meet on equal terms, as they could not in [the challengers'
# notebook](../improve/2_challengers.ipynb).
#
# Vintages cannot ship with the compendium, so this notebook is outside the default run
# and is stored without outputs. To get them, download each series from ALFRED
# (alfred.stlouisfed.org) with its vintage dates as columns, into one folder. Or list the
# days that you want:
#
# ```
# nowcast fetch us --data downloads --vintage 2020-01-24 --vintage 2020-04-24 ...
# nowcast reproduce real_time -p vintages downloads/us/vintages
# ```
#
# A long table with the columns `series,date,vintage,value` serves as well. Each vintage
# must be a whole history. The first release is read from the first vintage that holds the
# quarter, so sparse vintages give a later estimate than the advance one.

# %% tags=["parameters"]
vintages = ""  # a file of vintages, or a folder of such files
data_dir = ""  # a folder whose us/gdpnow_final.csv replaces the shipped one
target = "GDPC1"
indicators = ["RSAFS", "INDPRO", "PAYEMS"]  # the paper's, less sentiment
extra_indicators = ["PCEC96"]  # for the challengers, if the vintages have them
day = 114  # 24 days after the quarter
data_from = "2001-10-01"  # the paper's cut
first_nowcast = "2016Q4"
sample_end = "2025Q1"

# %%
from dataclasses import replace
from pathlib import Path

import pandas as pd

import nowcastlib as nc
from nowcastlib.desk.inference.frames import draft_frame
from nowcastlib.releases import date_of

study = nc.load_study("us", data_dir)

# %% tags=["plumbing"]
if not vintages:
    raise nc.DataError(
        "Name a file or folder of vintages with -p vintages PATH. The notebook says how to get them."
    )

# %%
files = sorted(Path(vintages).glob("*.csv*")) or [Path(vintages)]
table = pd.concat(nc.read_vintages(path).assign(file=n) for n, path in enumerate(files))
first_file = table.groupby(["series", "vintage"])["file"].transform("min")
table = table[table["file"] == first_file]


def nowcast_of(model, archive):
    run = nc.backtest(model, archive, first_nowcast, end=sample_end, day=day)
    return run.results["nowcast"]


# %% [markdown]
# ## The paper's model and its challengers
#
# [Coverdale's](../references.bib#coverdale) recipe and the challengers run unchanged, on
# a few named series and from the date at which the paper cuts its data. Where two files
# hold the same vintage of a series, the first file's is used.

# %%
available = set(table["series"])
names = indicators + [name for name in extra_indicators if name in available]
wanted = table["series"].isin([target, *names]) & (table["date"] >= data_from)
archive = nc.Vintages(table[wanted], target)

# %%
terms = {name: nc.Regressor(name, "log_diff") for name in names}
as_in_paper = {"order": "changes_first", "fill": "average"}
paper_terms = {name: replace(terms[name], **as_in_paper) for name in indicators}
paper = nc.Bridge("target ~ " + " + ".join(indicators), paper_terms)

field = {"paper": paper, **nc.challengers(terms)}
nowcasts = pd.DataFrame({name: nowcast_of(field[name], archive) for name in field})

# %% [markdown]
# ## The default model
#
# This is the model that an analyst gets from a bare table: the median of three
# regressions on every series in the files, drawn towards simple rules by their record. It
# uses each series' whole history. How each series enters is inferred once, from the
# vintages of the first nowcast's day. Everything else is estimated afresh at each origin.
#
# **Its design had hindsight.** We chose it after trials on several panels, among them US
# vintages from 2016 to 2025. Its record over those years may therefore overstate what it
# would do in future.

# %%
first_day = date_of(pd.Period(first_nowcast, "Q"), day)
early = table[table["vintage"] <= first_day]
at_first = nc.Vintages(early, target).on(first_day)
inferred = draft_frame(at_first, target, units=dict.fromkeys(at_first, "level")).study

# %%
used = [inferred.spec.target, *inferred.variables()]
renamed = {inferred.label(name): name for name in used}
whole = nc.Vintages(table.assign(series=table["series"].map(renamed)), used[0])
nowcasts["default"] = nowcast_of(inferred.ensemble(), whole)

# %% tags=["plumbing"]
from hashlib import sha256

from nowcastlib.extensions.challengers import LABELS
from nowcastlib.publish import plots

show = nc.Exhibits(study)
show.inputs({path: sha256(path.read_bytes()).hexdigest() for path in files})
labels = LABELS | {"paper": "The paper's model", "default": "The default model", "gdpnow": "GDPNow"}
unused = sorted(available - set(renamed))
show.say(
    f"The default model draws on {len(inferred.variables())} indicators."
    + f" It leaves out {', '.join(unused)}, which on {first_day:%Y-%m-%d} had no vintage or was of no use."
    * bool(unused)
)

# %% [markdown]
# ## The comparison
#
# The quarters of 2020 are so extreme that they settle any score that includes them, so
# [the table](#audit_real_time) has each model's error both with and without that year.

# %%
nowcasts["gdpnow"] = nc.from_annual_rate(study.series["gdpnow"])
first_release = archive.first_releases()
samples = {"all": nowcasts, "ex_2020": nowcasts[nowcasts.index.year != 2020]}
boards = {}
for sample, rows in samples.items():
    board = nc.scoreboard(rows, first_release, against="paper")
    boards[sample] = board.assign(times_gdpnow=board.rmse / board.rmse["gdpnow"])

# %% tags=["plumbing"]
full, calm = boards["all"], boards["ex_2020"]
columns = {"RMSE": full.rmse, "Over GDPNow's": full.times_gdpnow, "p": full.dm_p_value}
columns |= {"RMSE without 2020": calm.rmse, "Over GDPNow's without 2020": calm.times_gdpnow}
columns |= {"p without 2020": calm.dm_p_value}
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

# %% tags=["plumbing"]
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
# These are the variants that we ran on vintages before settling the challengers'
# combination. We ran them first on whole histories from 1992, and then on the paper's
# sample. The manual's page on accuracy describes the trials behind the default model.

# %%
trials = nowcasts[["paper"]].copy()
for lags in (0, 1):
    for how in ("mean", "median", "inverse_mse"):
        model = nc.challengers(terms, combine=how, ar_order=lags)["combination"]
        trials[f"{how}, {lags} lags"] = nowcast_of(model, archive)

tried = nc.scoreboard(trials, first_release, against="paper")
tried_ex_2020 = nc.scoreboard(trials[trials.index.year != 2020], first_release, "paper")

# %% tags=["plumbing"]
words = labels | {"mean": "Mean", "median": "Median", "inverse_mse": "Weights from past errors"}
words |= {"0 lags": "no lag of growth", "1 lags": "one lag of growth"}
both = tried.join(tried_ex_2020[["rmse", "dm_p_value"]], rsuffix="_ex_2020")
both = both.loc[[*both.index.drop("paper"), "paper"]]
headings = ["Quarters", "RMSE", "MAE", "p", "RMSE without 2020", "p without 2020"]
shown = both.rename(index=lambda name: ", ".join(words[part] for part in name.split(", ")))
shown = shown.set_axis(headings, axis=1).rename_axis("Model")
show.table("audit_real_time_tried", "Every combination tried in real time.", both, shown=shown)
variants = tried["rmse"].drop("paper")
show.say(f"Their RMSEs run from {variants.min():.3f} to {variants.max():.3f}.")
