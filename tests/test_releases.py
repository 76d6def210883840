import pandas as pd
import pytest
from helpers import DAYS

import nowcastlib as nc
from nowcastlib.releases import date_of, day_of

PROMPT, MONTH_LATE, TEN_DAYS_LATE = (
    "t-1:3 t:1 t:2 t:3 t:3",
    "t-1:2 t-1:3 t:1 t:2 t:2",
    "t-1:2 t-1:3 t:1 t:2 t:3",
)
TABLE_1 = {
    **dict.fromkeys(["esi", "climate", "brent", "eurocoin"], PROMPT),
    **dict.fromkeys(["industrial_production", "cards"], MONTH_LATE),
    **dict.fromkeys(["cement", "cars", "cpi"], TEN_DAYS_LATE),
    "goods_services_exports": "t-1:1 t-1:2 t-1:3 t:1 t:1",
    "goods_exports": "t-1:1 t-1:2 t-1:3 t:1 t:2",
}


def test_the_lags_give_the_papers_table_1(portugal):
    lags = {name: series.lag for name, series in portugal.spec.series.items()}
    calendar = nc.Releases(portugal.series, lags, "gdp").calendar(DAYS)
    assert {name: " ".join(calendar.loc[name]) for name in TABLE_1} == TABLE_1


@pytest.mark.parametrize(("name", "day"), [("gdp", 45), ("exports", 60)])
def test_national_accounts_come_out_on_their_day(portugal, name, day):
    ends = [str(portugal.releases.as_known("2010Q3", d)[name].index[-1]) for d in (day - 1, day)]
    assert ends == ["2010Q1", "2010Q2"]


def test_days_and_dates():
    quarter = pd.Period("2021Q1")
    dates = {0: "2020-12-31", 1: "2021-01-01", 45: "2021-02-15", 60: "2021-02-28", 114: "2021-04-24"}
    for day, date in dates.items():
        assert (date_of(quarter, day), day_of(quarter, pd.Timestamp(date))) == (pd.Timestamp(date), day)
    assert day_of(quarter, pd.Timestamp("2021-01-30")) < 30


def test_today_replays_a_date(us):
    known = us.releases.today("2020-04-16")
    assert str(known.quarter) == "2020Q1"
    assert [str(known[name].index[-1]) for name in ("gdp", "payems", "retail")] == [
        "2019Q4",
        "2020-03",
        "2020-02",
    ]


def test_a_day_after_the_release_is_no_nowcast(us):
    with pytest.raises(nc.NowcastError, match="published on day 120"):
        nc.backtest(nc.Theta(), us.releases, day=120)


def test_a_fraction_of_a_day_and_an_unknown_series_are_refused(us):
    with pytest.raises(nc.NowcastError, match="whole number"):
        nc.backtest(nc.Theta(), us.releases, day=45.5)
    with pytest.raises(nc.NowcastError, match="Did you mean 'retail'"):
        nc.backtest(nc.Midas((nc.Regressor("retial"),)), us.releases, day=45)


def test_an_edit_reaches_a_table_that_is_made_without_a_run():
    study = nc.load_study("example")
    model, releases = study.model("all"), study.releases
    before = model.table(releases)
    releases.series["payems"] = releases.series["payems"] ** 2
    fresh = nc.Releases(releases.series, releases.lags, releases.target, releases.unit)
    assert model.table(releases).equals(model.table(fresh)) and not before.equals(model.table(fresh))
