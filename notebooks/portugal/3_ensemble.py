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
# Does the error fall as the quarter's data arrive? On each day, every equation is re-estimated on all
# published quarters and fed the filled indicators. Each also has a twin that adds its last known error,
#
# $$\hat y_t^{(jc)} = \hat y_t^{(j)} + \left[y_{t-1} - \hat y_{t-1}^{(j)}\right], \tag{6}$$
#
# and the nowcast is the median of all twelve (7).
#
# Two things differ from a literal reading of the text, and the Theta notebook shows why. The equations
# explain growth on the year, but errors are scored on growth on the *quarter*. And "after last-error
# correction" means the median of the simple and the corrected nowcasts together.
#
# On days 0 and 30 last quarter's GDP is unpublished. We nowcast it with the same equation, and take
# growth between the two nowcasts. Equation 6 then moves both, and nearly cancels.

# %% tags=["parameters"]
data_dir = ""  # a folder whose portugal/ files replace the shipped ones, and the stand-ins
gdp_vintage = "gdp"  # late 2021, the nearest to the paper's; or "gdp_2026"
hp_penalty = 14400.0  # lambda in equation 2
gamma = 0.3  # Theta's smoothing weight
sample_start = "1996Q1"  # the first quarter in estimation
first_nowcast = "2002Q1"
sample_end = "2019Q4"  # the last quarter of Tables A2 and A3
subsample_end = "2015Q4"  # the last quarter of Table A4
days = [0, 30, 60, 90, 100]  # days from the start of the quarter, in months of 30
scoring = "qoq"  # errors in growth on the quarter; or "yoy"

# %%
from dataclasses import replace

import pandas as pd

import nowcastlib as nc
from nowcastlib.publish import plots

settings = {"series.gdp.file": f"{gdp_vintage}.csv", "estimation.first": sample_start}
study = nc.load_study("portugal", data_dir, changes=settings).vary(hp_penalty=hp_penalty)
show = nc.Exhibits(study)
everything = study.variables()


def errors(model, days=days):
    """A column of errors for each day."""
    options = {"start": first_nowcast, "end": sample_end, "scoring": scoring}
    return pd.DataFrame({day: nc.backtest(model, study.releases, day=day, **options).errors for day in days})


# %% [markdown]
# ## Figure 1
#
# For Model 1, the paper finds that the correction alone may not help, but that the midpoint always does.

# %%
simple = study.model("model_1")
versions = {
    "Simple": simple,
    "Corrected": nc.Corrected(simple, on="yoy"),
    "Their midpoint": nc.Ensemble({"simple": simple}).with_corrections(on="yoy"),
}
mae = pd.DataFrame({name: errors(model).abs().mean() for name, model in versions.items()}).rename_axis("day")
ax = plots.lines(mae, "Mean absolute error, points", "Day of the quarter")
show.figure("pt_figure_1", "Figure 1. Model 1's error by day.", ax, mae, uses=study.variables("model_1"))

# %% [markdown]
# ## Figures 2 and 3
#
# The paper's curves fan out, with the later days lowest.

# %%
plain, corrected = errors(study.ensemble(corrected=False)), errors(study.ensemble())
for number, table, title in [(2, plain, "six equations"), (3, corrected, "six equations and their twins")]:
    running = table.abs().cumsum().rename(columns="Day {}".format)
    ax = plots.lines(running, "Cumulative absolute error, points")
    show.figure(
        f"pt_figure_{number}", f"Figure {number}. The median of {title}.", ax, running, uses=everything
    )

# %% [markdown]
# ## Tables A2 to A4
#
# Theta looks two quarters ahead until GDP comes out on day 45, and one after. Its rows use no stand-in.

# %%
theta, steps = nc.Theta(gamma), {0: "theta_2p", 60: "theta_1p"}
theta_plain = errors(theta, steps).rename(columns=steps)
theta_corrected = errors(nc.Ensemble({"theta": theta}).with_corrections(on=scoring), steps).rename(
    columns=steps
)


def scores(ensemble, benchmark):
    table = ensemble.rename(columns="day_{}".format).join(benchmark)
    mse = (table**2).mean()
    return pd.DataFrame({"mse": mse, "rmse": mse**0.5, "mae": table.abs().mean()})


tables = {
    "a2": (scores(plain, theta_plain), f"without correction, {first_nowcast} to {sample_end}"),
    "a3": (scores(corrected, theta_corrected), f"with correction, {first_nowcast} to {sample_end}"),
    "a4": (
        scores(corrected[:subsample_end], theta_corrected[:subsample_end]),
        f"with correction, to {subsample_end}",
    ),
}

# %%
cause = "Probably later vintages" + ", stand-ins" * bool(study.stand_ins)
cause += " and our choices where the paper is silent. figures/pt_readings.csv has the alternatives tried."
causes = {"*": cause} | dict.fromkeys(
    steps.values(), "Probably the GDP vintage, a little later than the paper's."
)
labels = {f"day_{day}": f"Day {day}" for day in days} | {
    "theta_2p": "Theta, two steps",
    "theta_1p": "Theta, one step",
}
for name, (table, title) in tables.items():
    shown = table.rename(index=labels, columns=str.upper)
    show.table(
        f"pt_table_{name}", f"Table {name.upper()}. Errors {title}.", table, uses=everything, shown=shown
    )
    show.compare("pt", f"table_{name}", table, causes, uses=everything)

# %% [markdown]
# The text quotes three differences between those MAEs.

# %%
without, with_twins = (table.abs().mean().reindex([0, 60, 100]) for table in (plain, corrected))
gains = {
    "day_0_to_60": without[0] - without[60],
    "day_0_to_60_corrected": with_twins[0] - with_twins[60],
    "day_60_to_100_corrected": with_twins[60] - with_twins[100],
}
show.compare("pt", "text", pd.DataFrame({"mae_gain": gains}), causes, uses=everything)

# %% [markdown]
# ## How far are we, and why?
#
# The ensemble's MAEs stand beside the print. Then come the other readings of the method that we tried.
# The first row of that table was fixed before the others were run, and none of them replaced it.

# %%
beside = pd.concat(
    {
        name.upper(): pd.DataFrame(
            {"ours": table["mae"], "printed": show.printed("pt", f"table_{name}")["printed"].unstack()["mae"]}
        ).reindex([f"day_{day}" for day in days])
        for name, (table, _) in tables.items()
    },
    names=["table", "day"],
)
beside["gap"] = beside["ours"] - beside["printed"]
show.table("pt_mae_gaps", "The ensemble's MAEs beside the print.", beside, uses=everything)
show.say(
    f"The Portuguese ensemble's {beside['gap'].count()} MAEs differ from the print by "
    f"{beside['gap'].min():+.3f} to {beside['gap'].max():+.3f} points. That is a replication: it rests on "
    "later vintages" + (f", and on stand-ins for {len(study.stand_ins)} series." if study.stand_ins else "."),
    "verdict",
)

# %%
base = study.ensemble(corrected=False)


def reshaped(**changes):
    return nc.Ensemble({name: replace(model, **changes) for name, model in base.members.items()})


def refilled(**changes):
    terms = {name: study.term(name) for name in everything}
    monthly = {
        name: replace(term, **changes) for name, term in terms.items() if isinstance(term, nc.Regressor)
    }
    return reshaped(regressors=terms | monthly)


carried = {name: study.regressor(name) for name in everything}
readings = {
    "As above": (base, {"on": "yoy"}),
    "Correct growth on the quarter": (base, {"on": "qoq"}),
    "Last error on complete data": (base, {"on": "yoy", "revisit": True}),
    "Past growth from t-4 to t-2": (reshaped(cum_lags=(2, 3)), {"on": "yoy"}),
    "No seasonal step": (refilled(seasonal=False), {"on": "yoy"}),
    "Trade growth always carried": (reshaped(regressors=carried), {"on": "yoy"}),
}

# %%
tried = {}
for name, (model, correction) in readings.items():
    if model is not base:
        tried["A2", name] = errors(model).abs().mean()
    tried["A3", name] = errors(model.with_corrections(**correction)).abs().mean()
tried = pd.DataFrame({("A2", "As above"): plain.abs().mean(), **tried}).T.rename_axis(["table", "reading"])
tried = tried.sort_index(level="table", sort_remaining=False, kind="stable")
printed = beside["printed"].unstack()[[f"day_{day}" for day in days]].set_axis(days, axis=1)
tried["mean gap"] = tried.sub(printed, level="table", axis=0).abs().mean(axis=1)
show.table(
    "pt_readings",
    "MAE by day under each reading tried, and its mean absolute gap to the print.",
    tried,
    note="The audit adds the HP penalty, the GDP vintage and the choice of stand-in.",
    uses=everything,
)

# %% [markdown]
# ## Reference
#
# Assunção and Fernandes (2022). Nowcasting GDP: An Application to Portugal.
# *Forecasting* 4(3), 717-731, doi 10.3390/forecast4030039.
