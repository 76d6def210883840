"""Ways to shrink the slopes of a regression on many indicators."""

import warnings

import numpy as np

from nowcastlib.extensions.wide import WideModel
from nowcastlib.series import Array

RIDGE_PENALTIES = np.logspace(-2.5, 1.5, 17)  # per row
NET_PENALTIES = np.logspace(0, -2, 20)  # as shares of the least penalty that leaves every indicator out


class ElasticNet(WideModel):
    """Equal parts of lasso and ridge (Zou and Hastie 2005) on standardised indicators.

    Parameters
    ----------
    regressors : tuple of Regressor
        The indicators. One joins once it has eight quarters, and leaves a year after it stops.
    sample : Sample, optional
        The quarters to estimate on. If it has ``outliers``, an indicator's lone outliers are limited too.
    fill : {"timelier", "own"}, default "timelier"
        Whether missing months are imputed as in `Timelier`, or by each regressor's own ``fill``.
    half_life : float, optional
        A quarter's weight halves with every so many quarters of age. By default all weigh the same.
    screen : bool, default False
        At each origin, leave out the indicators that look like noise.

    Notes
    -----
    The penalty is that of least corrected AIC at each origin. R's ``cv.glmnet`` and scikit-learn's
    ``ElasticNetCV`` cross-validate instead, which takes several fits.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> us = nc.load_study("us")
    >>> model = nc.ElasticNet(tuple(nc.Regressor(name, "log_diff") for name in us.variables()))
    >>> run = nc.backtest(model, us.releases, "2018Q1", end="2019Q4", day=110)
    >>> print(round(run.metrics["rmse"], 2))
    0.32
    """

    @staticmethod
    def slopes(design: Array, response: Array) -> Array:
        """Estimate the slopes at one origin.

        Parameters
        ----------
        design : numpy.ndarray
            The centred indicators, a quarter to a row.
        response : numpy.ndarray
            Centred growth.

        Returns
        -------
        numpy.ndarray
            A slope for each column.
        """
        from sklearn.exceptions import ConvergenceWarning
        from sklearn.linear_model import enet_path

        rows, scale = len(response), response.std()
        products = design.T @ response / scale
        # With more columns than rows the smallest penalties converge slowly, and are never chosen.
        with warnings.catch_warnings(action="ignore", category=ConvergenceWarning):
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
        criterion = misfit + 2 * size * rows / np.maximum(rows - size - 1, 1)
        return path[:, np.where(size < rows - 2, criterion, np.inf).argmin()]


class WeightedNet(WideModel):
    """`ElasticNet` on indicators scaled by their absolute correlation with growth.

    As in the adaptive lasso (Zou 2006), a strong indicator is shrunk less than a weak one.

    Parameters
    ----------
    regressors : tuple of Regressor
        The indicators. One joins once it has eight quarters, and leaves a year after it stops.
    sample : Sample, optional
        The quarters to estimate on. If it has ``outliers``, an indicator's lone outliers are limited too.
    fill : {"timelier", "own"}, default "timelier"
        Whether missing months are imputed as in `Timelier`, or by each regressor's own ``fill``.
    half_life : float, optional
        A quarter's weight halves with every so many quarters of age. By default all weigh the same.
    screen : bool, default False
        At each origin, leave out the indicators that look like noise.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> us = nc.load_study("us")
    >>> model = nc.WeightedNet(tuple(nc.Regressor(name, "log_diff") for name in us.variables()))
    >>> run = nc.backtest(model, us.releases, "2018Q1", end="2019Q4", day=110)
    >>> print(round(run.metrics["rmse"], 2))
    0.31
    """

    @staticmethod
    def slopes(design: Array, response: Array) -> Array:
        """Estimate the slopes at one origin.

        Parameters
        ----------
        design : numpy.ndarray
            The centred indicators, a quarter to a row.
        response : numpy.ndarray
            Centred growth.

        Returns
        -------
        numpy.ndarray
            A slope for each column.
        """
        relevance = _relevance(design, response)
        return relevance * ElasticNet.slopes(design * relevance, response)


class TargetedDiffusionIndex(WideModel):
    """A regression on the targeted diffusion index of Dias, Pinheiro and Rua (2015).

    The index sums the principal components, each weighted by its eigenvalue and its covariance with growth.

    Parameters
    ----------
    regressors : tuple of Regressor
        The indicators. One joins once it has eight quarters, and leaves a year after it stops.
    sample : Sample, optional
        The quarters to estimate on. If it has ``outliers``, an indicator's lone outliers are limited too.
    fill : {"timelier", "own"}, default "timelier"
        Whether missing months are imputed as in `Timelier`, or by each regressor's own ``fill``.
    half_life : float, optional
        A quarter's weight halves with every so many quarters of age. By default all weigh the same.
    screen : bool, default False
        At each origin, leave out the indicators that look like noise.

    Notes
    -----
    That sum is the indicators weighted by their own covariances with growth, the first component of
    partial least squares, so no decomposition is needed.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> us = nc.load_study("us")
    >>> model = nc.TargetedDiffusionIndex(tuple(nc.Regressor(name, "log_diff") for name in us.variables()))
    >>> run = nc.backtest(model, us.releases, "2018Q1", end="2019Q4", day=110)
    >>> print(round(run.metrics["rmse"], 2))
    0.32
    """

    @staticmethod
    def slopes(design: Array, response: Array) -> Array:
        """Estimate the slopes at one origin.

        Parameters
        ----------
        design : numpy.ndarray
            The centred indicators, a quarter to a row.
        response : numpy.ndarray
            Centred growth.

        Returns
        -------
        numpy.ndarray
            A slope for each column.
        """
        weights = design.T @ response
        index = design @ weights
        return weights * (index @ response) / (index @ index)


class WeightedRidge(WideModel):
    """A ridge that shrinks an indicator the more, the less it is correlated with growth.

    Parameters
    ----------
    regressors : tuple of Regressor
        The indicators. One joins once it has eight quarters, and leaves a year after it stops.
    sample : Sample, optional
        The quarters to estimate on. If it has ``outliers``, an indicator's lone outliers are limited too.
    fill : {"timelier", "own"}, default "timelier"
        Whether missing months are imputed as in `Timelier`, or by each regressor's own ``fill``.
    half_life : float, optional
        A quarter's weight halves with every so many quarters of age. By default all weigh the same.
    screen : bool, default False
        At each origin, leave out the indicators that look like noise.

    Notes
    -----
    Each column is scaled by its absolute correlation. The penalty is chosen at each origin by leave-one-out,
    as in scikit-learn's ``RidgeCV``, from a grid that grows with the number of rows.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> us = nc.load_study("us")
    >>> model = nc.WeightedRidge(tuple(nc.Regressor(name, "log_diff") for name in us.variables()))
    >>> run = nc.backtest(model, us.releases, "2018Q1", end="2019Q4", day=110)
    >>> print(round(run.metrics["rmse"], 2))
    0.32
    """

    @staticmethod
    def slopes(design: Array, response: Array) -> Array:
        """Estimate the slopes at one origin.

        Parameters
        ----------
        design : numpy.ndarray
            The centred indicators, a quarter to a row.
        response : numpy.ndarray
            Centred growth.

        Returns
        -------
        numpy.ndarray
            A slope for each column.
        """
        relevance = _relevance(design, response)
        left, singular, right = np.linalg.svd(design * relevance, full_matrices=False)
        rows, projected = len(response), left.T @ response
        gains = singular / (singular**2 + rows * RIDGE_PENALTIES[:, None])
        residuals = response - (gains * singular * projected) @ left.T
        leverage = 1 / rows + (gains * singular) @ (left**2).T
        best = ((residuals / (1 - leverage)) ** 2).sum(axis=1).argmin()
        return relevance * (right.T @ (gains[best] * projected))


class BestIndicator(WideModel):
    """One least-squares regression for each indicator, averaged with their likelihoods as weights.

    A dominant indicator takes all the weight, and its slope is not shrunk.

    Parameters
    ----------
    regressors : tuple of Regressor
        The indicators. One joins once it has eight quarters, and leaves a year after it stops.
    sample : Sample, optional
        The quarters to estimate on. If it has ``outliers``, an indicator's lone outliers are limited too.
    fill : {"timelier", "own"}, default "timelier"
        Whether missing months are imputed as in `Timelier`, or by each regressor's own ``fill``.
    half_life : float, optional
        A quarter's weight halves with every so many quarters of age. By default all weigh the same.
    screen : bool, default False
        At each origin, leave out the indicators that look like noise.

    Notes
    -----
    The weights are those of Bayesian model averaging by the BIC, since all the regressions are of one size.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> us = nc.load_study("us")
    >>> model = nc.BestIndicator(tuple(nc.Regressor(name, "log_diff") for name in us.variables()))
    >>> run = nc.backtest(model, us.releases, "2018Q1", end="2019Q4", day=110)
    >>> print(round(run.metrics["rmse"], 2))
    0.28
    """

    @staticmethod
    def slopes(design: Array, response: Array) -> Array:
        """Estimate the slopes at one origin.

        Parameters
        ----------
        design : numpy.ndarray
            The centred indicators, a quarter to a row.
        response : numpy.ndarray
            Centred growth.

        Returns
        -------
        numpy.ndarray
            A slope for each column.
        """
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
