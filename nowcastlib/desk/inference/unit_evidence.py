"""Which unit a quarterly target is in, as far as its values and its label tell.

Each unit turns the values into a history of growth. It is scored, in log odds, by how well that history
fits a simple model of GDP, and by how usual the history's mean and volatility would be for an economy.
Its label's words add to the score, and so does growth that moves with the indicators'.
"""

import re
import tomllib
from dataclasses import replace
from pathlib import Path

import numpy as np
import pandas as pd

from nowcastlib.desk.diagnostics.seasonality import looks_seasonal
from nowcastlib.series import Array
from nowcastlib.study.units import UNITS, Unit

# Log odds before looking: how often a target comes in each form.
PRIOR = {"level": 0, "qoq": -1, "annualised": -2, "yoy": -1.5, "": 0, "fraction": -1, "index": -2.5}
WORDS = tomllib.loads(Path(__file__).with_name("unit_words.toml").read_text(encoding="utf-8"))
WORTH_OF_WORDS, WORTH_OF_INDICATORS = 6.0, 4.0
TRUST = 0.6  # the share of the log likelihood that counts, since no economy follows the model exactly
# Their share of targets, their usual growth and its spread, and their usual shock, in per cent a quarter.
ECONOMIES = {"real growth": (0.97, 0.7, 0.6, 0.55), "high inflation": (0.03, 7.0, 3.0, 2.0)}
FEWEST_VALUES = 6
FITS, CONTRADICTED = -4.5, -7.0  # log odds against the best unit: about 1 in 100, and 1 in 1,000


def weigh_units(values: pd.Series, label: str = "", cycles: pd.DataFrame | None = None) -> dict[Unit, float]:
    """The units that the values could be in, best first, each with its log odds against the best.

    `cycles` holds the quarter-on-quarter growth of indicators whose own unit is beyond doubt.
    """
    if is_cumulated(values):
        return {Unit("ytd"): 0.0}
    agreement = _agreement(values, cycles) if cycles is not None and cycles.size else {}
    values, said = values.dropna(), kinds_named(label)
    scores = {}
    for unit in UNITS.values():
        if unit.kind in PRIOR and not unit.unadjusted and _possible(unit, values):
            fit, unadjusted = _fit(unit, values) if len(values) >= FEWEST_VALUES else (0.0, False)
            prior = PRIOR[unit.kind] + PRIOR[unit.scale] + WORTH_OF_WORDS * (unit.kind in said)
            if (reading := replace(unit, unadjusted=unadjusted)).name in UNITS:
                scores[reading] = fit + prior + agreement.get(unit.kind, 0)
    return {unit: scores[unit] - max(scores.values()) for unit in sorted(scores, key=lambda u: -scores[u])}


def contradiction(stated: Unit, values: pd.Series, label: str) -> str:
    """A sentence if the values cannot well be in the unit stated, or else none."""
    odds = weigh_units(values, label)
    alike = [unit for unit in odds if unit.kind == stated.kind and unit.scale == stated.scale]
    best = next(iter([unit for unit in alike if odds[unit] > CONTRADICTED] or odds), stated)
    if stated.kind == "ytd" or best == stated or (best in alike and (stated.seasonal or not best.unadjusted)):
        return ""
    return f'But its values look like {best}. If so, give --unit {best.name}, or set unit = "{best.name}".'


def words_in(label: str) -> set[str]:
    return {kind for kind, words in WORDS.items() if re.search(words, label.lower().replace("_", " "))}


def kinds_named(label: str) -> set[str]:
    """The kinds of unit that a heading's words allow, or none if they say nothing."""
    if "level" in (found := words_in(label)) and "rate" not in found:  # as in "billions, at an annual rate"
        return {"level"}
    # In this order for "on the quarter, annualised" and "same quarter of last year".
    if periods := [kind for kind in ("annualised", "yoy", "mom", "qoq") if kind in found]:
        return {periods[0]}
    return {"qoq", "annualised", "yoy"} if "rate" in found else set()


def is_cumulated(values: pd.Series) -> bool:
    """Whether positive values fall by half at one time of the year, and rise at all others."""
    seen = values.dropna()
    if ((numbers := seen.to_numpy()) <= 0).any() or (numbers[1:] < numbers[:-1] / 2).sum() < 2:
        return False
    ratios, months = numbers[1:] / numbers[:-1], seen.index.month[1:]
    restarts = months == months[ratios.argmin()]
    return bool(np.median(ratios[restarts]) < 0.5 and (ratios[~restarts] > 1).mean() > 0.95)


def _possible(unit: Unit, values: pd.Series) -> bool:
    rates = unit.per_cent(values)
    return bool(rates.min() > -100 and -30 < rates.median() < 300 if unit.is_rate else values.min() > 0)


def _agreement(values: pd.Series, cycles: pd.DataFrame) -> dict[str, float]:
    """Log odds for each kind of unit, by how well some indicator explains the values' changes in its way."""
    changes = values.diff().dropna().rank()
    shaped = {"level": cycles, "qoq": cycles.diff(), "annualised": cycles.diff(), "yoy": cycles.diff(4)}
    gains = {}
    for kind, table in shaped.items():
        table = table.reindex(changes.index).rank()
        table = table.loc[:, table.nunique() >= 2 * FEWEST_VALUES]
        explained = table.corrwith(changes).clip(0, 0.99) ** 2
        gains[kind] = max(-TRUST * table.count() / 2 * np.log1p(-explained), default=0)
    return {kind: max(gain - max(gains.values()), -WORTH_OF_INDICATORS) for kind, gain in gains.items()}


def _fit(unit: Unit, values: pd.Series) -> tuple[float, bool]:
    """The log density of the values in this unit, but for a constant, and whether they are seasonal."""
    numbers = values.to_numpy()
    if unit.is_rate:
        rates, quarters = numbers[1:], 1 if unit.kind == "qoq" else 4
        usual = 100 * np.log1p(unit.per_cent(values).median() / 100) / quarters
        points = (100 if unit.scale == "fraction" else 1) / (4 if unit.kind == "annualised" else 1)
        stretch, start = 0.0, -np.log(2.5 * values.std())
    else:
        rates = 100 * np.diff(np.log(numbers))
        usual, points, stretch = rates.mean(), 1, np.log(100 / numbers[2:]).sum()
        # A level's first value could be of any size, though an index lies near 100.
        start = -np.log(numbers[0] * (1.5 if 50 < np.median(numbers) < 150 else 15))
    season = values.index.quarter[1:]
    seasonal = looks_seasonal(pd.Series(rates, values.index[1:]), "level")
    centre = pd.Series(rates).groupby(season if seasonal else 0 * season).transform("median").to_numpy()
    shocks = _shocks(rates - centre, unit.kind == "yoy")
    shock = points * max(1.48 * np.median(np.abs(shocks)), np.abs(shocks).mean() / 2, 1e-9)
    likelihood = stretch - len(shocks) * np.log(np.abs(shocks).mean() + 1e-12)  # Laplace's
    prior = sum(
        share * _student(usual - growth, spread, 3) * _student(np.log(shock / size), 0.55, 12)
        for share, growth, spread, size in ECONOMIES.values()
    )
    return TRUST * likelihood + start + np.log(prior * shock), seasonal


def _shocks(rates: Array, on_the_year: bool) -> Array:
    """The least residuals of an AR(1), or for year-on-year growth of the airline model.

    There a shock stays for four quarters and then drops out, which quarter-on-quarter growth never shows.
    """
    carried, dropped = ([0.85, 1], [0.3, 0.6, 0.85]) if on_the_year else ([-0.3, 0, 0.3, 0.6, 0.8], [0])
    carry, drop = (grid.ravel() for grid in np.meshgrid(carried, dropped))
    shocks = rates[1:, None] - carry * rates[:-1, None]
    limit = 3 * np.median(np.abs(shocks), axis=0)
    shocks[:4] = shocks[:4].clip(-limit, limit)  # a crisis from before the sample may be dropping out
    for quarter in range(4, len(shocks)):
        shocks[quarter] += drop * shocks[quarter - 4]
    return shocks[:, np.abs(shocks).sum(axis=0).argmin()]


def _student(distance: float, scale: float, freedom: int) -> float:
    """Student's density but for a constant. Its tails leave room for unusual economies."""
    return float((1 + (distance / scale) ** 2 / freedom) ** (-(freedom + 1) / 2) / scale)
