"""The names of months and quarters in other languages, from Babel."""

import datetime
import re
import unicodedata
from collections import Counter
from functools import cache

from babel import Locale, dates, units

USUAL_LANGUAGES = "en pt es fr de it"  # understood in any cell, and the others only where a table uses them
OTHER_LANGUAGES = (
    "af ar az bg bs ca cs cy da el et eu fi gl he hi hr hu hy id is ka lt lv mk ms mt nb nl pl ro ru "
    "sk sl sr sr_Latn sv sw tr uk uz vi"
)
ENGLISH_MONTHS = {number: name.lower() for number, name in dates.get_month_names(locale="en").items()}
WIDTHS = ("abbreviated", "wide")
WORD = re.compile(r"[^\s\d!-@\[-`\u2013]+")  # not \w, which leaves out the vowel signs of Indian scripts


def fold(text: str) -> str:
    """Lower case, without accents or repeated spaces."""
    if not text.isascii():
        text = "".join(c for c in unicodedata.normalize("NFKD", text) if not unicodedata.combining(c))
    return " ".join(text.casefold().split())


@cache
def months(languages: str = USUAL_LANGUAGES) -> dict[str, int]:
    """The month that each name stands for, and each beginning of three letters that fits only one."""
    contexts = [context for name in languages.split() for context in Locale.parse(name).months.values()]
    names = {pair for context in contexts for width in WIDTHS for pair in _words(context[width])}
    beginnings = {(word[:length], number) for word, number in names for length in range(3, len(word))}
    return {"mrz": 3} | _unambiguous(beginnings) | _unambiguous(names)


@cache
def glossary(language: str) -> dict[str, str]:
    """The English for each word that the language has in a date. One that adds nothing has none."""
    sample = [dates.format_date(datetime.date(2000, 1, 1), "long", language)]
    sample += [units.format_unit(count, "duration-year", locale=language) for count in (1, 2)]
    words = dict.fromkeys(WORD.findall(fold(" ".join(sample))), "")
    for context in Locale.parse(language).quarters.values():
        for names in (_words(context[width]) for width in WIDTHS):
            counts = Counter(word for word, _ in names)
            words |= dict.fromkeys(counts, "")
            words |= {word: str(n) for word, n in _unambiguous(names).items() if len(word) > 3}  # ordinals
            words[max(counts, key=lambda word: (counts[word], len(word)), default="q")] = "q"
    words |= {word: ENGLISH_MONTHS[number] for word, number in months(language).items()}
    # S1 is more often a half-year than Malay for a quarter, and F1 a code.
    return words | {word: word for word in ("i", "ii", "iii", "iv", "f", "s")}


def in_english(label: str, language: str) -> str:
    """A label with its words translated, or nothing if one of them belongs to no date."""
    text, words = fold(label), glossary(language)
    if not all(word in words for word in WORD.findall(text)):
        return ""
    return WORD.sub(lambda word: words[word[0]], text).strip(" .-")


def _words(names: dict[int, str]) -> set[tuple[str, int]]:
    """Each word in the names of months or quarters, with the number of the one that it names."""
    return {(word, number) for number, name in names.items() for word in WORD.findall(fold(name))}


def _unambiguous(pairs: set[tuple[str, int]]) -> dict[str, int]:
    counts = Counter(word for word, _ in pairs)
    return {word: number for word, number in pairs if counts[word] == 1}
