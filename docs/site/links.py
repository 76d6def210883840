"""Links as the repository has them, made to work in the site, and the check that all of them do."""

import os
import re
import shutil
from collections.abc import Iterator
from functools import cache
from pathlib import Path
from urllib.parse import unquote, urlsplit

from bs4 import BeautifulSoup

from docs.site.pages import page_name
from nowcastlib.paths import NOTEBOOKS, ROOT
from nowcastlib.publish.contents import NEEDS_OWN_DATA


def in_site(address: str, page: str) -> str:
    """Where a link on a page leads: to the page that shows its file, or else to the file itself."""
    link, home = urlsplit(address), (ROOT / page).parent
    if link.scheme or link.netloc:
        return address
    name = page_name(Path(os.path.normpath(home / unquote(link.path)))) if link.path else page
    if name is None:
        return address
    anchor = link.fragment * (name.removeprefix("notebooks/") not in NEEDS_OWN_DATA)  # it has no outputs
    if (ROOT / f"{name}.ipynb").exists():
        # A notebook may link to another's exhibit by its name alone, and Jupyter keeps a heading's capitals.
        name, anchor = _exhibits().get(anchor, name), re.sub(r"[^\w-]", "", unquote(anchor).lower())
    return Path(os.path.relpath(ROOT / f"{name}.html", home)).as_posix() + f"#{anchor}" * bool(anchor)


@cache
def _exhibits() -> dict[str, str | None]:
    """The page of each exhibit, by its name."""
    notebooks = (path for path in sorted(NOTEBOOKS.rglob("*.ipynb")) if path.with_suffix(".py").exists())
    ids = re.compile(r'<p id=\\"(\w+)')
    return {name: page_name(path) for path in notebooks for name in ids.findall(path.read_text("utf-8"))}


@cache
def _read(page: Path) -> tuple[set[str], set[str], set[str]]:
    """A page's anchors, its links, and what it loads."""
    html = BeautifulSoup(page.read_bytes(), "html.parser")
    anchors, links = (
        {str(tag[key]) for tag in html.select(f"[{key}]:not(link, use)")} for key in ("id", "href")
    )
    return anchors, links, {str(tag.get("src") or tag["href"]) for tag in html.select("[src], link[href]")}


def _local(site: Path) -> Iterator[tuple[Path, str, Path]]:
    """Each page's addresses within the site, and their files."""
    for page in sorted(site.rglob("*.html")):
        for address in sorted(_read(page)[1] | _read(page)[2]):
            link = urlsplit(address)
            if not (link.scheme or link.netloc):
                yield page, address, Path(os.path.normpath(page.parent / unquote(link.path or page.name)))


def copy_linked_files(site: Path) -> None:
    """Put each of the repository's files that a page offers at the same place in the site."""
    for _, _, file in list(_local(site)):
        if file.is_relative_to(site) and not file.exists() and (ROOT / file.relative_to(site)).is_file():
            file.parent.mkdir(parents=True, exist_ok=True)
            shutil.copyfile(ROOT / file.relative_to(site), file)


def faults(site: Path) -> list[str]:
    """Every dead link, and all that a page would fetch from the network."""
    found = []
    for page, address, file in _local(site):
        anchor = unquote(urlsplit(address).fragment)
        is_there = file.is_file() and file.is_relative_to(site)
        if not is_there or (anchor and file.suffix == ".html" and anchor not in _read(file)[0]):
            found.append(f"{page.relative_to(site)}: the link to {address} leads nowhere")
    for page in sorted(site.rglob("*.html")):
        remote = (address for address in _read(page)[2] if urlsplit(address).netloc)
        found += [f"{page.relative_to(site)}: it loads {address} from the network" for address in remote]
    return found
