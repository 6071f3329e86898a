"""Works out all that loading a file would do. Nothing here writes, so a dry run ends here."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from typing import Any

from msgspec.structs import replace

from baliza import clock
from baliza.errors import Problem
from baliza.ingest import gating, quarantine_reach, replacement
from baliza.ingest.deal_ids import REVIVED, Identified, identified
from baliza.ingest.gating import GatedFile, PartDay, part_day
from baliza.ingest.parsing import Parsed
from baliza.ingest.receipts import FileFate, Receipt, Replaced, runs_of
from baliza.kinds import KINDS, fed_by
from baliza.messages import Text, joined, message
from baliza.pricing.assessment.evidence.one_deal import Deals
from baliza.pricing.assessment.waiting import HOLDING_KINDS
from baliza.records.benchmarks import Quote
from baliza.records.fact import ALWAYS
from baliza.records.quarantine import StoppedFile
from baliza.records.submissions import CANCELLED, Deal, FreightSubmission, Submission
from baliza.store import facts
from baliza.store.archive import RawFile
from baliza.store.journal import GateResult
from baliza.workspace import Workspace

_MOST_KEPT = 2000  # ids in each list of a receipt


@dataclass
class Admission:
    """One file, checked against the store as it stood."""

    file: RawFile
    parsed: Parsed
    identity: Identified
    result: GateResult
    is_release: bool = False
    bad_days: frozenset[PartDay] = frozenset()
    accepted: list[Any] = field(default_factory=list)  # the rows to store
    stored_before: int = 0  # when a file's stopped days are read again, the number of its other rows
    changes: list[facts.Revision] = field(default_factory=list)
    repeats: list[facts.Repeat] = field(default_factory=list)
    stand_ins: list[facts.Revision] = field(default_factory=list)
    amended: list[Any] = field(default_factory=list)  # the stored rows that the file replaces, or would replace
    replacements: list[replacement.Replacement] = field(default_factory=list)

    @property
    def stores(self) -> bool:
        return bool(self.bad_days) or not self.result.stops

    def stopped_file(self, workspace: Workspace, gate_id: int) -> StoppedFile:
        if self.bad_days:
            return quarantine_reach.stopped_in_part(self.file, gate_id, self.identity.rows, self.bad_days)
        return quarantine_reach.stopped_whole(workspace, self.file, gate_id, self.parsed, self.amended)


def _released(gated: GatedFile, rows: Sequence[Any]) -> GatedFile:
    if gated.result.outcome == "blocked" and rows:
        return GatedFile(gated.result._replace(outcome="warned"))
    return gated


def _refused(workspace: Workspace, file: RawFile, parsed: Parsed, problems: Sequence[Problem]) -> Admission:
    admission = Admission(file, parsed, Identified(parsed.rows), gating.unreadable(problems).result)
    admission.replacements = replacement.of_same_bytes(workspace, file, any_kind=False)
    return admission


def examine(
    workspace: Workspace, file: RawFile, parsed: Parsed, *, waiting: StoppedFile | None, is_release: bool = False
) -> Admission:
    """Gates a parsed file, and works out what storing it would change.

    `waiting` is the file's own record in quarantine. If only some days wait there, only those are offered again.
    """
    database, kind = workspace.database, KINDS[file.kind]
    identity = identified(database, parsed.rows)
    if problems := parsed.problems or identity.problems:
        return _refused(workspace, file, parsed, problems)
    rows = identity.rows
    try:
        compared = facts.compare(database, kind.fold(rows))
        gated = gating.run_gate(workspace, file, parsed, rows, compared.changes)
    except (ValueError, LookupError, TypeError, ArithmeticError, RuntimeError) as error:
        # The file is refused, or it would crash every later run, and the files behind it would never be read.
        cause = message(
            "rows-trip-gate", "its rows are ones that the gate does not expect ({error})", error=type(error).__name__
        )
        return _refused(workspace, file, parsed, [Problem(0, cause)])
    offered = rows
    if waiting and waiting.in_part:
        still_stopped = frozenset(PartDay(part, day) for part, days in waiting.parts.items() for day in days)
        offered = [row for row in rows if part_day(file.kind, row) in still_stopped]
        gated = gating.for_days(gated, still_stopped)
    if is_release:
        gated = _released(gated, offered)
    admission = Admission(file, parsed, identity, gated.result, is_release=is_release, bad_days=gated.bad_days)
    admission.amended = [change.earlier for change in compared.changes if change.earlier]
    if not admission.stores:
        admission.replacements = replacement.of_same_bytes(workspace, file, any_kind=False)
        return admission
    admission.stored_before = len(rows) - len(offered)
    admission.accepted = offered
    if not_stored := gated.bad_days | gated.given_up:
        admission.accepted = [row for row in offered if part_day(file.kind, row) not in not_stored]
    if gated.bad_days:
        stopped = [row for row in (*offered, *parsed.bad_rows) if part_day(file.kind, row) in gated.bad_days]
        stand_ins = facts.revisions(database, kind.gate.marks_stopped(stopped))
        admission.stand_ins = [each for each in stand_ins if each.earlier is None]
    if len(admission.accepted) < len(rows):
        compared = facts.compare(database, kind.fold(admission.accepted) if admission.accepted else ())
    admission.changes, admission.repeats = compared
    admission.replacements = replacement.by_stored_file(workspace, file, parsed.rows, gated.bad_days)
    return admission


def _fate(admission: Admission) -> FileFate:
    if admission.bad_days:
        return "stored in part"  # not shown but as a term
    if admission.result.outcome in ("blocked", "unreadable"):
        return admission.result.outcome
    return "released" if admission.is_release else "stored"


def _markets(workspace: Workspace, admission: Admission) -> list[str]:
    kind, rows = admission.file.kind, admission.identity.rows
    if rows and isinstance(rows[0], FreightSubmission):
        return sorted({f"freight.road.{row.product}.{row.origin}.{row.destination}" for row in rows})
    if kind in HOLDING_KINDS:
        return quarantine_reach.series_about(workspace, admission.stopped_file(workspace, gate_id=0))
    if rows and isinstance(rows[0], Quote):
        calculators = workspace.plan.built_on({row.series for row in rows})
    else:
        calculators = fed_by(workspace.plan, kind)
    return list(dict.fromkeys(f"{each.name}.*" if each.family else each.name for each in calculators))


def _key_text(row: Any) -> Text:
    """Writes a row's key for a person, with its day as a date."""
    day = row.day.isoformat()
    return joined((row.day if part == day else part for part in row.key.split("|")), " ")


def _keys(rows: Sequence[Any]) -> list[Text]:
    keys = [_key_text(row) for row in rows[:_MOST_KEPT]]
    return [*keys, "..."] if len(rows) > _MOST_KEPT else keys


def _other_submissions(workspace: Workspace, changes: Sequence[facts.Revision]) -> list[Text]:
    """Names the other stored submissions of each deal that the file amends or cancels."""
    changed = [each.earlier for each in changes if isinstance(each.earlier, Deal)]
    if not changed:
        return []
    days = [deal.day for deal in changed]
    deals = Deals(workspace.catalog, workspace.snapshot(min(days), max(days)), rulings={})
    keys = {deal.key for deal in changed}
    return [
        f"{other.key} ({deal.key})"
        for deal in changed[:_MOST_KEPT]
        for other in deals.submissions_of(deal)
        if other.key not in keys
    ]


def _remarks(workspace: Workspace, admission: Admission) -> list[Text]:
    kind = KINDS[admission.file.kind]
    if kind.remarks is None:
        return []
    as_if_stored = [replace(change.fact, write_id=facts.LATEST) for change in admission.changes]
    snapshot = workspace.snapshot(workspace.today, workspace.today)
    return kind.remarks(workspace.catalog, snapshot, as_if_stored)


def receipt_of(workspace: Workspace, admission: Admission, author: str) -> Receipt:
    file, parsed, identity = admission.file, admission.parsed, admission.identity
    replacing = [(new, old) for new, old, _ in admission.changes if old and not old.is_stand_in]
    amended = [new for new, old in replacing if not new.confirms(old)]
    submissions = [each for each in amended if isinstance(each, Submission)]
    receipt = Receipt(
        at=clock.now(),
        kind=file.kind,
        name=file.name,
        sha256=file.sha256,
        author=author,
        fate=_fate(admission),
        account=replace(parsed.account, glimpses=[]),
        rows=len(parsed.rows) + len(parsed.bad_rows) + parsed.twins - admission.stored_before,
        accepted=len(admission.accepted),
        twins=parsed.twins,
        superseded=len(identity.superseded),
        new=len(admission.changes) - len(replacing),
        amended=len(amended),
        repeated=len(admission.repeats) + len(replacing) - len(amended),
        days=runs_of({row.day for row in admission.accepted or parsed.rows} - {ALWAYS}),
        stopped_days=runs_of(each.day for each in admission.bad_days),
        markets=_markets(workspace, admission),
    )
    receipt.stopped = receipt.rows - receipt.accepted - receipt.twins - receipt.superseded
    if admission.stores:
        receipt.amendments = _keys(
            [each for each in amended if getattr(each, "status", "") not in (CANCELLED, REVIVED)]
        )
        receipt.cancellations = _keys([each for each in submissions if each.status == CANCELLED])
        receipt.revived = _keys([each for each in submissions if each.status == REVIVED])
        receipt.other_submissions = _other_submissions(workspace, admission.changes)
        receipt.cancel_nothing = _keys(identity.cancel_nothing)
        receipt.reused = [f"{row.id} ({row.key})" for row in identity.reused]
        receipt.remarks = _remarks(workspace, admission)
        receipt.gone = replacement.rows_gone(workspace, file, parsed.rows)
        receipt.replaced = [
            Replaced(each.before.gate, each.name, each.missing, is_whole=each.after.state != "waiting")
            for each in admission.replacements
            if each.before.file_id != file.id
        ]
    return receipt
