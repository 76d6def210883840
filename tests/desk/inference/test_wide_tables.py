"""Wide tables and frames. All series here are synthetic."""

import numpy as np
import pandas as pd
import pytest
from helpers import close, synthetic_levels

import nowcastlib as nc
from nowcastlib.desk.inference.frames import draft_frame
from nowcastlib.desk.inference.infer import infer_study
from nowcastlib.desk.inference.inputs import DataFile
from nowcastlib.errors import LeftOutWarning
from nowcastlib.sources.tables import series_table

GDP = 70 * synthetic_levels(0, 40, "2010Q1", "Q")


def table(count=3, heading="x{}", **more):
    columns = {heading.format(n): synthetic_levels(n + 1, 122, "2010-01") for n in range(count)}
    by_month = {n: s.set_axis(s.index.asfreq("M", "end")) for n, s in {"gdp": GDP, **columns, **more}.items()}
    return pd.DataFrame(by_month).sort_index().rename_axis("date")


def infer(folder, frame, lags=None, as_of=None, **choice):
    frame.to_csv(path := folder / "table.csv")
    if lags is not None:
        (folder / "lags.csv").write_bytes(lags if isinstance(lags, bytes) else lags.encode())
    files = DataFile(path, names=["gdp"]), [DataFile(path, whole=True, **choice)]
    text, said = infer_study(*files, folder, as_of, lags=None if lags is None else folder / "lags.csv")
    (folder / "study.toml").write_text(text, encoding="utf-8")
    return nc.load_study(folder / "study.toml"), text, said


def test_a_wide_table_is_read_once_and_told_briefly(tmp_path, monkeypatch):
    opened, load = [], series_table.load
    monkeypatch.setattr(series_table, "load", lambda path: opened.append(path) or load(path))
    study, text, said = infer(tmp_path, table(40, "Series no. {}"))
    assert len(study.variables()) == 40
    assert study.label("series_no_7") == "Series no. 7"
    assert len(opened) == 2  # to infer, and to load
    assert text.count("table.csv") < 5
    assert len(said) < 6


def test_headings_without_latin_letters_take_a_line_each(tmp_path):
    frame = table(12).set_axis(["gdp", *"甲乙丙丁戊己庚辛壬癸子丑"], axis=1)
    study, text, _ = infer(tmp_path, frame)
    assert {study.label(name): study.series[name].iloc[5] for name in study.variables()} == pytest.approx(
        frame.iloc[5, 1:].to_dict()
    )
    assert sum("table.csv" in line and "lag =" in line for line in text.splitlines()) >= 11


def test_what_adds_nothing_is_left_out_with_its_reason(tmp_path):
    first = table()["x0"]
    copies = {
        "rate": (100 * GDP.pct_change(4)).round(1),
        "rebased": (GDP / 130).round(1),
        "fraction": GDP.pct_change(),
        "total": GDP.groupby(GDP.index.year).cumsum(),
        "stepped": GDP.resample("M").ffill() / 3,
    }
    frame = table(flat=0 * first + 4, twin=(13 * first[6:] - 200).round(1), **copies)
    frame["broken"] = (first + np.arange(122) % 7).astype(object).where(frame.index != "2015-02", "1.2.3")
    study, _, said = infer(tmp_path, frame, leave_out=["X2"])
    assert study.variables() == ["x0", "x1"]
    reasons = dict(study.left_out)
    assert "1.2.3" in reasons.pop("broken")
    assert reasons == dict.fromkeys(copies, "it is the target in another form") | {
        "flat": "it is constant",
        "twin": "it repeats 'x0'",
    }
    assert "Left out, twin: it repeats 'x0'" in said


def test_a_monthly_estimate_of_the_target_stays():
    monthly = synthetic_levels(9, 122, "2010-01")
    assert not draft_frame(
        {"gdp": 70 * nc.aggregate(monthly[:120]), "monthly": monthly}, "gdp"
    ).study.left_out


def test_names_pick_several_series_and_share_a_unit(tmp_path):
    study, _, _ = infer(tmp_path, table(), names=["x2", "x0"], unit="unadjusted")
    assert {name: study.regressor(name).seasonal for name in study.variables()} == {"x2": True, "x0": True}


def test_every_sheet_of_a_workbook(tmp_path):
    with pd.ExcelWriter(path := tmp_path / "book.xlsx") as book:
        GDP.rename("gdp").to_timestamp().to_excel(book, sheet_name="Accounts")
        for number in range(2):
            sales = synthetic_levels(number + 1, 122, "2010-01").rename("sales")
            sales.to_timestamp().to_excel(book, sheet_name=f"Region {number}")
    text, _ = infer_study(DataFile(path, {"sheet": "Accounts"}), [DataFile(path, whole=True)], tmp_path)
    (tmp_path / "study.toml").write_text(text, encoding="utf-8")
    study = nc.load_study(tmp_path / "study.toml")
    assert [study.label(name) for name in study.variables()] == ["Region 0: sales", "Region 1: sales"]


def test_a_saved_study_takes_a_new_month_and_ignores_a_new_column(tmp_path):
    frame = table(10)
    infer(tmp_path, frame.iloc[:-1, :-1])
    frame.iloc[:, ::-1].to_csv(tmp_path / "table.csv")
    study = nc.load_study(tmp_path / "study.toml")
    assert len(study.variables()) == 9
    close(study.series["x3"], frame["x3"])


def test_no_later_value_sways_a_replay(tmp_path):
    frame = table(twin=table()["x0"] * 2)
    later = frame.copy()
    later.loc["2017-06":] = -later.loc["2017-06":] + np.random.default_rng(0).normal(size=(33, 5))
    assert infer(tmp_path, frame, as_of="2017-06-01")[1] == infer(tmp_path, later, as_of="2017-06-01")[1]


@pytest.mark.parametrize(
    "text",
    [
        "series,lag\ngdp,60\nx0,-5\nx1,\nx2,9\n",
        '"","series","lag_days","unit"\n"1","gdp",60,NA\n"2","x0",-5,NA\n"3","x1",NA,NA\n',
        "Series,Lag (days)\ngdp,60 days\nx0,-5\nx1,-\n",
        "Release calendar\n\nNote;Lag;Series\r\nx;60,0;GDP\r\n;-5;x0\r\n;;\r\n".encode("utf-16"),
    ],
)
def test_lags_are_taken_where_given(tmp_path, text):
    study, _, _ = infer(tmp_path, table(), text, leave_out=["x2"])
    assert study.releases.lags == {"gdp": 60, "x0": -5, "x1": 15}


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("series,lag\ngpd,60", "lags.csv: row 2: Unknown series 'gpd'. Did you mean 'gdp'"),
        ("series,lag\nx0,1.5", "row 2: the lag of 'x0' is '1.5'"),
        ("series,lag\nx0,400", "between -90 and 360"),
        ("series,lag\nx0,4\nX0,5", "row 3: 'X0' has two lags"),
        ("series,unit\nx0,yoyy", "row 2: for 'x0': Unknown unit 'yoyy'. Did you mean 'yoy'"),
        ("series,lag,transform\nx0,,log", "row 2: for 'x0': Unknown transform 'log'"),
        ("series,label\nx0,Sales\nx1,Sales", "two series would be called 'Sales'"),
        ("", "lags.csv"),
        ("a,b\nx0,4", "needs the headings series,lag"),
    ],
)
def test_faulty_lags(tmp_path, text, message):
    with pytest.raises(nc.DataError, match=message):
        infer(tmp_path, table(), text)


def test_too_many_series_are_refused(tmp_path):
    frame = pd.DataFrame(1.5, table().index[:5], ["gdp", *(f"x{n}" for n in range(501))])
    with pytest.raises(nc.DataError, match="501 indicators, and the limit is 500"):
        infer(tmp_path, frame)


def test_a_frame_gives_the_files_study_and_can_be_saved(tmp_path):
    frame = table(
        2, **{"=1+1": synthetic_levels(7, 121, "2010-01"), "value": synthetic_levels(8, 90, "2012-09")}
    )
    daily = synthetic_levels(5, 900, "2017-09-01", "D")
    frame = frame.to_timestamp().join(daily.to_timestamp().rename("Oil, $"), how="outer").assign(note="text")
    draft = draft_frame(frame.reset_index(names="date"), "gdp", lags={"x0": 40})
    saved = nc.load_study(draft.save(tmp_path))
    assert list(saved.left_out) == ["note"]
    assert saved.spec == draft.study.spec
    for name, series in draft.study.series.items():
        pd.testing.assert_series_equal(saved.series[name], series, check_names=False)
    close(saved.daily["oil"], daily)
    assert "=1+1" not in (tmp_path / "monthly.csv").read_text(encoding="utf-8")
    from_file, from_frame = infer(tmp_path, table())[0], draft_frame(table(), "gdp").study
    assert from_file.ensemble() == from_frame.ensemble()


@pytest.mark.parametrize(
    ("frame", "options", "message"),
    [
        (table().rename(columns={"gdp": "GDP"}), {}, "Did you mean 'GDP'"),
        (table().rename(columns={"x1": "x0"}), {}, "Two columns are called 'x0'"),
        (table(), {"leave_out": ["y"]}, "Unknown column 'y'"),
        (table(), {"units": {"x0": "percent"}}, "Unknown unit 'percent'"),
        (table(), {"lags": {"x0": "soon"}}, "the lag of 'x0' is 'soon'"),
        (table(), {"lags": {"x0": {"lable": "Sales"}}}, "Did you mean 'label'"),
        (table(), {"lags": 15}, "lags goes by column"),
        (table().reset_index(drop=True), {}, "needs dates"),
        (GDP, {}, "Give a DataFrame"),
    ],
)
def test_faulty_frames(frame, options, message):
    with pytest.raises(nc.NowcastError, match=message):
        draft_frame(frame, "gdp", **options)


DESCRIBED = """series,lag,label,group,unit,transform
gdp,60,Real GDP,,level,
x0,,"Sales, ""retail""\",Hard data,,diff
x1,20,Confidence,Surveys,Unadjusted,
"""


@pytest.mark.parametrize("count", [3, 12])
def test_the_lags_file_describes_each_series(tmp_path, count):
    study, _, _ = infer(tmp_path, table(count), DESCRIBED)
    names = ["gdp", "x0", "x1", "x2"]
    assert [study.label(name) for name in names] == ["Real GDP", 'Sales, "retail"', "Confidence", "x2"]
    assert [study.group(name) for name in names] == ["", "Hard data", "Surveys", ""]
    assert [study.lags[name] for name in names] == [60, 15, 20, 15]
    assert (study.spec.title, study.used["x0"].transform, study.unit("x1").name) == (
        "Real GDP",
        "diff",
        "unadjusted",
    )
    rows = pd.read_csv(tmp_path / "lags.csv")
    for lags in (rows, rows.set_index("series"), rows.set_index("series").to_dict("index")):
        draft = draft_frame(table(count), "gdp", lags=lags, title="Spain")
        assert draft.study.ensemble() == study.ensemble() and draft.study.spec.title == "Spain"
        assert nc.load_study(draft.save(tmp_path / "frame")).label("x0") == 'Sales, "retail"'


def test_a_label_changes_no_choice():
    labels = {"x0": {"label": "PMI survey"}, "x1": {"label": "Production, y/y"}, "gdp": {"label": "Growth"}}
    plain, named = (draft_frame(table(), "gdp", lags=lags).study for lags in (None, labels))
    assert plain.ensemble() == named.ensemble() and not named.used["gdp"].doubt


def test_an_agencys_own_column_of_units_is_passed_over_with_a_note(tmp_path):
    study, _, said = infer(tmp_path, table(), "series,lag,unit\ngdp,60,EUR\nx0,5,Index\nx1,9,Persons\n")
    assert study.lags["x1"] == 9 and "column unit" in said[-1]


@pytest.mark.parametrize("heading", ["lable", "lag_months", "groups"])
def test_a_misspelt_heading_is_passed_over_with_a_note(tmp_path, heading):
    study, _, said = infer(tmp_path, table(), f"series,unit,{heading},source\ngdp,level,2,INE\n")
    assert list(study.left_out) == [f"the lags' column {heading}"] and heading in said[-1]


def test_what_the_reader_left_out_is_among_the_warnings(tmp_path):
    infer(tmp_path, table())
    with (tmp_path / "table.csv").open("a", encoding="utf-8") as file:
        file.write("Total,,4321,,\n")
    with pytest.warns(LeftOutWarning, match="4321"):
        result = nc.nowcast(tmp_path / "study.toml", warn=False)
    (text,) = [one.text for one in result.findings if one.kind == "unread" and not one.serious]
    assert text.startswith("table.csv: ") and "4321" in text


def test_a_label_with_a_bare_comma_is_refused_and_not_cut_short(tmp_path):
    with pytest.raises(nc.DataError, match="row 3: it has more cells than headings"):
        infer(tmp_path, table(3), "series,lag,label\ngdp,60,Real GDP\nx0,15,Sales, retail\n")
