"""The factor model against statsmodels, and on synthetic panels whose true factor is known."""

import warnings

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from helpers import close, dated

import nowcastlib as nc
from nowcastlib.extensions.contributions import contributions
from nowcastlib.extensions.factor import CommonFactor
from nowcastlib.extensions.factor_fit import fit_factor
from nowcastlib.models.base import run

NAMES = ["retail", "indpro", "payems"]
TERMS = tuple(nc.Regressor(name, "log_diff") for name in NAMES)
pytestmark = pytest.mark.filterwarnings("ignore:EM reached maximum")


def origin(releases, quarter, day):
    return releases.known(pd.PeriodIndex([quarter], freq="Q"), day).at(pd.Period(quarter).ordinal)


def without_outliers(values):
    low, middle, high = np.nanquantile(values, [0.25, 0.5, 0.75], axis=0)
    return values.mask((values - middle).abs() > 10 * (high - low))


@pytest.fixture(scope="module")
def by_statsmodels(us):
    """Its fit for 2022, so with the pandemic in the sample, and the data as of day 10 of 2022Q3."""
    known = us.releases.as_known("2022Q3", 10)
    monthly = pd.DataFrame({name: nc.transform(known[name]) for name in NAMES}).reindex(
        pd.period_range("2001-10", "2022-09", freq="M")
    )
    growth = nc.transform(known["gdp"])
    past, past_growth = without_outliers(monthly[:"2021-09"]), without_outliers(growth[:"2021Q3"])
    assert past.loc["2020-04"].isna().all() and np.isnan(past_growth["2020Q2"])
    model = sm.tsa.DynamicFactorMQ(past, endog_quarterly=past_growth, idiosyncratic_ar1=False)
    return model.fit(maxiter=20, em_initialization=False, disp=False), monthly, growth, past.mean()


def smoothed(fit, monthly, growth):
    again = fit.apply(monthly, endog_quarterly=growth, retain_standardization=True)
    return again.predict(information_set="smoothed")["gdp"]


def test_the_nowcast_is_statsmodels_smoothed_prediction_without_outliers(us, by_statsmodels):
    fit, monthly, growth, _ = by_statsmodels
    expected = smoothed(fit, monthly["2019-10":], growth["2019Q4":])[["2022-06", "2022-09"]]
    close(run(nc.FactorModel(TERMS), origin(us.releases, "2022Q3", 10)).path, [expected], 1e-6)


def test_the_baseline_is_its_prediction_from_average_indicators(us, by_statsmodels):
    fit, monthly, growth, means = by_statsmodels
    known = origin(us.releases, "2022Q3", 10)
    split = contributions(nc.FactorModel(TERMS), known)
    for averaged, ours in [(NAMES, split.baseline), (NAMES[1:], split.baseline + split.parts["retail"])]:
        altered = monthly.assign(**{name: 0 * monthly[name] + means[name] for name in averaged})
        expected = smoothed(fit, altered["2019-10":], growth["2019Q4":])["2022-09"]
        close(ours, known.per_cent(expected), 1e-6 if averaged == NAMES else 2e-3)  # per cent is not linear


@pytest.mark.parametrize(("rate", "quarters"), [("qoq", 1), ("yoy", 4)])
def test_the_common_factor_is_smoothed_from_the_indicators_alone(us, by_statsmodels, rate, quarters):
    fit, monthly, growth, _ = by_statsmodels
    past = without_outliers(growth[:"2021Q3"])
    expected = (smoothed(fit, monthly, growth * np.nan)[2::3] - past.mean()) / past.std()
    column = CommonFactor(TERMS, rate).column(origin(us.releases, "2022Q3", 10))
    close(column.history[4:], expected.rolling(quarters).sum()[4:], 1e-6)
    close(column.current, [column.history[-2:]])


def two_blocks(prices):
    """Three indicators share growth's factor. The others share another, more tightly."""
    random = np.random.default_rng(0)
    real, nominal = pd.DataFrame(random.normal(size=(192, 2))).ewm(alpha=0.3).mean().T.to_numpy()
    series = {f"price_{n}": dated(nominal + random.normal(0, 0.1, 192)) for n in range(prices)}
    series |= {f"real_{n}": dated(real + random.normal(0, 0.3, 192)) for n in range(3)}
    regressors = tuple(map(nc.Regressor, series))
    growth = np.convolve(real, [1, 2, 3, 2, 1])[2:192:3] / 3 + random.normal(0, 0.1, 64)
    series["gdp"] = dated(growth, freq="Q")
    return regressors, nc.Releases(series, dict.fromkeys(series, 15), "gdp", "level")


@pytest.mark.parametrize("prices", [3, 12])
def test_a_block_of_series_that_has_nothing_to_do_with_growth_does_not_capture_the_factor(prices):
    regressors, releases = two_blocks(prices)

    known, growth = origin(releases, "2015Q4", 100), releases.series["gdp"]
    assert np.corrcoef(CommonFactor(regressors).column(known).history, growth)[0, 1] > 0.9
    for targeted, block in [(True, "real"), (False, "price")]:
        (fit,) = nc.FactorModel(regressors, targeted=targeted).fits(known)
        assert regressors[fit.used[np.abs(fit.loadings[:-1]).argmax()]].series.startswith(block)


def test_on_hopps_panel_it_beats_the_mean_by_a_third(external):
    table = pd.read_csv(external.parent / "panels" / "us_hopp.csv", index_col=0, parse_dates=True)["1990":]
    series = {name: values.dropna() for name, values in table.items()}
    releases = nc.Releases(series, dict.fromkeys(series, 45), "gdp")
    model = nc.FactorModel(tuple(nc.Regressor(name, "log_diff") for name in table.columns[1:]))
    ours, mean = (
        nc.backtest(m, releases, "2008Q1", end="2009Q4", day=110) for m in (model, nc.HistoricalMean())
    )
    assert ours.metrics["rmse"] < 2 / 3 * mean.metrics["rmse"]


def test_only_the_ten_best_correlated_indicators_stay():
    _, releases = two_blocks(0)
    noise = np.random.default_rng(1).normal(size=(12, 192))
    series = {f"x{n}": releases.series["real_0"] + (0.1 if n > 1 else 9) * noise[n] for n in range(12)}
    both = series | {"gdp": releases.series["gdp"]}
    known = nc.Releases(both, dict.fromkeys(both, 15), "gdp", "level").today("2015-11-20")
    parts = contributions(nc.FactorModel(tuple(map(nc.Regressor, series))), known).parts
    assert list(parts.index[parts == 0]) == ["x0", "x1"]


def test_it_starts_in_the_year_after_sixteen_quarters(us):
    model, bridge = nc.FactorModel(TERMS), nc.Bridge("target ~ f", {"f": CommonFactor(TERMS)})
    for one in (model, bridge):
        assert str(nc.backtest(one, us.releases, end="2007Q1", day=100).results.index[0]) == "2007Q1"
        with pytest.raises(nc.ModelError, match="too few rows"):
            nc.backtest(one, us.releases, "2006Q4", end="2006Q4", day=100)


@pytest.mark.parametrize("seed", range(8))
def test_the_estimates_are_statsmodels_with_holes_few_indicators_and_a_factor_near_a_unit_root(seed):
    random, count = np.random.default_rng(seed), 1 + seed % 4
    factor = pd.Series(random.normal(size=120)).ewm(alpha=0.5).mean().to_numpy()
    factor = factor if seed < 5 else factor + 1.04 ** np.arange(120)
    table = np.column_stack([*[factor] * count, np.convolve(factor, [1, 2, 3, 2, 1])[:120]])
    table += random.normal(0, 0.4, table.shape)
    table[random.random(table.shape) < 0.1] = table[np.arange(120) % 3 < 2, -1] = np.nan
    ours = fit_factor(table, 20, targeted=False)
    scores = (table - np.nanmean(table, axis=0)) / np.nanstd(table, axis=0, ddof=1)
    model = sm.tsa.DynamicFactorMQ(scores, k_endog_monthly=count, idiosyncratic_ar1=False, standardize=False)
    with warnings.catch_warnings(action="ignore"):
        theirs = model.fit(maxiter=20, em_initialization=False, return_params=True)
    close([*ours.loadings, ours.persistence, ours.shock_variance**0.5, *ours.noise_variances], theirs, 1e-4)


def test_one_indicator_is_its_own_factor(us):
    assert len(
        nc.backtest(nc.FactorModel((nc.Regressor("payems"),)), us.releases, end="2012Q4", day=100).errors
    )
