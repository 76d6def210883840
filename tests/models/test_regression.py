"""Regressions and their samples, on synthetic data whose answers can be worked out directly."""

import numpy as np
import pandas as pd
import pytest
from helpers import close, dated
from sklearn.linear_model import Ridge

import nowcastlib as nc

CALM = [0, 1, 2, 3, 4] * 4  # its median is 2, and its quartiles are 1 and 3


def left_out(growth, lags=0, **sample):
    series = {"gdp": dated(growth, freq="Q")}
    known = nc.InformationSet.from_published(series, "gdp", "level", series["gdp"].index[-1] + 1)
    return np.flatnonzero(~nc.Sample(**sample).usable(known, lags)).tolist()


@pytest.mark.parametrize(("value", "wild"), [(8, False), (8.01, True), (-4, False), (-4.01, True)])
def test_an_outlier_lies_beyond_so_many_interquartile_ranges(value, wild):
    assert left_out([*CALM, value], outliers=3) == [20] * wild


def test_a_quarter_is_judged_by_those_before_it_alone():
    assert 20 in left_out([*CALM, 9, *[-30, 30] * 40], outliers=3)
    assert left_out([*CALM, 7, *[1.9, 2.1] * 40], outliers=3) == []
    assert 20 not in left_out([*CALM, 2, *[20] * 40], outliers=3)


def test_none_is_an_outlier_before_twenty_quarters():
    assert left_out([*CALM[:19], 99], outliers=3) == []


def test_a_quarter_left_out_takes_the_rows_that_lag_it():
    assert left_out(CALM, lags=2, exclude=("2001Q2",), first="2000Q3") == [0, 1, 5, 6, 7]


@pytest.mark.parametrize("window", [2, 5])
def test_a_rolling_mean(panel, window):
    ours = nc.backtest(nc.HistoricalMean(nc.Sample(window=window)), panel, window).results["nowcast"]
    close(ours, panel.data["target"].rolling(window).mean().shift()[ours.index])


def synthetic(rows, columns, seed=0):
    values = np.random.default_rng(seed).normal(size=(rows, columns + 1))
    values[:, 0] += values[:, 1:] @ np.linspace(0, 1, columns)
    names = ["target", *(f"x{n}" for n in range(columns))]
    return pd.DataFrame(values, dated(range(rows), freq="Q").index, names), "target ~ " + " + ".join(
        names[1:]
    )


def test_the_ridge_is_scikit_learns_at_the_penalty_of_least_generalised_cross_validation():
    table, formula = synthetic(30, 5)
    ours = nc.backtest(nc.Bridge(formula, ar_order=0, ridge=True), table).results["nowcast"]
    assert len(ours) == 22
    for rows, nowcast in enumerate(ours, 8):
        values, y = table.to_numpy()[:, 1:], table["target"].to_numpy()[:rows]
        x = (values - values[:rows].mean(axis=0)) / values[:rows].std(axis=0) / np.sqrt(rows)
        scores = {}
        for penalty in 10 ** np.arange(-3, 2.1, 0.25):
            hat = (
                x[:rows] @ np.linalg.solve(x[:rows].T @ x[:rows] + penalty * np.eye(5), x[:rows].T) + 1 / rows
            )
            scores[penalty] = np.sum((y - hat @ y) ** 2) / (rows - np.trace(hat)) ** 2
        close([nowcast], Ridge(min(scores, key=scores.get)).fit(x[:rows], y).predict(x[rows : rows + 1]))


@pytest.mark.parametrize("ridge", [False, True])
@pytest.mark.parametrize("unit", [1e-12, 1e12])
def test_an_indicators_unit_changes_nothing(ridge, unit):
    table, formula = synthetic(20, 2)
    model = nc.Bridge(formula, ridge=ridge)
    close(nc.backtest(model, table.assign(x1=unit * table["x1"])).results, nc.backtest(model, table).results)


@pytest.mark.parametrize("value", [0, 7e9])
def test_a_constant_is_refused_by_least_squares_and_ignored_by_the_ridge(value):
    table, formula = synthetic(20, 2)
    with pytest.raises(nc.ModelError, match="'x1' is constant"):
        nc.backtest(formula, table.assign(x1=value))
    with_it, without = (nc.Bridge(one, ridge=True) for one in (formula, "target ~ x0"))
    close(nc.backtest(with_it, table.assign(x1=value)).results, nc.backtest(without, table).results)


def test_the_interval_with_one_degree_of_freedom_is_statsmodels():
    table, formula = synthetic(5, 2)
    fit = nc.bridge(formula, table.assign(target=table["target"][:4]), ar_order=0)
    results = nc.backtest(nc.Bridge(formula, ar_order=0), table).results
    close(results[["nowcast", "ci_upper"]], [[fit.nowcast, fit.ci_upper]])


@pytest.mark.parametrize(("window", "first"), [(None, 0), (12, 7)])
def test_a_term_learns_from_the_rows_of_its_sample(window, first):
    table, _ = synthetic(20, 1)
    x, y = table["x0"].to_numpy(), table["target"].to_numpy()[first:19]
    centred = x - x[first:19].mean()
    model = nc.Bridge("target ~ 0 + center(x0)", ar_order=0, sample=nc.Sample(window=window))
    slope = centred[first:19] @ y / np.sum(centred[first:19] ** 2)
    close(nc.backtest(model, table, 19).results["nowcast"], [slope * centred[19]])


def test_growth_on_the_year_costs_the_sample_three_quarters():
    table, formula = synthetic(20, 1)
    annual = table["target"].rolling(4).sum()
    by_hand = table.assign(target=annual, past=annual - table["target"])
    expected = nc.backtest(formula + " + past", by_hand, ar_order=0).results["nowcast"]
    close(nc.backtest(nc.Bridge(formula, growth="yoy"), table, scoring="yoy").results["nowcast"], expected)
