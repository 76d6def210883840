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
# # US data and the ragged edge
#
# [Coverdale](../references.bib#coverdale) presents an R package for nowcasting, and
# illustrates it on US real GDP with four monthly indicators: retail sales, industrial
# production, payrolls and consumer sentiment. We rebuild the paper's five figures, its
# table and its case study of 2020. The author publishes his script and four of his five
# data files, and where the text leaves a choice open we follow the script. For the fifth
# file, sentiment, we use another public copy of the same series.

# %% tags=["parameters"]
data_dir = ""  # a folder whose us/ files replace the shipped ones
months = 24  # how far back Figure 1 looks

# %%
import nowcastlib as nc

study = nc.load_study("us", data_dir)
series = study.series  # each series in levels, from the author's first date

# %% [markdown]
# Each series is first turned into changes at its own frequency: 100 times the log
# difference, or the plain difference for sentiment. With $\Delta z_{t:i}$ the change in
# month $i$ of quarter $t$, an indicator's quarterly value is the mean of its three
# monthly changes,
#
# $$x_t = \tfrac{1}{3} \sum_{i=1}^{3} \Delta z_{t:i}.$$
#
# We call this order *changes first*. The text would also allow *levels first*: averaging
# the months, and then taking the change between quarters. Only changes first gives the
# published numbers, and [the choice matters](../improve/1_us_steps.ipynb#audit_us_steps).

# %%
panel = nc.align(
    nc.transform(series["gdp"], "log_diff"),
    retail=nc.transform(series["retail"], "log_diff"),
    indpro=nc.transform(series["indpro"], "log_diff"),
    payems=nc.transform(series["payems"], "log_diff"),
    sentiment=nc.transform(series["sentiment"], "diff"),
)

# %% [markdown]
# The indicators come out on different days, so at any moment some run further than
# others. [The figure](#us_figure_1) shows this *ragged edge*, as
# [Wallis](../references.bib#wallis1986) called it. Where a quarter is incomplete, the
# paper uses the mean of the months that are available.

# %%
edge = nc.ragged_edge(panel)
complete = panel.data.dropna().index  # the quarters with growth and every indicator
open_quarter = complete[-1] + 1

# %% tags=["plumbing"]
show = nc.Exhibits(study)
ax = edge.plot(months=months)
ax.set_yticks(ax.get_yticks(), map(study.label, panel.months))
show.figure(
    "us_figure_1",
    f"Figure 1. Availability of the indicators over the last {months} months.",
    ax,
    edge.published.tail(months),
    note=f"The complete sample is {complete[0]} to {complete[-1]}, or {len(complete)} quarters, and the "
    f"quarter to nowcast is {open_quarter}. We assume that the author's sentiment file ended "
    "where ours does.",
    alt="A row of tiles for each of four indicators, one tile a month. Grey tiles, at the right-hand end, "
    "mark the months that are not yet published.",
)
