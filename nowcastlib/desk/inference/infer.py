"""Deciding on a study from bare data."""

from collections.abc import Mapping, Sequence
from pathlib import Path

import pandas as pd

from nowcastlib.desk.diagnostics.processed import check_target
from nowcastlib.desk.diagnostics.repairs import mend
from nowcastlib.desk.inference.default_model import equations, treatment
from nowcastlib.desk.inference.duplicates import is_copy, twins
from nowcastlib.desk.inference.inputs import DataFile, Input, Inputs, read_inputs
from nowcastlib.desk.inference.lags import Lags, describe, lags_assumed, lags_behind, usual_lag
from nowcastlib.desk.inference.study_writer import Draft
from nowcastlib.desk.inference.units import indicator_unit, target_unit
from nowcastlib.errors import DataError, shortlist
from nowcastlib.information_set import InformationSet
from nowcastlib.releases import published_by
from nowcastlib.series import ANNUAL_CHANGES
from nowcastlib.study.files import by_month
from nowcastlib.study.shorthand import identifier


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
    draft = infer(read_inputs(target, indicators, as_of), lags, as_of)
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
    describe({} if lags is None else lags, inputs)
    given, known = _published(series, as_of)
    levels, reasons = _levels(series, given, known)
    target = levels.pop(known.target)
    reasons |= {name: "it is the target in another form" for name in levels if is_copy(known[name], target)}
    for name, original in twins({n: values for n, values in levels.items() if n not in reasons}).items():
        reasons[name] = f"it repeats '{series[original].label}'"
    for name, reason in reasons.items():
        inputs.leave_out(series.pop(name).label, reason)
    if len(series) == 1:
        causes = shortlist([f"{label}: {reason}" for label, reason in inputs.left_out.items()], 5)
        raise DataError(f"No indicator is left. {causes or 'None was given'}. Supply another.")
    series[known.target].choices.setdefault("transform", ("log_diff", "measured in logs"))
    labels = {name: one.label for name, one in series.items() if name != known.target}
    for name, own in ((name, series[name].choices) for name in labels):
        if own.get("transform", [""])[0] not in ANNUAL_CHANGES:  # which need no seasonal step
            own |= treatment(levels[name]) | own
    models = equations(labels, known, series[known.target].unit.seasonal)
    return Draft(series, models, inputs.left_out, lags_assumed(series.values()) if as_of else "")


def _published(series: Mapping[str, Input], as_of: str | None) -> tuple[dict[str, pd.Series], InformationSet]:
    """Settle the lags and cut the series by them. The result is their values as given, and as mended."""
    given, target = {name: one.values for name, one in series.items()}, next(iter(series))
    lags = {name: (usual_lag(values), "days; assumed, as is usual") for name, values in given.items()}
    lags |= (stated := {name: one.choices["lag"] for name, one in series.items() if "lag" in one.choices})
    given = published_by(as_of, given, {n: days for n, (days, _) in lags.items()}, target) if as_of else given
    mended = {name: by_month(mend(values)[0]) for name, values in given.items()}
    quarter = mended[target].last_valid_index() + 1
    # Where a series ends today was not known on an earlier day.
    for name, lag in (lags if as_of else lags | lags_behind(mended, quarter) | stated).items():
        series[name].choices["lag"] = lag
    return given, InformationSet.from_published(mended, target, "level", quarter)


def _levels(
    series: Mapping[str, Input], given: Mapping[str, pd.Series], known: InformationSet
) -> tuple[dict[str, pd.Series], dict[str, str]]:
    """Settle the units. The result is each usable series as a level, and why each other one is not."""
    target, *indicators = series
    one, levels, reasons = series[target], {}, {}
    check_target(given[target], one.heading, one.unit.is_rate)
    if "unit" not in one.choices:
        one.choices |= target_unit(known[target], one.words, [known[name] for name in indicators])
    for name, one in series.items():
        if known[name].nunique() < 2:
            reasons[name] = "it is constant" if known[name].count() else f"it has no value by {known.quarter}"
            continue
        one.choices |= {} if "unit" in one.choices else indicator_unit(by_month(given[name]), one.words)
        try:
            one.unit.level(by_month(given[name]))  # as the study will, before any repair
            levels[name] = one.unit.level(known[name])
        except DataError as error:
            if name == target or "name" not in one.options:
                raise
            reasons[name] = str(error)
    return levels, reasons
