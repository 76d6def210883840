import json
import os
import random
import shutil
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest
from helpers import contents

from nowcastlib.publish.records import Record, record_path, write_text
from nowcastlib.publish.runner.staging import staged

posix_only = pytest.mark.skipif(os.name == "nt", reason="makes links, which Windows reserves")


def run(out, notebook, files, text, said=None):
    """What a run of one notebook stages: its exhibits, its record, itself and the report."""
    with staged(out, [notebook], [].append if said is None else said.append) as stage:
        Record(notebook, files=list(files)).save(record_path(stage / "figures", notebook))
        for name in [*(f"figures/{file}" for file in files), f"notebooks/{notebook}.ipynb", "report.html"]:
            write_text(stage / name, text)


def test_a_failed_move_puts_everything_back(tmp_path, monkeypatch):
    run(tmp_path, "one", ["a.csv", "b.csv"], "old")
    write_text(tmp_path / "figures" / "c.csv", "mine")
    before, move = contents(tmp_path), shutil.move

    def unless_locked(source, target):
        if source == tmp_path / "report.html":
            shutil.copy(source, target)  # as far as shutil gets on Windows
            raise PermissionError("open in a viewer")
        return move(source, target)

    monkeypatch.setattr(shutil, "move", unless_locked)
    with pytest.raises(PermissionError):
        run(tmp_path, "one", ["a.csv", "c.csv"], "new")
    assert contents(tmp_path) == before


@posix_only
@pytest.mark.parametrize("seed", range(40))
def test_runs_leave_a_users_things_untouched_and_none_of_their_own_behind(tmp_path, seed):
    draw, out, target = random.Random(seed), tmp_path / "out", tmp_path / "elsewhere" / "kept.txt"
    write_text(target, "kept")
    out.mkdir()
    if seed % 2:
        (tmp_path / "linked").mkdir()
        (out / "figures").symlink_to(tmp_path / "linked")
    kinds = [
        lambda path: path.write_text("[1]"),
        lambda path: path.write_text('{"notebook": "mine", "files": ["../../elsewhere/kept.txt"]}'),
        lambda path: path.symlink_to(target),
        lambda path: path.symlink_to(target.parent),
        lambda path: path.symlink_to("nowhere"),
        Path.mkdir,
        os.mkfifo,
    ]
    folders = ["", "figures", "figures/inputs", "figures/inputs/data", "figures/records", "notebooks"]
    mine, latest = {}, {}
    for step in range(6):
        path = out / draw.choice([*folders, ".nowcast-notes"]) / f"mine{step}{draw.choice(['.json', '.csv'])}"
        path.parent.mkdir(parents=True, exist_ok=True)
        draw.choice(kinds)(path)
        mine[path] = path.lstat().st_ino, path.lstat().st_mtime_ns
        notebook = draw.choice("ab")
        choices = [f"{notebook}1.csv", f"{notebook}2.png", f"inputs/data/{notebook}.csv"]
        latest[notebook] = draw.sample(choices, draw.randrange(4))
        run(out, notebook, latest[notebook], str(step))

        assert {path: (path.lstat().st_ino, path.lstat().st_mtime_ns) for path in mine} == mine
        present = {path for folder in folders for path in (out / folder).glob("*.*")} - set(mine)
        expected = {out / "figures" / file for files in latest.values() for file in files}
        expected |= {out / "notebooks" / f"{name}.ipynb" for name in latest} | {out / "report.html"}
        expected |= {record_path(out / "figures", name) for name in latest}
        assert present - {out / ".nowcast-notes"} == expected
    assert (target.read_text(), (out / "figures").is_symlink()) == ("kept", bool(seed % 2))


@posix_only
def test_a_file_or_link_in_an_outputs_place_gets_a_spare_name(tmp_path):
    out, said = tmp_path / "out", []
    write_text(tmp_path / "page.html", "my page")
    write_text(out / "figures" / "a.csv", "my table")
    (out / "report.html").symlink_to("../page.html")
    for text in ("first", "second"):
        run(out, "one", ["a.csv"], text, said)
    assert [line.rpartition(" as ")[2] for line in said] == ["a-1.csv.", "report-1.html."]
    names = ["figures/a-1.csv", "report-1.html", "figures/a.csv", "report.html"]
    assert [(out / name).read_text() for name in names] == ["my table", "my page", "second", "second"]


@pytest.mark.skipif(not os.access("/dev/shm", os.W_OK), reason="needs a second file system")
def test_figures_may_be_on_another_disk(tmp_path):
    with tempfile.TemporaryDirectory(dir="/dev/shm") as other:
        (tmp_path / "figures").symlink_to(other)
        run(tmp_path, "one", ["a.csv"], "old")
        run(tmp_path, "one", ["b.csv"], "new")
        assert [path.name for path in Path(other).glob("*.csv")] == ["b.csv"]


def test_the_archive_of_an_earlier_release_is_ours_but_not_its_neighbours(tmp_path):
    record = {"notebook": "nowcast", "files": [], "inputs": {"gdp.csv": ""}, "format_version": 2}
    write_text(record_path(tmp_path / "figures", "nowcast"), json.dumps(record))
    for name in ("study.toml", "data/gdp.csv", "data/mine.csv"):
        write_text(tmp_path / "figures" / "inputs" / name, "old")
    run(tmp_path, "nowcast", [], "new")
    assert list(contents(tmp_path / "figures" / "inputs")) == [Path("data/mine.csv")]


HOLD = """
import pathlib, sys
from nowcastlib.publish.runner.staging import staged
with staged(pathlib.Path(sys.argv[1]), []) as stage:
    stage.parent.with_suffix(".toml").touch()
    print(stage, flush=True)
    input()
"""


def test_a_later_run_clears_what_a_killed_one_left_but_not_a_live_ones(tmp_path):
    command = [sys.executable, "-c", HOLD, tmp_path]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True) as other:
        stage = Path(other.stdout.readline().strip())
        run(tmp_path, "one", [], "")
        assert stage.is_dir()
        assert stage.parent.with_suffix(".toml").exists()
        other.kill()
    run(tmp_path, "one", [], "")
    assert not list(tmp_path.glob(".*"))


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
