"""Lets through what a gate has stopped."""

from decimal import Decimal

from baliza.editing import acts
from baliza.errors import BalizaError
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
    if gate_id not in {each.id for each in journal.stopped_files(workspace.database)}:
        raise BalizaError(
            f"{record.file_name} is no longer in quarantine: it was released, or a later file replaced it"
        )
    loaded = admit(workspace, workspace.archive.file(record.file_id), signed["author"], signed["reason"])
    if loaded.stopped:
        raise BalizaError(loaded.summary())
    return restate(workspace)
