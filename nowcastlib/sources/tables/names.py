"""Give each series of a file a name of its own, and find the one that a name means."""

import re
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence

import numpy as np
import pandas as pd

from nowcastlib.errors import DataError, unknown
from nowcastlib.sources.tables import headings
from nowcastlib.sources.tables.column import Column
from nowcastlib.sources.tables.messages import listing, option
from nowcastlib.sources.tables.numbers import is_missing, looks_numeric
from nowcastlib.sources.tables.spellings import fold, full_year, parse_date

ALFRED_HEADING = re.compile(r"(?P<series>.+)_(?P<vintage>(?:19|20)\d\d[01]\d[0-3]\d)")  # GDPC1_20080430
PHILADELPHIA_HEADING = re.compile(r"(?i)(?P<series>[a-z]+\d??)(?P<year>\d\d)(?P<part>Q[1-4]|M\d\d?)")  # P08Q2
WORDS, CODES, UNITS, NOTES, FIGURES = range(5)  # kinds of label
CODE = re.compile(r"[-A-Z\d_.,:/@+()]+|[a-z]{1,2}\d+")
LONGEST_TITLE = 150
SPLITS = ("[,:;]", r"[][()]")  # either gives the parts of a label, such as a code in brackets


def name_apart(sheets: dict[str, list[Column]], default_name: str) -> list[Column]:
    """Tell namesakes apart: in a sheet by their titles or position, and between sheets by the sheet."""
    is_only_sheet = sum(map(bool, sheets.values())) == 1
    for title, columns in sheets.items():
        namesakes: dict[str, dict[int, Column]] = defaultdict(dict)
        for position, column in enumerate(columns, start=1):
            column.sheet, namesakes[column.name][position] = title, column
        for name, sharing in namesakes.items():
            prefixes = _own_titles(list(sharing.values()))
            for (position, column), prefix in zip(sharing.items(), prefixes, strict=True):
                numbered = f"{name or 'series'} {position}"
                if prefix and prefixes.count(prefix) == 1:
                    column.name, column.labels = _joined([prefix, name]), [*column.labels, numbered]
                elif len(sharing) > 1 or (not name and len(columns) > 1):
                    column.name = column.labels[-1] if len(sharing) == 1 and column.labels else numbered
                column.name = column.name or (default_name if is_only_sheet else title)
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


def _own_titles(namesakes: list[Column]) -> list[str]:
    """For each, the nearest title or label that not all have, and its section if those differ."""
    texts = [[*column.labels[::-1], *column.titles[:-1]] for column in namesakes]
    shared, by_section = set(texts[0]).intersection(*texts), len({one.titles[-1] for one in namesakes}) > 1
    own = [[text for text in nearby if text not in shared][-1:] for nearby in texts]
    return [_joined(dict.fromkeys(own[i] + one.titles[-1:] * by_section)) for i, one in enumerate(namesakes)]


def choose(columns: list[Column], name: str | None, how_to_choose: str = option("name")) -> Column:
    """The column that `name` picks, or the only one."""
    matches = latest_vintages(columns if name is None else matching(columns, str(name)))
    if not matches:
        names = [column.name for column in columns]
        names.sort(key=lambda other: fold(str(name)) not in fold(other))  # those that contain it first
        raise DataError(unknown("series", name, names))
    sheets = dict.fromkeys(column.sheet for column in matches)
    if len(sheets) > 1:
        raise DataError(f"several sheets hold data: {listing(sheets)}. Choose one with {option('sheet')}.")
    if len(matches) > 1:
        listed = listing(column.name for column in matches)
        raise DataError(f"there are {len(matches)} series: {listed}. Choose one with {how_to_choose}.")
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
        or [one for one in columns if "," in wanted and _has_labels(one, wanted, one.remarks + one.titles)]
    )


def _has_labels(column: Column, wanted: str, more: Sequence[str] = ()) -> bool:
    labels = {fold(label) for label in (column.name, *column.labels, *more)}
    labels |= {part.strip() for label in labels for marks in SPLITS for part in re.split(marks, label)}
    if vintage := vintage_of(column.name):
        labels.add(fold(vintage[0]))
    parts = [{part.strip() for part in wanted.split(mark)} - {""} for mark in ",."]
    return wanted in labels or any(words and words <= labels for words in parts)


def titles(heads: Sequence[str] | np.ndarray, labels: np.ndarray, preferred: Sequence[int]) -> list[str]:
    """A title for each column of `labels`, whose rows are headed by `heads`.

    It takes as few rows of the best kind as tell the series apart, trying them in the order
    `preferred`. Only a title that is still shared takes more.
    """
    kinds = {k: _kind(heads[k], labels[k]) for k in preferred if labels[k].any()}
    order = [WORDS, UNITS, CODES] if WORDS in kinds.values() else [CODES, UNITS]  # a unit alone is no name
    ranked = sorted(kinds, key=lambda k: [*order, NOTES, FIGURES].index(kinds[k]))
    varying = [k for k in ranked if len(set(labels[k])) > 1] or ranked[:1]
    chosen = _fewest_rows(labels, [k for k in varying if kinds[k] == kinds[varying[0]]])
    rows = [chosen] * labels.shape[1]
    for k in (k for k in varying if k not in chosen):
        namesakes = defaultdict(list)
        for i, own in enumerate(rows):
            namesakes[tuple(filter(None, labels[own, i]))].append(i)
        for name, sharing in namesakes.items():
            if len(set(labels[k, sharing])) > 1 or (not name and kinds[k] < NOTES):
                for i in sharing:
                    rows[i] = [*rows[i], k]
    return [_joined(labels[sorted(ks, key=lambda k: (kinds[k] > CODES, k)), i]) for i, ks in enumerate(rows)]


def _kind(head: str, cells: np.ndarray) -> int:
    sample = [cell for cell in dict.fromkeys(cells[:500]) if cell][:30]
    if 2 * sum(bool(looks_numeric(cell) or parse_date(cell)) for cell in sample) > len(sample):
        return FIGURES
    if head in headings.PERIOD:  # whoever made the table chose these as its names
        return WORDS
    if head in headings.MEASURE or all(cell in headings.UNIT or is_missing(cell) for cell in sample):
        return UNITS
    are_long = 2 * sum(len(cell) > LONGEST_TITLE for cell in sample) > len(sample)
    if are_long or head in headings.REMARK or head in headings.METADATA:
        return NOTES
    return CODES if all(map(CODE.fullmatch, sample)) else WORDS


def _fewest_rows(labels: np.ndarray, candidates: list[int]) -> list[int]:
    def told_apart(rows: list[int]) -> int:
        return len(set(filter(any, zip(*labels[rows], strict=True))))

    chosen, most = list(candidates), told_apart(candidates)
    for k in reversed(candidates):
        if told_apart(fewer := [row for row in chosen if row != k]) == most:
            chosen = fewer
    return chosen


def _joined(parts: Iterable[str]) -> str:
    return ", ".join(" ".join(part.split()).rstrip(" ;") for part in parts if part)


def under_merged_cells(header: np.ndarray) -> np.ndarray:
    """The heading rows, with a heading that spans several columns written above each."""
    filled, spanned = header != "", header.copy()
    for k, j in np.argwhere(~filled[:, 1:]):
        if not filled[:k, j + 1].any() and filled[k + 1 :, j + 1].any():
            spanned[k, j + 1] = spanned[k, j]
    return spanned
