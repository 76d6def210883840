import ast
import os
import shutil
import subprocess
import sys

import matplotlib.pyplot as plt
import nbformat
import pytest
from helpers import ROOT, with_one_observation_changed

import nowcastlib as nc
from nowcastlib.publish import exhibits, plots
from nowcastlib.publish.contents import GUIDES, notebook_names, select
from nowcastlib.publish.runner.execute import read_notebook
from nowcastlib.publish.runner.parameters import defaults

OTHER_VALUES = {
    "months": 12,
    "formula": "target ~ retail + services",
    "ar_order": 2,
    "alpha": 0.2,
    "start": 44,
    "window_size": 30,
    "loss": "absolute",
    "days": [15, 75],
    "hp_penalty": 1600.0,
    "example_quarter": "2012Q2",
    "example_day": 60,
    "us_quarter": "2018Q3",
    "past_growth_lags": [2, 3],
    "gdp_vintage": "gdp_2026",
    "sample_start": "1997Q1",
    "sample_end": "2018Q4",
    "half_sample_end": "2007Q4",
    "subsample_end": "2012Q4",
    "first_nowcast": "2004Q1",
    "gamma": 0.5,
    "scoring": "yoy",
    "significance": 0.9,
    "outliers": 8.0,
    "combine": "median",
    "study_file": "portugal",
    "as_of": "2025-11-20",
    "quarter": "2026Q2",
    "previous": str(ROOT / "figures"),
    "exclude": ["2010Q1:2011Q4"],
    "coverage": 0.5,
    "inferred": ["A choice"],
    "title": "A title",
}
# These say how a sweep runs and not what it gives, so a value that joblib refuses shows that they reach it.
REFUSED_VALUES = {"jobs": 0, "backend": "none"}


def source(name):
    return read_notebook(ROOT / "notebooks" / f"{name}.py")


def cells(notebook):
    return [(cell.cell_type, cell.source, cell.metadata.get("tags", [])) for cell in notebook.cells]


@pytest.mark.parametrize("name", [*notebook_names(), *GUIDES])
def test_the_pair_is_in_step(name):
    assert cells(source(name)) == cells(read_notebook(ROOT / "notebooks" / f"{name}.ipynb")), (
        "run: python run.py"
    )
    assert sum("parameters" in tags for _, _, tags in cells(source(name))) <= 1


@pytest.mark.parametrize("name", [*notebook_names(), *GUIDES])
def test_the_visible_code_is_analysis_and_fits_the_window(name):
    """At 1280 pixels, with the file browser open, JupyterLab shows a little over 100 characters."""
    visible = [code for kind, code, tags in cells(source(name)) if kind == "code" and "plumbing" not in tags]
    lines = [line for code in visible for line in code.splitlines() if line]
    calls = [node for code in visible for node in ast.walk(ast.parse(code)) if isinstance(node, ast.Expr)]
    shown = sum(node.end_lineno - node.lineno + 1 for node in calls if ast.unparse(node).startswith("show."))
    assert shown <= len(lines) / 10
    assert [line for line in lines if len(line) > 100] == []


def test_every_ipynb_has_a_twin():
    tutorials_report = ROOT / "notebooks" / "out"
    paths = [path for path in (ROOT / "notebooks").rglob("*.ipynb") if tutorials_report not in path.parents]
    assert [
        path for path in paths if not path.with_suffix(".py").exists() and path.parent.name[0] != "."
    ] == []


@pytest.mark.slow
@pytest.mark.parametrize("name", [name for name in select([]) if defaults(source(name))])
def test_every_parameter_has_an_effect(name, tmp_path, monkeypatch):
    shown = []
    monkeypatch.setattr(exhibits, "display", lambda content, **_: shown.append(content))
    monkeypatch.setattr(plots, "export", lambda *_: plt.close("all") or {"png": b""})

    def outputs(**parameters):
        shown.clear()
        names = {}
        for kind, code, tags in cells(source(name)):
            if kind == "code":
                exec(code, names)
                names |= parameters if "parameters" in tags else {}
        return list(shown)

    data = with_one_observation_changed(tmp_path)
    (data / "portugal" / "esi.csv").write_bytes(
        (ROOT / "data" / "portugal" / "esi.csv").read_bytes().rpartition(b"2024-03")[0]
    )
    (data / "us" / "INDPRO.csv").write_bytes(
        (ROOT / "data" / "us" / "INDPRO.csv").read_bytes().rpartition(b"2026-03")[0]
    )
    usual, values = outputs(), OTHER_VALUES | {"data_dir": str(data)}
    for parameter in defaults(source(name)):
        if parameter in REFUSED_VALUES:
            with pytest.raises(nc.NowcastError, match="joblib"):
                outputs(**{parameter: REFUSED_VALUES[parameter]})
        else:
            assert outputs(**{parameter: values[parameter]}) != usual, parameter


@pytest.mark.slow
@pytest.mark.parametrize(
    ("name", "exhibit"), [("us/4_comparison", "us_table_1"), ("us/3_backtest", "us_figure_4")]
)
def test_nbval_fails_when_one_observation_changes(tmp_path, name, exhibit):
    for folder in ("nowcastlib", "data"):
        shutil.copytree(ROOT / folder, tmp_path / folder)
    shutil.copy(ROOT / "notebooks" / f"{name}.ipynb", tmp_path / "check.ipynb")
    code = [
        cell.source for cell in nbformat.read(tmp_path / "check.ipynb", 4).cells if cell.cell_type == "code"
    ]
    cell = next(number for number, text in enumerate(code) if f'"{exhibit}"' in text)

    def nbval():
        command = [
            sys.executable,
            "-m",
            "pytest",
            "--nbval",
            "--nbval-current-env",
            "-rf",
            "--tb=no",
            "check.ipynb",
        ]
        return subprocess.run(
            command,
            cwd=tmp_path,
            capture_output=True,
            text=True,
            env=os.environ | {"PYTHONPATH": str(tmp_path)},
            timeout=600,
        )

    assert nbval().returncode == 0
    payrolls = nc.read_series(tmp_path / "data" / "us" / "PAYEMS.csv")["2015-03"]
    path = tmp_path / "data" / "us" / "PAYEMS.csv"
    path.write_bytes(
        path.read_bytes().replace(b"2015-03-01,%d" % payrolls, b"2015-03-01,%d" % (payrolls + 1))
    )
    assert f"FAILED check.ipynb::Cell {cell}" in nbval().stdout
