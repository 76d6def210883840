"""Downloading a study's series afresh."""

from collections.abc import Callable, Sequence
from datetime import date
from pathlib import Path

from nowcastlib.errors import NowcastError
from nowcastlib.paths import DATA, check_spelling
from nowcastlib.sources.fetch import fetch
from nowcastlib.study.files import study_path
from nowcastlib.study.spec import read_spec


def refresh(
    study: str, data_dir: Path | None, vintages: Sequence[date], progress: Callable[[str], None]
) -> None:
    """Fetch every series that has a source, into `data_dir` or else over the study's own files."""
    path = study_path(study)
    spec = read_spec(path)
    sourced = [series for series in spec.variants if series.source]
    if not sourced:
        raise NowcastError(
            f'No series of {path} has a source. Add, say, source = {{ agency = "fred", id = "GDPC1" }}.'
        )
    places = {
        data_dir / (spec.folder or "") / Path(one.files[0]).name
        if data_dir
        else path.parent / one.files[0]: one.source
        for one in sourced
    }
    for place in places:
        check_spelling(place.name)
    folders = {place.parent.resolve() for place in places}
    if any(folder.is_relative_to(DATA) for folder in folders):
        raise NowcastError("The shipped data stay as they are. Name a folder for the downloads with --data.")
    if len(folders) > 1:
        raise NowcastError(f"The files to download for {path} lie in several folders. Name one with --data.")
    if unsourced := [file for series in spec.variants if not series.source for file in series.files]:
        progress(f"No source is given for: {', '.join(dict.fromkeys(unsourced))}")
    sources = {place.name: source for place, source in places.items() if source}
    fetch(sources, folders.pop(), vintages=vintages, progress=progress)
