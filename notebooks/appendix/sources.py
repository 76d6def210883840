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
# # Sources
#
# These are all the files that the run read. The shipped ones are in `data/`, where `catalog.csv` also
# gives each one's unit, its span and the public copy that it came from. A checksum lets a reader
# confirm that a file is the one behind these results.

# %% tags=["parameters"]
# None: this notebook sums up the others, with whatever parameters they ran.

# %% tags=["plumbing"]
import nowcastlib as nc
from nowcastlib.publish.ledger.results import SOURCES_NOTE, Results

show = nc.Exhibits()
files = Results.load().sources.drop(columns="shipped")

# %% tags=["plumbing"]
show.table("sources", "The files that were read.", files, SOURCES_NOTE, code=["File", "SHA-256"])

# %% [markdown]
# The series belong to their publishers, whose terms of redistribution we have not read. The Michigan
# index of consumer sentiment is under copyright. `docs/data.md` gives each source's citation and rights.
