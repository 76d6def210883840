"""Only what moves this nowcast stands beside the headline. Series are synthetic unless named."""

import numpy as np
import pandas as pd
import pytest
from helpers import close, dated, synthetic_levels

import nowcastlib as nc
from nowcastlib.desk.diagnostics import nowcast_checks
from nowcastlib.desk.diagnostics.wording import worded


def run(economy, **changed):
    return nc.nowcast(economy | changed, warn=False)


def headlined(result):
    return [(one.kind, one.label) for one in result.findings if one.serious and one.kind != "record"]


def from_on(series, period, factor):
    return series.where(series.index < period, series * factor)


def test_a_jump_is_measured_by_nowcasting_without_it(economy):
    result = run(economy, sales=from_on(economy["sales"], "2025-02", 1.12))
    assert headlined(result)[0] == ("jump", "sales")
    close(result.findings[0].otherwise, run(economy, sales=economy["sales"][:"2025-01"]).nowcast, 0.006)


def test_a_jump_that_moves_nothing_goes_further_down(economy):
    result = run(economy, jobs=from_on(economy["jobs"], "2025-02", 1.12))
    assert not headlined(result) and "Read the warnings" not in result.headline()
    assert "jobs jumps" in result.warnings[-1]


def test_a_rebound_that_the_indicators_share_is_not_headlined():
    """The shipped US series: growth in 2020Q3 came of the months before it."""
    result = nc.nowcast("example", as_of="2021-05-20", warn=False)
    assert [(one.period, one.serious) for one in result.findings if one.kind == "target jump"] == [
        ("2020Q3", False)
    ]


def test_an_old_break_goes_further_down_and_one_before_the_target_nowhere(economy):
    broken = from_on(economy["sales"], "2006-05", 1.5)
    result = run(economy, sales=broken)
    assert not headlined(result) and "2006-05" in " ".join(result.warnings)
    assert "2006" not in " ".join(run(economy, sales=broken, gdp=economy["gdp"]["2008Q1":]).warnings)


def test_at_most_three_warnings_are_headlined_for_a_few_runs(economy, monkeypatch):
    runs, point = [], nowcast_checks.point
    monkeypatch.setattr(nowcast_checks, "point", lambda *given: runs.append(1) or point(*given))
    many = {f"x{n}": from_on(synthetic_levels(20 + n, 242, "2005-01"), "2025-02", 1.3) for n in range(20)}
    faults = {
        "gdp": from_on(economy["gdp"], "2024Q3", 1.1),
        "sales": from_on(economy["sales"], "2025-02", 1.3),
        "orders": from_on(economy["orders"], "2025-02", 10),
        "jobs": from_on(economy["jobs"], "2025-02", 0),
    }
    with pytest.warns(nc.NowcastWarning) as raised:
        result = nc.nowcast(economy | many | faults)
    said = worded(one for one in result.findings if one.serious)
    assert len(said) == len(raised) == 3 and len(" ".join(said).split()) < 120
    assert len(result.warnings) > 3 and len(runs) <= 6


def test_a_nowcast_far_from_recent_growth_is_said_to_be_so(economy):
    rises = np.array([1.0] * 240 + [1.06, 1.12])
    boom = {name: economy[name] * rises for name in ("sales", "orders")}
    assert ("shock", "gdp") in headlined(run(economy, **boom))


@pytest.mark.parametrize("seed", range(4))
def test_a_rate_that_leaves_zero_by_ordinary_steps_is_no_jump(economy, seed):
    path = [*np.linspace(6, 0.07, 226), *[0.07] * 13, 0.17, 0.41, 0.9]
    rate = dated(path * np.exp(np.random.default_rng(seed).normal(0, 0.02, 242)), "2005-01")
    assert "rate" not in " ".join(run(economy, rate=rate).warnings)


@pytest.mark.parametrize("shut", [[0.4, 0, 0.01, 0.06, 0.35], [1, 0, 0, 0.2, 0.6], [0.5, 0, 0, 0, 1]])
def test_a_zero_in_a_lockdown_is_data(economy, shut):
    nights = synthetic_levels(9, 242, "2005-01") * 1e5
    nights["2020-03":"2020-07"] *= shut
    result = run(economy, nights=nights)
    assert result.study.series["nights"]["2020-04"] == 0
    assert not {"placeholder", "decimal", "filled"} & {one.kind for one in result.findings}
    in_logs = nc.nowcast(economy | {"nights": nights}, lags={"nights": {"transform": "log_diff"}}, warn=False)
    assert "A zero has no growth rate" in " ".join(in_logs.warnings)


def test_a_small_december_in_a_running_total_is_no_slipped_decimal(economy):
    flow = 300 * synthetic_levels(9, 242, "2005-01")
    flow["2011-12"] *= 0.1
    result = run(economy, coal=flow.groupby(flow.index.year).cumsum())
    assert "decimal" not in " ".join(result.warnings)
    close(result.study.series["coal"], flow, 1e-6)


@pytest.mark.parametrize(
    ("heading", "mean", "spread", "unit"),
    [
        ("Change in new orders compared with previous month", 5, 6, "level"),
        ("Change in new orders compared with previous month", 0, 6, "level"),
        ("Orders on the previous year, balance of opinions", 2, 3, "level"),
        ("Orders, change on the previous month", 0.1, 0.6, "mom"),
    ],
)
def test_a_balance_of_opinions_is_not_a_growth_rate(economy, heading, mean, spread, unit):
    shocks = pd.Series(np.random.default_rng(0).normal(0, spread, 242), economy["sales"].index)
    result = run(economy, **{heading: mean + 2.5 * shocks.ewm(alpha=0.4).mean()})
    assert result.study.unit(result.study.variables()[-1]).name == unit
