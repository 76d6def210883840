"""Where a series comes from."""

from typing import Literal

from pydantic import BaseModel, ConfigDict


class Source(BaseModel):
    """A study file's `source = { agency = "fred", id = "GDPC1" }`."""

    model_config = ConfigDict(frozen=True, extra="forbid")

    agency: Literal["fred", "eurostat", "ecb", "oecd", "ine", "bpstat"]
    id: str
    select: str | None = None
