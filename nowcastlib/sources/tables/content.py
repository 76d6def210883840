"""A file's bytes, unpacked and decoded, within a size limit."""

import gzip
import io
import json
import re
import zipfile
import zlib
from contextlib import suppress
from pathlib import Path

from nowcastlib.errors import DataError
from nowcastlib.sources.tables.messages import gist, listing, option

MAX_BYTES = 200 * 2**20
ENCODING = option("encoding")

WESTERN_PAGES = ("cp1252", "mac_roman", "cp850")
WESTERN_LETTER = re.compile("[áàâãäçéèêíñóôõöúüßÁÇÉÍÓÚºª°€£\xa0\u2013]")
WEB_PAGE = r"(?is)(?=\s*<).{0,4000}<((!doctype )?html|head|body|title|h1|table|div|script|meta)[\s>]"
ZIP_SIGNATURE = b"PK\x03\x04"
WORKBOOK_SIGNATURES = (ZIP_SIGNATURE, b"\xd0\xcf\x11\xe0")


def load(path: Path) -> bytes:
    """Read a file, refusing an oversized one before any of it is read."""
    try:
        check_size(path.stat().st_size)
        with path.open("rb") as file:
            content = file.read(MAX_BYTES + 1)  # a pipe reports no size
    except FileNotFoundError:
        raise DataError("there is no such file.") from None
    except OSError as error:
        cause = "it is a folder" if path.is_dir() else error.strerror
        raise DataError(f"the file cannot be opened: {cause}.") from None
    check_size(len(content))
    return content


def check_size(size: int, what: str = "the file") -> None:
    """Refuse more than `MAX_BYTES`."""
    if size > MAX_BYTES:
        raise DataError(f"{what} is over the limit of {MAX_BYTES / 2**20:g} MB. Export fewer series.")


def unpack(content: bytes) -> bytes:
    """Undo gzip, or a zip around one table. A workbook is measured and left as it is."""
    try:
        if content.startswith(b"\x1f\x8b"):
            content = gzip.GzipFile(fileobj=io.BytesIO(content)).read(MAX_BYTES + 1)
            check_size(len(content), "the unpacked file")
        if content.startswith(ZIP_SIGNATURE):
            with zipfile.ZipFile(io.BytesIO(content)) as archive:
                check_size(sum(member.file_size for member in archive.infolist()), "the unpacked file")
                if not {"xl/workbook.xml", "content.xml"} & set(archive.namelist()):
                    return archive.read(_only_table(archive.namelist()))
    except (OSError, EOFError, RuntimeError, zlib.error, zipfile.BadZipFile) as error:
        raise DataError(f"the file is damaged or cut short ({error}). Download or save it again.") from None
    return content


def _only_table(members: list[str]) -> str:
    tables = [name for name in members if re.fullmatch(r"(?i)(?!.*__MACOSX).*\.([ct]sv|dta|parquet)", name)]
    tables = [name for name in tables if "metadata" not in name.lower()] or tables
    if len(tables) > 1:
        raise DataError(f"the archive holds several tables: {listing(tables)}. Unpack the one you want.")
    if not tables:
        raise DataError("this is neither a workbook (xlsx, xls, ods) nor a zipped table. Save it as CSV.")
    return tables[0]


def decode(content: bytes, encoding: str | None) -> str:
    """The text of a table, with `\\n` line ends. Web pages and binary formats are refused."""
    if content.startswith(b"%PDF"):
        raise DataError("this is a PDF document. Save the table as plain xlsx or CSV.")
    encoding = encoding or _detect_encoding(content)
    try:
        text = content.decode(encoding)
    except LookupError:
        raise DataError(f"there is no encoding '{encoding}'. Try utf-8, cp1252 or utf-16.") from None
    except UnicodeError as error:
        row = 1 + content.count(b"\n", 0, getattr(error, "start", 0))
        raise DataError(f"row {row} is not {encoding} text. Correct it, or give {ENCODING}.") from None
    text = text.replace("\ufeff", "").replace("\r\n", "\n").replace("\r", "\n").rstrip("\x1a")
    if "\0" in text:
        raise DataError(f"this is not a text table. If it is, give {ENCODING}.")
    if not text or text.isspace():
        raise DataError("the file is empty.")
    if re.match(WEB_PAGE, text):
        raise DataError(f"this is an HTML page: {gist(text)!r}. Download again, or save its table as xlsx.")
    if re.match(r"\s*(<\?xml|<[\w:]+\s+xmlns)", text):
        raise DataError(f"this is XML, perhaps an agency's error: {gist(text)!r}. Download the data as CSV.")
    return text


def _detect_encoding(content: bytes) -> str:
    if (encoding := json.detect_encoding(content)) != "utf-8":  # by a byte order mark, or by zero bytes
        return encoding.removesuffix("-sig")
    try:
        content.decode("utf-8")
    except UnicodeDecodeError:
        if not re.search(rb"[\xc2\xc3][\xa0-\xbf]", content):  # else it is UTF-8 with a stray byte
            return _code_page(content)
    return "utf-8"


def _code_page(content: bytes) -> str:
    """An Eastern page in which a number is followed by the character for year, month or 10^8.

    Failing that, the Western one that gives the most familiar letters. Digits are the same in all of them.
    """
    for page in ("cp932", "gb18030", "cp950", "cp949"):
        with suppress(UnicodeDecodeError):
            if re.search(r"\d ?[年暦月億亿년]", content.decode(page)[:100_000]):
                return page
    accents = content.translate(None, bytes(range(128)))[:10_000]
    if re.search(rb"[\x80-\x9f\xa1-\xff]{4}", content[:100_000]):  # no Western word has four accents in a row
        raise DataError(f"the text is neither Unicode nor Western European. Give {ENCODING}, such as cp1251.")
    return max(WESTERN_PAGES, key=lambda page: len(WESTERN_LETTER.findall(accents.decode(page, "replace"))))
