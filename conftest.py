"""nbval checks every notebook but those whose data cannot ship."""

from nowcastlib.publish.reproduce import NEEDS_OWN_DATA

collect_ignore = [f"notebooks/{name}.ipynb" for name in NEEDS_OWN_DATA]
