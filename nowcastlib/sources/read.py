"""One series from a file."""

from pathlib import Path

import pandas as pd


def read_series(
    path: str | Path,
    name: str | None = None,
    *,
    sheet: str | int | None = None,
    dayfirst: bool | None = None,
    decimal: str | None = None,
    encoding: str | None = None,
    frequency: str | None = None,
) -> pd.Series:
    """Read a `date,value` file as floats on a PeriodIndex."""
    table = pd.read_csv(path, encoding=encoding or "utf-8", float_precision="round_trip")
    dates = pd.DatetimeIndex(table["date"], name="date")
    months = pd.Series(dates.year * 12 + dates.month).sort_values().diff().dropna()
    if frequency is None:
        steps = {"Y": (months % 12 == 0).all(), "Q": (months % 3 == 0).all(), "M": (months > 0).all()}
        frequency = "D" if not steps["M"] else next(code for code, fits in steps.items() if fits)
    values = table["value"].to_numpy(float)
    return pd.Series(values, dates.to_period(frequency), name=Path(path).stem).sort_index()
