"""Each kind of equation in a study file builds the model that it names."""

from dataclasses import replace

import pytest
from helpers import close

import nowcastlib as nc
from nowcastlib.extensions.factor import CommonFactor
from nowcastlib.extensions.shrinkage import WIDE

SALES, OUTPUT = (nc.Regressor(name, "log_diff", "changes_first", "average") for name in ("retail", "indpro"))
FORMULA, TERMS = "target ~ retail + indpro", {"retail": SALES, "indpro": OUTPUT}


def study_with(model, **changes):
    return nc.load_study("us", changes={"models.paper": {"formula": FORMULA} | model} | changes)


@pytest.mark.parametrize(
    ("keys", "model"),
    [
        ({"kind": "forest"}, nc.Bridge(FORMULA, TERMS, 0, estimator="forest", refit_every=4)),
        ({"kind": "ar_rule", "formula": "target ~ 1"}, nc.SimpleRule("ar")),
        ({"kind": "best_indicator"}, nc.BestIndicator((SALES, OUTPUT))),
        ({"kind": "factor"}, nc.FactorModel((SALES, OUTPUT), targeted=False)),
        ({"kind": "targeted_factor"}, nc.FactorModel((SALES, OUTPUT))),
        ({"kind": "tdi", "fill": "own"}, nc.TargetedDiffusionIndex((SALES, OUTPUT), fill="own")),
        (
            {"fill": "timelier"},
            nc.Bridge(FORMULA, {name: nc.Timelier(one, (SALES, OUTPUT)) for name, one in TERMS.items()}, 0),
        ),
    ],
)
def test_keys_become_a_model(keys, model):
    assert study_with(keys).model("paper") == model


@pytest.mark.parametrize("kind", WIDE)
def test_a_data_rich_kind_takes_the_estimation_keys_and_a_levels_change(kind):
    estimation = {"half_life": 20, "screen": True, "outliers": 5}
    study = study_with({"kind": kind}, **{"estimation": estimation, "series.indpro.transform": "level"})
    regressors = (SALES, replace(OUTPUT, transform="level"), replace(OUTPUT, transform="diff"))
    assert study.model("paper") == WIDE[kind](regressors, nc.Sample(outliers=5), "timelier", 20, True)


@pytest.mark.parametrize(("factor", "own"), [(True, ""), (["retail", "indpro"], " + payems")])
def test_a_factor_takes_the_place_of_its_series(factor, own):
    study = study_with({"formula": FORMULA + own, "factor": factor})
    terms = {"common": CommonFactor((SALES, OUTPUT)), "payems": study.regressor("payems")}
    direct = nc.Bridge("target ~ common" + own, terms, 0)
    ours, theirs = (
        nc.backtest(model, study.releases, "2010Q1", end="2010Q2", day=80)
        for model in (study.ensemble(), direct)
    )
    close(ours.errors, theirs.errors)


def test_a_factor_is_named_among_the_contributions():
    result = nc.nowcast(study_with({"factor": True}), as_of="2008-03-20", warn=False)
    assert result.contributions.index.tolist() == ["Baseline", "Common factor"]


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"kind": "tdi", "ar_order": 1}, "belong to bridge"),
        ({"kind": "tdi", "factor": True}, "as does factor"),
        ({"kind": "midas_almon", "fill": "timelier"}, "fills no months"),
        ({"factor": ["payems"]}, "'payems', which the formula lacks"),
    ],
)
def test_keys_that_do_not_fit_are_refused(keys, words):
    with pytest.raises(nc.DataError, match=words):
        study_with(keys)


def test_a_rule_takes_no_indicator():
    with pytest.raises(nc.DataError, match="uses no indicator"):
        study_with({"kind": "mean_rule"})
