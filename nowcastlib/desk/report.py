"""An analyst's own report, and a folder to start from."""

import json
import shutil
from collections.abc import Callable, Mapping, Sequence
from contextlib import ExitStack
from itertools import count
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import Any

from papermill.translators import PythonTranslator

from nowcastlib.desk.archive import FOLDER, keep_inputs, repointed
from nowcastlib.desk.inference.frames import FrameDraft
from nowcastlib.desk.inference.infer import infer_study
from nowcastlib.desk.inference.inputs import DataFile
from nowcastlib.desk.saved import FILE_NAME
from nowcastlib.errors import NowcastError
from nowcastlib.paths import DATA, NOTEBOOKS
from nowcastlib.publish.document.reports import write_report
from nowcastlib.publish.records import Record, record_path, write_text
from nowcastlib.publish.runner import parameters
from nowcastlib.publish.runner.execute import Job, notebook_text, read_notebook, run_all
from nowcastlib.publish.runner.staging import staged
from nowcastlib.study.files import file_names, study_path
from nowcastlib.study.spec import read_spec

NOTEBOOK = NOTEBOOKS / "nowcast.py"
DRAFT = ".inferred-study.toml"


def report(
    study: str | Sequence[DataFile] | FrameDraft,
    out: Path,
    options: Mapping[str, Any],
    notebook: Path | None = None,
    progress: Callable[[str], None] = print,
    lags: Path | None = None,
) -> None:
    """Report on a study file, a frame, or bare files (target first). `options` are notebook parameters."""
    job = _job(notebook or NOTEBOOK, options)
    if (out / "figures" / "ledger.csv").exists():
        raise NowcastError(f"{out} holds the papers' report. Choose another folder with --out.")
    with staged(out, [job.name]) as stage, ExitStack() as cleanup:
        if isinstance(study, FrameDraft):
            folder = Path(cleanup.enter_context(TemporaryDirectory()))
            job.parameters |= {"study_file": str(study.save(folder)), "inferred": study.statements}
        elif isinstance(study, str):
            job.parameters["study_file"] = study
        else:
            cleanup.callback((out / DRAFT).unlink, missing_ok=True)
            _draft(study, lags, out, job, progress)
        read_spec(study_path(job.parameters["study_file"]))  # a fault here needs no kernel to find
        run_all([job], stage / "figures", progress)
        _set_parameters(job, keep_inputs(job.parameters, stage))
        if isinstance(study, FrameDraft):
            _keep_study(
                repointed(stage / FOLDER / "study.toml", f"{FOLDER}/{{}}".format), out, stage, progress
            )
        elif not isinstance(study, str):
            _keep_study((out / DRAFT).read_text(encoding="utf-8"), out, stage, progress)
        job.save(stage / "report.ipynb")
        record = Record.load(record_path(stage / "figures", job.name))
        saved = _saved(record, stage)
        title = f"{saved['title']}: nowcast for {saved['quarter']}"
        remarks = write_report(title, job.notebook, record, stage, (notebook or NOTEBOOK).parent)
    # For bare data the inference has named the unit, but not what growth on the year leaves in doubt.
    if "reading" in saved and (isinstance(study, str) or saved["measure"] == "yoy"):
        progress(saved["reading"])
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


def _saved(record: Record, stage: Path) -> Any:
    """Move nowcast.json up beside the report, and read it."""
    if FILE_NAME not in record.files:
        raise NowcastError(f"The notebook did not attach {FILE_NAME}. Put its last cell back.")
    saved = json.loads((stage / "figures" / FILE_NAME).rename(stage / FILE_NAME).read_bytes())
    leads = " ".join(block["text"] for block in record.blocks if block["kind"] == "lead")
    if saved.get("measure") == "yoy" and "on the quarter before" in leads:
        raise NowcastError(
            "This notebook leads with growth on the quarter, which this target cannot give. "
            "Leave out --notebook, or move your edits to the notebook of `nowcast new`."
        )
    return saved


def _draft(
    files: Sequence[DataFile], lags: Path | None, out: Path, job: Job, progress: Callable[[str], None]
) -> None:
    """Write the inferred study where its relative paths will hold, under a name of its own for now."""
    given = job.parameters
    text, statements = infer_study(
        files[0], files[1:], out, given.get("as_of"), given.get("exclude", ()), lags
    )
    for statement in statements:
        progress(statement)
    write_text(out / DRAFT, text)
    job.parameters |= {"study_file": str(out / DRAFT), "inferred": statements}


def _keep_study(text: str, out: Path, stage: Path, progress: Callable[[str], None]) -> None:
    """Stage the inferred study. One that is there already may have been edited, so it is kept too."""
    present = out / "study.toml"
    write_text(stage / present.name, text)
    if present.exists() and present.read_bytes() != text.encode():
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
