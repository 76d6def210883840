"""How a panel's monthly changes move: each with its own past, and together.

A change is first predicted from its own past. What surprised the series that have the month is then
passed on to those that lack it, as far as their surprises have gone together before.
"""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from nowcastlib.extensions.standardise import expect_missing, quartiles
from nowcastlib.series import Array, is_outlier, mean_of_known

LAGS = 3
OUTLIER_RANGES = 4
LARGEST_NEWS = 4  # in deviations; what was learnt from ordinary months does not hold far beyond them
OWN_PENALTY = 5.0  # in months of evidence that the past says nothing
SHARED_PENALTY = 0.5  # added to the diagonal of the surprises' correlations


@dataclass(frozen=True, eq=False)
class Dynamics:
    """An autoregression for each series' standardised changes, and how its surprises go with the others'.

    `precision` is the inverse of the surprises' penalised correlations.
    """

    mean: Array
    scale: Array
    slopes: Array
    spread: Array
    precision: Array

    @classmethod
    def fit(cls, changes: Array) -> "Dynamics":
        """From a month to a row. Outliers and missing values count as the mean, and teach nothing."""
        changes = np.where(is_outlier(changes, quartiles(changes), OUTLIER_RANGES), np.nan, changes)
        mean = np.nan_to_num(mean_of_known(changes.T))
        scale = np.sqrt(mean_of_known((changes - mean).T ** 2))
        scale = np.where(scale > 1e-9 * np.abs(mean), scale, 1.0)
        seen, scores = np.isfinite(changes[LAGS:]).T, np.nan_to_num((changes - mean) / scale).T
        lags = sliding_window_view(scores[:, :-1], LAGS, axis=1) * seen[..., None]
        now = scores[:, LAGS:, None]
        slopes = np.linalg.solve(lags.mT @ lags + OWN_PENALTY * np.eye(LAGS), lags.mT @ now)
        surprises = (now - lags @ slopes)[..., 0]
        length = np.linalg.norm(surprises, axis=1)
        length = np.where(length > 1e-6, length, np.inf)  # so a series that never surprises brings no news
        spread, surprises = length / np.sqrt(np.maximum(seen.sum(axis=1), 1)), surprises / length[:, None]
        precision = np.linalg.inv(surprises @ surprises.T + SHARED_PENALTY * np.eye(len(mean)))
        return cls(mean, scale, slopes[..., 0], spread, precision)

    def complete(self, changes: Array, before: Array) -> Array:
        """A month's changes, each NaN replaced by its expectation given the rest and the months before."""
        expected = (self.slopes * np.nan_to_num((before - self.mean) / self.scale).T).sum(axis=1)
        late = ~np.isfinite(changes)
        news = ((changes - self.mean) / self.scale - expected) / self.spread
        news = expect_missing(np.clip(news, -LARGEST_NEWS, LARGEST_NEWS), late, self.precision)
        expected[late] += np.where(np.isinf(self.spread), 0, self.spread)[late] * news
        return np.where(late, self.mean + self.scale * expected, changes)
