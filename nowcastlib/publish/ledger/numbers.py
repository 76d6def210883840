"""Our numbers beside the published ones. Nothing else reads the published numbers."""

import re
from collections import Counter
from collections.abc import Collection, Iterable, Mapping
from decimal import Decimal
from typing import Any

import pandas as pd

from nowcastlib.errors import NowcastError
from nowcastlib.paths import DATA

KEY = ["paper", "exhibit", "row", "column"]
VERDICTS = ("exact", "close", "differs", "stand-in", "quoted")
COUNT = "n"  # the row that holds a number of observations
WORDS = {
    "n": "Observations",
    "r2": "R²",
    "adj_r2": "Adjusted R²",
    "resid_se": "Residual standard error",
    "f": "F statistic",
    "mse": "MSE",
    "rmse": "RMSE",
    "mae": "MAE",
    "tdi": "TDI",
    "case_2020": "Case study of 2020",
}
RULES = (
    "A number is exact if ours rounds to the published digits. A coefficient is close if it has the same "
    "sign and lies within two published standard errors. R² is close within 0.02, and any other number "
    "within 10% or one unit of its last digit. Otherwise the number differs. The coefficient of a stand-in "
    "series is in other units, so it is not compared. Nor is a number that the paper quotes."
)
QUOTED = "The paper quotes this from Dias, Pinheiro and Rua, whose data and model are not public."
STAND_IN = "A stand-in series takes this regressor's place, so the figure is in other units."


def published() -> pd.DataFrame:
    """Every published number, as text so that its last digit is known."""
    return pd.read_csv(DATA / "published.csv", dtype=str, keep_default_na=False, encoding="utf-8")


def printed(paper: str, exhibit: str) -> pd.DataFrame:
    """One exhibit's published numbers and stars, by row and column."""
    rows = published().set_index(KEY).sort_index().loc[(paper, exhibit)]
    return rows.astype({"printed": float})


def decimals(printed: str) -> int:
    return -int(Decimal(printed).as_tuple().exponent)


def verdict(ours: float, printed: str, *, standard_error: float | None = None, r2: bool = False) -> str:
    """exact, close or differs. A coefficient comes with its published standard error."""
    gap, last_digit = abs(ours - float(printed)), 10.0 ** -decimals(printed)
    if gap <= last_digit / 2:
        return "exact"
    if standard_error is not None:
        allowed = 2 * standard_error * (ours * float(printed) > 0)
    else:
        allowed = 0.02 if r2 else max(0.1 * abs(float(printed)), last_digit)
    return "close" if gap <= allowed else "differs"


def entries(
    paper: str, exhibit: str, ours: pd.DataFrame, causes: Mapping[Any, str], stand_in_rows: Collection[str]
) -> list[dict[str, Any]]:
    """What `build` needs to know of each published number whose row is in `ours`."""
    found = []
    for row, column in printed(paper, exhibit).index:
        if row in ours.index:
            value = ours.at[row, column] if column in ours else None
            entry: dict[str, Any] = dict(zip(KEY, (paper, exhibit, row, column), strict=True))
            entry["ours"] = None if value is None or pd.isna(value) else round(float(value), 10)
            entry["cause"] = next((causes[key] for key in ((row, column), row, "*") if key in causes), "")
            found.append(entry | {"stand_in": row in stand_in_rows})
    if not found:
        raise NowcastError(f"No row of these numbers is published in {exhibit}. See data/published.csv.")
    return found


def build(entries: Iterable[dict[str, Any]]) -> pd.DataFrame:
    """The ledger of the exhibits that `entries` cover, in the order of the papers.

    An entry has the four keys, `ours` (None if it was not computed), `cause` and `stand_in`.
    """
    given = {tuple(entry[key] for key in KEY): entry for entry in entries}
    exhibits = {key[:2] for key in given}
    table, rows = published(), []
    texts = table.set_index(KEY)["printed"].to_dict()
    for number in table.to_dict("records"):
        paper, exhibit, row, column = key = tuple(number[name] for name in KEY)
        if row == "tdi" and (paper, exhibit) in exhibits:
            rows.append(number | {"verdict": "quoted", "cause": QUOTED})
        elif key in given:
            error = texts.get((paper, exhibit, f"{row}_se", column))
            rows.append(number | {"ours": given[key]["ours"]} | _judged(given[key], texts[key], error))
    return pd.DataFrame(rows, columns=[*table, "ours", "verdict", "cause"]).astype({"ours": float})


def _judged(entry: dict[str, Any], printed: str, error: str | None) -> dict[str, str]:
    """An entry's verdict and cause, given the published number and any standard error."""
    if entry["ours"] is None:
        return {"verdict": "differs", "cause": "Not computed under this run's parameters or data."}
    if entry["stand_in"]:
        return {"verdict": "stand-in", "cause": STAND_IN}
    is_r2 = entry["row"] in ("r2", "adj_r2")
    outcome = verdict(entry["ours"], printed, standard_error=float(error) if error else None, r2=is_r2)
    return {"verdict": outcome, "cause": "" if outcome == "exact" else entry["cause"] or "unknown"}


def equal_counts(ledger: pd.DataFrame) -> pd.Series:
    """The numbers of observations that match the paper."""
    return (ledger["row"] == COUNT) & (ledger["verdict"] == "exact")


def tally(ledger: pd.DataFrame) -> str:
    """Such as "25 exact, 2 close". A matching number of observations is no feat, so it is set apart."""
    counted = equal_counts(ledger)
    counts = Counter(ledger["verdict"][~counted])
    parts = [f"{counts[verdict]} {verdict}" for verdict in VERDICTS if counts[verdict]]
    sizes = int(counted.sum())
    return ", ".join(parts + [f"{sizes} equal sample size{'s' * (sizes > 1)}"] * bool(sizes))


def in_words(name: object, labels: Mapping[Any, str] | None = None) -> str:
    """A row, column or exhibit of the ledger as a reader would call it."""
    words, text = {**WORDS, **(labels or {})}, str(name)
    if words.get(name):
        return words[name]
    if text.endswith("_se"):
        return f"{in_words(text.removesuffix('_se'), labels)}, standard error"
    text = re.sub(r"(?<=^table_)a", "A", text).replace("_", " ")
    return text[:1].upper() + text[1:]
