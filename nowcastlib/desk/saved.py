"""nowcast.json: a nowcast, and all that a later report needs to explain a change from it."""

from __future__ import annotations

import json
import math
from collections.abc import Sequence
from dataclasses import asdict
from pathlib import Path
from typing import Any

import pandas as pd

from nowcastlib.desk.diagnostics.nowcast_checks import outlook_findings
from nowcastlib.desk.diagnostics.series_checks import data_findings
from nowcastlib.desk.diagnostics.wording import Finding, worded
from nowcastlib.desk.news import News, Snapshot, last_days
from nowcastlib.desk.outlooks import Outlook
from nowcastlib.desk.tables import by_group, reading
from nowcastlib.errors import DataError
from nowcastlib.information_set import InformationSet
from nowcastlib.series import as_quarter, frequency
from nowcastlib.study.load import Study

FORMAT_VERSION = 2
FILE_NAME = "nowcast.json"


def nowcast_json(
    study: Study,
    known: InformationSet,
    result: Outlook,
    as_of: str = "",
    news: News | None = None,
    findings: Sequence[Finding] | None = None,
    outlooks: Sequence[Outlook] = (),
) -> str:
    """The text of nowcast.json, whose keys the manual describes. `Nowcast.to_json` is the short way.

    Parameters
    ----------
    study : Study
        The study that was nowcast.
    known : InformationSet
        What the model saw. The file holds a copy, which a later report needs to explain its change.
    result : Outlook
        The nowcast.
    as_of : str, optional
        The day that was replayed, such as "2026-02-20".
    news : News, optional
        The change since an earlier nowcast.
    findings : sequence, optional
        The warnings, as in `Nowcast.findings`. By default the checks are run here.
    outlooks : sequence of Outlook, optional
        Every quarter to list under ``quarters``. By default, `result` alone.

    Returns
    -------
    str
        JSON, with growth in per cent and null for a missing number.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> import json
    >>> study = nc.load_study("us")
    >>> known = study.releases.today("2019-11-20")
    >>> json.loads(nc.nowcast_json(study, known, nc.outlook(study.ensemble(), known)))["quarter"]
    '2019Q4'
    """
    if findings is None:
        findings = [*data_findings(study, known, as_of), *outlook_findings(study, known, result)]
    days = last_days(study)
    content = {
        "format_version": FORMAT_VERSION,
        "title": study.spec.title,
        "as_of": as_of or None,
        "measure": result.measure,
        "coverage": result.coverage,
        "band": result.band,
        **_quarter(result),
        "quarters": [_quarter(one) for one in outlooks or [result]],
        "warnings": worded(findings),
        "findings": [asdict(finding) for finding in findings],
        "reading": reading(study),
        "models": _numbers(result.members),
        "contributions": _numbers(result.contributions),
        "groups": _numbers(by_group(study, result.contributions)),
        "change": news
        and {"previous": news.before, "parts": _numbers(news.parts), "releases": _numbers(news.releases)},
        "stand_ins": study.stand_ins,
        "inputs": [{"file": path.name, "sha256": digest} for path, digest in study.files.checksums.items()],
        "target": known.target,
        "series": {
            name: {
                "label": study.label(name),
                "group": study.group(name) or None,
                "last_day": days.get(name),
                "frequency": frequency(values),
                "first": str(values.index[0]),
                "values": [None if pd.isna(value) else value for value in values],
            }
            for name, values in known.series.items()
            if len(values)
        },
    }
    return json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def _quarter(result: Outlook) -> dict[str, Any]:
    rates = {name: _numbers(rate) for name, rate in result.rates.iterrows()}
    chance = _numbers(pd.Series({"chance_of_fall": result.chance_of_fall}))
    return {"quarter": str(result.quarter), **rates.pop("qoq"), **rates, **chance}


def _numbers(values: pd.Series) -> dict[str, float | None]:
    return {str(name): None if pd.isna(value) else round(value, 12) + 0.0 for name, value in values.items()}


def saved_path(report: str | Path) -> Path:
    return Path(report) / FILE_NAME if Path(report).is_dir() else Path(report)


def read_nowcast(report: str | Path) -> Snapshot:
    """The nowcast that an earlier report saved, in this release's format or any before it.

    Parameters
    ----------
    report : str or Path
        The report's folder, or its nowcast.json.

    Returns
    -------
    Snapshot
        What `explain_change` takes: the ``quarter``, the quarter-on-quarter ``nowcast`` and the ``yoy``
        one in per cent, and the ``series`` that they were made from.

    Raises
    ------
    DataError
        If the file is missing or damaged, or comes from a later release.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> import pathlib, tempfile
    >>> result = nc.nowcast("us", as_of="2019-11-20", warn=False)
    >>> with tempfile.TemporaryDirectory() as folder:
    ...     _ = pathlib.Path(folder, "nowcast.json").write_text(result.to_json(), encoding="utf-8")
    ...     print(nc.read_nowcast(folder).quarter)
    2019Q4
    """
    path = saved_path(report)
    try:
        content = json.loads(path.read_bytes(), parse_constant=int)  # int refuses NaN and Infinity
        if not content["format_version"] > FORMAT_VERSION:
            stored = content["series"]
            series = {name: _series(one) for name, one in stored.items()}
            target = series[content["target"]].rename(content["target"])
            quarterly = math.nan if content.get("measure") == "yoy" else float(content["nowcast"])
            annual = content.get("yoy", {}).get("nowcast")
            return Snapshot(
                as_quarter(content["quarter"]),
                quarterly,
                str(target.name),
                series,
                math.nan if annual is None else float(annual),
                {name: float(part or 0) for name, part in content.get("contributions", {}).items()},
                {name: str(one["last_day"]) for name, one in stored.items() if one.get("last_day")},
            )
    except OSError as error:
        raise DataError(f"Cannot open {path}: {error.strerror}. Name an earlier report's folder.") from None
    except (ValueError, KeyError, TypeError, AttributeError):
        raise DataError(f"{path} is damaged, or is no saved nowcast. Run that report again.") from None
    raise DataError(f"{path} has format_version {content['format_version']}. Upgrade nowcast-compendium.")


def _series(stored: dict[str, Any]) -> pd.Series:
    index = pd.period_range(stored["first"], periods=len(stored["values"]), freq=stored["frequency"])
    return pd.Series(stored["values"], index, dtype=float)
