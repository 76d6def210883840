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
# Revised data flatter a backtest. Here each nowcast sees the vintages of its own day and is scored
# against the first release, which is how GDPNow's record was made.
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

# %%
from dataclasses import replace
from hashlib import sha256
from pathlib import Path

import pandas as pd

import nowcastlib as nc
from nowcastlib.publish import plots

if not vintages:
    raise nc.DataError(
        "Name a file or folder of vintages with -p vintages PATH. The notebook says how to get them."
    )
study = nc.load_study("us", data_dir)
show = nc.Exhibits(study)

files = sorted(Path(vintages).glob("*.csv*")) or [Path(vintages)]
table = pd.concat(map(nc.read_vintages, files), keys=range(len(files)))
show.inputs({path: sha256(path.read_bytes()).hexdigest() for path in files})
names = indicators + [name for name in extra_indicators if (table["series"] == name).any()]

# %% [markdown]
# ## The contest
#
# The paper's recipe and the challengers of the audit run unchanged. Where
# two files hold the same vintage of a series, the first file's is used.

# %%
table = table[table["series"].isin([target, *names]) & (table["date"] >= data_from)]
source = table.assign(file=table.index.get_level_values(0)).reset_index(drop=True)
archive = nc.Vintages(
    source[source["file"] == source.groupby(["series", "vintage"])["file"].transform("min")], target
)

terms = {name: nc.Regressor(name, "log_diff") for name in names}
as_in_paper = {name: replace(terms[name], order="changes_first", fill="average") for name in indicators}
field = {"paper": nc.Bridge("target ~ " + " + ".join(indicators), as_in_paper), **nc.challengers(terms)}


def nowcasts_of(models):
    runs = {
        name: nc.backtest(model, archive, first_nowcast, end=sample_end, day=day)
        for name, model in models.items()
    }
    return pd.DataFrame({name: run.results["nowcast"] for name, run in runs.items()})


nowcasts = nowcasts_of(field).assign(gdpnow=nc.from_annual_rate(study.series["gdpnow"]))
first_release = archive.first_releases()

# %%
samples = {"all": nowcasts, "ex_2020": nowcasts[nowcasts.index.year != 2020]}
boards = {name: nc.scoreboard(rows, first_release, against="paper") for name, rows in samples.items()}
board = pd.concat(
    {name: one.assign(times_gdpnow=one.rmse / one.rmse["gdpnow"]) for name, one in boards.items()},
    names=["sample"],
)
show.table(
    "audit_real_time",
    f"Real-time errors on day {day}, against first releases.",
    board,
    note=f"The challengers use {', '.join(names)}. GDPNow's is its last nowcast, which is usually a few "
    "days later.",
)
ratio = board.loc[("all", "combination"), "times_gdpnow"]
show.say(
    f"In real time the combination's RMSE is {ratio:.2f} times GDPNow's. Our aim, under 1.5, is "
    f"{'met' if ratio < 1.5 else 'not met'}.",
    "verdict",
)
errors = nowcasts[["paper", "combination", "gdpnow"]].sub(first_release.reindex(nowcasts.index), axis=0)
show.figure(
    "audit_real_time_errors",
    "Real-time errors.",
    plots.lines(errors, "Nowcast minus first release, points"),
    errors,
)

# %% [markdown]
# ## All that we tried
#
# These are the variants that we ran on vintages before settling the combination. We ran them first on
# whole histories from 1992, and then on the paper's sample, which is the default.

# %%
designs = {
    f"{how}, {lags} lags": nc.challengers(terms, combine=how, ar_order=lags)["combination"]
    for lags in (0, 1)
    for how in ("mean", "median", "inverse_mse")
}
tried = nc.scoreboard(nowcasts_of(designs).join(nowcasts["paper"]), first_release, against="paper")
show.table("audit_real_time_tried", "Every combination tried in real time.", tried)
