"""The results of docs/accuracy.md. Every model is inferred from bare data, as a user's would be."""

import tempfile
from dataclasses import replace
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

import nowcastlib as nc
from benchmarks.baselines import equation_for_each
from benchmarks.panels import EURO_AREA, FRED_MD, HOPP, PORTUGAL, Trial
from benchmarks.timing import command
from nowcastlib.desk.inference.frames import draft_frame
from nowcastlib.models.base import Model

US = Trial("shipped US series", "2012Q1", "2025Q4")
NOISES, DRAWS, TRIOS = 20, 5, 8


def rmses(model: Model, study: nc.Study, trial: Trial) -> pd.DataFrame:
    """By day, on all quarters and without 2020."""
    runs = {
        day: nc.backtest(model, study.releases, trial.first, end=trial.last, day=day) for day in trial.days
    }
    squares = pd.DataFrame({day: run.errors**2 for day, run in runs.items()})
    return (
        pd.DataFrame({"all": squares.mean(), "without 2020": squares[squares.index.year != 2020].mean()})
        ** 0.5
    )


def show(title: str, table: pd.DataFrame) -> None:
    print(f"\n{title}\n{table.round(3).to_string()}", flush=True)


def accuracy(panels: Path) -> None:
    for trial in (HOPP, EURO_AREA, PORTUGAL, FRED_MD):
        study = trial.study(panels)
        models: dict[str, Model] = {"inferred": study.ensemble(), **study.ensemble().members}
        models |= {"an equation for each": equation_for_each(study), "naive AR(1)": nc.NaiveAR()}
        scores = {name: rmses(model, study, trial).T for name, model in models.items()}
        table = pd.concat(scores).swaplevel().sort_index(level=0, sort_remaining=False)
        table = table.assign(mean=table.mean(axis=1)).drop_duplicates()
        show(f"RMSE on {trial.table}, {len(study.variables())} indicators, by day", table)


def real_time(panels: Path) -> None:
    with tempfile.TemporaryDirectory() as out:
        vintages = panels.resolve() / "us_vintages.csv.gz"
        command("nowcastlib", "reproduce", "real_time", "-p", "vintages", vintages, "--out", out)
        board = pd.read_csv(Path(out) / "figures" / "audit_real_time.csv", index_col=["sample", "model"])
    show("In real time", board[["n", "rmse", "times_gdpnow"]])


def shipped_us(names: tuple[str, ...], extra: dict[str, pd.Series]) -> nc.Study:
    us = nc.load_study("us")
    series = {name: us.series[name] for name in ("gdp", *names)}
    lags = {name: us.used[name].lag for name in series} | dict.fromkeys(extra, 15)
    return draft_frame(series | extra, "gdp", lags=lags).study


def noise() -> None:
    """Synthetic series are added to real ones: random walks, or white noise."""
    us = nc.load_study("us")
    names, months = tuple(us.variables()), us.series["retail"].index
    clean = shipped_us(names, {})
    without, ratios = rmses(clean.ensemble(), clean, US).mean(), {}
    for seed in range(DRAWS):
        shocks = np.random.default_rng(seed).normal(size=(NOISES, len(months)))
        for kind, rows in {"walks": 100 * np.exp(shocks.cumsum(axis=1) / 100), "white": shocks}.items():
            study = shipped_us(names, {f"noise_{n}": pd.Series(row, months) for n, row in enumerate(rows)})
            ratios[kind, seed] = rmses(study.ensemble(), study, US).mean() / without
    show(f"RMSE with {NOISES} series of noise, over that without", pd.DataFrame(ratios).T.sort_index())


def trios(panels: Path) -> None:
    """Every trio of the US paper's indicators, and seeded draws from two panels."""
    cases = [(US, shipped_us(names, {})) for names in combinations(nc.load_study("us").variables(), 3)]
    for trial in (HOPP, EURO_AREA):
        names, random = trial.study(panels).variables(), np.random.default_rng(0)
        drawn = (tuple(random.choice(names, 3, replace=False).tolist()) for _ in range(TRIOS))
        cases += [(trial, trial.study(panels, trio)) for trio in drawn]
    ratios = {
        (trial.table, ", ".join(study.variables())): rmses(study.ensemble(), study, trial).mean()
        / rmses(equation_for_each(study), study, trial).mean()
        for trial, study in cases
    }
    show("RMSE on three indicators, over that of an equation for each", pd.DataFrame(ratios).T)


def coverage(panels: Path) -> None:
    """Each quarter's band is made from the data of its own day, and so from earlier errors alone."""
    rows = {}
    for trial in (replace(HOPP, last="2022Q3"), EURO_AREA, PORTUGAL):
        study = trial.study(panels)
        origins = study.releases.known(trial.quarters, 110).origins()
        rates = [nc.outlook(study.ensemble(), known).rates.loc["qoq"] for known in origins]
        bands = pd.DataFrame(rates, trial.quarters).dropna()
        actual = 100 * study.series[study.spec.target].pct_change()[bands.index]
        held = actual.between(bands["lower"], bands["upper"])
        width = (bands["upper"] - bands["lower"]).median()
        missed = " ".join(map(str, held.index[~held]))
        rows[trial.table] = {
            "quarters": len(held),
            "held": held.mean(),
            "median width": width,
            "missed": missed,
        }
    show("The 80% band on day 110", pd.DataFrame.from_dict(rows, orient="index"))
