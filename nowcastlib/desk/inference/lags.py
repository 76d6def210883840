"""Release lags: an analyst's own, or else a guess from where the series end."""

import csv
import io
import re
from collections.abc import Mapping
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd

from nowcastlib.desk.inference.inputs import Inputs
from nowcastlib.errors import DataError, unknown
from nowcastlib.series import per_quarter
from nowcastlib.sources.tables.content import decode, load, unpack
from nowcastlib.sources.tables.messages import naming, quoted
from nowcastlib.sources.tables.series_table import open_content
from nowcastlib.sources.tables.spellings import fold
from nowcastlib.study.shorthand import identifier
from nowcastlib.study.spec import LONGEST_LAG, SHORTEST_LAG

USUAL_TARGET_LAG = 45
FRESHEST_LAG = 15
DAYS = re.compile(r"([-+]?[0-9]{1,9})(?:[.,]0{1,2})?")


def given_lags(lags: Mapping[str, Any] | pd.Series | str | Path, inputs: Inputs) -> dict[str, int]:
    """Days by label, from a mapping or from a table with the columns series and lag. A blank gives none."""
    if not isinstance(lags, Mapping | pd.Series | str | Path):
        raise DataError("lags goes by column, as in lags={'gdp': 45}, or names a file of series,lag.")
    found: dict[str, int] = {}
    with naming(lags if isinstance(lags, str | Path) else "lags"):
        if isinstance(lags, str | Path):
            entries = _entries(_rows(Path(lags).expanduser(), _encoding(inputs)))
        else:
            entries = [("", str(name), "" if pd.isna(lag) else str(lag)) for name, lag in lags.items()]
        for place, name, text in entries:
            label, days = _heading(name, inputs.headings, place), DAYS.fullmatch(text.replace("\u2212", "-"))
            if text and not (days and SHORTEST_LAG <= int(days[1]) <= LONGEST_LAG):
                raise DataError(
                    f"{place}the lag of '{name}' is {quoted(text)}. Give the whole days from the end of a "
                    f"period to its release, between {SHORTEST_LAG} and {LONGEST_LAG}."
                )
            if days and found.setdefault(label, int(days[1])) != int(days[1]):
                raise DataError(f"{place}'{name}' has two lags, {found[label]} and {text}. Keep one.")
    return found


def guessed_lags(target: pd.Series, indicators: list[pd.Series]) -> list[tuple[int, str]]:
    """Take the series to have been downloaded together, soon after the freshest month came out."""
    start = (target.index[-1] + 1).asfreq("M", "start")
    ends = [(series.index[-1].asfreq("M", "end") - start).n + 1 for series in indicators]
    freshest = min(max(ends, default=0), 4)  # longer series say more about the target's age than theirs
    lags = [(USUAL_TARGET_LAG, "days after the quarter; assumed, as is usual for GDP")]
    for series, end in zip(indicators, ends, strict=True):
        behind = int(np.clip(freshest - end, 0, 2))
        why = f"days after the month; {f'{behind} behind' if behind else 'level with'} the freshest series"
        lags.append((FRESHEST_LAG + 30 * behind, why) if per_quarter(series) == 3 else lags[0])
    return lags


def _encoding(inputs: Inputs) -> str | None:
    """That of the tables whose headings the file repeats."""
    return next((one.options["encoding"] for one in inputs.series if "encoding" in one.options), None)


def _rows(path: Path, encoding: str | None) -> list[list[str]]:
    content = load(path)
    opened = open_content(content, encoding=encoding)
    if isinstance(opened, dict) and (sheets := [grid for grid in opened.values() if not grid.separator]):
        return [list(row) for row in sheets[0].cells]
    lines = list(io.StringIO(decode(unpack(content), encoding), newline=""))
    try:
        splits = [list(csv.reader(lines, delimiter=mark, skipinitialspace=True)) for mark in "\t;|,"]
    except csv.Error as error:
        raise DataError(f"this is no table ({error}). Save it as CSV.") from None
    rows = max(splits, key=lambda rows: sum(len(row) > 1 for row in rows))
    return [[cell.strip() for cell in row] for row in rows]


def _entries(rows: list[list[str]]) -> list[tuple[str, str, str]]:
    """The place, name and lag of each row under the headings."""
    for top, row in enumerate(rows):
        headings = [cell.lower() for cell in row]
        if "series" in headings and "lag" in headings:
            name, lag = headings.index("series"), headings.index("lag")
            cells = [[*row, *[""] * len(headings)] for row in rows[top + 1 :]]
            return [
                (f"row {number}: ", row[name], row[lag])
                for number, row in enumerate(cells, start=top + 2)
                if (row[name] or row[lag]) and not row[0].startswith("#")
            ]
    raise DataError("it needs the headings series,lag and then a row for each series, such as gdp,45.")


def _heading(name: str, headings: set[str], place: str) -> str:
    """The heading that a name means: as it is, in another case, or as a study file would call it."""
    alike = [heading for heading in headings if fold(name) in (fold(heading), identifier(heading))]
    if name not in headings and len(alike) != 1:
        raise DataError(place + unknown("series", name, sorted(headings)))
    return name if name in headings else alike[0]
