"""The Portuguese verdicts, the bounds and the nowcast by hand, from the notebooks' own cells."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from helpers import ROOT, close, write_series
from notebook_cells import run

import nowcastlib as nc
from nowcastlib.publish.ledger import numbers as ledger
from nowcastlib.publish.runner.execute import read_notebook


def judged(**parameters):
    return pd.DataFrame(run("audit/4_portugal_claims", **parameters)[0]["judged"]).set_index("claim")


def openings(claims):
    return [" ".join(claim.split()[:4]) for claim in claims]


@pytest.fixture(scope="module")
def claims():
    return judged()


def test_the_verdicts_on_the_shipped_data(claims):
    by_verdict = {verdict: openings(own) for verdict, own in claims.groupby("verdict").groups.items()}
    assert by_verdict.keys() == {"holds", "mixed", "not replicated", "cannot be tested"}
    assert by_verdict["holds"] == [
        "The error, absolute or",
        "The error falls from",
        "Adding the last error",
        "Taking the median of",
        "The ensemble does better",
        "The correction may raise",
        "All six equations have",
        "The half sample's coefficients",
        "The pandemic was a",
    ]
    assert by_verdict["mixed"] == ["Average growth is close"]
    assert by_verdict["cannot be tested"] == ["Adding equations as needed,"]
    assert claims["in_paper"].dropna().all()
    assert all("section" in claim for claim in claims.index)


def test_a_tie_is_no_support():
    names, _ = run("audit/4_portugal_claims", until="def shrinks")
    always, on_balance = names["always"], names["on_balance"]
    assert always(pd.Series([0.02, 0.006]))
    assert not always(pd.Series([0.02, 0.004]))
    assert on_balance(pd.Series([0.02, -0.004]))
    assert not on_balance(pd.Series([0.02, -0.006]))
    assert not on_balance(pd.Series([0.004, 0.004]))


def test_what_holds_on_stand_ins_holds_on_the_real_series(claims, external):
    real = judged(data_dir=str(external))
    assert real["in_paper"].equals(claims["in_paper"])
    assert real["verdict"][claims["verdict"] == "holds"].eq("holds").all()


def test_no_us_verdict_flips_on_the_real_series(external):
    shipped, real = (run("audit/2_us_claims", data_dir=one)[1] for one in ("", str(external)))
    assert shipped
    assert list(real) == list(shipped)
    assert [claim for claim in real if {real[claim], shipped[claim]} == {True, False}] == []


def test_the_papers_tables_decide_in_paper_and_not_our_verdict(claims, monkeypatch):
    altered = ledger.published().set_index(ledger.KEY).sort_index()
    altered.loc[("pt", "table_a2", "theta_2p", "mae"), "printed"] = "0.30"
    altered.loc[("pt", "table_a4", "tdi", "rmse"), "printed"] = "0.30"
    altered.loc[("pt", "table_a1", "adj_r2", "model_3"), "printed"] = "0.700"
    monkeypatch.setattr(ledger, "published", altered.reset_index)
    after = judged()
    theta, tdi, fit = after.index[after["in_paper"].eq(False)]
    assert "better than Theta" in theta
    assert "TDI" in tdi
    assert "adjusted R²" in fit
    assert after["verdict"].equals(claims["verdict"])


def up_to_the_bounds(**parameters):
    skip = ["show.figure", "agreed"]
    return run("portugal/2_equations", until="control =", skip=skip, **parameters)[0]


@pytest.fixture(scope="module")
def equations():
    return up_to_the_bounds()


def test_the_bound_on_gdp_from_the_file_and_the_papers_digits(equations):
    level = pd.read_csv(ROOT / "data" / "portugal" / "gdp.csv")["value"].to_numpy()[:100]  # to 2019Q4
    growth, past = 100 * (level[4:] / level[:-4] - 1), 100 * (level[3:-1] / level[:-4] - 1)
    bound = equations["gdp_bound"]
    close(bound["ceiling"], 96 * growth.var() * (1 - np.corrcoef(growth, past)[0, 1] ** 2))
    # Model 3 has sentiment at 0.110 (0.013) and a residual error of 0.611; Model 4, 0.108 (0.011) and 0.549.
    floors = [0.6105**2 * (90 + (0.1095 / 0.0135) ** 2), 0.5485**2 * (90 + (0.1075 / 0.0115) ** 2)]
    close(bound["floor"][["model_3", "model_4"]], floors)
    assert list(bound.index[~bound["possible"]]) == ["model_3", "model_4"]


@pytest.mark.parametrize("seed", range(8))
def test_the_floor_is_the_refitted_sum_of_squares_and_rounding_only_lowers_it(equations, seed):
    random = np.random.default_rng(seed)
    data = equations["full_sample"]["model_1"].data.dropna()
    names = random.choice(equations["indicators"], random.integers(1, 6), replace=False).tolist()
    # Synthetic indicators that each hold some of the outcome, with either sign.
    signals = {name: random.normal() * data["target"] + random.normal(0, 1, len(data)) for name in names}
    data = data[["target", "cum_growth"]].assign(**signals)
    fit = nc.bridge(f"target ~ cum_growth + {' + '.join(names)}", data, ar_order=0)
    table = nc.regression_table({"long": fit}, equations["terms"])[0]
    design = sm.add_constant(data.drop(columns="target"))
    refitted = {name: sm.OLS(data["target"], design.drop(columns=name)).fit().ssr for name in names}
    exact = equations["without_strongest"](table, rounding=0).loc["long"]
    assert exact["dropped"] == max(names, key=refitted.get)
    close(exact["floor"], max(refitted.values()))
    rounded = equations["without_strongest"](table.round(3)).at["long", "floor"]
    assert rounded < exact["floor"] <= equations["alone"].ssr + 1e-9


def test_the_bound_on_gdp_ignores_the_indicators_and_our_choices(equations, portugal, tmp_path):
    write_series(tmp_path / "portugal" / "esi.csv", portugal.series["esi"] ** 2)
    changed = up_to_the_bounds(data_dir=str(tmp_path), past_growth_lags=[2, 3], sample_start="1998Q1")
    pd.testing.assert_frame_equal(changed["gdp_bound"], equations["gdp_bound"])


def test_no_conclusion_is_drawn_from_gdp_that_is_too_short(portugal, tmp_path, monkeypatch):
    said = []
    monkeypatch.setattr(nc.Exhibits, "say", lambda _, text, style="text": said.append(style))
    write_series(tmp_path / "portugal" / "gdp.csv", portugal.series["gdp"]["1997Q1":])
    up_to_the_bounds(data_dir=str(tmp_path))
    assert "warning" in said
    assert "verdict" not in said


def with_synthetic_series(equations, series):
    """The short regression with one more series, which takes cement's place."""
    data = equations["full_sample"]["model_1"].data.assign(cement=series)
    fit = nc.bridge("target ~ cum_growth + esi + industrial_production + cement", data, ar_order=0)
    return nc.regression_table({"long": fit}, equations["terms"])[0]


@pytest.mark.parametrize("seed", range(5))
def test_the_second_bound_is_met_exactly_by_one_added_series(equations, seed):
    short, random = equations["short"], np.random.default_rng(seed)
    # It resembles both past growth and what that leaves unexplained, so it draws the coefficient down.
    past = pd.Series(short.model.exog[:, 1], short.resid.index)
    long = with_synthetic_series(equations, past + short.resid + random.normal(0, 1, len(past)))
    limits = equations["bound"](short, long, rounding=0)
    close(limits["least"], long.loc["cum_growth"])
    assert equations["bound"](short, long.round(3))["possible"].item()
    long.loc["cum_growth"] -= 0.01
    assert not equations["bound"](short, long, rounding=0)["possible"].item()


def test_no_equation_of_table_a1_is_within_the_second_bound(equations):
    assert not equations["limits"]["possible"].any()


@pytest.mark.parametrize("scoring", ["qoq", "yoy"])
def test_the_sweeps_short_cut_gives_the_ensembles_own_errors(scoring):
    names, _ = run("audit/3b_portugal_choices", until="nc.sweep")
    study = names["studies"]["2026", "permits"].vary(hp_penalty=1600)
    six = study.ensemble(corrected=False)
    twins = nc.Ensemble({name: nc.Corrected(model, on="yoy") for name, model in six.members.items()})
    sample = {"start": "2002Q1", "end": "2019Q4", "day": 100, "scoring": scoring}
    direct = [
        nc.backtest(one, study.releases, **sample).metrics.mae for one in (study.ensemble(), six, twins)
    ]
    close(names["score"](1600, "2026", "permits")[scoring], direct)


@pytest.mark.parametrize(
    "notebook", ["portugal/2_equations", "portugal/3_ensemble", "audit/4_portugal_claims"]
)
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
