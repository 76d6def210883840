import json

import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest
from helpers import close, synthetic_levels

import nowcastlib as nc


@pytest.fixture(scope="module")
def frame(economy):
    gdp = economy["gdp"]
    return pd.DataFrame(economy | {"gdp": gdp.set_axis(gdp.index.asfreq("M", "end"))}).to_timestamp()


@pytest.fixture(scope="module")
def result(frame):
    return nc.nowcast(frame, target="gdp")


@pytest.fixture(scope="module")
def wide(economy):
    noise = {f"noise {n}": synthetic_levels(20 + n, 242 - n % 3, "2005-01") for n in range(25)}
    return nc.nowcast(economy | noise, previous=nc.nowcast(economy | noise, as_of="2025-02-01"))


def test_a_frame_gives_the_growth_that_it_was_built_with(economy, result):
    sales, orders = (
        economy[n]["2025-01":].mean() / economy[n]["2024-10":"2024-12"].mean() for n in ("sales", "orders")
    )
    close(result.nowcast, 100 * (sales**0.4 * orders**0.2 - 1), within=0.2)
    close(result.nowcast, nc.outlook(result.study.ensemble(), result.study.releases.today()).nowcast)


def test_options_reach_the_study(frame):
    options = {"lags": {"sales": 50}, "leave_out": "jobs", "exclude": "2010Q1:2010Q2", "coverage": 0.5}
    result = nc.nowcast(frame, as_of=pd.Timestamp("2024-09-25"), quarter="2024Q4", **options)
    assert (str(result.quarter), result.outlook.coverage) == ("2024Q4", 0.5)
    assert {name: str(result.known[name].index[-1]) for name in result.study.variables()} == {
        "sales": "2024-07",
        "orders": "2024-08",
    }
    assert result.outlook.errors_used == len(result.outlook.record) - 2


def test_it_renders_with_its_warnings_and_names_stay_text(frame):
    named = frame.assign(flat=1.0).rename(columns={"sales": "<i>sales</i>"})
    named.loc["2025-01-01", "<i>sales</i>"] *= 100
    with pytest.warns(nc.NowcastWarning, match="<i>sales</i> is .* in 2025-01"):
        result = nc.nowcast(named)
    assert "Warning: &lt;i&gt;sales" in result._repr_html_() and "<i>" not in result._repr_html_()
    assert all(words in repr(result) for words in ("Read the warnings", "read as a level", "Left out: flat"))


def test_its_backtest_is_its_track_record(result):
    run = result.backtest()
    close(100 * np.expm1(run.results["nowcast"] / 100), result.outlook.record["nowcast"])
    assert result.backtest("2020Q1", day=0).metrics["rmse"] > result.backtest("2020Q1").metrics["rmse"]


def test_the_first_chart_draws_the_nowcast_and_leaves_the_users_style(economy, result):
    before = dict(plt.rcParams)
    ax = result.plot()
    published, bands = ax.patches[:12], ax.patches[-2:]
    close([bar.get_height() for bar in published], 100 * economy["gdp"].pct_change().iloc[-12:])
    close(ax.lines[0].get_ydata(), result.quarters["nowcast"])
    close([band.get_bbox().intervaly for band in bands], result.quarters[["lower", "upper"]])
    assert {key for key in before if before[key] != plt.rcParams[key]} <= {"backend"}
    plt.close(ax.figure)
    with pytest.raises(nc.NowcastError, match="Did you mean 'path'"):
        result.plot("paths")


def test_the_bars_under_the_path_add_up_to_its_move(wide):
    top, bottom = wide.plot("path").figure.axes
    line = top.lines[0].get_ydata()
    close([line[-1], line[0] + sum(bar.get_height() for bar in bottom.patches)], [wide.nowcast] * 2)
    assert len(wide.path) < 30
    plt.close(top.figure)


def test_a_wide_panel_shows_ten_series_and_the_rest_as_one(wide):
    shown, every = wide.contributions, pd.Series(json.loads(wide.to_json())["contributions"])
    assert (shown.index[0], shown.index[-1], len(shown), len(every)) == ("Baseline", "The other 18", 12, 28)
    close(shown.iloc[1:11].abs(), every.abs().nlargest(10))
    close([shown.sum(), shown.iloc[1:].sum()], [wide.nowcast, every.sum()])
    assert len(wide.news.releases) == 11 and "sales" in wide.news.releases
    ax = wide.plot("edge")
    groups = [label.get_text().partition(" and ")[2] for label in ax.get_yticklabels()]
    assert groups == ["11 more", "7 more", "7 more"]
    plt.close(ax.figure)


def test_growth_on_the_year_claims_none_on_the_quarter(economy, result):
    annual = nc.nowcast(economy | {"gdp": 100 * economy["gdp"].pct_change(4).dropna()}, unit="yoy")
    assert list(annual.rates.index) == ["yoy"]
    assert "% year-on-year in 2025Q1" in repr(annual) and "quarter-on-quarter" not in repr(annual)
    doubted = ["may give a somewhat different nowcast" in repr(one) for one in (annual, result)]
    assert doubted == [True, False]
    close(annual.nowcast, result.rates.loc["yoy", "nowcast"], within=0.3)
    close([annual.contributions.sum(), annual.path["nowcast"].iloc[-1]], [annual.nowcast] * 2)
    close(annual.recent["published"].dropna(), 100 * economy["gdp"].pct_change(4).iloc[-12:])


def test_a_study_keeps_its_own_lags_and_a_loaded_one_has_no_report(tmp_path):
    with pytest.raises(nc.NowcastError, match="set them in its file"):
        nc.nowcast("example", unit="yoy")
    with pytest.raises(nc.NowcastError, match="not a loaded study"):
        nc.nowcast(nc.load_study("example")).report(tmp_path)


@pytest.mark.parametrize(
    ("options", "kinds"),
    [
        ({"as_of": "2019-11-20"}, {"2019Q4": "nowcast", "2020Q1": "forecast"}),
        ({"as_of": "2019-10-20"}, {"2019Q3": "backcast", "2019Q4": "nowcast", "2020Q1": "forecast"}),
        ({"as_of": "2019-11-20", "quarter": "2020Q1"}, {"2019Q4": "nowcast", "2020Q1": "forecast"}),
        ({"quarter": "2018Q2"}, {"2018Q2": "backcast"}),
    ],
)
def test_each_unpublished_quarter_is_what_asking_for_it_gives(options, kinds):
    result = nc.nowcast("example", warn=False, **options)
    quarters, saved = result.quarters, json.loads(result.to_json())
    assert quarters["kind"].rename(str).to_dict() == kinds
    assert [one["quarter"] for one in saved["quarters"]] == list(kinds)
    for (quarter, row), stored in zip(quarters.iterrows(), saved["quarters"], strict=True):
        alone = nc.nowcast("example", warn=False, **options | {"quarter": str(quarter)})
        keys, expected = (
            ["nowcast", "lower", "upper", "chance_of_fall"],
            [*alone.rates.loc["qoq"], alone.chance_of_fall],
        )
        close([row[keys].astype(float), [stored[key] for key in keys]], [expected] * 2)
    close(saved["nowcast"], result.nowcast)


def test_without_a_day_the_latest_release_dates_the_quarters(economy):
    """February's values come out in March, or with a longer lag in April."""
    kinds = [nc.nowcast(economy, lags={"jobs": lag}).quarters["kind"].tolist() for lag in (15, 45)]
    assert kinds == [["nowcast", "forecast"], ["backcast", "nowcast", "forecast"]]


def test_with_groups_the_contributions_and_the_path_go_by_group(economy, result):
    named = {"gdp": ("Real GDP", None), "sales": ("Sales", "Hard data"), "orders": ("Orders", "Hard data")}
    rows = {name: (result.study.used[name].lag, *words) for name, words in named.items()}
    notes = pd.DataFrame.from_dict(rows, orient="index", columns=["lag", "label", "group"])
    grouped, parts = nc.nowcast(economy, lags=notes), result.outlook.contributions
    assert grouped.headline().startswith("Real GDP is set to")
    assert list(grouped.contributions.index) == ["Baseline", "Hard data", "Other series"]
    close(grouped.contributions.iloc[1:], [parts["sales"] + parts["orders"], parts["jobs"]])
    close(json.loads(grouped.to_json())["groups"]["Hard data"], grouped.contributions["Hard data"])
    assert set(grouped.path["release"]) == {"", "gdp", "Hard data", "other series"}
    close(*(one.path["nowcast"].groupby("date").last() for one in (grouped, result)))
    assert grouped.text["path"][0].endswith("led by Hard data.")
    figure = grouped.plot("path").figure
    assert [text.get_text() for text in figure.legends[0].texts] == ["Hard data", "Real GDP", "Other series"]
    plt.close(figure)


def test_every_chart_holds_its_legend_and_labels(economy):
    long = "{}: Advance Monthly Estimates for Retail Trade and Food Services, Seasonally Adjusted, WWWWWWWW"
    result = nc.nowcast({long.format(name): one for name, one in economy.items()}, long.format("gdp"))
    for chart in ("quarters", "path", "contributions", "models", "edge", "record"):
        figure = result.plot(chart).figure
        figure.draw_without_rendering()
        assert figure.bbox_inches.padded(0.02).count_contains(figure.get_tightbbox().corners()) == 4
        plt.close(figure)
