from pathlib import Path

import pytest
from helpers import contents

from nowcastlib.publish.records import Record, record_path
from nowcastlib.publish.runner.staging import staged


def test_a_failed_move_puts_everything_back(tmp_path, monkeypatch):
    (tmp_path / "figures").mkdir()
    for name in ("figures/a.csv", "report.html", "report.pdf"):
        (tmp_path / name).write_bytes(b"old")
    before, rename = contents(tmp_path), Path.rename

    def unless_locked(source, target):
        if source == tmp_path / "report.pdf":
            raise PermissionError("open in a viewer")
        return rename(source, target)

    monkeypatch.setattr(Path, "rename", unless_locked)
    with pytest.raises(PermissionError), staged(tmp_path, []) as stage:
        for name in before:
            (stage / name).write_bytes(b"new")
    assert contents(tmp_path) == before


def test_a_users_own_files_survive(tmp_path):
    (tmp_path / "figures").mkdir()
    (tmp_path / "figures" / "mine.txt").write_bytes(b"mine")
    with staged(tmp_path, ["us/1_data"]) as stage:
        (stage / "report.html").write_bytes(b"new")
    assert contents(tmp_path) == {Path("figures/mine.txt"): b"mine", Path("report.html"): b"new"}


def test_outputs_are_staged_with_the_permissions_of_an_ordinary_folder(tmp_path):
    (tmp_path / "ordinary").mkdir()
    with staged(tmp_path / "out", []) as stage:
        assert stage.parent.stat().st_mode == (tmp_path / "ordinary").stat().st_mode


def test_a_rerun_clears_its_old_files_but_not_one_that_another_notebook_now_writes(tmp_path):
    figures = tmp_path / "figures"
    Record("old", files=["own.csv", "moved.csv"]).save(record_path(figures, "old"))
    Record("new", files=["moved.csv"]).save(record_path(figures, "new"))
    for name in ("own.csv", "moved.csv"):
        (figures / name).touch()
    with staged(tmp_path, ["old"]):
        pass
    assert [path.name for path in figures.glob("*.csv")] == ["moved.csv"]
