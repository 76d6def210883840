"""Reading a series as of a day, after which no cell can be at fault."""

from collections.abc import Mapping
from typing import Any

import pandas as pd

from nowcastlib.errors import DataError
from nowcastlib.series import as_date
from nowcastlib.sources.tables.column import to_series
from nowcastlib.sources.tables.dates import parse_dates
from nowcastlib.sources.tables.messages import Options, naming
from nowcastlib.sources.tables.names import choose
from nowcastlib.sources.tables.series_table import SeriesTable


def pick(table: SeriesTable, name: str | None, options: Mapping[str, Any], as_of: str | None) -> pd.Series:
    """A table's series or, if that cannot be read, its rows up to `as_of`. The lags then cut either."""
    try:
        return table.pick(name)
    except DataError:
        if not as_of:
            raise
    with naming(table.path):
        column, given = choose(table.columns, name), Options(**options)
        days = parse_dates(column.dates, column.where, given)[0]
        return to_series(column.take(days <= as_date(as_of, "as_of")), given, table.columns)
