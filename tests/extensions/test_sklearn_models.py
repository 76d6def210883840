"""scikit-learn's regressors as bridges, against fitting them by hand."""

import numpy as np
import pytest
from helpers import FORMULA, close
from sklearn.ensemble import RandomForestRegressor
from sklearn.linear_model import LinearRegression
from sklearn.neighbors import KNeighborsRegressor
from sklearn.pipeline import make_pipeline
from sklearn.preprocessing import StandardScaler
from sklearn.tree import DecisionTreeRegressor

import nowcastlib as nc
from nowcastlib.extensions.contributions import contributions

NAMES = ["retail", "indpro", "payems", "sentiment"]


def nowcasts(model, data, start="2025Q2", **options):
    return nc.backtest(model, data, start, **options).results["nowcast"]


@pytest.mark.parametrize(
    "options", [{}, {"growth": "yoy"}, {"ar_order": 2, "sample": nc.Sample(window=30, outliers=4)}]
)
def test_linear_regression_gives_the_ordinary_bridge_and_its_parts(us, options):
    terms = {name: us.regressor(name) for name in NAMES}
    learnt, plain = (
        nc.Bridge(FORMULA, terms, estimator=one, **options) for one in (LinearRegression(), None)
    )
    close(nowcasts(learnt, us.releases, day=10), nowcasts(plain, us.releases, day=10))
    known = us.releases.today("2025-10-20", "2025Q4")
    close(contributions(learnt, known).parts, contributions(plain, known).parts)


def test_the_forest_is_scikit_learns_on_the_quarters_before_the_last_refit(panel):
    table = panel.data
    forest = RandomForestRegressor(100, max_features=1 / 3, min_samples_leaf=5, random_state=0)
    forest.fit(table.loc[:"2024Q4", NAMES], table.loc[:"2024Q4", "target"])
    ours = nc.backtest(
        nc.Bridge(FORMULA, ar_order=0, estimator="forest", refit_every=4), panel, "2025Q1"
    ).results
    close(ours["nowcast"], forest.predict(table.loc["2025Q1":"2025Q4", NAMES]))
    assert ours["ci_lower"].isna().all()


def test_a_trees_baseline_is_its_prediction_at_the_means(us, panel):
    tree, past = DecisionTreeRegressor(max_depth=4, random_state=0), panel.data[:"2025Q4"]
    known = us.releases.today()
    split = contributions(nc.Bridge(FORMULA, {n: us.regressor(n) for n in NAMES}, 0, estimator=tree), known)
    tree.fit(past[NAMES], past["target"])
    close([split.baseline], known.per_cent(tree.predict(past[NAMES].mean().to_frame().T)))
    close([split.baseline + split.parts.sum()], known.per_cent(tree.predict(panel.data[NAMES][-1:])))


def test_the_users_estimator_is_left_alone_and_an_unseeded_one_repeats_itself(panel):
    pipeline = make_pipeline(StandardScaler(), RandomForestRegressor(3))
    model = nc.Bridge(FORMULA, estimator=pipeline)
    close(nowcasts(model, panel), nowcasts(model, panel, walk=True))
    assert not hasattr(pipeline[0], "mean_") and pipeline[1].random_state is None


def test_two_estimators_on_one_sample_share_no_fit(us):
    few, many = (nc.Bridge("target ~ sentiment", estimator=KNeighborsRegressor(k)) for k in (1, 9))
    assert not np.allclose(nowcasts(few, us.releases, day=100), nowcasts(many, us.releases, day=100))


@pytest.mark.parametrize(
    ("start", "message"), [(7, r"too few rows \(7 complete, 8"), (8, "KNeighborsRegressor failed on 8 rows")]
)
def test_an_origin_that_cannot_be_fitted_says_why(panel, start, message):
    model = nc.Bridge(FORMULA, ar_order=0, estimator=KNeighborsRegressor(9))
    with pytest.raises(nc.ModelError, match=message):
        nowcasts(model, panel, start, end="2004Q4")
    assert str(nowcasts(model, panel, None, end="2004Q4").index[0]) == "2004Q2"


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"estimator": "forrest"}, "Did you mean 'forest'"),
        ({"estimator": LinearRegression}, "must be a scikit-learn regressor"),
        ({"estimator": StandardScaler()}, "must be a scikit-learn regressor"),
        ({"estimator": "forest", "ridge": True}, "Give one of them"),
        ({"refit_every": 0}, "positive number"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(nc.NowcastError, match=message):
        nc.Bridge(FORMULA, **options)
