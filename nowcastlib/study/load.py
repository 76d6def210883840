"""A study: its series, its calendar and its models."""

from __future__ import annotations

import warnings
from collections.abc import Iterable, Mapping
from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path
from typing import Any

import pandas as pd

from nowcastlib import old_names
from nowcastlib.errors import DataError, LeftOutWarning, check_choice
from nowcastlib.models.base import Model
from nowcastlib.models.ensemble import Ensemble
from nowcastlib.models.formula import parse
from nowcastlib.models.regressors import Regressor
from nowcastlib.models.trade import Predicted
from nowcastlib.panel import Panel, align
from nowcastlib.releases import Releases, published_by
from nowcastlib.series import aggregate, as_series, frequency, transform
from nowcastlib.study.equations import FACTOR, build, combine
from nowcastlib.study.files import Files, by_month, study_path
from nowcastlib.study.spec import SeriesSpec, StudySpec, read_spec, validate
from nowcastlib.study.units import Unit
from nowcastlib.summary import Summarised


@dataclass(frozen=True, repr=False, eq=False)
class Study(Summarised):
    """A target, its indicators, their release calendar and some models, as `load_study` returns them.

    Attributes
    ----------
    spec : StudySpec
        The study file's content, such as `spec.title`, `spec.target` and `spec.estimation`.
    used : mapping of str to SeriesSpec
        Each series' table in the file, or its stand-in's.
    stand_ins : tuple of str
        The series that a stand-in replaces.
    series : mapping of str to Series
        Each series as a monthly or quarterly level, before its `transform`.
    files : Files
        Where the data were found. `files.checksums` has each file's SHA-256.
    unconverted : mapping of str to Series
        The files' own values, for the series that were averaged, chained or scaled.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> study = nc.load_study("us")
    >>> study.variables()
    ['retail', 'indpro', 'payems', 'sentiment']
    >>> str(study.as_of("2015-03-20").series["retail"].index[-1])
    '2015-02'
    """

    spec: StudySpec
    used: Mapping[str, SeriesSpec]
    stand_ins: tuple[str, ...]
    series: dict[str, pd.Series]
    files: Files
    unconverted: Mapping[str, pd.Series]

    @cached_property
    def releases(self) -> Releases:
        """The series on their calendar, for `backtest`."""
        growth = "unadjusted" if self.on_the_year else self.used[self.spec.target].transform
        releases = Releases(self.series, self.lags, self.spec.target, growth)
        releases.series = self.series  # shared, so that an edit to a series is seen
        return releases

    @property
    def lags(self) -> dict[str, int]:
        """For each series, the days from the end of a period to its release."""
        return {name: spec.lag for name, spec in self.used.items()}

    @property
    def growth(self) -> pd.Series:
        """The target's quarter-on-quarter growth in per cent, less its seasonal part if `on_the_year`."""
        if self.on_the_year:
            return self.releases.today().history.rename(self.spec.target)
        return transform(self.series[self.spec.target], self.releases.unit)

    @property
    def on_the_year(self) -> bool:
        """Whether the target's values give year-on-year growth only."""
        return self.unit(self.spec.target).seasonal

    @property
    def left_out(self) -> Mapping[str, str]:
        """The series of the files that the study does without, by label, each with the reason."""
        return self.spec.left_out

    @property
    def given(self) -> dict[str, pd.Series]:
        """Each series as its file has it: in its own unit, and daily or weekly if it is so."""
        return {**self.series, **self.unconverted}

    @property
    def daily(self) -> Mapping[str, pd.Series]:
        """The daily or weekly values behind each series that is their monthly average."""
        return {name: values for name, values in self.unconverted.items() if frequency(values) == "D"}

    def with_values(self, given: Mapping[str, pd.Series]) -> Study:
        """The same study, as if its files held other values.

        Parameters
        ----------
        given : mapping of str to Series
            Every series, in the form of `Study.given`.

        Returns
        -------
        Study
            A new study, with each series averaged, chained and scaled afresh.
        """
        levels = {name: _level(values, self.used[name]) for name, values in given.items()}
        series = {name: _scaled(name, self.used[name], levels, self.spec) for name in given}
        changed = {n: one for n, one in given.items() if not one.tail(len(series[n])).equals(series[n])}
        return replace(self, series=series, unconverted=changed)

    def as_of(self, day: str) -> Study:
        """The same study, as if its files had been cut on a day.

        Parameters
        ----------
        day : str
            A date such as "2026-02-20".

        Returns
        -------
        Study
            A new study with only the values that the lags say were out by then, in today's vintage.
        """
        return self.with_values(published_by(day, self.given, self.lags, self.spec.target))

    def unit(self, name: str) -> Unit:
        """What the values in a series' file are.

        Parameters
        ----------
        name : str
            A series' name in the study file.

        Returns
        -------
        Unit
            Its `name` is as a study file spells it, and it prints in words.
        """
        return self.used[name].unit_at(frequency(self.series[name]))

    def reading(self, name: str) -> str:
        """A series' unit in words.

        Parameters
        ----------
        name : str
            A series' name in the study file.

        Returns
        -------
        str
            Such as "Real GDP is read as a level."
        """
        return f"{self.label(name)} is read as {self.unit(name)}."

    doubts = old_names.method("study.load", "Study.doubts")

    def label(self, name: str) -> str:
        """What readers see for a series.

        Parameters
        ----------
        name : str
            A series' name in the study file.

        Returns
        -------
        str
            Its label, or else its name. It says so if a stand-in has the series' place.
        """
        if name == FACTOR:
            return "Common factor"
        return (self.spec.series[name].label or name) + (" (stand-in)" if name in self.stand_ins else "")

    def group(self, name: str) -> str:
        """The group in which a report shows a series.

        Parameters
        ----------
        name : str
            A series' name in the study file.

        Returns
        -------
        str
            Such as "Surveys", or "" if it has none.
        """
        return self.spec.series[name].group if name in self.spec.series else ""

    def variables(self, model: str | None = None) -> list[str]:
        """The indicators in the equations.

        Parameters
        ----------
        model : str, optional
            One equation's name. By default, all count.

        Returns
        -------
        list of str
            Their names, in the order of the formulas.
        """
        if model is not None:
            check_choice("model", model, self.spec.models)
        specs = [spec for name, spec in self.spec.models.items() if model in (None, name)]
        return list(dict.fromkeys(name for spec in specs for name in parse(spec.formula).variables))

    def needs(self, names: Iterable[str]) -> list[str]:
        """Some series, and every other that they are scaled or predicted by.

        Parameters
        ----------
        names : iterable of str
            The series to start from.

        Returns
        -------
        list of str
            Those names, and then the others.
        """
        found = list(names)
        for name in found:
            found += [other for other in dict.fromkeys(self.used[name].references) if other not in found]
        return found

    def regressor(self, name: str) -> Regressor:
        """How a series enters a model.

        Parameters
        ----------
        name : str
            A series' name in the study file.

        Returns
        -------
        Regressor
            Its seasonal step, fill and transform.
        """
        check_choice("series", name, self.used)
        keys = {"transform", "order", "fill", "seasonal", "lead", "shift"}
        options = self.used[name].model_dump(include=keys)
        options["seasonal"] |= self.unit(name).seasonal and self.series[name].min() > 0
        shared = self.spec.estimation
        return Regressor(name, penalty=shared.hp_penalty, seasonal_factors=shared.seasonal_factors, **options)

    def term(self, name: str) -> Regressor | Predicted:
        """A regressor, together with the regression that predicts it if it has one.

        Parameters
        ----------
        name : str
            A series' name in the study file.

        Returns
        -------
        Regressor or Predicted
            The latter for a series with `predictors`.
        """
        own, predictors = self.regressor(name), tuple(map(self.regressor, self.used[name].predictors))
        return Predicted(own, predictors) if predictors else own

    def model(self, name: str) -> Model:
        """One of the study's equations.

        Parameters
        ----------
        name : str
            The name of its table, `[models.NAME]`.

        Returns
        -------
        Model
            For `backtest` or `outlook`.
        """
        terms = {variable: self.term(variable) for variable in self.variables(name)}
        return build(self.spec.models[name], self.spec.estimation, terms)

    def ensemble(self, corrected: bool = True) -> Ensemble:
        """All the equations, combined as `[estimation]` says.

        Parameters
        ----------
        corrected : bool
            Whether to add each equation's twin with its last error, if the study asks for a `correction`.

        Returns
        -------
        Ensemble
            A model for `backtest` or `outlook`.
        """
        shared = self.spec.estimation
        simple = combine({name: self.model(name) for name in self.spec.models}, shared)
        plain = not corrected or shared.correction == "none"
        return simple if plain else simple.with_corrections(shared.correction)

    def panel(self, names: Iterable[str] = ()) -> Panel:
        """The target's growth beside the transformed indicators, by quarter.

        Parameters
        ----------
        names : iterable of str
            The indicators. By default, those of the study's models.

        Returns
        -------
        Panel
            For `bridge`, or for a `backtest` on complete data.
        """
        columns = {}
        for name in names or self.variables():
            spec, series = self.used[name], self.series[name]
            levels = series if spec.order == "changes_first" else aggregate(series, "Q")
            columns[name] = transform(levels, spec.transform)
        return align(self.growth, "mean", **columns)

    def vary(self, **estimation: Any) -> Study:
        """The same data under other settings.

        Parameters
        ----------
        **estimation : Any
            Keys of the study file's `[estimation]`, such as `window=40`.

        Returns
        -------
        Study
            A new study.
        """
        changes = {f"estimation.{key}": value for key, value in estimation.items()}
        return replace(self, spec=_changed(self.spec, changes, "The study"))

    def headline(self) -> str:
        """The study in a line.

        Returns
        -------
        str
            Its title, and how many series and equations it has.
        """
        return f"{self.spec.title}. Series: {len(self.series)}. Equations: {len(self.spec.models)}."

    def summary(self) -> pd.DataFrame:
        """The study's series.

        Returns
        -------
        DataFrame
            A row for each: its label, its first and last periods, and its lag in days.
        """
        ends = {name: map(str, series.index[[0, -1]]) for name, series in self.series.items()}
        rows = [(self.label(name), *ends[name], self.used[name].lag) for name in ends]
        return pd.DataFrame(rows, list(ends), ["series", "first", "last", "lag"])


def load_study(
    study: str | Path,
    data_dir: str | Path | None = None,
    *,
    stand_ins: Mapping[str, str] | None = None,
    changes: Mapping[str, Any] | None = None,
    as_of: str = "",
) -> Study:
    """Load a study file and read its series.

    Parameters
    ----------
    study : str or Path
        A study file, or a shipped study: "us", "portugal" or "example".
    data_dir : str or Path, optional
        A folder whose files replace the study's own, by name.
    stand_ins : mapping of str to str, optional
        For a series whose file is absent, the stand-in to take. By default, the first whose files exist.
    changes : mapping, optional
        Keys of the file to override, by their dotted paths, as in `{"series.gdp.file": "gdp_2026.csv"}`.
    as_of : str, optional
        A date such as "2026-02-20". Values that came out later, by their lags, are dropped on reading.

    Returns
    -------
    Study
        Its series, calendar and models.

    Raises
    ------
    DataError
        If the study file or a data file cannot be used. The message names the place and the remedy.

    Warns
    -----
    LeftOutWarning
        If a data file holds numbers that belong to no series.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> study = nc.load_study("us", changes={"series.retail.lag": 20})
    >>> study.lags["retail"]
    20
    """
    spec = read_spec(path := study_path(study))
    files = Files.of(path, spec, data_dir)
    spec = _changed(spec, changes, f"{path.name} as changed") if changes else spec
    loaded = assemble(spec, files, stand_ins or {}, as_of)
    for text in files.left_out:
        warnings.warn(text, LeftOutWarning, stacklevel=2)
    return loaded


def assemble(spec: StudySpec, files: Files, stand_ins: Mapping[str, str], as_of: str = "") -> Study:
    """Read the series that a study describes."""
    for name, choice in stand_ins.items():
        check_choice("series", name, spec.series)
        check_choice(f"stand-in for {name}", choice, spec.series[name].stand_ins)
    absent = {name: own for name, own in spec.series.items() if own.stand_ins and not files.has(own)}
    # With no stand-in at hand either, the series itself, so that its own file is reported missing.
    replaced = {name: next(filter(files.has, own.stand_ins.values()), own) for name, own in absent.items()}
    replaced |= {name: absent[name].stand_ins[key] for name, key in stand_ins.items() if name in absent}
    used = {name: one for name, one in (spec.series | replaced).items() if not one.optional or files.has(one)}
    given = {name: files.read(name, one, as_of) for name, one in used.items()}
    bare = Study(spec, used, tuple(replaced), {}, files, given)
    return bare.as_of(as_of) if as_of else bare.with_values(given)


def _changed(spec: StudySpec, changes: Mapping[str, Any], origin: str) -> StudySpec:
    content = spec.model_dump()
    for place, value in changes.items():
        *parents, key = place.split(".")
        table = content
        for parent in parents:
            check_choice("table", parent, table)
            table = table[parent]
        table[key] = value
    return validate(content, origin)


def _level(values: pd.Series, spec: SeriesSpec) -> pd.Series:
    values = by_month(values)
    return spec.unit_at(frequency(values)).level(values) if values.count() else values


def _scaled(name: str, spec: SeriesSpec, levels: Mapping[str, pd.Series], study: StudySpec) -> pd.Series:
    series = levels[name]
    for other in filter(None, [spec.times, spec.divided_by]):
        if frequency(levels[other]) != frequency(series):
            raise DataError(f"'{name}' is scaled by '{other}', of another frequency. Give both the same.")
    seen = (series * levels.get(spec.times or "", 1) / levels.get(spec.divided_by or "", 1)).dropna()
    seen = seen[seen.index.start_time >= pd.Timestamp(study.since)] if study.since else seen
    return as_series(seen - spec.minus if series.count() else series, name, gaps=True)
