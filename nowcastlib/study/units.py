"""What a file's values are, and the level that they describe."""

from dataclasses import dataclass

import numpy as np
import pandas as pd

from nowcastlib.errors import DataError, check_choice
from nowcastlib.series import PERIODS_A_YEAR, frequency

KINDS = {
    "level": "a level",
    "ytd": "a level cumulated through the year",
    "qoq": "quarter-on-quarter growth",
    "mom": "month-on-month growth",
    "annualised": "growth at an annual rate",
    "yoy": "year-on-year growth",
}
SCALES = {"": "in per cent", "fraction": "as fractions", "index": "as an index (no growth = 100)"}
# What agencies and spreadsheets write for no value: 99, 999.9, -9999 and so on.
MISSING_CODES = [s * round(10**n - 0.1**d, d) for s in (1, -1) for n in range(2, 11) for d in range(4)]


@dataclass(frozen=True)
class Unit:
    """One of `KINDS`. A rate of growth also has one of `SCALES`."""

    kind: str
    scale: str = ""
    unadjusted: bool = False

    @classmethod
    def named(cls, name: str) -> "Unit":
        check_choice("unit", name, UNITS)
        return UNITS[name]

    @property
    def name(self) -> str:
        """As `--unit` and a study file spell it."""
        words = filter(None, [self.kind, self.scale, "unadjusted" * self.unadjusted])
        return "_".join(words).removeprefix("level_")

    @property
    def is_rate(self) -> bool:
        return self.kind not in ("level", "ytd")

    @property
    def seasonal(self) -> bool:
        """Whether the level has a seasonal pattern. One chained from `yoy` has a false one."""
        return self.unadjusted or self.kind in ("ytd", "yoy")

    def __str__(self) -> str:
        words = [KINDS[self.kind], self.is_rate and SCALES[self.scale]]
        return ", ".join(word for word in (*words, self.unadjusted and "not seasonally adjusted") if word)

    def per_cent(self, rates: pd.Series) -> pd.Series:
        """Rates of growth in this scale, in per cent."""
        return 100 * rates if self.scale == "fraction" else rates - 100 * (self.scale == "index")

    def level(self, values: pd.Series) -> pd.Series:
        """Monthly or quarterly values as a level, each period from earlier values alone."""
        if not self.is_rate:
            return self._decumulated(values) if self.kind == "ytd" else values
        if self.kind == {"M": "qoq", "Q": "mom"}[frequency(values)]:
            own = "mom" if self.kind == "qoq" else "qoq"
            raise DataError(f"'{values.name}' has the wrong frequency for {self.kind}. Use the unit {own}.")
        rates, year = self.per_cent(values), PERIODS_A_YEAR[frequency(values)]
        self._refuse(values, (rates <= -100) | (values.isin(MISSING_CODES) & (values < 0)))
        logs = np.log1p(rates / 100) / (year if self.kind == "annualised" else 1)
        return _chained(logs, year if self.kind == "yoy" else 1)

    def _decumulated(self, totals: pd.Series) -> pd.Series:
        """Each period's own amount. The year, perhaps a fiscal one, begins where the totals fall most."""
        season = totals.index.month
        first = (totals < totals.ffill().shift()).groupby(season).sum().idxmax()
        amounts = totals.diff().where(season != first, totals)
        self._refuse(totals, (amounts <= 0) & (totals >= 0).all(), "does not rise")
        return amounts

    def _refuse(self, values: pd.Series, wrong: pd.Series, said: str = "") -> None:
        if wrong.any():
            raise DataError(
                f"'{values.name}' {said or f'is {values[wrong].iloc[0]:g}'} in {wrong.idxmax()}, which "
                f"cannot be {self}. Empty that cell if it stands for no value, or correct it or the unit."
            )


_RATES = [Unit(kind, scale) for kind in KINDS for scale in SCALES if Unit(kind).is_rate]
_UNADJUSTED = [Unit("level", "", True), *(Unit(kind, s, True) for kind in ("qoq", "mom") for s in SCALES)]
UNITS = {unit.name: unit for unit in (Unit("level"), Unit("ytd"), *_RATES, *_UNADJUSTED)}


def _chained(logs: pd.Series, span: int) -> pd.Series:
    """An index from log changes over `span` periods, after `span` made-up values that start at 100.

    The chain crosses a gap at interpolated rates, and has no value in it.
    """
    seeds = np.arange(span) * logs.dropna().iloc[0] / span
    steps = pd.Series([*seeds, *logs.interpolate()], pd.period_range(logs.index[0] - span, logs.index[-1]))
    level = 100 * np.exp(steps.groupby(np.arange(len(steps)) % span).cumsum())
    return level.mask(logs.isna().reindex(level.index, fill_value=False)).rename(logs.name)
