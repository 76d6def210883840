"""Deciding what a series' values are, where the analyst has not said."""

from collections.abc import Iterable

import numpy as np
import pandas as pd

from nowcastlib.desk.inference.inputs import Choices
from nowcastlib.desk.inference.unit_evidence import FITS, is_cumulated, kinds_named, weigh_units, words_in
from nowcastlib.errors import DataError
from nowcastlib.series import PERIODS_A_YEAR, aggregate, frequency, is_trending
from nowcastlib.study.units import Unit

SMOOTH = 0.15  # the typical relative change below which positive values could pass for a level
STILL = 0.002  # a relative change that GDP exceeds in far more than one quarter in ten


def target_unit(values: pd.Series, words: str, indicators: Iterable[pd.Series] = ()) -> Choices:
    """The target's `unit`, with a `doubt` if others fit too."""
    values = values[values != 0] if values.min() == 0 else values  # a placeholder must not rule a level out
    odds, named = weigh_units(values, words), kinds_named(words)
    if sum(chance > FITS for chance in odds.values()) > 1:
        odds = weigh_units(values, words, _cycles(indicators))
    if not odds:
        fault = f"is {values.min():g} in {values.idxmin()}, so it is neither a positive level nor growth"
        raise DataError(f"'{values.name}' {fault}. Correct that value, or choose another target.")
    fitting = [unit for unit in odds if odds[unit] > FITS]
    if not any(unit.kind in named for unit in fitting):
        fitting += [unit for unit in odds if unit.kind in named][:1]
    best, levels = fitting[0], [unit for unit in odds if not unit.is_rate]
    smooth = values.min() > 0 and values.pct_change().abs().median() < SMOOTH
    if best.scale == "index" and not named and levels and odds[levels[0]] > FITS / 2:
        best = levels[0]  # much the more common of the two
    elif best.is_rate and best.scale != "index" and not named and smooth:
        # The two give unrelated nowcasts, so a warning would not do.
        raise DataError(
            f"'{values.name}' looks like {best}, but values that are positive and smooth could also be "
            f"{_choices([unit for unit in dict.fromkeys([*fitting, *levels]) if unit != best])}. "
            f"Say which, as in --unit {best.name} after its file (`unit` in Python)."
        )
    choices, doubt = {"unit": (best.name, f"inferred from its values{' and label' if named else ''}")}, ""
    if others := [unit for unit in fitting if unit != best]:
        doubt = f"It could also be {_choices(others)}. To settle it, give --unit, or edit the study file."
    elif not best.is_rate and values.pct_change().abs().quantile(0.9) < STILL:
        doubt = "But it barely moves. If these are logarithms, give the level; if not, --unit level."
    return choices | ({"doubt": (doubt, "delete this line once the unit is right")} if doubt else {})


def indicator_unit(values: pd.Series, words: str) -> Choices:
    """An indicator's `unit`, on clear evidence only: a regression can use it in any other as it stands."""
    if is_cumulated(values):
        return {"unit": ("ytd", "it starts afresh each year")}
    named, own = kinds_named(words), "qoq" if frequency(values) == "Q" else "mom"
    if "opinions" not in words_in(words) and named in ({"yoy"}, {own}):
        unit = Unit(named.pop(), "index" if 80 < values.median() < 130 else "")
        unit = Unit(unit.kind, "fraction") if values.abs().quantile(0.9) < 0.2 else unit
        # A balance of opinions about a change, compounded, would leave any level far behind within a year.
        periods, most = (1, 30) if unit.kind == "yoy" else (PERIODS_A_YEAR[frequency(values)], 15)
        logs = 100 * np.log1p(unit.per_cent(values).clip(-99) / 100)
        if unit.per_cent(values).min() > -99 and logs.rolling(periods).sum().abs().median() < most:
            return {"unit": (unit.name, "its label says so")}
    return {}


def _cycles(indicators: Iterable[pd.Series]) -> pd.DataFrame:
    """Quarter-on-quarter growth of the indicators that can only be levels: large, and trending."""
    levels = [one for one in indicators if one.min() > 20 and is_trending(one)]
    return pd.DataFrame({number: np.log(aggregate(one)).diff() for number, one in enumerate(levels)})


def _choices(units: list[Unit]) -> str:
    return " or ".join(f"{unit} (--unit {unit.name})" for unit in units[:3])
