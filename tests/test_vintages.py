from functools import cache

import numpy as np
import pandas as pd
import pytest
from helpers import close, nowcast, synthetic_levels

import nowcastlib as nc
from nowcastlib.releases import date_of

GDP, SALES = synthetic_levels(0, 60, "2000Q1", "Q"), synthetic_levels(1, 186, "2000-01")
MODEL = nc.Bridge("target ~ sales", {"sales": nc.Regressor("sales", "log_diff")})
RELEASES = nc.Releases({"gdp": GDP, "sales": SALES}, {"gdp": 30, "sales": 15}, "gdp")


@cache
def synthetic_archive(first_release_error=0.0):
    """Two vintages a quarter, each on a new base. GDP's newest value may be off, and is later revised."""
    tables = []
    for number, quarter in enumerate(pd.period_range("2010Q1", "2015Q1", freq="Q")):
        for day in (30, 80):
            for name, values in RELEASES.as_known(quarter, day).items():
                rebased = values * (1 + number)
                rebased.iloc[-1] *= np.exp(first_release_error / 100 * (name == "gdp"))
                columns = {
                    "date": values.index.start_time,
                    "vintage": date_of(quarter, day),
                    "value": rebased.to_numpy(),
                }
                tables.append(pd.DataFrame({"series": name, **columns}))
    return nc.Vintages(pd.concat(tables), "gdp")


def test_unrevised_vintages_give_the_calendars_results():
    close(*(nc.backtest(MODEL, data, "2011Q1", day=80).results for data in (synthetic_archive(), RELEASES)))


def test_the_truth_is_the_first_release():
    results = nc.backtest(MODEL, synthetic_archive(0.25), day=80).results
    close(results["actual"], nc.transform(GDP)["2010Q1":] + 0.25)


def test_a_day_before_the_first_vintage_is_refused():
    with pytest.raises(nc.DataError, match="no vintage by 2010-01-10"):
        nc.backtest(MODEL, synthetic_archive(), day=10)


def test_first_releases_are_the_advance_estimates(external, us):
    archive = nc.Vintages(nc.read_vintages(external / "vintages" / "rtdsm_gdp_monthly.csv.gz"), "ROUTPUT")
    first = archive.first_releases()["2012Q1":"2018Q3"]
    close(first, nc.from_annual_rate(us.series["advance"])[first.index], 0.005)


@pytest.mark.slow
def test_the_real_time_notebook(external, tmp_path):
    nowcast(
        "reproduce",
        "real_time",
        "-p",
        "vintages",
        external / "vintages" / "alfred_weekly.csv.gz",
        "--out",
        tmp_path,
        check=True,
    )
    rmse = pd.read_csv(tmp_path / "figures" / "audit_real_time.csv", index_col=["sample", "model"])["rmse"][
        "all"
    ]
    close(rmse[["paper", "gdpnow"]], [1.36, 0.32], 0.005)  # from a separate calculation on the same vintages


@pytest.mark.slow
def test_the_real_time_notebook_says_what_it_needs(tmp_path):
    assert "-p vintages PATH" in nowcast("reproduce", "real_time", "--out", tmp_path).stderr
