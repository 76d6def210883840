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
# trend, feed six bridge equations, correct each by its last error, and take the median. Their finding
# is that the error shrinks as the quarter's data arrive, until it is level with that of the central
# bank's far larger model.
#
# We found no public copy of their data or code. The benchmark, Theta, needs only GDP, and we
# *reproduce* it. The rest is a *replication*: the same method on later vintages, with stand-ins for the
# series that we cannot ship. A gap between our number and theirs is therefore no evidence of an error
# on their side. Equations keep the paper's numbers throughout this part.

# %% tags=["parameters"]
data_dir = ""  # a folder whose portugal/ files replace the shipped ones, and the stand-ins
days = [0, 30, 60, 90, 100]  # days from the start of the quarter, in months of 30
hp_penalty = 14400.0  # lambda in equation 2
example_quarter = "2019Q3"  # the quarter in the picture of the fill

# %% tags=["plumbing"]
import matplotlib.dates as dates
import matplotlib.pyplot as plt
import pandas as pd

import nowcastlib as nc
from nowcastlib.publish import plots

study = nc.load_study("portugal", data_dir)
show = nc.Exhibits(study)

# %% [markdown]
# ## The series and their stand-ins
#
# The equations draw on GDP and nine indicators, and the step that estimates trade on a few more series.

# %%
names = study.needs(["gdp", *study.variables()])
sources = study.summary().loc[names, ["series", "first", "last"]]
spans = sources.set_axis(["Series", "First", "Last"], axis=1).reset_index(drop=True)
sources["stand-in"] = {name: study.used[name].label for name in study.stand_ins}
sources["file that replaces it"] = {name: study.spec.series[name].file for name in study.stand_ins}
show.table("pt_series", "The series behind the replication.", sources.reset_index(drop=True), shown=spans)
show.stand_ins()

# %% [markdown] tags=["defaults"]
# The stand-ins are of uneven quality. Mean business confidence and euro-area sentiment measure much the
# same things as the climate indicator and Euro-coin, in other units. Confidence in construction and in
# retail are weak substitutes for cement and cards, since they record opinions where the paper has
# quantities. Whoever holds one of the paper's own series can put it under `portugal/` in a `--data`
# folder, as `docs/data.md` describes. It then replaces its stand-in in every table, and gets the
# paper's treatment.

# %% [markdown]
# ## The calendar
#
# A nowcast may use only what was public on its day. Days count from the start of the quarter in months
# of thirty, so day 90 ends the quarter and day 100 is ten days after it. We give each series one
# publication lag, and [Table 1](#pt_table_1) follows from those lags.

# %%
rows = ["esi", "climate", "industrial_production", "cement", "cars", "cards", "goods_services_exports"]
rows += ["goods_exports", "cpi", "brent", "eurocoin", "gdp", "exports"]
own_lags = {name: series.lag for name, series in study.spec.series.items()}
calendar = nc.Releases(study.series, own_lags, "gdp").calendar(days).loc[rows]
show.table(
    "pt_table_1",
    "Table 1. The last period published on each day of quarter t.",
    calendar.rename(index=study.label, columns="Day {}".format),
    note="As in the paper, t:1 is the first month of quarter t, and t-1:3 the third month of the quarter "
    "before. Monthly exports are of goods and services, and imports come out with them. A stand-in keeps "
    "its series' calendar, except that goods alone keep their own. "
    "The last two rows are from the paper's text.",
    uses=rows,
)

# %%
show.say(
    "Surveys are known as their month ends, production a month later, and trade later still. GDP comes "
    f"out on day {own_lags['gdp']} of the next quarter and the trade volumes on day {own_lags['exports']}. "
    "A nowcast made early in a quarter therefore lacks even the last quarter's GDP, and has to look two "
    "steps ahead."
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
# The trend is that of [Hodrick and Prescott](../references.bib#hodrick1997), which over all months $s$
# minimises
#
# $$\sum_s (Z_s - T_s)^2 + \lambda \sum_s (\Delta^2 T_s)^2. \tag{2}$$
#
# A noisy series starts from the mean of its last three months instead. That mean is centred a month
# back, so it takes two steps of the trend,
#
# $$\tilde Z_{t:3} = \tfrac{1}{3}(Z_{t:2} + Z_{t:1} + Z_{t-1:3}) + 2 g_{t:1}. \tag{3}$$
#
# The quarter is then the mean of its months,
#
# $$\hat Z_t = \tfrac{1}{3}(Z_{t:1} + Z_{t:2} + \hat Z_{t:3}). \tag{4}$$
#
# The paper leaves three things open, and we settled them after rough trials beside its tables. The
# penalty $\lambda$ is by default the usual monthly one. Each further month adds the slope once more. A
# series that comes without seasonal adjustment is first divided by factors from earlier years. The
# filter only ever sees the months then published.


# %% tags=["plumbing"]
def draw_fill(panels, units):
    _, axes = plt.subplots(len(panels), sharex=True, figsize=(7, 5.2))
    for ax, unit, (name, table) in zip(axes, units, panels.items(), strict=True):
        months, filled = table.index.to_timestamp(), table["Published"].isna().to_numpy()
        ax.plot(months, table["Published"], label="Published")
        ax.plot(months, table["Filled"], "--o", markevery=filled, label="Filled")
        ax.plot(months, table["Published later"], ":", label="Published later")
        ax.set(title=study.label(name), ylabel=unit, xmargin=0.02, ymargin=0.1)
    ax.xaxis.set_major_formatter(dates.DateFormatter("%b %Y"))
    ax.figure.align_ylabels()
    plots.legend_above(ax)
    return ax


# %%
quarter = pd.Period(example_quarter, "Q")
last_month, known = quarter.asfreq("M", "end"), study.releases.as_known(quarter, day=30)
treatments = {"esi": {}, "industrial_production": {"noisy": True}, "cars": {"seasonal": True}}
panels = {}
for name, treatment in treatments.items():
    filled = nc.trend_fill(known[name], last_month, penalty=hp_penalty, **treatment)
    seen = known[name].index[-1]
    parts = {"Published": known[name], "Filled": filled[seen:], "Published later": study.series[name][seen:]}
    panels[name] = pd.DataFrame(parts)[last_month - 23 : last_month]
show.figure(
    "pt_figure_fill",
    f"Filling {quarter} on its day 30.",
    draw_fill(panels, units=["Points from 100", "Index", "Cars a month"]),
    pd.concat(panels, names=["series", "month"]),
    note="From the top: equation 1, equation 3, and equation 1 after the seasonal step.",
    alt="Two years of sentiment, production and car sales. Each line ends in a fork: the months filled "
    "by the trend, and those that were later published.",
)

# %% [markdown]
# [The figure](#pt_figure_fill) shows the three cases. Sentiment is smooth, so its fill simply continues
# from the last month. Production jumps about, and its fill starts from the recent mean so that one odd
# month does not set the whole quarter. Car sales swing with the season, and their fill follows the
# pattern of earlier years. None of the three can foresee a turning point.
#
# ## The trade step
#
# The volumes of exports and imports come out with the national accounts, too late to be of use. For an
# unpublished quarter, each one's growth on the year is estimated by a regression on the growth of monthly
# trade at current prices, of the lagged deflator and of the price of Brent. On day 100 trade in goods
# is known a month further than trade in goods and services. Given both series, a second regression uses
# that month. Where monthly trade is too short to fit the first, we carry the last published growth.

# %%
quarters = pd.period_range("2002Q1", "2019Q4", freq="Q")
carried = quarters[study.term("exports").carried(study.releases.known(quarters, max(days)))]
show.say(
    f"On day {max(days)} that happens in {len(carried)} of the paper's {len(quarters)} nowcasts, from "
    f"{carried[0]} to {carried[-1]}. In those quarters our equations learn nothing new from trade, where "
    "the paper's do."
    if len(carried)
    else f"On day {max(days)} that happens in none of the paper's {len(quarters)} nowcasts."
)
