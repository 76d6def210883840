import pytest
from helpers import ROOT

from nowcastlib.publish.contents import GUIDES, select
from nowcastlib.publish.runner.execute import read_notebook
from nowcastlib.publish.runner.parameters import defaults

RELEASED = {  # the notebooks of release 1.1 that were split or renamed, with their parameters
    "audit/1_us": ["data_dir", "start", "significance", "jobs", "backend"],
    "audit/2_portugal": [
        "data_dir",
        "past_growth_lags",
        "first_nowcast",
        "sample_end",
        "significance",
        "jobs",
        "backend",
    ],
    "audit/3_challengers": ["data_dir", "outliers", "combine", "past_growth_lags"],
    "audit/4_print": [],
}


@pytest.mark.parametrize("old", RELEASED)
def test_a_released_name_still_runs_with_every_parameter(old):
    names = select([old])
    today = {key for name in names for key in defaults(read_notebook(ROOT / "notebooks" / f"{name}.py"))}
    assert set(RELEASED[old]) <= today
    assert set(names) <= set(select(["audit"])) & set(select([old.replace(old[6:8], "")]))


def test_the_guides_run_only_when_named():
    assert not set(GUIDES) & set(select([]))
    assert select(GUIDES) == list(GUIDES)
