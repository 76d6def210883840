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
# # Could the Portuguese results be chance?
#
# [Assunção and Fernandes](../references.bib#assuncao) report no formal test, so these are our addition, and
# no verdict on their claims rests on one. We compare the ensemble's absolute errors with Theta's, with its
# own on day 0 and with its own without correction, by the test of
# [Diebold and Mariano](../references.bib#diebold1995) (DM). The Mincer-Zarnowitz test (MZ) asks whether
# outcomes move one for one with the nowcasts.

# %% tags=["parameters"]
data_dir = ""  # a folder whose portugal/ files replace the shipped ones
past_growth_lags = [1, 2, 3]  # the quarters in past growth; the text's are 1, 2 and 3
first_nowcast = "2002Q1"
sample_end = "2019Q4"
significance = 0.05  # the level of every test

# %%
import pandas as pd

import nowcastlib as nc

changes = {"estimation.cum_lags": past_growth_lags}
study = nc.load_study("portugal", data_dir, changes=changes)
days = [0, 30, 60, 90, 100]


# %%
def backtests(model, days=days):
    """A model's backtest on each day."""
    sample = {"start": first_nowcast, "end": sample_end, "skip_missing": True}
    return {day: nc.backtest(model, study.releases, day=day, **sample) for day in days}


ensemble = backtests(study.ensemble())
uncorrected = backtests(study.ensemble(corrected=False))
theta = backtests(nc.Theta(), days=[0, 60])  # two steps ahead, and one
equations = {name: backtests(study.model(name)) for name in study.spec.models}


# %%
def tests_on(day):
    h = 2 if day < study.used["gdp"].lag else 1
    errors, benchmark = ensemble[day].errors, theta[0 if h == 2 else 60].errors
    plain, first = uncorrected[day].errors, ensemble[0].errors
    nowcast, actual = ensemble[day].results["nowcast"], ensemble[day].results["actual"]
    return {
        "MAE": errors.abs().mean(),
        "Theta's MAE": benchmark.abs().mean(),
        "DM p, Theta": nc.dm_test(errors, benchmark, h, "absolute").p_value,
        "DM p, day 0": nc.dm_test(errors, first, 2, "absolute").p_value,
        "DM p, no correction": nc.dm_test(errors, plain, h, "absolute").p_value,
        "MZ p": nc.mz_test(nowcast, actual).p_value,
        "Coverage": pd.concat(runs[day].covered for runs in equations.values()).mean(),
        "MZ p, HC3": nc.mz_test(nowcast, actual, cov_type="HC3").p_value,
    }


tests = pd.DataFrame({day: tests_on(day) for day in days}).T.rename_axis("day")

# %% tags=["plumbing"]
show = nc.Exhibits(study)
everything = study.variables()
shown = tests[[*tests.columns.drop("Coverage"), "Coverage"]].rename_axis("Day")
shown.loc[0, "DM p, day 0"] = None  # a day against itself is no test
show.table(
    "audit_pt_tests",
    f"The ensemble with correction, tested by day, {first_nowcast} to {sample_end}.",
    tests,
    "Every p-value is two-sided. HC3 allows the variance to change over time. Coverage is that of the single "
    "equations' 95% intervals, since the median has none.",
    everything,
    shown=shown,
)
early, late = tests.loc[:30, "DM p, Theta"], tests.loc[60:, "DM p, Theta"]
show.say(
    f"In the Portuguese replication, the error on day 100 is "
    f"{'lower' if tests['MAE'][100] < tests['MAE'][0] else 'higher'} than on day 0 with a p-value of "
    f"{tests['DM p, day 0'][100]:.3f}. Against Theta the p-value is between {late.min():.3f} and "
    f"{late.max():.3f} from day 60 on, and at least {early.min():.2f} before that.",
    "verdict",
)
rejected = (tests < significance).sum()
show.say(
    f"At the {significance:.0%} level, the correction makes a difference on "
    f"{rejected['DM p, no correction'] or 'none'} of the {len(days)} days. With robust errors, the "
    f"Mincer-Zarnowitz test rejects on {rejected['MZ p, HC3'] or 'none'}. A rejection means that shifting or "
    "rescaling our nowcasts would, in hindsight, have improved them."
)
if sample_end >= "2020Q1":
    show.say(
        "This sample reaches into 2020, whose few large errors dominate every test. The plain "
        "Mincer-Zarnowitz test and the intervals assume equal variance, and are not valid here.",
        "warning",
    )

# %% [markdown] tags=["defaults"]
# So [the gain through the quarter](#audit_pt_tests) is unlikely to be chance, while the evidence against
# Theta is borderline. The sample ends before the pandemic, so no test depends on 2020. The lead over Theta on
# day 100 survives [other choices](3b_portugal_choices.ipynb) of penalty, vintage and stand-in.
# [Left to run after 2019](3c_portugal_pandemic.ipynb), the equations see part of the collapse and miss the
# rebound, which bears out the authors' decision to stop there.

# %% [markdown] tags=["supplement"]
# ## Nested equations
#
# The Diebold-Mariano test is not built for nested models. If an added regressor is useless, estimating its
# coefficient still adds noise, so the test leans towards the smaller model. That touches
# [the comparisons](#audit_pt_tests) with day 0 and without correction, where one nowcast extends the other,
# and their p-values are only a guide. Three pairs of the paper's equations are nested exactly. For those we
# add the test of [Clark and West](../references.bib#clark2007), which allows for the noise.

# %%
day_100 = pd.DataFrame({name: runs[100].errors for name, runs in equations.items()})


def nested_tests(small, large):
    both = day_100[[small, large]].dropna()
    return {
        "RMSE without": (both[small] ** 2).mean() ** 0.5,
        "RMSE with": (both[large] ** 2).mean() ** 0.5,
        "DM p": nc.dm_test(both[large], both[small], alternative="less").p_value,
        "Clark-West p": nc.cw_test(both[small], both[large]).p_value,
    }


nested = {
    "Trade, added to Model 1": nested_tests("model_1", "model_2"),
    "Trade, added to Model 4": nested_tests("model_4", "model_5"),
    "Euro-coin, added to Model 1": nested_tests("model_1", "model_6"),
}

# %% tags=["plumbing"]
table = pd.DataFrame(nested).T
note = "Both tests use squared errors and are one-sided: a small p-value favours the larger equation."
show.table("audit_pt_nested", "The nested equations on day 100.", table, note, everything)
helped = (table[["DM p", "Clark-West p"]] < significance).sum()
show.say(
    f"The added terms are significant in {helped['Clark-West p'] or 'none'} of the {len(table)} pairs by "
    f"Clark and West's test, and in {helped['DM p'] or 'none'} by Diebold and Mariano's."
)

# %% [markdown] tags=["supplement"]
# ## All the models at once
#
# Many pairwise tests invite a chance finding. The model confidence set of
# [Hansen, Lunde and Nason](../references.bib#hansen2011) takes all the models together, and keeps those that
# cannot be told from the best.

# %%
models = day_100.rename(columns=lambda name: study.spec.models[name].label)
models["Median"] = uncorrected[100].errors
models["Median with correction"] = ensemble[100].errors
models["Theta"] = theta[60].errors
models["Historical mean"] = backtests(nc.HistoricalMean(), days=[100])[100].errors
models = models.dropna()
kept = nc.confidence_set(models).assign(rmse=(models**2).mean() ** 0.5)

# %% tags=["plumbing"]
shown = kept.replace({"in_set": {True: "yes", False: "no"}}).set_axis(["p-value", "Kept", "RMSE"], axis=1)
show.table(
    "audit_pt_confidence_set",
    "The 90% model confidence set on day 100.",
    kept.rename_axis("model"),
    note=f"Squared loss on {len(models)} quarters; 2,000 stationary bootstrap draws, seed 0.",
    uses=everything,
    shown=shown,
)
show.say(
    f"Of these {len(kept)} models the set rules out {(~kept['in_set']).sum() or 'none'}, and Theta "
    f"{'stays in' if kept['in_set']['Theta'] else 'is out'}. A set that keeps many says that the sample is "
    "too short to rank them, and not that they are equally good."
)
