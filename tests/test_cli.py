import json
import os
import socket
import subprocess
import sys
import time
import urllib.request

import numpy as np
import pandas as pd
import pytest
from helpers import nowcast, synthetic_levels, write_series

from nowcastlib import cli


@pytest.fixture
def run(tmp_path, monkeypatch, capsys):
    """The command in this process, in an empty folder. It gives the exit status and what was printed."""
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(cli.signal, "signal", lambda *_: None)

    def command(arguments):
        try:
            status = cli.main(arguments.split())
        except SystemExit as stop:
            status = stop.code
        return status, *capsys.readouterr()

    return command


def test_help_imports_no_pandas():
    done = nowcast("--help", env=os.environ | {"PYTHONPROFILEIMPORTTIME": "1"}, check=True)
    assert "nowcastlib.cli" in done.stderr
    assert "pandas" not in done.stderr
    assert "numpy" not in done.stderr


def test_read_prints_the_series_as_understood(tmp_path, run):
    path = tmp_path / "synthetic.csv"
    path.write_text(
        "Data;A;B\n2.º Trimestre de 2020;1.234,5;7\n1.º Trimestre de 2020;2,25;8\n", encoding="cp1252"
    )
    assert run("read synthetic.csv --name A")[1] == "date,value\n2020-01-01,2.25\n2020-04-01,1234.5\n"
    assert "--name" in run("read synthetic.csv")[2]
    path.write_text("quarter,sales\n2022-23 Q3,5\n2022-23 Q4,6\n", encoding="utf-8")
    assert run("read synthetic.csv --fiscal-start 7")[1] == "date,value\n2023-01-01,5.0\n2023-04-01,6.0\n"


def test_one_call_on_a_table_of_fractions(tmp_path, run):
    monthly = {name: synthetic_levels(seed, 122, "2010-01") for seed, name in enumerate("abcd")}
    growth = monthly["a"][:120].resample("Q").mean().pct_change().dropna() / 2 + 0.003
    growth += np.random.default_rng(0).normal(0, 0.001, len(growth))
    table = pd.DataFrame(monthly | {"gdp": growth.set_axis(growth.index.asfreq("M")), "e": monthly["b"] * 3})
    table.to_csv(tmp_path / "t.csv", index_label="date")
    (tmp_path / "lags.csv").write_text("series,lag\ngdp,30\nb,40\n", encoding="utf-8")
    status, said, _ = run(
        "report --target t.csv --name gdp --indicators t.csv --leave-out c --lags lags.csv --out o"
    )
    saved = json.loads((tmp_path / "o" / "nowcast.json").read_bytes())
    assert (status, saved["quarter"]) == (0, "2020Q1")
    assert list(saved["series"]) == ["gdp", "a", "b", "d"]
    expected = 50 * (monthly["a"][-2:].mean() / monthly["a"][-5:-2].mean() - 1) + 0.3
    assert saved["nowcast"] == pytest.approx(expected, abs=0.3)
    for words in ("as fractions", "b: monthly; lag = 40", "Left out, e: it repeats 'b'", "report.docx"):
        assert words in said


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ("reproduce -p gama 1", "Did you mean 'gamma'"),
        ("reproduce -p start soon", "whole number"),
        ("reproduce us/3_bactest", "Did you mean 'us/3_backtest'"),
        ("reproduce --data nowhere", "nowhere does not exist"),
        ("reproduce --outt x", "unrecognised"),
        ("report --out x", "either a study file"),
        ("report example --target a.csv --out x", "either a study file"),
        ("report --name A --target a.csv --out x", "goes after"),
        ("report example --lags l.csv --out x", "either a study file"),
        ("report --target a.csv --name A --name B --indicator b.csv --out x", "--target takes one series"),
        ("read a.csv --name A --name B", "read takes one series"),
        ("report --target a.csv --leave-out B --out x", "goes after the --indicators table"),
        ("report --target a.csv --indicator b.csv --unit mom --unit yoy --out x", "name the file again"),
        ("read a.csv --fiscal-start 13", "invalid choice"),
        ("report example --as-of 01/02/2026 --out x", "2026-04-15"),
        ("report example --exclude 2021Q1:2020Q1 --out x", "runs backwards"),
    ],
)
def test_bad_arguments(tmp_path, run, arguments, message):
    status, _, complaint = run(arguments)
    assert status != 0
    assert message in complaint
    assert not any(tmp_path.iterdir())


@pytest.mark.slow
@pytest.mark.skipif(os.name == "nt", reason="stops the server with a POSIX signal")
def test_lab_offers_this_environments_kernel(tmp_path):
    with socket.socket() as probe:
        probe.bind(("127.0.0.1", 0))
        port = probe.getsockname()[1]
    flags = [
        "--no-browser",
        "--allow-root",
        "--ip=127.0.0.1",
        f"--port={port}",
        "--port-retries=0",
        "--IdentityProvider.token=test",
    ]
    request = urllib.request.Request(f"http://127.0.0.1:{port}/api/kernelspecs?token=test")
    with subprocess.Popen(
        [sys.executable, "-m", "nowcastlib", "lab", *flags], cwd=tmp_path, stderr=subprocess.DEVNULL
    ) as lab:
        try:
            for _ in range(600):
                try:
                    kernels = json.load(
                        urllib.request.build_opener(urllib.request.ProxyHandler({})).open(request, timeout=30)
                    )
                    break
                except OSError:
                    time.sleep(0.2)
        finally:
            lab.terminate()
    assert kernels["kernelspecs"]["python3"]["spec"]["argv"][0] == sys.executable


linux_only = pytest.mark.skipif(sys.platform != "linux", reason="elsewhere, file names are always Unicode")


@pytest.mark.slow
@linux_only
def test_accented_names_under_an_ascii_locale(tmp_path):
    folder = tmp_path / "o meu país"
    write_series(folder / "produção.csv", synthetic_levels(0, 120, "1994Q1", "Q"))
    write_series(folder / "índice €.csv", synthetic_levels(1, 362))
    locale = os.environ | {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0"}
    files = ["--target", folder / "produção.csv", "--indicator", folder / "índice €.csv"]
    done = nowcast("report", *files, "--out", "relatório", cwd=tmp_path, env=locale, check=True)
    saved = json.loads((tmp_path / "relatório" / "nowcast.json").read_bytes())
    assert [entry["file"] for entry in saved["inputs"]] == ["produção.csv", "índice €.csv"]
    assert "../o meu país/índice €.csv" in (tmp_path / "relatório" / "study.toml").read_text("utf-8")
    assert "Open relatório/report.html" in done.stdout


@linux_only
@pytest.mark.parametrize(("folder", "file"), [(b"pa\xeds", b"a.csv"), (b"mine", b"\xedndice.csv")])
def test_a_name_in_another_encoding_is_refused(tmp_path, folder, file):
    folder, file = tmp_path / os.fsdecode(folder), os.fsdecode(file)
    write_series(folder / "gdp.csv", synthetic_levels(0, 120, "1994Q1", "Q"))
    write_series(folder / file, synthetic_levels(1, 362))
    done = nowcast("report", "--target", "gdp.csv", "--indicator", file, "--out", "../out", cwd=folder)
    assert "is not text in this system's encoding" in done.stderr
    assert not (tmp_path / "out").exists()


def test_read_says_what_it_left_out_on_standard_error(tmp_path):
    rows = "".join(f"2020-{month:02},{100 + month}\n" for month in range(1, 13))
    (tmp_path / "sales.csv").write_text(f"date,value\n{rows}Total,1278\n", encoding="utf-8")
    done = nowcast("read", tmp_path / "sales.csv", check=True)
    assert len(done.stdout.splitlines()) == 13
    assert done.stderr.startswith("Warning: ") and "1278" in done.stderr and done.stderr.count("\n") == 1
