"""Periods in parts, ranges of months, East Asian labels and fiscal years. All data are synthetic."""

import pandas as pd
import pytest

from nowcastlib.errors import DataError, NowcastError
from nowcastlib.sources.read import read_series

APRIL = {"fiscal_start": 4}


def table(labels, heading="", across=False):
    """Labels are set apart by bars, and a label's cells by semicolons. Values count from 0.5."""
    rows = [[*label.split(";"), f"{n}.5"] for n, label in enumerate(labels.split("|"))]
    rows.insert(0, [*(heading + ";;").split(";")[: len(rows[0]) - 1], "Output"])
    return "".join(",".join(row) + "\n" for row in (zip(*rows, strict=True) if across else rows))


def counting(first, count):
    return {str(period): n + 0.5 for n, period in enumerate(pd.period_range(pd.Period(first), periods=count))}


@pytest.mark.parametrize("across", [False, True])
@pytest.mark.parametrize(
    ("labels", "heading", "options", "first"),
    [
        ("2016/ 7- 9.|10-12.|2017/ 1- 3.|4- 6.", "", {}, "2016Q3"),
        ("Oct-Dec 2016|January to March 2017|2017 Apr.\u2013Jun.", "", {}, "2016Q4"),
        ("10-12/2016|1-3/2017|Q2 (Apr to Jun) 2017", "", {}, "2016Q4"),
        ("2016/1-12.|2017/1-12.|2018/1-12.", "", {}, "2016"),
        ("2016年第四季度|2017年1季度|2017年第1-2季度|2017年第3四半期", "", {}, "2016Q4"),
        ("2016年10\uff5e12月期|2017年1-3月|2017年4月-6月", "時間軸(四半期)", {}, "2016Q4"),
        ("平成31年4月|令和元年5月|2019年06月份|2019年7月 p|2019년 8월", "", {}, "2019-04"),
        ("2016年12月30日|2016年12月31日|2017年1月1日", "", {}, "2016-12-30"),
        ("2016年|2017年|2018年", "", {}, "2016"),
        ("2016年11月|12月|2017年1月|2月", "", {}, "2016-11"),
        ("2016 Q3|Q4|2017 Q1 (p)|Q2¹", "", {}, "2016Q3"),
        ("2016;Q2|;Q3|;Q4", "", {}, "2016Q2"),
        ("2016;Feb|2016;Mar|2016;Apr", "", {}, "2016-02"),
        ("2016;2|2016;3|2016;4", "Year;Quarter", {}, "2016Q2"),
        ("IV;2016|I;2017|II;2017", "", {}, "2016Q4"),
        ("2016;Oct-Dec|2017;Jan-Mar|;Apr-Jun", "", {}, "2016Q4"),
        ("2016年;11|;12|2017年;1", "年;月", {}, "2016-11"),
        ("2016;Q4;Dec|2017;Q1;Jan|2017;Q1;Feb", "Year;Quarter;Month", {}, "2016-12"),
        ("2016;12;30|2016;12;31|2017;1;1", "Year;Month;Day", {}, "2016-12-30"),
        ("2016;12;2016-12-30|2016;12;2016-12-31|2017;1;2017-01-01", "Year;Month;When", {}, "2016-12-30"),
        ("2016;1;2016-04-28|2016;2;2016-07-29", "Year;Quarter;Issued", {}, "2016Q1"),
        ("2016(11)|2016(12)|2017(1)", "", {}, "2016-11"),
        ("2016 [Q4]|2017Q1 (2)|2017 Q2 [note 3]", "", {}, "2016Q4"),
        ("2016 [YR2016]|2017 [YR2017]", "", {}, "2016"),
        ("2016-17 Q4|Q1 2017/18|2017-2018:Q2|Q3 FY17-18", "", APRIL, "2017Q1"),
        ("2007-08;Q3|;Q4|2008-09;Q1", "", {"fiscal_start": 7}, "2008Q1"),
        ("FY2016 Q4|Q1FY17|2Q FY 2017", "", {"fiscal_start": 10}, "2016Q3"),
        ("2016;4|2017;1|2017;2", "Fiscal year;Quarter", {"fiscal_start": 7}, "2016Q2"),
        ("2016Q4|2017Q1|2017Q2", "", {"fiscal_start": 7}, "2016Q2"),
        ("2016年度第4四半期|2017年度第1四半期|2017年度7-9月期", "", APRIL, "2017Q1"),
        ("2016;Q4|2017;Q1|;Q2", "年度", APRIL, "2017Q1"),
        ("2007-08;Feb|;Mar|2008-09;Apr|;May", "", APRIL, "2008-02"),
        ("2007-08;Apr-Jun|;Jul-Sep|;Oct-Dec|;Jan-Mar", "", {}, "2007Q2"),
        ("2016-17 Q4 (Jan-Mar)|2017-18 Q1 (Apr-Jun)", "", APRIL, "2017Q1"),
        ("2016-12-31|2017-03-31|2017-06-30", "", APRIL, "2016Q4"),
    ],
)
def test_labels(read, labels, heading, options, first, across):
    assert read(table(labels, heading, across), **options) == counting(first, labels.count("|") + 1)


@pytest.mark.parametrize("across", [False, True])
@pytest.mark.parametrize(
    ("labels", "heading", "options", "cause"),
    [
        ("2007-08 Q3|2007-08 Q4|2008-09 Q1", "", {}, "'2007-08 Q3' belongs to a fiscal year.*--fiscal-start"),
        ("2007-08|2008-09|2009-10", "", {}, "--fiscal-start"),
        ("2010-11|2011-12|2012-13", "", {}, "--fiscal-start"),
        ("2016-17;Apr|;May|;Jun", "", {}, "--fiscal-start"),
        ("2016;Q1|;Q2|;Q3", "Financial year", {}, "--fiscal-start"),
        ("2016Q1|2016Q2|2016Q3", "Fiscal quarter", {}, "--fiscal-start"),
        ("2016 Q1 (Apr to Jun)|2016 Q2 (Jul to Sep)", "", {}, "--fiscal-start"),
        ("Q1 FY17|Q2 FY17", "", APRIL, "write both years"),
        ("2016-17 Q1|2016-17 Q2", "", {"fiscal_start": 2}, "no calendar quarter"),
        ("2016-17 Q1|2016-17 Q2", "", {"fiscal_start": 1}, "spans two years"),
        ("2016;Oct|;Nov|;Dec|;Jan|;Feb", "", {}, "'2016 Jan' runs past the turn of the year"),
        ("Jan-Mar 2016|Feb-Apr 2016|Mar-May 2016|Apr-Jun 2016", "", {}, "'Feb-Apr 2016' is not a date"),
        ("2016年1-2月|2016年1-3月|2016年1-4月|2017年1-3月", "", {}, "is not a date"),
        ("2016/4-3.|2017/4-3.", "", {}, "no dates"),
        ("2016-01|2016-02|2016", "", {}, "'2016' is a year"),
        ("2014|2015|2016|2017Q1|2017Q2", "", {}, "--frequency"),
    ],
)
def test_doubts(read, labels, heading, options, cause, across):
    with pytest.raises(DataError, match=cause):
        read(table(labels, heading, across), **options)


def test_fiscal_years_by_months_show_their_own_start(read):
    months = pd.period_range("2006-07", periods=12, freq="M").strftime("%b.").str.upper()
    rows = [["Year", *months], ["2007-08", *range(12, 24)], ["2006-07", *range(12)]]
    text = "".join(",".join(map(str, row)) + "\n" for row in rows)
    assert read(text) == {period: value - 0.5 for period, value in counting("2006-07", 24).items()}
    with pytest.raises(DataError, match="turn of the year"):
        read(text.replace("-07,", ",").replace("-08,", ","))


def test_whole_fiscal_years_keep_their_own_months(write):
    series = read_series(write(table("2010-11|2011-12|2012-13")), **APRIL)
    assert str(series.index[0].start_time.date()) == "2010-04-01"
    assert str(series.index[-1].end_time.date()) == "2013-03-31"


@pytest.mark.parametrize("across", [False, True])
@pytest.mark.parametrize("year", ["2016;M13", "2016;Annual average", "2016;", "2016;平均"])
def test_an_annual_row_among_months_is_left_out(read, year, across):
    text = table(f"2016;M11|2016;M12|{year}|2017;M01", "year;period", across)
    assert read(text) == {"2016-11": 0.5, "2016-12": 1.5, "2017-01": 3.5}
    assert read(text, frequency="Y") == {"2016": 2.5}


def test_a_year_may_head_its_own_quarters(read):
    assert read(table("2016|Q3|Q4|2017|Q1")) == {"2016Q3": 1.5, "2016Q4": 2.5, "2017Q1": 4.5}
    assert read(table("2008-09|Q4|2009-10|Q1|Q2"), **APRIL) == {"2009Q1": 1.5, "2009Q2": 3.5, "2009Q3": 4.5}


def test_monetary_aggregates_are_no_months(read):
    text = "Year,Aggregate,value\n2016,M1,1\n2016,M2,2\n2017,M1,3\n2017,M2,4\n"
    assert read(text, "M2") == {"2016": 2, "2017": 4}


@pytest.mark.parametrize(("encoding", "name"), [("cp932", "生産"), ("gbk", "产量"), ("cp950", "產量")])
def test_east_asian_code_pages_are_told_by_their_dates(write, encoding, name):
    assert (
        read_series(write(table("2016年1月|2016年2月").replace("Output", name).encode(encoding))).name == name
    )


@pytest.mark.parametrize("start", [0, 13, "April", 4.5, True])
def test_a_wrong_start_is_refused(read, start):
    with pytest.raises(NowcastError, match="1 to 12"):
        read(table("2016Q1|2016Q2"), fiscal_start=start)
