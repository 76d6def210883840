"""What holds for the tests and for nbval alike."""

import os

# The matrices are small and each core has its own worker, so threads would only contend.
for variable in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS", "MKL_NUM_THREADS"):
    os.environ.setdefault(variable, "1")

from nowcastlib.publish.contents import NEEDS_OWN_DATA  # noqa: E402

# nbval checks every notebook but those whose data cannot ship.
collect_ignore = [f"notebooks/{name}.ipynb" for name in NEEDS_OWN_DATA]
# The search for docstrings' examples imports each file, which would run a notebook or the command.
collect_ignore += ["nowcastlib/__main__.py"]
collect_ignore_glob = ["notebooks/*.py", "tests/formats/*.py"]
collect_ignore += ["notebooks/out"]  # where the tutorial writes its report
