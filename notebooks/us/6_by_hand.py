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
# # One US nowcast by hand
#
# A referee should not have to trust our library. Here we redo one quarter of the backtest
# in [Figure 2](3_backtest.ipynb#us_figure_2) with nothing but pandas and statsmodels.
# This is the call whose answer we want to reach.

# %% tags=["parameters"]
data_dir = ""  # a folder whose us/ files replace the shipped ones
us_quarter = "2020Q2"  # the quarter to nowcast

# %%
import numpy as np
import pandas as pd
from statsmodels.regression.linear_model import OLS

import nowcastlib as nc

study = nc.load_study("us", data_dir)
levels = study.series  # each series in levels, from the author's first date

# %% tags=["show-code"]
formula = "target ~ retail + indpro + payems + sentiment"
run = nc.backtest(formula, study.panel(), start=us_quarter, end=us_quarter)
library = run.results.iloc[0]

# %% [markdown]
# ## The indicators
#
# We start from the published levels, and take each indicator's month-on-month change: 100
# times the log difference, or the plain difference for sentiment. These are the three
# months of the quarter to nowcast.

# %% tags=["show-code"]
quarter = pd.Period(us_quarter, "Q")
activity = pd.DataFrame({name: levels[name] for name in ["retail", "indpro", "payems"]})
changes = 100 * np.log(activity).diff()
changes["sentiment"] = levels["sentiment"].diff()
print(changes[changes.index.asfreq("Q") == quarter].round(2))

# %% [markdown]
# The regressors are the quarterly means of those changes, last quarter's growth and a
# constant. A fall in one month and a recovery in the next cancel in the mean, even though
# they leave the quarter's average level, which is what GDP measures, lower than before.

# %% tags=["show-code"]
growth = (100 * np.log(levels["gdp"]).diff()).rename("growth")
means = changes.groupby(changes.index.asfreq("Q")).mean()
regressors = means.assign(lag=growth.shift(1), constant=1.0)
print(regressors.loc[quarter - 2 : quarter].round(2))

# %% [markdown]
# ## The regression and the nowcast
#
# The equation is fitted on the quarters before this one, and on no others. The nowcast is
# then the sum of each coefficient times its regressor's new value.

# %% tags=["show-code"]
past = regressors.join(growth).loc[: quarter - 1].dropna()
fit = OLS(past["growth"], past[regressors.columns]).fit()
terms = pd.DataFrame({"coefficient": fit.params, "value": regressors.loc[quarter]})
terms["product"] = terms["coefficient"] * terms["value"]
nowcast = terms["product"].sum()
print(terms.round(3))

# %% [markdown]
# ## The check
#
# statsmodels supplies the prediction interval. If the nowcast or either end of the
# interval differed from the library's, the next lines would stop the build.

# %% tags=["show-code"]
prediction = fit.get_prediction(regressors.loc[[quarter]])
lower, upper = prediction.conf_int(obs=True, alpha=0.05)[0]
expected = library[["nowcast", "ci_lower", "ci_upper"]]
assert np.allclose([nowcast, lower, upper], expected, rtol=0, atol=1e-9)

# %% tags=["plumbing"]
show = nc.Exhibits(study)
show.say(
    f"Fitted on {len(past)} quarters, the equation nowcasts {quarter} at {nowcast:.6f} by hand and at "
    f"{library.nowcast:.6f} by the library, with a 95% interval from {lower:.2f} to {upper:.2f}. The outcome "
    f"was {growth[quarter]:.2f}."
)
