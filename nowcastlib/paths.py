"""Where the shipped notebooks and data are, whether they were edited, and which names this system can use."""

import sys
from hashlib import sha256
from pathlib import Path

from nowcastlib.errors import NowcastError

PACKAGE = Path(__file__).resolve().parent
INSTALLED = (PACKAGE / "bundle").is_dir()
ROOT = PACKAGE / "bundle" if INSTALLED else PACKAGE.parent
DATA = ROOT / "data"
NOTEBOOKS = ROOT / "notebooks"
BIBLIOGRAPHY = NOTEBOOKS / "references.bib"
PAPERS = ("us", "portugal")
CHECKSUMS = DATA / "checksums.sha256"
TEMPLATES = PACKAGE / "publish" / "templates"


def check_spelling(name: str | Path) -> None:
    """Refuse a name that is not text in this system's encoding: it could not be both opened and saved."""
    encoding = sys.getfilesystemencoding()
    try:
        str(name).encode(encoding)
    except UnicodeEncodeError:
        raise NowcastError(
            f"The name {name} is not text in this system's encoding, {encoding}. "
            "Rename it, or choose the locale that it was written in."
        ) from None


def edited_data() -> list[str]:
    """The files of data/ that are not as shipped, including any added."""
    lines = CHECKSUMS.read_text(encoding="utf-8").splitlines()
    shipped = {name: checksum for checksum, name in (line.split(maxsplit=1) for line in lines)}
    present = {
        path.relative_to(DATA).as_posix(): sha256(path.read_bytes()).hexdigest()
        for path in DATA.rglob("*")
        if path.suffix in (".csv", ".toml")
    }
    return sorted(name for name in shipped | present if shipped.get(name) != present.get(name))
