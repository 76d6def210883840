"""What an analyst should know about the nowcast itself: its shocks, its lost equations and its record."""

from collections.abc import Iterator

import pandas as pd

from nowcastlib.desk.diagnostics.wording import Finding
from nowcastlib.desk.outlooks import FEWEST_ERRORS, Outlook, rate
from nowcastlib.information_set import InformationSet
from nowcastlib.study.load import Study
from nowcastlib.sweeps import scoreboard

METHODS = {"nowcast": "This method", "naive": "Naive AR(1)", "theta": "Theta"}
PANDEMIC_YEARS = (2020, 2021)
NOTICEABLE = 0.05  # points


def equation_labels(study: Study) -> dict[str, str]:
    labels = {name: spec.label or name for name, spec in study.spec.models.items()}
    return labels | {f"{name}_corrected": f"{label}, corrected" for name, label in labels.items()}


def past_growth(known: InformationSet) -> pd.Series:
    """The target's published growth, in per cent and in the leading measure."""
    quarters = known.history.index.rename("quarter")
    past = known.for_quarters(quarters.asi8)
    return pd.Series(rate(past, past.growth(past.steps)), quarters).dropna()


def outlook_findings(study: Study, known: InformationSet, result: Outlook) -> Iterator[Finding]:
    """The warnings that come of running the model."""
    yield from _shock(study.label(known.target), known, result)
    labels = equation_labels(study)
    for name, reason in result.left_out.items():
        label = labels.get(name, name)
        yield Finding("equation", f"The equation {label} gives no nowcast: {reason}.", label)
    boards = scores(result)
    for sample, board in boards.items():
        if not beats_benchmarks(board):
            yield Finding("record", record_in_words(sample, board))
    if not boards:
        yield Finding("record", "The history is too short to tell whether the method beats a naive forecast.")


def _shock(label: str, known: InformationSet, result: Outlook) -> Iterator[Finding]:
    shock, sentences = result.shock, []
    if shock.nowcast:
        past = past_growth(known)
        usual = f"the usual growth of {label}, which has run from {past.min():+.1f}% to {past.max():+.1f}%"
        if result.measure == "yoy":  # which carries its past along, so that only its change can be far
            usual = f"the {past.iloc[-1]:+.1f}% of {past.index[-1]}, for a series as steady as {label}"
        sentences.append(f"The nowcast for {result.quarter}, {result.nowcast:+.2f}%, is far from {usual}.")
    if shock.latest:
        sentences.append(f"The growth of {label} in {known.history.index[-1]} was far from the usual.")
    if abs(shock.jumps) >= NOTICEABLE:
        sentences.append(
            f"With each indicator ended before its jump, the nowcast would be "
            f"{result.nowcast - shock.jumps:+.2f}%."
        )
    if sentences:
        if result.errors_used >= FEWEST_ERRORS:
            sentences.append(
                f"The band is widened by {shock.size:.2f} points on each side, by a rule of thumb."
            )
        yield Finding("shock", " ".join(sentences), label, str(result.quarter))


def scores(result: Outlook) -> dict[str, pd.DataFrame]:
    """The record scored in full and without the pandemic, whose errors dwarf all others."""
    record = result.record
    calm = record[~record.index.year.isin(PANDEMIC_YEARS)]
    samples = {"all quarters": record} | ({"without 2020-21": calm} if len(calm) < len(record) else {})
    return {
        name: scoreboard(rows[list(METHODS)], rows["actual"], "nowcast").rename(METHODS)
        for name, rows in samples.items()
        if len(rows) >= FEWEST_ERRORS
    }


def beats_benchmarks(board: pd.DataFrame) -> bool:
    return bool((board["rmse"].iloc[1:] > board["rmse"].iloc[0]).all())


def record_in_words(sample: str, board: pd.DataFrame) -> str:
    own, rivals = board["rmse"].iloc[0], board.iloc[1:]
    unbeaten = rivals.index[rivals["rmse"] <= own]
    outcome = f"does not beat {' or '.join(unbeaten)}" if len(unbeaten) else "beats both benchmarks"
    chance = "" if len(unbeaten) or (rivals["dm_p_value"] < 0.05).all() else " The lead could be chance."
    errors = " and ".join(f"{rmse:.2f} for {name}" for name, rmse in rivals["rmse"].items())
    verdict = f"Track record, {sample}: the method {outcome}."
    return f"{verdict} Its RMSE is {own:.2f} points, against {errors}.{chance}"
