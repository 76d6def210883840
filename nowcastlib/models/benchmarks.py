"""Models that use the target's own past and nothing else."""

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
    """Average growth so far."""

    sample: Sample = field(default_factory=Sample)
    one_pass = True

    def nowcast(self, known: InformationSet) -> Nowcasts:
        training = known.training
        growth = np.where(self.sample.usable(training), training.growth(training.span), np.nan)
        ends = training.last(known.target) + 1 - training.span[0]
        fits = least_squares(np.ones((len(growth), 1)), growth, ends, ["constant"], window=self.sample.window)
        return Nowcasts(np.repeat(fits.coefficients, known.horizon, axis=1), problems=fits.problems)


@dataclass(frozen=True)
class NaiveAR:
    """An autoregression around the sample mean, by Yule-Walker as in R's `ar`. OLS differs after a shock."""

    order: int = 1
    target_only = True

    def __post_init__(self) -> None:
        if self.order < 1:
            raise NowcastError(f"order must be at least 1, not {self.order}. For none, use HistoricalMean.")

    def nowcast(self, known: InformationSet) -> Nowcasts:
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
    """The Theta method with a fixed smoothing weight `gamma`, which statsmodels' ThetaModel would estimate.

    It averages a linear trend and the exponential smoothing of the series with its deviations from
    that trend doubled. `on` is the series that it extrapolates: the target's growth or its level.
    """

    gamma: float = 0.3
    on: str = "growth"
    target_only = True

    def __post_init__(self) -> None:
        check_choice("series for Theta", self.on, ("growth", "level"))
        if not 0 < self.gamma <= 1:
            raise NowcastError(f"gamma must be above 0 and at most 1, not {self.gamma}.")

    def nowcast(self, known: InformationSet) -> Nowcasts:
        if (self.on, known.unit) == ("level", "unadjusted"):
            raise NowcastError("Theta cannot extrapolate an unadjusted level. Use on='growth'.")
        values = (known.history if self.on == "growth" else known[known.target].dropna()).to_numpy()
        if len(values) < FEWEST_QUARTERS:
            return _too_short(known)
        path = self._extrapolate(values, known.horizon)
        if self.on == "level":
            path = change(np.append(values[-1], path), known.unit, 4)[1:]
        return Nowcasts(path[None])

    def _extrapolate(self, values: Array, horizon: int) -> Array:
        time = np.arange(len(values) + horizon)
        trend = np.polyval(np.polyfit(time[:-horizon], values, 1), time)
        doubled = 2 * values - trend[:-horizon]
        weights = (1 - self.gamma) ** np.arange(len(values))[::-1]
        weights[1:] *= self.gamma  # the first value starts the smoothing, so it keeps its whole weight
        return (trend[-horizon:] + weights @ doubled) / 2
