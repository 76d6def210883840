import numpy as np
import pandas as pd
import pytest
import statsmodels.formula.api as smf

from nowcastlib.publish.ledger.consistency import check_print

FORMULAS = {"one": "y ~ a + b", "two": "y ~ a + b + c", "three": "y ~ a + c + d", "four": "y ~ a + d"}


def stars(p_value):
    return "***" if p_value < 0.01 else "**" if p_value < 0.05 else ""


def synthetic_print(seed):
    """Regressions and their errors on synthetic data, rounded as a journal would print them."""
    random = np.random.default_rng(seed)
    data = pd.DataFrame(random.normal(size=(random.integers(25, 120), 4)), columns=list("abcd"))
    data["y"] = data @ [1.5, 0.6, -0.25, 0] + random.normal(size=len(data))
    rows = []
    for name, formula in FORMULAS.items():
        fit = smf.ols(formula, data).fit()
        cells = {term: (f"{fit.params[term]:.3f}", stars(p)) for term, p in fit.pvalues.items()}
        cells |= {f"{term}_se": (f"{se:.3f}", "") for term, se in fit.bse.items()}
        measures = {"r2": fit.rsquared, "adj_r2": fit.rsquared_adj, "resid_se": fit.scale**0.5}
        cells |= {row: (f"{value:.3f}", "") for row, value in measures.items()}
        cells |= {"n": (f"{fit.nobs:.0f}", ""), "f": (f"{fit.fvalue:.1f}", stars(fit.f_pvalue))}
        rows += [("fits", row, name, *cell) for row, cell in cells.items()]
        errors = fit.resid + 0.2
        scores = {"mse": (errors**2).mean(), "mae": errors.abs().mean(), "bias": errors.mean()}
        scores["rmse"] = scores["mse"] ** 0.5
        rows += [("errors", name, score, f"{value:.2f}", "") for score, value in scores.items()]
    return pd.DataFrame(rows, columns=["exhibit", "row", "column", "printed", "stars"])


def failures(checks):
    return set(checks.loc[~checks["agrees"], ["check", "row", "column"]].itertuples(index=False, name=None))


@pytest.mark.parametrize("seed", range(8))
def test_a_table_that_statsmodels_printed_passes(seed):
    checks = check_print(synthetic_print(seed))
    assert checks["check"].nunique() == 7
    assert failures(checks) == set()


@pytest.mark.parametrize(
    ("row", "column", "slip", "found"),
    [
        ("r2", "one", 0.003, ("F against R²", "f", "one")),
        ("adj_r2", "two", -0.003, ("F against adjusted R²", "f", "two")),
        ("resid_se", "three", 0.01, ("F against residual error", "f", "three")),
        ("b", "one", 0.1, None),  # nothing else in the table pins this coefficient down
        ("c", "two", -0.02, ("An added term's t against F", "c", "two")),
        ("one", "mse", 0.05, ("RMSE against MSE", "one", "rmse")),
        ("two", "mae", 1, ("MAE between bias and RMSE", "two", "mae")),
        ("two", "bias", -2, ("MAE between bias and RMSE", "two", "mae")),
    ],
)
def test_a_slip_is_found_where_it_was_made(row, column, slip, found):
    rows = synthetic_print(0)
    at = (rows["row"] == row) & (rows["column"] == column)
    text = rows.loc[at, "printed"].item()
    rows.loc[at, "printed"] = f"{float(text) + slip:.{len(text.partition('.')[2])}f}"
    assert failures(check_print(rows)) == {found} - {None}


@pytest.mark.parametrize(("row", "mark"), [("a", ""), ("a", "**"), ("d", "***"), ("f", "")])
def test_wrong_stars_are_found(row, mark):
    rows = synthetic_print(0)
    rows.loc[(rows["row"] == row) & (rows["column"] == "four"), "stars"] = mark
    assert failures(check_print(rows)) == {("Stars against t or F", row, "four")}


@pytest.mark.parametrize(("quoted", "agrees"), [("0.08", True), ("0.07", True), ("0.06", False)])
def test_the_text_is_allowed_its_rounding_and_no_more(quoted, agrees):
    places = [("table", "early", "score"), ("table", "late", "score"), ("text", "gain", "score")]
    rows = pd.DataFrame(places, columns=["exhibit", "row", "column"])
    rows = rows.assign(printed=["0.53", "0.45", quoted], stars="")
    assert check_print(rows, {places[2]: (np.subtract, places[:2])})["agrees"].item() == agrees


def test_the_euro_coin_misprint_is_found():
    checks = check_print("pt").set_index(["check", "exhibit", "row", "column"]).sort_index()
    found = checks.loc["An added term's t against F", "table_a1", "eurocoin", "model_6"]
    # With Models 1 and 6: t squared = 89 ((1 + 285.9 x 6/89) / (1 + 331.1 x 5/90) - 1).
    assert found["low"] < 2.0092 < found["high"] < 2.1
    assert found["stated_low"] < 0.662 / 0.107 < found["stated_high"]
    assert not found["agrees"]
