"""Running pandoc, and building the tree that it reads: https://pandoc.org/using-the-pandoc-api.html"""

import json
import os
import re
import subprocess
from collections.abc import Callable
from importlib.metadata import distribution
from typing import Any, TypeAlias

from nowcastlib.errors import NowcastError
from nowcastlib.paths import TEMPLATES

Node: TypeAlias = dict[str, Any]
SPACE: Node = {"t": "Space"}


def run(source: str, *options: str) -> bytes:
    """Pandoc's output. Its sandbox lets it open no address, and no file but those in `options`."""
    # pypandoc would prefer any newer pandoc on this machine, and the report would vary with it.
    program = str(distribution("pypandoc_binary").locate_file("pypandoc/files/pandoc"))
    done = subprocess.run(
        [program, "--sandbox", "--quiet", f"--data-dir={TEMPLATES}", "--eol=lf", "--output=-", *options],
        input=source.encode(errors="replace"),
        capture_output=True,
        env=os.environ | {"SOURCE_DATE_EPOCH": "315532800"},  # the earliest date that a zip file can hold
    )
    if done.returncode:
        raise NowcastError(f"Pandoc failed: {done.stderr.decode(errors='replace').strip()}")
    return done.stdout


def write(blocks: list[Node], meta: dict[str, Node], *options: str) -> bytes:
    tree = {"pandoc-api-version": [1, 23], "meta": meta, "blocks": blocks}
    return run(json.dumps(tree), "--from=json", "--wrap=none", *options)


def walk(tree: Any, visit: Callable[[Node], list[Node] | None]) -> Any:
    """A copy of a tree, in which `visit` may replace each node, innermost first."""
    if isinstance(tree, dict):
        return tree | {"c": walk(tree["c"], visit)} if "c" in tree else tree
    if not isinstance(tree, list):
        return tree
    copy: list[Any] = []
    for item in (walk(item, visit) for item in tree):
        replacement = visit(item) if isinstance(item, dict) and "t" in item else None
        copy += [item] if replacement is None else replacement
    return copy


def find(tree: Any, *kinds: str) -> list[Node]:
    """The nodes of some kinds, in reading order."""
    if isinstance(tree, dict):
        return [tree] if tree.get("t") in kinds else find(tree.get("c"), *kinds)
    return [found for item in tree for found in find(item, *kinds)] if isinstance(tree, list) else []


def words(tree: Any) -> str:
    """A tree's text, without its form."""
    found = find(tree, "Str", "Code", "Math", "Space", "SoftBreak", "LineBreak")
    return "".join(n["c"] if n["t"] == "Str" else n["c"][1] if "c" in n else " " for n in found)


def node(kind: str, content: Any) -> Node:
    return {"t": kind, "c": content}


def attributes(style: str = "", anchor: str = "", pairs: dict[str, str] | None = None) -> list[Any]:
    return [anchor, style.split(), [list(pair) for pair in (pairs or {}).items()]]


def text(content: str) -> Node:
    """Text that no writer can take for markup, without control characters."""
    return node("Str", re.sub("[\x00-\x1f\x7f-\x9f\u2028\u2029\ufffe\uffff]", " ", content))


def inlines(parts: tuple[Node | str, ...]) -> list[Node]:
    return [text(part) if isinstance(part, str) else part for part in parts if part]


def paragraph(*parts: Node | str) -> Node:
    return node("Para", inlines(parts))


def plain(*parts: Node | str) -> Node:
    return node("Plain", inlines(parts))


def listing(source: str, language: str = "") -> Node:
    return node("CodeBlock", [attributes(language), source])


def heading(level: int, anchor: str, *parts: Node | str) -> Node:
    return node("Header", [level, attributes(anchor=anchor), inlines(parts)])


def code(content: str) -> Node:
    return node("Code", [attributes(), content])


def link(target: str, *parts: Node | str, **pairs: str) -> Node:
    return node("Link", [attributes(pairs=pairs), inlines(parts), [target, ""]])


def span(style: str, *parts: Node | str) -> Node:
    return node("Span", [attributes(style), inlines(parts)])


def div(style: str, *blocks: Node, anchor: str = "") -> Node:
    return node("Div", [attributes(style, anchor), list(blocks)])
