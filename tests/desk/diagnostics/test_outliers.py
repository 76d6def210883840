import numpy as np
import pytest
from helpers import close, dated, synthetic_levels

from nowcastlib.desk.diagnostics.repairs import mend

LEVELS = synthetic_levels(3, 120)


def without_slips(series):
    return mend(series)[0]


@pytest.mark.parametrize("code", [0, -999, -1, -99.9, 999, 9999.9, 99999, 999999999])
@pytest.mark.parametrize("places", [[0], [57], [119], [117, 118, 119], [20, 90]])
def test_a_placeholder_is_missing(places, code):
    faulty = LEVELS.copy()
    faulty.iloc[places] = code
    assert without_slips(faulty).dropna().equals(LEVELS.drop(LEVELS.index[places]))
    assert without_slips(faulty).iloc[[0, -1]].notna().all()


@pytest.mark.parametrize("factor", [10, 0.1, 1000, 0.01])
@pytest.mark.parametrize(
    "places", [slice(1), slice(40, 41), slice(40, 43), slice(119, None), slice(90, None)]
)
@pytest.mark.parametrize("season", [0, 0.2])
def test_a_slipped_decimal_is_put_back(places, factor, season):
    right = synthetic_levels(3, 120, season=season)
    faulty = right.copy()
    faulty.iloc[places] *= factor
    close(without_slips(faulty), right)


@pytest.mark.parametrize(
    "series",
    [
        dated([*np.random.default_rng(0).uniform(0.1, 1.1, 80).round(1), 0, 0.5]),
        dated([6.1, 6.0, 6.3, 6.2, 6.4] * 6 + [-6.8, 3.2, 4.9]),
        dated(np.repeat([4, 3, 2.5, 1.5, 1, 0.75, 0.5, 0.25, 0.15, 0.05, 0], 6)),
        dated([1] * 40 + [0] + [1] * 9),
        dated([*LEVELS, LEVELS.iloc[-1] / 7]),
    ],
    ids=["growth that stalls", "growth that turns", "a rate cut to zero", "a dummy", "a collapse"],
)
def test_real_values_are_left_alone(series):
    assert without_slips(series) is series
