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
# # The Theta benchmark
#
# The paper's benchmark is the Theta method of
# [Assimakopoulos and Nikolopoulos](../references.bib#assimakopoulos2000), in the form that
# [Hyndman and Billah](../references.bib#hyndman2003) gave it (equations 8 to 12). It fits a linear trend to a
# series, doubles the deviations from that trend, and smooths the result exponentially with a weight $\gamma$.
# The forecast is the mean of the smoothed value and the extended trend. Theta needs only GDP, so here we can
# aim at the published digits.

# %% tags=["parameters"]
data_dir = ""  # a folder whose portugal/ files replace the shipped ones
gdp_vintage = "gdp"  # late 2021, the nearest to the paper's; or "gdp_2026"
past_growth_lags = [1, 2, 3]  # the quarters in past growth; the text's are 1, 2 and 3
hp_penalty = 14400.0  # lambda in equation 2
gamma = 0.3  # Theta's smoothing weight
sample_start = "1996Q1"  # the first quarter in the ensemble's estimation
first_nowcast = "2002Q1"
sample_end = "2019Q4"
days = [0, 30, 60, 90, 100]  # days from the start of the quarter, in months of 30
scoring = "qoq"  # errors in quarter-on-quarter growth; or "yoy"

# %%
import pandas as pd
from statsmodels.tsa.arima.model import ARIMA

import nowcastlib as nc

changes = {
    "series.gdp.file": f"{gdp_vintage}.csv",
    "estimation.first": sample_start,
    "estimation.cum_lags": past_growth_lags,
    "estimation.hp_penalty": hp_penalty,
}
study = nc.load_study("portugal", data_dir, changes=changes)


# %%
def errors(model, days=(0, 60), scoring=scoring):
    """Errors by quarter and day. Days 0 and 60 are two steps ahead and one."""
    sample = {"start": first_nowcast, "end": sample_end, "scoring": scoring}
    runs = {day: nc.backtest(model, study.releases, day=day, **sample) for day in days}
    return pd.DataFrame({day: run.errors for day, run in runs.items()})


# %% [markdown]
# ## Which Theta did the paper run?
#
# The text applies Theta to the level of GDP, and does not say in which growth rate errors are measured. We
# tried it on the level and on quarter-on-quarter growth, and scored each in both ways.

# %%
readings = {
    (series, scored): errors(nc.Theta(gamma, on=series), scoring=scored)
    for series in ("level", "growth")
    for scored in ("yoy", "qoq")
}

# %% tags=["plumbing"]
from nowcastlib.publish import plots

show = nc.Exhibits(study)
steps = {0: "theta_2p", 60: "theta_1p"}


def beside_the_paper(name, title, runs, words, number):
    """Each run's MSE, two steps and one step ahead, over the published row. `words` name the runs."""
    mse = {key: (run**2).mean().rename(steps) for key, run in runs.items()}
    mse[f"Printed in Table {number}"] = show.published("pt", f"table_{number.lower()}")["mse"]
    table = pd.DataFrame(mse).loc[list(steps.values())].T.set_axis(["Two steps", "One step"], axis=1)
    show.table(name, title, table, digits=2, shown=table.set_axis([*words, f"Published in Table {number}"]))


# The saved file keeps the labels that earlier releases gave it.
saved = ["Level, errors on the year (the text)", "Level, errors on the quarter", "Growth, errors on the year"]
runs = dict(zip([*saved, "Growth, errors on the quarter (ours)"], readings.values(), strict=True))
words = {"level": "On the level (the text)", "growth": "On growth"}
words |= {"yoy": "year-on-year errors", "qoq": "quarter-on-quarter errors"}
words = [f"{words[series]}, {words[scored]}" for series, scored in readings]
beside_the_paper("pt_theta_readings", "Theta's mean squared error under each reading.", runs, words, "A2")

# %% [markdown] tags=["defaults"]
# The published errors appear at both steps of [the table](#pt_theta_readings) only if Theta is applied to
# growth, which departs from the text, and scored quarter-on-quarter. We adopt that reading because it
# matches. It is also why we score the ensemble on quarter-on-quarter growth.

# %% [markdown]
# ## Theta's correction and its weight
#
# “After last-error correction” could mean the corrected forecast alone, or its midpoint with the simple one,
# which is what equation 7 gives for a single model.

# %%
simple = readings["growth", scoring]
corrected = errors(nc.Corrected(nc.Theta(gamma), on=scoring))
midpoint = (simple + corrected) / 2

# %% tags=["plumbing"]
runs = {"Corrected alone": corrected, "Midpoint (ours)": midpoint}
beside_the_paper("pt_theta_corrections", "Theta's mean squared error after correction.", runs, runs, "A3")

# %% [markdown] tags=["defaults"]
# [The midpoint matches](#pt_theta_corrections). Both readings were chosen on the mean squared errors of
# Tables A2 and A3, so Theta's other published numbers are a check on them.

# %% [markdown]
# The paper takes $\gamma$ from [the moving-average coefficient](#pt_theta_weight) of GDP in first
# differences, rounded to one decimal. We fit an ARIMA(0,1,1) with drift to the level, rescaled so that the
# optimiser converges.

# %%
level = study.series["gdp"][:sample_end]
arima = ARIMA(100 * level / level.iloc[0], order=(0, 1, 1), trend="t").fit()
ma1 = round(arima.params["ma.L1"], 4)  # the optimiser settles no further digit

# %% tags=["plumbing"]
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

# %% tags=["plumbing"]
gaps = [ma1 - show.published("pt", "text").at["gdp_differences", "ma1_coefficient"]]
for table, run in {"table_a2": simple, "table_a3": midpoint, "table_a4": midpoint[:"2015Q4"]}.items():
    ours = pd.DataFrame({"mse": (run**2).mean(), "rmse": (run**2).mean() ** 0.5, "mae": run.abs().mean()})
    gaps += list((ours.rename(steps) - show.published("pt", table)).stack().dropna())
gaps = pd.Series(gaps).abs()
show.say(
    f"Of the {len(gaps)} numbers published for the Portuguese paper's Theta benchmark, we reproduce "
    f"{(gaps <= 0.005).sum()} to the last digit and miss none by more than {gaps.max():.2f}. To do so we "
    "apply Theta to GDP growth, where the paper's text applies it to the level.",
    "verdict",
)

# %% [markdown]
# ## The ensemble against Theta
#
# The paper adds up the absolute errors of both, and finds the ensemble's curves below Theta's. The harder
# test comes early in the quarter, when the ensemble has little news of it ([Figure 4](#pt_figure_4) and
# [Figure 5](#pt_figure_5)). Later both know last quarter's GDP, and the ensemble has one to three months of
# indicators besides ([Figure 6](#pt_figure_6) and [Figure 7](#pt_figure_7)).

# %%
median_of_six = errors(study.ensemble(corrected=False), days)
median_of_twelve = errors(study.ensemble(corrected=True), days)

# %% tags=["plumbing"]
early = [day for day in days if day < study.used["gdp"].lag]
late = [day for day in days if day not in early]
for number, chosen, ensemble, theta, ahead, words in [
    (4, early, median_of_six, simple[0], "two steps", "without"),
    (5, early, median_of_twelve, midpoint[0], "two steps", "with"),
    (6, late, median_of_six, simple[60], "one step", "without"),
    (7, late, median_of_twelve, midpoint[60], "one step", "with"),
]:
    if not chosen:
        continue
    running = ensemble[chosen].add_prefix("Day ").assign(**{f"Theta, {ahead}": theta}).abs().cumsum()
    ax = plots.lines(running, "Cumulative error, points")
    ax.lines[-1].set(color=plots.GREY, linestyle=":", linewidth=2.2)  # Theta looks the same in all four
    ax.legend()
    title = f"Figure {number}. The ensemble against Theta {ahead} ahead, {words} correction."
    alt = f"Rising curves of cumulative absolute error: the ensemble on each day, and Theta {ahead} ahead."
    show.figure(f"pt_figure_{number}", title, ax, running, uses=study.variables(), alt=alt)

# %% [markdown] tags=["defaults"]
# The ensemble ends below Theta in all four figures, as in the paper. Its lead is slight on day 0 and larger
# from day 60. The correction makes Theta a little worse, as the paper also finds. We ask later whether
# [the lead could be chance](../audit/3_portugal_tests.ipynb).
