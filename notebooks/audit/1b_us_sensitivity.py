# ---
# jupyter:
#   jupytext:
#     formats: ipynb,py:percent
#   kernelspec:
#     display_name: Python 3
#     language: python
#     name: python3
# ---

# %% [markdown] tags=["supplement"]
# # How much of the US result rests on the author's choices?
#
# The backtest of [Coverdale](../references.bib#coverdale) has one specification, and
# nowcasts each quarter once, when all of its months are known. Here we vary the
# specification, and then the day on which the nowcast is made.

# %% tags=["parameters"]
data_dir = ""  # a folder whose us/ files replace the shipped ones
start = 40  # quarters before the first nowcast
jobs = 1  # joblib's workers for the specification sweep
backend = "loky"  # joblib's backend, such as "dask" on a cluster

# %%
from dataclasses import replace

import pandas as pd

import nowcastlib as nc

study = nc.load_study("us", data_dir)
paper, four = study.model("paper"), study.variables()
panel = study.panel([*four, "services"])
first, last = nc.backtest(paper.formula, panel, start).results.index[[0, -1]]


def rmse(errors):
    return (errors**2).mean() ** 0.5


def without_2020(errors):
    return errors[errors.index.year != 2020]


# %% [markdown]
# ## The specification curve
#
# We cross six choices, and [backtest every combination](#audit_us_specifications) on the
# same complete quarters. The first is the order of averaging and differencing. The mean
# of three monthly changes compares a quarter's last month with the last month of the
# quarter before, whereas GDP growth compares two quarterly averages. Averaging *levels
# first* measures the indicators as GDP is measured. The other choices are the lags of
# growth, the window, the first year of data, the indicators and the treatment of 2020.

# %%
complete = {"series.gdp.lag": 31}  # so that on day 120 all is published but GDP
studies = {
    "2002": nc.load_study("us", data_dir, changes=complete),
    "1992": nc.load_study("us", data_dir, changes=complete | {"since": None}),
}
indicators = {
    "four": four,
    "four and services": [*four, "services"],
    "retail and production": ["retail", "indpro"],
}

# %%
choices = {  # the paper's own comes first in each
    "order": ["changes first", "levels first"],
    "lags": [1, 0, 2],
    "window": ["expanding", "rolling"],
    "data from": list(studies),
    "indicators": list(indicators),
    "2020": ["kept", "not scored", "not scored or fitted"],
}


# %%
def bridge_for(choice):
    names, order = indicators[choice["indicators"]], choice["order"].replace(" ", "_")
    terms = {name: replace(study.regressor(name), order=order) for name in names}
    pandemic = ("2020Q1", "2020Q2", "2020Q3", "2020Q4")
    sample = nc.Sample(
        window=40 if choice["window"] == "rolling" else None,
        exclude=pandemic if choice["2020"] == "not scored or fitted" else (),
    )
    formula = "target ~ " + " + ".join(names)
    return nc.Bridge(formula, terms, choice["lags"], sample=sample)


# %%
def score(**choice):
    releases = studies[choice["data from"]].releases
    errors = nc.backtest(bridge_for(choice), releases, first, end=last, day=120).errors
    return {"rmse": rmse(errors if choice["2020"] == "kept" else without_2020(errors))}


curve = nc.sweep(score, choices, jobs, backend)

# %% tags=["plumbing"]
from nowcastlib.publish import plots

show = nc.Exhibits(study)
own = pd.Series({name: options[0] for name, options in choices.items()})
is_paper = curve[own.index].eq(own).all(axis=1)
show.figure(
    "audit_us_specifications",
    f"RMSE under {len(curve)} specifications of the US bridge.",
    plots.specification_curve(curve.rename(columns=str.capitalize), "Rmse", is_paper, "RMSE, points"),
    curve,
    note="The marks below each point show its choices. We chose to try levels first with 2020 known.",
    alt="The specifications' RMSEs in rising order, with the paper's marked, above a grid of the choices "
    "behind each.",
)
kept, dropped = curve[curve["2020"] == "kept"], curve[curve["2020"] != "kept"]
by_order = kept.groupby("order")["rmse"].median()
show.say(
    f"With all quarters from {first} scored, the RMSE runs from {kept.rmse.min():.2f} to "
    f"{kept.rmse.max():.2f}, and the paper's choices rank {kept.rmse.rank()[is_paper].item():.0f} of "
    f"{len(kept)}. The median is {by_order['changes first']:.2f} with changes first and "
    f"{by_order['levels first']:.2f} with levels first. Without 2020, the middle half of the specifications "
    f"lie between {dropped.rmse.quantile(0.25):.2f} and {dropped.rmse.quantile(0.75):.2f}."
)

# %% [markdown]
# ## Earlier in the quarter
#
# The paper backtests on complete quarters, which corresponds to a nowcast made shortly
# before GDP comes out. A desk also wants one sooner. In [the
# figure](#audit_us_ragged_edge) each nowcast gets only what a typical release calendar
# had delivered by its day. As in the paper, a partial quarter is the mean of its months
# so far. With no month at all the paper has no rule, and we use the indicator's past
# mean. Beside it we run the same equation with levels first, and the missing months
# filled by their trend.

# %%
levels_first = {
    name: replace(regressor, order="levels_first", fill="trend")
    for name, regressor in paper.regressors.items()
}
models = {
    "The paper's": paper,
    "Levels first, trend fill": replace(paper, regressors=levels_first),
    "Historical mean": nc.HistoricalMean(),
}
days = pd.RangeIndex(90 + study.used["gdp"].lag)  # until GDP comes out
release_days = pd.DataFrame(map(study.releases.edge, days)).drop_duplicates().index


# %%
def errors_on(day, model):
    return nc.backtest(model, study.releases, first, end=last, day=day).errors


all_quarters, ex_2020 = pd.DataFrame(index=days), pd.DataFrame(index=days)
for name, model in models.items():
    errors = pd.DataFrame({day: errors_on(day, model) for day in release_days})
    errors = errors.reindex(columns=days, method="ffill")  # no news between releases
    all_quarters[name], ex_2020[name] = rmse(errors), rmse(without_2020(errors))

# %% tags=["plumbing"]
curves = {"All quarters": all_quarters, "Without 2020": ex_2020}
ax = plots.by_day(curves, "RMSE, points", steps=True)
for side, table in zip(ax.figure.axes, curves.values(), strict=True):
    side.set_ylim(0, 1.1 * table.max(axis=None))
show.figure(
    "audit_us_ragged_edge",
    "The US error by day of the quarter.",
    ax,
    pd.concat(curves, names=["sample", "day"]),
    note="The quarter ends on day 90. The data are revised, and the release lags are typical ones.",
    alt="Two panels, with and without 2020, of the RMSE of three models against the day of the quarter.",
)

# %% tags=["plumbing", "defaults"]
worst = all_quarters["The paper's"].idxmax()
ragged, filled = all_quarters.loc[worst, ["The paper's", "Levels first, trend fill"]]
show.say(
    f"More data do not always help the paper's method. Its RMSE peaks at {ragged:.2f} on day {worst}, when "
    "a first month has to stand for its whole quarter. In the second quarter of 2020 that month was April, "
    f"whose collapse is then taken to repeat twice more. With levels first and a trend fill it "
    f"is {filled:.2f}. The paper reports no result for these days, so none of this contradicts it."
)
