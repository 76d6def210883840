"""From a raw table of indicators, a quarter to a row, to the columns that a shrunken regression needs.

Everything is learnt from the rows given, each with its weight.
"""

from dataclasses import dataclass

import numpy as np

from nowcastlib.series import QUARTILES, Array

RANGE_OF_A_NORMAL = 1.35  # its interquartile range, in standard deviations
LONE_DEVIATIONS = 6
LINKED_TO_GROWTH, LINKED_TO_INDICATOR = 3, 4  # t statistics; the second is tried on many more pairs
IMPUTATION_PENALTY = 0.3


def quartiles(table: Array) -> Array:
    """Each column's, from the values that are not NaN. Unlike nanquantile, it is quick on many columns."""
    ranks = np.outer(QUARTILES, np.isfinite(table).sum(axis=0) - 1).round().astype(int)
    return np.take_along_axis(np.sort(table, axis=0), ranks, axis=0)


def centre(table: Array, weights: Array) -> tuple[Array, Array]:
    """Each column's mean, and its deviations from it with zero where there is no value."""
    means = weights @ np.nan_to_num(table) / (weights @ np.isfinite(table))
    return means, np.nan_to_num(table - means)


def directions(table: Array, weights: Array) -> Array:
    """The weighted deviations at unit length, so that products of columns are their correlations.

    A missing value counts as the mean.
    """
    deviations = np.sqrt(weights)[:, None] * centre(table, weights)[1]
    return deviations / np.linalg.norm(deviations, axis=0)


@dataclass(frozen=True, eq=False)
class Limits:
    """Tells a break in one series from a shock to the economy, which moves the others too.

    A value may lie six robust deviations from its median, or six times as far as its quarter's typical
    indicator does if that is further. Typical is the median, weighted by squared correlation with growth.
    So unlike `is_outlier`, which judges one series alone and drops the value, this looks across and clips.
    """

    median: Array
    scale: Array
    relevance: Array

    @classmethod
    def fit(cls, table: Array, growth: Array, weights: Array) -> "Limits":
        lower, median, upper = quartiles(table)
        scale = np.where(upper - lower > 1e-9 * np.abs(median), (upper - lower) / RANGE_OF_A_NORMAL, np.inf)
        tamed = np.clip(table, median - LONE_DEVIATIONS * scale, median + LONE_DEVIATIONS * scale)
        return cls(
            median, scale, (directions(growth[:, None], weights)[:, 0] @ directions(tamed, weights)) ** 2
        )

    def apply(self, table: Array) -> Array:
        distances = np.abs(table - self.median) / self.scale
        order = distances.argsort(axis=1)
        votes = np.take_along_axis(self.relevance * np.isfinite(table), order, axis=1).cumsum(axis=1)
        rows = np.arange(len(table))
        typical = distances[rows, order[rows, (votes >= votes[:, -1:] / 2).argmax(axis=1)]]
        reach = LONE_DEVIATIONS * np.fmax(typical, 1)[:, None] * self.scale
        return np.clip(table, self.median - reach, self.median + reach)


def related(table: Array, growth: Array, weights: Array) -> Array:
    """Whether each column is correlated beyond chance with growth, or with a column that is.

    The second kind keeps a series such as prices, which says little alone but corrects another. Where
    nothing is far beyond chance, as in a short sample, half the best t statistic is enough.
    """
    seen, columns = np.isfinite(table), directions(table, weights)
    rows = (weights @ seen) ** 2 / (weights**2 @ seen)

    def t_statistics(correlation: Array) -> Array:
        return np.abs(correlation) * np.sqrt(rows / np.maximum(1 - correlation**2, 1e-9))

    # Counting a missing value as the mean dilutes a correlation, by growth's variance in those rows.
    target = directions(growth[:, None], weights)[:, 0]
    direct = t_statistics(target @ columns / np.sqrt(np.maximum(target**2 @ seen, 1e-9)))
    core = direct >= min(LINKED_TO_GROWTH, direct.max() / 2)
    indirect = t_statistics(np.abs(columns.T @ columns[:, core]).max(axis=1))
    return core | (indirect > LINKED_TO_INDICATOR)


def expect_missing(scores: Array, absent: Array, precision: Array) -> Array:
    """The ridge regression of the `absent` columns' scores on the others in their row.

    With P the inverse of the penalised correlations, it solves P[absent, absent] x = -P[absent, seen] scores.
    """
    rows = precision[absent]
    return -np.linalg.solve(rows[:, absent], rows @ np.where(absent, 0, scores).T).T


def standardise(table: Array, weights: Array) -> tuple[Array, Array, Array]:
    """Complete, centred scores, and the means and scales that they are measured by."""
    missing, (means, deviations) = np.isnan(table), centre(table, weights)
    scales = np.sqrt(weights @ deviations**2 / (weights @ ~missing))
    scores = deviations / scales
    if missing.any():
        columns = directions(table, weights)
        precision = np.linalg.inv(columns.T @ columns + IMPUTATION_PENALTY * np.eye(len(means)))
        for absent in {row.tobytes(): row for row in missing if row.any()}.values():
            alike = (missing == absent).all(axis=1)
            scores[np.ix_(alike, absent)] = expect_missing(scores[alike], absent, precision)
    shifts, scores = centre(scores, weights)
    return scores, means + shifts * scales, scales
