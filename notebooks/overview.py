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
# # Overview
#
# Official GDP comes out a month or more after its quarter ends. A *nowcast* estimates it sooner, from
# monthly indicators that are already public. This compendium rebuilds two papers that do so with
# *bridge equations*: regressions of quarterly growth on the indicators' quarterly averages.
#
# - [Coverdale](references.bib#coverdale), *nowcast: Economic Nowcasting with Bridge Equations and
#   Real-Time Evaluation in R*, fits one equation to four US indicators, and tests it out of sample
#   against a naive benchmark.
# - [Assunção and Fernandes](references.bib#assuncao), *Nowcasting GDP: An Application to Portugal*,
#   fill each indicator's missing months from its trend, take the median of six equations and their
#   error-corrected twins, and follow the error as the quarter's data arrive.

# %% tags=["parameters"]
# None: this notebook sums up the others, with whatever parameters they ran.

# %% tags=["plumbing"]
import pandas as pd

import nowcastlib as nc
from nowcastlib.publish.ledger import agreement, claims
from nowcastlib.publish.ledger import numbers as ledger
from nowcastlib.publish.ledger.results import PAPERS, Results

show = nc.Exhibits()
results = Results.load()
numbers, judged = results.ledger, results.claims
printed = ledger.published()

# %% [markdown]
# ## What we did
#
# We wrote both methods afresh in Python, rebuilt every figure and table, and set each printed number
# beside ours. Where we have a paper's data, that is a *reproduction*, and the digits should match. Where
# we have later vintages, or must let a public series *stand in* for one that we lack, it is a
# *replication*, and only the conclusions can be expected to match. An audit then judges each claim in
# the papers' prose, checks each print against itself, and tries other models on the same data.
#
# ## What we found

# %%
for finding in results.findings:
    show.say(finding)
if len(judged):
    show.say(f"Of {len(judged)} claims in the two papers' prose, {claims.tally(judged['verdict'])}.")

# %%
dots = agreement.by_exhibit(numbers)
show.figure(
    "overview_agreement",
    f"All {len(printed)} printed numbers, and how ours agree with them.",
    agreement.plot(dots),
    dots,
    note="One mark is one number. A sample size is no test of a method, so equal ones are set apart.",
    alt="A row of marks for each printed exhibit, one for each number. In all: "
    f"{ledger.tally(numbers) or 'none was computed'}.",
)
show.say(ledger.RULES)

# %% [markdown]
# [The picture](#overview_agreement) is strict: it asks for the printed digits even where the data are
# not the authors'. For the Portuguese regressions the fairer test is whether signs and significance
# agree, which [their own section](portugal/2_equations.ipynb) reports. [The ledger](appendix/ledger.ipynb)
# gives the cause of every gap, and says which causes are guesses.

# %%
if len(judged):
    counts = pd.crosstab(judged["paper"], judged["verdict"]).reindex(
        index=[paper for paper in PAPERS if paper in set(judged["paper"])],
        columns=claims.VERDICTS,
        fill_value=0,
    )
    show.table(
        "overview_claims",
        "The claims in each paper's prose, by verdict.",
        counts,
        note="A claim fails only if it is false on the print or on the same data, under every reasonable "
        "reading. One that is not replicated was not seen on stand-ins, or under some readings only, which "
        "says nothing against the authors.",
        shown=counts.rename(PAPERS).rename(columns=str.capitalize).rename_axis("Paper"),
    )

# %% [markdown] tags=["defaults"]
# ## What we could not do
#
# - **Use the Portuguese authors' data or code.** We found neither in public. Other series stand in for
#   the climate indicator, cement sales, card transactions and Euro-coin, our monthly trade is of goods
#   alone, and our vintages are later. A dagger (†) marks each exhibit that rests on a stand-in.
# - **Settle what the Portuguese text leaves open.** We chose among readings after trials beside the
#   print, and [list those that we tried](appendix/readings.ipynb).
# - **Recompute the central bank's model** in the Portuguese Table A4, which the paper itself quotes.
# - **Test in real time.** We use revised data: the vintages that [a real-time test](audit/real_time.ipynb)
#   needs cannot ship. Our own challengers were also designed with hindsight, so their errors flatter them.
# - **Check the series against their publishers.** A model transcribed them from
#   [public copies](appendix/sources.ipynb).

# %% [markdown]
# ## Where to read on
#
# - **The US paper:** its [data](us/1_data.ipynb), [equation](us/2_bridge.ipynb),
#   [backtest](us/3_backtest.ipynb), [comparisons](us/4_comparison.ipynb) and
#   [pandemic year](us/5_pandemic.ipynb), then [one nowcast by hand](us/6_by_hand.ipynb).
# - **The Portuguese paper:** its [data](portugal/1_data.ipynb), [equations](portugal/2_equations.ipynb),
#   [ensemble](portugal/3_ensemble.ipynb) and [benchmark](portugal/4_theta.ipynb), then
#   [one quarter by hand](portugal/5_by_hand.ipynb).
# - **The audit:** the [US claims](audit/1_us.ipynb), the [Portuguese claims](audit/2_portugal.ipynb),
#   [other models](audit/3_challengers.ipynb), and [each print against itself](audit/4_print.ipynb).
# - **Your own data:** [the worked example](nowcast.ipynb) is the notebook that `nowcast report` runs.
#
# Each section of the report is a notebook, and `python run.py` rebuilds them all.

# %% tags=["plumbing"]
us, portugal = (numbers[numbers["paper"] == paper] for paper in PAPERS)
theta = portugal[agreement.is_theta(portugal)]
abstract = [
    "We rebuild two papers that nowcast GDP with bridge equations, for the United States and for Portugal, "
    f"and set {len(numbers)} printed numbers beside our own."
]
exact = [(rows["verdict"] == "exact").sum() for rows in (us, theta)]
if len(us):
    abstract.append(f"We match {exact[0]} of the US paper's {len(us)} to the last digit.")
if len(theta):
    abstract.append(
        f"For Portugal we match {exact[1]} of the Theta benchmark's {len(theta)}, on a reading of the text "
        "that we chose for its match."
    )
if len(portugal) > len(theta):
    basis = "later vintages" + " and stand-in series" * ("stand-in" in set(portugal["verdict"]))
    abstract.append(f"The Portuguese equations and their ensemble can only be replicated, on {basis}.")
if len(judged):
    abstract.append(f"Of {len(judged)} claims in the papers' prose, {claims.tally(judged['verdict'])}.")
show.say(
    " ".join([*abstract, "Every result is computed by the notebooks that make up this text."]), "abstract"
)
