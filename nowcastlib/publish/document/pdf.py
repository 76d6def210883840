"""The report as a PDF: pandoc writes Typst, and Typst sets it."""

import json
import re
import tempfile
from base64 import b64decode
from collections.abc import Callable
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import typst

from nowcastlib.errors import NowcastError
from nowcastlib.paths import TEMPLATES
from nowcastlib.publish.document import grids, pandoc
from nowcastlib.publish.document.pandoc import Node, node, style_of, words
from nowcastlib.publish.jupyter import TINTS

# Matplotlib's DejaVu adds Greek, Cyrillic, Arabic and Hebrew to Typst's own fonts.
FONTS = Path(str(getattr(find_spec("matplotlib"), "origin", ""))).parent / "mpl-data" / "fonts" / "ttf"
TEMPLATE = TEMPLATES / "report.typ"
STYLES = re.findall(r"#let ([\w-]+)-style", TEMPLATE.read_text(encoding="utf-8"))  # one function to a class
_POSSESSIVE = re.compile(r"(?<=\w)'(?=s\b)|(?<=\ws)'(?!\S)")
CELLS = {verdict: ["typst:fill", f'rgb("{tint}")'] for verdict, tint in TINTS.items()}
CELLS |= {"group": ["typst:stroke", "(bottom: 0.3pt)"], "opens": ["typst:stroke", "(top: 0.3pt + gray)"]}
_BEYOND_LATIN = re.compile("[^\x00-\u024f\u2000-\u22ff]")


def typeset(body: list[Node], meta: dict[str, Node], look: str, warn: Callable[[str], None]) -> bytes:
    """Maths that Typst cannot set stands as its source, and characters that no font has are named."""
    rare, lacking = _beyond_the_fonts(words([body, list(meta.values())]))
    if lacking:
        message = "No font here has {}, so the PDF has boxes. The HTML and Word files are whole."
        warn(message.format(lacking[:20]))
        body = [pandoc.div("warning", pandoc.paragraph(message.format("some characters"))), *body]
    fonts = typst.Fonts(include_system_fonts=bool(rare), font_paths=[FONTS])  # a machine's own fonts vary
    meta = meta | {look: node("MetaBool", True)}  # report, article or supplement
    if isinstance(pdf := _compiled(body, meta, fonts), bytes):
        return pdf
    unset = [m for m in pandoc.find(body, "Math") if isinstance(_compiled([pandoc.plain(m)], {}, fonts), str)]
    for maths in unset:
        warn(f"The PDF shows this maths as it was typed: {maths['c'][1]}")
    body = pandoc.walk(body, lambda item: [pandoc.code(item["c"][1])] if item in unset else None)
    if isinstance(pdf := _compiled(body, meta, fonts), str):
        raise NowcastError(f"Typst could not set the report: {pdf}.")
    return pdf


def rasterised(svg: bytes) -> bytes:
    """An SVG as a PNG of twice its size."""
    source = b'#set page(width: auto, height: auto, margin: 0pt)\n#image("image.svg")'
    return _run({"main.typ": source, "image.svg": svg}, format="png", ppi=192)


def _run(files: dict[str, bytes], **options: Any) -> bytes:
    """Typst opens no address, and no file but these."""
    with tempfile.TemporaryDirectory() as folder:
        for name, content in files.items():
            (Path(folder) / name).write_bytes(content)
        return typst.compile(Path(folder) / "main.typ", **options)


def _compiled(body: list[Node], meta: dict[str, Node], fonts: typst.Fonts) -> bytes | str:
    """The PDF, or else Typst's complaint."""
    files: dict[str, bytes] = {}
    dressed = pandoc.walk([body, *meta.values()], lambda item: _dress(item, files))
    body, *values = pandoc.walk(dressed, _quoted)
    options = ("--to=typst", "--syntax-highlighting=idiomatic", f"--template={TEMPLATE}")
    files["main.typ"] = pandoc.write(body, dict(zip(meta, values, strict=True)), *options)
    try:
        return _run(files, font_paths=fonts)
    except typst.TypstError as error:
        return error.message


def _dress(item: Node, files: dict[str, bytes]) -> list[Node] | None:
    style = style_of(item)
    match item["t"], item.get("c"):
        case "Image", [[_, _, pairs], alt, [address, _]]:
            given = dict(pairs)
            vector, foot = given.get("vector"), given.get("foot", 0)
            content = Path(vector).read_bytes() if vector else b64decode(address.partition(",")[2])
            files[name := f"{sha256(content).hexdigest()}.{'pdf' if vector else 'png'}"] = content
            return [_inline(f'#picture("{name}", {_literal(words(alt))}, {given["width"]}, {foot});')]
        case "Table", _:
            return [each for panel, scale in grids.fitted(item) for each in _table(panel, scale)]
        case "Div", [[anchor, _, _], content] if style in STYLES:
            return [_block(f"#{style}-style["), *content, _block(f"] <{anchor}>" if anchor else "]")]
        case "Span", [_, [maths, number]] if style == "equation":
            return [_inline("#numbered["), maths, _inline("]["), number, _inline("];")]
        case "Div", _ if style == "extras":
            return []
        case "Span", [_, content] if style in STYLES:
            return [_inline(f"#{style}-style["), *content, _inline("];")]
    return None


def _table(table: Node, scale: float) -> list[Node]:
    for (_, classes, _), cells in grids.rows_of(table):
        for _, styles, pairs in (cell[0] for cell in cells):
            pairs[:] = [CELLS[style] for style in styles + classes if style in CELLS]
    return [_block(f"#fitted({len(table['c'][3][1])}, {scale:.2f})["), table, _block("]")]


def _quoted(item: Node) -> list[Node] | None:
    """Anything but a plain word goes to Typst as a string, so that no escape can be missed."""
    if item["t"] != "Str" or item["c"].isalpha():
        return None
    return [_inline("#" + _literal(_POSSESSIVE.sub("\u2019", item["c"])) + ";")]


def _block(source: str) -> Node:
    return node("RawBlock", ["typst", source])


def _inline(source: str) -> Node:
    return node("RawInline", ["typst", source])


def _literal(content: str) -> str:
    """A Typst string, in which nothing is markup. It has no control character for JSON to misspell."""
    return json.dumps(pandoc.text(content)["c"], ensure_ascii=False)


def _beyond_the_fonts(content: str) -> tuple[str, str]:
    """The characters that the shipped fonts lack, and those of them that this machine's lack too."""
    if not (unusual := sorted(set(_BEYOND_LATIN.findall(content)))):
        return "", ""
    from matplotlib.font_manager import fontManager, get_font

    rare = "".join(c for c in unusual if not get_font(FONTS / "DejaVuSans.ttf").get_char_index(ord(c)))
    files = {font.fname for font in fontManager.ttflist if "Last Resort" not in font.name}
    return rare, "".join(c for c in rare if not any(get_font(file).get_char_index(ord(c)) for file in files))
