"""What the gates found, and what the fetchers tried."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any, Literal, NamedTuple

import msgspec
from sqlalchemy import Connection, exists, func, select

from baliza.errors import NotFoundError
from baliza.store.database import Database, insert_row, now
from baliza.store.tables import fetch, gate_result, raw_file, write

Outcome = Literal["passed", "warned", "blocked", "unreadable"]


class Finding(msgspec.Struct):
    check: str
    blocks: bool
    count: int
    rows: list[str]  # the failing rows, or the first of them
    prices: list[tuple[str, str, str, str, date, str]] = []  # for a price gate: line, day and value


class GateResult(NamedTuple):
    outcome: Outcome
    findings: list[Finding]
    row_count: int
    first_day: date | None
    last_day: date | None
    validation: str = ""  # Great Expectations' own result, for Data Docs

    @property
    def stops(self) -> bool:
        return self.outcome in ("blocked", "unreadable")


class GateRecord(NamedTuple):
    id: int
    checked_at: datetime
    subject: str
    file_id: int | None
    file_name: str | None
    result: GateResult


def record_gate(connection: Connection, subject: str, file_id: int | None, result: GateResult) -> int:
    values = result._asdict() | {"findings": msgspec.json.encode(result.findings).decode()}
    return insert_row(connection, gate_result, checked_at=now(), subject=subject, file_id=file_id, **values)


def gates_where(database: Database, *conditions: Any, limit: int | None = None) -> list[GateRecord]:
    """Newest first, without their validation documents."""
    g = gate_result.c
    query = select(
        g.id,
        g.checked_at,
        g.subject,
        g.file_id,
        raw_file.c.name,
        g.outcome,
        g.findings,
        g.row_count,
        g.first_day,
        g.last_day,
    )
    rows = database.rows(
        query.outerjoin_from(gate_result, raw_file).where(*conditions).order_by(g.id.desc()).limit(limit)
    )
    return [
        GateRecord(
            id=row.id,
            checked_at=row.checked_at,
            subject=row.subject,
            file_id=row.file_id,
            file_name=row.name,
            result=GateResult(
                outcome=row.outcome,
                findings=msgspec.json.decode(row.findings, type=list[Finding]),
                row_count=row.row_count,
                first_day=row.first_day,
                last_day=row.last_day,
            ),
        )
        for row in rows
    ]


def gate(database: Database, gate_id: int) -> GateRecord:
    found = gates_where(database, gate_result.c.id == gate_id)
    if not found:
        raise NotFoundError(f"there is no gate result {gate_id}")
    return found[0]


def validation_of(database: Database, gate_id: int) -> str:
    return database.scalar(select(gate_result.c.validation).where(gate_result.c.id == gate_id)) or ""


def stopped_files(database: Database) -> list[GateRecord]:
    """Files that a gate stopped, that nobody released, and that no later file of their kind has made good."""
    g, later = gate_result.c, gate_result.alias("later")
    loaded = exists().where(write.c.file_id == later.c.file_id)
    covers = (g.last_day.is_(None)) | ((later.c.first_day <= g.last_day) & (later.c.last_day >= g.last_day))
    made_good = exists().where(later.c.subject == g.subject, later.c.id >= g.id, loaded, covers)
    checked_again = exists().where(later.c.file_id == g.file_id, later.c.id > g.id)
    return gates_where(
        database, g.outcome.in_(["blocked", "unreadable"]), g.file_id.is_not(None), ~made_good, ~checked_again
    )


def blocked_prices(database: Database) -> list[GateRecord]:
    return gates_where(database, gate_result.c.outcome == "blocked", gate_result.c.file_id.is_(None))


def rows_last_time(database: Database, kind: str, name: str) -> int:
    """How many rows the last download of this name had."""
    query = (
        select(gate_result.c.row_count).join_from(gate_result, raw_file).join(write, write.c.file_id == raw_file.c.id)
    )
    query = query.where(raw_file.c.kind == kind, raw_file.c.name == name)
    return database.scalar(query.order_by(write.c.id.desc()).limit(1)) or 0


def record_fetch(database: Database, source: str, first: date, last: date, error: str) -> None:
    with database.writing() as connection:
        insert_row(connection, fetch, at=now(), source=source, first_day=first, last_day=last, error=error)


def last_good_fetch(database: Database, source: str, first: date, last: date) -> datetime | None:
    covers = (fetch.c.source == source, fetch.c.error == "", fetch.c.first_day <= first, fetch.c.last_day >= last)
    return database.scalar(select(func.max(fetch.c.at)).where(*covers))


def last_fetch(database: Database, source: str) -> Any | None:
    rows: Sequence[Any] = database.rows(
        select(fetch).where(fetch.c.source == source).order_by(fetch.c.at.desc()).limit(1)
    )
    return rows[0] if rows else None


def released_files(database: Database) -> Sequence[Any]:
    query = select(write.c.known_at, write.c.author, raw_file.c.name, write.c.reason).join_from(write, raw_file)
    return database.rows(query.where(write.c.reason != ""))
