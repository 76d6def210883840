from dataclasses import replace

import numpy as np
import pandas as pd
import pytest
from helpers import close, synthetic_levels

import nowcastlib as nc
from nowcastlib.desk.news import Snapshot
from nowcastlib.desk.outlooks import point


@pytest.fixture(scope="module", params=["example", "portugal"])
def study(request):
    return nc.load_study(request.param)


def snapshot(study, as_of):
    known = study.releases.today(as_of)
    return Snapshot(known.quarter, point(study.ensemble(), known), known.target, known.series)


def explain(study, as_of, previous):
    news = nc.explain_change(study.ensemble(), study.releases.today(as_of), previous)
    close(news.parts.sum(), snapshot(study, as_of).nowcast - previous.nowcast)
    close(news.releases.sum(), news.parts["new_releases"])
    return news


def test_no_change_has_no_parts(study):
    close(explain(study, "2018-03-20", snapshot(study, "2018-03-20")).parts, [0, 0, 0])


def test_new_months_are_releases_alone(study):
    study = study.vary(combine="median")  # weights by past accuracy would be re-estimated for the new stage
    news = explain(study, "2018-04-20", snapshot(study, "2018-03-20"))
    close(news.parts[["revisions", "re_estimation"]], [0, 0])
    assert abs(news.parts["new_releases"]) > 1e-4


@pytest.mark.parametrize(("month", "part"), [("2018-01", "revisions"), ("2005-03", "re_estimation")])
def test_a_revised_month_counts_where_it_acts(month, part):
    study = nc.load_study("example")
    revised = study.series["indpro"].copy()
    revised[month] *= 1.02
    news = explain(
        replace(study, series={**study.series, "indpro": revised}),
        "2018-04-20",
        snapshot(study, "2018-04-20"),
    )
    assert abs(news.parts[part]) > 1e-5
    close(news.parts.drop(part), [0, 0])


def test_each_release_is_its_own_series_effect():
    """With one linear equation and no new estimates, the effects can be had one at a time."""
    study = nc.load_study("example")
    model, then, now = study.model("all"), *map(study.releases.today, ["2018-03-20", "2018-04-20"])
    news = nc.explain_change(model, now, Snapshot(then.quarter, point(model, then), "gdp", then.series))
    for name, effect in news.releases.items():
        alone = nc.InformationSet.from_published(
            {**then.series, name: now[name]}, "gdp", then.unit, then.quarter
        )
        close(effect, point(model, alone) - news.before, within=1e-4)


def test_a_new_quarter_is_a_part_of_its_own(study):
    parts = explain(study, "2018-06-20", snapshot(study, "2018-03-20")).parts
    assert (parts[["new_quarter", "new_releases", "re_estimation"]].abs() > 1e-6).all()
    close(parts["revisions"], 0)


def test_renamed_series_are_recognised(study):
    old = snapshot(study, "2018-03-20")
    renamed = replace(old, target=f"old_{old.target}", series={f"old_{n}": v for n, v in old.series.items()})
    close(explain(study, "2018-04-20", renamed).parts, explain(study, "2018-04-20", old).parts)


def test_an_unrelated_or_later_report_is_refused(study):
    old = snapshot(study, "2018-03-20")
    with pytest.raises(nc.NowcastError, match="another target"):
        explain(
            study,
            "2018-04-20",
            replace(old, series={**old.series, "gdp": synthetic_levels(0, 90, "1995Q1", "Q")}),
        )
    with pytest.raises(nc.NowcastError, match="previous report is for 2018Q1"):
        explain(study, "2017-09-20", old)


def test_past_ten_series_the_rest_are_one_release():
    study = nc.load_study("portugal")
    old, known = snapshot(study, "2018-02-20"), study.releases.today("2018-05-10")
    every = nc.explain_change(study.ensemble(), known, old)
    ranked = nc.explain_change(study.ensemble(), known, old, list(known.series)[::-1])
    assert list(ranked.releases.index) == [*every.releases.index[:-11:-1], "other series"]
    close(ranked.parts, every.parts)
    close(ranked.releases.sum(), every.parts["new_releases"])


def test_the_change_in_an_unadjusted_target_is_on_the_year():
    study = nc.load_study("example")
    releases = nc.Releases(study.series, study.releases.lags, "gdp", "unadjusted")
    then, now = releases.today("2018-02-20"), releases.today("2018-06-20")
    before, after = (point(study.ensemble(), known) for known in (then, now))
    old = Snapshot(then.quarter, float("nan"), "gdp", then.series, before)
    news = nc.explain_change(study.ensemble(), now, old)
    close([news.before, news.after, news.parts.sum()], [before, after, after - before])
    with pytest.raises(nc.NowcastError, match="another kind of growth"):
        nc.explain_change(study.ensemble(), study.releases.today("2018-06-20"), old)


@pytest.mark.parametrize(("earlier", "later"), [("2018-02-20", "2018-03-20"), ("2018-03-20", "2018-04-20")])
def test_a_previous_report_with_later_data_is_refused(study, earlier, later):
    with pytest.raises(nc.NowcastError, match=r"previous report holds later values .* Swap the two"):
        explain(study, earlier, snapshot(study, later))


def test_a_series_that_ends_sooner_among_new_releases_is_no_revision():
    study = nc.load_study("example").vary(combine="median")
    stale = replace(study, series={**study.series, "retail": study.series["retail"][:"2018-01"]})
    news = explain(stale, "2018-04-20", snapshot(study, "2018-03-20"))
    close(news.parts[["revisions", "re_estimation"]], [0, 0])
    assert abs(news.parts["shorter_series"]) > 1e-3 and "retail" not in news.releases
    assert "end sooner than in the previous report" in news.headline()


def test_more_weeks_of_a_month_are_a_release_and_fewer_are_refused(economy, tmp_path):
    weeks = pd.date_range("2005-01-07", "2025-02-28", freq="W-FRI")
    noise = np.exp(np.random.default_rng(0).normal(0, 0.0005, len(weeks)))
    data = {"gdp": economy["gdp"], "sales": economy["sales"][weeks.to_period("M")].set_axis(weeks) * noise}
    options = {"lags": {"gdp": 30, "sales": 1}, "warn": False}
    first = nc.nowcast(data, as_of="2025-02-16", **options)
    (tmp_path / "nowcast.json").write_text(first.to_json(), encoding="utf-8")
    second = nc.nowcast(data, as_of="2025-02-23", previous=tmp_path, **options)
    close(second.news.parts["revisions"], 0)
    assert abs(second.news.releases["sales"]) > 1e-4
    assert second.path.index[-1] == pd.Timestamp("2025-02-23")
    with pytest.raises(nc.NowcastError, match="previous report holds later values of sales"):
        nc.nowcast(data, as_of="2025-02-16", previous=second, **options)
