"""Ridge regression at many origins, from the triangles of `regression`. Neither paper uses it."""

import numpy as np

from nowcastlib.models.regression import COLLINEAR
from nowcastlib.series import Array

RIDGE_PENALTIES = np.logspace(-3, 2, 21)


def ridge_coefficients(triangles: Array, rows: Array) -> Array:
    """Ridge on standardised columns, its penalty chosen at each origin by generalised cross-validation.

    With the constant first, R's first row is proportional to the columns' means, and the rest of R
    stands in for the centred data.
    """
    means = triangles[:, 0, 1:] / triangles[:, 0, :1]
    centred, response = triangles[:, 1:, 1:-1], triangles[:, 1:, -1]
    lengths = np.linalg.norm(centred, axis=1)
    constant = lengths <= COLLINEAR * np.linalg.norm(triangles[:, :, 1:-1], axis=1)
    lengths[constant] = np.inf  # which gives such a column no slope
    slopes = _shrunk_slopes(centred / lengths[:, None], response, rows) / lengths
    return np.column_stack([means[:, -1] - (means[:, :-1] * slopes).sum(axis=1), slopes])


def _shrunk_slopes(design: Array, response: Array, rows: Array) -> Array:
    """For X = U D V', a penalty p gives the slopes V D / (D^2 + p) U'y, so one SVD serves every penalty.

    The fit keeps the share D^2 / (D^2 + p) of each component of U'y, and those shares add up to its
    degrees of freedom. The best penalty has the least RSS / (rows - 1 - degrees of freedom)^2.
    """
    u, d, v_transposed = np.linalg.svd(design, full_matrices=False)
    components = np.einsum("oij,oi->oj", u, response)
    gains = d / (d**2 + RIDGE_PENALTIES[:, None, None])  # by penalty, origin and component
    kept = gains * d
    rss = (response**2).sum(axis=1) - (components**2 * (1 - (1 - kept) ** 2)).sum(axis=2)
    best = (rss / np.maximum(rows - 1 - kept.sum(axis=2), 1e-9) ** 2).argmin(axis=0)
    return np.einsum("oji,oj->oi", v_transposed, gains[best, np.arange(len(rows))] * components)
