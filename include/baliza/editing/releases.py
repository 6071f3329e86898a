"""Lets through what a gate has stopped, or gives it up."""

from decimal import Decimal

from msgspec.structs import replace

from baliza.editing import acts
from baliza.errors import BalizaError
from baliza.ingest import inbox, quarantine
from baliza.ingest.loading import admit
from baliza.records.acts import Release
from baliza.runs.compute import Outcome
from baliza.runs.restate import restate
from baliza.store import journal
from baliza.workspace import Workspace


def release(workspace: Workspace, gate_id: int, signature: acts.Signature) -> list[Outcome]:
    record, signed = journal.gate(workspace.database, gate_id), signature.checked()
    if record.result.outcome != "blocked":
        why = "could not be read, so there is nothing to release" if record.result.stops else "did not block anything"
        raise BalizaError(f"the batch of gate {gate_id} {why}")
    if record.file_id is None:
        releases = [
            Release(series=series, period=period, field=field, unit=unit, day=day, value=Decimal(value), **signed)
            for finding in record.result.findings
            for series, period, field, unit, day, value in finding.prices
        ]
        return acts.record(workspace, releases, signature)
    stopped = quarantine.at_gate(workspace, record)
    loaded = admit(workspace, workspace.archive.file(stopped.file_id), signed["author"], signed["reason"])
    if loaded.result and loaded.result.outcome == "blocked":
        raise BalizaError(f"no row of the days at gate {gate_id} can be read, so there is nothing to release")
    if loaded.stopped:
        raise BalizaError(loaded.text(most=8))
    if loaded.result:
        inbox.answer(workspace, loaded)
    return restate(workspace)


def discard(workspace: Workspace, gate_id: int, signature: acts.Signature) -> list[Outcome]:
    """Gives up a file in quarantine. None of its stopped rows counts, and what waited for it goes on."""
    record, signed = journal.gate(workspace.database, gate_id), signature.checked()
    if not record.result.stops:
        raise BalizaError(f"the batch of gate {gate_id} did not block anything")
    if record.file_id is None:
        raise BalizaError(f"gate {gate_id} blocked prices, not a file: mend their inputs, or release them")
    with workspace.database.writing() as connection:
        stopped = quarantine.at_gate(workspace, record)
        quarantine.note(workspace, connection, replace(stopped, state="discarded"), **signed)
    return restate(workspace)
