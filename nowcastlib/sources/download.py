"""From a source to a series, through its agency's service."""

import datetime
import os
from pathlib import Path
from typing import NamedTuple
from urllib.parse import quote, urljoin, urlsplit

import pandas as pd

from nowcastlib.errors import DataError, DownloadError
from nowcastlib.sources.agencies import HOSTS, Source
from nowcastlib.sources.tables.column import to_series
from nowcastlib.sources.tables.content import check_size, decode
from nowcastlib.sources.tables.headings import Words
from nowcastlib.sources.tables.messages import Options, gist
from nowcastlib.sources.tables.names import ALFRED_HEADING, choose, matching
from nowcastlib.sources.tables.replies import json_grid, next_page, parse_json
from nowcastlib.sources.tables.series_table import SeriesTable, open_content
from nowcastlib.sources.web import Client, NotFoundError, Reply

PATHS = {
    "fred": "/graph/fredgraph.csv?id={id}",
    "eurostat": "/eurostat/api/dissemination/sdmx/2.1/data/{id}?format=SDMX-CSV",
    "ecb": "/service/data/{id}?format=csvdata",
    "oecd": "/public/rest/data/{id}?format=csvfilewithlabels",
    "ine": "/ine/json_indicador/pindica.jsp?op=2&varcd={id}&Dim1=T{narrowing}&lang=PT",
    "bpstat": "/data/v1/series/?lang=EN&series_ids={id}",
}
MAX_PAGES = 100
TOTAL = Words(r"(total|mundo|portugal)(, (total|mundo|portugal))*")  # of each of INE's dimensions


class Download(NamedTuple):
    """A series, named as its agency labels it, and the replies that it came in."""

    series: pd.Series
    replies: list[Reply]


def base_address(agency: str) -> str:
    """The agency's host, or the mirror that `NOWCAST_<AGENCY>_URL` names. FRED's also serves ALFRED."""
    fallback = os.environ.get("NOWCAST_FRED_URL") if agency == "alfred" else None
    return (os.environ.get(f"NOWCAST_{agency.upper()}_URL") or fallback or HOSTS[agency]).rstrip("/")


def download_series(client: Client, source: Source) -> Download:
    """The series as it stands today."""
    narrowing = "".join(f"&Dim{n}={quote(code, safe='')}" for n, code in enumerate(source.codes or (), 2))
    path = PATHS[source.agency].format(id=source.id, narrowing=narrowing)
    reply = client.download(base_address(source.agency) + path)
    if source.agency == "bpstat":
        return _bpstat(client, source, [reply])
    series = _choose(open_content(reply.content), source)
    if source.agency == "fred" and str(series.name).upper() != source.id.upper():
        raise DownloadError(f"the reply holds '{series.name}', not {source.id}.")
    return Download(series, [reply])


def download_vintage(client: Client, source: Source, day: datetime.date) -> Download:
    """A FRED series as it stood on a day. ALFRED may answer with another day, so its heading is checked."""
    path = f"/graph/alfredgraph.csv?id={source.id}&vintage_date={day:%Y-%m-%d}"
    reply = client.download(base_address("alfred") + path)
    series = _choose(open_content(reply.content), source)
    heading = ALFRED_HEADING.fullmatch(str(series.name))
    if not heading or heading["series"].upper() != source.id.upper():
        raise DownloadError(f"the reply holds '{series.name}', not a dated vintage of {source.id}.")
    if heading["vintage"] > f"{day:%Y%m%d}":
        raise NotFoundError(f"ALFRED sent the later vintage {series.name}.")
    return Download(series, [reply])


def _choose(sheets: dict, source: Source) -> pd.Series:
    """The series selected. Where INE's reply leaves a choice, that is the only total."""
    columns = SeriesTable(Path(source.id), sheets, source.id, Options()).columns
    wanted = columns if source.select is None else matching(columns, source.select)
    totals = [column for column in wanted if source.agency == "ine" and column.name in TOTAL]
    name = totals[0].name if len(totals) == 1 else source.select
    series = to_series(choose(columns, name, "`select` in the study's `source`"), Options(), columns)
    if series.count() < 2:
        raise DownloadError(f"the reply has only one period, {series.index[0]}, and no history.")
    return series


def _bpstat(client: Client, source: Source, replies: list[Reply]) -> Download:
    """BPstat first says which dataset holds the series, then sends that dataset in pages."""
    try:
        (about,) = parse_json(decode(replies[0].content, None))
        domain, dataset = (quote(str(x), safe="") for x in (about["domain_ids"][0], about["dataset_id"]))
    except (LookupError, TypeError, ValueError) as error:
        said = gist(replies[0].content.decode("utf-8", "replace"))
        detail = error if isinstance(error, DataError) else f"Check the id. It says: {said!r}"
        raise DownloadError(f"BPstat did not describe the series {source.id}. {detail}") from None
    path = f"/data/v1/domains/{domain}/datasets/{dataset}/?lang=EN&series_ids={source.id}"
    url, pages = base_address("bpstat") + path, []
    while True:
        replies.append(client.download(url))
        check_size(sum(len(reply.content) for reply in replies), "the reply")
        pages.append(parse_json(decode(replies[-1].content, None)))
        if not (following := next_page(pages[-1])):
            break
        url = urljoin(url, following)
        if urlsplit(url)[:2] != urlsplit(base_address("bpstat"))[:2]:
            raise DownloadError(f"the next page is on another host, {urlsplit(url).netloc}.")
        if len(pages) == MAX_PAGES or any(reply.url == url for reply in replies):
            raise DownloadError(f"the reply had not ended after {len(pages)} pages.")
    series = _choose({"": json_grid(*pages)}, source)
    return Download(series.rename(about.get("label") or series.name), replies)
