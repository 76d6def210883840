"""One quarter's nowcast, with the record that says how far to trust it."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from typing import Any

import numpy as np
import pandas as pd

from nowcastlib.desk.bands import BANDS, bands, volatility
from nowcastlib.desk.diagnostics.outliers import ORDINARY, jumps, usual
from nowcastlib.errors import ModelError, NowcastError, check_choice
from nowcastlib.extensions.contributions import contributions
from nowcastlib.extensions.simple_rules import simple_rules
from nowcastlib.information_set import InformationSet
from nowcastlib.models.base import Model, run
from nowcastlib.models.benchmarks import Theta
from nowcastlib.models.ensemble import Ensemble
from nowcastlib.models.regression import Sample
from nowcastlib.series import Array, annualise, as_quarters, per_quarter
from nowcastlib.summary import Summarised

RECORD_QUARTERS = 80
MEASURES = {"qoq": "on the quarter", "annualised": "annualised", "yoy": "on the year"}  # as in 1.1's notebook
GROWTH = {"qoq": "quarter-on-quarter", "annualised": "annualised", "yoy": "year-on-year"}


@dataclass(frozen=True)
class Shock:
    """How far a nowcast has left the conditions in which its past errors were made, in points.

    `jumps` is what the indicators' far changes add to the nowcast. `nowcast` and `latest` are the
    distance of the nowcast and of the last published growth from median growth, where that is far.
    """

    jumps: float = 0.0
    nowcast: float = 0.0
    latest: float = 0.0

    @property
    def size(self) -> float:
        return max(abs(self.jumps), abs(self.nowcast), abs(self.latest))


@dataclass(frozen=True, repr=False, eq=False)
class Outlook(Summarised):
    """One quarter's nowcast with its band and track record, as `outlook` returns it.

    All growth is an ordinary percentage change, and all differences are percentage points.

    Attributes
    ----------
    quarter : pandas.Period
        The quarter that is nowcast.
    rates : pandas.DataFrame
        The rows ``qoq``, ``annualised`` and ``yoy``, and the columns ``nowcast``, ``lower`` and ``upper``.
        The band is NaN with fewer than eight past errors.
    coverage : float
        The share of outcomes that the band is meant to hold.
    errors_used : int
        The number of past errors behind the band.
    members : pandas.Series
        Each equation's own nowcast.
    left_out : dict
        The equations that gave no nowcast, each with the reason.
    contributions : pandas.Series
        What each indicator adds to the nowcast. See `contributions`.
    record : pandas.DataFrame
        Up to 80 past quarters, nowcast at the same stage: the ``actual`` growth, the model's ``nowcast``,
        and its rivals. These are ``naive`` (an AR(1) that a crisis does not bend), ``mean`` (recent mean
        growth), ``theta`` and, for year-on-year growth, ``last`` (its last value).
    measure : {"qoq", "yoy"}
        The growth that all but `rates` speak of. It is ``yoy`` for a target that gives no
        quarter-on-quarter growth, whose other rates are then NaN.
    shock : Shock
        How far this nowcast lies from the conditions of the past errors. Its ``size`` is 0 in calm times.
    why_no_contributions : str
        The reason, if the nowcast cannot be split by indicator.
    band : {"constant", "adaptive"}
        How the band was made. See `outlook`.
    chance_of_fall : float
        The probability, from 0 to 1, that growth is negative, from the same errors as the band.
    past_bands : pandas.DataFrame
        For the quarters of `record`: the ``nowcast``, ``lower``, ``upper`` and ``chance_of_fall`` that the
        errors known by then gave. They are given before any widening for a shock.
    exclude : tuple of str
        The quarters left out of the band and of the rivals' estimation.
    widened : float
        The points added to each side of the band for the `shock`.
    """

    quarter: pd.Period
    rates: pd.DataFrame
    coverage: float
    errors_used: int
    members: pd.Series
    left_out: dict[str, str]
    contributions: pd.Series
    record: pd.DataFrame
    measure: str = "qoq"
    shock: Shock = Shock()
    why_no_contributions: str = ""
    band: str = "constant"
    chance_of_fall: float = np.nan
    past_bands: pd.DataFrame = field(default_factory=pd.DataFrame)
    exclude: tuple[str, ...] = ()
    widened: float = 0.0

    @property
    def nowcast(self) -> float:
        """Growth in per cent, in the `measure`."""
        return float(self.rates.loc[self.measure, "nowcast"])

    def headline(self) -> str:
        """The quarter and the band's coverage, in a sentence.

        Returns
        -------
        str
            The title of the `summary`.
        """
        return f"Nowcast for {self.quarter} in per cent, with its {self.coverage:.0%} band."

    def summary(self) -> pd.DataFrame:
        """The rows of `rates` that the data can give.

        Returns
        -------
        pandas.DataFrame
            The nowcast and its band, in per cent.
        """
        return self.rates.dropna(how="all")


def measure_of(known: InformationSet) -> str:
    """The growth to lead with. An unadjusted target's quarterly growth is only our working figure."""
    return "yoy" if known.unit == "unadjusted" else "qoq"


def rate(known: InformationSet, path: Array, measure: str = "") -> Array:
    """The growth in per cent that each origin's path ends in, by default in the leading measure."""
    annual = (measure or measure_of(known)) == "yoy"
    return known.per_cent(known.annual(path, known.horizon - 1) if annual else path[:, -1])


def past_growth(known: InformationSet) -> pd.Series:
    """The target's published growth, in per cent and in the leading measure."""
    quarters = known.history.index.rename("quarter")
    past = known.for_quarters(quarters.asi8)
    return pd.Series(rate(past, past.growth(past.steps)), quarters).dropna()


def point(model: Model, known: InformationSet) -> float:
    """A model's nowcast of one quarter, in the leading measure."""
    return float(rate(known, run(model, known).path)[0])


def outlook(
    model: Model, known: InformationSet, coverage: float = 0.8, exclude: Sequence[str] = ()
) -> Outlook:
    """Nowcast one quarter, with a band from the errors that the model would have made before.

    Up to 80 past quarters are nowcast with today's ragged edge, each from what came before it.

    Parameters
    ----------
    model : Model
        Any model, such as ``study.ensemble()``. Its attribute ``band``, if it has one, chooses the band.
        A ``"constant"`` band, the default, holds `coverage` of the past errors, and the size of any shock
        is added to each side. An ``"adaptive"`` one follows recent errors and the indicators' turbulence.
    known : InformationSet
        What is published, for one quarter, such as ``study.releases.today()``.
    coverage : float, default 0.8
        The share of outcomes that the band should hold, between 0 and 1.
    exclude : sequence of str
        Quarters or ranges, such as ``"2020Q1:2021Q4"``, to leave out of the band's errors and of the
        simple rules' estimation. The model's own sample is set on the model.

    Returns
    -------
    Outlook
        The nowcast, its band, its contributions and its track record.

    Notes
    -----
    R's ``predict`` and statsmodels' ``get_prediction`` take an interval from the residuals of the fit. These
    errors are out of sample, so they include the error of filling the months that are not yet published.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> study = nc.load_study("us")
    >>> result = nc.outlook(study.ensemble(), study.releases.today("2019-11-20"))
    >>> print(result.quarter, result.rates.loc["qoq"].round(1).tolist())
    2019Q4 [0.4, -0.3, 1.0]
    """
    if not 0 < coverage < 1:
        raise NowcastError(f"coverage must lie between 0 and 1, such as 0.8, not {coverage}.")
    answer, measure, band = run(model, known), measure_of(known), getattr(model, "band", "constant")
    check_choice("band", band, BANDS)
    if np.isnan(rate(known, answer.path)[0]):
        problem = answer.problems.get(0, "the target lacks a value in the year before. Supply it")
        raise ModelError(f"No model gives a nowcast for {known.quarter}: {problem}.")
    equations = model.members if isinstance(model, Ensemble) else {"model": model}
    members = {name: point(one, known) for name, one in equations.items() if name not in answer.left_out}
    split = contributions(model, known, measure)
    left_out, shock = tuple(as_quarters(exclude, "exclude")), find_shock(model, known, answer.path)
    records = _records(model, known, left_out, answer.path)
    record = records[measure].dropna()
    scale = volatility(records[measure], known) if band == "adaptive" else None
    widened = shock.size if scale is None else abs(shock.jumps)
    kept, found = record.index[~record.index.astype(str).isin(left_out)], {}
    for name, rows in records.items():
        found[name] = bands(rows.assign(actual=rows["actual"][kept]), known.horizon, coverage, scale, widened)
    quarterly, annual = (found[name][["nowcast", "lower", "upper"]].iloc[-1] for name in records)
    quarterly = quarterly if measure == "qoq" else quarterly * np.nan
    return Outlook(
        quarter=known.quarter,
        rates=pd.DataFrame({"qoq": quarterly, "annualised": annualise(quarterly), "yoy": annual}).T,
        coverage=coverage,
        errors_used=len(kept),
        members=pd.Series(members),
        left_out=dict(answer.left_out),
        contributions=split.parts,
        record=record,
        measure=measure,
        shock=shock,
        why_no_contributions=split.problem,
        band=band,
        chance_of_fall=float(found[measure]["chance_of_fall"].iloc[-1]),
        past_bands=found[measure].loc[record.index],
        exclude=left_out,
        widened=widened,
    )


def _records(model: Model, known: InformationSet, exclude: tuple[str, ...], now: Array) -> dict[str, Any]:
    """Nowcasts with today's ragged edge, in each measure, of every quarter of the record up to today's."""
    quarters = pd.period_range(known.history.index[-RECORD_QUARTERS:][0], known.quarter, name="quarter")
    past, rules = known.for_quarters(quarters.asi8), simple_rules(known, Sample(exclude=exclude))
    methods: dict[str, Model] = {"nowcast": model, "naive": rules.pop("ar"), "theta": Theta(), **rules}
    paths = {"actual": past.growth(past.steps)} | {name: run(one, past).path for name, one in methods.items()}
    paths["nowcast"] = np.vstack([paths["nowcast"][:-1], now])  # to the last digit
    return {
        measure: pd.DataFrame({name: rate(past, path, measure) for name, path in paths.items()}, quarters)
        for measure in ("qoq", "yoy")
    }


def find_shock(model: Model, known: InformationSet, path: Array) -> Shock:
    """How far the nowcast in `path` lies from the conditions of its past errors."""
    before = {
        name: far.index[0].ordinal - 1 - per_quarter(far) * known.quarter.ordinal
        for name, far in jumps(known).items()
        if name != known.target
    }
    calm = replace(known, edge={**known.edge, **before})
    added = rate(known, path)[0] - point(model, calm) if before else 0
    growth = known.per_cent(known.history.to_numpy())
    distances = np.array([known.per_cent(path[:, -1])[0], growth[-1]]) - np.median(growth)
    far = np.abs(distances) > ORDINARY * usual(growth - np.median(growth))
    return Shock(float(np.nan_to_num(added)), *(distances * far).tolist())
