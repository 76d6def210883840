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
# # The median ensemble
#
# Does the error fall as a quarter's data arrive? This is the main question of
# [Assunção and Fernandes](../references.bib#assuncao). On each day, every equation $j$ is estimated afresh
# and fed the filled indicators. It also has a corrected twin that adds its last known error,
#
# $$\hat y_t^{(jc)} = \hat y_t^{(j)} + \left[y_{t-1} - \hat y_{t-1}^{(j)}\right], \tag{6}$$
#
# and the nowcast “with correction” is the median of all twelve (equation 7).
#
# Three choices are ours. The paper calls its exercise “rolling”, and our window expands: it keeps every
# quarter from the start of the sample. We score errors by default on quarter-on-quarter growth, because
# [the published Theta benchmark](4_theta.ipynb) was scored so. And on days 0 and 30, when last quarter's GDP
# is unpublished and the paper does not say what it does, we nowcast that quarter too. The correction then
# moves both quarters alike, and nearly cancels.

# %% tags=["parameters"]
data_dir = ""  # a folder whose portugal/ files replace the shipped ones
gdp_vintage = "gdp"  # late 2021, the nearest to the paper's; or "gdp_2026"
past_growth_lags = [1, 2, 3]  # the quarters in past growth; the text's are 1, 2 and 3
hp_penalty = 14400.0  # lambda in equation 2
gamma = 0.3  # Theta's smoothing weight
sample_start = "1996Q1"  # the first quarter in estimation
first_nowcast = "2002Q1"
sample_end = "2019Q4"  # the last quarter of Tables A2 and A3
subsample_end = "2015Q4"  # the last quarter of Table A4
days = [0, 30, 60, 90, 100]  # days from the start of the quarter, in months of 30
scoring = "qoq"  # errors in quarter-on-quarter growth; or "yoy"

# %%
import pandas as pd

import nowcastlib as nc

changes = {
    "series.gdp.file": f"{gdp_vintage}.csv",
    "estimation.first": sample_start,
    "estimation.cum_lags": past_growth_lags,
    "estimation.hp_penalty": hp_penalty,
}
study = nc.load_study("portugal", data_dir, changes=changes)


# %%
def errors(model, days=days):
    """A model's errors by quarter, with a column for each day."""
    sample = {"start": first_nowcast, "end": sample_end, "scoring": scoring}
    runs = {day: nc.backtest(model, study.releases, day=day, **sample) for day in days}
    return pd.DataFrame({day: run.errors for day, run in runs.items()})


# %% [markdown]
# ## One equation and its correction
#
# The paper begins with the mean absolute error (MAE) of Model 1 alone. It finds that adding the last error
# need not help, but that the midpoint of the simple and the corrected nowcast always does.

# %%
simple = errors(study.model("model_1"))
corrected = errors(nc.Corrected(study.model("model_1"), on="yoy"))
midpoint = (simple + corrected) / 2

# %% tags=["plumbing"]
from nowcastlib.publish import plots

show = nc.Exhibits(study)
everything, first_day, last_day = study.variables(), min(days), max(days)
unit = f"points of {'quarter-on-quarter' if scoring == 'qoq' else 'year-on-year'} growth"
versions = {"Simple": simple, "Corrected": corrected, "Their midpoint": midpoint}
mae = pd.DataFrame({name: table.abs().mean() for name, table in versions.items()}).rename_axis("day")
ax = plots.lines(mae, "MAE, points", "Day of the quarter")
show.figure(
    "pt_figure_1",
    f"Figure 1. Model 1's mean absolute error by day, in {unit}.",
    ax,
    mae,
    uses=study.variables("model_1"),
    alt="Three lines of mean absolute error against the day of the quarter: for the simple nowcast, the "
    "corrected one and their midpoint.",
)

# %% [markdown] tags=["defaults"]
# In our [Figure 1](#pt_figure_1) the full correction does harm from day 60 on, as the paper allows. The
# midpoint is best on day 60, and on the other days it only ties with the simple nowcast.

# %% [markdown]
# ## The median of the six
#
# The paper next adds up the median's absolute errors over time, without correction
# ([Figure 2](#pt_figure_2)) and with it ([Figure 3](#pt_figure_3)). If later days are better informed, their
# curves should fall ever further below the others.

# %%
median_of_six = errors(study.ensemble(corrected=False))
median_of_twelve = errors(study.ensemble(corrected=True))

# %% tags=["plumbing"]
for number, table, words in [(2, median_of_six, "without"), (3, median_of_twelve, "with")]:
    running = table.abs().cumsum().rename(columns="Day {}".format)
    ax = plots.lines(running, "Cumulative error, points")
    title = f"Figure {number}. Cumulative absolute error of the median, {words} correction."
    alt = "Rising curves of cumulative absolute error over the years, one for each day of the quarter."
    show.figure(f"pt_figure_{number}", title, ax, running, uses=everything, alt=alt)

# %% [markdown] tags=["defaults"]
# The curves fan out as the paper describes. Without correction, each month of the quarter brings a gain. With
# it, the whole gain comes by day 60, after which our curves run together.

# %% [markdown]
# ## The errors in numbers
#
# [Table A2](#pt_table_a2) and [Table A3](#pt_table_a3) give the mean squared error (MSE), its root and the
# MAE. Their benchmark is [Theta](4_theta.ipynb), which uses GDP alone and so no stand-in. It looks two
# quarters ahead until last quarter's GDP comes out, and one quarter ahead after that.
# [Table A4](#pt_table_a4) shortens the sample to that of the central bank's targeted diffusion index (TDI),
# the large factor model of [Dias, Pinheiro and Rua](../references.bib#dias). The paper quotes that row from
# other work, and we cannot recompute it.

# %%
theta = errors(nc.Theta(gamma), days=[0, 60])  # two steps ahead, and one
theta_corrected = errors(nc.Corrected(nc.Theta(gamma), on=scoring), days=[0, 60])
theta_midpoint = (theta + theta_corrected) / 2


# %%
def scores(ensemble, theta):
    """MSE, RMSE and MAE, with a row for each day and two for Theta."""
    table = ensemble.add_prefix("day_").assign(theta_2p=theta[0], theta_1p=theta[60])
    mse = (table**2).mean()
    return pd.DataFrame({"mse": mse, "rmse": mse**0.5, "mae": table.abs().mean()})


table_a2 = scores(median_of_six, theta)
table_a3 = scores(median_of_twelve, theta_midpoint)
table_a4 = scores(median_of_twelve[:subsample_end], theta_midpoint)

# %% tags=["plumbing"]
causes = {
    "*": "On days 60 and 90 the paper describes its method, but our equations hold stand-ins and weigh past "
    "growth more. Our guess is that this explains the gaps, which none of the other readings tried closes."
}
causes |= dict.fromkeys(
    ["day_0", "day_30", "day_0_to_60", "day_0_to_60_corrected"],
    "On days 0 and 30 the paper does not say what replaces last quarter's GDP, so the method is ours. "
    "That this adds to the stand-ins' effect is a guess.",
)
causes |= dict.fromkeys(
    ["day_100", "day_60_to_100_corrected"],
    "By day 100 the paper has new cement sales and trade. We have a survey for the one and, in most "
    "quarters, nothing for the other. That this explains why our error stops falling is a guess.",
)
causes |= dict.fromkeys(["theta_2p", "theta_1p"], "For Theta, our guess is a slightly different GDP vintage.")
labels = {f"day_{day}": f"Day {day}" for day in days} | {"mse": "MSE", "rmse": "RMSE", "mae": "MAE"}
labels |= {"theta_2p": "Theta, two steps", "theta_1p": "Theta, one step"}

beside = {}
for number, table, words, end in [
    ("A2", table_a2, "without", sample_end),
    ("A3", table_a3, "with", sample_end),
    ("A4", table_a4, "with", min(subsample_end, sample_end)),
]:
    exhibit = f"table_{number.lower()}"
    title = f"Table {number}. Errors {words} correction, {first_nowcast} to {end}, in {unit}."
    show.compare(
        "pt", exhibit, table, causes, uses=everything, name=f"pt_{exhibit}", title=title, labels=labels
    )
    published = show.published("pt", exhibit)["mae"]
    pair = pd.DataFrame({"ours": table["mae"], "printed": published})
    beside[number] = pair.reindex([f"day_{day}" for day in days])
beside = pd.concat(beside, names=["table", "day"]).eval("gap = ours - printed")

ours, published = table_a3["mae"], show.published("pt", "table_a3")["mae"]
finding = (
    f"On later vintages{' and stand-in series' * bool(study.stand_ins)}, the Portuguese ensemble's mean "
    f"absolute error goes from {ours[f'day_{first_day}']:.2f} points on day {first_day} to "
    f"{ours[f'day_{last_day}']:.2f} on day {last_day}. The published error goes from "
    f"{published['day_0']:.2f} on day 0 to {published['day_100']:.2f} on day 100."
)
if {60, 100} <= set(days) and ours["day_60"] - ours["day_100"] < 0.005:
    finding += " We do not find the paper's last gain, from day 60 to day 100."
show.say(finding, "verdict")

# %% [markdown] tags=["defaults"]
# The errors thus replicate roughly. [Ours are nearly all higher](#pt_mae_gaps), as one would expect of weaker
# series, and most of all on day 100. The paper credits its last gain to new figures on trade in goods, cars
# and cement, and of those three we have only cars throughout. That this explains the gap is our guess.

# %% [markdown] tags=["supplement"]
# ## The gains and the gaps
#
# The paper's text draws three gains from [Table A2](#pt_table_a2) and [Table A3](#pt_table_a3). Each is the
# fall in the MAE between two days.

# %%
mae_six = median_of_six.abs().mean().reindex([0, 60, 100])
mae_twelve = median_of_twelve.abs().mean().reindex([0, 60, 100])
gains = {
    "day_0_to_60": mae_six[0] - mae_six[60],
    "day_0_to_60_corrected": mae_twelve[0] - mae_twelve[60],
    "day_60_to_100_corrected": mae_twelve[60] - mae_twelve[100],
}

# %% tags=["plumbing"]
words = ["Day 0 to 60", "Day 0 to 60, with correction", "Day 60 to 100, with correction"]
show.compare(
    "pt",
    "text",
    pd.DataFrame({"mae_gain": gains}),
    causes,
    uses=everything,
    name="pt_gains",
    title="The gains that the paper's text quotes.",
    labels=dict(zip(gains, words, strict=True)) | {"mae_gain": "Fall in the MAE"},
)
gaps = beside["gap"].unstack(sort=False).rename(index="Table {}".format, columns=labels).rename_axis(None)
show.table("pt_mae_gaps", "Our MAE less the published one.", beside, uses=everything, shown=gaps)

# %% [markdown] tags=["defaults"]
# We find [the gain up to day 60](#pt_gains), and a somewhat larger one than the paper does, because we start
# from a higher error. In each table [the largest gap](#pt_mae_gaps) is on day 100.
# [An appendix](../appendix/readings.ipynb) gives the errors under the other readings of the method that we
# tried, a window of fixed length among them.
