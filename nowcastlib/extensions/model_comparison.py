"""Tests that neither paper runs: between nested models, and among many."""

from __future__ import annotations

from dataclasses import replace

import numpy as np
import pandas as pd
from numpy.typing import ArrayLike

from nowcastlib.errors import DataError
from nowcastlib.scores import SAME_LOSS, HypothesisTest, _scaled_errors, _test_of_mean

BLOCK = 4  # the mean length of a bootstrap's runs of periods


def cw_test(small_errors: ArrayLike, large_errors: ArrayLike, h: int = 1) -> HypothesisTest:
    """Clark-West test that a model's extra terms help to predict, against a model nested in it.

    Estimating coefficients that are truly zero adds noise, so `dm_test` leans towards the small model.
    This test first subtracts the squared gap between the two forecasts from the large model's loss.

    Parameters
    ----------
    small_errors : array_like
        The errors of the model without the extra terms.
    large_errors : array_like
        The errors of the model with them, in the same unit and for the same periods. Periods in
        which either is missing are left out.
    h : int, default 1
        The forecast horizon in periods, which is 1 for a nowcast.

    Returns
    -------
    HypothesisTest
        A t statistic, positive where the extra terms help, and its one-sided p-value.

    Notes
    -----
    The test is that of Clark and West (2007), under squared loss. They compare the statistic with a
    normal distribution. We use the variance and the t distribution of `dm_test`, which are a little
    stricter. A rejection says that the terms carry information, not that they lowered the RMSE.

    Examples
    --------
    Does the lag of growth help the US paper's bridge equation?

    >>> import nowcastlib as nc
    >>> panel = nc.load_study("us").panel()
    >>> formula = "target ~ retail + indpro + payems + sentiment"
    >>> without_lag = nc.backtest(formula, panel, start=40, ar_order=0)
    >>> with_lag = nc.backtest(formula, panel, start=40, ar_order=1)
    >>> round(nc.cw_test(without_lag.errors, with_lag.errors).p_value, 2)
    0.14
    """
    small, large = _scaled_errors(small_errors, large_errors, h)
    gap = small**2 - (large**2 - (small - large) ** 2)
    test = _test_of_mean(gap, h, "greater", f"Clark-West test (h = {h})", "the extra terms add nothing")
    return replace(test, alternative="they help to predict")


def confidence_set(errors: pd.DataFrame, size: float = 0.1, seed: int = 0) -> pd.DataFrame:
    """The model confidence set: the models that cannot be told from the most accurate one.

    Parameters
    ----------
    errors : pandas.DataFrame
        A column of errors for each model, and a row for each period in time order. Only the rows
        without a missing value are used, and there must be at least 8.
    size : float, default 0.1
        The level of the tests, between 0 and 1. The default gives a 90% confidence set.
    seed : int, default 0
        The bootstrap's seed. The same seed gives the same p-values.

    Returns
    -------
    pandas.DataFrame
        By model, its ``p_value``, and ``in_set``: whether that exceeds `size`.

    Notes
    -----
    The procedure is that of Hansen, Lunde and Nason (2011) under squared loss, computed by
    ``arch.bootstrap.MCS``. We use their maximum statistic and 2,000 draws of the stationary bootstrap,
    in blocks of 4 periods on average. arch's defaults are the range statistic, 1,000 draws and blocks
    as long as the square root of the sample.

    Models with the same losses share a p-value. A model whose loss always exceeds another's by a
    constant is out. As with `dm_test`, a few extreme periods leave the procedure with little power.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> import pandas as pd
    >>> panel = nc.load_study("us").panel()
    >>> models = {"payrolls": "target ~ payems", "naive": nc.NaiveAR()}
    >>> errors = {name: nc.backtest(m, panel, 40).errors for name, m in models.items()}
    >>> nc.confidence_set(pd.DataFrame(errors))["in_set"].to_dict()
    {'payrolls': True, 'naive': True}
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
