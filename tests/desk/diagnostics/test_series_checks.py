"""Each fault is named with its series and period, and clean data raise nothing."""

import re

import numpy as np
import pandas as pd
import pytest
from helpers import EXTERNAL, ROOT, close, synthetic_levels
from scipy.stats import f_oneway

import nowcastlib as nc
from nowcastlib.desk.diagnostics.series_checks import data_findings, looks_seasonal
from nowcastlib.desk.diagnostics.wording import Finding, worded
from nowcastlib.desk.inference.frames import draft_frame


def run(economy, as_of=None, **changed):
    return nc.nowcast(economy | changed, as_of=as_of, warn=False)


def found(data, target="gdp", as_of=""):
    study = draft_frame(data, target, as_of=as_of).study
    return [(f.kind, f.label, f.period) for f in data_findings(study, study.releases.today(as_of), as_of)]


def kinds(result):
    return [(f.kind, f.label, f.period) for f in result.findings]


def scaled(series, periods, factor):
    series = series.copy()
    series[periods] *= factor
    return series


@pytest.fixture(scope="module")
def clean(economy):
    return run(economy)


def test_clean_data_raise_nothing(clean):
    assert clean.warnings == []
    assert nc.nowcast("example").warnings == []


def test_a_zero_for_the_open_quarter_is_no_value(economy, clean):
    result = run(economy, gdp=pd.concat([economy["gdp"], pd.Series({pd.Period("2025Q1"): 0.0})]))
    assert kinds(result) == [("placeholder", "gdp", "2025Q1")]
    assert result.warnings[0].startswith("gdp is 0 in 2025Q1")
    assert result.quarter == clean.quarter
    close(result.rates, clean.rates)


@pytest.mark.parametrize(("name", "period", "factor"), [("gdp", "2024Q4", 10), ("sales", "2025-01", 0.01)])
def test_a_slipped_decimal_changes_nothing_but_the_warnings(economy, clean, name, period, factor):
    result = run(economy, **{name: scaled(economy[name], period, factor)})
    assert kinds(result) == [("decimal", name, period)]
    close(result.rates, clean.rates, within=1e-6)


def test_a_zero_in_an_indicator_is_a_gap(economy, clean):
    result = run(economy, orders=scaled(economy["orders"], "2015-06", 0))
    assert kinds(result) == [("placeholder", "orders", "2015-06"), ("gaps", "orders", "2015-06")]
    close(result.nowcast, clean.nowcast, within=0.05)


def test_a_replay_knows_nothing_of_later_faults(economy):
    later = {"sales": scaled(economy["sales"], "2025-01", 10), "jobs": scaled(economy["jobs"], "2024-12", 2)}
    assert run(economy, "2024-08-20", **later).warnings == []


@pytest.mark.parametrize(("month", "factor"), [("2025-01", 1.3), ("2025-02", 0.7), ("2024-11", 0.75)])
def test_a_recent_rebasing_is_named_and_the_band_holds_the_truth(economy, clean, month, factor):
    result = run(economy, sales=scaled(economy["sales"], slice(month, None), factor))
    assert kinds(result)[0] == ("jump", "sales", month) and result.findings[0].serious
    assert abs(result.nowcast - clean.nowcast) > 1
    assert result.rates.loc["qoq", "lower"] < clean.nowcast < result.rates.loc["qoq", "upper"]
    without = float(re.search(r"would be (\S+)%", result.warnings[0])[1])
    assert abs(without - clean.nowcast) < 0.8


@pytest.mark.parametrize(
    ("name", "periods", "factor", "kind"),
    [
        ("jobs", slice("2016-05", None), 1.2, "break"),
        ("jobs", slice("2016-05", "2016-05"), 1.4, "break"),
        ("gdp", slice("2012Q3", None), 0.9, "break"),
        ("gdp", slice("2024Q2", None), 1.1, "target jump"),
        ("gdp", slice("2024Q4", None), 1.1, "target jump"),
    ],
)
def test_a_splice_or_a_typing_error_is_named(economy, name, periods, factor, kind):
    faulty = economy | {name: scaled(economy[name], periods, factor)}
    assert found(faulty) == [(kind, name, periods.start)]


def test_a_fall_that_target_and_indicator_share_is_no_splice(economy):
    fallen = {
        "gdp": scaled(economy["gdp"], slice("2012Q3", None), 0.94),
        "sales": scaled(economy["sales"], slice("2012-07", None), 0.85),
    }
    assert found(economy | fallen) == []


def test_a_glaring_step_is_doubted_even_if_shared(economy):
    rebased = {
        "gdp": scaled(economy["gdp"], slice("2012Q3", None), 1.5),
        "sales": scaled(economy["sales"], slice("2012-07", None), 1.5),
    }
    assert found(economy | rebased) == [("break", "gdp", "2012Q3"), ("break", "sales", "2012-07")]


def test_a_stale_target(economy):
    old = economy | {"gdp": economy["gdp"][:"2024Q1"]}
    assert found(old) == [("stale target", "gdp", "2024Q1")]
    # 2024Q2 is due on 15 August, and a month's grace is given.
    assert found(old, as_of="2024-09-14") == []
    assert found(old, as_of="2024-09-15") == [("stale target", "gdp", "2024Q1")]
    assert found(economy | {"gdp": economy["gdp"][:"2024Q3"]}) == []


def test_a_late_series_is_stale_unless_its_lag_says_so(economy):
    late = economy | {"jobs": economy["jobs"][:"2024-11"]}
    for lag, expected in [(45, ["jobs is stale: it ends in 2024-11. Refresh the data."]), (105, [])]:
        study = draft_frame(late, "gdp", lags={"jobs": lag}).study
        assert nc.data_warnings(study, study.releases.today()) == expected


def test_a_later_quarter_makes_nothing_stale(economy):
    study = draft_frame(economy, "gdp").study
    assert nc.data_warnings(study, study.releases.today(quarter="2025Q4")) == []


def by_day(monthly, last, weekend=1.0, freq="D"):
    days = pd.date_range("2005-01-01", last, freq=freq)
    return pd.Series(
        monthly[days.to_period("M")].to_numpy() * np.where(days.day_of_week > 4, weekend, 1), days
    )


def test_a_weekend_does_not_stand_for_its_month(economy):
    whole, begun = (
        run(economy, sales=by_day(economy["sales"], day, 0.6)) for day in ("2025-01-31", "2025-02-02")
    )
    assert ("short month", "sales", "2025-02") in kinds(begun)
    assert "2025-02" not in " ".join(whole.warnings)
    close(begun.nowcast, whole.nowcast)


def test_days_that_are_like_their_month_count_for_it(economy, clean):
    result = run(economy, sales=by_day(economy["sales"], "2025-02-10"))
    assert kinds(result) == [("partial month", "sales", "2025-02")]
    close(result.nowcast, clean.nowcast, within=1e-6)


@pytest.mark.parametrize(("last", "freq"), [("2024-11-29", "B"), ("2025-02-23", "W")])
def test_a_month_is_finished_when_no_more_values_are_due(economy, last, freq):
    assert "month" not in str(found(economy | {"sales": by_day(economy["sales"], last, freq=freq)}))


def test_april_2020_gets_through_flagged():
    result = nc.nowcast("example", as_of="2020-05-20", warn=False)
    assert result.nowcast < -5
    assert "Payrolls jumps by -13.6% in 2020-04" in result.warnings[0]  # 150.9 million to 130.4
    assert ("jump", "Payrolls", "2020-04") in kinds(result)
    assert "far from recent growth" in result.warnings[1]


@pytest.mark.parametrize(("country", "target"), [("us", "GDPC1"), ("portugal", "gdp")])
def test_the_shipped_series_have_no_faults(country, target):
    files = [path for path in (ROOT / "data" / country).glob("*.csv") if "gdp" not in path.stem.lower()]
    data = {path.stem: nc.read_series(path) for path in [ROOT / "data" / country / f"{target}.csv", *files]}
    study = draft_frame(data, target).study
    assert [
        f for f in data_findings(study, study.releases.today()) if f.serious and f.kind != "stale target"
    ] == []


@pytest.mark.parametrize(
    ("panel", "expected"), [("euro_area", []), ("us_hopp", []), ("portugal_2026", [("IPCAG_PT", "2005-01")])]
)
def test_real_panels_raise_only_their_known_breaks(external, panel, expected):
    frame = pd.read_csv(EXTERNAL.parent / "panels" / f"{panel}.csv", index_col=0)
    assert [
        (label, when) for kind, label, when in found(frame) if "jump" in kind or kind == "break"
    ] == expected


@pytest.mark.parametrize("season", [0, 0.01, 0.015, 0.02, 0.03, 0.1])
@pytest.mark.parametrize("months", [48, 100, 400])
def test_seasonality_is_an_f_test_on_ranks(months, season):
    series = synthetic_levels(4, months, season=season).round(1)
    ranks = series.pct_change().dropna().rank()
    by_month = ranks.groupby(ranks.index.month)
    test, share = f_oneway(*(group for _, group in by_month)), by_month.transform("mean").var() / ranks.var()
    assert looks_seasonal(series) == (test.pvalue < 0.001 and share > 0.3)


def test_many_findings_of_a_kind_make_one_warning():
    many = [Finding("stale", f"x{n} is stale.", f"x{n}", "2020-01") for n in range(30)]
    assert worded(many[:2]) == ["x0 is stale. x1 is stale. Refresh the data."]
    (warning,) = worded(many)
    assert re.fullmatch(
        r"30 series are stale: x0 \(2020-01\), .*x7 \(2020-01\) and 22 more\. Refresh.*", warning
    )
