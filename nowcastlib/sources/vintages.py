"""Real-time data: each series as it stood on past days."""

from pathlib import Path

import numpy as np
import pandas as pd

from nowcastlib.errors import DataError
from nowcastlib.sources.read import stem
from nowcastlib.sources.tables import headings
from nowcastlib.sources.tables.axis import Table
from nowcastlib.sources.tables.body import find_body, lost_observation, refuse_overflow
from nowcastlib.sources.tables.column import Column, to_series
from nowcastlib.sources.tables.content import load
from nowcastlib.sources.tables.dates import infer_frequency, parse_dates, to_periods
from nowcastlib.sources.tables.grid import Grid
from nowcastlib.sources.tables.keys import spelt_alike
from nowcastlib.sources.tables.messages import naming
from nowcastlib.sources.tables.names import vintage_of
from nowcastlib.sources.tables.numbers import parse_numbers
from nowcastlib.sources.tables.options import Options
from nowcastlib.sources.tables.series_table import columns_in, open_content

ROLES = {
    "date": headings.PERIOD,
    "vintage": headings.Words(r"vintage( date)?"),
    "value": headings.VALUE,
    "series": headings.Words(r"series( id| name)?|id|name"),
}
KEY = ["series", "vintage", "date"]


def read_vintages(
    path: str | Path, *, dayfirst: bool | None = None, decimal: str | None = None, encoding: str | None = None
) -> pd.DataFrame:
    """Read a long table `series,date,vintage,value`, or a column for each vintage.

    Such columns are headed as by ALFRED (`GDPC1_20080430`) or the Philadelphia Fed (`ROUTPUT08Q2`).
    The result has the long table's columns, ordered by series, vintage and date, without missing values.
    `date` is the first day of its period. A vintage written as a month or a quarter stands on its
    last day, so that nothing is seen early. The options are those of `read_series`.
    """
    path = Path(path).expanduser()
    options = Options(dayfirst, decimal)
    with naming(path):
        opened = open_content(load(path), encoding=encoding)
        grids = opened.values() if isinstance(opened, dict) else []
        tables = [_long(grid, *found, stem(path), options) for grid in grids if (found := _header(grid))]
        table = pd.concat(tables) if tables else _dated_columns(columns_in(opened, "value"), options)
        table = table.dropna().sort_values(KEY)
        if table.empty:
            raise DataError("the table has no values.")
        if table.duplicated(KEY).any():
            table = table.drop_duplicates([*KEY, "value"])
            _refuse_clashes(table[table.duplicated(KEY, keep=False)])
    types = {"series": "str", "date": "datetime64[us]", "vintage": "datetime64[us]", "value": float}
    return table[list(types)].astype(types).reset_index(drop=True)


def vintage_rows(series: pd.Series) -> pd.DataFrame:
    """A column headed by its vintage as rows of the long table."""
    if not (heading := vintage_of(str(series.name))):
        raise DataError(
            f"the column '{series.name}' names no vintage. Vintages need the columns "
            "series,date,vintage,value or headings such as GDPC1_20080430 or ROUTPUT08Q2."
        )
    return pd.DataFrame(
        {
            "series": heading[0],
            "date": series.index.to_timestamp(),
            "vintage": heading[1],
            "value": series.to_numpy(),
        }
    )


def _dated_columns(columns: list[Column], options: Options) -> pd.DataFrame:
    return pd.concat(vintage_rows(to_series(one, options, [one])) for one in columns)


def _header(grid: Grid) -> tuple[int, dict[str, int]] | None:
    """The heading row of a long table, and the column of each role."""
    for row, cells in enumerate(grid.cells[:60, :60]):
        places = {role: j for role, words in ROLES.items() for j, cell in enumerate(cells) if cell in words}
        if {"date", "vintage", "value"} <= places.keys():
            return row, places
    return None


def _long(grid: Grid, top: int, places: dict[str, int], name: str, options: Options) -> pd.DataFrame:
    table = Table(grid.cells[top:], places["date"], grid.separator, offset=top)
    body = find_body(table)
    refuse_overflow(table, body)
    if flaw := lost_observation(table, body, places["value"]):
        raise flaw
    cells = {role: table.cells[body.dated, j] for role, j in places.items()}

    def where(i: int) -> str:
        return table.where(body.dated[i], 0)

    def presumed() -> str | None:
        return "." if grid.separator == "," and not any("," in cell for cell in cells["value"]) else None

    series = cells.get("series", np.full(len(body.dated), name, dtype=object))
    codes, names = pd.factorize(spelt_alike(series, cells["date"], cells["vintage"]))
    if "" in names:
        raise DataError(f"{where(int(np.argmax(cells['series'] == '')))}: the series has no name.")
    days, _ = parse_dates(cells["date"], where, options)
    for code in range(len(names)):
        days[codes == code] = _period_starts(days[codes == code])
    vintages, units = parse_dates(cells["vintage"], where, Options(options.dayfirst, frequency="D"))
    for unit in "MQY":
        vintages[units == unit] = _on_periods(vintages[units == unit], unit, "end")
    return pd.DataFrame(
        {
            "series": pd.Categorical.from_codes(codes, names).reorder_categories(sorted(names)),
            "date": days.astype("datetime64[us]"),
            "vintage": vintages.astype("datetime64[us]"),
            "value": parse_numbers(cells["value"], where, options.decimal, presumed),
        }
    )


def _period_starts(days: np.ndarray) -> np.ndarray:
    distinct = pd.unique(days.view(np.int64)).view(days.dtype)
    return _on_periods(days, infer_frequency(distinct), "start") if len(distinct) > 1 else days


def _on_periods(days: np.ndarray, frequency: str, edge: str) -> np.ndarray:
    """The first or last day of the period that holds each day."""
    codes, distinct = pd.factorize(days.view(np.int64))
    edges = to_periods(distinct.view(days.dtype), frequency).asfreq("D", how=edge)
    return edges.asi8.view(days.dtype)[codes]


def _refuse_clashes(clashes: pd.DataFrame) -> None:
    if len(clashes):
        one, other = clashes.iloc[0], clashes.iloc[1]
        raise DataError(
            f"there are two values for {one['series']} on {one['date']:%Y-%m-%d} in the vintage of "
            f"{one['vintage']:%Y-%m-%d}: {one['value']} and {other['value']}. Remove one."
        )
