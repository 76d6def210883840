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
# # The Theta comparison
#
# The paper's benchmark is the Theta method. It fits a line to a series $Y$, and builds a second series
# with twice the deviations from that line,
#
# $$Y_{t,2} = 2 Y_t - \hat a - \hat b (t - 1). \tag{8, 9}$$
#
# It smooths that one exponentially,
#
# $$\hat Y_{t,2} = \gamma Y_{t,2} + (1 - \gamma) \hat Y_{t-1,2}, \tag{12}$$
#
# and the forecast is the mean of the smoothed value and the extended line (10, 11). Theta needs only
# GDP, so its numbers are a *reproduction*.

# %% tags=["parameters"]
data_dir = ""  # a folder whose portugal/ files replace the shipped ones, and the stand-ins
gdp_vintage = "gdp"  # late 2021, the nearest to the paper's; or "gdp_2026"
hp_penalty = 14400.0  # lambda in equation 2
gamma = 0.3  # Theta's smoothing weight
sample_start = "1996Q1"  # the first quarter in the ensemble's estimation
first_nowcast = "2002Q1"
sample_end = "2019Q4"
days = [0, 30, 60, 90, 100]  # days from the start of the quarter, in months of 30
scoring = "qoq"  # errors in growth on the quarter; or "yoy"

# %%
import pandas as pd
from statsmodels.tsa.arima.model import ARIMA

import nowcastlib as nc
from nowcastlib.publish import plots

settings = {"series.gdp.file": f"{gdp_vintage}.csv", "estimation.first": sample_start}
study = nc.load_study("portugal", data_dir, changes=settings).vary(hp_penalty=hp_penalty)
show = nc.Exhibits(study)


def errors(model, day, scoring=scoring):
    return nc.backtest(model, study.releases, first_nowcast, end=sample_end, day=day, scoring=scoring).errors


# %% [markdown]
# ## Where gamma comes from
#
# The paper rounds the MA(1) coefficient of GDP in first differences. We fit an ARIMA(0,1,1) with drift
# to the level, rescaled to start at 100 so that the optimiser converges. The sample is the whole
# evaluation period, so the paper's gamma was chosen with hindsight.

# %%
level = study.series["gdp"][:sample_end]
arima = ARIMA(100 * level / level.iloc[0], order=(0, 1, 1), trend="t").fit()
ma1 = round(arima.params["ma.L1"], 4)  # the optimiser stops before any further digit is settled
show.say(f"The MA(1) coefficient is {ma1:.3f}.")
show.compare("pt", "text", pd.DataFrame({"ma1_coefficient": {"gdp_differences": ma1}}))

# %% [markdown]
# ## Which Theta did the paper run?
#
# The text applies Theta to the level of GDP, and speaks of growth on the year. That does not give the
# printed errors. Theta on growth on the quarter, scored on the same, does. **We chose that reading
# because it matches the print**, and it is why the ensemble is scored on growth on the quarter too.

# %%
readings = {
    "Level, errors on the year (the text)": ("level", "yoy"),
    "Level, errors on the quarter": ("level", "qoq"),
    "Growth, errors on the year": ("growth", "yoy"),
    "Growth, errors on the quarter (ours)": ("growth", "qoq"),
}
steps = {"theta_2p": 0, "theta_1p": 60}
mse = {
    name: {row: (errors(nc.Theta(gamma, on), day, scored) ** 2).mean() for row, day in steps.items()}
    for name, (on, scored) in readings.items()
}
mse["Printed in Table A2"] = show.printed("pt", "table_a2")["printed"].unstack()["mse"][list(steps)].to_dict()
show.table(
    "pt_theta_readings",
    "Theta's MSE under each reading.",
    pd.DataFrame(mse).T.set_axis(["Two steps", "One step"], axis=1),
    note="Ours was chosen because it matches the print.",
)

# %% [markdown]
# The same goes for "after last-error correction". The printed rows match the midpoint of the simple
# and the corrected forecast, not the corrected one alone.

# %%
theta = nc.Theta(gamma)
midpoint = nc.Ensemble({"theta": theta}).with_corrections(on=scoring)
corrections = {"Corrected alone": nc.Corrected(theta, on=scoring), "Midpoint (ours)": midpoint}
mse = {
    name: {row: (errors(model, day) ** 2).mean() for row, day in steps.items()}
    for name, model in corrections.items()
}
mse["Printed in Table A3"] = show.printed("pt", "table_a3")["printed"].unstack()["mse"][list(steps)].to_dict()
show.table(
    "pt_theta_corrections",
    "Theta's MSE after correction.",
    pd.DataFrame(mse).T.set_axis(["Two steps", "One step"], axis=1),
)

# %% [markdown]
# ## Figures 4 to 7
#
# The paper finds the ensemble's cumulative error below Theta's, both before last quarter's GDP comes
# out (Figures 4 and 5) and after (Figures 6 and 7).

# %%
release = study.used["gdp"].lag
early, late = [day for day in days if day < release], [day for day in days if day >= release]
figures = {4: (early, False), 5: (early, True), 6: (late, False), 7: (late, True)}
for number, (chosen, corrected) in figures.items():
    if not chosen:
        continue
    benchmark = "Theta, two steps" if chosen is early else "Theta, one step"
    table = pd.DataFrame({f"Day {day}": errors(study.ensemble(corrected), day) for day in chosen})
    table[benchmark] = errors(midpoint if corrected else theta, chosen[-1])
    running = table.abs().cumsum()
    show.figure(
        f"pt_figure_{number}",
        f"Figure {number}. The ensemble and {benchmark}, {'with' if corrected else 'without'} correction.",
        plots.lines(running, "Cumulative absolute error, points"),
        running,
        uses=study.variables(),
    )

# %% [markdown]
# ## Reference
#
# Assunção and Fernandes (2022). Nowcasting GDP: An Application to Portugal.
# *Forecasting* 4(3), 717-731, doi 10.3390/forecast4030039.
