"""One dated series: checking it, transforming it and changing its frequency."""

from __future__ import annotations

import warnings
from collections.abc import Iterable
from datetime import date
from typing import Any, TypeAlias

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike, NDArray

from nowcastlib.errors import DataError, NowcastError, PartialPeriodWarning, check_choice

Array: TypeAlias = NDArray[Any]
SeriesLike: TypeAlias = pd.Series | pd.DataFrame

FREQUENCIES = {"D": "daily", "M": "monthly", "Q": "quarterly", "Y": "annual"}
PERIODS_A_YEAR = {"M": 12, "Q": 4, "Y": 1}
ANNUAL_CHANGES = ("yoy", "yoy_diff")
RATIO_CHANGES = ("log_diff", "pct_change", "yoy")
CHANGES = ("level", "diff", "log_diff", "pct_change", *ANNUAL_CHANGES)
QUARTILES = (0.25, 0.5, 0.75)
UTC_OFFSET = r"(?<=:\d\d)(Z|[-+]\d\d:?\d\d)$"


def frequency(series: pd.Series) -> str:
    """D, M, Q or Y."""
    return str(series.index.freqstr)[0]


def per_quarter(series: pd.Series) -> int:
    """Observations in a quarter: 3 or 1."""
    return 3 if frequency(series) == "M" else 1


def as_series(data: SeriesLike, name: str | None = None, *, gaps: bool = False) -> pd.Series:
    """A Series or a date/value frame as floats on an ascending PeriodIndex.

    Absent periods are refused, unless `gaps` asks for them to become NaN. A column that is empty
    but for one row a quarter, as GDP is in a monthly frame, comes out at its own frequency.
    """
    name = name or str(getattr(data, "name", None) or "series")
    if isinstance(data, pd.DataFrame) and {"date", "value"} <= set(data.columns):
        data = data.set_index("date")["value"]
    if not isinstance(data, pd.Series):
        raise DataError(f"'{name}' must be a dated Series, or a frame with the columns date and value.")
    if data.empty:
        raise DataError(f"'{name}' has no observations. Check its file and any dates it was cut to.")
    try:
        values = data.to_numpy(dtype=float, copy=True, na_value=np.nan)
    except (TypeError, ValueError) as error:
        raise DataError(f"'{name}' holds a value that is not a number ({error}). Correct it.") from None
    index = data.index if isinstance(data.index, pd.PeriodIndex) else _periods(data.index, name)
    if index.hasnans:
        raise DataError(f"'{name}' has a row without a date. Date it or remove it.")
    if index.freqstr in ("Q-MAR", "Q-JUN", "Q-SEP"):  # calendar quarters under fiscal names
        index = index.asfreq("Q")
    if index.freqstr not in ("D", "M", "Q-DEC", "Y-DEC"):
        raise DataError(f"'{name}' has frequency {index.freqstr}. Use days or calendar months or quarters.")
    if np.isinf(values).any():
        raise DataError(f"'{name}' is infinite in {index[np.isinf(values)][0]}. Correct that value.")
    series = pd.Series(values, index, name=name, copy=False)
    return _at_own_frequency(series if (np.diff(index.asi8) == 1).all() else _ordered(series, gaps))


def _periods(labels: pd.Index, name: str) -> pd.PeriodIndex:
    try:
        if pd.api.types.is_numeric_dtype(labels):
            raise ValueError("the labels are numbers")
        if not isinstance(labels, pd.DatetimeIndex):
            text = labels.astype(str)
            if text.str.fullmatch(r"\d{4}-?Q[1-4]").all():
                return pd.PeriodIndex(text, freq="Q")
            # Each date keeps its own clock, since summer time gives one zone two offsets.
            labels = pd.to_datetime(text.str.replace(UTC_OFFSET, "", regex=True), format="ISO8601")
    except (TypeError, ValueError):
        raise DataError(f"'{name}' needs dates such as 2020-01-31, or periods, as its index.") from None
    dates = labels.tz_localize(None)
    spacing = _spacing(dates.dropna().to_period("D"))
    evening = (dates.hour >= 10) & (dates.minute % 15 == 0) & (dates.second == 0)
    shifted = evening & (str(labels.tz) == "UTC" if spacing == "D" else dates.is_month_end)
    if shifted.any():
        raise DataError(
            f"'{name}' is dated {labels[shifted][0]}, which may be the next day's midnight in another time "
            "zone. Give the index the data's own zone with tz_convert, or drop its times with normalize."
        )
    return dates.to_period(spacing)


def _spacing(periods: pd.PeriodIndex) -> str:
    """D, M, Q or Y: the longest period of which these keep a multiple apart."""
    periods = periods.unique().sort_values()
    if len(periods) > 2 and periods.freqstr == "D" and np.median(np.diff(periods.asi8)) < 20:
        return "D"
    step = np.gcd.reduce(np.diff(periods.asfreq("M").asi8)) or 1
    return "Y" if step % 12 == 0 else "Q" if step % 3 == 0 else "M"


def _at_own_frequency(series: pd.Series) -> pd.Series:
    observed = ~np.isnan(series.to_numpy())
    if not 4 <= observed.sum() <= 0.5 * len(series):
        return series
    periods = series.index[observed].asfreq(_spacing(series.index[observed]))
    if periods.freq == series.index.freq or periods.has_duplicates:
        return series
    return _ordered(series[observed].set_axis(periods), gaps=True)


def _ordered(series: pd.Series, gaps: bool) -> pd.Series:
    series = series.sort_index()
    if series.index.has_duplicates:
        twice = series.index[series.index.duplicated()][0]
        raise DataError(f"'{series.name}' has duplicate values for {twice}. Keep one for each period.")
    if frequency(series) == "D":
        return series
    calendar = pd.period_range(series.index[0], series.index[-1], name=series.index.name)
    if len(calendar) > len(series) and not gaps:
        absent = calendar.difference(series.index)[0]
        raise DataError(f"'{series.name}' has a gap at {absent}. Add that period, as NaN if it is unknown.")
    return series.reindex(calendar)


def as_quarter(label: object, argument: str = "quarter") -> pd.Period:
    """Read 2012Q1, or any date within it."""
    try:
        quarter = pd.Period(str(label), "Q")
    except ValueError:
        quarter = pd.NaT
    if quarter is pd.NaT:
        raise NowcastError(f"{argument} must be a quarter such as 2012Q1, not '{label}'.")
    return quarter


def as_quarters(labels: Iterable[str], argument: str) -> list[str]:
    """Spell out quarters and ranges of them, such as 2020Q1:2020Q4."""
    quarters: set[str] = set()
    for label in labels:
        first, _, last = str(label).partition(":")
        run = pd.period_range(as_quarter(first, argument), as_quarter(last or first, argument))
        if run.empty:
            raise NowcastError(f"{argument} runs backwards in '{label}'. Put the earlier quarter first.")
        quarters.update(run.astype(str))
    return sorted(quarters)


def as_date(label: object, argument: str = "date") -> pd.Timestamp:
    """Read a day written as 2026-04-15, the one way that cannot be misread."""
    try:
        return pd.Timestamp(date.fromisoformat(str(label)))
    except ValueError:
        raise NowcastError(f"{argument} must be a date such as 2026-04-15, not '{label}'.") from None


def require_frequency(series: pd.Series, allowed: str) -> None:
    """Refuse a series whose frequency is not among the letters of `allowed`."""
    if frequency(series) not in allowed:
        raise DataError(
            f"'{series.name}' is {FREQUENCIES[frequency(series)]}, but must be "
            f"{' or '.join(FREQUENCIES[code] for code in allowed)}. Aggregate it, or choose another series."
        )


def require_positive(series: pd.Series, purpose: str) -> None:
    """Refuse a series that has no logarithm or growth rate."""
    bad = series.to_numpy() <= 0
    if bad.any():
        raise DataError(
            f"'{series.name}' is {series[bad].iloc[0]:g} in {series.index[bad][0]}, and {purpose} "
            "needs positive values. Correct the value, or use diff or level."
        )


def take(series: pd.Series, ordinals: Array, values: Array | None = None) -> Array:
    """A gapless series (or `values` beside it) at period ordinals, NaN outside its range."""
    if series.empty:
        return np.full(np.shape(ordinals), np.nan)
    padded = np.concatenate([series.to_numpy() if values is None else values, [np.nan]])
    positions = ordinals - series.index.asi8[0]
    return padded[np.where((positions >= 0) & (positions < len(series)), positions, -1)]


def change(levels: Array, method: str, periods_a_year: int) -> Array:
    """One of `CHANGES` along the last axis, NaN where there is nothing to compare with."""
    if method == "level":
        return levels
    step = periods_a_year if method in ANNUAL_CHANGES else 1
    now, before = levels[..., step:], levels[..., :-step]
    result = np.full(levels.shape, np.nan)
    with np.errstate(divide="ignore", invalid="ignore"):
        if method == "log_diff":
            result[..., step:] = 100 * np.log(now / before)
        else:
            result[..., step:] = 100 * (now / before - 1) if method in RATIO_CHANGES else now - before
    return result


def mean_of_known(values: Array) -> Array:
    """The mean along the last axis of all that is not NaN; unlike nanmean, silent when that is nothing."""
    with np.errstate(invalid="ignore"):
        return np.nansum(values, axis=-1) / np.isfinite(values).sum(axis=-1)


def is_outlier(values: ArrayLike, quartiles: ArrayLike, ranges: float) -> Array:
    """Whether each value is more than so many interquartile `ranges` from the median.

    Every model's outliers are these. The callers differ in `ranges`, and in the values that `quartiles`
    come from. Where most of those are equal there is no range to measure by, and so no outlier.
    """
    lower, median, upper = np.asarray(quartiles)
    return (np.abs(np.asarray(values) - median) > ranges * (upper - lower)) & (upper > lower)


def is_trending(series: pd.Series) -> bool:
    """Whether a series' correlation with time is beyond 0.8, upwards or downwards."""
    return bool(series.nunique() > 2 and abs(series.corr(pd.Series(series.index.asi8, series.index))) > 0.8)


def transform(data: SeriesLike, method: str = "log_diff") -> pd.Series:
    """Transform a series at its own frequency.

    Parameters
    ----------
    data : Series or DataFrame
        A series on dates or periods, or a frame with the columns ``date`` and ``value``.
    method : {"log_diff", "pct_change", "yoy", "diff", "yoy_diff", "level", "standardize"}, default "log_diff"
        ``log_diff`` is 100 times the log difference, ``pct_change`` growth on the period before, and ``yoy``
        year-on-year growth, all in per cent. ``diff`` and ``yoy_diff`` are the changes over the same spans,
        in the series' unit. ``level`` changes nothing. ``standardize`` uses the whole sample's mean and
        standard deviation, so it looks ahead: in a backtest, write ``scale(x)`` in the formula instead.

    Returns
    -------
    Series
        Floats on a PeriodIndex, less the first periods, which have nothing to compare with.

    Notes
    -----
    This is R's ``nc_transform``. Growth rates are in per cent, where pandas' ``pct_change`` gives fractions.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> us = nc.load_study("us")
    >>> growth = nc.transform(us.series["gdp"], "log_diff")
    >>> round(float(growth["2020Q2"]), 1)
    -8.2
    """
    check_choice("transform", method, (*CHANGES, "standardize"))
    series = as_series(data)
    if method == "standardize":
        if series.nunique() < 2:
            raise DataError(f"'{series.name}' is constant, so it cannot be standardized. Leave it out.")
        return (series - series.mean()) / series.std()
    if method in ANNUAL_CHANGES:
        require_frequency(series, "MQY")
    if method in RATIO_CHANGES:
        require_positive(series, method)
    changed = change(series.to_numpy(), method, PERIODS_A_YEAR.get(frequency(series), 1))
    result = pd.Series(changed, series.index, name=series.name)
    if result.isna().all():
        raise DataError(f"'{series.name}' has too few observations for {method}. Supply a longer series.")
    return result.loc[result.first_valid_index() :]


def annualise(growth: Any) -> Any:
    """Compound quarter-on-quarter growth to an annual rate.

    Parameters
    ----------
    growth : float, array or Series
        Ordinary quarter-on-quarter growth, in per cent. It is not a log difference.

    Returns
    -------
    float, array or Series
        ``100 * ((1 + growth / 100) ** 4 - 1)``, as US agencies report growth.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> growth = nc.transform(nc.load_study("us").series["gdp"], "pct_change")
    >>> round(float(nc.annualise(growth["2020Q2"])), 1)
    -28.0
    """
    return 100 * ((1 + growth / 100) ** 4 - 1)


def from_annual_rate(rate: Any) -> Any:
    """Turn growth at an annual rate into the US paper's unit, 100 times the quarter's log difference.

    Parameters
    ----------
    rate : float, array or Series
        Growth in per cent at an annual rate, as GDPNow reports it.

    Returns
    -------
    float, array or Series
        ``100 * log(1 + rate / 100) / 4``. That is a log difference, so this is not the inverse of
        `annualise`.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> advance = nc.load_study("us").series["advance"]
    >>> round(float(nc.from_annual_rate(advance["2020Q2"])), 1)
    -10.0
    """
    return 100 * np.log1p(rate / 100) / 4


def aggregate(data: SeriesLike, to: str = "Q", how: str = "mean") -> pd.Series:
    """Aggregate a series to a lower frequency.

    Parameters
    ----------
    data : Series or DataFrame
        A series on dates or periods, or a frame with the columns ``date`` and ``value``.
    to : {"Q", "M", "Y"}, default "Q"
        Quarters, months or years. R's ``"quarterly"``, ``"monthly"`` and ``"annual"`` work too.
    how : {"mean", "sum", "first", "last"}, default "mean"
        What to take of the values that a period has. The mean is equation 4 of the Portuguese paper.

    Returns
    -------
    Series
        Floats on a PeriodIndex, NaN where a period has no value.

    Warns
    -----
    PartialPeriodWarning
        If a sum covers only part of its period.

    Notes
    -----
    This is R's ``nc_aggregate``.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> us = nc.load_study("us")
    >>> round(float(nc.aggregate(us.series["sentiment"], "Q")["2020Q2"]), 1)
    74.1
    """
    to = {"monthly": "M", "quarterly": "Q", "annual": "Y"}.get(to, to)
    check_choice("frequency", to, PERIODS_A_YEAR)
    check_choice("aggregation", how, ("mean", "sum", "first", "last"))
    series = as_series(data)
    require_frequency(series, "DMQY"[: "DMQY".index(to) + 1])
    groups = series.groupby(series.index.asfreq(to))
    counts = groups.count()
    if how == "sum":
        _warn_if_partial(series, counts, to)
    return as_series(groups.agg(how).where(counts > 0), gaps=True)


def _warn_if_partial(series: pd.Series, counts: pd.Series, to: str) -> None:
    if frequency(series) == "D":
        # Weekends and holidays blur a full count, so only ends that fall short of every other period tell.
        ends = counts.iloc[[0, -1]]
        partial = ends[ends < counts.iloc[1:-1].min()]
    else:
        partial = counts[(counts > 0) & (counts < PERIODS_A_YEAR[frequency(series)] // PERIODS_A_YEAR[to])]
    if len(partial):
        periods = ", ".join(map(str, partial.index))
        message = f"The sum of '{series.name}' covers only part of {periods}. The mean has no such bias."
        warnings.warn(message, PartialPeriodWarning, stacklevel=3)
