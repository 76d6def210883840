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
# # Introduction
#
# Official GDP comes out a month or more after its quarter ends. A *nowcast* estimates it sooner, from monthly
# indicators that are already public. The simplest tool for the job is the *bridge equation*, a regression of
# quarterly growth on the indicators' quarterly averages, as in [Baffigi et al.](references.bib#baffigi2004).
# We replicate two papers that make the case for it.
#
# - [Coverdale](references.bib#coverdale) fits one equation to four US indicators, and finds that it nearly
#   halves the error of a naive benchmark, an autoregression of growth.
# - [Assunção and Fernandes](references.bib#assuncao) fill the missing months of each Portuguese indicator
#   from its trend, and take the median of six equations and their error-corrected twins. They find that the
#   error falls as the quarter's data arrive, to about that of the central bank's far larger model, by
#   [Dias, Pinheiro and Rua](references.bib#dias).

# %% tags=["parameters"]
# None: this notebook sums up the others, with whatever parameters they ran.

# %%
from nowcastlib.publish.ledger import agreement
from nowcastlib.publish.ledger.results import PAPERS, Results

results = Results.load()  # what the other notebooks found
numbers = results.ledger  # ours beside each published number

# %% tags=["plumbing"]
import nowcastlib as nc
from nowcastlib.publish.ledger import numbers as ledger

show = nc.Exhibits()
us, portugal = (numbers[numbers["paper"] == paper] for paper in PAPERS)
theta = portugal[agreement.is_theta(portugal)]
on_us = ["We rebuild two papers that nowcast GDP from monthly indicators with bridge equations."]
on_portugal, closing = [], []


def exact(rows):
    return (rows["verdict"] == "exact").sum()


if len(us):
    lead = "Coverdale's US results reproduce" if exact(us) > 0.9 * len(us) else "In Coverdale's US paper"
    on_us.append(f"{lead}: we match {exact(us)} of {len(us)} published numbers to the last digit.")

if (periods := results.table("us_errors_by_period")) is not None:
    whole, calm, recent = (periods.loc[name] for name in ("all", "without_2020", "from_2022"))
    if calm.naive - calm.bridge < (whole.naive - whole.bridge) / 4:
        on_us.append("But little of the equation's advantage lies outside 2020.")
    on_us.append(
        f"Its root mean squared error is {whole.bridge:.2f} points of quarterly growth, against "
        f"{whole.naive:.2f} for a naive benchmark. Without 2020 it is {calm.bridge:.2f}, against "
        f"{calm.naive:.2f} for that benchmark and {calm['mean']:.2f} for the mean of past growth."
    )
    if recent.naive < recent.bridge:
        on_us.append("From 2022 the benchmark is the more accurate.")

errors = portugal.query("exhibit == 'table_a3' and column == 'mae'").set_index("row")
ours, theirs = errors["ours"].dropna(), errors["printed"].astype(float)
if {"day_0", "day_60", "day_100"} <= set(ours.index):
    rough = (ours / theirs - 1).filter(like="day").abs().max() < 0.25
    data = "later vintages of the data" + ", with stand-ins for series that we lack" * (
        "stand-in" in set(portugal["verdict"])
    )
    on_portugal.append(
        f"Assunção and Fernandes's Portuguese errors {'replicate roughly' if rough else 'do not replicate'}, "
        f"on {data}. From the start of the quarter to day 100, ten days after its end, our mean absolute "
        f"error goes from {ours.day_0:.2f} to {ours.day_100:.2f}, and the published one from "
        f"{theirs.day_0:.2f} to {theirs.day_100:.2f}."
    )
    if ours.day_60 - ours.day_100 < 0.005:
        on_portugal.append("We do not find their last gain, from day 60 to day 100.")
    on_portugal.append("Our estimation window expands, where the paper says “rolling”.")

if (bound := results.table("pt_gdp_bound")) is not None and not bound["possible"].all():
    on_portugal.append(
        "Their coefficients do not replicate, and other data for the indicators would not mend that. If the "
        "standard errors are the ordinary ones, the coefficients cannot come from past GDP growth as the "
        "text defines it: that regressor alone fits GDP better than the published table allows."
    )

if len(theta) and exact(theta) > 0.9 * len(theta):
    on_portugal.append(
        f"We match {exact(theta)} of the {len(theta)} numbers on their Theta benchmark, but only by applying "
        "it to growth, where the text applies it to the level of GDP."
    )

if (abroad := results.table("cross_country")) is not None:
    in_us, in_portugal = abroad["us_to_2019"], abroad["portugal"]
    if min(in_us["correction"] / in_us["mean"], in_portugal["us_bridge"] / in_portugal["mean"]) > 0.95:
        closing.append("In the other's country, neither method gains much on the mean of past growth.")

closing.append("The original authors have not been contacted.")
for sentences in filter(None, [on_us, on_portugal, closing]):
    show.say(" ".join(sentences), "abstract")

# %% [markdown]
# We wrote both methods afresh in Python, rebuilt every figure and table, and set each published number beside
# ours. Where we have a paper's data, that is a *reproduction*, and the digits should match. Where we have
# only later vintages or substitute series, it is a *replication*, and only the conclusions can be expected
# to match. [The agreement chart](#overview_agreement) shows the outcome for every number, and
# [the ledger](appendix/ledger.ipynb) gives the cause of each gap, or says that it is a guess.

# %%
dots = agreement.by_exhibit(numbers)  # the ledger's verdicts, counted by exhibit

# %% tags=["plumbing"]
show.figure(
    "overview_agreement",
    f"All {len(ledger.published())} published numbers, and how ours agree with them.",
    agreement.plot(dots),
    dots,
    note=f"One mark is one number. {ledger.RULES}",
    alt="A row of marks for each published exhibit, one for each number. In all: "
    f"{ledger.tally(numbers) or 'none was computed'}.",
)

# %% [markdown]
# The next two parts rebuild [the US paper](us/1_data.ipynb) and [the Portuguese one](portugal/1_data.ipynb).
# We then ask [which of their claims hold](audit/0_verdicts.ipynb), and
# [what improves on them](improve/1_us_steps.ipynb), which includes running
# [each method in the other's country](improve/3_cross_country.ipynb). [The conclusion](conclusion.ipynb)
# draws the findings together. Every section is a notebook, and one command, `python run.py`, rebuilds them
# all.

# %% [markdown] tags=["supplement"]
# ## Using the notebooks
#
# - [The tutorial](tutorial.ipynb) goes from a table of data to a published nowcast in ten minutes.
# - [The explorer](explorer.ipynb) lets you move each paper's choices, and see the errors change.
# - One [US nowcast](us/6_by_hand.ipynb) and one [Portuguese quarter](portugal/5_by_hand.ipynb) are worked by
#   hand, without the library's models.
# - [The worked example](nowcast.ipynb) is the report that an analyst gets from their own data.

# %% [markdown] tags=["defaults"]
# ## Data
#
# For the United States we have real GDP, retail sales, industrial production, payrolls and consumer
# sentiment from late 2001 to early 2026, in the author's own vintage but for sentiment. We add the
# consumption of services, which the paper proposes as a further indicator. The backtest covers 2012 to 2025.
#
# For Portugal we found no public copy of the authors' data or code. We have GDP from 1995 in the vintage
# nearest to theirs, and later vintages of most other series. Public series
# [stand in](portugal/1_data.ipynb) for the rest, and a dagger (†) marks each result that rests on one. The
# backtest covers 2002 to 2019.
#
# Like both papers, we use data as since revised, and not as they stood at the time. A language model
# transcribed every series from [public copies](appendix/sources.ipynb), and none was checked against its
# publisher's site.
