"""Running chosen notebooks into an output folder: their parameters, their order, and where they go."""

from collections.abc import Callable, Sequence
from pathlib import Path

from nowcastlib.errors import NowcastError
from nowcastlib.paths import CHECKSUMS, DATA, INSTALLED, NOTEBOOKS, ROOT, edited_data
from nowcastlib.publish.contents import SUMMARIES, notebook_names
from nowcastlib.publish.document.reports import write_compendium
from nowcastlib.publish.records import Record, record_path
from nowcastlib.publish.runner import parameters
from nowcastlib.publish.runner.execute import Job, read_notebook, run_all
from nowcastlib.publish.runner.staging import staged

SLOWEST_FIRST = ("audit/3_challengers", "audit/", "appendix/", "portugal/")


def rebuild(
    names: Sequence[str], out: Path | None, settings: dict[str, str], progress: Callable[[str], None]
) -> Path:
    jobs = [_job(name) for name in names]
    _configure(jobs, settings)
    out = _destination(out, changed=any(job.changes for job in jobs))
    # A summary that the folder holds would be out of date, so it runs again, after the rest.
    last = [_job(name) for name in SUMMARIES if name in names or record_path(out / "figures", name).exists()]
    first = [job for job in jobs if job.name not in SUMMARIES]
    first.sort(key=lambda job: [not job.name.startswith(part) for part in SLOWEST_FIRST])
    jobs = first + last
    progress(f"Running {len(jobs)} notebook{'s' * (len(jobs) > 1)}")
    with staged(out, [job.name for job in jobs]) as stage:
        figures = stage / "figures"
        run_all(first, figures, progress, range(len(jobs)))
        others = [record for record in _records(figures) if record.notebook not in SUMMARIES]
        for job in last:
            job.changes = list(dict.fromkeys(change for record in others for change in record.changes))
        run_all(last, figures, progress, range(len(first), len(jobs)))
        for job in jobs:
            job.save(stage / "notebooks" / f"{job.name}.ipynb")
        for line in write_compendium(_records(figures), stage, out):
            progress(line)
    return out


def _job(name: str) -> Job:
    return Job(name, read_notebook(NOTEBOOKS / f"{name}.py"))


def _records(figures: Path) -> list[Record]:
    paths = (record_path(figures, name) for name in notebook_names())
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
        raise NowcastError(
            f"{out} holds the committed results, and this run is changed. Choose another --out."
        )
    return out
