"""Table layouts: the agencies' and people's own. Every figure is synthetic."""

import json

import pytest

from nowcastlib.errors import DataError
from nowcastlib.sources.read import read_series

EXPECTED = {"2020Q1": 1.5, "2020Q2": 2.5}
INE = [
    {
        "IndicadorDsg": "Índice sintético",
        "Dados": {
            f"{quarter}.º Trimestre de 2020": [
                {"geocod": "PT", "geodsg": "Portugal", "dim_3": "T", "dim_3_t": "Total", **cell},
                {"geocod": "PT", "geodsg": "Portugal", "dim_3": "B", "dim_3_t": "Bens", "valor": "9"},
            ]
            for quarter, cell in ((2, {"valor": "2.5", "ind_string": "3"}), (1, {"valor": "1.5"}), (3, {}))
        },
        "Sucesso": {"Verdadeiro": [{"Msg": "OK"}]},
    }
]
JSON_STAT = {
    "id": ["reference_date", "7"],
    "dimension": {
        "reference_date": {"category": {"index": ["2020-03-31", "2020-06-30"]}},
        "7": {"category": {"index": {"12": 1, "11": 0}, "label": {"11": "Cement", "12": "Steel"}}},
    },
    "value": [1.5, 8, 2.5, 9],
}
SINGLE = {
    "fred": "observation_date,GDPC1\n2020-01-01,1.5\n2020-04-01,2.5\n2020-07-01,\n",
    "old fred": "DATE,GDPC1\n2019-10-01,.\n2020-01-01,1.5\n2020-04-01,2.5\n",
    "fred json": json.dumps(
        {"observations": [{"date": "2020-01-01", "value": "1.5"}, {"date": "2020-04-01", "value": "2.5"}]}
    ),
    "alfred": "observation_date,X_20200730,X_20200429\n2020-01-01,1.5,1.4\n2020-04-01,2.5,\n",
    "eurostat": (
        "DATAFLOW,LAST UPDATE,freq,geo,TIME_PERIOD,OBS_VALUE,OBS_FLAG,CONF_STATUS\n"
        "ESTAT:X(1.0),14/08/20 23:00:00,Q,PT,2020-Q1,1.5,,\n"
        "ESTAT:X(1.0),15/08/20 23:00:00,Q,PT,2020-Q2,2.5,p,\n"
    ),
    "oecd changing its multiplier": (
        "STRUCTURE,ACTION,REF_AREA,TIME_PERIOD,OBS_VALUE,UNIT_MULT\n"
        "DATAFLOW,I,PRT,2020-Q1,1500,3\nDATAFLOW,I,PRT,2020-Q2,2.5,6\n"
    ),
    "ine export": (
        "Quadro extraído em 5 de Maio de 2024;;\n\nPeríodo de referência dos dados;Índice (Base - 2015);\n"
        ";Local de residência;\n;PT: Portugal;\n;N.º;\n2.º Trimestre de 2020;2,5;&\n"
        "1.º Trimestre de 2020;1,5;\n"
        "\nÚltima atualização destes dados: 30 de abril de 2024;;\n"
    ),
    "bpstat export": (
        "# Synthetic; 2024-05-06\n# Series: 123\nId;Designação;Período de referência;Valor;Estado\n"
        "123;Cimento;2020-06-30;2,5;Provisório\n123;Cimento;2020-03-31;1,5;Final\n"
    ),
    "titles and notes": (
        'GDP, 2010-2020\n2024\n\nQuarter,GDP\n,EUR\n2020Q1,1.5\n,\n2020Q2,2.5\nTotal,4\n"a,\nb,c,d"\n'
    ),
    "dated title": "Date,2024-05-06\nBase,2015\n\nquarter,GDP\n2020Q1,1.5\n2020Q2,2.5\n",
    "excel's separator line": "sep=;\ndate;x\n2020Q1;1,5\n2020Q2;2,5\n",
    "values first": "x,date\n1.5,2020Q1\n2.5,2020Q2\n",
    "row numbers": '"","date","x"\n"1","2020Q1",1.5\n"2","2020Q2",2.5\n',
    "release dates": "released,quarter,x\n2020-04-29,2020Q1,1.5\n2020-07-30,2020Q2,2.5\n",
    "remarks": "date,x,status\n2020Q1,1.5,final\n2020Q2,2.5,flash\n",
    "repeated header": "date,x\n2020Q1,1.5\ndate,x\n2020Q2,2.5\n",
    "year and quarter": "Year,Quarter,x\n2020,1,1.5\n2020,2,2.5\n",
    "year written once": "Ano;;x\n2020;T1;1,5\n;T2;2,5\n",
    "years over quarters": ",2020,,2021\n,Q1,Q2,Q1\nGDP,1.5,2.5,\n",
    "years by quarters": "Year,Q1,Q2,Q3,Q4,Annual\n2019,,,,,\n2020,1.5,2.5,,,4\n",
    "across": "Synthetic\nBase,2015\n\n,2020Q2,2020Q1\nGDP,2.5,1.5\n\nSource: none\n",
    "a value headed like a key": "date,indicator\n2020Q1,1.5\n2020Q2,2.5\n",
    "the period twice": "DATE,TIME PERIOD,x\n2020-03-31,2020Q1,1.5\n2020-06-30,2020Q2,2.5\n",
    "markdown": "| date | x |\n|---|---|\n| 2020Q1 | 1.5 |\n| 2020Q2 | 2.5 |\n",
}
SEVERAL = {  # text, the names listed, names that choose
    "wide": ("date,a,PIB\n2020Q1,8,1.5\n2020Q2,9,2.5\n", "'a', 'PIB'", ["PIB", " pib"]),
    "long": ("series,date,value\nb,2020Q1,1.5\na,2020Q1,8\nb,2020Q2,2.5\n", "'b', 'a'", ["b"]),
    "long, no overlap": ("series,date,x\na,2019Q4,8\nb,2020Q1,1.5\nb,2020Q2,2.5\n", "'a', 'b'", ["b"]),
    "panel": (
        "land,date,x,y\nPT,2020Q1,1.5,7\nPT,2020Q2,2.5,7\nES,2020Q1,8,6\nES,2020Q2,9,5\n",
        "'PT, x'; 'ES, x'; 'PT, y'; 'ES, y'",
        ["PT, x", "x,pt"],
    ),
    "side by side": (
        "date,a,,date,b\n2010-01,7,,2020Q1,1.5\n2010-02,8,,2020Q2,2.5\n2010-03,9\n",
        "'a', 'b'",
        ["b"],
    ),
    "two heading rows": (
        ",PT,,ES,\ndate,x,y,x,y\n2020Q1,7,1.5,7,7\n2020Q2,8,2.5,8,8\n",
        "'PT, x'; 'PT, y'; 'ES, x'; 'ES, y'",
        ["PT, y"],
    ),
    "one above the other": (
        ",2010Q1,2010Q2,2010Q3\na,7,8,9\n\n,2020Q1,2020Q2\nb,1.5,2.5\n",
        "'a', 'b'",
        ["b"],
    ),
    "forty side by side": (
        "date,a," * 40 + "date,b\n" + "2010Q1,8," * 40 + "2020Q1,1.5\n" + "2010Q2,9," * 40 + "2020Q2,2.5\n",
        "'a 1', 'a 2'",
        ["b"],
    ),
    "same heading": ("date,x,x\n2020Q1,8,1.5\n2020Q2,9,2.5\n", "'x 1', 'x 2'", ["x 2"]),
    "fred-qd": (
        "sasdate,RPI,GDPC1\nfactors,0,1\nTransform:,5,5\n3/1/2020,8,1.5\n6/1/2020,9,2.5\n,,\n",
        "'RPI', 'GDPC1'",
        ["GDPC1"],
    ),
    "eurostat tsv": (
        "freq,unit,geo\\TIME_PERIOD\t2019-Q4 \t2020-Q1 \t2020-Q2 \t2020-Q3 \n"
        "Q,I15,ES\t7 \t8 e\t9 \t: \nQ,I15,PT\t: @C\t1.500 b\t2.500 ep\t: \n",
        "'Q,I15,ES'; 'Q,I15,PT'",
        ["Q,I15,PT", "PT", "Q.I15.PT"],
    ),
    "ecb": (
        "KEY,FREQ,CURRENCY,TIME_PERIOD,OBS_VALUE,OBS_STATUS,DECIMALS,TITLE\n"
        'X.Q.USD,Q,USD,2020-Q1,1.5,A,4,"a, b"\nX.Q.USD,Q,USD,2020-Q2,2.5,P,4,"a, b"\n'
        "X.Q.GBP,Q,GBP,2020-Q1,8,A,4,c\n",
        "'X.Q.USD', 'X.Q.GBP'",
        ["X.Q.USD", "usd"],
    ),
    "oecd": (
        "STRUCTURE,STRUCTURE_ID,REF_AREA,Reference area,TIME_PERIOD,Time period,"
        "OBS_VALUE,Observation value,UNIT_MULT\n"
        "DATAFLOW,X,PRT,Portugal,2020-Q2,,2.5,,6\nDATAFLOW,X,ESP,Spain,2020-Q1,,8,,6\n"
        "DATAFLOW,X,PRT,Portugal,2020-Q1,,1.5,,6\n",
        "'Portugal', 'Spain'",
        ["PRT", "Portugal"],
    ),
    "ine": (json.dumps(INE), "'Total', 'Bens'", ["Total", "PT,T"]),
    "json-stat": (json.dumps(JSON_STAT), "'Cement', 'Steel'", ["Cement", "11"]),
    "sparse json-stat": (
        json.dumps(JSON_STAT | {"value": {"2": 2.5, "0": 1.5, "1": 8}}),
        "'Cement'",
        ["Cement"],
    ),
}


@pytest.mark.parametrize("layout", SINGLE)
def test_one_series(read, layout):
    assert read(SINGLE[layout]) == EXPECTED


@pytest.mark.parametrize("layout", SEVERAL)
def test_several_series_are_listed_and_chosen_by_name(read, layout):
    text, listed, names = SEVERAL[layout]
    with pytest.raises(DataError, match=rf"{listed}.*--name"):
        read(text)
    for name in names:
        assert read(text, name) == EXPECTED


@pytest.mark.parametrize(
    ("layout", "name"),
    [
        ("fred", "GDPC1"),
        ("alfred", "X_20200730"),
        ("eurostat", "sample"),
        ("titles and notes", "GDP"),
        ("across", "GDP"),
        ("ine export", "Índice (Base - 2015)"),
        ("bpstat export", "Cimento"),
    ],
)
def test_names(write, layout, name):
    assert read_series(write(SINGLE[layout])).name == name


def test_an_alfred_vintage_can_be_named(read):
    assert read(SINGLE["alfred"], "X_20200429") == {"2020Q1": 1.4}
    assert read(SINGLE["alfred"], "X") == EXPECTED


def test_an_unknown_name_gets_the_nearest(read):
    with pytest.raises(DataError, match="Did you mean 'GDPC1'"):
        read(SINGLE["fred"], "GDPC")


def test_a_quarterly_column_in_a_monthly_table(read):
    rows = "".join(f"2020-{month:02},{month},{'' if month % 3 else month}\n" for month in range(1, 13))
    assert read("date,ip,gdp\n" + rows, "gdp") == {"2020Q1": 3, "2020Q2": 6, "2020Q3": 9, "2020Q4": 12}


def test_years_across_the_columns(read):
    text = "Country Name,Code,2018,2019,2020\nPortugal,PRT,2001,2002,2003\nSpain,ESP,1,2,3\n"
    assert read(text, "Portugal") == {"2018": 2001, "2019": 2002, "2020": 2003}


def test_a_fault_in_one_series_spares_the_others(read):
    text = "date,a,b\n2020Q1,1.5,1\n2020Q2,2.5,oops\n"
    assert read(text, "a") == EXPECTED
    with pytest.raises(DataError, match="row 3: 'oops'"):
        read(text, "b")


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("date,a\n2020Q1,1\n\ndate,b\n2020Q2,2\n", "2 series: 'a', 'b'"),
        ("GDP\ndate,a\n2020Q1,1\n\nCPI\ndate,a\n2020Q2,2\n", "2 series: 'GDP, a'; 'CPI, a'"),
        ("date,a\n2020-01,1\n2020-02;2\n2020-03,3\n", "row 3: '2020-02;2' is not a date"),
        ("date,a\n2020-01-01,1\n2020-02-01,2\n2020-03-0", "row 4"),
        (",2020Q1,2020Q2\nGDP,1,oops\n", "row 2, column 3: 'oops'"),
        ("a,b\n30125,1\n30150,2\n30140,3\n", "no dates"),
        ('[{"Sucesso": {"Falso": [{"Msg": "Código inválido"}]}}]', "INE answered with an error.*inválido"),
        (json.dumps(JSON_STAT | {"value": [1, 2, 3]}), "3 values for 4 cells"),
        (json.dumps(JSON_STAT | {"extension": {"next_page": "?page=2"}}), "one page"),
    ],
)
def test_refusals(read, text, cause):
    with pytest.raises(DataError, match=cause):
        read(text)
