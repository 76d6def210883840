"""python -m benchmarks.bands PANELS: the adaptive band against the constant one, for docs/bands.md."""

import sys
from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

import nowcastlib as nc
from benchmarks.panels import EURO_AREA, FRED_MD, HOPP, PORTUGAL
from nowcastlib.desk.outlooks import find_shock
from nowcastlib.desk.track_record import PANDEMIC_YEARS
from nowcastlib.models.base import run

QUARTERS, DAYS, COVERAGE = 40, (50, 110), 0.8


def studies(panels: Path) -> Iterator[tuple[str, nc.Study]]:
    folder = panels / "economies"
    for name, unit in pd.read_csv(folder / "index.csv", index_col="name")["unit"].items():
        table = pd.read_csv(folder / f"{name}.csv", index_col=0, parse_dates=True)
        yield name, nc.nowcast(table, lags=folder / f"{name}_lags.csv", unit=unit, warn=False).study
    for trial in (HOPP, EURO_AREA, PORTUGAL, FRED_MD):
        yield trial.table, trial.study(panels)
    yield "example", nc.load_study("example")


def past_bands(study: nc.Study, day: int) -> Iterator[pd.DataFrame]:
    """Each kind of band as it would have been published, with its widening for a shock."""
    model, releases = study.ensemble(), study.releases
    today = next(releases.known(study.growth.dropna().index[-1:] + 1, day).origins())
    results = [nc.outlook(replace(model, band=band), today, COVERAGE) for band in ("constant", "adaptive")]
    past = results[0].past_bands.dropna().index[-QUARTERS:]
    known = releases.known(past, day)
    paths = run(model, known).path
    shocks = [
        find_shock(model, origin, path[None]) for origin, path in zip(known.origins(), paths, strict=True)
    ]
    for result in results:
        rows = result.past_bands.loc[past]
        widened = [shock.size if result.band == "constant" else abs(shock.jumps) for shock in shocks]
        half = rows["upper"] - rows["nowcast"] + widened
        miss = ((rows["nowcast"] - result.record["actual"][past]).abs() - half).clip(lower=0)
        score = 2 * half + 2 / (1 - COVERAGE) * miss
        calm = ~past.year.isin(PANDEMIC_YEARS)
        yield pd.DataFrame({"band": result.band, "calm": calm, "held": miss == 0, "score": score})


def compared(study: nc.Study) -> dict[str, float]:
    rows = pd.concat([one for day in DAYS for one in past_bands(study, day)])
    calm, crisis = (rows[rows["calm"] == value].groupby("band").mean() for value in (True, False))
    whole = rows.groupby("band")["score"].mean()
    return {
        **calm["held"].add_prefix("ordinary, "),
        **crisis["held"].add_prefix("2020-21, "),
        "score, ordinary": calm["score"]["adaptive"] / calm["score"]["constant"],
        "score, all": whole["adaptive"] / whole["constant"],
    }


def bands(panels: Path) -> None:
    table = pd.DataFrame({name: compared(study) for name, study in studies(panels)}).T
    table.loc["mean"] = {**table.mean(), **np.exp(np.log(table.filter(like="score")).mean())}
    print("Shares of outcomes inside the band, and the adaptive band's interval score over the constant's")
    print(table.round(2).to_string())


if __name__ == "__main__":
    bands(Path(sys.argv[1]))
