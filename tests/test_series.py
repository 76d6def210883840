import numpy as np
import pandas as pd
import pytest
from helpers import close, dated, synthetic_levels

import nowcastlib as nc


@pytest.mark.parametrize(
    ("method", "expected"),
    [
        ("diff", [10, 11, 0, -71]),
        ("pct_change", [10, 10, 0, -7100 / 121]),
        ("log_diff", 100 * np.log([1.1, 1.1, 1, 50 / 121])),
        ("yoy", [-50]),
        ("yoy_diff", [-50]),
    ],
)
def test_transforms(method, expected):
    result = nc.transform(dated([100, 110, 121, 121, 50], "2000Q1", "Q"), method)
    close(result, expected)
    assert str(result.index[-1]) == "2001Q1"


def test_standardize():
    close(nc.transform(dated([1, 2, 3]), "standardize"), [-1, 0, 1])


@pytest.mark.parametrize(
    ("step", "freq"), [("MS", "M"), ("ME", "M"), ("QS", "Q-DEC"), ("QE", "Q-DEC"), ("YS", "Y-DEC")]
)
def test_a_shuffled_frame_is_read_as_its_series(step, freq):
    frame = pd.DataFrame({"date": pd.date_range("2001", periods=6, freq=step), "value": np.arange(6.0) ** 2})
    result = nc.transform(frame.sample(frac=1, random_state=0), "diff")
    assert result.index.freqstr == freq
    close(result, [1, 3, 5, 7, 9])


@pytest.mark.parametrize(
    ("series", "method", "message"),
    [
        (dated([1, 0, 2]), "log_diff", "is 0 in 2000-02, and log_diff needs positive"),
        (dated([1, 2, 3, 4]).drop(pd.Period("2000-03")), "diff", "gap at 2000-03"),
        (dated([1, 2, 3]).iloc[[0, 1, 1, 2]], "diff", "duplicate values for 2000-02"),
        (dated([1, np.inf, 3]), "diff", "infinite in 2000-02"),
        (dated([1, 2, 3]), "logdiff", "Did you mean 'log_diff'"),
        (dated([1, 2, 3]), "yoy", "too few"),
        (dated([1, 1, 1]), "standardize", "constant"),
        (pd.Series([1.0, 2.0]), "diff", "needs dates"),
        ([1, 2], "diff", "must be a dated Series"),
    ],
)
def test_bad_series_are_refused_by_cause(series, method, message):
    with pytest.raises(nc.NowcastError, match=message):
        nc.transform(series, method)


@pytest.mark.parametrize("how", ["mean", "sum", "first", "last"])
@pytest.mark.parametrize("to", ["Q", "Y"])
def test_aggregate_agrees_with_resample(how, to):
    series = synthetic_levels(0, 36)
    close(nc.aggregate(series, to, how), series.to_timestamp().resample(f"{to}S").agg(how))


def test_a_partial_sum_warns():
    with pytest.warns(nc.PartialPeriodWarning, match="2000Q2"):
        close(nc.aggregate(dated([1, 2, 3, 4]), "Q", "sum"), [6, 4])


def test_quarters_cannot_become_months():
    with pytest.raises(nc.DataError, match="is quarterly"):
        nc.aggregate(dated([1, 2], "2000Q1", "Q"), "M")


def test_annual_rates():
    close(nc.annualise(1.0), 4.060401)
    close(nc.from_annual_rate(4.060401), 100 * np.log(1.01))


@pytest.mark.parametrize("month", [0, 1, 2])
@pytest.mark.parametrize("dtype", [float, "Float64", "Int64", object])
def test_a_quarterly_column_of_a_monthly_frame_is_quarterly(month, dtype):
    gdp = dated([200, 210, 231, np.nan, 240, 252], "2011Q3", "Q")
    months = pd.period_range("2011-01", "2013-05", freq="M")
    column = gdp.set_axis(gdp.index.asfreq("M", "start") + month).reindex(months).astype("Float64")
    for given in (column.astype(dtype), column.astype(dtype).to_timestamp()):
        pd.testing.assert_series_equal(nc.transform(given), nc.transform(gdp))
        close(nc.align(given, x=synthetic_levels(0)).data["target"].dropna(), gdp.dropna())


def test_a_monthly_series_that_starts_late_stays_monthly():
    assert nc.transform(dated([np.nan] * 20 + [1, 2, 4, 8]), "level").index.freqstr == "M"


@pytest.mark.parametrize("zone", ["Europe/Lisbon", "Europe/Rome", "Asia/Kolkata", "Pacific/Auckland"])
def test_dates_keep_their_own_zone_and_shifted_midnights_are_refused(zone):
    series = dated(range(1, 9), "2015Q1", "Q")
    local = series.to_timestamp().tz_localize(zone)
    for given in (local, local.set_axis(local.index.astype(str)), series.set_axis(series.index.astype(str))):
        pd.testing.assert_series_equal(nc.transform(given), nc.transform(series))
    for shifted in (local.tz_convert("UTC"), local.tz_convert(None)):
        with pytest.raises(nc.DataError, match="midnight in another time zone"):
            nc.transform(shifted)


def test_closing_times_and_the_ends_of_periods_are_no_midnights():
    closes = pd.Series(1.0, pd.bdate_range("2021-03-01 16:00", periods=23, tz="EST", normalize=False))
    close(nc.aggregate(closes, "M", "sum"), [23])
    assert str(nc.transform(dated([1, 2]).to_timestamp(how="end")).index[0]) == "2000-02"


def test_fiscal_quarters_become_the_calendar_quarters_that_they_are():
    assert str(nc.transform(dated([1, 2], "2021Q1", "Q-MAR"), "level").index[0]) == "2020Q2"
