"""Where the shipped notebooks and data are, in a checkout or in an installed package."""

from pathlib import Path

PACKAGE = Path(__file__).resolve().parent
INSTALLED = (PACKAGE / "bundle").is_dir()
ROOT = PACKAGE / "bundle" if INSTALLED else PACKAGE.parent
DATA = ROOT / "data"
NOTEBOOKS = ROOT / "notebooks"
PAPERS = ("us", "portugal")
CHECKSUMS = DATA / "checksums.sha256"
TEMPLATES = PACKAGE / "publish" / "templates"
