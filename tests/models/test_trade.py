import pandas as pd
import statsmodels.formula.api as smf
from helpers import close, synthetic_portuguese_folder

import nowcastlib as nc

QUARTER = pd.period_range("2017Q2", periods=1, freq="Q")


def annual(series):
    return nc.transform(nc.aggregate(series), "yoy")


def test_volumes_come_from_monthly_trade_the_lagged_deflator_and_brent(portugal):
    known = portugal.releases.as_known(QUARTER[0], 100)
    trade = nc.trend_fill(known["goods_services_exports"], "2017-06", seasonal=True)
    deflator = annual(known["exports_deflator"]).shift(1, freq="Q")
    table = pd.DataFrame(
        {
            "volume": annual(known["exports"]),
            "trade": annual(trade),
            "deflator": deflator,
            "brent": annual(known["brent"]),
        }
    )
    expected = smf.ols("volume ~ trade + deflator + brent", table).fit().predict(table.loc[QUARTER])
    close(portugal.term("exports").column(portugal.releases.known(QUARTER, 100)).current[0], expected)


def test_growth_is_carried_while_monthly_trade_is_too_short(portugal):
    known = portugal.releases.known(QUARTER - 40, 100)
    assert portugal.term("exports").carried(known).all()
    close(portugal.term("exports").column(known).current, [[annual(portugal.series["exports"])["2007Q1"]]])


def test_goods_give_one_more_month_on_day_100(tmp_path):
    study = nc.load_study(
        "portugal",
        synthetic_portuguese_folder(tmp_path),
        changes={
            "series.goods_services_exports.fill": "last",
            "series.goods_services_exports.seasonal": False,
        },
    )
    known = study.releases.as_known(QUARTER[0], 100)
    both = known["goods_services_exports"]
    table = pd.DataFrame(
        {"both": nc.transform(both, "yoy"), "goods": nc.transform(known["goods_exports"], "yoy")}
    )
    may = both["2016-05"] * (1 + smf.ols("both ~ goods", table).fit().predict(table)["2017-05"] / 100)
    expected = 100 * ((both["2017-04"] + 2 * may) / both["2016-04":"2016-06"].sum() - 1)
    close(
        study.regressor("goods_services_exports").column(study.releases.known(QUARTER, 100)).current,
        [[expected]],
    )
