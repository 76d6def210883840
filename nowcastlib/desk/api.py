"""One call from a frame, or a study, to a checked nowcast."""

from __future__ import annotations

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import replace
from datetime import date
from functools import partial
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import TYPE_CHECKING, Any, TypeAlias

import pandas as pd

from nowcastlib.desk.diagnostics.nowcast_checks import outlook_findings, prioritised
from nowcastlib.desk.diagnostics.processed import check_target
from nowcastlib.desk.diagnostics.repairs import repaired
from nowcastlib.desk.diagnostics.series_checks import data_findings
from nowcastlib.desk.diagnostics.wording import NowcastWarning, worded
from nowcastlib.desk.news import explain_change, last_days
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
    lags: Mapping[str, Any] | pd.Series | pd.DataFrame | str | Path | None = None,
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
    """Nowcast quarterly growth from a frame or a study, and check the result, as `nowcast report` does.

    The data are first cut at `as_of`. Then units, transforms and the model are inferred (for a frame),
    evident faults are repaired, the model is run, and the series and the nowcast are checked.

    Parameters
    ----------
    data : DataFrame, mapping of str to Series, Study, str or Path
        A column or Series for each variable, on dates or periods, as published: not filled or rescaled.
        In a monthly frame, a quarterly column has one value a quarter. Or else a study or its file, which
        settles `target`, `lags`, `unit` and `leave_out`.
    target : str
        The quarterly column to nowcast.
    lags : mapping, Series, DataFrame, str or Path, optional
        By column, the days from the end of a period to its release, as in `{"gdp": 45}`. A DataFrame, a
        file or a mapping of dicts may give any of `lag`, `label`, `group`, `unit` and `transform`, as in
        `{"ip": {"lag": 40, "label": "Production", "group": "Hard data"}}`. Other lags are guessed.
    unit : str or mapping of str to str, optional
        What the target's values are, or any column's: "level", "unadjusted", "ytd", or growth in per cent,
        "qoq", "mom", "annualised" or "yoy". A rate may end in "_fraction" or "_index". By default, inferred.
    leave_out : sequence of str
        Columns to do without.
    as_of : str or date, optional
        Use only what the lags say was published by this day, such as "2026-02-20". Give `lags` with it:
        a monthly series without one is taken to come out 15 days after its month.
    quarter : str, optional
        The quarter to nowcast, such as "2026Q2". By default, the first without a published target.
    exclude : sequence of str
        Quarters to leave out of estimation and of the bands, such as `["2020Q1:2021Q4"]`.
    coverage : float
        The share of outcomes that the band should hold, between 0 and 1.
    previous : Nowcast, str or Path, optional
        An earlier result, or an earlier report's folder, from which to explain the change.
    warn : bool
        Whether to raise the warnings that a report would put beside its headline.
    title : str, optional
        The report's title. By default the study's, or for a frame the target's label.

    Returns
    -------
    Nowcast
        Growth in per cent with its band, contributions, path, track record and warnings.

    Raises
    ------
    NowcastError
        If the data or an argument cannot be used. The message names the cause and the remedy.

    Warns
    -----
    NowcastWarning
        At most three times, for what could move this nowcast materially.
    UserWarning
        If a replay had to assume a lag.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> series = nc.load_study("us").series
    >>> data = {name: series[name] for name in ("gdp", "retail", "payems")}
    >>> lags = {"gdp": 30, "retail": 15, "payems": {"lag": 7, "label": "Payrolls"}}
    >>> result = nc.nowcast(data, lags=lags, as_of="2018-06-20", warn=False)
    >>> str(result.quarter), result.study.label("payems")
    ('2018Q2', 'Payrolls')
    """
    as_of, quarter = f"{as_of:%Y-%m-%d}" if isinstance(as_of, date) else as_of or "", str(quarter or "")
    exclude = as_quarters([exclude] if isinstance(exclude, str) else exclude, "exclude")
    source: FrameDraft | str | None
    if isinstance(data, Study | str | Path):
        if lags is not None or unit or leave_out:
            raise NowcastError("lags, unit and leave_out go with a frame. For a study, set them in its file.")
        source = None if isinstance(data, Study) else str(data)
        study = data if isinstance(data, Study) else load_study(data, as_of=as_of)
        study = study.as_of(as_of) if as_of else study
    else:
        from nowcastlib.desk.inference.frames import draft_frame

        units = {target: unit} if isinstance(unit, str) else unit
        given = {"leave_out": leave_out, "as_of": as_of, "exclude": exclude, "title": title}
        source = draft_frame(data, target, lags=lags, units=units, **given)  # type: ignore[arg-type]
        study = source.study
        if warn and source.caution:
            warnings.warn(f"{source.caution}.", stacklevel=2)
    options = {"as_of": as_of, "quarter": quarter, "exclude": exclude, "coverage": coverage, "title": title}
    study = study.vary(exclude=sorted({*study.spec.estimation.exclude, *exclude}))
    study = replace(study, spec=study.spec.model_copy(update={"title": title or study.spec.title}))
    result = _checked(study, as_of, quarter, coverage, previous)
    if warn:
        for text in worded(finding for finding in result.findings if finding.serious):
            warnings.warn(text, NowcastWarning, stacklevel=2)
    return replace(result, _publish=partial(_publish, source, options, previous)) if source else result


def _checked(given: Study, as_of: str, quarter: str, coverage: float, previous: Earlier) -> Nowcast:
    target = given.spec.target
    check_target(given.given[target], given.label(target), given.unit(target).is_rate)
    study, repairs = repaired(given, quarter)
    known, model = study.releases.today(quarter=quarter), study.ensemble()
    result, news = outlook(model, known, coverage, study.spec.estimation.exclude), None
    if previous:
        then = previous.snapshot() if isinstance(previous, Nowcast) else read_nowcast(previous)
        moved = result.contributions.sub(pd.Series(then.contributions, dtype=float), fill_value=0)
        news = explain_change(model, known, then, [*by_size(moved).index, *known.series], last_days(study))
    findings = [*repairs, *data_findings(study, known, as_of), *outlook_findings(study, known, result)]
    return Nowcast(study, known, result, tuple(prioritised(findings, study, known, result)), as_of, news)


def _publish(source: FrameDraft | str, options: dict[str, Any], previous: Earlier, out: Path) -> None:
    from nowcastlib.desk.report import report

    with TemporaryDirectory() as folder:
        if isinstance(previous, Nowcast):
            (Path(folder) / FILE_NAME).write_text(previous.to_json(), encoding="utf-8")
            previous = folder
        given = options | {"previous": str(previous or "")}
        report(source, out, {name: value for name, value in given.items() if value}, progress=lambda _: None)
