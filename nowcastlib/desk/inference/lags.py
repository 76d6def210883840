"""The lags file, which may also describe each series, and a guess at the lags that it does not give."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any, TypeAlias, get_args

import numpy as np
import pandas as pd

from nowcastlib.desk.inference.inputs import Input, Inputs
from nowcastlib.errors import DataError, shortlist, unknown
from nowcastlib.series import frequency
from nowcastlib.sources.tables.messages import naming, quoted
from nowcastlib.sources.tables.series_table import read_rows
from nowcastlib.sources.tables.spellings import fold
from nowcastlib.study.shorthand import identifier
from nowcastlib.study.spec import LONGEST_LAG, SHORTEST_LAG, SeriesSpec
from nowcastlib.study.units import UNITS

Lags: TypeAlias = Mapping[str, Any] | pd.Series | pd.DataFrame | str | Path
KEYS = ("lag", "label", "group", "unit", "transform")
WORDS = {"unit": list(UNITS), "transform": list(get_args(SeriesSpec.model_fields["transform"].annotation))}
DAYS = re.compile(r"([-+]?[0-9]{1,9})(?:[.,]0{1,2})?(?: days?)?")
BLANK = ["", "-", "na", "n/a", "#n/a", "nan"]  # as R, pandas and spreadsheets leave an empty cell


def describe(lags: Lags, inputs: Inputs) -> None:
    """Give each series what a lags file, or its like in Python, says of it. A blank says nothing."""
    found: dict[str, dict[str, Any]] = {heading: {} for heading in inputs.headings}
    # The file repeats the tables' headings, and so their encoding.
    encodings = (one.options["encoding"] for one in inputs.series if "encoding" in one.options)
    with naming(lags if isinstance(lags, str | Path) else "lags"):
        table = _table(lags, next(encodings, None))
        for key, cells in table.items():
            # An agency's own column of units or codes has a word for every series, and none of ours.
            foreign = key in WORDS and len(cells) > 2 and not cells.str.lower().isin(BLANK + WORDS[key]).any()
            if foreign or (key not in KEYS and re.match("lag|lab|gro|uni|tran", key)):  # or a misspelt one
                why = f"has no {key} such as {WORDS[key][0]}" if foreign else f"is none of {', '.join(KEYS)}"
                inputs.leave_out(f"the lags' column {key}", f"it {why}")
                table = table.drop(columns=key)
        for place, row in table.iterrows():
            own = found[_heading(name := row["series"], inputs.headings, place)]
            for key in filter(row.get, KEYS):
                value = _value(key, row[key], name, place)
                if value is not None and own.setdefault(key, value) != value:
                    raise DataError(f"{place}'{name}' has two {key}s, {own[key]} and {value}. Keep one.")
        labels = pd.Index([own.get("label", heading) for heading, own in found.items()])
        if labels.has_duplicates:
            raise DataError(f"two series would be called '{labels[labels.duplicated()][0]}'. Change a label.")
    for one in inputs.series:
        one.choices = {key: (value, "as given") for key, value in found[one.heading].items()} | one.choices


def _value(key: str, text: str, name: str, place: str) -> int | str | None:
    if key in ("label", "group"):
        return " ".join(text.split())
    if (word := text.lower()) in (*BLANK, *WORDS.get(key, ())):
        return None if word in BLANK else word
    if key in WORDS:
        raise DataError(f"{place}for '{name}': {unknown(key, text, WORDS[key])}")
    if (days := DAYS.fullmatch(text.replace("\u2212", "-"))) and SHORTEST_LAG <= int(days[1]) <= LONGEST_LAG:
        return int(days[1])
    raise DataError(
        f"{place}the lag of '{name}' is {quoted(text)}. Give the whole days from the end of a "
        f"period to its release, between {SHORTEST_LAG} and {LONGEST_LAG}."
    )


def usual_lag(values: pd.Series) -> int:
    """Days: 45 after a quarter, as for GDP, 15 after a month, and one step for daily or weekly values."""
    return {"Q": 45, "M": 15}.get(frequency(values)) or int(np.diff(values.index.asi8[:6]).min(initial=7))


def lags_behind(series: Mapping[str, pd.Series], quarter: pd.Period) -> dict[str, tuple[int, str]]:
    """Monthly series' lags, if all were downloaded together soon after the freshest month came out."""
    ends = {name: one.index[-1] for name, one in series.items() if frequency(one) == "M"}
    # Series that run a month past the quarter say more about the target's age than about their own lags.
    freshest = min([max(ends.values()), quarter.asfreq("M") + 1]) if ends else None
    behind = {name: int(np.clip((freshest - end).n, 0, 2)) for name, end in ends.items()}
    return {name: (15 + 30 * n, f"days; months behind the freshest: {n}") for name, n in behind.items()}


def lags_assumed(series: Iterable[Input]) -> str:
    """What a replay must say of the lags that it was not given, or else ""."""
    lags = {one.label: one.choices["lag"] for one in series}
    assumed = [f"{label} ({days} days)" for label, (days, why) in lags.items() if why != "as given"]
    risk = (
        "A slower series is then used before its release. Give the true lags with --lags (`lags` in Python)"
    )
    return f"This replay assumes the lag of {shortlist(assumed, 5)}. {risk}" if assumed else ""


def _table(lags: Lags, encoding: str | None) -> pd.DataFrame:
    """Text under the headings, with a row for each series. The index has its place in any file."""
    if isinstance(lags, str | Path):
        rows = read_rows(Path(lags).expanduser(), encoding)
        for top, headings in enumerate((list(map(_key, row)) for row in rows), start=1):
            if "series" in headings and set(KEYS) & set(headings):
                kept = {f"row {n}: ": row for n, row in enumerate(rows[top:], top + 1) if row[0][:1] != "#"}
                named = max(place for place, heading in enumerate(headings, start=1) if heading)
                for place, row in kept.items():
                    if any(row[named:]) and {"label", "group"} & set(headings):
                        raise DataError(f"{place}it has more cells than headings. Put a label in quotes.")
                cells = [dict(zip(headings, row, strict=True)) for row in kept.values()]
                table = pd.DataFrame(cells, [*kept])
                return table[table.filter(["series", "lag"]).any(axis=1)]
        raise DataError("it needs the headings series,lag and then a row for each series, such as gdp,45.")
    if isinstance(lags, Mapping | pd.Series):
        entries = [own if isinstance(own, Mapping) else {"lag": own} for _, own in lags.items()]
        lags = pd.DataFrame(entries, [*lags.keys()], dtype=object)
        if strange := [key for key in lags if key not in KEYS]:
            raise DataError(unknown("key", strange[0], KEYS))
    elif not isinstance(lags, pd.DataFrame) or not set(KEYS) & set(map(_key, lags)):
        raise DataError("lags goes by column, as in lags={'gdp': 45}, or is a table of series,lag.")
    table = pd.DataFrame({"series": lags.index, **{_key(key): lags[key].array for key in lags}}, dtype=object)
    return table.map(lambda cell: "" if pd.isna(cell) is True else str(cell).strip()).rename(lambda _: "")


def _key(heading: object) -> str:
    """A heading in lower case, where "Lag (days)" and "lag_days" are "lag"."""
    return re.sub(r"^lags?[\W_]*(in.)?(days\W*)?$", "lag", str(heading).strip().lower())


def _heading(name: str, headings: set[str], place: str) -> str:
    """The heading that a name means: as it is, in another case, or as a study file would call it."""
    alike = {name} & headings or {one for one in headings if fold(name) in (fold(one), identifier(one))}
    if len(alike) != 1:
        raise DataError(place + unknown("series", name, sorted(headings)))
    return alike.pop()
