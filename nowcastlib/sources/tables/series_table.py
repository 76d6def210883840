"""All the series of a file, and an account of every number in it that went into none of them."""

from __future__ import annotations

import re
import warnings
from collections.abc import Iterator
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from nowcastlib.errors import DataError, LeftOutWarning, shortlist
from nowcastlib.sources.tables.column import Column, to_series
from nowcastlib.sources.tables.content import WORKBOOK_SIGNATURES, decode, load, unpack
from nowcastlib.sources.tables.grid import NUMBER, Grid, place_name, split_text
from nowcastlib.sources.tables.layouts import find_columns
from nowcastlib.sources.tables.messages import Options, listing, naming, quoted
from nowcastlib.sources.tables.names import choose, latest_vintages, name_apart
from nowcastlib.sources.tables.parts import split_labels, translate
from nowcastlib.sources.tables.replies import json_grid, next_page, parse_json
from nowcastlib.sources.tables.spellings import unit_of
from nowcastlib.sources.tables.workbook import Sheets, read_frame, read_sheets

FRAME_SIGNATURE = re.compile(rb"PAR1|<stata_dta>|[\x66-\x73][\x01\x02]\x01")


class SeriesTable:
    """The series of one file, as `read_table` returns them.

    Every number in the file is in one series at one period, or is a date or a code, or belongs to a series
    in `refused`, or is mentioned in `left_out`.

    Parameters
    ----------
    path : pathlib.Path
        The file, which is kept as an attribute. Call `read_table` rather than this class.
    sheets : dict
        Its cells, by sheet.
    name : str
        The name for a series that has no heading of its own.
    options : Options
        The reading options.
    """

    def __init__(self, path: Path, sheets: Sheets, name: str, options: Options) -> None:
        self.path, self._options, self._sheets = path, options, dict(sheets)
        self._faults = {title: sheet for title, sheet in sheets.items() if isinstance(sheet, str)}
        found = {title: self._search(title, grid) for title, grid in sheets.items() if isinstance(grid, Grid)}
        # A cover or a list of contents yields doubtful series, which count only if there are no others.
        sure = {title: [one for one in columns if not one.doubtful] for title, columns in found.items()}
        self.columns = name_apart(sure if any(sure.values()) else found, name)
        if not self.columns:
            causes = [f"sheet '{title}': " * (len(sheets) > 1) + self._faults[title] for title in sheets]
            raise DataError(" ".join(sorted(causes, key=lambda cause: "no dates" in cause)[:3]))

    def __repr__(self) -> str:
        return f"{self.path.name}: {listing(self.labels)}"

    @cached_property
    def series(self) -> dict[str, pd.Series]:
        """The series that can be read, by name, in the file's order. Each is as `read_series` gives it."""
        return {name: result for name, result in self._results.items() if not isinstance(result, str)}

    @cached_property
    def refused(self) -> dict[str, str]:
        """Why each of the others cannot be read, by name: the row, the value and the remedy."""
        return {name: result for name, result in self._results.items() if isinstance(result, str)}

    @cached_property
    def labels(self) -> dict[str, list[str]]:
        """The headings, codes and units that the file gives each series, by name."""
        return {column.name: column.labels for column in self.columns}

    @cached_property
    def left_out(self) -> list[str]:
        """A sentence for each sheet that was not read, or that has numbers that went into no series."""
        for column in self.columns:  # only a column of several frequencies can lose values on the way
            if len(set(map(unit_of, set(column.dates)))) > 1:
                self._interpret(column)
        return self._account()

    def pick(self, name: str | None = None) -> pd.Series:
        """Take one series.

        Parameters
        ----------
        name : str, optional
            Its name in any letter case, or enough of its labels or codes to single it out. It may be left
            out if the file has only one series.

        Returns
        -------
        pandas.Series
            A copy, as `read_series` gives it.

        Raises
        ------
        DataError
            If the name fits no series or several, or the series is among those `refused`.
        """
        with naming(self.path):
            try:
                column = choose(self.columns, name)
            except DataError as error:
                raise DataError(" ".join([str(error), *self._account()])) from None
            return to_series(column, self._options, self.columns)

    def _search(self, title: str, grid: Grid) -> list[Column]:
        translate(grid)
        untouched = grid[np.arange(len(grid.cells))]
        columns, fault = find_columns(grid)
        if all(column.doubtful for column in columns):
            split = split_labels(split_labels(untouched).T).T
            if split.cells.size > grid.cells.size and (again := find_columns(split))[0]:
                grid, (columns, fault) = split, again
        self._sheets[title], self._faults[title] = grid, fault
        return columns

    def _account(self) -> list[str]:
        """What has been left out so far. A series that has yet to be interpreted counts as whole."""
        taken = [(column.sheet, column.places[column.used]) for column in self.columns]
        return list(account(self._sheets, taken, self._faults))

    @cached_property
    def _results(self) -> dict[str, pd.Series | str]:
        return {column.name: self._interpret(column) for column in latest_vintages(self.columns)}

    def _interpret(self, column: Column) -> pd.Series | str:
        try:
            return to_series(column, self._options, self.columns)
        except DataError as error:
            return str(error)


def account(sheets: Sheets, taken: list[tuple], faults: dict[str, str]) -> Iterator[str]:
    """Say what was left out. This is the one check of every number against the places `taken` by series."""
    for title, grid in sheets.items():
        if isinstance(grid, str):
            yield f"The sheet '{title}' was left out: {grid}"
            continue
        own, is_number = [places for sheet, places in taken if sheet == title], grid.has(NUMBER)
        numbers = pd.Series(grid.cells[is_number], (grid.rows[:, None] + grid.columns)[is_number], object)
        lost = numbers[~numbers.index.isin(np.concatenate([[-1], *own]))]
        if len(lost) and not own:
            yield f"The sheet '{title}' was left out: {faults.get(title) or 'it has no series over time.'}"
        elif len(lost):
            shown = shortlist([f"{quoted(cell)} in {place_name(place)}" for place, cell in lost.items()], 3)
            within = f" in the sheet '{title}'" * (len(sheets) > 1)
            cause = f" In one table, {faults[title]}" if faults.get(title) else ""
            yield f"Numbers{within} that fit no series were left out: {shown}.{cause}"


def warn(path: Path, left_out: list[str]) -> None:
    """Tell the caller of a reading function what was left out."""
    if left_out:
        warnings.warn(f"{path}: {' '.join(left_out)}", LeftOutWarning, stacklevel=3)


def open_table(path: Path, name: str, *options: object) -> SeriesTable:
    """Find the series of a file. One with no heading of its own is called `name`."""
    given = Options(*options)  # type: ignore[arg-type]
    with naming(path):
        return SeriesTable(path, open_content(load(path), given.sheet, given.encoding), name, given)


def open_content(content: bytes, sheet: str | None = None, encoding: str | None = None) -> Sheets:
    """A file's grids by sheet, or why a sheet was not read. The content decides, not the extension."""
    content = unpack(content)
    if content.startswith(WORKBOOK_SIGNATURES):
        return read_sheets(content, sheet)
    if FRAME_SIGNATURE.match(content):
        return {"": read_frame(content)}
    text = decode(content, encoding)
    if not re.match(r'\s*(\[\s*[{\]]|\{\s*["}])', text):
        return {"": split_text(text)}
    if next_page(page := parse_json(text)):
        raise DataError("this is one page of a longer reply. `nowcast fetch` collects them all.")
    return {"": json_grid(page)}


def read_rows(path: Path, encoding: str | None = None) -> list[list[str]]:
    """The cells of a text file, or of a workbook's first sheet."""
    grids = [grid for grid in open_content(load(path), None, encoding).values() if isinstance(grid, Grid)]
    return grids[0].cells.tolist() if grids else []
