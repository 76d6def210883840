"""Real-time data: each series as it stood on past days."""

from pathlib import Path

import pandas as pd


def read_vintages(path: str | Path) -> pd.DataFrame:
    """Read a long table `series,date,vintage,value`."""
    table = pd.read_csv(path, encoding="utf-8", float_precision="round_trip")
    table["date"] = pd.to_datetime(table["date"])
    by_month = table["vintage"].str.len() == 7
    table["vintage"] = pd.to_datetime(table["vintage"], format="ISO8601")
    table.loc[by_month, "vintage"] += pd.offsets.MonthEnd(0)
    return table
