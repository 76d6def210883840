"""All series here are synthetic."""

import numpy as np
import pytest
from helpers import close

from nowcastlib.seasons import seasonal_part

PATTERN = np.resize([-7.0, 4, 1, 2], 124)
NOISE = np.random.default_rng(0).normal(0.6, 0.5, 120)


def test_a_fixed_pattern_is_found_exactly_despite_a_crisis():
    growth = 0.5 + PATTERN[:120]
    growth[[80, 81]] += [-15, 14]
    part = seasonal_part(growth)
    assert np.isnan(part[:7]).all()
    close(part[7:], PATTERN[7:])


def test_adjusted_growth_does_not_depend_on_the_pattern():
    close((seasonal_part(NOISE + PATTERN[:120]) - PATTERN)[7:], seasonal_part(NOISE)[7:])


def test_a_drifting_pattern_is_followed():
    drifting = PATTERN * np.linspace(2, 1, 124)
    assert np.abs(seasonal_part(NOISE + drifting[:120]) - drifting)[-4:].max() < 1  # all years: about 3.5


@pytest.mark.parametrize("published", [0, 1, 9, 50, 103])
def test_later_quarters_change_nothing(published):
    growth = NOISE + PATTERN[:120]
    close(seasonal_part(growth[:published]), seasonal_part(growth)[: published + 4])
