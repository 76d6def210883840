"""Downloads, against a server on loopback. Every reply is synthetic."""

import datetime
import gzip
import hashlib
import itertools
import json
import re
import threading
from pathlib import Path

import pandas as pd
import pydantic
import pytest

from nowcastlib.errors import DownloadError
from nowcastlib.sources import download, web
from nowcastlib.sources.agencies import Source
from nowcastlib.sources.download import base_address
from nowcastlib.sources.fetch import fetch
from nowcastlib.sources.tables import content
from nowcastlib.sources.vintages import read_vintages

GDP = {"gdp.csv": Source(agency="fred", id="GDP")}
FRED = "/graph/fredgraph.csv?id=GDP"
ALFRED = "/graph/alfredgraph.csv?id=GDP&vintage_date="
INE = "/ine/json_indicador/pindica.jsp?op=2&varcd=0000001&Dim1=T&lang=PT"
BPSTAT = "/data/v1/domains/3/datasets/abc/?lang=EN&series_ids=7"
ROWS = "2020-01-01,1.5\n2020-04-01,2.5\n2020-07-01,3.5\n"
CLEAN, REPLY = "date,value\n" + ROWS, "observation_date,GDP\n" + ROWS
SDMX = "geo,TIME_PERIOD,OBS_VALUE\nES,2020-Q1,9\nPT,2020-Q3,3.5\nPT,2020-Q1,1.5\nPT,2020-Q2,2.5\n"
APRIL, JULY = datetime.date(2020, 4, 30), datetime.date(2020, 7, 31)


def ine(*quarters):
    rows = {f"{q}.º Trimestre de 2020": [{"geocod": "PT", "valor": f"{q}.5"}] for q in quarters}
    return json.dumps([{"IndicadorDsg": "Sintético", "Dados": rows}])


def page(values, next_page=None):
    dates = {"reference_date": {"category": {"index": list(values)}}}
    return json.dumps(
        {"dimension": dates, "value": list(values.values()), "extension": {"next_page": next_page}}
    )


def record(folder):
    return json.loads((folder / "downloads.json").read_text("utf-8"))


@pytest.fixture
def bpstat(server):
    about = [{"label": "Cement", "domain_ids": [3], "dataset_id": "abc"}]
    server.routes["/data/v1/series/?lang=EN&series_ids=7"] = [json.dumps(about)]
    return {"x.csv": Source(agency="bpstat", id="7")}


@pytest.mark.parametrize(
    ("source", "route", "reply"),
    [
        (GDP["gdp.csv"], FRED, REPLY),
        (
            GDP["gdp.csv"],
            FRED,
            lambda h: h.send(gzip.compress(REPLY.encode("ascii")), Content_Encoding="gzip"),
        ),
        (
            Source(agency="eurostat", id="gdp/Q.PT+ES", select="PT"),
            "/eurostat/api/dissemination/sdmx/2.1/data/gdp/Q.PT+ES?format=SDMX-CSV",
            SDMX,
        ),
        (Source(agency="ecb", id="X/Q..A", select="PT"), "/service/data/X/Q..A?format=csvdata", SDMX),
        (
            Source(agency="oecd", id="A.B,DSD@DF,1.0/Q", select="PT"),
            "/public/rest/data/A.B,DSD@DF,1.0/Q?format=csvfilewithlabels",
            SDMX,
        ),
        (Source(agency="ine", id="0000001"), INE, ine(3, 1, 2)),
    ],
    ids=["fred", "compressed", "eurostat", "ecb", "oecd", "ine"],
)
def test_each_agency_gives_the_clean_file(server, tmp_path, source, route, reply):
    server.routes[route] = [reply]
    fetch({"x.csv": source}, tmp_path / "new")
    assert (tmp_path / "new" / "x.csv").read_text("utf-8") == CLEAN


def test_address_time_and_checksum_are_recorded(server, tmp_path):
    server.routes = {FRED: [REPLY], INE: [ine(1, 2)]}
    lines = []
    fetch(GDP, tmp_path, progress=lines.append)
    fetch({"x.csv": Source(agency="ine", id="0000001")}, tmp_path)
    assert lines[:2] == ["[1/1] gdp.csv from fred GDP", "  GDP: 3 values, 2020Q1 to 2020Q3"]
    assert record(tmp_path)["format_version"] == 1
    note, other = record(tmp_path)["files"].values()
    assert note["sha256"] == hashlib.sha256((tmp_path / "gdp.csv").read_bytes()).hexdigest()
    assert note["replies"] == [
        {"url": server.url + FRED, "sha256": hashlib.sha256(REPLY.encode("ascii")).hexdigest()}
    ]
    assert datetime.datetime.fromisoformat(note["retrieved"]).tzinfo == datetime.UTC
    assert other["label"] == "Sintético"


def test_a_revision_replaces_the_file(server, tmp_path, write):
    path = write(CLEAN.replace("3.5", "3.4"), "gdp.csv")
    server.routes[FRED] = [REPLY + "2020-10-01,4.5\n"]
    fetch(GDP, tmp_path)
    assert path.read_text("utf-8") == CLEAN + "2020-10-01,4.5\n"


@pytest.mark.parametrize(
    ("reply", "cause"),
    [
        (404, "404 Not Found. Check the id"),
        (503, "503"),
        (202, "202"),
        ("", "empty"),
        ("observation_date,GDP\n", "no dates"),
        ("<html><title>Busy</title></html>", "HTML page"),
        ('<?xml version="1.0"?><queued/>', "XML"),
        (REPLY.replace("GDP", "OTHER"), "holds 'OTHER'"),
        (REPLY.replace("2020-07-01,3.5\n", ""), "looks partial"),
        (REPLY.replace("2020-01-01,1.5\n", ""), "looks partial"),
        (REPLY.replace("2.5", ""), "looks partial"),
        (REPLY + "2020-08-01,4\n2020-09-01,5\n", "frequency M"),
        (lambda h: h.send(REPLY[:-3].encode("ascii"), Content_Length=len(REPLY)), "cut short"),
        (lambda h: h.send(REPLY[:-3].encode("ascii"), Content_Length=None), "cut short"),
        (lambda h: h.send(b"", Content_Length=10**10), "over the limit"),
        (lambda h: h.send(gzip.compress(bytes(10**6)), Content_Encoding="gzip"), "over the limit"),
        (lambda h: h.send(b"", 302, Location=FRED), "redirects"),
        (lambda h: None, "could not be reached"),
    ],
)
def test_a_bad_reply_replaces_nothing_and_stops_nothing(server, tmp_path, write, monkeypatch, reply, cause):
    monkeypatch.setattr(content, "MAX_BYTES", 100_000)
    path = write(CLEAN, "gdp.csv")
    server.routes = {FRED: [reply], INE: [ine(1, 2, 3)]}
    with pytest.raises(DownloadError, match=rf"1 download failed.*\n  gdp\.csv: .*{cause}"):
        fetch(GDP | {"x.csv": Source(agency="ine", id="0000001")}, tmp_path)
    assert path.read_text("utf-8") == (tmp_path / "x.csv").read_text("utf-8") == CLEAN
    assert sorted(file.name for file in tmp_path.iterdir()) == ["downloads.json", "gdp.csv", "x.csv"]
    assert list(record(tmp_path)["files"]) == ["x.csv"]


def test_only_the_latest_period_is_no_history(server, tmp_path):
    server.routes[INE] = [ine(3)]
    with pytest.raises(DownloadError, match="only one period"):
        fetch({"x.csv": Source(agency="ine", id="0000001")}, tmp_path)


def test_several_series_ask_for_select(server, tmp_path):
    server.routes["/service/data/X/Q?format=csvdata"] = [SDMX]
    with pytest.raises(DownloadError, match=r"'ES', 'PT'.*`select`"):
        fetch({"x.csv": Source(agency="ecb", id="X/Q")}, tmp_path)


def trade(*categories):
    rows = {
        f"{q}.º Trimestre de 2020": [
            {"geodsg": place, "dim_3_t": goods, "valor": f"{q + 10 * n}.5"}
            for n, (place, goods) in enumerate(categories)
        ]
        for q in (1, 2, 3)
    }
    return json.dumps([{"Dados": rows}])


@pytest.mark.parametrize("select", [None, "Total", "Mundo, Total"])
def test_the_only_total_of_ine_needs_no_selection(server, tmp_path, select):
    server.routes[INE] = [trade(*itertools.product(["Mundo", "Angola"], ["Total", "Total de peças"]))]
    fetch({"x.csv": Source(agency="ine", id="0000001", select=select)}, tmp_path)
    assert (tmp_path / "x.csv").read_text("utf-8") == CLEAN


@pytest.mark.parametrize("places", [["Angola", "Brasil"], ["Mundo", "Portugal"]])
def test_no_total_is_guessed(server, tmp_path, places):
    server.routes[INE] = [trade(*itertools.product(places, ["Total", "Peças"]))]
    with pytest.raises(DownloadError, match=r"4 series.*`select`"):
        fetch({"x.csv": Source(agency="ine", id="0000001")}, tmp_path)


def test_codes_narrow_a_request_to_ine(server, tmp_path):
    server.routes[INE.replace("&lang", "&Dim2=MUNDO&Dim3=T&lang")] = [trade(("Mundo", "Total"))]
    fetch(
        {"x.csv": Source(agency="ine", id="0000001", codes=["MUNDO", "T"], select="Mundo, Total")}, tmp_path
    )
    assert (tmp_path / "x.csv").read_text("utf-8") == CLEAN


@pytest.mark.parametrize("status", [200, 400])
@pytest.mark.parametrize(
    "body",
    [
        '<?xml version="1.0"?><S:Fault><faultstring>NO_SUCH_GEO in ?api_key=hush</faultstring></S:Fault>',
        '<?xml version="1.0"?><error code="400" message="NO_SUCH_GEO"/>',
        '{"error_message": "NO_SUCH_GEO", "api_key": "hush"}',
        "<html><style>hush</style><h1>NO_SUCH_GEO\x1b</h1>" + "more " * 999,
    ],
    ids=["fault", "attribute", "json", "html"],
)
def test_the_agency_is_quoted_without_keys(server, tmp_path, status, body):
    server.routes[FRED] = [lambda h: h.send(body.encode("ascii"), status)]
    with pytest.raises(DownloadError, match="NO_SUCH_GEO") as caught:
        fetch(GDP, tmp_path)
    assert not re.search("hush|<|x1b|.{600}", str(caught.value))


@pytest.mark.parametrize(("months_ago", "stopped"), [(3, False), (7, True)])
def test_a_series_that_has_stopped_is_saved_with_a_warning(server, tmp_path, months_ago, stopped):
    months = pd.period_range(end=pd.Period.now("M") - months_ago, periods=4)
    server.routes[FRED] = ["DATE,GDP\n" + "".join(f"{month},1\n" for month in months)]
    lines = []
    fetch(GDP, tmp_path, progress=lines.append)
    assert (f"Warning: gdp.csv ends in {months[-1]}" in lines[-1]) == stopped
    assert (tmp_path / "gdp.csv").exists()


def test_retries_are_made_and_bounded(server, tmp_path, monkeypatch):
    monkeypatch.setattr(web, "MAX_WAIT_SECONDS", 0.01)
    server.routes[FRED] = [500, lambda h: h.send(b"", 429, Retry_After=86400), REPLY, 503]
    fetch(GDP, tmp_path)
    with pytest.raises(DownloadError, match="503"):
        fetch(GDP, tmp_path, retries=2)
    assert len(server.requests) == 3 + 3


def test_a_silent_server_times_out(server, tmp_path):
    release = threading.Event()
    server.routes[FRED] = [lambda _: release.wait(10)]
    with pytest.raises(DownloadError, match="did not answer within"):
        fetch(GDP, tmp_path, timeout=0.05, retries=0)
    release.set()


def test_a_reply_has_a_deadline(server, tmp_path, monkeypatch):
    monkeypatch.setattr(web, "TIMEOUTS_PER_REPLY", -1)
    server.routes[FRED] = [REPLY]
    with pytest.raises(DownloadError, match="not complete after"):
        fetch(GDP, tmp_path)


def test_a_failed_write_leaves_the_old_file(server, tmp_path, write, monkeypatch):
    def refuse(*_):
        raise OSError("No space left")

    path = write(CLEAN.replace("3.5", "3.4"), "gdp.csv")
    server.routes[FRED] = [REPLY]
    monkeypatch.setattr(Path, "replace", refuse)
    with pytest.raises(DownloadError, match="No space left"):
        fetch(GDP, tmp_path)
    assert list(tmp_path.iterdir()) == [path]
    assert "3.4" in path.read_text("utf-8")


@pytest.mark.parametrize(
    ("name", "cause"), [("../x.csv", "inside"), ("x.xlsx", r"end in \.csv"), ("sample.csv", "2 series")]
)
def test_files_that_are_not_ours_to_replace(server, tmp_path, write, name, cause):
    (tmp_path / "data").mkdir()
    write("date,a,b\n2020Q1,1,2\n2020Q2,3,4\n", "data/sample.csv")
    server.routes[FRED] = [REPLY]
    with pytest.raises(DownloadError, match=cause):
        fetch({name: GDP["gdp.csv"]}, tmp_path / "data")


@pytest.mark.parametrize("text", ["{", '{"format_version": 2, "files": {}}'])
def test_a_foreign_record_is_not_overwritten(tmp_path, write, text):
    write(text, "downloads.json")
    with pytest.raises(DownloadError, match="format_version 1"):
        fetch(GDP, tmp_path)


def test_bpstat_pages_are_joined(server, tmp_path, bpstat):
    server.routes[BPSTAT] = [page({"2020-03-31": 1.5, "2020-06-30": 2.5}, f"{server.url}{BPSTAT}&page=2")]
    server.routes[BPSTAT + "&page=2"] = [page({"2020-09-30": 3.5})]
    fetch(bpstat, tmp_path)
    assert (tmp_path / "x.csv").read_text("utf-8") == CLEAN
    assert record(tmp_path)["files"]["x.csv"]["label"] == "Cement"


@pytest.mark.parametrize(
    ("following", "cause"),
    [
        ("/absent", "404"),
        (BPSTAT, "not ended"),
        ("/2", "after 2 pages"),
        ("//localhost:{port}/2", "another host"),
    ],
)
def test_bpstat_paging_is_bounded(server, tmp_path, bpstat, monkeypatch, following, cause):
    monkeypatch.setattr(download, "MAX_PAGES", 2)
    server.routes[BPSTAT] = [
        page({"2020-03-31": 1, "2020-06-30": 2}, following.format(port=server.server_port))
    ]
    server.routes["/2"] = [page({"2020-09-30": 3}, "/3")]
    with pytest.raises(DownloadError, match=cause):
        fetch(bpstat, tmp_path)
    assert not list(tmp_path.iterdir())


def test_vintages_are_merged_under_their_own_dates(server, tmp_path):
    server.routes = {
        FRED: [REPLY],
        f"{ALFRED}{APRIL}": ["DATE,GDP_20200429\n2019-10-01,0.5\n2020-01-01,1.4\n"],
        f"{ALFRED}{JULY}": ["DATE,GDP_20200731\n2019-10-01,0.5\n2020-01-01,1.5\n2020-04-01,2.4\n"],
    }
    fetch(GDP, tmp_path, vintages=[JULY])
    fetch(GDP, tmp_path, vintages=[APRIL])
    fetch(GDP, tmp_path, vintages=[JULY])
    table = read_vintages(tmp_path / "vintages" / "gdp.csv")
    assert table["value"].tolist() == [0.5, 1.4, 0.5, 1.5, 2.4]
    days = ["2020-04-29", "2020-07-31"]
    assert table["vintage"].astype(str).unique().tolist() == days
    assert list(record(tmp_path)["files"]["vintages/gdp.csv"]["vintages"]) == days


@pytest.mark.parametrize(
    ("heading", "cause"),
    [("GDP", "not a dated"), ("X_20200430", "not a dated")],
)
def test_a_wrong_vintage_is_not_stored(server, tmp_path, heading, cause):
    server.routes = {FRED: [REPLY], f"{ALFRED}{APRIL}": [f"DATE,{heading}\n{ROWS}"]}
    with pytest.raises(DownloadError, match=f"vintage of 2020-04-30: .*{cause}"):
        fetch(GDP, tmp_path, vintages=[APRIL])
    assert not (tmp_path / "vintages").exists()


@pytest.mark.parametrize("reply", [404, f"DATE,GDP_20200731\n{ROWS}"])
def test_a_vintage_from_before_the_series_is_skipped(server, tmp_path, reply):
    server.routes = {
        FRED: [REPLY],
        f"{ALFRED}{APRIL}": [reply],
        f"{ALFRED}{JULY}": [f"DATE,GDP_20200730\n{ROWS}"],
    }
    lines = []
    fetch(GDP, tmp_path, vintages=[JULY, APRIL], progress=lines.append)
    assert "  skipped: ALFRED has no vintage of GDP as early as 2020-04-30" in lines
    assert list(record(tmp_path)["files"]["vintages/gdp.csv"]["vintages"]) == ["2020-07-30"]


def test_a_vintage_missing_after_the_series_began_is_a_failure(server, tmp_path):
    server.routes = {FRED: [REPLY], f"{ALFRED}{APRIL}": [f"DATE,GDP_20200430\n{ROWS}"]}
    with pytest.raises(DownloadError, match=r"vintage of 2020-07-31: .*404"):
        fetch(GDP, tmp_path, vintages=[JULY, APRIL])


def test_a_mirror_of_fred_also_serves_alfred(server, monkeypatch):
    monkeypatch.delenv("NOWCAST_ALFRED_URL")
    assert base_address("alfred") == server.url


@pytest.mark.parametrize(
    "fields",
    [
        {"agency": "imf", "id": "X"},
        {"agency": "fred", "id": "A&b=1"},
        {"agency": "ecb", "id": "EXR"},
        {"agency": "ine", "id": 1222},
        {"agency": "fred", "id": "X", "codes": ["T"]},
        {"agency": "fred", "id": "X", "key": "Y"},
    ],
)
def test_a_malformed_source_is_refused(fields):
    with pytest.raises(pydantic.ValidationError):
        Source(**fields)
