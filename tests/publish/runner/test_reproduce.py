import io
import json
import os
import platform
import re
import shutil

import matplotlib.pyplot as plt
import nbformat
import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, close, contents, nowcast, synthetic_portuguese_folder

import nowcastlib as nc
from nowcastlib.publish.contents import successors
from nowcastlib.publish.records import Record, record_path, write_text
from nowcastlib.publish.runner.reference import agreement
from nowcastlib.publish.runner.reproduce import reproduce, select

NUMBER = re.compile(r"-?\d+\.\d+(?:e-?\d+)?|\d+e-?\d+")


def stale_files(committed, fresh):
    """The files of two figures/ folders that differ by more than another machine's rounding."""
    old, new = contents(committed), contents(fresh)
    return sorted(
        str(name)
        for name in old | new
        if name not in old or name not in new or not alike(name, old[name], new[name])
    )


def alike(name, old, new):
    if old == new:
        return True
    if name.suffix == ".png":
        one, other = (plt.imread(io.BytesIO(image)) for image in (old, new))
        return one.shape == other.shape and (np.abs(one - other).max(axis=2) > 0.2).mean() < 1e-4
    if name.suffix == ".pdf":
        return (
            old.endswith(b"%%EOF\n") and abs(len(old) / len(new) - 1) < 0.01
        )  # its PNG twin shows the content
    one, other = old.decode(), new.decode()
    numbers = (np.array(NUMBER.findall(text), dtype=float) for text in (one, other))
    return NUMBER.sub("", one) == NUMBER.sub("", other) and np.allclose(*numbers, rtol=0, atol=1e-7)


def read(folder, name):
    return pd.read_csv(folder / "figures" / f"{name}.csv", dtype={"printed": str})


def test_the_committed_figures_are_current(rebuilt):
    assert not stale_files(ROOT / "figures", rebuilt / "figures"), "run: python run.py"
    assert agreement(rebuilt / "figures").startswith("This machine's numbers agree")


def test_stale_figures_are_noticed(rebuilt, tmp_path):
    copy = shutil.copytree(rebuilt / "figures", tmp_path / "figures")
    shutil.copy(copy / "pt_figure_2.png", copy / "pt_figure_3.png")
    (copy / "us_table_1.csv").write_bytes(
        (copy / "us_table_1.csv").read_bytes().replace(b"0.9503", b"0.9504")
    )
    (copy / "us_table_1.tex").unlink()
    assert stale_files(copy, rebuilt / "figures") == ["pt_figure_3.png", "us_table_1.csv", "us_table_1.tex"]


@pytest.mark.slow
def test_a_second_run_changes_no_byte(rebuilt, tmp_path):
    out = shutil.copytree(rebuilt, tmp_path / "again")
    (out / "figures" / "us_table_1.csv").write_text("rmse\n9\n")  # the check must not go by the first run
    said = nowcast("reproduce", "--out", out, check=True).stdout
    assert said.splitlines()[-1].startswith("This machine's numbers agree")
    first = contents(rebuilt)
    assert [name for name, content in contents(out).items() if first.get(name) != content] == []


def test_the_ledger(rebuilt):
    ledger = read(rebuilt, "ledger")
    published = pd.read_csv(ROOT / "data" / "published.csv", dtype=str)
    assert list(ledger) == [*published, "ours", "verdict", "cause"]
    pd.testing.assert_frame_equal(ledger[list(published)], published)
    exact = ledger["verdict"] == "exact"
    assert exact[ledger["paper"] == "us"].sum() == 25
    assert exact[ledger["row"].str.startswith("theta")].sum() >= 17
    assert exact[ledger["column"] == "ma1_coefficient"].all()
    assert ledger["cause"][~exact].notna().all()
    assert set(ledger["row"][ledger["ours"].isna()]) == {"tdi"}


def test_every_exhibit_of_both_papers_is_there(rebuilt):
    figures = [f"us_figure_{n}" for n in range(1, 6)] + [f"pt_figure_{n}" for n in range(1, 8)]
    tables = ["us_table_1", "us_case_2020", "pt_table_1", *(f"pt_table_a{n}" for n in range(1, 6))]
    expected = {f"{name}.{kind}" for name in figures for kind in ("png", "pdf", "csv")}
    expected |= {f"{name}.{kind}" for name in tables for kind in ("csv", "tex")}
    assert expected <= {path.name for path in (rebuilt / "figures").iterdir()}


def test_the_audits_files(rebuilt):
    claims, board = read(rebuilt, "claims"), read(rebuilt, "scoreboard")
    assert list(claims) == ["paper", "claim", "verdict", "evidence", "basis", "in_paper"]
    assert set(claims["verdict"]) == {"holds", "mixed", "fails", "not replicated", "cannot be tested"}
    assert set(claims["basis"]) == {"print", "same data", "stand-ins"}
    assert list(board)[:9] == ["study", "model", "day", "sample", "truth", "n", "rmse", "mae", "dm_p_value"]
    rmse = board.query("study == 'us' and day == 120").set_index(["model", "sample", "truth"])["rmse"]
    rows = [
        ("paper", "all", "latest"),
        ("mean", "ex_2020", "latest"),
        ("gdpnow", "all", "advance"),
        ("gdpnow", "ex_2020", "advance"),
    ]
    close(rmse[rows], [0.950, 0.457, 0.271, 0.195], 5e-4)  # from a separate calculation


@pytest.mark.slow
def test_the_verdicts_do_not_depend_on_the_blas(rebuilt, tmp_path):
    """Four threads and, on x86-64, OpenBLAS's kernels for another processor."""
    kernels = {"OPENBLAS_CORETYPE": "Nehalem"} if platform.machine() == "x86_64" else {}
    nowcast(
        "reproduce",
        "us",
        "portugal",
        "--out",
        tmp_path,
        check=True,
        env=os.environ | kernels | {"OPENBLAS_NUM_THREADS": "4"},
    )
    pd.testing.assert_frame_equal(read(tmp_path, "ledger"), read(rebuilt, "ledger"), rtol=1e-7)


def test_a_changed_run_is_marked_and_goes_elsewhere(tmp_path, monkeypatch, read_report):
    before = contents(ROOT / "figures")
    monkeypatch.chdir(tmp_path)
    out = reproduce(["us/backtest"], settings={"ar_order": "0"})
    assert out.resolve() == tmp_path / "out"
    report = read_report(out)
    for kind in ("html", "docx", "pdf"):
        assert report.count(kind, "Changed run: ar_order = 0.") == 2
        assert report.count(kind, "and 3 of the 321 published numbers")
        # With no appendix, the cause stands under its table.
        assert read_report(out, "supplement").count(kind, "This run changed parameters or data") == 1
    assert "Changed run: ar_order = 0." in (out / "notebooks/us/3_backtest.ipynb").read_text(encoding="utf-8")
    close(read(out, "ledger")["ours"], [0.974, 0.501, 0.081], 5e-4)
    with pytest.raises(nc.NowcastError, match="committed results"):
        reproduce(out=ROOT, settings={"ar_order": "0"})
    assert contents(ROOT / "figures") == before


def test_one_changed_notebook_among_earlier_results_changes_the_summaries(rebuilt, tmp_path, read_report):
    out = shutil.copytree(rebuilt, tmp_path / "out")
    edited = out / "notebooks" / "us" / "1_data.ipynb"
    edited.write_bytes(edited.read_bytes().replace(b"digest ", b"digest 0"))
    reproduce(["us/backtest"], out, settings={"ar_order": "0"})
    report = read_report(out)
    assert len(read(out, "ledger")) == 321
    assert "22 of 27 published numbers" in report.page.header.text
    assert "Changed run: ar_order = 0" in report.page.header.text
    assert report.count("html", "Partial run") == 0
    assert report.count("html", "written for the default parameters") >= 1
    assert report.count("html", "Only this notebook's results are at hand") == 1
    assert len(report.page("figure")) == len(read_report(rebuilt).page("figure"))


def test_a_folder_of_the_first_release_keeps_its_results(tmp_path, read_report):
    """The record is as that release wrote it. Never regenerate it: migrate instead."""
    shutil.copytree(ROOT / "tests" / "formats" / "v1" / "records", tmp_path / "figures" / "records")
    reproduce(["overview"], tmp_path)
    assert len(read(tmp_path, "ledger")) == 15
    assert read_report(tmp_path).count("html", "Table 1 of the US paper") == 1


@pytest.mark.parametrize("old", ["audit/4_print", pytest.param("audit/1_us", marks=pytest.mark.slow)])
def test_a_renamed_notebook_counts_until_its_successors_have_run(tmp_path, old):
    claim = {"paper": "us", "claim": "Made up", "verdict": "holds", "evidence": "None.", "basis": "same data"}
    record = Record(old, "Old", files=["old.csv"], claims=[claim], format_version=1)
    stored = [record_path(tmp_path / "figures", old), tmp_path / "figures/old.csv"]
    stored.append(tmp_path / "notebooks" / f"{old}.ipynb")
    for path in stored:
        write_text(path, "")
    record.save(stored[0])

    reproduce(["us/data"], tmp_path)
    assert all(path.exists() for path in stored)
    assert "Made up" in set(read(tmp_path, "claims")["claim"])
    assert b"Made up" in (tmp_path / "report.html").read_bytes()

    reproduce(successors(old)[-1:], tmp_path)
    assert not any(path.exists() for path in stored)
    assert all(record_path(tmp_path / "figures", name).exists() for name in successors(old))
    assert not [name for name, content in contents(tmp_path).items() if b"Made up" in content]


def test_a_guide_leaves_only_its_notebook(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    reproduce(["explorer"], tmp_path / "out")
    assert [path.as_posix() for path in contents(tmp_path)] == ["out/notebooks/explorer.ipynb"]


def test_an_analysts_notebook_runs_in_its_folder_and_their_files_survive(tmp_path):
    nowcast("new", "mine", cwd=tmp_path, check=True)
    with (tmp_path / "mine" / "nowcast.py").open("a", encoding="utf-8") as notebook:
        notebook.write('\n# %%\nprint(open("view.txt").read())\n')
    write_text(tmp_path / "mine" / "view.txt", "Beside the notebook")
    theirs = [tmp_path / "view.txt", tmp_path / "out/figures/inputs/data/notes.txt"]
    for path in theirs:
        write_text(path, "Elsewhere")
    (tmp_path / "newer").mkdir()
    shutil.copy(tmp_path / "mine" / "RSAFS.csv", tmp_path / "newer")
    command = ["report", "mine/study.toml", "--notebook", "mine/nowcast.py", "--out", "out"]
    nowcast(*command, cwd=tmp_path, check=True)
    first = set(contents(tmp_path / "out"))
    nowcast(*command, "--previous", "out", "--data", "newer", cwd=tmp_path, check=True)

    page = (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "Beside the notebook" in page
    assert str(tmp_path) not in page + (tmp_path / "out" / "report.ipynb").read_text(encoding="utf-8")
    assert [path.read_text() for path in theirs] == ["Elsewhere"] * 2
    assert not [name for name in set(contents(tmp_path / "out")) - first if name.stem.endswith("-1")]


@pytest.mark.slow
def test_data_edited_in_the_checkout_make_a_changed_run(tmp_path):
    for name in ("nowcastlib", "data", "notebooks"):
        shutil.copytree(ROOT / name, tmp_path / name)
    with (tmp_path / "data" / "us" / "RSAFS.csv").open("a", encoding="utf-8") as file:
        file.write("2026-03-01,740000\n")
    nowcast("reproduce", "us/data", cwd=tmp_path, check=True)
    assert "data/us/RSAFS.csv was edited" in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert not (tmp_path / "figures").exists()


def test_a_failed_run_names_the_cell_and_keeps_earlier_outputs(rebuilt, tmp_path):
    out = shutil.copytree(rebuilt, tmp_path / "out")
    with pytest.raises(
        nc.NowcastError, match=r"(?s)too few rows.*notebook us/3_backtest at cell \d+ \(rolling"
    ):
        reproduce(["us/data", "us/backtest"], out, settings={"window_size": "3"})
    assert contents(out) == contents(rebuilt)


def test_saved_files_name_their_stand_ins(rebuilt):
    for name in ["pt_table_a1.tex", "pt_table_a2.tex", "audit_pt_tests.tex"]:
        assert "Stand-ins replace: Economic climate" in (rebuilt / "figures" / name).read_text(
            encoding="utf-8"
        )
    assert all("cement" in read(rebuilt, f"pt_figure_{n}")["stand_ins"][0] for n in range(1, 8))


@pytest.mark.slow
def test_the_marks_follow_the_data(tmp_path, external):
    data = synthetic_portuguese_folder(
        shutil.copytree(
            external / "portugal", tmp_path / "data" / "portugal", copy_function=shutil.copyfile
        ).parent
    )
    nowcast("reproduce", "portugal", "audit/portugal", "--data", data, "--out", tmp_path / "out", check=True)
    assert "stand-in" not in set(read(tmp_path / "out", "ledger")["verdict"])
    assert "Uses stand-ins" not in (tmp_path / "out" / "report.html").read_text(encoding="utf-8")
    assert "stand_ins" not in read(tmp_path / "out", "pt_figure_2")


@pytest.mark.parametrize("name", select([]))
def test_no_notebook_warns_or_holds_a_path(rebuilt, name):
    for folder in (rebuilt, ROOT):
        text = (folder / "notebooks" / f"{name}.ipynb").read_text(encoding="utf-8")
        nbformat.validate(json.loads(text))
        assert not [part for part in ('"stderr"', str(ROOT), str(rebuilt), '"papermill"') if part in text]


@pytest.mark.parametrize(
    "text", ["us/3_backtest", "us/backtest", "backtest", "notebooks/us/3_backtest.ipynb"]
)
def test_ways_to_name_a_notebook(text):
    assert select([text]) == ["us/3_backtest"]
