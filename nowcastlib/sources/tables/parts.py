"""Periods that are written in parts, with the year in one cell and the quarter or month in another."""

import re
from itertools import pairwise

import numpy as np

from nowcastlib.sources.tables import headings
from nowcastlib.sources.tables.numbers import looks_numeric
from nowcastlib.sources.tables.spellings import is_part_of_year, is_year, parse_date, year_in


def spread(length: int) -> list[int]:
    """A sample of positions: the first, the last, and a few between."""
    return sorted({*range(min(length, 60)), *range(0, length, length // 30 + 1), *range(length)[-12:]})


def join_parts(cells: np.ndarray) -> np.ndarray:
    """The cells with each period written whole, whether periods run down or across."""
    cells = cells.copy()
    _join_lines(cells.T[:60])
    if sum(map(is_year, set(cells[:60, 0]))) < 2:  # else quarters in a row head a table of years
        _join_lines(cells[:60])
    return cells


def _join_lines(lines: np.ndarray) -> None:
    sample = lines[:, spread(lines.shape[1])].tolist()
    years = [j for j, line in enumerate(sample) if _holds_years(line)]
    for j, line in enumerate(sample):
        _mark_fiscal_years(lines[j], line)
        _carry_years(lines[j], line)
    for j in years:
        if (part := _part_beside(sample, j)) is not None:
            _join(lines[j], lines[part], _unit(sample[part]))
            _add_days(lines, sample, j)
            joined = lines[j, spread(lines.shape[1])].tolist()
            if any(_dates_within(line, joined) for line in sample):
                lines[j] = ""  # the parts only restate whole dates, which may be finer


def _heading(line: list[str]) -> str:
    """The last cell before the first that belongs to a period."""
    heading = ""
    for cell in filter(None, line):
        if cell.isdecimal() or parse_date(cell) or is_part_of_year(cell):
            break
        heading = cell
    return heading


def _holds_years(line: list[str]) -> bool:
    """Whether the line is years, each written once or repeated, and not values that look like them."""
    numbers = [cell for cell in line if any(map(str.isdecimal, cell[:6]))]
    if not numbers or 2 * sum(map(is_year, numbers[:12])) <= len(numbers[:12]):
        return False
    years = list(filter(is_year, numbers))
    changes = sum(a != b for a, b in pairwise(years))
    return _heading(line) in headings.PERIOD or 2 * changes < len(line) - line.index(years[0])


def _mark_fiscal_years(cells: np.ndarray, sample: list[str]) -> None:
    """Under the heading "Fiscal year", 2022 is FY2022."""
    if (heading := _heading(sample)) in headings.FISCAL:
        for i, cell in enumerate(cells):
            if (date := parse_date(cell)) and date.unit in "QY" and not date.fiscal:
                cells[i] = f"{cell}年度" if "年度" in heading else f"FY {cell}"


def _carry_years(cells: np.ndarray, sample: list[str]) -> None:
    """Give a year that is written once to the quarters or months that follow it in the same line."""
    parts = [i for i, cell in enumerate(sample) if is_part_of_year(cell)]
    if len(parts) < 2 or any(looks_numeric(cell) and not parse_date(cell) for cell in sample[parts[0] :]):
        return
    year = None
    for i, cell in enumerate(cells):
        if year and is_part_of_year(cell):
            cells[i] = f"{year} {cell}"
        else:
            year = year_in(cell) or year


def _unit(line: list[str]) -> str:
    """M or Q, if the heading says that numbers count months or quarters."""
    heading = _heading(line)
    return next((unit for unit, words in headings.PART_OF_YEAR.items() if heading in words), "")


def _part_beside(sample: list[list[str]], years: int) -> int | None:
    """The line of quarters or months that goes with a line of years. Of two, the finer."""
    first = next(i for i, cell in enumerate(sample[years]) if is_year(cell))
    is_headed = _heading(sample[years]) in headings.PERIOD
    found = {}
    for j, line in enumerate(sample):
        filled = [cell for cell in line[first:] if cell]
        if j != years and filled and (is_headed or abs(j - years) == 1) and _are_parts(line, filled):
            found[j] = len(set(filled)), -abs(j - years)
    return max(found, key=found.__getitem__, default=None)


def _are_parts(line: list[str], filled: list[str]) -> bool:
    if _unit(line):
        return 2 * sum(cell.isdecimal() or is_part_of_year(cell) for cell in filled) >= len(filled)
    if all(len(cell) <= 2 and cell.isdecimal() for cell in filled) and not _heading(line):
        counts = [int(cell) for cell in filled[:40]]  # they must come round, or they may be values
        steps = {(b - a) % max(counts) for a, b in pairwise(counts)} if max(counts) in (4, 12) else set()
        return steps == {1} and len(counts) > max(counts)
    is_money = all(re.fullmatch(r"M[0-4]", cell) for cell in filled)
    return not is_money and 2 * sum(map(is_part_of_year, filled)) > len(filled) > 1


def _join(years: np.ndarray, parts: np.ndarray, unit: str) -> None:
    year = ""
    for i, part in enumerate(parts):
        year = years[i] or year
        if part and is_year(year):
            years[i], parts[i] = f"{year} {unit if part.isdecimal() else ''}{part}", ""
        elif not years[i]:
            years[i], parts[i] = part, ""


def _dates_within(line: list[str], periods: list[str]) -> bool:
    """Whether the line has a date inside each of the months or quarters."""
    fits = []
    for cell, label in zip(line, periods, strict=True):
        if (period := parse_date(label)) and period.unit in "MQ":
            date, length = parse_date(cell), 3 if period.unit == "Q" else 1
            if not date or date.bare or date.unit == "Y" or date.year != period.year:
                return False
            fits.append(date.month - period.month in range(length))
    return bool(fits) and all(fits)


def _add_days(lines: np.ndarray, sample: list[list[str]], months: int) -> None:
    for days in (lines[j] for j, line in enumerate(sample) if _heading(line) in headings.DAY):
        for i, day in enumerate(days):
            date = parse_date(lines[months, i])
            if day.isdecimal() and date and date.unit == "M" and not date.fiscal:
                lines[months, i], days[i] = f"{date.year}-{date.month:02}-{int(day):02}", ""
