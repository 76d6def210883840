"""The data-rich models against scikit-learn and closed forms, on synthetic panels."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import close
from sklearn import linear_model
from sklearn.cross_decomposition import PLSRegression

import nowcastlib as nc
from nowcastlib.extensions.shrinkage import NET_PENALTIES, RIDGE_PENALTIES, WIDE, WeightedNet
from nowcastlib.extensions.standardise import IMPUTATION_PENALTY, related, standardise
from nowcastlib.models.base import run

MONTHS = pd.period_range("1995-01", "2019-12", freq="M")
QUARTER = pd.Period("2019Q4")
GUARDED = {"sample": nc.Sample(outliers=8), "half_life": 60, "screen": True}


def synthetic(count=6, seed=0):
    """GDP and indicators that share one factor."""
    random = np.random.default_rng(seed)
    changes = 0.2 + random.normal(size=len(MONTHS)) + 0.6 * random.normal(size=(count + 1, len(MONTHS)))
    gdp, *others = (pd.Series(100 * np.exp(row.cumsum() / 100), MONTHS) for row in changes)
    return {"gdp": nc.aggregate(gdp)} | {f"x{number}": one for number, one in enumerate(others)}


def changes_of(series):
    return tuple(nc.Regressor(name, "log_diff") for name in series if name != "gdp")


def answer(model, series):
    return run(model, nc.InformationSet.from_published(series, "gdp", "log_diff", QUARTER))


def nowcast(series, model=nc.WeightedRidge, **options):
    return answer(model(changes_of(series), **options), series).point[0]


def scores(series):
    """Standardised quarterly growth of the indicators: the past, the open quarter, and past GDP growth."""
    table = pd.DataFrame({name: nc.transform(nc.aggregate(values)) for name, values in series.items()})
    growth, past = table.pop("gdp")[: QUARTER - 1], table[: QUARTER - 1]
    table = ((table - past.mean()) / past.std(ddof=0)).to_numpy()
    return table[:-1], table[-1:], growth.to_numpy()


def relevance(past, growth):
    correlations = np.abs(np.corrcoef(past.T, growth)[-1, :-1])
    return correlations / correlations.max()


@pytest.mark.parametrize("count", [6, 120])
def test_the_diffusion_index_is_weighted_components_and_partial_least_squares(count):
    series = synthetic(count)
    past, now, growth = scores(series)
    eigenvalues, vectors = np.linalg.eigh(past.T @ past)
    eigenvalues, vectors = eigenvalues[eigenvalues > 1e-6], vectors[:, eigenvalues > 1e-6]
    components = vectors / np.sqrt(eigenvalues)
    index = components @ (eigenvalues * ((past @ components).T @ growth))
    ours = nowcast(series, nc.TargetedDiffusionIndex)
    close(ours, np.polyval(np.polyfit(past @ index, growth, 1), now @ index))
    close(ours, PLSRegression(1).fit(past, growth).predict(now))


@pytest.mark.parametrize("count", [6, 120])
def test_the_weighted_ridge_is_scikit_learns_on_scaled_columns(count):
    series = synthetic(count)
    past, now, growth = scores(series)
    scale = relevance(past, growth)
    theirs = linear_model.RidgeCV(len(past) * RIDGE_PENALTIES).fit(past * scale, growth)
    close(nowcast(series), theirs.predict(now * scale))


@pytest.mark.parametrize("model", [nc.ElasticNet, WeightedNet])
def test_the_nets_are_scikit_learns_at_the_least_corrected_aic(model):
    series = synthetic(20)
    past, now, growth = scores(series)
    scale = relevance(past, growth) if model is WeightedNet else 1
    past, rows, response = past * scale, len(past), (growth - growth.mean()) / growth.std()
    largest = np.abs(past.T @ response).max() / (0.5 * rows)

    def corrected_aic(fit):
        size = np.count_nonzero(fit.coef_) + 1
        misfit = rows * np.log(np.sum((response - fit.predict(past)) ** 2))
        return misfit + 2 * size + 2 * size * (size + 1) / (rows - size - 1)

    fits = [
        linear_model.ElasticNet(a, tol=1e-7, max_iter=9999).fit(past, response)
        for a in largest * NET_PENALTIES
    ]
    best = min(fits, key=corrected_aic)
    assert 0 < np.count_nonzero(best.coef_) < 20
    close(nowcast(series, model), growth.mean() + growth.std() * best.predict(now * scale), 2e-3)


@pytest.mark.parametrize(
    ("options", "weight"),
    [
        ({"half_life": 10}, lambda age: 0.5 ** (age / 10)),
        ({"sample": nc.Sample(window=30)}, lambda age: age < 30),
        ({"sample": nc.Sample(first="2015Q1", exclude=("2019Q2",))}, lambda age: (age < 19) & (age != 1)),
    ],
)
def test_an_index_of_one_series_is_weighted_least_squares(options, weight):
    series = synthetic(1)
    past, now, growth = scores(series)
    theirs = linear_model.LinearRegression().fit(past, growth, weight(np.arange(len(past))[::-1]) * 1.0)
    close(nowcast(series, nc.TargetedDiffusionIndex, **options), theirs.predict(now))


def test_a_missing_value_is_its_ridge_regression_on_the_rest_of_its_row():
    table = scores(synthetic())[0]
    table[:20, 0] = table[10:30, 1] = np.nan
    frame = pd.DataFrame(table)
    plain = ((frame - frame.mean()) / frame.std(ddof=0)).fillna(0)
    correlation = plain.corr().to_numpy()
    penalised = correlation[2:, 2:] + IMPUTATION_PENALTY * np.eye(4)
    expected = plain.iloc[15, 2:] @ np.linalg.solve(penalised, correlation[2:, :2])
    ours, means, scales = standardise(table, np.ones(len(table)))
    close((ours * scales + means)[15, :2], (expected * frame.std(ddof=0)[:2] + frame.mean()[:2]))
    close(ours.mean(axis=0), 0)


def test_the_screen_drops_noise_and_keeps_a_series_that_corrects_another():
    growth, prices, *noise = np.random.default_rng(0).normal(size=(12, 100))
    table = np.column_stack([growth + prices, prices, *noise])
    assert related(table, growth, np.ones(100)).tolist() == [True, True] + [False] * 10


def shifted(series, names, factor, since="2019-10"):
    return series | {name: series[name].mask(since <= MONTHS, series[name] * factor) for name in names}


def test_a_break_in_one_series_is_limited_and_a_common_shock_is_not():
    series = synthetic()
    broken, shock = shifted(series, ["x0"], 10), shifted(series, list(series)[1:], 0.7)
    assert nowcast(broken) - nowcast(series) > 15
    assert 0 < nowcast(broken, **GUARDED) - nowcast(series, **GUARDED) < 2.5
    assert nowcast(shock, **GUARDED) == pytest.approx(nowcast(shock, half_life=60))
    assert nowcast(shock, **GUARDED) < -25


def test_a_stopped_constant_or_brief_series_plays_no_part():
    series = synthetic()
    idle = {
        "stopped": series["x0"][:"2017-12"],
        "flat": series["x0"] * 0 + 5,
        "brief": series["x1"]["2018-06":],
    }
    result = answer(nc.WeightedRidge(changes_of(series | idle), **GUARDED), series | idle)
    close(result.point, nowcast(series, **GUARDED))
    assert not any(result.parts[name].any() for name in idle)


def test_a_quarterly_series_enters_at_the_lag_at_which_it_is_published():
    series = synthetic(1)
    ahead = series["gdp"].shift(-1).dropna()  # its growth in one quarter is GDP's in the next
    close(
        nowcast({"gdp": series["gdp"], "ahead": ahead}, nc.TargetedDiffusionIndex),
        nc.transform(series["gdp"])[QUARTER],
    )


def test_a_seasonal_pattern_costs_little():
    series, pattern = synthetic(3), 1 + 0.2 * np.sin(np.pi * MONTHS.month.to_numpy() / 6)
    raw = {name: values if name == "gdp" else values * pattern for name, values in series.items()}

    def rmse(data, seasonal):
        model = nc.WeightedRidge(tuple(replace(one, seasonal=seasonal) for one in changes_of(data)))
        releases = nc.Releases(data, dict.fromkeys(data, 15) | {"gdp": 45}, "gdp")
        return nc.backtest(model, releases, "2010Q1", day=110).metrics["rmse"]

    assert rmse(raw, True) < 1.6 * rmse(series, False) < rmse(raw, False)


def awkward(seed):
    """Holes, a late start, an early end, a season, a level, a change on the year and a quarterly series."""
    random, series = np.random.default_rng(seed), synthetic(seed=seed)
    series["x0"] = series["x0"].mask(random.random(len(MONTHS)) < 0.05)
    series |= {
        "x1": series["x1"]["2015-02":],
        "x2": series["x2"][:"2016-08"],
        "x5": nc.aggregate(series["x5"]),
    }
    series["gdp"]["2014Q2"] = np.nan
    regressors = (
        *changes_of(series)[:3],
        nc.Regressor("x3", "log_diff", seasonal=True),
        nc.Regressor("x3", "yoy", shift=1),
        nc.Regressor("x4", "level"),
        nc.Regressor("x4", "diff", "changes_first"),
        nc.Regressor("x5", "log_diff"),
    )
    lags = {name: int(random.integers(0, 130)) for name in series} | {"gdp": 45}
    return regressors, nc.Releases(series, lags, "gdp")


@pytest.mark.parametrize("fill", ["timelier", "own"])
@pytest.mark.parametrize(("seed", "day"), [(0, -100), (1, 20), (2, 80), (3, 130)])
def test_one_pass_equals_the_walk(seed, day, fill):
    regressors, releases = awkward(seed)
    model = list(WIDE.values())[seed](regressors, fill=fill, **GUARDED)
    nc.backtest(
        model, releases, "2016Q1", day=day - 30
    )  # what another day leaves in the cache must not matter
    fast, plain = (nc.backtest(model, releases, "2016Q1", day=day, walk=w).results for w in (False, True))
    assert len(fast) == 16
    close(fast, plain)


def test_held_estimates_ignore_the_new_data():
    series = synthetic()
    then = nc.InformationSet.from_published(series, "gdp", "log_diff", QUARTER)
    revised = shifted(series, ["x0"], 1.05, "2005-01")
    now = nc.InformationSet.from_published(revised, "gdp", "log_diff", QUARTER)
    model = nc.WeightedRidge(changes_of(series))
    close(run(model, replace(now, fitted_on=then)).path, run(model, then).path)
    assert abs(run(model, now).point - run(model, then).point) > 1e-6


def test_parts_add_up_from_mean_growth_at_every_step():
    regressors, releases = awkward(0)
    known = releases.known(np.array([QUARTER.ordinal]), 20)
    result = run(nc.WeightedRidge(regressors), known)
    assert result.path.shape == (1, 2)
    close(result.path - sum(result.parts.values()), known.history[: QUARTER - 2].mean())


def test_what_cannot_be_done_is_said():
    series = synthetic()
    model = nc.ElasticNet(changes_of(series))
    assert "too few rows (6" in answer(model, series | {"gdp": series["gdp"]["2018Q1":]}).problems[0]
    assert "constant" in answer(model, series | {"gdp": series["gdp"] * 0 + 1}).problems[0]
    for options, words in [
        ({"fill": "trend"}, "fill"),
        ({"half_life": 0}, "half_life"),
        ({"regressors": ()}, "one"),
    ]:
        with pytest.raises(nc.NowcastError, match=words):
            replace(model, **options)
