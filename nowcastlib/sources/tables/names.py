"""Give each series of a file a name of its own, and find the one that a name means."""

import re
from collections import Counter
from collections.abc import Sequence

import pandas as pd

from nowcastlib.errors import DataError, unknown
from nowcastlib.sources.tables.column import Column
from nowcastlib.sources.tables.messages import listing, option
from nowcastlib.sources.tables.spellings import fold, full_year, parse_date

ALFRED_HEADING = re.compile(r"(?P<series>.+)_(?P<vintage>(?:19|20)\d\d[01]\d[0-3]\d)")  # GDPC1_20080430
PHILADELPHIA_HEADING = re.compile(r"(?i)(?P<series>[a-z]+\d??)(?P<year>\d\d)(?P<part>Q[1-4]|M\d\d?)")  # P08Q2


def name_apart(sheets: dict[str, list[Column]], default_name: str) -> list[Column]:
    """Tell namesakes apart: within a sheet by their position, and between sheets by the sheet's name."""
    for title, columns in sheets.items():
        counts = Counter(column.name for column in columns)
        for position, column in enumerate(columns, start=1):
            column.sheet = title if len(sheets) > 1 else ""
            if counts[column.name] > 1 or (not column.name and len(columns) > 1):
                only_heading = not column.name and counts[""] == 1 and column.labels
                column.name = column.labels[-1] if only_heading else f"{column.name or 'series'} {position}"
            column.name = column.name or column.sheet or default_name
    everything = [column for columns in sheets.values() for column in columns]
    homes = Counter(name for name, _ in {(column.name, column.sheet) for column in everything})
    taken = set()
    for column in everything:
        if homes[column.name] > 1:
            column.labels = [*column.labels, column.name]
            column.name = f"{column.sheet}: {column.name}"
        while column.name in taken:
            column.name += "'"
        taken.add(column.name)
    return everything


def choose(columns: list[Column], name: str | None, how_to_choose: str = option("name")) -> Column:
    """The column that `name` picks, or the only one."""
    matches = latest_vintages(columns if name is None else matching(columns, str(name)))
    if not matches:
        names = [column.name for column in columns]
        names.sort(key=lambda other: fold(str(name)) not in fold(other))  # those that contain it first
        faulty = [f" And {column.flaw}" for column in columns if not column.dates.size]
        raise DataError(unknown("series", name, names) + "".join(faulty[:1]))
    sheets = dict.fromkeys(column.sheet for column in matches)
    if len(sheets) > 1:
        raise DataError(f"several sheets hold data: {listing(sheets)}. Choose one with {option('sheet')}.")
    if len(matches) > 1:
        raise DataError(
            f"there are {len(matches)} series: {listing(column.name for column in matches)}. "
            f"Choose one with {how_to_choose}."
        )
    return matches[0]


def vintage_of(heading: str) -> tuple[str, pd.Timestamp] | None:
    """The series and the day in a vintage's heading. A month or quarter stands on its last day."""
    if daily := ALFRED_HEADING.fullmatch(heading):
        series, date = daily["series"], parse_date(daily["vintage"])
    elif other := PHILADELPHIA_HEADING.fullmatch(heading):
        series, date = other["series"], parse_date(f"{full_year(int(other['year']))}{other['part']}")
    else:
        return None
    return (series, pd.Period(date.date(), date.unit).end_time.normalize()) if date else None


def latest_vintages(columns: list[Column]) -> list[Column]:
    """The columns, without those that a later vintage among them supersedes."""
    dated = {column.name: vintage for column in columns if (vintage := vintage_of(column.name))}
    if len(dated) < len(columns):  # among other series, SP500M1 is no vintage
        dated = {name: vintage for name, vintage in dated.items() if ALFRED_HEADING.fullmatch(name)}
    latest = set({dated[name][0]: name for name in sorted(dated, key=dated.__getitem__)}.values())
    return [column for column in columns if column.name in latest or column.name not in dated]


def matching(columns: list[Column], name: str) -> list[Column]:
    """The columns of that exact name; failing that, in any case; failing that, by labels and codes."""
    wanted = fold(name)
    return (
        [column for column in columns if column.name == name]
        or [column for column in columns if fold(column.name) == wanted]
        or [column for column in columns if name in column.labels]
        or [column for column in columns if _has_labels(column, wanted)]
        or [column for column in columns if "," in wanted and _has_labels(column, wanted, column.remarks)]
    )


def _has_labels(column: Column, wanted: str, more: Sequence[str] = ()) -> bool:
    labels = {fold(label) for label in (column.name, *column.labels, *more)}
    labels |= {part.strip() for label in labels for part in re.split("[,:;]", label)}
    if vintage := vintage_of(column.name):
        labels.add(fold(vintage[0]))
    parts = [{part.strip() for part in wanted.split(mark)} - {""} for mark in ",."]
    return wanted in labels or any(words and words <= labels for words in parts)
