"""Images from a notebook or from files, never from an address."""

import re
from base64 import b64decode, b64encode
from io import BytesIO
from pathlib import Path
from typing import Any
from urllib.parse import quote, unquote, unquote_to_bytes

from nowcastlib.publish.document.pandoc import Node, attributes, node, text
from nowcastlib.publish.document.pdf import rasterised

WIDEST, TALLEST = 595, 800  # a page's room, in pixels of 96 to the inch
_REMOTE = re.compile(r"(?!attachment:|data:)[a-z][a-z\d+.-]+:|[/\\]{2}", re.IGNORECASE)
_SVG = re.compile(r'<svg\b([^>]*?)(?: xmlns="[^"]*"([^>]*))?(>.*?</svg>)', re.DOTALL)


def picture(png: bytes, alt: str, **pairs: str) -> Node:
    address = f"data:image/png;base64,{b64encode(png).decode()}"
    return node("Image", [attributes(pairs=pairs), [text(alt or "An image")], [address, ""]])


def svg_as_images(html: str) -> str:
    """An SVG within HTML may lack the namespace that a file needs."""
    whole = r'<svg xmlns="http://www.w3.org/2000/svg"\1\2\3'
    return _SVG.sub(lambda found: f'<img src="data:,{quote(found.expand(whole))}">', html)


def included(given: dict[str, str], home: Path, attachments: Any, warnings: list[str]) -> Node:
    """The image of an img tag, at the size that it asks for, or else a mark in its place."""
    source, alt = given.get("src", ""), given.get("alt", "")
    try:
        png, width, shape = _as_png(_content(source, home, attachments))
    except (OSError, ValueError, RuntimeError):
        name = "in a cell" if source.startswith("data:") else unquote(source)
        why = "the report fetches nothing" if _REMOTE.match(name) else "it cannot be opened as an image"
        warnings.append(f"The image {name} is left out: {why}. Put a PNG, JPEG or SVG beside the notebook.")
        return text(f"[Image not included: {alt or name}]")
    for side, factor in (("height", shape), ("width", 1)):
        if size := re.fullmatch(r"([1-9]\d*\.?\d*)(px|%)?", given.get(side, "").strip()):
            width = float(size[1]) * factor * (WIDEST / 100 if size[2] == "%" else 1)
    return picture(png, alt, width=f"{min(width, WIDEST, TALLEST * shape) / 96:.2f}in")


def _content(source: str, home: Path, attachments: Any) -> bytes:
    if attached := attachments.get((name := unquote(source)).removeprefix("attachment:")):
        source = "data:;base64," + "".join(next(iter(attached.values())))
    if source.startswith("data:"):  # Jupyter keeps an SVG as text
        head, _, data = source.partition(",")
        return b64decode(data) if "base64" in head and "<" not in data else unquote_to_bytes(data)
    return b"" if _REMOTE.match(name) or not (home / name).is_file() else (home / name).read_bytes()


def _as_png(content: bytes) -> tuple[bytes, float, float]:
    """A PNG, which all three formats take and which can link to nothing, with its width and shape."""
    from PIL import Image, ImageOps

    is_svg = b"<svg" in content[:2000]
    file = BytesIO(rasterised(content) if is_svg else content)
    image = ImageOps.exif_transpose(Image.open(file, formats=["PNG", "JPEG", "GIF", "WEBP", "BMP"]))
    image.convert("RGBA").save(png := BytesIO(), "png")
    return png.getvalue(), image.width / (1 + is_svg), image.width / image.height
