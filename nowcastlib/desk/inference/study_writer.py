"""An inferred study in words: its file, and what the command says of it."""

import os
from collections import Counter, defaultdict
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from pathlib import Path
from typing import Any

import tomlkit

from nowcastlib.desk.inference.default_model import ESTIMATION
from nowcastlib.desk.inference.inputs import Input
from nowcastlib.errors import shortlist
from nowcastlib.paths import check_spelling
from nowcastlib.series import FREQUENCIES, frequency
from nowcastlib.study.shorthand import OWN_KEYS, identifier
from nowcastlib.study.spec import FORMAT_VERSION
from nowcastlib.study.units import Unit

FEW = 8  # indicators that can each have a table in the file, and a line in the terminal
WIDTH = 110
WORDING = {
    "transform = log_diff": "enters as growth",
    "transform = diff": "enters as a change",
    "transform = level": "enters as it stands",
    "transform = yoy": "enters as year-on-year growth",
    "transform = yoy_diff": "enters as a year-on-year change",
    "seasonal = True": "corrected for the time of year",
}


@dataclass(frozen=True)
class Draft:
    """`series` begins with the target. `left_out` gives the reason by label."""

    series: dict[str, Input]
    models: dict[str, dict[str, Any]]
    left_out: dict[str, str]

    def statements(self) -> list[str]:
        """A sentence on each series or, where there are many, on each treatment."""
        target, *indicators = self.series.values()
        few = len(indicators) <= FEW
        lines = [f"{one.label}: {_choices(one)}" for one in (self.series.values() if few else [target])]
        if not few:
            treated = _grouped((_choices(one, "lag"), one.label) for one in indicators)
            lines += [f"{shortlist(labels, 3)}: {choices}" for choices, labels in treated.items()]
            lags = Counter(one.choices["lag"][1] == "as given" for one in indicators)
            lines.append(f"Lags: {lags[True]} given, and {lags[False]} guessed")
        reasons = _grouped((reason, label) for label, reason in self.left_out.items())
        lines += [f"Left out, {shortlist(labels, 3)}: {why}" for why, labels in list(reasons.items())[:FEW]]
        return lines + ["The study file lists all that were left out"] * (len(reasons) > FEW)

    def text(self, folder: Path | None, exclude: Sequence[str] = (), title: str = "") -> str:
        """The study file, with paths as seen from `folder` if there is one."""
        target, *indicators = self.series
        title = title or self.series[target].label
        top = {"format_version": FORMAT_VERSION, "title": title, "target": target}
        estimation = ESTIMATION | {"exclude": (list(exclude), 'such as ["2020Q1:2021Q4"]')}
        parts = [
            "# Inferred from the files. Check it, then: nowcast report study.toml --out DIR\n" + _keys(top),
            "[estimation]\n" + _keys({}, estimation),
        ]
        own = [name for name in indicators if len(indicators) <= FEW or not self._is_column(name)]
        tabled = [target, *own] if len(own) <= FEW else [target]
        for name in tabled:
            parts.append(f"[series.{name}]\n" + _keys(self._place(name, folder), self.series[name].choices))
        if lines := [f"{name} = {self._inline(name, folder)}\n" for name in own if name not in tabled]:
            parts.append("[series]\n" + "".join(lines))
        parts += self._columns([name for name in indicators if name not in own], folder)
        for name, model in self.models.items():
            formula = {"formula": _with_dot(model["formula"], indicators)}
            parts.append(f"[models.{name}]\n" + _keys(model | formula))
        if self.left_out:
            parts.append("[left_out]\n" + _keys(self.left_out))
        return "\n".join(parts)

    def _is_column(self, name: str) -> bool:
        one = self.series[name]
        return one.options.get("name") == one.heading and identifier(one.heading) == name

    def _place(self, name: str, folder: Path | None) -> dict[str, Any]:
        one = self.series[name]
        label = {} if "label" in one.choices else {"label": one.label}
        return label | {"file": _seen_from(folder, one.path), **one.options}

    def _inline(self, name: str, folder: Path | None) -> str:
        table = tomlkit.inline_table()
        choices = {key: value for key, (value, _) in self.series[name].choices.items()}
        table.update(self._place(name, folder) | choices)
        return table.as_string()

    def _columns(self, names: list[str], folder: Path | None) -> list[str]:
        def shared(name: str) -> str:
            place = {k: v for k, v in self._place(name, folder).items() if k not in OWN_KEYS}
            return _keys(place, {k: v for k, v in self.series[name].choices.items() if k not in OWN_KEYS})

        tables = []
        for keys, members in _grouped((shared(name), self.series[name]) for name in names).items():
            by_lag = _grouped((one.choices["lag"][0], one.heading) for one in members)
            lists = "".join(_wrapped(f"lags.{lag} = [", by_lag[lag]) for lag in sorted(by_lag))
            labels = {one.heading: one.label for one in members if "label" in one.choices}
            tables.append(f"[[columns]]\n{keys}{lists}" + f"[columns.labels]\n{_keys(labels)}" * bool(labels))
        return tables


def _grouped(pairs: Iterable[tuple[Any, Any]]) -> dict[Any, list[Any]]:
    groups = defaultdict(list)
    for key, member in pairs:
        groups[key].append(member)
    return groups


def _choices(one: Input, *omitted: str) -> str:
    daily = frequency(one.values) == "D"
    said = ["daily or weekly, averaged to months" if daily else FREQUENCIES[frequency(one.values)]]
    for key, (value, why) in sorted(one.choices.items(), key=lambda choice: choice[0] != "lag"):
        words = f"read as {Unit.named(value)}" if key == "unit" else WORDING.get(f"{key} = {value}")
        if key not in ("doubt", "label", "group", *omitted):
            said.append(f"{words or f'{key} = {value}'} ({why})")
    return "; ".join(said)


def _with_dot(formula: str, every: Sequence[str]) -> str:
    """The shorter way to write a sum of indicators."""
    terms = [term.strip() for term in formula.partition("~")[2].split("+")]
    dotted = " - ".join(["target ~ .", *(name for name in every if name not in terms)])
    return min(dotted, formula, key=len) if set(terms) <= set(every) else formula


def _keys(plain: dict[str, Any], choices: dict[str, Any] | None = None) -> str:
    document = tomlkit.document()
    document.update(plain)
    for key, (value, why) in (choices or {}).items():
        document.add(key, tomlkit.item(value).comment(why))
    return tomlkit.dumps(document)


def _wrapped(opening: str, headings: list[str]) -> str:
    """A list that fills its lines."""
    lines = [opening]
    for heading in headings:
        item = f"{tomlkit.item(heading).as_string()}, "
        if len(lines[-1] + item) > WIDTH and lines[-1] != opening:
            lines.append("  ")
        lines[-1] += item
    return "\n".join(line.rstrip() for line in lines).removesuffix(",") + "]\n"


def _seen_from(folder: Path | None, path: Path) -> str:
    try:
        seen = Path(os.path.relpath(path.resolve(), folder.resolve())) if folder else path
    except ValueError:  # on another drive
        seen = path.resolve()
    check_spelling(seen)
    return seen.as_posix()
