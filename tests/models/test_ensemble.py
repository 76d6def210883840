import numpy as np
import pandas as pd
import pytest
from helpers import DAYS, close

import nowcastlib as nc
from benchmarks import baselines
from nowcastlib.models.base import run


def results(model, study, day=100, start="2002Q1"):
    return nc.backtest(model, study.releases, start, end="2019Q4", day=day, skip_missing=True).results


@pytest.mark.parametrize("day", [0, *(pytest.param(day, marks=pytest.mark.slow) for day in DAYS[1:])])
def test_the_median_of_twelve_matches_hpfilter_and_ols(day):
    simpler = {
        "series.cars.seasonal": False,
        "series.exports.predictors": [],
        "series.imports.predictors": [],
    }
    study = nc.load_study("portugal", changes=simpler)
    quarters = pd.period_range("2008Q3", "2009Q4", freq="Q")
    close(
        results(study.ensemble(), study, day)["nowcast"][quarters],
        baselines.portuguese_loop(study, quarters, day),
        1e-8,
    )


@pytest.mark.parametrize(("day", "h"), [(60, 1), (0, 2)])
def test_the_correction_is_the_last_known_error(portugal, day, h):
    simple = results(nc.Theta(), portugal, day, "2001Q1")
    expected = simple["nowcast"] - simple["error"].shift(h)
    close(results(nc.Corrected(nc.Theta()), portugal, day)["nowcast"], expected["2002Q1":])


def test_weights_are_inverse_past_squared_errors(portugal):
    members = {"theta": nc.Theta(), "bridge": portugal.model("model_1")}
    runs = {name: results(model, portugal) for name, model in members.items()}
    weights = pd.DataFrame(
        {name: 1 / (run["error"] ** 2).rolling(20).mean().shift() for name, run in runs.items()}
    )
    expected = sum(weights[name] * run["nowcast"] for name, run in runs.items()) / weights.sum(axis=1)
    close(
        results(nc.Ensemble(members, "inverse_mse"), portugal, start="2007Q1")["nowcast"], expected["2007Q1":]
    )


def test_model_6_joins_once_it_can_be_fitted(external):
    study = nc.load_study("portugal", external)
    members = pd.DataFrame(
        {name: results(study.model(name), study, 0)["nowcast"] for name in study.spec.models}
    )
    assert np.isnan(members["model_6"].iloc[0])
    assert members["model_6"].iloc[1:].notna().all()
    close(results(study.ensemble(corrected=False), study, 0)["nowcast"], members.median(axis=1))


class Fixed:
    def __init__(self, answer):
        self.answer = answer

    def nowcast(self, known):
        return self.answer


def test_no_member_drops_out_unreported(us):
    retail = us.series["retail"].mask(us.series["retail"].index == "2025-08")
    known = nc.Releases(us.series | {"retail": retail}, us.releases.lags, "gdp").today("2025-11-20")
    midas = nc.Midas((nc.Regressor("payems", "log_diff"), nc.Regressor("retail", "log_diff")))
    newborn = nc.Bridge("target ~ 1", ar_order=0, sample=nc.Sample(min_rows=len(known.history)))
    inner = nc.Ensemble({"theta": nc.Theta(), "mute": Fixed(None), "wild": Fixed(np.inf)})
    answer = run(nc.Ensemble({"midas": midas, "newborn": newborn, "inner": inner}, "inverse_mse"), known)
    close(answer.point, run(nc.Theta(), known).point)
    assert not answer.problems
    assert {name: why.split(".")[0] for name, why in answer.left_out.items()} == {
        "midas": "'retail' has no value there",
        "newborn": "it has no past errors to be weighted by",
        "inner/mute": "the model gave no number",
        "inner/wild": "the model gave no number",
    }
