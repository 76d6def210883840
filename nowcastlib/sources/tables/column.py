"""A series as a file spells it, and its conversion to floats on periods."""

from dataclasses import dataclass, field, replace
from itertools import chain, islice

import numpy as np
import pandas as pd

from nowcastlib.errors import DataError
from nowcastlib.sources.tables.dates import FREQUENCY_OPTION, infer_frequency, parse_dates, to_periods
from nowcastlib.sources.tables.grid import place_name
from nowcastlib.sources.tables.messages import FREQUENCIES, Options, quoted
from nowcastlib.sources.tables.numbers import decimal_mark, parse_numbers

OBSERVATION = ("dates", "values", "places", "exponents")  # the fields with an entry for each


@dataclass
class Column:
    """One series' cells, not yet interpreted."""

    name: str  # empty where the file gives only a generic heading
    dates: np.ndarray
    values: np.ndarray
    places: np.ndarray  # of the values, in their sheet
    exponents: np.ndarray  # SDMX's UNIT_MULT
    turned: bool  # its periods run across
    labels: list[str]  # codes and headings that also choose it
    remarks: list[str]  # the rest of its first row, such as a flag, which a name may include
    decimal: str | None  # the mark that the format implies
    flaw: DataError | None  # raised only if this series is the one chosen
    doubtful: bool  # its table has one period, or only days of release, as a contents sheet has
    titles: list[str] = field(default_factory=list)  # of its table and its section
    sheet: str = ""
    used: np.ndarray | slice = field(default_factory=lambda: slice(None))  # narrowed by `to_series`

    def where(self, i: int) -> str:
        """An observation's place in the file."""
        return place_name(self.places[i], self.turned)

    def take(self, rows: np.ndarray | slice) -> "Column":
        """Some of the observations."""
        return replace(self, **{name: getattr(self, name)[rows] for name in OBSERVATION})


def to_series(column: Column, options: Options, neighbours: list[Column]) -> pd.Series:
    """Interpret the cells. The result is ascending and runs from the first value to the last."""
    if column.flaw:
        raise column.flaw
    values = parse_numbers(column.values, column.where, options.decimal, lambda: _mark(column, neighbours))
    labels = tuple(column.dates)
    if labels not in options.calendars:
        options.calendars[labels] = parse_dates(column.dates, column.where, options)
    days, units = options.calendars[labels]
    observed = ~np.isnan(values)
    if not observed.any():
        raise DataError("the series has dates but no values.")
    values = values * 10.0 ** (column.exponents - column.exponents[observed][days[observed].argmax()])
    frequency = options.frequency or _frequency(column, days, units, observed)
    rows = column.used = _rows_at(frequency, column, units, observed)
    rows = rows[np.lexsort((~observed[rows], days[rows]))]
    periods = to_periods(days[rows], frequency)
    if frequency == "Y" and options.fiscal_start and (units[rows] == "Y").all():
        periods = to_periods(days[rows], "M").asfreq(pd.offsets.YearEnd(month=options.fiscal_start - 1 or 12))
    if periods.has_duplicates:
        keep = _one_per_period(column.take(rows), periods, days[rows], values[rows])
        rows, periods = rows[keep], periods[keep]
    present = np.flatnonzero(observed[rows])
    span = slice(present[0], present[-1] + 1)
    return pd.Series(values[rows][span], index=periods[span], name=column.name)


def _mark(column: Column, neighbours: list[Column]) -> str | None:
    """The decimal mark of a series whose own values fit both: that of its neighbours, or of the format."""
    nearby = chain.from_iterable(other.values[-200:] for other in neighbours if other.sheet == column.sheet)
    has_commas = any("," in cell for cell in column.values)
    return decimal_mark(islice(nearby, 20_000)) or (None if has_commas else column.decimal)


def _frequency(column: Column, days: np.ndarray, units: np.ndarray, observed: np.ndarray) -> str:
    if _has_annual_summaries(days[observed], units[observed]):
        observed = observed & (units != "Y")
    written = set(units[observed].tolist())
    if len(written) > 1 and written != {"D", "M"}:
        one, other = (_cite(column, units, observed & x) for x in (True, units != units[observed][0]))
        raise DataError(f"{other}, but {one}. Choose the rows to keep with {FREQUENCY_OPTION}.")
    if written <= {"Q", "Y"}:
        return written.pop()
    # Empty cells say nothing of a quarterly column in a monthly table, but help when values are few.
    telling = days[observed] if observed.sum() >= 4 else days[np.isin(units, list(written))]
    if written == {"M"} and len(np.unique(telling)) == 1:
        return "M"
    return infer_frequency(telling)


def _cite(column: Column, units: np.ndarray, among: np.ndarray) -> str:
    i = int(among.argmax())
    return f"{column.where(i)}: {quoted(column.dates[i])} is a {FREQUENCIES[units[i]]}"


def _has_annual_summaries(days: np.ndarray, units: np.ndarray) -> bool:
    """Whether the rows of years sum up finer ones. A lone year may be a date that has lost its month."""
    years, finer = days[units == "Y"], days[units != "Y"]
    if len(years) != 1:
        return 1 < len(years) < len(finer)
    within = np.unique(finer[finer.astype("datetime64[Y]") == years[0].astype("datetime64[Y]")])
    step = 3 if "Q" in units else 1
    months = within.astype("datetime64[M]").astype(int) % 12 // step
    return len(months) > 0 and months.tolist() == list(range(months[0], 12 // step))


def _rows_at(frequency: str, column: Column, units: np.ndarray, observed: np.ndarray) -> np.ndarray:
    """The rows that belong to this frequency, where a table mixes years, quarters and months."""
    order = list(FREQUENCIES)
    if frequency in "QY" and (units[observed] == frequency).any() and "D" not in units[observed]:
        fitting = units == frequency
    else:
        fitting = np.isin(units, order[: order.index(frequency) + 1])
    if not (fitting & observed).any():
        cited = _cite(column, units, observed)
        raise DataError(f"{cited}, not a {FREQUENCIES[frequency]}. Change or leave out {FREQUENCY_OPTION}.")
    return np.flatnonzero(fitting)


def _one_per_period(column: Column, periods: pd.Index, days: np.ndarray, values: np.ndarray) -> np.ndarray:
    """Drop repeated and empty rows of a period, and refuse two values for it."""
    table = pd.DataFrame({"period": periods.asi8, "day": days, "value": values})
    filled = table.dropna().drop_duplicates()
    clashes = filled.index[filled["period"].duplicated(keep=False)]
    if len(clashes):
        both = " and ".join(f"{quoted(column.values[i])} at {column.where(i)}" for i in clashes[:2])
        hint = f", or give {FREQUENCY_OPTION}" if np.ptp(days[clashes[:2]]) else ""
        raise DataError(f"there are two values for {periods[clashes[0]]}: {both}. Remove one{hint}.")
    return np.sort(pd.concat([filled, table]).drop_duplicates("period").index)
