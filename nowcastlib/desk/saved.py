"""nowcast.json: a nowcast, and all that a later report needs to explain a change from it."""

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
from nowcastlib.desk.news import News, Snapshot
from nowcastlib.desk.outlooks import Outlook
from nowcastlib.desk.tables import reading
from nowcastlib.errors import DataError
from nowcastlib.information_set import InformationSet
from nowcastlib.series import as_quarter, frequency
from nowcastlib.study.load import Study

FORMAT_VERSION = 1
FILE_NAME = "nowcast.json"


def nowcast_json(
    study: Study,
    known: InformationSet,
    result: Outlook,
    as_of: str = "",
    news: News | None = None,
    findings: Sequence[Finding] | None = None,
) -> str:
    """The file's text, which docs/your-data.md describes. Without `findings`, it runs the checks itself."""
    if findings is None:
        findings = [*data_findings(study, known, as_of), *outlook_findings(study, known, result)]
    content = {
        "format_version": FORMAT_VERSION,
        "title": study.spec.title,
        "quarter": str(result.quarter),
        "as_of": as_of or None,
        "measure": result.measure,
        **_numbers(result.rates.loc["qoq"]),
        "coverage": result.coverage,
        "annualised": _numbers(result.rates.loc["annualised"]),
        "yoy": _numbers(result.rates.loc["yoy"]),
        "warnings": worded(findings),
        "findings": [asdict(finding) for finding in findings],
        "reading": reading(study),
        "models": _numbers(result.members),
        "contributions": _numbers(result.contributions),
        "change": news
        and {"previous": news.before, "parts": _numbers(news.parts), "releases": _numbers(news.releases)},
        "stand_ins": study.stand_ins,
        "inputs": [{"file": path.name, "sha256": digest} for path, digest in study.files.checksums.items()],
        "target": known.target,
        "series": {
            name: {
                "label": study.label(name),
                "frequency": frequency(values),
                "first": str(values.index[0]),
                "values": [None if pd.isna(value) else value for value in values],
            }
            for name, values in known.series.items()
            if len(values)
        },
    }
    return json.dumps(content, indent=1, ensure_ascii=False, allow_nan=False) + "\n"


def _numbers(values: pd.Series) -> dict[str, float | None]:
    return {str(name): None if pd.isna(value) else round(value, 12) + 0.0 for name, value in values.items()}


def saved_path(report: str | Path) -> Path:
    return Path(report) / FILE_NAME if Path(report).is_dir() else Path(report)


def read_nowcast(report: str | Path) -> Snapshot:
    """The nowcast that an earlier report saved, given its folder or its nowcast.json."""
    path = saved_path(report)
    try:
        content = json.loads(path.read_bytes(), parse_constant=int)  # int refuses NaN and Infinity
        if not content["format_version"] > FORMAT_VERSION:
            series = {name: _series(stored) for name, stored in content["series"].items()}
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
            )
    except OSError as error:
        raise DataError(f"Cannot open {path}: {error.strerror}. Name an earlier report's folder.") from None
    except (ValueError, KeyError, TypeError, AttributeError):
        raise DataError(f"{path} is damaged, or is no saved nowcast. Run that report again.") from None
    raise DataError(f"{path} has format_version {content['format_version']}. Upgrade nowcast-compendium.")


def _series(stored: dict[str, Any]) -> pd.Series:
    index = pd.period_range(stored["first"], periods=len(stored["values"]), freq=stored["frequency"])
    return pd.Series(stored["values"], index, dtype=float)
