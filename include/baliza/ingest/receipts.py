"""The receipt of a load: what became of the file, and of every sheet, row and column in it."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from typing import Literal, NamedTuple

import msgspec

from baliza.calendars.days import days_text, span_text, spans
from baliza.ingest.alert_texts import findings_text
from baliza.ingest.kinds import DESK_TABLES, SOURCES
from baliza.intake.account import Account, Part
from baliza.messages import joined, listed
from baliza.store import receipts, tables
from baliza.store.archive import RawFile
from baliza.store.journal import GateResult
from baliza.workspace import Workspace

FileFate = Literal["stored", "stored in part", "released", "blocked", "unreadable"]
_MOST_LISTED = 40


class Replaced(msgspec.Struct):
    """A file that this one took out of quarantine, whole or for some of its days."""

    gate: int
    name: str
    missing: list[str]
    is_whole: bool = True


class Receipt(msgspec.Struct, kw_only=True, omit_defaults=True):
    """What one load did with a file.

    Its counts add up: rows = accepted + twins + superseded + stopped. Each record that the accepted rows make is
    new, amended or repeated.
    """

    gate: int = 0  # 0 for a dry run
    at: datetime
    kind: str
    name: str
    sha256: str
    author: str = ""
    fate: FileFate
    account: Account
    rows: int = 0  # as the parser gave them: a row of a wide table gives one for each of its values
    accepted: int = 0
    twins: int = 0
    superseded: int = 0
    stopped: int = 0
    new: int = 0
    amended: int = 0
    repeated: int = 0
    amendments: list[str] = []
    cancellations: list[str] = []
    cancel_nothing: list[str] = []
    revived: list[str] = []
    reused: list[str] = []
    gone: list[str] = []
    replaced: list[Replaced] = []
    rereads: bool = False  # this load replaces an earlier reading of the same bytes
    days: list[tuple[date, date]] = []  # the spans of days that the file affects
    stopped_days: list[tuple[date, date]] = []
    markets: list[str] = []

    def lines(self, most: int = _MOST_LISTED) -> list[str]:
        """Returns the receipt as lines of text. They name ids and sources' files, so only editors may see them."""
        return [*_account_lines(self.account, most), *self._count_lines(), *self._listing_lines(most)]

    def _count_lines(self) -> Iterator[str]:
        if self.rows != self.accepted:
            yield (
                f"Of {self.rows:,} read: {self.accepted:,} accepted, {self.twins:,} given more than once,"
                f" {self.superseded:,} superseded, {self.stopped:,} not stored"
            )
        if self.accepted:
            yield f"Records: {self.new:,} new, {self.amended:,} amended, {self.repeated:,} repeated"

    def _listing_lines(self, most: int) -> Iterator[str]:
        if self.amendments:
            yield f"Amended: {listed(self.amendments, most)}"
        if self.cancellations:
            yield f"Cancelled: {listed(self.cancellations, most)}"
        if self.cancel_nothing:
            yield (
                "Cancelled, with no earlier row of that id, source, product and trade date:"
                f" {listed(self.cancel_nothing, most)}"
            )
        if self.revived:
            yield f"Reported again after a cancellation, and held for an editor: {listed(self.revived, most)}"
        if self.reused:
            yield f"Ids used twice, each stored as another report: {listed(self.reused, most)}"
        if self.gone:
            yield (
                "Gone since the last file of this name, and still counted until cancelled or withdrawn:"
                f" {listed(self.gone, most)}"
            )
        if self.rereads:
            yield "The earlier reading of these bytes is withdrawn"
        for each in self.replaced:
            if each.is_whole:
                yield f"Replaces {each.name}, which leaves quarantine (gate {each.gate})"
            else:
                yield f"Replaces some days of {each.name}, and the others stay in quarantine (gate {each.gate})"
            if each.missing:
                yield f"Rows of {each.name} that this file lacks: {listed(each.missing, most)}"
        if self.stopped_days:
            yield f"Days in quarantine: {_spans_text(self.stopped_days, most)}"
        if self.days:
            yield f"Days: {_spans_text(self.days, 6)}"
        if self.markets:
            yield f"Bears on: {listed(self.markets, 8)}"


def runs_of(days: Iterable[date]) -> list[tuple[date, date]]:
    return [(span.first, span.last) for span in spans(days)]


def _spans_text(runs: Sequence[tuple[date, date]], most: int) -> str:
    if len(runs) > most:
        (first, _), *_, (_, last) = runs
        return f"{len(runs):,} runs of days from {first} to {last}"
    return str(joined(span_text(*run) for run in runs))


def _part_lines(parts: Sequence[Part], most: int) -> dict[str, str]:
    """Lists, for each fate, the sheets or columns that had it, each with its reason."""
    by_fate: dict[str, dict[str, None]] = {}
    for part in parts:
        by_fate.setdefault(part.fate, {})[f"{part.name} ({part.why})" if part.why else part.name] = None
    return {fate: listed(names, most) for fate, names in by_fate.items()}


def _account_lines(account: Account, most: int) -> Iterator[str]:
    if account.profile:
        yield f"Profile: {account.profile}"
    for fate, names in _part_lines(account.sheets, most).items():
        yield f"Sheets {fate}: {names}"
    for fate, names in _part_lines(account.columns, most).items():
        yield f"Columns {fate}: {names}"
    if account.rows:
        yield (
            f"Rows: {account.count():,} in all; {account.count('used'):,} used, {account.count('converted'):,}"
            f" converted, {account.count('hidden'):,} hidden, {account.count('left out'):,} left out"
        )
    for group in account.rows:
        if group.why:
            where = listed(group.where.split(", "), most)
            if group.sheet:
                yield f"Rows {where} of sheet {group.sheet}, {group.fate}: {group.why}"
            else:
                yield f"Rows {where}, {group.fate}: {group.why}"
    yield from account.notes


def encoded(receipt: Receipt) -> str:
    return msgspec.json.encode(receipt).decode()


def recent(workspace: Workspace, limit: int = 30) -> list[Receipt]:
    """Returns the latest receipts, newest first."""
    return [msgspec.json.decode(each, type=Receipt) for each in receipts.documents(workspace.database, limit=limit)]


def of_gate(workspace: Workspace, gate_id: int) -> Receipt | None:
    """Returns a gate's receipt. A price gate has none, nor has a file loaded before receipts were kept."""
    found = receipts.documents(workspace.database, tables.receipt.c.gate_id == gate_id, limit=1)
    return msgspec.json.decode(found[0], type=Receipt) if found else None


class Loaded(NamedTuple):
    """What became of one file."""

    file: RawFile
    result: GateResult | None  # none for bytes that were loaded before
    gate_id: int = 0  # 0 for a dry run
    new: int = 0
    changed: int = 0
    receipt: Receipt | None = None
    bad_days: tuple[date, ...] = ()  # the days in quarantine, if the rest of the file was stored

    @property
    def stopped(self) -> bool:
        """Whether any of the file is in quarantine."""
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
        """The summary for logs that viewers can read. It omits a desk file's name, which may reveal a source."""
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
