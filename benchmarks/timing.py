"""Two ways to do the same work, timed in turns."""

import subprocess
import sys
import time
from collections.abc import Callable
from typing import Any

import numpy as np


def race(repeats: int, *works: Callable[[], Any]) -> list[tuple[float, Any]]:
    """Each work's best time and its result. They take turns, so that a busy spell hits all alike."""
    best: list[tuple[float, Any]] = [(np.inf, None)] * len(works)
    for _ in range(repeats):
        for position, work in enumerate(works):
            began = time.perf_counter()
            result = work()
            best[position] = min(best[position][0], time.perf_counter() - began), result
    return best


def agree(ours: Any, theirs: Any) -> None:
    np.testing.assert_allclose(ours, theirs, rtol=0, atol=1e-8)


def line(work: str, ours: float, theirs: float) -> None:
    ratio = f"{theirs / ours:.1f} times faster" if 2 * ours < theirs else f"{ours / theirs:.2f} times as long"
    print(f"{work}: {ratio} ({1e3 * ours:,.1f} ms against {1e3 * theirs:,.1f} ms)", flush=True)


def command(*arguments: object) -> None:
    """Run a Python module as a user would, start-up included."""
    subprocess.run([sys.executable, "-m", *map(str, arguments)], check=True, capture_output=True)
