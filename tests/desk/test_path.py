import pandas as pd
import pytest
from helpers import close, synthetic_levels

import nowcastlib as nc
from nowcastlib.desk.outlooks import point
from nowcastlib.desk.path import replay


@pytest.fixture(scope="module")
def study():
    return nc.load_study("example")


@pytest.mark.parametrize("as_of", ["2018-04-25", "2019-08-10"])
def test_each_day_of_the_path_is_the_nowcast_as_of_that_day(study, as_of):
    known, names = study.releases.today(as_of), ["gdp", *study.variables()]
    path = replay(study.ensemble(), known, study.releases, names, ["gdp", "retail"])
    for day, nowcast in path["nowcast"].groupby("date").last().items():
        close(nowcast, point(study.ensemble(), study.releases.today(str(day.date()), known.quarter)))
    assert path.index[0] <= known.quarter.start_time
    assert path.index[-1] <= pd.Timestamp(as_of)
    close(path["nowcast"].iloc[0] + path["change"].sum(), nc.outlook(study.ensemble(), known).nowcast)


def test_a_release_is_dated_by_its_lag(study):
    known, names = study.releases.today("2018-02-20"), ["gdp", "payems"]
    path = replay(study.ensemble(), known, study.releases, names, names)
    assert [(f"{day:%d %b}", *row) for day, row in path.iloc[1:][["release", "period"]].iterrows()] == [
        ("07 Dec", "payems", "2017-11"),
        ("07 Jan", "payems", "2017-12"),
        ("31 Jan", "gdp", "2017Q4"),
        ("07 Feb", "payems", "2018-01"),
    ][-len(path) + 1 :]
    assert len(path) >= 4


def test_many_lags_cost_few_runs():
    series = {f"x{n}": synthetic_levels(n, 120, "2000-01") for n in range(40)}
    series["gdp"] = synthetic_levels(99, 39, "2000Q1", "Q")
    releases = nc.Releases(series, {name: n for n, name in enumerate(series)}, "gdp")
    model, known = nc.Bridge("target ~ x0 + x39"), releases.today()
    path = replay(model, known, releases, list(series), ["gdp"])
    assert len(path) < 13
    close(path["nowcast"].iloc[-1], point(model, known))
