import numpy as np
import pandas as pd
import pytest
from helpers import synthetic_levels


@pytest.fixture(scope="session")
def economy():
    """Synthetic: GDP to 2024Q4 that follows two of three monthly series, which run to 2025-02."""
    months = {name: synthetic_levels(n, 242, "2005-01") for n, name in enumerate(["sales", "orders", "jobs"])}
    both = pd.DataFrame(months)[:"2024-12"].groupby(lambda month: month.asfreq("Q")).mean()
    noise = np.exp(np.random.default_rng(8).normal(0, 0.001, len(both)))
    return {"gdp": 30 * both["sales"] ** 0.4 * both["orders"] ** 0.2 * noise, **months}
