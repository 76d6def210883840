"""Markdown and HTML from a notebook, read into nodes that can neither run nor fetch anything."""

import json
import re
from base64 import b64decode, b64encode
from collections.abc import Callable, Sequence
from dataclasses import dataclass
from io import BytesIO
from pathlib import Path
from typing import Any
from urllib.parse import unquote

from nowcastlib.publish.document import pandoc
from nowcastlib.publish.document.pandoc import Node, attributes, node, text
from nowcastlib.publish.records import Block

_STYLING = re.compile(
    r"</?(a|b|big|center|code|div|em|font|i|mark|p|small|span|strong|su[bp]|u)(\s.*)?>|<!--.*", re.S
)
_MISREAD = re.compile(
    r"```.*?```|\$\$.*?\$\$"  # code and maths stay as they are
    r"|(?P<maths>^\\begin\{(?P<name>(?:equation|align|gather|eqnarray)\*?)\}.*?\\end\{(?P=name)\})"
    r"|(?<=[^\n]\n)(?P<number>\d+)(?=\.\s)",
    re.M | re.S,
)
_UNSEEN = re.compile(r"<(style|script)\b.*?</\1>", re.S | re.I)
_TAG = re.compile(r"\\tag\*?\{([^{}]*)\}")
_REMOTE = re.compile(r"[a-z][a-z\d+.-]+:|[/\\]{2}", re.I)


def parse(sources: Sequence[str]) -> list[list[Node]]:
    """Each source as Jupyter reads a cell, so that an unclosed fence in one spoils no other."""
    mended = [_MISREAD.sub(_as_in_jupyter, source) for source in sources]
    cells = [{"cell_type": "markdown", "metadata": {}, "source": [source]} for source in mended]
    notebook = json.dumps({"nbformat": 4, "nbformat_minor": 4, "metadata": {}, "cells": cells})
    return [cell["c"][1] for cell in pandoc.read(notebook, "ipynb")]


def _as_in_jupyter(found: re.Match[str]) -> str:
    """Mend the two things that pandoc reads otherwise."""
    if found["maths"]:  # an equation environment needs no dollars
        return f"$${found[0]}$$"
    if number := found["number"]:  # a wrapped line that opens with "2025." starts no list
        listed = number == "1" or re.search(rf"^{int(number) - 1}\.\s", found.string[: found.start()], re.M)
        return number if listed else f"{number}\\"
    return found[0]


@dataclass
class Reader:
    """Makes one piece's nodes safe. Images come from the piece or from files, never from an address."""

    piece: Block
    home: Path
    warn: Callable[[str], None]

    def html(self, source: str) -> list[Node]:
        return self.clean(pandoc.read(_UNSEEN.sub("", source), "html-native_divs-native_spans"))

    def clean(self, nodes: list[Node]) -> list[Node]:
        return list(pandoc.walk(_bare(nodes), self._visit))

    def image(self, source: str, alt: str) -> Node:
        try:
            png, width = _as_png(self._bytes(source))
        except (OSError, ValueError, KeyError, RuntimeError):
            name = "a cell's output" if source.startswith("data:") else source
            why = "the report fetches nothing" if _REMOTE.match(name) else "it cannot be opened as an image"
            self.warn(
                f"The image {name} is left out: {why}. Put a PNG, JPEG or SVG file beside the notebook."
            )
            return text(f"[Image not included: {alt or name}]")
        return picture(b64encode(png).decode(), alt, {"width": f"{min(width / 96, 6.2):.2f}in"})

    def _bytes(self, source: str) -> bytes:
        if attached := self.piece.get("attachments", {}).get(source.removeprefix("attachment:")):
            return b64decode("".join(next(iter(attached.values()))))
        if source.startswith("data:"):
            return b64decode(source.partition(",")[2])
        path = self.home / unquote(source)
        if _REMOTE.match(unquote(source)) or not path.is_file():
            raise ValueError(source)
        return path.read_bytes()

    def _visit(self, item: Node) -> list[Node] | None:
        match item["t"], item.get("c"):
            case "Image", [_, alt, [source, _]]:
                return [self.image(source, pandoc.words(alt))]
            case "Math", [{"t": "DisplayMath"}, tex]:
                return [_equation(tex)]
            case "Table", [_, _, columns, *_]:
                for number, column in enumerate(columns):
                    if column[0]["t"] == "AlignDefault":  # as Jupyter sets a DataFrame, or else as prose
                        column[0] = {
                            "t": "AlignRight" if number and self.piece["kind"] == "html" else "AlignLeft"
                        }
                return [pandoc.div("exhibit", item)]
            case "RawBlock", [_, source]:
                return self.html(source)
            case "RawInline", [_, source] if re.fullmatch(r"<br ?/?>", source):
                return [{"t": "LineBreak"}]
            case "RawInline", [_, source] if source.startswith("<img "):
                return pandoc.find(self.html(source), "Image", "Str")
            case "RawInline", [_, source]:
                return [] if _STYLING.fullmatch(source) else [text(source)]
        return None


def picture(png: str, alt: str, pairs: dict[str, str]) -> Node:
    """An image from a PNG in base 64."""
    address = f"data:image/png;base64,{''.join(png.split())}"
    return node("Image", [attributes(pairs=pairs), [text(alt or "An image")], [address, ""]])


def _bare(tree: Any) -> Any:
    """A tree without its ids, classes and attributes, which could carry a script or a style."""
    match tree:
        case [str(), list(), list()]:
            return attributes()
        case list():
            return [_bare(item) for item in tree]
        case {"c": content}:
            return tree | {"c": _bare(content)}
    return tree


def _equation(tex: str) -> Node:
    """Displayed maths, then its number if it has one. Several numbers stay on their own lines."""
    tags = _TAG.findall(tex)
    tex = _TAG.sub("" if len(tags) == 1 else r"\\qquad\\text{(\1)}", tex)
    number = [pandoc.span("number", f"({tags[0]})")] if len(tags) == 1 else []
    return pandoc.span("equation", node("Math", [{"t": "DisplayMath"}, tex.strip()]), *number)


def _as_png(content: bytes) -> tuple[bytes, float]:
    """Any image as a PNG, which all three formats take and which can link to nothing, and its width."""
    from PIL import Image

    scale = 1
    if b"<svg" in content[:2000]:
        from nowcastlib.publish.document.pdf import rasterised

        content, scale = rasterised(content), 2
    image = Image.open(BytesIO(content), formats=["PNG", "JPEG", "GIF", "WEBP", "BMP"])
    image.convert("RGBA").save(png := BytesIO(), "png")
    return png.getvalue(), image.width / scale
