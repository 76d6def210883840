"""Which Python run.py chooses, and what it installs there. The interpreters and pip are mocks."""

import os
import re
import sys
import tomllib

import pytest

import run

pytestmark = pytest.mark.skipif(os.name == "nt", reason="the mock interpreters are shell scripts")


@pytest.fixture
def machine(tmp_path, monkeypatch):
    """A machine whose only Pythons are those added to it. It records pip's arguments."""

    class Machine:
        def __init__(self):
            self.calls = []

        def add(self, name, version):
            path = tmp_path / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(f"#!/bin/sh\necho {version}\n" if version else "#!/bin/sh\nexit 127\n")
            path.chmod(0o755)
            return str(path)

        def start_with(self, version):
            monkeypatch.setattr(sys, "executable", self.add("own/python", version))
            monkeypatch.setattr(sys, "version_info", tuple(map(int, version.split("."))))

    made, environment = Machine(), tmp_path / "environment"
    environment.mkdir()
    monkeypatch.setenv("PATH", str(tmp_path / "bin"))
    monkeypatch.setenv("PYENV_ROOT", str(tmp_path / "pyenv"))
    monkeypatch.setattr(run, "ENVIRONMENT", environment)
    for name in ("STAMP", "UNPINNED"):
        monkeypatch.setattr(run, name, environment / getattr(run, name).name)
    monkeypatch.setattr(run, "python", lambda *arguments: made.calls.append(arguments) or 0)
    return made


def test_a_supported_python_uses_itself(machine):
    machine.start_with("3.14")
    machine.add("bin/python3.13", "3.13")
    assert run.supported_python() == [sys.executable]


@pytest.mark.parametrize("version", ["3.9", "3.15"])
def test_another_python_takes_the_newest_that_works_and_the_pins(machine, version, capsys):
    machine.start_with(version)
    machine.add("bin/python3.14", None)  # like a version manager's shim for an inactive version
    machine.add("bin/python3.13", "3.13")
    machine.add("bin/python3.11", "3.11")
    run.set_up()
    assert "will use python3.13" in capsys.readouterr().out
    assert "requirements.lock" in machine.calls[0]
    assert not run.UNPINNED.exists()


def test_an_inactive_pyenv_version_is_found(machine):
    machine.start_with("3.15")
    hidden = machine.add("pyenv/versions/3.12.1/bin/python", "3.12")
    assert run.supported_python() == [hidden]


def test_a_newer_python_alone_gets_the_newest_packages_and_the_mark(machine):
    machine.start_with("3.15")
    run.set_up()
    assert ".[test]" in machine.calls[0]
    assert not any("requirements.lock" in call for call in machine.calls)
    assert run.UNPINNED.exists()


def test_an_older_python_alone_is_refused_before_anything_is_installed(machine):
    machine.start_with("3.10")
    with pytest.raises(SystemExit, match=r"3\.11 to 3\.14.*Install one"):
        run.set_up()
    assert machine.calls == []


def test_sphinx_is_installed_for_the_site_alone_and_once(machine, monkeypatch):
    monkeypatch.setattr(run, "set_up", lambda: None)
    for task in ("test", "site", "site"):
        run.main([task])
    installs = [number for number, call in enumerate(machine.calls) if str(run.SITE_PINS) in call]
    assert installs == [len(run.TASKS["test"])]


def test_the_sites_lock_adds_only_pins():
    lines = run.SITE_PINS.read_text(encoding="utf-8").splitlines()
    assert all(re.fullmatch(r"[\w.-]+==[\w.]+( ; [^/]+)?", line) for line in lines)
    names, usual = (
        set(re.findall(r"(?m)^[\w.-]+", lock.read_text(encoding="utf-8")))
        for lock in (run.SITE_PINS, run.ROOT / "requirements.lock")
    )
    project = tomllib.loads((run.ROOT / "pyproject.toml").read_text(encoding="utf-8"))["project"]
    assert set(project["optional-dependencies"]["site"]) <= names
    assert not names & usual
