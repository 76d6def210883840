"""A mixed-frequency dynamic factor model, from statsmodels."""

import warnings
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd
from statsmodels.tools.sm_exceptions import ConvergenceWarning
from statsmodels.tsa.statespace.dynamic_factor_mq import DynamicFactorMQ

from ..releases import Known
from ..series import Array
from .base import Nowcasts
from .regressors import Regressor

FEWEST_QUARTERS = 16
FILTERED_QUARTERS = 12  # the factor has long forgotten anything older
OUTLIER_RANGES = 10  # McCracken and Ng's rule for FRED-MD, in interquartile ranges from the median


@dataclass(frozen=True)
class FactorModel:
    """One AR(1) factor behind the monthly indicators and quarterly growth, by `DynamicFactorMQ`.

    It is refitted once a year, on the data to the third quarter of the year before and without
    their outliers, by `iterations` EM steps. In between, new data are smoothed with those parameters.
    """

    regressors: tuple[Regressor, ...]
    iterations: int = 20

    def nowcast(self, known: Known) -> Nowcasts:
        training, quarter = known.training, int(known.quarters[0])
        quarters = np.arange(training.span[0], quarter - quarter % 4 - 1)
        table = self._table(training, quarters)
        used = np.isfinite(table).sum(axis=0) >= FEWEST_QUARTERS
        if not used[-1] or used.sum() < 2:
            problem = f"too few rows (the factor model needs {FEWEST_QUARTERS} quarters). Start later"
            return Nowcasts(np.full(known.steps.shape, np.nan), problems={0: problem})
        sample = np.ascontiguousarray(table[:, used])
        fit = _fit(sample.tobytes(), sample.shape[1], self.iterations)
        recent = self._table(known, np.arange(quarter - FILTERED_QUARTERS + 1, quarter + 1))[:, used]
        return Nowcasts(fit.smoothed_growth(recent)[None, -known.horizon :])

    def _table(self, known: Known, quarters: Array) -> Array:
        """A month to a row: the indicators, then growth in each quarter's last month."""
        months = (3 * quarters[:, None] + np.arange(3)).ravel()
        growth = np.where(months % 3 == 2, known.growth(months // 3), np.nan)
        return np.column_stack([*(r.monthly(known, months) for r in self.regressors), growth])


@dataclass(frozen=True, eq=False)
class _Fit:
    system: Any
    mean: Array
    scale: Array

    def smoothed_growth(self, table: Array) -> Array:
        # Smoothed, not predicted: a prediction would ignore the quarter's own last month.
        system = self.system.clone(np.ascontiguousarray((table - self.mean) / self.scale))
        system.initialization = self.system.initialization
        states = system.smooth(smoother_state_cov=False, smoother_state_autocov=False).smoothed_state
        return (system["design"][-1] @ states)[2::3] * self.scale[-1] + self.mean[-1]


@lru_cache(maxsize=128)
def _fit(sample: bytes, width: int, iterations: int) -> _Fit:
    """Keyed on the sample itself, so that a year's origins share a fit and no other data can leak in."""
    table = pd.DataFrame(np.frombuffer(sample).reshape(-1, width))
    spread = table.quantile(0.75) - table.quantile(0.25)
    table = table.mask((table - table.median()).abs() > OUTLIER_RANGES * spread.where(spread > 0))
    mean, scale = table.mean().to_numpy(), table.std().replace(0, 1).to_numpy()
    model = DynamicFactorMQ(
        (table.to_numpy() - mean) / scale, k_endog_monthly=width - 1, idiosyncratic_ar1=False, standardize=False
    )
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", ConvergenceWarning)  # the number of steps is fixed on purpose
        model.update(model.fit(maxiter=iterations, em_initialization=False, disp=False, return_params=True))
    return _Fit(model.ssm, mean, scale)
