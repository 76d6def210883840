"""Set up a pinned environment in .venv, and use it. Only the set-up needs the network.

python run.py               rebuild every figure and table, the ledger and the report
python run.py test          lint, types, pytest and nbval
python run.py setup         make the environment and stop
python run.py ARGUMENTS...  run the nowcast command, as in: python run.py report --help
"""

import hashlib
import os
import subprocess
import sys
import venv
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = ENVIRONMENT / "installed.txt"
SUPPORTED = ((3, 11), (3, 12), (3, 13))
CHECKS = (
    "ruff check .",
    "ruff format --check .",
    "mypy",
    "pytest -n auto --dist loadfile",
    "pytest -n auto --dist loadfile --nbval --nbval-current-env notebooks",
)


def python(*arguments: str, folder: Path = ROOT) -> int:
    """Run the environment's Python, and return its exit status."""
    with subprocess.Popen([str(PYTHON), *arguments], cwd=folder) as process:
        while process.returncode is None:
            try:
                process.wait()
            except KeyboardInterrupt:
                continue  # the child got it too, and says where it stopped
    return process.returncode


def set_up() -> None:
    """Install the lock and the library, unless that was done for these very pins in this very folder."""
    pins = b"".join((ROOT / name).read_bytes() for name in ("requirements.lock", "pyproject.toml"))
    wanted = hashlib.sha256(pins + os.fsencode(ROOT)).hexdigest()
    if PYTHON.exists() and STAMP.exists() and STAMP.read_text(encoding="ascii") == wanted:
        return
    if sys.version_info[:2] not in SUPPORTED:
        sys.exit("The pins are for Python 3.11 to 3.13. Run this again with one of those.")
    print("Setting up .venv. This needs the network, and takes a few minutes.", flush=True)
    try:
        # A stamp shows that the environment is ours to replace. One that we run from is not.
        if Path(sys.prefix) != ENVIRONMENT:
            venv.create(ENVIRONMENT, with_pip=True, clear=STAMP.exists(), symlinks=os.name != "nt")
    except (OSError, subprocess.CalledProcessError) as error:
        sys.exit(f"Cannot create {ENVIRONMENT}: {error}. On Debian or Ubuntu, install python3-venv.")
    STAMP.write_text("unfinished", encoding="ascii")
    install = ("-m", "pip", "install", "--quiet", "--disable-pip-version-check", "--no-deps")
    if python(*install, "-r", "requirements.lock") or python(*install, "--no-build-isolation", "-e", "."):
        sys.exit("The set-up did not finish; pip's message is above. Check the network, and run this again.")
    for link in ENVIRONMENT.rglob("*nowcast_compendium.pth"):
        # Python reads this file in the locale's encoding, which garbles an absolute path with accents.
        link.write_text(os.path.relpath(ROOT, link.parent) + "\n", encoding="ascii")
    python("-c", "import matplotlib.font_manager")  # or its notice of a new font cache lands in a notebook
    STAMP.write_text(wanted, encoding="ascii")


def main(arguments: list[str]) -> int:
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    set_up()
    if arguments == ["setup"]:
        return 0
    if arguments == ["test"]:
        return next(filter(None, (python("-m", *check.split()) for check in CHECKS)), 0)
    command = ["reproduce"] if not arguments or arguments[0].startswith("-") else []
    return python("-m", "nowcastlib", *command, *arguments, folder=Path.cwd())


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
