"""The band around a nowcast, and the chance of a fall, from the errors of earlier quarters.

docs/bands.md has the method, and the variants that it was chosen from.
"""

import numpy as np
import pandas as pd

from nowcastlib.information_set import InformationSet
from nowcastlib.series import Array, frequency

BANDS = ("constant", "adaptive")
FEWEST_ERRORS = 8
HALF_LIFE = 12  # quarters
FREAK = 5  # times the median error. For normal errors that is 3.4 standard deviations.


def bands(rows: pd.DataFrame, lag: int, coverage: float, scale: Array | None, widen: float) -> pd.DataFrame:
    """Each quarter's nowcast, lower, upper and chance_of_fall, from the errors `lag` or more rows before it.

    Given a `scale`, the band is adaptive, and if not it is constant. The last one is wider by `widen`.
    """
    nowcasts, scales = rows["nowcast"], np.ones(len(rows)) if scale is None else scale
    sizes = (nowcasts - rows["actual"]).abs().to_numpy() / scales
    width, beyond = np.full((2, len(rows)), np.nan)
    for row, nowcast in enumerate(nowcasts):
        past = sizes[: max(row + 1 - lag, 0)]
        past = scales[row] * past[np.isfinite(past)]
        if len(past) >= FEWEST_ERRORS:
            ranked, shares = _distribution(past, scale is not None)
            constant = ranked[int(np.ceil(coverage * (len(ranked) - 1)))]
            own = constant if scale is None else np.interp(coverage, shares, ranked)
            width[row] = own + widen * (row == len(rows) - 1)
            stretched = ranked * (width[row] / own if own else 1)  # all errors grow with a widened band
            beyond[row] = 1 - np.interp(abs(nowcast), [0, *stretched], [0, *shares])
    # An error is taken to be as likely in either direction, as the band takes it.
    chance = np.where(nowcasts > 0, beyond / 2, 1 - beyond / 2)
    return nowcasts.to_frame().assign(lower=nowcasts - width, upper=nowcasts + width, chance_of_fall=chance)


def _distribution(errors: Array, adaptive: bool) -> tuple[Array, Array]:
    """Errors, given oldest first, in rising order and with the share of the weight that lies below each."""
    weights = np.ones(len(errors))
    if adaptive:
        weights = 0.5 ** (np.arange(len(errors))[::-1] / HALF_LIFE) * (errors <= FREAK * np.median(errors))
    order = [place for place in errors.argsort() if weights[place]]
    return errors[order], (weights[order].cumsum() - weights[order] / 2) / weights.sum()


def volatility(record: pd.DataFrame, known: InformationSet) -> Array:
    """How unsettled each quarter looked when it was nowcast: 1 at the calmest, and 10 or more in 2020."""
    errors = record[["nowcast", "naive"]].sub(record["actual"], axis=0).abs().shift(known.horizon)
    usual = _usual(errors, FEWEST_ERRORS // 2)
    last_error = errors["nowcast"] / usual["nowcast"]
    departure = (record["nowcast"] - record["naive"]) / usual["naive"]
    # A sign that cannot be measured yet counts as a typical one, which is half the usual size.
    signs = pd.DataFrame([last_error, departure, turbulence(known, record.index)]).fillna(0.5)
    return np.sqrt(1 + (signs**2).sum().to_numpy())


def turbulence(known: InformationSet, quarters: pd.PeriodIndex) -> pd.Series:
    """At each origin, the median indicator's last three monthly changes, as a multiple of its usual one."""
    monthly = {name: one for name, one in known.series.items() if frequency(one) == "M" and len(one)}
    if not monthly:
        return pd.Series(np.nan, quarters)
    levels = pd.DataFrame(monthly).sort_index()
    changes = np.log(levels.where(levels.cummin() > 0)).diff().fillna(levels.diff())
    sizes = (changes - changes.expanding(12).median().shift()).abs()
    recent = np.sqrt(((sizes / _usual(sizes, 12).shift()) ** 2).rolling(3, min_periods=1).mean())
    last = [recent[name].reindex(quarters.asfreq("M", "start") + known.edge[name]) for name in monthly]
    return pd.DataFrame(np.array(last), columns=quarters).median()


def _usual(sizes: pd.DataFrame, fewest: int) -> pd.DataFrame:
    """The size that four in five had not exceeded so far."""
    return sizes.expanding(fewest).quantile(0.8).where(lambda usual: usual > 1e-12)
