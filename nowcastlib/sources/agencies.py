"""Where a series comes from."""

import re
from typing import Literal, Self

from pydantic import BaseModel, ConfigDict, model_validator

HOSTS = {
    "fred": "https://fred.stlouisfed.org",
    "alfred": "https://alfred.stlouisfed.org",
    "eurostat": "https://ec.europa.eu",
    "ecb": "https://data-api.ecb.europa.eu",
    "oecd": "https://sdmx.oecd.org",
    "ine": "https://www.ine.pt",
    "bpstat": "https://bpstat.bportugal.pt",
}
FLOW_AND_KEY = r"\w[\w.,@-]*/(?!\.\.?$)[\w.+*@$-]+"
ID_FORMS = {  # pattern, example
    "fred": (r"\w+", "GDPC1"),
    "eurostat": (FLOW_AND_KEY, "namq_10_gdp/Q.CLV10_MEUR.SCA.B1GQ.PT"),
    "ecb": (FLOW_AND_KEY, "EXR/M.USD.EUR.SP00.A"),
    "oecd": (FLOW_AND_KEY, "agency,flow,version/key"),
    "ine": (r"\d{7}", "0001222"),
    "bpstat": (r"\d+", "12345678"),
}


class Source(BaseModel):
    """A study file's `source = { agency = "fred", id = "GDPC1" }`.

    Eurostat, the ECB and the OECD take `flow/key` as the id. `select` picks one series from a
    reply with several, as `name` does in `read_series`. `codes` asks INE for one category of each
    dimension after time, in order.
    """

    model_config = ConfigDict(frozen=True, extra="forbid", coerce_numbers_to_str=True)

    agency: Literal["fred", "eurostat", "ecb", "oecd", "ine", "bpstat"]
    id: str
    select: str | None = None
    codes: tuple[str, ...] | None = None

    @model_validator(mode="after")
    def _check_id(self) -> Self:
        pattern, example = ID_FORMS[self.agency]
        if not re.fullmatch(pattern, self.id, re.ASCII):
            raise ValueError(f"'{self.id}' is not an id of {self.agency}, which has the form \"{example}\"")
        if self.codes and self.agency != "ine":
            raise ValueError("`codes` is for INE only. Name the series in the id, or with `select`")
        return self
