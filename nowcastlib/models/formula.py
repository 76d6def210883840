"""Formulas, read once and remembered. Any that is more than a sum of names goes to formulaic."""

import re
from collections.abc import Iterable
from dataclasses import dataclass
from functools import lru_cache
from numbers import Integral, Real
from typing import Any

import numpy as np
import pandas as pd

from nowcastlib.errors import ModelError, NowcastError, check_choice
from nowcastlib.series import Array

_RESERVED = re.compile(r"constant|ar_\d+")
_NAME = re.compile(r"[A-Za-z_]\w*")
_SUM_OF_NAMES = re.compile(rf" *{_NAME.pattern} *~ *(1|{_NAME.pattern})( *\+ *{_NAME.pattern})* *")


@dataclass(frozen=True, eq=False)
class Equation:
    """A parsed formula. It is `plain` if it only lists series, so that no row depends on another."""

    response: str
    variables: tuple[str, ...]
    constant: bool
    plain: bool

    def check_names(self, available: Iterable[str]) -> None:
        available = list(available)
        for name in self.variables:
            check_choice("indicator", name, available)


@lru_cache(maxsize=256)
def parse(formula: str) -> Equation:
    """Read `target ~ a + b`."""
    if isinstance(formula, str) and _SUM_OF_NAMES.fullmatch(formula):
        response, *names = _NAME.findall(formula)
        equation = Equation(response, tuple(dict.fromkeys(names)), constant=True, plain=True)
    else:
        from nowcastlib.models.general_formula import read_formula

        equation = read_formula(formula)
    for name in filter(_RESERVED.fullmatch, equation.variables):
        raise NowcastError(f"'{name}' is the name of a term that the bridge adds itself. Rename that series.")
    if equation.response in equation.variables:
        raise NowcastError(f"'{formula}' has the target on both sides. For its lags, use ar_order.")
    return equation


@lru_cache(maxsize=256)
def sides(formula: str) -> tuple[Any, Any]:
    from formulaic import Formula

    parsed: Any = Formula(formula)
    return parsed.lhs, parsed.rhs


def evaluate_terms(terms: Any, frame: pd.DataFrame) -> tuple[Array, list[str], Any]:
    """The design matrix, its column names, and the terms with what they learnt from `frame`.

    `terms` is a formula, or what an earlier call learnt.
    """
    from formulaic.errors import FormulaicError

    terms = sides(terms)[1] if isinstance(terms, str) else terms
    try:
        with np.errstate(divide="raise", invalid="raise"):
            matrix = terms.get_model_matrix(frame, na_action="ignore")
    except (FormulaicError, FloatingPointError) as error:
        cause = "the log of a non-positive value" if "encountered in log" in str(error) else str(error)
        if "object is not callable" in cause:
            cause = "a series has the name of a function that the formula calls. Rename that series"
        raise ModelError(f"The formula cannot be evaluated on these data: {cause}.") from None
    if (matrix.isna().any(axis=1) & frame.notna().all(axis=1)).any():
        raise ModelError("A term of the formula has no value in some rows. Add it to the data as a series.")
    names = ["constant" if name == "Intercept" else name for name in matrix.columns]
    return matrix.to_numpy(dtype=float), names, matrix.model_spec


def lag_names(ar_order: int) -> list[str]:
    """ar_1, ar_2 and so on."""
    if not isinstance(ar_order, Integral) or ar_order < 0:
        raise NowcastError(f"ar_order must be a whole number, zero or more, not {ar_order!r}.")
    return [f"ar_{lag}" for lag in range(1, ar_order + 1)]


def check_alpha(alpha: float) -> None:
    if not isinstance(alpha, Real) or not 0 < float(alpha) < 1:
        raise NowcastError(f"alpha must lie between 0 and 1 (0.05 gives 95% intervals), not {alpha}.")
