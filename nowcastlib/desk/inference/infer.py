"""Deciding on a study from bare data."""

from collections.abc import Mapping, Sequence
from pathlib import Path
from typing import Any

import pandas as pd

from nowcastlib.desk.diagnostics.outliers import without_slips
from nowcastlib.desk.inference.default_model import equations, treatment
from nowcastlib.desk.inference.duplicates import copies, twins
from nowcastlib.desk.inference.inputs import DataFile, Input, Inputs, read_inputs
from nowcastlib.desk.inference.lags import given_lags, guessed_lags
from nowcastlib.desk.inference.study_writer import Draft
from nowcastlib.desk.inference.units import indicator_unit, target_unit
from nowcastlib.errors import DataError
from nowcastlib.information_set import InformationSet
from nowcastlib.releases import Releases
from nowcastlib.series import aggregate, frequency
from nowcastlib.study.shorthand import identifier
from nowcastlib.study.units import Unit


def infer_study(
    target: DataFile,
    indicators: Sequence[DataFile],
    folder: Path,
    as_of: str | None = None,
    exclude: Sequence[str] = (),
    lags: Path | None = None,
) -> tuple[str, list[str]]:
    """The text of a study file to be saved in `folder`, and a few sentences on its choices."""
    draft = infer(read_inputs(target, indicators), lags, as_of)
    return draft.text(folder, exclude), draft.statements()


def infer(inputs: Inputs, lags: Mapping[str, Any] | str | Path | None, as_of: str | None) -> Draft:
    """Choose each series' lag, unit and treatment, and the equations.

    No choice looks at how well an indicator predicts the target, or at a value published after `as_of`.
    A lag that is not given is read from where the series end today.
    """
    series: dict[str, Input] = {}
    for one in inputs.series:
        stem = identifier(one.label)
        spare = (stem, *(f"{stem}_{number}" for number in range(2, len(series) + 3)))
        series[next(name for name in spare if name not in series)] = one
    known = _published(series, {} if lags is None else given_lags(lags, inputs), as_of)
    levels, reasons = _levels(series, known)
    target = levels.pop(known.target)
    as_given = {name: known[name] for name in levels}
    reasons |= dict.fromkeys(copies(as_given, target), "it is the target in another form")
    for name, original in twins({n: values for n, values in levels.items() if n not in reasons}).items():
        reasons[name] = f"it repeats '{series[original].label}'"
    for name, reason in reasons.items():
        inputs.leave_out(series.pop(name).label, reason)
    if len(series) == 1:
        causes = "".join(f" {label}: {reason}." for label, reason in list(inputs.left_out.items())[:5])
        raise DataError(f"No indicator is left.{causes} Supply another.")
    series[known.target].choices["transform"] = ("log_diff", "measured in logs")
    labels = {name: one.label for name, one in series.items() if name != known.target}
    for name in labels:
        series[name].choices |= treatment(levels[name])
    return Draft(series, equations(labels, known), inputs.left_out)


def _published(series: Mapping[str, Input], given: Mapping[str, int], as_of: str | None) -> InformationSet:
    """Settle the lags, and cut the series by them."""
    values = {
        name: aggregate(one.values, "M") if frequency(one.values) == "D" else one.values
        for name, one in series.items()
    }
    mended = {name: without_slips(one) for name, one in values.items()}
    target, *indicators = mended.values()
    for one, guess in zip(series.values(), guessed_lags(target, indicators), strict=True):
        one.choices["lag"] = (given[one.label], "days, as given") if one.label in given else guess
    lags, first = {name: one.choices["lag"][0] for name, one in series.items()}, next(iter(series))
    if as_of:  # what counts as a slip must not depend on later values
        cut = Releases(values, lags, first, "level").today(as_of).series
        mended = {name: without_slips(one) if len(one) else one for name, one in cut.items()}
    return InformationSet.from_published(mended, first, "level", mended[first].last_valid_index() + 1)


def _levels(
    series: Mapping[str, Input], known: InformationSet
) -> tuple[dict[str, pd.Series], dict[str, str]]:
    """Settle the units. The result is each usable series as a level, and why each other one is not."""
    levels, reasons = {}, {}
    for name, one in series.items():
        values, is_target = known[name].rename(one.label), name == known.target
        if values.nunique() < 2:
            reasons[name] = "it is constant" if values.count() else f"it has no value by {known.quarter}"
            if is_target:
                raise DataError(f"'{one.label}' is constant, so it cannot be nowcast. Choose another target.")
            continue
        if "unit" not in one.choices and is_target:
            one.choices |= target_unit(values, one.words, [known[other] for other in series if other != name])
        elif "unit" not in one.choices:
            one.choices |= indicator_unit(values, one.words)
        try:
            levels[name] = Unit.named(one.choices.get("unit", ("level",))[0]).level(values)
        except DataError as error:
            if is_target or "name" not in one.options:
                raise
            reasons[name] = str(error)
    return levels, reasons
