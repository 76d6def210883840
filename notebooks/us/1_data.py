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
# [Coverdale](../references.bib#coverdale) presents an R package for nowcasting, and illustrates it on
# US real GDP with four monthly indicators: retail sales, industrial production, payrolls and consumer
# sentiment. The paper has five figures, a table and a case study of 2020. This part rebuilds them all in
# Python, and sets each printed number beside ours. [The audit](../audit/2_us_claims.ipynb) then weighs what the
# paper concludes from them.
#
# The author publishes his script and four of his five data files, which is why an exact reproduction is
# possible. Where the text leaves a choice open we follow the script, and say so. The fifth file, consumer
# sentiment, is not among them, so we use another public copy of the same series.

# %% tags=["parameters"]
data_dir = ""  # a folder whose us/ files replace the shipped ones
months = 24  # how far back Figure 1 looks

# %% tags=["plumbing"]
import nowcastlib as nc

study = nc.load_study("us", data_dir)
show = nc.Exhibits(study)
series = study.series

# %% [markdown]
# ## From months to quarters
#
# GDP is quarterly and the indicators are monthly, so they must first be brought to one frequency. Each
# series is turned into changes at its own frequency: 100 times the log difference, or the plain difference
# for sentiment, which is a survey index. With $\Delta z_{t:i}$ the change in month $i$ of quarter $t$, an
# indicator enters the equations as the mean of its three changes,
#
# $$x_t = \tfrac{1}{3} \sum_{i=1}^{3} \Delta z_{t:i}.$$
#
# We call this order *changes first*. The text says that indicators are averaged within the quarter, which
# would also allow *levels first*: averaging the months, and then taking the change between quarters.
# Changes first is the order in the script, and the one that gives the printed numbers.
# [The audit](../improve/2_challengers.ipynb#audit_us_steps) measures what it costs.

# %% tags=["show-code"]
panel = nc.align(
    nc.transform(series["gdp"], "log_diff"),
    retail=nc.transform(series["retail"], "log_diff"),
    indpro=nc.transform(series["indpro"], "log_diff"),
    payems=nc.transform(series["payems"], "log_diff"),
    sentiment=nc.transform(series["sentiment"], "diff"),
)

# %%
complete = panel.data.dropna().index
show.say(
    f"Growth and all four indicators are at hand from {complete[0]} to {complete[-1]}, a sample of "
    f"{len(complete)} quarters."
)

# %% [markdown]
# ## The ragged edge
#
# The indicators come out on different days, so at any moment some run further than others. This is the
# ragged edge of [Wallis](../references.bib#wallis1986), which the paper draws in its section 4.

# %%
edge = nc.ragged_edge(panel)
ax = edge.plot(months=months)
ax.set_yticks(ax.get_yticks(), map(study.label, panel.months))
show.figure(
    "us_figure_1",
    f"Figure 1. Which of the last {months} months are published.",
    ax,
    edge.published.tail(months),
    note="The author's sentiment file is not public. That it ended where ours does is an assumption.",
    alt="A row of tiles for each of four indicators, one tile a month. Grey tiles, at the right-hand end, "
    "mark the months that are not yet published.",
)

# %%
open_quarter = complete[-1] + 1
counts = panel.months.reindex([open_quarter], fill_value=0).iloc[0]
published = ", ".join(f"{count} for {study.label(name).lower()}" for name, count in counts.items())
show.say(
    f"The quarter to nowcast is {open_quarter}. Of its three months, the number published is {published}. "
    "Where a quarter is incomplete, the paper lets the mean of its published months stand for all three."
)
