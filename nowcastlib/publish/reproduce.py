"""Rebuilding the compendium: notebooks, figures, ledger and report."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from nowcastlib.errors import NowcastError, unknown
from nowcastlib.paths import CHECKSUMS, DATA, INSTALLED, NOTEBOOKS, ROOT
from nowcastlib.publish import parameters
from nowcastlib.publish.execute import Job, read_notebook, run_all
from nowcastlib.publish.records import Record, record_path
from nowcastlib.publish.report import PARTS, edited_data, write_compendium
from nowcastlib.publish.staging import staged

NEEDS_OWN_DATA = ("audit/real_time",)


def notebook_names() -> list[str]:
    """Every notebook, such as us/3_backtest, in the order of the report."""
    paths = [path.relative_to(NOTEBOOKS).with_suffix("") for path in NOTEBOOKS.rglob("*.py")]
    ranked = [(list(PARTS).index(path.parts[0]), path.as_posix()) for path in paths if _is_listed(path)]
    return [name for _, name in sorted(ranked)]


def _is_listed(path: Path) -> bool:
    return path.parts[0] in PARTS and not any(part.startswith(".") for part in path.parts)


def select(wanted: Sequence[str]) -> list[str]:
    """The notebooks that match by name, path, folder or last word; by default, all that ship with data."""
    names = notebook_names()
    default = [name for name in names if name not in NEEDS_OWN_DATA]
    chosen: set[str] = set()
    for text in wanted:
        key = Path(text).as_posix().rpartition("notebooks/")[2].removesuffix(".py").removesuffix(".ipynb")
        matches = [name for name in default if name.startswith(f"{key}/")]
        matches += [name for name in names if key in _aliases(name)]
        if not matches:
            raise NowcastError(unknown("notebook", text, names))
        chosen.update(matches)
    return [name for name in names if name in chosen] if wanted else default


def _aliases(name: str) -> set[str]:
    folder, _, stem = name.rpartition("/")
    word = stem.lstrip("0123456789_")
    return {name, stem, word, f"{folder}/{word}"}


def reproduce(
    notebooks: Sequence[str] = (),
    out: Path | None = None,
    data: Path | None = None,
    settings: Mapping[str, str] | None = None,
    progress: Callable[[str], None] = print,
) -> Path:
    """Run notebooks, and return the folder with their outputs. `settings` holds parameters as text."""
    jobs = [Job(name, read_notebook(NOTEBOOKS / f"{name}.py")) for name in select(notebooks)]
    _configure(jobs, dict(settings or {}) | ({"data_dir": str(data)} if data else {}))
    out = _destination(out, changed=any(job.changes for job in jobs))
    progress(f"Running {len(jobs)} notebook{'s' * (len(jobs) > 1)}")
    with staged(out, [job.name for job in jobs]) as stage:
        figures = stage / "figures"
        # The audit takes longest, so it starts first.
        run_all(sorted(jobs, key=lambda job: not job.name.startswith("audit/")), figures, progress)
        for job in jobs:
            job.save(stage / "notebooks" / f"{job.name}.ipynb")
        paths = (record_path(figures, name) for name in notebook_names())
        for line in write_compendium([Record.load(path) for path in paths if path.exists()], stage):
            progress(line)
    return out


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
