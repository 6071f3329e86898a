"""Writes a run's draft, and reads back what runs have done."""

import hashlib
from collections.abc import Iterable, Iterator, Mapping, Sequence
from datetime import date, datetime
from typing import Any, NamedTuple

import msgspec
from sqlalchemy import Connection, func, select

from baliza.errors import NotFoundError
from baliza.messages import message
from baliza.pricing.drafts import Draft, Gap
from baliza.pricing.model.scope import Scope
from baliza.store import tables
from baliza.store.database import Database, insert_many, insert_row
from baliza.store.legacy import with_cause
from baliza.store.lines import LineIds
from baliza.store.tables import assessment, coverage, price, run, write

_encode = msgspec.json.Encoder(order="deterministic").encode
_encode_as_is = msgspec.json.Encoder().encode
PRICE_COLUMNS = ("id", "entry_id", "line_id", "day", "value", "report", "status", "method", "flags")
ASSESSMENT_COLUMNS = ("entry_id", "report", "day", "series", "period", "state", "payload")


def publication_kind(report: str) -> str:
    return f"report:{report}"


class Run(NamedTuple):
    write_id: int
    scope: Scope
    feed_day: date
    first_price: int
    prices: int
    known_at: datetime


def write_run(
    database: Database,
    connection: Connection,
    lines: LineIds,
    scope: Scope,
    document: str,
    draft: Draft,
    covered: Mapping[str, date],
) -> int:
    """Stores a draft as one write, and returns the write's id. `covered` gives each stage's last finished day."""
    report, changes = scope.report, draft.changes
    days = {change.day for change in changes} | {state.day for state in draft.assessed}
    write_id = database.add_write(connection, publication_kind(report), days)
    keep_catalog(connection, scope.catalog, document)
    ids = lines.ids(connection, {change.line for change in changes})
    first_price = (connection.scalar(select(func.max(price.c.id))) or 0) + 1
    prices = (
        (
            number,
            write_id,
            ids[c.line],
            c.day.isoformat(),
            None if c.value is None else format(c.value, "f"),
            report,
            c.status,
            c.method,
            c.flags,
        )
        for number, c in enumerate(changes, first_price)
    )
    insert_many(connection, price, PRICE_COLUMNS, prices)
    states = (
        (write_id, report, s.day.isoformat(), s.series, s.period, s.state, _encode_as_is(s).decode())
        for s in draft.assessed
    )
    insert_many(connection, assessment, ASSESSMENT_COLUMNS, states)
    spans = [(write_id, report, stage, scope.first.isoformat(), last.isoformat()) for stage, last in covered.items()]
    insert_many(connection, coverage, ("entry_id", "report", "stage", "first_day", "last_day"), spans)
    # Feed files are applied in name order, so their dates never go back.
    newest = connection.scalar(select(func.max(run.c.last_day)).where(run.c.report == report))
    insert_row(
        connection,
        run,
        entry_id=write_id,
        report=report,
        scope=_encode(scope).decode(),
        gaps=_encode(draft.gaps).decode(),
        first_day=scope.first,
        last_day=scope.last,
        feed_day=max(scope.last, newest or scope.last),
        first_price=first_price,
        prices=len(changes),
    )
    return write_id


def runs_where(database: Database, *conditions: Any) -> list[Run]:
    query = select(run.c.entry_id, run.c.scope, run.c.feed_day, run.c.first_price, run.c.prices, write.c.known_at)
    rows = database.rows(query.join_from(run, write).where(*conditions).order_by(run.c.entry_id))
    return [Run(write_id, msgspec.json.decode(scope, type=Scope), *rest) for write_id, scope, *rest in rows]


def run_of(database: Database, write_id: int) -> Run:
    return runs_where(database, run.c.entry_id == write_id)[0]


def runs_touching(database: Database, first: date, last: date) -> list[Run]:
    return runs_where(database, write.c.last_day >= first, write.c.first_day <= last)


def feed_batches(database: Database, report: str) -> Sequence[Any]:
    columns = (run.c.feed_day, run.c.entry_id, run.c.first_price, run.c.prices, write.c.first_day, write.c.last_day)
    return database.rows(
        select(*columns).join_from(run, write).where(run.c.report == report, run.c.prices > 0).order_by(run.c.entry_id)
    )


def catalog_document(database: Database, version: str) -> str:
    document = database.scalar(select(tables.catalog.c.document).where(tables.catalog.c.version == version))
    if document is None:
        raise NotFoundError(
            message("no-such-catalog", "the store has no catalog of version {version}", version=version)
        )
    return document


def is_catalog_whole(database: Database, version: str) -> bool:
    """Whether the stored catalog still has the hash that names it."""
    document = database.scalar(select(tables.catalog.c.document).where(tables.catalog.c.version == version))
    return document is not None and hashlib.sha256(document.encode()).hexdigest().startswith(version)


class LeftOutByRun(NamedTuple):
    first: date
    last: date
    stages: tuple[str, ...]
    gaps: list[Gap]


def left_out_by_runs(database: Database, report: str, first: date, last: date) -> Iterator[LeftOutByRun]:
    """Yields what each run of any of these days left out, the latest run first."""
    query = select(run.c.scope, run.c.gaps).where(run.c.report == report, run.c.last_day >= first)
    for row in database.rows(query.where(run.c.first_day <= last).order_by(run.c.entry_id.desc())):
        scope = msgspec.json.decode(row.scope, type=Scope)
        gaps = [with_cause(gap) for gap in msgspec.json.decode(row.gaps, type=list[Gap])]
        yield LeftOutByRun(scope.first, scope.last, scope.stages, gaps)


def has_reached(database: Database, report: str, day: date) -> bool:
    """Whether any run of the report had this day in its range."""
    query = select(run.c.id).where(run.c.report == report, run.c.last_day >= day, run.c.first_day <= day)
    return database.scalar(query.limit(1)) is not None


def writes_after(database: Database, after: int, kinds: Iterable[str]) -> Sequence[Any]:
    """Returns the writes of these kinds, after the write `after`, that changed at least one date."""
    query = select(write.c.id, write.c.kind, write.c.first_day, write.c.last_day)
    return database.rows(
        query.where(write.c.id > after, write.c.first_day.is_not(None), write.c.kind.in_(list(kinds))).order_by(
            write.c.id
        )
    )


def prices_of_no_run(database: Database) -> int:
    counted = select(func.count()).select_from(price).scalar_subquery()
    return max(0, database.scalar(select(counted - select(func.coalesce(func.sum(run.c.prices), 0)).scalar_subquery())))


def first_write_time(database: Database) -> datetime | None:
    return database.scalar(select(func.min(write.c.known_at)))


def keep_catalog(connection: Connection, version: str, document: str) -> None:
    if not connection.scalar(select(tables.catalog.c.version).where(tables.catalog.c.version == version)):
        connection.execute(tables.catalog.insert().values(version=version, document=document))
