"""What the gates have stopped, and an operator's release of it."""

from datetime import date
from decimal import Decimal

from baliza.errors import BalizaError
from baliza.pipeline import editing
from baliza.pipeline.compute import Outcome
from baliza.pipeline.ingest import admit
from baliza.pipeline.restate import restate
from baliza.pipeline.workspace import Workspace
from baliza.records import Release
from baliza.store import journal, prices
from baliza.store.journal import GateRecord


def _still_blocked(workspace: Workspace, record: GateRecord) -> list[tuple[str, str, str, str, date, str]]:
    """Its prices that have no version published since."""
    return [
        price
        for finding in record.report.findings
        for price in finding.prices
        if not any(
            known > record.checked_at and row.line == price[:4]
            for known, row in prices.versions(workspace.database, price[0], price[4])
        )
    ]


def quarantined(workspace: Workspace) -> list[GateRecord]:
    records = journal.stopped_files(workspace.database)
    seen: set[tuple[object, ...]] = set()
    for record in journal.blocked_prices(workspace.database):
        # A rerun blocks the same prices again; the newest result stands for them.
        blocked = {price[:5] for price in _still_blocked(workspace, record)}
        if blocked - seen:
            records.append(record)
        seen |= blocked
    return sorted(records, key=lambda record: -record.id)


def release(workspace: Workspace, gate_id: int, signature: editing.Signature) -> list[Outcome]:
    record, signed = journal.gate(workspace.database, gate_id), signature.checked()
    if record.report.outcome != "blocked":
        why = "could not be read, so there is nothing to release" if record.report.stops else "did not block anything"
        raise BalizaError(f"the batch of gate {gate_id} {why}")
    if record.file_id is None:
        releases = [
            Release(series=series, period=period, field=field, unit=unit, day=day, value=Decimal(value), **signed)
            for finding in record.report.findings
            for series, period, field, unit, day, value in finding.prices
        ]
        return editing.record(workspace, releases, signature)
    if gate_id not in {each.id for each in journal.stopped_files(workspace.database)}:
        raise BalizaError(
            f"{record.file_name} is no longer in quarantine: it was released, or a later file replaced it"
        )
    loaded = admit(workspace, workspace.archive.file(record.file_id), signed["author"], signed["reason"])
    if loaded.stopped:
        raise BalizaError(loaded.summary())
    return restate(workspace)
