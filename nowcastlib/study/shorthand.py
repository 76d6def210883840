"""What keeps a study of many series short: `[[columns]]`, and a dot in a formula."""

import keyword
import re
import unicodedata
from typing import Any

from nowcastlib.errors import NowcastError, check_choice

OWN_KEYS = ("name", "label", "lag")


def identifier(heading: str) -> str:
    """A name that is safe in a formula. Stored studies rely on this rule, so it must never change."""
    plain = unicodedata.normalize("NFKD", heading).encode("ascii", "ignore").decode().lower()
    stem = "_".join(re.findall(r"[a-z0-9]+", plain))[:30]
    taken = keyword.iskeyword(stem) or re.fullmatch(r"target|constant|pooled|ar_\d+", stem)
    return f"series_{stem}" if taken or not stem[:1].isalpha() else stem


def spelt_out(content: dict[str, Any]) -> tuple[dict[str, Any], dict[str, str]]:
    """A study file's content without its shorthand, and the place in the file of each series that gains."""
    content, places = dict(content), dict[str, str]()
    tables, series, models = content.pop("columns", []), content.get("series", {}), content.get("models")
    if not isinstance(tables, list) or not all(isinstance(table, dict) for table in tables):
        raise NowcastError("columns: begin each such table with [[columns]], in double brackets")
    if not isinstance(series, dict) or not isinstance(models, dict):
        return content, places  # validation words these faults
    content["series"] = series = dict(series)
    for number, columns in enumerate(tables, start=1):
        place = f"[[columns]] table {number}"
        for table in _columns(columns, place):
            if (name := identifier(table["name"])) in series:
                remedy = "Remove one, or give it a [series.NAME] table of its own"
                raise NowcastError(f"{place}: '{table['name']}' is a second series called {name}. {remedy}")
            series[name], places[f"series.{name}"] = table, place
    apart = (content.get("target"), content.get("compare_with"))
    every = [n for n, one in series.items() if n not in apart and not _table(one).get("optional")]
    content["models"] = {name: _without_dot(model, every) for name, model in models.items()}
    return content, places


def _table(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _columns(columns: dict[str, Any], place: str) -> list[dict[str, Any]]:
    shared = dict(columns)
    lags, labels = _table(shared.pop("lags", None)), _table(shared.pop("labels", None))
    listed = all(
        re.fullmatch(r"-?[0-9]+", lag) and isinstance(names, list) and all(isinstance(n, str) for n in names)
        for lag, names in lags.items()
    )
    if not lags or not listed or set(OWN_KEYS) & set(shared):
        example = 'lags.15 = ["a", "b"]'
        raise NowcastError(f"{place}: list the headings by lag, as in {example}, with no name, label or lag")
    headings = [(heading, int(lag)) for lag, names in lags.items() for heading in names]
    for heading in labels:
        check_choice("heading", heading, dict(headings))
    return [shared | {"name": name, "label": labels.get(name, name), "lag": lag} for name, lag in headings]


def _without_dot(model: Any, every: list[str]) -> Any:
    found = re.fullmatch(r"([^~]*)~\s*\.((?:\s*-\s*\w+)*)\s*", str(_table(model).get("formula")))
    if not found:
        return model
    for name in (omitted := re.findall(r"\w+", found[2])):
        check_choice("indicator", name, every)
    if not (terms := [name for name in every if name not in omitted]):
        raise NowcastError(f"the formula '{found[0]}' leaves no indicator. Add one")
    return model | {"formula": f"{found[1].strip()} ~ {' + '.join(terms)}"}
