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
# # One Portuguese nowcast by hand
#
# Elsewhere the method runs inside the library, which does every quarter of a backtest in one pass. Here
# we do a single nowcast slowly, from the files to the median, with nothing but pandas and statsmodels.
# The steps are equations 1 to 7 of [Assunção and Fernandes](../references.bib#assuncao). At the end we
# ask the library for the same nowcast, and require the two to agree.

# %% tags=["parameters"]
example_quarter = "2019Q3"  # the quarter to nowcast
example_day = 90  # 60, 90 or 100: the days on which last quarter's GDP is known

# %% tags=["plumbing"]
import nowcastlib as nc
from nowcastlib.errors import check_choice
from nowcastlib.paths import DATA

study = nc.load_study("portugal")
show = nc.Exhibits(study)
check_choice("example_day", example_day, (60, 90, 100))
if not "2002Q1" <= example_quarter <= (last := str(study.growth.index[-1])):
    raise nc.NowcastError(f"example_quarter must be from 2002Q1 to {last}, not {example_quarter}.")
show.say(
    f"We nowcast {example_quarter} on its day {example_day}. This notebook always reads the shipped files, "
    "so the climate, cement, cards, Euro-coin and monthly trade are stand-ins throughout."
)

# %% [markdown]
# ## The data known that day
#
# Each file holds dates and values. Sentiment is measured from its long-run mean, trade in goods is turned
# into euros, and a trade volume is its value over its deflator.

# %% tags=["show-code"]
import pandas as pd
from statsmodels.regression.linear_model import OLS
from statsmodels.tsa.filters.hp_filter import hpfilter


def read(name, frequency="M"):
    path = DATA / "portugal" / f"{name}.csv"
    table = pd.read_csv(path, index_col="date", parse_dates=True)
    return table["value"].to_period(frequency)


sectors = ["industry", "retail", "construction"]
climate = sum(read(f"confidence_{sector}") for sector in sectors) / 3
exports = read("goods_exports_usd") * read("eur_per_usd")
imports = read("goods_imports_usd") * read("eur_per_usd")
gdp = read("gdp", "Q")

# %% [markdown]
# [Table 1](1_data.ipynb#pt_table_1) says how many of the quarter's three months are out on days 60, 90
# and 100. We copy those counts beside each series, and cut it there. From this point on, no step can see
# a month that had not been published.

# %% tags=["show-code"]
monthly = {
    "Sentiment": (read("esi") - 100, {60: 2, 90: 3, 100: 3}),
    "Climate": (climate, {60: 2, 90: 3, 100: 3}),
    "Euro-coin": (read("euro_area_esi") - 100, {60: 2, 90: 3, 100: 3}),
    "Brent": (read("brent"), {60: 2, 90: 3, 100: 3}),
    "Production": (read("industrial_production"), {60: 1, 90: 2, 100: 2}),
    "Cards": (read("confidence_retail"), {60: 1, 90: 2, 100: 2}),
    "Cement": (read("confidence_construction"), {60: 1, 90: 2, 100: 3}),
    "Cars": (read("cars"), {60: 1, 90: 2, 100: 3}),
    "Exports": (exports, {60: 0, 90: 1, 100: 2}),
    "Imports": (imports, {60: 0, 90: 1, 100: 2}),
}


def published(name, quarter):
    series, months_out = monthly[name]
    return series[: quarter.asfreq("M", "start") + months_out[example_day] - 1].dropna()


quarter = pd.Period(example_quarter, "Q")
months = pd.period_range(end=quarter.asfreq("M", "end"), periods=4)
edge = {name: published(name, quarter).reindex(months) for name in monthly}
pd.DataFrame(edge).T.round(1)

# %% [markdown]
# The missing values are the ragged edge, which the next step fills.
#
# ## The fill, equations 1 to 3
#
# We fit the Hodrick-Prescott trend to the published months (equation 2) and walk on along its last slope,
# either from the last month (equation 1) or, for a noisy series, from the mean of the last three
# (equation 3).


# %% tags=["show-code"]
def extend(series, months, noisy):
    slopes = hpfilter(series, lamb=14_400)[1].diff()  # equation 2
    series, last = series.copy(), series.index[-1]
    if noisy:  # equation 3: the mean is centred a month back
        start, slope = series.iloc[-3:].mean() + slopes.iloc[-2], slopes.iloc[-2]
    else:  # equation 1
        start, slope = series.iloc[-1], slopes.iloc[-1]
    for month in months[months > last]:
        series[month] = start + (month - last).n * slope
    return series


# %% [markdown]
# Cars and trade come without seasonal adjustment. We take their season out before the fill and put it back
# afterwards. A month's factor is its mean ratio to the surrounding year, over the five years before.


# %% tags=["show-code"]
def season(series, months):
    surrounding_year = series.rolling(12).mean().rolling(2).mean().shift(-6)
    ratios = (series / surrounding_year).reindex(months)
    earlier = pd.DataFrame({years: ratios.shift(12 * years) for years in range(1, 6)})
    return earlier.mean(axis=1).fillna(1)


def filled(name, quarter):
    series = published(name, quarter)
    months = pd.period_range(series.index[0], quarter.asfreq("M", "end"))
    factors = season(series, months) if name in ("Cars", "Exports", "Imports") else 1
    adjusted = (series / factors).dropna()
    return extend(adjusted, months, noisy=name == "Production") * factors


indicators = [name for name in monthly if name not in ("Brent", "Exports", "Imports")]
complete = {name: filled(name, quarter).reindex(months) for name in indicators}
pd.DataFrame(complete).T.round(1)

# %% [markdown]
# ## The quarter's average, equation 4
#
# With the edge filled, a quarter is the mean of its three months. Quantities then enter as year-on-year
# growth. The surveys that stand in for cement and cards are balances, which can be negative, so they enter
# as year-on-year changes.


# %% tags=["show-code"]
def average(name, quarter):
    series = filled(name, quarter)
    return series.groupby(series.index.asfreq("Q")).mean()  # equation 4


def year_on_year(series):
    return 100 * (series / series.shift(4) - 1)


def regress(outcome, regressors, quarter):
    """Fit on the quarters before this one, and predict this one."""
    regressors = regressors.assign(Constant=1.0)
    past = regressors.loc[: quarter - 1].dropna()
    return OLS(outcome[past.index], past).fit().params @ regressors.loc[quarter]


# %% [markdown]
# Trade volumes are known only to the quarter before. The paper estimates this quarter's from monthly
# trade, the lagged deflator and the price of oil. With fewer than three years to fit that regression on, we
# carry the last growth forward.


# %% tags=["show-code"]
def trade(name, quarter):
    deflator = read(f"{name.lower()}_deflator", "Q")[: quarter - 1]
    nominal = read(f"{name.lower()}_nominal", "Q")[: quarter - 1]
    volume = year_on_year(nominal / deflator)
    if published(name, quarter)[: (quarter - 1).asfreq("M", "end")].count() < 12 + 36:
        volume[quarter] = volume.iloc[-1]
        return volume
    predictors = {
        "Goods": average(name, quarter),
        "Deflator": deflator.shift(1, freq="Q"),
        "Brent": average("Brent", quarter),
    }
    volume[quarter] = regress(volume, year_on_year(pd.DataFrame(predictors)), quarter)
    return volume


# %% [markdown]
# That completes the table of regressors. Past growth, $Y_{t-1} - Y_{t-4}$ in the paper's notation, is the
# growth of GDP in per cent over the three quarters that are already known.


# %% tags=["show-code"]
def regressors(quarter):
    level = gdp[: quarter - 1].reindex(pd.period_range(gdp.index[0], quarter))
    columns = {"Past growth": 100 * (level.shift(1) / level.shift(4) - 1)}
    means = {name: average(name, quarter) for name in indicators}
    columns |= {name: means[name] for name in ("Sentiment", "Climate", "Euro-coin")}
    columns |= {name: year_on_year(means[name]) for name in ("Production", "Cars")}
    columns |= {name: means[name].diff(4) for name in ("Cement", "Cards")}
    columns |= {name: trade(name, quarter) for name in ("Exports", "Imports")}
    return pd.DataFrame(columns).loc["1996Q1":]


regressors(quarter).tail(3).T.round(2)

# %% [markdown]
# ## The regressions, equation 5
#
# Each of the six equations explains year-on-year growth by four shared regressors and a few of its own. We
# fit it on every earlier quarter, and apply it to the regressors of the quarter to nowcast.

# %% tags=["show-code"]
shared = ["Past growth", "Sentiment", "Production", "Cement"]
equations = {
    "Model 1": [*shared, "Climate"],
    "Model 2": [*shared, "Climate", "Exports", "Imports"],
    "Model 3": [*shared, "Cars"],
    "Model 4": [*shared, "Cards"],
    "Model 5": [*shared, "Cards", "Exports", "Imports"],
    "Model 6": [*shared, "Climate", "Euro-coin"],
}


def six_nowcasts(quarter):
    table, growth = regressors(quarter), year_on_year(gdp[: quarter - 1])
    own = {name: table[columns] for name, columns in equations.items()}
    return pd.Series({name: regress(growth, own[name], quarter) for name in own})


simple = six_nowcasts(quarter)

# %% [markdown]
# ## The corrections and the median, equations 6 and 7
#
# Each equation's last error is the one that it made on the same day of the quarter before, so we simply
# go through all the steps again for that quarter. Adding the error gives six more nowcasts. The median of
# the twelve is year-on-year growth, and the known levels of GDP turn it into quarter-on-quarter growth.

# %% tags=["show-code"]
last_error = year_on_year(gdp)[quarter - 1] - six_nowcasts(quarter - 1)
corrected = simple + last_error  # equation 6
median = pd.concat([simple, corrected]).median()  # equation 7
by_hand = 100 * (gdp[quarter - 4] * (1 + median / 100) / gdp[quarter - 1] - 1)

# %% tags=["plumbing"]
twelve = pd.DataFrame({"Simple": simple, "Last error": last_error, "Corrected": corrected})
title = f"The twelve nowcasts of year-on-year growth in {quarter} on day {example_day}, in per cent."
show.table("pt_by_hand", title, twelve, uses=study.variables())
show.say(
    f"Their median is {median:.3f}% year-on-year, which is {by_hand:.3f}% quarter-on-quarter. In our "
    f"vintage of GDP the outcome was {study.growth[quarter]:.3f}%."
)

# %% [markdown]
# ## The library gives the same number
#
# The library shares no code with the steps above. It gets the trend from a running filter, its calendar
# from publication lags, and its regressions from one pass over all the quarters. If the two ever part, the
# assertion below stops the rebuild.

# %% tags=["show-code"]
sample = {"start": quarter, "end": quarter}
run = nc.backtest(study.ensemble(), study.releases, day=example_day, **sample)
by_library = run.results.loc[quarter, "nowcast"]
assert abs(by_hand - by_library) < 1e-8
print(f"By hand: {by_hand:.6f}. By the library: {by_library:.6f}.")
