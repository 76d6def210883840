"""The series that an analyst offers, before anything is decided about them."""

import warnings
from collections.abc import Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import pandas as pd

from nowcastlib.desk.diagnostics.processed import check_target
from nowcastlib.desk.inference.default_model import MOST_INDICATORS
from nowcastlib.errors import DataError, LeftOutWarning
from nowcastlib.series import as_series, require_frequency
from nowcastlib.sources.read import read_table, stem
from nowcastlib.sources.tables.messages import naming
from nowcastlib.sources.tables.names import choose, latest_vintages
from nowcastlib.sources.tables.series_table import SeriesTable
from nowcastlib.study.earlier_rows import pick
from nowcastlib.study.units import Unit

Choices = dict[str, tuple[Any, str]]  # keys of a study file, each with its value and why


@dataclass(frozen=True)
class DataFile:
    """A file, with any options that `read_table` needs for it, and the `unit` of what is taken from it.

    It gives the series in `names`. Without them it gives its only one or, if `whole`, all but `leave_out`.
    """

    path: Path
    options: dict[str, Any] = field(default_factory=dict)
    names: Sequence[str] = ()
    unit: str | None = None
    whole: bool = False
    leave_out: Sequence[str] = ()


@dataclass
class Input:
    """One series, where it is, and the `words` that describe it."""

    heading: str
    values: pd.Series
    path: Path
    options: dict[str, Any]
    words: str
    choices: Choices = field(default_factory=dict)

    @property
    def unit(self) -> Unit:
        return Unit.named(self.choices.get("unit", ["level"])[0])

    @property
    def label(self) -> str:
        return str(self.choices.get("label", [self.heading])[0])


@dataclass
class Inputs:
    """`series` begins with the target. `headings` has every name at hand, whether it was taken or not."""

    series: list[Input] = field(default_factory=list)
    left_out: dict[str, str] = field(default_factory=dict)
    headings: set[str] = field(default_factory=set)

    def add(self, one: Input, unit: str | None) -> None:
        """Take a series, or refuse one that no study can use."""
        if not self.series:
            check_target(one.values, one.heading, stated_as_growth=True)  # scaling is judged after the cut
        require_frequency(one.values, "DMQ")
        one.choices |= {"unit": (Unit.named(unit).name, "as given")} if unit else {}
        self.series.append(one)

    def leave_out(self, label: str, reason: str) -> None:
        """Note why a series is not used. Two files may use one label."""
        while label in self.left_out:
            label += "'"
        self.left_out[label] = reason.rstrip(".")


def check_count(indicators: int, option: str) -> None:
    """Refuse more indicators than the inferred model can take."""
    if indicators > MOST_INDICATORS:
        excess = f"There are {indicators:,} indicators, and the limit is {MOST_INDICATORS}."
        raise DataError(f"{excess} Remove some from the table, or name them with {option}.")


def read_inputs(target: DataFile, indicators: Sequence[DataFile], as_of: str | None = None) -> Inputs:
    """Read each file once. A series asked for by name must be usable; one of a whole table need not be."""
    wanted: dict[tuple[Any, ...], tuple[DataFile, SeriesTable, str]] = {}
    inputs, tables = Inputs(), dict[tuple[Any, ...], SeriesTable]()
    # Those asked for by name come first, so that their own unit and options hold.
    for file in sorted([target, *indicators], key=_is_whole):
        if (key := (file.path.resolve(), *sorted(file.options.items()))) not in tables:
            # The report names what the reader left out, when it reads the file again.
            with warnings.catch_warnings(action="ignore", category=LeftOutWarning):
                tables[key] = read_table(file.path, **file.options)
        inputs.headings |= set(tables[key].labels)
        for name in _names(file, tables[key]):
            place = (file.path.resolve(), file.options.get("sheet"), name)
            if file is not target and not _is_whole(file) and place == next(iter(wanted)):
                inputs.leave_out(name, "it is the target itself")
            wanted.setdefault(place, (file, tables[key], name))
    check_count(len(wanted) - 1, "--leave-out")
    for file, table, name in wanted.values():
        # A file's only series goes unnamed, so that a new download may have another heading.
        alone = not file.names and not file.whole and len(latest_vintages(table.columns)) == 1
        words = " ".join([name, *table.labels[name], stem(file.path) if alone else ""])
        options = file.options if alone else {"name": name} | file.options
        try:
            values = pick(table, name, file.options, as_of)
            with naming(file.path):
                inputs.add(
                    Input(name, as_series(values, name, gaps=True), file.path, options, words), file.unit
                )
        except DataError as error:
            if not _is_whole(file):
                raise
            inputs.leave_out(name, str(error).removeprefix(f"{table.path}: "))
    return inputs


def _is_whole(file: DataFile) -> bool:
    return file.whole and not file.names


def _names(file: DataFile, table: SeriesTable) -> list[str]:
    with naming(file.path):
        unwanted = {choose(table.columns, name).name for name in file.leave_out}
        asked = [choose(table.columns, name) for name in file.names]
        asked = asked if asked or file.whole else [choose(table.columns, None)]
    return [column.name for column in asked or latest_vintages(table.columns) if column.name not in unwanted]
