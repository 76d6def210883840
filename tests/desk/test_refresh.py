"""`nowcast fetch` against a server of our own on loopback, which serves the shipped series."""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qs, urlsplit

import pytest
from helpers import ROOT, close, contents

import nowcastlib as nc
from nowcastlib.cli import main
from nowcastlib.sources.agencies import HOSTS


@pytest.fixture(autouse=True)
def broken(monkeypatch):
    """The ids for which the server sends an error page."""
    failing = set()

    class Fred(BaseHTTPRequestHandler):
        def do_GET(self):
            (name,) = parse_qs(urlsplit(self.path).query)["id"]
            body = (ROOT / "data" / "us" / f"{name.replace('GDPNOW', 'gdpnow_final')}.csv").read_bytes()
            self.send_response(200)
            self.end_headers()
            self.wfile.write(
                b"<html>Sorry</html>"
                if name in failing
                else body.replace(b"date,value", f"observation_date,{name}".encode())
            )

        def log_message(self, *_):
            pass

    with ThreadingHTTPServer(("127.0.0.1", 0), Fred) as server:
        threading.Thread(target=server.serve_forever, args=(0.01,), daemon=True).start()
        for agency in HOSTS:
            monkeypatch.setenv(f"NOWCAST_{agency.upper()}_URL", f"http://127.0.0.1:{server.server_port}")
        yield failing
        server.shutdown()


def test_the_download_is_a_data_folder(tmp_path, us):
    assert main(["fetch", "us", "--data", str(tmp_path)]) == 0
    study = nc.load_study("us", tmp_path)
    assert tmp_path / "us" / "GDPC1.csv" in study.files.checksums
    close(study.growth, us.growth)
    assert study.files.checksums[tmp_path / "us" / "GDPC1.csv"] in json.dumps(
        json.loads((tmp_path / "us" / "downloads.json").read_bytes())
    )


def test_an_error_page_replaces_nothing(tmp_path, broken, capsys):
    assert main(["new", str(tmp_path)]) == 0
    before = contents(tmp_path)
    broken.add("PAYEMS")
    assert main(["fetch", str(tmp_path / "study.toml")]) == 1
    assert "PAYEMS.csv" in capsys.readouterr().err
    assert all(
        contents(tmp_path)[path] == content for path, content in before.items() if path.stem == "PAYEMS"
    )


def test_the_shipped_data_are_never_the_destination(capsys):
    assert main(["fetch", "us"]) == 1
    assert "--data" in capsys.readouterr().err
