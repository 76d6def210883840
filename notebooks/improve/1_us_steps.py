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
# # Improving the US equation, one step at a time
#
# Five changes lead from the equation of [Coverdale](../references.bib#coverdale) to a
# combination of models. We average each indicator's levels before taking its change, as
# GDP itself is measured. We add real consumption of services, which is his own
# suggestion. We drop the lag of growth. We leave out of the fit, though never out of the
# score, any quarter whose growth lies far from the median before it. Last, we combine
# that bridge with [three other models](2_challengers.ipynb). What a change is worth
# depends on what came before it, so [the table](#audit_us_steps) ends with some of them
# taken in another order.
#
# Each nowcast uses only what had been published by its date, but **the design had
# hindsight**: we knew 2020 when we chose these changes. The gains may therefore overstate
# what they would bring in future.

# %% tags=["parameters"]
data_dir = ""  # a folder whose us/ files replace the shipped ones
outliers = 4.0  # a fit skips growth this many interquartile ranges from its median
combine = "inverse_mse"  # weights from the last 20 errors; or "mean", or "median"

# %%
from dataclasses import replace

import pandas as pd

import nowcastlib as nc

complete = {"series.gdp.lag": 31}  # so that on day 120 all is published but GDP
study = nc.load_study("us", data_dir, changes=complete)
four = {name: study.regressor(name) for name in study.variables()}
five = four | {"services": study.regressor("services")}


# %%
def bridge(terms, order="levels_first", lags=1, outliers=None):
    terms = {name: replace(term, order=order) for name, term in terms.items()}
    formula = "target ~ " + " + ".join(terms)
    return nc.Bridge(formula, terms, lags, sample=nc.Sample(outliers=outliers))


def combination(terms):
    return nc.challengers(terms, outliers=outliers, combine=combine)["combination"]


def errors_of(model):
    return nc.backtest(model, study.releases, "2012Q1", end="2025Q4", day=120).errors


# %%
models = {
    1: study.model("paper"),
    2: bridge(four),
    3: bridge(five),
    4: bridge(five, lags=0),
    5: bridge(five, lags=0, outliers=outliers),
    6: combination(five),
    7: bridge(five, "changes_first"),
    8: bridge(four, "changes_first", outliers=outliers),
    9: bridge(four, lags=0, outliers=outliers),
    10: combination(four),
}
from_step = {2: 1, 3: 2, 4: 3, 5: 4, 6: 5, 7: 1, 8: 1, 9: 5, 10: 9}
errors = pd.DataFrame({step: errors_of(model) for step, model in models.items()})


# %%
def compare_steps(errors):
    table = pd.DataFrame({"rmse": (errors**2).mean() ** 0.5})
    for step, base in from_step.items():
        table.loc[step, "effect"] = table.rmse[step] - table.rmse[base]
        table.loc[step, "p"] = nc.dm_test(errors[step], errors[base]).p_value
    return table


whole = compare_steps(errors)
ex_2020 = compare_steps(errors[errors.index.year != 2020])

# %% tags=["plumbing"]
show = nc.Exhibits(study)
changes = [
    "The paper's recipe",
    "Average levels first",
    "Add services",
    "Drop the lag of growth",
    "Leave outliers out of the fit",
    "Combine with other models",
    "Add services, and nothing else",
    "Leave outliers out, and nothing else",
    "The bridge of step 5 without services",
    "Combine, on the paper's four indicators",
]
ladder = pd.DataFrame(
    {
        "change": pd.Series(changes, list(models)),
        "from_step": pd.Series(from_step, dtype="Int64"),
        "rmse": whole.rmse,
        "rmse_effect": whole.effect,
        "rmse_ex_2020": ex_2020.rmse,
        "rmse_ex_2020_effect": ex_2020.effect,
        "dm_p_value": whole.p,
        "dm_p_value_ex_2020": ex_2020.p,
    }
).rename_axis("step")
headings = {"change": "Change", "from_step": "From step", "rmse": "RMSE", "rmse_effect": "Effect"}
headings |= {"dm_p_value": "p", "rmse_ex_2020": "RMSE without 2020"}
headings |= {"rmse_ex_2020_effect": "Effect without 2020", "dm_p_value_ex_2020": "p without 2020"}
show.table(
    "audit_us_steps",
    "What each change contributes to the US nowcast, 2012 to 2025.",
    ladder,
    note="RMSE is in points of quarterly growth, on complete quarters. The effect is the difference from the "
    "step named, and p is that of the Diebold-Mariano test against it.",
    shown=ladder[list(headings)].rename(columns=headings).rename_axis("Step"),
)
show.say(
    f"Averaging the indicators' levels before differencing takes the US RMSE from {whole.rmse[1]:.3f} to "
    f"{whole.rmse[2]:.3f}, and adding consumption of services takes it to {whole.rmse[3]:.3f}. Both changes "
    f"were chosen with 2020 known, and without that year they move it only from {ex_2020.rmse[1]:.3f} to "
    f"{ex_2020.rmse[3]:.3f}.",
    "verdict",
)

# %% tags=["plumbing", "defaults"]
show.say(
    f"Dropping the lag and the outliers brings a plain bridge to {whole.rmse[5]:.3f}, and combining models "
    "does not improve on that over the whole sample. Unless levels are averaged first, services and the "
    "outlier rule each make the paper's equation worse in 2020. No step is significant over the whole "
    f"sample. Without 2020 the only significant step is adding services alone, and its p-value of "
    f"{ex_2020.p[7]:.2f} makes no allowance for our having run nine tests."
)
