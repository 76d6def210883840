"""Fixtures for reading and fetching. All data written here and in these tests are synthetic."""

import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer

import openpyxl
import pytest

from nowcastlib.sources import web
from nowcastlib.sources.agencies import HOSTS
from nowcastlib.sources.read import read_series


@pytest.fixture
def write(tmp_path):
    def write(content, name="sample.csv"):
        path = tmp_path / name
        path.write_bytes(content if isinstance(content, bytes) else content.encode("utf-8"))
        return path

    return write


@pytest.fixture
def read(write):
    """Read text or bytes as {period: value}, with None for NaN."""

    def read(content, name=None, **options):
        series = read_series(write(content), name, **options)
        return {str(period): None if value != value else value for period, value in series.items()}

    return read


@pytest.fixture
def workbook(tmp_path):
    def workbook(**sheets):
        book = openpyxl.Workbook()
        book.remove(book.active)
        for title, rows in sheets.items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        book.save(tmp_path / "book.xlsx")
        return tmp_path / "book.xlsx"

    return workbook


class Handler(BaseHTTPRequestHandler):
    """Gives a route's replies in turn and repeats the last: a body, a status, or a function that writes."""

    def do_GET(self):
        self.server.requests.append(self.path)
        replies = self.server.routes.get(self.path, [404])
        reply = replies.pop(0) if len(replies) > 1 else replies[0]
        if callable(reply):
            reply(self)
        elif isinstance(reply, int):
            self.send(b"", reply)
        else:
            self.send(reply.encode("utf-8"))

    def send(self, body, status=200, **headers):
        self.send_response(status)
        for name, value in ({"Content_Length": len(body)} | headers).items():
            if value is not None:
                self.send_header(name.replace("_", "-"), str(value))
        self.end_headers()
        self.wfile.write(body)

    def log_message(self, *arguments):
        pass


@pytest.fixture(scope="session")
def loopback():
    with ThreadingHTTPServer(("127.0.0.1", 0), Handler) as server:
        server.url = f"http://127.0.0.1:{server.server_port}"
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        yield server
        server.shutdown()


@pytest.fixture(autouse=True)
def server(loopback, monkeypatch):
    """Stands in for every agency in every test, so that none can reach a real one."""
    loopback.routes, loopback.requests = {}, []
    for agency in HOSTS:
        monkeypatch.setenv(f"NOWCAST_{agency.upper()}_URL", loopback.url)
    monkeypatch.setenv("no_proxy", "*")
    monkeypatch.setattr(web, "BACKOFF_SECONDS", 0)
    return loopback
