"""The study file's format."""

import re
import tomllib
from datetime import date
from pathlib import Path
from typing import Annotated, Any, Literal, Self

from pydantic import AfterValidator, Field, ValidationError, model_validator

from nowcastlib.errors import DataError, NowcastError, check_choice, unknown
from nowcastlib.models.formula import parse
from nowcastlib.sources.agencies import Source
from nowcastlib.study.equations import EstimationSpec, ModelSpec
from nowcastlib.study.fields import Name, Table
from nowcastlib.study.units import Unit

FORMAT_VERSION = 3
SHORTEST_LAG, LONGEST_LAG = -90, 360


class SeriesSpec(Table):
    """Where a series is, when it comes out, and how it enters a model."""

    file: str | Annotated[list[str], Field(min_length=1)]
    label: str = ""
    group: str = ""
    lag: int = Field(ge=SHORTEST_LAG, le=LONGEST_LAG)
    source: Source | None = None
    optional: bool = False

    name: str | None = None
    sheet: str | None = None
    dayfirst: bool | None = None
    decimal: Literal[".", ","] | None = None
    encoding: str | None = None
    frequency: Literal["D", "M", "Q"] | None = None
    fiscal_start: int | None = Field(default=None, ge=1, le=12)

    unit: Annotated[str, AfterValidator(lambda name: Unit.named(name).name)] | None = None
    doubt: str = ""
    compound: Literal["change", "annualised"] | None = None
    times: Name | None = None
    divided_by: Name | None = None
    minus: float = 0

    transform: Literal["level", "diff", "log_diff", "pct_change", "yoy", "yoy_diff"] = "level"
    order: Literal["levels_first", "changes_first"] = "levels_first"
    fill: Literal["trend", "smoothed_trend", "last", "average"] = "trend"
    seasonal: bool = False
    shift: int = Field(default=0, ge=0, le=4)
    lead: Name | None = None
    predictors: list[Name] = []

    stand_ins: dict[Name, "SeriesSpec"] = {}

    @property
    def files(self) -> list[str]:
        return [self.file] if isinstance(self.file, str) else self.file

    @property
    def references(self) -> list[str]:
        """The other series that this one draws on."""
        return [name for name in (self.times, self.divided_by, self.lead, *self.predictors) if name]

    @property
    def read_options(self) -> dict[str, Any]:
        keys = {"name", "sheet", "dayfirst", "decimal", "encoding", "frequency", "fiscal_start"}
        return self.model_dump(include=keys, exclude_none=True)

    def unit_at(self, frequency: str) -> Unit:
        """What the values are. `compound` is format 1's spelling of three units."""
        change = "qoq" if frequency == "Q" else "mom"
        return Unit.named(self.unit or (change if self.compound == "change" else self.compound) or "level")

    @model_validator(mode="after")
    def _consistent(self) -> Self:
        if self.unit and self.compound:
            raise ValueError("unit and compound both say what the values are. Remove compound")
        if self.source and (len(self.files) > 1 or not self.files[0].endswith(".csv") or self.read_options):
            raise ValueError("a series with a source is one plain .csv file, with no reading options")
        return self


class StudySpec(Table):
    """A whole study file."""

    format_version: Literal[1, 2, 3]
    title: str = "Nowcast"
    folder: Name | None = None
    target: Name
    since: date | None = None
    compare_with: Name | None = None
    series: dict[Name, SeriesSpec]
    models: dict[Name, ModelSpec] = Field(min_length=1)
    estimation: EstimationSpec = EstimationSpec()
    left_out: dict[str, str] = {}

    @property
    def variants(self) -> list[SeriesSpec]:
        """Every series, and every stand-in."""
        return [one for series in self.series.values() for one in (series, *series.stand_ins.values())]

    @model_validator(mode="after")
    def _names_resolve(self) -> Self:
        for name in filter(None, [self.target, self.compare_with]):
            check_choice("series", name, self.series)
        if self.series[self.target].transform not in ("log_diff", "pct_change"):
            remedy = "If the target's file holds growth rates, also set its unit, such as 'qoq'"
            raise ValueError(f"series.{self.target}.transform must be log_diff or pct_change. {remedy}")
        indicators = [name for name in self.series if name not in (self.target, self.compare_with)]
        needed = [self.target, *(name for series in self.variants for name in series.references)]
        for formula in (parse(model.formula) for model in self.models.values()):
            check_choice("target", formula.response, ["target", self.target])
            formula.check_names(indicators)
            needed += formula.variables
        for name, series in self.series.items():
            if series.optional and name in needed:
                raise ValueError(f"series.{name} is needed by a model or a series, so it cannot be optional")
            for variant in (series, *series.stand_ins.values()):
                self._check_references(name, variant)
        return self

    def _check_references(self, name: str, series: SeriesSpec) -> None:
        for other in series.references:
            if other not in self.series or other == name:
                raise ValueError(f"series.{name}: {unknown('series', other, set(self.series) - {name})}")
        for other in filter(None, [series.times, series.divided_by]):
            operand = self.series[other]
            if operand.lag > series.lag:
                raise ValueError(f"series.{name} cannot come out before {other}, its input. Raise its lag")
            if operand.times or operand.divided_by:
                raise ValueError(f"series.{name} is scaled by {other}, which must not be scaled itself")


def validate(content: dict[str, Any], origin: str) -> StudySpec:
    """Check a study's content, and word the first fault found."""
    version, places = content.get("format_version"), dict[str, str]()
    if version not in range(1, FORMAT_VERSION + 1):
        newer = isinstance(version, int) and version > FORMAT_VERSION
        remedy = "Upgrade nowcast-compendium" if newer else f"Begin it with format_version = {FORMAT_VERSION}"
        raise DataError(f"{origin} has format_version {version!r}, which this release cannot read. {remedy}.")
    try:
        if "columns" in content or re.search(r"~\s*\.", str(content.get("models"))):
            from nowcastlib.study.shorthand import spelt_out  # the papers' studies have no need of it

            content, places = spelt_out(content)
        return StudySpec.model_validate(content)
    except NowcastError as error:
        raise DataError(f"{origin}, {str(error).rstrip('.')}.") from None
    except ValidationError as error:
        fault = error.errors()[0]
        table, *keys = [".".join(map(str, fault["loc"][:2])), *map(str, fault["loc"][2:])]
        place = ", ".join([places[table], *keys]) if table in places else ".".join([table, *keys])
        message = fault["msg"].removeprefix("Value error, ").rstrip(".")
        raise DataError(f"{origin}{', ' if place else ''}{place}: {message}.") from None


def read_spec(path: Path) -> StudySpec:
    """Read and check a study file."""
    try:
        return validate(tomllib.loads(path.read_text(encoding="utf-8-sig")), str(path))
    except OSError as error:
        raise DataError(f"Cannot open the study file {path}: {error.strerror}. Check its path.") from None
    except UnicodeDecodeError:
        raise DataError(f"{path} is not UTF-8 text. Save it as UTF-8, or name a .toml study file.") from None
    except tomllib.TOMLDecodeError as error:
        raise DataError(f"{path} is not valid TOML: {error}. Correct that line.") from None
