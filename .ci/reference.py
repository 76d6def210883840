"""Take the numbers in figures/ as the committed ones, against which each default rebuild is checked."""

import json

from nowcastlib.paths import ROOT
from nowcastlib.publish.records import write_text
from nowcastlib.publish.runner.reference import REFERENCE, contents

# A line for each file, so that a diff shows which changed.
files = contents(ROOT / "figures")
lines = [f'"{name}":{json.dumps(held, separators=(",", ":"))}' for name, held in files.items()]
write_text(REFERENCE, "{\n" + ",\n".join(lines) + "\n}\n")
print(f"{REFERENCE.relative_to(ROOT)} now holds the numbers of {len(files)} files. Commit it with figures/.")
