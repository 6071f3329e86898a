"""Records and reads gate results, fetch attempts, and what was done with each file."""

from collections.abc import Sequence
from datetime import date, datetime
from typing import Any, Literal, NamedTuple

import msgspec
from sqlalchemy import Connection, exists, func, select

from baliza import clock
from baliza.calendars.days import Span
from baliza.errors import NotFoundError
from baliza.messages import Text, message
from baliza.records.quarantine import StoppedFile
from baliza.store import facts
from baliza.store.database import Database, insert_row
from baliza.store.tables import assessment, file_act, gate_result, raw_file, receipt, write

GateOutcome = Literal["passed", "warned", "blocked", "unreadable"]
FileAct = Literal["quarantine", "release", "replace", "discard", "withdraw"]


class Finding(msgspec.Struct):
    check: Text  # what should have held
    blocks: bool
    count: int
    rows: list[Text]  # the failing rows, or the first of them
    prices: list[tuple[str, str, str, str, date, str]] = []  # for a price gate: line, day and value
    found: Text = ""  # a plug-in's check may not say, and earlier releases did not

    @property
    def headline(self) -> Text:
        """What was found. A check's name alone would read as its opposite."""
        return self.found or message("check-not-met", "the check {name!r} was not met", name=self.check)


class GateResult(NamedTuple):
    outcome: GateOutcome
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
    return insert_row(connection, gate_result, checked_at=clock.now(), subject=subject, file_id=file_id, **values)


def gates_where(database: Database, *conditions: Any, limit: int | None = None) -> list[GateRecord]:
    """Returns the matching gate results, newest first, without their validation documents."""
    g = gate_result.c
    columns = [column for column in g if column is not g.validation]
    query = select(*columns, raw_file.c.name)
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
        raise NotFoundError(message("no-such-gate", "there is no gate result {gate}", gate=gate_id))
    return found[0]


def validation_of(database: Database, gate_id: int) -> str:
    return database.scalar(select(gate_result.c.validation).where(gate_result.c.id == gate_id)) or ""


def ever_stopped(database: Database) -> list[StoppedFile]:
    """Every file that a gate has stopped, in its present state, oldest first."""
    rows = database.rows(facts.CURRENT, {"sort": StoppedFile.sort, "seen": facts.LATEST})
    return sorted(facts.decoded(StoppedFile, rows), key=lambda file: file.gate)


def in_quarantine(database: Database) -> list[StoppedFile]:
    return [file for file in ever_stopped(database) if file.state == "waiting"]


def stopped_files(database: Database) -> list[GateRecord]:
    """The gate results of the files in quarantine, newest first."""
    return gates_where(database, gate_result.c.id.in_([file.gate for file in in_quarantine(database)]))


def stopped_downloads(database: Database, kind: str) -> list[StoppedFile]:
    """A source's downloads that are in quarantine, whole or in part."""
    stopped = [file for file in in_quarantine(database) if file.kind == kind]
    query = select(raw_file.c.id).where(raw_file.c.id.in_([file.file_id for file in stopped]), raw_file.c.fetched)
    fetched = {row.id for row in database.rows(query)}
    return [file for file in stopped if file.file_id in fetched]


def record_file_act(connection: Connection, write_id: int, file_id: int, act: FileAct) -> None:
    insert_row(connection, file_act, entry_id=write_id, file_id=file_id, act=act)


def has_inputs_after(database: Database, write_id: int) -> bool:
    """Whether anything but a run's prices was stored after a write."""
    later = select(write.c.id).where(write.c.id > write_id, ~write.c.kind.startswith("report:"))
    return database.scalar(later.limit(1)) is not None


def loads_without_receipt(database: Database, kind: str, *, after: int) -> Sequence[Any]:
    """Returns the write and file of each load after the write `after` that the first release made, with no receipt."""
    gated_since = exists().where(gate_result.c.file_id == write.c.file_id, receipt.c.gate_id == gate_result.c.id)
    loads = (write.c.kind == kind, write.c.id > after, write.c.file_id.is_not(None))
    return database.rows(select(write.c.id, write.c.file_id).where(*loads, ~gated_since))


def withdrawals(database: Database) -> Sequence[Any]:
    """Returns each withdrawal's write id, time, days and file id."""
    query = select(write.c.id, write.c.known_at, write.c.first_day, write.c.last_day, file_act.c.file_id)
    return database.rows(query.join_from(file_act, write).where(file_act.c.act == "withdraw").order_by(write.c.id))


def days_assessed(database: Database, *, after: int) -> Span | None:
    """Returns the span of days of the assessments that were published after a write."""
    query = select(func.min(assessment.c.day), func.max(assessment.c.day))
    ((first, last),) = database.rows(query.where(assessment.c.entry_id > after, assessment.c.state == "published"))
    return Span(first, last) if first else None


def blocked_prices(database: Database) -> list[GateRecord]:
    return gates_where(database, gate_result.c.outcome == "blocked", gate_result.c.file_id.is_(None))


def rows_last_time(database: Database, kind: str, name: str) -> int:
    """How many rows the last download of this name had."""
    query = (
        select(gate_result.c.row_count).join_from(gate_result, raw_file).join(write, write.c.file_id == raw_file.c.id)
    )
    query = query.where(raw_file.c.kind == kind, raw_file.c.name == name)
    query = query.where(~exists().where(file_act.c.file_id == raw_file.c.id, file_act.c.act == "withdraw"))
    return database.scalar(query.order_by(write.c.id.desc()).limit(1)) or 0


class SignedFileAct(NamedTuple):
    at: datetime
    author: str
    act: str
    name: str
    reason: str


def file_acts(database: Database) -> list[SignedFileAct]:
    """Who released, discarded or withdrew which file, and why."""
    query = select(write.c.known_at, write.c.author, file_act.c.act, raw_file.c.name, write.c.reason)
    query = query.join_from(file_act, write).join(raw_file, raw_file.c.id == file_act.c.file_id)
    acts = [SignedFileAct(*row) for row in database.rows(query.where(file_act.c.act.in_(["discard", "withdraw"])))]
    loads = select(write.c.known_at, write.c.author, raw_file.c.name, write.c.reason).join_from(write, raw_file)
    releases = [
        SignedFileAct(at=at, author=author, act="release", name=name, reason=reason)
        for at, author, name, reason in database.rows(loads.where(write.c.reason != ""))
    ]
    return sorted([*acts, *releases])
