"""Our numbers beside the printed ones. Nothing else reads the printed numbers."""

from collections.abc import Iterable
from decimal import Decimal
from functools import cache
from typing import Any

import pandas as pd

from nowcastlib.paths import DATA

KEY = ["paper", "exhibit", "row", "column"]
MARKS = {"exact": "=", "close": "≈", "differs": "≠", "stand-in": "†", "quoted": "quoted"}
LEGEND = "Ours, then the print: = exact, ≈ close, ≠ differs, † stand-in."
QUOTED = "The paper quotes this from Dias et al., whose data and model are not public."
STAND_IN = "A stand-in series takes this regressor's place, so the figure is in other units."


@cache
def published() -> pd.DataFrame:
    """Every printed number, as text so that its last digit is known."""
    return pd.read_csv(DATA / "published.csv", dtype=str, keep_default_na=False, encoding="utf-8")


def printed(paper: str, exhibit: str) -> pd.DataFrame:
    """One exhibit's printed numbers and stars, by row and column."""
    rows = published().set_index(KEY).sort_index().loc[(paper, exhibit)]
    return rows.astype({"printed": float})


def decimals(printed: str) -> int:
    return -int(Decimal(printed).as_tuple().exponent)


def verdict(ours: float, printed: str, *, standard_error: float | None = None, r2: bool = False) -> str:
    """exact, close or differs. A coefficient comes with its printed standard error."""
    gap, last_digit = abs(ours - float(printed)), 10.0 ** -decimals(printed)
    if gap <= last_digit / 2:
        return "exact"
    if standard_error is not None:
        allowed = 2 * standard_error
    else:
        allowed = 0.02 if r2 else max(0.1 * abs(float(printed)), last_digit)
    return "close" if gap <= allowed else "differs"


def build(entries: Iterable[dict[str, Any]]) -> pd.DataFrame:
    """The ledger of the exhibits that `entries` cover, in the order of the print.

    An entry has the four keys, `ours` (None if it was not computed), `cause` and `stand_in`.
    """
    given = {tuple(entry[key] for key in KEY): entry for entry in entries}
    exhibits = {key[:2] for key in given}
    table = published().set_index(KEY)
    texts = table["printed"].to_dict()
    rows = []
    for key, text in texts.items():
        paper, exhibit, row, column = key
        if row == "tdi" and (paper, exhibit) in exhibits:
            rows.append((*key, None, "quoted", QUOTED))
        elif key in given:
            ours, error = given[key]["ours"], texts.get((paper, exhibit, f"{row}_se", column))
            if ours is None:
                outcome, cause = "differs", "Not computed under this run's parameters or data."
            elif given[key]["stand_in"]:
                outcome, cause = "stand-in", STAND_IN
            else:
                outcome = verdict(
                    ours, text, standard_error=error and float(error), r2=row in ("r2", "adj_r2")
                )
                cause = "" if outcome == "exact" else given[key]["cause"] or "unknown"
            rows.append((*key, ours, outcome, cause))
    ours = pd.DataFrame(rows, columns=[*KEY, "ours", "verdict", "cause"]).astype({"ours": float})
    return (
        published().merge(ours, on=KEY) if rows else ours.reindex(columns=[*published(), *ours.columns[4:]])
    )


def side_by_side(ledger: pd.DataFrame) -> pd.DataFrame:
    """Part of the ledger in the shape of the printed table, each cell as `LEGEND` describes."""
    cells: dict[str, dict[str, str]] = {}
    for entry in ledger.itertuples():
        ours = "" if pd.isna(entry.ours) else f"{entry.ours:z.{decimals(entry.printed)}f}"
        cells.setdefault(entry.row, {})[entry.column] = (
            f"{ours} {MARKS[entry.verdict]} {entry.printed}".strip()
        )
    return pd.DataFrame(list(cells.values()), list(cells)).fillna("")
