"""Set up a pinned environment in .venv, and use it. Only the set-up needs the network.

python run.py               rebuild every figure and table, the ledger and the report
python run.py test          lint, types, pytest, the docstrings' examples and nbval
python run.py test-slow     the few slow, exhaustive tests that `test` leaves out
python run.py site          the manual, the reference and the report, in site/
python run.py reference     for maintainers: take the numbers in figures/ as the committed ones
python run.py setup         make the environment and stop
python run.py ARGUMENTS...  run the nowcast command, as in: python run.py report --help
"""

# An old Python must get far enough through this file to find a newer one, so annotations are quoted.
import hashlib
import os
import subprocess
import sys
from pathlib import Path

ROOT = Path(__file__).resolve().parent
ENVIRONMENT = ROOT / ".venv"
PYTHON = ENVIRONMENT / ("Scripts/python.exe" if os.name == "nt" else "bin/python")
STAMP = ENVIRONMENT / "installed.txt"
UNPINNED = ENVIRONMENT / "unpinned.txt"  # the library marks every run in an environment that has it
SUPPORTED = ("3.11", "3.12", "3.13", "3.14")
OLDEST = (3, 11)
SITE_PINS = ROOT / "docs" / "site" / "requirements.lock"
PIP = ("-m", "pip", "install", "--quiet", "--disable-pip-version-check")
PYTEST = ("-m", "pytest", "-n", "auto", "--dist", "loadfile")
EXAMPLES = ("--doctest-modules", "--nbval", "--nbval-current-env")
TASKS = {
    "test": (
        ("-m", "ruff", "check", "."),
        ("-m", "ruff", "format", "--check", "."),
        ("-m", "mypy"),
        (*PYTEST, "-m", "not slow", *EXAMPLES, "tests", "notebooks", "nowcastlib"),
    ),
    "test-slow": ((*PYTEST, "-m", "slow"),),
    "site": (("-m", "docs.site.build"),),
    "reference": ((".ci/reference.py",),),
}
# Prints the version of an ordinary CPython that can make an environment. The wheels fit no other kind.
PROBE = (
    "import ensurepip, sys, sysconfig;"
    "assert sys.implementation.name == 'cpython' and not sysconfig.get_config_var('Py_GIL_DISABLED');"
    "print('%d.%d' % sys.version_info[:2])"
)


def python(*arguments: str, folder: Path = ROOT) -> int:
    """Run the environment's Python, and return its exit status."""
    with subprocess.Popen([str(PYTHON), *arguments], cwd=str(folder)) as process:
        while process.returncode is None:
            try:
                process.wait()
            except KeyboardInterrupt:
                continue  # the child got it too, and says where it stopped
    return process.returncode


def is_supported(command: "list[str]") -> bool:
    try:
        answer = subprocess.check_output([*command, "-c", PROBE], stderr=subprocess.DEVNULL, timeout=60)
    except (OSError, subprocess.SubprocessError):
        return False
    return answer.decode("ascii", "replace").strip() in SUPPORTED


def supported_python() -> "list[str] | None":
    """The command of a Python that the pins cover: this one, or else the machine's newest."""
    if Path(sys.prefix) == ENVIRONMENT:  # it cannot change its Python while we run from it
        return [sys.executable] if is_supported([sys.executable]) else None
    newest_first = SUPPORTED[::-1]
    commands = [[sys.executable]]
    commands += [["py", f"-{each}"] if os.name == "nt" else [f"python{each}"] for each in newest_first]
    commands += [["python3"], ["python"]]
    # pyenv keeps the versions that are not active off the PATH.
    pyenv = Path(os.environ.get("PYENV_ROOT") or Path.home() / ".pyenv")
    commands += [[str(path)] for each in newest_first for path in pyenv.glob(f"versions/{each}.*/bin/python")]
    return next(filter(is_supported, commands), None)


def create(command: "list[str]") -> None:
    """A stamp shows that an environment is ours to replace. One that we run from is not."""
    if Path(sys.prefix) == ENVIRONMENT:
        return
    if subprocess.call([*command, "-m", "venv", *["--clear"] * STAMP.exists(), str(ENVIRONMENT)]):
        sys.exit(f"Cannot create {ENVIRONMENT}. On Debian or Ubuntu, install python3-venv.")


def install(pinned: bool) -> None:
    if pinned:
        failed = python(*PIP, "--no-deps", "-r", "requirements.lock")
        failed = failed or python(*PIP, "--no-deps", "--no-build-isolation", "-e", ".")
    else:
        UNPINNED.write_text("The packages here are the newest compatible ones.\n", encoding="ascii")
        failed = python(*PIP, "--prefer-binary", "-e", ".[test]")
    if failed:
        remedy = "Check the network" if pinned else f"Check the network, or install Python {SUPPORTED[-1]}"
        sys.exit(f"The set-up did not finish; pip's message is above. {remedy}, and run this again.")
    for link in ENVIRONMENT.rglob("*nowcast_compendium.pth"):
        # Python reads this file in the locale's encoding, which garbles an absolute path with accents.
        link.write_text(os.path.relpath(ROOT, link.parent) + "\n", encoding="ascii")
    python("-m", "compileall", "-q", "nowcastlib")  # as pip did for the rest, in case Python may not
    python("-c", "import matplotlib.font_manager")  # or its notice of a new font cache lands in a notebook


def set_up() -> None:
    """Install the packages and the library, unless that was done for these very pins in this very folder."""
    pins = b"".join((ROOT / name).read_bytes() for name in ("requirements.lock", "pyproject.toml"))
    wanted = hashlib.sha256(pins + os.fsencode(ROOT)).hexdigest()
    if PYTHON.exists() and STAMP.exists() and STAMP.read_text(encoding="ascii") == wanted:
        return
    command = supported_python()
    covered = f"The pins are for CPython {SUPPORTED[0]} to {SUPPORTED[-1]}, with its venv module"
    if command is None and sys.version_info < OLDEST:
        sys.exit(f"{covered}, and none was found. Install one, and run this again.")
    if command is None:
        print(f"{covered}, and none was found. Taking the newest compatible packages: runs are unpinned.")
    elif command != [sys.executable]:
        print(f"{covered}, so the environment will use {' '.join(command)}.")
    print("Setting up .venv. This needs the network, and takes a few minutes.", flush=True)
    create(command or [sys.executable])
    STAMP.write_text("unfinished", encoding="ascii")
    install(pinned=command is not None)
    STAMP.write_text(wanted, encoding="ascii")


def set_up_site() -> None:
    """Add the packages that only the site needs, unless that was done for these very pins."""
    stamp, pins = STAMP.with_name("installed-site.txt"), SITE_PINS.read_bytes()
    if stamp.exists() and stamp.read_bytes() == pins:
        return
    print("Adding Sphinx to .venv. This needs the network.", flush=True)
    wanted = (
        ("--prefer-binary", "-e", ".[site]") if UNPINNED.exists() else ("--no-deps", "-r", str(SITE_PINS))
    )
    if python(*PIP, *wanted):
        sys.exit("Sphinx was not installed; pip's message is above. Check the network, and run this again.")
    stamp.write_bytes(pins)


def main(arguments: "list[str]") -> int:
    if arguments[:1] in (["-h"], ["--help"]):
        print(__doc__)
        return 0
    set_up()
    if arguments == ["setup"]:
        return 0
    if arguments == ["site"]:
        set_up_site()
    if len(arguments) == 1 and arguments[0] in TASKS:
        return next(filter(None, (python(*step) for step in TASKS[arguments[0]])), 0)
    command = ["reproduce"] if not arguments or arguments[0].startswith("-") else []
    return python("-m", "nowcastlib", *command, *arguments, folder=Path.cwd())


if __name__ == "__main__":
    sys.exit(main(sys.argv[1:]))
