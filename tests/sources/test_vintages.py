"""Tables of vintages. Inline data are synthetic."""

import gzip
from pathlib import Path

import pandas as pd
import pytest

from nowcastlib.errors import DataError, LeftOutWarning
from nowcastlib.sources.vintages import read_vintages

EXTERNAL = Path(__file__).parents[3] / "shared" / "data" / "external" / "vintages"
LONG = """series,date,vintage,value
X,2020-01-01,2020-04-30,1.5
X,2020-01-01,2020-07-31,1.25
X,2020-04-01,2020-07-31,2
"""
EXPECTED = pd.DataFrame(
    {
        "series": "X",
        "date": pd.to_datetime(["2020-01-01", "2020-01-01", "2020-04-01"]),
        "vintage": pd.to_datetime(["2020-04-30", "2020-07-31", "2020-07-31"]),
        "value": [1.5, 1.25, 2],
    }
)
SPELLINGS = {
    "long": LONG,
    "gzip": gzip.compress(LONG.encode("ascii")),
    "vintages as months": LONG.replace("-04-30", "-04").replace("-07-31", "M07"),
    "quarters": LONG.replace("2020-01-01", "2020Q1").replace("2020-04-01", "2020Q2"),
    "last days": LONG.replace("2020-01-01", "31/03/2020").replace("2020-04-01", "30/06/2020"),
    "saved by hand": ("Title\n\n" + LONG.upper().replace(",", ";").replace(".", ",") + "Note\n").encode(
        "utf-16"
    ),
    "no series column": LONG.replace("series,", "").replace("X,", ""),
    "missing and repeated": LONG + "X,2020-04-01,2020-04-30,.\nX,2020-04-01,2020-07-31,2\n",
    "philadelphia": "DATE,X20M4,X20M7\n2020:Q1,1.5,1.25\n2020:Q2,#N/A,2\n",
    "a slip in the name": LONG.replace("X,2020-04", "x,2020-04"),
    "alfred": "observation_date,X_20200731,X_20200430\n2020-01-01,1.25,1.5\n2020-04-01,2,\n",
}


@pytest.mark.parametrize("spelling", SPELLINGS)
def test_every_spelling_gives_the_same_table(write, spelling):
    pd.testing.assert_frame_equal(read_vintages(write(SPELLINGS[spelling], "X.csv")), EXPECTED)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (LONG + "X,2020-04-01,2020-07-31,3\n", "two values for X on 2020-04-01 in the vintage of 2020-07-31"),
        (LONG + "X,2020-07-01,soon,3\n", "row 5: 'soon' is not a date"),
        (LONG + "X,2020-17-01,2020-10-30,3\n", "row 5: '2020-17-01' is not a date"),
        (LONG + "X,2020-07-01,2020-10-30,three\n", "row 5: 'three' is not a number"),
        (LONG + "X,2020-07-01,2020-10-30,3,5\n", "row 5: .* more cells"),
        (LONG + ",2020-07-01,2020-10-30,3\n", "row 5: the series has no name"),
        ("date,GDPC1\n2020Q1,1\n2020Q2,2\n", "'GDPC1' names no vintage"),
        ("series,date,vintage,value\n", "no dates"),
    ],
)
def test_refusals(write, text, cause):
    with pytest.raises(DataError, match=cause):
        read_vintages(write(text))


def test_a_quarterly_vintage_is_not_seen_before_its_quarter_ends(write, read):
    text = "DATE,M199Q4,M100Q1\n1999:08,1,2\n1999:09,3,4\n"
    table = read_vintages(write(text))
    assert set(table["series"]) == {"M1"}
    assert table["vintage"].astype(str).unique().tolist() == ["1999-12-31", "2000-03-31"]
    assert read(text) == {"1999-08": 2, "1999-09": 4}


@pytest.mark.skipif(
    not EXTERNAL.is_dir(), reason="the third-party vintages are not distributed with the project"
)
def test_a_real_table_agrees_with_pandas():
    path = EXTERNAL / "rtdsm_gdp_monthly.csv.gz"
    expected = pd.read_csv(path, encoding="utf-8", parse_dates=["date", "vintage"])
    expected["vintage"] += pd.offsets.MonthEnd(0)
    pd.testing.assert_frame_equal(read_vintages(path), expected)


@pytest.mark.parametrize("spelling", ["long", "alfred"])
def test_a_table_may_start_anywhere_and_stray_numbers_are_mentioned(write, spelling):
    rows = ["A line of the preface"] * 300 + ["," * 80 + row for row in SPELLINGS[spelling].splitlines()]
    with pytest.warns(LeftOutWarning, match=r"'7\.5' in row 30\d"):
        table = read_vintages(write("\n".join([*rows, "", "7.5"])))
    pd.testing.assert_frame_equal(table, EXPECTED)
