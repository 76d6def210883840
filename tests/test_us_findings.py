"""The US verdicts and the steps table, from the notebooks' own cells. Altered data here are synthetic."""

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, close, reference, write_series
from notebook_cells import run

import nowcastlib as nc


def judged(**parameters):
    verdicts = run("audit/2_us_claims", **parameters)[1] | run("audit/2b_us_claims_2020", **parameters)[1]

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
    mixed = [
        "post-2022",
        "tightest",
        "more responsive",
        "meaningful",
        "come from services",
        "Adding services",
    ]
    mixed += ["sensible uncertainty", "direction reliably"]
    assert [verdict(words) for words in mixed] == ["mixed"] * list(verdicts.values()).count("mixed")
    assert all("(section" in claim or "(Figure" in claim or "(Table" in claim for claim in verdicts)


def test_no_verdict_turns_on_the_external_series(external):
    assert judged(data_dir=str(external))[1] == judged()[1]


def test_the_verdicts_turn_in_an_economy_led_by_retail_sales_and_production(tmp_path, us, panel):
    data = panel.data.reindex(us.series["gdp"].index).fillna(0)
    growth = 0.4 + data["retail"] + data["indpro"] + np.random.default_rng(0).normal(0, 0.1, len(data))
    write_series(tmp_path / "us" / "GDPC1.csv", 100 * np.exp(growth.cumsum() / 100))
    verdict, _ = judged(data_dir=str(tmp_path))
    assert verdict("dominate") is True
    assert verdict("meaningful") is not True
    assert verdict("Adding services") is not True


def test_the_services_claim_holds_where_services_mirror_gdp(tmp_path, us):
    prices = us.series["services_prices"]
    gdp = us.series["gdp"].reindex(prices.index.asfreq("Q")).set_axis(prices.index)
    noise = np.random.default_rng(0).normal(1, 0.0005, len(prices))
    write_series(tmp_path / "us" / "PCES.csv", (gdp * prices * noise).dropna())
    verdict, _ = judged(data_dir=str(tmp_path))
    assert verdict("Adding services") is True


def test_the_errors_by_period_are_those_of_the_r_packages_nowcasts():
    table = run("audit/1_us_tests", until="## Bias")[0]["by_period"]
    rows = reference("us_backtests")
    year = pd.to_datetime(rows["date"]).dt.year
    squared = (rows["nowcast"] - rows["actual"]) ** 2
    for period, chosen in {"all": year > 0, "without_2020": year != 2020, "from_2022": year >= 2022}.items():
        expected = squared[chosen].groupby(rows["spec"]).mean() ** 0.5
        close(table.loc[period, ["bridge", "naive"]], expected[["bridge_ar1", "naive_ar1"]])


def test_the_mincer_zarnowitz_rejection_does_not_survive_robust_errors():
    scale = run("us/4_comparison", skip=["show."])[0]["scale"]
    close(scale["all"], [1.44, 0.004, 0.32, 0.52], 0.005)  # from a separate calculation, as is the next
    close(scale["without_2020"][["slope", "hc3_p"]], [0.44, 0.03], 0.005)


@pytest.mark.parametrize(("ar_order", "label"), [(0, "Bridge, no AR term"), (2, "Bridge + AR(2)")])
def test_the_label_follows_the_number_of_lags(monkeypatch, ar_order, label):
    labels = {}
    monkeypatch.setattr(nc.Exhibits, "compare", lambda *_, **options: labels.update(options["labels"]))
    monkeypatch.setattr(nc.Exhibits, "figure", lambda *_, **__: plt.close("all"))
    run("us/3_backtest", ar_order=ar_order)
    assert labels["bridge_ar1"] == label


def test_a_backtest_that_starts_after_2020_says_nothing_of_its_share():
    names, _ = run("audit/1_us_tests", start=80)
    assert names["by_period"].quarters["in_2020"] == 0
    assert not any("accounts for" in sentence for sentence in names["finding"])


@pytest.mark.slow
def test_sharing_work_between_combinations_changes_no_nowcast():
    names, _ = run("improve/2_challengers", until="outcomes = ")
    for design in ({}, {"ar_order": 1}, {"outliers": None}):
        shared, plain = (make(names["five"], **design) for make in (names["challengers"], nc.challengers))
        for day in (30, 60):
            close(*(names["us_run"](field["combination"], day).errors for field in (shared, plain)))


@pytest.fixture(scope="module")
def steps():
    return run("improve/1_us_steps")[0]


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
    close(steps["errors"][5], steps["errors_of"](nc.challengers(steps["five"])["levels_first"]))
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
