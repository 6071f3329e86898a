"""Fetches what the store lacks, and archives it for the gate."""

from collections.abc import Iterable, Iterator
from datetime import date, datetime, time, timedelta
from typing import NamedTuple

from baliza.calendars.days import BRASILIA
from baliza.errors import FetchError, FileError
from baliza.ingest import notices
from baliza.ingest.kinds import KINDS, Feed
from baliza.records.fact import ALWAYS
from baliza.sources.http import Client, Download
from baliza.store import facts, journal
from baliza.store.database import now
from baliza.workspace import Workspace

_REST_AFTER_FAILURE = timedelta(minutes=10)


class Fetched(NamedTuple):
    source: str
    files: int
    error: str = ""


def _feed(source: str) -> Feed:
    feed = KINDS[source].feed
    assert feed, f"{source} is a desk table"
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
    feed, database = _feed(source), workspace.database
    first -= timedelta(days=feed.look_back_days)
    if feed.every_day:
        sort, topic, schedule = feed.every_day
        if facts.days_held(database, sort, topic, first, last) >= set(
            workspace.catalog.schedules[schedule].days(first, last)
        ):
            return False
    fetched = journal.last_good_fetch(database, source, first, last if feed.every_day else first)
    if fetched is None:
        return True
    if now() - fetched < timedelta(minutes=feed.good_for_minutes):
        reached = journal.last_good_fetch(database, source, first, min(last, fetched.astimezone(BRASILIA).date()))
        return reached is None
    settled = datetime.combine(last + timedelta(days=feed.settles_in_days), time(), BRASILIA)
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
    feed, today = _feed(source), workspace.today
    span = _span(feed, first - timedelta(days=feed.look_back_days * look_back), min(last, today), today)
    workspace.progress(f"Fetching {KINDS[source].title}")
    files, failure = 0, ""
    try:
        for download in downloads(workspace, source, *span):
            workspace.archive.keep(source, download.name, download.content, download.url, fetched=True)
            files += 1
    except FetchError as error:
        failure = f"{error}. {notices.fetch_advice(workspace, source, error)}"
        workspace.alert(notices.of_fetch(workspace, source, first, last, error))
    journal.record_fetch(workspace.database, source, *span, failure)
    return Fetched(source, files, failure)


def sources_of(workspace: Workspace, reports: Iterable[str]) -> list[str]:
    wanted = {source for report in reports for source in workspace.catalog.report(report).sources}
    return [name for name, source in workspace.catalog.data.sources.items() if source.enabled and name in wanted]


def fetch_lacking(workspace: Workspace, sources: Iterable[str], first: date, last: date) -> list[Fetched]:
    last, fetched = min(last, workspace.today), []
    for source in sources if first <= last else ():
        attempt = journal.last_fetch(workspace.database, source)
        # The runs of a backfill would each wait out the same retries.
        resting = workspace.digest and attempt and attempt.error and now() - attempt.at < _REST_AFTER_FAILURE
        if not resting and is_lacking(workspace, source, first, last):
            fetched.append(fetch_source(workspace, source, first, last))
    return fetched
