"""Which quarters a regression sees, on synthetic growth whose answers can be read off."""

import numpy as np
import pytest
from helpers import close, dated

import nowcastlib as nc

CALM = [0, 1, 2, 3, 4] * 4  # its median is 2, and its quartiles are 1 and 3


def left_out(growth, lags=0, **sample):
    series = {"gdp": dated(growth, freq="Q")}
    known = nc.Known.from_published(series, "gdp", "level", series["gdp"].index[-1] + 1)
    return np.flatnonzero(~nc.Sample(**sample).usable(known, lags)).tolist()


@pytest.mark.parametrize(("value", "wild"), [(8, False), (8.01, True), (-4, False), (-4.01, True)])
def test_an_outlier_lies_beyond_so_many_interquartile_ranges(value, wild):
    assert left_out([*CALM, value], outliers=3) == [20] * wild


def test_a_quarter_is_judged_by_those_before_it_alone():
    assert 20 in left_out([*CALM, 9, *[-30, 30] * 40], outliers=3)
    assert left_out([*CALM, 7, *[1.9, 2.1] * 40], outliers=3) == []


def test_none_is_an_outlier_before_twenty_quarters():
    assert left_out([*CALM[:19], 99], outliers=3) == []


def test_a_quarter_left_out_takes_the_rows_that_lag_it():
    assert left_out(CALM, lags=2, exclude=("2001Q2",), first="2000Q3") == [0, 1, 5, 6, 7]


@pytest.mark.parametrize("window", [2, 5])
def test_a_rolling_mean(panel, window):
    ours = nc.backtest(nc.HistoricalMean(nc.Sample(window=window)), panel, 40).results["nowcast"]
    close(ours, panel.data["target"].rolling(window).mean().shift()[ours.index])
