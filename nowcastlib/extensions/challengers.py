"""A standard field of rivals, built from any study's indicators."""

from __future__ import annotations

from collections.abc import Mapping
from dataclasses import replace

from nowcastlib.extensions.factor import CommonFactor, FactorModel
from nowcastlib.extensions.midas import Midas
from nowcastlib.extensions.shrinkage import WIDE
from nowcastlib.models.base import Model
from nowcastlib.models.benchmarks import HistoricalMean
from nowcastlib.models.bridge import Bridge
from nowcastlib.models.ensemble import Ensemble
from nowcastlib.models.regression import Sample
from nowcastlib.models.regressors import Regressor

COMBINED = ("levels_first", "ridge", "midas_almon", "factor")
LABELS = {
    "mean": "Historical mean",
    "levels_first": "Levels-first bridge",
    "ridge": "Ridge bridge",
    "midas_unrestricted": "MIDAS, unrestricted",
    "midas_almon": "MIDAS, Almon",
    "factor": "Factor model",
    "combination": "Combination",
    "factor_bridge": "Bridge on a common factor",
    "forest": "Random forest",
    "elastic_net": "Elastic net",
    "weighted_net": "Correlation-weighted elastic net",
    "tdi": "Targeted diffusion index",
    "weighted_ridge": "Correlation-weighted ridge",
    "best_indicator": "Best single indicators",
}
_ON_THE_PERIOD = {"level": "diff", "yoy_diff": "diff", "yoy": "log_diff"}


def challengers(
    regressors: Mapping[str, Regressor],
    *,
    keep_levels: bool = True,
    ar_order: int = 0,
    outliers: float | None = 4.0,
    combine: str = "inverse_mse",
) -> dict[str, Model]:
    """Build a standard field of rivals from any study's indicators.

    All explain quarter-on-quarter growth by the monthly indicators' changes.

    Parameters
    ----------
    regressors : mapping of str to Regressor
        The indicators, by name. A level or a year-on-year change becomes the change from the period before.
    keep_levels : bool, default True
        Let an indicator that was given as a level, such as a survey, enter as a level too.
    ar_order : int, default 0
        The bridges' lags of the target.
    outliers : float or None, default 4.0
        As in `Sample`, for every regression.
    combine : {"inverse_mse", "median", "mean"}, default "inverse_mse"
        How ``combination`` joins ``levels_first``, ``ridge``, ``midas_almon`` and ``factor``.

    Returns
    -------
    dict of str to model
        The historical mean, four bridges, two MIDAS regressions, a factor model, the combination and four
        regressions for many indicators.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> us = nc.load_study("us")
    >>> rivals = nc.challengers({name: us.regressor(name) for name in us.variables()})
    >>> list(rivals)[:4]
    ['mean', 'levels_first', 'ridge', 'midas_unrestricted']
    """
    terms = {name: _as_change(regressor) for name, regressor in regressors.items()}
    if keep_levels:
        terms |= {f"{name}_level": one for name, one in regressors.items() if one.transform == "level"}
    formula, sample = "target ~ " + " + ".join(terms), Sample(outliers=outliers)
    singles = {name: Midas((one,), "unrestricted", sample=sample) for name, one in terms.items()}
    models: dict[str, Model] = {
        "mean": HistoricalMean(),
        "levels_first": Bridge(formula, terms, ar_order, sample=sample),
        "ridge": Bridge(formula, terms, ar_order, sample=sample, ridge=True),
        # Six free coefficients an indicator are too many for one equation, so each gets its own.
        "midas_unrestricted": Ensemble(singles, "mean"),
        "midas_almon": Midas(tuple(terms.values()), "almon", sample=sample),
        "factor": FactorModel(tuple(terms.values())),
    }
    models["combination"] = Ensemble({name: models[name] for name in COMBINED}, combine)
    factor = {"factor": CommonFactor(tuple(terms.values()))}
    models["factor_bridge"] = Bridge("target ~ factor", factor, ar_order, sample=sample)
    models["forest"] = as_forest(Bridge(formula, terms, ar_order, sample=sample))
    return models | {name: model(tuple(terms.values()), sample) for name, model in WIDE.items()}


def as_forest(bridge: Bridge) -> Bridge:
    """The same equation as a random forest. It is grown once a year, since that is most of its cost."""
    return replace(bridge, estimator="forest", refit_every=4)


def _as_change(regressor: Regressor) -> Regressor:
    transform = _ON_THE_PERIOD.get(regressor.transform, regressor.transform)
    fill = "trend" if regressor.fill == "average" else regressor.fill
    return replace(regressor, transform=transform, order="levels_first", fill=fill)
