"""Long tables, where series are stacked in one column and keys say which is which."""

from collections.abc import Iterator, Sequence
from dataclasses import replace

import numpy as np

from nowcastlib.sources.tables.column import Column
from nowcastlib.sources.tables.keys import group, spelt_alike
from nowcastlib.sources.tables.titles import titles


def unstack(column: Column, keys: np.ndarray, heads: Sequence[str], several: bool) -> Iterator[Column]:
    """Split a column by its keys, and name the parts after them, and after the column if it has fellows."""
    if not keys.size:
        yield column
        return
    each = list(keys.T)
    groups = group(*(spelt_alike(key, column.dates, *each[:j], *each[j + 1 :]) for j, key in enumerate(each)))
    order = np.argsort(groups, kind="stable")
    parts = np.split(order, np.flatnonzero(np.diff(groups[order])) + 1)
    labels = keys[[rows[0] for rows in parts]]
    names = titles(heads, labels.T, range(len(heads))) if len(parts) > 1 else [""]
    for rows, key, name in zip(parts, labels, names, strict=True):
        yield replace(
            column,
            name=", ".join(filter(None, [name, column.name if several or len(parts) == 1 else ""])),
            dates=column.dates[rows],
            values=column.values[rows],
            where=lambda i, rows=rows: column.where(rows[i]),  # type: ignore[misc]
            labels=[*filter(None, key), *column.labels],
            exponents=None if column.exponents is None else column.exponents[rows],
        )
