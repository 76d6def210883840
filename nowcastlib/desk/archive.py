"""A copy of all that a report read, so that its notebook reruns wherever the folder goes."""

import shutil
from collections.abc import Callable, Mapping
from functools import cache
from itertools import count
from pathlib import Path
from typing import Any

import tomlkit

from nowcastlib.desk.saved import FILE_NAME, saved_path
from nowcastlib.publish.records import write_text
from nowcastlib.study.files import Files, study_path
from nowcastlib.study.spec import read_spec

FOLDER = "figures/inputs"


def keep_inputs(given: Mapping[str, Any], stage: Path) -> dict[str, Any]:
    """Copy what a notebook's parameters name into a staged report. Returns parameters for the copies."""
    kept, study, folder = dict(given), study_path(given["study_file"]), stage / FOLDER
    folder.mkdir()
    if given.get("data_dir") or study == Path(given["study_file"]):  # a shipped study is found anywhere
        files = Files.of(study, read_spec(study), given.get("data_dir"))
        write_text(folder / "study.toml", repointed(study, _copier(files, folder)))
        kept |= {"study_file": f"{FOLDER}/study.toml"} | ({"data_dir": ""} if "data_dir" in given else {})
    if given.get("previous"):
        kept["previous"] = f"{FOLDER}/previous_{FILE_NAME}"
        shutil.copyfile(saved_path(given["previous"]), stage / kept["previous"])
    return kept


def _copier(files: Files, folder: Path) -> Callable[[str], str]:
    """Copies a study's file into a folder, and says where it went. Namesakes get a number."""

    @cache
    def copy(file: str) -> str:
        source = files.locate(file)
        choices = (f"data/{n}_{source.name}" if n else f"data/{source.name}" for n in count())
        name = next(name for name in choices if not (folder / name).exists())
        if source.exists():  # an optional series, or one with a stand-in, may have no file
            shutil.copyfile(source, folder / name)
        return name

    (folder / "data").mkdir()
    return copy


def repointed(study: Path, move: Callable[[str], str]) -> str:
    """A study file's text, with each data file's path changed by `move`."""

    document = tomlkit.parse(study.read_text(encoding="utf-8-sig"))
    series = list(document.get("series", {}).values())
    stand_ins = [one for table in series for one in table.get("stand_ins", {}).values()]
    for table in [*series, *stand_ins, *document.get("columns", [])]:
        if file := table.get("file"):
            table["file"] = move(file) if isinstance(file, str) else list(map(move, file))
    return tomlkit.dumps(document)
