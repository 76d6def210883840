import csv
import json
import re
import shutil
from hashlib import sha256

import nbformat
import openpyxl
import pytest
from helpers import ROOT, close, contents, write_series

import nowcastlib as nc
from nowcastlib.cli import main

US, PORTUGAL = ROOT / "data" / "us", ROOT / "data" / "portugal"
HOSTILE = ["<b>PIB</b> & 50% #1_$", "=1+1", r"$x^$ \input{a} #panic() @a *b*"]
OLD_NOTEBOOK = ROOT / "tests" / "formats" / "v1" / "notebook.py"  # as users stored it: never update it


def bare(target, *indicators):
    return ["--target", target, *(part for path in indicators for part in ("--indicator", path))]


def command(*arguments):
    return main(list(map(str, arguments)))


def outputs(out):
    return json.loads((out / "nowcast.json").read_bytes()), (out / "report.html").read_text(encoding="utf-8")


def report(out, *arguments):
    assert command("report", *arguments, "--out", out) == 0
    return outputs(out)


def rerun(folder, monkeypatch):
    """Run report.ipynb as far as its nowcast, from its own folder as Jupyter would."""
    monkeypatch.chdir(folder)
    names = {}
    for cell in nbformat.read("report.ipynb", 4).cells:
        if cell.cell_type == "code" and "result" not in names:
            exec(cell.source, names)
    return names["result"]


US_FILES = bare(US / "GDPC1.csv", *(US / f"{name}.csv" for name in ("RSAFS", "INDPRO", "PAYEMS", "UMCSENT")))


def test_bare_files_from_the_command_to_a_moved_folder(tmp_path, economy, capsys, monkeypatch):
    monkeypatch.chdir(tmp_path)
    rebased = economy["sales"].mask(economy["sales"].index >= "2025-02", lambda values: 0.7 * values)
    series = {"gdp": economy["gdp"], "sales": rebased, "orders": economy["orders"]}
    for name, values in series.items():
        write_series(tmp_path / "data" / name / "download.csv", values, name)  # namesakes, as downloads are
    out, before = tmp_path / "out", nc.nowcast(series, as_of="2025-02-20")
    out.mkdir()
    (out / "nowcast.json").write_text(before.to_json(), encoding="utf-8")
    (out / "study.toml").write_text("# edited", encoding="utf-8")
    saved, html = report(out, *bare(*(f"data/{name}/download.csv" for name in series)), "--previous", "out")

    assert (saved["format_version"], saved["quarter"], saved["measure"]) == (2, "2025Q1", "qoq")
    close(saved["nowcast"], nc.nowcast(series, warn=False).nowcast)
    close(sum(saved["change"]["parts"].values()), saved["nowcast"] - before.nowcast)
    digest = sha256((tmp_path / "data/gdp/download.csv").read_bytes()).hexdigest()
    assert {"file": "download.csv", "sha256": digest} in saved["inputs"]
    assert (saved["findings"][0]["label"], saved["findings"][0]["period"]) == ("sales", "2025-02")
    said, text = capsys.readouterr().out, " ".join(html.split())
    assert all(f"Warning: {warning}" in said and warning in text for warning in saved["warnings"])
    order = [
        "is set to shrink",
        "sales jumps",
        "is read as a level",
        "Recent growth",
        "replayed from",
        "has changed",
    ]
    assert sorted(order, key=text.rindex) == order
    assert {path.name for path in out.iterdir()} - {"nowcast-1.json"} == {
        *(f"report.{kind}" for kind in ("html", "pdf", "docx", "ipynb")),
        *("figures", "nowcast.json", "study.toml", "study-1.toml"),
    }
    assert (out / "study-1.toml").read_text(encoding="utf-8") == "# edited"
    close(nc.nowcast(out / "study.toml", warn=False).nowcast, saved["nowcast"])

    shutil.rmtree(tmp_path / "data")
    again = rerun(shutil.move(out, tmp_path / "elsewhere"), monkeypatch)
    assert json.loads(again.to_json())["change"] == saved["change"]


@pytest.mark.slow
def test_a_frame_of_growth_on_the_year(tmp_path, economy, monkeypatch):
    frame = economy | {"gdp": 100 * economy["gdp"].pct_change(4).dropna()}
    earlier = nc.nowcast(frame, unit="yoy", as_of="2025-02-20")
    result = nc.nowcast(frame, unit="yoy", previous=earlier)
    assert result.report(tmp_path) == tmp_path / "report.html"
    saved, html = outputs(tmp_path)
    assert [saved[key] for key in ("measure", "nowcast", "lower", "upper")] == ["yoy", None, None, None]
    assert set(saved["annualised"].values()) == {None}
    close([saved["yoy"]["nowcast"], saved["change"]["previous"]], [result.nowcast, earlier.nowcast])
    assert "year-on-year in 2025Q1" in " ".join(html.split())
    assert "quarter-on-quarter" not in " ".join(html.split()).lower()
    close(nc.read_nowcast(tmp_path).yoy, result.nowcast)
    close(nc.nowcast(tmp_path / "study.toml").nowcast, result.nowcast)
    close(rerun(tmp_path, monkeypatch).nowcast, result.nowcast)


@pytest.mark.slow
def test_a_saved_study_gives_the_same_report(tmp_path):
    saved, _ = report(tmp_path / "first", *US_FILES, "--exclude-pandemic", "--previous", ROOT / "figures")
    assert -0.5 < saved["lower"] < saved["nowcast"] < saved["upper"] < 1.6
    again, _ = report(tmp_path / "first", tmp_path / "first" / "study.toml")
    assert again == saved | {"change": None}
    assert not list((tmp_path / "first" / "figures").glob("nowcast_change*"))


def test_bare_portuguese_data():
    names = ("gdp", "esi", "industrial_production", "cars", "confidence_retail")
    data = {name: nc.read_series(PORTUGAL / f"{name}.csv")[:"2021-12"] for name in names}
    result = nc.nowcast(data | {"confidence_retail": data["confidence_retail"][:"2021-06"]})
    assert str(result.quarter) == "2021Q4"
    assert -1 < result.nowcast < 3
    assert {(f.kind, f.label) for f in result.findings} == {
        ("adjusted", "cars"),
        ("stale", "confidence_retail"),
    }


def test_a_useless_indicator_is_called_so():
    data = {name: nc.read_series(PORTUGAL / f"{name}.csv")[:"2021-12"] for name in ("gdp", "eur_per_usd")}
    with pytest.warns(nc.NowcastWarning) as raised:
        nc.nowcast(data)
    assert "without 2020-21: the method does not beat" in str(raised[-1].message)


def test_names_stay_text_and_an_analysts_own_text_is_reported(tmp_path):
    target = write_series(tmp_path / "gdp.csv", nc.read_series(US / "GDPC1.csv"), HOSTILE[0])
    book = openpyxl.Workbook()
    book.active.append(["Month", *HOSTILE[1:]])
    book.active["B1"].data_type = "s"
    payrolls = nc.read_series(US / "PAYEMS.csv")
    for month, value in nc.read_series(US / "INDPRO.csv").items():
        book.active.append([month.start_time, value, payrolls[month]])
    book.save(tmp_path / "both.xlsx")
    named = [part for name in HOSTILE[1:] for part in ("--indicator", tmp_path / "both.xlsx", "--name", name)]
    assert command("new", tmp_path / "mine") == 0
    with (tmp_path / "mine" / "nowcast.py").open("a", encoding="utf-8") as notebook:
        notebook.write('\n# %% [markdown]\n# A view of *my own*.\n\n# %%\nshow.say("A line of my own.")\n')
    own = ["--notebook", tmp_path / "mine" / "nowcast.py"]
    saved, html = report(tmp_path / "out", "--target", target, *named, *own)
    assert "A view of <em>my own</em>." in html and "A line of my own." in html
    figures = tmp_path / "out" / "figures"
    assert [series["label"] for series in saved["series"].values()] == HOSTILE
    assert "&lt;b&gt;PIB&lt;/b&gt; &amp; 50% #1_$" in html
    assert "<b>PIB" not in html
    latex = (figures / "nowcast_choices.tex").read_text(encoding="utf-8")
    assert r"\textless{}b\textgreater{}PIB\textless{}/b\textgreater{} \& 50\% \#1\_\$" in latex
    assert r"\input" not in latex
    cells = {
        cell
        for path in figures.glob("*.csv")
        for row in csv.reader(path.read_text("utf-8").splitlines())
        for cell in row
    }
    assert "'=1+1" in cells
    assert "=1+1" not in cells
    shown = [
        output
        for cell in json.loads((tmp_path / "out" / "report.ipynb").read_bytes())["cells"]
        for output in cell.get("outputs", ())
    ]
    assert not any("<b>PIB" in "".join(output.get("data", {}).get("text/html", "")) for output in shown)


@pytest.mark.slow
def test_an_input_that_lies_where_its_copy_would_go_is_never_cleared(tmp_path, economy):
    own = write_series(tmp_path / "figures" / "inputs" / "data" / "gdp.csv", economy["gdp"], "gdp")
    report(tmp_path, *bare(own, write_series(tmp_path / "sales.csv", economy["sales"], "sales")))
    report(tmp_path, "example")
    assert [path.name for path in own.parent.iterdir()] == ["gdp.csv"]


def test_a_new_study_is_the_worked_example(tmp_path, capsys):
    assert command("new", tmp_path) == 0
    close(nc.nowcast(tmp_path / "study.toml").rates, nc.nowcast("example").rates)
    assert 'study_file = "study.toml"' in (tmp_path / "nowcast.py").read_text(encoding="utf-8")
    assert command("new", tmp_path) == 1
    assert "not an empty folder" in capsys.readouterr().err


def test_a_second_parameters_cell_is_refused(tmp_path, capsys):
    edited = tmp_path / "mine.py"
    second = '\n# %% tags=["parameters"]\nquarter = ""\n'
    edited.write_text((ROOT / "notebooks" / "nowcast.py").read_text(encoding="utf-8") + second, "utf-8")
    assert command("report", "example", "--notebook", edited, "--quarter", "2026Q2", "--out", tmp_path) == 1
    assert "second cell tagged parameters" in capsys.readouterr().err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (bare(US / "GDPC1.csv", "absent.csv"), "absent.csv"),
        ([*US_FILES, "--previous", "nowhere"], "Name an earlier report's folder"),
        (["absent.toml"], "Cannot open the study file"),
        pytest.param(["example", "--as-of", "1980-01-01"], "Choose a later date", marks=pytest.mark.slow),
        pytest.param(["example", "--quarter", "2031Q1"], "in the year before 2031Q1", marks=pytest.mark.slow),
        pytest.param(
            [*US_FILES[:2], "--unit", "unadjusted", *US_FILES[2:], "--notebook", OLD_NOTEBOOK],
            "leads with quarter-on-quarter growth",
            marks=pytest.mark.slow,
        ),
    ],
)
def test_a_failed_report_loses_nothing(tmp_path, capsys, arguments, message):
    for name in ("report.html", "study.toml"):
        (tmp_path / name).write_bytes(b"old")
    before = contents(tmp_path)
    assert command("report", *arguments, "--out", tmp_path) == 1
    assert message in capsys.readouterr().err
    assert contents(tmp_path) == before


@pytest.mark.parametrize("version", ["v1", "v2", pytest.param("v3", marks=pytest.mark.slow)])
def test_what_an_earlier_release_stored_still_works(tmp_path, version):
    """A study, a nowcast and a notebook as it wrote them. Never regenerate them: migrate instead."""
    stored = shutil.copytree(ROOT / "tests" / "formats", tmp_path / "formats") / version
    own = ["--previous", stored, "--notebook", stored / "notebook.py", "--title", "A new title"]
    saved, html = report(tmp_path / "out", stored / "study.toml", *own)
    close(list(saved["change"]["parts"].values()), [0, 0, 0])
    assert "What has changed" in html and "A new title: nowcast for" in html
    old = json.loads((stored / "nowcast.json").read_bytes())
    close(*([one["yoy"][key] for key in ("nowcast", "lower", "upper")] for one in (saved, old)))
    assert set(old) <= set(saved)


def test_the_notebook_that_is_handed_out_imports_only_what_is_public():
    source = (ROOT / "notebooks" / "nowcast.py").read_text(encoding="utf-8")
    assert re.findall(r"^ *(?:from \S+ )?import .*", source, re.MULTILINE) == [
        "import pandas as pd",
        "import nowcastlib as nc",
        "from nowcastlib.publish import plots",
    ]


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format_version": 3}', "Upgrade"),
        ('{"format_ver', "damaged"),
        ("[]", "damaged"),
        ('{"format_version": NaN}', "damaged"),
    ],
)
def test_an_unreadable_saved_nowcast(tmp_path, text, message):
    (tmp_path / "nowcast.json").write_text(text, encoding="utf-8")
    with pytest.raises(nc.DataError, match=message):
        nc.read_nowcast(tmp_path)
