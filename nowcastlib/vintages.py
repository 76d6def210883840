"""What had been published on a given day, from an archive of real-time vintages."""

import numpy as np
import pandas as pd

from nowcastlib.errors import DataError, check_choice
from nowcastlib.information_set import InformationSet
from nowcastlib.releases import date_of
from nowcastlib.series import as_series, transform


class Vintages:
    """A long table of `series`, `date`, `vintage` and `value`, in which each vintage is a whole history.

    Growth is always taken within one vintage, because base years change.
    """

    def __init__(self, table: pd.DataFrame, target: str, unit: str = "log_diff") -> None:
        if not {"series", "date", "vintage", "value"} <= set(table.columns):
            raise DataError("Vintages need the columns series, date, vintage and value: use read_vintages.")
        table = table.assign(date=pd.to_datetime(table["date"]), vintage=pd.to_datetime(table["vintage"]))
        self._archive = {str(name): rows.groupby("vintage") for name, rows in table.groupby("series")}
        self._days = {name: pd.DatetimeIndex(sorted(rows.groups)) for name, rows in self._archive.items()}
        check_choice("series", target, self._archive)
        self.target, self.unit = target, unit

    def _vintage(self, name: str, day: pd.Timestamp) -> pd.Series:
        return as_series(self._archive[name].get_group(day), name, gaps=True)

    def on(self, date: str | pd.Timestamp) -> dict[str, pd.Series]:
        """Each series' latest vintage on or before `date`."""
        series = {}
        for name, days in self._days.items():
            earlier = days[days <= pd.Timestamp(date)]
            if earlier.empty:
                raise DataError(
                    f"'{name}' has no vintage by {pd.Timestamp(date):%Y-%m-%d}: its first is of "
                    f"{days[0]:%Y-%m-%d}. Start later, or supply older vintages."
                )
            series[name] = self._vintage(name, earlier[-1])
        return series

    def known(self, quarter: pd.Period, day: int) -> InformationSet:
        """The data for a nowcast on one day of a quarter."""
        return InformationSet.from_published(self.on(date_of(quarter, day)), self.target, self.unit, quarter)

    def first_releases(self, scoring: str = "qoq") -> pd.Series:
        """Each quarter's growth in the vintage that first holds it. The oldest vintage proves no first."""
        newest = self._archive[self.target]["date"].max().cummax()
        method = "yoy" if scoring == "yoy" else self.unit
        releases = []
        for day, before in newest.shift()[newest > newest.shift()].items():
            growth = transform(self._vintage(self.target, day), method)
            releases.append(growth[growth.index > before.to_period("Q")])
        if not releases:
            raise DataError(f"No later vintage of '{self.target}' adds a quarter. Supply more vintages.")
        first = pd.concat(releases)
        return 100 * np.log1p(first / 100) if (scoring, self.unit) == ("yoy", "log_diff") else first
