"""Records each attempt to download from a source, and reads back which days are still owed."""

from datetime import date, datetime
from typing import Any, NamedTuple

from sqlalchemy import func, select

from baliza import clock
from baliza.calendars.days import DAY, brasilia_date, days_between
from baliza.messages import Text
from baliza.store import texts
from baliza.store.database import Database, insert_row
from baliza.store.tables import fetch


class FetchAttempt(NamedTuple):
    at: datetime
    source: str
    first_day: date
    last_day: date
    error: Text  # empty if it worked


def record(database: Database, source: str, first: date, last: date, error: Text) -> None:
    with database.writing() as connection:
        insert_row(
            connection,
            fetch,
            at=clock.now(),
            source=source,
            first_day=first,
            last_day=last,
            error=str(error),
            error_message=texts.encoded(error),
        )


def attempts_where(database: Database, *conditions: Any, limit: int | None = None) -> list[FetchAttempt]:
    """Returns the matching attempts, newest first."""
    rows = database.rows(select(fetch).where(*conditions).order_by(fetch.c.id.desc()).limit(limit))
    return [
        FetchAttempt(row.at, row.source, row.first_day, row.last_day, texts.decoded(row.error, row.error_message))
        for row in rows
    ]


def last_attempt(database: Database, source: str) -> FetchAttempt | None:
    found = attempts_where(database, fetch.c.source == source, limit=1)
    return found[0] if found else None


def failed_days(database: Database, source: str, first: date, last: date) -> set[date]:
    """Returns the days whose last download failed, and that no download has brought since they ended."""
    has_failed = (fetch.c.error != "").label("has_failed")
    newest = func.max(fetch.c.id)
    query = (
        select(fetch.c.first_day, fetch.c.last_day, has_failed, func.max(fetch.c.at))
        .where(fetch.c.source == source, fetch.c.first_day <= last, fetch.c.last_day >= first)
        .group_by(fetch.c.first_day, fetch.c.last_day, "has_failed")
        .order_by(newest)
    )
    failed: set[date] = set()
    brought_through: list[tuple[date, date]] = []
    for start, end, is_failure, at in database.rows(query):
        if is_failure:
            failed.update(days_between(max(start, first), min(end, last)))
        else:
            failed = {day for day in failed if not start <= day <= end}
            brought_through.append((start, min(end, brasilia_date(at) - DAY)))
    return {day for day in failed if not any(start <= day <= end for start, end in brought_through)}
