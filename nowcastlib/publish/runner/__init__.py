"""Executing notebooks, and putting their outputs in place."""

import sys

# With this optional module, jsonschema spends two seconds on a grammar of web addresses that no notebook's
# schema uses. An entry of None makes importing it fail, as if it were not installed.
sys.modules.setdefault("rfc3987_syntax", None)  # type: ignore[arg-type]
