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
# # Each method in the other's country
#
# [Assunção and Fernandes](../references.bib#assuncao) conclude that their method is straightforward to
# replicate in other countries. We hold both papers' data, so we run each method in the other's country on
# the same five days, and ask what its parts are worth in both. We wrote the specification down before we
# computed any of its errors, and have not changed it since. We did already know both countries' data, and
# each method's errors at home.
#
# - **The Portuguese method in the US** has six equations for year-on-year growth. All include past growth,
#   the level of sentiment and industrial production. They add each one, or each pair, of retail sales,
#   payrolls and services. As in the paper, production gets the fill for noisy series.
# - **The US method in Portugal** is one equation for quarter-on-quarter growth, with one lag, on the mean
#   monthly change of production, car sales and economic sentiment. Car sales take the place of retail
#   sales, and are seasonally adjusted from earlier years. We have no counterpart of payrolls.
# - **The parts** are added in the paper's order: the trend fill in place of the last published month, the
#   median in place of the average single equation, and then the last-error correction.
# - **The score** is the mean absolute error (MAE) of quarter-on-quarter growth, averaged over the five
#   days. Each country's test runs from its own paper's first nowcast to 2019Q4. The US is also scored to
#   2025Q4. Each gain gets a Diebold-Mariano test on that absolute error, with a horizon of two quarters.

# %% tags=["parameters"]
data_dir = ""  # a folder whose us/ and portugal/ files replace the shipped ones
days = [0, 30, 60, 90, 100]  # days from the start of the quarter, in months of 30

# %%
from dataclasses import replace
from itertools import combinations

import pandas as pd

import nowcastlib as nc

us, portugal = nc.load_study("us", data_dir), nc.load_study("portugal", data_dir)

# %%
extras = ["retail", "payems", "services"]
terms = {name: nc.Regressor(name, "yoy") for name in extras}
terms["indpro"] = nc.Regressor("indpro", "yoy", fill="smoothed_trend")
terms["sentiment"] = nc.Regressor("sentiment")
added = [" + ".join(some) for size in (1, 2) for some in combinations(extras, size)]
formulas = [f"target ~ sentiment + indpro + {more}" for more in added]
six_in_us = {formula: nc.Bridge(formula, terms, growth="yoy") for formula in formulas}
six_in_portugal = {name: portugal.model(name) for name in portugal.spec.models}

# %%
recipe = {"order": "changes_first", "fill": "average"}
changes = {
    "production": nc.Regressor("industrial_production", "log_diff", **recipe),
    "cars": nc.Regressor("cars", "log_diff", seasonal=True, **recipe),
    "esi": nc.Regressor("esi", "diff", **recipe),
}
bridge_in_portugal = nc.Bridge("target ~ production + cars + esi", changes, ar_order=1)


# %%
def without_trend(term):
    """The same regressor, with its missing months at the last published value."""
    if isinstance(term, nc.Predicted):
        return replace(term, predictors=tuple(map(without_trend, term.predictors)))
    return replace(term, fill="last")


def unfilled(equation):
    flat = {name: without_trend(term) for name, term in equation.regressors.items()}
    return replace(equation, regressors=flat)


# %%
def absolute_errors(releases, six, bridge, first, last):
    """By day and quarter. A method of several equations gets their mean."""
    median = nc.Ensemble(six)
    methods = {
        "mean": [nc.HistoricalMean()],
        "theta": [nc.Theta()],
        "us_bridge": [bridge],
        "single": [unfilled(equation) for equation in six.values()],
        "trend_fill": list(six.values()),
        "median": [median],
        "correction": [median.with_corrections("yoy")],
    }

    def errors(model):
        runs = (nc.backtest(model, releases, first, end=last, day=d) for d in days)
        return pd.concat([run.errors.abs() for run in runs], keys=days, names=["day"])

    means = {name: sum(map(errors, its)) / len(its) for name, its in methods.items()}
    return pd.DataFrame(means)


# %%
in_us = absolute_errors(us.releases, six_in_us, us.model("paper"), "2012Q1", "2025Q4")
methods = six_in_portugal, bridge_in_portugal
in_portugal = absolute_errors(portugal.releases, *methods, "2002Q1", "2019Q4")
samples = {
    "portugal": in_portugal,
    "us_to_2019": in_us[in_us.index.get_level_values("quarter").year < 2020],
    "us_to_2025": in_us,
}
mae = pd.DataFrame({name: errors.mean() for name, errors in samples.items()})

# %%
before = {"trend_fill": "single", "median": "trend_fill", "correction": "median"}
gains = mae.shift().sub(mae).loc[list(before)]


def p_value(errors, one, other):
    by_quarter = errors.groupby("quarter").mean()
    return nc.dm_test(by_quarter[one], by_quarter[other], h=2, loss="absolute").p_value


p_values = pd.DataFrame(
    {
        name: {part: p_value(errors, part, old) for part, old in before.items()}
        for name, errors in samples.items()
    }
)

# %% tags=["plumbing"]
show, uses = nc.Exhibits(portugal), portugal.variables()
show.inputs(us.files.checksums)
rows = {
    "mean": "Historical mean",
    "theta": "Theta",
    "us_bridge": "The US paper's bridge",
    "single": "Average single equation",
    "trend_fill": "with the trend fill",
    "median": "and the median",
    "correction": "and the correction",
}
parts = {"trend_fill": "trend fill", "median": "median", "correction": "correction"}
columns = {"portugal": "Portugal, 2002-19", "us_to_2019": "US, 2012-19", "us_to_2025": "US, 2012-25"}
worth = gains.map("{:+z.3f}".format) + p_values.map(" ({:.2f})".format).replace(" (0.00)", " (<0.01)")
readable = [mae.map("{:.3f}".format).rename(rows), worth.rename(lambda part: f"Gain from the {parts[part]}")]
show.table(
    "cross_country",
    "What the trend fill, the median and the correction are worth in each country.",
    pd.concat([mae, gains.rename("{}_gain".format), p_values.rename("{}_p_value".format)]),
    note=f"MAE in points of quarter-on-quarter growth, averaged over days {', '.join(map(str, days))}. A "
    "gain is the fall in the MAE, with its p-value in brackets. Only the Portuguese column uses stand-ins.",
    uses=uses,
    shown=pd.concat(readable).rename(columns=columns),
)
home, abroad = mae["portugal"], mae["us_to_2019"]
show.say(
    f"In Portugal the full method's MAE is {home.correction:.2f}, against {home.theta:.2f} for Theta and "
    f"{home['mean']:.2f} for the historical mean. In the US before the pandemic it is "
    f"{abroad.correction:.2f}, against {abroad.theta:.2f} and {abroad['mean']:.2f}. The US paper's bridge "
    f"scores {abroad.us_bridge:.2f} at home and {home.us_bridge:.2f} in Portugal."
)

# %% [markdown] tags=["defaults"]
# [The table](#cross_country) shows that neither method brings an advantage abroad: the historical mean does
# about as well as the US bridge in Portugal, and better than the Portuguese method in the US. Of the three
# parts, only the median gains in both countries. That is the usual gain from combining, since a combination
# nearly always beats its average member. The trend fill and the correction make no difference that we can
# tell from chance, whether or not the US sample includes 2020. This is one specification on each side, with
# fewer US indicators than the Portuguese authors had, and no payrolls in Portugal, so it does not show that
# either method cannot be adapted.

# %% tags=["plumbing", "supplement"]
show.claim(
    "pt",
    "The method is simple and cheap, so it is straightforward to replicate in other countries.",
    bool(in_us["correction"].notna().all()),
    f"With no change but its indicators, it gives all {len(in_us)} nowcasts that we ask of it on the US "
    f"paper's data. The authors do not say how accurate it would be there. To 2019 its MAE is "
    f"{abroad.correction:.2f}, against {abroad['mean']:.2f} for the historical mean.",
)
