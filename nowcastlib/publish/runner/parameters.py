"""A notebook's parameters, and the typing of values given on the command line.

papermill only warns of an unknown name, and guesses a value's type. Here the default decides it.
"""

import ast
import math
import re
from collections.abc import Mapping
from typing import Any

from nowcastlib.errors import NowcastError, unknown

_KINDS = {bool: "true or false", int: "a whole number", float: "a number", str: "a quarter", list: "a list"}
_QUARTER = re.compile(r"\d{4}Q[1-4]")


def defaults(notebook: Any) -> dict[str, Any]:
    """The assignments in the cell tagged `parameters`."""
    cells = [cell for cell in notebook.cells if "parameters" in cell.metadata.get("tags", ())]
    try:
        lines: list[Any] = [line for cell in cells for line in ast.parse(cell.source).body]
        return {line.targets[0].id: ast.literal_eval(line.value) for line in lines}
    except (SyntaxError, ValueError, AttributeError):
        raise NowcastError("The parameters cell must hold plain assignments, such as gamma = 0.3.") from None


def typed(given: Mapping[str, str], known: Mapping[str, Any]) -> dict[str, Any]:
    """Each text in `given` as the type of its default."""
    values = {}
    for name, text in given.items():
        if name not in known:
            raise NowcastError(unknown("parameter", name, sorted(known)))
        try:
            values[name] = _convert(text, default := known[name])
        except (ValueError, KeyError):
            kind = _KINDS[type(default)]
            example = ",".join(map(str, default)) if isinstance(default, list) else default
            raise NowcastError(f"{name} must be {kind}, as in -p {name} {example}, not '{text}'.") from None
    return values


def _convert(text: str, default: Any) -> Any:
    if isinstance(default, list):
        items = [item.strip(" '\"") for item in text.strip("[] ").split(",")]
        return [_convert(item, default[0] if default else "") for item in items if item or default]
    if isinstance(default, bool):
        return {"true": True, "false": False}[text.lower()]
    if isinstance(default, float) and not math.isfinite(float(text)):
        raise ValueError(text)
    if _QUARTER.fullmatch(str(default)) and not _QUARTER.fullmatch(text):
        raise ValueError(text)
    return type(default)(text) if isinstance(default, int | float) else text
