"""Fetches what the store lacks, and archives it for the gate."""

from collections.abc import Collection, Iterable, Iterator
from contextlib import suppress
from datetime import date, datetime, time, timedelta
from typing import Any, NamedTuple

from sqlalchemy import func, select

from baliza import clock
from baliza.calendars.days import BRASILIA, spans
from baliza.errors import FetchError, FileError
from baliza.ingest import alert_texts
from baliza.ingest.loading import note_still_posted, parsed_rows
from baliza.kinds import SOURCES, with_second_routes
from baliza.messages import Reason, Text, joined, message, term
from baliza.records.fact import ALWAYS
from baliza.sources.declaration import Feed
from baliza.sources.http import HANGS, Absence, Client, Download, RequestHistory
from baliza.store import facts, fetches, journal
from baliza.store.alerts import open_faults, recover
from baliza.store.archive import RawFile
from baliza.store.tables import fetch, gate_result, raw_file
from baliza.workspace import Workspace

_REST_AFTER_FAILURE = timedelta(minutes=10)
_OWED_FOR = timedelta(days=30)  # a download that has failed for longer is left to a run that names its days
_NOT_ASKED = Reason("not-asked-again", "Not asked again for ten minutes, after this: {failure}")
_STILL_REFUSED = Reason("still-the-refused-file", "{file} is still the file that gate {gate} refused.")
_FAILED = Reason("download-failed-with-advice", "{cause}. {advice}")


def _refused_downloads(workspace: Workspace, source: str, *conditions: Any) -> dict[int, int]:
    """Returns the gate id, by file id, of each of a source's files that was refused whole."""
    query = select(raw_file.c.id, gate_result.c.id.label("gate")).join_from(gate_result, raw_file)
    query = query.where(raw_file.c.kind == source, gate_result.c.outcome.in_(["blocked", "unreadable"]), *conditions)
    archive = workspace.archive
    stopped = workspace.database.rows(query.order_by(gate_result.c.id))
    return {row.id: row.gate for row in stopped if not archive.is_loaded(archive.file(row.id))}


def _last_good_fetch(workspace: Workspace, source: str, first: date, last: date) -> datetime | None:
    """When these days were last fetched. A fetch that brought a file which was refused whole does not count."""
    database = workspace.database
    of_source = fetch.c.source == source
    void = []
    for file_id in _refused_downloads(workspace, source, raw_file.c.fetched):
        # A fetch is recorded just after its files are archived.
        received_at = workspace.archive.file(file_id).received_at
        void.append(database.scalar(select(func.min(fetch.c.id)).where(of_source, fetch.c.at >= received_at)) or 0)
    covers = (fetch.c.error == "", fetch.c.first_day <= first, fetch.c.last_day >= last)
    return database.scalar(select(func.max(fetch.c.at)).where(of_source, fetch.c.id.not_in(void), *covers))


def _recent_failure(workspace: Workspace, sources: Collection[str]) -> Text:
    """Returns the error of the last request to any of the sources, if that was in the last ten minutes, or else ""."""
    recent = (fetch.c.source.in_(sources), fetch.c.at > clock.now() - _REST_AFTER_FAILURE)
    requests = (
        each for each in fetches.attempts_where(workspace.database, *recent) if not _NOT_ASKED.matches(each.error)
    )
    return next((each.error for each in requests), "")


def _recent_hang(workspace: Workspace, source: str) -> Text:
    """Returns the error of the last request to the source's publisher, if that hung in the last ten minutes."""
    publishers = {name: each.feed.publisher for name, each in SOURCES.items() if each.feed}
    siblings = [name for name, publisher in publishers.items() if publisher == publishers[source]]
    failure = _recent_failure(workspace, siblings)
    return failure if _FAILED.matches(failure) and HANGS.matches(failure.arguments["cause"]) else ""


class Fetched(NamedTuple):
    """What one fetch brought, or why it failed."""

    source: str
    files: int
    error: Text = ""
    covered: bool = False  # the fetch failed, but another source gives the same figures


def _feed(source: str) -> Feed:
    feed = SOURCES[source].feed
    assert feed, f"{source} is only loaded by hand"
    return feed


def _span(feed: Feed, first: date, last: date, today: date) -> tuple[date, date]:
    """Returns the span that the feed really downloads when it is asked for `first` to `last`."""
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
    fetched = _last_good_fetch(workspace, source, first, last if feed.every_day else first)
    if fetched is None:
        return True
    if clock.now() - fetched < feed.good_for:
        reached = _last_good_fetch(workspace, source, first, min(last, fetched.astimezone(BRASILIA).date()))
        return reached is None
    settled = datetime.combine(last, time(), BRASILIA) + SOURCES[source].known_within
    whole = _last_good_fetch(workspace, source, first, last)
    return whole is None or whole < settled


def downloads(
    workspace: Workspace, source: str, first: date, last: date, memory: RequestHistory | None = None
) -> Iterator[Download | Absence]:
    feed = _feed(source)
    client = Client(workspace.settings, feed.publisher, feed.url, memory)
    try:
        yield from feed.fetch(client, workspace.catalog, first, last)
    except FileError as error:
        unreadable = message(
            "listing-unreadable", "the publisher's listing cannot be read: {cause}", cause=error.reason
        )
        raise FetchError(unreadable) from error


def _note_still_posted(workspace: Workspace, file: RawFile, content: bytes) -> None:
    """Records that a stored price table is still posted. Loading does that for new bytes, but skips known ones."""
    source = SOURCES[file.kind]
    if not (source.is_posted and workspace.archive.is_loaded(file)) or workspace.archive.is_withdrawn(file):
        return
    if all(stopped.file_id != file.id for stopped in journal.in_quarantine(workspace.database)):
        with suppress(FileError):  # an earlier release accepted these bytes, and today's parser refuses them
            rows = parsed_rows(workspace, source, file.name, content)
            note_still_posted(workspace, file, rows, day=workspace.today)


def _refused_again(workspace: Workspace, source: str, files: Iterable[RawFile]) -> Text:
    """Returns an error if the source still serves files that a gate refused, since no bytes are gated twice."""
    gates = _refused_downloads(workspace, source)
    refused = [_STILL_REFUSED(file=file.name, gate=gates[file.id]) for file in files if file.id in gates]
    return joined(refused, " ")


def _tell_of_absences(workspace: Workspace, source: str, absences: Iterable[Absence]) -> None:
    """Alerts once when a part goes, and once when it is back. There is no reminder, since it may be gone for good."""
    prefix = f"absent|{source}|"
    told = open_faults(workspace.database, prefix)
    absent = {prefix + absence.series: absence for absence in absences}
    for key in absent.keys() - told.keys():
        workspace.alert(alert_texts.of_absence(workspace, source, absent[key], key=key))
    for key in told.keys() - absent.keys():
        recover(workspace.database, key, workspace.digest)


def _download(workspace: Workspace, source: str, span: tuple[date, date]) -> list[RawFile]:
    """Downloads and archives a source's files. Raises FetchError, and keeps the files that came before it."""
    workspace.progress(message("fetching-source", "Fetching {source}", source=term(SOURCES[source].title)))
    memory = RequestHistory(workspace.archive.folder, source, workspace.today)
    files = []
    absences = []
    try:
        for download in downloads(workspace, source, *span, memory):
            if isinstance(download, Absence):
                absences.append(download)
                continue
            file = workspace.archive.keep(source, download.name, download.content, download.url, fetched=True)
            files.append(file)
            _note_still_posted(workspace, file, download.content)
    finally:
        memory.save()
    _tell_of_absences(workspace, source, absences)
    return files


def _span_to_fetch(workspace: Workspace, source: str, first: date, last: date, *, look_back: bool) -> tuple[date, date]:
    feed = _feed(source)
    start = first - feed.look_back if look_back else first
    return _span(feed, start, min(last, workspace.today), workspace.today)


def fetch_source(
    workspace: Workspace, source: str, first: date, last: date, *, look_back: bool = True, alerts: bool = True
) -> Fetched:
    """Downloads and archives a source's files. A failure is recorded and alerted, not raised, so others go on."""
    span = _span_to_fetch(workspace, source, first, last, look_back=look_back)
    files = []
    try:
        files = _download(workspace, source, span)
    except FetchError as error:
        failure: Text = _FAILED(cause=error.reason, advice=alert_texts.fetch_advice(workspace, source, error))
        if alerts:
            workspace.alert(alert_texts.of_fetch(workspace, source, error, first=first, last=last))
    else:
        failure = _refused_again(workspace, source, files)
        recover(workspace.database, f"fetch|{source}", workspace.digest)
    fetches.record(workspace.database, source, *span, failure)
    return Fetched(source, len(files), failure)


def fetch_owed(workspace: Workspace, source: str) -> list[Fetched]:
    """Fetches again the days whose download has failed of late.

    Another failure is not recorded or alerted. The first one was, and the source itself is up.
    """
    database = workspace.database
    of_late = (fetch.c.source == source, fetch.c.error != "", fetch.c.at > clock.now() - _OWED_FOR)
    failures = fetches.attempts_where(database, *of_late)
    if not failures or _feed(source).brings == "everything":
        return []
    first = min(each.first_day for each in failures)
    last = max(each.last_day for each in failures)
    fetched = []
    for owed in spans(fetches.failed_days(database, source, first, last)):
        span = _span_to_fetch(workspace, source, *owed, look_back=False)
        with suppress(FetchError):
            files = _download(workspace, source, span)
            fetches.record(database, source, *span, "")
            fetched.append(Fetched(source, len(files)))
    return fetched


def sources_of(workspace: Workspace, reports: Iterable[str]) -> list[str]:
    """The sources to fetch for these reports, with their second routes."""
    catalog = workspace.catalog
    wanted = with_second_routes(catalog, {source for report in reports for source in catalog.report(report).sources})
    return [name for name, source in SOURCES.items() if name in wanted and source.feed and catalog.source(name).enabled]


def _fetch_if_lacking(workspace: Workspace, source: str, first: date, last: date, *, alerts: bool) -> Fetched | None:
    if not is_lacking(workspace, source, first, last):
        return None
    earlier = _recent_hang(workspace, source)
    if workspace.digest and not earlier:  # the runs of a backfill would each wait out the same retries
        earlier = _recent_failure(workspace, [source])
    if not earlier:
        return fetch_source(workspace, source, first, last, alerts=alerts)
    # These days are recorded as failed too, so that their prices say so and they are fetched later.
    failure = _NOT_ASKED(failure=earlier)
    fetches.record(workspace.database, source, *_span_to_fetch(workspace, source, first, last, look_back=True), failure)
    return Fetched(source, 0, failure)


def _is_only_a_second_route(workspace: Workspace, source: str, sources: Collection[str]) -> bool:
    is_listed = any(source in report.sources for report in workspace.catalog.data.reports.values())
    return not is_listed and SOURCES[source].second_route_of in sources


def fetch_lacking(workspace: Workspace, sources: Iterable[str], first: date, last: date) -> list[Fetched]:
    """Fetches each source that may have something new for these days."""
    last = min(last, workspace.today)
    if first > last:
        return []
    names = list(sources)
    fetched: dict[str, Fetched] = {}
    for source in sorted(names, key=lambda name: bool(SOURCES[name].second_route_of)):
        first_route = SOURCES[source].second_route_of
        is_first_down = first_route in names and bool(
            fetched[first_route].error if first_route in fetched else _recent_failure(workspace, [first_route])
        )
        # While the first route is up, a run does not need the second, whose own DAG alerts on its faults.
        is_spare = _is_only_a_second_route(workspace, source, names) and not is_first_down
        if is_spare and first_route not in fetched:
            continue
        outcome = _fetch_if_lacking(workspace, source, first, last, alerts=not is_spare)
        if outcome:
            fetched[source] = outcome._replace(error="", covered=True) if is_spare and outcome.error else outcome
        has_answered = not outcome.error if outcome else not is_lacking(workspace, source, first, last)
        if is_first_down and has_answered and first_route in fetched:
            down, standing_in = term(SOURCES[first_route].title), term(SOURCES[source].title)
            workspace.progress(
                message(
                    "second-route-stands-in", "{first} is down, and {second} stands in", first=down, second=standing_in
                )
            )
            fetched[first_route] = fetched[first_route]._replace(error="", covered=True)
    return [*fetched.values(), *_still_stopped(workspace, names, first, last)]


def _still_stopped(workspace: Workspace, sources: Iterable[str], first: date, last: date) -> Iterator[Fetched]:
    """Yields an error for each source with a needed day in quarantine, since its file is not fetched again."""
    for source in sources:
        # A new file that waits for the gate may mend those days.
        if needs_stopped_days(workspace, source, first, last) and not workspace.archive.waiting([source]):
            stopped = message(
                "needed-day-in-quarantine", "a day that this run needs is in quarantine; see `baliza quarantine`"
            )
            yield Fetched(source, 0, stopped)


def needs_stopped_days(workspace: Workspace, kind: str, first: date, last: date) -> bool:
    """Whether a run of these days needs a day that is in quarantine from a download that was stored in part."""
    if kind not in SOURCES:
        return False
    earliest = first - SOURCES[kind].serves_for
    in_part = (file for file in journal.stopped_downloads(workspace.database, kind) if file.in_part)
    return any(earliest <= day <= last for file in in_part for days in file.parts.values() for day in days)
