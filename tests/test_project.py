"""Promises about the project as a whole."""

import ast
import re
import sys
import tomllib
from importlib.util import resolve_name

import pytest
import yaml
from helpers import ROOT
from packaging.requirements import Requirement

import nowcastlib as nc
from nowcastlib.paths import edited_data

FLOORS = [
    "errors paths series scores summary",
    "panel fill seasons sources",
    "models known releases vintages",
    "backtesting sweeps study",
    "publish",
    "desk",
    "cli __main__ __init__",
]
FLOOR = {room: number for number, rooms in enumerate(FLOORS) for room in rooms.split()}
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
    room, imported = module.parts[1], [name.split(".") for name in imports(module)]
    assert all(FLOOR[name[1]] <= FLOOR[room] for name in imported if name[0] == "nowcastlib")
    if FLOOR[room] < FLOOR["publish"] and room not in ("sources", "paths", "study"):
        assert not [
            name for name in imported if {"matplotlib", "pathlib", "os", "sources", "paths"} & set(name[:2])
        ]


def test_only_the_ledger_reads_the_printed_numbers():
    files = [*(ROOT / "nowcastlib").rglob("*.py"), *(ROOT / "notebooks").rglob("*.py")]
    assert [path.name for path in files if '"published.csv"' in path.read_text(encoding="utf-8")] == [
        "ledger.py"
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


def test_every_exported_name_loads_and_is_documented():
    page = (ROOT / "docs" / "api.md").read_text(encoding="utf-8")
    assert all(getattr(nc, name).__doc__ for name in nc.__all__)
    assert [name for name in nc.__all__ if not re.search(rf"`{name}\b", page)] == []
