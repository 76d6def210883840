"""The report as a PDF: pandoc writes Typst, and Typst sets it."""

import json
import re
import tempfile
from base64 import b64decode
from collections.abc import Callable, Collection
from dataclasses import dataclass
from hashlib import sha256
from importlib.util import find_spec
from pathlib import Path

import typst

from nowcastlib.errors import NowcastError
from nowcastlib.paths import TEMPLATES
from nowcastlib.publish.document import pandoc
from nowcastlib.publish.document.pandoc import Node, node, style_of, words
from nowcastlib.publish.document.widths import fitted, rows_of, with_widths
from nowcastlib.publish.jupyter import TINTS

# Each of these is a function in templates/report.typ.
STYLES = {"exhibit", "long-exhibit", "page-exhibit", "caption", "note", "output", "references"}
STYLES |= {"lead", "warning", "tile", "value"}
STYLES |= {"claim", "holds", "mixed", "fails", "not-replicated", "cannot-be-tested"}
_PLAIN = re.compile(r"[^\W\d_][^\W_]*[,.]?")
_POSSESSIVE = re.compile(r"(?<=\w)'(?=s\b)|(?<=\ws)'(?!\S)")
_BEYOND_LATIN = re.compile("[^\x00-\u024f\u2000-\u22ff]")


def typeset(body: list[Node], meta: dict[str, Node], figures: Path, warn: Callable[[str], None]) -> bytes:
    """Maths that Typst cannot set stands as its source, and characters that no font has are named."""
    rare = _beyond_shipped_fonts(words([body, list(meta.values())]))
    if lacking := "".join(character for character in rare if not _installed(character)):
        warn(
            message
            := f"No font here has {lacking[:20]}, so the PDF has boxes. The HTML and Word files are whole."
        )
        body = [
            pandoc.div("warning", pandoc.paragraph(message.replace(lacking[:20], "some characters"))),
            *body,
        ]
    with tempfile.TemporaryDirectory() as folder:
        press = _Press(Path(folder), figures, system_fonts=bool(rare))
        try:
            return press.print(body, meta)
        except typst.TypstError:
            press.unset = [maths for maths in pandoc.find(body, "Math") if not press.can_set(maths)]
        for maths in press.unset:
            warn(f"The PDF shows this maths as it was typed: {maths['c'][1]}")
        try:
            return press.print(body, meta)
        except typst.TypstError as error:
            raise NowcastError(f"Typst could not set the report: {error.message}.") from None


def rasterised(svg: bytes) -> bytes:
    """An SVG as a PNG of twice its size. Typst opens no address, and no file outside its folder."""
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "image.typ"
        source.write_bytes(b'#set page(width: auto, height: auto, margin: 0pt)\n#image("image.svg")')
        source.with_suffix(".svg").write_bytes(svg)
        return typst.compile(source, format="png", ppi=192)


@dataclass
class _Press:
    folder: Path  # all that Typst can read
    figures: Path
    system_fonts: bool  # only when needed, since they differ between machines
    unset: Collection[Node] = ()

    def print(self, body: list[Node], meta: dict[str, Node]) -> bytes:
        options = (f"--template={TEMPLATES / 'report.typ'}",)
        body = pandoc.walk(pandoc.walk(body, self._dress), _quoted)
        meta = {key: pandoc.walk(pandoc.walk(value, self._dress), _quoted) for key, value in meta.items()}
        source = self.folder / "report.typ"
        source.write_bytes(
            pandoc.write(body, meta, "--to=typst", "--syntax-highlighting=idiomatic", *options)
        )
        fonts = typst.Fonts(include_system_fonts=self.system_fonts, font_paths=[_shipped_fonts()])
        return typst.compile(source, root=self.folder, font_paths=fonts)

    def can_set(self, maths: Node) -> bool:
        try:
            return bool(self.print([pandoc.paragraph(maths)], {}))
        except typst.TypstError:
            return False

    def _dress(self, item: Node) -> list[Node] | None:
        style = style_of(item)
        match item["t"], item.get("c"):
            case "Math", [_, tex] if item in self.unset:
                return [pandoc.code(tex)]
            case "Image", [[_, _, pairs], alt, [address, _]]:
                return [self._image(dict(pairs), alt, address)]
            case "Table", _:
                return self._table(item)
            case "Div", _ if style == "extras":
                return []
            case "Div", [_, tiles] if style == "tiles":
                return [_raw("Block", "#tiles["), *tiles, _raw("Block", "]")]
            case "Div", [[anchor, _, _], content] if style in STYLES:
                return [
                    _raw("Block", f"#{style}-style["),
                    *content,
                    _raw("Block", f"] <{anchor}>" if anchor else "]"),
                ]
            case "Span", [_, content] if style in STYLES:
                return [_raw("Inline", f"#{style}-style["), *content, _raw("Inline", "];")]
            case "Span", [_, [maths, number]] if style == "equation":
                return [
                    _raw("Inline", "#numbered["),
                    maths,
                    _raw("Inline", "]["),
                    number,
                    _raw("Inline", "];"),
                ]
        return None

    def _image(self, pairs: dict[str, str], alt: list[Node], address: str) -> Node:
        vector = pairs.get("vector")
        content = (self.figures / vector).read_bytes() if vector else b64decode(address.partition(",")[2])
        name = f"{sha256(content).hexdigest()}.{'pdf' if vector else 'png'}"
        (self.folder / name).write_bytes(content)
        return _raw(
            "Inline", f'#picture("{name}", {_literal(words(alt))}, {pairs["width"]}, {pairs.get("foot", 0)});'
        )

    def _table(self, table: Node) -> list[Node]:
        shares, scale = fitted(table)
        heads = len(table["c"][3][1])
        for (_, classes, _), cells in rows_of(table):
            for _, styles, pairs in (cell[0] for cell in cells):
                pairs += [["typst:fill", f'rgb("{TINTS[style]}")'] for style in styles if style in TINTS]
                pairs += [["typst:stroke", "(bottom: 0.3pt)"]] * ("group" in styles)
                pairs += [["typst:stroke", "(top: 0.3pt + gray)"]] * ("opens" in classes)
        return [
            _raw("Block", f"#fitted({heads}, {scale:.2f})["),
            with_widths(table, shares),
            _raw("Block", "]"),
        ]


def _quoted(item: Node) -> list[Node] | None:
    """Anything but a plain word goes to Typst as a string, so that no escape can be missed."""
    if item["t"] == "Str" and not _PLAIN.fullmatch(item["c"]):
        content = _POSSESSIVE.sub("\u2019", item["c"])
        return [_raw("Inline", f"#{_literal(content)};")]
    return None


def _raw(kind: str, source: str) -> Node:
    return node(f"Raw{kind}", ["typst", source])


def _literal(content: str) -> str:
    """A Typst string, in which nothing is markup. It has no control character for JSON to misspell."""
    return json.dumps(pandoc.text(content)["c"], ensure_ascii=False)


def _shipped_fonts() -> Path:
    """Matplotlib's DejaVu adds Greek, Cyrillic, Arabic and Hebrew to Typst's own fonts."""
    package = find_spec("matplotlib")
    return Path(str(package and package.origin)).parent / "mpl-data" / "fonts" / "ttf"


def _beyond_shipped_fonts(content: str) -> list[str]:
    if not (rare := sorted(set(_BEYOND_LATIN.findall(content)))):
        return []
    from matplotlib.ft2font import FT2Font

    font = FT2Font(str(_shipped_fonts() / "DejaVuSans.ttf"))
    return [character for character in rare if not font.get_char_index(ord(character))]


def _installed(character: str) -> bool:
    from matplotlib.font_manager import fontManager, get_font

    files = {font.fname for font in fontManager.ttflist if "Last Resort" not in font.name}
    return any(get_font(file).get_char_index(ord(character)) for file in files)
