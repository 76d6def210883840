"""No model sees a value before its release, and each uses a value once it is out."""

from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import DAYS, close, synthetic_portuguese_folder

import nowcastlib as nc

EQUATIONS = [f"model_{number}" for number in range(1, 7)]
RIVALS = ["mean", "levels_first", "ridge", "midas_unrestricted", "midas_almon", "factor", "combination"]
OTHERS = ["median", "revisited", "theta", "naive"]


@pytest.fixture(scope="module", params=["shipped", "synthetic"])
def study(request, tmp_path_factory):
    supplied = request.param == "synthetic"
    return nc.load_study(
        "portugal", synthetic_portuguese_folder(tmp_path_factory.mktemp("data")) if supplied else None
    )


def model_named(study, name):
    if name in EQUATIONS:
        return study.model(name)
    if name in RIVALS:
        return nc.challengers({n: study.regressor(n) for n in study.variables("model_3")}, ar_order=1)[name]
    revisited = study.ensemble(corrected=False).with_corrections("yoy", revisit=True)
    return {"median": study.ensemble(), "revisited": revisited, "theta": nc.Theta(), "naive": nc.NaiveAR()}[
        name
    ]


def nowcast(study, model, quarter, day, series=None):
    """One quarter's nowcast, from a run that goes beyond it, so that a fast path holds the future."""
    releases = replace(study, series=series or study.series).releases
    return nc.backtest(model, releases, quarter - 1, end=quarter + 2, day=day).results["nowcast"][quarter]


def published(study, name, quarter, day):
    """Worked out from the lag alone, without the library's calendar."""
    months = study.series[name].index.asfreq("M", "end").asi8 - quarter.asfreq("M", "start").ordinal + 1
    return 30 * months + study.used[name].lag <= day


@pytest.mark.parametrize("day", [*DAYS, 50])
@pytest.mark.parametrize("name", EQUATIONS + RIVALS + OTHERS)
def test_unpublished_values_change_nothing(study, name, day):
    random = np.random.default_rng([day, len(name)])
    quarter, model = pd.Period("2015Q1") + int(random.integers(16)), model_named(study, name)
    scrambled = {
        key: values.where(
            published(study, key, quarter, day), values * random.uniform(0.95, 1.05, len(values)) + 0.01
        )
        for key, values in study.series.items()
    }
    close(nowcast(study, model, quarter, day, scrambled), nowcast(study, model, quarter, day), 1e-12)


@pytest.mark.parametrize("day", DAYS)
@pytest.mark.parametrize("name", EQUATIONS + RIVALS + OTHERS)
def test_each_newly_published_value_moves_the_nowcast(study, name, day):
    quarter, model = pd.Period("2018Q2"), model_named(study, name)
    inputs = (
        []
        if name in ("mean", "theta", "naive", "median", "revisited")
        else study.variables(name if name in EQUATIONS else "model_3")
    )
    if name in ("median", "revisited"):
        inputs = ["esi", "industrial_production"]  # a median need not move with a series that few members use
    for key in study.needs(["gdp", *inputs]):
        leads = key in ("goods_exports", "goods_imports")
        if key in ("cpi", "eur_per_usd") or (leads and day < 100):
            continue  # these only scale another series, or are not yet ahead of it
        changed = study.series[key].copy()
        changed.iloc[published(study, key, quarter, day).sum() - 1] += 0.05 * changed.abs().mean()
        moved = nowcast(study, model, quarter, day, {**study.series, key: changed})
        assert abs(moved - nowcast(study, model, quarter, day)) > 1e-9, key


@pytest.mark.parametrize("day", [0, 50, 100])
@pytest.mark.parametrize("name", RIVALS + OTHERS[:2])
def test_the_fast_path_equals_the_walk(study, name, day):
    model = model_named(study, name)
    close(
        *(
            nc.backtest(model, study.releases, "2013Q3", end="2014Q3", day=day, walk=w).results
            for w in (False, True)
        )
    )


@pytest.mark.parametrize("fill", ["trend", "smoothed_trend", "last", "average"])
@pytest.mark.parametrize("seed", range(4))
def test_the_fast_path_equals_the_walk_with_holes_and_a_late_start(portugal, fill, seed):
    random = np.random.default_rng(seed)
    cars = portugal.series["cars"]["2001-05":"2018-02"]
    series = {"gdp": portugal.series["gdp"], "cars": cars.mask(random.random(len(cars)) < 0.03)}
    releases = nc.Releases(series, {"gdp": 45, "cars": int(random.integers(0, 200))}, "gdp")
    regressor = nc.Regressor("cars", ["yoy", "log_diff"][seed % 2], fill=fill, seasonal=True)
    model, day = nc.Bridge("target ~ cars", {"cars": regressor}), int(random.integers(-60, 130))
    fast, plain = (
        nc.backtest(model, releases, day=day, skip_missing=True, walk=w).results for w in (False, True)
    )
    assert len(fast) > 20
    pd.testing.assert_frame_equal(fast, plain, rtol=0, atol=1e-9)
