"""Building outputs aside, and putting them in place only when all are whole.

We replace or delete only what we wrote, and `written` alone says what that is. Nothing else under the
output folder is copied or moved, except that a file or link in an output's place gets a spare name.
"""

import filecmp
import json
import shutil
import uuid
from collections.abc import Callable, Collection, Iterator
from contextlib import ExitStack, contextmanager, suppress
from itertools import count, filterfalse
from os.path import lexists
from pathlib import Path

from filelock import FileLock

from nowcastlib.errors import NowcastError
from nowcastlib.paths import PACKAGE, ROOT
from nowcastlib.publish.records import bare_path, record_path

# What a run writes beside its notebooks' own files, and so is ours in a folder that holds a record.
REPORTS = ("report.html", "report.pdf", "report.docx", "report.ipynb", "supplement.pdf", "supplement.docx")
SUMS = ("nowcast.json", "figures/ledger.csv", "figures/claims.csv", "figures/README.md")


@contextmanager
def staged(out: Path, notebooks: Collection[str], progress: Callable[[str], None] = print) -> Iterator[Path]:
    """A scratch folder whose files go into `out` if the block ends well, in place of those of `notebooks`.

    Its figures/ starts with what the other notebooks wrote. A file that is needed in `out` itself for the
    length of the run can be `stage.parent.with_suffix(...)`, which is cleared with it.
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
        with FileLock(f"{scratch}.lock"):  # the system releases it, however this process ends
            (scratch / "new" / "figures").mkdir(parents=True)
            for file in written(out, but=notebooks):
                if file.parts[0] == "figures" and (out / file).is_file():
                    (scratch / "new" / file).parent.mkdir(parents=True, exist_ok=True)
                    shutil.copyfile(out / file, scratch / "new" / file)
            yield scratch / "new"
            _swap(scratch / "new", out, written(out) - written(out, but=notebooks), progress)
    finally:
        _clear_ended_runs(out)
        if is_new:
            with suppress(OSError):
                out.rmdir()  # succeeds only if the run left it empty


def written(out: Path, but: Collection[str] = ()) -> set[Path]:
    """What the records in `out` say that their notebooks wrote, as paths within it."""
    figures, files = Path("figures"), set()
    for path in filter(Path.is_file, out.glob("figures/records/*.json")):
        with suppress(OSError, ValueError, LookupError, TypeError, AttributeError):  # then it is no record
            record = json.loads(path.read_bytes())
            name, own = record["notebook"], [figures / file for file in record["files"]]
            own += [bare_path(figures, file.stem) for file in own if file.suffix == ".pdf"]
            if record["format_version"] < 3 and name == "nowcast":  # these did not list their archive
                archive = ["study.toml", "previous_nowcast.json", *map("data/{}".format, record["inputs"])]
                own += [figures / "inputs" / file for file in archive]
            if path == record_path(out / figures, name) and name not in but:
                files |= {*own, record_path(figures, name), Path(f"notebooks/{name}.ipynb")}
    return {file for file in files if ".." not in file.parts and not file.is_absolute()}


def _swap(stage: Path, out: Path, stale: set[Path], progress: Callable[[str], None]) -> None:
    """Move the new outputs in and the `stale` ones aside. If a move fails, undo those before it."""
    new = {path.relative_to(stage) for path in stage.rglob("*") if path.is_file()}
    ours = written(out)
    ours |= set(map(Path, REPORTS + SUMS)) if ours else set()
    ours |= new if out.resolve() == ROOT else set()  # the checkout's outputs are ours, records or none
    moves = []
    for number, file in enumerate(sorted(new | stale)):
        place = out / file
        if file in new and place.is_dir():
            raise NowcastError(f"{place} is a folder, where a file must go. Move it away.")
        if file in new and place.is_file() and filecmp.cmp(place, stage / file, shallow=False):
            continue
        if file in ours and place.is_file() and not place.is_symlink():
            moves.append((place, stage.parent / str(number)))
        elif file in new and lexists(place):
            spare = next(filterfalse(lexists, (place.with_stem(f"{file.stem}-{n}") for n in count(1))))
            progress(f"The earlier {place} will be kept as {spare.name}.")
            moves.append((place, spare))
        moves += [(stage / file, place)] * (file in new)
    with ExitStack() as undo:
        for source, target in moves:
            target.parent.mkdir(parents=True, exist_ok=True)
            undo.callback(_move_back, source, target)
            shutil.move(source, target)  # figures/ may be a link to another disk
        undo.pop_all()


def _move_back(source: Path, target: Path) -> None:
    if lexists(target):
        target.unlink() if lexists(source) else shutil.move(target, source)  # a copy may have been cut short


def _clear_ended_runs(out: Path) -> None:
    """Delete each scratch folder that no process holds: this run's, and any that a killed run left."""
    for scratch in out.glob(".nowcast-" + "[0-9a-f]" * 8):
        with suppress(OSError):  # which includes a lock that is held
            with FileLock(f"{scratch}.lock", blocking=False):
                shutil.rmtree(scratch)
            for path in out.glob(f"{scratch.name}.*"):
                path.unlink()
