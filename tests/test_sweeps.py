import joblib
import pandas as pd
import pytest
from helpers import FORMULA, close, dated

import nowcastlib as nc


@pytest.mark.parametrize("backend", ["sequential", "threading", pytest.param("loky", marks=pytest.mark.slow)])
def test_the_backend_is_a_setting(panel, backend):
    def score(lags, start):
        return nc.backtest(FORMULA, panel, start, lags).metrics

    with joblib.parallel_config(backend=backend, n_jobs=2):
        table = nc.sweep(score, {"lags": [0, 1], "start": [40, 50]})
    close(table.query("start == 40")["rmse"], [0.974, 0.950], 5e-4)


def test_scoreboard():
    actual = dated([0, 0, 0, 0, 0])
    nowcasts = pd.DataFrame({"a": dated([1, -1, 1, -1]), "b": dated([2, 3, 4, None])})
    board = nc.scoreboard(nowcasts, actual, against="a")
    close(board[["n", "mae"]], [[4, 1], [3, 3]])
    close(board["dm_p_value"], [None, nc.dm_test([2, 3, 4], [1, -1, 1]).p_value])
