import matplotlib.pyplot as plt
import numpy as np
import pytest
from helpers import FORMULA, close, dated

import nowcastlib as nc

TARGET = dated([1, 2], "2000Q1", "Q")


def test_the_open_quarter_is_kept_and_flagged():
    panel = nc.align(target=TARGET, a=dated(range(8)), b=dated(range(6)))
    close(panel.data, [[1, 1, 1], [2, 4, 4], [np.nan, 6.5, np.nan]])
    assert panel.months.to_dict("list") == {"a": [3, 3, 2], "b": [3, 3, 0]}
    assert panel.partial["a"].tolist() == [False, False, True]
    assert nc.ragged_edge(panel).summary()["months_past_target"].to_dict() == {"a": 2, "b": 0}


def test_each_indicator_may_have_its_own_aggregation():
    with pytest.warns(nc.PartialPeriodWarning, match="'a'.*2000Q3"):
        panel = nc.align(TARGET, how={"a": "sum", "b": "last"}, a=dated(range(8)), b=dated(range(8)))
    close(panel.data[["a", "b"]], [[3, 2], [12, 5], [13, 7]])


@pytest.mark.parametrize(
    ("target", "indicators", "message"),
    [
        (dated([1, 2, 3]), {"a": dated([1, 2, 3])}, "'target' is monthly, but must be quarterly"),
        (TARGET, {"a": dated([1, 2], "2000", "Y")}, "'a' is annual"),
        (TARGET, {"a": dated([1, 2], "1990-01")}, "'a' has no value from 2000Q1"),
        (TARGET, {}, "Name each indicator"),
    ],
)
def test_bad_input(target, indicators, message):
    with pytest.raises(nc.NowcastError, match=message):
        nc.align(target, **indicators)


def test_every_result_prints_renders_and_plots(panel):
    run = nc.backtest(FORMULA, panel, 40)
    test = nc.dm_test(run.errors, run.errors.shift())
    for result in (panel, nc.ragged_edge(panel), nc.bridge(FORMULA, panel), run, test):
        assert result.headline() in repr(result)
        assert "<table" in result._repr_html_()
        assert result.plot().has_data()
        plt.close("all")
