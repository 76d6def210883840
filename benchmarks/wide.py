"""The speed of the inferred model on many indicators."""

import tempfile
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

import nowcastlib as nc
from benchmarks.baselines import factor_loop
from benchmarks.panels import EURO_AREA
from benchmarks.timing import command, line, race
from nowcastlib.desk.inference.frames import draft_frame

TRIO = ("ip_tot_cstr", "ecs_ec_sent_ind", "ret_turnover_defl")


def report(panels: Path) -> None:
    table = panels / EURO_AREA.table

    def write(*indicators: object) -> None:
        with tempfile.TemporaryDirectory() as out:
            given = ("--target", table, "--name", "gdp", "--lags", panels / str(EURO_AREA.lags), *indicators)
            command("nowcastlib", "report", *given, "--out", out)

    three = [word for name in TRIO for word in ("--name", name)]
    (many, _), (few, _) = race(
        3, partial(write, "--indicators", table), partial(write, "--indicator", table, *three)
    )
    line("A report on 92 indicators against one on three", many, few)


def factor_model(panels: Path) -> None:
    """It takes minutes, so it runs once."""
    study, quarters = EURO_AREA.study(panels), EURO_AREA.quarters

    def backtest() -> Any:
        return nc.backtest(study.ensemble(), study.releases, quarters[0], end=quarters[-1], day=110)

    (ours, run), (theirs, nowcasts) = race(1, backtest, lambda: factor_loop(study, quarters, 110))
    line(f"Euro area, {len(quarters)} origins, against DynamicFactorMQ", ours, theirs)
    rival = nc.evaluate(nowcasts, run.results["actual"].to_numpy())
    print(f"  RMSE {run.metrics['rmse']:.3f} against {rival['rmse']:.3f}")


def synthetic_panel(indicators: int) -> Callable[[], Any]:
    """A backtest of 80 origins on 40 years of one factor and noise, with late starts and three lags."""
    random, months = np.random.default_rng(0), pd.period_range("1980-01", periods=480, freq="M")
    factor = random.normal(size=len(months))
    changes = random.uniform(0.2, 1, (indicators + 1, 1)) * factor + random.normal(size=(indicators + 1, 480))
    target, *levels = (pd.Series(100 * np.exp((row / 200 + 0.002).cumsum()), months) for row in changes)
    series = {f"x{number}": values[60 * (number % 4) :] for number, values in enumerate(levels)}
    lags = {name: 15 + 30 * (number % 3) for number, name in enumerate(series)}
    study = draft_frame({"gdp": nc.aggregate(target), **series}, "gdp", lags=lags).study
    return lambda: nc.backtest(study.ensemble(), replace(study).releases, "2000Q1", day=80)


def width() -> None:
    (few, _), (some, _), (many, _) = race(3, *map(synthetic_panel, (3, 30, 300)))
    line("The inferred model on 30 indicators against 3", some, few)
    line("The inferred model on 300 indicators against 30", many, some)
