"""Where a series comes from, and the address to ask for it."""

import datetime
import os
import re
from typing import Literal, Self
from urllib.parse import quote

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
PATHS = {
    "fred": "/graph/fredgraph.csv?id={id}",
    "eurostat": "/eurostat/api/dissemination/sdmx/2.1/data/{id}?format=SDMX-CSV",
    "ecb": "/service/data/{id}?format=csvdata",
    "oecd": "/public/rest/data/{id}?format=csvfilewithlabels",
    "ine": "/ine/json_indicador/pindica.jsp?op=2&varcd={id}&Dim1=T{narrowing}&lang=PT",
    "bpstat": "/data/v1/series/?lang=EN&series_ids={id}",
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


def base_address(agency: str) -> str:
    """The agency's host, or the mirror that `NOWCAST_<AGENCY>_URL` names. FRED's also serves ALFRED."""
    mirror = os.environ.get(f"NOWCAST_{agency.upper()}_URL")
    if agency == "alfred":
        mirror = mirror or os.environ.get("NOWCAST_FRED_URL")
    return (mirror or HOSTS[agency]).rstrip("/")


def address(source: Source) -> str:
    """Where the series is or, for BPstat, where its description is."""
    narrowing = "".join(f"&Dim{n}={quote(code, safe='')}" for n, code in enumerate(source.codes or (), 2))
    return base_address(source.agency) + PATHS[source.agency].format(id=source.id, narrowing=narrowing)


def alfred_address(source: Source, day: datetime.date) -> str:
    """Where a FRED series is as it stood on a day."""
    return f"{base_address('alfred')}/graph/alfredgraph.csv?id={source.id}&vintage_date={day:%Y-%m-%d}"


def bpstat_data_address(source: Source, domain: object, dataset: object) -> str:
    """Where a BPstat series' observations begin."""
    path = f"domains/{quote(str(domain), safe='')}/datasets/{quote(str(dataset), safe='')}"
    return f"{base_address('bpstat')}/data/v1/{path}/?lang=EN&series_ids={source.id}"
