"""How long the commands keep a user waiting, against the least that any notebook could."""

import tempfile
from itertools import count
from pathlib import Path

import nbformat

from benchmarks.timing import command, line, race
from nowcastlib.paths import DATA


def against_papermill(work: str, repeats: int, *arguments: object) -> None:
    """A whole command into a new folder, and papermill on a notebook that imports pandas and matplotlib."""
    with tempfile.TemporaryDirectory() as folder:
        bare, numbers = Path(folder) / "bare.ipynb", count()
        cell = nbformat.v4.new_code_cell("import pandas, matplotlib.pyplot")
        kernel = {"name": "python3", "display_name": "Python 3", "language": "python"}
        nbformat.write(nbformat.v4.new_notebook(cells=[cell], metadata={"kernelspec": kernel}), bare)
        (ours, _), (floor, _) = race(
            repeats,
            lambda: command("nowcastlib", *arguments, "--out", Path(folder) / str(next(numbers))),
            lambda: command("papermill", bare, Path(folder) / "run.ipynb"),
        )
    line(f"{work} against a bare papermill run", ours, floor)


def daily_loop() -> None:
    against_papermill("One changed notebook and its report", 3, "reproduce", "us/backtest", "-p", "start", 44)


def short_report() -> None:
    target, *indicators = (DATA / "us" / f"{name}.csv" for name in ("GDPC1", "RSAFS", "INDPRO", "PAYEMS"))
    files = [word for path in indicators for word in ("--indicator", path)]
    against_papermill("A report on three indicators", 5, "report", "--target", target, *files)


def rebuild() -> None:
    against_papermill("The default rebuild", 3, "reproduce")
