"""An analyst's own report, and a folder to start from."""

import json
import shutil
from collections.abc import Callable, Mapping, Sequence
from filecmp import cmpfiles
from pathlib import Path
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
from nowcastlib.publish.runner.staging import staged, written
from nowcastlib.study.files import file_names, study_path
from nowcastlib.study.spec import read_spec

NOTEBOOK = NOTEBOOKS / "nowcast.py"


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
    with staged(out, [job.name], progress) as stage:
        draft = stage.parent.with_suffix(".toml")  # in `out`, where its relative paths will hold
        if isinstance(study, FrameDraft):
            job.parameters |= {"study_file": str(study.save(stage.parent)), "inferred": study.statements}
        elif isinstance(study, str):
            job.parameters["study_file"] = study
        else:
            _draft(study, lags, draft, job, progress)
        read_spec(study_path(job.parameters["study_file"]))  # a fault here needs no kernel to find
        if notebook:
            _run_beside(notebook, job)
        run_all([job], stage / "figures", progress)
        kept = keep_inputs(job.parameters, stage)
        for number in _tagged(job, "injected-parameters"):
            job.notebook.cells[number].source = PythonTranslator.codify(kept)
        if isinstance(study, FrameDraft):
            write_text(stage / "study.toml", repointed(stage / kept["study_file"], f"{FOLDER}/{{}}".format))
        elif not isinstance(study, str):
            shutil.copyfile(draft, stage / "study.toml")  # staging keeps an earlier one, under a spare name
        job.save(stage / "report.ipynb")
        record = Record.load(record_path(stage / "figures", job.name))
        copies = sorted(path.relative_to(stage) for path in (stage / FOLDER).rglob("*") if path.is_file())
        theirs = cmpfiles(out, stage, set(copies) - written(out), shallow=False)[0]  # inputs that lie there
        record.files += [path.relative_to("figures").as_posix() for path in copies if path not in theirs]
        record.save(record_path(stage / "figures", job.name))  # a later run clears only what is listed here
        saved = _saved(record, stage)
        title = f"{options.get('title') or saved['title']}: nowcast for {saved['quarter']}"
        remarks = write_report(title, job.notebook, record, stage, (notebook or NOTEBOOK).parent)
    # For bare data the inference has named the unit, but not what year-on-year growth leaves in doubt.
    if "reading" in saved and (isinstance(study, str) or saved["measure"] == "yoy"):
        progress(saved["reading"])
    kinds = [block["kind"] for block in record.blocks]
    for place, block in enumerate(record.blocks):
        # A warning that comes after the first figure is one of the lesser ones.
        opening = "  (lesser) Warning: " if "figure" in kinds[:place] else "Warning: "
        if block["kind"] in ("lead", "warning"):
            progress(opening * (block["kind"] == "warning") + block["text"])
    for remark in remarks:
        progress(remark)


def _job(notebook: Path, options: Mapping[str, Any]) -> Job:
    job = Job("nowcast", read_notebook(notebook), dict(options))
    # Options are set just after the first such cell, so a second would silently undo them.
    for number in _tagged(job, "parameters")[1:]:
        raise NowcastError(
            f"Cell {number + 1} of {notebook} is a second cell tagged parameters. Join it to the first."
        )
    # Older notebooks have no title among their parameters, and the report can take one without it.
    for name in {"study_file", *options} - {"title"} - set(parameters.defaults(job.notebook)):
        raise NowcastError(f"The notebook {notebook} lacks the parameter {name}. Put it back.")
    return job


def _run_beside(notebook: Path, job: Job) -> None:
    """Run a user's notebook in its own folder, as Jupyter does. The command's paths stay right."""
    job.folder = notebook.parent
    for name in job.parameters.keys() & {"study_file", "data_dir", "previous"}:
        path = Path(job.parameters[name])
        if name != "study_file" or study_path(job.parameters[name]) == path:  # a shipped study has no path
            job.parameters[name] = str(path.absolute())


def _tagged(job: Job, tag: str) -> list[int]:
    return [number for number, cell in enumerate(job.notebook.cells) if tag in cell.metadata.get("tags", ())]


def _saved(record: Record, stage: Path) -> Any:
    """Move nowcast.json up beside the report, and read it."""
    if FILE_NAME not in record.files:
        raise NowcastError(f"The notebook did not attach {FILE_NAME}. Put its last cell back.")
    saved = json.loads((stage / "figures" / FILE_NAME).rename(stage / FILE_NAME).read_bytes())
    leads = " ".join(block["text"] for block in record.blocks if block["kind"] == "lead")
    # Release 1.0's notebook words its own headline, and always so.
    if saved.get("measure") == "yoy" and "on the quarter before" in leads:
        raise NowcastError(
            "This notebook leads with quarter-on-quarter growth, which this target cannot give. "
            "Leave out --notebook, or move your edits to the notebook of `nowcast new`."
        )
    return saved


def _draft(
    files: Sequence[DataFile], lags: Path | None, draft: Path, job: Job, progress: Callable[[str], None]
) -> None:
    """Write the inferred study where its relative paths will hold, under a name of its own for now."""
    as_of, exclude, title = (job.parameters.get(name, "") for name in ("as_of", "exclude", "title"))
    text, statements = infer_study(files[0], files[1:], draft.parent, as_of or None, exclude, lags, title)
    for statement in statements:
        progress(statement)
    write_text(draft, text)
    job.parameters |= {"study_file": str(draft), "inferred": statements}


def new(folder: Path) -> None:
    """Write the worked example as a study of one's own: its file, its data and its notebook."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise NowcastError(f"{folder} is not an empty folder. Name a new one.")
    example = study_path("example")
    lines = example.read_text(encoding="utf-8").splitlines(True)
    write_text(folder / "study.toml", "".join(line for line in lines if not line.startswith("folder")))
    for name in file_names(read_spec(example)):
        shutil.copyfile(DATA / "us" / name, folder / name)
    source = NOTEBOOK.read_text(encoding="utf-8").replace('_file = "example"', '_file = "study.toml"')
    # Outside the checkout, JupyterLab needs this filter to collapse the plumbing.
    source = source.replace("#     formats:", "#     cell_metadata_filter: tags,-all\n#     formats:", 1)
    write_text(folder / NOTEBOOK.name, source)
    write_text(folder / "nowcast.ipynb", notebook_text(read_notebook(folder / NOTEBOOK.name)))
