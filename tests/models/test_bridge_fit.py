import pandas as pd
import pytest
from helpers import FORMULA, close, reference
from scipy import stats

import nowcastlib as nc


def test_coefficients_match_r(panel):
    expected = reference("us_coefficients").set_index("term")
    pd.testing.assert_frame_equal(nc.bridge(FORMULA, panel).coefficients, expected, rtol=0, atol=1e-9)


def test_the_open_quarters_nowcast_matches_r(panel):
    expected = reference("us_backtests").query("spec == 'bridge_ar1'").iloc[-1]
    fit = nc.bridge(FORMULA, panel.data.assign(target=panel.data["target"][:"2025Q3"]))
    assert str(fit.quarter) == "2025Q4"
    close([fit.nowcast, fit.ci_lower, fit.ci_upper], expected[["nowcast", "ci_lower", "ci_upper"]])
    close(fit.se * stats.t.ppf(0.975, fit.model.df_resid), expected.ci_upper - expected.nowcast)


def test_predict_uses_the_old_coefficients_and_the_new_lags(panel):
    fit = nc.bridge(FORMULA, panel.data[:"2011Q4"], ar_order=2)
    data = panel.data.assign(constant=1, ar_1=panel.data.target.shift(1), ar_2=panel.data.target.shift(2))
    close(fit.predict(panel)["nowcast"], data[fit.model.params.index] @ fit.model.params)
    assert "No nowcast" in repr(fit)


def test_undated_rows_are_scenarios_for_the_open_quarter(panel):
    fit = nc.bridge("target ~ retail", panel)
    scenarios = pd.DataFrame({"retail": panel.data["retail"].iloc[-1] + pd.Series([0, 1])})
    close(fit.predict(scenarios)["nowcast"], [fit.nowcast, fit.nowcast + fit.model.params["retail"]])
    with pytest.raises(nc.NowcastError, match="'retail'"):
        fit.predict(pd.DataFrame({"sales": [1.0]}))


@pytest.mark.parametrize(
    ("formula", "rows", "message"),
    [
        ("target ~ flat", 50, "'flat' is constant"),
        ("target ~ retail + copy", 50, "'copy' is collinear"),
        (FORMULA, 6, "too few rows"),
    ],
)
def test_bad_equations(panel, formula, rows, message):
    with pytest.raises(nc.ModelError, match=message):
        nc.bridge(formula, panel.data.assign(flat=1.0, copy=panel.data.retail).head(rows))


@pytest.mark.parametrize(
    ("term", "name"),
    [
        ("center(log)", "log"),
        ("scale(`car sales`)", "car sales"),
        ("I(2 * `m-1` + 1)", "m-1"),
        ("np.negative(int)", "int"),
        ("I(max.astype(float))", "max"),
        ("scale(lag, ddof=0)", "lag"),
    ],
)
def test_a_series_may_have_any_name_inside_a_function(panel, term, name):
    data, formula = panel.data.rename(columns={"retail": name}), f"target ~ {term}"
    close(nc.bridge(formula, data).model.fittedvalues, nc.bridge("target ~ retail", panel).model.fittedvalues)
    close(nc.backtest(formula, data, 94).results, nc.backtest("target ~ retail", panel, 94).results)


def test_a_series_that_hides_a_function_in_use_must_be_renamed(panel):
    with pytest.raises(nc.ModelError, match="Rename that series"):
        nc.bridge("target ~ exp(exp)", panel.data.rename(columns={"retail": "exp"}))
