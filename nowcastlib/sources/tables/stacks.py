"""Long tables, where series are stacked in one column and keys say which is which."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from nowcastlib.sources.tables.column import Column
from nowcastlib.sources.tables.keys import group, spelt_alike
from nowcastlib.sources.tables.titles import titles


def unstack(column: Column, cells: np.ndarray, keys: dict[int, str], several: bool) -> Iterator[Column]:
    """Split a column by the `keys` among its rows' `cells`, which are given with their headings.

    The parts are named after their keys, and after the column too if it is one of `several`.
    """
    if not keys:
        yield column
        return
    each = [cells[:, j] for j in keys]
    groups = group(*(spelt_alike(key, column.dates, *each[:j], *each[j + 1 :]) for j, key in enumerate(each)))
    order = np.argsort(groups, kind="stable")
    parts = np.split(order, np.flatnonzero(np.diff(groups[order])) + 1)
    labels = cells[np.ix_([rows[0] for rows in parts], list(keys))]
    names = titles(list(keys.values()), labels.T, range(len(keys))) if len(parts) > 1 else [""]
    for rows, key, name in zip(parts, labels, names, strict=True):
        yield replace(
            column,
            name=", ".join(filter(None, [name, column.name if several or len(parts) == 1 else ""])),
            dates=column.dates[rows],
            values=column.values[rows],
            where=lambda i, rows=rows: column.where(rows[i]),  # type: ignore[misc]
            labels=[*filter(None, key), *column.labels],
            remarks=cells[rows[0]].tolist(),
            exponents=None if column.exponents is None else column.exponents[rows],
        )
