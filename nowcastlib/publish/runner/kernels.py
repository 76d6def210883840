"""Kernels that start with the slow imports already made.

Importing pandas and matplotlib takes longer than most notebooks' own work. So on Linux one process
imports them once, and each kernel is a fork of it: still a fresh process that shares nothing with the
others. Windows cannot fork, and on a Mac it is unsafe, so there each kernel starts as usual.

This module loads only the standard library, so that the imports can begin before the command's own.
"""

import gc
import json
import os
import socket
import subprocess
import sys
import threading
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import dataclass, field
from importlib import import_module
from typing import IO, NoReturn

from nowcastlib.paths import PACKAGE

# The matrices are small and each core has its own notebook, so threads would only contend.
ONE_THREAD = dict.fromkeys(["OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"], "1")
ALWAYS_USED = ("ipykernel.kernelapp", "nowcastlib.publish.exhibits", "matplotlib.backends.backend_pdf")
OFTEN_USED = ("formulaic", "scipy.stats", "statsmodels.api")
# The kernels get the command's own library, and nothing from the current folder until they have started.
_START = (
    "import sys; sys.path[:] = [sys.argv[1], *filter(None, sys.path)]; import nowcastlib; del sys.path[0]; "
    "from nowcastlib.publish.runner.kernels import serve; serve(int(sys.argv[2]), sys.argv[3:])"
)


@dataclass
class Nursery:
    """The line to the process that forks."""

    line: IO[str]
    lock: threading.Lock = field(default_factory=threading.Lock)

    def ask(self, request: object, if_gone: int | None = None) -> int | None:
        with self.lock, suppress(OSError, ValueError):
            print(json.dumps(request), file=self.line, flush=True)
            return json.loads(self.line.readline())
        return if_gone


@dataclass
class Fork:
    """A forked kernel, with as much of `subprocess.Popen` as Jupyter uses."""

    pid: int
    parent: Nursery
    returncode: int | None = None
    stdin = stdout = stderr = None

    def poll(self) -> int | None:
        if self.returncode is None:
            self.returncode = self.parent.ask(self.pid, if_gone=1)  # no kernel outlives its parent
        return self.returncode

    def send_signal(self, number: int = 9) -> None:
        with suppress(ProcessLookupError):
            os.kill(self.pid, number)

    kill = send_signal
    wait = poll  # Jupyter waits only once polling has found the end


_open: list[Nursery] = []


@contextmanager
def nursery(also: Sequence[str] = ()) -> Iterator[Nursery | None]:
    """Begin the imports, with the modules in `also`. Within such a block, another uses the same process."""
    if _open or sys.platform != "linux":
        yield _open[0] if _open else None
        return
    ours, theirs = socket.socketpair()
    process = subprocess.Popen(
        [sys.executable, "-c", _START, str(PACKAGE.parent), str(theirs.fileno()), *ALWAYS_USED, *also],
        env=ONE_THREAD | dict(os.environ),
        stdin=subprocess.DEVNULL,
        pass_fds=[theirs.fileno()],
        start_new_session=True,  # Ctrl-C is for the command, which then stops the kernels
    )
    theirs.close()
    _open.append(Nursery(ours.makefile("rw", encoding="ascii")))
    try:
        yield _open[0]
    finally:
        _open.clear()
        ours.close()
        process.kill()
        process.wait()


def serve(descriptor: int, modules: Sequence[str]) -> None:
    """Import the modules, then answer requests until the command ends.

    A kernel's id is answered with its exit status so far, and anything else with the id of a new kernel.
    """
    # A kernel reads these as its modules load: whom not to outlive, and where figures go.
    os.environ["JPY_PARENT_PID"] = str(os.getpid())
    os.environ["MPLBACKEND"] = "module://matplotlib_inline.backend_inline"
    sys.modules["debugpy"] = None  # type: ignore[assignment]  # or each kernel loads a debugger for nobody
    gc.disable()  # imports make much that lasts, and little garbage
    for module in modules:
        import_module(module)
    gc.freeze()
    gc.enable()
    with suppress(ConnectionError), socket.socket(fileno=descriptor) as line:
        for request in map(json.loads, line.makefile(encoding="ascii")):
            if isinstance(request, int):
                ended, status = os.waitpid(request, os.WNOHANG)  # which counts its time as the command's
                answer = os.waitstatus_to_exitcode(status) if ended else None
            elif not (answer := os.fork()):
                os.close(line.detach())
                _be_kernel(*request)
            line.sendall(f"{json.dumps(answer)}\n".encode())


def _be_kernel(arguments: list[str], environment: dict[str, str], folder: str) -> NoReturn:
    from ipykernel.kernelapp import launch_new_instance
    from numpy.random import seed

    seed()  # or every kernel would draw the same numbers. Python reseeds its own generator.
    os.setsid()
    os.chdir(folder)
    os.environ.update(environment)
    sys.argv[1:] = arguments
    launch_new_instance()
    sys.exit()
