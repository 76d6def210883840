"""The US verdicts and the steps table, from the notebooks' own cells. Altered data here are synthetic."""

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, close, reference, write_series
from notebook_cells import OPEN, run


def judged(**parameters):
    _, verdicts = run("audit/2_us_claims", skip=["show.figure"], **parameters)

    def verdict(words):
        (holds,) = (holds for claim, holds in verdicts.items() if words in claim)
        return holds

    return verdict, verdicts


def test_the_verdicts_on_the_papers_data():
    verdict, verdicts = judged()
    assert [claim for claim, holds in verdicts.items() if not holds] == [
        "Retail sales and industrial production dominate, and payrolls contribute marginally (Figure 3).",
        "Dropping two indicators widens the RMSE modestly (Table 1's caption).",
    ]
    for words in ("more responsive", "Adding services", "tightest", "sensible uncertainty"):
        assert verdict(words) == OPEN
    for words in ("pseudo real time", "direction reliably", "neither helps", "over-corrects"):
        assert verdict(words) not in (OPEN, False)
    assert all("(section" in claim or "(Figure" in claim or "(Table" in claim for claim in verdicts)


def test_the_verdicts_turn_in_an_economy_led_by_retail_sales_and_production(tmp_path, us, panel):
    data = panel.data.reindex(us.series["gdp"].index).fillna(0)
    growth = 0.4 + data["retail"] + data["indpro"] + np.random.default_rng(0).normal(0, 0.1, len(data))
    write_series(tmp_path / "us" / "GDPC1.csv", 100 * np.exp(growth.cumsum() / 100))
    verdict, _ = judged(data_dir=str(tmp_path))
    assert verdict("dominate") is True
    assert verdict("meaningful signal") is not True
    assert verdict("Adding services") is not True


def test_the_services_claim_holds_where_services_mirror_gdp(tmp_path, us):
    prices = us.series["services_prices"]
    gdp = us.series["gdp"].reindex(prices.index.asfreq("Q")).set_axis(prices.index)
    noise = np.random.default_rng(0).normal(1, 0.0005, len(prices))
    write_series(tmp_path / "us" / "PCES.csv", (gdp * prices * noise).dropna())
    verdict, _ = judged(data_dir=str(tmp_path))
    assert verdict("Adding services") is True


@pytest.fixture(scope="module")
def steps():
    return run("improve/2_challengers", until="## The scoreboard")[0]


@pytest.mark.parametrize(("step", "services", "lags"), [(2, False, 1), (3, True, 1), (4, True, 0)])
def test_a_step_matches_plain_least_squares(steps, us, step, services, lags):
    columns = {}
    for name in ["gdp", *us.variables(), *["services"] * services]:
        series = us.series[name]
        level = series.groupby(series.index.asfreq("Q")).mean()
        columns[name] = level.diff() if name == "sentiment" else 100 * np.log(level).diff()
    table = pd.DataFrame(columns).assign(constant=1.0)
    table = (table.assign(lag=table["gdp"].shift()) if lags else table).dropna()
    growth, errors = table.pop("gdp"), []
    for quarter in pd.period_range("2012Q1", "2025Q4", freq="Q"):
        slopes = np.linalg.lstsq(table[: quarter - 1], growth[: quarter - 1])[0]
        errors.append(table.loc[quarter] @ slopes - growth[quarter])
    close(steps["errors"][step], errors)
    close(steps["ladder"].loc[step, "rmse"], np.sqrt(np.mean(np.square(errors))))


def test_the_steps_lead_from_the_paper_to_the_scoreboards_models(steps):
    ladder = steps["ladder"]
    close(ladder.loc[1, "rmse"], 0.950, 5e-4)
    close(steps["errors"][5], steps["us_run"](steps["us_field"]["levels_first"]).errors)
    for score in ("rmse", "rmse_ex_2020"):
        close(ladder.loc[2:6, f"{score}_effect"].sum(), ladder.loc[6, score] - ladder.loc[1, score])


@pytest.mark.parametrize("quarter", ["2012Q1", "2020Q4"])
def test_the_nowcast_by_hand_is_the_r_packages(quarter):
    names, _ = run("us/6_by_hand", us_quarter=quarter)
    rows = reference("us_backtests")
    rows = rows[(rows["spec"] == "bridge_ar1") & (pd.PeriodIndex(rows["date"], freq="Q") == quarter)]
    close([names["nowcast"]], rows["nowcast"])


def test_the_older_releases_that_the_case_study_quotes(external):
    vintages = pd.read_csv(external / "vintages" / "alfred_weekly.csv.gz").query("series == 'GDPC1'")
    gdp = vintages.pivot(index="vintage", columns="date", values="value")
    rate = 100 * ((gdp["2020-04-01"] / gdp["2020-01-01"]) ** 4 - 1)
    text = (ROOT / "notebooks" / "us" / "5_pandemic.py").read_text(encoding="utf-8")
    for day, month in {"2020-10-31": "October 2020", "2021-07-31": "July 2021"}.items():
        assert f"{rate[:day].iloc[-1]:.1f}% in {month}" in text
