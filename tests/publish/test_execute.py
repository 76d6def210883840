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
from helpers import contents, nowcast

import nowcastlib as nc
from nowcastlib.publish.execute import Job, run_all


def job(name, *sources):
    return Job(
        name, nbformat.v4.new_notebook(cells=[nbformat.v4.new_code_cell(source) for source in sources])
    )


@pytest.mark.parametrize(
    ("source", "message"), [("1 / 0", "ZeroDivisionError"), ("import os; os._exit(1)", "kernel died")]
)
def test_a_failure_names_its_cell_and_stops_the_rest(tmp_path, source, message):
    jobs = [job("faulty", "x = 1", source), job("endless", "import time; time.sleep(3600)")]
    with pytest.raises(nc.NowcastError, match=f"(?s){message}.*notebook faulty at cell 2"):
        run_all(jobs, tmp_path, print)


def test_a_registered_python3_kernel_is_ignored(tmp_path, monkeypatch):
    (tmp_path / "kernels" / "python3").mkdir(parents=True)
    foreign = {"argv": ["no-such-python"], "display_name": "Other", "language": "python"}
    (tmp_path / "kernels" / "python3" / "kernel.json").write_text(json.dumps(foreign), encoding="utf-8")
    monkeypatch.setenv("JUPYTER_PATH", str(tmp_path))
    one = job("own", "import sys; print(sys.prefix)")
    run_all([one], tmp_path, print)
    assert one.notebook.cells[0].outputs[0].text.strip() == sys.prefix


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
@pytest.mark.parametrize("interruption", [signal.SIGINT, signal.SIGTERM])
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
    assert (
        nowcast("reproduce", "us/backtest", "-p", "start", "500", "--out", tmp_path / "out").returncode == 1
    )
    assert not any(tmp_path.iterdir())
