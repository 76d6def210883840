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
# # The Portuguese paper's claims
#
# [Assunção and Fernandes](../references.bib#assuncao) report errors that fall through the quarter and stay
# below Theta's. Here we ask whether those results could be chance, whether they depend on our choices, and
# how the method fares after their sample ends. Then we go through the claims in their text. The tests are
# our addition: the paper reports no formal test, and no verdict rests on one.

# %% tags=["parameters"]
data_dir = ""  # a folder whose portugal/ files replace the shipped ones, and the stand-ins
past_growth_lags = [1, 2, 3]  # the earlier quarters in past growth: the text's, or such as [2, 3]
first_nowcast = "2002Q1"
sample_end = "2019Q4"

# %% tags=["plumbing"]
import pandas as pd

import nowcastlib as nc
from nowcastlib.publish.ledger.claims import NOT_REPLICATED, level, weigh


def load(gdp="gdp.csv", **options):
    changes = {"series.gdp.file": gdp, "estimation.cum_lags": past_growth_lags}
    return nc.load_study("portugal", data_dir, changes=changes, **options)


study = load()
show = nc.Exhibits(study)
everything, days = study.variables(), [0, 30, 60, 90, 100]
models = {spec.label: study.model(name) for name, spec in study.spec.models.items()}


# %% tags=["plumbing"]
def run(model, day, releases=study.releases, **options):
    return nc.backtest(model, releases, first_nowcast, end=sample_end, day=day, skip_missing=True, **options)


def by_day(model):
    return pd.DataFrame({day: run(model, day).errors for day in days})


runs = {name: {day: run(model, day) for day in days} for name, model in models.items()}
singles = {name: pd.DataFrame({day: one.errors for day, one in own.items()}) for name, own in runs.items()}
plain, corrected = by_day(study.ensemble(corrected=False)), by_day(study.ensemble())
theta = (
    pd.DataFrame({day: run(nc.Theta(), day).errors for day in (0, 60)}).reindex(columns=days).ffill(axis=1)
)

later = nc.backtest(
    load("gdp_2026.csv").ensemble(), load("gdp_2026.csv").releases, "2020Q1", day=100, end="2021Q4"
)
during = {"Ensemble": later.metrics.mae}

# %% [markdown]
# ## The claims
#
# We paraphrase each claim that the paper makes about its own results, and give its section. We leave out
# opinions, such as that the method is simple, and findings that it quotes from others. Where the printed
# tables settle a claim we judge it on them, and say what our replication shows beside that. We worked from
# the paper's text and tables, and did not measure its figures.
#
# The other claims can be judged only on our replication. One that we do not see there is *not replicated*,
# which says nothing against the authors, since their data and some details of their method are not ours.
# They print errors to two decimals, so we count a difference below half of that last digit as a tie, and
# do not hold a tie against them.

# %% tags=["plumbing"]
TIE = 0.005
tables = {number: show.printed("pt", f"table_{number.lower()}") for number in ("A1", "A2", "A3", "A4", "A5")}
printed = {number: table["printed"].unstack() for number, table in tables.items()}
starred = {number: (tables[number]["stars"] != "").unstack(fill_value=False) for number in ("A1", "A5")}


def printed_path(number, measure="mae"):
    return printed[number][measure][[f"day_{day}" for day in days]].set_axis(days)


def listed(values, digits=2):
    *others, last = (f"{value:z.{digits}f}" for value in values)
    return f"{', '.join(others)} and {last}" if others else last


def tally(gains):
    wins, losses = (gains > TIE).sum().sum(), (gains < -TIE).sum().sum()
    ties = gains.size - wins - losses
    return f"the MAE is lower in {wins} cases, tied in {ties} and higher in {losses or 'none'}"


def lower(gains):
    """Whether a set of errors is lower than another: somewhere by more than a tie, and nowhere higher."""
    gains = pd.DataFrame(gains)
    return bool(((gains > TIE).any() & (gains > -TIE).all()).all())


# %% tags=["plumbing"]
def on_print(claim, holds, evidence, uses=everything):
    show.claim("pt", claim, holds, evidence, uses, basis="print")


def on_ours(claim, seen, evidence, uses=everything):
    show.claim("pt", claim, seen or NOT_REPLICATED, evidence, uses)


paper = pd.DataFrame({number: printed_path(number) for number in ("A2", "A3")})
ours = pd.DataFrame({"A2": plain.abs().mean(), "A3": corrected.abs().mean()})
mae = pd.DataFrame({name: errors.abs().mean() for name, errors in singles.items()})
paper_falls, our_falls, falls = (-table.diff().iloc[1:] for table in (paper, ours, mae))

# %% [markdown]
# ### The error through the quarter
#
# The paper's central claim is that more of a quarter's data make a better nowcast.

# %%
squared = pd.DataFrame({number: printed_path(number, "mse") for number in paper})
on_print(
    "The error, absolute or squared, falls as the quarter's data arrive (abstract, sections 5 and 7).",
    lower(paper_falls) and (squared.loc[100] < squared.loc[0]).all(),
    f"By day, the MAE in Table A3 is {listed(paper['A3'])}, and its MSE goes from {squared['A3'][0]:.2f} to "
    f"{squared['A3'][100]:.2f}. Our MAE is {listed(ours['A3'])}.",
)
on_ours(
    "The error falls from day 0 to day 100 in every model (section 5).",
    (mae.loc[100] < mae.loc[0]).all(),
    f"In Models 1 to 6 our MAE falls by {listed(mae.loc[0] - mae.loc[100])}.",
)

# %%
on_print(
    "The fall is especially marked from day 30 to day 60 (section 5).",
    (paper_falls.idxmax() == 60).all(),
    f"From each day to the next, the MAE falls by {listed(paper_falls['A2'])} in Table A2, and by "
    f"{listed(paper_falls['A3'])} in Table A3. Ours falls by {listed(our_falls['A2'])}, and with correction "
    f"by {listed(our_falls['A3'])}.",
)
accounts = dict.fromkeys(["gdp", "exports", "imports", "exports_deflator", "imports_deflator"], 61)
withheld = nc.Releases(study.series, study.releases.lags | accounts, "gdp", study.releases.unit)
blind = pd.Series(
    [run(study.ensemble(twins), 60, withheld).metrics.mae for twins in (False, True)], ours.columns
)
on_ours(
    "Last quarter's national accounts, out by day 60, should do much for accuracy (section 5).",
    weigh(*(blind - ours.loc[60] > TIE)),
    f"If we withhold them on day 60, our MAE with correction goes from {ours['A3'][60]:.3f} to "
    f"{blind['A3']:.3f}. Without correction it goes from {ours['A2'][60]:.3f} to {blind['A2']:.3f}.",
)

# %%
paper_late, our_late = (table.loc[60] - table.loc[100] for table in (paper, ours))
on_print(
    "Monthly data help from day 0 to day 30, and more from day 60 to day 100 (section 5).",
    (paper_falls.loc[30] > 0).all() and (paper_late > paper_falls.loc[30]).all(),
    f"In Tables A2 and A3 the early gains are {listed(paper_falls.loc[30])}, and the late ones "
    f"{listed(paper_late)}. Ours are {listed(our_falls.loc[30])}, and {listed(our_late)}.",
)
on_print(
    "Day 100 improves a little on day 90 (section 5).",
    (paper_falls.loc[100] > 0).all(),
    f"In Tables A2 and A3 the MAE falls by {listed(paper_falls.loc[100])}. Ours falls by "
    f"{listed(our_falls.loc[100])}. The paper credits new data on trade, cars and cement.",
)

# %%
on_ours(
    "Model 1's error rises slightly from day 60 to day 90 (section 5).",
    falls["Model 1"][90] < 0,
    f"Our MAE goes from {mae['Model 1'][60]:.3f} to {mae['Model 1'][90]:.3f}.",
    study.variables("model_1"),
)
middle = falls[["Model 2", "Model 3", "Model 4", "Model 5"]]
on_ours(
    "In Models 2 to 5 the error falls steadily (section 5).",
    lower(middle),
    f"From each day to the next, {tally(middle)}.",
)

# %% [markdown]
# ### The correction and the median
#
# The paper is guarded about the correction itself, and puts its trust in the median.

# %%
one = {"Simple": models["Model 1"]}
alone = by_day(nc.Corrected(one["Simple"], on="yoy")).abs().mean()
midpoint = by_day(nc.Ensemble(one).with_corrections(on="yoy")).abs().mean()
on_ours(
    "Adding the last error may not, by itself, lower Model 1's error (section 5).",
    (alone >= mae["Model 1"]).any(),
    f"By day, our MAE is {listed(alone)} corrected, and {listed(mae['Model 1'])} simple.",
    study.variables("model_1"),
)
lead = pd.DataFrame({"simple": mae["Model 1"], "corrected": alone}).sub(midpoint, axis=0)
on_ours(
    "The midpoint of Model 1's simple and corrected nowcasts always does better (section 5).",
    lower(lead),
    f"By day, its MAE is {listed(midpoint)}. Against the other two on each day, {tally(lead)}. On days 0 "
    "and 30 our reading makes the correction all but cancel.",
    study.variables("model_1"),
)

# %%
helps = paper["A2"] - paper["A3"]
on_print(
    "Corrected nowcasts in the median lower its error, above all from day 60 (section 5).",
    lower(helps) and helps.loc[60:].mean() > helps.loc[:30].mean(),
    f"By day, Table A3's MAE is below Table A2's by {listed(helps)}. Ours is lower by "
    f"{listed(ours['A2'] - ours['A3'])}.",
)
on_ours(
    "Taking the median of several nowcasts is effective (section 6).",
    lower(mae.mean(axis=1) - ours["A2"]),
    f"By day, the MAE of our median of six is {listed(ours['A2'])}. That of a single equation is on average "
    f"{listed(mae.mean(axis=1))}.",
)

# %% [markdown]
# ### The benchmarks
#
# The paper measures itself against Theta, and against the central bank's factor model.

# %%
rows = ["theta_2p"] * 2 + ["theta_1p"] * 3
margins = [
    printed[number].loc[rows].to_numpy() - printed[number].loc[[f"day_{day}" for day in days]].to_numpy()
    for number in ("A2", "A3", "A4")
]
won = pd.concat(map(pd.DataFrame, margins)) > 0
on_print(
    "The ensemble does better than Theta (sections 2, 5, 6 and 7).",
    won.all(axis=None),
    f"It is ahead in {won.sum().sum()} of the {won.size} comparisons in Tables A2 to A4. With correction, "
    f"our MAE is below that of plain Theta on {(ours['A3'] < theta.abs().mean()).sum()} of {len(days)} days.",
)

# %%
twin = nc.Ensemble({"theta": nc.Theta()}).with_corrections()
before, after = theta[[0, 60]].abs().mean(), pd.Series({day: run(twin, day).metrics.mae for day in (0, 60)})
on_ours(
    "The correction may raise Theta's error (section 5).",
    (after > before).any(),
    f"Two steps and one step ahead, its MAE goes from {listed(before)} to {listed(after)}.",
    uses=(),
)
tdi, rmse = printed["A4"].loc["tdi"], printed_path("A4", "rmse").loc[60:]
on_print(
    "By the quarter's end the ensemble is about as accurate as the central bank's TDI, and may be better on "
    "day 100 (abstract, sections 6 and 7).",
    all(level(value, tdi["rmse"]) for value in rmse) and level(printed_path("A4")[100], tdi["mae"]),
    f"In Table A4 the RMSE on days 60, 90 and 100 is {listed(rmse)}, beside TDI's {tdi['rmse']:.2f}. The MAE "
    f"on day 100 is {printed_path('A4')[100]:.2f} beside {tdi['mae']:.2f}, and ours is "
    f"{corrected[100][:'2015Q4'].abs().mean():.2f}. TDI's row is quoted from other work, and a formal test "
    "would need its errors by quarter.",
)

# %% [markdown]
# ### The equations
#
# Most of these claims describe Tables A1 and A5, and can be read off them. The few
# [misprints in those tables](5_consistency.ipynb) change no verdict.


# %% tags=["plumbing"]
def estimates(end):
    """Our six equations, laid out as the printed ones are, and which of their terms have stars."""
    fits = {}
    for name in study.spec.models:
        model = study.model(name)
        fits[name] = nc.bridge(f"{model.formula} + cum_growth", model.table(study.releases)[:end], 0)
    numbers, text = nc.regression_table(fits, terms)
    return numbers, text.map(lambda cell: "*" in str(cell))


def near(half, full):
    """Whether each coefficient of the half sample is within two of its standard errors of the full one."""
    errors = half.loc[[f"{term}_se" for term in terms]].set_axis(terms)
    return ((half.loc[terms] - full.loc[terms]).abs() / errors).stack().dropna() <= 2


terms = ["cum_growth", *everything, "constant"]
(full, full_stars), (half, half_stars) = estimates(sample_end), estimates("2005Q4")

# %%
count, stars = printed["A1"].loc[terms].count().sum(), starred["A1"].loc[terms].sum().sum()
on_print(
    "The coefficients are generally significant, and notably the one on past growth (section 5).",
    stars > count / 2 and starred["A1"].loc["cum_growth"].all(),
    f"In Table A1, {stars} of {count} have stars, and past growth has them in "
    f"{starred['A1'].loc['cum_growth'].sum()} equations. Ours are {full_stars.loc[terms].sum().sum()} and "
    f"{full_stars.loc['cum_growth'].sum()}.",
)
fit = printed["A1"].loc["adj_r2"]
on_print(
    "All six equations have a significant F and an adjusted R² above 90%, and those with trade fit best "
    "(section 5).",
    starred["A1"].loc["f"].all() and fit.min() > 0.9 and set(fit.nlargest(2).index) == {"model_2", "model_5"},
    f"For Models 1 to 6, Table A1 gives {listed(fit, 3)}. Ours are {listed(full.loc['adj_r2'], 3)}.",
)

# %%
similar, our_similar = near(printed["A5"], printed["A1"]), near(half, full)
on_print(
    "The half sample's coefficients are similar to the full sample's (section 5).",
    similar.mean() > 0.5,
    f"In the print, {similar.sum()} of {len(similar)} lie within two of their standard errors of the full "
    f"sample's. Of ours, {our_similar.sum()} do.",
)
lost = (starred["A1"] & ~starred["A5"]).sum(axis=1)[["esi", "exports", "eurocoin"]]
on_print(
    "In the half sample production is less significant, as at times are sentiment, exports and Euro-coin "
    "(section 5).",
    not starred["A5"].loc["industrial_production"].any() and lost.all(),
    f"Production has stars in {starred['A1'].loc['industrial_production'].sum()} equations of Table A1 and "
    f"{starred['A5'].loc['industrial_production'].sum()} of Table A5. The other three lose theirs in "
    f"{listed(lost, 0)}. In our half sample production has stars in "
    f"{half_stars.loc['industrial_production'].sum()}.",
)

# %%
without, with_trade = (
    mae.loc[100, names].to_numpy() for names in (["Model 1", "Model 4"], ["Model 2", "Model 5"])
)
error = printed["A1"].loc["resid_se"]
closer = 100 * (1 - error[["model_2", "model_5"]].to_numpy() / error[["model_1", "model_4"]].to_numpy())
carried = study.term("exports").carried(study.releases.known(plain.index, 100)).sum()
on_ours(
    "Data on net exports improve the nowcasts greatly (section 3).",
    lower(without - with_trade),
    f"Table A1 supports it in sample: trade lowers the residual error by {listed(closer, 0)} per cent. The "
    "paper prints no nowcast errors with and without it. On day 100, trade takes the MAE of our Models 1 and "
    f"4 from {listed(without)} to {listed(with_trade)}."
    + f" That is a weak test, since our monthly trade is too short in {carried} of {len(plain)} quarters."
    * bool(carried),
)

# %% [markdown]
# ### The setting
#
# Last come three remarks on what the errors mean in practice, and one on the authors' later work.

# %%
typical = study.growth[:sample_end].agg(["mean", "median"])
on_ours(
    "Growth averages roughly half a point, so on day 0 the error is too large to tell whether there will be "
    "any (section 7).",
    ((2 * typical).round() == 1).all(),
    f"On the quarter, its mean is {typical['mean']:.2f}% and its median {typical['median']:.2f}%. We take "
    f"roughly to mean to the nearest half point. The printed MAE on day 0 is {paper['A3'][0]:.2f}.",
    uses=(),
)

# %%
ahead = 90 + study.spec.series["gdp"].lag - 100
on_print(
    "A usefully accurate nowcast is ready about 35 days before the official flash estimate (section 7).",
    ahead == 35 and paper["A3"][100] < printed["A3"]["mae"]["theta_1p"],
    f"On the paper's calendar, day 100 is {ahead} days before it. The MAE is then {paper['A3'][100]:.2f}, "
    f"beside {printed['A3']['mae']['theta_1p']:.2f} for Theta. Ours is {ours['A3'][100]:.2f}.",
)
on_ours(
    "The pandemic was a break that called for another method (section 4).",
    during["Ensemble"] > corrected[100].abs().max(),
    f"Left to run, our ensemble misses by {during['Ensemble']:.1f} points on average in 2020 and 2021. Its "
    f"largest miss to {sample_end} is {corrected[100].abs().max():.1f}.",
)
show.claim(
    "pt",
    "Adding equations as needed, such as for retail and fuel sales in the pandemic, keeps the nowcasts' "
    "quality up (sections 5 and 6).",
    None,
    "This is the authors' experience. The paper gives neither those equations nor their errors.",
    basis="print",
)

# %% [markdown]
# ## Questions for the authors
#
# A few files and lines of code would settle most of what we could not.
#
# 1. Which line of code builds past growth, $Y_{t-1} - Y_{t-4}$? And which vintages of sentiment and
#    production enter Table A1? Our [bound](../portugal/2_equations.ipynb#pt_bound) points at these three.
# 2. Could the quarterly table behind Table A1 be shared, or the monthly series of cement, cards and trade?
# 3. On days 0 and 30, what takes the place of last quarter's GDP, and which error does the correction add?
# 4. Are we right that Theta runs on growth on the quarter, and that all errors are scored on it?
# 5. What is the Hodrick-Prescott penalty, and how are several missing months and unadjusted series filled?
# 6. Is Model 6 built on Model 1, as in Table A1? And what are the right values of
#    [the few numbers that look misprinted](5_consistency.ipynb#audit_print_findings)?
