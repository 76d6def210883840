"""Keeps the names that earlier releases used, so that copies of their notebooks keep running.

`old_names.toml` is the one table of them.
"""

import pkgutil
import sys
from functools import cache, partial
from importlib.machinery import ModuleSpec
from types import ModuleType
from typing import Any


@cache
def moved() -> dict[str, str]:
    import tomllib

    return tomllib.loads((pkgutil.get_data("nowcastlib", "old_names.toml") or b"").decode())


def find(module: str, name: str) -> Any:
    """What a name of an old module is today."""
    if name.startswith("__"):
        raise AttributeError(name)
    place = moved().get(f"{module}:{name}") or f"{moved()[module]}:{name}"
    return pkgutil.resolve_name(f"nowcastlib.{place}")


def method(module: str, name: str) -> Any:
    """An old method, such as Bridge.what_if, that is now a function elsewhere."""
    return lambda *arguments, **options: find(module, name)(*arguments, **options)


class OldModules:
    """Python asks this last, so only for a module that has no file."""

    def find_spec(self, name: str, *_: object) -> ModuleSpec | None:
        is_ours = name.startswith("nowcastlib.") and name.removeprefix("nowcastlib.") in moved()
        return ModuleSpec(name, self) if is_ours else None  # type: ignore[arg-type]

    def create_module(self, spec: ModuleSpec) -> None:
        return None

    def exec_module(self, module: ModuleType) -> None:
        vars(module)["__getattr__"] = partial(find, module.__name__.removeprefix("nowcastlib."))


sys.meta_path.append(OldModules())
