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
# # The six equations
#
# Each equation explains GDP growth on the year, $y_t$, by growth over the previous three quarters
# and a few indicators. The first is
#
# $$y_t = \alpha_0 + \alpha_1 (Y_{t-1} - Y_{t-4}) + \alpha_2 S_t + \alpha_3 E_t + \alpha_4 p_t
#   + \alpha_5 c_t + \varepsilon_t, \tag{5}$$
#
# with sentiment $S$, the economic climate $E$, and growth on the year in industrial production $p$
# and in cement sales $c$. The others add trade or Euro-coin, or put cars or cards in the place of
# the climate. Model 6 follows the paper's Table A1; its text would build it on Model 5.

# %% tags=["parameters"]
data_dir = ""  # a folder whose portugal/ files replace the shipped ones, and the stand-ins
gdp_vintage = "gdp"  # late 2021, the nearest to the paper's; or "gdp_2026"
sample_start = "1996Q1"  # the first quarter in estimation
sample_end = "2019Q4"  # the last quarter of Table A1
half_sample_end = "2005Q4"  # the last quarter of Table A5

# %%
from dataclasses import replace

import pandas as pd

import nowcastlib as nc

settings = {"series.gdp.file": f"{gdp_vintage}.csv", "estimation.first": sample_start}
study = nc.load_study("portugal", data_dir, changes=settings)
show = nc.Exhibits(study)
models = {name: study.model(name) for name in study.spec.models}


def fit(model, end, study=study):
    return nc.bridge(f"{model.formula} + cum_growth", model.table(study.releases)[:end], ar_order=0)


# %% [markdown]
# ## Tables A1 and A5
#
# The paper reports that all six fit closely, and that half of the sample gives similar coefficients.

# %%
terms = ["cum_growth", "esi", "climate", "industrial_production", "cement", "cars", "cards"]
terms += ["exports", "imports", "eurocoin", "constant"]
labels = {name: study.label(name) for name in study.variables()} | {f"{term}_se": "" for term in terms}
labels |= {"cum_growth": "Three-quarter growth", "constant": "Constant", "n": "Observations"}
labels |= {"r2": "R2", "adj_r2": "Adjusted R2", "resid_se": "Residual standard error", "f": "F statistic"}
regressors = [name for name in study.variables() if name not in ("exports", "imports")]  # those are published
stand_in_rows = [f"{name}{suffix}" for name in study.stand_ins for suffix in ("", "_se")]

shared = "later vintages" + " and the stand-ins in the same equation" * bool(
    set(regressors) & set(study.stand_ins)
)
own_past = (
    f"Unknown. Besides {shared}, the paper may have defined three-quarter growth otherwise: see "
    "figures/pt_cum_growth.csv."
)
causes = {"*": f"Probably {shared}; their shares cannot be told apart without the paper's data."}
causes |= {"cum_growth": own_past, "cum_growth_se": own_past, "n": "A supplied series covers other quarters."}

# %%
for table, end in {"a1": sample_end, "a5": half_sample_end}.items():
    numbers, text = nc.regression_table({name: fit(model, end) for name, model in models.items()}, terms)
    show.table(
        f"pt_table_{table}",
        f"Table {table.upper()}. Coefficients, {sample_start} to {end}.",
        numbers,
        note="Standard errors are in brackets. ** p < 0.05, *** p < 0.01.",
        uses=regressors,
        shown=text.rename(index=labels, columns=lambda name: study.spec.models[name].label),
    )
    show.compare("pt", f"table_{table}", numbers, causes, stand_in_rows, uses=regressors)

# %% [markdown]
# ## Why is the coefficient on past growth so much larger?
#
# This is the clearest gap to the print, and it is on a regressor that needs no stand-in. We tried
# other data and other definitions of that regressor. Below is every one, on Model 1. They are
# diagnostics: the tables above keep the definition in the paper's text.

# %%
model = models["model_1"]
level = study.series["gdp"]
table = model.table(study.releases)[:sample_end]
variants = {
    "As in the text: t-4 to t-1": {},
    "Growth in logs": {"changes": settings | {"series.gdp.transform": "log_diff"}},
    "GDP of 2026": {"changes": settings | {"series.gdp.file": "gdp_2026.csv"}},
    "Permits for cement": {"changes": settings, "stand_ins": {"cement": "permits"}},
}
readings = {}
for name, options in variants.items():
    other = nc.load_study("portugal", data_dir, **options) if options else study
    readings[name] = fit(other.model("model_1"), sample_end, other)
for first, last in [(4, 2), (3, 1), (5, 1), (5, 2), (2, 1), (3, 0)]:
    redefined = table.assign(cum_growth=100 * (level.shift(last) / level.shift(first) - 1))
    readings[f"Growth from t-{first} to t-{last}"] = nc.bridge(f"{model.formula} + cum_growth", redefined, 0)

# %%
rows = ["cum_growth", "cum_growth_se", "esi", "industrial_production", "resid_se"]
tried = nc.regression_table(readings, terms)[0].loc[rows].T
tried.loc["Printed"] = show.printed("pt", "table_a1")["printed"].xs("model_1", level="column")
show.table(
    "pt_cum_growth",
    "Readings tried for the coefficient on past growth, Model 1.",
    tried,
    note="The reading that ends at t-0 uses the quarter being explained, so it could not serve a nowcast.",
    uses=study.variables("model_1"),
)

# %% [markdown]
# One reading deserves a closer look: growth from $t-4$ to $t-2$, which leaves out the latest quarter.
# A coefficient's standard error says how much its regressor varies, so it is a fingerprint of the
# definition. We compare all twelve printed equations.

# %%
distance = {}
for name, lags in {"t-4 to t-1": (1, 2, 3), "t-4 to t-2": (2, 3)}.items():
    gaps = []
    for exhibit, end in {"table_a1": sample_end, "table_a5": half_sample_end}.items():
        fits = {key: fit(replace(model, cum_lags=lags), end) for key, model in models.items()}
        gaps.append(nc.regression_table(fits, terms)[0] - show.printed("pt", exhibit)["printed"].unstack())
    distance[name] = pd.concat(gaps, axis=1).loc[rows].abs().mean(axis=1)
distance = pd.DataFrame(distance).T
show.table(
    "pt_cum_growth_gaps", "Mean absolute gap to the print, over twelve equations.", distance, uses=regressors
)
nearer = (distance.loc["t-4 to t-2"] < distance.loc["t-4 to t-1"]).sum()
show.say(
    f"Leaving out the latest quarter is nearer to the print on {nearer} of these {len(rows)} measures. "
    "The next notebook scores it out of sample. Only the authors' code could settle the matter."
)

# %% [markdown]
# ## Reference
#
# Assunção and Fernandes (2022). Nowcasting GDP: An Application to Portugal.
# *Forecasting* 4(3), 717-731, doi 10.3390/forecast4030039.
