"""Accuracy measures and tests of forecasts."""

from dataclasses import dataclass
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike
from scipy import stats
from statsmodels.regression.linear_model import OLS
from statsmodels.tsa.stattools import diebold_mariano_test

from nowcastlib.errors import DataError, NowcastError, check_choice
from nowcastlib.series import Array, as_series
from nowcastlib.summary import Summarised

LOSS_POWERS = {"squared": 2, "absolute": 1}
ALTERNATIVES = {
    "two_sided": "their accuracy differs",
    "less": "the first is more accurate",
    "greater": "the second is more accurate",
}
METRICS = pd.Index(["rmse", "mae", "bias"])


@dataclass(frozen=True, repr=False)
class HypothesisTest(Summarised):
    """A test's outcome. `df` holds the degrees of freedom of a t (one) or an F distribution (two)."""

    name: str
    null: str
    alternative: str
    statistic: float
    p_value: float
    n: int
    df: tuple[int, ...]
    note: str = ""

    def headline(self) -> str:
        return f"{self.name}. Null: {self.null}. Alternative: {self.alternative}. {self.note}".strip()

    def summary(self) -> pd.DataFrame:
        return pd.DataFrame({"statistic": self.statistic, "p_value": self.p_value, "n": self.n}, ["test"])

    def plot(self, ax: Any = None) -> Any:
        """The statistic against its distribution under the null."""
        law = (stats.t if len(self.df) == 1 else stats.f)(*self.df)
        grid = np.linspace(law.ppf(0.001), law.ppf(0.999), 200)
        ax = pd.Series(law.pdf(grid), grid).plot(ax=ax, xlabel="Statistic", ylabel="Density under the null")
        ax.axvline(self.statistic, color="C1")
        return ax


def _paired(first: ArrayLike, second: ArrayLike, at_least: int) -> tuple[Array, Array]:
    """Two samples over the same periods, less those where either is missing."""
    pair: list[Any] = [as_series(x) if isinstance(x, pd.DataFrame) else x for x in (first, second)]
    if all(isinstance(x, pd.Series) for x in pair) and not pair[0].index.equals(pair[1].index):
        raise DataError("The two series cover different periods. Cut both to the periods they share.")
    try:
        one, other = (np.asarray(x, dtype=float) for x in pair)
    except (TypeError, ValueError):
        raise DataError("Give two series of numbers, such as columns of a backtest's results.") from None
    if one.ndim != 1 or one.shape != other.shape:
        raise DataError(f"Give two series of one length, not of shapes {one.shape} and {other.shape}.")
    if np.isinf(one).any() or np.isinf(other).any():
        raise DataError("One of the values is infinite. Correct it, or make it NaN to leave it out.")
    both = ~np.isnan(one + other)
    if both.sum() < at_least:
        raise DataError(f"Too few rows: {both.sum()} complete pairs, and at least {at_least} are needed.")
    return one[both], other[both]


def evaluate(nowcast: ArrayLike, actual: ArrayLike) -> pd.Series:
    """RMSE, MAE and bias, where an error is the nowcast minus the actual."""
    errors = np.subtract(*_paired(nowcast, actual, at_least=1))
    return pd.Series(np.array([np.sqrt(np.mean(errors**2)), np.abs(errors).mean(), errors.mean()]), METRICS)


def dm_test(
    e1: ArrayLike, e2: ArrayLike, h: int = 1, loss: str = "squared", alternative: str = "two_sided"
) -> HypothesisTest:
    """Diebold-Mariano test on two series of errors. A negative statistic favours the first.

    Unlike statsmodels' defaults, it uses h - 1 Bartlett lags, the Harvey-Leybourne-Newbold factor
    and the t distribution with n - 1 degrees of freedom.
    """
    alternative = alternative.replace("-", "_").replace(".", "_")
    check_choice("loss", loss, LOSS_POWERS)
    check_choice("alternative", alternative, ALTERNATIVES)
    if not isinstance(h, Integral) or h < 1:
        raise NowcastError(f"h must be a whole number of at least 1, not {h!r}.")
    first, second = _paired(e1, e2, at_least=h + 2)
    scale = np.abs([first, second]).max() or 1.0
    first, second, n, power = first / scale, second / scale, len(first), LOSS_POWERS[loss]
    gap = np.abs(first) ** power - np.abs(second) ** power
    statistic, p_value, note = 0.0, 1.0, "The losses are identical, so nothing separates the forecasts."
    if np.abs(gap).max() > 1e-14:
        if np.ptp(gap) <= 1e-14:
            raise DataError("The losses differ by a constant, so there is no variance to test against.")
        statistic = diebold_mariano_test(
            np.zeros(n), first, second, lags=h - 1, criterion="poly", power=power, harvey_adj=True, horizon=h
        ).statistic
        below, above = stats.t.cdf(statistic, n - 1), stats.t.sf(statistic, n - 1)
        p_value, note = {"less": below, "greater": above}.get(alternative, 2 * min(below, above)), ""
    return HypothesisTest(
        name=f"Diebold-Mariano test (HLN, h = {h})",
        null=f"equal {loss} loss",
        alternative=ALTERNATIVES[alternative],
        statistic=float(statistic),
        p_value=float(p_value),
        n=n,
        df=(n - 1,),
        note=note,
    )


def mz_test(nowcast: ArrayLike, actual: ArrayLike) -> HypothesisTest:
    """Mincer-Zarnowitz F test that actual = a + b nowcast has a = 0 and b = 1, with OLS errors."""
    predicted, realised = _paired(nowcast, actual, at_least=3)
    if np.ptp(predicted) == 0:
        raise DataError("The nowcast is constant, so the Mincer-Zarnowitz regression has no slope.")
    fit = OLS(realised, np.column_stack([np.ones_like(predicted), predicted])).fit()
    test = None if (predicted == realised).all() else fit.f_test((np.eye(2), [0, 1]))
    return HypothesisTest(
        name="Mincer-Zarnowitz test",
        null="intercept 0 and slope 1",
        alternative="the nowcast is biased, or over- or under-reacts",
        statistic=float(test.fvalue) if test else 0.0,
        p_value=float(test.pvalue) if test else 1.0,
        n=len(realised),
        df=(2, len(realised) - 2),
        note="Intercept {:z.3f}, slope {:z.3f}.".format(*fit.params),
    )


def confidence_set(errors: pd.DataFrame, size: float = 0.1, seed: int = 0) -> pd.DataFrame:
    """Hansen, Lunde and Nason's model confidence set under squared loss, a model to a column."""
    from arch.bootstrap import MCS  # slow to import, and only the audit needs it

    procedure = MCS(errors.dropna() ** 2, size=size, reps=2000, block_size=4, method="max", seed=seed)
    procedure.compute()
    p_values = procedure.pvalues["Pvalue"].reindex(errors.columns)
    return pd.DataFrame({"p_value": p_values, "in_set": p_values > size})
