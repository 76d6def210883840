"""The model that bare data get. Series made here are synthetic."""

import numpy as np
import pytest
from helpers import ROOT, dated, synthetic_levels

from benchmarks.accuracy import US, rmses, shipped_us
from benchmarks.panels import EURO_AREA, HOPP
from nowcastlib.desk.inference.default_model import treatment

NOISE = np.random.default_rng(0).normal(size=240)


@pytest.mark.parametrize(
    ("series", "transform", "seasonal"),
    [
        (synthetic_levels(0), "log_diff", False),
        (synthetic_levels(0, season=0.1), "log_diff", True),
        (synthetic_levels(0, periods=50, season=0.1), "yoy", False),
        (synthetic_levels(0, season=0.1) - 120, "yoy_diff", False),
        (dated(np.arange(240) - 50 + NOISE), "diff", False),
        (dated(NOISE), "level", False),
        (dated(50 + NOISE).ewm(alpha=0.3).mean(), "level", False),
    ],
)
def test_each_series_gets_its_treatment(series, transform, seasonal):
    choices = treatment(series)
    assert (choices["transform"][0], "seasonal" in choices) == (transform, seasonal)


def test_noise_costs_next_to_nothing(us):
    noise = {f"noise_{seed}": synthetic_levels(seed, 290, "2001-10") for seed in range(20)}
    studies = (shipped_us(tuple(us.variables()), extra) for extra in ({}, noise))
    clean, noisy = (rmses(study.ensemble(), study, US) for study in studies)
    assert (noisy < 1.02 * clean).all(axis=None)


@pytest.mark.parametrize("trial", [HOPP, EURO_AREA], ids=lambda trial: trial.table)
def test_the_manuals_figures_are_current(external, trial):
    study = trial.study(external.parent / "panels")
    rmse = rmses(study.ensemble(), study, trial)["all"].mean()
    assert f"**{rmse:.2f}**" in (ROOT / "docs" / "accuracy.md").read_text(encoding="utf-8")
