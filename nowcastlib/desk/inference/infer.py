"""Deciding on a study from bare data."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from nowcastlib.desk.diagnostics.processed import check_target
from nowcastlib.desk.diagnostics.repairs import mend
from nowcastlib.desk.inference.default_model import equations, treatment
from nowcastlib.desk.inference.duplicates import copies, twins
from nowcastlib.desk.inference.inputs import DataFile, Input, Inputs, read_inputs
from nowcastlib.desk.inference.lags import Lags, describe, lags_behind, usual_lag
from nowcastlib.desk.inference.study_writer import Draft
from nowcastlib.desk.inference.units import indicator_unit, target_unit
from nowcastlib.errors import DataError
from nowcastlib.information_set import InformationSet
from nowcastlib.releases import published_by
from nowcastlib.series import ANNUAL_CHANGES
from nowcastlib.study.files import by_month
from nowcastlib.study.shorthand import identifier
from nowcastlib.study.units import Unit


def infer_study(
    target: DataFile,
    indicators: Sequence[DataFile],
    folder: Path,
    as_of: str | None = None,
    exclude: Sequence[str] = (),
    lags: Path | None = None,
    title: str = "",
) -> tuple[str, list[str]]:
    """The text of a study file to be saved in `folder`, and a few sentences on its choices."""
    draft = infer(read_inputs(target, indicators), lags, as_of)
    return draft.text(folder, exclude, title), draft.statements()


def infer(inputs: Inputs, lags: Lags | None, as_of: str | None) -> Draft:
    """Choose each series' lag, unit and treatment, and the equations.

    No choice looks at how well an indicator predicts the target, or at anything that came out after `as_of`.
    """
    series: dict[str, Input] = {}
    for one in inputs.series:
        stem = identifier(one.heading)
        spare = (stem, *(f"{stem}_{number}" for number in range(2, len(series) + 3)))
        series[next(name for name in spare if name not in series)] = one
    if lags is not None:
        describe(lags, inputs)
    given, known = _published(series, as_of)
    levels, reasons = _levels(series, given, known)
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
    series[known.target].choices.setdefault("transform", ("log_diff", "measured in logs"))
    labels = {name: one.label for name, one in series.items() if name != known.target}
    for name in labels:
        own = series[name].choices
        if own.get("transform", [""])[0] not in ANNUAL_CHANGES:  # which need no seasonal step
            own |= treatment(levels[name]) | own
    annual = Unit.named(series[known.target].choices["unit"][0]).seasonal
    return Draft(series, equations(labels, known, annual), inputs.left_out)


def _published(series: Mapping[str, Input], as_of: str | None) -> tuple[dict[str, pd.Series], InformationSet]:
    """Settle the lags and cut the series by them. The result is their values as given, and as mended."""
    given, target = {name: one.values for name, one in series.items()}, next(iter(series))
    lags = {name: (usual_lag(values), "days; assumed, as is usual") for name, values in given.items()}
    lags |= (stated := {name: one.choices["lag"] for name, one in series.items() if "lag" in one.choices})
    if as_of:
        given = published_by(as_of, given, {name: days for name, (days, _) in lags.items()}, target)
    mended = {name: by_month(mend(values)[0]) for name, values in given.items()}
    quarter = mended[target].last_valid_index() + 1
    if not as_of:  # where a series ends today was not known on an earlier day
        lags |= lags_behind(mended, quarter) | stated
    for name, one in series.items():
        one.choices["lag"] = lags[name]
    return given, InformationSet.from_published(mended, target, "level", quarter)


def _levels(
    series: Mapping[str, Input], given: Mapping[str, pd.Series], known: InformationSet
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
        if is_target:
            check_target(given[name], one.label, Unit.named(one.choices.get("unit", ["level"])[0]).is_rate)
        if "unit" not in one.choices and is_target:
            one.choices |= target_unit(values, one.words, [known[other] for other in series if other != name])
        elif "unit" not in one.choices:
            one.choices |= indicator_unit(by_month(given[name]), one.words)
        try:
            unit = Unit.named(one.choices.get("unit", ["level"])[0])
            unit.level(by_month(given[name]).rename(one.label))  # as the study will, before any repair
            levels[name] = unit.level(values)
        except DataError as error:
            if is_target or "name" not in one.options:
                raise
            reasons[name] = str(error)
    return levels, reasons
