"""One bridge equation fitted to a panel, with statsmodels' full results."""

from __future__ import annotations

from dataclasses import dataclass
from typing import Any

import numpy as np
import pandas as pd

from nowcastlib.errors import DataError, ModelError, check_choice
from nowcastlib.models.formula import check_alpha, evaluate_terms, lag_names, parse
from nowcastlib.models.regression import least_squares
from nowcastlib.panel import Panel
from nowcastlib.series import as_series, require_frequency
from nowcastlib.summary import Summarised


@dataclass(frozen=True, repr=False, eq=False)
class BridgeFit(Summarised):
    """A bridge equation fitted to a panel, as `bridge` makes it.

    Attributes
    ----------
    formula : str
        The equation.
    ar_order : int
        The number of lags of growth.
    alpha : float
        One minus the coverage of the prediction interval.
    model : statsmodels RegressionResults
        The full least-squares results, with ordinary standard errors.
    data : DataFrame
        The equation's variables by quarter.
    terms : formulaic ModelSpec
        What the formula's terms learnt from the sample.
    """

    formula: str
    ar_order: int
    alpha: float
    model: Any
    data: pd.DataFrame
    terms: Any

    @property
    def quarter(self) -> pd.Period:
        """The quarter that is nowcast: the one after the target's last."""
        return self.data[parse(self.formula).response].last_valid_index() + 1

    @property
    def _open_quarter(self) -> pd.Series:
        return self.predict(self.data.reindex([self.quarter])).iloc[0]

    @property
    def nowcast(self) -> float:
        """Growth in that quarter, in the target's unit. It is NaN if an indicator has no value there."""
        return float(self._open_quarter["nowcast"])

    @property
    def se(self) -> float:
        """The nowcast's standard error of prediction, which includes the equation's residual."""
        return float(self._open_quarter["se"])

    @property
    def ci_lower(self) -> float:
        """The lower end of the prediction interval, on the t distribution."""
        return float(self._open_quarter["ci_lower"])

    @property
    def ci_upper(self) -> float:
        """The upper end of the prediction interval, on the t distribution."""
        return float(self._open_quarter["ci_upper"])

    @property
    def coefficients(self) -> pd.DataFrame:
        """By term: its estimate, ordinary standard error, t statistic and p-value."""
        fit = self.model
        columns = {"estimate": fit.params, "std_error": fit.bse, "t_value": fit.tvalues}
        return pd.DataFrame(columns | {"p_value": fit.pvalues}).rename_axis("term")

    @property
    def diagnostics(self) -> pd.Series:
        """The sample size, measures of fit, and the Durbin-Watson and Jarque-Bera tests."""
        from statsmodels.stats.stattools import durbin_watson, jarque_bera

        fit = self.model
        return pd.Series(
            {
                "n": fit.nobs,
                "r2": fit.rsquared,
                "adj_r2": fit.rsquared_adj,
                "resid_se": np.sqrt(fit.scale),
                "f": fit.fvalue,
                "aic": fit.aic,
                "bic": fit.bic,
                "durbin_watson": durbin_watson(fit.resid),
                "jarque_bera_p": jarque_bera(fit.resid)[1],
            }
        )

    def predict(self, newdata: Panel | pd.DataFrame) -> pd.DataFrame:
        """Nowcast from new values of the indicators, without refitting.

        Parameters
        ----------
        newdata : Panel or DataFrame
            A column for each indicator, transformed as in the fit. Rows without dates are scenarios for the
            open quarter. Lags come from columns ``ar_1``, ``ar_2`` and so on if given, and else from the
            target.

        Returns
        -------
        DataFrame
            For each row: ``nowcast``, ``se``, ``ci_lower`` and ``ci_upper``. A row with a missing value gets
            NaN.
        """
        frame = _frame(newdata)
        equation = parse(self.formula)
        for name in equation.variables:
            check_choice("column in the new data", name, frame.columns)
        dates = pd.Index(frame.get("date", frame.index))
        if pd.api.types.is_numeric_dtype(dates):
            quarters = pd.PeriodIndex([self.quarter] * len(frame))
        else:
            quarters = dates.to_period("Q") if isinstance(dates, pd.DatetimeIndex) else dates
            quarters = pd.PeriodIndex(quarters, freq="Q")
        target = self.data[equation.response]
        if equation.response in frame and quarters.is_unique:
            target = frame[equation.response].set_axis(quarters).combine_first(target)
        lags = [
            frame.get(name, target.reindex(quarters - lag)).to_numpy(dtype=float)
            for lag, name in enumerate(lag_names(self.ar_order), 1)
        ]
        prediction = self.model.get_prediction(
            np.column_stack([evaluate_terms(self.terms, frame[list(equation.variables)])[0], *lags])
        )
        lower, upper = prediction.conf_int(obs=True, alpha=self.alpha).T
        columns = {"nowcast": prediction.predicted_mean, "se": prediction.se_obs}
        return pd.DataFrame(columns | {"ci_lower": lower, "ci_upper": upper}, frame.index)

    def headline(self) -> str:
        """Describe the result in a sentence.

        Returns
        -------
        str
            The equation, and its nowcast with the interval.
        """
        equation = f"{self.formula}, AR({self.ar_order}), on {self.model.nobs:.0f} quarters."
        if np.isnan(self.nowcast):
            return f"{equation} No nowcast: an indicator has no value in {self.quarter}."
        interval = f"{1 - self.alpha:.0%} interval {self.ci_lower:.2f} to {self.ci_upper:.2f}"
        return f"{equation} Nowcast for {self.quarter}: {self.nowcast:.2f} ({interval})."

    def summary(self) -> pd.DataFrame:
        """Show the coefficients.

        Returns
        -------
        DataFrame
            The same table as `coefficients`.
        """
        return self.coefficients

    def plot(self, ax: Any = None) -> Any:
        """Draw the indicators' coefficients with bars of 1.96 standard errors: the US paper's Figure 3.

        Parameters
        ----------
        ax : matplotlib.axes.Axes, optional
            Where to draw. The default is a new figure.

        Returns
        -------
        matplotlib.axes.Axes
            The axes that hold the chart.
        """
        table = self.coefficients.drop(["constant", *lag_names(self.ar_order)], errors="ignore")
        points = table.assign(row=range(len(table)), bar=1.96 * table["std_error"])
        ax = points.plot.scatter("estimate", "row", xerr="bar", ax=ax)
        ax.axvline(0, color="grey", linewidth=0.8)
        ax.set_yticks(points["row"], table.index)
        ax.set(xlabel="Coefficient", ylabel="", ylim=(len(table) - 0.5, -0.5))
        return ax


def _frame(data: Panel | pd.DataFrame) -> pd.DataFrame:
    if not isinstance(data, Panel | pd.DataFrame):
        raise DataError("The data must be a panel from align, or a frame with a row for each quarter.")
    return data.data if isinstance(data, Panel) else data


def quarterly_columns(formula: str | None, data: Panel | pd.DataFrame) -> dict[str, pd.Series]:
    """The formula's variables (with none, every column) from a panel or a frame, the response first."""
    frame = _frame(data)
    frame = frame.set_index("date") if "date" in frame.columns else frame
    available = frame.columns.tolist()
    response, variables = "target", available
    if formula is not None:
        equation = parse(formula)
        equation.check_names(available)
        response, variables = equation.response, equation.variables
    check_choice("target", response, available)
    columns = {name: as_series(frame[name], name) for name in (response, *variables)}
    require_frequency(columns[response], "Q")
    return columns


def bridge(formula: str, data: Panel | pd.DataFrame, ar_order: int = 1, alpha: float = 0.05) -> BridgeFit:
    """Fit a bridge equation by least squares on the complete quarters, and nowcast the open one.

    This is the equation of the US paper's appendix: y[t] = alpha + sum beta[j] x[j, t] + sum rho[k] y[t-k].

    Parameters
    ----------
    formula : str
        Such as ``"target ~ retail + indpro"``. A constant is added unless it ends in ``- 1``.
    data : Panel or DataFrame
        The result of `align`, or a frame with a row for each quarter.
    ar_order : int, default 1
        The number of lags of the target, p.
    alpha : float, default 0.05
        One minus the coverage of the prediction interval, so 0.05 gives 95%.

    Returns
    -------
    BridgeFit
        The coefficients, the diagnostics, and the nowcast of the quarter after the target's last.

    Notes
    -----
    This is R's ``nc_bridge``. R takes lags by row, so a missing quarter goes unnoticed. Here they follow the
    calendar.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> us = nc.load_study("us")
    >>> fit = nc.bridge("target ~ retail + indpro + payems + sentiment", us.panel())
    >>> round(float(fit.coefficients.loc["ar_1", "estimate"]), 2), str(fit.quarter)
    (-0.26, '2026Q1')
    """
    from statsmodels.regression.linear_model import OLS

    check_alpha(alpha)
    frame, equation = pd.DataFrame(quarterly_columns(formula, data)), parse(formula)
    target, own = frame[equation.response], lag_names(ar_order)
    rows = frame.assign(**{name: target.shift(lag) for lag, name in enumerate(own, 1)}).dropna()
    if rows.empty:
        raise ModelError(f"Cannot fit '{formula}': too few rows (none is complete). Check the dates.")
    terms, names, learnt = evaluate_terms(formula, rows)
    design = pd.DataFrame(np.hstack([terms, rows[own]]), rows.index, names + own)
    response = rows[equation.response]
    check = least_squares(design.to_numpy(), response.to_numpy(), np.array([len(rows)]), names + own)
    if check.problems:
        raise ModelError(f"Cannot fit '{formula}': {check.problems[0]}.")
    return BridgeFit(formula, ar_order, alpha, OLS(response, design).fit(method="qr"), frame, learnt)
