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
# # The verdicts
#
# We ask two questions of each claim in the papers' prose. Does it agree with the paper's own numbers? And
# does our computation support it? Only the second decides the verdict.
#
# A claim *holds* if we see it as the authors would mean it, and a tie is no support. It is *mixed* if, on the
# same data, it is true under some reasonable readings only, and it *fails* if it is clearly false under all
# of them. A claim that we do not see on stand-ins is *not replicated*, which says nothing against the
# authors. A language model chose the claims and their readings, with the results in view.
# [The summary](#overview_claims) counts the verdicts, and [the list](#claims_list) gives each one.

# %% tags=["parameters"]
# None: this notebook sums up the others, with whatever parameters they ran.

# %% tags=["plumbing"]
import pandas as pd

import nowcastlib as nc
from nowcastlib.publish.ledger import claims
from nowcastlib.publish.ledger.agreement import COUNTRIES
from nowcastlib.publish.ledger.results import Results

show = nc.Exhibits()
judged = Results.load().claims.sort_values("paper", ascending=False, kind="stable")
judged["in_paper"] = judged["in_paper"].replace("", "silent")
counts = pd.crosstab([judged["paper"], judged["in_paper"]], judged["verdict"])
counts = counts.reindex(columns=claims.VERDICTS, fill_value=0).sort_index(ascending=[False, True])
words = {"consistent": "Agree", "inconsistent": "Disagree", "silent": "Do not say"}
show.table(
    "overview_claims",
    "The papers' claims, by what their own numbers say and by our verdict.",
    counts,
    note="Most Portuguese verdicts rest on stand-ins, on which no claim can fail or be mixed.",
    shown=counts.rename(COUNTRIES | words)
    .rename(columns=str.capitalize)
    .rename_axis(["Paper", "Its own numbers"]),
)
for paper, rows in judged.groupby("paper", sort=False):
    name = {"us": "US", "pt": "Portuguese"}[paper]
    show.say(f"Of the {name} paper's {len(rows)} claims, {claims.tally(rows['verdict'])}.")

# %% tags=["plumbing"]
listed = judged[["paper", "claim", "in_paper", "verdict", "basis"]].reset_index(drop=True)
show.table(
    "claims_list",
    "Each claim, and its two answers.",
    listed,
    shown=listed.replace({"paper": COUNTRIES, "in_paper": words, "basis": {"print": "the paper"}}).set_axis(
        ["Paper", "Claim", "Its own numbers", "Our verdict", "Basis"], axis=1
    ),
)
