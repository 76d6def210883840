"""A mixed-frequency dynamic factor model, and its factor as a regressor for bridges."""

from __future__ import annotations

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
    """One AR(1) factor behind the monthly indicators and quarterly growth (Mariano and Murasawa 2003).

    It is refitted once a year, on the data to the third quarter of the year before, less values over ten
    interquartile ranges from their median. In between, the last three years are smoothed with those
    estimates. It needs 16 quarters.

    Parameters
    ----------
    regressors : tuple of Regressor
        Monthly indicators, each transformed month by month.
    iterations : int, default 20
        The most steps of the EM algorithm in a fit.
    targeted : bool, default True
        Keep at most the ten indicators best correlated with growth. The factor of a whole wide panel may have
        nothing to do with growth.

    Notes
    -----
    The estimates are those of statsmodels' ``DynamicFactorMQ`` with ``idiosyncratic_ar1=False`` and
    ``em_initialization=False``. Its default is 500 steps.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> us = nc.load_study("us")
    >>> terms = tuple(nc.Regressor(name, "log_diff") for name in ("retail", "indpro", "payems"))
    >>> model = nc.FactorModel(terms)
    >>> run = nc.backtest(model, us.releases, "2019Q1", end="2019Q4", day=80)
    >>> print(round(run.metrics["rmse"], 2))
    0.28
    """

    regressors: tuple[Regressor, ...]
    iterations: int = 20
    targeted: bool = True
    one_pass = True

    def __post_init__(self) -> None:
        if not self.regressors:
            raise NowcastError("A factor needs at least one indicator.")

    def nowcast(self, known: InformationSet) -> Nowcasts:
        """Smooth the recent data with the estimates in force at each origin.

        Parameters
        ----------
        known : InformationSet
            What had been published at each origin.

        Returns
        -------
        Nowcasts
            Quarter-on-quarter growth in each unpublished quarter, with each indicator's part.
        """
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
        """Estimate the model, or recall its estimates.

        Parameters
        ----------
        training : InformationSet
            The data to estimate on.

        Returns
        -------
        list of FactorFit or None
            The loadings and variances in force at each origin, or None where the sample is too short.
        """
        tables = zip(self.tables(training, training.span[0]), training.quarters, strict=True)
        samples = (table[: -3 * (quarter % 4 + 2)] for table, quarter in tables)
        return [fit_factor(sample, self.iterations, self.targeted) for sample in samples]

    def tables(self, known: InformationSet, first_quarter: int) -> Iterator[Array]:
        """Lay out the data as they stood at each origin.

        Parameters
        ----------
        known : InformationSet
            What had been published at each origin.
        first_quarter : int
            The ordinal of the quarter to begin with.

        Yields
        ------
        numpy.ndarray
            A month to a row: the indicators, and then growth in each quarter's last month.
        """
        months = np.arange(3 * first_quarter, 3 * known.quarters.max() + 3)
        growth = np.where(months % 3 == 2, known.growth(months // 3), np.nan)
        whole = np.column_stack([*(r.monthly(known, months) for r in self.regressors), growth])
        edges = [*(known.edge[r.series] for r in self.regressors), 3 * known.edge[known.target] + 2]
        for quarter in known.quarters:
            within = np.arange(3 * (first_quarter - quarter), 3)
            yield np.where(within[:, None] <= edges, whole[: len(within)], np.nan)


@dataclass(frozen=True)
class CommonFactor:
    """The factor of `FactorModel` as a bridge's regressor (Giannone, Reichlin and Small 2008).

    It is smoothed from the indicators alone, which also completes the open quarters. Its unit is standard
    deviations of the growth that it implies.

    Parameters
    ----------
    regressors : tuple of Regressor
        Monthly indicators, each transformed month by month.
    growth : {"qoq", "yoy"}, default "qoq"
        ``yoy`` sums it over four quarters, for an equation that explains year-on-year growth.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> us = nc.load_study("us")
    >>> terms = tuple(nc.Regressor(name, "log_diff") for name in ("retail", "indpro", "payems"))
    >>> model = nc.Bridge("target ~ factor", {"factor": nc.CommonFactor(terms)})
    >>> run = nc.backtest(model, us.releases, "2019Q1", end="2019Q4", day=80)
    >>> print(round(run.metrics["rmse"], 2))
    0.3
    """

    regressors: tuple[Regressor, ...]
    growth: str = "qoq"
    one_pass = False  # each origin smooths the whole history afresh

    def __post_init__(self) -> None:
        check_choice("growth", self.growth, ("qoq", "yoy"))

    def column(self, known: InformationSet) -> Column:
        """Smooth the factor over the whole history, at one origin.

        Parameters
        ----------
        known : InformationSet
            What had been published at each origin.

        Returns
        -------
        Column
            Its values in past quarters, and as estimated at each origin for the unpublished ones.
        """
        model = FactorModel(self.regressors)
        (fit,), (table,) = model.fits(known.training), model.tables(known, known.span[0])
        values = np.full(len(known.span), np.nan)
        if fit is not None:
            begun = np.isfinite(table[:, fit.used[:-1]]).any(axis=1).cumsum()[::3] > 0
            values[begun] = fit.common_growth(table)[0].sum(axis=1)[begun]
        if self.growth == "yoy":
            values = pd.Series(values).rolling(4).sum().to_numpy()
        return Column(values, values[None, -known.horizon :], complete=0)
