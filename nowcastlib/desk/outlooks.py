"""One quarter's nowcast, with the record that says how far to trust it."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
import pandas as pd

from nowcastlib.errors import ModelError, NowcastError
from nowcastlib.known import Known
from nowcastlib.models.base import Model, run
from nowcastlib.models.benchmarks import NaiveAR, Theta
from nowcastlib.models.ensemble import Ensemble
from nowcastlib.series import annualise, as_quarter
from nowcastlib.summary import Summarised

FEWEST_ERRORS = 8
RECORD_QUARTERS = 80


@dataclass(frozen=True, repr=False, eq=False)
class Outlook(Summarised):
    """Everything is an ordinary percentage change.

    `rates` has the rows qoq, annualised and yoy, and the columns nowcast, lower and upper. The band
    is NaN with fewer than eight past errors. `record` holds the outcomes beside the nowcasts that
    the ensemble, the naive AR(1) and Theta would have made at the same stage of earlier quarters.
    """

    quarter: pd.Period
    rates: pd.DataFrame
    coverage: float
    errors_used: int
    members: pd.Series
    left_out: dict[str, str]
    contributions: pd.Series
    record: pd.DataFrame

    @property
    def nowcast(self) -> float:
        return float(self.rates.loc["qoq", "nowcast"])

    def headline(self) -> str:
        return f"Nowcast for {self.quarter} in per cent, with its {self.coverage:.0%} band."

    def summary(self) -> pd.DataFrame:
        return self.rates


def outlook(model: Ensemble, known: Known, coverage: float = 0.8, exclude: Sequence[str] = ()) -> Outlook:
    """Nowcast one quarter. The band held `coverage` of the past errors, those of `exclude` aside."""
    if not 0 < coverage < 1:
        raise NowcastError(f"coverage must lie between 0 and 1, such as 0.8, not {coverage}.")
    quarter, answer = known.quarter, run(model, known)
    if answer.problems:
        raise ModelError(f"No model gives a nowcast for {quarter}: {answer.problems[0]}.")
    members = {name: run(member, known) for name, member in model.members.items()}
    record, annual_errors = _record(model, known)
    kept = ~record.index.isin([as_quarter(label, "exclude") for label in exclude])
    errors = (record["nowcast"] - record["actual"])[kept]
    nowcast = known.per_cent(answer.point)[0]
    band = _band(nowcast, errors, coverage)
    annual = known.per_cent(known.annual(answer.path, known.horizon - 1))[0]
    rates = {"qoq": band, "annualised": annualise(band), "yoy": _band(annual, annual_errors[kept], coverage)}
    parts = pd.Series({name: part[0] for name, part in answer.parts.items()}, dtype=float)
    parts *= nowcast / answer.point[0] if answer.point[0] else 1  # from the target's unit to per cent
    return Outlook(
        quarter=quarter,
        rates=pd.DataFrame(rates).T,
        coverage=coverage,
        errors_used=len(errors),
        members=pd.Series({name: known.per_cent(one.point)[0] for name, one in members.items()}).dropna(),
        left_out={name: one.problems[0] for name, one in members.items() if one.problems},
        contributions=parts,
        record=record,
    )


def _record(model: Model, known: Known) -> tuple[pd.DataFrame, pd.Series]:
    """Past nowcasts with today's ragged edge, and the ensemble's errors in growth on the year."""
    quarters = known.history.index[-RECORD_QUARTERS:]
    past = known.for_quarters(quarters.asi8)
    path, actual = run(model, past).path, past.growth(past.steps)
    columns = {
        "actual": actual,
        "nowcast": path,
        "naive": run(NaiveAR(), past).path,
        "theta": run(Theta(), past).path,
    }
    record = pd.DataFrame({name: known.per_cent(rates[:, -1]) for name, rates in columns.items()}, quarters)
    predicted, realised = (known.per_cent(past.annual(rates, past.horizon - 1)) for rates in (path, actual))
    scored = record.notna().all(axis=1)
    return record[scored].rename_axis("quarter"), pd.Series(predicted - realised, quarters)[scored]


def _band(centre: float, errors: pd.Series, coverage: float) -> pd.Series:
    width = errors.abs().quantile(coverage, "higher") if errors.count() >= FEWEST_ERRORS else np.nan
    return pd.Series({"nowcast": centre, "lower": centre - width, "upper": centre + width})
