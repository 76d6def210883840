"""Real-time data: each series as it stood on past days."""

from __future__ import annotations

from functools import partial
from pathlib import Path

import numpy as np
import pandas as pd

from nowcastlib.errors import DataError
from nowcastlib.sources.read import stem
from nowcastlib.sources.tables import headings
from nowcastlib.sources.tables.body import find_body
from nowcastlib.sources.tables.column import to_series
from nowcastlib.sources.tables.content import load
from nowcastlib.sources.tables.dates import infer_frequency, parse_dates, to_periods
from nowcastlib.sources.tables.grid import TEXT, Grid, each
from nowcastlib.sources.tables.keys import spelt_alike, split
from nowcastlib.sources.tables.messages import Options, naming
from nowcastlib.sources.tables.names import vintage_of
from nowcastlib.sources.tables.numbers import parse_numbers
from nowcastlib.sources.tables.series_table import SeriesTable, account, open_content, warn

ROLES = {
    "date": headings.PERIOD,
    "vintage": headings.Words(r"vintage( date)?"),
    "value": headings.VALUE,
    "series": headings.Words(r"series( id| name)?|id|name"),
}
LAYOUTS = "the columns series,date,vintage,value or headings such as GDPC1_20080430 or ROUTPUT08Q2"
KEY = ["series", "vintage", "date"]


def read_vintages(
    path: str | Path, *, dayfirst: bool | None = None, decimal: str | None = None, encoding: str | None = None
) -> pd.DataFrame:
    """Read real-time data: each series as it stood on past days.

    Parameters
    ----------
    path : str or pathlib.Path
        A long table `series,date,vintage,value`, or one with a column for each vintage, headed as by ALFRED
        (`GDPC1_20080430`) or the Philadelphia Fed (`ROUTPUT08Q2`), in any format that `read_series` takes.
    dayfirst : bool, optional
        Whether 01/04/2020 is the first of April. By default the other dates must settle it.
    decimal : {".", ","}, optional
        The decimal mark. By default the values, or else the format, must settle it.
    encoding : str, optional
        The text's encoding, such as "cp1251", if it is neither Unicode nor Western European.

    Returns
    -------
    pandas.DataFrame
        The columns `series`, `date`, `vintage` and `value`, ordered by series, vintage and date, without
        missing values. `date` is the first day of its period. A vintage written as a month or a quarter
        stands on its last day, so that nothing is seen early.

    Raises
    ------
    DataError
        If a date or a value is faulty, or a vintage has two values for one period.

    Warns
    -----
    LeftOutWarning
        If numbers or sheets went into no series. The message says where they are.

    Examples
    --------
    The values here are invented.

    >>> import nowcastlib as nc
    >>> import pathlib, tempfile
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     path = pathlib.Path(folder, "gdp.csv")
    ...     _ = path.write_text("date,GDP_20200430,GDP_20200731\\n2020Q1,99,98\\n2020Q2,,90\\n", "utf-8")
    ...     nc.read_vintages(path)
      series       date    vintage  value
    0    GDP 2020-01-01 2020-04-30   99.0
    1    GDP 2020-01-01 2020-07-31   98.0
    2    GDP 2020-04-01 2020-07-31   90.0
    """
    path = Path(path).expanduser()
    options = Options(dayfirst=dayfirst, decimal=decimal)
    with naming(path):
        sheets = open_content(load(path), encoding=encoding)
        long = {title: found for title, grid in sheets.items() if (found := _long(grid, stem(path), options))}
        if long:
            tables = [table for table, _ in long.values()]
            left_out = list(account(sheets, [(title, places) for title, (_, places) in long.items()], {}))
        else:
            wide = SeriesTable(path, sheets, "value", options)
            tables = [vintage_rows(to_series(column, options, wide.columns)) for column in wide.columns]
            left_out = wide.left_out
        table = pd.concat(tables).dropna().drop_duplicates().sort_values(KEY)
        if table.empty:
            raise DataError("the table has no values.")
        if len(clashes := table[table.duplicated(KEY, keep=False)]):
            row = "{series} on {date:%Y-%m-%d} in the vintage of {vintage:%Y-%m-%d}".format(**clashes.iloc[0])
            raise DataError(f"there are two values for {row}: {clashes['value'].tolist()[:2]}. Remove one.")
    warn(path, left_out)
    types = {"series": "str", "date": "datetime64[us]", "vintage": "datetime64[us]", "value": float}
    return table[list(types)].astype(types).reset_index(drop=True)


def vintage_rows(series: pd.Series) -> pd.DataFrame:
    """A column headed by its vintage as rows of the long table."""
    if not (heading := vintage_of(str(series.name))):
        raise DataError(f"'{series.name}' names no vintage. Use {LAYOUTS}.")
    columns = {"date": series.index.to_timestamp(), "vintage": heading[1], "value": series.to_numpy()}
    return pd.DataFrame({"series": heading[0], **columns})


def _long(grid: Grid | str, name: str, options: Options) -> tuple[pd.DataFrame, np.ndarray] | None:
    """A sheet's long table, if it has one, and the places of the cells that this took."""
    if isinstance(grid, str):
        return None
    words = np.where(grid.has(TEXT), grid.cells, "")
    roles = each(lambda cell: next((role for role in ROLES if cell in ROLES[role]), ""), words)
    is_heading = np.all([(roles == role).any(axis=1) for role in ("date", "vintage", "value")], axis=0)
    if not is_heading[top := is_heading.argmax()]:
        return None
    table, places = grid[top:], {role: j for j, role in enumerate(roles[top]) if role}
    body = find_body(table, places["date"])
    if not body.dated.size:
        raise DataError("no dates were found under the heading. Write them like 2020-01-31 or 2020Q1.")
    if flaw := body.flaws().get(places["value"]):
        raise flaw
    cells = {role: table.cells[body.dated, j] for role, j in places.items()}
    where = partial(table[body.dated].where, column=0)
    series = cells.get("series", np.full(len(body.dated), name, dtype=object))
    codes, names = pd.factorize(spelt_alike(series, cells["date"], cells["vintage"]))
    if "" in names:
        raise DataError(f"{where(int(np.argmax(cells['series'] == '')))}: the series has no name.")
    days, _ = parse_dates(cells["date"], where, options)
    for own in split(codes):
        if np.ptp(days[own]):
            days[own] = _on_periods(days[own], infer_frequency(pd.unique(days[own])), "start")
    vintages, units = parse_dates(cells["vintage"], where, Options(dayfirst=options.dayfirst, frequency="D"))
    for unit in "MQY":
        vintages[units == unit] = _on_periods(vintages[units == unit], unit, "end")
    has_point = grid.separator == "," and "," not in "".join(cells["value"])
    values = parse_numbers(cells["value"], where, options.decimal, lambda: "." if has_point else None)
    frame = pd.DataFrame({"series": names[codes], "date": days, "vintage": vintages, "value": values})
    return frame, (table.rows[body.dated, None] + table.columns[list(places.values())]).ravel()


def _on_periods(days: np.ndarray, frequency: str, edge: str) -> np.ndarray:
    """The first or last day of the period that holds each day."""
    return to_periods(days, frequency).asfreq("D", how=edge).asi8.view(days.dtype)
