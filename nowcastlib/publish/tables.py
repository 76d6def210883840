"""Tables as text, CSV and LaTeX. A user's words stay words in each."""

from __future__ import annotations

from hashlib import sha256
from typing import Any

import pandas as pd

_LATEX = str.maketrans(
    {character: f"\\{character}" for character in "&%$#_{}"}
    | {character: f"{{{character}}}" for character in "[]*"}
    | {"\\": r"\textbackslash{}", "~": r"\textasciitilde{}", "^": r"\textasciicircum{}", "\n": " "}
    | {"<": r"\textless{}", ">": r"\textgreater{}", "|": r"\textbar{}"}
)


def flat(numbers: pd.DataFrame | pd.Series) -> pd.DataFrame:
    """The index as leading columns, unless it only counts the rows."""
    frame = pd.DataFrame(numbers)
    if isinstance(frame.index, pd.RangeIndex) and frame.index.name is None:
        return frame
    names = [name or "row" for name in frame.index.names]
    return frame.rename_axis(names).reset_index(allow_duplicates=True)


def cell_text(value: Any, digits: int) -> str:
    return "" if pd.isna(value) else f"{value:z.{digits}f}" if isinstance(value, float) else str(value)


def as_text(table: pd.DataFrame, digits: int) -> tuple[list[str], list[list[str]]]:
    """The header and the rows as they are to be read."""
    table = flat(table)
    rows = [[cell_text(value, digits) for value in row] for row in table.itertuples(index=False)]
    return ["" if name == "row" else str(name) for name in table.columns], rows


def as_csv(numbers: pd.DataFrame, digits: int = 10) -> str:
    """Ten decimals keep all that is reproducible, and hide the last bits, which vary between machines."""

    def cell(value: Any) -> Any:
        return round(value, digits) + 0.0 if isinstance(value, float) else _inert(value)

    return str(flat(numbers).map(cell).rename(columns=_inert).to_csv(index=False, lineterminator="\n"))


def _inert(value: Any) -> Any:
    """An apostrophe stops a spreadsheet from running text as a formula."""
    if not isinstance(value, str) or not value.startswith(("=", "+", "-", "@", "\t", "\r")):
        return value
    return value if value[1:].replace(".", "", 1).isdigit() and value[0] == "-" else f"'{value}"


def digest(numbers: pd.DataFrame) -> str:
    """A fingerprint to six decimals. In a notebook's output, it lets nbval check a figure."""
    return sha256(as_csv(numbers, digits=6).encode()).hexdigest()[:16]


def as_latex(header: list[str], rows: list[list[str]], title: str, note: str) -> str:
    """A table environment. It needs the booktabs package."""
    head, *body = (" & ".join(cell.translate(_LATEX) for cell in row) + r" \\" for row in (header, *rows))
    lines = [
        r"\begin{table}[htbp]",
        r"\centering",
        rf"\caption{{{title.translate(_LATEX)}}}",
        rf"\begin{{tabular}}{{l{'r' * (len(header) - 1)}}}",
        *(r"\toprule", head, r"\midrule", *body, r"\bottomrule"),
        r"\end{tabular}",
        *([rf"\par\smallskip{{\footnotesize {note.translate(_LATEX)}}}"] if note else []),
        r"\end{table}",
    ]
    return "\n".join(lines) + "\n"


def regression_table(fits: dict[str, Any], terms: list[str]) -> tuple[pd.DataFrame, pd.DataFrame]:
    """Set fitted bridge equations side by side, as a paper would.

    Parameters
    ----------
    fits : dict of str to BridgeFit
        The equations, by column heading.
    terms : list of str
        The terms to show, in order. The constant is ``"constant"``.

    Returns
    -------
    numbers : DataFrame
        Each coefficient and its ordinary standard error, then n, R², adjusted R², the residual standard
        error and the F statistic.
    text : DataFrame
        The same as text, with two stars for p < 0.05 and three for p < 0.01.

    Examples
    --------
    >>> import nowcastlib as nc
    >>> fit = nc.bridge("target ~ payems", nc.load_study("us").panel())
    >>> numbers, text = nc.regression_table({"Payrolls": fit}, ["payems"])
    >>> text.loc["n", "Payrolls"]
    '95'
    """
    numbers: dict[str, dict[str, float]] = {name: {} for name in fits}
    text: dict[str, dict[str, str]] = {name: {} for name in fits}
    statistics = {"n": 0, "r2": 3, "adj_r2": 3, "resid_se": 3, "f": 1}
    for name, fit in fits.items():
        for term, row in fit.coefficients.iterrows():
            numbers[name] |= {term: row["estimate"], f"{term}_se": row["std_error"]}
            text[name][term] = f"{row['estimate']:.3f}{_stars(row['p_value'])}"
            text[name][f"{term}_se"] = f"({row['std_error']:.3f})"
        measured = fit.diagnostics[list(statistics)].to_dict()
        numbers[name] |= measured
        text[name] |= {key: f"{value:.{statistics[key]}f}" for key, value in measured.items()}
        text[name]["f"] += _stars(fit.model.f_pvalue)
    rows = [*(f"{term}{suffix}" for term in terms for suffix in ("", "_se")), *statistics]
    return pd.DataFrame(numbers).reindex(rows), pd.DataFrame(text).reindex(rows)


def _stars(p_value: float) -> str:
    return "***" if p_value < 0.01 else "**" if p_value < 0.05 else ""
