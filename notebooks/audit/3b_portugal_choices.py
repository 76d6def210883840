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
# # Do the Portuguese results depend on our choices?
#
# We cross five choices that [Assunção and Fernandes](../references.bib#assuncao) leave open or that our data
# force on us: the Hodrick-Prescott (HP) penalty, the use of the correction, the growth rate in which errors
# are scored, the vintage of GDP and the stand-in for cement. Every combination is scored on day 100. A series
# supplied with `--data` has no stand-in, and the choice of one then changes nothing.

# %% tags=["parameters"]
data_dir = ""  # a folder whose portugal/ files replace the shipped ones
past_growth_lags = [1, 2, 3]  # the quarters in past growth; the text's are 1, 2 and 3
first_nowcast = "2002Q1"
sample_end = "2019Q4"
subsample_end = "2015Q4"  # the last quarter of the comparison with the TDI
jobs = 1  # joblib's workers for the sweep
backend = "loky"  # joblib's backend, such as "dask" on a cluster

# %%
import pandas as pd

import nowcastlib as nc


def load(file, cement):
    changes = {"series.gdp.file": file, "estimation.cum_lags": past_growth_lags}
    stand_ins = {"cement": cement}
    return nc.load_study("portugal", data_dir, changes=changes, stand_ins=stand_ins)


vintages = {"2021": "gdp.csv", "2026": "gdp_2026.csv"}
cements = ["construction", "permits"]
studies = {(v, c): load(vintages[v], c) for v in vintages for c in cements}
study = studies["2021", "construction"]


# %%
def errors(model, study, end=sample_end):
    options = {"end": end, "day": 100, "skip_missing": True}
    return nc.backtest(model, study.releases, first_nowcast, **options).errors


def score(penalty, vintage, cement):
    """The MAE for each scoring and each use of the correction."""
    study = studies[vintage, cement]
    members = study.vary(hp_penalty=penalty).ensemble().members
    twelve = pd.DataFrame({name: errors(one, study) for name, one in members.items()})
    medians = {
        "median of both": twelve.median(axis=1),
        "none": twelve[list(study.spec.models)].median(axis=1),
        "corrected only": twelve.filter(like="corrected").median(axis=1),
    }
    qoq, gdp = pd.DataFrame(medians).abs(), study.series["gdp"]
    yoy = qoq.mul(gdp.shift(1) / gdp.shift(4), axis=0)  # the same miss, on another base
    return pd.concat({"qoq": qoq.mean(), "yoy": yoy.mean()})


# %%
grid = {"penalty": [14400, 1600, 129600], "vintage": list(vintages), "cement": cements}
scores = nc.sweep(score, grid, jobs, backend).set_index(list(grid))
theta = {v: errors(nc.Theta(), studies[v, cements[0]]).abs().mean() for v in vintages}

# %% tags=["plumbing"]
from itertools import product

from nowcastlib.publish import plots

show = nc.Exhibits(study)
show.inputs(studies["2026", "permits"].files.checksums)
everything = study.variables()
choices = {"HP penalty": grid["penalty"], "correction": ["median of both", "none", "corrected only"]}
choices |= {"scoring": ["qoq", "yoy"], "GDP vintage": grid["vintage"], "cement stand-in": cements}
curve = pd.DataFrame(product(*choices.values()), columns=list(choices))
curve["mae"] = [
    scores[scoring, correction][penalty, vintage, cement]
    for penalty, correction, scoring, vintage, cement in curve.itertuples(index=False)
]
in_words = curve.replace({"scoring": {"qoq": "quarter-on-quarter", "yoy": "year-on-year"}})
in_words.columns = [*(name[0].upper() + name[1:] for name in choices), "mae"]
show.figure(
    "audit_pt_specifications",
    f"MAE on day 100 under {len(curve)} specifications of the Portuguese ensemble.",
    plots.specification_curve(in_words, "mae", pd.Series(curve.index == 0), "MAE, points", "Our choices"),
    curve,
    uses=everything,
    alt="Errors of all the specifications in rising order, above a grid that marks the choices behind each.",
)
spread = {name: curve.groupby(name)["mae"].mean().agg(["min", "max"]).diff().iloc[-1] for name in choices}
first, second, *rest = sorted(spread, key=spread.get, reverse=True)
show.say(
    f"The mean absolute error (MAE) runs from {curve['mae'].min():.2f} to {curve['mae'].max():.2f}, beside "
    f"{theta['2021']:.2f} for Theta on the 2021 vintage and {theta['2026']:.2f} on that of 2026. The {first} "
    f"matters most, moving it by {spread[first]:.3f} on average, and then the {second}, by "
    f"{spread[second]:.3f}. No other choice moves it by more than {spread[rest[0]]:.3f}."
)

# %% [markdown] tags=["defaults"]
# The worst third of [the curve](#audit_pt_specifications) takes the median of the corrected nowcasts alone,
# which the paper does not propose. Every other specification is well ahead of Theta.

# %% [markdown]
# ## A diffusion index on the same series
#
# [Table A4](../portugal/3_ensemble.ipynb#pt_table_a4) quotes the errors of the central bank's targeted
# diffusion index (TDI), the model of [Dias, Pinheiro and Rua](../references.bib#dias). We have neither its
# large panel nor its code, but we can run our own version of the method on the paper's few monthly
# indicators. That is another model on other data, which we designed with hindsight, so it is no test of the
# quoted figures.

# %%
monthly = [name for name in study.variables() if not study.used[name].predictors]
tdi = nc.challengers({name: study.regressor(name) for name in monthly})["tdi"]
tdi_errors = errors(tdi, study, end=subsample_end)
ensemble_errors = errors(study.ensemble(), study, end=subsample_end)

# %% tags=["plumbing"]
both = {f"Our TDI on {len(monthly)} series, day 100": tdi_errors, "Our ensemble, day 100": ensemble_errors}
both = pd.DataFrame(both)
ours = pd.DataFrame({"mse": (both**2).mean(), "rmse": (both**2).mean() ** 0.5, "mae": both.abs().mean()})
quoted = show.published("pt", "table_a4").loc[["tdi"], list(ours)]
rivals = pd.concat([quoted.set_axis(["TDI as quoted, on the central bank's data"]), ours])
title = f"The quoted TDI, and our own from {first_nowcast} to {subsample_end}."
show.table("pt_tdi", title, rivals, uses=everything, shown=rivals.rename(columns=str.upper), digits=2)
show.say(
    f"On the same quarters, our TDI has an MAE of {ours['mae'].iloc[0]:.2f} and our ensemble one of "
    f"{ours['mae'].iloc[1]:.2f}. A diffusion index is meant for a panel many times this size."
)
