"""Models that use the target's own past and nothing else."""

from __future__ import annotations

from dataclasses import dataclass, field

import numpy as np

from nowcastlib.errors import NowcastError, check_choice
from nowcastlib.information_set import InformationSet
from nowcastlib.models.base import Nowcasts
from nowcastlib.models.regression import Sample, least_squares
from nowcastlib.series import Array, change

FEWEST_QUARTERS = 4


def _too_short(known: InformationSet) -> Nowcasts:
    problem = "too few rows of the target, or they are constant. Supply a longer history"
    return Nowcasts(np.full(known.steps.shape, np.nan), problems={0: problem})


@dataclass(frozen=True)
class HistoricalMean:
    """The benchmark that nowcasts growth by its average so far.

    Parameters
    ----------
    sample : Sample, optional
        The quarters to average. The default is all that are published.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> us = nc.load_study("us")
    >>> round(float(nc.backtest(nc.HistoricalMean(), us.panel(), start=40).metrics["rmse"]), 2)
    1.59
    """

    sample: Sample = field(default_factory=Sample)
    one_pass = True

    def nowcast(self, known: InformationSet) -> Nowcasts:
        """Average the published growth rates.

        Parameters
        ----------
        known : InformationSet
            What had been published at the origin.

        Returns
        -------
        Nowcasts
            Quarter-on-quarter growth in each unpublished quarter, in the target's unit.
        """
        training = known.training
        growth = np.where(self.sample.usable(training), training.growth(training.span), np.nan)
        ends = training.last(known.target) + 1 - training.span[0]
        fits = least_squares(np.ones((len(growth), 1)), growth, ends, ["constant"], window=self.sample.window)
        return Nowcasts(np.repeat(fits.coefficients, known.horizon, axis=1), problems=fits.problems)


@dataclass(frozen=True)
class NaiveAR:
    """The US paper's naive benchmark, in its Table 1: an autoregression of growth around its mean.

    Parameters
    ----------
    order : int, default 1
        The number of lags.

    Notes
    -----
    It is estimated by Yule-Walker, as R's ``ar`` does. statsmodels' ``AutoReg`` uses least squares, which
    gives quite another slope after a shock such as 2020.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> us = nc.load_study("us")
    >>> round(float(nc.backtest(nc.NaiveAR(), us.panel(), start=40).metrics["rmse"]), 2)
    1.75
    """

    order: int = 1
    target_only = True

    def __post_init__(self) -> None:
        if self.order < 1:
            raise NowcastError(f"order must be at least 1, not {self.order}. For none, use HistoricalMean.")

    def nowcast(self, known: InformationSet) -> Nowcasts:
        """Solve the Yule-Walker equations, and step through the unpublished quarters.

        Parameters
        ----------
        known : InformationSet
            What had been published at the origin.

        Returns
        -------
        Nowcasts
            Quarter-on-quarter growth in each unpublished quarter, in the target's unit.
        """
        history = known.training.history.to_numpy()
        if len(history) < FEWEST_QUARTERS + self.order or np.ptp(history) == 0:
            return _too_short(known)
        path, mean, lags = np.empty(known.steps.shape), history.mean(), np.arange(self.order)
        autocovariance = np.correlate(history - mean, history - mean, "full")[len(history) - 1 :]
        weights = np.linalg.solve(autocovariance[np.abs(lags - lags[:, None])], autocovariance[lags + 1])
        for step in range(known.horizon):
            path[:, step] = mean + (known.lagged(path, step, self.order) - mean) @ weights
        return Nowcasts(path)


@dataclass(frozen=True)
class Theta:
    """The Portuguese paper's benchmark, its equations 8 to 12: the Theta method.

    It averages a linear trend and the exponential smoothing of the series with its deviations from that trend
    doubled (Assimakopoulos and Nikolopoulos 2000; Hyndman and Billah 2003).

    Parameters
    ----------
    gamma : float, default 0.3
        The smoothing weight of equation 12, above 0 and at most 1. statsmodels' ``ThetaModel`` would
        estimate it, and cannot fix it.
    on : {"growth", "level"}, default "growth"
        The series to extrapolate. The paper's text applies Theta to the level of GDP, but its published
        errors appear only if it is applied to growth.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> portugal = nc.load_study("portugal")
    >>> run = nc.backtest(nc.Theta(), portugal.releases, "2002Q1", end="2019Q4", day=60)
    >>> round(float(run.metrics["rmse"]), 2)
    0.7
    """

    gamma: float = 0.3
    on: str = "growth"
    target_only = True

    def __post_init__(self) -> None:
        check_choice("series for Theta", self.on, ("growth", "level"))
        if not 0 < self.gamma <= 1:
            raise NowcastError(f"gamma must be above 0 and at most 1, not {self.gamma}.")

    def nowcast(self, known: InformationSet) -> Nowcasts:
        """Extrapolate the target through its unpublished quarters.

        Parameters
        ----------
        known : InformationSet
            What had been published at the origin.

        Returns
        -------
        Nowcasts
            Quarter-on-quarter growth in each unpublished quarter, in the target's unit.
        """
        if (self.on, known.unit) == ("level", "unadjusted"):
            raise NowcastError("Theta cannot extrapolate an unadjusted level. Use on='growth'.")
        values = (known.history if self.on == "growth" else known[known.target].dropna()).to_numpy()
        if len(values) < FEWEST_QUARTERS:
            return _too_short(known)
        path = self._extrapolate(values, known.horizon)
        if self.on == "level":
            path = change(np.append(values[-1], path), known.unit, 4)[1:]
        return Nowcasts(path[None])

    def _extrapolate(self, y: Array, h: int) -> Array:
        """Equations 8 to 12: the forecasts of Y from 1 to h steps ahead."""
        t = np.arange(len(y) + h)
        y_0 = np.polyval(np.polyfit(t[:-h], y, 1), t)  # 8 and 11: for theta = 0, the linear trend
        y_2 = 2 * y - y_0[:-h]  # 9: for theta = 2
        weights = (1 - self.gamma) ** np.arange(len(y))[::-1]  # 12, solved backwards
        weights[1:] *= self.gamma  # the first value starts the smoothing, so it keeps its whole weight
        return (y_0[-h:] + weights @ y_2) / 2  # 10
