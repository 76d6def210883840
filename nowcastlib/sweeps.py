"""Many backtests at once: a grid of specifications, and their scores side by side."""

from __future__ import annotations

from collections.abc import Callable, Mapping, Sequence
from itertools import product
from typing import Any

import numpy as np
import pandas as pd

from nowcastlib.errors import NowcastError, check_choice
from nowcastlib.scores import dm_test, evaluate


def sweep(
    score: Callable[..., Mapping[str, Any] | pd.Series],
    choices: Mapping[str, Sequence[Any]],
    jobs: int | None = None,
    backend: str | None = None,
) -> pd.DataFrame:
    """Score every combination of some choices, as for a specification curve.

    Parameters
    ----------
    score : callable
        Takes one value of each choice by keyword, and returns named numbers: a dict, or a Series
        such as `Backtest.metrics`.
    choices : mapping of str to sequence
        The values to try for each argument of `score`.
    jobs : int, optional
        The number of joblib's workers, or -1 for one on each core. By default it follows any
        enclosing ``joblib.parallel_config``, and is otherwise 1.
    backend : str, optional
        joblib's backend: "loky" (processes), "threading", "sequential", or another that it knows,
        such as "dask" on a cluster. By default it too follows ``joblib.parallel_config``.

    Returns
    -------
    pandas.DataFrame
        A row for each combination, with the last choice varying fastest. The columns are the
        choices, and then what `score` returned.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> panel = nc.load_study("us").panel()
    >>> def score(indicator, lags):
    ...     return nc.backtest(f"target ~ {indicator}", panel, 40, lags).metrics
    >>> table = nc.sweep(score, {"indicator": ["retail", "payems"], "lags": [0, 1]})
    >>> table[["indicator", "lags", "rmse"]].round(2)
      indicator  lags  rmse
    0    retail     0  1.77
    1    retail     1  2.55
    2    payems     0  0.77
    3    payems     1  0.82
    """
    import joblib

    grid = [dict(zip(choices, values, strict=True)) for values in product(*choices.values())]
    try:
        parallel = joblib.Parallel(n_jobs=jobs, backend=backend)
        joblib.effective_n_jobs(jobs)
    except ValueError as error:
        raise NowcastError(f"joblib refused these settings: {error}") from None
    scores = parallel(joblib.delayed(score)(**choice) for choice in grid)
    return pd.DataFrame([{**choice, **result} for choice, result in zip(grid, scores, strict=True)])


def scoreboard(nowcasts: pd.DataFrame, actual: pd.Series, against: str) -> pd.DataFrame:
    """Score several models' nowcasts side by side, and test each against one of them.

    Parameters
    ----------
    nowcasts : pandas.DataFrame
        A column for each model and a row for each quarter. A model may lack some quarters, and is
        then scored on the others.
    actual : pandas.Series
        The outcomes by quarter, in the unit of the nowcasts. It may cover more quarters.
    against : str
        The column of `nowcasts` that is the benchmark.

    Returns
    -------
    pandas.DataFrame
        By model: the number of quarters scored, ``n``; ``rmse`` and ``mae``, in the unit of the
        nowcasts; and ``dm_p_value``, from the two-sided `dm_test` against the benchmark under squared
        loss, on the quarters that both have. The benchmark's own p-value is NaN.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> import pandas as pd
    >>> study = nc.load_study("us")
    >>> models = {"payrolls": "target ~ payems", "naive": nc.NaiveAR()}
    >>> runs = {name: nc.backtest(m, study.panel(), 40) for name, m in models.items()}
    >>> nowcasts = pd.DataFrame({name: r.results["nowcast"] for name, r in runs.items()})
    >>> nc.scoreboard(nowcasts, study.growth, against="naive").round(2).reset_index()
          model   n  rmse   mae  dm_p_value
    0  payrolls  56  0.82  0.47        0.16
    1     naive  56  1.75  0.73         NaN
    """
    check_choice("model", against, nowcasts.columns)
    actual = actual.reindex(nowcasts.index)
    errors = nowcasts.sub(actual, axis=0)
    rows = {
        name: {
            "n": errors[name].count(),
            **evaluate(nowcasts[name], actual)[["rmse", "mae"]],
            "dm_p_value": np.nan if name == against else dm_test(errors[name], errors[against]).p_value,
        }
        for name in nowcasts
    }
    return pd.DataFrame.from_dict(rows, orient="index").rename_axis("model")
