"""Make each period one label in English, where a table writes it in parts, in a heading or in other words."""

import re
from functools import partial

import numpy as np

from nowcastlib.sources.tables import headings
from nowcastlib.sources.tables.grid import COUNT, DATE, NUMBER, PART, TEXT, YEAR, Grid, each, kind_of, which
from nowcastlib.sources.tables.languages import OTHER_LANGUAGES, in_english
from nowcastlib.sources.tables.spellings import count_in, parse_date, part_of_year, unmarked, year_in

CYCLES = {4: "Q", 12: "M", 52: "W", 53: "W"}
AFTER_A_YEAR = re.compile(r"(?<=^\d{4})( ?[a-z]\)?|\.0?)$")
EARLIER_YEAR = re.compile(r"^\d{4} ?[-/\u2013] ?(?=\d{4}$)")


def translate(sheet: Grid) -> None:
    """Put into English the months and quarters of the language that fills most of some rows or columns."""
    is_word = sheet.has(TEXT | PART | DATE) & ~sheet.has(NUMBER)
    unread = [word for word in set(sheet.cells[sheet.has(TEXT)]) if len(word) < 40]
    has_years = any((x.count(YEAR) > 0.7 * x.count(DATE | NUMBER)).any() for x in (sheet, sheet.T))
    if not has_years or len(unread) < 3:  # the languages take a while to load
        unread = [word for word in unread if re.search(r"(?<!\d)(19|20)\d\d(?!\d)|[-. /]\d\d$", word)]
    best = np.full_like(sheet.cells, "")
    for as_period in (partial(_as_period, language) for language in OTHER_LANGUAGES.split()):
        if any(map(as_period, unread)):
            english = each(as_period, np.where(is_word, sheet.cells, ""))
            down, across = ((english != "").sum(k) > np.maximum(is_word.sum(k) / 2, 2) for k in (0, 1))
            best = max(best, np.where(down | across[:, None], english, ""), key=np.count_nonzero)
    sheet.write(best != "", best[best != ""])


def _as_period(language: str, label: str) -> str:
    return next((x for x in (in_english(unmarked(label), language), label) if kind_of(x) & (PART | DATE)), "")


def date_growth(table: Grid, years: set[str]) -> None:
    """Growth headed 2020 - 2021 belongs to 2021, where the sheet has that among its plain `years`."""
    later = each(lambda cell: EARLIER_YEAR.sub("", cell), labels := table.cells[table.has(YEAR)])
    words = set(table.cells[table.has(TEXT)]) if years & set(later[later != labels]) else ()
    if any(word in headings.GROWTH for word in words) and not any(word in headings.FISCAL for word in words):
        table.write(table.has(YEAR), later)


def split_period(label: str, kind: int) -> tuple[str, str]:
    """A heading's words, and the period of that kind with which it begins or ends, if any."""
    words = re.split(r"[\s_]+", label)
    for n in range(min(len(words), 4), 0, -1):
        for rest, period in ((words[:-n], words[-n:]), (words[n:], words[:n])):
            if kind_of(text := " ".join(period).strip(",;:")) & kind:
                return " ".join(rest).strip(" ,;:-"), text
    return label, ""


def split_labels(lines: Grid) -> Grid:
    """Give a line of their own to periods that share one with words.

    In a row they are part of headings such as `At current prices 2020 Q1`, and in a column they are titles.
    """
    is_title = lines.T.count() == 1
    for j in which((lines.count(TEXT) > 1) & (lines.count(NUMBER) <= lines.count(YEAR)))[::-1]:
        words, periods = np.array([split_period(cell, DATE) for cell in lines.cells[j]], dtype=object).T
        moves = (periods != "") & (is_title & (words == "") if lines.turned else words != "")
        if len(set(periods[moves])) > 1:
            lines = lines[np.insert(np.arange(len(lines.cells)), j, j)]
            lines.write((j, moves), words[moves])
            lines.write(j + 1, np.where(moves, periods, "" if lines.turned else lines.cells[j]))
    return lines


def fill_down(labels: np.ndarray) -> np.ndarray:
    """Give every empty cell the last label before it."""
    return labels[np.maximum.accumulate(np.where(labels != "", np.arange(len(labels)), 0))]


def fill_runs(labels: np.ndarray, order: np.ndarray) -> np.ndarray:
    """Give every cell the label that is written once for its run, at the top or anywhere beside it.

    A run ends where `order`, such as the number of each row's month, turns back.
    """
    is_written, steps = labels != "", np.sign(np.diff(order))
    runs = np.append(0, np.cumsum(steps == (-1 if steps.sum() >= 0 else 1)))
    is_centred = not is_written[0] and np.array_equal(runs[is_written], np.arange(runs[-1] + 1))
    return labels[is_written][runs] if is_centred else fill_down(labels)


def order_of(labels: np.ndarray) -> np.ndarray:
    """Numbers that rise as these periods do."""

    def order(cell: str) -> int:
        date = parse_date(cell) or part_of_year(cell)
        return 10_000 * date.year + 100 * date.month + date.day if date else count_in(cell)

    return each(order, labels, int)


def name_parts(cells: np.ndarray, heading: str, years: np.ndarray | None = None) -> np.ndarray:
    """The cells that are months, quarters or weeks, as they can follow a year. Nothing unless most are.

    Numbers are known by their heading, or by filling their years: 1 to 4, 1 to 12, or every third month.
    """
    kinds, counts = each(kind_of, cells, int), each(count_in, cells, int)
    is_count, filled = counts > 0, np.count_nonzero(kinds)
    unit = next((unit for unit, words in headings.PART_OF_YEAR.items() if heading in words), "")
    if not unit and is_count.sum() >= max(0.7 * filled, 3) and heading not in headings.GROUPS:
        numbers = counts[is_count]
        size = 12 if set(numbers) == {1, 4, 7, 10} else numbers.max()
        cycles = np.append(0, np.cumsum(np.diff(numbers) < 0)) if years is None else years[is_count]
        steps = np.diff(np.unique(cycles * size + numbers))
        is_regular = steps.size > 1 and (np.mean(steps == 1) >= 0.9 or (size == 12 and all(steps == 3)))
        is_inner = 2 * np.count_nonzero(np.diff(numbers)) >= np.count_nonzero(np.diff(cycles))  # else a key
        unit = CYCLES.get(size, "") if is_regular and is_inner else ""
    names = np.where(kinds & PART, each(unmarked, cells), "")
    if unit:
        names[is_count] = [f"{unit}{count}" for count in counts[is_count]]
    is_money = not unit and all(re.fullmatch("M[0-4]|", name) for name in set(names))
    return names * bool(2 * np.count_nonzero(names) >= filled > (not unit) and not is_money)


def join_parts(lines: Grid) -> None:
    """Write whole each period whose year stands in one of these lines, and its part in that or another."""
    figures, numbers = lines.count(DATE | NUMBER), lines.count(NUMBER)
    dated = which(2 * np.maximum(figures - numbers, lines.count(YEAR)) >= figures.clip(1))
    years = {j: rank for j in dated if (rank := _complete_years(lines, j))}
    parts = lines.count(PART | COUNT)
    parts = which((2 * parts > lines.count(PART | COUNT | NUMBER | DATE)) & (parts + lines.turned > 1))
    # The finest part dates the rows, so that a quarter beside a month only restates it.
    for j in sorted(parts if years else (), key=lambda j: -len(set(lines.cells[j]))):
        year = min(years, key=lambda y: (abs(y - j) > 2 and not lines.turned, -years[y], abs(y - j), y))
        if year != j and (lines.turned or abs(year - j) <= 2):
            _join(lines, year, j)


def _heading(lines: Grid, j: int) -> str:
    """The last cell before the first that belongs to a period."""
    before = lines.cells[j, : np.argmax(lines.kinds[j] & (DATE | PART | COUNT) > 0)]
    return next(filter(None, before[::-1]), "")


def _complete_years(lines: Grid, j: int) -> int:
    """Drop the footnotes of years, mark fiscal ones, and give each to the parts after it in its line.

    Returns how surely it is then a line of years: 3 if so headed, 2 if it has several, 1 if one, or else 0.
    """
    cells, kinds, heading = lines.cells[j], lines.kinds[j], _heading(lines, j)
    bare = each(lambda cell: cell if "[" in cell else AFTER_A_YEAR.sub("", unmarked(cell)), cells)
    is_year = each(kind_of, bare, int) & YEAR > 0
    if 2 * len(set(bare[is_year])) > len(set(cells[kinds & DATE > 0])) > 1:  # else 2020(1) is a month
        lines.write((j, is_year), bare[is_year])
    if heading in headings.FISCAL:
        at = [i for i, d in enumerate(map(parse_date, cells)) if d and d.unit in "QY" and not d.fiscal]
        lines.write((j, at), cells[at] + "年度" if "年度" in heading else "FY " + cells[at])
    parts = which(kinds & PART)
    if len(parts) > 1 and not (kinds[parts[0] :] & (NUMBER | DATE) == NUMBER).any():
        years = fill_down(each(year_in, cells))
        parts = parts[years[parts] != ""]
        lines.write((j, parts), years[parts] + " " + each(unmarked, cells[parts]))
        if kinds[0] & YEAR and not lines.turned and not lines.has(NUMBER)[j + 1 : j + 2, 0].any():
            lines.write((j, [0]), "")  # it stands above the names of the series
    if 2 * len(own := which(kinds & YEAR)) < max(len(which(kinds & (DATE | NUMBER))), 1):
        return 0
    years = np.unique(order_of(cells[own]) // 10_000)
    is_calendar = 2 * len(years) - 2 < len(cells) - own[0] and 2 * sum(np.diff(years) > 1) < len(years)
    is_headed = any(cell in headings.PERIOD for cell in set(cells[kinds & TEXT > 0]))
    return 3 if is_headed else min(len(years), 2) * is_calendar


def _join(lines: Grid, year: int, part: int) -> None:
    written, at = which(lines.kinds[year] & YEAR), which(lines.kinds[part] & (PART | COUNT))
    is_joined = 2 * len(written) < len(which(lines.kinds[year] & DATE))
    if is_joined or not at.size or (year > part and written[0] < at[0]):  # then it heads a line of values
        return
    years, parts = lines.cells[year].copy(), lines.cells[part]
    if np.isin(written, at).all():  # no year has a line to itself
        years[at] = fill_runs(years[at], order_of(parts[at]))
    years = fill_down(years)
    at = which((each(kind_of, years, int) & YEAR > 0) & (lines.kinds[part] & (TEXT | PART | COUNT) > 0))
    if any(names := name_parts(parts[at], _heading(lines, part), order_of(years[at]) // 10_000)):
        # What is no part is joined as it is: it may name the whole year, or else will be refused.
        lines.write((year, at), each(year_in, years[at]) + " " + np.where(names, names, parts[at]))
        moved = np.union1d(at, blank := which(lines.cells[year] == ""))
        lines.write((year, blank), parts[blank])
        lines.write((part, moved), "")
        _add_days(lines, year, part)


def _add_days(lines: Grid, months: int, beside: int) -> None:
    for j in which(2 * lines.count(COUNT) > lines.count(NUMBER)):
        days, heading = each(count_in, lines.cells[j], int), _heading(lines, j)
        fills_a_month = abs(j - beside) == 1 and days.max() in (30, 31) and len(set(days)) > 28
        if heading in headings.DAY or (fills_a_month and heading not in headings.GROUPS):
            dates = each(parse_date, lines.cells[months])
            at = [i for i, d in enumerate(dates) if days[i] and d and d.unit == "M" and not d.fiscal]
            lines.write((months, at), [f"{dates[i].year}-{dates[i].month:02}-{days[i]:02}" for i in at])
            lines.write((j, at), "")
