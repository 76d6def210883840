"""One quarter's nowcast, with the record that says how far to trust it."""

from collections.abc import Sequence
from dataclasses import dataclass, replace

import numpy as np
import pandas as pd

from nowcastlib.desk.diagnostics.outliers import ORDINARY, jumps, usual
from nowcastlib.errors import ModelError, NowcastError
from nowcastlib.extensions.contributions import contributions
from nowcastlib.information_set import InformationSet
from nowcastlib.models.base import Model, run
from nowcastlib.models.benchmarks import NaiveAR, Theta
from nowcastlib.models.ensemble import Ensemble
from nowcastlib.series import Array, annualise, as_quarters, per_quarter
from nowcastlib.summary import Summarised

FEWEST_ERRORS = 8
RECORD_QUARTERS = 80
MEASURES = {"qoq": "on the quarter", "annualised": "annualised", "yoy": "on the year"}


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
    """Everything is an ordinary percentage change.

    `rates` has the rows qoq, annualised and yoy, and the columns nowcast, lower and upper. The band
    is NaN with fewer than eight past errors. `record` holds the outcomes beside the nowcasts that
    the model, the naive AR(1) and Theta would have made at the same stage of earlier quarters.

    `measure` is the growth that all but `rates` speak of: qoq, or yoy for a target that gives no
    growth on the quarter. Its other rates are then NaN.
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

    @property
    def nowcast(self) -> float:
        return float(self.rates.loc[self.measure, "nowcast"])

    def headline(self) -> str:
        return f"Nowcast for {self.quarter} in per cent, with its {self.coverage:.0%} band."

    def summary(self) -> pd.DataFrame:
        return self.rates.dropna(how="all")


def measure_of(known: InformationSet) -> str:
    """The growth to lead with. An unadjusted target's growth on the quarter is only our working figure."""
    return "yoy" if known.unit == "unadjusted" else "qoq"


def rate(known: InformationSet, path: Array, measure: str = "") -> Array:
    """The growth in per cent that each origin's path ends in, by default in the leading measure."""
    annual = (measure or measure_of(known)) == "yoy"
    return known.per_cent(known.annual(path, known.horizon - 1) if annual else path[:, -1])


def point(model: Model, known: InformationSet) -> float:
    """A model's nowcast of one quarter, in the leading measure."""
    return float(rate(known, run(model, known).path)[0])


def outlook(
    model: Model, known: InformationSet, coverage: float = 0.8, exclude: Sequence[str] = ()
) -> Outlook:
    """Nowcast one quarter. The band held `coverage` of the past errors, those of `exclude` aside.

    Those errors say little of a shock, so the size of any is added to each side.
    """
    if not 0 < coverage < 1:
        raise NowcastError(f"coverage must lie between 0 and 1, such as 0.8, not {coverage}.")
    answer, measure = run(model, known), measure_of(known)
    if np.isnan(rate(known, answer.path)[0]):
        problem = answer.problems.get(0, "the target lacks a value in the year before. Supply it")
        raise ModelError(f"No model gives a nowcast for {known.quarter}: {problem}.")
    equations = model.members if isinstance(model, Ensemble) else {"model": model}
    members = {name: point(one, known) for name, one in equations.items() if name not in answer.left_out}
    split = contributions(model, known, measure)
    records, shock = _records(model, known), _shock(model, known, answer.path)
    kept = ~records[measure].index.astype(str).isin(as_quarters(exclude, "exclude"))
    bands = {}
    for name, record in records.items():
        errors = (record["nowcast"] - record["actual"])[kept]
        bands[name] = _band(rate(known, answer.path, name)[0], errors, coverage, shock.size)
    quarterly = bands["qoq"] if measure == "qoq" else bands["qoq"] * np.nan
    return Outlook(
        quarter=known.quarter,
        rates=pd.DataFrame({"qoq": quarterly, "annualised": annualise(quarterly), "yoy": bands["yoy"]}).T,
        coverage=coverage,
        errors_used=int(kept.sum()),
        members=pd.Series(members),
        left_out=dict(answer.left_out),
        contributions=split.parts,
        record=records[measure],
        measure=measure,
        shock=shock,
        why_no_contributions=split.problem,
    )


def _records(model: Model, known: InformationSet) -> dict[str, pd.DataFrame]:
    """Past nowcasts with today's ragged edge, in each measure, for the quarters that every method can do."""
    quarters = known.history.index[-RECORD_QUARTERS:].rename("quarter")
    past = known.for_quarters(quarters.asi8)
    methods: dict[str, Model] = {"nowcast": model, "naive": NaiveAR(), "theta": Theta()}
    paths = {"actual": past.growth(past.steps)} | {name: run(one, past).path for name, one in methods.items()}
    records = {
        measure: pd.DataFrame({name: rate(past, path, measure) for name, path in paths.items()}, quarters)
        for measure in ("qoq", "yoy")
    }
    scored = records[measure_of(known)].notna().all(axis=1)
    return {measure: record[scored] for measure, record in records.items()}


def _band(centre: float, errors: pd.Series, coverage: float, shock: float) -> pd.Series:
    width = errors.abs().quantile(coverage, "higher") if errors.count() >= FEWEST_ERRORS else np.nan
    return pd.Series({"nowcast": centre, "lower": centre - width - shock, "upper": centre + width + shock})


def _shock(model: Model, known: InformationSet, path: Array) -> Shock:
    before = {
        name: far.index[0].ordinal - 1 - per_quarter(far) * known.quarter.ordinal
        for name, far in jumps(known).items()
        if name != known.target
    }
    added = (
        rate(known, path)[0] - point(model, replace(known, edge={**known.edge, **before})) if before else 0
    )
    growth = known.per_cent(known.history.to_numpy())
    distances = np.array([known.per_cent(path[:, -1])[0], growth[-1]]) - np.median(growth)
    far = np.abs(distances) > ORDINARY * usual(growth - np.median(growth))
    return Shock(float(np.nan_to_num(added)), *(distances * far).tolist())
