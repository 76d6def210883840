"""A standard field of rivals, built from any study's indicators."""

from collections.abc import Mapping
from dataclasses import replace

from .base import Model
from .benchmarks import HistoricalMean
from .bridge import Bridge
from .ensemble import Ensemble
from .factor import FactorModel
from .midas import Midas
from .regression import Sample
from .regressors import Regressor

OUTLIER_RANGES = 4.0
COMBINED = ("levels_first", "ridge", "midas_almon", "factor")
_ON_THE_PERIOD = {"level": "diff", "yoy_diff": "diff", "yoy": "log_diff"}


def challengers(regressors: Mapping[str, Regressor], outliers: float | None = OUTLIER_RANGES) -> dict[str, Model]:
    """The historical mean, two bridges, two MIDAS models, a factor model, and the mean of `COMBINED`.

    All explain growth on the quarter by the monthly indicators' changes, without lags of the target.
    The regressions leave out `outliers`, as `Sample` defines them.
    """
    changes = {
        name: replace(
            regressor,
            transform=_ON_THE_PERIOD.get(regressor.transform, regressor.transform),
            order="levels_first",
            fill="trend" if regressor.fill == "average" else regressor.fill,
        )
        for name, regressor in regressors.items()
    }
    formula, sample = "target ~ " + " + ".join(changes), Sample(outliers=outliers)
    singles = {name: Midas((one,), "unrestricted", sample=sample) for name, one in changes.items()}
    models: dict[str, Model] = {
        "mean": HistoricalMean(),
        "levels_first": Bridge(formula, changes, ar_order=0, sample=sample),
        "ridge": Bridge(formula, changes, ar_order=0, sample=sample, ridge=True),
        # Six free coefficients an indicator are too many for one equation, so each gets its own.
        "midas_unrestricted": Ensemble(singles, "mean"),
        "midas_almon": Midas(tuple(changes.values()), "almon", sample=sample),
        "factor": FactorModel(tuple(changes.values())),
    }
    return models | {"combination": Ensemble({name: models[name] for name in COMBINED}, "mean")}
