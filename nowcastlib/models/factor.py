"""A mixed-frequency dynamic factor model, from statsmodels."""

import warnings
from dataclasses import dataclass
from functools import lru_cache
from typing import Any

import numpy as np
import pandas as pd

from nowcastlib.known import Known
from nowcastlib.models.base import Nowcasts
from nowcastlib.models.regressors import Regressor
from nowcastlib.series import Array

FEWEST_QUARTERS = 16
SMOOTHED_QUARTERS = 12
OUTLIER_RANGES = 10  # McCracken and Ng's rule for FRED-MD, in interquartile ranges from the median


@dataclass(frozen=True)
class FactorModel:
    """One AR(1) factor behind the monthly indicators and quarterly growth, by `DynamicFactorMQ`.

    It is refitted once a year, on the data to the third quarter of the year before and without
    their outliers, by `iterations` EM steps. In between, the last three years of data are
    smoothed with those parameters.
    """

    regressors: tuple[Regressor, ...]
    iterations: int = 20
    one_pass = True

    def nowcast(self, known: Known) -> Nowcasts:
        training, path, problems = known.training, np.full(known.steps.shape, np.nan), {}
        past, first = self._table(training, training.span[0]), known.quarters.min() - SMOOTHED_QUARTERS
        now = self._table(known, first)
        for row, quarter in enumerate(known.quarters):
            sample = self._cut(past, training, training.span[0], quarter)[: -3 * (quarter % 4 + 2)]
            used = np.isfinite(sample).sum(axis=0) >= FEWEST_QUARTERS
            if not used[-1] or used.sum() < 2:
                problems[row] = (
                    f"too few rows (the factor model needs {FEWEST_QUARTERS} quarters). Start later"
                )
                continue
            fit = _fit(sample[:, used].tobytes(), int(used.sum()), self.iterations)
            recent = self._cut(now, known, first, quarter)[-3 * SMOOTHED_QUARTERS :, used]
            path[row] = _smoothed_growth(fit, recent.tobytes())[-known.horizon :]
        return Nowcasts(path, problems=problems)

    def _table(self, known: Known, first_quarter: int) -> Array:
        """A month to a row: the indicators, then growth in each quarter's last month."""
        months = np.arange(3 * first_quarter, 3 * known.quarters.max() + 3)
        growth = np.where(months % 3 == 2, known.growth(months // 3), np.nan)
        return np.column_stack([*(r.monthly(known, months) for r in self.regressors), growth])

    def _cut(self, table: Array, known: Known, first_quarter: int, quarter: int) -> Array:
        """The table to the end of a quarter, as published at its origin."""
        months = np.arange(3 * (first_quarter - quarter), 3)
        edges = [*(known.edge[r.series] for r in self.regressors), 3 * known.edge[known.target] + 2]
        return np.where(months[:, None] <= edges, table[: len(months)], np.nan)


@dataclass(frozen=True, eq=False)
class _Fit:
    system: Any
    mean: Array
    scale: Array


# Both caches are keyed on the data themselves, so origins share work and nothing else can leak in.
@lru_cache(maxsize=512)
def _fit(sample: bytes, width: int, iterations: int) -> _Fit:
    from statsmodels.tools.sm_exceptions import ModelWarning
    from statsmodels.tsa.statespace.dynamic_factor_mq import DynamicFactorMQ

    table = pd.DataFrame(np.frombuffer(sample).reshape(-1, width))
    spread = table.quantile(0.75) - table.quantile(0.25)
    table = table.mask((table - table.median()).abs() > OUTLIER_RANGES * spread.where(spread > 0))
    mean, scale = table.mean().to_numpy(), table.std().replace(0, 1).to_numpy()
    model = DynamicFactorMQ(
        (table.to_numpy() - mean) / scale,
        k_endog_monthly=width - 1,
        idiosyncratic_ar1=False,
        standardize=False,
    )
    with warnings.catch_warnings():
        # EM stops after its steps, or sooner if the likelihood stops rising. Neither is a fault here.
        warnings.simplefilter("ignore", ModelWarning)
        model.update(model.fit(maxiter=iterations, em_initialization=False, disp=False, return_params=True))
    return _Fit(model.ssm, mean, scale)


@lru_cache(maxsize=4096)
def _smoothed_growth(fit: _Fit, recent: bytes) -> Array:
    """Smoothed, not predicted: a prediction would ignore the quarter's own last month."""
    system = fit.system.clone((np.frombuffer(recent).reshape(-1, len(fit.mean)) - fit.mean) / fit.scale)
    system.initialization = fit.system.initialization
    return (system["design"][-1] @ system.smooth().smoothed_state)[2::3] * fit.scale[-1] + fit.mean[-1]
