"""Formulas that are more than a sum of names, such as `target ~ scale(a) + a:b`. Neither paper has one."""

import ast
import builtins
from typing import Any

from formulaic.errors import FormulaicError
from formulaic.transforms import TRANSFORMS
from formulaic.utils.code import sanitize_variable_names

from nowcastlib.errors import NowcastError
from nowcastlib.models.formula import Equation, sides


def read_formula(formula: str) -> Equation:
    """Any formula that formulaic can read."""
    try:
        (response,), right = sides(formula)
        terms = [term for term in right if str(term) != "1"]
        plain = all(map(_is_name, terms))
        names = dict.fromkeys(name for term in terms for f in term.factors for name in _series_in(f))
    except (FormulaicError, SyntaxError, AttributeError, TypeError, ValueError):
        raise NowcastError(f"Cannot read the formula '{formula}'. Write it as 'target ~ a + b'.") from None
    if not _is_name(response):
        raise NowcastError(f"The left of '{formula}' must be a plain name. Transform the target beforehand.")
    return Equation(response.factors[0].expr, tuple(names), len(terms) < len(right), plain)


def _is_name(term: Any) -> bool:
    return len(term.factors) == 1 and term.factors[0].eval_method.value == "lookup"


def _series_in(factor: Any) -> list[str]:
    """The names that a term uses as data, told from its functions and options by where they stand.

    formulaic's own `required_variables` loses the argument of a stateful term such as scale(x).
    """
    if factor.eval_method.value == "lookup":
        return [factor.expr]
    quoted: dict[str, str] = {}
    nodes = list(ast.walk(ast.parse(sanitize_variable_names(factor.expr, {}, quoted))))
    provided = TRANSFORMS | vars(builtins)
    as_code = {place for node in nodes for place in _places_of_code(node)}
    return [
        quoted.get(node.id, node.id)
        for node in nodes
        if isinstance(node, ast.Name) and not (node in as_code and node.id in provided)
    ]


def _places_of_code(node: ast.AST) -> list[ast.expr]:
    """Where exp or float would mean Python's: all of exp(x), np.exp, C(x, Sum) and x.astype(float)."""
    if isinstance(node, ast.Attribute):
        return [node.value] if getattr(node.value, "id", "") in ("np", "contr") else []
    if not isinstance(node, ast.Call):
        return []
    is_method = isinstance(node.func, ast.Attribute) and not _places_of_code(node.func)
    return [node.func, *node.args[0 if is_method else 1 :], *(option.value for option in node.keywords)]
