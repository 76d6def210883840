import json

import pytest

import nowcastlib as nc
from nowcastlib.publish.records import Record


def test_a_first_release_claim_gains_its_basis(tmp_path):
    claims = [
        {"paper": "us", "claim": "One.", "verdict": "fails", "evidence": "Plain."},
        {"paper": "pt", "claim": "Two.", "verdict": "fails", "evidence": "Near. Stand-ins replace: Cement."},
    ]
    (tmp_path / "old.json").write_text(json.dumps({"claims": claims, "format_version": 1}), encoding="utf-8")
    labels = [block["label"] for block in Record.load(tmp_path / "old.json").blocks]
    assert labels == ["Fails on the same data", "Not replicated on stand-ins"]


@pytest.mark.parametrize(
    ("text", "message"), [('{"format_version": 99}', "Upgrade"), ("[]", "damaged"), ("{", "damaged")]
)
def test_an_unreadable_record(tmp_path, text, message):
    (tmp_path / "odd.json").write_text(text, encoding="utf-8")
    with pytest.raises(nc.DataError, match=message):
        Record.load(tmp_path / "odd.json")
