"""Accuracy measures and tests of forecasts."""

from dataclasses import dataclass, replace
from numbers import Integral
from typing import Any

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from nowcastlib.errors import DataError, NowcastError, check_choice
from nowcastlib.series import Array, as_series
from nowcastlib.summary import Summarised

LOSS_POWERS = {"squared": 2, "absolute": 1}
ALTERNATIVES = {
    "two_sided": "their accuracy differs",
    "less": "the first is more accurate",
    "greater": "the second is more accurate",
}
SAME_LOSS = 1e-14  # as a share of the largest
BLOCK = 4  # the mean length of a bootstrap's runs of periods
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
        from scipy import stats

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
    first, second = np.abs(_scaled_errors(e1, e2, h)) ** LOSS_POWERS[loss]
    name = f"Diebold-Mariano test (HLN, h = {h})"
    return _test_of_mean(first - second, h, alternative, name, f"equal {loss} loss")


def cw_test(small_errors: ArrayLike, large_errors: ArrayLike, h: int = 1) -> HypothesisTest:
    """Clark-West test, one-sided, that a model's extra terms help. The small model is nested in the large.

    Estimating coefficients that are truly zero adds noise, so Diebold-Mariano leans towards the small
    model. This test first takes the squared gap between the two forecasts off the large one's loss.
    The variance and the t distribution are those of `dm_test`, a little stricter than the usual normal.
    """
    small, large = _scaled_errors(small_errors, large_errors, h)
    gap = small**2 - (large**2 - (small - large) ** 2)
    test = _test_of_mean(gap, h, "greater", f"Clark-West test (h = {h})", "the extra terms add nothing")
    return replace(test, alternative="they help to predict")


def _scaled_errors(first: ArrayLike, second: ArrayLike, h: int) -> Array:
    """Two rows of errors, the largest of size one, so that no unit overflows when squared."""
    if not isinstance(h, Integral) or h < 1:
        raise NowcastError(f"h must be a whole number of at least 1, not {h!r}.")
    errors = np.array(_paired(first, second, at_least=h + 2))
    return errors / (np.abs(errors).max() or 1.0)


def _test_of_mean(gap: Array, h: int, alternative: str, name: str, null: str) -> HypothesisTest:
    """A t test that a gap in losses has mean zero, when it may be correlated over h - 1 periods."""
    from scipy.special import stdtr

    n = len(gap)
    statistic, p_value, note = 0.0, 1.0, "The losses are identical, so nothing separates the forecasts."
    if np.abs(gap).max() > SAME_LOSS:
        if np.ptp(gap) <= SAME_LOSS:
            raise DataError("The losses differ by a constant, so there is no variance to test against.")
        centred, lags = gap - gap.mean(), np.arange(1 - n, n)
        bartlett = np.maximum(1 - np.abs(lags) / h, 0)
        variance = bartlett @ np.correlate(centred, centred, "full") / n
        harvey_leybourne_newbold = (n + 1 - 2 * h + h * (h - 1) / n) / n
        statistic = float(gap.mean() * np.sqrt(harvey_leybourne_newbold * n / variance))
        below, above = stdtr(n - 1, [statistic, -statistic]).tolist()
        p_value, note = {"less": below, "greater": above}.get(alternative, 2 * min(below, above)), ""
    return HypothesisTest(name, null, ALTERNATIVES[alternative], statistic, p_value, n, (n - 1,), note)


def mz_test(nowcast: ArrayLike, actual: ArrayLike) -> HypothesisTest:
    """Mincer-Zarnowitz F test that actual = a + b nowcast has a = 0 and b = 1, with OLS errors."""
    from statsmodels.regression.linear_model import OLS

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
    """Hansen, Lunde and Nason's model confidence set under squared loss, a model to a column.

    Twins share a p-value. A model whose loss is always another's plus a constant is out.
    """
    from arch.bootstrap import MCS

    losses = errors.dropna().to_numpy(dtype=float).T ** 2
    if losses.shape[1] < 2 * BLOCK or np.isinf(losses).any():
        raise DataError(
            f"Too few rows, or an infinite error: the confidence set needs {2 * BLOCK} periods in which "
            "every model has a finite error. Leave out the models with a short record."
        )
    losses = losses / (losses.max() or 1.0)
    # The bootstrap divides by the spread of gaps in loss, so it gets one model of each kind that has none.
    parallel = np.ptp(losses[:, None] - losses, axis=-1) <= SAME_LOSS
    means = losses.mean(axis=1)
    best_of_kind = np.where(parallel, means, np.inf).argmin(axis=1)
    p_values = pd.Series(1.0, np.unique(best_of_kind))
    if len(p_values) > 1:
        procedure = MCS(losses[p_values.index].T, size, reps=2000, block_size=BLOCK, method="max", seed=seed)
        procedure.compute()
        p_values[:] = procedure.pvalues["Pvalue"].sort_index().to_numpy()
    p_value = np.where(means - means[best_of_kind] <= SAME_LOSS, p_values[best_of_kind], 0.0)
    return pd.DataFrame({"p_value": p_value, "in_set": p_value > size}, errors.columns)
