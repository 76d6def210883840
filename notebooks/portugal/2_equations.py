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
# Each bridge equation of [Assunção and Fernandes](../references.bib#assuncao) explains year-on-year GDP
# growth, $y_t$, by a few indicators and by *past growth*, that of the previous three quarters. Model 1 is
#
# $$y_t = \alpha_0 + \alpha_1 (Y_{t-1} - Y_{t-4}) + \alpha_2 S_t + \alpha_3 E_t + \alpha_4 p_t
#   + \alpha_5 c_t + \varepsilon_t, \tag{5}$$
#
# with economic sentiment $S$, the economic climate $E$, and year-on-year growth in industrial production $p$
# and in cement sales $c$. Model 2 adds exports and imports. Models 3 and 4 replace the climate by car sales
# and by card transactions, and Model 5 adds trade to Model 4. Model 6 adds Euro-coin to Model 1, as in the
# paper's table, although its text would build on Model 5.

# %% tags=["parameters"]
data_dir = ""  # a folder whose portugal/ files replace the shipped ones
gdp_vintage = "gdp"  # late 2021, the nearest to the paper's; or "gdp_2026"
past_growth_lags = [1, 2, 3]  # the quarters in past growth; the text's are 1, 2 and 3
sample_start = "1996Q1"  # the first quarter in estimation
sample_end = "2019Q4"  # the last quarter of Table A1
half_sample_end = "2005Q4"  # the last quarter of Table A5

# %%
import pandas as pd

import nowcastlib as nc

changes = {
    "series.gdp.file": f"{gdp_vintage}.csv",
    "estimation.first": sample_start,
    "estimation.cum_lags": past_growth_lags,
}
study = nc.load_study("portugal", data_dir, changes=changes)

# %% [markdown]
# ## The coefficients
#
# The paper reports that all six equations fit closely ([Table A1](#pt_table_a1)), and that the first ten
# years alone give much the same picture ([Table A5](#pt_table_a5)). We estimate them by least squares.


# %%
def estimate(study, end):
    """The six equations, fitted on complete quarters up to `end`."""
    fits = {}
    for name in study.spec.models:
        model = study.model(name)
        quarters = model.table(study.releases)[:end]
        fits[name] = nc.bridge(f"{model.formula} + cum_growth", quarters, ar_order=0)
    return fits


full_sample = estimate(study, sample_end)
half_sample = estimate(study, half_sample_end)

# %%
indicators = ["esi", "climate", "industrial_production", "cement", "cars", "cards"]
indicators += ["exports", "imports", "eurocoin"]
terms = ["cum_growth", *indicators, "constant"]

fits = {"table_a1": full_sample, "table_a5": half_sample}
tables = {name: nc.regression_table(fits[name], terms) for name in fits}
ours = {name: numbers for name, (numbers, text) in tables.items()}

# %% tags=["plumbing"]
import matplotlib.pyplot as plt

show = nc.Exhibits(study)
published = {name: show.published("pt", name) for name in ours}
regressors = [name for name in indicators if name not in ("exports", "imports")]  # no stand-in in sample

labels = {name: study.label(name) for name in indicators} | {f"{term}_se": "" for term in terms}
labels |= {"cum_growth": "Past growth", "constant": "Constant", "n": "Observations"}
labels |= {"r2": "R²", "adj_r2": "Adjusted R²", "resid_se": "Residual error", "f": "F statistic"}
labels |= {name: model.label for name, model in study.spec.models.items()}
labels |= {"table_a1": "Table A1", "table_a5": "Table A5"}

causes = dict.fromkeys(
    [f"{term}_se" for term in terms],
    "A standard error depends on the residual error and on every other regressor, so it inherits their gaps.",
)
causes |= dict.fromkeys(
    ["r2", "adj_r2", "resid_se", "f"],
    "Our dependent variable has the variance that the paper's tables imply, so the gap in fit is in the "
    "residuals. All four measures of fit restate that one gap.",
)
causes |= {
    "cum_growth": "Table A1 cannot come from past growth as the text defines it, if its standard errors are "
    "the ordinary ones. A bound that needs only GDP shows this. We do not know the authors' regressor.",
    "cum_growth_se": "Leaving the latest quarter out of past growth closes most of the gap in its standard "
    "error, but not the other gaps. That the paper does so is a guess.",
    "constant": "The constant is mean growth less each coefficient times its regressor's mean. It therefore "
    "takes up the gaps in the other coefficients, and the means of the stand-ins.",
    "n": "This run's data cover other quarters.",
    "*": "An indicator's coefficient is estimated jointly with past growth and the stand-ins, which do not "
    "match the paper's. The vintage of GDP moves it little. How much of its gap is due to each is not known.",
}

for table, end in zip(fits, (sample_end, half_sample_end), strict=True):
    note = "Standard errors are in brackets. ** p < 0.05, *** p < 0.01."
    if past_growth_lags != [1, 2, 3]:
        note += f" Our past growth is that of the quarters at lags {past_growth_lags}."
    show.compare(
        "pt",
        table,
        ours[table],
        causes,
        [f"{name}{suffix}" for name in study.stand_ins for suffix in ("", "_se")],
        uses=regressors,
        name=f"pt_{table}",
        title=f"{labels[table]}. Coefficients, {sample_start} to {end}.",
        note=note,
        shown=tables[table][1].rename(index=labels, columns=labels),
    )

fit, past = (
    ["{:.2f} to {:.2f}".format(*side["table_a1"].loc[row].agg(["min", "max"])) for side in (ours, published)]
    for row in ("adj_r2", "cum_growth")
)
show.say(
    f"In the full sample our adjusted R² runs from {fit[0]}, and the published one from {fit[1]}. Our "
    f"coefficient on past growth runs from {past[0]}, and the published one from {past[1]}."
)

# %% [markdown]
# ## How well do the coefficients agree?
#
# On other data, hardly a coefficient can match to three decimals. What matters is whether a reader would draw
# the same conclusions. So we measure each gap in the paper's own standard errors, and count how often the
# sign and the significance are the same.

# %%
comparable = [term for term in terms if term not in study.stand_ins]


def in_standard_errors(differences, table):
    """Differences between coefficients, each over its published standard error."""
    errors = published[table].loc[[f"{term}_se" for term in comparable]]
    return differences.loc[comparable] / errors.set_axis(comparable)


# `published` holds the paper's two tables, laid out as `ours` is.
gaps = {name: in_standard_errors(ours[name] - published[name], name) for name in ours}
gaps = pd.concat(gaps, names=["table", "term"])

# %% tags=["plumbing"]
_, axes = plt.subplots(1, 2, sharex=True, sharey=True, figsize=(7, 1.2 + 0.52 * len(comparable)))
for ax, table in zip(axes, ours, strict=True):
    ax.axvspan(-2, 2, color="C0", alpha=0.15, linewidth=0, label="Published, ± two standard errors")
    ax.axvline(0, color="C0", linewidth=1)
    for place, (model, marker) in enumerate(zip(gaps, "os^vDP", strict=True)):
        rows = [row + 0.13 * (place - 2.5) for row in range(len(comparable))]
        colour = f"C{place + 1}"
        ax.plot(gaps.loc[table, model], rows, marker, color=colour, markersize=4.5, label=labels[model])
    ax.set(title=labels[table], xlabel="Ours less published, in standard errors")
    ax.set_yticks([row + 0.5 for row in range(len(comparable))], minor=True)
    ax.tick_params(axis="y", which="both", length=0)
    ax.grid(False)
    ax.grid(True, axis="y", which="minor")
ax.set_yticks(range(len(comparable)), [labels[term] for term in comparable])
ax.set_ylim(len(comparable) - 0.5, -0.5)
ax.figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=4)
show.figure(
    "pt_figure_intervals",
    "Our coefficients against the published intervals of Tables A1 and A5.",
    ax,
    gaps,
    note="Each mark is one of our coefficients. Those of the stand-ins are in other units, and are left out.",
    uses=regressors,
    alt="Two panels, one for each table, with a row for each regressor and a mark for each model. A shaded "
    "band is the published interval, and marks outside it are coefficients that differ from the paper's.",
)

# %% [markdown] tags=["defaults"]
# The clearest gap in [the figure](#pt_figure_intervals) is past growth, which lies to the right of the
# published value in every equation, and outside the interval throughout the full sample. Of the indicators,
# production, cars and imports fall inside, and exports below. In the half sample, whose intervals are wider,
# past growth falls inside, but we find a larger part for production than the paper does. The constants stray
# furthest, since they take up every other difference.


# %% tags=["plumbing"]
def agreement(table, group):
    """How our coefficients on a group of terms agree with the published ones."""
    cells = show.printed("pt", table).loc[group]
    own = coefficients[table].swaplevel().loc[cells.index]
    sizes = gaps.loc[table].reindex(group).abs().stack().dropna()
    return {
        "Coefficients": len(cells),
        "Same sign": (own["estimate"] * cells["printed"] > 0).sum(),
        "Same significance": ((own["p_value"] < 0.05) == (cells["stars"] != "")).sum(),
        "Within two errors": (sizes <= 2).sum() if len(sizes) else None,
        "Mean gap": sizes.mean(),
    }


coefficients = {table: pd.concat({n: fit.coefficients for n, fit in fits[table].items()}) for table in fits}
groups = {"Past growth": ["cum_growth"], "Indicators": comparable[1:-1]}
groups |= {"Stand-ins": [term for term in terms if term not in comparable], "Constants": ["constant"]}
agreed = {
    (labels[table], name): agreement(table, group)
    for table in fits
    for name, group in groups.items()
    if group
}
agreed = pd.DataFrame(agreed.values(), pd.MultiIndex.from_tuples(agreed, names=["Table", "Terms"]))
agreed = agreed.astype({"Within two errors": "Int64"})
note = "Significance is at 5%, by the paper's stars. Gaps are in published standard errors."
show.table("pt_agreement", "Agreement with the published coefficients.", agreed, note, regressors, digits=1)
total, measured = agreed.sum(), agreed.dropna()["Coefficients"].sum()
show.say(
    f"Of {total['Coefficients']:.0f} coefficients, {total['Same sign']:.0f} have the published sign, and "
    f"{total['Same significance']:.0f} agree with the paper on whether they are significant. Of the "
    f"{measured} that are in the paper's units, {total['Within two errors']:.0f} lie within two published "
    "standard errors."
)

# %% [markdown] tags=["defaults"]
# [The table](#pt_agreement) shows that signs agree far more often than significance. The stand-ins account
# for much of the difference: cement, cards and the climate are strong regressors in the paper, and ours are
# mostly weak.

# %% [markdown]
# ## A bound that needs only GDP
#
# It is tempting to blame the gap in past growth on the stand-ins or the vintages, but the published numbers
# allow a test that uses no indicator. Take an equation with residual standard error $s$ and $d$ degrees of
# freedom, and drop an indicator whose t statistic is $\tau$. Under least squares, the residual sum of squares
# rises to exactly $s^2 (d + \tau^2)$. The shorter equation still contains a constant and past growth, so it
# cannot fit worse than those two do alone:
#
# $$s^2 (d + \tau^2) \le \text{RSS}(y_t \text{ on a constant and } Y_{t-1} - Y_{t-4}).$$
#
# The left side comes from Table A1, where we round every number in the authors' favour. The right side needs
# only GDP, over the paper's sample.


# %%
def past_growth_alone(gdp):
    """Year-on-year growth regressed on the text's past growth and nothing else."""
    growth = 100 * (gdp / gdp.shift(4) - 1)
    past = 100 * (gdp.shift(1) / gdp.shift(4) - 1)
    quarters = pd.DataFrame({"target": growth, "past": past})["1996Q1":"2019Q4"]
    return nc.bridge("target ~ past", quarters, ar_order=0).model


alone = past_growth_alone(study.series["gdp"])


# %%
def without_strongest(table, rounding=0.0005):
    """The least RSS of each equation in a table, less its strongest indicator."""
    coefficients = table.loc[indicators].abs() - rounding
    errors = table.loc[[f"{name}_se" for name in indicators]] + rounding
    t = coefficients / errors.to_numpy()
    d = table.loc["n"] - t.count() - 2  # the two are the constant and past growth
    floor = (table.loc["resid_se"] - rounding) ** 2 * (d + t.max() ** 2)
    return pd.DataFrame({"dropped": t.idxmax(), "t": t.max(), "floor": floor})


gdp_bound = without_strongest(published["table_a1"]).assign(ceiling=alone.ssr)
gdp_bound["possible"] = gdp_bound["floor"] <= gdp_bound["ceiling"]

# %% tags=["plumbing"]
yes_or_no = {True: "yes", False: "no"}
gdp_bound = gdp_bound.rename_axis(None)
shown = gdp_bound.assign(
    dropped=[study.spec.series[name].label for name in gdp_bound["dropped"]],
    possible=gdp_bound["possible"].map(yes_or_no),
)
shown.columns = ["Indicator dropped", "Its t statistic", "RSS at least", "RSS at most", "Possible"]
show.table(
    "pt_gdp_bound",
    "Whether the published equations can contain past growth as the text defines it.",
    gdp_bound,
    note="RSS is the residual sum of squares without the indicator. The lower limit follows from Table A1, "
    "and the upper one from GDP. No stand-in enters this table.",
    digits=1,
    shown=shown.rename(index=labels),
)

count = published["table_a1"].loc["n"]
worst = gdp_bound["floor"].idxmax()
if alone.nobs != count[worst]:
    show.say("This run's GDP does not cover the paper's sample, so the bound does not apply.", "warning")
elif gdp_bound["possible"].all():
    show.say("On this run's GDP, all six published equations are within the bound.")
else:
    show.say(
        "The published Portuguese coefficients cannot come from past GDP growth as the paper's text defines "
        "it, if their standard errors are the ordinary ones. That regressor alone leaves a residual sum of "
        f"squares of {alone.ssr:.1f}, yet the published {labels[worst]} implies at least "
        f"{gdp_bound['floor'][worst]:.1f} for a regression that contains it.",
        "verdict",
    )

error, f = published["table_a1"].loc["resid_se"], published["table_a1"].loc["f"]
slopes = published["table_a1"].loc[terms].count() - 1
spread = (error**2 * (count - slopes - 1 + slopes * f) / (count - 1)).mean() ** 0.5
show.say(
    "The bound assumes that our GDP is near the authors'. Their fits imply a standard deviation of "
    f"{spread:.2f} for its growth, and ours has {alone.model.endog.std(ddof=1):.2f}. On the 2026 vintage of "
    f"GDP the upper limit is {past_growth_alone(study.series['gdp_later']).ssr:.1f}."
)

# %% [markdown] tags=["defaults"]
# Models 3 and 4 break [the bound](#pt_gdp_bound), whatever the authors' sentiment, production or other
# indicators were. Barring a misprint in both, either their regressor is not the one in the text, or their
# standard errors are of another kind, such as robust ones, which the paper does not mention. This may be no
# more than a slip in the description, and it does not show that their nowcast errors are wrong. None of
# [the other definitions that we tried](../appendix/readings.ipynb) gives the published tables, so we keep the
# text's.

# %% [markdown] tags=["supplement"]
# ## A second bound, on the coefficient
#
# [The first bound](#pt_gdp_bound) needs only GDP. If we also take our sentiment and production to be the
# authors', we can limit the coefficient on past growth itself. Take the short regression on past growth,
# sentiment and production, which every equation extends. Whatever series are added, the residual sum of
# squares cannot rise, and the coefficient $\alpha_1$ can move only as far as they both improve the fit and
# overlap with past growth,
#
# $$\left(\alpha_1^{\text{short}} - \alpha_1^{\text{long}}\right)^2 \le
#   \left(\text{RSS}^{\text{short}} - \text{RSS}^{\text{long}}\right)
#   \left(v^{\text{long}} - v^{\text{short}}\right),$$
#
# where $v$ is the squared ratio of the coefficient's standard error to the residual standard error. This is
# the Cauchy-Schwarz inequality, applied to the formula for an omitted variable. We compute the short side,
# and take the long one from Table A1, again rounded in the authors' favour.


# %%
def bound(short, long, rounding=0.0005):
    """What any series added to the regression `short` could do, beside table `long`."""
    error = long.loc["resid_se"] - rounding
    rss = error**2 * (long.loc["n"] - long.reindex(terms).count())
    overlap = ((long.loc["cum_growth_se"] + rounding) / error) ** 2
    overlap -= short.bse["cum_growth"] ** 2 / short.scale
    reach = ((short.ssr - rss) * overlap).where((short.ssr >= rss) & (overlap >= 0))
    least, found = short.params["cum_growth"] - reach**0.5, long.loc["cum_growth"]
    limits = {"rss": rss, "largest": short.ssr, "coefficient": found, "least": least}
    return pd.DataFrame(limits).assign(possible=least <= found + rounding)


shared = "target ~ cum_growth + esi + industrial_production"
short = nc.bridge(shared, full_sample["model_1"].data, ar_order=0).model
limits = bound(short, published["table_a1"])

# %% tags=["plumbing"]
control = bound(short, ours["table_a1"], rounding=0)[ours["table_a1"].loc["n"] == short.nobs]
assert control["possible"].all(), "our own equations extend the short one, so they must obey the bound"
# The saved file keeps the labels that earlier releases gave it.
saved = ["Printed R", "Largest R", "Printed coefficient", "Least coefficient", "Within reach"]
words = ["Published RSS", "Largest RSS", "Published coefficient", "Least coefficient", "Possible"]
shown = limits.assign(possible=limits["possible"].map(yes_or_no)).set_axis(words, axis=1)
show.table(
    "pt_bound",
    "Whether any further series could turn our short regression into those of Table A1.",
    limits.set_axis(saved, axis=1).rename_axis(None),
    note="Where the published residual sum of squares (RSS) is already too large, no coefficient is "
    "possible. No stand-in enters this table.",
    shown=shown.rename(index=labels).rename_axis(None),
)
if short.nobs == count[worst]:
    show.say(
        f"Of the six published equations, {(~limits['possible']).sum()} are outside this bound, and "
        f"{(limits['rss'] > short.ssr).sum()} leave larger residuals than the short regression does."
    )
else:
    show.say("This run's sample is not the paper's, so the second bound does not apply.", "warning")

# %% [markdown] tags=["defaults"]
# So [no series whatever](#pt_bound), the authors' own cement and cards included, would give any equation of
# Table A1 together with our past growth, sentiment and production. Taken alone, this bound could be explained
# by other vintages of the two indicators. The first bound cannot, which is why we point to past growth.

# %% [markdown] tags=["supplement"]
# ## What moves the other coefficients
#
# The remaining gaps cannot be assigned to a cause without the authors' data. We can show how far each
# coefficient moves when we change one thing at a time: the vintage of GDP, the stand-in for cement, or the
# definition of past growth.

# %%
other_gdp = {"series.gdp.file": "gdp_2026.csv" if gdp_vintage == "gdp" else "gdp.csv"}
other_lags = [1, 2, 3] if past_growth_lags == [2, 3] else [2, 3]
permits = {"cement": "permits"}
variants = [
    nc.load_study("portugal", data_dir, changes=changes | other_gdp),
    nc.load_study("portugal", data_dir, changes=changes, stand_ins=permits),
    study.vary(cum_lags=other_lags),
]
refits = [nc.regression_table(estimate(one, sample_end), terms)[0] for one in variants]
moves = [in_standard_errors(refit - ours["table_a1"], "table_a1") for refit in refits]

# %% tags=["plumbing"]
for variant in variants:
    show.inputs(variant.files.checksums)
names = ["Gap to the print", "Other GDP vintage", "Permits for cement", "Other past growth"]
sizes = pd.concat([move.abs().mean(axis=1) for move in (gaps.loc["table_a1"], *moves)], axis=1, keys=names)
sizes = sizes.loc[comparable].rename_axis(None)
show.table(
    "pt_moves",
    "How far our coefficients are from Table A1, and how far one change moves them.",
    sizes,
    note="Mean absolute differences over the equations, in published standard errors. The other past growth "
    f"runs from t-4 to t-{other_lags[0]}.",
    uses=regressors,
    digits=1,
    shown=sizes.rename(index=labels, columns={names[0]: "Gap to the paper"}),
)

# %% [markdown] tags=["defaults"]
# [Revisions to GDP](#pt_moves) move the coefficients little, and so does one weak stand-in for another. The
# definition of past growth moves them much more, though not always towards the published values. The table
# cannot show what the authors' own cement and card series would do.
