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
# The paper's benchmark is the Theta method of
# [Assimakopoulos and Nikolopoulos](../references.bib#assimakopoulos2000), in the form that
# [Hyndman and Billah](../references.bib#hyndman2003) gave it. It fits a line to a series $Y$, and builds a
# second series with twice the deviations from that line,
#
# $$Y_{t,2} = 2 Y_t - \hat a - \hat b (t - 1). \tag{8, 9}$$
#
# It smooths that one exponentially,
#
# $$\hat Y_{t,2} = \gamma Y_{t,2} + (1 - \gamma) \hat Y_{t-1,2}, \tag{12}$$
#
# and the forecast is the mean of the smoothed value and the extended line (equations 10 and 11). Theta needs
# only GDP, so here we can aim at the printed digits. That makes it the key to the rest of the paper: it shows
# how the errors in every table were scored.

# %% tags=["parameters"]
data_dir = ""  # a folder whose portugal/ files replace the shipped ones, and the stand-ins
gdp_vintage = "gdp"  # late 2021, the nearest to the paper's; or "gdp_2026"
past_growth_lags = [1, 2, 3]  # the earlier quarters in past growth: the text's, or such as [2, 3]
hp_penalty = 14400.0  # lambda in equation 2
gamma = 0.3  # Theta's smoothing weight
sample_start = "1996Q1"  # the first quarter in the ensemble's estimation
first_nowcast = "2002Q1"
sample_end = "2019Q4"
days = [0, 30, 60, 90, 100]  # days from the start of the quarter, in months of 30
scoring = "qoq"  # errors in growth on the quarter; or "yoy"

# %% tags=["plumbing"]
import pandas as pd
from statsmodels.tsa.arima.model import ARIMA

import nowcastlib as nc
from nowcastlib.publish import plots

settings = {"series.gdp.file": f"{gdp_vintage}.csv", "estimation.first": sample_start}
settings |= {"estimation.cum_lags": past_growth_lags}
study = nc.load_study("portugal", data_dir, changes=settings).vary(hp_penalty=hp_penalty)
show = nc.Exhibits(study)
steps = {"theta_2p": 0, "theta_1p": 60}  # a day on which Theta looks that far ahead


def errors(model, day, scoring=scoring):
    return nc.backtest(model, study.releases, first_nowcast, end=sample_end, day=day, scoring=scoring).errors


def both_steps(model, scoring=scoring):
    return pd.DataFrame({row: errors(model, day, scoring) for row, day in steps.items()})


# %% tags=["plumbing"]
def beside_the_print(name, title, runs, number, note=""):
    """A table of each run's MSE, two steps and one step ahead, over the row that the paper prints."""
    mse = {label: (run**2).mean() for label, run in runs.items()}
    mse[f"Printed in Table {number}"] = show.printed("pt", f"table_{number.lower()}")["printed"][:, "mse"]
    table = pd.DataFrame(mse).loc[list(steps)].T.set_axis(["Two steps", "One step"], axis=1)
    show.table(name, title, table, note, digits=2)


# %% [markdown]
# ## The smoothing weight
#
# The paper takes $\gamma$ from the moving-average coefficient of GDP in first differences, rounded to one
# decimal. We fit an ARIMA(0,1,1) with drift to the level, rescaled so that the optimiser converges.

# %%
level = study.series["gdp"][:sample_end]
arima = ARIMA(100 * level / level.iloc[0], order=(0, 1, 1), trend="t").fit()
ma1 = round(arima.params["ma.L1"], 4)  # the optimiser stops before any further digit is settled
show.compare(
    "pt",
    "text",
    pd.DataFrame({"ma1_coefficient": {"gdp_differences": ma1}}),
    name="pt_theta_weight",
    title="The coefficient behind Theta's smoothing weight.",
    labels={"gdp_differences": "GDP in first differences", "ma1_coefficient": "Moving-average coefficient"},
)
show.say(
    f"We get {ma1:.3f}, and use a weight of {gamma}. The estimate draws on the quarters that are later "
    "forecast, which gives the benchmark a little hindsight."
)

# %% [markdown]
# ## Which Theta did the paper run?
#
# The text applies Theta to the level of GDP, and its equations are in growth on the year. It does not say in
# which growth rate the errors are measured. We tried the four combinations.

# %%
readings = {
    "Level, errors on the year (the text)": ("level", "yoy"),
    "Level, errors on the quarter": ("level", "qoq"),
    "Growth, errors on the year": ("growth", "yoy"),
    "Growth, errors on the quarter (ours)": ("growth", "qoq"),
}
runs = {name: both_steps(nc.Theta(gamma, on), scored) for name, (on, scored) in readings.items()}
note = "Ours was chosen because it matches the print."
beside_the_print("pt_theta_readings", "Theta's MSE under each reading.", runs, "A2", note)

# %% [markdown] tags=["defaults"]
# [Only one reading](#pt_theta_readings) matches at both steps: Theta applied to growth on the quarter, and
# scored on the same. **We chose it because it matches the print**, and it is why we score the ensemble on
# growth on the quarter too. The correction leaves a like choice, between the corrected forecast alone and its
# midpoint with the simple one, which is what equation 7 gives for a single model.

# %%
theta = nc.Theta(gamma)
simple, midpoint = both_steps(theta), both_steps(nc.Ensemble({"theta": theta}).with_corrections(on=scoring))
runs = {"Corrected alone": both_steps(nc.Corrected(theta, on=scoring)), "Midpoint (ours)": midpoint}
beside_the_print("pt_theta_corrections", "Theta's MSE after correction.", runs, "A3")

# %% [markdown] tags=["defaults"]
# [The midpoint](#pt_theta_corrections) is the one. These two choices were made on the mean squared errors of
# Tables A2 and A3, so Theta's other printed numbers serve as a check on them.

# %%
gaps = [ma1 - show.printed("pt", "text").loc[("gdp_differences", "ma1_coefficient"), "printed"]]
for table, run in {"table_a2": simple, "table_a3": midpoint, "table_a4": midpoint[:"2015Q4"]}.items():
    ours = pd.DataFrame({"mse": (run**2).mean(), "rmse": (run**2).mean() ** 0.5, "mae": run.abs().mean()})
    gaps += list((ours - show.printed("pt", table)["printed"].unstack()).stack().dropna())
gaps = pd.Series(gaps).abs()
show.say(
    f"Of the {len(gaps)} numbers that the Portuguese paper prints for its Theta benchmark, we reproduce "
    f"{(gaps <= 0.005).sum()} to the last digit and miss none by more than {gaps.max():.2f}, on a reading of "
    "the text that we chose for its match.",
    "verdict",
)

# %% [markdown]
# ## The ensemble against Theta
#
# Figures 4 to 7 add up the absolute errors of both. The paper finds the ensemble's curves below Theta's. The
# harder test comes early in the quarter, when the ensemble has little news of it and Theta looks two steps
# ahead.


# %% tags=["plumbing"]
def against_theta(number, step, corrected):
    release = study.used["gdp"].lag
    chosen = [day for day in days if (day < release) == (step == "theta_2p")]
    if not chosen:
        return
    benchmark = "Theta, two steps" if step == "theta_2p" else "Theta, one step"
    table = pd.DataFrame({f"Day {day}": errors(study.ensemble(corrected), day) for day in chosen})
    running = table.assign(**{benchmark: (midpoint if corrected else simple)[step]}).abs().cumsum()
    title = f"Figure {number}. The ensemble and {benchmark}, {'with' if corrected else 'without'} correction."
    alt = f"Rising curves of cumulative absolute error: the ensemble on each day, and {benchmark} ahead."
    ax = plots.lines(running, "Cumulative absolute error, points")
    ax.lines[-1].set(color=plots.GREY, linestyle=":", linewidth=2.2)  # Theta looks the same in all four
    ax.legend()
    show.figure(f"pt_figure_{number}", title, ax, running, uses=study.variables(), alt=alt)
    *ours, theirs = running.iloc[-1]
    totals = [f"{total:.1f} on day {day}" for total, day in zip(ours, chosen, strict=True)]
    totals = " and ".join(filter(None, [", ".join(totals[:-1]), totals[-1]]))
    show.say(f"Theta's errors add up to {theirs:.1f} points. The ensemble's come to {totals}.")


# %%
against_theta(4, "theta_2p", corrected=False)

# %%
against_theta(5, "theta_2p", corrected=True)

# %% [markdown]
# From day 60 both know last quarter's GDP, and the ensemble has one to three months of indicators besides.

# %%
against_theta(6, "theta_1p", corrected=False)

# %%
against_theta(7, "theta_1p", corrected=True)

# %% [markdown] tags=["defaults"]
# The ensemble ends below Theta in all four figures, as in the paper. Its lead is slight on day 0 and clear
# from day 60. The correction makes Theta a little worse, as the paper also finds.
# [The audit](../audit/3_portugal_tests.ipynb) asks whether the lead could be chance.
