"""A copy of all that a report read, so that its notebook reruns wherever the folder goes."""

import shutil
from collections.abc import Mapping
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
    kept, study = dict(given), given["study_file"]
    shutil.rmtree(stage / FOLDER, ignore_errors=True)
    shipped = study_path(study) != Path(study)
    if given.get("data_dir") or not shipped:
        text = copied_study(study_path(study), given.get("data_dir"), stage / FOLDER / "data", "data")
        write_text(stage / FOLDER / "study.toml", text)
        kept |= {"study_file": f"{FOLDER}/study.toml"} | ({"data_dir": ""} if "data_dir" in given else {})
    if given.get("previous"):
        kept["previous"] = f"{FOLDER}/previous_{FILE_NAME}"
        (stage / FOLDER).mkdir(exist_ok=True)
        shutil.copyfile(saved_path(given["previous"]), stage / kept["previous"])
    return kept


def copied_study(path: Path, data_dir: str | None, folder: Path, seen_as: str) -> str:
    """Copy a study's files into `folder`, and return its text for a place that knows it as `seen_as`."""
    files, names = Files.of(path, read_spec(path), data_dir), {}
    folder.mkdir(parents=True, exist_ok=True)

    def copy(file: str) -> str:
        source = files.locate(file)
        if source not in names:
            choices = (f"{n}_{source.name}" if n else source.name for n in count())
            names[source] = next(name for name in choices if not (folder / name).exists())
            if source.exists():
                shutil.copyfile(source, folder / names[source])
        return f"{seen_as}/{names[source]}"

    def repoint(table: Any) -> None:
        for key, value in list(table.items()):
            if isinstance(value, dict):
                repoint(value)
            elif key == "file":
                table[key] = copy(value) if isinstance(value, str) else [copy(file) for file in value]

    document = tomlkit.parse(path.read_text(encoding="utf-8-sig"))
    repoint(document)
    return tomlkit.dumps(document)
