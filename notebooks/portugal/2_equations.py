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
# Each bridge equation of [Assunção and Fernandes](../references.bib#assuncao) explains the growth of GDP on
# the year, $y_t$, by a few indicators and by *past growth*, that of the previous three quarters. The first
# is
#
# $$y_t = \alpha_0 + \alpha_1 (Y_{t-1} - Y_{t-4}) + \alpha_2 S_t + \alpha_3 E_t + \alpha_4 p_t
#   + \alpha_5 c_t + \varepsilon_t, \tag{5}$$
#
# with sentiment $S$, the economic climate $E$, and growth on the year in industrial production $p$ and in
# cement sales $c$. Model 2 adds exports and imports. Models 3 and 4 put car sales and card transactions
# in the place of the climate, and Model 5 adds trade to Model 4. Model 6 adds Euro-coin to Model 1. There we
# follow the paper's Table A1, since its text would build Model 6 on Model 5.

# %% tags=["parameters"]
data_dir = ""  # a folder whose portugal/ files replace the shipped ones, and the stand-ins
gdp_vintage = "gdp"  # late 2021, the nearest to the paper's; or "gdp_2026"
past_growth_lags = [1, 2, 3]  # the earlier quarters in past growth: the text's, or such as [2, 3]
sample_start = "1996Q1"  # the first quarter in estimation
sample_end = "2019Q4"  # the last quarter of Table A1
half_sample_end = "2005Q4"  # the last quarter of Table A5

# %% tags=["plumbing"]
import matplotlib.pyplot as plt
import pandas as pd

import nowcastlib as nc

settings = {"series.gdp.file": f"{gdp_vintage}.csv", "estimation.first": sample_start}
settings |= {"estimation.cum_lags": past_growth_lags}
study = nc.load_study("portugal", data_dir, changes=settings)
show = nc.Exhibits(study)

terms = ["cum_growth", "esi", "climate", "industrial_production", "cement", "cars", "cards"]
terms += ["exports", "imports", "eurocoin", "constant"]
comparable = [term for term in terms if term not in study.stand_ins]
regressors = [name for name in study.variables() if name not in ("exports", "imports")]  # those are published
stand_in_rows = [f"{name}{suffix}" for name in study.stand_ins for suffix in ("", "_se")]
ends = {"table_a1": sample_end, "table_a5": half_sample_end}
printed = {table: show.printed("pt", table)["printed"].unstack() for table in ends}

# %% tags=["plumbing"]
labels = {name: study.label(name) for name in study.variables()} | {f"{term}_se": "" for term in terms}
labels |= {"cum_growth": "Past growth", "constant": "Constant", "n": "Observations"}
labels |= {"r2": "R²", "adj_r2": "Adjusted R²", "resid_se": "Residual error", "f": "F statistic"}
labels |= {name: model.label for name, model in study.spec.models.items()}
labels |= {"table_a1": "Table A1", "table_a5": "Table A5"}


def in_printed_errors(differences, table):
    """Differences between coefficients, each over the standard error that the paper prints for it."""
    errors = printed[table].loc[[f"{term}_se" for term in comparable]].set_axis(comparable)
    return differences.loc[comparable] / errors


# %% [markdown]
# ## Tables A1 and A5
#
# The paper reports that all six equations fit closely, that most coefficients are significant, and that
# the first ten years alone give much the same picture. We estimate them by least squares, on complete
# quarters.


# %%
def estimate(study, end):
    models = {name: study.model(name) for name in study.spec.models}
    tables = {name: model.table(study.releases)[:end] for name, model in models.items()}
    return {name: nc.bridge(f"{models[name].formula} + cum_growth", tables[name], 0) for name in models}


fits = {table: estimate(study, end) for table, end in ends.items()}
ours = {table: nc.regression_table(fits[table], terms) for table in ends}

# %% tags=["plumbing"]
causes = dict.fromkeys(
    [f"{term}_se" for term in terms],
    "A standard error depends on the residual error and on every other regressor, so it inherits their gaps.",
)
causes |= dict.fromkeys(
    ["r2", "adj_r2", "resid_se", "f"],
    "The dependent variable has the spread that the print implies, so the gap in fit is in the "
    "residuals. All four measures of fit restate that one gap.",
)
causes |= {
    "cum_growth": "A bound shows that the stand-ins alone cannot explain Table A1, nor most of Table A5. The "
    "definition of past growth, or a series that we share with the paper, differs too. We do not know which.",
    "cum_growth_se": "Leaving the latest quarter out of past growth closes most of the gap in its standard "
    "error, but not the other gaps. That the paper does so is a guess.",
    "constant": "The constant is mean growth less each coefficient times its regressor's mean. It therefore "
    "takes up the gaps in the other coefficients, and the means of the stand-ins.",
    "n": "This run's data cover other quarters.",
    "*": "An indicator's coefficient is estimated jointly with past growth and the stand-ins, which do not "
    "match the paper's. The vintage of GDP moves it little. How its gap divides is not known.",
}


# %% tags=["plumbing"]
def compare(table):
    numbers, text = ours[table]
    show.compare(
        "pt",
        table,
        numbers,
        causes,
        stand_in_rows,
        uses=regressors,
        name=f"pt_{table}",
        title=f"{labels[table]}. Coefficients, {sample_start} to {ends[table]}.",
        note="Standard errors are in brackets. ** p < 0.05, *** p < 0.01.",
        shown=text.rename(index=labels, columns=labels),
    )
    fit, past = (
        ["{:.2f} to {:.2f}".format(*side.loc[row].agg(["min", "max"])) for side in (numbers, printed[table])]
        for row in ("adj_r2", "cum_growth")
    )
    show.say(
        f"Our adjusted R² runs from {fit[0]}, and the printed one from {fit[1]}. Our coefficient on past "
        f"growth runs from {past[0]}, and the printed one from {past[1]}."
    )


# %%
compare("table_a1")

# %% [markdown]
# [Table A5](#pt_table_a5) repeats the exercise on the early part of the sample, where the standard errors
# are wider.

# %%
compare("table_a5")

# %% [markdown]
# ## How well do they agree?
#
# On other data, hardly a coefficient can match to three decimals, and to match the number of observations
# proves nothing. What matters is whether a reader would draw the same conclusions. So we measure each gap
# in the paper's own standard errors, and count the signs and the verdicts on significance that are the same.


# %% tags=["plumbing"]
def draw_gaps(gaps):
    _, axes = plt.subplots(1, 2, sharex=True, sharey=True, figsize=(7, 1.2 + 0.52 * len(comparable)))
    for ax, table in zip(axes, ends, strict=True):
        ax.axvspan(-2, 2, color="C0", alpha=0.15, linewidth=0, label="Printed, ± two standard errors")
        ax.axvline(0, color="C0", linewidth=1)
        for place, (model, marker) in enumerate(zip(gaps, "os^vDP", strict=True)):
            rows = [row + 0.13 * (place - 2.5) for row in range(len(comparable))]
            colour = f"C{place + 1}"
            ax.plot(gaps.loc[table, model], rows, marker, color=colour, markersize=4.5, label=labels[model])
        ax.set(title=labels[table], xlabel="Ours less the print, in standard errors")
        ax.set_yticks([row + 0.5 for row in range(len(comparable))], minor=True)
        ax.tick_params(axis="y", which="both", length=0)
        ax.grid(False)
        ax.grid(True, axis="y", which="minor")
    ax.set_yticks(range(len(comparable)), [labels[term] for term in comparable])
    ax.set_ylim(len(comparable) - 0.5, -0.5)
    ax.figure.legend(*ax.get_legend_handles_labels(), loc="outside upper center", ncols=4)
    return ax


# %%
gaps = pd.concat(
    {table: in_printed_errors(ours[table][0] - printed[table], table) for table in ends},
    names=["table", "term"],
)
show.figure(
    "pt_figure_intervals",
    "Our coefficients against the printed intervals of Tables A1 and A5.",
    draw_gaps(gaps),
    gaps,
    note="Each mark is one of our coefficients. A stand-in's own is in other units, and is left out.",
    uses=regressors,
    alt="Two panels, one for each table, with a row for each regressor and a mark for each model. A shaded "
    "band is the printed interval, and marks outside it are coefficients that differ from the print.",
)

# %% [markdown] tags=["defaults"]
# In [the figure](#pt_figure_intervals), past growth lies to the right of the printed value in every
# equation, and outside the interval throughout the full sample. That is the clearest gap. Of the
# indicators, production, cars and imports fall inside, and exports below. In the half sample, whose intervals
# are wider, past growth falls inside, but we find a larger part for production than the paper does. The
# constants stray furthest, since they take up every other difference.


# %% tags=["plumbing"]
def agreement(table, group):
    """How our coefficients on a group of terms agree with the printed ones."""
    cells = show.printed("pt", table).loc[group]
    own = (
        pd.concat({name: fit.coefficients for name, fit in fits[table].items()}).swaplevel().loc[cells.index]
    )
    sizes = gaps.loc[table].reindex(group).abs().stack().dropna()
    return {
        "Coefficients": len(cells),
        "Same sign": (own["estimate"] * cells["printed"] > 0).sum(),
        "Same significance": ((own["p_value"] < 0.05) == (cells["stars"] != "")).sum(),
        "Within two errors": (sizes <= 2).sum() if len(sizes) else None,
        "Mean gap": sizes.mean(),
    }


groups = {"Past growth": ["cum_growth"], "Indicators": comparable[1:-1]}
groups |= {"Stand-ins": [term for term in terms if term not in comparable], "Constants": ["constant"]}

# %%
agreed = {
    (labels[table], name): agreement(table, group)
    for table in ends
    for name, group in groups.items()
    if group
}
agreed = pd.DataFrame(agreed.values(), pd.MultiIndex.from_tuples(agreed, names=["Table", "Terms"]))
agreed = agreed.astype({"Within two errors": "Int64"})
note = "Significance is at 5%, by the printed stars. Gaps are in printed standard errors."
show.table("pt_agreement", "Agreement with the printed coefficients.", agreed, note, regressors, digits=1)
total, measured = agreed.sum(), agreed.dropna()["Coefficients"].sum()
show.say(
    f"Of {total['Coefficients']:.0f} coefficients, {total['Same sign']:.0f} have the printed sign, and "
    f"{total['Same significance']:.0f} agree with the print on whether they are significant. Of the "
    f"{measured} that are in the paper's units, {total['Within two errors']:.0f} lie within two printed "
    "standard errors."
)

# %% [markdown] tags=["defaults"]
# [Signs agree](#pt_agreement) far more often than significance does. The stand-ins account for much of the
# difference: cement, cards and the climate are strong regressors in the paper, and ours are mostly weak.

# %% [markdown]
# ## Can the stand-ins explain the gap?
#
# It is tempting to blame them for everything, but for past growth that can be tested. Take the short
# regression on the three regressors that every equation has and that need no stand-in: past growth,
# sentiment and production. Each printed equation adds further series to it. Whatever those are, least
# squares obeys two rules. The residual sum of squares $R$ cannot rise. And the coefficient $\alpha_1$ can
# move only as far as the new series both improve the fit and overlap with past growth,
#
# $$\left(\alpha_1^{\text{short}} - \alpha_1^{\text{long}}\right)^2 \le
#   \left(R^{\text{short}} - R^{\text{long}}\right) \left(v^{\text{long}} - v^{\text{short}}\right),$$
#
# where $v$ is the square of the coefficient's standard error over the residual error. This is the
# Cauchy-Schwarz inequality, applied to the formula for an omitted variable. We can compute the short side,
# and the paper prints the long one. We round each printed number in the direction that favours a match.


# %%
def bound(short, long, rounding=0.0005):
    """What any series added to the `short` regression could do, beside the regression table `long`."""
    coefficients = long.reindex(terms).count()
    error = long.loc["resid_se"] - rounding
    squares = error**2 * (long.loc["n"] - coefficients)
    overlap = ((long.loc["cum_growth_se"] + rounding) / error) ** 2
    overlap -= short.bse["cum_growth"] ** 2 / short.scale
    reach = ((short.ssr - squares) * overlap).where((short.ssr >= squares) & (overlap >= 0)) ** 0.5
    least, found = short.params["cum_growth"] - reach, long.loc["cum_growth"]
    table = {"Printed R": squares, "Largest R": short.ssr, "Printed coefficient": found}
    table |= {"Least coefficient": least, "Within reach": least <= found + rounding}
    return pd.DataFrame(table).rename_axis(None)


def short_regression(fits):
    return nc.bridge("target ~ cum_growth + esi + industrial_production", fits["model_1"].data, 0).model


short = short_regression(fits["table_a1"])
limits = bound(short, printed["table_a1"])

# %%
control = bound(short, ours["table_a1"][0], rounding=0)[ours["table_a1"][0].loc["n"] == short.nobs]
assert control["Within reach"].all(), "our own equations extend the short one, so they must obey the bound"
show.table(
    "pt_bound",
    "Whether any further series could turn our short regression into those of Table A1.",
    limits,
    note="R is the residual sum of squares. Where the printed one is already too large, no coefficient is "
    "within reach. No stand-in enters this table.",
    shown=limits.replace({"Within reach": {True: "yes", False: "no"}}).rename(index=labels),
)

# %% tags=["defaults"]
vintage = "gdp_2026" if gdp_vintage == "gdp" else "gdp"
revised = nc.load_study("portugal", data_dir, changes=settings | {"series.gdp.file": f"{vintage}.csv"})
refitted = {"Other GDP vintage": estimate(revised, sample_end)}
on_revised = bound(short_regression(refitted["Other GDP vintage"]), printed["table_a1"])
on_half = bound(short_regression(fits["table_a5"]), printed["table_a5"])
r2, count = printed["table_a1"].loc["r2"], printed["table_a1"].loc["n"]
spread = (limits["Printed R"] / (1 - r2) / (count - 1)) ** 0.5
show.say(
    f"In Table A1 the bound puts {(~limits['Within reach']).sum()} equations out of reach, and "
    f"{(limits['Printed R'] > short.ssr).sum()} of them leave larger residuals than the short regression "
    f"does. With the other vintage of GDP the count out of reach is {(~on_revised['Within reach']).sum()}, "
    f"and for Table A5 it is {(~on_half['Within reach']).sum()}. The dependent variable itself seems right: "
    f"the printed fits imply a standard deviation of {spread.mean():.2f} for it, and ours is "
    f"{short.model.endog.std(ddof=1):.2f}."
)

# %% [markdown]
# For an equation that is out of reach, [the bound](#pt_bound) proves one thing. No series whatever, the
# authors' own cement and cards included, would give its printed numbers together with our GDP, sentiment,
# production and past growth, under least squares with the usual standard errors. Something in that shared
# part must differ as well.
#
# It does not say what. Past growth may be defined otherwise than we read it, or the authors' sentiment or
# production may be another vintage or variant than ours. It does not show that the stand-ins are harmless,
# nor that anything in the paper is wrong. [An appendix](../appendix/readings.ipynb) lists the other
# definitions that we tried. None gives the print, so we keep the text's by default.
#
# ## What moves the other coefficients
#
# The remaining gaps cannot be assigned to a cause without the authors' data. We can show how far each
# coefficient moves when we change one thing at a time: the vintage of GDP, the stand-in for cement, or the
# definition of past growth.

# %%
permits = nc.load_study("portugal", data_dir, stand_ins={"cement": "permits"}, changes=settings)
show.inputs(permits.files.checksums | revised.files.checksums)
other_lags = [1, 2, 3] if past_growth_lags == [2, 3] else [2, 3]
refitted["Permits for cement"] = estimate(permits, sample_end)
refitted["Other past growth"] = estimate(study.vary(cum_lags=other_lags), sample_end)
moves = {"Gap to the print": gaps.loc["table_a1"]} | {
    name: in_printed_errors(nc.regression_table(other, terms)[0] - ours["table_a1"][0], "table_a1")
    for name, other in refitted.items()
}
moves = pd.DataFrame({name: move.abs().mean(axis=1) for name, move in moves.items()}).loc[comparable]
show.table(
    "pt_moves",
    "How far the coefficients of Table A1 are from the print, and how far one change moves them.",
    moves,
    note="Mean absolute differences over the equations, in printed standard errors. The other past growth "
    f"runs from t-4 to t-{other_lags[0]}.",
    uses=regressors,
    digits=1,
    shown=moves.rename(index=labels),
)

# %% [markdown] tags=["defaults"]
# [Revisions to GDP](#pt_moves) move the coefficients little, and so does one weak stand-in for another. The
# definition of past growth moves them much more, though not always towards the print. That is why we ask the
# authors about it first. The table cannot show what their real cement and card series would do.
