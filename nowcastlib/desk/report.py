"""An analyst's own report, and a folder to start from."""

import json
import shutil
from collections.abc import Callable, Mapping, Sequence
from itertools import count
from pathlib import Path
from typing import Any

from nowcastlib.desk.infer import DataFile, infer_study
from nowcastlib.desk.saved import FILE_NAME
from nowcastlib.errors import NowcastError
from nowcastlib.paths import DATA, NOTEBOOKS
from nowcastlib.publish import parameters
from nowcastlib.publish.execute import Job, notebook_text, read_notebook, run_all
from nowcastlib.publish.records import Record, record_path, write_text
from nowcastlib.publish.render import write_reports
from nowcastlib.publish.report import sources_block, versions_block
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
    job = Job("nowcast", read_notebook(notebook or NOTEBOOK), dict(options))
    for name in {"study_file", *options} - set(parameters.defaults(job.notebook)):
        raise NowcastError(f"The notebook {notebook} lacks the parameter {name}. Put it back.")
    if (out / "figures" / "ledger.csv").exists():
        raise NowcastError(f"{out} holds the papers' report. Choose another folder with --out.")
    with staged(out, [job.name]) as stage:
        try:
            job.parameters["study_file"] = (
                study if isinstance(study, str) else _draft(study, out, job, progress)
            )
            if not isinstance(study, str):
                _keep_study(out, stage, progress)
            read_spec(study_path(job.parameters["study_file"]))  # a fault here needs no kernel to find
            run_all([job], stage / "figures", progress)
        finally:
            (out / DRAFT).unlink(missing_ok=True)
        write_text(stage / "report.ipynb", notebook_text(job.notebook).replace(DRAFT, "study.toml"))
        record = Record.load(record_path(stage / "figures", job.name))
        if FILE_NAME not in record.files:
            raise NowcastError(f"The notebook did not attach {FILE_NAME}. Put its last cell back.")
        saved = json.loads((stage / "figures" / FILE_NAME).rename(stage / FILE_NAME).read_bytes())
        blocks = [*record.blocks, sources_block([record]), versions_block()]
        write_reports(f"{saved['title']}: nowcast for {saved['quarter']}", blocks, stage)
    for block in record.blocks:
        if block["kind"] in ("lead", "warning"):
            progress(("Warning: " if block["kind"] == "warning" else "") + block["text"])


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
