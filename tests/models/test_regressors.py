import numpy as np
import pandas as pd
import pytest
from helpers import close

import nowcastlib as nc

QUARTER = pd.period_range("2015Q3", periods=1, freq="Q")


@pytest.mark.parametrize(("day", "last_whole"), [(5, "2015Q1"), (20, "2015Q2")])
def test_a_quarter_with_no_month_yet_gets_the_mean_of_the_whole_ones(us, day, last_whole):
    column = us.regressor("indpro").column(us.releases.known(QUARTER, day))
    changes = nc.aggregate(nc.transform(us.series["indpro"]))["2002Q1":last_whole]
    close(column.current[0, -1], changes.mean())


@pytest.mark.parametrize(
    ("lag", "last_whole"), [(100, "2015Q2"), (130, "2015Q1"), (190, "2015Q1"), (200, "2014Q4")]
)
def test_a_late_indicator_ends_the_sample_at_its_last_whole_quarter(us, lag, last_whole):
    releases = nc.Releases(us.series, us.releases.lags | {"sentiment": lag}, "gdp")
    model = nc.Bridge("target ~ x", {"x": nc.Regressor("sentiment", fill="last")}, 0)
    past = pd.concat([nc.aggregate(us.series["sentiment"]), us.growth], axis=1).dropna()[:last_whole]
    latest = releases.as_known(QUARTER[0], 100)["sentiment"].iloc[-1]
    expected = np.polyval(np.polyfit(*past.to_numpy().T, 1), latest)
    close(model.nowcast(releases.known(QUARTER, 100)).point, [expected])


def test_a_monthly_change_on_the_year_looks_twelve_months_back(us):
    expected = 100 * us.series["indpro"].pct_change(12)["2010":"2012"]
    close(nc.Regressor("indpro", "yoy").monthly(us.releases.today(), expected.index.asi8), expected)


def test_a_bridges_table_holds_its_variables_on_final_data(us):
    table = nc.Bridge("target ~ sentiment", growth="yoy").table(us.releases)["2003Q1":]
    columns = [
        us.growth.rolling(4).sum(),
        nc.aggregate(us.series["sentiment"]),
        us.growth.rolling(3).sum().shift(),
    ]
    close(table[["target", "sentiment", "cum_growth"]], pd.concat(columns, axis=1).loc[table.index])
