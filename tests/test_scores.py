import numpy as np
import pytest
from helpers import close, dated, reference
from scipy import stats
from statsmodels.regression.linear_model import OLS

import nowcastlib as nc

ONE, OTHER = np.random.default_rng(0).normal(size=(2, 40)) * [[1], [1.5]]


@pytest.mark.parametrize("case", list(reference("us_dm").itertuples()), ids=str)
def test_dm_matches_r(case):
    errors = {
        spec: (rows.nowcast - rows.actual).to_numpy()
        for spec, rows in reference("us_backtests").groupby("spec")
    }
    test = nc.dm_test(errors[case.first], errors[case.second], h=case.h, loss=case.loss)
    close([test.statistic, test.p_value], [case.statistic, case.p_value])


@pytest.mark.parametrize("alternative", ["two-sided", "less", "greater"])
def test_dm_at_one_step_is_a_paired_t_test(alternative):
    expected = stats.ttest_rel(ONE**2, OTHER**2, alternative=alternative)
    test = nc.dm_test(ONE, OTHER, alternative=alternative)
    assert test.df == (expected.df,)
    close([test.statistic, test.p_value], [expected.statistic, expected.pvalue])


@pytest.mark.parametrize("scale", [1e-150, 1e-8, 1e8, 1e150])
def test_dm_ignores_scale(scale):
    close(nc.dm_test(ONE * scale, OTHER * scale, h=3).statistic, nc.dm_test(ONE, OTHER, h=3).statistic)


@pytest.mark.parametrize("errors", [ONE, 0 * ONE])
def test_identical_forecasts_get_a_clear_answer(errors):
    test = nc.dm_test(errors, errors)
    assert (test.statistic, test.p_value) == (0, 1)
    assert "identical" in repr(test)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((ONE, OTHER[1:]), "one length"),
        ((dated(ONE), dated(OTHER, "2001-01")), "different periods"),
        ((["a", "b", "c"], [1, 2, 3]), "series of numbers"),
        ((ONE, OTHER, 0), "h must be"),
        ((ONE, OTHER, 40), "Too few rows"),
        ((ONE, OTHER, 1, "square"), "Did you mean 'squared'"),
        (([1, 1, 1], [2, 2, 2]), "differ by a constant"),
    ],
)
def test_dm_refuses(arguments, message):
    with pytest.raises(nc.NowcastError, match=message):
        nc.dm_test(*arguments)


def test_evaluate():
    close(nc.evaluate([1, 5, 9], [4, 1, np.nan])[["rmse", "mae", "bias"]], [12.5**0.5, 3.5, 0.5])


def test_mincer_zarnowitz_is_the_textbook_f_test():
    actual = ONE + OTHER
    free = np.polyfit(ONE, actual, 1, full=True)[1][0]
    statistic = (np.sum(OTHER**2) - free) / 2 / (free / 38)
    test = nc.mz_test(ONE, actual)
    close([test.statistic, test.p_value], [statistic, stats.f.sf(statistic, 2, 38)])


@pytest.mark.parametrize("cov_type", ["HC0", "HC1", "HC2", "HC3"])
def test_robust_mincer_zarnowitz_is_the_sandwich_formula_and_statsmodels(cov_type):
    actual, design = ONE + ONE * OTHER, np.column_stack([np.ones(40), ONE])
    bread = np.linalg.inv(design.T @ design)
    estimate, leverage = bread @ design.T @ actual, np.diag(design @ bread @ design.T)
    scale = {"HC0": 1, "HC1": 40 / 38, "HC2": 1 / (1 - leverage), "HC3": 1 / (1 - leverage) ** 2}[cov_type]
    covariance = bread @ (design.T * scale * (actual - design @ estimate) ** 2) @ design @ bread
    gap = estimate - [0, 1]
    statistic = gap @ np.linalg.solve(covariance, gap) / 2
    theirs = OLS(actual, design).fit().get_robustcov_results(cov_type).f_test("const = 0, x1 = 1")
    test = nc.mz_test(ONE, actual, cov_type)
    close([test.statistic, test.p_value], [statistic, stats.f.sf(statistic, 2, 38)])
    close([test.statistic, test.p_value], [theirs.fvalue, theirs.pvalue])
    assert cov_type in test.name


def test_robust_errors_remove_most_of_mincer_zarnowitzs_false_rejections_across_a_crisis():
    rng, spread = np.random.default_rng(0), np.repeat([1, 6], [52, 4])
    samples = [(nowcast, nowcast + noise) for nowcast, noise in spread * rng.normal(size=(200, 2, 56))]
    ordinary, robust = (
        np.mean([nc.mz_test(*sample, cov_type).p_value < 0.05 for sample in samples])
        for cov_type in ("nonrobust", "HC3")
    )
    assert ordinary > 0.3
    assert robust < ordinary / 3


def test_robust_mincer_zarnowitz_refuses():
    with pytest.raises(nc.NowcastError, match="HC3"):
        nc.mz_test(ONE, OTHER, cov_type="white")
    with pytest.raises(nc.DataError, match="One period alone"):
        nc.mz_test(np.arange(40) == 7, OTHER, cov_type="HC3")


def test_mincer_zarnowitz_at_its_edges():
    perfect = nc.mz_test(ONE, ONE)
    assert (perfect.statistic, perfect.p_value, perfect.df) == (0, 1, (2, 38))
    with pytest.raises(nc.DataError, match="nowcast is constant"):
        nc.mz_test(0 * ONE + 2, ONE)


def test_one_pair_can_be_scored_but_no_infinite_one():
    close(nc.evaluate([1], [3]), [2, 2, -2])
    with pytest.raises(nc.DataError, match="infinite"):
        nc.evaluate([1, np.inf], [3, 4])
