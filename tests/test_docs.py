"""The examples in the docs run, their links lead somewhere, and their figures are the built ones."""

import re
import shlex
import shutil

import pandas as pd
import pytest
from helpers import ROOT, nowcast

import nowcastlib as nc
from nowcastlib.cli import _parser

PAGES = [ROOT / "README.md", ROOT / "figures" / "README.md", *sorted((ROOT / "docs").glob("*.md"))]


def blocks(page, language):
    return re.findall(rf"```{language}\n(.*?)```", page.read_text(encoding="utf-8"), re.DOTALL)


def commands(page):
    lines = [shlex.split(line, comments=True) for block in blocks(page, "sh") for line in block.splitlines()]
    return [words[1:] for words in lines if words[:1] == ["nowcast"]]


@pytest.fixture
def analysts_folder(tmp_path):
    shutil.copy(ROOT / "data" / "us" / "GDPC1.csv", tmp_path / "gdp.csv")
    shutil.copy(ROOT / "data" / "us" / "RSAFS.csv", tmp_path / "sales.csv")
    pd.read_csv(ROOT / "data" / "us" / "UMCSENT.csv").to_excel(tmp_path / "survey.xlsx", index=False)
    return tmp_path


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_python_runs_commands_parse_and_links_resolve(page, monkeypatch):
    monkeypatch.chdir(ROOT)
    exec("\n".join(blocks(page, "python")), {})
    assert all(_parser().parse_args(words).handler for words in commands(page))
    links = re.findall(r"\]\(([^)#]+)", page.read_text(encoding="utf-8"))
    assert [link for link in links if not (page.parent / link).exists()] == []


def test_the_analysts_commands_run(analysts_folder):
    for words in commands(ROOT / "docs" / "your-data.md"):
        nowcast(*words, cwd=analysts_folder, check=True)
    assert "What has changed" in (analysts_folder / "april" / "report.html").read_text(encoding="utf-8")


def test_the_smallest_study_loads(analysts_folder):
    (analysts_folder / "study.toml").write_text(
        blocks(ROOT / "docs" / "study-files.md", "toml")[0], encoding="utf-8"
    )
    assert nc.load_study(analysts_folder / "study.toml").variables() == ["sales"]


def test_the_headline_figures_are_current():
    readme, results = ((ROOT / name).read_text(encoding="utf-8") for name in ("README.md", "docs/results.md"))
    ledger, aims, gaps = (
        pd.read_csv(ROOT / "figures" / f"{name}.csv") for name in ("ledger", "audit_aims", "pt_mae_gaps")
    )
    groups = ledger.groupby([ledger["paper"], ledger["row"].str.match("theta|gdp_differences")])["verdict"]
    assert all(f"{(verdicts == 'exact').sum()} of {len(verdicts)}" in readme for _, verdicts in groups)
    worst = gaps["gap"].abs().groupby(gaps["table"]).max()
    assert [
        value
        for value in (*aims["combination"], *aims["paper's model"], *worst)
        if f"{value:.3f}" not in results
    ] == []
