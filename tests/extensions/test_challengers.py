"""Each rival against a direct calculation for one quarter."""

import numpy as np
import pandas as pd
import pytest
import statsmodels.api as sm
from helpers import close

import nowcastlib as nc
from nowcastlib.extensions.midas import ALMON_SHAPES
from nowcastlib.models.ridge import RIDGE_PENALTIES

NAMES = ["retail", "indpro", "payems"]
TERMS = {name: nc.Regressor(name, "log_diff") for name in NAMES}
FORMULA = "target ~ " + " + ".join(NAMES)


def nowcast(model, us, quarter="2016Q2", day=110):
    return nc.backtest(model, us.releases, quarter, end=quarter, day=day).results["nowcast"].iloc[0]


def levels_first(us):
    return pd.DataFrame(
        {"target": us.growth} | {n: nc.transform(nc.aggregate(us.series[n])) for n in NAMES}
    ).dropna()


def test_outliers_and_exclusions_leave_rows_out(us):
    table = levels_first(us)[:"2023Q1"]
    growth = table["target"].to_numpy()
    wild = [
        n >= 20 and abs(growth[n] - np.median(growth[:n])) > 4 * np.ptp(np.quantile(growth[:n], [0.25, 0.75]))
        for n in range(len(growth))
    ]
    rows = table[~np.array(wild)].drop([pd.Period("2005Q1"), pd.Period("2023Q1")])
    assert pd.Period("2020Q2") not in rows.index
    expected = sm.OLS(rows["target"], sm.add_constant(rows[NAMES])).fit().params @ [1, *table.iloc[-1][NAMES]]
    close(
        nowcast(
            nc.Bridge(FORMULA, TERMS, 0, sample=nc.Sample(exclude=("2005Q1",), outliers=4)), us, "2023Q1"
        ),
        expected,
    )


def test_ridge_minimises_generalised_cross_validation(us):
    table = levels_first(us)
    past = table[:"2016Q1"]
    scaled = (table[NAMES] - past[NAMES].mean()) / np.linalg.norm(past[NAMES] - past[NAMES].mean(), axis=0)
    x, y = scaled[:"2016Q1"].to_numpy(), (past["target"] - past["target"].mean()).to_numpy()
    solvers = [np.linalg.solve(x.T @ x + penalty * np.eye(3), x.T) for penalty in RIDGE_PENALTIES]
    best = min(solvers, key=lambda s: np.sum((y - x @ s @ y) ** 2) / (len(y) - 1 - np.trace(x @ s)) ** 2)
    close(
        nowcast(nc.Bridge(FORMULA, TERMS, 0, ridge=True), us),
        past["target"].mean() + scaled.loc["2016Q2"] @ best @ y,
    )


@pytest.mark.parametrize("weights", ["unrestricted", "almon"])
def test_midas_regresses_on_the_latest_months(us, weights):
    changes = nc.transform(us.series["payems"])
    lags = pd.concat([changes.shift(lag) for lag in range(6)], axis=1)
    lags = lags[lags.index.month % 3 == 2].dropna()  # on day 70, a quarter's second month is the latest
    lags.index = lags.index.asfreq("Q")
    j = np.arange(6)
    designs = (
        [lags] if weights == "unrestricted" else [lags @ np.exp(a * j + b * j**2) for a, b in ALMON_SHAPES]
    )
    fits = [
        (sm.OLS(us.growth[x.index[0] : "2016Q1"], x[:"2016Q1"]).fit(), x)
        for x in map(sm.add_constant, designs)
    ]
    fit, design = min(fits, key=lambda pair: pair[0].ssr)
    close(nowcast(nc.Midas((TERMS["payems"],), weights), us, day=70), fit.predict(design)["2016Q2"])
