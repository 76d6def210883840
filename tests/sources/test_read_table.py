"""Every series of a file at once. Inline data are synthetic."""

import pandas as pd
import pytest

from nowcastlib.errors import DataError
from nowcastlib.sources.read import read_series, read_table


def test_a_bad_series_is_set_aside_with_its_reason(write):
    table = read_table(write("date,a,b,c\n,EUR,%,\n2020Q1,1.5,1,7\n2020Q2,2.5,oops,8\n"))
    assert {name: series.tolist() for name, series in table.series.items()} == {"a": [1.5, 2.5], "c": [7, 8]}
    assert list(table.refused) == ["b"]
    assert table.refused["b"].startswith("row 4: 'oops' is not a number")
    assert table.labels["a"] == ["a", "EUR"]
    assert table.pick("C").name == "c"
    with pytest.raises(DataError, match=r"sample\.csv: row 4"):
        table.pick("b")


def test_each_name_picks_the_same_series_alone(workbook):
    path = workbook(
        North=[["date", "GDP", "x", "x", "x 2"], ["2020Q1", 1, 2, 3, 4], ["2020Q2", 5, 6, 7, 8]],
        South=[["date", "GDP"], ["2020Q1", 9], ["2020Q2", 10]],
        Sales=[["date", "value"], ["2020-01", 11], ["2020-02", 12]],
    )
    table = read_table(path)
    assert list(table.series) == ["North: GDP", "x 2", "x 3", "x 2'", "South: GDP", "Sales"]
    for name, series in table.series.items():
        pd.testing.assert_series_equal(read_series(path, name), series)
    with pytest.raises(DataError, match=r"'North', 'South'\. .*--sheet"):
        table.pick("GDP")


def test_a_name_that_only_looks_like_a_vintage_hides_no_series(write):
    table = read_table(write("date,gdp,SP500M1,SP500M2\n2020Q1,1,2,3\n2020Q2,4,5,6\n"))
    assert list(table.series) == ["gdp", "SP500M1", "SP500M2"]


@pytest.mark.parametrize(("file", "skip"), [("euro_area.csv", []), ("fred_md_2024-03.csv", [1])])
def test_a_real_panel_agrees_with_pandas(external, file, skip):
    path = external.parent / "panels" / file
    expected = pd.read_csv(path, index_col=0, skiprows=skip)
    expected.index = pd.to_datetime(expected.index)
    table = read_table(path)
    assert list(table.series) == list(expected)
    for name, series in table.series.items():
        column = expected[name].dropna()
        assert series.dropna().tolist() == pytest.approx(column.tolist(), rel=1e-14)
        assert series.index[-1] == column.index[-1].to_period("Q" if name == "gdp" else "M")
