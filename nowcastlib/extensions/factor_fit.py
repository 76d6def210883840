"""One factor behind monthly indicators and quarterly growth: its estimation, and its value given the data.

A table has a row a month, in whole quarters. Its last column holds growth, in each quarter's last month.
"""

import warnings
from dataclasses import dataclass
from functools import lru_cache

import numpy as np
import pandas as pd
from numpy.lib.stride_tricks import sliding_window_view

from nowcastlib.series import QUARTILES, Array, is_outlier

FEWEST_QUARTERS = 16
MOST_INDICATORS = 10
TELLING_QUARTERS = 40  # with fewer, a weak correlation may be chance
DEGENERATE = 1e-6
OUTLIER_RANGES = 10  # McCracken and Ng's rule for FRED-MD, in interquartile ranges from the median
MONTHS_TO_QUARTER = (1.0, 2.0, 3.0, 2.0, 1.0)  # Mariano and Murasawa's weights on five monthly changes
LEAD_IN = len(MONTHS_TO_QUARTER) - 3  # the months before a table that its first quarter's growth draws on


@dataclass(frozen=True, eq=False)
class FactorFit:
    """Standardised, each `used` column is its loading times an AR(1) factor, plus white noise.

    That holds for growth month by month, of which only the quarters are seen.
    """

    used: Array
    mean: Array
    scale: Array
    loadings: Array
    noise_variances: Array
    persistence: float
    shock_variance: float

    def common_growth(self, table: Array) -> tuple[Array, Array]:
        """The factor's part of standardised growth, given the indicators alone.

        Its mean by quarter comes split by indicator, and then its covariance.
        """
        values = _lead_in((table[:, self.used] - self.mean)[:, :-1] / self.scale[:-1])
        signal = (self.loadings / self.noise_variances)[:-1]
        to_growth = self.loadings[-1] * _to_quarters(len(values))
        evidence = np.isfinite(values) @ (self.loadings[:-1] * signal)
        weights = _smooth(to_growth.T, self.persistence, self.shock_variance, evidence)[0]
        return weights.T @ (np.nan_to_num(values) * signal), to_growth @ weights

    def growth(self, table: Array) -> tuple[Array, Array]:
        """Expected growth by quarter, and each indicator's part in it.

        Published growth that the indicators do not explain carries over, as far as quarters are correlated.
        """
        parts, covariance = self.common_growth(table)
        to_quarters = _to_quarters(len(table) + LEAD_IN)
        covariance += self.noise_variances[-1] * to_quarters @ to_quarters.T
        published = (table[2::3, -1] - self.mean[-1]) / self.scale[-1]
        seen = np.isfinite(published)
        gain = np.linalg.solve(covariance[np.ix_(seen, seen)], covariance[seen]).T
        parts = parts - gain @ parts[seen]
        expected = gain @ published[seen] + parts.sum(axis=1)
        return self.mean[-1] + self.scale[-1] * expected, self.scale[-1] * parts


def _smooth(columns: Array, rho: float, shock_variance: float, evidence: Array) -> tuple[Array, Array, Array]:
    """The covariance of the factor's months times `columns`, given data whose precision is `evidence`.

    An AR(1)'s covariance has a tridiagonal inverse, and the data only add to its diagonal. So one banded
    solve does the work of a Kalman smoother. That inverse is L D L'. D's diagonal and the one below L's
    are returned too.
    """
    from scipy.linalg.lapack import dptsv

    prior = np.r_[1, np.full(len(evidence) - 2, 1 + rho**2), 1] / shock_variance
    d, below, solved, _ = dptsv(prior + evidence, np.full(len(evidence) - 1, -rho / shock_variance), columns)
    return solved, d, below


@lru_cache(maxsize=4)
def _to_quarters(months: int) -> Array:
    """`_by_quarter` as a matrix. It is shared, so leave it unchanged."""
    return _by_quarter(np.eye(months))


def _lead_in(values: Array) -> Array:
    return np.vstack([np.full((LEAD_IN, values.shape[1]), np.nan), values])


def _by_quarter(changes: Array) -> Array:
    """Monthly changes, the lead-in first, as quarter-on-quarter changes."""
    return sliding_window_view(changes, len(MONTHS_TO_QUARTER), axis=0)[::3] @ MONTHS_TO_QUARTER


def fit_factor(table: Array, iterations: int, targeted: bool) -> FactorFit | None:
    """None if growth, or every indicator, has too few values."""
    # The cache is keyed on the data themselves, so origins share work and nothing else can leak in.
    return _fit(table.tobytes(), table.shape[1], iterations, targeted)


@lru_cache(maxsize=512)
def _fit(content: bytes, width: int, iterations: int, targeted: bool) -> FactorFit | None:
    table = pd.DataFrame(np.frombuffer(content).reshape(-1, width))
    long_enough = (table.count() >= FEWEST_QUARTERS).to_numpy()
    indicators = np.flatnonzero(long_enough[:-1])
    if not long_enough[-1] or not len(indicators):
        return None
    table = table.mask(is_outlier(table, table.quantile(QUARTILES), OUTLIER_RANGES))
    return (_targeted if targeted else _by_em)(table, indicators, iterations)


def _targeted(table: pd.DataFrame, indicators: Array, iterations: int) -> FactorFit:
    """A factor follows the tightest block of series, which may well be prices. This keeps it on growth.

    Only the indicators best correlated with growth stay. If their factor is still not half as correlated
    with it as the best of them, the fit is repeated on those that are.
    """
    growth = table.iloc[2::3, -1].to_numpy()
    strength = _strength(_by_quarter(_lead_in(table[indicators].to_numpy())), growth)
    best, enough = np.sort(np.argsort(-strength, kind="stable")[:MOST_INDICATORS]), strength.max() / 2
    fit = _by_em(table, indicators[best], iterations)
    factor = fit.common_growth(table.to_numpy())[0].sum(axis=1, keepdims=True)
    if np.isfinite(growth).sum() >= TELLING_QUARTERS and _strength(factor, growth)[0] < enough:
        return _by_em(table, indicators[best[strength[best] >= enough]], iterations)
    return fit


def _strength(columns: Array, growth: Array) -> Array:
    """Each column's absolute correlation with growth, or zero if it is constant or short."""
    with warnings.catch_warnings(action="ignore", category=RuntimeWarning):
        correlations = pd.DataFrame(columns).corrwith(pd.Series(growth), min_periods=FEWEST_QUARTERS // 2)
    return correlations.abs().fillna(0).to_numpy()


def _by_em(table: pd.DataFrame, indicators: Array, iterations: int) -> FactorFit:
    """The start, the steps and the stopping rule of `DynamicFactorMQ.fit`, but quicker."""
    from statsmodels.tools.sm_exceptions import ModelWarning
    from statsmodels.tsa.statespace.dynamic_factor_mq import DynamicFactorMQ

    used = np.append(indicators, table.columns[-1])
    mean, scale = table[used].mean().to_numpy(), table[used].std().replace(0, 1).to_numpy()
    scores, count = (table[used].to_numpy() - mean) / scale, len(used)
    model = DynamicFactorMQ(scores, k_endog_monthly=count - 1, idiosyncratic_ar1=False, standardize=False)
    with warnings.catch_warnings(action="ignore", category=ModelWarning):
        params, before = model.start_params, np.nan
        for _ in range(iterations):
            # A unit root, or an indicator without noise, as one alone is, needs the Kalman smoother.
            if min(1 - abs(params[count]), *params[-count:]) < DEGENERATE:
                params = model.fit(maxiter=iterations, em_initialization=False, return_params=True)
                break
            likelihood, better = em_step(params, _lead_in(scores))
            if likelihood < before - 1e-4:
                break
            params = better
            if 2 * abs(likelihood - before) <= 1e-6 * (abs(likelihood) + abs(before)):
                break
            before = likelihood
    loadings, (persistence, shock), noises = np.split(params, [count, count + 2])
    return FactorFit(used, mean, scale, loadings, np.maximum(noises, DEGENERATE**2), persistence, shock**2)


def em_step(params: Array, scores: Array) -> tuple[float, Array]:
    """The log likelihood of `params`, and the next estimates (Banbura and Modugno 2014).

    `params` are in statsmodels' order: the loadings, rho, the shock's deviation, and the noises' variances.
    Given the indicators x, the factor f has a tridiagonal precision L D L'. Growth y = b A f + A noise then
    updates it in one step, so no Kalman smoother is needed.
    """
    loadings, (b, rho, shock), noises, (noise,) = np.split(params, [len(scores.T) - 1, len(scores.T) + 2, -1])
    seen, x, y = np.isfinite(scores[:, :-1]), np.nan_to_num(scores[:, :-1]), scores[LEAD_IN + 2 :: 3, -1]
    a, y, signal = _to_quarters(len(x))[np.isfinite(y)], y[np.isfinite(y)], x @ (loadings / noises)
    solved, d, below = _smooth(np.c_[signal, a.T], rho, shock**2, seen @ (loadings**2 / noises))
    f, fa = solved[:, 0], solved[:, 1:]
    variance = 1 / d
    for month in reversed(range(len(below))):
        variance[month] += below[month] ** 2 * variance[month + 1]
    afa, surprise = a @ fa, y - b * a @ f
    inverse = np.linalg.inv(b**2 * afa + noise * a @ a.T)
    pull, gain = inverse @ surprise, b**2 * fa @ inverse
    deviance = seen.sum(axis=0) @ np.log(2 * np.pi * noises) + (x**2 / noises).sum() - f @ signal
    deviance += np.log(d * shock**2).sum() - np.log(1 - rho**2)
    deviance += surprise @ pull - np.linalg.slogdet(inverse / (2 * np.pi))[1]
    # The moments given both: of f, of f times the month before's, and of A f.
    f = f + b * fa @ pull
    squares = f**2 + variance - (gain * fa).sum(axis=1)
    products = (f[1:] * f[:-1] - below * variance[1:] - (gain[1:] * fa[:-1]).sum(axis=1))[LEAD_IN:].sum()
    b = y @ a @ f / (((a @ f) ** 2).sum() + afa.trace() - (a @ gain * afa).sum())
    # The regressions on those moments, over the table's own months.
    months, own = len(x) - LEAD_IN, a[:, LEAD_IN:] @ a[:, LEAD_IN:].T
    loadings, rho = f @ x / (squares @ seen), products / squares[LEAD_IN:-1].sum()
    shock = np.sqrt((squares[LEAD_IN + 1 :].sum() - rho * products) / (months - 1))
    noises = ((x**2).sum(axis=0) - loadings * (f @ x) + (months - seen.sum(axis=0)) * noises) / months
    noise += noise**2 * (pull @ own @ pull - (inverse * own).sum()) / months
    return -deviance / 2, np.r_[loadings, b, rho, shock, noises, noise]
