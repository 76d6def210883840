"""Data that were already processed are noticed, and raw data are not. All series here are synthetic."""

import numpy as np
import pandas as pd
import pytest
from helpers import close, dated, synthetic_levels

import nowcastlib as nc
from nowcastlib.desk.diagnostics.processed import filled, scaling
from nowcastlib.desk.diagnostics.repairs import mend

FILLS = {
    "forward": lambda one: one.ffill(),
    "backward": lambda one: one.bfill(),
    "line": lambda one: one.interpolate(),
    "line by date": lambda one: one.to_timestamp().interpolate("time").to_period("M"),
    "line in logs": lambda one: np.exp(np.log(one).interpolate()),
    "mean": lambda one: one.fillna(one.mean()),
    "median": lambda one: one.fillna(one.median()),
}


def run(data, **options):
    return nc.nowcast(data, warn=False, **options)


@pytest.mark.parametrize("fill", FILLS)
@pytest.mark.parametrize("decimals", [3, 12])
@pytest.mark.parametrize("seed", range(5))
def test_a_filled_gap_is_found_and_little_else(fill, decimals, seed):
    series, start = synthetic_levels(seed, 200), np.random.default_rng(seed).integers(5, 180)
    gap = series.index.isin(series.index[start : start + 6])
    found = filled(FILLS[fill](series.mask(gap)).round(decimals))
    assert found[gap].sum() >= 5 and found[~gap].sum() <= 2


@pytest.mark.parametrize("fill", ["forward", "line"])
@pytest.mark.parametrize(("every", "decimals"), [(3, 1), (3, 12), (12, 2)])
def test_a_slower_series_spread_over_months_is_found(fill, every, decimals):
    series = synthetic_levels(1, 241, season=0.1).mask(np.arange(241) % every > 0)
    assert filled(FILLS[fill](series).round(decimals)).mean() > 0.6


@pytest.mark.parametrize("seed", range(30))
def test_raw_series_pass_however_they_are_rounded(seed):
    level = synthetic_levels(seed, 300)
    steps = np.random.default_rng(seed).choice([-0.25, 0, 0, 0, 0, 0.25], 300)
    rounded = level.round(1)
    forms = [level, rounded, level.round(), rounded / 1.37, np.log(rounded), dated(steps.cumsum())]
    assert [number for number, one in enumerate(forms) if filled(one).any() or scaling(one)] == []
    assert mend(growth := rounded.pct_change()[1:], levels=False)[0] is growth


@pytest.mark.parametrize(("count", "decimals"), [(1, 12), (4, 2), (6, 1), (30, 1)])
@pytest.mark.parametrize("seed", range(3))
def test_values_carried_to_the_end_are_no_values(count, decimals, seed):
    series = synthetic_levels(seed, 200).round(decimals)
    assert mend(series[:-count].reindex(series.index).ffill())[0].equals(series[:-count])


@pytest.mark.parametrize("seed", range(3))
def test_a_short_run_is_named_but_not_changed(seed):
    series = synthetic_levels(seed, 200).round(2)
    carried = series[:-2].reindex(series.index).ffill()
    assert mend(carried)[0] is carried and filled(carried)[-2:].all()


@pytest.mark.parametrize(("earlier", "last"), [(5, 6), (3, 12), (12, 30)])
@pytest.mark.parametrize("seed", range(3))
def test_a_rate_that_has_rested_before_keeps_its_values(earlier, last, seed):
    rate = (synthetic_levels(seed, 300) / 20).round(3)
    rate.iloc[-last:] = rate.iloc[-last - 1]
    assert len(mend(rate)[0]) == 300 - last
    rate.iloc[200 : 200 + earlier] = rate.iloc[199]
    assert mend(rate)[0] is rate


def test_single_precision_does_not_hide_the_rounding():
    survey = dated(np.random.default_rng(0).normal(0, 9, 40).round(1)).astype("float32").astype(float)
    survey.iloc[-1] = survey.iloc[-2]
    assert mend(survey)[0] is survey


@pytest.mark.parametrize("step", [1, 7])
def test_days_or_weeks_carried_to_the_end_are_no_values(step):
    series = synthetic_levels(3, 2100, "2015-01-01", "D")[::step].round(2)
    assert mend(series[:-6].reindex(series.index).ffill())[0].equals(series[:-6])


def test_one_month_filled_with_the_mean_is_no_value():
    series = synthetic_levels(5, 200).round(1)
    assert mend(series[:-1].reindex(series.index).fillna(series[:-1].mean()))[0].equals(series[:-1])


def test_zeros_before_a_series_begins_are_no_values():
    series = synthetic_levels(4, 200)
    assert mend(series[150:].reindex(series.index).fillna(0))[0].equals(series[150:])


def test_an_annual_series_spread_over_quarters_is_found():
    series = (200 * synthetic_levels(1, 81, "2000Q1", "Q")).round(1).mask(np.arange(81) % 4 > 0)
    assert filled(series.interpolate()).mean() > 0.6


@pytest.mark.parametrize("fill", [{"value": 0}, {}])
def test_a_rounded_target_filled_into_its_unpublished_quarter_is_headlined(economy, fill):
    rates = (100 * economy["gdp"].pct_change()).dropna().round(1)
    later = rates.reindex(rates.index.union(rates.index + 1))
    result = run(economy | {"gdp": later.fillna(**fill) if fill else later.ffill()}, unit="qoq")
    assert "leave it empty" in result.text["serious"][0]
    assert run(economy | {"gdp": later}, unit="qoq").quarter == result.quarter - 1
    rates.iloc[-1] = rates.iloc[-2]  # a true repeat, after which the indicators go on
    assert "early target" not in {one.kind for one in run(economy | {"gdp": rates}, unit="qoq").findings}


def test_an_indicator_lost_to_one_cell_is_among_the_warnings(economy):
    rates = 100 * synthetic_levels(9, 300, "2000-01").pct_change(12).dropna()
    rates.iloc[-1] = -999
    assert "-999 in 2024-12" in " ".join(run(economy | {"x": rates}, unit={"x": "yoy"}).warnings)


def test_growth_filled_with_zeros_ends_where_it_did():
    rates = synthetic_levels(2, 200).pct_change().dropna()
    assert mend(rates[:-2].reindex(rates.index).fillna(0))[0].equals(rates[:-2])


@pytest.mark.parametrize(("name", "count"), [("sales", 6), ("gdp", 1)])
def test_a_carried_series_gives_the_nowcast_of_an_empty_one(economy, name, count):
    ended = economy[name][:-count]
    empty, carried = (
        run(economy | {name: one}) for one in (ended, ended.reindex(economy[name].index).ffill())
    )
    close(carried.rates, empty.rates)
    assert any(f"{name} is" in text and "carried forward" in text for text in carried.warnings)
    assert carried.findings[0].serious or name != "gdp"


@pytest.mark.parametrize("fill", [["ffill"], ["interpolate"], ["fillna", 0], ["fillna", 99999]])
def test_a_target_spread_over_months_is_not_to_be_aggregated(economy, fill):
    frame = pd.DataFrame({name: one.to_timestamp() for name, one in economy.items()})
    with pytest.raises(nc.DataError, match=r"interpolated or filled\. Give one published value"):
        run(getattr(frame, fill[0])(*fill[1:]))
    with pytest.raises(nc.DataError, match="Aggregate it"):
        run(frame, target="sales")


SCALINGS = [
    lambda one: (one - one.mean()) / one.std(),
    lambda one: ((one - one.mean()) / one.std(ddof=0)).round(2),
    lambda one: (one - one.min()) / (one.max() - one.min()),
    lambda one: 100 * (one - one.min()) / (one.max() - one.min()),
    lambda one: 2 * (one - one.min()) / (one.max() - one.min()) - 1,
    lambda one: (one - one.median()) / (one.quantile(0.75) - one.quantile(0.25)),
    lambda one: one - one.mean(),
    lambda one: (one - one[:40].mean()) / one[:40].std(),
]


@pytest.mark.parametrize("scale", SCALINGS)
@pytest.mark.parametrize("form", [lambda one: one, lambda one: one.pct_change().dropna()])
@pytest.mark.parametrize("unit", [None, "level"])
def test_a_standardised_target_is_refused(economy, scale, form, unit):
    with pytest.raises(nc.DataError, match=r"looks (standardised|centred).*as published"):
        run(economy | {"gdp": scale(form(economy["gdp"]))}, unit=unit)


def test_standardised_growth_is_named_if_its_unit_is_stated(economy):
    scaled = {name: SCALINGS[0](economy[name].pct_change().dropna()) for name in ("gdp", "sales")}
    found = {(one.kind, one.label): one.serious for one in run(economy | scaled, unit="qoq").findings}
    assert found["standardised target", "gdp"] and not found["standardised", "sales"]
    assert ("doubt", "") not in found


@pytest.mark.parametrize("code", [99999, 999.9, -999, -99.99])
@pytest.mark.parametrize("places", [[30], [-1], [0, 1, 2, -2, -1]])
def test_a_code_among_growth_rates_is_no_value(code, places):
    rates = 100 * synthetic_levels(5, 120).pct_change().dropna()
    coded = rates.mask(rates.index.isin(rates.index[places]), code)
    assert mend(coded, levels=False)[0].dropna().equals(rates.drop(rates.index[places]))


def test_a_net_flow_may_turn_negative():
    series = 100 * synthetic_levels(0, 120)
    series.iloc[60] = -4613.197
    assert mend(series)[0] is series
    series.iloc[60] = -1
    assert list(mend(series)[1]) == ["placeholder"]


def test_an_index_may_pass_through_99():
    series = (synthetic_levels(0, 120) * 0.9).round(1)
    series.iloc[[40, 110]] = 99.9, 99.0
    assert mend(series)[0] is series


def test_a_code_in_the_target_is_quoted_and_not_taken_for_a_slip(economy):
    result = run(economy | {"gdp": pd.concat([economy["gdp"], pd.Series({pd.Period("2025Q1"): 99999.0})])})
    assert result.warnings[0].startswith("gdp is 99999 in 2025Q1. That is taken as a placeholder")
    close(result.rates, run(economy).rates)
