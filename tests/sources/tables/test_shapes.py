"""Stacked tables, periods known by their values, releases and other languages. All data are synthetic."""

import warnings

import pandas as pd
import pytest
from babel.dates import get_month_names, get_quarter_names

from nowcastlib.errors import DataError, LeftOutWarning
from nowcastlib.sources.read import read_table
from nowcastlib.sources.tables.languages import OTHER_LANGUAGES, USUAL_LANGUAGES

QUARTERS = pd.period_range("2016Q1", periods=8, freq="Q")
MONTHS = pd.period_range("2016-01", periods=24, freq="M")
Q = ["Q1", "Q2", "Q3", "Q4"]
M = list(get_month_names(locale="en").values())
ROMAN = ["I", "II", "III", "IV", "V", "VI", "VII", "VIII", "IX", "X", "XI", "XII"]


def run(first, count):
    """The values wanted count from 0.5, and the others from 100.5."""
    return [first + n + 0.5 for n in range(count)]


def down(periods, *cells, first=0):
    return [[*(cell(p) for cell in cells), first + n + 0.5] for n, p in enumerate(periods)]


def year_once(period):
    return period.year if period.start_time.month == 1 else ""


def release(period):
    return (period + 1).start_time.date().replace(day=10 + period.ordinal % 5)


def text(rows):
    return "".join(",".join(map(str, [row] if isinstance(row, str) else row)) + "\n" for row in rows)


YEARS_OVER_QUARTERS = [["", *map(year_once, QUARTERS)], ["Item", *Q, *Q]]
SHAPES = {  # the rows, the name to ask for, and the periods
    "titled tables": (
        ["Nominal", "date,GDP", *down(QUARTERS, str, first=100), "Real", "date,GDP", *down(QUARTERS, str)],
        "Real, GDP",
        QUARTERS,
    ),
    "sections down": (
        ["date,GDP", "Levels", *down(QUARTERS, str), "Changes", *down(QUARTERS, str, first=100)],
        "Levels",
        QUARTERS,
    ),
    "sections across, by an earlier release's name": (
        [["", *QUARTERS], "Nominal", ["GDP", *run(100, 8)], "Real", ["GDP", *run(0, 8)]],
        "GDP 2",
        QUARTERS,
    ),
    "a table far down": (
        [
            *YEARS_OVER_QUARTERS,
            *([f"Branch {n}x", *run(100, 8)] for n in range(210)),
            *YEARS_OVER_QUARTERS,
            ["GDP", *run(0, 8)],
        ],
        "GDP",
        QUARTERS,
    ),
    "a table continued": (
        [
            "Output",
            ["", *QUARTERS[:4]],
            ["GDP", *run(0, 4)],
            "Output (cont.)",
            ["", *QUARTERS[4:]],
            ["GDP", *run(4, 4)],
        ],
        None,
        QUARTERS,
    ),
    "a table for each year": (
        [[2016, *M], ["Sales", *run(0, 12)], [], [2017, *M], ["Sales", *run(12, 12)]],
        "Sales",
        MONTHS,
    ),
    "growth between two years": (
        [
            ["", 2015, "", "", "", *map(year_once, QUARTERS)],
            ["", *Q * 3],
            ["GDP", *run(100, 12)],
            "Growth rates",
            ",2015 - 2016,,,,2016 - 2017",
            ["", *Q * 2],
            ["Growth", *run(0, 8)],
        ],
        "Growth",
        QUARTERS,
    ),
    "a label in the middle of its block": (
        [
            ["Item", "Year", *Q],
            ["", 2016, *run(0, 4)],
            ["Out", 2017, *run(4, 4)],
            [],
            ["", 2016, *run(100, 4)],
            ["In", 2017, *run(104, 4)],
        ],
        "Out",
        QUARTERS,
    ),
    "a year once for each block": (
        [
            ["Year", "Land", *Q],
            [2016, "All", *run(100, 4)],
            ["", "East", *run(0, 4)],
            [2017, "All", *run(104, 4)],
            ["", "East", *run(4, 4)],
        ],
        "East",
        QUARTERS,
    ),
    "a year above each block": (
        [
            ["Land", *Q],
            "2016",
            ["All", *run(100, 4)],
            ["East", *run(0, 4)],
            "2017",
            ["All", *run(104, 4)],
            ["East", *run(4, 4)],
        ],
        "East",
        QUARTERS,
    ),
    "a quarter above each block": (
        [
            "Period,Land,Output",
            *(row for n, q in enumerate(QUARTERS) for row in ([q], ["", "All", 100], ["", "East", n + 0.5])),
        ],
        "East",
        QUARTERS,
    ),
    "a period over its measures": (
        [
            ["", *(cell for quarter in QUARTERS for cell in (quarter, ""))],
            ["", *["Level", "Change"] * 8],
            ["GDP", *(cell for value in run(0, 8) for cell in (value, 100))],
        ],
        "Level",
        QUARTERS,
    ),
    "measures before the period": (
        [
            [
                "Item",
                *(f"{x} {q.year} Q{q.quarter}" for x in ("At 2010 prices", "Nominal") for q in QUARTERS),
            ],
            ["GDP", *run(0, 8), *run(100, 8)],
            ["Other", *run(200, 16)],
        ],
        "GDP, At 2010 prices",
        QUARTERS,
    ),
    "a measure after the period": (
        [["Item", *(f"{q.year}K{q.quarter} Volum" for q in QUARTERS)], ["BNP", *run(0, 8)]],
        None,
        QUARTERS,
    ),
    "measures beside the quarter": (
        [
            ["Year", *(f"{x} {q}" for x in ("Out", "In") for q in Q)],
            [2016, *run(0, 4), *run(100, 4)],
            [2017, *run(4, 4), *run(104, 4)],
        ],
        "Out",
        QUARTERS,
    ),
    "years by numbered months": (
        [["Rok", *range(1, 13)], [2016, *run(0, 12)], [2017, *run(12, 12)]],
        None,
        MONTHS,
    ),
    "years by Roman months": ([["Rok", *ROMAN], [2016, *run(0, 12)], [2017, *run(12, 12)]], None, MONTHS),
    "Russian months by years": (
        [
            ",2016,2017",
            *zip(
                get_month_names(context="stand-alone", locale="ru").values(),
                run(0, 12),
                run(12, 12),
                strict=True,
            ),
        ],
        None,
        MONTHS,
    ),
    "quarters under any heading": (
        ["Rok,Kw,GDP", *down(QUARTERS, lambda p: p.year, lambda p: p.quarter)],
        None,
        QUARTERS,
    ),
    "footnotes": (
        [
            "Year 1/,Part¹,GDP",
            *down(
                QUARTERS,
                lambda p: {2016: "2016 1)", 2017: "2017 (2)"}.get(year_once(p), ""),
                lambda p: f"{p.quarter}*",
            ),
        ],
        None,
        QUARTERS,
    ),
    "a year beside whole dates": (
        ["Período,,Visits", *down(MONTHS, year_once, lambda p: p.start_time.date())],
        None,
        MONTHS,
    ),
    "a release for some rows only": (
        [
            "Birt,Ar,Man,Index",
            *down(
                MONTHS,
                lambda p: release(p) if p.year > 2016 else "",
                lambda p: p.year,
                lambda p: f"{p.month:02}",
            ),
        ],
        None,
        MONTHS,
    ),
    "a release headed as the date": (
        ["Date,For,Index", *down(MONTHS, release, lambda p: p.start_time.date())],
        None,
        MONTHS,
    ),
    "the period after its release": (
        ["Release,Index", *down(MONTHS, lambda p: f"{release(p):%d %b %Y} ({p.strftime('%b')})")],
        None,
        MONTHS,
    ),
    "a code in brackets": (
        ["date,Sales (A.M.SAL),Output (A.M.OUT)", *down(MONTHS, str, lambda p: 100)],
        "A.M.OUT",
        MONTHS,
    ),
    "Korean months": ([["", *MONTHS.strftime("%Y%m월")], ["Index", *run(0, 24)]], None, MONTHS),
    "Korean quarters": ([["", *QUARTERS.strftime("%Y.%q/4")], ["GDP", *run(0, 8)]], None, QUARTERS),
    "quarters as five digits": (
        ["period,GDP", *down(QUARTERS, lambda p: p.strftime("%Y%q"))],
        None,
        QUARTERS,
    ),
    "months numbered and named": (
        ["Year,Month,Index", *down(MONTHS, year_once, lambda p: f"{p.month:02} - {M[p.month - 1]}")],
        None,
        MONTHS,
    ),
    "sections on two scales": (
        ["date,GDP", "EUR million", *down(QUARTERS - 8, str, first=100), "EUR billion", *down(QUARTERS, str)],
        "EUR billion",
        QUARTERS,
    ),
    "short names over later periods": (
        [",CPI", *down(QUARTERS - 8, str, first=100), ",GDP", *down(QUARTERS, str)],
        "GDP",
        QUARTERS,
    ),
    "quarters with a nought": ([["", *QUARTERS.strftime("%Y:0%qq")], ["GDP", *run(0, 8)]], None, QUARTERS),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_shapes(read, shape):
    rows, name, periods = SHAPES[shape]
    with warnings.catch_warnings(action="error"):
        assert read(text(rows), name) == dict(zip(map(str, periods), run(0, len(periods)), strict=True))


@pytest.mark.parametrize(
    "names",
    [
        "First quarter|Second quarter|Third quarter|Fourth quarter",
        "Primer trimestre|Segundo trimestre|Tercer trimestre|Cuarto trimestre",
        "Premier trimestre|Deuxième trimestre|3ème trimestre|4ème trimestre",
        "March quarter|June quarter|Sep Qtr|Dec Qtr",
        "1. Vierteljahr|2. Vierteljahr|3. Vierteljahr|4. Vierteljahr",
        "QI|QII|QIII|QIV",
        "1. January|4. April|Month 7|Month 10",
        "Triwulan I|Triwulan II|Triwulan III|Triwulan IV",
        "1.Vj|2.Vj|3.Vj|4.Vj",
        "1st|2nd|3rd|4th",
        "I.|II.|III.|IV.",
        "1/4|2/4|3/4|4/4",
        "1|4|7|10",
    ],
)
def test_quarters_beside_their_year(read, names):
    rows = down(QUARTERS, lambda p: p.year, lambda p: names.split("|")[p.quarter - 1])
    assert read(text(["A,B,GDP", *rows])) == dict(zip(map(str, QUARTERS), run(0, 8), strict=True))


def test_a_week_wins_over_its_release(read):
    weeks = pd.period_range("2016-01-02", periods=70, freq="D")[::7]
    assert list(read(text(["Date,Week ended,Claims", *down(weeks, lambda p: p + 5, str)]))) == [
        *map(str, weeks)
    ]


def test_a_fiscal_quarter_beside_its_first_day_raises_no_doubt(read):
    rows = down(QUARTERS, lambda p: p.start_time.date(), lambda p: Q[p.quarter - 2])
    assert list(read(text(["Date,Fiscal quarter,GDP", *rows]))) == list(map(str, QUARTERS))


@pytest.mark.parametrize("language", f"{USUAL_LANGUAGES} {OTHER_LANGUAGES}".split())
def test_every_language(read, language):
    for periods, names in ((MONTHS, get_month_names), (QUARTERS, get_quarter_names)):
        words = list(names("wide", "stand-alone", language).values())
        rows = down(periods, lambda p, words=words: f"{words[p.ordinal % len(words)]} {p.year}")
        assert list(read(text(["When,Output", *rows]))) == list(map(str, periods))


@pytest.mark.parametrize(
    ("rows", "cause"),
    [
        (["A,B,Index", *down(MONTHS, lambda p: p + 2, str)], "either 'A' or 'B' could date.*TIME_PERIOD"),
        (["Date,For,Index", *down(MONTHS, lambda p: p + 1, str)], "either 'Date' or 'For' could date"),
        (["Date,For,Index", *down(MONTHS, release, lambda p: M[p.month - 1])], "those of releases"),
        (["Date,Month,Index", *down(MONTHS, release, lambda p: p.month)], "those of releases"),
        (["Date,For,GDP", *down(QUARTERS, release, lambda p: Q[p.quarter - 1])], "those of releases"),
        (["Released,For,Index", *down(MONTHS, release, lambda p: M[p.month - 1])], "those of releases"),
        (
            [
                "Year,Region,Index",
                *down(pd.period_range("2016", "2019", freq="Q"), lambda p: p.year, lambda p: p.quarter),
            ],
            "4 series: '1', '2'",
        ),
        (["date,Unit,Value", *down(QUARTERS, str, lambda p: "km" if p.year > 2016 else "m")], "'m', 'km'"),
        (["date,Index", "2016S1,1.5", "2016S2,2.5", "2017S1,3.5", "2017S2,4.5"], "no dates"),
        (["Growth", ",2015 - 2016,,,", ["", *Q], ["GDP", *run(0, 4)]], "write only the later one"),
    ],
)
def test_doubts(read, rows, cause):
    with pytest.raises(DataError, match=cause):
        read(text(rows))


def test_codes_that_begin_like_months_abroad_stay_as_they_are(write):
    codes = ["LIT", "TRA", "KOL", "SVN", "PRT", "ESP", "DEU"]
    assert list(read_table(write(text([",2016,2017,2018", *([x, 1, 2, 3] for x in codes)]))).series) == codes


def test_a_faulty_table_blocks_no_other(write):
    with pytest.warns(LeftOutWarning, match="'1' in row 5.* more cells than the header"):
        table = read_table(write("date,a\n2016Q1,1.5\n2016Q2,2.5\ndate,b\n2016Q1,1,234.5\n"))
    assert list(table.series) == ["a"]
