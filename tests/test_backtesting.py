import subprocess
import sys

import numpy as np
import pandas as pd
import pytest
from helpers import FORMULA, close, dated, reference

import nowcastlib as nc
from benchmarks import baselines

SPECIFICATIONS = {
    "bridge_ar1": (FORMULA, {}),
    "bridge_no_ar": (FORMULA, {"ar_order": 0}),
    "retail_indpro_ar1": ("target ~ retail + indpro", {}),
    "bridge_ar1_rolling40": (FORMULA, {"window": "rolling", "window_size": 40}),
    "naive_ar1": (nc.NaiveAR(), {}),
}
COLUMNS = ["nowcast", "actual", "ci_lower", "ci_upper"]


@pytest.mark.parametrize("walk", [False, True])
@pytest.mark.parametrize(
    ("name", "expected"), list(reference("us_backtests").groupby("spec")), ids=lambda x: str(x)[:20]
)
def test_every_nowcast_and_interval_matches_r(panel, name, expected, walk):
    model, options = SPECIFICATIONS[name]
    results = nc.backtest(model, panel, start=40, walk=walk, **options).results
    assert results.index.equals(pd.PeriodIndex(expected["date"], freq="Q"))
    close(results[COLUMNS], expected[COLUMNS])
    close(results["error"], expected["nowcast"] - expected["actual"])


def test_the_calendar_gives_the_paper_once_all_is_published(us, panel):
    close(
        nc.backtest(us.model("paper"), us.releases, 40, day=107).results,
        nc.backtest(FORMULA, panel, 40).results,
    )


def test_a_partial_quarter_is_the_mean_of_its_months(us):
    known = us.releases.as_known("2015Q3", 80)
    changes = {name: nc.transform(known[name], us.used[name].transform) for name in us.variables()}
    expected = nc.bridge(FORMULA, nc.align(nc.transform(known["gdp"]), **changes))
    results = nc.backtest(us.model("paper"), us.releases, "2015Q3", end="2015Q3", day=80).results
    close(results.iloc[0][["nowcast", "ci_upper"]], [expected.nowcast, expected.ci_upper])


def synthetic_frame(seed, twin_gap=1.0, offset=0.0):
    a, b, noise = np.random.default_rng(seed).normal(size=(3, 60))
    columns = {"target": a + noise, "a": offset + a, "b": offset + a + twin_gap * b}
    return pd.DataFrame({name: dated(values, "2000Q1", "Q") for name, values in columns.items()})


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize(("twin_gap", "offset"), [(1, 0), (1e-5, 0), (1, 1e5), (1e-2, 1e3)])
@pytest.mark.parametrize("window", [{}, {"window": "rolling", "window_size": 15}])
def test_the_fast_path_equals_the_walk_on_ill_conditioned_data(seed, twin_gap, offset, window):
    frame = synthetic_frame(seed, twin_gap, offset)
    fast, plain = (
        nc.backtest("target ~ a + b", frame, 20, walk=walk, **window).results for walk in (False, True)
    )
    close(fast, plain)
    if not window:
        # The same regression on well-conditioned columns, by statsmodels.
        easy = frame.assign(a=frame.a - offset, b=(frame.b - frame.a) / twin_gap)
        close(
            fast[["nowcast", "ci_lower", "ci_upper"]],
            baselines.statsmodels_loop(*baselines.bridge_rows(easy), 19),
        )


@pytest.mark.parametrize(
    "formula", ["target ~ scale(a) - 1", "target ~ a * b", "target ~ I(a - a.mean()) - 1"]
)
def test_terms_learn_from_the_past_alone(formula):
    frame = synthetic_frame(0)
    changed = frame.copy()
    changed.iloc[41:] += 100
    close(*(nc.backtest(formula, data, 30, end="2010Q1").results for data in (frame, changed)))


def test_formula_terms_agree_with_the_single_fit():
    frame, formula = synthetic_frame(0), "target ~ scale(a) + I(b**2) + a:b"
    fit = nc.bridge(formula, frame.assign(target=frame.target.iloc[:-1]))
    close(nc.backtest(formula, frame, 59).results[["nowcast", "ci_lower"]], [[fit.nowcast, fit.ci_lower]])


def test_a_users_model_never_sees_the_future(us):
    class LastPayrolls:
        def nowcast(self, known):
            assert known["gdp"].index[-1] == known.quarter - 1
            return (known["payems"].index[-1] - known.quarter.asfreq("M", "start")).n

    assert set(
        nc.backtest(nc.Ensemble({"own": LastPayrolls()}), us.releases, 80, day=70).results["nowcast"]
    ) == {1}


def test_a_one_pass_model_is_called_once_unless_the_walk_is_forced(panel):
    calls = []

    class Counted(nc.Bridge):
        def nowcast(self, known):
            calls.append(len(known.quarters))
            return super().nowcast(known)

    for walk in (False, True):
        nc.backtest(Counted("target ~ retail", {"retail": nc.Regressor("retail")}), panel, 93, walk=walk)
    assert calls == [3, 1, 1, 1]


def test_scoring_on_the_year(portugal):
    results = nc.backtest(nc.Theta(), portugal.releases, "2010Q1", day=0, scoring="yoy").results
    close(results["actual"], nc.transform(portugal.series["gdp"], "yoy")["2010Q1":])


@pytest.mark.parametrize(
    ("formula", "options", "message"),
    [
        ("target ~ a + bb", {}, "Unknown indicator 'bb'. Did you mean 'b'"),
        ("target ~ a + flat", {}, "'flat' is constant"),
        ("target ~ a + twice", {}, "'twice' is collinear with constant, a"),
        ("target ~ a + holed", {"start": 2}, "No nowcast for 2000Q3: too few rows"),
        ("target ~ a", {"start": 60}, "Too few rows"),
        ("target ~ a", {"start": "soon"}, "start must be a quarter"),
        ("target ~ a", {"window": "rolling"}, "window_size"),
        ("target ~ a", {"window": "rolling", "window_size": 3}, "too few rows"),
        ("target ~ a", {"alpha": 5}, "alpha"),
        ("target ~ a", {"ar_order": -1}, "ar_order"),
        ("target ~ a", {"day": 30}, "none with a panel"),
        ("target ~ log(a)", {}, "log of a non-positive"),
        ("target ~ target + a", {}, "both sides"),
        ("target ~ lag(a)", {}, "no value in some rows"),
        ("target ~ constant", {}, "Rename that series"),
        (nc.Theta, {}, "a model such as Theta"),
        ("a + b", {}, "Cannot read the formula"),
    ],
)
def test_bad_input_names_its_cause(formula, options, message):
    frame = synthetic_frame(0).assign(
        flat=2.0, twice=lambda f: 2 * f.a, holed=lambda f: f.b.drop(f.index[30])
    )
    with pytest.raises(nc.NowcastError, match=message):
        nc.backtest(formula, frame, **{"start": 20} | options)


def test_a_missing_quarter_is_noticed():
    frame = synthetic_frame(0)
    with pytest.raises(nc.DataError, match="gap at 2005Q1"):
        nc.backtest("target ~ a", frame.drop(frame.index[20]), 30)


def test_a_plain_backtest_imports_no_slow_library():
    script = (
        "import sys, nowcastlib as nc; study = nc.load_study('portugal');"
        "[nc.backtest(m, study.releases, 60, day=60) for m in (study.ensemble(), nc.Theta(), nc.NaiveAR())];"
        "print(*sys.modules)"
    )
    done = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert not {"statsmodels", "scipy.stats", "formulaic", "sklearn", "arch"} & set(done.stdout.split())


@pytest.mark.parametrize(
    ("sample", "advice"),
    [
        (nc.Sample(first="2024Q3"), r"\(3 complete, 4 needed\). Supply a longer history\.$"),
        (nc.Sample(first="2023Q1", min_rows=12), r"Supply a longer history, or lower min_rows\.$"),
        (nc.Sample(window=4), r"Widen the window\.$"),
    ],
)
def test_a_short_sample_gets_advice_that_applies(panel, sample, advice):
    with pytest.raises(nc.ModelError, match=advice):
        nc.backtest(nc.Bridge("target ~ retail", sample=sample), panel, "2025Q2")


@pytest.mark.parametrize("lags", [(1, 2, 3), (2,), (1, 2, 3, 4)])
def test_past_growth_is_that_of_the_listed_lags(panel, lags):
    growth = panel.data["target"]
    table = panel.data.assign(target=growth.rolling(4).sum(), past=sum(growth.shift(lag) for lag in lags))
    expected = nc.backtest("target ~ retail + past", table, "2015Q1", ar_order=0).results["nowcast"]
    model = nc.Bridge("target ~ retail", growth="yoy", cum_lags=lags)
    close(nc.backtest(model, panel, "2015Q1", scoring="yoy").results["nowcast"], expected)


@pytest.mark.parametrize(("lags", "message"), [((0, 1), "look ahead"), ((), "once"), ((1, 1), "once")])
def test_lags_that_make_no_sense_are_refused(lags, message):
    with pytest.raises(nc.NowcastError, match=message):
        nc.Bridge("target ~ a", growth="yoy", cum_lags=lags)
