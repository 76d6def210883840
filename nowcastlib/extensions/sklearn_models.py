"""Any scikit-learn regressor in the place of least squares."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from nowcastlib.errors import NowcastError, check_choice
from nowcastlib.models.regression import FEWEST_SHRUNK_ROWS, row_ranges, too_few_rows
from nowcastlib.series import Array


def check_estimator(estimator: Any) -> None:
    """Refuse all but "forest" and a scikit-learn regressor."""
    is_regressor = all(hasattr(estimator, method) for method in ("fit", "predict", "get_params"))
    if isinstance(estimator, str):
        check_choice("estimator", estimator, ["forest"])
    elif isinstance(estimator, type) or not is_regressor:
        raise NowcastError(f"estimator must be a scikit-learn regressor, such as Lasso(), not {estimator!r}.")


def _template(estimator: Any) -> Any:
    """An unfitted copy, seeded wherever the user gave no seed, so that a rerun gives the same nowcast."""
    from sklearn.base import clone
    from sklearn.ensemble import RandomForestRegressor

    if isinstance(estimator, str):
        # Breiman's settings for regression, with few enough trees for a backtest.
        estimator = RandomForestRegressor(100, max_features=1 / 3, min_samples_leaf=5)
    settings = estimator.get_params()
    unseeded = [key for key, value in settings.items() if key.endswith("random_state") and value is None]
    return clone(estimator).set_params(**dict.fromkeys(unseeded, 0))


@dataclass(frozen=True, eq=False)
class Learnt:
    """A fitted regressor at each origin. Where there is none, `problems` says why."""

    models: list[Any]
    names: list[str]
    problems: dict[int, str]

    def predict(self, design: Array) -> Array:
        """A row for each origin, or any number for a single one. Rows that share a fit go together."""
        table, points = _features(design, self.names), np.full(len(design), np.nan)
        owners = np.broadcast_to([id(model) for model in self.models], len(design))
        for key, model in {id(model): model for model in self.models if model is not None}.items():
            rows = (owners == key) & np.isfinite(design).all(axis=1)
            if rows.any():
                points[rows] = np.ravel(model.predict(table[rows]))
        return points


def learn(
    estimator: Any,
    design: Array,
    response: Array,
    ends: Array,
    names: list[str],
    *,
    window: int | None,
    min_rows: int,
    cached: Callable[..., Any],
) -> Learnt:
    """Fit a fresh copy on the rows that `least_squares` would use. Equal samples share one fit.

    Only our own forest is remembered beyond this call. A user's estimator may run any code, and nothing
    shows when that code is edited.
    """
    template, needed = _template(estimator), max(min_rows, FEWEST_SHRUNK_ROWS)
    fitted = cached((estimator, *names), dict) if isinstance(estimator, str) else {}

    def fit(rows: Array) -> Any:
        if (sample := rows.tobytes()) not in fitted:
            fitted[sample] = _fit(template, rows, names)
        return fitted[sample]

    table, starts, stops = row_ranges(np.column_stack([design, response]), ends, window)
    outcomes = [
        fit(rows) if len(rows) >= needed else too_few_rows(len(rows), needed, min_rows, window)
        for rows in (table[start:stop] for start, stop in zip(starts, stops, strict=True))
    ]
    problems = {origin: outcome for origin, outcome in enumerate(outcomes) if isinstance(outcome, str)}
    return Learnt([None if isinstance(outcome, str) else outcome for outcome in outcomes], names, problems)


def _fit(template: Any, rows: Array, names: list[str]) -> Any:
    """The fitted copy, or why there is none."""
    from sklearn.base import clone

    model, features = clone(template), _features(rows[:, :-1], names)
    try:
        model.fit(features, rows[:, -1])
        model.predict(features[:1])  # nearest neighbours find their sample too short only now
    except ValueError as error:
        return f"{type(model).__name__} failed on {len(rows)} rows: {str(error).strip().rstrip('.')}"
    return model


def _features(design: Array, names: list[str]) -> pd.DataFrame:
    """Named, so that a pipeline can pick columns, and without the constant, which is the regressor's job."""
    return pd.DataFrame(design, columns=names).drop(columns="constant", errors="ignore")
