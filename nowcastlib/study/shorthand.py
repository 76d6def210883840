"""What keeps a study of many series short: `[[columns]]`, and a dot in a formula."""

import keyword
import re
import unicodedata
from collections.abc import Sequence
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
    content = dict(content)
    places: dict[str, str] = {}
    groups, series, models = content.pop("columns", []), content.get("series", {}), content.get("models")
    if not isinstance(groups, list) or not all(isinstance(group, dict) for group in groups):
        raise NowcastError("columns: begin each such table with [[columns]], in double brackets")
    if not isinstance(series, dict) or not isinstance(models, dict):
        return content, places  # validation words these faults
    content["series"] = series = dict(series)
    for number, group in enumerate(groups, start=1):
        place = f"[[columns]] table {number}"
        for table in _columns(group, place):
            if (name := identifier(table["name"])) in series:
                raise NowcastError(
                    f"{place}: '{table['name']}' would be a second series called {name}. "
                    "Remove one, or give it a [series.NAME] table of its own"
                )
            series[name], places[name] = table, place
    apart = (content.get("target"), content.get("compare_with"))
    every = [n for n, one in series.items() if n not in apart and not _table(one).get("optional")]
    content["models"] = {name: _without_dot(model, every) for name, model in models.items()}
    return content, places


def with_dot(formula: str, every: Sequence[str]) -> str:
    """The shorter way to write a sum of indicators."""
    terms = [term.strip() for term in formula.partition("~")[2].split("+")]
    dotted = " - ".join(["target ~ .", *(name for name in every if name not in terms)])
    return min(dotted, formula, key=len) if set(terms) <= set(every) else formula


def _table(value: Any) -> dict[str, Any]:
    return value if isinstance(value, dict) else {}


def _columns(group: dict[str, Any], place: str) -> list[dict[str, Any]]:
    shared, lags = {key: value for key, value in group.items() if key != "lags"}, _table(group.get("lags"))
    listed = all(
        re.fullmatch(r"-?[0-9]+", lag) and isinstance(names, list) and all(isinstance(n, str) for n in names)
        for lag, names in lags.items()
    )
    if not lags or not listed or set(OWN_KEYS) & set(shared):
        raise NowcastError(
            f'{place}: list the headings by their lag in days, as in lags.15 = ["a", "b"], '
            "and give no name, label or lag"
        )
    return [shared | {"name": n, "label": n, "lag": int(lag)} for lag, names in lags.items() for n in names]


def _without_dot(model: Any, every: list[str]) -> Any:
    found = re.fullmatch(r"([^~]*)~\s*\.((?:\s*-\s*\w+)*)\s*", str(_table(model).get("formula")))
    if not found:
        return model
    omitted = re.findall(r"\w+", found[2])
    for name in omitted:
        check_choice("indicator", name, every)
    terms = [name for name in every if name not in omitted]
    if not terms:
        raise NowcastError(f"the formula '{found[0]}' leaves no indicator. Add one")
    return model | {"formula": f"{found[1].strip()} ~ {' + '.join(terms)}"}
