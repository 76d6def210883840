"""Wording shared by every refusal of a file."""

import html
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager

from nowcastlib.errors import DataError, shortlist


class NoTableError(DataError):
    """There are no dated numbers here, as on a workbook's cover sheet."""


def option(key: str, flags: str = "") -> str:
    """Name a reading option for the command line, Python and study files alike."""
    return f"{flags or '--' + key} (`{key}` in Python or a study file)"


def quoted(cell: str) -> str:
    """A cell as a message shows it: on one line and of bounded length."""
    return repr(cell if len(cell) <= 80 else cell[:77] + "...")


def without_secrets(text: str) -> str:
    """Text without the login of an address in it, or the value of anything called a key."""
    text = re.sub(r"//[^/\s]*@", "//", text)
    return re.sub(
        r"""(?i)((?:api.?key|token|password|secret)["']?\s*[=:]\s*["']?|[?&]key=)[^\s&"']+""", r"\1...", text
    )


def gist(page: str) -> str:
    """What an agency's error page says, without its markup, on one bounded line."""
    page = re.sub(r"(?is)<(script|style)\b.*?(</\1>|$)", " ", page[:50_000])
    page = re.sub(r'<[^<>]*?\bmessage="([^"]*)"[^<>]*>', r" \1 ", page)
    words = without_secrets(html.unescape(re.sub(r"<[^<>]*>", " ", page))).split()
    text = "".join(filter(str.isprintable, " ".join(words)))
    return text if len(text) <= 300 else text[:297] + "..."


def listing(names: Iterable[str]) -> str:
    """A short list of names, each in quotes."""
    return shortlist([f"'{name}'" for name in names])


@contextmanager
def naming(subject: object) -> Iterator[None]:
    """Put the file or sheet in front of any refusal raised inside."""
    try:
        yield
    except DataError as error:
        raise type(error)(f"{subject}: {error}") from None
