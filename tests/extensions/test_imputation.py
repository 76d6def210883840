"""The fill that learns from timelier series, on synthetic data."""

import numpy as np
import pandas as pd
import pytest
from helpers import close, dated
from sklearn.linear_model import Ridge

import nowcastlib as nc
from nowcastlib.extensions.imputation_dynamics import LARGEST_NEWS, OWN_PENALTY, SHARED_PENALTY, Dynamics


def synthetic_changes(months=180):
    random = np.random.default_rng(0)
    common = pd.Series(random.normal(size=months)).ewm(alpha=0.5).mean().to_numpy()
    return 0.1 + common[:, None] + 0.2 * random.normal(size=(months, 3))


@pytest.mark.parametrize("second", [0.4, 50])
def test_a_missing_change_is_its_autoregression_plus_a_ridge_on_the_others_surprises(second):
    changes, now = synthetic_changes(), np.array([np.nan, second, -0.3])
    mean, scale = changes.mean(axis=0), changes.std(axis=0)
    expected, surprises = [], []
    for scores in ((changes - mean) / scale).T:
        lags = np.column_stack([scores[:-2], scores[1:-1], scores[2:]])
        own = Ridge(OWN_PENALTY, fit_intercept=False).fit(lags[:-1], scores[3:])
        expected.append(own.predict(lags)[-1])
        surprises.append(scores[3:] - own.predict(lags[:-1]))
    spread = np.sqrt(np.mean(np.square(surprises), axis=1))
    past, news = np.transpose(surprises) / spread, ((now - mean) / scale - expected) / spread
    shared = Ridge(SHARED_PENALTY * len(past), fit_intercept=False).fit(past[:, 1:], past[:, 0])
    score = expected[0] + spread[0] * shared.predict([np.minimum(news[1:], LARGEST_NEWS)])[0]
    close(Dynamics.fit(changes).complete(now, changes[-3:]), [mean[0] + scale[0] * score, *now[1:]])


def test_the_size_of_an_outlier_teaches_nothing():
    filled = []
    for size in (20, 2000):
        changes = synthetic_changes()
        changes[90, 0] = size
        filled.append(Dynamics.fit(changes).complete(np.array([np.nan, 1, 1]), changes[-3:]))
    close(*filled)


@pytest.mark.parametrize("transform", ["log_diff", "diff", "level", "yoy", "yoy_diff"])
def test_it_beats_a_series_own_trend_and_leaves_published_months_alone(transform):
    late, early, _ = (dated(100 * np.exp(one.cumsum() / 100)) for one in synthetic_changes(360).T)
    series = {"gdp": nc.aggregate(late), "late": late, "early": early}
    releases = nc.Releases(series, {"gdp": 89, "late": 60, "early": 0}, "gdp")
    own = nc.Regressor("late", transform)
    terms = (nc.Timelier(own, (nc.Regressor("early", transform),)), own)
    known = releases.known(series["gdp"].index[60:], 90)
    learnt, trend = (term.column(known) for term in terms)
    errors = [np.std(column.current[:, -1] - trend.history[60:]) for column in (learnt, trend)]
    assert errors[0] < 0.8 * errors[1]
    close(learnt.history, trend.history)
    close(terms[0].column(releases.known(known.quarters, 150)).current[:, -1], trend.history[60:])


def test_steady_growth_and_a_steady_season_go_on_through_holes():
    levels = dated(100 * 1.01 ** np.arange(120) * np.tile(np.linspace(0.8, 1.2, 12), 10))
    series = {"gdp": nc.aggregate(levels), "x": levels.mask(levels.index == "2009-08")[:"2009-10"]}
    known = nc.InformationSet.from_published(series, "gdp", "log_diff", pd.Period("2009Q4"))
    close(nc.Timelier(nc.Regressor("x", "yoy"), ()).column(known).current, 100 * (1.01**12 - 1))
