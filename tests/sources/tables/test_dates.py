"""Date spellings, day against month, and frequency. All data are synthetic."""

import pandas as pd
import pytest

from nowcastlib.errors import DataError

MONTHS = ["2019-12", "2020-01", "2020-02"]
QUARTERS = ["2019Q4", "2020Q1", "2020Q2"]


def table(dates, heading="date"):
    return f"{heading};x\n" + "".join(f"{date};{value}\n" for value, date in enumerate(dates))


@pytest.mark.parametrize("heading", ["date", "when"])
@pytest.mark.parametrize(
    ("dates", "periods"),
    [
        ("2019-12-31|2020-01-31|2020-02-29", MONTHS),
        ("2019-12-01 00:00:00|2020-01-01T00:00:00Z|2020-02-01T00:00:00+01:00", MONTHS),
        ("31/12/2019|31/01/2020|29/02/2020", MONTHS),
        ("12/31/19|1/31/20|2/29/20", MONTHS),
        ("01/12/2019|01/01/2020|01/02/2020", MONTHS),
        ("12/1/2019 12:00 AM|1/1/2020 12:00 AM|2/1/2020 12:00 AM", MONTHS),
        ("2019M12|2020m01|2020-M2", MONTHS),
        ("12/2019|1/2020|02-2020", MONTHS),
        ("12.2019|01.2020|02.2020", MONTHS),
        ("201912|202001|202002", MONTHS),
        ("dez-19|jan-20|FEV/20", MONTHS),
        ("Dezembro de 2019|Janeiro de 2020|fev. 2020 (p)", MONTHS),
        ("2019 DEC|Jan 31, 2020|1st February 2020", MONTHS),
        ("43800|43831|43862", MONTHS),
        ("2019-12-01|2020-01-01|2020-02-14", MONTHS),
        ("2019-12|2020-01|2020-02-14", MONTHS),
        ("2019-10-01|2020-01-01|2020-04-01", QUARTERS),
        ("2019-12-31|2020-03-31|2020-06-30", QUARTERS),
        ("2019-12|2020-03|2020-06", QUARTERS),
        ("01/10/2019|01/01/2020|01/04/2020", QUARTERS),
        ("2019-Q4|2020q1|2020:Q2", QUARTERS),
        ("Q4 2019|1Q20|2T2020", QUARTERS),
        ("4.º Trimestre de 2019|1º trimestre 2020|2nd Quarter 2020", QUARTERS),
        ("2019:IV|I trim. 2020|2020 T2*", QUARTERS),
        ("2018|2019|2020", ["2018", "2019", "2020"]),
        ("01/07/2018|01/07/2019|01/07/2020", ["2018", "2019", "2020"]),
        ("2020-01-30|2020-01-31|2020-02-03", ["2020-01-30", "2020-01-31", "2020-02-03"]),
        ("2020-01-25|2020-02-01|2020-02-08", ["2020-01-25", "2020-02-01", "2020-02-08"]),
        ("2020-W01|2020-W02|2020-W03", ["2020-01-02", "2020-01-09", "2020-01-16"]),
        ("Nov-47|Dec-47|Jan-48", ["1947-11", "1947-12", "1948-01"]),
    ],
)
def test_spellings(read, heading, dates, periods):
    assert read(table(dates.split("|"), heading)) == dict(zip(periods, range(3), strict=True))


def test_one_year_of_quarters_is_not_four_days_of_january(read):
    assert list(read(table(f"01/{month:02}/2020" for month in (1, 4, 7, 10)))) == [
        f"2020Q{q}" for q in "1234"
    ]


def test_a_year_of_months_or_twelve_days_needs_an_option(read):
    text = table(f"01/{month:02}/2020" for month in range(1, 13))
    with pytest.raises(DataError, match=r"row 3: '01/02/2020' may be 2020-02-01 or 2020-01-02.*--dayfirst"):
        read(text)
    assert list(read(text, dayfirst=True))[-1] == list(read(text, frequency="M"))[-1] == "2020-12"
    assert list(read(text, dayfirst=False))[-1] == "2020-01-12"


def test_quarters_numbered_like_months_need_an_option(read):
    text = table(f"{year}:{quarter}" for year in (2019, 2020) for quarter in range(1, 5))
    with pytest.raises(DataError, match=r"month or a quarter.*--frequency"):
        read(text)
    assert read(text, frequency="Q")["2020Q2"] == 5


def test_a_history_that_turns_from_quarterly_to_monthly_is_monthly(read):
    dates = ["2019-02", "2019-05", "2019-08", "2019-11", "2020-01", "2020-02", "2020-03"]
    assert list(read(table(dates))) == dates


def test_frequency_picks_the_rows_of_a_mixed_table(read):
    text = table(["2019", "2020Q1", "2020Q2", "2020-01", "2020-02"])
    with pytest.raises(DataError, match=r"row 3: '2020Q1' is a quarter.*--frequency"):
        read(text)
    assert read(text, frequency="Q") == {"2020Q1": 1, "2020Q2": 2}
    assert read(text, frequency="M") == {"2020-01": 3, "2020-02": 4}
    assert read(text, frequency="Y") == {"2019": 0}


@pytest.mark.parametrize(
    ("dates", "options", "cause"),
    [
        (["31/01/2020", "02/29/2020", "31/03/2020"], {}, "row 3: '02/29/2020' is no date if the day comes"),
        (["31/01/2020", "29/02/2020"], {"dayfirst": False}, "row 2: '31/01/2020' is no date if the month"),
        (["2020-01-31", "2020-02-30", "2020-03-31"], {}, "row 3: '2020-02-30' is not a date"),
        (["2020-13", "2020-02", "2020-03"], {}, "row 2: '2020-13' is not a date"),
        (["2020-01", "2020-02", "Mrach 2020"], {}, "row 4: 'Mrach 2020' is not a date"),
        (["2020-01", "2020-02", "March"], {}, "row 4: 'March' is not a date"),
        (["2020-01", "", "2020-02"], {}, "row 3: '1' has no date"),
        (["2020-01", "2020-02", "2020-02"], {}, "two values for 2020-02: '1' at row 3 and '2' at row 4"),
        (["2020-01-01", "2020-02-01", "2020-03-01", "2020-03-15"], {}, "two values for 2020-03"),
        (["2020-01-01", "2020-02-01", "2020-02-15"], {}, "two values for 2020-02"),
        (["2020-01", "2020-02", "2020-03"], {"frequency": "Q"}, "two values for 2020Q1"),
        (["2020Q1", "2020Q2"], {"frequency": "M"}, "is a quarter, not a month"),
        (["2019-12-31T23:00:00Z", "2020-01-31T23:00:00Z"], {}, "local midnight"),
        (["2020-01-01"], {}, "--frequency"),
        (["2019-01-01", "2019-07-01", "2020-01-01"], {}, "--frequency"),
        ([f"{year}-01-{day:02}" for year in (2019, 2020) for day in range(1, 13)], {}, "swapped"),
        (pd.date_range("2019", periods=24, freq="MS").strftime("%y-%m-%d"), {}, "may begin with its year"),
        (pd.date_range("1919", periods=1200, freq="MS").strftime("%b-%y"), {}, "century"),
    ],
)
def test_doubtful_dates_are_refused(read, dates, options, cause):
    with pytest.raises(DataError, match=cause):
        read(table(dates), **options)


def test_a_repeated_row_is_one_value(read):
    assert read("date,x\n2020-01,1\n2020-02,\n2020-02,2\n2020-02,2.0\n") == {"2020-01": 1, "2020-02": 2}
