"""Where the shipped notebooks and data are, and which names this system can use."""

import sys
from pathlib import Path

from nowcastlib.errors import NowcastError

PACKAGE = Path(__file__).resolve().parent
INSTALLED = (PACKAGE / "bundle").is_dir()
ROOT = PACKAGE / "bundle" if INSTALLED else PACKAGE.parent
DATA = ROOT / "data"
NOTEBOOKS = ROOT / "notebooks"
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
