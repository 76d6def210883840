import json

import numpy as np
import pandas as pd
import pytest
from helpers import ROOT

from nowcastlib.publish.runner.reference import REFERENCE, agreement, contents


def test_the_reference_is_that_of_the_committed_figures():
    found = json.loads(json.dumps(contents(ROOT / "figures")))
    assert found == json.loads(REFERENCE.read_bytes()), "run: python run.py reference"


@pytest.fixture
def compare(tmp_path):
    """The line for some tables, after others were committed. Their numbers are synthetic."""

    def save(folder, tables):
        folder.mkdir(exist_ok=True)
        for name, table in tables.items():
            table.to_csv(folder / f"{name}.csv", index=False)
        return folder

    def line(committed, ours):
        reference = tmp_path / "reference.json"
        reference.write_text(json.dumps(contents(save(tmp_path / "old", committed))), encoding="ascii")
        return agreement(save(tmp_path / "new", ours), reference)

    return line


@pytest.mark.parametrize("seed", range(10))
def test_rounding_passes_and_any_one_changed_number_is_named(compare, seed):
    random = np.random.default_rng(seed)
    tables = {
        name: pd.DataFrame(random.normal(size=(20, 3)) * 10.0 ** random.integers(-9, 9, (20, 3)))
        for name in "abc"
    }
    ours = {name: one + 5e-7 * one.abs().clip(1) * random.uniform(-1, 1) for name, one in tables.items()}
    assert compare(tables, ours).endswith("all 189, in 3 files.")
    name, place = random.choice(list(tables)), (random.integers(20), random.integers(3))
    ours[name].iloc[place] += 2e-6 * max(1, abs(ours[name].iloc[place]))
    line = compare(tables, ours)
    assert "DO NOT agree" in line
    assert f"These differ: {name}.csv (1 of 63 numbers" in line
    assert line.count(".csv") == 1


@pytest.mark.parametrize(
    ("ours", "fault"),
    [
        ({"a": {"rmse": [0.5, 0.7], "verdict": ["exact", "differs"]}}, "a.csv (in its words"),
        ({"a": {"rmse": [0.5, None], "verdict": ["exact", "close"]}}, "a.csv (1 of 2 numbers"),
        ({"b": {"rmse": [0.5]}}, "a.csv (missing), b.csv (new)"),
    ],
)
def test_other_words_a_gap_and_another_file_are_named(compare, ours, fault):
    committed = {"a": pd.DataFrame({"rmse": [0.5, 0.7], "verdict": ["exact", "close"]})}
    assert fault in compare(committed, {name: pd.DataFrame(table) for name, table in ours.items()})
