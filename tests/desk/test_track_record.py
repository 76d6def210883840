import numpy as np
import pandas as pd
import pytest
from helpers import close

import nowcastlib as nc
from nowcastlib.desk.track_record import band_scores, record_findings, record_in_words, scores

QUARTERS = pd.period_range("2000Q1", "2025Q1", freq="Q")


def persistent(seed, crash_at=None, unit="log_diff"):
    """Synthetic GDP whose growth is an AR(1) with a coefficient of 0.85."""
    shocks = np.random.default_rng(seed).normal(0, 0.2, len(QUARTERS))
    growth = pd.Series(0.6 + np.convolve(shocks, 0.85 ** np.arange(60))[: len(QUARTERS)], QUARTERS)
    if crash_at:
        growth[crash_at : pd.Period(crash_at) + 2] += [-5, -18, 16]
    return nc.Releases({"gdp": 100 * np.exp(growth.cumsum() / 100)}, {"gdp": 30}, "gdp", unit).today()


@pytest.mark.parametrize("exclude", [[], ["2020Q1:2021Q4"]])
def test_a_crisis_does_not_spoil_the_yardstick(exclude):
    def naive(crash_at, seed):
        record = nc.outlook(nc.HistoricalMean(), persistent(seed, crash_at), exclude=exclude).record[
            "2022Q2":
        ]
        return nc.evaluate(record["naive"], record["actual"])["rmse"]

    calm, after = (np.mean([naive(crash_at, seed) for seed in range(4)]) for crash_at in (None, "2020Q1"))
    assert after < 1.2 * calm


def test_the_rules_and_the_first_sample_do_without_the_excluded_quarters():
    plain, result = (nc.outlook(nc.Theta(), persistent(0), exclude=one) for one in ([], ["2012Q1:2013Q4"]))
    close(plain.record["mean"][:"2012Q1"], result.record["mean"][:"2012Q1"])
    assert (plain.record["mean"] != result.record["mean"])["2012Q2":].all()
    assert [(name, board["n"].iloc[0]) for name, board in scores(result).items()] == [
        ("without 2020-21 and the excluded quarters", 64),
        ("all quarters", 80),
    ]
    assert list(scores(plain)) == ["without 2020-21", "all quarters"]


def test_a_method_that_loses_to_the_best_rule_gets_one_warning():
    result = nc.outlook(nc.HistoricalMean(), persistent(1, "2020Q1"))
    calm = result.record[~result.record.index.year.isin([2020, 2021])]
    (finding,) = record_findings(result)
    assert "without 2020-21: the method does not beat the best simple rule" in finding.text
    assert f"{((calm['naive'] - calm['actual']) ** 2).mean() ** 0.5:.2f} for Robust AR(1)" in finding.text


def test_year_on_year_growth_is_also_set_against_its_last_value():
    result = nc.outlook(nc.HistoricalMean(), persistent(2, unit="unadjusted"))
    close(result.record["last"].iloc[1:], result.record["actual"].iloc[:-1])
    assert "Last value" in scores(result)["all quarters"].index


def test_a_near_tie_shows_its_third_decimal():
    board = pd.DataFrame({"rmse": [0.271, 0.9, 0.274], "dm_p_value": [np.nan, 0.01, 0.8]}, ["Ours", "A", "B"])
    assert record_in_words("all quarters", board).endswith(
        "beats the best simple rule. Its RMSE is 0.271 points, against 0.274 for B. "
        "The difference could be chance."
    )


def test_the_bands_record_counts_what_each_earlier_band_held():
    known = persistent(3)
    result = nc.outlook(nc.HistoricalMean(), known)
    errors = (result.record["nowcast"] - result.record["actual"]).abs()
    widths = errors.expanding(8).quantile(0.8, interpolation="higher").shift().dropna()
    close(
        band_scores(result).loc["all quarters"],
        [72, (errors[widths.index] <= widths).mean(), 2 * widths.median()],
    )
