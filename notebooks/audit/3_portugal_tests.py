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
# [Assunção and Fernandes](../references.bib#assuncao) report errors that fall through the quarter and stay
# below Theta's. Here we ask whether those results could be chance, whether they depend on our choices, and
# how the method fares after their sample ends. Then we go through the claims in their text. The tests are
# our addition: the paper reports no formal test, and no verdict rests on one.

# %% tags=["parameters"]
data_dir = ""  # a folder whose portugal/ files replace the shipped ones, and the stand-ins
past_growth_lags = [1, 2, 3]  # the earlier quarters in past growth: the text's, or such as [2, 3]
first_nowcast = "2002Q1"
sample_end = "2019Q4"
significance = 0.05  # the level of every test
jobs = 1  # joblib's workers for the specification sweep
backend = "loky"  # joblib's backend, such as "dask" on a cluster

# %% tags=["plumbing"]
import matplotlib.dates as dates
import pandas as pd

import nowcastlib as nc
from nowcastlib.publish import plots


def load(gdp="gdp.csv", **options):
    changes = {"series.gdp.file": gdp, "estimation.cum_lags": past_growth_lags}
    return nc.load_study("portugal", data_dir, changes=changes, **options)


study = load()
show = nc.Exhibits(study)
everything, days = study.variables(), [0, 30, 60, 90, 100]
models = {spec.label: study.model(name) for name, spec in study.spec.models.items()}


# %% tags=["plumbing"]
def run(model, day, releases=study.releases, **options):
    return nc.backtest(model, releases, first_nowcast, end=sample_end, day=day, skip_missing=True, **options)


def by_day(model):
    return pd.DataFrame({day: run(model, day).errors for day in days})


runs = {name: {day: run(model, day) for day in days} for name, model in models.items()}
singles = {name: pd.DataFrame({day: one.errors for day, one in own.items()}) for name, own in runs.items()}
plain, corrected = by_day(study.ensemble(corrected=False)), by_day(study.ensemble())
theta = (
    pd.DataFrame({day: run(nc.Theta(), day).errors for day in (0, 60)}).reindex(columns=days).ffill(axis=1)
)

# %% [markdown]
# Our own numbers here come from the replication, on later vintages and with a stand-in for each series that
# we lack.

# %%
show.stand_ins()

# %% [markdown]
# ## Could the results be chance?
#
# We compare the ensemble with Theta, with itself on day 0 and with itself uncorrected, by the test of
# [Diebold and Mariano](../references.bib#diebold1995) (DM) on absolute errors, the paper's main measure. The
# Mincer-Zarnowitz test (MZ) asks whether outcomes move one for one with the nowcasts. The ensemble has no
# interval of its own, so the coverage is that of the single equations' 95% intervals.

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
        "Coverage": pd.concat([own[day].covered for own in runs.values()]).mean(),
    }
tests = pd.DataFrame(tests).T.rename_axis("day")
title, shown = "The ensemble with correction, tested by day.", tests.rename_axis("Day")
show.table("audit_pt_tests", title, tests, "Every p-value is two-sided.", everything, shown=shown)

# %%
rejected = (tests < significance).sum()
show.say(
    f"At the {significance:.0%} level, the ensemble differs from its day-0 self on {rejected['DM p, day 0']} "
    f"of the {len(days) - 1} later days. It differs from Theta on {rejected['DM p, Theta']} of {len(days)} "
    f"days, and from day 60 on the p-value is at most {tests.loc[60:, 'DM p, Theta'].max():.3f}. The "
    f"correction makes a significant difference on {rejected['DM p, no correction'] or 'none'}. The "
    f"Mincer-Zarnowitz test rejects on {rejected['MZ p'] or 'none'}, and a rejection means that shifting or "
    "rescaling our nowcasts would, in hindsight, have improved them."
)

# %% [markdown]
# The Diebold-Mariano test is not built for nested models. If an added regressor is useless, estimating its
# coefficient still adds noise, so the test leans towards the smaller model. That touches the comparisons
# with day 0 and without correction, where one nowcast extends the other, and their p-values are only a
# guide. Three pairs of the paper's equations are nested exactly. For those we add the test of
# [Clark and West](../references.bib#clark2007), which allows for the noise.

# %%
pairs = {"Trade, added to Model 1": (1, 2), "Trade, added to Model 4": (4, 5)}
pairs |= {"Euro-coin, added to Model 1": (1, 6)}
nested = {}
for name, numbers in pairs.items():
    small, large = (singles[f"Model {number}"][100] for number in numbers)
    small, large = small.align(large.dropna(), join="inner")
    nested[name] = {
        "RMSE without": (small**2).mean() ** 0.5,
        "RMSE with": (large**2).mean() ** 0.5,
        "DM p": nc.dm_test(large, small, alternative="less").p_value,
        "Clark-West p": nc.cw_test(small, large).p_value,
    }
nested = pd.DataFrame(nested).T
note = "Both tests use squared errors and are one-sided: a small p-value favours the larger equation."
show.table("audit_pt_nested", "The nested equations on day 100.", nested, note, everything)
helped = (nested[["DM p", "Clark-West p"]] < significance).sum()
show.say(
    f"The added terms are significant in {helped['Clark-West p'] or 'none'} of the {len(nested)} pairs by "
    f"Clark and West's test, and in {helped['DM p'] or 'none'} by Diebold and Mariano's."
)

# %% [markdown]
# Many pairwise tests invite a chance finding. The model confidence set of
# [Hansen, Lunde and Nason](../references.bib#hansen2011) takes all the models at once, and keeps those that
# cannot be told from the best.

# %%
field = {name: errors[100] for name, errors in singles.items()}
field |= {"Median": plain[100], "Median with correction": corrected[100], "Theta": theta[100]}
field = pd.DataFrame(field | {"Historical mean": run(nc.HistoricalMean(), 100).errors}).dropna()
kept = nc.confidence_set(field).assign(rmse=(field**2).mean() ** 0.5).rename_axis("model")
shown = kept.replace({"in_set": {True: "yes", False: "no"}}).set_axis(["p-value", "Kept", "RMSE"], axis=1)
show.table(
    "audit_pt_confidence_set",
    "The 90% model confidence set on day 100.",
    kept,
    note=f"Squared loss on {len(field)} quarters; 2,000 stationary bootstrap draws, seed 0.",
    uses=everything,
    shown=shown.rename_axis(None),
)
show.say(
    f"Of these {len(kept)} models the set rules out {(~kept['in_set']).sum() or 'none'}, and Theta "
    f"{'stays in' if kept['in_set']['Theta'] else 'is out'}. A set that keeps many says that the sample is "
    "too short to rank them, and not that they are equally good."
)

# %% [markdown]
# ## Do they depend on our choices?
#
# We cross five choices that the paper leaves open or that our data force on us, and score every combination
# on day 100. A series supplied with `--data` has no stand-in, and the choice of one then changes nothing.

# %% tags=["plumbing"]
studies = {
    (vintage, cement): load(file, stand_ins={"cement": cement})
    for vintage, file in {"2021": "gdp.csv", "2026": "gdp_2026.csv"}.items()
    for cement in ("construction", "permits")
}
show.inputs(studies["2026", "permits"].files.checksums)


def score(**choice):
    data = studies[choice["GDP vintage"], choice["cement stand-in"]]
    both = choice["correction"] == "median of both"
    model = data.vary(hp_penalty=choice["HP penalty"]).ensemble(corrected=both)
    if choice["correction"] == "corrected only":
        model = nc.Ensemble({name: nc.Corrected(member, on="yoy") for name, member in model.members.items()})
    return {"mae": run(model, 100, data.releases, scoring=choice["scoring"]).metrics.mae}


# %%
choices = {
    "HP penalty": [14400, 1600, 129600],
    "correction": ["median of both", "none", "corrected only"],
    "scoring": ["qoq", "yoy"],
    "GDP vintage": ["2021", "2026"],
    "cement stand-in": ["construction", "permits"],
}
curve = nc.sweep(score, choices, jobs, backend)
in_words = curve.replace({"scoring": {"qoq": "on the quarter", "yoy": "on the year"}})
in_words.columns = [*(name[0].upper() + name[1:] for name in choices), "mae"]
show.figure(
    "audit_pt_specifications",
    f"MAE on day 100 under {len(curve)} specifications of the Portuguese ensemble.",
    plots.specification_curve(in_words, "mae", pd.Series(curve.index == 0), "MAE, points", "Our reading"),
    curve,
    note="The marked point is our reading of the paper.",
    uses=everything,
    alt="Errors of all the specifications in rising order, above a grid that marks the choices behind each.",
)

# %%
spread = {name: curve.groupby(name)["mae"].mean().agg(["min", "max"]).diff().iloc[-1] for name in choices}
first, second, *rest = sorted(spread, key=spread.get, reverse=True)
show.say(
    f"The MAE runs from {curve['mae'].min():.2f} to {curve['mae'].max():.2f}, beside "
    f"{theta[100].abs().mean():.2f} for Theta on the 2021 vintage. The {first} matters most, moving it by "
    f"{spread[first]:.3f} on average, and then the {second}, by {spread[second]:.3f}. No other choice moves "
    f"it by more than {spread[rest[0]]:.3f}."
)

# %% [markdown] tags=["defaults"]
# The worst third of [the curve](#audit_pt_specifications) takes the median of the corrected nowcasts alone,
# which the paper does not propose. Every other specification is well ahead of Theta.

# %% [markdown]
# ## The pandemic and after
#
# The paper stops in 2019. Its authors say that the pandemic called for another method, and that they added
# new indicators for it. What follows is therefore no test of their practice. It shows what their 2019
# equations do when left to run, on the 2026 vintage of GDP, for as long as our series last. An equation
# drops out once one of its series is more than three months overdue. We add a variant, chosen with
# hindsight, that leaves 2020 and 2021 out of the estimation.

# %%
later = studies["2026", "construction"]
options = {"data": later.releases, "start": "2019Q4", "day": 100, "skip_missing": True}
rivals = {
    "Ensemble": later.ensemble(),
    "No correction": later.ensemble(corrected=False),
    "Pandemic left out": later.vary(exclude=["2020Q1:2021Q4"]).ensemble(),
    "Theta": nc.Theta(),
}
nowcasts = {name: nc.backtest(model, **options).results["nowcast"] for name, model in rivals.items()}
paths = pd.DataFrame({"Realised": later.growth, **nowcasts}).dropna()
alive = pd.DataFrame({name: nc.backtest(later.model(name), **options).errors for name in later.spec.models})
pandemic = paths.assign(Equations=alive.count(axis=1)).rename_axis("quarter")
title = "Nowcasts on day 100 through the pandemic and after, % on the quarter."
show.table("audit_pt_pandemic", title, pandemic, uses=everything, digits=1, shown=pandemic.rename_axis(None))

# %%
ax = plots.lines(paths.drop(columns="No correction"), "GDP growth on the quarter, %")
ax.xaxis.set(major_locator=dates.YearLocator(), major_formatter=dates.DateFormatter("%Y"))
alt = "Realised growth plunges and rebounds in 2020. The nowcasts catch part of the fall and lag the rebound."
show.figure("audit_pt_pandemic_path", "The method from 2020 on.", ax, pandemic, uses=everything, alt=alt)

# %%
missed = paths[list(rivals)].sub(paths["Realised"], axis=0).abs()
during, since = missed["2020Q1":"2021Q4"].mean(), missed["2023Q1":]
show.say(
    f"In 2020 and 2021 the ensemble's MAE is {during['Ensemble']:.1f} points, and Theta's is "
    f"{during['Theta']:.1f}. Our series allow {len(since)} quarters from 2023, the year after the paper "
    f"appeared. There the MAE is {since['Ensemble'].mean():.2f} for the ensemble, "
    f"{since['Pandemic left out'].mean():.2f} with the pandemic left out, and {since['Theta'].mean():.2f} "
    "for Theta. So few quarters cannot rank them."
)

# %% [markdown] tags=["defaults"]
# [The ensemble](#audit_pt_pandemic_path) sees a part of the collapse, where Theta sees almost none, but it
# misses the rebound. [The table](#audit_pt_pandemic) shows why: the correction carries one quarter's great
# error into the next, and the median without it comes much nearer. Afterwards the pandemic lingers in the
# coefficients, and the nowcasts run too low unless those two years are left out.
