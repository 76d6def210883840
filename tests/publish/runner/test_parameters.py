import pytest

import nowcastlib as nc
from nowcastlib.publish.runner.parameters import typed

DEFAULTS = {
    "code": "",
    "flag": True,
    "start": 40,
    "gamma": 0.3,
    "days": [0, 30],
    "names": [],
    "end": "2019Q4",
}


def test_the_default_decides_the_type():
    given = {
        "code": "0008273",
        "flag": "false",
        "start": "41",
        "gamma": "1",
        "days": "[0, 100]",
        "names": "a,b",
    }
    expected = {
        "code": "0008273",
        "flag": False,
        "start": 41,
        "gamma": 1.0,
        "days": [0, 100],
        "names": ["a", "b"],
    }
    assert repr(typed(given, DEFAULTS)) == repr(expected)


@pytest.mark.parametrize(
    ("name", "text", "message"),
    [
        ("gama", "1", "Did you mean 'gamma'"),
        ("start", "4.5", "whole number, as in -p start 40"),
        ("gamma", "nan", "must be a number"),
        ("end", "2019", "a quarter, as in -p end 2019Q4"),
        ("flag", "maybe", "true or false"),
        ("days", "0,soon", "-p days 0,30"),
        ("days", "", "-p days 0,30"),
    ],
)
def test_refusals(name, text, message):
    with pytest.raises(nc.NowcastError, match=message):
        typed({name: text}, DEFAULTS)
