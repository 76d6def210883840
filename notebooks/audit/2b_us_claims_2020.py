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
# # The US paper's claims about 2020
#
# Section 9 of [Coverdale](../references.bib#coverdale) follows the nowcast through the
# pandemic, explains its misses, and draws lessons about the model. We judge these claims
# in the same way as [the paper's others](2_us_claims.ipynb#the-data-and-the-fit).

# %% tags=["parameters"]
data_dir = ""  # a folder whose us/ files replace the shipped ones
start = 40  # quarters before the first nowcast
significance = 0.05  # the level of every test

# %%
from dataclasses import replace

import numpy as np
import pandas as pd
from scipy.stats import binomtest

import nowcastlib as nc
from nowcastlib.publish.ledger.claims import NEAR_TIE, above, level, weigh

study = nc.load_study("us", data_dir)
paper, four, panel = study.model("paper"), study.variables(), study.panel()
bridge = nc.backtest(paper.formula, panel, start)
bridge_2020 = nc.backtest(paper.formula, panel, "2020Q1", end="2020Q4")
year = bridge_2020.results

# %% [markdown]
# ## The four quarters
#
# The paper first describes each quarter. We count a fall as “sharp” if it exceeds two
# standard deviations of the quarterly changes before 2020. We read “over-correcting” as
# most of the error coming from the lag of growth.

# %%
nearly_exact = level(year.nowcast["2020Q1"], year.actual["2020Q1"])
captured = (year["nowcast"] / year["actual"])["2020Q2":"2020Q3"]
understated = captured.between(0, 1, inclusive="neither").all()

before_autumn = nc.bridge(paper.formula, panel.data[:"2020Q3"])
from_lag = before_autumn.coefficients.estimate["ar_1"] * year.actual["2020Q3"]
over_corrects = year.error["2020Q4"] < 0 and from_lag / year.error["2020Q4"] > 0.5

# %%
longest = nc.load_study("us", data_dir, changes={"since": None}).series
changes = pd.DataFrame()
for name in ["retail", "indpro", "payems", "services"]:
    changes[name] = nc.transform(nc.aggregate(longest[name], "Q"), "log_diff")

spring, earlier = changes.loc["2020Q2"], changes[:"2019Q4"]
fell_sharply = (spring < -2 * earlier.std()).all()
unprecedented = spring["services"] < earlier["services"].min()

# %% tags=["plumbing"]
show = nc.Exhibits(study)
case_study = show.printed("us", "case_2020")["printed"].unstack()
*falls, services = (f"{change:.1f}% for {study.label(name).lower()}" for name, change in spring.items())
published_share = (case_study.nowcast / case_study.realised)[["2020Q2", "2020Q3"]]
show.claim(
    "us",
    "The nowcast of 2020Q1 is nearly exact (section 9).",
    nearly_exact,
    f"It is {year.nowcast['2020Q1']:.2f} against an outcome of {year.actual['2020Q1']:.2f}.",
    in_paper=level(case_study.nowcast["2020Q1"], case_study.realised["2020Q1"]),
)
show.claim(
    "us",
    "In 2020Q2 and 2020Q3 the nowcast catches the direction but understates the magnitude (section 9).",
    understated,
    f"It is {captured['2020Q2']:.0%} of the fall and {captured['2020Q3']:.0%} of the rebound.",
    in_paper=published_share.between(0, 1, inclusive="neither").all(),
)
show.claim(
    "us",
    "Retail sales, production and payrolls fell sharply in 2020Q2, and the collapse in services was "
    "unprecedented (section 9).",
    fell_sharply and unprecedented,
    f"The quarter's average level changed by {', '.join(falls)} and {services}. The worst quarter for "
    f"services from {changes.index[0].year} to 2019 was {earlier.services.min():.1f}%. With changes first, "
    f"however, retail sales entered the equation at {panel.data.retail['2020Q2']:+.1f}% a month, which "
    "compares June with March.",
)
show.claim(
    "us",
    "In 2020Q4 the model over-corrects for the rebound before it (section 9).",
    over_corrects,
    f"The lag of growth contributes {from_lag:.2f} points to an error of {year.error['2020Q4']:.2f}.",
    in_paper=case_study.nowcast["2020Q4"] < case_study.realised["2020Q4"],
)

# %% [markdown]
# ## Services
#
# The paper puts the two large misses down to services, which none of its indicators
# covers, and says that adding consumption of services narrows them substantially. It
# reports no such trial, and its text allows either order of averaging and differencing,
# so we try both. We count a fall in RMSE of more than a tenth as substantial.

# %%
complete = nc.load_study("us", data_dir, changes={"series.gdp.lag": 31}).releases
orders = ["changes_first", "levels_first"]


def errors_2020(names, order):
    terms = {name: replace(study.regressor(name), order=order) for name in names}
    model = nc.Bridge("target ~ " + " + ".join(names), terms)
    return nc.backtest(model, complete, "2020Q1", end="2020Q4", day=120).errors


five = [*four, "services"]
before = pd.DataFrame({order: errors_2020(four, order) for order in orders})
after = pd.DataFrame({order: errors_2020(five, order) for order in orders})


# %%
def rmse(errors):
    return (errors**2).mean() ** 0.5


def narrows(old, new):
    return weigh(*map(above, (1 - NEAR_TIE) * rmse(old), rmse(new)))


misses = slice("2020Q2", "2020Q3")
due_to_services = narrows(before[misses], after[misses])
narrowed = narrows(before, after)


# %% tags=["plumbing"]
def effect_of_services(old, new, period):
    return (
        f"With changes first, as in the author's script, services take the RMSE of {period} from "
        f"{old.changes_first:.2f} to {new.changes_first:.2f}. With levels first, which the text allows, they "
        f"take it from {old.levels_first:.2f} to {new.levels_first:.2f}."
    )


show.claim(
    "us",
    "The misses of 2020Q2 and 2020Q3 come from services, which the indicators lack (section 9).",
    due_to_services,
    effect_of_services(rmse(before[misses]), rmse(after[misses]), "those two quarters"),
)
show.claim(
    "us",
    "Adding services consumption narrows the misses substantially (section 9).",
    narrowed,
    effect_of_services(rmse(before), rmse(after), "2020"),
)

# %% [markdown] tags=["defaults"]
# The suggestion is a good one, and [our most accurate
# bridge](../improve/1_us_steps.ipynb#audit_us_steps) rests on it. It needs the other
# order of averaging, because a collapse and a recovery within one quarter cancel in a
# mean of changes, for services as for the rest.

# %% [markdown]
# ## Uncertainty and direction
#
# Last, the paper draws two lessons about the model. They may be meant of 2020 or of the
# whole backtest, so we read them both ways. Intervals count as “sensible” if a binomial
# test does not reject their stated coverage. Direction counts as captured “reliably” if
# the sign of growth is right nine times in ten. Since GDP nearly always grows, we also
# ask this of the quarters in which it fell.


# %%
def covers(run):
    hits = run.covered
    return binomtest(int(hits.sum()), len(hits), 0.95).pvalue > significance


def right_sign(rows):
    return np.sign(rows["nowcast"]) == np.sign(rows["actual"])


sensible = weigh(covers(bridge), covers(bridge_2020))
contractions = bridge.results.query("actual < 0")
signs = [right_sign(rows) for rows in (bridge.results, year, contractions)]
reliably = weigh(*(right.mean() >= 0.9 for right in signs if len(right)))


# %% tags=["plumbing"]
def count(hits):
    return f"{hits.sum()} of {len(hits)}"


outside = bridge.covered[bridge.covered.index.year != 2020]
show.claim(
    "us",
    "The model reports sensible uncertainty (section 9).",
    sensible,
    f"Its 95% intervals hold the outcome in {count(bridge.covered)} quarters of the backtest. They do so in "
    f"{count(outside)} outside 2020, and in {count(bridge_2020.covered)} in that year. "
    "The paper shows no interval, and itself warns of shocks that the indicators do not cover.",
)
show.claim(
    "us",
    "The model captures direction reliably (section 9).",
    reliably,
    f"The sign is right in {count(signs[0])} quarters, where always predicting growth would be right in "
    f"{(bridge.results['actual'] > 0).sum()}. It is right in {count(signs[2])} contractions, and in "
    f"{count(signs[1])} quarters of 2020. The paper reports that year's wrong sign, but its four quarters "
    "are too few to settle the claim.",
)
