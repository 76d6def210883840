"""A paper's published numbers checked against one another, with no data.

A published number stands for every value that rounds to it. A check fails only if no such values agree.
"""

import math
from collections.abc import Callable, Iterator, Mapping
from itertools import permutations, product
from statistics import median
from typing import NamedTuple

import pandas as pd
from scipy.special import fdtrc

from nowcastlib.publish.ledger import numbers as ledger

Place = tuple[str, str, str]  # exhibit, row, column
Range = tuple[float, float]
STARS = {"***": (0.0, 0.01), "**": (0.01, 0.05), "": (0.05, 1.0)}  # the p-values that each mark allows
COLUMNS = ["check", "exhibit", "row", "column", "printed", "stated_low", "stated_high", "low", "high"]
TINY = 1e-100  # in place of a divisor that is published as zero


class Check(NamedTuple):
    """The range that a paper states for a quantity at a place, and the one that its other numbers imply."""

    kind: str
    place: Place
    stated: Range
    implied: Range


class Published:
    """Published numbers, from rows with the ledger's columns."""

    def __init__(self, rows: pd.DataFrame) -> None:
        cells = rows.set_index(["exhibit", "row", "column"])
        self.text: dict[Place, str] = cells["printed"].to_dict()
        self.stars: dict[Place, str] = cells["stars"].to_dict()

    def __getitem__(self, place: Place) -> Range:
        value, half = float(self.text[place]), 10.0 ** -ledger.decimals(self.text[place]) / 2
        return value - half, value + half


class Equation:
    """A column of a regression table: least squares with a constant, and the usual standard errors."""

    def __init__(self, numbers: Published, exhibit: str, column: str) -> None:
        self.numbers = numbers
        self.at = {place[1]: place for place in numbers.text if place[::2] == (exhibit, column)}
        self.terms = [row for row in self.at if f"{row}_se" in self.at]
        self.n, self.slopes = int(numbers.text[self.at["n"]]), len(self.terms) - 1
        self.df = self.n - self.slopes - 1
        # One minus R2, from the F statistic, which is published to more digits.
        self.unexplained = _over(lambda f: 1 / (1 + f * self.slopes / self.df), self["f"])
        # The dependent variable's sum of squares about its mean.
        self.total_squares = _over(lambda s, u: s**2 * self.df / u, self["resid_se"], self.unexplained)

    def __getitem__(self, row: str) -> Range:
        return self.numbers[self.at[row]]

    def implied_f(self, total_squares: Range) -> dict[str, Range]:
        """The F statistic that each other measure of fit implies."""
        unexplained = {
            "R²": _over(lambda r2: 1 - r2, self["r2"]),
            "adjusted R²": _over(lambda r2: (1 - r2) * self.df / (self.n - 1), self["adj_r2"]),
            "residual error": _over(lambda s, total: s**2 * self.df / total, self["resid_se"], total_squares),
        }
        return {
            name: _over(lambda share: (1 / max(share, TINY) - 1) * self.df / self.slopes, shares)
            for name, shares in unexplained.items()
        }

    def t(self, term: str) -> Range:
        """The size of a term's t statistic."""
        low, high = _over(lambda b, se: b / max(se, TINY), self[term], self[f"{term}_se"])
        return max(low, -high, 0), max(high, -low)


def check_print(
    paper: str | pd.DataFrame, text: Mapping[Place, tuple[Callable[..., float], list[Place]]] | None = None
) -> pd.DataFrame:
    """Every check that a paper's numbers allow, one to a row, with whether the two ranges meet.

    `paper` is us or pt, or rows like the ledger's. `text` gives numbers in the prose, each with the
    formula and the published numbers that it should follow from. A table's equations share one sample.
    """
    rows = ledger.published().query("paper == @paper") if isinstance(paper, str) else paper
    numbers = Published(rows)
    checks = list(_errors(numbers))
    for exhibit, columns in rows[rows["row"] == "f"].groupby("exhibit", sort=False)["column"]:
        equations = [Equation(numbers, exhibit, column) for column in columns]
        checks += [*_fit(equations), *_stars(equations), *_added_terms(equations)]
    for place, (formula, sources) in (text or {}).items():
        implied = _over(formula, *(numbers[source] for source in sources))
        checks.append(Check("Text against tables", place, numbers[place], implied))
    found = [(one.kind, *one.place, numbers.text[one.place], *one.stated, *one.implied) for one in checks]
    table = pd.DataFrame(found, columns=COLUMNS)
    return table.assign(agrees=table.eval("low <= stated_high and stated_low <= high"))


def _over(formula: Callable[..., float], *ranges: Range) -> Range:
    """The range of a formula that is monotonic in each argument, so that its extremes lie at corners."""
    values = [formula(*corner) for corner in product(*ranges)]
    return min(values), max(values)


def _errors(numbers: Published) -> Iterator[Check]:
    for place in numbers.text:
        mse, rmse, bias = ((*place[:2], column) for column in ("mse", "rmse", "bias"))
        if place == rmse and mse in numbers.text:
            root = _over(lambda value: math.sqrt(max(value, 0)), numbers[mse])
            yield Check("RMSE against MSE", place, numbers[place], root)
        if place[2] == "mae" and rmse in numbers.text:
            least = max(numbers[bias][0], -numbers[bias][1], 0) if bias in numbers.text else 0
            yield Check("MAE between bias and RMSE", place, numbers[place], (least, numbers[rmse][1]))


def _fit(equations: list[Equation]) -> Iterator[Check]:
    # The median, so that one misprinted equation does not put the others in doubt.
    low, high = map(median, zip(*(one.total_squares for one in equations), strict=True))
    for one in equations:
        for name, implied in one.implied_f((low, high)).items():
            yield Check(f"F against {name}", one.at["f"], one["f"], implied)


def _stars(equations: list[Equation]) -> Iterator[Check]:
    for one in equations:
        tests = {term: (1, _over(lambda t: t * t, one.t(term))) for term in one.terms}  # t squared is an F
        for row, (restrictions, (low, high)) in (tests | {"f": (one.slopes, one["f"])}).items():
            p_values = fdtrc(restrictions, one.df, high), fdtrc(restrictions, one.df, low)
            yield Check("Stars against t or F", one.at[row], STARS[one.numbers.stars[one.at[row]]], p_values)


def _added_terms(equations: list[Equation]) -> Iterator[Check]:
    """Where an equation is another plus one term, the gain in fit fixes that term's t statistic."""
    for small, large in permutations(equations, 2):
        added = set(large.terms) - set(small.terms)
        if len(added) == 1 and large.slopes == small.slopes + 1:
            (term,) = added
            gains = _over(lambda before, after: before / after - 1, small.unexplained, large.unexplained)
            low, high = (math.sqrt(max(gain, 0) * large.df) for gain in gains)
            yield Check("An added term's t against F", large.at[term], large.t(term), (low, high))
