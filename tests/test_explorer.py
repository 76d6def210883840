"""The explorer, driven in a real browser as a referee would drive it."""

import shutil
import socket
import subprocess
import sys
import time
from contextlib import suppress
from urllib.request import urlopen

import nbformat
import pandas as pd
import pytest
from helpers import ROOT

CHROMIUM = shutil.which("chromium") or shutil.which("chromium-browser") or shutil.which("google-chrome")
OFFLINE = [
    "--disable-background-networking",
    "--disable-component-update",
    "--disable-quic",
    "--disable-sync",
]


def test_the_stored_page_has_pictures_and_no_dead_widgets():
    cells = nbformat.read(ROOT / "notebooks" / "explorer.ipynb", 4).cells
    kinds = [kind for cell in cells for output in cell.get("outputs", ()) for kind in output["data"]]
    assert kinds.count("image/png") == 2
    assert not [kind for kind in kinds if "widget" in kind]


@pytest.fixture
def lab(tmp_path, monkeypatch):
    """The address of `nowcast lab`, serving a copy of the explorer on loopback."""
    shutil.copy(ROOT / "notebooks" / "explorer.py", tmp_path)
    shutil.copy(ROOT / "notebooks" / "explorer.ipynb", tmp_path)
    for variable in ("JUPYTER_CONFIG_DIR", "JUPYTER_DATA_DIR", "JUPYTERLAB_WORKSPACES_DIR"):
        monkeypatch.setenv(variable, str(tmp_path / ".jupyter"))
    with socket.create_server(("127.0.0.1", 0)) as probe:
        port = probe.getsockname()[1]
    flags = ["--no-browser", "--allow-root", "--ip=127.0.0.1", f"--port={port}", "--IdentityProvider.token=t"]
    flags += ["--LabApp.news_url=", "--LabApp.extension_manager=readonly"]
    flags += ["--LabApp.check_for_updates_class=jupyterlab.NeverCheckForUpdate"]
    command = [sys.executable, "-m", "nowcastlib", "lab", *flags]
    with subprocess.Popen(command, cwd=tmp_path, stderr=subprocess.DEVNULL) as server:
        try:
            for _ in range(600):
                with suppress(OSError), urlopen(f"http://127.0.0.1:{port}/api", timeout=5):
                    break
                time.sleep(0.2)
            yield f"http://127.0.0.1:{port}/lab/tree/explorer.ipynb?token=t"
        finally:
            server.terminate()


@pytest.mark.slow
@pytest.mark.skipif(not CHROMIUM, reason="needs Chromium on the PATH")
def test_the_controls_move_the_errors_and_the_figure(lab):
    from playwright.sync_api import expect, sync_playwright

    us = pd.read_csv(ROOT / "figures" / "us_errors_by_period.csv", index_col=0)["bridge"]
    pt = pd.read_csv(ROOT / "figures" / "pt_mae_gaps.csv", index_col=["table", "day"])["ours"]
    expect.set_options(timeout=120_000)
    with sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=CHROMIUM, args=OFFLINE)
        page = browser.new_page(viewport={"width": 1280, "height": 5000})
        page.goto(lab)
        expect(page.get_by_text("| Idle")).to_be_visible()
        page.get_by_role("menuitem", name="Run", exact=True).click()
        page.get_by_text("Run All Cells", exact=True).click()

        first, second = (
            page.locator(".widget-html tbody").nth(number).locator("tr").first for number in (0, 1)
        )
        expect(first).to_contain_text("0.950")
        expect(page.get_by_label("Window", exact=True)).to_have_value("Expanding")
        picture = page.locator(".widget-image").first
        before = picture.screenshot()
        page.get_by_label("Leave 2020 out of the score").check()
        expect(first).to_contain_text(f"{us['without_2020']:.3f}")
        assert picture.screenshot() != before

        expect(second).to_contain_text(f"{pt['A3', 'day_100']:.3f}")
        page.get_by_label("Add the last-error correction").uncheck()
        page.locator(".widget-slider", has_text="Day").get_by_role("slider").press("ArrowLeft")
        expect(second).to_contain_text(f"{pt['A2', 'day_90']:.3f}")
        expect(page.get_by_text("Published, day 90", exact=True)).to_be_visible()
