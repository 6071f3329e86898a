"""What the gates have stopped."""

from datetime import date

from baliza.store import journal, prices
from baliza.store.journal import GateRecord
from baliza.workspace import Workspace


def _still_blocked(workspace: Workspace, record: GateRecord) -> set[tuple[tuple[str, ...], date]]:
    """The line and day of each of its prices that has no version published since."""
    blocked: set[tuple[tuple[str, ...], date]] = set()
    for finding in record.result.findings:
        for series, period, field, unit, day, _ in finding.prices:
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
        # A rerun blocks the same prices again; the newest result stands for them.
        blocked = _still_blocked(workspace, record)
        if blocked - seen:
            records.append(record)
        seen |= blocked
    return sorted(records, key=lambda record: -record.id)
