"""Drafting a study file from bare data files."""

import keyword
import os
import re
import unicodedata
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import tomlkit

from nowcastlib.desk.design import ESTIMATION, equations, treatment
from nowcastlib.errors import DataError
from nowcastlib.paths import check_spelling
from nowcastlib.releases import Releases
from nowcastlib.series import FREQUENCIES, aggregate, as_series, frequency, per_quarter, require_frequency
from nowcastlib.sources.read import read_series
from nowcastlib.study.spec import FORMAT_VERSION

USUAL_TARGET_LAG = 45
FRESHEST_LAG = 15


@dataclass(frozen=True)
class DataFile:
    """A file, with any options that `read_series` needs for it."""

    path: Path
    options: dict[str, Any] = field(default_factory=dict)


@dataclass
class _Draft:
    file: DataFile
    label: str
    series: pd.Series
    found: str
    choices: dict[str, tuple[Any, str]] = field(default_factory=dict)


def infer_study(
    target: DataFile,
    indicators: Sequence[DataFile],
    folder: Path,
    as_of: str | None = None,
    exclude: Sequence[str] = (),
) -> tuple[str, list[str]]:
    """The text of a study file to be saved in `folder`, and a sentence on each series' choices.

    No choice looks at how well an indicator predicts the target. With `as_of`, only the lags are
    read from the files' present ends.
    """
    drafts: dict[str, _Draft] = {}
    for file in (target, *indicators):
        draft = _read(file)
        for other in drafts.values():
            if other.series.equals(draft.series):
                raise DataError(f"{file.path} holds the same series as {other.file.path}. Give it only once.")
        drafts[_identifier(draft.label, drafts)] = draft
    target_name, *names = drafts
    require_frequency(drafts[target_name].series.rename(target.path.name), "Q")
    _infer_lags(drafts[target_name], [drafts[name] for name in names])
    lags = {name: draft.choices["lag"][0] for name, draft in drafts.items()}
    known = Releases({n: d.series for n, d in drafts.items()}, lags, target_name, "level").today(as_of)
    for name, draft in drafts.items():
        draft.series = known[name]
        draft.choices |= _target_choices(known[name]) if name == target_name else treatment(known[name])
    models = equations({name: drafts[name].label for name in names}, known)
    statements = [
        f"{draft.label}: {draft.found}; "
        + "; ".join(f"{k} = {v} ({why})" for k, (v, why) in draft.choices.items())
        for draft in drafts.values()
    ]
    return _text(drafts, models, folder, exclude), statements


def _read(file: DataFile) -> _Draft:
    raw = read_series(file.path, **file.options)
    series = as_series(raw, file.path.name, gaps=True)
    require_frequency(series, "DMQ")
    if series.nunique() < 2:
        raise DataError(f"{file.path} is constant, so it can explain nothing. Leave it out.")
    if frequency(series) == "D":
        return _Draft(file, str(raw.name), aggregate(series, "M"), "daily or weekly, averaged to months")
    return _Draft(file, str(raw.name), series, FREQUENCIES[frequency(series)])


def _identifier(label: str, taken: Collection[str]) -> str:
    """A name that is safe in a formula. The label keeps the user's own text."""
    plain = unicodedata.normalize("NFKD", label).encode("ascii", "ignore").decode().lower()
    stem = "_".join(re.findall(r"[a-z0-9]+", plain))[:30]
    if (
        not stem[:1].isalpha()
        or keyword.iskeyword(stem)
        or re.fullmatch(r"target|constant|pooled|ar_\d+", stem)
    ):
        stem = f"series_{stem}"
    return next(n for n in (stem, *(f"{stem}_{i}" for i in range(2, len(taken) + 3))) if n not in taken)


def _infer_lags(target: _Draft, indicators: list[_Draft]) -> None:
    """Take the files to have been downloaded together, soon after the freshest month came out."""
    start = (target.series.index[-1] + 1).asfreq("M", "start")
    ends = [(draft.series.index[-1].asfreq("M", "end") - start).n + 1 for draft in indicators]
    freshest = min(max(ends), 4)  # series that run on for longer say more about the target's age than theirs
    target.choices["lag"] = (USUAL_TARGET_LAG, "days after the quarter; assumed, as is usual for GDP")
    for draft, end in zip(indicators, ends, strict=True):
        behind = int(np.clip(freshest - end, 0, 2))
        why = f"days after the month; {f'{behind} behind' if behind else 'level with'} the freshest series"
        monthly = per_quarter(draft.series) == 3
        draft.choices["lag"] = (FRESHEST_LAG + 30 * behind, why) if monthly else target.choices["lag"]


def _target_choices(series: pd.Series) -> dict[str, tuple[Any, str]]:
    growth = {"transform": ("log_diff", "growth on the quarter")}
    if series.min() > 0 and series.pct_change().abs().median() < 0.15:
        return growth
    why = "the values look like % growth on the quarter; if they are annual rates, write annualised"
    return {"compound": ("change", why)} | growth


def _text(drafts: dict[str, _Draft], models: dict[str, Any], folder: Path, exclude: Sequence[str]) -> str:
    target = next(iter(drafts))
    document = tomlkit.document()
    document.add(
        tomlkit.comment("Inferred from the files. Check it, then: nowcast report study.toml --out DIR")
    )
    document.update(format_version=FORMAT_VERSION, title=drafts[target].label, target=target)
    document["estimation"] = _commented(
        {}, ESTIMATION | {"exclude": (list(exclude), 'such as ["2020Q1:2021Q4"]')}
    )
    document["series"] = tomlkit.table(is_super_table=True)
    for name, draft in drafts.items():
        plain = {"label": draft.label, "file": _seen_from(folder, draft.file.path), **draft.file.options}
        document["series"].add(name, _commented(plain, draft.choices))
    document["models"] = models
    return tomlkit.dumps(document)


def _commented(plain: dict[str, Any], choices: dict[str, Any]) -> Any:
    table = tomlkit.table()
    table.update(plain)
    for key, (value, why) in choices.items():
        table.add(key, tomlkit.item(value).comment(why))
    return table


def _seen_from(folder: Path, path: Path) -> str:
    try:
        seen = Path(os.path.relpath(path.resolve(), folder.resolve()))
    except ValueError:  # on another drive
        seen = path.resolve()
    check_spelling(seen)
    return seen.as_posix()
