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
# # Portuguese data, calendar and trend fill
#
# Assunção and Fernandes nowcast Portuguese GDP on five days of each quarter, from whatever has been
# published by then. We found no public copy of their data or code. What follows is therefore a
# *replication*, on later vintages and with stand-ins for the series that we cannot ship.

# %% tags=["parameters"]
data_dir = ""  # a folder whose portugal/ files replace the shipped ones, and the stand-ins
days = [0, 30, 60, 90, 100]  # days from the start of the quarter, in months of 30
hp_penalty = 14400.0  # lambda in equation 2
example_quarter = "2019Q3"  # the quarter in the picture of the fill

# %%
import matplotlib.pyplot as plt
import pandas as pd

import nowcastlib as nc

study = nc.load_study("portugal", data_dir)
show = nc.Exhibits(study)

# %% [markdown]
# ## The series and their stand-ins
#
# Put the paper's own series under `portugal/` in a `--data` folder, with the file name below, and it
# replaces its stand-in everywhere.

# %%
names = study.needs(["gdp", *study.variables()])
sources = study.summary().loc[names, ["series", "first", "last"]]
sources["stand-in"] = {name: study.used[name].label for name in study.stand_ins}
sources["file that replaces it"] = {name: study.spec.series[name].file for name in study.stand_ins}
show.table("pt_series", "The series behind the replication.", sources.reset_index(drop=True))

# %% [markdown]
# ## Table 1
#
# The study file gives each series one lag, in days. The paper's table follows from those lags. GDP
# comes out on day 45 and the trade volumes on day 60, so on days 0 and 30 even last quarter's GDP
# is unknown.

# %%
rows = ["esi", "climate", "industrial_production", "cement", "cars", "cards", "goods_services_exports"]
rows += ["goods_exports", "cpi", "brent", "eurocoin", "gdp", "exports"]
own_lags = {name: series.lag for name, series in study.spec.series.items()}
calendar = nc.Releases(study.series, own_lags, "gdp").calendar(days).loc[rows]
show.table(
    "pt_table_1",
    "Table 1. The last period published on each day of quarter t.",
    calendar.rename(index=study.label, columns="Day {}".format),
    note="t-1:3 is the third month of the quarter before. Monthly exports are of goods and services, and "
    "imports come out with them. A stand-in keeps its series' calendar, except that goods alone keep "
    "their own. The last two rows are from the text.",
    uses=rows,
)

# %% [markdown]
# ## Filling the quarter
#
# Let $T$ be the Hodrick-Prescott trend of a monthly series $Z$, which minimises
#
# $$\sum_s (Z_s - T_s)^2 + \lambda \sum_s (\Delta^2 T_s)^2, \tag{2}$$
#
# and let $g_s = T_s - T_{s-1}$. With two months published, the third is
#
# $$\hat Z_{t:3} = Z_{t:2} + g_{t:2} \tag{1}$$
#
# or, for a noisy series,
#
# $$\tilde Z_{t:3} = \tfrac{1}{3}(Z_{t:2} + Z_{t:1} + Z_{t-1:3}) + 2 g_{t:1}. \tag{3}$$
#
# The quarter is the mean of its three months (4). The paper is silent on three things, and these are
# our choices. The penalty is the usual monthly one. Each further month adds the slope once more.
# An unadjusted series is first divided by seasonal factors from earlier years. The filter only ever
# sees the months then published.

# %%
quarter = pd.Period(example_quarter, "Q")
last_month = quarter.asfreq("M", "end")
known = study.releases.as_known(quarter, day=30)
treatments = {"esi": {}, "industrial_production": {"noisy": True}, "cars": {"seasonal": True}}
units = ["Points from 100", "Index", "Cars a month"]

_, axes = plt.subplots(len(treatments), sharex=True, figsize=(7, 5.2))
drawn = {}
for ax, unit, (name, treatment) in zip(axes, units, treatments.items(), strict=True):
    filled = nc.trend_fill(known[name], last_month, penalty=hp_penalty, **treatment)
    seen = known[name].index[-1]
    parts = {"Published": known[name], "Filled": filled[seen:], "Published later": study.series[name][seen:]}
    drawn[name] = pd.DataFrame(parts)[last_month - 23 : last_month]
    drawn[name].plot(ax=ax, style=["-", "--o", ":"], legend=ax is axes[0], xlabel="", ylabel=unit)
    ax.set_title(study.label(name), loc="left", fontsize=10)
show.figure(
    "pt_figure_fill",
    f"Filling {quarter} on its day 30.",
    ax,
    pd.concat(drawn, names=["series", "month"]),
    note="From the top: equation 1, equation 3, and equation 1 after the seasonal step.",
)

# %% [markdown]
# ## The trade step
#
# Export and import volumes come out late. For an unpublished quarter, each one's growth on the year
# comes from a regression on the growth of monthly trade, of the lagged deflator and of the price of
# Brent. On day 100 goods are a month ahead of goods and services, and a second regression uses that
# month. Where monthly trade is too short to fit the first, we carry the last published growth.

# %%
quarters = pd.period_range("2002Q1", "2019Q4", freq="Q")
for day in days:
    carried = quarters[study.term("exports").carried(study.releases.known(quarters, day))]
    span = f"from {carried[0]} to {carried[-1]}" if len(carried) else "in no quarter"
    show.say(
        f"Day {day}: trade growth is carried forward {span} ({len(carried)} of {len(quarters)} nowcasts)."
    )

# %% [markdown]
# ## Reference
#
# Assunção and Fernandes (2022). Nowcasting GDP: An Application to Portugal.
# *Forecasting* 4(3), 717-731, doi 10.3390/forecast4030039.
