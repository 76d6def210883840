"""The errors and warnings that users see."""

from collections.abc import Iterable, Sequence
from difflib import get_close_matches


class NowcastError(ValueError):
    """Something the user can mend. The message names the cause and the remedy."""


class DataError(NowcastError):
    """A file or a series cannot be used as it stands."""


class ModelError(NowcastError):
    """A model cannot be estimated on these data."""


class DownloadError(NowcastError):
    """An agency did not deliver a usable series."""


class PartialPeriodWarning(UserWarning):
    """A sum covers only part of its period, and so understates it."""


class LeftOutWarning(UserWarning):
    """A file holds numbers, or a sheet, that went into no series. The message says where they are."""


def unknown(kind: str, name: object, choices: Iterable[object]) -> str:
    """Word the refusal of a name, with the nearest valid one."""
    names = [str(choice) for choice in choices]
    by_lower_case = {choice.lower(): choice for choice in names}
    nearest = get_close_matches(str(name).lower(), by_lower_case, n=1)
    hint = f" Did you mean '{by_lower_case[nearest[0]]}'?" if nearest else ""
    return f"Unknown {kind} '{name}'.{hint} Choose from: {shortlist(names) or 'none'}."


def shortlist(names: Sequence[str], most: int = 30) -> str:
    """The first `most` names, or as many as fill a few lines, and how many more there are."""
    shown = [name if len(name) <= 200 else name[:197] + "..." for name in names[: most + 1]]
    shown = shown if len(names) <= most + 1 else shown[:most]  # "and 1 more" would save nothing
    while len(", ".join(shown)) > 500:
        shown.pop()
    between = "; " if any("," in name for name in shown) else ", "
    return between.join(shown) + (f" and {len(names) - len(shown)} more" if len(names) > len(shown) else "")


def check_choice(kind: str, name: object, choices: Iterable[object]) -> None:
    """Refuse `name` unless it is one of `choices`."""
    choices = list(choices)
    if name not in choices:
        raise NowcastError(unknown(kind, name, choices))
