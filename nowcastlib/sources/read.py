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
    """Read one series from an agency's download, or from a table saved by hand.

    Unlike `pandas.read_csv`, this finds the table and its periods itself, and asks where they are in doubt.

    Parameters
    ----------
    path : str or pathlib.Path
        Delimited text, a workbook (xlsx, xls, ods), an agency's JSON, a Stata file or, if pyarrow is
        installed, a Parquet file. It may be zipped or gzipped. The content decides, not the extension.
    name : str, optional
        The series to take from a file with several: its name in any letter case, or enough of its labels or
        codes to single it out, such as "PT" or "Constant prices, GDP".
    sheet : str, optional
        The worksheet's name. By default every visible sheet is searched.
    dayfirst : bool, optional
        Whether 01/04/2020 is the first of April. By default the other dates must settle it.
    decimal : {".", ","}, optional
        The decimal mark. By default the values, or else the format, must settle it.
    encoding : str, optional
        The text's encoding, such as "cp1251", if it is neither Unicode nor Western European.
    frequency : {"D", "M", "Q", "Y"}, optional
        Days, months, quarters or years, if the dates do not show it or the table mixes them.
    fiscal_start : int, optional
        The first month of the fiscal year, 1 to 12, for labels such as 2021-22 Q1.

    Returns
    -------
    pandas.Series
        Floats in the file's own unit, on an ascending PeriodIndex of days (for daily and weekly data),
        months, quarters or years, from the first value to the last. Marks for missing become NaN and absent
        rows stay absent. It is named as in the file, or after the file if the heading is generic.

    Raises
    ------
    DataError
        If the file is faulty or ambiguous. The message names the row, the value and the option to give.

    Warns
    -----
    LeftOutWarning
        If numbers or sheets went into no series. The message says where they are.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> from nowcastlib.paths import DATA
    >>> gdp = nc.read_series(DATA / "us" / "GDPC1.csv")
    >>> print(gdp.name, gdp.index[0], round(gdp.iloc[0]))
    GDPC1 1992Q1 10236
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

    One that cannot be read blocks no other. Each name picks the same series in `read_series`.

    Parameters
    ----------
    path : str or pathlib.Path
        Delimited text, a workbook (xlsx, xls, ods), an agency's JSON, a Stata file or, if pyarrow is
        installed, a Parquet file. It may be zipped or gzipped. The content decides, not the extension.
    sheet : str, optional
        The worksheet's name. By default every visible sheet is searched.
    dayfirst : bool, optional
        Whether 01/04/2020 is the first of April. By default the other dates must settle it.
    decimal : {".", ","}, optional
        The decimal mark. By default the values, or else the format, must settle it.
    encoding : str, optional
        The text's encoding, such as "cp1251", if it is neither Unicode nor Western European.
    frequency : {"D", "M", "Q", "Y"}, optional
        Days, months, quarters or years, if the dates do not show it or the table mixes them.
    fiscal_start : int, optional
        The first month of the fiscal year, 1 to 12, for labels such as 2021-22 Q1.

    Returns
    -------
    SeriesTable
        Its `series` by name, those that were `refused` and why, and what was `left_out`.

    Raises
    ------
    DataError
        If the file cannot be opened, or has no dates with values beside them.

    Warns
    -----
    LeftOutWarning
        If numbers or sheets went into no series. The message says where they are.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> from nowcastlib.paths import DATA
    >>> table = nc.read_table(DATA / "us" / "INDPRO.csv")
    >>> list(table.series), table.refused, table.left_out
    (['INDPRO'], {}, [])
    >>> print(table.pick("indpro").index[0])
    1992-01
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
