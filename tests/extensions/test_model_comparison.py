import numpy as np
import pandas as pd
import pytest
from arch.bootstrap import MCS
from helpers import close
from scipy import stats
from statsmodels.regression.linear_model import OLS

import nowcastlib as nc
from nowcastlib.extensions.model_comparison import cw_test

ONE, OTHER = np.random.default_rng(0).normal(size=(2, 40)) * [[1], [1.5]]


def test_clark_west_is_a_t_test_on_the_adjusted_losses():
    actual, small, large = ONE + OTHER, 0.2 * ONE, 0.2 * ONE + 0.3 * OTHER[::-1]
    adjusted = (actual - small) ** 2 - ((actual - large) ** 2 - (small - large) ** 2)
    expected = stats.ttest_1samp(adjusted, 0, alternative="greater")
    test = cw_test(small - actual, large - actual)
    close([test.statistic, test.p_value], [expected.statistic, expected.pvalue])


def test_clark_west_further_ahead_has_newey_west_errors():
    fit = OLS(2 * ONE * (ONE - OTHER), np.ones(40)).fit(cov_type="HAC", cov_kwds={"maxlags": 2})
    close(cw_test(ONE, OTHER, h=3).statistic, fit.tvalues[0] * np.sqrt((35 + 6 / 40) / 40))


def test_clark_west_is_centred_where_a_useless_term_biases_diebold_mariano():
    actual, noise = np.random.default_rng(1).normal(size=(2, 200, 60))
    pairs = list(zip(-actual, 0.5 * noise - actual, strict=True))
    assert abs(np.mean([cw_test(*pair).statistic for pair in pairs])) < 0.2
    assert np.mean([nc.dm_test(*pair).statistic for pair in pairs]) < -1.5


def test_the_confidence_set_drops_a_bad_model():
    errors = pd.DataFrame({"good": ONE, "bad": 5 + OTHER, "alike": ONE[::-1]})
    assert nc.confidence_set(errors)["in_set"].to_dict() == {"good": True, "bad": False, "alike": True}


def test_the_confidence_set_is_archs_on_squared_errors():
    errors = pd.DataFrame({"one": ONE, "other": OTHER, "mixed": 0.9 * ONE + 0.5 * OTHER})
    expected = MCS(errors**2, size=0.2, reps=2000, block_size=4, method="max", seed=3)
    expected.compute()
    ours = nc.confidence_set(errors, size=0.2, seed=3)
    close(ours["p_value"], expected.pvalues["Pvalue"][errors.columns])
    assert set(ours.index[ours["in_set"]]) == set(expected.included)


def test_the_confidence_set_prefers_steady_errors_to_smaller_ones_with_spikes():
    errors = pd.DataFrame({"steady": 1 + ONE / 100, "spiky": np.tile([0, 0, 0, 3], 10)})
    assert errors.abs().mean().idxmin() == "spiky"
    assert nc.confidence_set(errors)["in_set"].tolist() == [True, False]


@pytest.mark.filterwarnings("error::RuntimeWarning")
@pytest.mark.parametrize(
    ("errors", "expected"),
    [
        ([ONE], [1]),
        ([ONE, ONE], [1, 1]),
        ([0 * ONE, 0 * ONE], [1, 1]),
        ([ONE, 9 + OTHER, -ONE, ONE * (1 + 1e-15), 9 + OTHER], [1, 0, 1, 1, 0]),
        ([np.sqrt(ONE**2 + 1), ONE], [0, 1]),
    ],
)
def test_twins_share_their_place_in_the_confidence_set(errors, expected):
    close(nc.confidence_set(pd.DataFrame(errors).T)["p_value"], expected)


@pytest.mark.parametrize("spoilt", [np.nan, np.inf])
def test_the_confidence_set_refuses_errors_that_it_cannot_resample(spoilt):
    with pytest.raises(nc.DataError, match="needs 8 periods"):
        nc.confidence_set(pd.DataFrame({"a": ONE, "b": np.append(OTHER[:7], [spoilt] * 33)}))
