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
# # Conclusion

# %% tags=["parameters"]
# None: this notebook sums up the others, with whatever parameters they ran.

# %% tags=["plumbing"]
import nowcastlib as nc
from nowcastlib.publish.ledger.results import Results

show = nc.Exhibits()
for finding in Results.load().findings:
    show.say(finding)

# %% [markdown] tags=["defaults"]
# Three lessons follow for anyone who builds or judges a nowcast.
#
# 1. **Score ordinary years apart.** One year of crisis can supply almost all of a model's advantage, and it
#    breaks the usual tests. The mean of past growth is a harder rival than an autoregression fitted through
#    2020.
# 2. **The order of simple steps can matter more than the model.** Averaging the months before taking growth
#    does more for the US equation than any richer model that we tried. In the Portuguese method the median
#    earns its place in both countries, while the trend fill and the correction do not.
# 3. **Publish the code.** The US results reproduce because the author's script settles what the text leaves
#    open. For Portugal we had to infer such choices from the tables, and one regressor remains unknown. Its
#    authors could probably settle that in a line, and we list
#    [our questions for them](audit/4_portugal_claims.ipynb).
#
# Our own results have limits. The Portuguese ones rest on stand-ins and later vintages, and we chose among
# [readings of that paper](appendix/readings.ipynb) after seeing which matched its tables. We could not
# recompute the central bank's model, whose errors the paper quotes. Our improvements were designed with 2020
# known, so their errors flatter them. And all these backtests use revised data, because the vintages that
# [a real-time test](audit/real_time.ipynb) needs cannot be distributed with them.
