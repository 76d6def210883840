"""One call from a frame, or a study, to a checked nowcast."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, TypeAlias

import pandas as pd

from nowcastlib.desk.diagnostics.nowcast_checks import outlook_findings
from nowcastlib.desk.diagnostics.repairs import repaired, repairs
from nowcastlib.desk.diagnostics.series_checks import data_findings
from nowcastlib.desk.diagnostics.wording import NowcastWarning, worded
from nowcastlib.desk.news import explain_change
from nowcastlib.desk.outlooks import outlook
from nowcastlib.desk.result import Nowcast
from nowcastlib.desk.saved import FILE_NAME, read_nowcast
from nowcastlib.desk.tables import by_size
from nowcastlib.errors import NowcastError
from nowcastlib.series import as_quarters
from nowcastlib.study.load import Study, load_study

if TYPE_CHECKING:
    from nowcastlib.desk.inference.frames import FrameDraft

Earlier: TypeAlias = Nowcast | str | Path | None


def nowcast(
    data: pd.DataFrame | Mapping[str, pd.Series] | Study | str | Path,
    target: str = "gdp",
    *,
    lags: Mapping[str, int] | pd.Series | str | Path | None = None,
    unit: str | Mapping[str, str] | None = None,
    leave_out: Sequence[str] = (),
    as_of: str | date | None = None,
    quarter: str | None = None,
    exclude: Sequence[str] = (),
    coverage: float = 0.8,
    previous: Earlier = None,
    warn: bool = True,
    title: str = "",
) -> Nowcast:
    """Nowcast the column `target` of a dated frame from its other columns, as `nowcast report` would.

    `lags` gives the days from the end of a period to each column's release, and `unit` says what
    the target's values are, or any column's in a dict. Both are otherwise inferred. `data` may also
    be a study or its file, which settles those. `previous` is an earlier result or report. What
    should be checked before publishing is raised as a `NowcastWarning`, unless `warn` is off.
    """
    as_of, quarter = f"{as_of:%Y-%m-%d}" if isinstance(as_of, date) else as_of or "", str(quarter or "")
    exclude = as_quarters(_some(exclude), "exclude")
    source: FrameDraft | str | None
    if isinstance(data, Study | str | Path):
        if lags is not None or unit or leave_out:
            raise NowcastError("lags, unit and leave_out go with a frame. For a study, set them in its file.")
        study, source = (data, None) if isinstance(data, Study) else (load_study(data), str(data))
    else:
        from nowcastlib.desk.inference.frames import draft_frame

        units = {target: unit} if isinstance(unit, str) else unit
        source = draft_frame(
            data,
            target,
            lags=lags,
            units=units,
            leave_out=_some(leave_out),
            as_of=as_of or None,
            exclude=exclude,
        )
        study = source.study
    options = {"as_of": as_of, "quarter": quarter, "exclude": exclude, "coverage": coverage}
    study = study.vary(exclude=sorted({*study.spec.estimation.exclude, *exclude}))
    study = replace(study, spec=study.spec.model_copy(update={"title": title or study.spec.title}))
    result = _checked(study, as_of, quarter, coverage, previous)
    if warn:
        for text in worded(finding for finding in result.findings if finding.serious):
            warnings.warn(text, NowcastWarning, stacklevel=2)
    return replace(result, _publish=partial(_publish, source, options, previous)) if source else result


def _some(names: Sequence[str]) -> Sequence[str]:
    return [names] if isinstance(names, str) else names


def _checked(given: Study, as_of: str, quarter: str, coverage: float, previous: Earlier) -> Nowcast:
    study = repaired(given)
    known, model = study.releases.today(as_of, quarter), study.ensemble()
    result, news = outlook(model, known, coverage, study.spec.estimation.exclude), None
    if previous:
        then = previous.snapshot() if isinstance(previous, Nowcast) else read_nowcast(previous)
        moved = result.contributions.sub(pd.Series(then.contributions, dtype=float), fill_value=0)
        news = explain_change(model, known, then, [*by_size(moved).index, *known.series])
    findings = (
        *repairs(given, study, known, as_of),
        *data_findings(study, known, as_of),
        *outlook_findings(study, known, result),
    )
    return Nowcast(study, known, result, findings, as_of, news)


def _publish(source: "FrameDraft | str", options: dict[str, Any], previous: Earlier, out: Path) -> None:
    from nowcastlib.desk.report import report

    with TemporaryDirectory() as folder:
        if isinstance(previous, Nowcast):
            (Path(folder) / FILE_NAME).write_text(previous.to_json(), encoding="utf-8")
            previous = folder
        given = options | {"previous": str(previous or "")}
        report(source, out, {name: value for name, value in given.items() if value}, progress=lambda _: None)
