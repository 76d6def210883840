"""One call from data to a checked nowcast, which renders, plots, backtests and writes its report."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from html import escape
from pathlib import Path
from typing import Any

import pandas as pd

from nowcastlib.backtesting import Backtest, backtest
from nowcastlib.desk import tables, track_record
from nowcastlib.desk.diagnostics.wording import Finding, worded
from nowcastlib.desk.news import News, Snapshot, last_days
from nowcastlib.desk.outlooks import GROWTH, Outlook, outlook
from nowcastlib.desk.path import OTHERS, latest_day, replay
from nowcastlib.desk.saved import nowcast_json
from nowcastlib.errors import ModelError, NowcastError
from nowcastlib.information_set import LONGEST_HORIZON, InformationSet
from nowcastlib.study.load import Study
from nowcastlib.summary import Summarised

TRACED = 5  # groups or series


@dataclass(frozen=True, repr=False, eq=False)
class Nowcast(Summarised):
    """A nowcast with all that its report says, as `nowcast` returns it.

    Growth is in per cent and its parts in percentage points. It is quarter-on-quarter, or year-on-year
    for a target that gives no other. All but `quarters` and `outlooks` speak of the one `quarter`.

    Attributes
    ----------
    study : Study
        The data, as mended, and the model.
    known : InformationSet
        What the model saw of them.
    outlook : Outlook
        The nowcast, its band and its record.
    findings : tuple
        The warnings one by one, each with its ``kind``, ``text``, ``label`` and ``period``, and whether it
        is ``serious`` enough to stand beside the headline.
    as_of : str
        The day that was replayed, or "".
    news : News or None
        The change since the `previous` nowcast, if one was given.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> result = nc.nowcast("us", as_of="2019-10-20", warn=False)
    >>> for quarter, row in result.quarters.iterrows():
    ...     print(quarter, row.kind, round(row.nowcast, 1), round(row.upper, 1))
    2019Q3 backcast 0.5 1.1
    2019Q4 nowcast 0.5 1.1
    2020Q1 forecast 0.5 1.2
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
        """The quarter of the headline: the first that is unpublished, unless another was asked for."""
        return self.outlook.quarter

    @property
    def nowcast(self) -> float:
        """Growth in that quarter, in per cent."""
        return self.outlook.nowcast

    @property
    def rates(self) -> pd.DataFrame:
        """The nowcast and its band, for each of qoq, annualised and yoy that the data can give."""
        return self.outlook.summary()

    @property
    def chance_of_fall(self) -> float:
        """The probability, from 0 to 1, that growth is negative. It is NaN where there is no band."""
        return self.outlook.chance_of_fall

    @property
    def warnings(self) -> list[str]:
        """What to check before publishing, the most serious first."""
        return worded(self.findings)

    @property
    def names(self) -> list[str]:
        """The target, and the series that the equations draw on."""
        return self.study.needs([self.known.target, *self.study.variables()])

    @cached_property
    def outlooks(self) -> dict[pd.Period, Outlook]:
        """The `Outlook` of each unpublished quarter up to the next one, where the model can give it.

        Today is `as_of`, or else the day of the latest release by the lags.
        """
        releases, found = self.study.releases, {self.quarter: self.outlook}
        first, options = releases.today().quarter, (self.outlook.coverage, self.outlook.exclude)
        for quarter in pd.period_range(first, max(first, self._this_quarter) + 1)[:LONGEST_HORIZON]:
            if quarter != self.quarter and self.quarter >= first:
                with suppress(ModelError):
                    found[quarter] = outlook(self.study.ensemble(), releases.today(None, quarter), *options)
        return dict(sorted(found.items()))

    @property
    def _this_quarter(self) -> pd.Period:
        ends = {name: self.study.given[name].last_valid_index() for name in self.names}
        days = [end.asfreq("D") + self.study.used[name].lag for name, end in ends.items() if end]
        return pd.Period(self.as_of or max(days), "Q")

    @property
    def quarters(self) -> pd.DataFrame:
        """The last quarter if it is unpublished, this one and the next, a row each.

        The columns are ``kind`` (backcast, nowcast or forecast), ``nowcast``, ``lower``, ``upper`` and
        ``chance_of_fall``, and then the ``rmse`` at that stage in ordinary years, with the ``rule_rmse`` of
        the best simple rule.
        """
        rows, now = {}, self._this_quarter
        for quarter, one in self.outlooks.items():
            kind = "backcast" if quarter < now else "forecast" if quarter > now else "nowcast"
            rows[quarter] = {"kind": kind, **one.rates.loc[one.measure], "chance_of_fall": one.chance_of_fall}
            rows[quarter] |= track_record.against_best_rule(one)
        return pd.DataFrame.from_dict(rows, orient="index").rename_axis("quarter")

    @property
    def recent(self) -> pd.DataFrame:
        """Three years of published growth, then the nowcast and its band."""
        return tables.recent(self.known, self.outlook)

    @cached_property
    def path(self) -> pd.DataFrame:
        """The nowcast after each release since the quarter began, replayed from the lags.

        By date: the series or group of the ``release``, its ``period``, the number of ``series`` in it,
        the ``nowcast`` after it, and the ``change``.
        """
        study, traced = self.study, self._traced
        groups = {name: study.group(name) for name in self.names if study.group(name) in traced}
        singly = [self.known.target] if groups else list(traced)
        return replay(study.ensemble(), self.known, study.releases, self.names, singly, groups, self.as_of)

    @property
    def _traced(self) -> dict[str, str]:
        """The groups or series that the path tells apart, with their labels."""
        study, parts, target = self.study, self.outlook.contributions, self.known.target
        groups = tables.by_group(study, parts).index.drop(tables.UNGROUPED, errors="ignore")[:TRACED]
        series = {name: study.label(name) for name in tables.by_size(parts).index[:TRACED]}
        return ({name: name for name in groups} or series) | {target: study.label(target)}

    @property
    def contributions(self) -> pd.Series:
        """The baseline and what each group of indicators adds to it. They add up to the nowcast.

        Without groups, it has the ten indicators that add most and the rest as one.
        ``outlook.contributions`` has every indicator.
        """
        parts, groups = self.outlook.contributions, tables.by_group(self.study, self.outlook.contributions)
        shown = groups if len(groups) else tables.foremost(self.study, parts)
        return pd.concat([pd.Series({"Baseline": self.nowcast - parts.sum()}), shown]).rename("points")

    @property
    def models(self) -> pd.Series:
        """Each equation's nowcast, by label."""
        return self.outlook.members.rename(tables.equation_labels(self.study)).rename("nowcast")

    @property
    def edge(self) -> pd.DataFrame:
        """Which of the last 18 months each indicator covers."""
        return tables.published(self.study, self.known, self.study.variables())

    @cached_property
    def scores(self) -> dict[str, pd.DataFrame]:
        """The track record against the simple rules, by sample, with ordinary years first.

        Each table has a row for this method and for each rule, and the columns ``n``, ``rmse``, ``mae``
        and ``dm_p_value``. There is none if the history is too short.
        """
        return track_record.scores(self.outlook)

    @cached_property
    def tables(self) -> dict[str, Any]:
        """The report's other tables, by name.

        ``tiles`` has the headline numbers as text, ``series`` the ten indicators that contribute most, and
        ``band`` how often past bands held the outcome. ``choices`` says how each series enters, and
        ``short_choices`` the same with like series on one row. Given a `previous` nowcast, ``change`` has
        the parts of the change, and ``releases`` each series' effect.
        """
        study, result, news = self.study, self.outlook, self.news
        full, short = tables.choices(study, self.known, [self.known.target, *study.variables()])
        return {
            "tiles": list(tables.tiles(result)),
            "series": tables.foremost(study, result.contributions).rename("points"),
            "band": track_record.band_scores(result),
            "choices": full,
            "short_choices": short,
        } | (
            {"change": tables.change(news), "releases": tables.foremost(study, news.releases)} if news else {}
        )

    @cached_property
    def text(self) -> dict[str, list[str]]:
        """The report's paragraphs, as plain text, by topic.

        ``serious`` has the warnings that stand beside the headline, three at most, and ``minor`` the others.
        ``reading`` says what the target's values are, ``band`` how it was made, ``path`` what moved it most,
        and ``record`` how the method has done, unless that is a warning. ``choices`` describes the
        estimation sample, and ``left_out`` names the series that are not used.
        """
        record = [track_record.record_in_words(*sample) for sample in self.scores.items()]
        return {
            "serious": worded(one for one in self.findings if one.serious),
            "minor": worded(one for one in self.findings if not one.serious),
            "reading": [tables.reading(self.study)],
            "band": [tables.band_in_words(self.outlook)],
            "path": [tables.path_in_words(self.study, self.path)],
            "record": [text for text in record if text not in self.warnings],
            "choices": [tables.choices_in_words(self.study, self.as_of)],
            "left_out": tables.left_out(self.study),
        }

    def plot(self, chart: str = "quarters") -> Any:
        """One of the report's charts, in the report's style.

        Parameters
        ----------
        chart : {"quarters", "recent", "path", "contributions", "models", "edge", "record", "change"}
            ``quarters`` shows published growth and then each unpublished quarter with its band, and
            ``recent`` the same for the headline's quarter alone. ``record`` shows past nowcasts, and
            ``change`` needs a `previous` nowcast. The others draw the attribute of their name.

        Returns
        -------
        matplotlib.axes.Axes
            The chart.
        """
        from nowcastlib.desk import charts  # matplotlib is slow to import

        return charts.draw(self, chart, self._traced | {OTHERS: tables.UNGROUPED})

    def backtest(self, start: str | None = None, *, day: int | None = None, **options: Any) -> Backtest:
        """Backtest the same model.

        Parameters
        ----------
        start : str, optional
            The first quarter, such as "2015Q1". By default, the track record's quarters are used.
        day : int, optional
            The day of the quarter on which to nowcast, where 90 is its last. By default, today's stage.
        **options : Any
            Passed to `backtest`, such as ``end`` or ``scoring``.

        Returns
        -------
        Backtest
            Nowcasts and errors in the target's own growth, which is usually 100 times a log difference.
        """
        releases, record = self.study.releases, self.outlook.record
        if day is None:
            day = min(latest_day(self.known, releases, self.names), 89 + releases.lags[releases.target])
        if start is None and len(record):
            start, options = record.index[0], {"end": record.index[-1], "skip_missing": True} | options
        options.setdefault("scoring", self.outlook.measure)
        return backtest(self.study.ensemble(), releases, start, day=day, **options)

    def snapshot(self) -> Snapshot:
        """This nowcast and its data, which `explain_change` takes as `previous`.

        Returns
        -------
        Snapshot
            What `read_nowcast` would give for its report.
        """
        quarterly, _, annual = self.outlook.rates["nowcast"]
        parts, days = self.outlook.contributions.to_dict(), last_days(self.study)
        return Snapshot(self.quarter, quarterly, self.known.target, self.known.series, annual, parts, days)

    def to_json(self) -> str:
        """The text of nowcast.json.

        Returns
        -------
        str
            JSON with every unpublished quarter, and a copy of the data. See `nowcast_json`.
        """
        every = list(self.outlooks.values())
        return nowcast_json(self.study, self.known, self.outlook, self.as_of, self.news, self.findings, every)

    def report(self, out: str | Path) -> Path:
        """Write all that ``nowcast report`` writes. It needs a nowcast of a frame or of a study's file.

        Parameters
        ----------
        out : str or Path
            The folder, which is made if need be.

        Returns
        -------
        Path
            The report's HTML file, beside which are its PDF and Word files and nowcast.json.
        """
        if self._publish is None:
            raise NowcastError("A report needs a frame or a study file, not a loaded study. Give the file.")
        self._publish(Path(out))
        return Path(out) / "report.html"

    def headline(self) -> str:
        """The nowcast in a sentence.

        Returns
        -------
        str
            It ends with a caution if a warning about the data could move the number.
        """
        verb = "grow" if self.nowcast >= 0 else "shrink"
        replayed = f", from what was published by {self.as_of}" if self.as_of else ""
        doubtful = any(one.serious and one.kind != "record" for one in self.findings)
        caution = " Read the warnings before you use this number." if doubtful else ""
        return (
            f"{self.study.label(self.known.target)} is set to {verb} by {abs(self.nowcast):.2f}% "
            f"{GROWTH[self.outlook.measure]} in {self.quarter}{replayed}.{caution}"
        )

    def summary(self) -> pd.DataFrame:
        """The `rates`, under their names in words.

        Returns
        -------
        pandas.DataFrame
            The nowcast and its band, in per cent.
        """
        return self.rates.rename(GROWTH)

    def _remarks(self) -> list[str]:
        warnings = [f"Warning: {text}" for text in self.warnings]
        others = self.quarters.drop(self.quarter).itertuples()
        ahead = [f"The {one.kind} for {one.Index} is {one.nowcast:+z.2f}%. See .quarters." for one in others]
        return [*ahead, tables.reading(self.study), *warnings, *tables.left_out(self.study)]

    def __repr__(self) -> str:
        return "\n".join([super().__repr__(), *self._remarks()])

    def _repr_html_(self) -> str:
        return super()._repr_html_() + "".join(f"<p>{escape(text)}</p>" for text in self._remarks())
