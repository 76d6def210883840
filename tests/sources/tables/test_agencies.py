"""Tables laid out as statistical offices lay theirs out. Every figure and code is synthetic."""

import json
from datetime import date

import pytest

from nowcastlib.errors import DataError
from nowcastlib.sources.read import read_series, read_table

QUARTERS = {"2017Q3": 61.5, "2017Q4": 62.5, "2018Q1": 63.5, "2018Q2": 64.5}
MONTHS = {"2017-11": 61.5, "2017-12": 62.5, "2018-01": 63.5, "2018-02": 64.5}


def stacked(heading, row, dates, *keys):
    """A long table. The first key has the expected values, and its two newest are flagged."""
    lines = [
        row.format(date=day, key=key, value=61.5 + n + 100 * k, flag=n >= 2 and not k, n=n, k=k)
        for n, day in enumerate(dates)
        for k, key in enumerate(keys)
    ]
    return "\n".join([heading, *lines]) + "\n"


def flagged(text, flag, otherwise=""):
    return text.replace("True", flag).replace("False", otherwise)


def long(heading, row, flag="p", otherwise="", dates=QUARTERS):
    return flagged(stacked(heading, row, dates, "Mills", "Mines"), flag, otherwise)


def world_bank(pages=1):
    rows = [
        {"indicator": {"id": "A.B", "value": "Yield"}, "country": {"id": code, "value": land}}
        | {"date": period, "value": value}
        for code, land, values in (("MI", "Mills", QUARTERS), ("MN", "Mines", {"2017Q4": None}))
        for period, value in values.items()
    ]
    return json.dumps([{"page": 1, "pages": pages}, rows[::-1]])


BOTH = ["Mills", "Mines"]
LAYOUTS = {  # the text, and the names of its series, of which the first has the expected values
    "flags and footnotes": (long("TIME,GEO,Value,Flag and Footnotes", "{date},{key},{value},{flag}"), BOTH),
    "flags with no heading": (long("TIME,GEO,Value,", "{date},{key},{value},{flag}", "(e)"), BOTH),
    "flags first": (long("TIME,Mark,Branch,Output", "{date},{flag},{key},{value}"), BOTH),
    "flags on every row": (long("TIME,Branch,Output,Q", "{date},{key},{value},{flag}", "P", "A"), BOTH),
    "flags in words": (
        long("Tipo,Branch,TIME,Output", "{flag},{key},{date},{value}", "Provisional", "Definitivo"),
        BOTH,
    ),
    "sparse remarks": (long("TIME,Branch,Output,Why", "{date},{key},{value},{flag}", "a strike"), BOTH),
    "numbered footnotes": (long("TIME,Branch,Output,Footnote", "{date},{key},{value},{flag}", "2"), BOTH),
    "a key called status": (long("TIME,Status,Value", "{date},{key},{value}"), BOTH),
    "release dates by row": (
        long("Branch,TIME,Output,Issued", "{key},{date},{value},{flag}", "2018-09-04", "2018-03-06"),
        BOTH,
    ),
    "a key written once": (
        "Branch,TIME,Output\n"
        + "".join(
            f"{key * (q == '2017Q3')},{q},{v + k}\n"
            for k, key in enumerate(BOTH)
            for q, v in QUARTERS.items()
        ),
        BOTH,
    ),
    "codes before labels": (
        long(
            "REF_DATE,GEO,DGUID,Sector,UOM,UOM_ID,SCALAR_ID,VECTOR,COORDINATE,VALUE,STATUS,SYMBOL,DECIMALS",
            "{date},Land,2016A0,{key},Dollars,81,6,v70{k},1.{k},{value},,{flag},1",
            dates=["2017-07", "2017-10", "2018-01", "2018-04"],
        ),
        BOTH,
    ),
    "codes that are numbers": (
        long(
            "SEX,NACE,Branch,AGE,TIME_PERIOD,Dato,OBS_STATUS", "9,1{k},{key},15-74 anni,{date},{value},{flag}"
        ),
        BOTH,
    ),
    "only a number as the key": (long("Region,TIME,Output", "1{k},{date},{value}"), ["10", "11"]),
    "an unknown numeric key": (long("TIME,NACE,Output", "{date},1{k},{value}"), ["10", "11"]),
    "labels that start with digits": (
        long("Rama;Periodo;Total", "0{k} {key};{date};{value}").replace(".", ","),
        ["00 Mills", "01 Mines"],
    ),
    "a code for the period": (
        long(
            '"表題","合成"\n"公開日","2018-09-04"\n\ncat01_code,産業,time_code,時間軸(月次),unit,value,annotation',
            "00{k},{key},201700{n}0{n},{date},円,{value},{flag}",
            dates=["2017年11月", "2017年12月", "2018年1月 p", "2018年2月 p"],
        ),
        BOTH,
    ),
    "the period three times": (
        long(
            "Series ID,Year,Period,Label,Value",
            "{key},{date},{value}",
            dates=["2017,M11,2017 Nov", "2017,M12,2017 Dec", "2018,M01,2018 Jan", "2018,M02,2018 Feb"],
        ),
        BOTH,
    ),
    "the month far from its year": (
        long(
            "time;area;month_code;month_label;item;value;value_q",
            "{date};{key};{value};{flag}",
            otherwise="e",
            dates=[
                "2017;DG;MON11;November",
                "2017;DG;MON12;Dezember",
                "2018;DG;MON01;Januar",
                "2018;DG;MON02;Februar",
            ],
        ),
        BOTH,
    ),
    "metadata with dates": (
        ",BB.1,BB.1_FLAGS,BB.2,BB.2_FLAGS\n,Mills,,Mines,\nDecimals,1,,1,\nunit,Euro,,Tonnes,\n"
        "last update,2018-09-04 08:00:10,,2018-09-05 08:00:10,\n"
        + "".join(f"{month},{value},,7,Provisional value\n" for month, value in MONTHS.items())
        + ",General: a note,,,\n",
        BOTH,
    ),
    "release dates over years and quarters": (
        "Title,Mills,Mines\nCDID,AB12,AB13\nPreUnit,£,£\nUnit,m,m\nRelease date,04-09-2018,05-09-2018\n"
        "Next release,4 December 2018,\nImportant notes,,\n2016,240,1\n2017,245,1\n"
        + "".join(f"{q[:4]} {q[4:]},{value},1\n" for q, value in QUARTERS.items()),
        BOTH,
    ),
    "runs of periods across": (
        f"Output by branch\n,Mills,,,,Mines\n,{','.join([*QUARTERS] * 2)}\nAll,61.5,62.5,63.5,64.5,7,8,9,7\n",
        BOTH,
    ),
    "titles above a gap": (
        "Title,Mills,Mines\nUnits,Euro,Euro\n,,\nSource,None,None\nSeries ID,AB1,AB2\n"
        + "".join(f"{month},{value},7\n" for month, value in MONTHS.items()),
        BOTH,
    ),
    "values with words": (
        "date,Mills,Mines\n"
        + "".join(f"{month},{value},{value} million\n" for month, value in MONTHS.items()),
        BOTH,
    ),
    "weights and codes": (
        "類・品目,甲,乙\nGroup/Item,Mills,Mines\nCode,0001,0161\nWeight per 10000,9604,8892\n"
        + "".join(f"{month.replace('-', '')},{value},7.5\n" for month, value in MONTHS.items()),
        BOTH,
    ),
    "column numbers": (
        "Table 7\nYear,Quarter,Mills,Mines\n1,2,3,4=3+2\n2017,Q3,61.5,7\n,Q4,62.5,7\n2018,Q1,63.5,7\n"
        ",Q2,64.5,7\nNotes: 1. Data for 2018 are provisional.\n",
        BOTH,
    ),
    "column numbers in brackets": (
        "Month,Mills,Mines\n,(1),(2)\n" + "".join(f"{month},{value},7\n" for month, value in MONTHS.items()),
        BOTH,
    ),
    "column numbers across": (
        f"Item,{','.join(QUARTERS)}\n1,2,3,4,5\nMills,61.5,62.5,63.5,64.5\nMines,7,7,7,7\n",
        BOTH,
    ),
    "line numbers": (
        "Table 6\nLast Revised on: September 4 2018\nLine,,2017,,2018,\nLine,,Q3,Q4,Q1,Q2\n"
        "1,  Mills,61.5,62.5,63.5,64.5\n2,Goods,1,2,3,4\n,Addenda:\n3,Goods,---,2,3,4\n\nFootnotes:\n"
        '"1. Of 2017, in part."\n',
        ["Mills", "Goods, 2", "Goods, 3"],
    ),
    "notes beside the names": (
        f"ISO,Subject,Subject Notes,Units,{','.join(QUARTERS)},Estimates Start After\n"
        f"MIL,Yield,{'Long. ' * 90},Tonnes,61.5,62.5,63.5,64.5,2017\nMIL,Yield,Other,Percent,1,2,3,4,2016\n",
        ["Tonnes", "Percent"],
    ),
    "headings in two languages and rows": (
        "実質,,,(単位:10億円)\n,甲,乙,\n,,,\n,Mills,Trade,\n,,Exports,Imports\n2017/ 7- 9.,61.5 ,1,***\n"
        "10-12.,62.5 ,1,2\n2018/ 1- 3.,63.5 ,1,2\n4- 6.,64.5 ,1,2\n*年率で表示している。,,,\n",
        ["Mills", "Trade, Exports", "Trade, Imports"],
    ),
    "numbered months under a year": (
        ",,Mills,Mines\n2016年,12,,7\n"
        + "".join(f"{'2017年' * (month == 1)},{month},,7\n" for month in range(1, 11))
        + ",11,61.5,7\n,12,62.5,7\n2018年,1,63.5,7\n,2,64.5,7\n",
        BOTH,
    ),
    "world bank": (world_bank(), ["Mines", "Mills"]),
}


@pytest.mark.parametrize("layout", LAYOUTS)
def test_the_series_are_whole_and_go_by_known_names(write, read, layout):
    text, names = LAYOUTS[layout]
    assert list(read_table(write(text)).labels) == names
    assert read(text, "Mills" if "Mills" in names else names[0]) in (QUARTERS, MONTHS)


def test_codes_still_choose(read):
    assert read(LAYOUTS["codes before labels"][0], "v700") == QUARTERS
    assert read(LAYOUTS["line numbers"][0], "1") == QUARTERS
    assert read(LAYOUTS["metadata with dates"][0], "BB.1") == MONTHS
    assert read(LAYOUTS["flags in words"][0], "Definitivo, Mills") == QUARTERS
    assert read(world_bank(), "MI,A.B") == QUARTERS


def test_one_page_of_the_world_bank_is_refused(read):
    with pytest.raises(DataError, match="per_page"):
        read(world_bank(pages=3))


def test_a_faulty_date_spoils_only_its_own_series(write):
    table = read_table(write(long("Branch,TIME,Output", "{key},{date},{value}") + "Mines,2018H1,7\n"))
    assert list(table.series) == ["Mills"]
    assert table.refused["Mines"].startswith("row 10: '2018H1' is not a date")


@pytest.mark.parametrize("flag", ["p", "a strike"])
def test_a_flag_does_not_hide_a_second_value(read, flag):
    text = long("TIME,GEO,Value,Why", "{date},{key},{value},{flag}", flag) + "2018Q2,Mills,9,\n"
    with pytest.raises(DataError, match="two values for 2018Q2"):
        read(text, "Mills")


@pytest.mark.parametrize("slip", ["MILLS", "Mills.", "\uff2dills"])
def test_a_key_spelt_in_two_ways_is_one_series(read, slip):
    text = long("Branch,TIME,Output", "{key},{date},{value}")
    assert read(text.replace("Mills,2018Q2", f"{slip},2018Q2") + "Total,,904\n", "Mills") == QUARTERS
    assert read(text.replace("Mines", slip), "Mills") == QUARTERS  # they share dates, so they differ


def test_a_change_of_base_is_not_spliced(write):
    text = long("TIME,Branch,Base,Value", "{date},{key},{flag},{value}", "2015=100", "2010=100")
    assert list(read_table(write(text)).labels) == ["Mills, 2010=100", "Mines", "Mills, 2015=100"]


def test_a_list_of_series_is_short(read):
    names = [f"Output of the branch that has the number {n} in the register" for n in range(300)]
    with pytest.raises(DataError, match=r"300 series: .* and 29\d more") as caught:
        read(f"date,{','.join(names)}\n2018Q1{',1' * 300}\n")
    assert len(str(caught.value)) < 800


def test_a_contents_sheet_is_no_data(workbook):
    start, end = date(2017, 9, 1), date(2018, 6, 1)
    path = workbook(
        Index=[
            ["Description", "Series ID", "Series Start", "Series End", "No. Obs."],
            ["Mills ;", "A1X", start, end, 4],
            ["Mills ;", "A2X", date(2017, 12, 1), end, 3],
        ],
        Data1=[
            [None, "Mills ;", "Mills ;"],
            ["Series Type", "Trend", "Original"],
            ["Series Start", start, date(2017, 12, 1)],
            ["No. Obs", 4, 3],
            ["Series ID", "A1X", "A2X"],
            *([period, value, 7] for period, value in QUARTERS.items()),
        ],
    )
    assert list(read_table(path).series) == ["Trend", "Original"]
    assert read_series(path, "A1X").tolist() == list(QUARTERS.values())
