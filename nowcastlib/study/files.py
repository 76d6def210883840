"""Finding a study's files, with a data folder laid over them, and making series of them."""

import warnings
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field
from hashlib import sha256
from pathlib import Path
from typing import Any

import pandas as pd

from nowcastlib.errors import DataError, LeftOutWarning, unknown
from nowcastlib.paths import DATA, PAPERS, check_spelling
from nowcastlib.series import aggregate, as_series, frequency, require_frequency
from nowcastlib.sources.read import read_plain, read_table
from nowcastlib.study.spec import SeriesSpec, StudySpec, read_spec

NOT_SERIES = ("downloads.json", "vintages", "catalog.csv", "Thumbs.db", "desktop.ini")
PAGES = (".md", ".toml")


def study_path(study: str | Path) -> Path:
    """The file of a shipped study (us, portugal, example), or else the path as given."""
    shipped = {name: DATA / name / "study.toml" for name in PAPERS}
    shipped["example"] = DATA / "us" / "example.toml"
    return shipped.get(str(study), Path(study))


def file_names(spec: StudySpec) -> set[str]:
    """Every file that a study may read."""
    return {Path(file).name for variant in spec.variants for file in variant.files}


def check_data_folder(folder: Path) -> None:
    """Refuse a folder for the papers that holds anything they would pass over, such as a misspelt file."""
    _refuse_strangers(folder, sorted(PAPERS), "entry")
    if not (present := [paper for paper in PAPERS if (folder / paper).exists()]):
        raise DataError(f"{folder} holds no data. Put your files in its subfolders us/ and portugal/.")
    for paper in present:
        shipped = {path.name for path in (DATA / paper).glob("*.csv")}
        _refuse_strangers(folder / paper, sorted(shipped | file_names(read_spec(study_path(paper)))), "file")


def _refuse_strangers(folder: Path, expected: Sequence[str], kind: str) -> None:
    if not folder.is_dir():
        raise DataError(f"The data folder {folder} does not exist. Check its path.")
    for path in sorted(folder.iterdir()):
        if path.name not in (*expected, *NOT_SERIES) and path.suffix not in PAGES and path.name[0] != ".":
            raise DataError(f"{folder}: {unknown(kind, path.name, expected)} Rename it or move it away.")


@dataclass
class Files:
    """A study's folder, under an optional overlay.

    `checksums` records the files that were read, and `left_out` what the reader passed over in them.
    `held` stands in for files, by heading.
    """

    home: Path
    overlay: Path | None = None
    checksums: dict[Path, str] = field(default_factory=dict)
    left_out: list[str] = field(default_factory=list)
    held: Mapping[str, pd.Series] = field(default_factory=dict)
    _read: dict[tuple[Any, ...], Any] = field(default_factory=dict)

    @classmethod
    def of(cls, path: Path, spec: StudySpec, data_dir: str | Path | None) -> "Files":
        overlay = Path(data_dir) / (spec.folder or "") if data_dir else None
        if overlay and spec.folder in PAPERS:
            check_data_folder(overlay.parent)
        elif overlay:
            _refuse_strangers(overlay, sorted(file_names(spec)), "file")
        return cls(path.parent, overlay)

    def locate(self, file: str) -> Path:
        check_spelling(file)
        laid_over = self.overlay and self.overlay / Path(file).name
        return laid_over if laid_over and laid_over.exists() else self.home / file

    def has(self, spec: SeriesSpec) -> bool:
        return all(self.locate(file).exists() for file in spec.files)

    def read(self, name: str, spec: SeriesSpec, as_of: str = "") -> pd.Series:
        """The values in a series' file, or the mean of its several files by month or quarter."""
        parts = []
        for path in map(self.locate, spec.files):
            values = self._pick(path, as_of, **spec.read_options)
            require_frequency(series := as_series(values, spec.name or path.name, gaps=True), "DMQ")
            parts.append(by_month(series) if len(spec.files) > 1 else series)
        if len({frequency(part) for part in parts}) > 1:
            raise DataError(f"The files of '{name}' differ in frequency. Average files of one frequency.")
        return (sum(parts[1:], parts[0]) / len(parts)).rename(name)

    def _pick(self, path: Path, as_of: str, name: str | None = None, **options: Any) -> pd.Series:
        """One series of a file, which is read once however many it gives."""
        if name is not None and name in self.held:
            return self.held[name]
        if (key := (path, name is None, *options.items())) not in self._read:
            plain = read_plain(path) if name is None and not options else None
            with warnings.catch_warnings(record=True, action="always", category=LeftOutWarning) as said:
                self._read[key] = read_table(path, **options) if plain is None else plain
            self.left_out += [str(one.message).replace(str(path), path.name) for one in said]
            self.checksums[path] = sha256(path.read_bytes()).hexdigest()
        if isinstance(self._read[key], pd.Series):
            return self._read[key]
        from nowcastlib.study.earlier_rows import pick  # the papers' plain files have no need of it

        return pick(self._read[key], name, options, as_of)


def by_month(values: pd.Series) -> pd.Series:
    """Daily or weekly values as monthly averages, and any others as they are."""
    return aggregate(values, "M") if frequency(values) == "D" else values
