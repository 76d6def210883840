import pytest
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
    """The whole default run, made afresh."""
    out = tmp_path_factory.mktemp("rebuilt")
    nowcast("reproduce", "--out", out, check=True)
    return out
