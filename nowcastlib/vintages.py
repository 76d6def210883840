"""What had been published on a given day, from an archive of real-time vintages."""

from __future__ import annotations

import numpy as np
import pandas as pd

from nowcastlib.errors import DataError, check_choice
from nowcastlib.information_set import InformationSet
from nowcastlib.releases import date_of
from nowcastlib.series import as_series, transform


class Vintages:
    """An archive of real-time data, for a backtest that knows no later revision.

    Growth is always taken within one vintage, because base years change.

    Parameters
    ----------
    table : DataFrame
        The columns ``series``, ``date``, ``vintage`` and ``value``, as `read_vintages` gives them. Each
        vintage is a whole history.
    target : str
        The name of the quarterly series to nowcast.
    unit : {"log_diff", "pct_change", "level"}, default "log_diff"
        How the target becomes quarter-on-quarter growth in per cent. Use ``level`` if it is that already.

    Examples
    --------
    No real vintages ship, so here two cuts of one history take their place.

    >>> import nowcastlib as nc
    >>> import pandas as pd
    >>> gdp = nc.load_study("us").series["gdp"].to_timestamp()
    >>> rows = pd.DataFrame({"series": "gdp", "date": gdp.index, "value": gdp.to_numpy()})
    >>> table = pd.concat([rows[:-1].assign(vintage="2025-12-31"), rows.assign(vintage="2026-03-31")])
    >>> str(nc.Vintages(table, "gdp").on("2026-01-15")["gdp"].index[-1])
    '2025Q3'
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
        """Give the data as they stood on a date.

        Parameters
        ----------
        date : str or Timestamp
            The day, such as ``"2020-07-15"``.

        Returns
        -------
        dict of str to Series
            Each series' latest vintage on or before that day.
        """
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
        """Give the data for one nowcast.

        Parameters
        ----------
        quarter : Period
            The quarter to nowcast.
        day : int
            Days from the start of that quarter, in months of 30 days.

        Returns
        -------
        InformationSet
            What had been published by then.
        """
        return InformationSet.from_published(self.on(date_of(quarter, day)), self.target, self.unit, quarter)

    def first_releases(self, scoring: str = "qoq") -> pd.Series:
        """Give each quarter's growth as it was first published.

        Parameters
        ----------
        scoring : {"qoq", "yoy"}, default "qoq"
            Quarter-on-quarter or year-on-year growth.

        Returns
        -------
        Series
            Growth in per cent, from the first vintage that holds each quarter. The quarters of the oldest
            vintage are left out, since it may not be their first.
        """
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
