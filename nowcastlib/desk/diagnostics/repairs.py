"""Mending what the data themselves show to be wrong, and saying so.

Repairs act on a file's own values, before any change of unit, so each warning quotes a cell of the file.
"""

import numpy as np
import pandas as pd

from nowcastlib.desk.diagnostics.outliers import changes, placeholders, slipped_places, usual
from nowcastlib.desk.diagnostics.processed import filled_end
from nowcastlib.desk.diagnostics.wording import Finding
from nowcastlib.errors import shortlist
from nowcastlib.series import RATIO_CHANGES, as_quarter, frequency
from nowcastlib.study.files import by_month
from nowcastlib.study.load import Study


def mend(values: pd.Series, levels: bool = True, in_logs: bool = False) -> tuple[pd.Series, pd.Series]:
    """The values without their faults, and the kind of fault of each value that was changed.

    `levels` is false for growth rates and running totals, and `in_logs` true where a model takes ratios.
    """
    kinds = np.full(len(values), "", dtype=object)
    kinds[(values.to_numpy() == 0) & (levels and in_logs)] = "zero"
    kinds[placeholders(values, levels)] = "placeholder"
    mended = values.mask(kinds != "") if any(kinds) else values
    if levels and (places := slipped_places(mended) * mended.notna().to_numpy()).any():
        kinds[places != 0], mended = "decimal", mended / 10.0**places
    seen = np.flatnonzero(np.isfinite(mended.to_numpy()))
    if count := filled_end(mended.iloc[: seen[-1] + 1]) if len(seen) else 0:
        kinds[seen[-count:]] = "carried"
    elif is_unfinished(mended) and _misleads(mended):
        months = values.index.asfreq("M")[seen]
        kinds[seen[months == months[-1]]] = "short month"
    if any(kinds):
        values = mended.mask((kinds == "carried") | (kinds == "short month"))
        values = values.loc[values.first_valid_index() : values.last_valid_index()]
    return values, pd.Series(kinds[kinds != ""], mended.index[kinds != ""])


def is_unfinished(values: pd.Series) -> bool:
    """Whether daily values' last month has room for another, by the gaps that weekends or weeks leave."""
    if frequency(values) != "D" or len(days := values.dropna().index) < 2:
        return False
    return bool(days[-1].days_in_month - days[-1].day >= np.quantile(np.diff(days.asi8), 0.9) // 1)


def _misleads(daily: pd.Series) -> bool:
    """Whether as many days were a worse guide to past months than the month before was."""
    whole = by_month(daily).iloc[:-1]
    begun = by_month(daily.where(daily.index.day <= daily.index[-1].day)).iloc[:-1]
    missed = np.log(begun / whole) if whole.min() > 0 and begun.min() > 0 else begun - whole
    return not missed.abs().quantile(0.9) < usual(changes(whole))


def repaired(study: Study, quarter: str = "") -> tuple[Study, list[Finding]]:
    """The study with its series mended, and what was mended up to the end of `quarter`, if one is given."""
    given, findings, target = study.given, [], study.spec.target
    mended, end = dict(given), as_quarter(quarter or "9999Q4")
    for name in study.needs([target, *study.variables()]):
        in_logs = study.used[name].transform in RATIO_CHANGES and given[name].min() == 0
        mended[name], faults = mend(given[name], study.unit(name).kind == "level", in_logs)
        for kind in dict.fromkeys(faults := faults[faults.index.asfreq("Q") <= end]):
            periods, label = faults.index[faults == kind], study.label(name)
            first, where = periods[0], shortlist(list(periods.astype(str)), 2)
            text = f"{label} is {given[name][first]:.10g} in {where}"
            text += f", where {mended[name].get(first, 0):.10g} would fit" * (kind == "decimal")
            if kind == "short month":
                text, first = f"{label} ends on {periods[-1]}, within its month", first.asfreq("M")
            recent = periods[-1].asfreq("Q") >= study.series[target].index[-1] - 3 * (name == target)
            raw = None if name == target else study.series[name]  # the target's repair can change the quarter
            serious = recent and kind != "short month"
            findings.append(Finding(kind, f"{text}.", label, str(first), name, serious, instead=raw))
    return study.with_values(mended) if findings or quarter else study, findings
