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
# # Do the Portuguese paper's conclusions hold?
#
# The paper reports falling errors and a lead over Theta, but no test. We add the tests, vary the
# choices, and carry the method into the pandemic. Each verdict is computed, by the rule in the code
# beside it. **These are verdicts on our replication.** Where it rests on stand-ins, a claim that fails
# here may yet hold on the authors' data.

# %% tags=["parameters"]
data_dir = ""  # a folder whose portugal/ files replace the shipped ones, and the stand-ins
first_nowcast = "2002Q1"
sample_end = "2019Q4"
significance = 0.05  # the level of every test
jobs = 1  # joblib's workers for the specification sweep
backend = "loky"  # joblib's backend, such as "dask" on a cluster

# %%
import pandas as pd

import nowcastlib as nc
from nowcastlib.publish import plots

study = nc.load_study("portugal", data_dir)
show = nc.Exhibits(study)
everything, days = study.variables(), [0, 30, 60, 90, 100]
models = {name: study.model(name) for name in study.spec.models}


def run(model, day, study=study, **options):
    return nc.backtest(
        model, study.releases, first_nowcast, end=sample_end, day=day, skip_missing=True, **options
    )


def by_day(model):
    return pd.DataFrame({day: run(model, day).errors for day in days})


def listed(values):
    return ", ".join(f"{value:.3f}" for value in values)


plain, corrected = by_day(study.ensemble(corrected=False)), by_day(study.ensemble())
singles = {name: by_day(model) for name, model in models.items()}
theta = by_day(nc.Theta())

# %% [markdown]
# ## Tests that the paper leaves out
#
# The Diebold-Mariano tests use absolute loss, the paper's main measure, and a horizon of two quarters
# before GDP comes out. The ensemble has no intervals of its own, so coverage is that of the single
# equations' 95% intervals, which treat filled months as data.

# %%
tests = {}
for day in days:
    h = 2 if day < study.used["gdp"].lag else 1
    results = run(study.ensemble(), day).results
    tests[day] = {
        "MAE": corrected[day].abs().mean(),
        "Theta's MAE": theta[day].abs().mean(),
        "DM p, Theta": nc.dm_test(corrected[day], theta[day], h, "absolute").p_value,
        "DM p, day 0": nc.dm_test(corrected[day], corrected[0], 2, "absolute").p_value,
        "DM p, no correction": nc.dm_test(corrected[day], plain[day], h, "absolute").p_value,
        "MZ p": nc.mz_test(results["nowcast"], results["actual"]).p_value,
        "Coverage": pd.concat([run(model, day).covered for model in models.values()]).mean(),
    }
tests = pd.DataFrame(tests).T.rename_axis("day")
show.table("audit_pt_tests", "The ensemble with correction, tested by day.", tests, uses=everything)

# %%
field = {study.spec.models[name].label: errors[100] for name, errors in singles.items()}
field |= {"Median": plain[100], "Median with correction": corrected[100], "Theta": theta[100]}
field = pd.DataFrame(field | {"Historical mean": run(nc.HistoricalMean(), 100).errors}).dropna()
show.table(
    "audit_pt_confidence_set",
    "The 90% model confidence set on day 100.",
    nc.confidence_set(field).assign(rmse=(field**2).mean() ** 0.5).rename_axis("model"),
    note=f"Squared loss on {len(field)} quarters; 2,000 stationary bootstrap draws, seed 0.",
    uses=everything,
)

# %% [markdown]
# ## The specification curve
#
# We cross five choices, and score each combination on day 100. A series supplied with `--data` has no
# stand-in, and the choice of one then changes nothing.

# %%
studies = {
    (vintage, cement): nc.load_study(
        "portugal", data_dir, stand_ins={"cement": cement}, changes={"series.gdp.file": file}
    )
    for vintage, file in {"2021": "gdp.csv", "2026": "gdp_2026.csv"}.items()
    for cement in ("construction", "permits")
}
show.inputs(studies["2026", "permits"].files.checksums)
choices = {
    "HP penalty": [14400, 1600, 129600],
    "correction": ["median of both", "none", "corrected only"],
    "scoring": ["qoq", "yoy"],
    "GDP vintage": ["2021", "2026"],
    "cement stand-in": ["construction", "permits"],
}


def score(**choice):
    data = studies[choice["GDP vintage"], choice["cement stand-in"]]
    model = data.vary(hp_penalty=choice["HP penalty"]).ensemble(
        corrected=choice["correction"] == "median of both"
    )
    if choice["correction"] == "corrected only":
        model = nc.Ensemble({name: nc.Corrected(member, on="yoy") for name, member in model.members.items()})
    return {"mae": run(model, 100, data, scoring=choice["scoring"]).metrics.mae}


curve = nc.sweep(score, choices, jobs, backend)
show.figure(
    "audit_pt_specifications",
    f"MAE on day 100 under {len(curve)} specifications of the Portuguese ensemble.",
    plots.specification_curve(curve, "mae", pd.Series(curve.index == 0), "MAE, points"),
    curve,
    note=f"It runs from {curve.mae.min():.2f} to {curve.mae.max():.2f}, beside "
    f"{theta[100].abs().mean():.2f} for Theta. The marked point is our reading of the paper. Once last "
    "quarter's GDP is known, the two scorings nearly coincide.",
    uses=everything,
)

# %% [markdown]
# ## The pandemic
#
# The paper stops in 2019, and says that 2020 needed another method. We let this one run on. An equation
# drops out once one of its series is more than three months overdue. The confidence surveys that we
# ship end in May 2020, so we also run the ensemble with permits for cement, which go further.

# %%
late = {"Ensemble": study, "With permits for cement": studies["2021", "permits"]}
options = {"start": "2019Q4", "end": "2021Q4", "day": 100, "skip_missing": True}
pandemic = {
    name: nc.backtest(data.ensemble(), data.releases, **options).results["nowcast"]
    for name, data in late.items()
}
benchmark = nc.backtest(nc.Theta(), study.releases, **options).results
pandemic = pd.DataFrame({"Realised": benchmark["actual"], **pandemic, "Theta": benchmark["nowcast"]})
alive = [
    nc.backtest(
        late["With permits for cement"].model(name), late["With permits for cement"].releases, **options
    )
    for name in models
]
pandemic["Equations with permits"] = pd.concat([one.errors for one in alive], axis=1).count(axis=1)
show.table(
    "audit_pt_pandemic",
    "Nowcasts on day 100 through the pandemic, % on the quarter.",
    pandemic,
    uses=everything,
    digits=1,
)

ax = (
    pandemic.iloc[:, :4]
    .rename(index=str)
    .plot.bar(rot=0, xlabel="", ylabel="GDP growth on the quarter, %", width=0.8)
)
missed = pandemic.iloc[:, 1:4].sub(pandemic["Realised"], axis=0)["2020Q1":].abs().mean()
note = (
    f"From 2020 on, the MAE is {missed.iloc[1]:.1f} points with permits for cement and "
    f"{missed['Theta']:.1f} for Theta."
)
show.figure("audit_pt_pandemic_path", "The method in 2020 and 2021.", ax, pandemic, note, everything)

# %% [markdown]
# ## The claims
#
# First, those about the path of the error through the quarter.

# %%
mae = pd.DataFrame(
    {name: errors.abs().mean() for name, errors in singles.items()} | {"median": plain.abs().mean()}
)
falls = -mae.diff().iloc[1:]
show.claim(
    "pt",
    "The error falls from day 0 to day 100, in every model.",
    (mae.loc[100] < mae.loc[0]).all(),
    f"It falls in {(mae.loc[100] < mae.loc[0])[list(models)].sum()} of {len(models)} models. The median's "
    f"MAE on the five days is {listed(mae['median'])}. With correction, day 100 against day 0 has DM p = "
    f"{tests.loc[100, 'DM p, day 0']:.3f}.",
    everything,
)
twins = -corrected.abs().mean().diff().iloc[1:]
show.claim(
    "pt",
    "The error falls most from day 30 to day 60.",
    falls["median"].idxmax() == 60 or twins.idxmax() == 60,
    f"From each day to the next, the median's MAE falls by {listed(falls['median'])}; with correction, by "
    f"{listed(twins)}. We count the claim as holding if it does so for either.",
    everything,
)

# %%
show.claim(
    "pt",
    "Model 1's error rises from day 60 to day 90.",
    falls.loc[90, "model_1"] < 0,
    f"Its MAE goes from {mae.loc[60, 'model_1']:.3f} to {mae.loc[90, 'model_1']:.3f}.",
    study.variables("model_1"),
)
middle = falls[["model_2", "model_3", "model_4", "model_5"]]
show.claim(
    "pt",
    "The errors of Models 2 to 5 fall throughout.",
    (middle > -1e-9).all(axis=None),
    f"{(middle.loc[:90] > -1e-9).all().sum()} of the four fall at every step to day 90, and "
    f"{(middle.loc[100] > -1e-9).sum()} from there to day 100. The largest rise is "
    f"{max(0, -middle.min(axis=None)):.3f}.",
    everything,
)

# %% [markdown]
# Next, the correction and the benchmarks.

# %%
alone = by_day(nc.Corrected(models["model_1"], on="yoy")).abs().mean()
midpoint = by_day(nc.Ensemble({"simple": models["model_1"]}).with_corrections(on="yoy")).abs().mean()
show.claim(
    "pt",
    "The correction alone may not help (Model 1).",
    (alone > mae["model_1"]).any(),
    f"By day, the MAE is {listed(alone)} corrected and {listed(mae['model_1'])} simple.",
    study.variables("model_1"),
)
best = (midpoint < alone) & (midpoint < mae["model_1"])
show.claim(
    "pt",
    "The midpoint of the simple and the corrected forecast always does better (Model 1).",
    best.all(),
    f"It beats both on {best.sum()} of {len(days)} days, with an MAE of {listed(midpoint)}. On days 0 and 30 "
    "the correction nearly cancels in our reading, so the three versions all but tie.",
    study.variables("model_1"),
)

# %%
theta_twin = by_day(nc.Ensemble({"theta": nc.Theta()}).with_corrections()).abs().mean()[[0, 100]]
show.claim(
    "pt",
    "The correction hurts Theta.",
    (theta_twin > theta.abs().mean()[[0, 100]]).all(),
    f"Two and one steps ahead, its MAE goes from {listed(theta.abs().mean()[[0, 100]])} to "
    f"{listed(theta_twin)}.",
)

# %%
significant = tests.index[tests["DM p, Theta"] < significance]
show.claim(
    "pt",
    "The ensemble beats Theta.",
    (tests["MAE"] < tests["Theta's MAE"]).all() and len(significant) > 0,
    f"With correction its MAE is lower on {(tests.iloc[:, 0] < tests.iloc[:, 1]).sum()} of {len(days)} "
    f"days. The lead is significant at {significance:.0%} on {len(significant)} of them: DM p = "
    f"{listed(tests['DM p, Theta'])}.",
    everything,
)
quoted = show.printed("pt", "table_a4").loc[("tdi", "mae"), "printed"]
show.claim(
    "pt",
    "The ensemble does as well as the central bank's TDI model.",
    None,
    f"TDI's errors are not public; the paper quotes an MAE of {quoted:.2f}. Ours on day 100, to 2015, is "
    f"{corrected[100][:'2015Q4'].abs().mean():.2f}.",
    everything,
)

# %% [markdown]
# Last, the equations. "Similar" means that nine in ten half-sample coefficients lie within two of their
# standard errors of the full-sample ones. "To a great extent" means a tenth off the MAE.

# %%
distances = []
for model in models.values():
    table = model.table(study.releases)
    half, full = (
        nc.bridge(f"{model.formula} + cum_growth", table[:end], 0).coefficients
        for end in ("2005Q4", sample_end)
    )
    distances += list((half["estimate"] - full["estimate"]).abs() / half["std_error"])
near = pd.Series(distances) < 2
show.claim(
    "pt",
    "The half-sample coefficients are similar to the full sample's.",
    near.mean() >= 0.9,
    f"{near.sum()} of {len(near)} lie within two standard errors; we asked for nine in ten.",
    everything,
)

# %%
pairs = {"model_2": "model_1", "model_5": "model_4"}
gains = [1 - mae.loc[100, trade] / mae.loc[100, none] for trade, none in pairs.items()]
quarters = plain.index
carried = study.term("exports").carried(study.releases.known(quarters, 100)).sum()
show.claim(
    "pt",
    "Net exports improve the nowcast to a great extent.",
    None if carried > len(quarters) / 2 else min(gains) > 0.1,
    f"On day 100, adding trade changes the MAE by {-gains[0]:+.0%} in Model 1 and {-gains[1]:+.0%} in "
    f"Model 4. Monthly trade is too short for the paper's trade step in {carried} of {len(quarters)} "
    "quarters; we give a verdict only if that is under half.",
    everything,
)

# %%
cell = show.printed("pt", "table_a1").xs("model_2", level="column")
ratio = cell.loc["constant", "printed"] / cell.loc["constant_se", "printed"]
show.claim(
    "pt",
    "Model 2's constant is not significant (no stars in Table A1).",
    abs(ratio) < 2,
    f"The printed estimate and standard error give t = {ratio:.1f}. The stars may have been lost in "
    "typesetting.",
)

# %% [markdown]
# ## Reference
#
# Hansen, P. R., Lunde, A. and Nason, J. M. (2011). The Model Confidence Set. *Econometrica* 79(2).
