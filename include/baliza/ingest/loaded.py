"""What became of one file, and the words for it."""

from datetime import date
from typing import NamedTuple

from baliza.ingest.alert_texts import days_text, findings_text
from baliza.ingest.kinds import DESK_TABLES, SOURCES
from baliza.ingest.receipts import Receipt
from baliza.store.archive import RawFile
from baliza.store.journal import GateResult


class Loaded(NamedTuple):
    """What became of one file."""

    file: RawFile
    result: GateResult | None  # none for bytes that were loaded before
    gate_id: int = 0  # none for a dry run
    new: int = 0
    changed: int = 0
    receipt: Receipt | None = None
    bad_days: tuple[date, ...] = ()  # of a history that is stored but for these

    @property
    def stopped(self) -> bool:
        """Whether any of it is in quarantine."""
        return bool(self.result and self.result.stops)

    @property
    def in_part(self) -> bool:
        return bool(self.bad_days)

    def fails(self, first: date, last: date) -> bool:
        """Whether a run of these days lacks something that the gate stopped."""
        if not self.in_part:
            return self.stopped
        earliest = first - SOURCES[self.file.kind].serves_for
        return any(earliest <= day <= last for day in self.bad_days)

    def summary(self) -> str:
        return self._summary(f"{self.file.kind} {self.file.name}")

    def public_summary(self) -> str:
        """For logs that viewers can read: a desk file's name may name a source."""
        if self.file.kind in DESK_TABLES:
            return self._summary(f"{self.file.kind} file {self.file.id}")
        return self.summary()

    def _summary(self, name: str) -> str:
        if self.result is None:
            return f"{name}: loaded before, on {self.file.received_at:%Y-%m-%d}; nothing changed"
        if not self.gate_id:
            return self._dry_summary(name, self.result)
        if self.in_part:
            return (
                f"{name}: blocked for {days_text(self.bad_days)} (gate {self.gate_id}), and the rest was stored;"
                f" {self.new:,} records new, {self.changed:,} changed"
            )
        if self.stopped:
            return f"{name}: {self.result.outcome}, and nothing was stored (gate {self.gate_id})"
        counts = f"{name}: {self.result.row_count:,} rows read; {self.new:,} records new, {self.changed:,} changed"
        return f"{counts}, with warnings (gate {self.gate_id})" if self.result.findings else counts

    def _dry_summary(self, name: str, result: GateResult) -> str:
        if self.in_part:
            return f"{name}: dry run, nothing stored; it would be blocked for {days_text(self.bad_days)}"
        if self.stopped:
            return f"{name}: dry run, nothing stored; it would be {result.outcome}"
        return (
            f"{name}: dry run, nothing stored; {result.row_count:,} rows read; {self.new:,} records would be new,"
            f" {self.changed:,} changed"
        )

    def text(self, most: int) -> str:
        """The summary, the gate's findings and the receipt. For editors only."""
        lines = [self.summary()]
        if self.result and self.result.findings:
            lines.append(findings_text(self.result, most))
        if self.receipt:
            lines += self.receipt.lines(most)
        return "\n".join(lines)
