import shutil

import pytest
from helpers import ROOT, close, synthetic_levels, synthetic_portuguese_folder, write_series

import nowcastlib as nc

TRADE = ("goods_services_exports", "goods_services_imports")


def shipped(name):
    return nc.read_series(ROOT / "data" / "portugal" / f"{name}.csv")


def test_stand_ins_are_built_as_described(portugal):
    assert portugal.stand_ins == ("climate", "cement", "cards", "eurocoin", *TRADE)
    close(
        portugal.series["climate"],
        sum(shipped(f"confidence_{s}") for s in ("industry", "retail", "construction")) / 3,
    )
    close(portugal.series["eurocoin"], shipped("euro_area_esi") - 100)
    close(portugal.series[TRADE[0]], (shipped("goods_exports_usd") * shipped("eur_per_usd")).dropna())
    permits = nc.load_study("portugal", stand_ins={"cement": "permits"}).series["cement"]
    close(nc.transform(permits, "pct_change"), shipped("dwelling_permits_change"))


def test_a_supplied_series_gets_the_papers_treatment(tmp_path):
    study = nc.load_study("portugal", synthetic_portuguese_folder(tmp_path))
    assert study.stand_ins == ("climate", "eurocoin")
    assert study.label("cement") == "Cement sales"
    table = study.model("model_4").table(study.releases)["2000Q1":"2019Q4"]
    real_cards = (synthetic_levels(1, season=0.1) / shipped("cpi")).dropna()
    for name, monthly in {"cement": synthetic_levels(0, season=0.1), "cards": real_cards}.items():
        close(table[name], nc.transform(nc.aggregate(monthly), "yoy")[table.index])


def test_the_external_folder_replaces_two_stand_ins(external):
    assert nc.load_study("portugal", external).stand_ins == ("cement", "cards", *TRADE)
    assert "spf" in nc.load_study("us", external).series


@pytest.mark.parametrize(
    ("file", "message"),
    [
        ("portugal/cemnet.csv", "Did you mean 'cement.csv'"),
        ("portugal/Cement.CSV", "Did you mean 'cement.csv'"),
        ("portugal/cement.xlsx", "Did you mean 'cement.csv'"),
        ("portgual/cement.csv", "Did you mean 'portugal'"),
        ("cement.csv", "Choose from: portugal, us"),
    ],
)
def test_a_misspelt_name_is_reported(tmp_path, file, message):
    write_series(tmp_path / file, synthetic_levels(0))
    with pytest.raises(nc.DataError, match=message):
        nc.load_study("portugal", tmp_path)


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("format_version = ", "format_version = 9", "Upgrade"),
        ("format_version = ", "# ", "Begin it with format_version = 3"),
        ("lag = 7", "lagg = 7", "series.payems: Unknown key 'lagg'. Did you mean 'lag'"),
        ("lag = 7", "lag = 'soon'", "series.payems.lag"),
        ("lag = 7", "lag = ", "not valid TOML.*line"),
        ("lag = 7", "lag = 7\ndivided_by = 'retail'", "cannot come out before retail"),
        ("lag = 7", "lag = 7\ndecimal = ','", "no reading options"),
        ("indpro + payems", "indpro + payrolls", "Unknown indicator 'payrolls'"),
        ("indpro + payems", "indpro + advance", "Unknown indicator 'advance'"),
        ("indpro + payems", "I(print(1))", "lists series only"),
        ("indpro + payems", ". - payrolls", "Unknown indicator 'payrolls'"),
        ("lag = 7", "lag = 7\nunit = 'yoyy'", "series.payems.unit: Unknown unit 'yoyy'. Did you mean 'yoy'"),
        ("lag = 7", "lag = 7\nunit = 'mom'\ncompound = 'change'", "Remove compound"),
        ("[models.all]", "[columns]\n[models.all]", "double brackets"),
        ("[models.all]", "[[columns]]\nfile = 'a'\nlags.soon = ['b']\n[models.all]", "table 1: list the"),
        ("[models.all]", "[[columns]]\nlags.5 = ['PAYEMS']\n[models.all]", "a second series called payems"),
        (
            "[models.all]",
            "[[columns]]\nfil = 'a'\nlags.5 = ['b']\n[models.all]",
            "table 1: Unknown key 'fil'",
        ),
        ("exclude = []", "exclude = ['2020Q5']", "must be a quarter"),
        ('"PAYEMS.csv"', '"absent.csv"', "absent.csv"),
    ],
)
def test_a_faulty_study_names_the_place(tmp_path, old, new, message):
    shutil.copytree(ROOT / "data" / "us", tmp_path / "us")
    path = tmp_path / "us" / "example.toml"
    path.write_text(path.read_text(encoding="utf-8").replace(old, new), encoding="utf-8")
    with pytest.raises(nc.NowcastError, match=message):
        nc.load_study(path)


def test_a_dot_is_every_indicator():
    study = nc.load_study("example", changes={"models.all.formula": "target ~ . - indpro"})
    assert study.variables("all") == ["retail", "payems", "sentiment"]


@pytest.mark.parametrize(
    "kind", ["ridge", "midas_almon", "midas_unrestricted", pytest.param("factor", marks=pytest.mark.slow)]
)
def test_every_kind_of_model_nowcasts(kind):
    study = nc.load_study("example", changes={"models.all.kind": kind, "estimation.correction": "qoq"})
    result = nc.outlook(study.ensemble(), study.releases.today())
    assert 0 < result.members["all"] < 1.5
    assert len(result.members) == 8


def test_an_edit_to_a_series_reaches_a_calendar_already_in_use():
    study = nc.load_study("example")
    before = nc.outlook(study.ensemble(), study.releases.today()).nowcast
    study.series["payems"].iloc[-1] *= 1.01
    edited = nc.outlook(study.ensemble(), study.releases.today()).nowcast
    study.series["payems"] = nc.load_study("example").series["payems"]
    assert edited > before == nc.outlook(study.ensemble(), study.releases.today()).nowcast


def test_compound_is_a_unit(portugal):
    study = nc.load_study("portugal", stand_ins={"cement": "permits"})
    assert (study.unit("cement").name, portugal.unit("cement").name) == ("mom", "level")
    close(study.given["cement"], shipped("dwelling_permits_change"))
