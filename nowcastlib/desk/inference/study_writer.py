"""An inferred study in words: its file, and what the command says of it."""

import os
import textwrap
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tomlkit

from nowcastlib.desk.diagnostics.wording import grouped
from nowcastlib.desk.inference.default_model import ESTIMATION
from nowcastlib.desk.inference.inputs import Input
from nowcastlib.desk.tables import TRANSFORMS
from nowcastlib.errors import shortlist
from nowcastlib.paths import check_spelling
from nowcastlib.series import FREQUENCIES, frequency
from nowcastlib.study.shorthand import OWN_KEYS, identifier
from nowcastlib.study.spec import FORMAT_VERSION
from nowcastlib.study.units import UNITS

FEW = 8  # indicators that can each have a table in the file, and a line in the terminal
WRAPPER = textwrap.TextWrapper(98, break_long_words=False, break_on_hyphens=False)


@dataclass(frozen=True)
class Draft:
    """`series` begins with the target. `left_out` has reasons by label, and `caution` is for a replay."""

    series: dict[str, Input]
    models: dict[str, dict[str, Any]]
    left_out: dict[str, str]
    caution: str

    def statements(self) -> list[str]:
        """A sentence on each series or, where there are many, on each treatment."""
        lines = [f"{one.label}: {_choices(one)}" for one in self.series.values()]
        if len(indicators := list(self.series.values())[1:]) > FEW:
            treated = grouped((_choices(one, "lag"), one.label) for one in indicators)
            given = sum(one.choices["lag"][1] == "as given" for one in indicators)
            lines[1:] = [f"{shortlist(labels, 3)}: {choices}" for choices, labels in treated.items()]
            lines.append(f"Lags: {given} given, and {len(indicators) - given} guessed")
        lines += [self.caution] if self.caution else []
        reasons = grouped((reason, label) for label, reason in self.left_out.items())
        lines += [f"Left out, {shortlist(labels, 3)}: {why}" for why, labels in list(reasons.items())[:FEW]]
        return lines + ["The study file lists all that were left out"] * (len(reasons) > FEW)

    def text(self, folder: Path | None, exclude: Sequence[str] = (), title: str = "") -> str:
        """The study file, with paths as seen from `folder` if there is one."""
        target, *indicators = self.series
        keys = {name: _keys(one, folder) for name, one in self.series.items()}
        top = {"format_version": FORMAT_VERSION, "title": title or self.series[target].label}
        estimation = ESTIMATION | {"exclude": (list(exclude), 'such as ["2020Q1:2021Q4"]')}
        parts = ["# Inferred from the files. Check it, then: nowcast report study.toml --out DIR"]
        parts += [tomlkit.dumps(top | {"target": target}), "[estimation]\n" + _commented(estimation)]
        columns = [n for n in indicators if len(indicators) > FEW and _is_column(n, self.series[n])]
        own = [name for name in indicators if name not in columns]
        for name in [target, *own] if len(own) <= FEW else [target]:
            parts.append(f"[series.{name}]\n" + _commented(keys[name]))
        if len(own) > FEW:
            parts.append("[series]\n" + "".join(f"{name} = {_inline(keys[name])}\n" for name in own))
        shared = {n: _commented({k: v for k, v in keys[n].items() if k not in OWN_KEYS}) for n in columns}
        for table, members in grouped((shared[name], self.series[name]) for name in columns).items():
            parts.append(f"[[columns]]\n{table}{_headings(members)}")
        for name, model in self.models.items():
            formula = {"formula": _with_dot(model["formula"], indicators)}
            parts.append(f"[models.{name}]\n" + tomlkit.dumps(model | formula))
        return "\n".join([*parts, tomlkit.dumps({"left_out": self.left_out} if self.left_out else {})])


def _is_column(name: str, one: Input) -> bool:
    return one.options.get("name") == one.heading and identifier(one.heading) == name


def _keys(one: Input, folder: Path | None) -> dict[str, tuple[Any, str]]:
    """A series' keys, each with its value and any reason."""
    try:
        path = Path(os.path.relpath(one.path.resolve(), folder.resolve())) if folder else one.path
    except ValueError:  # on another drive
        path = one.path.resolve()
    check_spelling(path)
    place = {"label": one.label, "file": path.as_posix(), **one.options}
    return {key: (value, "") for key, value in place.items()} | one.choices


def _commented(keys: dict[str, Any]) -> str:
    items = {key: (tomlkit.item(value).as_string(), why) for key, (value, why) in keys.items()}
    return "".join(f"{key} = {text}{why and f' # {why}'}\n" for key, (text, why) in items.items())


def _inline(keys: dict[str, Any]) -> str:
    return "{" + ", ".join(f"{key} = {tomlkit.item(one).as_string()}" for key, (one, _) in keys.items()) + "}"


def _headings(members: list[Input]) -> str:
    """The columns of one table: lists by lag that fill their lines, and any labels."""
    text = ""
    for lag, headings in sorted(grouped((one.choices["lag"][0], one.heading) for one in members).items()):
        # A line may break between headings only, so their own spaces hide as a character that TOML escapes.
        items = ", ".join(tomlkit.item(heading).as_string().replace(" ", "\0") for heading in headings)
        text += f"lags.{lag} = [" + "\n  ".join(WRAPPER.wrap(items)).replace("\0", " ") + "]\n"
    labels = {one.heading: one.label for one in members if "label" in one.choices}
    return text + f"[columns.labels]\n{tomlkit.dumps(labels)}" * bool(labels)


def _choices(one: Input, *omitted: str) -> str:
    daily = frequency(one.values) == "D"
    said = ["daily or weekly, averaged to months" if daily else FREQUENCIES[frequency(one.values)]]
    for key, (value, why) in sorted(one.choices.items(), key=lambda choice: choice[0] != "lag"):
        words = {"lag": f"lag = {value}", "seasonal": "corrected for the time of year"}
        words |= {"unit": f"read as {UNITS.get(value)}", "transform": f"enters as {TRANSFORMS.get(value)}"}
        said += [f"{words[key].lower()} ({why})"] if key in words and key not in omitted else []
    return "; ".join(said)


def _with_dot(formula: str, every: Sequence[str]) -> str:
    """The shorter way to write a sum of indicators."""
    terms = [term.strip() for term in formula.partition("~")[2].split("+")]
    dotted = " - ".join(["target ~ .", *(name for name in every if name not in terms)])
    return min(dotted, formula, key=len) if set(terms) <= set(every) else formula
