"""A study from a DataFrame, by the same inference as from files."""

import re
import tomllib
from collections.abc import Iterable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import pandas as pd

from nowcastlib.desk.inference.infer import infer
from nowcastlib.desk.inference.inputs import Input, Inputs, check_count
from nowcastlib.desk.inference.lags import Lags
from nowcastlib.errors import DataError, NowcastError, check_choice
from nowcastlib.series import FREQUENCIES, as_date, as_series, frequency
from nowcastlib.study.files import Files
from nowcastlib.study.load import Study, assemble
from nowcastlib.study.spec import validate


@dataclass(frozen=True, repr=False, eq=False)
class FrameDraft:
    """A study with no files, what was inferred for it, and the content of the files that would hold it."""

    study: Study
    statements: list[str]
    caution: str
    text: str
    held: Mapping[Path, dict[str, pd.Series]]

    def save(self, folder: Path) -> Path:
        """Write the study file and its data, and return the study file's path."""
        folder.mkdir(parents=True, exist_ok=True)
        for path, columns in self.held.items():
            pd.DataFrame(columns).sort_index().to_csv(folder / path, index_label="date", lineterminator="\n")
        (folder / "study.toml").write_text(self.text, encoding="utf-8", newline="\n")
        return folder / "study.toml"


def draft_frame(
    frame: pd.DataFrame | Mapping[str, pd.Series],
    target: str,
    *,
    lags: Lags | None = None,
    units: Mapping[str, str] | None = None,
    leave_out: Iterable[str] = (),
    as_of: str | None = None,
    exclude: Sequence[str] = (),
    title: str = "",
) -> FrameDraft:
    """Infer a study from a frame on dates or periods, or from Series by name, as `nowcast report` does."""
    unwanted = [leave_out] if isinstance(leave_out, str) else list(map(str, leave_out))
    draft = infer(_inputs(_columns(frame), str(target), units or {}, unwanted, as_of), lags, as_of)
    held: dict[Path, dict[str, pd.Series]] = {}
    for name, one in draft.series.items():
        # Other labels stay out of the data files, where a reader or a spreadsheet might act on them.
        plain = re.fullmatch(r"[A-Za-z]\w*", one.heading, re.ASCII) and one.heading.lower() == name
        one.options["name"] = one.heading if plain else name
        held.setdefault(one.path, {})[one.options["name"]] = one.values
    text = draft.text(None, exclude, title)
    files = Files(Path(), held={name: values for file in held.values() for name, values in file.items()})
    study = assemble(validate(tomllib.loads(text), "The inferred study"), files, {}, as_of or "")
    return FrameDraft(study, draft.statements(), draft.caution, text, held)


def _columns(frame: Any) -> dict[str, pd.Series]:
    if not isinstance(frame, pd.DataFrame | Mapping):
        raise NowcastError("Give a DataFrame with a column for each series, or a dict of Series.")
    if isinstance(frame, pd.DataFrame) and pd.api.types.is_numeric_dtype(frame.index) and frame.size:
        dated = [name for name in frame if str(name).lower() in ("date", "period", "time", "month")]
        dated += list(frame.select_dtypes(exclude="number"))
        frame = frame.set_index(dated[0]) if dated else frame
    labels = pd.Index([" ".join(map(str, n)) if isinstance(n, tuple) else str(n) for n in frame])
    if labels.has_duplicates:
        raise DataError(f"Two columns are called '{labels[labels.duplicated()][0]}'. Rename one.")
    return dict(zip(labels, (frame[name] for name in frame), strict=True))


def _inputs(
    columns: dict[str, pd.Series], target: str, units: Any, unwanted: list[str], as_of: Any
) -> Inputs:
    if not isinstance(units, Mapping):
        raise NowcastError(f"Give units by column, as in {{'{target}': 'yoy'}}.")
    for name in (target, *units, *unwanted):
        check_choice("column", name, columns)
    names = [target, *(name for name in columns if name not in (target, *unwanted))]
    check_count(len(names) - 1, "leave_out")
    inputs = Inputs(headings=set(columns))
    for name in names:
        try:
            values = _values(columns[name], name, as_of, name == target)
            file = Path(f"{FREQUENCIES[frequency(values)]}.csv")
            inputs.add(Input(name, values, file, {"name": name, "decimal": "."}, name), units.get(name))
        except DataError as error:
            if name == target:
                raise
            inputs.leave_out(name, str(error))
    return inputs


def _values(column: Any, name: str, as_of: str | None, is_target: bool) -> pd.Series:
    """A column from its first value to its last or, if that will not do, its rows up to `as_of`."""
    with suppress(DataError):
        values = as_series(as_series(column, name, gaps=True).dropna(), gaps=True)
        if not is_target or frequency(values) == "Q":
            return values
    with suppress(ValueError, AttributeError):  # what has no dates is refused below
        column = column[pd.PeriodIndex(column.index.astype(str), freq="D").start_time <= as_date(as_of)]
    return as_series(as_series(column, name, gaps=True).dropna(), gaps=True)
