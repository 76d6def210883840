"""Series here are synthetic, or the shipped GDP rewritten in other forms."""

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT, close, dated, synthetic_levels

import nowcastlib as nc
from nowcastlib.desk.inference.frames import draft_frame
from nowcastlib.desk.inference.unit_evidence import kinds_named
from nowcastlib.desk.inference.units import indicator_unit, target_unit
from nowcastlib.models.base import run
from nowcastlib.study.units import Unit


def unadjusted(level):
    return level * np.array([0.93, 1.02, 1.0, 1.05])[level.index.quarter - 1]


FORMS = {
    "level": lambda gdp: gdp / 1000,
    "unadjusted": unadjusted,
    "ytd": lambda gdp: unadjusted(gdp).groupby(gdp.index.year).cumsum(),
    "qoq": lambda gdp: (100 * gdp.pct_change()).round(1),
    "annualised": lambda gdp: (100 * (gdp / gdp.shift()) ** 4 - 100).round(1),
    "yoy": lambda gdp: (100 * gdp.pct_change(4)).round(1),
    "qoq_fraction": lambda gdp: gdp.pct_change(),
    "annualised_fraction": lambda gdp: (gdp / gdp.shift()) ** 4 - 1,
    "yoy_fraction": lambda gdp: gdp.pct_change(4),
    "qoq_index": lambda gdp: (100 * gdp / gdp.shift()).round(1),
    "yoy_index": lambda gdp: (100 * gdp / gdp.shift(4)).round(1),
    "qoq_unadjusted": lambda gdp: 100 * unadjusted(gdp).pct_change(),
}
SHIPPED = {"us": ["GDPC1", "INDPRO", "PAYEMS"], "portugal": ["gdp", "esi", "industrial_production"]}


def on_the_year(study):
    known = study.releases.today()
    return known.per_cent(known.annual(run(study.model("weighted_net"), known).path, 0))[0]


@pytest.fixture(scope="module", params=SHIPPED)
def country(request):
    gdp, *others = (
        nc.read_series(ROOT / "data" / request.param / f"{n}.csv") for n in SHIPPED[request.param]
    )
    series = {"gdp": gdp} | {one.name: one for one in others}
    return series, on_the_year(draft_frame(series, "gdp").study)


@pytest.mark.parametrize("unit", FORMS)
def test_gdp_in_any_form_gives_the_levels_nowcast_on_the_year(country, unit):
    series, expected = country
    study = draft_frame(series | {"gdp": FORMS[unit](series["gdp"])}, "gdp").study
    assert study.used["gdp"].unit == unit
    assert study.on_the_year == any(word in unit for word in ("yoy", "ytd", "unadjusted"))
    close(on_the_year(study), expected, 0.25 if study.on_the_year else 0.1)
    doubts = study.doubts(study.releases.today())
    assert ["annual rate" in doubt and "--unit qoq" in doubt for doubt in doubts] == [True] * (
        "annual" in unit
    )


def test_a_backtest_of_growth_on_the_year_scores_the_given_rates_and_sees_no_later_one():
    rates, sales = (
        100 * synthetic_levels(0, 60, "2000Q1", "Q").pct_change(4),
        synthetic_levels(1, 180, "2000-01"),
    )
    runs = []
    for values in (rates, rates.where(rates.index < "2013Q1", 9.0)):
        study = draft_frame({"gdp": values, "sales": sales}, "gdp", units={"gdp": "yoy"}).study
        runs.append(nc.backtest(study.ensemble(), study.releases, "2011Q1", day=100, scoring="yoy").results)
    close(runs[0]["actual"], 100 * np.log1p(rates["2011Q1":] / 100))
    close(runs[0]["nowcast"][:"2013Q1"], runs[1]["nowcast"][:"2013Q1"])


def test_monthly_units_give_back_the_level():
    level = synthetic_levels(2, 50, "2000-04")
    close(Unit("mom", "index").level(100 * (level / level.shift())[1:]), 100 * level / level.iloc[0])
    close(Unit("yoy", "fraction").level(level.pct_change(12)[12:]).pct_change(12), level.pct_change(12))
    close(Unit("ytd").level(level.groupby((level.index - 3).year).cumsum()), level)  # years from April


def test_a_gap_in_rates_loses_no_later_growth():
    close(Unit("mom").level(dated([1, np.nan, 2, 3])).pct_change(), [np.nan, 0.01, np.nan, np.nan, 0.03])


@pytest.mark.parametrize(
    ("unit", "values", "message"),
    [
        ("qoq_index", [101, 100, 0], "is 0 in 2000Q3"),
        ("ytd", [1, 2, 3, 4, 1, 2, 3, 4, 1, 0], "does not rise in 2002Q2"),
        ("qoq", [1, -99], "is -99 in 2000Q2"),
        ("mom", [1, 2], "Use the unit qoq"),
        ("yoy_fractions", [1, 2], "Did you mean 'yoy_fraction'"),
    ],
)
def test_values_that_a_unit_cannot_hold(unit, values, message):
    with pytest.raises(nc.NowcastError, match=message):
        Unit.named(unit).level(dated(values, "2000Q1", "Q"))


def economy(seed, growth, shock, quarters=60):
    steps = np.random.default_rng(seed).normal(growth, shock, quarters)
    return dated(9000 * np.exp(steps.cumsum() / 100), "2005Q1", "Q").rename("gdp")


def test_growth_that_is_always_positive_needs_a_word():
    rates = FORMS["yoy"](economy(0, 1.8, 0.3)).dropna()
    with pytest.raises(nc.DataError, match=r"year-on-year.*a level \(--unit level\).*--unit yoy"):
        target_unit(rates, "gdp")
    assert target_unit(rates, "GDP growth, %")["unit"][0] == "yoy"


@pytest.mark.parametrize(
    ("growth", "shock", "quarters"), [(9, 3, 60), (0.6, 0.5, 14), (-0.2, 1, 40), (2, 0.2, 30)]
)
def test_a_large_level_is_never_in_doubt_even_with_a_zero(growth, shock, quarters):
    level = economy(1, growth, shock, quarters)
    for values in (level, level.where(level.index != level.index[5], 0)):
        assert {key: value for key, (value, _) in target_unit(values, "gdp").items()} == {"unit": "level"}


@pytest.mark.parametrize(("growth", "shock", "quarters"), [(8, 2.5, 60), (1.6, 0.8, 40), (0.3, 0.6, 18)])
@pytest.mark.parametrize("unit", ["qoq", "annualised", "yoy", "qoq_fraction"])
def test_in_other_economies_the_right_unit_is_chosen_or_named(growth, shock, quarters, unit):
    try:
        said = str(target_unit(FORMS[unit](economy(3, growth, shock, quarters)).dropna(), "gdp"))
    except nc.DataError as error:
        said = str(error)
    assert f"'{unit}'" in said or f"--unit {unit})" in said or f"--unit {unit} " in said


def test_a_logarithm_is_doubted():
    assert "logarithms" in target_unit(np.log(economy(2, 0.6, 0.5)), "gdp")["doubt"][0]


def test_an_indicator_breaks_a_tie():
    level = economy(5, 0.5, 0.6, 24)
    months = pd.period_range("2005-01", periods=72, freq="M")
    output, rates = level.reindex(months.asfreq("Q")).set_axis(months), FORMS["yoy"](level).dropna()
    assert "doubt" in target_unit(rates, "growth")
    assert list(target_unit(rates, "growth", [output])) == ["unit"]


@pytest.mark.parametrize(
    ("label", "kinds"),
    [
        ("Billions of chained 2017 dollars, seasonally adjusted annual rate", {"level"}),
        ("Percent change from preceding period, annual rate", {"annualised"}),
        ("CLV_PCH_SM", {"yoy"}),
        ("gdp_qoq", {"qoq"}),
        ("PIB, taxa de variação homóloga", {"yoy"}),
        ("GDP at previous year's prices", set()),
    ],
)
def test_a_labels_words(label, kinds):
    assert kinds_named(label) == kinds


def test_an_indicators_unit_needs_clear_evidence():
    level = synthetic_levels(4, 60)
    assert indicator_unit(level.groupby(level.index.year).cumsum(), "")["unit"][0] == "ytd"
    assert indicator_unit(level.pct_change(12).dropna(), "Sales, y/y")["unit"][0] == "yoy_fraction"
    assert not indicator_unit(level.pct_change(12).dropna(), "Sales")
    assert not indicator_unit(50 * level, "Jobs, change on the year")


@pytest.mark.parametrize(
    ("form", "stated"), [("yoy_index", "yoy"), ("unadjusted", "level"), ("qoq_fraction", "qoq")]
)
def test_values_that_contradict_the_stated_unit(form, stated):
    series = {"gdp": FORMS[form](economy(6, 0.6, 0.5)), "sales": synthetic_levels(1, 181, "2005-01")}
    study = draft_frame(series, "gdp", units={"gdp": stated}).study
    (doubt,) = study.doubts(study.releases.today())
    assert f"--unit {form}," in doubt
