"""Every number of a table goes to one series and one period, or the reader says that it left it out.

The tables are synthetic. No two values are alike, so each shows where it went.
"""

import contextlib
import csv
import io
import itertools
import random
import warnings

import pandas as pd
import pytest
from babel.dates import get_month_names, get_quarter_names

from nowcastlib.errors import DataError, LeftOutWarning
from nowcastlib.sources.read import read_series, read_table
from nowcastlib.sources.tables import series_table

LANGUAGES = ["en", "pt", "ru", "pl", "hr", "tr", "fi", "el", "id", "nl", "sv", "cs", "uk", "hu", "ro"]


class Table:
    """Two series over three whole years, and the choices with which a layout writes them."""

    def __init__(self, choose, names, numbers):
        self.choose, self.names = choose, names
        self.size, first = choose.choice([4, 12]), choose.randint(1990, 2020)
        self.years = range(first, first + 3)
        self.periods = pd.period_range(str(first), periods=3 * self.size, freq="QM"[self.size == 12])
        self.values = {name: [next(numbers) for _ in self.periods] for name in names}
        worded = get_month_names if self.size == 12 else get_quarter_names
        self.words = list(worded("wide", "stand-alone", choose.choice(LANGUAGES)).values())
        self.parts = choose.choice([self.words, list(range(1, self.size + 1))])

    def once(self, label, length):
        """A label for a run of rows: on each, or on any one of them."""
        at = self.choose.choice([None, 0, length // 2, length - 1])
        return lambda i, label=label: label if at in (None, i % length) else ""

    def rows(self):
        return zip(self.periods, zip(*self.values.values(), strict=True), strict=True)

    def wide(self):
        return [["Period", *self.names], *([period, *values] for period, values in self.rows())]

    def in_parts(self):
        year = self.once("", self.size)
        rows = [[year(i, p.year), self.parts[i % self.size], *x] for i, (p, x) in enumerate(self.rows())]
        return [
            ["Ar", self.choose.choice(["Hluti", "Month 1/" if self.size == 12 else "Qtr*"]), *self.names],
            *rows,
        ]

    def with_releases(self):
        days = [(p + 1).start_time + pd.Timedelta(days=self.choose.randint(9, 20)) for p in self.periods]
        at, heading = self.choose.randint(0, 3), self.choose.choice(["Birt", "Date", "Released"])
        cells = [heading, *(day.date() for day in days)]
        return [[*row[:at], cell, *row[at:]] for row, cell in zip(self.wide(), cells, strict=True)]

    def long(self):
        key = self.once("", len(self.periods))
        rows = [[key(i, n), p, self.values[n][i]] for n in self.names for i, p in enumerate(self.periods)]
        return [["Branch", "Period", "Value"], *rows]

    def years_by_parts(self):
        key, rows = self.once("", 3), []
        for name, (i, year) in itertools.product(self.names, enumerate(self.years)):
            rows.append([key(i, name), year, *self.values[name][i * self.size : (i + 1) * self.size]])
        return [["Item", "Year", *self.words], *rows]

    def year_once_per_block(self):
        rows = [
            [year if name == self.names[0] else "", name, *self.values[name][i * self.size :][: self.size]]
            for (i, year), name in itertools.product(enumerate(self.years), self.names)
        ]
        return [["Year", "Item", *self.words], *rows]

    def turned(self):
        rows = self.choose.choice([self.wide, self.in_parts])()
        return [list(column) for column in zip(*rows, strict=True)]


LAYOUTS = ["wide", "in_parts", "with_releases", "long", "years_by_parts", "year_once_per_block", "turned"]


def sheet(seed):
    """Up to three tables, one above another, some way down and to the right, and the series in them."""
    choose, rows, expected = random.Random(seed), [], {}
    numbers = (n + 0.25 for n in itertools.count(100))
    for k in range(choose.randint(1, 3)):
        table = Table(choose, [f"Mills {'abc'[k]}", f"Mines {'abc'[k]}"], numbers)
        rows += [[f"Table {'ABC'[k]}"], *getattr(table, choose.choice(LAYOUTS))(), [], ["Source: none"]]
        expected |= {name: dict(zip(table.periods, table.values[name], strict=True)) for name in table.names}
    above, beside = [["A line of the preface"]] * choose.choice([0, 250]), [""] * choose.choice([0, 0, 70])
    return [*above, *(beside + row for row in rows)], expected


def text(rows):
    csv.writer(out := io.StringIO()).writerows(rows)
    return out.getvalue()


@pytest.mark.parametrize("seed", range(80))
def test_every_value_goes_to_its_series_and_period(write, seed):
    rows, expected = sheet(seed)
    with warnings.catch_warnings(action="error"):
        table = read_table(write(text(rows)))
    assert {name: series.to_dict() for name, series in table.series.items()} == expected


@pytest.mark.parametrize("seed", range(80))
def test_whatever_is_done_to_a_table_no_value_vanishes_or_doubles(write, monkeypatch, seed):
    monkeypatch.setattr(series_table, "shortlist", lambda names, most: ", ".join(names))
    choose, rows = random.Random(-seed), [[*map(str, row)] for row in sheet(seed)[0][-120:]]
    for stray in range(choose.randint(1, 4)):
        row = choose.choice(rows)
        row += [""] * choose.choice([1, 1, 9])
        row[choose.randrange(len(row))] = choose.choice([f"{9000 + stray}.25", "", "Total", "2001", "Q1"])
        rows.insert(choose.randrange(len(rows)), choose.choice([[], ["Note"], ["", f"{9500 + stray}.25"]]))
    with contextlib.suppress(DataError), warnings.catch_warnings(action="ignore"):
        table = read_table(write(text(rows)))
        found = [f"{value}" for series in table.series.values() for value in series]
        found += [cell for column in table.columns if column.name in table.refused for cell in column.values]
        said = " ".join([*table.left_out, *itertools.chain(*table.labels.values())])
        for cell in (cell for row in rows for cell in row if cell.endswith(".25")):
            assert found.count(cell) == 1 or (cell not in found and cell in said), cell


def test_the_warning_names_the_file_the_numbers_and_their_rows(write):
    path = write("date,x\n2020Q1,1.5\n2020Q2,2.5\nTotal,4\n" + "\n" * 70 + ",7.5\n")
    with pytest.warns(LeftOutWarning, match=r"sample\.csv: .* '4' in row 4, '7\.5' in row 75\.$") as caught:
        assert read_series(path).tolist() == [1.5, 2.5]
    assert [warning.filename for warning in caught] == [__file__]


def test_years_among_quarters_are_said_to_be_left_out(write):
    path = write("date,x\n2020Q3,1.5\n2020Q4,2.5\n2020,4.5\n2021Q1,3.5\n")
    for read in (read_series, read_table):
        with pytest.warns(LeftOutWarning, match=r"left out: '4\.5' in row 4\.$"):
            read(path)


@pytest.mark.parametrize(
    "content",
    [
        ",date,x\n0,2020Q1,1.5\n1,2020Q2,2.5\n2,2020Q3,3.5\n",
        "Month,x,y\n,(1),(2)\n2020-01,1.5,7\n2020-02,2.5,7\n",
        "Code,Item,2020Q1,2020Q2\n10,Mills,1.5,2.5\n25,Mines,7,7\n",
        "GEO,TIME_PERIOD,OBS_VALUE,DECIMALS\n620,2020Q1,1.5,1\n620,2020Q2,2.5,1\n",
    ],
)
def test_counters_and_codes_are_not_missed(write, content):
    assert read_table(write(content)).left_out == []
