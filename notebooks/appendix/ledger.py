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
# # The ledger
#
# The ledger sets our number beside each one that the papers publish. Its verdicts follow rules that are
# the same for every number, and no published number feeds a computation. `figures/ledger.csv` has ours
# to ten decimals.

# %% tags=["parameters"]
# None: this notebook sums up the others, with whatever parameters they ran.

# %% tags=["plumbing"]
import pandas as pd

import nowcastlib as nc
from nowcastlib.publish.ledger import agreement
from nowcastlib.publish.ledger import numbers as ledger
from nowcastlib.publish.ledger.results import Results

show = nc.Exhibits()
results = Results.load()
numbers = results.named

# %% tags=["plumbing"]
show.say(ledger.RULES)
counts = agreement.by_exhibit(results.ledger)
counts = counts.loc[:, counts.any()]
show.table(
    "ledger_counts",
    "The published numbers of each exhibit, by verdict.",
    counts,
    shown=counts.map(lambda count: str(count or "")).rename(columns=str.capitalize).rename_axis("Exhibit"),
)

# %% [markdown]
# ## Why numbers differ
#
# Every number that is not exact has a cause. A cause that we could not show says that it is a guess.

# %% tags=["plumbing"]
inexact = numbers[numbers["verdict"] != "exact"]
place = results.ledger.apply(
    lambda entry: agreement.exhibit_name(entry.paper, entry.exhibit), axis=1, result_type="reduce"
)
causes = pd.DataFrame(
    [
        (str(number), cause, "; ".join(place[rows.index].unique()), len(rows))
        for number, (cause, rows) in enumerate(inexact.groupby("cause", sort=False), 1)
    ],
    columns=["Cause", "Explanation", "Where", "Numbers"],
)
show.table("ledger_causes", "The causes, and how many numbers each covers.", causes)

# %% [markdown]
# ## Every number
#
# The last column points to [the causes](#ledger_causes). Ours has one more digit than the paper's, to show
# how near a miss is.

# %% tags=["plumbing"]
same = ledger.equal_counts(results.ledger)
cause_numbers = dict(zip(causes["Explanation"], causes["Cause"], strict=True))
entries = pd.DataFrame(
    [
        (
            place[entry.Index],
            entry.row,
            entry.column,
            ""
            if pd.isna(entry.ours)
            else f"{entry.ours:z.{ledger.decimals(entry.printed) + (not same[entry.Index])}f}",
            entry.printed,
            "same" if same[entry.Index] else entry.verdict,
            cause_numbers.get(entry.cause, ""),
        )
        for entry in numbers.itertuples()
    ],
    columns=["Exhibit", "Row", "Column", "Ours", "Published", "Verdict", "Cause"],
)
show.table("ledger_numbers", "Ours beside every published number.", entries)
