"""What several test files share. Every series made here is synthetic."""

import subprocess
import sys
from pathlib import Path

import numpy as np
import pandas as pd

import nowcastlib as nc

ROOT = Path(__file__).resolve().parents[1]
EXTERNAL = ROOT.parent / "shared" / "data" / "external"
FORMULA = "target ~ retail + indpro + payems + sentiment"
DAYS = (0, 30, 60, 90, 100)


def reference(name):
    """Results of the R package nowcast 0.1.0, on R 4.2.2."""
    return pd.read_csv(ROOT / "tests" / "reference" / f"{name}.csv")


def dated(values, start="2000-01", freq="M"):
    return pd.Series(values, pd.period_range(start, periods=len(values), freq=freq), dtype=float)


def synthetic_levels(seed, periods=360, start="1994-01", freq="M", season=0.0):
    steps = np.random.default_rng(seed).normal(0.002, 0.01, periods)
    return dated(100 * np.exp(steps.cumsum() + season * np.sin(np.arange(periods) * np.pi / 6)), start, freq)


def write_series(path, series, header="value"):
    path.parent.mkdir(parents=True, exist_ok=True)
    series.set_axis(series.index.start_time).rename(header).to_csv(path, index_label="date")
    return path


def synthetic_portuguese_folder(folder):
    """A --data folder with made-up cement, cards and trade in goods and services."""
    for seed, name in enumerate(["cement", "cards", "goods_services_exports", "goods_services_imports"]):
        write_series(folder / "portugal" / f"{name}.csv", synthetic_levels(seed, season=0.1))
    return folder


def with_one_observation_changed(folder):
    """A --data folder in which one quarter of each country's GDP is a thousandth higher."""
    for file in ("us/GDPC1.csv", "portugal/gdp.csv"):
        series = nc.read_series(ROOT / "data" / file)
        series["2015Q1"] *= 1.001
        write_series(folder / file, series)
    return folder


def nowcast(*arguments, check=False, **options):
    """Run the command as a user would. It must never show a traceback."""
    command = [sys.executable, "-m", "nowcastlib", *map(str, arguments)]
    done = subprocess.run(command, capture_output=True, encoding="utf-8", timeout=900, **options)
    assert "Traceback" not in done.stderr, done.stderr
    assert done.returncode == 0 or not check, done.stderr
    return done


def contents(folder):
    return {path.relative_to(folder): path.read_bytes() for path in folder.rglob("*") if path.is_file()}


def close(ours, theirs, within=1e-9):
    np.testing.assert_allclose(np.asarray(ours, float), np.asarray(theirs, float), rtol=0, atol=within)
