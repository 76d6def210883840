"""All the series of a file."""

import re
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

import numpy as np
import pandas as pd

from nowcastlib.errors import DataError
from nowcastlib.sources.read import stem
from nowcastlib.sources.replies import json_columns, next_page, parse_json
from nowcastlib.sources.tables.column import Column, to_series
from nowcastlib.sources.tables.content import WORKBOOK_SIGNATURES, decode, load, unpack
from nowcastlib.sources.tables.grid import Grid, split_text
from nowcastlib.sources.tables.layouts import find_columns
from nowcastlib.sources.tables.messages import NoTableError, listing, naming
from nowcastlib.sources.tables.names import choose, latest_vintages, name_apart
from nowcastlib.sources.tables.options import Options
from nowcastlib.sources.tables.workbook import read_sheets


@dataclass(frozen=True, repr=False, eq=False)
class SeriesTable:
    """The series of one file. Each is interpreted when it is first asked for."""

    path: Path
    columns: list[Column]
    options: Options
    _results: dict[str, pd.Series | str] = field(default_factory=dict)

    def __repr__(self) -> str:
        return f"{self.path.name}: {listing(self.labels)}"

    @cached_property
    def series(self) -> dict[str, pd.Series]:
        """Those that can be read, by name, in the file's order."""
        return {name: result for name, result in self._all().items() if not isinstance(result, str)}

    @cached_property
    def refused(self) -> dict[str, str]:
        """Why each of the others cannot."""
        return {name: result for name, result in self._all().items() if isinstance(result, str)}

    @cached_property
    def labels(self) -> dict[str, list[str]]:
        """The headings, codes and units that the file gives each series."""
        return {column.name: column.labels for column in self.columns}

    def pick(self, name: str | None = None) -> pd.Series:
        """The series with that heading, label or code, or else the only one."""
        with naming(self.path):
            result = self._interpret(choose(self.columns, name))
            if isinstance(result, str):
                raise DataError(result)
        return result.copy()

    def _all(self) -> dict[str, pd.Series | str]:
        return {column.name: self._interpret(column) for column in latest_vintages(self.columns)}

    def _interpret(self, column: Column) -> pd.Series | str:
        if column.name not in self._results:
            try:
                self._results[column.name] = to_series(column, self.options, self.columns)
            except DataError as error:
                self._results[column.name] = str(error)
        return self._results[column.name]


def open_table(path: Path, sheet: str | None, encoding: str | None, options: Options) -> SeriesTable:
    """Find the series of a file."""
    with naming(path):
        return SeriesTable(path, columns_in(open_content(load(path), sheet, encoding), stem(path)), options)


def open_content(
    content: bytes, sheet: str | None = None, encoding: str | None = None
) -> dict[str, Grid] | list[Column]:
    """A file's grids by sheet, or the ready columns of JSON. The content decides, not the extension."""
    content = unpack(content)
    if content.startswith(WORKBOOK_SIGNATURES):
        return read_sheets(content, sheet)
    text = decode(content, encoding)
    if not re.match(r'\s*(\[\s*[{\]]|\{\s*["}])', text):
        return {"": split_text(text)}
    page = parse_json(text)
    if next_page(page):
        raise DataError("this is one page of a longer reply. `nowcast fetch` collects them all.")
    return json_columns(page)


def columns_in(opened: dict[str, Grid] | list[Column], default_name: str) -> list[Column]:
    """The series of every sheet, under distinct names. A faulty sheet stands as one flawed series."""
    if isinstance(opened, list):
        return name_apart({"": opened}, default_name)
    if len(opened) == 1:
        return name_apart({title: find_columns(grid) for title, grid in opened.items()}, default_name)
    sheets = {}
    for title, grid in opened.items():
        try:
            with naming(f"sheet '{title}'"):
                sheets[title] = find_columns(grid)
        except NoTableError:
            continue
        except DataError as error:
            sheets[title] = [Column("", np.empty(0), np.empty(0), str, flaw=error)]
    if not sheets:
        raise DataError(f"no sheet has dates with values beside them: {listing(opened)}.")
    data = {title: columns for title, columns in sheets.items() if any(map(_has_history, columns))}
    return name_apart(data or sheets, default_name)


def _has_history(column: Column) -> bool:
    """False for what a cover or a list of contents yields."""
    return not column.doubtful and len(set(column.dates)) != 1
