"""Building outputs aside, and putting them in place only when all are whole."""

import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from nowcastlib.errors import NowcastError
from nowcastlib.paths import PACKAGE
from nowcastlib.publish.records import Record, bare_path, record_path


@contextmanager
def staged(out: Path, notebooks: Iterable[str]) -> Iterator[Path]:
    """A scratch folder whose files replace those of `out` if the block ends well.

    Its figures/ starts as a copy of the present one, less all that `notebooks` wrote before.
    """
    if out.resolve().is_relative_to(PACKAGE):
        raise NowcastError(f"{out} is inside the installed package. Choose another folder with --out.")
    if out.exists() and not out.is_dir():
        raise NowcastError(f"{out} is a file. Name a folder with --out.")
    is_new = not out.exists()
    out.mkdir(parents=True, exist_ok=True)
    # A plain folder: on Windows, files moved out of a temporary one would stay private to their owner.
    scratch = out.resolve() / f".nowcast-{uuid.uuid4().hex[:8]}"
    try:
        scratch.mkdir()
        _copy_figures(out / "figures", scratch / "new" / "figures", notebooks)
        yield scratch / "new"
        _swap(scratch / "new", out, scratch)
    finally:
        shutil.rmtree(scratch, ignore_errors=True)
        if is_new:
            with suppress(OSError):
                out.rmdir()  # succeeds only if the run left it empty


def _copy_figures(source: Path, copy: Path, notebooks: Iterable[str]) -> None:
    shutil.copytree(source, copy) if source.exists() else copy.mkdir(parents=True)
    rerun = {record_path(copy, name) for name in notebooks}
    files = {path: Record.load(path).files for path in copy.glob("records/*.json")}
    kept = {name for path in files.keys() - rerun for name in files[path]}  # an exhibit may change notebooks
    for name in {name for path in files.keys() & rerun for name in files[path]} - kept:
        (copy / Path(name).name).unlink(missing_ok=True)
        bare_path(copy, Path(name).stem).unlink(missing_ok=True)


def _swap(stage: Path, out: Path, scratch: Path) -> None:
    """Move the new outputs in and the old ones aside. If a move fails, undo those before it."""
    figures = stage / "figures"
    files = [path for path in stage.rglob("*") if path.is_file() and not path.is_relative_to(figures)]
    moved: list[tuple[Path, Path]] = []
    try:
        for number, new in enumerate([figures, *files]):
            place = out / new.relative_to(stage)
            place.parent.mkdir(parents=True, exist_ok=True)
            if place.is_dir() and new.is_file():
                raise NowcastError(f"{place} is a folder, where a file must go. Move it away.")
            for source, target in [(place, scratch / str(number))] * place.exists() + [(new, place)]:
                moved.append((source, target))
                source.rename(target)
    except BaseException:
        for source, target in reversed(moved):
            if target.exists() and not source.exists():
                target.rename(source)
        raise
