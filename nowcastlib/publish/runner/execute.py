"""Running notebooks through papermill, in this environment's own kernel."""

import logging
import os
import re
import signal
import tempfile
import time
from collections.abc import Callable, Sequence
from concurrent.futures import ThreadPoolExecutor, as_completed
from dataclasses import dataclass, field, replace
from itertools import pairwise
from pathlib import Path
from typing import Any

import jupytext
import nbformat
import papermill
from jupyter_client import AsyncKernelManager
from jupyter_client.kernelspec import KernelSpecManager
from jupyter_client.provisioning import LocalProvisioner
from nbclient.exceptions import DeadKernelError

from nowcastlib import errors
from nowcastlib.errors import NowcastError
from nowcastlib.publish import records
from nowcastlib.publish.jupyter import block_html
from nowcastlib.publish.records import BLOCK_KEY, RECORD_VARIABLE, Block, Record
from nowcastlib.publish.runner.kernels import ONE_THREAD, Fork, Nursery, nursery

KERNEL = {"display_name": "Python 3", "language": "python", "name": "python3"}
CAVEAT = "Changed run: the text above was written for the default parameters and data, and may not hold here."


def read_notebook(path: Path) -> nbformat.NotebookNode:
    """A notebook from either file of its pair."""
    try:
        return jupytext.reads(path.read_text(encoding="utf-8-sig"), fmt=path.suffix)
    except OSError as error:
        raise NowcastError(f"Cannot open the notebook {path}: {error.strerror}. Check its path.") from None
    except ValueError:
        raise NowcastError(f"{path} is not a notebook. Name a .py or .ipynb notebook.") from None


def notebook_text(notebook: nbformat.NotebookNode) -> str:
    """An .ipynb without times, paths, versions or random ids, so that a rerun gives the same bytes."""
    notebook = nbformat.from_dict(notebook)  # a copy
    notebook.metadata = {"jupytext": {"formats": "ipynb,py:percent"}, "kernelspec": KERNEL}
    notebook.nbformat_minor = 5
    for position, cell in enumerate(notebook.cells, 1):
        cell.id = f"cell-{position}"
        tags = cell.metadata.get("tags", [])
        cell.metadata = {"tags": tags} if tags else {}
        if "plumbing" in tags:
            cell.metadata["jupyter"] = {"source_hidden": True}
    return nbformat.writes(notebook) + "\n"


@dataclass
class Job:
    """One notebook to run. `changes` describes how this run departs from the defaults.

    It runs in `folder`, from which any relative path among its `parameters` is therefore read.
    """

    name: str
    notebook: nbformat.NotebookNode
    parameters: dict[str, Any] = field(default_factory=dict)
    changes: list[str] = field(default_factory=list)
    folder: Path = Path()
    _process: Any = None
    _place: str = "its start"
    _stopped: bool = False

    def run(self, figures: Path, forks: Nursery | None = None) -> float:
        """Replace the notebook by its executed self, and return the seconds that it took."""
        began, record = time.perf_counter(), records.record_path(figures.absolute(), self.name)
        title = self.notebook.cells[0].source.partition("\n")[0].lstrip("# ") if self.notebook.cells else ""
        Record(self.name, title, self.changes).save(record)
        with tempfile.TemporaryDirectory() as sockets:
            try:
                self.notebook = papermill.execute_notebook(
                    nbformat.reads(notebook_text(self.notebook), as_version=4),
                    None,
                    self.parameters,
                    progress_bar=False,
                    kernel_manager_class=self._manager_class(record, sockets, forks),
                    shutdown_kernel="immediate",
                    on_cell_execute=self._enter,
                    on_cell_executed=self._check,
                )
            except RuntimeError as error:
                ending = _ending(self._process.poll()) if isinstance(error, DeadKernelError) else error
                raise NowcastError(f"The kernel died in {self.where()}: {ending}.") from None
            finally:
                self._process = None
        if self.changes:
            self._mark_changes()
        replace(Record.load(record), fingerprint=records.fingerprint(self.notebook)).save(record)
        return time.perf_counter() - began

    def where(self) -> str:
        return f"the notebook {self.name} at {self._place}"

    def stop(self) -> bool:
        """End the job, and say whether it was running."""
        self._stopped = True
        if process := self._process:
            process.kill()
        return process is not None

    def save(self, path: Path) -> None:
        records.write_text(path, notebook_text(self.notebook))

    def _mark_changes(self) -> None:
        """Name the changes once, and end each passage that is true only of the defaults with one mark.

        A passage is a run of cells of one kind and with the same tags, up to a heading. Its mark is part
        of its last cell, and so is shown, hidden or moved along with the text.
        """
        code = [cell for cell in self.notebook.cells if cell.cell_type == "code"]
        for cell in [*(cell for cell in code if "parameters" in cell.metadata.tags), *code][:1]:
            cell.outputs.insert(0, _output(records.changed_block(self.changes)))
        shown = [cell for cell in self.notebook.cells if cell.cell_type == "markdown" or cell.get("outputs")]
        for cell, after in pairwise([*shown, nbformat.v4.new_raw_cell()]):
            alike = (cell.cell_type, cell.metadata.tags) == (after.cell_type, after.metadata.get("tags"))
            if "defaults" in cell.metadata.tags and (not alike or after.source.startswith("#")):
                if cell.cell_type == "markdown":
                    cell.source += f"\n\n> {CAVEAT}"
                else:
                    cell.outputs.append(_output({"kind": "warning", "text": CAVEAT}))

    def _manager_class(self, record: Path, sockets: str, forks: Nursery | None) -> type[AsyncKernelManager]:
        job = self

        class Forking(LocalProvisioner):
            async def launch_kernel(self, cmd: list[str], **options: Any) -> Any:
                if forks and (pid := forks.ask([cmd[cmd.index("-f") :], options["env"], options["cwd"]])):
                    self.process, self.pid, self.pgid = Fork(pid, forks), pid, pid  # type: ignore[assignment]
                else:  # if the forking process has gone, a kernel started as usual will show why
                    await super().launch_kernel(cmd, **options)
                job._process = self.process
                return self.connection_info

        class OwnKernel(AsyncKernelManager):
            async def start_kernel(self, **_: Any) -> None:  # type: ignore[override]
                # With no folders to search, the only kernel is the one of this interpreter.
                self.kernel_spec_manager = KernelSpecManager(kernel_dirs=[])
                # Another kernel can take a TCP port between its choice and its use, but not a socket file.
                # A socket's whole path must fit in about 100 bytes.
                if os.name == "posix" and sockets.isascii() and len(sockets) <= 90:
                    self.transport, self.ip = "ipc", f"{sockets}/kernel"
                self.provisioner = Forking(kernel_spec=self.kernel_spec, parent=self)
                await super().start_kernel(
                    cwd=str(job.folder.absolute()),
                    env=ONE_THREAD | dict(os.environ) | {RECORD_VARIABLE: str(record)},
                    extra_arguments=["--log-level=ERROR", "--HistoryManager.enabled=False"],
                )

        return OwnKernel

    def _enter(self, cell: nbformat.NotebookNode, cell_index: int) -> None:
        if self._stopped:
            raise RuntimeError("stopped")
        number = cell.id.removeprefix("cell-") if cell.id.startswith("cell-") else cell_index + 1
        self._place = f"cell {number} ({cell.source.strip().splitlines()[0][:60]})"

    def _check(self, cell: nbformat.NotebookNode, cell_index: int, execute_reply: Any) -> None:
        """Stop at any error. papermill would pass over sys.exit(), and lose an error that has no output."""
        reply, shown = execute_reply["content"], [out for out in cell.outputs if out.output_type == "error"]
        for error in [reply] if reply["status"] == "error" else shown:
            trace = re.sub(r"\x1b\[[\d;]*m", "", "\n".join(error["traceback"]))  # less its colours
            name, message = error["ename"], error["evalue"].strip()
            # IPython loses the name of an error in showing a value, and cites a temporary file for syntax.
            if name in ("NoneType", "SyntaxError", "IndentationError"):
                name, _, message = trace.strip().rpartition("\n")[2].partition(": ")
            cause = message if message and hasattr(errors, name) else f"{name}: {message or 'no message'}"
            found = re.findall(r"Cell In\[\d+\], line (\d+)", trace)[:1]
            lines = cell.source.lstrip("\n").splitlines()  # IPython counts from the first that is not blank
            line = "".join(f", line {n}: {lines[n - 1].strip()}" for n in map(int, found) if n <= len(lines))
            raise NowcastError(f"{cause}\nThat stopped {self.where()}{line}.")
        if any(payload["source"] == "ask_exit" for payload in reply.get("payload", ())):
            raise NowcastError(f"A call of exit() or quit() stopped {self.where()}. Remove it.")


def _ending(status: int) -> str:
    """How a process ended, in words."""
    if status >= 0:
        return f"it exited with status {status}"
    return f"{signal.strsignal(-status)}, signal {-status}" + ", as when memory runs out" * (status == -9)


def _output(block: Block) -> nbformat.NotebookNode:
    data = {"text/html": block_html(block), "text/plain": block["text"]}
    return nbformat.v4.new_output("display_data", data, metadata={BLOCK_KEY: block})


def _cores() -> int:
    """joblib knows a container's share of the machine, but is slow to import."""
    import joblib

    return int(joblib.cpu_count())


def run_all(jobs: Sequence[Job], figures: Path, progress: Callable[[str], None]) -> None:
    """Run the jobs on all cores. The first failure, or an interruption, stops them all."""
    logging.getLogger("papermill").setLevel(logging.CRITICAL)  # failures are reported once, from here
    # One more than the cores, since each kernel idles for half a second as it starts and ends.
    with nursery() as forks, ThreadPoolExecutor(_cores() + 1 if len(jobs) > 1 else 1) as pool:
        try:
            running = {pool.submit(job.run, figures, forks): job for job in jobs}
            for future in as_completed(running):
                progress(f"Ran {running[future].name} in {future.result():.0f} s")
        except BaseException as error:
            pool.shutdown(wait=False, cancel_futures=True)
            places = [job.where() for job in jobs if job.stop()]
            if isinstance(error, KeyboardInterrupt):
                raise KeyboardInterrupt(f"in {' and '.join(places)}" if places else "") from None
            raise
