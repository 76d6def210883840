"""The short way for plain files gives what the general reader gives, or stands back."""

import subprocess
import sys

import numpy as np
import pandas as pd
import pytest

from nowcastlib.paths import DATA
from nowcastlib.sources.read import read_plain, read_table

VALUES = [
    lambda rng, n: [repr(float(x)) for x in rng.uniform(0.1, 1e6, n)],
    lambda rng, n: [f"{x:.3f}" for x in rng.normal(0, 5, n)],  # as if with a mark for thousands
    lambda rng, n: [str(1990 + i) for i in range(n)],  # like years
    lambda rng, n: [str(2000 + i // 4) for i in range(n)],
    lambda rng, n: [str(i % 4 + 1) for i in range(n)],  # like quarters
    lambda rng, n: [str(i + 1) for i in range(n)],  # like row numbers
    lambda rng, n: [str(40000 + 30 * i) for i in range(n)],  # like a spreadsheet's days
    lambda rng, n: list(rng.choice(["-0", "007", "12345678901234567890", "0.1"], n)),
]
FAULTS = [
    lambda rows, i: rows[:i] + rows[i + 1 :],
    lambda rows, i: rows[: i + 1] + rows[i:],
    lambda rows, i: rows[::-1],
    lambda rows, i: [*rows[:i], rows[i][:11], *rows[i + 1 :]],
    lambda rows, i: [*rows[:i], rows[i] + ",5", *rows[i + 1 :]],
    lambda rows, i: [*rows[:i], rows[i][:5] + "13" + rows[i][7:], *rows[i + 1 :]],
    lambda rows, i: [*rows, "Total,5"],
]


def plain_rows(rng, values):
    start, n = f"{rng.integers(1900, 2030)}-{rng.integers(1, 13):02}", int(rng.choice([5, 6, 13, 90]))
    days = pd.period_range(start, periods=n, freq="MQ"[rng.integers(2)]).to_timestamp()
    return [f"{day:%Y-%m-%d},{value}" for day, value in zip(days, values(rng, n), strict=True)]


def assert_same(path):
    short, general = read_plain(path), read_table(path).pick()
    pd.testing.assert_series_equal(short, general, check_exact=True)
    assert short.to_numpy().tobytes() == general.to_numpy().tobytes()


@pytest.mark.parametrize("seed", range(64))
def test_both_ways_agree(write, seed):
    rng = np.random.default_rng(seed)
    end = ["\n", "\r\n"][rng.integers(2)]
    text = end.join(["date,value", *plain_rows(rng, VALUES[seed % len(VALUES)])]) + end * (seed % 3 > 0)
    assert_same(write(text, rng.choice(["gdp.csv", "a.b.txt", "gdp.csv.gz", "value"])))


@pytest.mark.parametrize("seed", range(21))
def test_any_fault_goes_to_the_general_reader(write, seed):
    rng = np.random.default_rng(seed)
    rows = plain_rows(rng, VALUES[0])
    rows = FAULTS[seed % len(FAULTS)](rows, rng.integers(1, len(rows) - 1))
    assert read_plain(write("\n".join(["date,value", *rows]))) is None


def test_the_papers_files_are_plain():
    for path in [*DATA.glob("us/*.csv"), *DATA.glob("portugal/*.csv")]:
        assert_same(path)


def test_a_plain_file_loads_nothing_of_the_general_reader():
    code = (
        "import sys, nowcastlib.sources.agencies, nowcastlib.sources.read as read\n"
        "read.read_series(sys.argv[1])\n"
        "print(*sorted(name for name in sys.modules if name.startswith('nowcastlib.sources.')))"
    )
    loaded = subprocess.check_output([sys.executable, "-c", code, DATA / "us" / "GDPC1.csv"], text=True)
    assert loaded.split() == ["nowcastlib.sources.agencies", "nowcastlib.sources.read"]
