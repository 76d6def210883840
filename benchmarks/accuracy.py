"""The results of docs/accuracy.md. Every model is inferred from bare data, as a user's would be."""

import tempfile
from dataclasses import replace
from functools import partial
from itertools import combinations
from pathlib import Path

import numpy as np
import pandas as pd

import nowcastlib as nc
from benchmarks.baselines import equation_for_each
from benchmarks.panels import EURO_AREA, FRED_MD, HOPP, PORTUGAL, Trial, economy_studies
from benchmarks.timing import command
from nowcastlib.desk.inference.frames import draft_frame
from nowcastlib.models.base import Model

US = Trial("shipped US series", "2012Q1", "2025Q4")
NOISES, DRAWS, TRIOS = 20, 5, 8


def rmses(model: Model, study: nc.Study, trial: Trial) -> pd.DataFrame:
    """By day, on all quarters and without 2020-21. An unadjusted target is scored year-on-year."""
    scoring = "yoy" if study.releases.unit == "unadjusted" else "qoq"
    run = partial(nc.backtest, model, study.releases, trial.first, end=trial.last, scoring=scoring)
    squares = pd.DataFrame({day: run(day=day).errors ** 2 for day in trial.days})
    ordinary = squares[~squares.index.year.isin([2020, 2021])]
    return pd.DataFrame({"all": squares.mean(), "ordinary": ordinary.mean()}) ** 0.5


def beside_the_rules(study: nc.Study, trial: Trial) -> pd.DataFrame:
    """Mean RMSEs over the days. The best rule is picked with hindsight, which favours the rules."""
    model = study.ensemble()
    rules = {name: one for name, one in model.members.items() if isinstance(one, nc.SimpleRule)}
    regressions = nc.Ensemble({name: one for name, one in model.members.items() if name not in rules})
    models: dict[str, Model] = {"inferred": model, "regressions alone": regressions, **rules}
    table = pd.DataFrame({name: rmses(one, study, trial).mean() for name, one in models.items()})
    return table.assign(over_best_rule=table["inferred"] / table[list(rules)].min(axis=1))


def show(title: str, table: pd.DataFrame) -> None:
    print(f"\n{title}\n{table.round(3).to_string()}", flush=True)


def accuracy(panels: Path) -> None:
    trials = (HOPP, EURO_AREA, FRED_MD, PORTUGAL)
    tables = {trial.table: beside_the_rules(trial.study(panels), trial) for trial in trials}
    show("RMSE on four wide panels", pd.concat(tables))


def economies(panels: Path) -> None:
    """On the usual two days, and then for the next quarter, 40 days before it begins."""
    studies = list(economy_studies(panels))
    for days in ((50, 110), (-40,)):
        tables = {trial.table: beside_the_rules(study, replace(trial, days=days)) for trial, study in studies}
        table = pd.concat(tables).swaplevel().sort_index()
        show(f"RMSE by economy, on days {days}", table)
        show("Geometric means", np.exp(np.log(table).groupby(level=0).mean()))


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
