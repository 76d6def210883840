"""Refresh a folder of series from their agencies."""

import datetime
from collections.abc import Callable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from pathlib import Path

from nowcastlib.errors import DownloadError, NowcastError
from nowcastlib.sources.agencies import Source
from nowcastlib.sources.download import Download, download_series, download_vintage
from nowcastlib.sources.store import Store
from nowcastlib.sources.web import Client, NotFoundError

# Days from the end of a series' last period within which even a slow agency adds the next.
LONGEST_SILENCE = {"D": 45, "M": 150, "Q": 240, "Y": 900}


def fetch(
    sources: Mapping[str, Source],
    folder: Path,
    *,
    vintages: Sequence[datetime.date] = (),
    progress: Callable[[str], None] = print,
    timeout: float = 30,
    retries: int = 3,
) -> None:
    """Write each source to `folder` as a `date,value` file named by its key.

    For each day in `vintages`, every FRED series as it then stood is merged into
    `folder/vintages/<name>`, unless it had not yet begun. A failed or partial reply leaves its file
    as it was; the other series are still fetched, and one DownloadError at the end lists what
    failed. `timeout` is in seconds.
    """
    store = Store(Path(folder))
    failures: list[str] = []

    @contextmanager
    def attempt(subject: str) -> Iterator[None]:
        try:
            yield
        except (NowcastError, OSError) as error:
            failures.append(f"{subject}: {error}")
            progress("  failed")

    with Client(timeout, retries) as client:
        for position, (name, source) in enumerate(sources.items(), start=1):
            progress(f"[{position}/{len(sources)}] {name} from {source.agency} {source.id}")
            download = None
            with attempt(name):
                download = download_series(client, source)
                store.save_series(name, source, download)
                _report(name, download, progress)
            if vintages and source.agency != "fred":
                progress("  no vintages: only FRED series have them")
                continue
            downloads: list[Download] = []
            for day in sorted(set(vintages)):
                progress(f"  vintage of {day}")
                with attempt(f"{name}, vintage of {day}"):
                    try:
                        downloads.append(download_vintage(client, source, day))
                    except NotFoundError:
                        if downloads or not download:  # the series had begun, or may not exist at all
                            raise
                        progress(f"  skipped: ALFRED has no vintage of {source.id} as early as {day}")
            if downloads:
                with attempt(f"vintages/{name}"):
                    store.save_vintages(name, source, downloads)
    if failures:
        count = "1 download" if len(failures) == 1 else f"{len(failures)} downloads"
        raise DownloadError("\n  ".join([f"{count} failed and replaced nothing:", *failures]))


def _report(name: str, download: Download, progress: Callable[[str], None]) -> None:
    series, last = download.series, download.series.index[-1]
    progress(f"  {series.name}: {series.count()} values, {series.index[0]} to {last}")
    if (datetime.date.today() - last.end_time.date()).days > LONGEST_SILENCE[last.freqstr[0]]:
        progress(f"  Warning: {name} ends in {last}, so it seems to have stopped. Look for its successor.")
