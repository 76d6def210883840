"""Ways to shrink the slopes of a regression on many indicators."""

import warnings

import numpy as np

from nowcastlib.extensions.wide import WideModel
from nowcastlib.series import Array

RIDGE_PENALTIES = np.logspace(-2.5, 1.5, 17)  # per row
NET_PENALTIES = np.logspace(0, -2, 20)  # as shares of the least penalty that leaves every indicator out


class ElasticNet(WideModel):
    """Equal parts of lasso and ridge, by scikit-learn, with the penalty of least corrected AIC."""

    @staticmethod
    def slopes(design: Array, response: Array) -> Array:
        from sklearn.exceptions import ConvergenceWarning
        from sklearn.linear_model import enet_path

        rows, scale = len(response), response.std()
        products = design.T @ response / scale
        with warnings.catch_warnings():
            # With more columns than rows the smallest penalties converge slowly, and are never chosen.
            warnings.simplefilter("ignore", ConvergenceWarning)
            _, path, _ = enet_path(
                np.asfortranarray(design),
                response / scale,
                l1_ratio=0.5,
                alphas=NET_PENALTIES * 2 * np.abs(products).max() / rows,
                precompute=design.T @ design,
                Xy=products,
                check_input=False,
            )
        path *= scale
        size = (path != 0).sum(axis=0) + 1
        misfit = rows * np.log(((response[:, None] - design @ path) ** 2).sum(axis=0))
        criterion = np.where(
            size < rows - 2, misfit + 2 * size * rows / np.maximum(rows - size - 1, 1), np.inf
        )
        return path[:, criterion.argmin()]


class WeightedNet(WideModel):
    """The elastic net on columns scaled by their absolute correlation with growth."""

    @staticmethod
    def slopes(design: Array, response: Array) -> Array:
        relevance = _relevance(design, response)
        return relevance * ElasticNet.slopes(design * relevance, response)


class TargetedDiffusionIndex(WideModel):
    """A regression on one index: the principal components, each weighted by its eigenvalue and its
    covariance with growth (Dias, Pinheiro and Rua).

    That sum is the indicators weighted by their own covariances with growth, the first component of
    partial least squares, so no decomposition is needed.
    """

    @staticmethod
    def slopes(design: Array, response: Array) -> Array:
        weights = design.T @ response
        index = design @ weights
        return weights * (index @ response) / (index @ index)


class WeightedRidge(WideModel):
    """A ridge that shrinks an indicator the more, the less it is correlated with growth.

    Each column is scaled by its absolute correlation, and the penalty is chosen by leave-one-out.
    """

    @staticmethod
    def slopes(design: Array, response: Array) -> Array:
        relevance = _relevance(design, response)
        left, singular, right = np.linalg.svd(design * relevance, full_matrices=False)
        rows, projected = len(response), left.T @ response
        gains = singular / (singular**2 + rows * RIDGE_PENALTIES[:, None])
        residuals = response - (gains * singular * projected) @ left.T
        leverage = 1 / rows + (gains * singular) @ (left**2).T
        best = ((residuals / (1 - leverage)) ** 2).sum(axis=1).argmin()
        return relevance * (right.T @ (gains[best] * projected))


class BestIndicator(WideModel):
    """One regression for each indicator, averaged by their likelihoods."""

    @staticmethod
    def slopes(design: Array, response: Array) -> Array:
        products = design.T @ response
        slopes = products / (design**2).sum(axis=0)
        misfit = np.maximum(1 - slopes * products / (response @ response), 1e-12)
        likelihood = (misfit.min() / misfit) ** (len(response) / 2)
        return slopes * likelihood / likelihood.sum()


def _relevance(design: Array, response: Array) -> Array:
    """Each column's absolute correlation with the response, over the largest."""
    correlations = np.abs(design.T @ response) / np.linalg.norm(design, axis=0)
    return correlations / correlations.max()


WIDE: dict[str, type[WideModel]] = {
    "elastic_net": ElasticNet,
    "weighted_net": WeightedNet,
    "tdi": TargetedDiffusionIndex,
    "weighted_ridge": WeightedRidge,
}
