"""python -m benchmarks [NAME...] [--panels DIR]"""

import argparse
import platform
from functools import partial
from pathlib import Path

import joblib

from benchmarks import accuracy, papers, waits, wide

SELF_CONTAINED = [
    papers.us_panel,
    papers.us_calendar,
    papers.portugal,
    papers.scaling,
    wide.width,
    papers.notebooks,
    waits.daily_loop,
    waits.short_report,
    waits.rebuild,
    accuracy.noise,
]
ON_PANELS = [
    wide.report,
    wide.factor_model,
    accuracy.accuracy,
    accuracy.real_time,
    accuracy.trios,
    accuracy.economies,
]


def main() -> None:
    parser = argparse.ArgumentParser("python -m benchmarks", description="Measure speed and accuracy.")
    names = [one.__name__ for one in (*SELF_CONTAINED, *ON_PANELS)]
    parser.add_argument("names", nargs="*", metavar="NAME", help=f"{', '.join(names)}; by default, all")
    parser.add_argument("--panels", type=Path, metavar="DIR", help="the tables that docs/accuracy.md lists")
    options = parser.parse_args()
    at_hand = {one.__name__: partial(one) for one in SELF_CONTAINED}
    at_hand |= {one.__name__: partial(one, options.panels) for one in ON_PANELS if options.panels}
    for name in options.names:
        if name not in at_hand:
            parser.error(f"{name} needs --panels DIR" if name in names else f"choose from {', '.join(names)}")
    if options.panels and not options.panels.is_dir():
        parser.error(f"{options.panels} is not a folder")
    print(f"Python {platform.python_version()}, {platform.machine()}, {joblib.cpu_count()} cores")
    for name in options.names or at_hand:
        at_hand[name]()


if __name__ == "__main__":
    main()
