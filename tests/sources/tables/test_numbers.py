"""Decimal marks, thousands marks and missing marks. All data are synthetic."""

import random
import struct

import pytest

from nowcastlib.errors import DataError


def table(cells, separator=";"):
    rows = (f'2020-{month:02}{separator}"{cell}"\n' for month, cell in enumerate(cells, start=1))
    return f"date{separator}x\n" + "".join(rows)


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        (["1,234", "2,5"], [1.234, 2.5]),
        (["1.234", "2,5"], [1234, 2.5]),
        (["1,234", "2.5"], [1234, 2.5]),
        (["1.234", "0.125"], [1.234, 0.125]),
        (["1.234", "1.234.567"], [1234, 1234567]),
        (["1,234", "1,234,567"], [1234, 1234567]),
        (["1 234,5", "1\xa0234", "1\u202f234"], [1234.5, 1234, 1234]),
        (["1'234.5", "1\u2019234"], [1234.5, 1234]),
        (["\u22121,5", "+2", "(3,5)", ",5"], [-1.5, 2, -3.5, 0.5]),
        (["1,5%", "2 %", "1,5E+03"], [1.5, 2, 1500]),
        (["$1,200.50", "-$3", "4 €"], [1200.5, -3, 4]),
        (["1.5 p", "2.5*", "3.5 (e)", "4.5 Po"], [1.5, 2.5, 3.5, 4.5]),
        (["2001", "2002", "2003"], [2001, 2002, 2003]),
        (["43831", "43862", "43891"], [43831, 43862, 43891]),
    ],
)
def test_spellings(read, cells, values):
    assert list(read(table(cells)).values()) == values


@pytest.mark.parametrize(
    "mark", ["", ".", "..", "…", "-", ":", ": @C", "x", "NA", "n/a", "N.D.", "NaN", "null", "#N/A"]
)
def test_missing_marks(read, mark):
    assert list(read(table(["1", mark, "3"])).values()) == [1, None, 3]


@pytest.mark.parametrize(
    "cell", ["about 5", "5 k", "5 m", "inf", "1e999", "1_000", "1.2.3", "12 34", "5²", "<5"]
)
@pytest.mark.parametrize("row", [2, 3, 4])
def test_anything_else_is_refused_with_its_row(read, cell, row):
    cells = ["1.5", "2.5"]
    cells.insert(row - 2, cell)
    with pytest.raises(DataError, match=f"row {row}: '{cell}' is"):
        read(table(cells))


@pytest.mark.parametrize(("mark", "separator"), [(".", ";"), (",", ";"), (",", ","), (",", "\t")])
def test_three_digits_after_a_mark_need_an_option(read, mark, separator):
    text = table(["987", f"1{mark}234"], separator)
    with pytest.raises(DataError, match=rf"row 3: '1{mark}234' is .*--decimal.*`decimal`"):
        read(text)
    assert read(text, decimal=mark)["2020-02"] == 1.234
    assert read(text, decimal=".,".replace(mark, ""))["2020-02"] == 1234


def test_commas_between_cells_imply_a_decimal_point(read):
    assert read(table(["117.701", "118.364"], ","))["2020-01"] == 117.701


def test_a_neighbouring_series_shows_the_mark(read):
    assert read("date;cars;rate\n2020-01;10.928;1,5\n2020-02;12.608;2\n", "cars")["2020-01"] == 10928


def test_two_decimal_marks_in_one_series_are_refused(read):
    with pytest.raises(DataError, match=r"row 3: '2,5' does not fit the decimal mark '\.'"):
        read(table(["1.5", "2,5"]))


@pytest.mark.parametrize("header", ["date,x", "date,x,"])
def test_a_number_split_by_the_separator_is_refused(read, header):
    with pytest.raises(DataError, match=r"row 3: '2020-02,1,234\.5' has more cells than the header"):
        read(f"{header}\n2020-01,999.5\n2020-02,1,234.5\n")


@pytest.mark.parametrize("seed", range(5))
def test_every_bit_of_a_float_survives(read, seed):
    values = struct.unpack("12d", random.Random(seed).randbytes(96))
    assert tuple(read(table(map(repr, values), ",")).values()) == values
