"""Studies and nowcasts as earlier releases saved them. Never regenerate them: migrate instead.

All their data are synthetic, also where `nowcast new` gave the files FRED's names.
"""

import json

import pytest
from helpers import ROOT, close

import nowcastlib as nc

STORED = sorted(path.parent for path in (ROOT / "tests" / "formats").rglob("study.toml"))


@pytest.mark.parametrize("folder", STORED, ids=lambda folder: f"{folder.parent.name}/{folder.name}")
def test_a_stored_study_gives_its_stored_nowcast(folder):
    study, saved = nc.load_study(folder / "study.toml"), json.loads((folder / "nowcast.json").read_bytes())
    model, known = study.ensemble(), study.releases.today()
    result = nc.outlook(model, known, saved["coverage"], study.spec.estimation.exclude)
    assert str(result.quarter) == saved["quarter"]
    assert list(result.members.index) == list(saved["models"])
    close(result.members, list(saved["models"].values()))
    close(result.rates.loc["yoy"], [saved["yoy"][key] for key in result.rates])
    close(nc.explain_change(model, known, nc.read_nowcast(folder)).parts, 0)


def test_a_stored_study_gives_its_stored_quarters_and_groups():
    folder = ROOT / "tests" / "formats" / "v3"
    saved, result = (
        json.loads((folder / "nowcast.json").read_bytes()),
        nc.nowcast(folder / "study.toml", warn=False),
    )
    keys = ["nowcast", "lower", "upper", "chance_of_fall"]
    close(result.quarters[keys], [[one[key] for key in keys] for one in saved["quarters"]])
    close(result.contributions[list(saved["groups"])], list(saved["groups"].values()))
