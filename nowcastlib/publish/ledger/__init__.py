"""The papers' published numbers and claims, beside ours."""

from functools import partial

from nowcastlib.old_names import find

__getattr__ = partial(find, "publish.ledger")  # this folder took the name of a module
