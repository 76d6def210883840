"""Series from a file. A plain one needs pandas alone, and any other goes to the general reader in tables/."""

from __future__ import annotations

import re
from contextlib import suppress
from pathlib import Path
from typing import TYPE_CHECKING

import pandas as pd

if TYPE_CHECKING:
    from nowcastlib.sources.tables.series_table import SeriesTable

PLAIN = re.compile(rb"date,value(\r?\n(19|20)\d\d-\d\d-01,-?\d{1,20}(\.\d{1,30})?){4,}(\r?\n)?")


def read_series(
    path: str | Path,
    name: str | None = None,
    *,
    sheet: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    frequency: str | None = None,
    fiscal_start: int | None = None,
) -> pd.Series:
    """Read an agency's download, or a CSV file or workbook saved by hand.

    The result is ascending floats on a PeriodIndex of days (for daily and weekly data), months,
    quarters or years, from the first value to the last. Missing marks become NaN and absent rows
    stay absent. It is named as in the file, or after the file if the heading is generic.

    Unlike `pandas.read_csv`, this never guesses: an ambiguous file raises a DataError that names
    the option to give.

    Parameters
    ----------
    name : the series to take from a file with several, by heading, label or code.
    sheet : the name of the worksheet, if several hold data.
    dayfirst : whether 01/04/2020 is the first of April.
    decimal : the decimal mark, "." or ",".
    encoding : the text's encoding, if it is neither Unicode nor Western European.
    frequency : "D", "M", "Q" or "Y", if the dates do not show it.
    fiscal_start : the first month of the fiscal year, 1 to 12, for labels such as 2021-22 Q1.
    """
    path, options = Path(path).expanduser(), (sheet, dayfirst, decimal, encoding, frequency, fiscal_start)
    if all(one is None for one in (name, *options)) and (series := read_plain(path)) is not None:
        return series
    from nowcastlib.sources.tables.series_table import open_table, warn

    table = open_table(path, stem(path), *options)
    series = table.pick(name)
    warn(path, table._account())  # not `left_out`, which may have to interpret the other series
    return series


def read_table(
    path: str | Path,
    *,
    sheet: str | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    frequency: str | None = None,
    fiscal_start: int | None = None,
) -> SeriesTable:
    """Read every series of a file, or of all a workbook's sheets, at once.

    One that cannot be read blocks no other. The options are those of `read_series`, and each name
    picks the same series there.
    """
    from nowcastlib.sources.tables.series_table import open_table, warn

    path = Path(path).expanduser()
    table = open_table(path, stem(path), sheet, dayfirst, decimal, encoding, frequency, fiscal_start)
    warn(path, table.left_out)
    return table


def read_plain(path: Path) -> pd.Series | None:
    """A `date,value` file of consecutive months or quarters, or None at the first doubt."""
    with suppress(OSError, ValueError):
        # Only a regular file can be read a second time by the general reader.
        if path.is_file() and path.stat().st_size < 1e6 and PLAIN.fullmatch(path.read_bytes()):
            table = pd.read_csv(path, dtype=object, compression=None)  # Python then rounds each number
            for frequency in "MQ":
                periods = pd.period_range(table["date"][0], periods=len(table), freq=frequency, name="date")
                if periods.to_timestamp().equals(pd.DatetimeIndex(table["date"])):
                    return pd.Series(table["value"].to_numpy(float), periods, name=stem(path))
    return None


def stem(path: Path) -> str:
    """The file's name without its extension, or without both of `.csv.gz`."""
    return Path(path.stem).stem if path.suffix.lower() == ".gz" else path.stem
