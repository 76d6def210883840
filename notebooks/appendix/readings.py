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
# # Readings tried for the Portuguese paper
#
# Where [Assunção and Fernandes](../references.bib#assuncao) leave room, we tried more than one reading of
# their text, and looked at the published tables each time. With enough tries something will match by chance,
# so this appendix lists them and counts them. The readings of Theta are
# [in its own section](../portugal/4_theta.ipynb).

# %% tags=["parameters"]
data_dir = ""  # a folder whose portugal/ files replace the shipped ones

# %%
from dataclasses import replace
from itertools import product

import pandas as pd

import nowcastlib as nc

study = nc.load_study("portugal", data_dir)

# %% [markdown]
# ## Past growth
#
# The clearest gap to the paper is in the coefficient on past growth, and
# [a bound](../portugal/2_equations.ipynb#pt_gdp_bound) on the published numbers points to the regressor
# itself. On Model 1 we therefore tried other data, and other spans of quarters than the text's $t-4$ to
# $t-1$.


# %%
def measure(quarters, model="model_1", end="2019Q4"):
    """An equation's main figures, from a table of its variables."""
    formula = f"{study.model(model).formula} + cum_growth"
    fit = nc.bridge(formula, quarters[:end], ar_order=0).model
    return {
        "cum_growth": fit.params["cum_growth"],
        "cum_growth_se": fit.bse["cum_growth"],
        "esi": fit.params["esi"],
        "industrial_production": fit.params["industrial_production"],
        "resid_se": fit.scale**0.5,
    }


def variables(study, model="model_1"):
    return study.model(model).table(study.releases)


# %%
options = {
    "Growth in logs": {"changes": {"series.gdp.transform": "log_diff"}},
    "GDP of 2026": {"changes": {"series.gdp.file": "gdp_2026.csv"}},
    "Permits for cement": {"stand_ins": {"cement": "permits"}},
}
others = {name: nc.load_study("portugal", data_dir, **o) for name, o in options.items()}

gdp, quarters = study.series["gdp"], variables(study)
tables = {"As in the text: t-4 to t-1": quarters}
tables |= {name: variables(other) for name, other in others.items()}
for first, last in [(4, 2), (3, 1), (5, 1), (5, 2), (2, 1), (3, 0)]:
    growth = 100 * (gdp.shift(last) / gdp.shift(first) - 1)
    tables[f"Growth from t-{first} to t-{last}"] = quarters.assign(cum_growth=growth)
tried = pd.DataFrame({name: measure(table) for name, table in tables.items()}).T

# %% tags=["plumbing"]
show = nc.Exhibits(study)
for other in others.values():
    show.inputs(other.files.checksums)
everything = study.variables()
published = {name: show.published("pt", f"table_{name.lower()}") for name in ("A1", "A2", "A3", "A5")}
words = {"cum_growth": "Past growth", "cum_growth_se": "Its standard error", "esi": "Sentiment"}
words |= {"industrial_production": "Production", "resid_se": "Residual error"}
table = tried.T.assign(Printed=published["A1"]["model_1"]).T
show.table(
    "pt_cum_growth",
    "Readings tried for the coefficient on past growth, Model 1.",
    table,
    note="The reading that ends at t-0 uses the quarter being explained, so it could not serve a nowcast.",
    uses=study.variables("model_1"),
    shown=table.rename(index={"Printed": "Published"}, columns=words),
)
show.say(
    f"These {len(tried)} readings put the coefficient between {tried['cum_growth'].min():.2f} and "
    f"{tried['cum_growth'].max():.2f}, beside the published {published['A1']['model_1']['cum_growth']:.2f}."
)

# %% [markdown] tags=["defaults"]
# [Other data](#pt_cum_growth) hardly move it. Other spans do, but those that bring it near the published
# value also fit much worse than the paper's equation does.
#
# These are not all that we tried. An earlier exploration went through roughly 110 definitions, on Models 1 to
# 3, with the real climate indicator and without cement. A later one added 19 definitions, and 250 timings of
# the indicators. Both were searches for a match, their code is not part of this compendium, and those counts
# are not computed here. Neither gave the published tables. The nearest definition happened to include the
# current quarter. The best of so many can be chance, and it is no evidence that the paper looks ahead.

# %% [markdown]
# Growth from $t-4$ to $t-2$, which leaves out the latest quarter, did well in these searches. We compare it
# with the text's definition on all twelve published equations.

# %%
spans = {"t-4 to t-1": study, "t-4 to t-2": study.vary(cum_lags=[2, 3])}
ends = {"A1": "2019Q4", "A5": "2005Q4"}
twelve = {
    (span, table, model): measure(variables(varied, model), model, end)
    for span, varied in spans.items()
    for table, end in ends.items()
    for model in study.spec.models
}

# %% tags=["plumbing"]
gaps = {key: pd.Series(ours) - published[key[1]][key[2]] for key, ours in twelve.items()}
distance = pd.DataFrame(gaps).T[list(words)].abs().groupby(level=0).mean()
title = "Mean absolute gap to the published figures, over twelve equations."
regressors = [name for name in everything if not study.used[name].predictors]
show.table("pt_cum_growth_gaps", title, distance, uses=regressors, shown=distance.rename(columns=words))
nearer = (distance.loc["t-4 to t-2"] < distance.loc["t-4 to t-1"]).sum()
show.say(f"Leaving out the latest quarter is nearer to the paper on {nearer} of these {len(words)} measures.")

# %% [markdown] tags=["defaults"]
# It comes [very near the published standard errors](#pt_cum_growth_gaps), which reflect how much a regressor
# varies and so help to identify it. But most of the gap in the coefficient remains.

# %% [markdown]
# ## The bound under other readings
#
# [The bound](../portugal/2_equations.ipynb#pt_gdp_bound) rules out any regressor that, alone, fits
# year-on-year growth too well. The text writes past growth as $Y_{t-1} - Y_{t-4}$, which we take in per cent.
# It could also mean a difference of logarithms, or of levels in euros. We compute the residual sum of squares
# that each leaves, on two vintages of GDP.


# %%
def left_unexplained(gdp):
    """The residual sum of squares of year-on-year growth on each regressor alone."""
    growth, logs = 100 * (gdp / gdp.shift(4) - 1), 100 * gdp.transform("log")
    pairs = {
        "t-4 to t-1, per cent": (growth, 100 * (gdp.shift(1) / gdp.shift(4) - 1)),
        "t-4 to t-1, both in logs": (logs.diff(4), logs.shift(1).diff(3)),
        "t-4 to t-1, in euros": (growth, gdp.shift(1).diff(3)),
        "t-4 to t-2, per cent": (growth, 100 * (gdp.shift(2) / gdp.shift(4) - 1)),
    }
    rss = {}
    for name, (target, past) in pairs.items():
        sample = pd.DataFrame({"target": target, "past": past})["1996Q1":"2019Q4"]
        rss[name] = nc.bridge("target ~ past", sample, ar_order=0).model.ssr
    return rss


vintages = {"GDP of 2021": gdp, "GDP of 2026": study.series["gdp_later"]}
ceilings = pd.DataFrame({name: left_unexplained(one) for name, one in vintages.items()})

# %% tags=["plumbing"]
title = "The residual sum of squares that past growth alone leaves, under each reading."
show.table("pt_gdp_bound_readings", title, ceilings, digits=1)

# %% [markdown] tags=["defaults"]
# [Every reading of the text's span](#pt_gdp_bound_readings) leaves less than
# [Model 3 requires](../portugal/2_equations.ipynb#pt_gdp_bound), so the conclusion does not turn on the units
# or on these vintages. Growth from $t-4$ to $t-2$ leaves more, so the bound allows it. That does not show
# that the authors used it.

# %% [markdown]
# ## The nowcasts
#
# Out of sample we tried that span too, and four alternatives to our own choices. The correction could apply
# to quarter-on-quarter growth. The last error could be taken on complete data, rather than as it was on the
# same day. The seasonal adjustment could be left out, and so could the regression for trade.

# %%
six = study.ensemble(corrected=False)
terms = {name: study.term(name) for name in study.variables()}
carried = {name: study.regressor(name) for name in terms}
monthly = [name for name in terms if isinstance(terms[name], nc.Regressor)]
unadjusted = terms | {name: replace(terms[name], seasonal=False) for name in monthly}


def reshaped(**changes):
    members = six.members.items()
    return nc.Ensemble({name: replace(model, **changes) for name, model in members})


uncorrected = {
    "Our reading": six,
    "Past growth from t-4 to t-2": reshaped(cum_lags=(2, 3)),
    "No seasonal step": reshaped(regressors=unadjusted),
    "Trade growth always carried": reshaped(regressors=carried),
}
corrected = {
    "Our reading": six.with_corrections(on="yoy"),
    "Correct quarterly growth": six.with_corrections(on="qoq"),
    "Last error on complete data": six.with_corrections(on="yoy", revisit=True),
}
corrected |= {name: one.with_corrections(on="yoy") for name, one in uncorrected.items()}

# %%
days = [0, 30, 60, 90, 100]


def mae(models):
    """The mean absolute error, with a row for each model and a column for each day."""
    table = pd.DataFrame(index=list(models), columns=days, dtype=float)
    for (name, model), day in product(models.items(), days):
        run = nc.backtest(model, study.releases, "2002Q1", end="2019Q4", day=day)
        table.loc[name, day] = run.metrics.mae
    return table


scored = pd.concat({"A2": mae(uncorrected), "A3": mae(corrected)})

# %% tags=["plumbing"]
in_paper = {name: published[name]["mae"][[f"day_{day}" for day in days]].to_numpy() for name in ("A2", "A3")}
gaps = pd.concat({name: scored.loc[name] - target for name, target in in_paper.items()})
table = scored.assign(**{"mean gap": gaps.abs().mean(axis=1)})
shown = table.set_axis([*map("Day {}".format, days), "Gap"], axis=1).rename_axis(["Table", "Reading"])
show.table(
    "pt_readings",
    "MAE by day under each reading tried, and its mean absolute gap to the published one.",
    table.rename(index={"Correct quarterly growth": "Correct growth on the quarter"}).rename_axis(
        ["table", "reading"]
    ),
    uses=everything,
    shown=shown,
)

# %% [markdown] tags=["defaults"]
# [None of these](#pt_readings) is clearly nearer to the paper than our reading, which is no surprise, since
# we chose it with the tables in view. Leaving out the latest quarter takes Table A2 much further away. So the
# evidence on that span points both ways, and we keep the text's.
# [The audit](../audit/3b_portugal_choices.ipynb) varies the trend's penalty, the vintage and the stand-in.

# %% [markdown]
# The paper calls its exercise “rolling” but gives no length of window, and we let ours expand. Here is the
# median with correction on windows of fixed length.

# %%
# A window also holds the three earlier quarters from which past growth is built.
rolling = {f"{n} quarters": study.vary(window=n + 3).ensemble() for n in (40, 24)}
windows = mae(rolling)

# %% tags=["plumbing"]
table = pd.concat([scored.loc["A3"].iloc[:1].set_axis(["Expanding"]), windows]).rename_axis("window")
shown = table.add_prefix("Day ").rename_axis("Window")
show.table("pt_windows", "MAE by day, with correction, on each window.", table, uses=everything, shown=shown)
show.say(
    f"On day 100 the fixed windows give {windows[100].min():.2f} to {windows[100].max():.2f}, beside "
    f"{table[100]['Expanding']:.2f} for ours and the published {in_paper['A3'][-1]:.2f}. In all, we "
    f"compute {len(corrected) + len(windows)} readings of the nowcasts and {len(tried)} of the equation."
)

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
# Any of [the spans that we tried](#pt_cum_growth) can be chosen so, except the one that ends at $t$. A lag of
# 0 is refused, because a nowcast cannot know the growth of its own quarter.
#
# ## Questions for the authors
#
# A few files and lines of code would settle most of what we could not.
#
# 1. Which line of code builds past growth, $Y_{t-1} - Y_{t-4}$? And are the standard errors of Table A1 the
#    ordinary ones?
# 2. Could the quarterly table behind Table A1 be shared, or the monthly series of cement, cards and trade?
# 3. On days 0 and 30, what takes the place of last quarter's GDP, and which error does the correction add?
# 4. Are we right that Theta runs on quarter-on-quarter growth, and that all errors are scored on it?
# 5. Does the “rolling” window expand, or has it a fixed length?
# 6. What is the Hodrick-Prescott penalty, and how are several missing months and unadjusted series filled?
# 7. Is Model 6 built on Model 1, as in Table A1? And what are the right values of
#    [the few numbers that look misprinted](../audit/5_consistency.ipynb#audit_print_findings)?
