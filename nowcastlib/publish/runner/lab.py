"""JupyterLab, with this environment as its Python kernel."""

import os
import re
import signal
import subprocess
import sys
import tempfile
from collections.abc import Sequence
from pathlib import Path
from urllib.parse import quote

from ipykernel.kernelspec import write_kernel_spec

from nowcastlib.paths import NOTEBOOKS


def lab(arguments: Sequence[str]) -> int:
    """Run JupyterLab until it ends. A kernel called python3 from elsewhere is overridden, not changed."""
    with tempfile.TemporaryDirectory() as folder:
        write_kernel_spec(Path(folder, "kernels/python3"), overrides={"display_name": "Python 3 (nowcast)"})
        search = os.pathsep.join(filter(None, [folder, os.environ.get("JUPYTER_PATH")]))
        command = [sys.executable, "-m", "jupyterlab", *_opening(arguments), *arguments]
        with subprocess.Popen(command, env=os.environ | {"JUPYTER_PATH": search}) as server:
            signal.signal(signal.SIGTERM, lambda *_: server.terminate())
            signal.signal(signal.SIGINT, signal.SIG_IGN)  # JupyterLab gets it too, and asks whether to stop
            return server.wait()


def _opening(arguments: Sequence[str]) -> list[str]:
    """Open on the overview if it is below this folder, unless the user names another place."""
    overview, here = NOTEBOOKS / "overview.ipynb", Path.cwd().resolve()
    elsewhere = any(Path(word).exists() or re.search(r"[-_]dir|default_url", word) for word in arguments)
    if elsewhere or not (overview.exists() and overview.is_relative_to(here)):
        return []
    return [f"--LabApp.default_url=/lab/tree/{quote(overview.relative_to(here).as_posix())}"]
