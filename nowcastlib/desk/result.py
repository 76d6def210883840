"""One call from data to a checked nowcast, which renders, plots, backtests and writes its report."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property, partial
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd

from nowcastlib.backtesting import Backtest, backtest
from nowcastlib.desk import charts, tables
from nowcastlib.desk.diagnostics.wording import Finding, worded
from nowcastlib.desk.news import News, Snapshot
from nowcastlib.desk.outlooks import MEASURES, Outlook
from nowcastlib.desk.path import OTHERS, latest_day, replay
from nowcastlib.desk.saved import nowcast_json
from nowcastlib.desk.track_record import scores
from nowcastlib.errors import NowcastError, check_choice
from nowcastlib.information_set import InformationSet
from nowcastlib.panel import RaggedEdge
from nowcastlib.publish import plots
from nowcastlib.study.load import Study
from nowcastlib.summary import Summarised

TRACED_SERIES = 5


@dataclass(frozen=True, repr=False, eq=False)
class Nowcast(Summarised):
    """A nowcast with all that its report says. Growth is in per cent, in the outlook's `measure`.

    `study` holds the data as mended, and `known` what the model saw of them.
    """

    study: Study
    known: InformationSet
    outlook: Outlook
    findings: tuple[Finding, ...]
    as_of: str = ""
    news: News | None = None
    _publish: Callable[[Path], None] | None = None

    @property
    def quarter(self) -> pd.Period:
        return self.outlook.quarter

    @property
    def nowcast(self) -> float:
        """Growth on the quarter, or on the year if the target gives no other."""
        return self.outlook.nowcast

    @property
    def rates(self) -> pd.DataFrame:
        """The nowcast and its band, for each kind of growth that the data can give."""
        return self.outlook.summary()

    @property
    def warnings(self) -> list[str]:
        return worded(self.findings)

    @property
    def names(self) -> list[str]:
        """The target, and the series that the equations draw on."""
        return self.study.needs([self.known.target, *self.study.variables()])

    @property
    def recent(self) -> pd.DataFrame:
        """Three years of published growth, then the nowcast and its band."""
        return tables.recent(self.known, self.outlook)

    @cached_property
    def path(self) -> pd.DataFrame:
        """The nowcast after each release since the quarter began, replayed from the lags."""
        return replay(self.study.ensemble(), self.known, self.study.releases, self.names, list(self._traced))

    @property
    def contributions(self) -> pd.Series:
        """The baseline, the ten largest contributions and the rest as one. They add up to the nowcast."""
        parts = self.outlook.contributions
        baseline = pd.Series({"Baseline": self.nowcast - parts.sum()})
        return pd.concat([baseline, tables.foremost(self.study, parts)]).rename("points")

    @property
    def models(self) -> pd.Series:
        """Each equation's nowcast."""
        return self.outlook.members.rename(tables.equation_labels(self.study)).rename("nowcast")

    @property
    def edge(self) -> pd.DataFrame:
        """Which of the last months each indicator covers."""
        return tables.published(self.study, self.known, self.study.variables())

    @cached_property
    def scores(self) -> dict[str, pd.DataFrame]:
        """The track record against two benchmarks, by sample. It is empty if the history is too short."""
        return scores(self.outlook)

    @property
    def _traced(self) -> dict[str, str]:
        names = [*tables.by_size(self.outlook.contributions).index[:TRACED_SERIES], self.known.target]
        return {name: self.study.label(name) for name in names}

    def plot(self, chart: str = "recent") -> Any:
        """One of the report's charts: recent, path, contributions, models, edge, record or change."""
        on = MEASURES[self.outlook.measure]
        growth, record = f"Growth {on}, %", self.outlook.record
        drawings: dict[str, Callable[[], Any]] = {
            "recent": lambda: charts.recent(self.recent, growth, tables.band_name(self.outlook)),
            "path": lambda: charts.path(
                self.path,
                self._traced | {OTHERS: "Other series"},
                f"The nowcast of growth {on} in {self.quarter}",
            ),
            "contributions": lambda: plots.bars(self.contributions, f"Points of growth {on}"),
            "models": lambda: plots.bars(self.models, growth, mark=self.nowcast),
            "edge": lambda: RaggedEdge(tables.grouped(self.edge), self.known.history.index[-1]).plot(
                months=tables.EDGE_MONTHS
            ),
            "record": lambda: plots.lines(
                pd.DataFrame({"Nowcast": record["nowcast"], "Realised": record["actual"]}), growth
            ),
        }
        if self.news:
            drawings["change"] = partial(
                plots.bars, tables.change(self.news), "Change in the nowcast, points"
            )
        check_choice("chart", chart, drawings)
        with charts.style():
            return drawings[chart]()

    def backtest(self, start: str | None = None, *, day: int | None = None, **options: Any) -> Backtest:
        """`nc.backtest` of the same model: by default on the track record's quarters, at today's stage."""
        releases, record = self.study.releases, self.outlook.record
        if day is None:
            day = min(latest_day(self.known, releases, self.names), 89 + releases.lags[releases.target])
        if start is None and len(record):
            start, options = record.index[0], {"end": record.index[-1], "skip_missing": True} | options
        options.setdefault("scoring", self.outlook.measure)
        return backtest(self.study.ensemble(), releases, start, day=day, **options)

    def snapshot(self) -> Snapshot:
        """What a later nowcast needs to explain its change from this one."""
        quarterly, _, annual = self.outlook.rates["nowcast"]
        parts = self.outlook.contributions.to_dict()
        return Snapshot(self.quarter, quarterly, self.known.target, self.known.series, annual, parts)

    def to_json(self) -> str:
        """The text of nowcast.json."""
        return nowcast_json(self.study, self.known, self.outlook, self.as_of, self.news, self.findings)

    def report(self, out: str | Path) -> Path:
        """Write all that `nowcast report` writes into the folder `out`, and return the HTML file's path."""
        if self._publish is None:
            raise NowcastError(
                "A report needs a frame or a study file. Give nowcast the file, not a loaded study."
            )
        self._publish(Path(out))
        return Path(out) / "report.html"

    def headline(self) -> str:
        verb = "grow" if self.nowcast >= 0 else "shrink"
        before = "year" if self.outlook.measure == "yoy" else "quarter"
        replayed = f", from what was published by {self.as_of}" if self.as_of else ""
        doubtful = any(one.serious and one.kind != "record" for one in self.findings)
        caution = " Read the warnings before you use this number." if doubtful else ""
        return (
            f"{self.study.label(self.known.target)} is set to {verb} by {abs(self.nowcast):.2f}% in "
            f"{self.quarter}, on the {before} before{replayed}.{caution}"
        )

    def summary(self) -> pd.DataFrame:
        return self.rates.rename(MEASURES)

    def _remarks(self) -> list[str]:
        warnings = [f"Warning: {text}" for text in self.warnings]
        return [tables.reading(self.study), *warnings, *tables.left_out(self.study)]

    def __repr__(self) -> str:
        return "\n".join([super().__repr__(), *self._remarks()])

    def _repr_html_(self) -> str:
        return super()._repr_html_() + "".join(f"<p>{escape(text)}</p>" for text in self._remarks())
