"""As of a day, nothing later exists. All series here are synthetic."""

import numpy as np
import pandas as pd
import pytest
from helpers import close, synthetic_levels

import nowcastlib as nc
from nowcastlib.desk.inference.frames import draft_frame
from nowcastlib.desk.inference.infer import infer_study
from nowcastlib.desk.inference.inputs import DataFile

LAGS = {"gdp": 30, "sales": 15, "orders": 40, "coal": 20, "exports y/y": 10, "claims": 5}
USUAL = dict.fromkeys(LAGS, 15) | {"gdp": 45, "claims": 7}


def economy(seed):
    sales, orders, flow, exports = (synthetic_levels(4 * seed + n, 144, "2008-01") for n in range(4))
    weeks = pd.period_range("2008-01-05", "2019-12-28", freq="D")[::7]
    noise = np.exp(np.random.default_rng(seed).normal(0, 0.002, len(weeks)))
    return {
        "gdp": 300 * nc.aggregate(sales) ** 0.5 * nc.aggregate(orders) ** 0.2,
        "sales": sales,
        "orders": orders,
        "coal": flow.groupby(flow.index.year).cumsum(),
        "exports y/y": 100 * exports.pct_change(12).dropna(),
        "claims": pd.Series(sales[weeks.asfreq("M")].to_numpy() * noise, weeks),
    }


def is_out(values, lag, day):
    """By the calendar, which on the days chosen here agrees with months of 30 days."""
    return values.index.end_time.normalize() + pd.Timedelta(days=lag) <= pd.Timestamp(day)


def spoilt(values, out, rng):
    later = values[~out]
    faults = [later * 10, later * 0, later * 0 - 999, later * 0 + 99999, later[:1], -later, later / 0.12]
    return pd.concat([values[out], faults[rng.integers(len(faults))]])


def from_frame(series, lags, day, _):
    return nc.nowcast(series, lags=lags, as_of=day, warn=False)


def from_files(series, lags, day, folder):
    files = []
    for number, (name, values) in enumerate(series.items()):
        values.rename(name).to_timestamp().to_csv(folder / f"{number}.csv", index_label="date")
        files.append(DataFile(folder / f"{number}.csv"))
    text, _ = infer_study(files[0], files[1:], folder, day, lags=lags)
    (folder / "study.toml").write_text(text, encoding="utf-8")
    return nc.nowcast(folder / "study.toml", as_of=day, warn=False)


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("route", [from_frame, from_files])
def test_a_replay_equals_a_run_on_data_cut_that_day(tmp_path, route, seed):
    rng, series = np.random.default_rng(seed), economy(seed)
    day, given = f"2018-{rng.integers(1, 13):02}-{rng.choice([5, 24, 26]):02}", LAGS if seed % 2 else None
    out = {name: is_out(values, (given or USUAL)[name], day) for name, values in series.items()}
    series["sales"].iloc[out["sales"].sum() - 1] *= 0.12  # what follows would show this to be a slip
    cut = route({name: values[out[name]] for name, values in series.items()}, given, None, tmp_path)
    whole = route({name: spoilt(one, out[name], rng) for name, one in series.items()}, given, day, tmp_path)
    close(whole.rates, cut.rates)
    assert whole.findings == cut.findings and whole.warnings
    assert whole.study.unit("coal").name == "ytd"


def test_a_replay_says_which_lags_it_assumed():
    series, some = economy(0), {name: lag for name, lag in LAGS.items() if name != "orders"}
    with pytest.warns(UserWarning) as said:
        nc.nowcast(series, lags=some, as_of="2018-05-20")
    assert "assumes the lag of orders (15 days). A slower" in str(said[0].message)
    for lags, day, expected in [(some, "2018-05-20", 1), (LAGS, "2018-05-20", 0), (some, None, 0)]:
        statements = draft_frame(series, "gdp", lags=lags, as_of=day).statements
        assert sum("Give the true lags" in text for text in statements) == expected


@pytest.mark.parametrize(("name", "cell"), [("gdp", "1.2.3"), ("sales", "to come"), ("claims", np.inf)])
@pytest.mark.parametrize("route", [from_frame, from_files])
def test_a_later_cell_need_not_be_readable(tmp_path, route, name, cell):
    series = economy(1)
    sound = route(series, LAGS, "2018-05-24", tmp_path)
    series[name] = series[name].astype(object)
    series[name].iloc[-2] = cell
    spoilt = route(series, LAGS, "2018-05-24", tmp_path)
    close(spoilt.rates, sound.rates)
    assert spoilt.findings == sound.findings
    with pytest.raises(nc.DataError, match=r"1\.2\.3"):
        route(
            series | {"gdp": series["gdp"].astype(object).shift(fill_value="1.2.3")},
            LAGS,
            "2018-05-24",
            tmp_path,
        )


def test_a_later_month_does_not_make_the_target_monthly():
    frame = pd.DataFrame({name: economy(1)[name].to_timestamp() for name in ("gdp", "sales")})
    sound = from_frame(frame, None, "2018-05-24", None)
    frame.loc["2019-11-01", "gdp"] = 5
    close(from_frame(frame, None, "2018-05-24", None).rates, sound.rates)


def test_a_loaded_study_is_cut_before_it_is_mended():
    series = economy(0)
    series["sales"]["2018-04"] *= 0.1
    study = draft_frame(series, "gdp", lags=LAGS).study
    replay, cut = (
        nc.nowcast(one, as_of="2018-05-20", warn=False) for one in (study, study.as_of("2018-05-20"))
    )
    assert replay.findings == cut.findings
    assert {str(one.index[-1]) for one in replay.study.given.values()} == {
        "2018Q1",
        "2018-03",
        "2018-04",
        "2018-05-12",
    }


def test_the_nowcast_moves_week_by_week():
    series = {name: economy(1)[name] for name in ("gdp", "claims")}
    days = ["2018-05-16", "2018-05-17", "2018-05-23", "2018-05-24"]  # Saturdays' values come out on Thursdays
    results = [nc.nowcast(series, lags={"gdp": 30, "claims": 5}, as_of=day, warn=False) for day in days]
    assert [one.study.daily["claims"].index[-1].day for one in results] == [5, 12, 12, 19]
    assert results[0].nowcast != results[1].nowcast == results[2].nowcast != results[3].nowcast
    assert "misled" not in " ".join(results[3].warnings)


def test_a_series_that_begins_later_plays_no_part():
    series = economy(2)
    study = draft_frame(series | {"orders": series["orders"]["2017-01":]}, "gdp", lags=LAGS).study
    result = nc.nowcast(study, as_of="2016-05-20", warn=False)
    assert np.isfinite(result.nowcast) and "orders has no value by 2016Q2" in " ".join(result.warnings)
    with pytest.raises(nc.NowcastError, match="Nothing of 'gdp' was published by 2008-01-01"):
        study.as_of("2008-01-01")
