"""All series here are synthetic."""

import numpy as np
import pandas as pd
import pytest
from helpers import close, dated, synthetic_levels, write_series

import nowcastlib as nc
from nowcastlib.desk.inference.infer import infer_study
from nowcastlib.desk.inference.inputs import DataFile

GDP = synthetic_levels(0, 80, "2000Q1", "Q")
FRESH = synthetic_levels(1, 242, "2000-01")


def infer(folder, target=GDP, as_of=None, **indicators):
    files = [
        DataFile(write_series(folder / f"{name}.csv", values))
        for name, values in {"gdp": target, **indicators}.items()
    ]
    text, statements = infer_study(files[0], files[1:], folder, as_of)
    (folder / "study.toml").write_text(text, encoding="utf-8")
    study = nc.load_study(folder / "study.toml")
    return study, " ".join(statements), " ".join(nc.data_warnings(study, study.releases.today(as_of)))


def test_transforms_and_lags(tmp_path):
    noise = np.random.default_rng(0).normal(size=242)
    study, statements, warnings = infer(
        tmp_path, sales=FRESH, survey=dated(noise[:-1]), balance=dated(noise[:-2] + np.arange(240) - 50)
    )
    chosen = {name: (spec.transform, spec.lag) for name, spec in study.used.items()}
    assert chosen == {
        "gdp": ("log_diff", 45),
        "sales": ("log_diff", 15),
        "survey": ("level", 45),
        "balance": ("diff", 75),
    }
    assert "survey: monthly; lag = 45" in statements
    assert not warnings


@pytest.mark.parametrize("step", ["B", "W-FRI"])
def test_daily_and_weekly_series_are_averaged_to_months(tmp_path, step):
    days = pd.date_range("2005-01-01", "2020-02-14", freq=step).to_period("D")
    prices = pd.Series(synthetic_levels(2, len(days), freq="D").to_numpy(), days)
    study, statements, _ = infer(tmp_path, prices=prices)
    close(study.series["prices"], prices.to_timestamp().resample("MS").mean())
    assert "averaged to months" in statements


def test_a_target_of_growth_rates_is_compounded(tmp_path):
    rates = nc.transform(GDP, "pct_change")
    study, statements, _ = infer(tmp_path, rates, sales=FRESH)
    close(study.growth, nc.transform(GDP))
    assert "read as quarter-on-quarter growth, in per cent (inferred" in statements


def test_seasonal_stale_gappy_and_late_series(tmp_path):
    study, _, warnings = infer(
        tmp_path,
        cars=synthetic_levels(3, 242, "2000-01", season=0.2),
        old=synthetic_levels(4, 235, "2000-01"),
        dead=synthetic_levels(5, 100, "2000-01"),
        holed=FRESH.drop(FRESH.index[[50, 90]]),
        late=synthetic_levels(6, 62, "2015-01"),
        newborn=synthetic_levels(7, 14, "2019-01"),
    )
    for expected in (
        "cars looks seasonal",
        "old is stale: it ends in 2019-07",
        "In no equation: dead.",
        "holed has gaps (2, the first in 2004-03)",
    ):
        assert expected in warnings
    assert study.variables() == ["cars", "old", "holed", "late", "newborn"]
    assert not nc.outlook(study.ensemble(), study.releases.today()).left_out


def test_a_replay_infers_transforms_from_its_own_past(tmp_path):
    study, _, _ = infer(
        tmp_path, as_of="2015-06-01", sales=FRESH.where(FRESH.index.year < 2018, -1), unborn=FRESH["2017":]
    )
    assert study.used["sales"].transform == "log_diff"
    assert study.left_out == {"unborn": "it has no value by 2015Q2"}


@pytest.mark.parametrize(
    ("target", "indicators", "message"),
    [
        (FRESH, {"a": FRESH + 1}, "gdp.csv: 'gdp' is monthly, but must be quarterly"),
        (GDP, {"a": FRESH * 0 + 1}, "No indicator is left. a: it is constant"),
        (GDP * 0 + 1, {"a": FRESH}, "'gdp' is constant"),
        (GDP, {"a": FRESH[:"2005"]}, "No indicator has a value in the year before 2020Q1"),
    ],
)
def test_unusable_files(tmp_path, target, indicators, message):
    with pytest.raises(nc.DataError, match=message):
        infer(tmp_path, target, **indicators)
