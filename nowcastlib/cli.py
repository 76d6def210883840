"""The `nowcast` command. Each handler imports what it needs, so that --help is instant."""

import argparse
import io
import os
import signal
import sys
import warnings
from collections.abc import Sequence
from datetime import date
from functools import partial
from pathlib import Path
from typing import Any

from nowcastlib.errors import LeftOutWarning, NowcastError
from nowcastlib.paths import check_spelling

PANDEMIC = "2020Q1:2021Q4"
PARAMETERS = ("data_dir", "as_of", "quarter", "title", "previous", "exclude")  # of the report's notebook
UNIT_HELP = (
    "what the values are, if not left to inference: level, unadjusted, ytd (cumulated through the year), or "
    "per cent growth: qoq, mom, annualised or yoy. Write yoy_fraction for 0.025, yoy_index for 102.5, and "
    "qoq_unadjusted for growth with its seasons"
)
say = partial(print, flush=True)


class _Version(argparse.Action):
    def __call__(self, parser: Any, *_: Any) -> None:
        from importlib.metadata import version

        say(f"nowcast {version('nowcast-compendium')}")
        parser.exit()


class _File(argparse.Action):
    """Collects data files in order, each with a place for the reading options that follow it."""

    def __call__(self, parser: Any, space: Any, path: Any, flag: str | None = None) -> None:
        space.files = [*space.files, (flag, path, {})]


class _ReadingOption(argparse.Action):
    def __call__(self, parser: Any, space: Any, value: Any, flag: str | None = None) -> None:
        if not space.files and space.handler is _report:
            parser.error(f"{flag} goes after the --target, --indicator or --indicators that it describes")
        owner, _, options = space.files[-1] if space.files else ("read", None, space.reading)
        if self.dest == "leave_out" and owner != "--indicators":
            parser.error(f"{flag} goes after the --indicators table that holds the series")
        if self.dest == "names" and self.dest in options and owner in ("--target", "read"):
            parser.error(f"{owner} takes one series, so give {flag} once")
        value = self.const if self.nargs == 0 else value
        if self.dest in ("names", "leave_out"):
            options.setdefault(self.dest, []).append(value)
        elif options.setdefault(self.dest, value) != value:
            parser.error(f"{flag} contradicts an earlier option. To treat series apart, name the file again")


def _add_reading_options(command: argparse.ArgumentParser, title: str) -> Any:
    add = partial(command.add_argument_group(title).add_argument, action=_ReadingOption)
    add("--name", dest="names", metavar="NAME", help="which series, if the file holds several")
    add("--sheet", help="which sheet of a workbook")
    add("--dayfirst", nargs=0, const=True, help="01/04/2020 is 1 April")
    add("--monthfirst", nargs=0, const=False, dest="dayfirst", help="01/04/2020 is 4 January")
    add("--decimal", choices=[".", ","], metavar="MARK", help="the decimal mark: . or ,")
    add("--encoding", help="the text encoding, such as cp1252")
    add("--frequency", choices=list("DMQY"), help="daily or weekly, monthly, quarterly or yearly")
    add("--fiscal-start", type=int, choices=range(1, 13), metavar="MONTH", help="4 if years begin in April")
    command.set_defaults(files=[], reading={})
    return add


def _parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="nowcast", description="Replicate two nowcasting papers, or nowcast from your own data."
    )
    parser.add_argument("--version", action=_Version, nargs=0, help="print the version and stop")
    commands = parser.add_subparsers(required=True, metavar="COMMAND")

    def command(name: str, handler: Any, summary: str) -> argparse.ArgumentParser:
        sentence = f"{summary[0].upper()}{summary[1:]}."
        sub = commands.add_parser(name, help=summary, description=sentence, allow_abbrev=False)
        sub.set_defaults(handler=handler)
        return sub

    add = command("reproduce", _reproduce, "rebuild the papers' figures, ledger and report").add_argument
    add("notebooks", nargs="*", metavar="NOTEBOOK", help="a notebook or folder, such as us/backtest or audit")
    add("--out", type=Path, metavar="DIR", help="default: the checkout, or out/ for a changed run")
    add("--data", type=Path, metavar="DIR", help="files in DIR/us and DIR/portugal replace the shipped ones")
    repeated = partial(add, action="append", default=[])
    repeated("-p", "--parameter", nargs=2, metavar=("NAME", "VALUE"), help="set a notebook parameter")

    report = command("report", _report, "nowcast from a study file, or from bare data files")
    add = report.add_argument
    add("study", nargs="?", metavar="STUDY.toml", help="or a shipped study: example, us or portugal")
    add("--target", action=_File, type=Path, metavar="FILE", help="quarterly GDP, or another target")
    add("--indicator", action=_File, type=Path, metavar="FILE", help="an indicator; repeat for more")
    add("--indicators", action=_File, type=Path, metavar="FILE", help="a table: all its other series")
    add("--lags", type=Path, metavar="FILE", help="rows of series,lag, and any label,group,unit,transform")
    add("--title", help="the report's title")
    add("--out", type=Path, metavar="DIR", required=True, help="where the report goes")
    add("--data", dest="data_dir", metavar="DIR", help="files that replace the study's own, by name")
    add("--as-of", type=_date, metavar="DATE", help="use only what had been published by this day")
    add("--quarter", help="default: the first without a published target")
    add("--previous", metavar="DIR", help="explain the change since this earlier report")
    exclude = partial(add, dest="exclude", action="append", default=[])
    exclude("--exclude", metavar="QUARTERS", help="do not estimate on 2020Q2, or 2020Q1:2020Q4")
    exclude("--exclude-pandemic", action="append_const", const=PANDEMIC, help=f"--exclude {PANDEMIC}")
    add("--notebook", type=Path, metavar="FILE", help="run your edited notebook instead of the shipped one")
    add = _add_reading_options(report, "reading options, each for the file named before it")
    add("--leave-out", metavar="NAME", help="a series of the table to do without; this and --name can repeat")
    add("--unit", help=UNIT_HELP)

    read = command("read", _read, "print a file's series as understood")
    read.add_argument("file", type=Path, metavar="FILE")
    _add_reading_options(read, "reading options")

    add = command("new", _new, "start a study, with sample data and a notebook").add_argument
    add("folder", type=Path, metavar="DIR")

    add = command("fetch", _fetch, "download a study's series from their agencies").add_argument
    add("study", metavar="STUDY.toml", help="or a shipped study: example, us or portugal")
    add("--data", type=Path, metavar="DIR", help="default: the study's own folder")
    add("--vintage", type=_date, action="append", metavar="DATE", help="also get this day's ALFRED vintages")

    command("lab", _lab, "open JupyterLab with the right kernel; other arguments go to JupyterLab")
    return parser


def _date(text: str) -> date:
    try:
        return date.fromisoformat(text)
    except ValueError:
        raise argparse.ArgumentTypeError(f"write the date as 2026-04-15, not '{text}'") from None


def _reproduce(given: argparse.Namespace) -> None:
    from nowcastlib.publish.runner.reproduce import reproduce

    reproduce(given.notebooks, given.out, given.data, dict(given.parameter), say)


def _report(given: argparse.Namespace) -> None:
    flags = [flag for flag, _, _ in given.files]
    bare = flags.count("--target") == 1 and len(flags) > 1 and not given.data_dir
    if (flags or given.lags) if given.study else not bare:
        raise NowcastError(
            "Give either a study file (with any --data), "
            "or one --target and some --indicator or --indicators files (with any --lags)."
        )
    from nowcastlib.publish.runner.kernels import nursery

    # The kernel's imports run beside ours. An inferred model always has an elastic net.
    with nursery(() if given.study else ["sklearn.linear_model"]):
        _write_report(given)
    say(f"Open {given.out / 'report.html'}, or report.pdf or report.docx beside it.")


def _write_report(given: argparse.Namespace) -> None:
    from nowcastlib.desk.inference.inputs import DataFile
    from nowcastlib.desk.report import report
    from nowcastlib.series import as_quarters

    files = []
    for flag, path, reading in sorted(given.files, key=lambda file: file[0] != "--target"):
        choice = {key: reading.pop(key) for key in ("names", "unit", "leave_out") if key in reading}
        files.append(DataFile(path, reading, whole=flag == "--indicators", **choice))
    given.as_of, given.exclude = str(given.as_of or ""), as_quarters(given.exclude, "--exclude")
    options = {name: value for name, value in vars(given).items() if name in PARAMETERS and value}
    report(given.study or files, given.out, options, given.notebook, say, given.lags)


def _read(given: argparse.Namespace) -> None:
    from nowcastlib.sources.read import read_series

    with warnings.catch_warnings(record=True, action="always", category=LeftOutWarning) as said:
        series = read_series(given.file, *given.reading.pop("names", ()), **given.reading)
    for warning in said:
        say(f"Warning: {warning.message}", file=sys.stderr)
    series.to_timestamp().rename("value").to_csv(sys.stdout, index_label="date", lineterminator="\n")


def _new(given: argparse.Namespace) -> None:
    from nowcastlib.desk.report import new

    new(given.folder)
    say(f"Edit {given.folder / 'study.toml'}. Then, in that folder: nowcast report study.toml --out report")
    say("To change the report itself, edit nowcast.py there and add: --notebook nowcast.py")


def _fetch(given: argparse.Namespace) -> None:
    from nowcastlib.desk.refresh import refresh

    refresh(given.study, given.data, given.vintage or [], say)


def _lab(given: argparse.Namespace) -> int:
    from nowcastlib.publish.runner.lab import lab

    return lab(given.rest)


def main(arguments: Sequence[str] | None = None) -> int:
    """Run a command, and return its exit status."""
    if arguments is None and sys.getfilesystemencoding() == "ascii":
        # An ASCII locale can spell no accented file name. The kernels inherit the setting.
        command = [sys.executable, "-X", "utf8", *sys.orig_argv[1:]]
        os.execve(sys.executable, command, os.environ | {"PYTHONUTF8": "1"})
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="backslashreplace")  # a name must not crash a non-UTF-8 terminal
    parser = _parser()
    given, rest = parser.parse_known_args(arguments)
    given.rest = rest
    if given.rest and given.handler is not _lab:
        parser.error(f"unrecognised arguments: {' '.join(given.rest)}")
    signal.signal(signal.SIGTERM, signal.default_int_handler)  # clean up as after Ctrl-C
    kept = " Earlier outputs are as they were." if given.handler in (_reproduce, _report) else ""
    try:
        for word in sys.argv[1:] if arguments is None else arguments:
            check_spelling(word)
        return given.handler(given) or 0
    except BrokenPipeError:
        return 1
    except NowcastError as error:
        print(f"nowcast: {error}{kept}", file=sys.stderr)
    except OSError as error:
        print(f"nowcast: {error}. Check that path and its permissions.{kept}", file=sys.stderr)
    except KeyboardInterrupt as error:
        print(f"nowcast: interrupted {error}".rstrip() + f".{kept}", file=sys.stderr)
        return 130
    return 1
