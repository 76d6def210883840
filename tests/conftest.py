import os

import pytest
from filelock import FileLock
from helpers import EXTERNAL, nowcast

import nowcastlib as nc


@pytest.fixture(scope="session")
def us():
    return nc.load_study("us")


@pytest.fixture(scope="session")
def panel(us):
    return us.panel()


@pytest.fixture(scope="session")
def portugal():
    return nc.load_study("portugal")


@pytest.fixture(scope="session")
def external():
    if not EXTERNAL.is_dir():
        pytest.skip("needs third-party data that cannot ship, in ../shared/data/external")
    return EXTERNAL


@pytest.fixture(scope="session")
def rebuilt(tmp_path_factory):
    """The whole default run, made afresh, and once for all workers. Copy it before changing it."""
    folder = tmp_path_factory.getbasetemp()
    out = (folder.parent if "PYTEST_XDIST_WORKER" in os.environ else folder) / "rebuilt"
    with FileLock(out.with_suffix(".lock")):
        if not out.exists():
            nowcast("reproduce", "--out", out, check=True)
    return out
