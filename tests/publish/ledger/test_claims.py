import numpy as np
import pytest

from nowcastlib.publish.ledger.claims import above, level, weigh

OPEN = "mixed"


@pytest.mark.parametrize(
    ("one", "other", "verdict"),
    [(1.01, 1, True), (1, 1, OPEN), (0.91, 1, OPEN), (0.89, 1, False), (-1.05, -1, OPEN), (-2, -1, False)],
)
def test_only_a_clear_loss_fails(one, other, verdict):
    assert above(one, other) == verdict
    assert above(1000 * one, 1000 * other) == verdict
    assert level(one, other) == level(other, one)


@pytest.mark.parametrize(
    ("readings", "verdict"),
    [
        ([True], True),
        ([np.True_, True], True),
        ([np.False_, False], False),
        ([True, False], OPEN),
        ([False, False, OPEN], OPEN),
        ([True, OPEN], OPEN),
    ],
)
def test_readings_must_agree(readings, verdict):
    assert weigh(*readings) == verdict
    assert type(weigh(*readings)) is type(verdict)
