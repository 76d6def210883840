import numpy as np
import pytest
from helpers import close, dated, synthetic_levels
from statsmodels.tsa.filters.hp_filter import hpfilter
from statsmodels.tsa.seasonal import seasonal_decompose

import nowcastlib as nc
from nowcastlib.fill import Filler, trend_end_slopes


@pytest.mark.parametrize("penalty", [1, 1600, 14400, 129600])
def test_one_kalman_pass_gives_the_hp_slopes_at_every_origin(penalty):
    values = synthetic_levels(1, 150).to_numpy()
    last, before = trend_end_slopes(values, penalty)
    for end in range(3, 151):
        close([before[end - 1], last[end - 1]], np.diff(hpfilter(values[:end], penalty)[1])[-2:], 1e-8)


def test_a_missing_month_has_no_weight_in_the_trend():
    values = synthetic_levels(3, 40).to_numpy().copy()
    values[[0, 17, 30, 31, 39]] = np.nan
    bends = np.diff(np.eye(40), 2, axis=0)
    trend = np.linalg.solve(np.diag(np.isfinite(values)) + 50 * bends.T @ bends, np.nan_to_num(values))
    last, before = trend_end_slopes(values, 50)
    close([before[-1], last[-1]], np.diff(trend)[-2:])


def test_equations_1_and_3():
    series = synthetic_levels(2, 62)
    before, last = np.diff(hpfilter(series, 14400)[1])[-2:]
    close(nc.trend_fill(series, "1999-04").iloc[-2:], series.iloc[-1] + last * np.array([1, 2]))
    close(
        nc.trend_fill(series, "1999-04", noisy=True).iloc[-2:],
        series.iloc[-3:].mean() + before * np.array([2, 3]),
    )


@pytest.mark.parametrize("noisy", [False, True])
def test_a_line_is_continued(noisy):
    close(nc.trend_fill(dated(3 + 2 * np.arange(20)), "2001Q4", noisy=noisy), 3 + 2 * np.arange(24))


def test_a_fixed_season_is_continued():
    truth = dated(np.tile([5, 7, 9, 4, 8, 6, 3, 9, 5, 6, 7, 8], 40))
    close(nc.trend_fill(truth.iloc[:-10], truth.index[-1], seasonal=True), truth, 1e-6)


def test_a_bad_penalty_is_refused():
    with pytest.raises(nc.NowcastError, match="HP penalty"):
        nc.trend_fill(synthetic_levels(0), "2030-01", penalty=0)


@pytest.mark.parametrize("average", ["mean", "median"])
def test_a_seasonal_factor_is_the_average_ratio_of_five_years(average):
    series = synthetic_levels(4, 120, season=0.1)
    trend = seasonal_decompose(series.to_numpy(), period=12).trend
    expected = (series / trend).iloc[100 - 12 * np.arange(1, 6)].agg(average)
    filler = Filler.fit(series, "last", seasonal=True, penalty=1, average=average)
    close(filler.adjusted[100], series.iloc[100] / expected)


@pytest.mark.parametrize(("overdue", "expected"), [(0, 20), (3, 20), (4, np.nan)])
def test_a_series_over_three_months_overdue_is_not_extended(overdue, expected):
    line = dated(np.arange(20 - overdue))
    due = line.index.asi8[:1] + 19
    close(Filler.fit(line, "trend", False, 10).complete(due, due[None] + 1)[0], [[expected]])


@pytest.mark.parametrize(("following", "expected"), [(50, [50, 52]), (np.nan, [40, 42])])
def test_the_trend_goes_on_from_an_outside_estimate_of_the_next_month(following, expected):
    line = dated(2 * np.arange(20))
    last, filler = line.index.asi8[-1:], Filler.fit(line, "trend", False, 10)
    close(filler.complete(last, last + np.array([[1, 2]]), np.array([following]))[0], [expected])


def test_an_outside_estimate_loses_its_season_and_gets_it_back():
    series = synthetic_levels(4, 120, season=0.1)
    last, filler = series.index.asi8[-1:], Filler.fit(series, "trend", True, 10)
    close(np.multiply(*filler.complete(last, last[None] + 1, np.array([77.0]))), [[77]])


def test_median_factors_pass_over_the_years_around_a_crash():
    series = synthetic_levels(4, 144, season=0.1)
    ratios = series / seasonal_decompose(series.to_numpy(), period=12).trend
    series.iloc[96] *= 0.5
    filler = Filler.fit(series, "last", seasonal=True, penalty=1, average="median")
    close(filler.adjusted[134], series.iloc[134] / ratios.iloc[[122, 86, 74, 62, 50]].median())
