"""Rebuilding the compendium: notebooks, figures, ledger and report."""

from collections.abc import Callable, Mapping, Sequence
from pathlib import Path

from nowcastlib.publish.contents import NEEDS_OWN_DATA, notebook_names, select
from nowcastlib.publish.runner import kernels

__all__ = ["NEEDS_OWN_DATA", "notebook_names", "reproduce", "select"]


def reproduce(
    notebooks: Sequence[str] = (),
    out: Path | None = None,
    data: Path | None = None,
    settings: Mapping[str, str] | None = None,
    progress: Callable[[str], None] = print,
) -> Path:
    """Run notebooks, and return the folder with their outputs. `settings` holds parameters as text."""
    names = select(notebooks)
    with kernels.nursery(kernels.OFTEN_USED if len(names) > 2 else ()):
        # Only now, so that the kernels' imports run beside ours.
        from nowcastlib.publish.runner.rebuild import rebuild

        return rebuild(names, out, dict(settings or {}) | ({"data_dir": str(data)} if data else {}), progress)
