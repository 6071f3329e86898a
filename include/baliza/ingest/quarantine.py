"""What the gates have stopped."""

from datetime import date

from baliza.store import journal, prices
from baliza.store.journal import GateRecord
from baliza.workspace import Workspace


def _still_blocked(workspace: Workspace, record: GateRecord) -> list[tuple[str, str, str, str, date, str]]:
    """Its prices that have no version published since."""
    return [
        price
        for finding in record.result.findings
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
