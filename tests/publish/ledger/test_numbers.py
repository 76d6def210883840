import pytest

from nowcastlib.publish.ledger import numbers as ledger


@pytest.mark.parametrize(
    ("ours", "printed", "options", "expected"),
    [
        (0.9504, "0.950", {}, "exact"),
        (0.9506, "0.950", {}, "close"),
        (45.7, "46", {}, "exact"),
        (2.499, "3", {}, "close"),
        (1.9, "3", {}, "differs"),
        (-28.0, "-31", {}, "close"),
        (-27.8, "-31", {}, "differs"),
        (0.65, "0.497", {"standard_error": 0.08}, "close"),
        (0.66, "0.497", {"standard_error": 0.08}, "differs"),
        (0.51, "0.497", {"standard_error": 0.001}, "differs"),
        (0.93, "0.948", {"r2": True}, "close"),
        (0.92, "0.948", {"r2": True}, "differs"),
    ],
)
def test_verdict_rules(ours, printed, options, expected):
    assert ledger.verdict(ours, printed, **options) == expected


def test_a_number_without_a_cause_says_unknown():
    entry = {
        "paper": "us",
        "exhibit": "table_1",
        "row": "naive_ar1",
        "column": "rmse",
        "ours": 9.0,
        "cause": "",
        "stand_in": False,
    }
    assert ledger.build([entry])[["printed", "verdict", "cause"]].values.tolist() == [
        ["1.751", "differs", "unknown"]
    ]


@pytest.mark.parametrize(
    ("ours", "published", "verdict"),
    [
        (-0.02, "0.010", "differs"),
        (0.02, "-0.010", "differs"),
        (0.02, "0.010", "close"),
        (-0.0001, "0.000", "exact"),
    ],
)
def test_a_coefficient_of_the_wrong_sign_is_not_close(ours, published, verdict):
    assert ledger.verdict(ours, published, standard_error=0.1) == verdict
