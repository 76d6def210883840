"""Promises about the project as a whole."""

import ast
import os
import re
import subprocess
import sys
import tomllib
from importlib.util import resolve_name

import pytest
import yaml
from helpers import ROOT
from packaging.requirements import Requirement

from nowcastlib.paths import edited_data

FLOORS = [
    "errors paths series summary old_names",
    "sources",
    "panel fill scores seasons",
    "information_set releases vintages",
    "models",
    "extensions",
    "backtesting sweeps study",
    "publish",
    "desk",
    "cli __main__ __init__",
]
FLOOR = {room: number for number, rooms in enumerate(FLOORS) for room in rooms.split()}
DOOR = "nowcastlib/models/bridge", "nowcastlib.extensions.sklearn_models"  # opened by `estimator` alone
WINGS = "extensions desk publish.runner publish.document publish.ledger.consistency sources.tables"
MODULES = sorted(path.relative_to(ROOT).with_suffix("") for path in (ROOT / "nowcastlib").rglob("*.py"))
LOCK = (ROOT / "requirements.lock").read_text(encoding="utf-8").splitlines()


def imports(module):
    for node in ast.walk(ast.parse((ROOT / module).with_suffix(".py").read_bytes())):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            origin = resolve_name("." * node.level + (node.module or ""), ".".join(module.parent.parts))
            yield from (f"{origin}.{alias.name}" for alias in node.names)


@pytest.mark.parametrize("module", MODULES, ids=str)
def test_no_import_runs_up_a_floor(module):
    room = module.parts[1]
    imported = [name.split(".") for name in imports(module) if (module.as_posix(), name) != DOOR]
    assert all(FLOOR[name[1]] <= FLOOR[room] for name in imported if name[0] == "nowcastlib")
    if FLOOR[room] < FLOOR["publish"] and room not in ("sources", "paths", "study"):
        assert not [
            name for name in imported if {"matplotlib", "pathlib", "os", "sources", "paths"} & set(name[:2])
        ]


def test_the_papers_notebooks_load_none_of_the_wings():
    code = """
import runpy, sys
for notebook in sys.argv[1:]:
    runpy.run_path(notebook)
print(*(name for name in sys.modules if name.startswith("nowcastlib.")))
"""
    notebooks = [path for paper in ("us", "portugal") for path in (ROOT / "notebooks" / paper).glob("*.py")]
    command, drawing = [sys.executable, "-c", code, *notebooks], os.environ | {"MPLBACKEND": "agg"}
    loaded = subprocess.check_output(command, env=drawing, encoding="utf-8").splitlines()[-1].split()
    assert "nowcastlib.models.bridge" in loaded
    assert [
        name for name in loaded if name.removeprefix("nowcastlib.").startswith(tuple(WINGS.split()))
    ] == []


def test_only_the_ledger_reads_the_published_numbers():
    files = [*(ROOT / "nowcastlib").rglob("*.py"), *(ROOT / "notebooks").rglob("*.py")]
    assert [path.name for path in files if '"published.csv"' in path.read_text(encoding="utf-8")] == [
        "numbers.py"
    ]


def test_run_py_needs_only_the_standard_library():
    assert {
        name.split(".")[0] for name in imports((ROOT / "run").relative_to(ROOT))
    } <= sys.stdlib_module_names


def test_conda_gets_the_same_pins():
    environment = yaml.safe_load((ROOT / "environment.yml").read_bytes())
    assert environment["dependencies"][-1]["pip"] == [*LOCK, "-e ."]


def test_the_lock_pins_every_dependency_and_nothing_else_is_in_it():
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+( ; [^/]+)?", line) for line in LOCK)
    pins = dict(line.split(" ;")[0].split("==") for line in LOCK)
    project = tomllib.loads((ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    for need in map(Requirement, project["dependencies"] + project["optional-dependencies"]["test"]):
        assert pins[need.name] in need.specifier


def test_the_data_are_as_shipped():
    assert edited_data() == [], "if the change is meant, update data/checksums.sha256"
