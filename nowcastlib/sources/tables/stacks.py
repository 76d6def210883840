"""Long tables, where series are stacked in one column and key columns say which is which."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np
import pandas as pd

from nowcastlib.sources.tables import headings
from nowcastlib.sources.tables.column import Column


def find_keys(heads: list[str], cells: np.ndarray, axis: int, valued: list[int]) -> list[int]:
    """The columns that identify a series, as opposed to those that remark on an observation."""
    generic = [j for j in valued if heads[j] in headings.VALUE]
    if any(heads[j] in headings.SDMX_VALUE for j in generic) and heads[axis] in headings.SDMX_PERIOD:
        dimensions = [j for j in range(axis) if j not in valued and heads[j] not in headings.SDMX_ENVELOPE]
        if dimensions:  # SDMX puts dimensions before the period and attributes after it
            return dimensions
    others = [j for j in range(len(heads)) if j != axis and j not in (generic or valued)]
    dates_repeat = bool(others) and len(pd.unique(cells[:, axis])) <= 0.75 * len(cells)
    keys = []
    for j in others:
        distinct = pd.unique(cells[:, j])
        groups_rows = dates_repeat and len(distinct) <= len(cells) / 2 and heads[j] not in headings.REMARK
        is_row_id = len(distinct) == len(cells) > 2 and not dates_repeat
        is_constant = len(distinct) == 1 < len(cells)
        if groups_rows or is_constant or (heads[j] in headings.IDENTIFIER and not is_row_id):
            keys.append(j)
    return sorted(keys, key=lambda j: cells[0, j].isdecimal())  # a label names a series better than an id


def unstack(column: Column, keys: np.ndarray, several: bool) -> Iterator[Column]:
    """Split a column by its keys. Each part is named after the keys needed to tell it from the rest."""
    if not keys.size:
        yield column
        return
    groups, count, telling = np.zeros(len(keys), dtype=int), 1, []
    for j in range(keys.shape[1]):
        codes, distinct = pd.factorize(keys[:, j])
        groups, combinations = pd.factorize(groups * len(distinct) + codes)
        if len(combinations) > count:
            count = len(combinations)
            telling.append(j)
    order = np.argsort(groups, kind="stable")
    for rows in np.split(order, np.flatnonzero(np.diff(groups[order])) + 1):
        key = keys[rows[0]]
        own_name = [column.name] if several or not telling else []
        yield replace(
            column,
            name=", ".join(filter(None, [*key[telling], *own_name])),
            dates=column.dates[rows],
            values=column.values[rows],
            where=lambda i, rows=rows: column.where(rows[i]),  # type: ignore[misc]
            labels=[*filter(None, key), *column.labels],
            exponents=None if column.exponents is None else column.exponents[rows],
        )
