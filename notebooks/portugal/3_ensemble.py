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
# [Assunção and Fernandes](../references.bib#assuncao). On each of five days, every equation is estimated
# afresh on all the published quarters and fed the filled indicators. Each equation $j$ also has a twin that
# adds its last known error,
#
# $$\hat y_t^{(jc)} = \hat y_t^{(j)} + \left[y_{t-1} - \hat y_{t-1}^{(j)}\right], \tag{6}$$
#
# and the nowcast is the median of all twelve,
#
# $$\hat y_t^{(c)} = \operatorname{median}\left[\hat y_t^{(1)}, \hat y_t^{(1c)}, \ldots,
#   \hat y_t^{(6)}, \hat y_t^{(6c)}\right]. \tag{7}$$
#
# We read two things into the text, because [the printed Theta rows](4_theta.ipynb) call for them. The
# equations explain growth on the year, but errors are by default scored on growth on the *quarter*. And a
# result with correction is the median of the simple and the corrected nowcasts together.
#
# The paper does not say what happens on days 0 and 30, when last quarter's GDP is unpublished. We nowcast
# that quarter with the same equation, and take growth between the two nowcasts. Equation 6 then moves both
# by the same amount, and nearly cancels. We settled on this after trials beside the print.

# %% tags=["parameters"]
data_dir = ""  # a folder whose portugal/ files replace the shipped ones, and the stand-ins
gdp_vintage = "gdp"  # late 2021, the nearest to the paper's; or "gdp_2026"
past_growth_lags = [1, 2, 3]  # the earlier quarters in past growth: the text's, or such as [2, 3]
hp_penalty = 14400.0  # lambda in equation 2
gamma = 0.3  # Theta's smoothing weight
sample_start = "1996Q1"  # the first quarter in estimation
first_nowcast = "2002Q1"
sample_end = "2019Q4"  # the last quarter of Tables A2 and A3
subsample_end = "2015Q4"  # the last quarter of Table A4
days = [0, 30, 60, 90, 100]  # days from the start of the quarter, in months of 30
scoring = "qoq"  # errors in growth on the quarter; or "yoy"

# %% tags=["plumbing"]
import pandas as pd

import nowcastlib as nc
from nowcastlib.publish import plots

settings = {"series.gdp.file": f"{gdp_vintage}.csv", "estimation.first": sample_start}
settings |= {"estimation.cum_lags": past_growth_lags}
study = nc.load_study("portugal", data_dir, changes=settings).vary(hp_penalty=hp_penalty)
show = nc.Exhibits(study)
everything, first_day, last_day = study.variables(), min(days), max(days)


def errors(model, days=days, end=sample_end):
    """A column of errors for each day."""
    options = {"start": first_nowcast, "end": end, "scoring": scoring}
    return pd.DataFrame({day: nc.backtest(model, study.releases, day=day, **options).errors for day in days})


# %% [markdown]
# ## One equation and its correction
#
# The paper begins with Model 1 alone. It finds that adding the last error need not help, but that the
# midpoint of the simple and the corrected nowcast always does. Errors are measured by their mean absolute
# size, the MAE, in points of growth.

# %%
simple = study.model("model_1")
versions = {
    "Simple": simple,
    "Corrected": nc.Corrected(simple, on="yoy"),
    "Their midpoint": nc.Ensemble({"simple": simple}).with_corrections(on="yoy"),
}
mae = pd.DataFrame({name: errors(model).abs().mean() for name, model in versions.items()}).rename_axis("day")
show.figure(
    "pt_figure_1",
    "Figure 1. Model 1's error by day.",
    plots.lines(mae, "Mean absolute error, points", "Day of the quarter"),
    mae,
    uses=study.variables("model_1"),
    alt="Three lines of mean absolute error against the day of the quarter: for the simple nowcast, the "
    "corrected one and their midpoint.",
)
show.say(
    f"The simple nowcast's MAE goes from {mae['Simple'][first_day]:.3f} on day {first_day} to "
    f"{mae['Simple'][last_day]:.3f} on day {last_day}. By then the corrected one scores "
    f"{mae['Corrected'][last_day]:.3f}, and their midpoint {mae['Their midpoint'][last_day]:.3f}."
)

# %% [markdown] tags=["defaults"]
# So [Figure 1](#pt_figure_1) tells the paper's story from day 60 on. The full correction overshoots,
# and half of it does a little good. On the first two days the three lines
# coincide, which follows from our handling of the unpublished quarter.
#
# ## The median of the six
#
# The paper next adds up the median's absolute errors over time, a curve for each day. If later days are
# better informed, their curves should fall ever further below the others.

# %%
plain, corrected = errors(study.ensemble(corrected=False)), errors(study.ensemble())


def cumulate(number, title, table):
    running = table.abs().cumsum().rename(columns="Day {}".format)
    alt = "Rising curves of cumulative absolute error over the years, one for each day of the quarter."
    ax = plots.lines(running, "Cumulative absolute error, points")
    show.figure(f"pt_figure_{number}", f"Figure {number}. {title}", ax, running, uses=everything, alt=alt)
    totals = running.iloc[-1]
    show.say(
        f"Over {len(running)} quarters the errors add up to {totals[f'Day {first_day}']:.1f} points on day "
        f"{first_day}, and to {totals[f'Day {last_day}']:.1f} on day {last_day}."
    )


cumulate(2, "The median of the six equations.", plain)

# %%
cumulate(3, "The median of the six equations and their corrected twins.", corrected)

# %% [markdown] tags=["defaults"]
# The curves fan out as the paper describes. In [Figure 2](#pt_figure_2) each of the first three months brings
# a gain. In [Figure 3](#pt_figure_3) the correction brings the last of those forward to day 60, after which
# our curves run together. In the paper, day 100 is better still.
#
# ## The errors in numbers
#
# Tables A2 to A4 give the mean squared error (MSE), its root and the MAE. They set the ensemble beside
# Theta, a benchmark that uses GDP alone, and so no stand-in. Theta looks two quarters ahead until GDP comes
# out, and one quarter ahead after that.

# %%
theta, steps = nc.Theta(gamma), {0: "theta_2p", 60: "theta_1p"}
theta_midpoint = nc.Ensemble({"theta": theta}).with_corrections(on=scoring)


def scores(table):
    mse = (table**2).mean()
    return pd.DataFrame({"mse": mse, "rmse": mse**0.5, "mae": table.abs().mean()})


without = plain.rename(columns="day_{}".format).join(errors(theta, steps).rename(columns=steps))
with_twins = corrected.rename(columns="day_{}".format).join(
    errors(theta_midpoint, steps).rename(columns=steps)
)
tables = {"A2": scores(without), "A3": scores(with_twins), "A4": scores(with_twins[:subsample_end])}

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
causes |= dict.fromkeys(steps.values(), "For Theta, our guess is a slightly different vintage of GDP.")
labels = {f"day_{day}": f"Day {day}" for day in days} | {"mse": "MSE", "rmse": "RMSE", "mae": "MAE"}
labels |= {"theta_2p": "Theta, two steps", "theta_1p": "Theta, one step"}


# %% tags=["plumbing"]
def compare(number, title):
    exhibit, table = f"table_{number.lower()}", tables[number]
    options = {"name": f"pt_{exhibit}", "title": f"Table {number}. {title}", "labels": labels}
    show.compare("pt", exhibit, table, causes, uses=everything, **options)
    ours, printed = table["mae"], show.printed("pt", exhibit)["printed"].unstack()["mae"]
    show.say(
        f"Our MAE goes from {ours[f'day_{first_day}']:.2f} on day {first_day} to "
        f"{ours[f'day_{last_day}']:.2f} on day {last_day}, where Theta's is {ours['theta_1p']:.2f} one step "
        f"ahead. The printed MAE goes from {printed['day_0']:.2f} on day 0 to {printed['day_100']:.2f} on "
        "day 100."
    )
    return pd.DataFrame({"ours": ours, "printed": printed}).reindex([f"day_{day}" for day in days])


# %%
beside = {"A2": compare("A2", f"Errors without correction, {first_nowcast} to {sample_end}.")}

# %%
beside["A3"] = compare("A3", f"Errors with correction, {first_nowcast} to {sample_end}.")

# %% [markdown]
# The paper's text draws three gains from [Table A2](#pt_table_a2) and [Table A3](#pt_table_a3). Each is the
# fall in the MAE between two days.

# %%
before, after = (table.abs().mean().reindex([0, 60, 100]) for table in (plain, corrected))
gains = {
    "day_0_to_60": before[0] - before[60],
    "day_0_to_60_corrected": after[0] - after[60],
    "day_60_to_100_corrected": after[60] - after[100],
}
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

# %% [markdown] tags=["defaults"]
# We find the gain up to day 60, and a somewhat larger one than the paper does. We do not find the further
# gain by day 100. The paper credits its last step to new figures on trade in goods, cars and cement, and of
# those three we have only cars throughout.

# %% [markdown] tags=["after:pt_figure_7"]
# ## Beside the central bank's model
#
# [Table A4](#pt_table_a4) shortens the sample to that of the targeted diffusion index (TDI), a factor model
# developed at Banco de Portugal. The paper quotes that row from Dias and co-authors, and so do we.

# %% tags=["after:pt_figure_7"]
beside["A4"] = compare("A4", f"Errors with correction, {first_nowcast} to {subsample_end}.")

# %% [markdown] tags=["after:pt_figure_7"]
# We cannot recompute the quoted row, since we have neither its large panel nor its code. We can run our own
# version of the method on the few monthly series that we ship. That is another model on other data, and we
# designed it with hindsight. It shows
# what the method makes of this paper's indicators, and is no test of the quoted figures.

# %% tags=["after:pt_figure_7"]
monthly = {name: study.regressor(name) for name in everything if not study.used[name].predictors}
tdi = scores(errors(nc.challengers(monthly)["tdi"], [last_day], subsample_end)).loc[last_day]
rivals = {
    "TDI as quoted, on the central bank's data": show.printed("pt", "table_a4")["printed"]["tdi"][tdi.index],
    f"Our TDI on {len(monthly)} series, day {last_day}": tdi,
    f"Our ensemble, day {last_day}": tables["A4"].loc[f"day_{last_day}"],
}
rivals = pd.DataFrame(rivals).T
title = "The quoted TDI, and our own on the shipped series."
show.table("pt_tdi", title, rivals, uses=everything, shown=rivals.rename(columns=labels), digits=2)
show.say(
    f"On the same quarters, our TDI has an MAE of {tdi['mae']:.2f} and our ensemble one of "
    f"{rivals['mae'].iloc[-1]:.2f}. A diffusion index is meant for a panel many times this size."
)

# %% [markdown] tags=["after:pt_figure_7"]
# ## How near is the replication?
#
# We close with the gaps between our MAEs and the printed ones, in all three tables.

# %% tags=["after:pt_figure_7"]
beside = pd.concat(beside, names=["table", "day"]).eval("gap = ours - printed")
gaps = beside["gap"].unstack(sort=False).rename(index="Table {}".format, columns=labels).rename_axis(None)
show.table("pt_mae_gaps", "Our MAE less the printed one.", beside, uses=everything, shown=gaps)
path, gaps = tables["A3"]["mae"], beside["gap"].dropna()
finding = (
    f"Replicated on later vintages{' and stand-ins' * bool(study.stand_ins)}, the Portuguese ensemble's mean "
    f"absolute error goes from {path[f'day_{first_day}']:.2f} points on day {first_day} to "
    f"{path[f'day_{last_day}']:.2f} on day {last_day}"
)
if len(gaps):
    finding += f", and all {len(gaps)} such errors lie within {gaps.abs().max():.2f} of the print"
show.say(f"{finding}.", "verdict")

# %% [markdown] tags=["defaults", "after:pt_figure_7"]
# [The gaps](#pt_mae_gaps) are nearly all positive, as one would expect when weaker series replace the
# paper's, and in each table the largest is on day 100. [An appendix](../appendix/readings.ipynb) gives the
# errors under the other readings of the method that we tried.
