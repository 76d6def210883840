"""Real-time data: each series as it stood on past days."""

from pathlib import Path

import numpy as np
import pandas as pd

from nowcastlib.errors import DataError
from nowcastlib.sources.read import stem
from nowcastlib.sources.tables import headings
from nowcastlib.sources.tables.body import find_body
from nowcastlib.sources.tables.content import load
from nowcastlib.sources.tables.dates import infer_frequency, parse_dates, to_periods
from nowcastlib.sources.tables.grid import TEXT, Grid, each
from nowcastlib.sources.tables.keys import spelt_alike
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
    options = Options(dayfirst=dayfirst, decimal=decimal)
    with naming(path):
        sheets = open_content(load(path), encoding=encoding)
        long = {title: found for title, grid in sheets.items() if (found := _long(grid, stem(path), options))}
        wide = None if long else SeriesTable(path, sheets, "value", options)
    if wide:
        tables, left_out = [vintage_rows(wide.pick(name)) for name in wide.labels], wide.left_out
    else:
        tables = [table for table, _ in long.values()]
        left_out = list(account(sheets, {title: [places] for title, (_, places) in long.items()}, {}))
    with naming(path):
        table = pd.concat(tables).dropna().sort_values(KEY)
        if table.empty:
            raise DataError("the table has no values.")
        if table.duplicated(KEY).any():
            table = table.drop_duplicates([*KEY, "value"])
            _refuse_clashes(table[table.duplicated(KEY, keep=False)])
    warn(path, left_out)
    types = {"series": "str", "date": "datetime64[us]", "vintage": "datetime64[us]", "value": float}
    return table[list(types)].astype(types).reset_index(drop=True)


def vintage_rows(series: pd.Series) -> pd.DataFrame:
    """A column headed by its vintage as rows of the long table."""
    if not (heading := vintage_of(str(series.name))):
        raise DataError(
            f"the column '{series.name}' names no vintage. Vintages need the columns "
            "series,date,vintage,value or headings such as GDPC1_20080430 or ROUTPUT08Q2."
        )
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
    vintages, units = parse_dates(cells["vintage"], where, Options(dayfirst=options.dayfirst, frequency="D"))
    for unit in "MQY":
        vintages[units == unit] = _on_periods(vintages[units == unit], unit, "end")
    values = parse_numbers(cells["value"], where, options.decimal, presumed)
    frame = pd.DataFrame({"series": names[codes], "date": days, "vintage": vintages, "value": values})
    return frame, (table.rows[body.dated, None] + table.columns[list(places.values())]).ravel()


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
