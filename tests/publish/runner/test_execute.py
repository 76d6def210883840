import json
import os
import signal
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

import nbformat
import pytest
from helpers import contents

import nowcastlib as nc
from nowcastlib.publish.runner.execute import Job, notebook_text, run_all
from nowcastlib.publish.runner.kernels import nursery
from nowcastlib.publish.runner.reproduce import reproduce


@pytest.fixture(scope="module", autouse=True)
def shared_imports():
    with nursery():
        yield


def job(name, *sources):
    return Job(
        name, nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in sources])
    )


def test_a_failure_names_its_cell_and_stops_the_rest(tmp_path):
    jobs = [job("faulty", "x = 1", "1 / 0"), job("endless", "import time; time.sleep(3600)")]
    with pytest.raises(nc.NowcastError, match=r"(?s)ZeroDivisionError.*notebook faulty at cell 2"):
        run_all(jobs, tmp_path, print)


BROKEN_DISPLAY = "class Table:\n    def _repr_html_(self):\n        raise KeyError('row')\nTable()"


@pytest.mark.parametrize(
    ("source", "message"),
    [
        ("\nx = 1\nassert x == 2", r"AssertionError: no message.*line 2: assert x == 2"),
        ("import nowcastlib as nc\nraise nc.DataError", "DataError: no message"),
        ("import sys\nsys.exit()", r"SystemExit.*cell 2 \(import sys\)"),
        ("raise SystemExit('No consensus yet')", "SystemExit: No consensus yet"),
        ("exit()", r"exit\(\) or quit\(\) stopped .* cell 2"),
        ("x = 1\ny = (2", r"SyntaxError: [^(]*\n.*line 2: y = \(2"),
        ("%no_such_magic", "UsageError.*no_such_magic"),
        (BROKEN_DISPLAY, "KeyError: 'row'.*cell 2"),
        ("import os; os._exit(3)", "kernel died.*cell 2.*exited with status 3"),
        pytest.param(
            "import os; os.kill(os.getpid(), 9)",
            "kernel died.*cell 2.*signal 9, as when memory runs out",
            marks=pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal"),
        ),
    ],
)
def test_a_failed_cell_always_gives_its_cause(tmp_path, source, message):
    with pytest.raises(nc.NowcastError, match=f"(?s){message}"):
        run_all([job("own", "x = 1", source, "y = 2")], tmp_path, print)


def test_kernels_draw_different_random_numbers(tmp_path):
    draw = "import random, numpy\nprint(random.random(), numpy.random.rand())"
    jobs = [job("first", draw), job("second", draw)]
    run_all(jobs, tmp_path, print)
    assert len({number for one in jobs for number in one.notebook.cells[0].outputs[0].text.split()}) == 4


@pytest.mark.parametrize("forked", [True, False])
def test_a_job_reads_files_and_modules_in_its_own_folder(tmp_path, monkeypatch, forked):
    (tmp_path / "mine").mkdir()
    for folder, word in [(tmp_path, "elsewhere"), (tmp_path / "mine", "beside")]:
        (folder / "note.txt").write_text(word, encoding="utf-8")
        (folder / "my_own.py").write_text(f"word = {word!r}", encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    one = job("own", "import my_own; print(my_own.word, open('note.txt').read())")
    one.folder = Path("mine")
    run_all([one], Path("figures"), print) if forked else one.run(Path("figures"))
    assert one.notebook.cells[0].outputs[0].text == "beside beside\n"


def test_a_registered_python3_kernel_is_ignored(tmp_path, monkeypatch):
    (tmp_path / "kernels" / "python3").mkdir(parents=True)
    foreign = {"argv": ["no-such-python"], "display_name": "Other", "language": "python"}
    (tmp_path / "kernels" / "python3" / "kernel.json").write_text(json.dumps(foreign), encoding="utf-8")
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    one = job("own", "import sys; print(sys.prefix)")
    one.run(tmp_path)  # with no process to fork from, as on Windows or a Mac
    assert one.notebook.cells[0].outputs[0].text.strip() == sys.prefix


def test_kernels_share_nothing_and_find_modules_in_the_current_folder(tmp_path, monkeypatch):
    (tmp_path / "my_own.py").write_text("answer = 42", encoding="utf-8")
    monkeypatch.chdir(tmp_path)
    source = "import my_own, pandas; print(my_own.answer, hasattr(pandas, 'seen')); pandas.seen = True"
    for one in (job("first", source), job("second", source)):
        run_all([one], tmp_path, print)
        assert one.notebook.cells[0].outputs[0].text == "42 False\n"


def test_a_changed_run_marks_what_holds_only_by_default(tmp_path):
    one = job("own", "x = 1", "print('Said.')", "y = 2")
    one.notebook.cells.append(nbformat.v4.new_markdown_cell("Typed."))
    for cell, tag in zip(one.notebook.cells, ["parameters", "defaults", "plumbing", "defaults"], strict=True):
        cell.metadata["tags"] = [tag]
    one.changes = ["x = <b>"]
    run_all([one], tmp_path, print)
    first, said, plumbing, typed = nbformat.reads(notebook_text(one.notebook), 4).cells
    assert "Changed run: x = &lt;b&gt;." in first.outputs[0].data["text/html"]
    assert "written for the default" in said.outputs[1].data["text/plain"]
    assert "written for the default" in typed.source
    assert (plumbing.outputs, plumbing.metadata.jupyter) == ([], {"source_hidden": True})


def test_a_passage_has_one_mark_and_a_silent_cell_has_none(tmp_path):
    one = job("own", "print('One.')", "print('Two.')", "x = 1", "print('Computed.')", "y = 2")
    for cell in one.notebook.cells:
        cell.metadata["tags"] = ["plumbing"] + ["defaults"] * ("Computed" not in cell.source)
    one.changes = ["start = 80"]
    run_all([one], tmp_path, print)
    shown = [
        [(out.get("text") or out.data["text/plain"])[:16].strip() for out in cell.outputs]
        for cell in one.notebook.cells
    ]
    assert shown == [["Changed run: sta", "One."], ["Two.", "Changed run: the"], [], ["Computed."], []]


def test_a_mark_stays_in_its_own_section(tmp_path):
    one = job("own", "x = 1")
    for text in ["## First", "More.", "## Second"]:
        one.notebook.cells.append(nbformat.v4.new_markdown_cell(text, metadata={"tags": ["defaults"]}))
    one.changes = ["start = 80"]
    run_all([one], tmp_path, print)
    assert [cell.source.count("Changed run") for cell in one.notebook.cells[1:]] == [0, 1, 1]


@pytest.mark.skipif(os.name == "nt", reason="has no socket files")
@pytest.mark.parametrize(("prefix", "transport"), [("a b", "ipc"), ("long" * 25, "tcp")])
def test_kernels_race_for_no_port_where_a_socket_file_fits(tmp_path, monkeypatch, prefix, transport):
    one = job("own", "import ipykernel; print(ipykernel.get_connection_info(unpack=True)['transport'])")
    with tempfile.TemporaryDirectory(prefix=prefix, dir="/tmp") as scratch:
        monkeypatch.setattr(tempfile, "tempdir", scratch)
        run_all([one], tmp_path, print)
        assert not any(Path(scratch).iterdir())
    assert one.notebook.cells[0].outputs[0].text.strip() == transport


@pytest.mark.skipif(os.name == "nt", reason="sends a POSIX signal")
@pytest.mark.parametrize(
    "interruption", [signal.SIGINT, pytest.param(signal.SIGTERM, marks=pytest.mark.slow)]
)
def test_an_interrupted_run_names_its_cell_and_keeps_the_old_outputs(tmp_path, interruption):
    out, started = tmp_path / "out", tmp_path / "started"
    out.mkdir()
    (out / "report.html").write_bytes(b"old")
    notebook = tmp_path / "slow.py"
    slow = f"import time\nopen({str(started)!r}, 'w').close()\ntime.sleep(3600)"
    notebook.write_text(f'# %% tags=["parameters"]\nstudy_file = ""\n\n# %%\n{slow}\n', encoding="utf-8")
    command = [sys.executable, "-m", "nowcastlib", "report", "example", "--notebook", notebook, "--out", out]
    # A test run that was started in the background ignores Ctrl-C, and its children would too.
    heed_ctrl_c = partial(signal.signal, signal.SIGINT, signal.SIG_DFL)
    with subprocess.Popen(command, stderr=subprocess.PIPE, text=True, preexec_fn=heed_ctrl_c) as process:
        try:
            while not started.exists() and process.poll() is None:
                time.sleep(0.1)
            process.send_signal(interruption)
            message = process.communicate(timeout=120)[1]
        finally:
            process.kill()
    assert "interrupted in the notebook nowcast at cell 2 (import time)" in message
    assert (process.returncode, list(contents(out).values())) == (130, [b"old"])


def test_a_failed_run_leaves_no_new_folder(tmp_path):
    with pytest.raises(nc.NowcastError):
        reproduce(["us/backtest"], tmp_path / "out", settings={"start": "500"})
    assert not any(tmp_path.iterdir())
