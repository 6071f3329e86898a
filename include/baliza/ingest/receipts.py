"""The receipt of a load: what became of the file, and of every sheet, row and column in it."""

from collections.abc import Iterable, Iterator, Sequence
from datetime import date, datetime
from typing import Literal, NamedTuple

import msgspec

from baliza.calendars.days import days_text, span_text, spans
from baliza.ingest.account_lines import account_lines
from baliza.ingest.alert_texts import findings_text
from baliza.intake.account import Account
from baliza.kinds import KINDS, SOURCES
from baliza.messages import (
    CountedReason,
    Reason,
    Text,
    counted_message,
    grouped,
    joined,
    lines,
    listed,
    marked,
    message,
    series_name,
    term,
)
from baliza.publish.edition.schedule import LISTS
from baliza.store import receipts, tables
from baliza.store.archive import RawFile
from baliza.store.journal import GateResult
from baliza.workspace import Workspace

FileFate = Literal["stored", "stored in part", "released", "blocked", "unreadable"]  # not shown but as terms
FATE_TERMS = (marked("stored in part"), marked("released"))  # the other fates are among the common terms
DAYS_IN_QUARANTINE = Reason("receipt-days-in-quarantine", "Days in quarantine: {days}")
_MOST_LISTED = 40
_AMENDED = Reason("receipt-amended", "Amended: {rows}")
_CANCELLED = Reason("receipt-cancelled", "Cancelled: {rows}")
_OTHER_SUBMISSIONS = Reason(
    "receipt-other-submissions", "The same deals from other sources, which are held while the sources disagree: {rows}"
)
_CANCEL_NOTHING = Reason(
    "receipt-cancelled-nothing", "Cancelled, with no earlier row of that id, source, product and trade date: {rows}"
)
_REVIVED = Reason("receipt-revived", "Reported again after a cancellation, and held for an editor: {rows}")
_REUSED = Reason("receipt-ids-reused", "Ids used twice, each stored as another report: {rows}")
_GONE = Reason(
    "receipt-rows-gone", "Gone since the last file of this name, and still counted until cancelled or withdrawn: {rows}"
)
_REPLACES = Reason("receipt-replaces", "Replaces {name}, which leaves quarantine (gate {gate})")
_REPLACES_DAYS = Reason(
    "receipt-replaces-days", "Replaces some days of {name}, and the others stay in quarantine (gate {gate})"
)
_LACKS = Reason("receipt-lacks-rows", "Rows of {name} that this file lacks: {rows}")
_ROWS_READ = CountedReason("load-rows-read", "{count} row read", "{count} rows read")
_RECORDS = CountedReason(
    "load-records", "{count} record new, {changed} changed", "{count} records new, {changed} changed"
)


class Replaced(msgspec.Struct):
    """A file that this one took out of quarantine, whole or for some of its days."""

    gate: int
    name: str
    missing: list[Text]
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
    amendments: list[Text] = []
    cancellations: list[Text] = []
    other_submissions: list[Text] = []
    cancel_nothing: list[Text] = []
    revived: list[Text] = []
    reused: list[Text] = []
    gone: list[Text] = []
    replaced: list[Replaced] = []
    rereads: bool = False  # this load replaces an earlier reading of the same bytes
    days: list[tuple[date, date]] = []  # the spans of days that the file affects
    stopped_days: list[tuple[date, date]] = []
    markets: list[str] = []
    remarks: list[Text] = []  # its kind's own

    def lines(self, most: int = _MOST_LISTED) -> list[Text]:
        """Returns the receipt's lines. They name ids and sources' files, so only editors may see them."""
        counts = [*account_lines(self.account, most), *self._count_lines()]
        return [*counts, *self._listing_lines(most), *self.remarks, *self._advice()]

    def _advice(self) -> Iterator[Text]:
        """Warns of a list that is published as it is, or says what to download in place of a file that is stopped."""
        if self.kind in LISTS and self.accepted:
            yield message(
                "receipt-parties-are-published",
                "The Latin report prints this list with its parties' names, for every reader.",
            )
        source = SOURCES.get(self.kind)
        if source and source.address and self.fate in ("blocked", "unreadable"):
            yield message(
                "receipt-what-to-download",
                "To download in its place, from {address}: {what}",
                address=source.address,
                what=term(source.download or source.title),
            )

    def _count_lines(self) -> Iterator[Text]:
        if self.rows != self.accepted:
            yield message(
                "receipt-read-counts",
                "Of {read} read: {accepted} accepted, {twins} given more than once, {superseded} superseded,"
                " {stopped} not stored",
                read=grouped(self.rows),
                accepted=grouped(self.accepted),
                twins=grouped(self.twins),
                superseded=grouped(self.superseded),
                stopped=grouped(self.stopped),
            )
        if self.accepted:
            yield message(
                "receipt-record-counts",
                "Records: {new} new, {amended} amended, {repeated} repeated",
                new=grouped(self.new),
                amended=grouped(self.amended),
                repeated=grouped(self.repeated),
            )

    def _listing_lines(self, most: int) -> Iterator[Text]:
        listings = (
            (_AMENDED, self.amendments),
            (_CANCELLED, self.cancellations),
            (_OTHER_SUBMISSIONS, self.other_submissions),
            (_CANCEL_NOTHING, self.cancel_nothing),
            (_REVIVED, self.revived),
            (_REUSED, self.reused),
            (_GONE, self.gone),
        )
        yield from (heading(rows=listed(rows, most)) for heading, rows in listings if rows)
        if self.rereads:
            yield message("receipt-rereads", "The earlier reading of these bytes is withdrawn")
        for each in self.replaced:
            replaces = _REPLACES if each.is_whole else _REPLACES_DAYS
            yield replaces(name=each.name, gate=each.gate)
            if each.missing:
                yield _LACKS(name=each.name, rows=listed(each.missing, most))
        if self.stopped_days:
            yield DAYS_IN_QUARANTINE(days=_spans_text(self.stopped_days, most))
        if self.days:
            yield message("receipt-days", "Days: {days}", days=_spans_text(self.days, 6))
        if self.markets:
            yield message("receipt-bears-on", "Bears on: {series}", series=listed(map(series_name, self.markets), 8))


def runs_of(days: Iterable[date]) -> list[tuple[date, date]]:
    return [(span.first, span.last) for span in spans(days)]


def _spans_text(runs: Sequence[tuple[date, date]], most: int) -> Text:
    if len(runs) > most:
        (first, _), *_, (_, last) = runs
        return counted_message(
            "receipt-runs-of-days",
            "{count} run of days from {first} to {last}",
            "{count} runs of days from {first} to {last}",
            count=len(runs),
            first=first,
            last=last,
        )
    return joined(span_text(*run) for run in runs)


def file_text(kind: str, name: str) -> Text:
    """Names a file with its kind. The kind of a plug-in that was since removed has no title."""
    return joined([KINDS[kind].named if kind in KINDS else kind, name], " ")


def encoded(receipt: Receipt) -> str:
    return msgspec.json.encode(receipt).decode()


def recent(workspace: Workspace, limit: int = 30) -> list[Receipt]:
    """Returns the latest receipts, newest first."""
    return [msgspec.json.decode(each, type=Receipt) for each in receipts.documents(workspace.database, limit=limit)]


class LoadByHand(NamedTuple):
    receipt: Receipt
    origin: str


def by_hand(workspace: Workspace) -> list[LoadByHand]:
    """Returns the receipts of the files that no fetcher brought."""
    loads = receipts.of_loads_by_hand(workspace.database)
    return [LoadByHand(msgspec.json.decode(document, type=Receipt), origin) for document, origin in loads]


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

    def summary(self) -> Text:
        return joined([file_text(self.file.kind, self.file.name), self.fate()], ": ")

    def fate(self) -> Text:
        result, gate = self.result, self.gate_id
        if result is None:
            day = self.file.received_at.date()
            return message("load-seen-before", "loaded before, on {day}; nothing changed", day=day)
        if not gate:
            return message("load-dry-run", "dry run, nothing stored; {fate}", fate=self._fate_if_stored(result))
        records = _RECORDS(count=self.new, changed=grouped(self.changed))
        if self.in_part:
            return message(
                "load-blocked-in-part",
                "blocked for {days} (gate {gate}), and the rest was stored; {records}",
                days=days_text(self.bad_days),
                gate=gate,
                records=records,
            )
        if self.stopped:
            outcome = term(result.outcome)
            return message(
                "load-stopped", "{outcome}, and nothing was stored (gate {gate})", outcome=outcome, gate=gate
            )
        counts = joined([_ROWS_READ(count=result.row_count), records], "; ")
        if result.findings:
            return message("load-warned", "{counts}, with warnings (gate {gate})", counts=counts, gate=gate)
        return counts

    def _fate_if_stored(self, result: GateResult) -> Text:
        if self.in_part:
            return message("load-would-block-days", "it would be blocked for {days}", days=days_text(self.bad_days))
        if self.stopped:
            return message("load-would-stop", "it would be {outcome}", outcome=term(result.outcome))
        records = counted_message(
            "load-records-if-stored",
            "{count} record would be new, {changed} changed",
            "{count} records would be new, {changed} changed",
            count=self.new,
            changed=grouped(self.changed),
        )
        return joined([_ROWS_READ(count=result.row_count), records], "; ")

    def text(self, most: int) -> Text:
        """The summary, the gate's findings and the receipt. For editors only."""
        parts = [self.summary()]
        if self.result and self.result.findings:
            parts.append(findings_text(self.result, most))
        if self.receipt:
            parts += self.receipt.lines(most)
        return lines(parts)
