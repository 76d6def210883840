import csv
import json
import re
import shutil
from hashlib import sha256

import openpyxl
import pytest
from helpers import ROOT, close, contents, nowcast, write_series

import nowcastlib as nc

US, PORTUGAL = ROOT / "data" / "us", ROOT / "data" / "portugal"
HOSTILE = ["<b>PIB</b> & 50% #1_$", "=1+1", r"$x^$ \input{a} #panic() @a *b*"]


def bare(target, *indicators):
    return ["--target", target, *(part for path in indicators for part in ("--indicator", path))]


def report(out, *arguments):
    done = nowcast("report", *arguments, "--out", out, check=True)
    return (
        json.loads((out / "nowcast.json").read_bytes()),
        (out / "report.html").read_text(encoding="utf-8"),
        done.stdout,
    )


US_FILES = bare(US / "GDPC1.csv", *(US / f"{name}.csv" for name in ("RSAFS", "INDPRO", "PAYEMS", "UMCSENT")))


def test_bare_us_files_and_their_saved_study(tmp_path):
    saved, html, said = report(tmp_path / "first", *US_FILES, "--exclude-pandemic")
    assert (saved["format_version"], saved["quarter"]) == (1, "2026Q1")
    assert -0.5 < saved["lower"] < saved["nowcast"] < saved["upper"] < 1.6
    assert len(saved["models"]) == 5
    assert {"file": "GDPC1.csv", "sha256": sha256((US / "GDPC1.csv").read_bytes()).hexdigest()} in saved[
        "inputs"
    ]
    assert "RSAFS: monthly; lag = 45" in html and "RSAFS: monthly; lag = 45" in said
    assert {path.name for path in (tmp_path / "first").iterdir()} == {
        "figures",
        "nowcast.json",
        "report.html",
        "report.ipynb",
        "report.pdf",
        "study.toml",
    }
    assert report(tmp_path / "second", tmp_path / "first" / "study.toml")[0] == saved
    assert report(tmp_path / "first", *US_FILES)[0]["nowcast"] != saved["nowcast"]
    assert "2021Q4" in (tmp_path / "first" / "study-1.toml").read_text(encoding="utf-8")


def test_bare_portuguese_files(tmp_path):
    files = [
        PORTUGAL / f"{name}.csv"
        for name in ("gdp", "esi", "industrial_production", "cars", "confidence_retail")
    ]
    saved, html, _ = report(tmp_path, *bare(*files))
    assert saved["quarter"] == "2021Q4"
    assert -1 < saved["nowcast"] < 3
    assert "cars looks seasonal" in html
    assert "confidence_retail is stale" in html


def test_a_useless_indicator_is_called_so(tmp_path):
    _, html, _ = report(tmp_path, *bare(PORTUGAL / "gdp.csv", PORTUGAL / "eur_per_usd.csv"))
    assert re.search(r'class="warning">Track record, without 2020-21: the method does not beat .*Theta', html)


def test_a_replay_and_the_change_since(tmp_path):
    before, _, _ = report(tmp_path, "example", "--as-of", "2026-02-10")
    assert len(before["series"]["payems"]["values"]) == 34 * 12 + 1
    after, html, _ = report(tmp_path, "example", "--previous", tmp_path)
    close(sum(after["change"]["parts"].values()), after["nowcast"] - before["nowcast"])
    assert "What has changed" in html
    report(tmp_path, "example")
    assert not list((tmp_path / "figures").glob("nowcast_change*"))


def test_names_stay_text_in_every_output(tmp_path):
    target = write_series(tmp_path / "gdp.csv", nc.read_series(US / "GDPC1.csv"), HOSTILE[0])
    book = openpyxl.Workbook()
    book.active.append(["Month", *HOSTILE[1:]])
    book.active["B1"].data_type = "s"
    payrolls = nc.read_series(US / "PAYEMS.csv")
    for month, value in nc.read_series(US / "INDPRO.csv").items():
        book.active.append([month.start_time, value, payrolls[month]])
    book.save(tmp_path / "both.xlsx")
    named = [part for name in HOSTILE[1:] for part in ("--indicator", tmp_path / "both.xlsx", "--name", name)]
    saved, html, _ = report(tmp_path / "out", "--target", target, *named)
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
    outputs = [
        output
        for cell in json.loads((tmp_path / "out" / "report.ipynb").read_bytes())["cells"]
        for output in cell.get("outputs", ())
    ]
    assert not any("<b>PIB" in "".join(output["data"].get("text/html", "")) for output in outputs)


def test_a_new_study_runs_with_its_edited_notebook(tmp_path):
    nowcast("new", tmp_path / "mine", check=True)
    with (tmp_path / "mine" / "nowcast.py").open("a", encoding="utf-8") as notebook:
        notebook.write('\n# %%\nshow.say("A line of my own.")\n')
    saved, html, _ = report(
        tmp_path / "out", tmp_path / "mine" / "study.toml", "--notebook", tmp_path / "mine" / "nowcast.py"
    )
    close(saved["nowcast"], json.loads((ROOT / "figures" / "nowcast.json").read_bytes())["nowcast"])
    assert "A line of my own." in html
    assert "not an empty folder" in nowcast("new", tmp_path / "mine").stderr


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        (bare(US / "GDPC1.csv", "absent.csv"), "absent.csv"),
        ([*US_FILES, "--previous", "nowhere"], "Name an earlier report's folder"),
        (["example", "--as-of", "1980-01-01"], "Choose a later date"),
        (["example", "--quarter", "2031Q1"], "no published value in the year before 2031Q1"),
        (["absent.toml"], "Cannot open the study file"),
    ],
)
def test_a_failed_report_loses_nothing(tmp_path, arguments, message):
    for name in ("report.html", "study.toml"):
        (tmp_path / name).write_bytes(b"old")
    before = contents(tmp_path)
    assert message in nowcast("report", *arguments, "--out", tmp_path).stderr
    assert contents(tmp_path) == before


def test_files_of_format_version_1_still_open(tmp_path):
    """Stored as the first release wrote them. Never regenerate them: migrate instead."""
    stored = shutil.copytree(ROOT / "tests" / "formats" / "v1", tmp_path / "v1")
    saved, _, _ = report(tmp_path / "out", stored / "study.toml", "--previous", stored)
    close(list(saved["change"]["parts"].values()), [0, 0, 0])


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ('{"format_version": 2}', "Upgrade"),
        ('{"format_ver', "damaged"),
        ("[]", "damaged"),
        ('{"format_version": NaN}', "damaged"),
    ],
)
def test_an_unreadable_saved_nowcast(tmp_path, text, message):
    (tmp_path / "nowcast.json").write_text(text, encoding="utf-8")
    with pytest.raises(nc.DataError, match=message):
        nc.read_nowcast(tmp_path)
