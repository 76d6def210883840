"""Tell a table's observations from its titles, headings and notes, without losing one of them."""

import re
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from nowcastlib.errors import DataError
from nowcastlib.sources.tables import headings
from nowcastlib.sources.tables.dates import not_a_date
from nowcastlib.sources.tables.grid import DATE, NUMBER, PART, SPELT, TEXT, Grid, each, which
from nowcastlib.sources.tables.keys import group
from nowcastlib.sources.tables.messages import quoted
from nowcastlib.sources.tables.parts import fill_runs
from nowcastlib.sources.tables.spellings import part_of_year

COUNTER = re.compile(r"[-(\[]?(\d{1,7})[)\].]? ?([=(].*)?")  # a spreadsheet turns (1) into -1


@dataclass
class Body:
    """A table whose periods run down the column `axis`, and the numbers of its rows of each sort."""

    table: Grid
    axis: int
    header: np.ndarray  # the block of headings, from the top
    dated: np.ndarray
    strays: np.ndarray  # undated rows that might hide an observation

    def flaws(self) -> dict[int, DataError]:
        """The refusal due to each column that has part of its series in an undated row."""
        table, flaws = self.table, dict[int, DataError]()
        first, last = self.dated.min(), self.dated.max()
        for row in self.strays[::-1].tolist():
            label, inside = table.cells[row, self.axis], first < row < last
            if (label if label or inside else table.cells[row, 0]) in headings.SUMMARY or label.endswith(":"):
                continue
            meant_as_date = part_of_year(label) or (
                re.search(r"\d", label) and label not in headings.METADATA
            )
            for j in which(table.kinds[row] & NUMBER | _is_failed_date(label)).tolist():
                if not label:
                    value = f"{table.where(row, j)}: {quoted(table.cells[row, j])}"
                    flaws[j] = DataError(f"{value} has no date. Add it, or remove the value.")
                elif inside or meant_as_date:
                    flaws[j] = not_a_date(f"{table.where(row, self.axis)}: {quoted(label)}")
        return flaws


def find_body(table: Grid, axis: int) -> Body:
    """Sort the rows. A date among the titles, above the period's heading, is no observation."""
    labels, is_dated = table.cells[:, axis], table.has(DATE)[:, axis]
    others = np.delete(table.kinds, axis, axis=1)
    numbers, words = (np.count_nonzero(others & kind, axis=1) for kind in (NUMBER, TEXT | PART | SPELT))
    names_period = ~is_dated & each(headings.PERIOD.__contains__, labels, bool)
    has_words = (words > numbers) & ~each(_is_failed_date, labels, bool)
    is_heading = ~is_dated & np.where(names_period, others.any(axis=1), has_words)
    observed = which(is_dated & (numbers > 0))
    start = which((is_heading | names_period)[: observed[0] if observed.size else None]).max(initial=0)
    first = start + int(is_dated[start:].argmax())
    blank = which(table.count() == 0)
    above = np.setdiff1d(np.arange(first), blank)
    top = above[is_heading[above]].max(initial=-1)
    is_block = blank.searchsorted(above) >= blank.searchsorted(top)
    header = [
        row
        for row, in_block in zip(above, is_block, strict=True)
        if (in_block and (row <= top or labels[row] in headings.IDENTIFIER or is_numbering(table.cells[row])))
        or (is_heading[row] and labels[row] in headings.SERIES_NAME)
    ]
    rows = np.delete(np.arange(len(labels)), [*range(top + 1), *blank, *header])
    rows = rows[(numbers[rows] > 0) | ~each(headings.OTHER_DATE.__contains__, table.cells[rows, 0], bool)]
    _date_blocks(table, axis, rows[is_dated[rows] | ((numbers[rows] > 0) & (labels[rows] == ""))])
    is_dated = table.has(DATE)[rows, axis]
    # What a blank row sets apart from the observations is a note, or a stray cell.
    ends = blank.searchsorted(observed[[0, -1]] if observed.size else [first, first])
    is_attached = np.clip(blank.searchsorted(rows), *ends) == blank.searchsorted(rows)
    body = Body(table, axis, np.array(header, int), rows[is_dated], rows[~is_dated & is_attached])
    _refuse_overflow(body)
    return body


def is_numbering(cells: np.ndarray) -> bool:
    """Whether the cells only count, as 1, 2, 3 or (1), (2), (3 = 1 + 2) do under a yearbook's headings."""
    counts = [COUNTER.fullmatch(cell) for cell in cells[:200] if cell]
    counts = counts[1:] if len(counts) > 4 and not re.search(r"\d", next(filter(None, cells))) else counts
    numbers = [int(count[1]) for count in counts if count]
    is_counting = all(b in (a + 1, 1) and a != b for a, b in pairwise(numbers))
    return len(numbers) == len(counts) > 1 and numbers[0] <= 2 and is_counting


def _is_failed_date(label: str) -> bool:
    """Whether the label is digits and punctuation, as a mistyped date or an unsplit row is."""
    return bool(re.fullmatch(r"\d[\d\WQMTqmt]*", label)) and sum(map(str.isdigit, label)) >= 4


def _date_blocks(table: Grid, axis: int, rows: np.ndarray) -> None:
    """Give a period that is written once, for a block of countries or measures, to each of its rows."""
    labels = table.cells[rows, axis]
    written = labels[labels != ""]
    if not 0 < 3 * len(written) <= 2 * len(rows) or (written[1:] == written[:-1]).any():
        return
    is_title = (table.count()[rows] == 1) & (labels != "")
    for j in which(table.has(TEXT | PART)[rows[~is_title]].all(axis=0)):
        if (order := group(table.cells[rows, j])).any() and np.median(np.bincount(order)) >= 2:
            table.write((rows, axis), np.where(is_title, "", fill_runs(labels, order)))
            return


def _refuse_overflow(body: Body) -> None:
    """Numbers just right of the last heading mean that a separator has split a value."""
    table = body.table
    if table.turned or table.separator is None or not body.header.size:
        return
    last = max(body.axis, which(table.kinds[body.header].any(axis=0))[-1])
    for row in body.dated[table.has(NUMBER)[body.dated, last + 1 : last + 2].any(axis=1)]:
        text = table.separator.join(table.cells[row]).rstrip(table.separator)
        raise DataError(
            f"{table.where(row, last)}: {quoted(text)} has more cells than the header. Put "
            "quotes around numbers that contain the separator, or give every column a heading."
        )
