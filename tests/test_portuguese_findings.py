"""The Portuguese verdicts, the bound and the nowcast by hand, from the notebooks' own cells."""

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, close
from notebook_cells import OPEN, run

import nowcastlib as nc
from nowcastlib.publish.ledger import numbers as ledger
from nowcastlib.publish.runner.execute import read_notebook

# Cells of the audit on which no verdict rests.
ASIDES = ["show.figure", "curve", "dm_test", "rejected", "confidence_set"]


def judged(**parameters):
    return run("audit/4_portugal_claims", skip=ASIDES, **parameters)[1]


def with_verdict(verdicts, wanted):
    found = (holds if holds in (OPEN, None) else bool(holds) for holds in verdicts.values())
    return [claim for claim, holds in zip(verdicts, found, strict=True) if holds == wanted]


def flipped(before, after):
    pairs = [(True, False), (False, True)]
    return [claim for a, b in pairs for claim in with_verdict(before, a) if claim in with_verdict(after, b)]


@pytest.fixture(scope="module")
def verdicts():
    return judged()


def test_the_verdicts_on_the_shipped_data(verdicts):
    assert with_verdict(verdicts, False) == []
    assert [claim.split()[:3] for claim in with_verdict(verdicts, OPEN)] == [
        ["Last", "quarter's", "national"],
        ["Model", "1's", "error"],
        ["Data", "on", "net"],
    ]
    assert all("section" in claim for claim in verdicts)


def test_no_portuguese_verdict_flips_on_the_real_series(verdicts, external):
    real = judged(data_dir=str(external))
    assert list(real) == list(verdicts)
    assert flipped(verdicts, real) == []


def test_no_us_verdict_flips_on_the_real_series(external):
    shipped, real = (run("audit/1_us", skip=["show.figure"], data_dir=one)[1] for one in ("", str(external)))
    assert shipped
    assert list(real) == list(shipped)
    assert flipped(shipped, real) == []


@pytest.mark.slow
def test_a_verdict_on_the_print_turns_with_the_print(verdicts, monkeypatch):
    altered = ledger.published().set_index(ledger.KEY).sort_index()
    altered.loc[("pt", "table_a2", "theta_2p", "mae"), "printed"] = "0.30"
    altered.loc[("pt", "table_a4", "tdi", "rmse"), "printed"] = "0.30"
    altered.loc[("pt", "table_a1", "adj_r2", "model_3"), "printed"] = "0.700"
    monkeypatch.setattr(ledger, "published", altered.reset_index)
    theta, tdi, fit = flipped(verdicts, judged())
    assert "better than Theta" in theta
    assert "TDI" in tdi
    assert "adjusted R²" in fit


@pytest.fixture(scope="module")
def equations():
    skip = ['compare("table_a', "show.figure", "agreed"]
    return run("portugal/2_equations", until="control =", skip=skip)[0]


def with_synthetic_series(equations, series):
    """The bound on the short regression with one more series, which takes cement's place."""
    data = equations["fits"]["table_a1"]["model_1"].data.assign(cement=series)
    fit = nc.bridge("target ~ cum_growth + esi + industrial_production + cement", data, ar_order=0)
    return nc.regression_table({"long": fit}, equations["terms"])[0]


@pytest.mark.parametrize("seed", range(5))
def test_the_bound_is_met_exactly_by_one_added_series(equations, seed):
    short, random = equations["short"], np.random.default_rng(seed)
    # It resembles both past growth and what that leaves unexplained, so it draws the coefficient down.
    past = pd.Series(short.model.exog[:, 1], short.resid.index)
    long = with_synthetic_series(equations, past + short.resid + random.normal(0, 1, len(past)))
    limits = equations["bound"](short, long, rounding=0)
    close(limits["Least coefficient"], long.loc["cum_growth"])
    assert equations["bound"](short, long.round(3))["Within reach"].item()
    long.loc["cum_growth"] -= 0.01
    assert not equations["bound"](short, long, rounding=0)["Within reach"].item()


def test_no_equation_of_table_a1_is_within_reach(equations):
    assert not equations["limits"]["Within reach"].any()


@pytest.mark.parametrize("notebook", ["portugal/2_equations", "portugal/3_ensemble", "audit/4_portugal_claims"])
def test_a_reading_that_looks_ahead_is_refused(notebook):
    with pytest.raises(nc.NowcastError, match="look ahead"):
        run(notebook, past_growth_lags=[0, 1, 2])


@pytest.mark.parametrize(("quarter", "day"), [("2002Q1", 60), ("2014Q1", 100), ("2020Q3", 90)])
def test_the_nowcast_by_hand_is_the_librarys(portugal, quarter, day):
    names, _ = run("portugal/5_by_hand", example_quarter=quarter, example_day=day)
    whole = nc.backtest(portugal.ensemble(), portugal.releases, "2002Q1", day=day)
    close(names["by_hand"], whole.results.loc[quarter, "nowcast"])


def test_the_notebook_stops_if_the_library_parts_from_it(portugal, monkeypatch):
    monkeypatch.setattr(nc, "load_study", lambda _: portugal.vary(hp_penalty=14_000))
    with pytest.raises(AssertionError):
        run("portugal/5_by_hand")


def test_the_steps_by_hand_use_nothing_of_the_library():
    cells = read_notebook(ROOT / "notebooks" / "portugal" / "5_by_hand.py").cells
    *steps, check = (cell.source for cell in cells if "show-code" in cell.metadata.get("tags", []))
    assert "nc.backtest" in check
    assert [step for step in steps if any(word in step for word in ("nc.", "study", "nowcastlib"))] == []
