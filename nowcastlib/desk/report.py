"""An analyst's own report, and a folder to start from."""

import json
import shutil
from collections.abc import Callable, Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from papermill.translators import PythonTranslator

from nowcastlib.desk.infer import DataFile, infer_study
from nowcastlib.desk.inputs import keep_inputs
from nowcastlib.desk.saved import FILE_NAME
from nowcastlib.errors import NowcastError
from nowcastlib.paths import DATA, NOTEBOOKS
from nowcastlib.publish import parameters
from nowcastlib.publish.execute import Job, notebook_text, read_notebook, run_all
from nowcastlib.publish.records import Record, record_path, write_text
from nowcastlib.publish.report import write_report
from nowcastlib.publish.staging import staged
from nowcastlib.study.files import file_names, study_path
from nowcastlib.study.spec import read_spec

NOTEBOOK = NOTEBOOKS / "nowcast.py"
DRAFT = ".inferred-study.toml"


def report(
    study: str | Sequence[DataFile],
    out: Path,
    options: Mapping[str, Any],
    notebook: Path | None = None,
    progress: Callable[[str], None] = print,
) -> None:
    """Report on a study file, or on bare files with the target first. `options` are notebook parameters."""
    job = _job(notebook or NOTEBOOK, options)
    if (out / "figures" / "ledger.csv").exists():
        raise NowcastError(f"{out} holds the papers' report. Choose another folder with --out.")
    with staged(out, [job.name]) as stage:
        try:
            if isinstance(study, str):
                job.parameters["study_file"] = study
            else:
                job.parameters["study_file"] = _draft(study, out, job, progress)
                _keep_study(out, stage, progress)
            read_spec(study_path(job.parameters["study_file"]))  # a fault here needs no kernel to find
            run_all([job], stage / "figures", progress)
            _set_parameters(job, keep_inputs(job.parameters, stage))
        finally:
            (out / DRAFT).unlink(missing_ok=True)
        job.save(stage / "report.ipynb")
        record = Record.load(record_path(stage / "figures", job.name))
        if FILE_NAME not in record.files:
            raise NowcastError(f"The notebook did not attach {FILE_NAME}. Put its last cell back.")
        saved = json.loads((stage / "figures" / FILE_NAME).rename(stage / FILE_NAME).read_bytes())
        title = f"{saved['title']}: nowcast for {saved['quarter']}"
        remarks = write_report(title, job.notebook, record, stage, (notebook or NOTEBOOK).parent)
    for block in record.blocks:
        if block["kind"] in ("lead", "warning"):
            progress(("Warning: " if block["kind"] == "warning" else "") + block["text"])
    for remark in remarks:
        progress(remark)


def _job(notebook: Path, options: Mapping[str, Any]) -> Job:
    job = Job("nowcast", read_notebook(notebook), dict(options))
    # Options are set just after the first such cell, so a second would silently undo them.
    for number in _tagged(job, "parameters")[1:]:
        raise NowcastError(
            f"Cell {number + 1} of {notebook} is a second cell tagged parameters. Join it to the first."
        )
    for name in {"study_file", *options} - set(parameters.defaults(job.notebook)):
        raise NowcastError(f"The notebook {notebook} lacks the parameter {name}. Put it back.")
    return job


def _tagged(job: Job, tag: str) -> list[int]:
    return [number for number, cell in enumerate(job.notebook.cells) if tag in cell.metadata.get("tags", ())]


def _set_parameters(job: Job, values: Mapping[str, Any]) -> None:
    for number in _tagged(job, "injected-parameters"):
        job.notebook.cells[number].source = PythonTranslator.codify(values)


def _draft(files: Sequence[DataFile], out: Path, job: Job, progress: Callable[[str], None]) -> str:
    """Write the inferred study where its relative paths will hold, under a name of its own for now."""
    text, statements = infer_study(
        files[0], files[1:], out, job.parameters.get("as_of"), job.parameters.get("exclude", ())
    )
    for statement in statements:
        progress(statement)
    write_text(out / DRAFT, text)
    job.parameters["inferred"] = statements
    return str(out / DRAFT)


def _keep_study(out: Path, stage: Path, progress: Callable[[str], None]) -> None:
    """Stage the inferred study. One that is there already may have been edited, so it is kept too."""
    present, text = out / "study.toml", (out / DRAFT).read_bytes()
    (stage / present.name).write_bytes(text)
    if present.exists() and present.read_bytes() != text:
        spare = next(name for n in count(1) if not (out / (name := f"study-{n}.toml")).exists())
        shutil.copyfile(present, stage / spare)
        progress(f"The earlier {present} will be kept as {spare}.")


def new(folder: Path) -> None:
    """Write the worked example as a study of one's own: its file, its data and its notebook."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise NowcastError(f"{folder} is not an empty folder. Name a new one.")
    example = study_path("example")
    text = example.read_text(encoding="utf-8")
    write_text(
        folder / "study.toml",
        "".join(line for line in text.splitlines(True) if not line.startswith("folder")),
    )
    for name in file_names(read_spec(example)):
        shutil.copyfile(DATA / "us" / name, folder / name)
    source = NOTEBOOK.read_text(encoding="utf-8").replace(
        'study_file = "example"', 'study_file = "study.toml"'
    )
    write_text(folder / NOTEBOOK.name, source)
    write_text(folder / "nowcast.ipynb", notebook_text(read_notebook(folder / NOTEBOOK.name)))
