"""A data folder: files replaced whole or not at all, and the record of where each came from."""

import datetime
import json
import os
import uuid
from contextlib import suppress
from hashlib import sha256
from pathlib import Path
from typing import Any

import pandas as pd

from nowcastlib.errors import DataError, DownloadError
from nowcastlib.sources.agencies import Source
from nowcastlib.sources.download import Download
from nowcastlib.sources.read import read_series
from nowcastlib.sources.vintages import KEY, read_vintages, vintage_rows

FORMAT_VERSION = 1
TOLERATED_LOSS = 0.1  # agencies do withdraw the odd early observation


class Store:
    """Writes downloads into a folder, and notes each in its `downloads.json`."""

    def __init__(self, folder: Path) -> None:
        self.folder, self.record_path = folder, folder / "downloads.json"
        self.record = self._open_record()

    def save_series(self, name: str, source: Source, download: Download) -> None:
        """Replace a series' file, unless that would lose history."""
        path, series = self._path(name), download.series
        if _has_content(path):
            try:
                kept = read_series(path)
            except DataError as error:
                raise DownloadError(f"cannot compare the reply with {error} Or move it away.") from None
            if kept.index.freq != series.index.freq:
                both = f"the frequency {series.index.freqstr[0]} and the file has {kept.index.freqstr[0]}"
                raise DownloadError(f"the reply has {both}. Check the id, or move the file away.")
            _refuse_loss(kept.dropna().index, series.dropna().index)
        table = pd.DataFrame({"date": series.index.to_timestamp(), "value": series.to_numpy()})
        self._save(name, table, _describe(source, download))

    def save_vintages(self, name: str, source: Source, downloads: list[Download]) -> None:
        """Merge vintages into a series' long table. One that is there already is replaced."""
        name = f"vintages/{name}"
        path = self._path(name)
        tables = dict(list(read_vintages(path).groupby(["series", "vintage"]))) if _has_content(path) else {}
        notes = dict(self.record["files"].get(name, {}).get("vintages", {}))
        for download in downloads:
            rows = vintage_rows(download.series).dropna()
            key = rows["series"].iloc[0], rows["vintage"].iloc[0]
            if key in tables:
                _refuse_loss(pd.Index(tables[key]["date"].dt.date), pd.Index(rows["date"].dt.date))
            tables[key] = rows
            notes[f"{key[1]:%Y-%m-%d}"] = _describe(source, download)
        table = pd.concat(tables.values()).sort_values(KEY)
        self._save(name, table, {"vintages": dict(sorted(notes.items()))})

    def _path(self, name: str) -> Path:
        if Path(name).anchor or ".." in Path(name).parts:
            raise DownloadError(f"the file must lie inside {self.folder}.")
        if Path(name).suffix.lower() != ".csv":
            raise DownloadError("a download is saved as CSV, so the file's name must end in .csv.")
        return self.folder / name

    def _save(self, name: str, table: pd.DataFrame, note: dict[str, Any]) -> None:
        content = table.to_csv(index=False, lineterminator="\n", date_format="%Y-%m-%d").encode("utf-8")
        _replace(self.folder / name, content)
        self.record["files"][name] = {"sha256": sha256(content).hexdigest(), **note}
        _replace(self.record_path, f"{json.dumps(self.record, indent=2, ensure_ascii=False)}\n".encode())

    def _open_record(self) -> dict[str, Any]:
        if not self.record_path.exists():
            return {"format_version": FORMAT_VERSION, "files": {}}
        with suppress(OSError, ValueError, LookupError, TypeError):
            record = json.loads(self.record_path.read_bytes())
            if record["format_version"] == FORMAT_VERSION and isinstance(record["files"], dict):
                return record
        raise DownloadError(f"{self.record_path} lacks format_version {FORMAT_VERSION}. Move it away.")


def _has_content(path: Path) -> bool:
    return path.exists() and path.stat().st_size > 0


def _refuse_loss(kept: pd.Index, offered: pd.Index) -> None:
    lost = kept.difference(offered)
    if offered.max() < kept.max() or len(lost) > TOLERATED_LOSS * len(kept):
        raise DownloadError(
            f"the reply runs from {offered.min()} to {offered.max()} and lacks {len(lost)} of the file's "
            f"{len(kept)} periods, so it looks partial. If it is right, move the file away and fetch again."
        )


def _describe(source: Source, download: Download) -> dict[str, Any]:
    series = download.series
    return {
        **source.model_dump(exclude_none=True),
        "label": series.name,
        "retrieved": datetime.datetime.now(datetime.UTC).isoformat(timespec="seconds"),
        "first": str(series.index[0]),
        "last": str(series.index[-1]),
        "replies": [{"url": url, "sha256": sha256(content).hexdigest()} for url, content in download.replies],
    }


def _replace(path: Path, content: bytes) -> None:
    """Write beside the file and rename, so that an interruption leaves the old one whole."""
    path.parent.mkdir(parents=True, exist_ok=True)
    draft = path.with_name(f".{uuid.uuid4().hex}.part")
    try:
        with draft.open("wb") as file:
            file.write(content)
            file.flush()
            os.fsync(file.fileno())
        draft.replace(path)
    finally:
        draft.unlink(missing_ok=True)
