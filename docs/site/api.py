"""The API reference: every public name, under the topic of the module that defines it."""

import inspect
from typing import Any

import nowcastlib as nc
from nowcastlib.publish import plots

# Each topic's page, title, and the modules or folders that it covers.
TOPICS = {
    "nowcast": ("A desk's nowcast", "desk"),
    "data": ("Reading and preparing data", "sources series panel fill seasons"),
    "studies": ("Studies and calendars", "study releases information_set vintages"),
    "models": ("The papers' models", "models"),
    "extensions": ("Further models", "extensions"),
    "evaluation": ("Backtests, scores and tests", "backtesting scores sweeps"),
    "exhibits": ("Exhibits", "publish"),
    "errors": ("Errors and warnings", "errors"),
}


def pages() -> dict[str, str]:
    """By name, each page's reStructuredText."""
    topic_of = {module: page for page, (_, modules) in TOPICS.items() for module in modules.split()}
    names: dict[str, list[str]] = {page: [] for page in TOPICS}
    for name in sorted(vars(nc)["__all__"], key=str.lower):
        names[topic_of[getattr(nc, name).__module__.split(".")[1]]].append(name)
    texts = {page: _page(TOPICS[page][0], nc, names[page]) for page in TOPICS}
    own = (
        name
        for name, one in inspect.getmembers(plots, inspect.isfunction)
        if one.__module__ == plots.__name__
    )
    texts["plots"] = _page("Plots", plots, [name for name in own if name[0] != "_"])
    return {f"reference/{page}": text for page, text in texts.items()}


def _page(title: str, module: Any, names: list[str]) -> str:
    usage = "import nowcastlib as nc" if module is nc else "from nowcastlib.publish import plots"
    lines = [title, "=" * len(title), "", f"These names come with ``{usage}``.", ""]
    lines += [f".. currentmodule:: {module.__name__}", "", ".. autosummary::", "   :signatures: none", ""]
    lines += [f"   {name}" for name in names]
    for name in names:
        lines += ["", f".. auto{'class' if inspect.isclass(getattr(module, name)) else 'function'}:: {name}"]
    return "\n".join(lines) + "\n"
