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
# # Readings tried for the Portuguese paper
#
# Where [Assunção and Fernandes](../references.bib#assuncao) leave room, we tried more than one reading and
# looked at the print each time. With enough tries something will match by chance, so this appendix lists
# them and counts them. The readings of Theta are [in its own section](../portugal/4_theta.ipynb).

# %% tags=["parameters"]
data_dir = ""  # a folder whose portugal/ files replace the shipped ones, and the stand-ins

# %% tags=["plumbing"]
from dataclasses import replace

import pandas as pd

import nowcastlib as nc

study = nc.load_study("portugal", data_dir)
show = nc.Exhibits(study)
everything, days = study.variables(), [0, 30, 60, 90, 100]
ends = {"table_a1": "2019Q4", "table_a5": "2005Q4"}
printed = {table: show.printed("pt", table)["printed"].unstack() for table in [*ends, "table_a2", "table_a3"]}
measures = {"cum_growth": "Past growth", "cum_growth_se": "Its standard error", "esi": "Sentiment"}
measures |= {"industrial_production": "Production", "resid_se": "Residual error"}


def measure(model, study=study, end=ends["table_a1"], **redefined):
    """An equation's main figures, with any of its variables redefined."""
    table = model.table(study.releases).assign(**redefined)[:end]
    fit = nc.bridge(f"{model.formula} + cum_growth", table, ar_order=0)
    return nc.regression_table({"fit": fit}, list(fit.coefficients.index))[0]["fit"][list(measures)]


# %%
show.stand_ins()

# %% [markdown]
# ## Past growth
#
# The largest gap to the print is in the coefficient on past growth, and
# [a bound](../portugal/2_equations.ipynb#pt_bound) shows that the stand-ins alone cannot explain it. On
# Model 1 we therefore tried other data, and other spans of quarters than the text's $t-4$ to $t-1$.

# %%
model, level = study.model("model_1"), study.series["gdp"]
other_data = {
    "Growth in logs": {"changes": {"series.gdp.transform": "log_diff"}},
    "GDP of 2026": {"changes": {"series.gdp.file": "gdp_2026.csv"}},
    "Permits for cement": {"stand_ins": {"cement": "permits"}},
}
tried = {"As in the text: t-4 to t-1": measure(model)}
for name, options in other_data.items():
    other = nc.load_study("portugal", data_dir, **options)
    show.inputs(other.files.checksums)
    tried[name] = measure(other.model("model_1"), other)
for first, last in [(4, 2), (3, 1), (5, 1), (5, 2), (2, 1), (3, 0)]:
    growth = 100 * (level.shift(last) / level.shift(first) - 1)
    tried[f"Growth from t-{first} to t-{last}"] = measure(model, cum_growth=growth)

# %%
table = pd.DataFrame(tried | {"Printed": printed["table_a1"]["model_1"][list(measures)]}).T
show.table(
    "pt_cum_growth",
    "Readings tried for the coefficient on past growth, Model 1.",
    table,
    note="The reading that ends at t-0 uses the quarter being explained, so it could not serve a nowcast.",
    uses=study.variables("model_1"),
    shown=table.rename(columns=measures),
)
show.say(
    f"These {len(tried)} readings put the coefficient between {table['cum_growth'][:-1].min():.2f} and "
    f"{table['cum_growth'][:-1].max():.2f}, beside the printed {table['cum_growth']['Printed']:.2f}."
)

# %% [markdown] tags=["defaults"]
# [Other data](#pt_cum_growth) hardly move it. Other spans do, but those that bring it near the print also fit
# much worse than the print does.
#
# These are not all that we tried. An earlier exploration went through roughly 110 definitions, on Models 1
# to 3, with the real climate indicator and without cement. It was a search for a match, its code is not part
# of this compendium, and that count is not computed here. None of its definitions gave the printed tables.
# The nearest happened to include the current quarter. The best of so many can be chance, and it is no
# evidence that the paper looks ahead.
#
# One reading did well in both searches: growth from $t-4$ to $t-2$, which leaves out the latest quarter. We
# compare it with the text's on all twelve printed equations.

# %%
distance = {}
for name, lags in {"t-4 to t-1": [1, 2, 3], "t-4 to t-2": [2, 3]}.items():
    varied = study.vary(cum_lags=lags)
    gaps = [
        measure(varied.model(key), end=end) - printed[table][key]
        for table, end in ends.items()
        for key in study.spec.models
    ]
    distance[name] = pd.DataFrame(gaps)[list(measures)].abs().mean()
distance = pd.DataFrame(distance).T
title = "Mean absolute gap to the print, over twelve equations."
regressors = [name for name in everything if not study.used[name].predictors]
show.table("pt_cum_growth_gaps", title, distance, uses=regressors, shown=distance.rename(columns=measures))
nearer = (distance.loc["t-4 to t-2"] < distance.loc["t-4 to t-1"]).sum()
show.say(
    f"Leaving out the latest quarter is nearer to the print on {nearer} of these {len(measures)} measures."
)

# %% [markdown] tags=["defaults"]
# It comes [very near the printed standard errors](#pt_cum_growth_gaps), which say how much a regressor varies
# and so are a kind of fingerprint. But most of the gap in the coefficient remains.

# %% [markdown]
# ## The nowcasts
#
# Out of sample we tried that reading too, and four alternatives to our own choices. The correction could
# apply to growth on the quarter. The last error could be taken on complete data, rather than as it was on
# the same day. The seasonal step could be left out, and so could the regression for trade.

# %%
base, terms = study.ensemble(corrected=False), {name: study.term(name) for name in everything}
monthly = {name: term for name, term in terms.items() if isinstance(term, nc.Regressor)}


def reshaped(**changes):
    return nc.Ensemble({name: replace(model, **changes) for name, model in base.members.items()})


unadjusted = terms | {name: replace(term, seasonal=False) for name, term in monthly.items()}
readings = {
    "Our reading": (base, {}),
    "Correct growth on the quarter": (base, {"on": "qoq"}),
    "Last error on complete data": (base, {"revisit": True}),
    "Past growth from t-4 to t-2": (reshaped(cum_lags=(2, 3)), {}),
    "No seasonal step": (reshaped(regressors=unadjusted), {}),
    "Trade growth always carried": (reshaped(regressors={name: study.regressor(name) for name in terms}), {}),
}

# %%
models = {("A2", name): model for name, (model, correction) in readings.items() if not correction}
for name, (model, correction) in readings.items():
    models["A3", name] = model.with_corrections(**{"on": "yoy"} | correction)
scored = {
    key: {
        day: nc.backtest(model, study.releases, "2002Q1", end="2019Q4", day=day).metrics.mae for day in days
    }
    for key, model in models.items()
}
scored = pd.DataFrame(scored).T.rename_axis(["table", "reading"])
targets = [printed[f"table_{table.lower()}"]["mae"][[f"day_{day}" for day in days]] for table, _ in models]
scored["mean gap"] = (scored - pd.DataFrame(targets).to_numpy()).abs().mean(axis=1)

# %%
show.table(
    "pt_readings",
    "MAE by day under each reading tried, and its mean absolute gap to the print.",
    scored,
    note="The audit adds the HP penalty, the GDP vintage and the choice of stand-in.",
    uses=everything,
    shown=scored.set_axis([*map("Day {}".format, days), "Gap"], axis=1).rename_axis(["Table", "Reading"]),
)
show.say(f"That makes {len(readings)} readings of the nowcasts, beside the {len(tried)} of the equation.")

# %% [markdown] tags=["defaults"]
# [None of these](#pt_readings) is clearly nearer to the print than our reading, which is no surprise, since
# we chose it with the print in view. Leaving out the latest quarter takes Table A2 much further away. So the
# evidence on that reading points both ways, and we keep the text's.

# %% [markdown]
# ## Choosing another reading
#
# The parameter `past_growth_lags` lists the earlier quarters whose growth makes up past growth. The text's
# is `1,2,3`. This command rebuilds Tables A1 to A5, the figures and the Portuguese audit on growth from
# $t-4$ to $t-2$:
#
# ```
# nowcast reproduce portugal audit/portugal -p past_growth_lags 2,3
# ```
#
# Any span in [the first table](#pt_cum_growth) can be chosen so, except the one that ends at $t$. A lag of
# 0 is refused, because a nowcast cannot know the growth of its own quarter.
