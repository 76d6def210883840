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
# Coverdale nowcasts US real GDP from four monthly indicators. They come out on different days, so
# at any moment some run further than others. This notebook builds the panel that the others use,
# and redraws the paper's Figure 1.

# %% tags=["parameters"]
data_dir = ""  # a folder whose us/ files replace the shipped ones
months = 24  # how far back Figure 1 looks

# %%
import nowcastlib as nc

study = nc.load_study("us", data_dir)
show = nc.Exhibits(study)
study

# %% [markdown]
# ## From months to quarters
#
# Each series is first transformed at its own frequency: 100 times the log difference, or the plain
# difference for sentiment. The monthly *changes* are then averaged within the quarter:
#
# $$x_t = \tfrac{1}{3} \sum_{i=1}^{3} \Delta z_{t:i}.$$
#
# The text leaves this order open. It is the one in the author's script, and the one that gives the
# printed numbers. The audit shows what it costs.

# %%
series = study.series
panel = nc.align(
    nc.transform(series["gdp"], "log_diff"),
    retail=nc.transform(series["retail"], "log_diff"),
    indpro=nc.transform(series["indpro"], "log_diff"),
    payems=nc.transform(series["payems"], "log_diff"),
    sentiment=nc.transform(series["sentiment"], "diff"),
)
panel

# %%
complete = panel.data.dropna().index
open_quarter = complete[-1] + 1
counts = panel.months.reindex([open_quarter], fill_value=0).iloc[0]
show.say(
    f"The sample runs from {complete[0]} to {complete[-1]}: {len(complete)} quarters. Months published "
    f"for the open quarter, {open_quarter}: "
    + ", ".join(f"{study.label(name).lower()} {count}" for name, count in counts.items())
    + "."
)

# %% [markdown]
# ## Figure 1
#
# The paper's point is that the right-hand edge is jagged.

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
)
edge

# %% [markdown]
# ## Reference
#
# Coverdale, C. *nowcast: Economic Nowcasting with Bridge Equations and Real-Time Evaluation in R*,
# section 4.
