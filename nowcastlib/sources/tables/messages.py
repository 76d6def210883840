"""The options of reading, and the wording shared by every refusal of a file."""

import html
import re
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from nowcastlib.errors import DataError, NowcastError, check_choice, shortlist

FREQUENCIES = {"D": "day", "M": "month", "Q": "quarter", "Y": "year"}
SECRET = re.compile(r"""(?i)((?:api.?key|token|password|secret)["']?\s*[=:]\s*["']?|[?&]key=)[^\s&"']+""")


@dataclass
class Options:
    """The options of `read_series`, and the dates already read under them, which many series share."""

    sheet: str | None = None
    dayfirst: bool | None = None
    decimal: str | None = None
    encoding: str | None = None
    frequency: str | None = None
    fiscal_start: int | None = None
    calendars: dict[tuple[str, ...], tuple] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.frequency is not None:
            self.frequency = str(self.frequency).upper()
            check_choice("frequency", self.frequency, FREQUENCIES)
        if self.decimal is not None:
            check_choice("decimal mark", self.decimal, ".,")
        start = self.fiscal_start
        if start is not None and (isinstance(start, bool | float) or start not in range(1, 13)):
            raise NowcastError(
                f"fiscal_start must be a month's number, 1 to 12 (4 for April), not {start!r}."
            )


def option(key: str, flags: str = "") -> str:
    """Name a reading option for the command line, Python and study files alike."""
    return f"{flags or '--' + key} (`{key}` in Python or a study file)"


def quoted(cell: str) -> str:
    """A cell as a message shows it: on one line and of bounded length."""
    return repr(cell if len(cell) <= 80 else cell[:77] + "...")


def without_secrets(text: str) -> str:
    """Text without the login of an address in it, or the value of anything called a key."""
    text = re.sub(r"//[^/\s]*@", "//", text)
    return SECRET.sub(r"\1...", text)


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
