"""Accuracy measures and tests of forecasts."""

from __future__ import annotations

from dataclasses import dataclass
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
METRICS = pd.Index(["rmse", "mae", "bias"])


@dataclass(frozen=True, repr=False)
class HypothesisTest(Summarised):
    """The outcome of `dm_test`, `cw_test` or `mz_test`. It shows itself as a table in Jupyter.

    Attributes
    ----------
    name : str
        The test, with the settings that it ran under.
    null : str
        The null hypothesis, in words.
    alternative : str
        The alternative hypothesis, in words.
    statistic : float
        The t statistic or, from `mz_test`, the F statistic.
    p_value : float
        The probability under the null of a statistic at least as extreme, from 0 to 1.
    n : int
        The number of periods used: those in which neither series is missing.
    df : tuple of int
        The degrees of freedom: one number for a t distribution, two for an F.
    note : str
        Anything else to know, such as the intercept and slope from `mz_test`.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> run = nc.backtest("target ~ payems", nc.load_study("us").panel(), start=40)
    >>> test = nc.mz_test(run.results["nowcast"], run.results["actual"])
    >>> test.null, test.n, test.df
    ('intercept 0 and slope 1', 56, (2, 54))
    """

    name: str
    null: str
    alternative: str
    statistic: float
    p_value: float
    n: int
    df: tuple[int, ...]
    note: str = ""

    def headline(self) -> str:
        """The test and its hypotheses in words.

        Returns
        -------
        str
            The name, the null, the alternative and any note.
        """
        return f"{self.name}. Null: {self.null}. Alternative: {self.alternative}. {self.note}".strip()

    def summary(self) -> pd.DataFrame:
        """The test's numbers as a table.

        Returns
        -------
        pandas.DataFrame
            One row, with the columns ``statistic``, ``p_value`` and ``n``.
        """
        return pd.DataFrame({"statistic": self.statistic, "p_value": self.p_value, "n": self.n}, ["test"])

    def plot(self, ax: Any = None) -> Any:
        """Draw the statistic against its distribution under the null.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. By default, the current axes.

        Returns
        -------
        matplotlib.axes.Axes
            The density, with a vertical line at the statistic.
        """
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
    """Score nowcasts by their root mean squared error, mean absolute error and bias.

    An error is the nowcast minus the outcome, as in R's ``nowcast::nc_evaluate``. A positive bias
    therefore means that the nowcasts are too high. Periods with a missing value are left out.

    Parameters
    ----------
    nowcast : array_like
        One nowcast for each period, in any unit.
    actual : array_like
        The outcomes, in the same unit and order. Two Series must have the same index.

    Returns
    -------
    pandas.Series
        ``rmse``, ``mae`` and ``bias``, in the unit of the data.

    Examples
    --------
    The US paper's bridge equation, scored from 2022 only:

    >>> import nowcastlib as nc
    >>> panel = nc.load_study("us").panel()
    >>> formula = "target ~ retail + indpro + payems + sentiment"
    >>> recent = nc.backtest(formula, panel, start=40).results.loc["2022Q1":]
    >>> nc.evaluate(recent["nowcast"], recent["actual"]).round(2).to_dict()
    {'rmse': 0.59, 'mae': 0.47, 'bias': 0.07}
    """
    errors = np.subtract(*_paired(nowcast, actual, at_least=1))
    return pd.Series(np.array([np.sqrt(np.mean(errors**2)), np.abs(errors).mean(), errors.mean()]), METRICS)


def dm_test(
    e1: ArrayLike, e2: ArrayLike, h: int = 1, loss: str = "squared", alternative: str = "two_sided"
) -> HypothesisTest:
    """Diebold-Mariano test that two forecasts are equally accurate.

    Parameters
    ----------
    e1, e2 : array_like
        The two forecasts' errors (not their losses), in one unit and for the same periods, such as
        `Backtest.errors`. Periods in which either is missing are left out.
    h : int, default 1
        The forecast horizon in periods, which is 1 for a nowcast. The variance allows for
        autocorrelation up to lag ``h - 1``.
    loss : {"squared", "absolute"}, default "squared"
        What an error costs: "squared" compares RMSEs, and "absolute" compares MAEs.
    alternative : {"two_sided", "less", "greater"}, default "two_sided"
        "less" is that the first forecast is the more accurate, and "greater" that the second is.
        R's "two.sided" and SciPy's "two-sided" are accepted too.

    Returns
    -------
    HypothesisTest
        A t statistic, negative where the first forecast has the smaller loss, and its p-value.

    See Also
    --------
    cw_test : For two models of which one is nested in the other.
    confidence_set : For more than two models.

    Notes
    -----
    The test is that of Diebold and Mariano (1995), with the small-sample correction of Harvey,
    Leybourne and Newbold (1997), Bartlett weights and a t distribution on n - 1 degrees of freedom.
    It matches R's ``nowcast::nc_dm_test``. statsmodels' ``diebold_mariano_test`` agrees given
    ``lags=h - 1, harvey_adj=True, horizon=h``, but not with its defaults.

    Where a few periods make up most of the loss, as in 2020, the test has little power and its
    p-value is only a rough guide. Repeat it without them.

    Examples
    --------
    The US paper's bridge equation against its naive benchmark:

    >>> import nowcastlib as nc
    >>> panel = nc.load_study("us").panel()
    >>> formula = "target ~ retail + indpro + payems + sentiment"
    >>> bridge = nc.backtest(formula, panel, start=40)
    >>> naive = nc.backtest(nc.NaiveAR(), panel, start=40)
    >>> test = nc.dm_test(bridge.errors, naive.errors)
    >>> round(test.statistic, 2), round(test.p_value, 2)
    (-1.4, 0.17)
    """
    alternative = alternative.replace("-", "_").replace(".", "_")
    check_choice("loss", loss, LOSS_POWERS)
    check_choice("alternative", alternative, ALTERNATIVES)
    first, second = np.abs(_scaled_errors(e1, e2, h)) ** LOSS_POWERS[loss]
    name = f"Diebold-Mariano test (HLN, h = {h})"
    return _test_of_mean(first - second, h, alternative, name, f"equal {loss} loss")


def _scaled_errors(first: ArrayLike, second: ArrayLike, h: int) -> Array:
    """Two rows of errors, the largest of size one, so that no unit overflows when squared."""
    if not isinstance(h, Integral) or h < 1:
        raise NowcastError(f"h must be a whole number of at least 1, not {h!r}.")
    errors = np.array(_paired(first, second, at_least=h + 2))
    return errors / (np.abs(errors).max() or 1.0)


def _test_of_mean(d: Array, h: int, alternative: str, name: str, null: str) -> HypothesisTest:
    """DM* of the US paper's appendix: a t test that the loss differential d has mean zero.

    DM* = mean(d) / sqrt(V_n) * sqrt((n + 1 - 2h + h(h - 1) / n) / n), where V_n is the variance of that
    mean when d may be correlated over h - 1 periods.
    """
    from scipy.special import stdtr

    n = len(d)
    statistic, p_value, note = 0.0, 1.0, "The losses are identical, so nothing separates the forecasts."
    if np.abs(d).max() > SAME_LOSS:
        if np.ptp(d) <= SAME_LOSS:
            raise DataError("The losses differ by a constant, so there is no variance to test against.")
        centred, lags = d - d.mean(), np.arange(1 - n, n)
        bartlett = np.maximum(1 - np.abs(lags) / h, 0)
        v_n = bartlett @ np.correlate(centred, centred, "full") / n**2
        harvey_leybourne_newbold = (n + 1 - 2 * h + h * (h - 1) / n) / n
        statistic = float(d.mean() * np.sqrt(harvey_leybourne_newbold / v_n))
        below, above = stdtr(n - 1, [statistic, -statistic]).tolist()
        p_value, note = {"less": below, "greater": above}.get(alternative, 2 * min(below, above)), ""
    return HypothesisTest(name, null, ALTERNATIVES[alternative], statistic, p_value, n, (n - 1,), note)


def mz_test(nowcast: ArrayLike, actual: ArrayLike, cov_type: str = "nonrobust") -> HypothesisTest:
    """Mincer-Zarnowitz test that nowcasts are unbiased and move one for one with the outcomes.

    It fits ``actual = a + b * nowcast`` by least squares, and tests a = 0 and b = 1 jointly. A slope
    above one means that the nowcasts move too little, and a slope below one that they move too much.

    Parameters
    ----------
    nowcast : array_like
        One nowcast for each period, in any unit.
    actual : array_like
        The outcomes, in the same unit and order. Periods with a missing value are left out.
    cov_type : {"nonrobust", "HC0", "HC1", "HC2", "HC3"}, default "nonrobust"
        The coefficients' covariance, named as in statsmodels. "nonrobust" assumes that all errors
        have one variance, and rejects far too often if the sample includes a crisis. The others
        allow for unequal variances. "HC0" is White's (1980) estimator, and "HC1" scales it by
        n / (n - 2). "HC2" and "HC3" also correct for each period's leverage (MacKinnon and White,
        1985). Prefer "HC3" in a short sample or one with outliers, though even it can reject too often.

    Returns
    -------
    HypothesisTest
        An F statistic on 2 and n - 2 degrees of freedom, and its p-value. Its `note` gives the
        intercept and the slope.

    Notes
    -----
    The regression is that of Mincer and Zarnowitz (1969). The robust statistic is also compared with
    the F distribution, where statsmodels' ``wald_test`` would by default use the chi-squared. No
    choice of `cov_type` allows for autocorrelated errors.

    Examples
    --------
    Across 2020, the US paper's bridge equation is rejected only if variances are taken as equal:

    >>> import nowcastlib as nc
    >>> panel = nc.load_study("us").panel()
    >>> formula = "target ~ retail + indpro + payems + sentiment"
    >>> results = nc.backtest(formula, panel, start=40).results
    >>> round(nc.mz_test(results["nowcast"], results["actual"]).p_value, 3)
    0.004
    >>> robust = nc.mz_test(results["nowcast"], results["actual"], cov_type="HC3")
    >>> round(robust.p_value, 2), robust.note
    (0.52, 'Intercept -0.301, slope 1.443.')
    """
    from statsmodels.regression.linear_model import OLS

    check_choice("cov_type", cov_type, ("nonrobust", "HC0", "HC1", "HC2", "HC3"))
    predicted, realised = _paired(nowcast, actual, at_least=3)
    if np.ptp(predicted) == 0:
        raise DataError("The nowcast is constant, so the Mincer-Zarnowitz regression has no slope.")
    if cov_type != "nonrobust" and np.count_nonzero(predicted != np.median(predicted)) == 1:
        raise DataError("One period alone sets the slope, so it has no robust error. Use a longer sample.")
    fit = OLS(realised, np.column_stack([np.ones_like(predicted), predicted])).fit(cov_type=cov_type)
    test = None if (predicted == realised).all() else fit.f_test((np.eye(2), [0, 1]))
    return HypothesisTest(
        name="Mincer-Zarnowitz test" + ("" if cov_type == "nonrobust" else f" ({cov_type})"),
        null="intercept 0 and slope 1",
        alternative="the nowcast is biased, or over- or under-reacts",
        statistic=float(test.fvalue) if test else 0.0,
        p_value=float(test.pvalue) if test else 1.0,
        n=len(realised),
        df=(2, len(realised) - 2),
        note="Intercept {:z.3f}, slope {:z.3f}.".format(*fit.params),
    )
