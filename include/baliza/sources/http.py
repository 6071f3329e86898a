"""The HTTP client that every fetcher is given: time-outs, retries, Retry-After and a size cap."""

import time
from collections.abc import Callable, Collection, Iterator
from datetime import UTC, date, datetime
from email.utils import parsedate_to_datetime
from typing import Any, NamedTuple
from urllib.parse import urljoin, urlsplit

import requests
import urllib3
from tenacity import RetryCallState, Retrying, retry_if_exception_type, stop_after_attempt

from baliza.catalog.model import Catalog
from baliza.errors import BlockedError, FetchError
from baliza.intake.grids import MAX_BYTES
from baliza.settings import Settings

USER_AGENT = "Baliza/0.1 (open energy price desk)"
SIMULATED_HEADER = "X-Baliza-Simulated"
_LONGEST_WAIT = 120
_DEADLINE_IN_TIMEOUTS = 10
_RETRIED = (408, 429, 500, 502, 503, 504)


class Download(NamedTuple):
    name: str
    content: bytes
    url: str


class _PassingFault(FetchError):
    def __init__(self, message: str, wait: float = 0) -> None:
        super().__init__(message)
        self.wait = wait


def is_web_page(content: bytes) -> bool:
    return content.lstrip(b"\xef\xbb\xbf \t\r\n")[:1] == b"<"


def _retry_after(header: str) -> float:
    try:
        return (
            float(header) if header.isdigit() else (parsedate_to_datetime(header) - datetime.now(UTC)).total_seconds()
        )
    except (TypeError, ValueError):
        return 0


class Client:
    """Speaks to one publisher, at its own address or at the one set in its place."""

    def __init__(self, settings: Settings, publisher: str, own_url: str) -> None:
        self.base = settings.source_url(publisher) or own_url
        self._is_mirror = self.base != own_url
        self._own_domain = str(urlsplit(own_url).hostname).partition(".")[2]
        self._simulated = settings.simulated
        self._timeout = settings.number("HTTP_TIMEOUT", 60) or 60
        self._max_bytes = settings.number("HTTP_MAX_BYTES", MAX_BYTES)
        backoff = settings.number("HTTP_BACKOFF", 2)

        def wait(state: RetryCallState) -> float:
            assert state.outcome
            return max(getattr(state.outcome.exception(), "wait", 0), backoff * 2 ** (state.attempt_number - 1))

        self._retrying = Retrying(
            stop=stop_after_attempt(int(settings.number("HTTP_RETRIES", 3)) + 1),
            wait=wait,
            retry=retry_if_exception_type(_PassingFault),
            reraise=True,
        )

    def link(self, address: str) -> str:
        """A link from the publisher's own listing. It may lead only to the publisher, or to the mirror in use."""
        url = urlsplit(urljoin(f"{self.base}/", address))
        at_base = url.netloc == urlsplit(self.base).netloc
        if not at_base and not (url.scheme == "https" and str(url.hostname).endswith(f".{self._own_domain}")):
            raise FetchError(f"the listing links to {url.scheme}://{url.hostname}, which is not the publisher's")
        if url.geturl().startswith(f"{self.base}/") or not self._is_mirror:
            return url.geturl()
        return self.base + url._replace(scheme="", netloc="").geturl()

    def get(
        self, name: str, path: str, *, absent: Collection[int] = (), web_page: bool = False, post: Any = None
    ) -> Download | None:
        """None if the status is one of `absent`."""
        url = path if "://" in path.partition("?")[0] else f"{self.base}/{path}"
        content = self._retrying(self._attempt, url, absent, web_page, post)
        return None if content is None else Download(name, content, url)

    def need(self, name: str, path: str, *, web_page: bool = False, post: Any = None) -> Download:
        download = self.get(name, path, web_page=web_page, post=post)
        assert download
        return download

    def _attempt(self, url: str, absent: Collection[int], web_page: bool, post: Any) -> bytes | None:
        method = "GET" if post is None else "POST"
        headers = {"User-Agent": USER_AGENT}
        try:
            with requests.request(method, url, json=post, headers=headers, timeout=self._timeout, stream=True) as reply:
                content = self._body(reply)
        except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
            raise _PassingFault(f"{url}: {self._cause_of(error)} ({type(error).__name__})") from error
        status = reply.status_code
        if SIMULATED_HEADER in reply.headers and not self._simulated:
            raise FetchError(f"{url} serves simulated data, and this is not a demo store")
        if status in absent:
            return None
        if status == 403 or (is_web_page(content) and b"Acesso bloqueado" in content):
            raise BlockedError(f"{url}: the site refuses scripts (HTTP {status})")
        if status in _RETRIED:
            wait = _retry_after(reply.headers.get("Retry-After", ""))
            if wait > _LONGEST_WAIT:
                raise FetchError(f"{url}: HTTP {status}, and the site asks for a wait of {wait:.0f} s")
            raise _PassingFault(f"{url}: HTTP {status}", wait)
        if status != 200:
            said = "" if is_web_page(content) else " ".join(content[:300].decode(errors="replace").split())
            raise FetchError(f"{url}: HTTP {status} {said}".strip())
        if is_web_page(content) and not web_page:
            raise _PassingFault(f"{url}: a web page came in place of the data")
        return content

    def _cause_of(self, error: Exception) -> str:
        if isinstance(error, requests.Timeout | urllib3.exceptions.TimeoutError):
            return f"no answer in {self._timeout:g} s"
        if isinstance(error, urllib3.exceptions.ProtocolError):
            return "the reply was cut short"
        return "no connection"

    def _body(self, reply: requests.Response) -> bytes:
        deadline = time.monotonic() + self._timeout * _DEADLINE_IN_TIMEOUTS
        body = bytearray()
        # read1 returns what has arrived, so a reply that trickles still meets the deadline.
        while chunk := reply.raw.read1(2**16, decode_content=True):
            body += chunk
            if len(body) > self._max_bytes:
                raise FetchError(f"{reply.url}: the reply is larger than the cap of {self._max_bytes:,.0f} bytes")
            if time.monotonic() > deadline:
                raise _PassingFault(f"{reply.url}: the reply is too slow")
        return bytes(body)


Fetch = Callable[[Client, Catalog, date, date], Iterator[Download]]
