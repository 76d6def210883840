import matplotlib.pyplot as plt
import numpy as np
import pandas as pd
import pytest

from nowcastlib.publish import plots


def files_of(synthetic):
    with plt.rc_context():
        plots.use_style()
        return plots.export(plots.lines(pd.DataFrame({"RMSE": synthetic}), "Points"), "", ("png", "pdf"))


@pytest.mark.parametrize("seed", range(3))
def test_a_figures_files_follow_its_numbers_but_not_their_rounding_noise(seed):
    random = np.random.default_rng(seed)
    values = random.uniform(0.4, 0.5, 20)
    files = files_of(values)
    assert files_of(values + random.normal(0, 1e-13, 20)) == files
    assert files_of(values + random.normal(0, 1e-5, 20))["pdf"] != files["pdf"]
