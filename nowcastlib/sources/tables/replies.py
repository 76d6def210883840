"""The agencies' JSON: INE's, FRED's, the World Bank's, and JSON-stat (BPstat, Eurostat)."""

import json
import math
from collections.abc import Iterator
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from nowcastlib.errors import DataError
from nowcastlib.sources.tables.grid import Grid
from nowcastlib.sources.tables.messages import gist
from nowcastlib.sources.tables.numbers import as_cell

AGENCIES = "INE, BPstat, Eurostat, FRED or the World Bank"
Observation = tuple[str, Any, list[str]]  # period, value, keys


def parse_json(text: str) -> Any:
    """Parse JSON, or refuse it as a user would want to hear."""
    try:
        return json.loads(text)
    except (ValueError, RecursionError) as error:
        raise DataError(f"the JSON is damaged or cut short ({error}). Download it again.") from None


def json_grid(*pages: Any) -> Grid:
    """One reply, or the pages of one, laid out as SDMX lays out a table."""
    try:
        titles, observations = zip(*map(_open, pages), strict=True)
        rows = [[titles[0], *keys, str(period), value] for period, value, keys in chain(*observations)]
    except DataError:
        raise
    except (LookupError, TypeError, AttributeError, ValueError):
        said = gist(json.dumps(pages[0], ensure_ascii=False))
        raise DataError(f"this JSON is not a data reply of {AGENCIES}: {said!r}.") from None
    if not rows:
        raise DataError("the reply holds no observations.")
    heading = ["title", *[""] * (len(rows[0]) - 3), "TIME_PERIOD", "OBS_VALUE"]
    return Grid.of(np.frompyfunc(as_cell, 1, 1)(pd.DataFrame([heading, *rows], dtype=object).to_numpy()))


def next_page(page: Any) -> str | None:
    """The address of a JSON-stat reply's next page."""
    places = [page, page.get("extension")] if isinstance(page, dict) else []
    return next((str(p["next_page"]) for p in places if isinstance(p, dict) and p.get("next_page")), None)


def _open(page: Any) -> tuple[str, Iterator[Observation]]:
    if isinstance(page, list) and "pages" in page[0]:
        if int(page[0]["pages"]) > 1:
            raise DataError("this is one page of a longer reply. Add per_page=20000 to the address.")
        return page[1][0]["indicator"]["value"] if page[1] else "", map(_world_bank, page[1] or [])
    if isinstance(page, list):
        (indicator,) = page
        if failure := indicator.get("Sucesso", {}).get("Falso"):
            detail = failure[0].get("Msg", failure) if isinstance(failure, list) else failure
            raise DataError(f"INE answered with an error: {gist(str(detail))!r}.")
        return str(indicator.get("IndicadorDsg", "")), _ine(indicator["Dados"])
    if "observations" in page:
        if page.get("count", 0) > len(page["observations"]):
            raise DataError("this is one page of a longer reply. Download the series as CSV.")
        return "", ((row["date"], row["value"], []) for row in page["observations"])
    series = page.get("extension", {}).get("series", [])
    return str((series[0] if len(series) == 1 else page).get("label", "")), _json_stat(page)


def _world_bank(row: dict[str, Any]) -> Observation:
    keys = [row[subject][field] for field in ("value", "id") for subject in ("country", "indicator")]
    return row["date"], row["value"], [*keys, row.get("countryiso3code", "")]


def _ine(periods: dict[str, list[dict[str, Any]]]) -> Iterator[Observation]:
    fields = {name for rows in periods.values() for row in rows for name in row if name[:3] in ("geo", "dim")}
    # Labels come before codes, and places before other dimensions.
    keys = sorted(fields, key=lambda name: (not name.endswith(("dsg", "_t")), name[0] != "g", name))
    for period, rows in periods.items():
        for row in rows:
            yield period, row.get("valor"), [str(row.get(name, "")) for name in keys]


def _json_stat(page: dict[str, Any]) -> Iterator[Observation]:
    names = page.get("id") or list(page["dimension"])
    (time,) = page.get("role", {}).get("time") or {"reference_date", "time"}.intersection(names)
    categories = [_categories(page["dimension"][name]["category"]) for name in names]
    shape, values = [len(category) for category in categories], page["value"]
    if isinstance(values, list) and len(values) != math.prod(shape):
        raise DataError(f"the reply has {len(values)} values for {math.prod(shape)} cells.")
    cells = dict(enumerate(values)) if isinstance(values, list) else {int(k): v for k, v in values.items()}
    # A cube has a cell for every combination of categories, whether or not such a series exists.
    rows = []
    for position, value in cells.items():
        chosen = [categories[k][i] for k, i in enumerate(np.unravel_index(position, shape))]
        period, _ = chosen.pop(names.index(time))
        rows.append((period, value, [label for _, label in chosen] + [code for code, _ in chosen]))
    existing = {tuple(key) for _, value, key in rows if value is not None}
    return (row for row in rows if tuple(row[2]) in existing)


def _categories(category: dict[str, Any]) -> list[tuple[str, str]]:
    """(code, label) in the order of the cube."""
    labels = category.get("label", {})
    index = category.get("index", list(labels))
    codes = sorted(index, key=index.get) if isinstance(index, dict) else index  # type: ignore[arg-type]
    return [(str(code), str(labels.get(str(code), code))) for code in codes]
