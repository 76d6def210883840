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

# %% [markdown] tags=["defaults"]
# The US paper reproduces. Its table comes out to the last digit, and most of what it says
# about them holds. What its headline comparison does not show is that
# [the bridge earned nearly all of its advantage in 2020](audit/1_us_tests.ipynb). In other years it was about
# as accurate as the mean of past growth, and from 2022 it has been less accurate than the naive benchmark.
#
# The Portuguese paper replicates in outline. On our later vintages and stand-ins the error falls through the
# quarter, though it stays above the published one, and the ensemble beats Theta. We do not find the last gain
# by day 100, for which we lack the data that the authors credit. Two results do not depend on the stand-ins.
# The published Theta errors appear only if we depart from the text and apply Theta to growth. And
# [the published coefficients](portugal/2_equations.ipynb) cannot come from past growth as the text defines
# it, if their standard errors are the ordinary ones. That may be a slip in the description, and does not show
# that the published nowcast errors are wrong.
#
# Three lessons follow for anyone who builds or judges a nowcast.
#
# 1. **Score ordinary years apart.** One year of crisis can supply almost all of a model's advantage, and it
#    breaks the usual tests. The mean of past growth is a harder rival than an autoregression fitted through
#    2020.
# 2. **Get the simple steps right first.** Averaging the months before taking growth is the largest single
#    gain that we found for the US equation, and no richer model is significantly better than either paper's.
#    Of the Portuguese method's parts, the median helps in both countries. We find no gain from the trend fill
#    or the correction, and neither method brings an advantage to the other's country.
# 3. **Publish the code.** The US results reproduce because the author's script settles what the text leaves
#    open. For Portugal we had to infer such choices from the tables, and one regressor remains unknown. We
#    list [our questions for the authors](appendix/readings.ipynb), who may well be able to answer them at
#   once.
#
# Our own results have limits. We chose among readings of the Portuguese paper after seeing which matched its
# tables, and we could not recompute the central bank's model. Our improvements were designed with 2020 known,
# so their errors flatter them. And all these backtests use revised data, because we cannot distribute the
# vintages that [a real-time test](audit/real_time.ipynb) needs.

# %% [markdown] tags=["supplement"]
# ## The findings in numbers
#
# These sentences are computed by the other notebooks, so they follow any change of parameters or data.

# %% tags=["parameters"]
# None: this notebook sums up the others, with whatever parameters they ran.

# %% tags=["plumbing"]
import nowcastlib as nc
from nowcastlib.publish.ledger.results import Results

show = nc.Exhibits()
for finding in Results.load().findings:
    show.say(finding)
