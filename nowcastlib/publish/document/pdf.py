"""The report as a PDF: pandoc writes Typst, and Typst sets it."""

import json
import re
import tempfile
from base64 import b64decode
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import typst

from nowcastlib.errors import NowcastError
from nowcastlib.paths import TEMPLATES
from nowcastlib.publish.document import grids, pandoc
from nowcastlib.publish.document.pandoc import Node, node, words
from nowcastlib.publish.jupyter import TINTS

# Matplotlib's DejaVu adds Greek, Cyrillic, Arabic and Hebrew to Typst's own fonts.
FONTS = Path(str(getattr(find_spec("matplotlib"), "origin", ""))).parent / "mpl-data" / "fonts" / "ttf"
TEMPLATE = TEMPLATES / "report.typ"
STYLES = re.findall(r"#let ([\w-]+)-style", TEMPLATE.read_text(encoding="utf-8"))  # one function to a class
_POSSESSIVE = re.compile(r"(?<=\w)'(?=s\b)|(?<=\ws)'(?!\S)")
CELLS = {verdict: ["typst:fill", f'rgb("{tint}")'] for verdict, tint in TINTS.items()}
CELLS |= {"group": ["typst:stroke", "(bottom: 0.3pt)"], "opens": ["typst:stroke", "(top: 0.3pt + gray)"]}
_BEYOND_LATIN = re.compile("[^\x00-\u024f\u2000-\u22ff]")


def typeset(body: list[Node], meta: dict[str, Node], look: str, warnings: list[str]) -> bytes:
    """Maths that Typst cannot set stands as its source, and characters that no font has are named."""
    rare, lacking = _beyond_the_fonts(words([body, list(meta.values())]))
    if lacking:
        message = "No font here has {}, so the PDF has boxes. The HTML and Word files are whole."
        warnings.append(message.format(lacking[:20]))
        body = [pandoc.div("warning", pandoc.paragraph(message.format("some characters"))), *body]
    fonts = typst.Fonts(include_system_fonts=bool(rare), font_paths=[FONTS])  # a machine's own fonts vary
    meta = meta | {look: node("MetaBool", True)}  # report, article or supplement
    if isinstance(pdf := _compiled(body, meta, fonts), bytes):
        return pdf
    unset = [m for m in pandoc.find(body, "Math") if isinstance(_compiled([pandoc.plain(m)], {}, fonts), str)]
    warnings += [f"The PDF shows this maths as it was typed: {maths['c'][1]}" for maths in unset]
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
    tree: Any = [body, *meta.values()]
    for step in (_fitted, lambda item: _dress(item, files), _quoted):  # each hides what the last one reads
        tree = pandoc.walk(tree, step)
    options = ("--to=typst", "--syntax-highlighting=idiomatic", f"--template={TEMPLATE}")
    files["main.typ"] = pandoc.write(tree[0], dict(zip(meta, tree[1:], strict=True)), *options)
    try:
        return _run(files, font_paths=fonts)
    except typst.TypstError as error:
        return error.message


def _fitted(item: Node) -> list[Node] | None:
    if item["t"] != "Table":
        return None
    for (_, classes, _), cells in grids.rows_of(item):
        for _, styles, pairs in (cell[0] for cell in cells):
            pairs[:] = [CELLS[style] for style in styles + classes if style in CELLS]
    call = f"#fitted({len(item['c'][3][1])}, {{:.2f}})["
    return [n for panel, scale in grids.fitted(item) for n in _raw("Block", call.format(scale), panel, "]")]


def _dress(item: Node, files: dict[str, bytes]) -> list[Node] | None:
    match item["t"], item.get("c"):
        case "Image", [[_, _, pairs], alt, [address, _]]:
            given = dict(pairs)
            vector, foot = given.get("vector"), given.get("foot", 0)
            content = Path(vector).read_bytes() if vector else b64decode(address.partition(",")[2])
            files[name := f"{len(files)}.{'pdf' if vector else 'png'}"] = content
            return _raw("Inline", f'#picture("{name}", {_literal(words(alt))}, {given["width"]}, {foot});')
        case "Div", [[anchor, [style], _], content] if style in STYLES:
            return _raw("Block", f"#{style}-style[", *content, f"] <{anchor}>" if anchor else "]")
        case "Span", [[_, [style], _], content] if style in STYLES:
            return _raw("Inline", f"#{style}-style[", *content, "];")
    return None


def _quoted(item: Node) -> list[Node] | None:
    """Anything but a plain word goes to Typst as a string, so that no escape can be missed."""
    if item["t"] != "Str" or item["c"].isalpha():
        return None
    return _raw("Inline", "#" + _literal(_POSSESSIVE.sub("\u2019", item["c"])) + ";")


def _raw(kind: str, *parts: Node | str) -> list[Node]:
    """Typst source around some nodes. `kind` is Block or Inline."""
    return [node(f"Raw{kind}", ["typst", part]) if isinstance(part, str) else part for part in parts]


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
