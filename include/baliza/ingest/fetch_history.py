"""What earlier fetches say about the next: which of them count, and which sources are to be left alone."""

from datetime import date, datetime, timedelta
from typing import Any

from sqlalchemy import func, select

from baliza.ingest.kinds import SOURCES
from baliza.sources.http import HANGS
from baliza.store import journal
from baliza.store.database import now
from baliza.store.tables import fetch, gate_result, raw_file
from baliza.workspace import Workspace

REST_AFTER_FAILURE = timedelta(minutes=10)


def refused_downloads(workspace: Workspace, source: str, *conditions: Any) -> dict[int, int]:
    """The gate that stopped each download of which nothing is stored, by the file's id."""
    query = select(raw_file.c.id, gate_result.c.id.label("gate")).join_from(gate_result, raw_file)
    query = query.where(raw_file.c.kind == source, gate_result.c.outcome.in_(["blocked", "unreadable"]), *conditions)
    archive = workspace.archive
    stopped = workspace.database.rows(query.order_by(gate_result.c.id))
    return {row.id: row.gate for row in stopped if not archive.is_loaded(archive.file(row.id))}


def last_good_fetch(workspace: Workspace, source: str, first: date, last: date) -> datetime | None:
    """When these days were last fetched. A fetch that brought a file which was refused whole does not count."""
    database = workspace.database
    of_source = fetch.c.source == source
    void = []
    for file_id in refused_downloads(workspace, source, raw_file.c.fetched):
        # A fetch is recorded just after its files are archived.
        received_at = workspace.archive.file(file_id).received_at
        void.append(database.scalar(select(func.min(fetch.c.id)).where(of_source, fetch.c.at >= received_at)) or 0)
    covers = (fetch.c.error == "", fetch.c.first_day <= first, fetch.c.last_day >= last)
    return database.scalar(select(func.max(fetch.c.at)).where(of_source, fetch.c.id.not_in(void), *covers))


def recent_failure(workspace: Workspace, source: str) -> str:
    """The error of the source's last fetch, if that was minutes ago."""
    attempt = journal.last_fetch(workspace.database, source)
    return attempt.error if attempt and now() - attempt.at < REST_AFTER_FAILURE else ""


def recent_hang(workspace: Workspace, source: str) -> str:
    """The error with which the source's publisher hung minutes ago, for this source or another, if it did."""
    publishers = {name: each.feed.publisher for name, each in SOURCES.items() if each.feed}
    siblings = [name for name, publisher in publishers.items() if publisher == publishers[source]]
    query = select(fetch.c.error).where(fetch.c.source.in_(siblings), fetch.c.at > now() - REST_AFTER_FAILURE)
    error = workspace.database.scalar(query.order_by(fetch.c.id.desc()).limit(1)) or ""
    return error if HANGS in error else ""
