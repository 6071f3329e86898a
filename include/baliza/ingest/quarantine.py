"""Keeps track of the files and prices that the gates have stopped."""

from collections.abc import Callable, Sequence
from datetime import date

from msgspec.structs import replace
from sqlalchemy import Connection

from baliza.errors import BalizaError
from baliza.ingest import quarantine_reach
from baliza.ingest.admission import Admission
from baliza.ingest.parsing import parse_file
from baliza.ingest.replacement import Replacement
from baliza.kinds import KINDS
from baliza.messages import message
from baliza.quality.gate import blocks_alike
from baliza.records.quarantine import State, StoppedFile
from baliza.store import facts, journal, prices
from baliza.store.archive import RawFile
from baliza.store.journal import FileAct, GateRecord
from baliza.workspace import Workspace

_ACTS: dict[State, FileAct] = {
    "waiting": "quarantine",
    "released": "release",
    "discarded": "discard",
    "replaced": "replace",
}


def note(
    workspace: Workspace, connection: Connection, stopped: StoppedFile, *, author: str = "", reason: str = ""
) -> None:
    """Stores a file's quarantine state as a write of its kind, so that restatement finds the days it affects."""
    changes = facts.revisions(workspace.database, [replace(stopped, write_id=0)])
    days = set(quarantine_reach.days_touched(workspace, stopped))
    for change in changes:
        if isinstance(change.earlier, StoppedFile) and change.earlier.in_part:
            days.update(change.earlier.days)
    write_id = workspace.database.add_write(connection, stopped.kind, days, author=author, reason=reason)
    facts.append(connection, write_id, changes)
    journal.record_file_act(connection, write_id, stopped.file_id, _ACTS[stopped.state])


def clear(workspace: Workspace, find: Callable[[], Sequence[Replacement]]) -> None:
    """Takes out of quarantine the files that `find` returns. `find` is called again inside the transaction."""
    if find():
        with workspace.database.writing() as connection:
            for each in find():
                note(workspace, connection, each.after)


def place_of(workspace: Workspace, file: RawFile) -> StoppedFile | None:
    """Returns the file's record in quarantine, or None if it is not there."""
    return next((each for each in journal.in_quarantine(workspace.database) if each.file_id == file.id), None)


def at_gate(workspace: Workspace, record: GateRecord) -> StoppedFile:
    """Returns the file that a gate stopped. If it has left quarantine, raises an error that says where it went."""
    stopped = facts.by_key(workspace.database, StoppedFile, str(record.id))
    if stopped and stopped.state == "waiting":
        return stopped
    assert record.file_id and record.file_name
    name = record.file_name
    if stopped and stopped.state == "discarded":
        raise BalizaError(
            message(
                "file-was-discarded",
                "{file} is no longer in quarantine: it was discarded. Load it again to use it",
                file=name,
            )
        )
    digest = workspace.archive.file(record.file_id).sha256
    for later in journal.in_quarantine(workspace.database):
        if workspace.archive.file(later.file_id).sha256 == digest:
            raise BalizaError(
                message(
                    "file-waits-elsewhere",
                    "{file} was read again, and now waits at gate {gate}",
                    file=name,
                    gate=later.gate,
                )
            )
    raise BalizaError(
        message(
            "file-left-quarantine",
            "{file} is no longer in quarantine: it was released, or a later file replaced it",
            file=name,
        )
    )


def is_stopped_alike(workspace: Workspace, waiting: StoppedFile, admission: Admission) -> bool:
    """Whether a file that is read again is stopped as before, and so keeps its gate number and its one alert."""
    if not admission.result.stops or admission.accepted:
        return False
    before = journal.gate(workspace.database, waiting.gate).result
    return waiting.in_part or admission.is_release or blocks_alike(before, admission.result)


def examine_inherited(workspace: Workspace) -> None:
    """Finds the products and days of the files that were in quarantine when the store was upgraded."""
    database = workspace.database
    for stopped in journal.in_quarantine(database):
        if not stopped.unexamined or stopped.kind not in KINDS:
            continue
        file = workspace.archive.file(stopped.file_id)
        examined = quarantine_reach.stopped_whole(workspace, file, stopped.gate, parse_file(workspace, file))
        if not examined.days:
            examined = replace(stopped, unexamined=False, write_id=0)
        with database.writing() as connection:
            if place_of(workspace, file) == stopped:
                # The write names no days, because an upgrade must restate nothing.
                write_id = database.add_write(connection, "upgrade", ())
                facts.append(connection, write_id, facts.revisions(database, [examined]))


def _still_blocked(workspace: Workspace, record: GateRecord) -> set[tuple[tuple[str, ...], date]]:
    """Returns the line and day of each price that a gate blocked, and that is still due and not published."""
    blocked: set[tuple[tuple[str, ...], date]] = set()
    for finding in record.result.findings:
        for series, period, field, unit, day, _ in finding.prices:
            if workspace.plan.is_moot(series, day):
                continue
            line = (series, period, field, unit)
            versions = prices.versions(workspace.database, series, day)
            if not any(known > record.checked_at and row.line == line for known, row in versions):
                blocked.add((line, day))
    return blocked


def quarantined(workspace: Workspace) -> list[GateRecord]:
    """Stopped files and blocked prices that still wait for someone, newest first."""
    records = journal.stopped_files(workspace.database)
    seen: set[tuple[object, ...]] = set()
    for record in journal.blocked_prices(workspace.database):
        # A rerun blocks the same prices again, so only the newest result is listed.
        blocked = _still_blocked(workspace, record)
        if blocked - seen:
            records.append(record)
        seen |= blocked
    return sorted(records, key=lambda record: -record.id)
