"""HTTP with bounded patience: time-outs, retries and a size limit."""

import time
from contextlib import suppress
from typing import Any, NamedTuple
from urllib.parse import urlsplit

import requests
import urllib3
from requests.adapters import HTTPAdapter
from requests.exceptions import SSLError

from nowcastlib.errors import DownloadError
from nowcastlib.sources.tables.content import check_size
from nowcastlib.sources.tables.messages import gist, without_secrets

BACKOFF_SECONDS = 1.0
MAX_WAIT_SECONDS = 30.0
TIMEOUTS_PER_REPLY = 10  # a reply that trickles in never trips a single time-out
ADVICE = {400: " Check the id.", 404: " Check the id.", 413: " Narrow the key.", 429: " Try again later."}


class Reply(NamedTuple):
    """A complete body, and the address that was asked for it."""

    url: str
    content: bytes


class NotFoundError(DownloadError):
    """The agency has nothing at that address."""


def _refusal(shown: str, response: requests.Response) -> DownloadError:
    """The status, with the agency's own explanation."""
    status = response.status_code
    message = f"{shown} answered {status} {response.reason}.{ADVICE.get(status, '')}"
    with suppress(urllib3.exceptions.HTTPError):
        if said := gist(response.raw.read1(50_000, decode_content=True).decode("utf-8", "replace")):
            message += f" It says: {said!r}"
    return (NotFoundError if status == 404 else DownloadError)(message)


class _BoundedRetry(urllib3.Retry):
    def get_retry_after(self, response: Any) -> float | None:
        with suppress(urllib3.exceptions.InvalidHeader):
            return min(super().get_retry_after(response) or 0, MAX_WAIT_SECONDS)
        return None


class Client(requests.Session):
    """A session that returns a whole reply or raises DownloadError."""

    def __init__(self, timeout: float, retries: int) -> None:
        super().__init__()
        self.timeout, self.max_redirects = timeout, 5
        retry = _BoundedRetry(
            total=retries,
            backoff_factor=BACKOFF_SECONDS,
            backoff_max=MAX_WAIT_SECONDS,
            status_forcelist=(429, 500, 502, 503, 504),
            raise_on_status=False,
        )
        for scheme in ("http://", "https://"):
            self.mount(scheme, HTTPAdapter(max_retries=retry))

    def download(self, url: str) -> Reply:
        """Get one address."""
        shown = without_secrets(url)  # a mirror's login is neither printed nor recorded
        try:
            with self.get(url, timeout=self.timeout, stream=True) as response:
                if response.status_code != 200:
                    raise _refusal(shown, response)
                return Reply(shown, self._body(response))
        except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
            raise DownloadError(f"{urlsplit(url).hostname or shown} {self._cause(error)}.") from None

    def _body(self, response: requests.Response) -> bytes:
        declared = response.raw.length_remaining
        check_size(declared or 0, "the reply")
        body, start, patience = bytearray(), time.monotonic(), TIMEOUTS_PER_REPLY * self.timeout
        while chunk := response.raw.read1(2**16, decode_content=True):
            body += chunk
            check_size(len(body), "the reply")
            if time.monotonic() - start > patience:
                raise DownloadError(f"the reply was not complete after {patience:g} s.")
        if not body:
            raise DownloadError("the reply is empty.")
        # Without a declared length, a broken connection looks like the end, and 123.4 may arrive as 12.
        if declared is None and not response.raw.chunked and not body.endswith((b"\n", b"}", b"]", b">")):
            raise DownloadError("the reply was cut short.")
        return bytes(body)

    def _cause(self, error: Exception) -> str:
        if "timed out" in str(error).lower():
            return f"did not answer within {self.timeout:g} s"
        if isinstance(error, urllib3.exceptions.ProtocolError):
            return "sent a reply that was cut short"
        if isinstance(error, requests.ConnectionError) and not isinstance(error, SSLError):
            return "could not be reached. Check the connection and any proxy"
        return f"failed: {without_secrets(str(error))}"
