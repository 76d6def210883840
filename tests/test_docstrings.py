"""Help at the cursor: what Shift-Tab shows of every public name. The examples run as doctests."""

import inspect
import re

import pytest

import nowcastlib as nc
from nowcastlib.publish import plots

NAMES = {name: getattr(nc, name) for name in nc.__all__}
NAMES |= {
    f"plots.{name}": one
    for name, one in vars(plots).items()
    if inspect.isfunction(one) and one.__module__ == plots.__name__ and name[0] != "_"
}
CLASSES = {
    name: one for name, one in NAMES.items() if inspect.isclass(one) and not issubclass(one, Exception)
}
MEMBERS = {
    f"{name}.{member}": inspect.getattr_static(one, member)
    for name, one in CLASSES.items()
    for member in vars(one)
    if member[0] != "_" and member not in getattr(one, "__dataclass_fields__", ())
}
FUNCTIONS = {
    name: one
    for name, one in (NAMES | MEMBERS).items()
    if inspect.isfunction(one) and one.__name__ != "<lambda>"  # a lambda keeps an old name working
}
MODELS = {name: one for name, one in CLASSES.items() if callable(getattr(one, "nowcast", None))}


def arguments(one):
    return [name for name in inspect.signature(one).parameters if name != "self" and name[0] != "_"]


@pytest.mark.parametrize("name", FUNCTIONS | CLASSES)
def test_every_argument_is_explained(name):
    one = (FUNCTIONS | CLASSES)[name]
    entries = re.findall(r"(?m)^\**(\w[\w, ]*) : ", inspect.getdoc(one).replace("\\*", ""))
    assert set(arguments(one)) <= {word for entry in entries for word in entry.split(", ")}


@pytest.mark.parametrize("name", FUNCTIONS)
def test_what_comes_back_is_explained(name):
    returns = inspect.signature(FUNCTIONS[name]).return_annotation not in (None, "None")
    assert not returns or re.search(r"(Returns|Yields)\n-+\n", inspect.getdoc(FUNCTIONS[name]))


def test_every_property_and_error_has_a_docstring():
    described = NAMES | {name: one for name, one in MEMBERS.items() if hasattr(one, "__get__")}
    assert [name for name, one in described.items() if not one.__doc__ and "lambda" not in repr(one)] == []


@pytest.mark.parametrize("name", [*(name for name in FUNCTIONS if name in nc.__all__), *MODELS])
def test_functions_and_models_have_an_example(name):
    assert ">>> " in NAMES[name].__doc__


@pytest.mark.parametrize("name", FUNCTIONS | MODELS)
def test_signatures_print_short(name):
    one = (FUNCTIONS | MODELS)[name]
    assert len(str(inspect.signature(one))) <= 100 + 45 * len(arguments(one))
