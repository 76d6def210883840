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
# # The Portuguese method in the pandemic and after
#
# [Assunção and Fernandes](../references.bib#assuncao) stop in 2019. They say that the pandemic called for
# another method, and that they added new indicators for it. What follows is therefore no test of their
# practice. It shows what their 2019 equations do when left to run, on the 2026 vintage of GDP, for as long as
# our series last. An equation drops out once one of its series is more than three months overdue. We add a
# variant, chosen with hindsight, that leaves 2020 and 2021 out of the estimation.

# %% tags=["parameters"]
data_dir = ""  # a folder whose portugal/ files replace the shipped ones
past_growth_lags = [1, 2, 3]  # the quarters in past growth; the text's are 1, 2 and 3

# %%
import pandas as pd

import nowcastlib as nc

changes = {"series.gdp.file": "gdp_2026.csv", "estimation.cum_lags": past_growth_lags}
study = nc.load_study("portugal", data_dir, changes=changes)


# %%
def nowcasts(model):
    run = nc.backtest(model, study.releases, "2019Q4", day=100, skip_missing=True)
    return run.results["nowcast"]


models = {
    "Ensemble": study.ensemble(),
    "No correction": study.ensemble(corrected=False),
    "Pandemic left out": study.vary(exclude=["2020Q1:2021Q4"]).ensemble(),
    "Theta": nc.Theta(),
}
paths = pd.DataFrame({name: nowcasts(model) for name, model in models.items()}).dropna()
misses = paths.sub(study.growth, axis=0).dropna().abs()

# %% tags=["plumbing"]
import matplotlib.dates as dates

from nowcastlib.publish import plots

show = nc.Exhibits(study)
everything = study.variables()
equations = pd.DataFrame({name: nowcasts(study.model(name)) for name in study.spec.models})
pandemic = pd.DataFrame({"Realised": study.growth, **paths}).dropna().rename_axis("quarter")
ax = plots.lines(pandemic.drop(columns="No correction"), "Quarter-on-quarter GDP growth, %")
ax.xaxis.set(major_locator=dates.YearLocator(), major_formatter=dates.DateFormatter("%Y"))
pandemic["Equations"] = equations.count(axis=1)
alt = "Realised growth plunges and rebounds in 2020. The nowcasts catch part of the fall and lag the rebound."
title = "The Portuguese nowcasts on day 100, from 2020 on."
show.figure("audit_pt_pandemic_path", title, ax, pandemic, uses=everything, alt=alt)
title = "Nowcasts of quarter-on-quarter growth on day 100, in per cent."
show.table("audit_pt_pandemic", title, pandemic, uses=everything, digits=1, shown=pandemic.rename_axis(None))

during, since = misses["2020Q1":"2021Q4"].mean(), misses["2023Q1":]
show.say(
    f"In 2020 and 2021 the ensemble's mean absolute error is {during['Ensemble']:.1f} points, and Theta's is "
    f"{during['Theta']:.1f}. Our series allow {len(since)} quarters from 2023, the year after the paper "
    f"appeared. There the error is {since['Ensemble'].mean():.2f} for the ensemble, "
    f"{since['Pandemic left out'].mean():.2f} with the pandemic left out, and {since['Theta'].mean():.2f} "
    "for Theta. We give no test or interval: the quarters are too few, and their variances too unequal."
)

# %% [markdown] tags=["defaults"]
# [The ensemble](#audit_pt_pandemic_path) sees a part of the collapse, where Theta sees almost none, but it
# misses the rebound. [The table](#audit_pt_pandemic) shows why: the correction carries one quarter's great
# error into the next, and the median without it comes much nearer. Afterwards the pandemic lingers in the
# coefficients, and the nowcasts mostly run too low unless those two years are left out.
