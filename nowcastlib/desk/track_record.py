"""The track record: the method against the best simple rule, and its band against the outcomes."""

from collections.abc import Iterator

import pandas as pd

from nowcastlib.desk.bands import FEWEST_ERRORS
from nowcastlib.desk.diagnostics.wording import Finding
from nowcastlib.desk.outlooks import Outlook
from nowcastlib.extensions.simple_rules import RULES
from nowcastlib.sweeps import scoreboard

METHODS = {"nowcast": "This method", "naive": "Naive AR(1)", "theta": "Theta", **RULES}
PANDEMIC_YEARS = (2020, 2021)


def samples(result: Outlook) -> dict[str, pd.DataFrame]:
    """The record in ordinary years, and then in full. The pandemic's errors dwarf all others."""
    record = result.record
    pandemic = record.index.year.isin(PANDEMIC_YEARS)
    excluded = record.index.astype(str).isin(result.exclude) & ~pandemic
    gone = " and ".join(["2020-21"] * bool(pandemic.any()) + ["the excluded quarters"] * bool(excluded.any()))
    found = ({f"without {gone}": record[~pandemic & ~excluded]} if gone else {}) | {"all quarters": record}
    return {name: rows for name, rows in found.items() if len(rows) >= FEWEST_ERRORS}


def scores(result: Outlook) -> dict[str, pd.DataFrame]:
    """The method's errors and then each rival's, by sample."""
    return {
        name: scoreboard(rows.drop(columns="actual"), rows["actual"], "nowcast").rename(METHODS)
        for name, rows in samples(result).items()
    }


def against_best_rule(result: Outlook) -> dict[str, float]:
    """The method's RMSE and the best rule's, in the first sample. They are NaN if there is none."""
    record = next(iter(samples(result).values()), result.record[:0])
    rmse = (record.drop(columns="actual").sub(record["actual"], axis=0) ** 2).mean() ** 0.5
    return {"rmse": rmse["nowcast"], "rule_rmse": rmse.drop("nowcast").min()}


def band_scores(result: Outlook) -> pd.DataFrame:
    """By sample: the quarters that had a band, the share of outcomes inside it, and its median width."""
    rows = {}
    for name, record in samples(result).items():
        if len(past := result.past_bands.join(record["actual"], how="inner").dropna()):
            held = past["actual"].between(past["lower"], past["upper"])
            rows[name] = len(past), held.mean(), (past["upper"] - past["lower"]).median()
    return pd.DataFrame.from_dict(rows, "index", columns=["n", "held", "median_width"]).rename_axis("sample")


def beats_benchmarks(board: pd.DataFrame) -> bool:
    return bool((board["rmse"].iloc[1:] > board["rmse"].iloc[0]).all())


def record_in_words(sample: str, board: pd.DataFrame) -> str:
    """The method against the best of its rivals, which is picked with hindsight."""
    own, best = board["rmse"].iloc[0], board.iloc[1:].sort_values("rmse", kind="stable").iloc[0]
    verb, digits = "beats" if beats_benchmarks(board) else "does not beat", 2 + (abs(own - best.rmse) < 0.01)
    name = best.name.replace(METHODS["naive"], RULES["ar"])  # the table keeps its released name
    chance = "" if best.dm_p_value < 0.05 else " The difference could be chance."
    return (
        f"Track record, {sample}: the method {verb} the best simple rule. Its RMSE is {own:.{digits}f} "
        f"points, against {best.rmse:.{digits}f} for {name}.{chance}"
    )


def record_findings(result: Outlook) -> Iterator[Finding]:
    """One warning at most: of the first sample in which a simple rule did as well."""
    boards = scores(result)
    lost = [record_in_words(sample, board) for sample, board in boards.items() if not beats_benchmarks(board)]
    if lost or not boards:
        too_short = "The history is too short to tell whether the method beats a naive forecast."
        yield Finding("record", lost[0] if lost else too_short)
