"""Running chosen notebooks into an output folder: their parameters, their order, and where they go."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import count
from pathlib import Path

from nowcastlib.errors import NowcastError
from nowcastlib.paths import CHECKSUMS, DATA, INSTALLED, NOTEBOOKS, ROOT, edited_data
from nowcastlib.publish.contents import GUIDES, SUCCESSORS, SUMMARIES, recorded_names, select, successors
from nowcastlib.publish.document.reports import write_compendium
from nowcastlib.publish.records import Record, record_path
from nowcastlib.publish.runner import parameters
from nowcastlib.publish.runner.execute import Job, read_notebook, run_all
from nowcastlib.publish.runner.reference import agreement
from nowcastlib.publish.runner.staging import staged

SLOWEST_FIRST = ("improve/2", "improve/", "audit/", "appendix/", "portugal/")


def rebuild(
    names: Sequence[str], out: Path | None, settings: dict[str, str], progress: Callable[[str], None]
) -> Path:
    jobs = [_job(name) for name in names if name not in GUIDES]
    _configure(jobs, settings)
    out = _destination(out, changed=any(job.changes for job in jobs))
    held = [record.notebook for record in _records(out / "figures")]
    # An earlier release's notebook gives way to all its successors at once, so that each result counts once.
    retired = [old for old in held if old in SUCCESSORS and set(successors(old)) & set(names)]
    added = [_job(name) for old in retired for name in successors(old) if name not in names]
    _configure(added, {})
    first = [job for job in jobs + added if job.name not in SUMMARIES]
    first.sort(key=lambda job: [not job.name.startswith(part) for part in SLOWEST_FIRST])
    # A summary that the folder holds would be out of date, so it runs again, after the rest.
    last = [_job(name) for name in SUMMARIES if jobs and name in (*names, *held)]
    guides = [_job(name) for name in names if name in GUIDES]
    every, steps = first + last + guides, count(1)
    progress(f"Running {len(every)} notebook{'s' * (len(every) > 1)}")
    run = partial(run_all, progress=lambda line: progress(f"[{next(steps)}/{len(every)}] {line}"))
    with staged(out, [*retired, *(job.name for job in every)], progress) as stage:
        run(first, figures := stage / "figures")
        others = [record for record in _records(figures) if record.notebook not in SUMMARIES]
        for job in last:
            job.changes = list(dict.fromkeys(change for record in others for change in record.changes))
        run(last, figures)
        for job in guides:
            job.folder = stage.parent  # so nothing that a guide writes is kept, nor its record
        run(guides, stage.parent)
        for job in every:
            job.save(stage / "notebooks" / f"{job.name}.ipynb")
        lines = write_compendium(_records(figures), stage, out) if jobs else []
        if pdfs := " and ".join(sorted(path.name for path in stage.glob("*.pdf"))):
            lines.append(f"Open {out / 'report.html'}, or {pdfs} beside it (also as .docx).")
        if set(select([])) <= set(names) and not any(job.changes for job in every):
            lines.append(agreement(figures))
    for line in lines:
        progress(line)
    return out


def _job(name: str) -> Job:
    return Job(name, read_notebook(NOTEBOOKS / f"{name}.py"))


def _records(figures: Path) -> list[Record]:
    paths = (record_path(figures, name) for name in recorded_names())
    return [Record.load(path) for path in paths if path.exists()]


def _configure(jobs: list[Job], settings: dict[str, str]) -> None:
    own = [parameters.defaults(job.notebook) for job in jobs]
    values = parameters.typed(settings, {name: value for each in own for name, value in each.items()})
    data_changes = [f"data/{name} was edited" for name in edited_data()]
    if values.get("data_dir"):
        from nowcastlib.study.files import check_data_folder  # loads the models, which a default run can skip

        folder = Path(values["data_dir"])
        check_data_folder(folder)
        supplied = [path.relative_to(folder).as_posix() for path in sorted(folder.glob("*/*.csv"))]
        data_changes.append(f"supplied data ({', '.join(supplied) or 'none found'})")
    for job, defaults in zip(jobs, own, strict=True):
        job.parameters = {name: value for name, value in values.items() if defaults.get(name, value) != value}
        job.changes = [f"{name} = {value}" for name, value in job.parameters.items() if name != "data_dir"]
        job.changes += data_changes


def _destination(out: Path | None, changed: bool) -> Path:
    if out is None:
        return Path("out") if changed or INSTALLED else ROOT
    # A checkout is known by its checksums, even when an installed copy runs inside it.
    if changed and (out / DATA.name / CHECKSUMS.name).exists():
        raise NowcastError(f"{out} holds the committed results. Give this changed run another --out.")
    return out
