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


@pytest.mark.slow
def test_the_analysts_commands_run(analysts_folder):
    for words in commands(ROOT / "docs" / "your-data.md"):
        nowcast(*words, cwd=analysts_folder, check=True)
    assert "What has changed" in (analysts_folder / "april" / "report.html").read_text(encoding="utf-8")


def test_the_smallest_study_loads(analysts_folder):
    (analysts_folder / "study.toml").write_text(
        blocks(ROOT / "docs" / "study-files.md", "toml")[0], encoding="utf-8"
    )
    assert nc.load_study(analysts_folder / "study.toml").variables() == ["sales"]


def built(name):
    return pd.read_csv(ROOT / "figures" / f"{name}.csv")


def missing_from(page, figures):
    text = " ".join((ROOT / page).read_text(encoding="utf-8").split())
    return [figure for figure in figures if figure not in text]


def test_the_readmes_figures_are_current():
    us, periods = built("ledger").query("paper == 'us'"), built("us_errors_by_period").set_index("period")
    mae = built("pt_mae_gaps").query("table == 'A3'").set_index("day")
    figures = [
        f"{(us['verdict'] == 'exact').sum()} of the {len(us)} published numbers",
        "error is {bridge:.2f} points of quarterly growth, against {naive:.2f}".format(**periods.loc["all"]),
        "Without 2020 it is {bridge:.2f} against {naive:.2f}".format(**periods.loc["without_2020"]),
        *("from {day_0:.2f} to {day_100:.2f}".format(**mae[side]) for side in ("ours", "printed")),
    ]
    assert missing_from("README.md", figures) == []
    assert periods["naive"]["from_2022"] < periods["bridge"]["from_2022"]


def test_the_results_pages_figures_are_current():
    steps, gaps, checks = built("audit_us_steps"), built("pt_mae_gaps"), built("audit_print_checks")
    portugal = built("scoreboard").query("study == 'portugal' and day == 100").set_index("model")["mae"]
    periods = built("us_errors_by_period").query("period in ('all', 'without_2020', 'from_2022')")
    signs, abroad = built("pt_agreement"), built("cross_country").set_index("row")
    figures = [
        *(f"| {step.rmse:.3f} | {step.rmse_ex_2020:.3f} |" for step in steps[:6].itertuples()),
        f"all {len(gaps)} MAEs are within {gaps['gap'].abs().max():.2f}",
        *(f"{mae:.3f}" for mae in portugal[["paper", "combination", "tdi"]]),
        *(f"| {row.bridge:.3f} | {row.naive:.3f} | {row.mean:.3f} |" for row in periods.itertuples()),
        f"Of {signs['Coefficients'].sum()}, {signs['Same sign'].sum()} have the published sign",
        *(f"{floor:.1f}" for floor in built("pt_gdp_bound").query("not possible")["floor"]),
        *(f"{mae:.3f}" for mae in abroad.loc[["mean", "correction"], "us_to_2019"]),
        f"{checks['Passed'].sum()} of {checks['Made'].sum()} checks",
    ]
    assert missing_from("docs/results.md", figures) == []
