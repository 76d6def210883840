"""A mixed-frequency dynamic factor model, and its factor as a regressor for bridges."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
import pandas as pd

from nowcastlib.errors import NowcastError, check_choice
from nowcastlib.extensions.factor_fit import FEWEST_QUARTERS, FactorFit, fit_factor
from nowcastlib.information_set import InformationSet
from nowcastlib.models.base import Nowcasts
from nowcastlib.models.regressors import Column, Regressor
from nowcastlib.series import Array

SMOOTHED_QUARTERS = 12
TOO_SHORT = f"too few rows (a factor needs {FEWEST_QUARTERS} quarters). Supply a longer history"


@dataclass(frozen=True)
class FactorModel:
    """One AR(1) factor behind the monthly indicators and quarterly growth, by `DynamicFactorMQ`.

    It is refitted once a year, on the data to the third quarter of the year before and without
    their outliers, by `iterations` EM steps. In between, the last three years of data are
    smoothed with those parameters. Each fit keeps at most the ten indicators best correlated with
    growth, unless `targeted` is off: the factor of a wide panel may have nothing to do with growth.
    """

    regressors: tuple[Regressor, ...]
    iterations: int = 20
    targeted: bool = True
    one_pass = True

    def __post_init__(self) -> None:
        if not self.regressors:
            raise NowcastError("A factor needs at least one indicator.")

    def nowcast(self, known: InformationSet) -> Nowcasts:
        path, problems = np.full(known.steps.shape, np.nan), {}
        parts = {regressor.series: np.zeros(path.shape) for regressor in self.regressors}
        tables = self.tables(known, known.quarters.min() - SMOOTHED_QUARTERS)
        for row, (fit, table) in enumerate(zip(self.fits(known.training), tables, strict=True)):
            if fit is None:
                problems[row] = TOO_SHORT
                continue
            growth, effects = fit.growth(table[-3 * SMOOTHED_QUARTERS :])
            path[row] = growth[-known.horizon :]
            for place, effect in zip(fit.used[:-1], effects.T, strict=True):
                parts[self.regressors[place].series][row] += effect[-known.horizon :]
        return Nowcasts(path, parts=parts, problems=problems)

    def fits(self, training: InformationSet) -> list[FactorFit | None]:
        """The estimates in force at each origin."""
        tables = zip(self.tables(training, training.span[0]), training.quarters, strict=True)
        return [
            fit_factor(table[: -3 * (quarter % 4 + 2)], self.iterations, self.targeted)
            for table, quarter in tables
        ]

    def tables(self, known: InformationSet, first_quarter: int) -> Iterator[Array]:
        """At each origin, a month to a row as then published: the indicators, and then growth."""
        months = np.arange(3 * first_quarter, 3 * known.quarters.max() + 3)
        growth = np.where(months % 3 == 2, known.growth(months // 3), np.nan)
        whole = np.column_stack([*(r.monthly(known, months) for r in self.regressors), growth])
        edges = [*(known.edge[r.series] for r in self.regressors), 3 * known.edge[known.target] + 2]
        for quarter in known.quarters:
            within = np.arange(3 * (first_quarter - quarter), 3)
            yield np.where(within[:, None] <= edges, whole[: len(within)], np.nan)


@dataclass(frozen=True)
class CommonFactor:
    """`FactorModel`'s factor as a bridge's regressor, in standard deviations of the growth that it implies.

    It is smoothed from the indicators alone, which also completes the open quarters. With
    `growth="yoy"` it is summed over a year, for an equation that explains growth on the year.
    """

    regressors: tuple[Regressor, ...]
    growth: str = "qoq"
    one_pass = False  # each origin smooths the whole history afresh

    def __post_init__(self) -> None:
        check_choice("growth", self.growth, ("qoq", "yoy"))

    def column(self, known: InformationSet) -> Column:
        model = FactorModel(self.regressors)
        (fit,), (table,) = model.fits(known.training), model.tables(known, known.span[0])
        values = np.full(len(known.span), np.nan)
        if fit is not None:
            begun = np.isfinite(table[:, fit.used[:-1]]).any(axis=1).cumsum()[::3] > 0
            values[begun] = fit.common_growth(table)[0].sum(axis=1)[begun]
        if self.growth == "yoy":
            values = pd.Series(values).rolling(4).sum().to_numpy()
        return Column(values, values[None, -known.horizon :], complete=0)
