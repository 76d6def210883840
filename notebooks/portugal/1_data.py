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
# [Assunção and Fernandes](../references.bib#assuncao) nowcast Portuguese GDP on five days of each
# quarter, from whatever has been published by then. They complete each monthly indicator with its
# trend, feed six bridge equations, correct each by its last error, and take the median. They find
# that the error shrinks as the quarter's data arrive, until it is level with that of the central
# bank's far larger model. Equations keep the paper's numbers throughout this part.

# %% tags=["parameters"]
data_dir = ""  # a folder whose portugal/ files replace the shipped ones
days = [0, 30, 60, 90, 100]  # days from the start of the quarter, in months of 30
hp_penalty = 14400.0  # lambda in equation 2
example_quarter = "2019Q3"  # the quarter in the picture of the fill

# %%
import pandas as pd

import nowcastlib as nc

study = nc.load_study("portugal", data_dir)

# %% [markdown]
# ## The series and their stand-ins
#
# We found no public copy of the authors' data or code. We use later vintages of their series, and where we
# cannot distribute a series, a public one *stands in* for it. A gap between our number and theirs in an
# exhibit that rests on stand-ins is therefore no evidence of an error on their side.

# %% tags=["plumbing"]
import matplotlib.dates as dates
import matplotlib.pyplot as plt

from nowcastlib.publish import plots

show = nc.Exhibits(study)
show.stand_ins()

# %% [markdown] tags=["defaults"]
# The stand-ins for the climate indicator and Euro-coin measure much the same things in other units. Those
# for cement and cards are weak, since they record opinions where the paper has quantities.

# %% [markdown] tags=["supplement"]
# ## The span of each series
#
# The equations draw on GDP and nine indicators, and the estimate of trade on a few more series. Whoever holds
# one of the paper's own series can put it under `portugal/` in a `--data` folder, as `docs/data.md`
# describes. It then replaces its stand-in in every table, and gets the paper's treatment.

# %%
names = study.needs(["gdp", *study.variables()])
spans = study.summary().loc[names, ["series", "first", "last"]]

# %% tags=["plumbing"]
sources = spans.copy()
sources["stand-in"] = {name: study.used[name].label for name in study.stand_ins}
sources["file that replaces it"] = {name: study.spec.series[name].file for name in study.stand_ins}
shown = spans.rename(columns=str.capitalize).reset_index(drop=True)
show.table("pt_series", "The series behind the replication.", sources.reset_index(drop=True), shown=shown)

# %% [markdown]
# ## The calendar
#
# Days count from the start of the quarter in months of thirty, so day 90 ends the quarter and day 100 is ten
# days after it. We give each series one publication lag, and [Table 1](#pt_table_1) follows from those lags.
# Early in a quarter even the last quarter's GDP is unknown, so a nowcast has to look two steps ahead.

# %%
lags = {name: series.lag for name, series in study.spec.series.items()}
calendar = nc.Releases(study.series, lags, target="gdp").calendar(days)

# %% tags=["plumbing"]
rows = ["esi", "climate", "industrial_production", "cement", "cars", "cards", "goods_services_exports"]
rows += ["goods_exports", "cpi", "brent", "eurocoin", "gdp", "exports"]
show.table(
    "pt_table_1",
    "Table 1. The last period published on each day of quarter t.",
    calendar.loc[rows].rename(index=study.label, columns="Day {}".format),
    note="t:1 is the first month of quarter t. Monthly exports are of goods and services, and imports come "
    "out with them. A stand-in keeps its series' calendar, except that goods keep their own. The last two "
    "rows are from the paper's text.",
    uses=rows,
)

# %% [markdown]
# ## Filling the quarter
#
# The equations need whole quarters, so the months still to come are forecast. Write $Z_{t:i}$ for month
# $i$ of quarter $t$. With two months published, the third is the second plus the latest slope of the
# series' trend $T$,
#
# $$\hat Z_{t:3} = Z_{t:2} + g_{t:2}, \qquad g_{t:2} = T_{t:2} - T_{t:1}. \tag{1}$$
#
# The trend is that of [Hodrick and Prescott](../references.bib#hodrick1997), which over the published months
# $s$ minimises
#
# $$\textstyle\sum_s (Z_s - T_s)^2 + \lambda \sum_s (\Delta^2 T_s)^2. \tag{2}$$
#
# A noisy series starts instead from the mean of its last three months, which is centred a month back,
#
# $$\tilde Z_{t:3} = \tfrac{1}{3}(Z_{t:2} + Z_{t:1} + Z_{t-1:3}) + 2 g_{t:1}. \tag{3}$$
#
# The quarter is then the mean of its months (equation 4). The paper leaves three things open, which we
# settled with its tables in view. The penalty $\lambda$ is by default the usual monthly one, each further
# month adds the slope once more, and an unadjusted series is first divided by seasonal factors from earlier
# years. [An example](#pt_figure_fill) shows each kind of fill.
#
# The volumes of exports and imports come out too late to be of use. The paper estimates their growth by a
# regression on monthly trade at current prices, the lagged deflator and the price of oil. Where our monthly
# trade is too short to fit that regression, we carry the last published growth forward.

# %%
quarters = pd.period_range("2002Q1", "2019Q4", freq="Q")
on_the_last_day = study.releases.known(quarters, max(days))
carried = quarters[study.term("exports").carried(on_the_last_day)]

# %% tags=["plumbing"]
show.say(
    f"On day {max(days)} that happens in {len(carried)} of the paper's {len(quarters)} quarters, from "
    f"{carried[0]} to {carried[-1]}. In those, our equations learn nothing new from trade."
    if len(carried)
    else f"On day {max(days)} that happens in none of the paper's {len(quarters)} quarters."
)

# %% [markdown]
# ## An example of the fill
#
# We take three series as they stood on day 30 of one quarter, and fill each to the quarter's end.

# %%
quarter = pd.Period(example_quarter, "Q")
last_month = quarter.asfreq("M", "end")
known = study.releases.as_known(quarter, day=30)

treatments = {
    "esi": {},
    "industrial_production": {"noisy": True},
    "cars": {"seasonal": True},
}
filled = {
    name: nc.trend_fill(known[name], last_month, penalty=hp_penalty, **treatment)
    for name, treatment in treatments.items()
}

# %% tags=["plumbing"]
_, axes = plt.subplots(len(filled), sharex=True, figsize=(7, 5.2))
panels = {}
for ax, name, unit in zip(axes, filled, ["Points from 100", "Index", "Cars a month"], strict=True):
    seen = known[name].index[-1]
    parts = {"Published": known[name], "Filled": filled[name][seen:]}
    parts["Published later"] = study.series[name][seen:]
    panels[name] = table = pd.DataFrame(parts)[last_month - 23 : last_month]
    months, unseen = table.index.to_timestamp(), table["Published"].isna().to_numpy()
    ax.plot(months, table["Published"], label="Known on day 30")
    ax.plot(months, table["Filled"], "--o", markevery=unseen, label="Filled")
    ax.plot(months, table["Published later"], ":", label="Published later")
    ax.set(title=study.label(name), ylabel=unit, xmargin=0.04, ymargin=0.15)
ax.xaxis.set_major_formatter(dates.DateFormatter("%b %Y"))
ax.figure.align_ylabels()
plots.legend_above(ax)
show.figure(
    "pt_figure_fill",
    f"Filling {quarter} on its day 30.",
    ax,
    pd.concat(panels, names=["series", "month"]),
    note="From the top: equation 1, equation 3, and equation 1 after seasonal adjustment.",
    alt="Two years of sentiment, production and car sales. Each line ends in a fork: the months filled "
    "by the trend, and those that were later published.",
)

# %% [markdown]
# [The figure](#pt_figure_fill) shows the three cases. Sentiment is smooth, so its fill simply continues
# from the last month. Production jumps about, and its fill starts from the recent mean so that one odd
# month does not set the whole quarter. Car sales swing with the season, and their fill follows the
# pattern of earlier years. None of the three can foresee a turning point.
#
# Trade has one more step. On day 100 trade in goods is known a month further than trade in goods and
# services. Given both series, a regression of the second on the first supplies that month.
