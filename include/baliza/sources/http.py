"""The HTTP client that every fetcher is given: time-outs, retries, conditional requests and a size cap."""

import hashlib
import re
import time
from collections.abc import Callable, Collection, Iterator
from contextlib import suppress
from datetime import date, timedelta
from decimal import Decimal
from email.utils import parsedate_to_datetime
from typing import Any, NamedTuple
from urllib.parse import urljoin, urlsplit

import msgspec
import requests
import urllib3
from tenacity import RetryCallState, Retrying, retry_if_exception_type

from baliza import clock
from baliza.catalog.model import Catalog
from baliza.errors import BalizaError, BlockedError, FetchError
from baliza.intake.files.open_file import MAX_BYTES
from baliza.messages import Message, Reason, Text, counted_message, message
from baliza.settings import Settings
from baliza.store.folders import Folder

_PRODUCT = "Baliza/0.1"
SIMULATED_HEADER = "X-Baliza-Simulated"
_LONGEST_WAIT = 120
_DEADLINE_IN_TIMEOUTS = 10
_TRIES_IF_HANGING = 2  # each costs a whole time-out
_RETRIED = (408, 429, 500, 502, 503, 504)
_KEPT_FOR = timedelta(days=110)  # how long an earlier request is remembered

HANGS = Reason("source-hangs", "{url}: the source hangs: {how}")
NO_CONTACT = message(
    "contact-not-set",
    "BALIZA_CONTACT is not set. Set it to your email address or web page:"
    " some publishers refuse a client that names no contact, or never answer it.",
)
_BAD_STATUS = Reason("http-status", "{url}: HTTP {status}")
_BAD_STATUS_WITH_REPLY = Reason("http-status-with-reply", "{url}: HTTP {status} {said}")
_ASKS_FOR_WAIT = Reason("site-asks-for-wait", "{url}: HTTP {status}, and the site asks for a wait of {seconds} s")
_REFUSES_SCRIPTS = Reason("site-refuses-scripts", "{url}: the site refuses scripts (HTTP {status})")


class _SavedDownload(msgspec.Struct, frozen=True):
    """An earlier download, with the ETag and date by which its publisher can say that it has not changed."""

    sha256: str
    etag: str
    last_modified: str
    seen: date


class _Notes(msgspec.Struct):
    versions: dict[str, _SavedDownload] = {}  # by address
    absences: dict[str, date] = {}  # the last day on which each address had nothing


class RequestHistory:
    """Remembers a source's earlier requests, in a file beside the archive. Losing the file only costs more requests."""

    def __init__(self, archive: Folder, source: str, today: date) -> None:
        self._archive = archive
        self._name = f"downloads/{source}.json"
        self._today = today
        self._notes = _Notes()
        self._has_changed = False
        with suppress(BalizaError, msgspec.MsgspecError):
            self._notes = msgspec.json.decode(archive.read(self._name), type=_Notes)

    def version_at(self, url: str) -> _SavedDownload | None:
        return self._notes.versions.get(url)

    def content_of(self, version: _SavedDownload) -> bytes | None:
        """The archived bytes, if they are there and whole."""
        with suppress(BalizaError):
            content = self._archive.read(f"raw/{version.sha256[:2]}/{version.sha256}")
            if hashlib.sha256(content).hexdigest() == version.sha256:
                return content
        return None

    def note_version(self, url: str, content: bytes, *, etag: str, last_modified: str) -> None:
        if etag or last_modified or url in self._notes.versions:
            digest = hashlib.sha256(content).hexdigest()
            self._notes.versions[url] = _SavedDownload(
                sha256=digest, etag=etag, last_modified=last_modified, seen=self._today
            )
            self._has_changed = True

    def was_absent_since(self, url: str, day: date) -> bool:
        return self._notes.absences.get(url, date.min) >= day

    def note_absence(self, url: str) -> None:
        self._notes.absences[url] = self._today
        self._has_changed = True

    def save(self) -> None:
        if not self._has_changed:
            return
        oldest = self._today - _KEPT_FOR
        recent = _Notes(
            versions={url: version for url, version in self._notes.versions.items() if version.seen >= oldest},
            absences={url: day for url, day in self._notes.absences.items() if day >= oldest},
        )
        with suppress(BalizaError):  # an archive may forbid overwriting
            self._archive.write(self._name, msgspec.json.encode(recent))


class Download(NamedTuple):
    """A fetched file, with the name to archive it under."""

    name: str
    content: bytes
    url: str


class Absence(NamedTuple):
    """A part that a publisher does not offer, though the rest of its download is whole."""

    series: str  # a pattern for the series that it would give
    cause: Text


class _TransientError(FetchError):
    def __init__(self, reason: Text, wait: float = 0) -> None:
        super().__init__(reason)
        self.wait = wait


class HangError(_TransientError):
    """A source takes the connection, and does not answer in time."""


class _Request(NamedTuple):
    url: str
    post: Any
    absent: Collection[int]
    absent_says: bytes
    is_web_page: bool


def _user_agent_of(contact: str) -> str:
    """Names Baliza, its operator and the library that makes the request. Some publishers ask for each."""
    # Brackets would end the comment.
    contact = " ".join(re.sub(r"[^ -~]|[()]", " ", contact).split())
    comment = f" (contact: {contact})" if contact else ""  # not shown
    return f"{_PRODUCT}{comment} {requests.utils.default_user_agent()}"


def is_web_page(content: bytes) -> bool:
    return content.lstrip(b"\xef\xbb\xbf \t\r\n")[:1] == b"<"


def status_of(error: FetchError) -> int:
    """Returns the HTTP status that a request failed with, or 0 if it failed in another way."""
    arguments = error.reason.arguments if isinstance(error.reason, Message) else {}
    return int(str(arguments.get("status", 0)))


def _retry_after(header: str) -> float:
    try:
        return float(header) if header.isdigit() else (parsedate_to_datetime(header) - clock.now()).total_seconds()
    except (TypeError, ValueError):
        return 0


class Client:
    """Makes requests to one publisher, at its own address or at a mirror that the settings name."""

    def __init__(self, settings: Settings, publisher: str, own_url: str, memory: RequestHistory | None = None) -> None:
        self.base = settings.source_url(publisher) or own_url
        self._is_mirror = self.base != own_url
        self._own_domain = str(urlsplit(own_url).hostname).partition(".")[2]
        self._memory = memory
        self._user_agent = _user_agent_of(settings.contact)
        self._simulated = settings.simulated
        self._timeout = settings.number("HTTP_TIMEOUT", 60) or 60
        self._max_bytes = settings.number("HTTP_MAX_BYTES", MAX_BYTES)
        backoff = settings.number("HTTP_BACKOFF", 2)

        def wait(state: RetryCallState) -> float:
            assert state.outcome
            return max(getattr(state.outcome.exception(), "wait", 0), backoff * 2 ** (state.attempt_number - 1))

        tries = int(settings.number("HTTP_RETRIES", 3)) + 1

        def stop(state: RetryCallState) -> bool:
            assert state.outcome
            hangs = isinstance(state.outcome.exception(), HangError)
            return state.attempt_number >= (min(tries, _TRIES_IF_HANGING) if hangs else tries)

        self._retrying = Retrying(
            stop=stop,
            wait=wait,
            retry=retry_if_exception_type(_TransientError),
            reraise=True,
        )

    def link(self, address: str) -> str:
        """Resolves a link from the publisher's listing. Refuses one that leads outside the publisher or its mirror."""
        url = urlsplit(urljoin(f"{self.base}/", address))
        at_base = url.netloc == urlsplit(self.base).netloc
        if not at_base and not (url.scheme == "https" and str(url.hostname).endswith(f".{self._own_domain}")):
            site = f"{url.scheme}://{url.hostname}"
            raise FetchError(
                message("link-to-other-site", "the listing links to {site}, which is not the publisher's", site=site)
            )
        if url.geturl().startswith(f"{self.base}/") or not self._is_mirror:
            return url.geturl()
        return self.base + url._replace(scheme="", netloc="").geturl()

    def _address(self, path: str) -> str:
        return path if "://" in path.partition("?")[0] else f"{self.base}/{path}"

    def get(
        self,
        name: str,
        path: str,
        *,
        absent: Collection[int] = (),
        absent_says: bytes = b"",
        web_page: bool = False,
        post: Any = None,
    ) -> Download | None:
        """Downloads a file. Returns None if the status is one of `absent` and the body contains `absent_says`."""
        request = _Request(self._address(path), post=post, absent=absent, absent_says=absent_says, is_web_page=web_page)
        content = self._retrying(self._attempt, request)
        return None if content is None else Download(name, content, request.url)

    def need(self, name: str, path: str, *, web_page: bool = False, post: Any = None) -> Download:
        """Downloads a file that must be there."""
        download = self.get(name, path, web_page=web_page, post=post)
        assert download
        return download

    def is_known_absent(self, path: str, *, since: date) -> bool:
        """Whether a guessed address had no file on or after that day."""
        return self._memory is not None and self._memory.was_absent_since(self._address(path), since)

    def probe(self, name: str, path: str, *, settled: date) -> Download | None:
        """Tries a guessed address, unless it had no file on or after `settled`, by when one would have been there."""
        if self.is_known_absent(path, since=settled):
            return None
        download = self.get(name, path, absent=[404])
        if download is None and self._memory:
            self._memory.note_absence(self._address(path))
        return download

    def _conditions(self, request: _Request) -> tuple[dict[str, str], bytes | None]:
        """The headers that ask only for a newer file, and the archived file that a 304 then stands for."""
        if self._memory is None or request.post is not None:
            return {}, None
        version = self._memory.version_at(request.url)
        kept = self._memory.content_of(version) if version else None
        if version is None or kept is None:
            return {}, None
        validators = {"If-None-Match": version.etag, "If-Modified-Since": version.last_modified}
        return {header: validator for header, validator in validators.items() if validator}, kept

    def _attempt(self, request: _Request) -> bytes | None:
        url = request.url
        method = "GET" if request.post is None else "POST"
        conditions, kept = self._conditions(request)
        headers = {"User-Agent": self._user_agent, **conditions}
        try:
            with requests.request(
                method, url, json=request.post, headers=headers, timeout=self._timeout, stream=True
            ) as reply:
                content = self._body(reply)
        except (requests.RequestException, urllib3.exceptions.HTTPError) as error:
            raise self._error_of(url, error) from error
        status = reply.status_code
        if SIMULATED_HEADER in reply.headers and not self._simulated:
            raise FetchError(
                message("source-is-simulated", "{url} serves simulated data, and this is not a demo store", url=url)
            )
        if status == 304 and conditions:
            return kept
        if status in request.absent and request.absent_says in content:
            return None
        self._check(request, reply, content)
        if self._memory and request.post is None:
            self._memory.note_version(
                url, content, etag=reply.headers.get("ETag", ""), last_modified=reply.headers.get("Last-Modified", "")
            )
        return content

    @staticmethod
    def _check(request: _Request, reply: requests.Response, content: bytes) -> None:
        """Raises an error for any reply but the file asked for."""
        url = request.url
        status = reply.status_code
        if status == 403 or (is_web_page(content) and b"Acesso bloqueado" in content):
            raise BlockedError(_REFUSES_SCRIPTS(url=url, status=status))
        if status in _RETRIED:
            wait = _retry_after(reply.headers.get("Retry-After", ""))
            if wait > _LONGEST_WAIT:
                raise FetchError(_ASKS_FOR_WAIT(url=url, status=status, seconds=Decimal(f"{wait:.0f}")))
            raise _TransientError(_BAD_STATUS(url=url, status=status), wait)
        if status != 200:
            said = "" if is_web_page(content) else " ".join(content[:300].decode(errors="replace").split())
            if not said:
                raise FetchError(_BAD_STATUS(url=url, status=status))
            raise FetchError(_BAD_STATUS_WITH_REPLY(url=url, status=status, said=said))
        if is_web_page(content) and not request.is_web_page:
            raise _TransientError(message("reply-is-web-page", "{url}: a web page came in place of the data", url=url))
        if not content.strip():
            raise _TransientError(message("reply-empty", "{url}: the reply is empty", url=url))

    def _error_of(self, url: str, error: Exception) -> FetchError:
        if isinstance(error, requests.Timeout | urllib3.exceptions.TimeoutError):
            how = message("no-answer-in-time", "no answer in {seconds} s", seconds=Decimal(f"{self._timeout:g}"))
            return HangError(HANGS(url=url, how=how))
        fault = type(error).__name__
        if isinstance(error, urllib3.exceptions.ProtocolError):
            return _TransientError(
                message("reply-cut-short", "{url}: the reply was cut short ({fault})", url=url, fault=fault)
            )
        return _TransientError(message("no-connection", "{url}: no connection ({fault})", url=url, fault=fault))

    def _body(self, reply: requests.Response) -> bytes:
        deadline = time.monotonic() + self._timeout * _DEADLINE_IN_TIMEOUTS
        body = bytearray()
        # read1 returns what has arrived, so a reply that trickles still meets the deadline.
        while chunk := reply.raw.read1(2**16, decode_content=True):
            body += chunk
            if len(body) > self._max_bytes:
                raise FetchError(
                    counted_message(
                        "reply-too-large",
                        "{url}: the reply is larger than the cap of {count} byte",
                        "{url}: the reply is larger than the cap of {count} bytes",
                        count=int(self._max_bytes),
                        url=reply.url,
                    )
                )
            if time.monotonic() > deadline:
                how = message("reply-too-slow", "the reply is too slow")
                raise HangError(HANGS(url=reply.url, how=how))
        return bytes(body)


Fetch = Callable[[Client, Catalog, date, date], Iterator[Download | Absence]]
