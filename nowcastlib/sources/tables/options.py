"""What the user says of a file, where the file itself leaves a doubt."""

from dataclasses import dataclass, field

import numpy as np

from nowcastlib.errors import NowcastError, check_choice

FREQUENCIES = {"D": "day", "M": "month", "Q": "quarter", "Y": "year"}


@dataclass(frozen=True)
class Options:
    """The options of `read_series`, and the dates already read under them, which many series share."""

    dayfirst: bool | None = None
    decimal: str | None = None
    frequency: str | None = None
    fiscal_start: int | None = None
    calendars: dict[tuple[str, ...], tuple[np.ndarray, np.ndarray]] = field(default_factory=dict)

    def __post_init__(self) -> None:
        if self.frequency is not None:
            check_choice("frequency", self.frequency, FREQUENCIES)
        if self.decimal is not None:
            check_choice("decimal mark", self.decimal, ".,")
        if self.fiscal_start is not None and (
            isinstance(self.fiscal_start, bool | float) or self.fiscal_start not in range(1, 13)
        ):
            raise NowcastError(
                f"fiscal_start must be a month's number, 1 to 12 (4 for April), not {self.fiscal_start!r}."
            )
