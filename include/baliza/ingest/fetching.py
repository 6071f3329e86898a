"""Fetches what the store lacks, and archives it for the gate."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from baliza.calendars.days import BRASILIA
from baliza.errors import FetchError, FileError
from baliza.ingest import notices
from baliza.ingest.kinds import SOURCES
from baliza.records.fact import ALWAYS
from baliza.sources.declaration import Feed
from baliza.sources.http import Client, Download
from baliza.store import facts, journal
from baliza.store.database import now
from baliza.workspace import Workspace

_REST_AFTER_FAILURE = timedelta(minutes=10)


class Fetched(NamedTuple):
    """What one fetch brought, or why it failed."""

    source: str
    files: int
    error: str = ""


def _feed(source: str) -> Feed:
    feed = SOURCES[source].feed
    assert feed, f"{source} is only loaded by hand"
    return feed


def _span(feed: Feed, first: date, last: date, today: date) -> tuple[date, date]:
    """The days that a fetch for these days brings."""
    if feed.brings == "everything":
        return ALWAYS, today
    if feed.brings == "onwards":
        return date(first.year, 1, 1), today
    if feed.brings == "years":
        return date(first.year, 1, 1), min(date(last.year, 12, 31), today)
    return first, last


def is_lacking(workspace: Workspace, source: str, first: date, last: date) -> bool:
    """Whether a fetch could bring anything for these days that the store does not hold."""
    feed = _feed(source)
    database = workspace.database
    first -= feed.look_back
    if feed.every_day:
        sort, topic, schedule = feed.every_day
        due = workspace.catalog.schedules[schedule].days(first, last)
        if facts.days_held(database, sort, topic, first, last) >= set(due):
            return False
    fetched = journal.last_good_fetch(database, source, first, last if feed.every_day else first)
    if fetched is None:
        return True
    if now() - fetched < feed.good_for:
        reached = journal.last_good_fetch(database, source, first, min(last, fetched.astimezone(BRASILIA).date()))
        return reached is None
    settled = datetime.combine(last, time(), BRASILIA) + SOURCES[source].known_within
    whole = journal.last_good_fetch(database, source, first, last)
    return whole is None or whole < settled


def downloads(workspace: Workspace, source: str, first: date, last: date) -> Iterator[Download]:
    feed = _feed(source)
    try:
        yield from feed.fetch(Client(workspace.settings, feed.publisher, feed.url), workspace.catalog, first, last)
    except FileError as error:
        raise FetchError(f"the publisher's listing cannot be read: {error}") from error


def fetch_source(workspace: Workspace, source: str, first: date, last: date, *, look_back: bool = True) -> Fetched:
    """A failure is recorded and alerted, not raised: one bad source stops only the prices that need it."""
    feed = _feed(source)
    today = workspace.today
    start = first - feed.look_back if look_back else first
    span = _span(feed, start, min(last, today), today)
    workspace.progress(f"Fetching {SOURCES[source].title}")
    files = 0
    failure = ""
    try:
        for download in downloads(workspace, source, *span):
            workspace.archive.keep(source, download.name, download.content, download.url, fetched=True)
            files += 1
    except FetchError as error:
        failure = f"{error}. {notices.fetch_advice(workspace, source, error)}"
        workspace.alert(notices.of_fetch(workspace, source, error, first=first, last=last))
    journal.record_fetch(workspace.database, source, *span, failure)
    return Fetched(source, files, failure)


def sources_of(workspace: Workspace, reports: Iterable[str]) -> list[str]:
    """The sources to fetch for these reports."""
    catalog = workspace.catalog
    wanted = {source for report in reports for source in catalog.report(report).sources}
    return [name for name, source in SOURCES.items() if name in wanted and source.feed and catalog.source(name).enabled]


def fetch_lacking(workspace: Workspace, sources: Iterable[str], first: date, last: date) -> list[Fetched]:
    """Fetches from those of the sources that may have something new for these days."""
    last = min(last, workspace.today)
    if first > last:
        return []
    fetched = []
    for source in sources:
        attempt = journal.last_fetch(workspace.database, source)
        # The runs of a backfill would each wait out the same retries.
        resting = workspace.digest and attempt and attempt.error and now() - attempt.at < _REST_AFTER_FAILURE
        if not resting and is_lacking(workspace, source, first, last):
            fetched.append(fetch_source(workspace, source, first, last))
    return fetched
