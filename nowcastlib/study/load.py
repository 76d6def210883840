"""A study: its series, its calendar and its models."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from nowcastlib.errors import DataError, check_choice
from nowcastlib.information_set import InformationSet
from nowcastlib.models.base import Model
from nowcastlib.models.ensemble import Ensemble
from nowcastlib.models.formula import parse
from nowcastlib.models.regressors import Regressor
from nowcastlib.models.trade import Predicted
from nowcastlib.old_names import find
from nowcastlib.panel import Panel, align
from nowcastlib.releases import Releases
from nowcastlib.series import aggregate, as_series, frequency, transform
from nowcastlib.study.equations import FACTOR, build
from nowcastlib.study.files import Files, study_path
from nowcastlib.study.spec import SeriesSpec, StudySpec, read_spec, validate
from nowcastlib.study.units import Unit
from nowcastlib.summary import Summarised


@dataclass(frozen=True, repr=False, eq=False)
class Study(Summarised):
    """A loaded study file. `used` holds each series' own description, or else its stand-in's."""

    spec: StudySpec
    used: Mapping[str, SeriesSpec]
    stand_ins: tuple[str, ...]
    series: Mapping[str, pd.Series]
    files: Files

    @cached_property
    def releases(self) -> Releases:
        """The series on their calendar, for `backtest`."""
        lags = {name: spec.lag for name, spec in self.used.items()}
        growth = "unadjusted" if self.on_the_year else self.used[self.spec.target].transform
        return Releases(self.series, lags, self.spec.target, growth)

    @property
    def growth(self) -> pd.Series:
        """The target's growth on the quarter before, less its seasonal part if `on_the_year`."""
        if self.on_the_year:
            return self.releases.today().history.rename(self.spec.target)
        return transform(self.series[self.spec.target], self.releases.unit)

    @property
    def on_the_year(self) -> bool:
        """Whether the target's values give growth on the year only."""
        return self.unit(self.spec.target).seasonal

    @property
    def left_out(self) -> Mapping[str, str]:
        """The series of the files that the study does without, by label, each with the reason."""
        return self.spec.left_out

    @property
    def daily(self) -> Mapping[str, pd.Series]:
        """The daily or weekly values behind each series that is their monthly average."""
        return self.files.daily

    def unit(self, name: str) -> Unit:
        """What the values in a series' file are."""
        spec = self.used[name]
        if spec.compound == "change":
            return Unit("mom" if frequency(self.series[name]) == "M" else "qoq")
        return Unit.named(spec.unit or spec.compound or "level")

    def reading(self, name: str) -> str:
        """The same as a sentence."""
        return f"{self.label(name)} is read as {self.unit(name)}."

    def doubts(self, known: InformationSet) -> list[str]:
        """Sentences on units: each series' own `doubt`, and values that contradict the target's."""
        return list(find("desk.checks", "unit_doubts")(self, known))

    def label(self, name: str) -> str:
        """A series' name for readers, which says so if a stand-in has its place."""
        if name == FACTOR:
            return "Common factor"
        return (self.spec.series[name].label or name) + (" (stand-in)" if name in self.stand_ins else "")

    def group(self, name: str) -> str:
        """The group in which a report shows a series, or "" if it has none."""
        return self.spec.series[name].group if name in self.spec.series else ""

    def variables(self, model: str | None = None) -> list[str]:
        """The indicators in one model's formula, or in any."""
        if model is not None:
            check_choice("model", model, self.spec.models)
        specs = [spec for name, spec in self.spec.models.items() if model in (None, name)]
        return list(dict.fromkeys(name for spec in specs for name in parse(spec.formula).variables))

    def needs(self, names: Iterable[str]) -> list[str]:
        """Some series, and every other that they draw on."""
        found = list(names)
        for name in found:
            found += [other for other in dict.fromkeys(self.used[name].references) if other not in found]
        return found

    def regressor(self, name: str) -> Regressor:
        """How a series enters a model."""
        check_choice("series", name, self.used)
        keys = {"transform", "order", "fill", "seasonal", "lead", "shift"}
        options = self.used[name].model_dump(include=keys)
        options["seasonal"] |= self.unit(name).seasonal and self.series[name].min() > 0
        return Regressor(name, penalty=self.spec.estimation.hp_penalty, **options)

    def term(self, name: str) -> Regressor | Predicted:
        """A regressor, together with the regression that predicts it if it has one."""
        own, predictors = self.regressor(name), tuple(map(self.regressor, self.used[name].predictors))
        return Predicted(own, predictors) if predictors else own

    def model(self, name: str) -> Model:
        """One of the study's equations."""
        terms = {variable: self.term(variable) for variable in self.variables(name)}
        return build(self.spec.models[name], self.spec.estimation, terms)

    def ensemble(self, corrected: bool = True) -> Ensemble:
        """All the equations combined, with their corrected twins if the study asks for them."""
        shared = self.spec.estimation
        simple = Ensemble({name: self.model(name) for name in self.spec.models}, shared.combine)
        return (
            simple.with_corrections(shared.correction)
            if corrected and shared.correction != "none"
            else simple
        )

    def panel(self, names: Iterable[str] = ()) -> Panel:
        """Growth beside the transformed indicators (by default, the models' own), on complete data."""
        columns = {}
        for name in names or self.variables():
            spec, series = self.used[name], self.series[name]
            levels = series if spec.order == "changes_first" else aggregate(series, "Q")
            columns[name] = transform(levels, spec.transform)
        return align(self.growth, "mean", **columns)

    def vary(self, **estimation: Any) -> "Study":
        """The same data under other `[estimation]` settings."""
        content = self.spec.model_dump()
        content["estimation"] |= estimation
        return replace(self, spec=validate(content, "The study"))

    def headline(self) -> str:
        return f"{self.spec.title}. Series: {len(self.series)}. Equations: {len(self.spec.models)}."

    def summary(self) -> pd.DataFrame:
        rows = {
            name: (self.label(name), *map(str, series.index[[0, -1]]), self.used[name].lag)
            for name, series in self.series.items()
        }
        return pd.DataFrame.from_dict(rows, orient="index", columns=["series", "first", "last", "lag"])


def load_study(
    study: str | Path,
    data_dir: str | Path | None = None,
    *,
    stand_ins: Mapping[str, str] | None = None,
    changes: Mapping[str, Any] | None = None,
) -> Study:
    """Load a study file, or a shipped study: us, portugal or example.

    Files in `data_dir` replace the study's own, by name. A series whose file is absent takes its
    first stand-in at hand, or the one that `stand_ins` names. `changes` overrides keys of the file by their
    dotted paths, as in `{"series.gdp.file": "gdp_2026.csv"}`.
    """
    path = study_path(study)
    spec = read_spec(path)
    files = Files.of(path, spec, data_dir)
    return assemble(_changed(spec, changes, path) if changes else spec, files, stand_ins or {})


def assemble(spec: StudySpec, files: Files, stand_ins: Mapping[str, str]) -> Study:
    """Read the series that a study describes."""
    for name, choice in stand_ins.items():
        check_choice("series", name, spec.series)
        check_choice(f"stand-in for {name}", choice, spec.series[name].stand_ins)
    replaced = {
        name: own.stand_ins[stand_ins[name]] if name in stand_ins else _first_at_hand(own, files)
        for name, own in spec.series.items()
        if own.stand_ins and not files.has(own)
    }
    used = {name: one for name, one in (spec.series | replaced).items() if not one.optional or files.has(one)}
    read = {name: files.read(name, one) for name, one in used.items()}
    return Study(spec, used, tuple(replaced), {n: _derived(n, used[n], read, spec) for n in used}, files)


def _first_at_hand(series: SeriesSpec, files: Files) -> SeriesSpec:
    """With no stand-in at hand either, the series itself, so that its own file is reported missing."""
    return next(filter(files.has, series.stand_ins.values()), series)


def _changed(spec: StudySpec, changes: Mapping[str, Any], path: Path) -> StudySpec:
    content = spec.model_dump()
    for place, value in changes.items():
        *parents, key = place.split(".")
        table = content
        for parent in parents:
            check_choice("table", parent, table)
            table = table[parent]
        table[key] = value
    return validate(content, f"{path.name} as changed")


def _derived(name: str, spec: SeriesSpec, read: Mapping[str, pd.Series], study: StudySpec) -> pd.Series:
    series = read[name]
    for other in filter(None, [spec.times, spec.divided_by]):
        if frequency(read[other]) != frequency(series):
            raise DataError(f"'{name}' is scaled by '{other}', of another frequency. Give both the same.")
    series = series * (read[spec.times] if spec.times else 1)
    series = series / (read[spec.divided_by] if spec.divided_by else 1) - spec.minus
    seen = series.dropna()
    return as_series(seen[seen.index.start_time >= pd.Timestamp(study.since or "1700")], name, gaps=True)
