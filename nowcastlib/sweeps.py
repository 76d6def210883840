"""Many backtests at once: a grid of specifications, and their scores side by side."""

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
    """Call `score` with every combination of `choices`, and tabulate the choices beside what it returns.

    `jobs` and `backend` go to joblib. Left out, they follow any enclosing `joblib.parallel_config`.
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
    """Score each column on the quarters it shares with `actual`, with a DM test against one of them."""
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
