"""What an editor does with a file: release or discard one in quarantine, or withdraw a stored one."""

from collections.abc import Iterator
from datetime import date
from decimal import Decimal
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from msgspec.structs import replace

from baliza.calendars.days import days_between
from baliza.editing.corrections.published import last_fields
from baliza.editing.store_acts import Signature, publish_effects, store
from baliza.errors import BalizaError
from baliza.ingest import inbox, quarantine, quarantine_alerts, withdrawing
from baliza.ingest.loading import admit
from baliza.kinds import KINDS, fed_by
from baliza.messages import Reason, Text, joined, listed, message
from baliza.pricing.assessment.assessor import Assessor
from baliza.pricing.evaluation import Evaluation
from baliza.pricing.model.missing import Missing
from baliza.pricing.model.snapshot import Assessed
from baliza.queries.price_names import price_name
from baliza.records.acts import Release
from baliza.records.quarantine import Affected, Fallout
from baliza.runs.compute import RunOutcome, chunks
from baliza.runs.owed_files import FilesOwedError
from baliza.runs.restate import restate, restate_after_load
from baliza.store import facts, journal, retraction, tables
from baliza.store.archive import RawFile
from baliza.workspace import Workspace, pricing

_FALLOUT = "fallout"  # the kind of write that stores a withdrawal's affected assessments
_NOTHING_BLOCKED = Reason("gate-blocked-nothing", "the batch of gate {gate} did not block anything")
_UNREADABLE = Reason(
    "release-of-unreadable-batch", "the batch of gate {gate} could not be read, so there is nothing to release"
)
_RELEASE_STORED = message("release-is-stored", "The release is stored.")


class ToCorrect(NamedTuple):
    """A published assessment that rests on a withdrawn file."""

    series: str
    period: str
    day: date
    published: str  # its values today
    without_file: str  # empty if nothing else sets a price
    file_name: str


class Withdrawn(NamedTuple):
    files: list[RawFile]  # one for each time that the same bytes were loaded
    assessments: list[ToCorrect]
    outcomes: list[RunOutcome]
    back_in_quarantine: list[int]  # the gates of the files that it had replaced


class _Worked(NamedTuple):
    """An assessment as it comes out from the store at one write."""

    values: str = ""
    used: frozenset[str] = frozenset()


def release(workspace: Workspace, gate_id: int, signature: Signature) -> list[RunOutcome]:
    """Lets through the file or the prices that a gate has blocked."""
    gate = journal.gate(workspace.database, gate_id)
    signed = signature.checked()
    if gate.result.outcome != "blocked":
        why = _UNREADABLE if gate.result.stops else _NOTHING_BLOCKED
        raise BalizaError(why(gate=gate_id))
    if gate.file_id is None:
        releases = [
            Release(series=series, period=period, field=field, unit=unit, day=day, value=Decimal(value), **signed)
            for finding in gate.result.findings
            for series, period, field, unit, day, value in finding.prices
        ]
        store(workspace, releases, signature)
        return publish_effects(workspace, _RELEASE_STORED)
    stopped = quarantine.at_gate(workspace, gate)
    loaded = admit(workspace, workspace.archive.file(stopped.file_id), signed["author"], signed["reason"])
    if loaded.result and loaded.result.outcome == "blocked":
        raise BalizaError(
            message(
                "release-of-unreadable-days",
                "no row of the days at gate {gate} can be read, so there is nothing to release",
                gate=gate_id,
            )
        )
    if loaded.stopped:
        raise BalizaError(loaded.text(most=8))
    if loaded.result:
        workspace.once_stored(partial(inbox.answer, loaded=loaded))
    return publish_effects(workspace, _RELEASE_STORED)


def discard(workspace: Workspace, gate_id: int, signature: Signature) -> list[RunOutcome]:
    """Gives up a file in quarantine. None of its stopped rows counts, and the prices that waited for it go out."""
    gate = journal.gate(workspace.database, gate_id)
    signed = signature.checked()
    if not gate.result.stops:
        raise BalizaError(_NOTHING_BLOCKED(gate=gate_id))
    if gate.file_id is None:
        raise BalizaError(
            message(
                "discard-of-prices",
                "gate {gate} blocked prices, not a file: mend their inputs, or release them",
                gate=gate_id,
            )
        )
    with workspace.database.writing() as connection:
        stopped = quarantine.at_gate(workspace, gate)
        quarantine.note(workspace, connection, replace(stopped, state="discarded"), **signed)
    quarantine_alerts.follow_up(workspace)
    return publish_effects(workspace, message("discard-is-stored", "The file is discarded, and that is stored."))


def _worked(assessor: Assessor, evaluation: Evaluation, day: date) -> dict[tuple[str, str], _Worked]:
    try:
        assessments = assessor.assess(evaluation, day)
    except Missing:
        return {}
    found = {}
    for each in assessments:
        figures = assessor.figures_of(each, day).prices
        found[each.series, each.period] = _Worked(
            values=" ".join(f"{line.field}={figure.value}" for line, figure in figures.items()),
            used=frozenset(piece.submission.key for piece in each.evidence if piece.outcome == "used"),
        )
    return found


def _published_between(evaluation: Evaluation, assessor: Assessor, day: date, writes: range) -> list[Assessed]:
    states = evaluation.assessed(assessor, day)
    return [each for each in states if each.state == "published" and (each.published_in or each.write_id) in writes]


def _affected(workspace: Workspace, withdrawal: Any, file: RawFile) -> Iterator[Affected]:
    """Finds the assessments that the withdrawal moves, by working each out with the file and without it."""
    if withdrawal.first_day is None or file.kind not in KINDS:
        return
    stored_for = range(min(retraction.writes_of(workspace.database, [file.id])), withdrawal.id)
    reach = KINDS[file.kind].reach
    assessors = [each for each in fed_by(workspace.plan, file.kind) if isinstance(each, Assessor)]
    span = journal.days_assessed(workspace.database, after=stored_for.start)
    if span is None:
        return
    first = max(span.first, withdrawal.first_day)
    last = span.last if reach is None else min(span.last, withdrawal.last_day + reach)
    if first > last:
        return
    for report in dict.fromkeys(each.report for each in assessors):
        for start, end in chunks(first, last):
            scope = workspace.scope(report, start, end)
            before = workspace.evaluation(scope, workspace.snapshot(start, end, withdrawal.id - 1))
            after = workspace.evaluation(scope, workspace.snapshot(start, end, withdrawal.id))
            for day in days_between(start, end):
                for assessor in assessors:
                    if assessor.report == report and (states := _published_between(before, assessor, day, stored_for)):
                        yield from _moved(states, _worked(assessor, before, day), _worked(assessor, after, day))


def _moved(
    states: list[Assessed], before: dict[tuple[str, str], _Worked], after: dict[tuple[str, str], _Worked]
) -> Iterator[Affected]:
    for state in states:
        was = before.get((state.series, state.period), _Worked())
        would_be = after.get((state.series, state.period), _Worked())
        used = {verdict.submission_id for verdict in state.verdicts if verdict.outcome == "used"}
        has_lost_submissions = bool(used & (was.used - would_be.used))
        if has_lost_submissions or would_be.values not in (was.values, state.seen):
            yield Affected(state.series, state.period, state.day, published=state.seen, without_file=would_be.values)


def _fallout(workspace: Workspace, withdrawal: Any, file: RawFile) -> Fallout:
    """The assessments that a withdrawal affects. They are worked out on first use, and then stored."""
    database = workspace.database
    if known := facts.by_key(database, Fallout, str(withdrawal.id)):
        return known
    with pricing():
        fallout = Fallout(withdrawal=withdrawal.id, assessments=tuple(_affected(workspace, withdrawal, file)))
    with database.writing() as connection:
        facts.append(connection, database.add_write(connection, _FALLOUT, ()), facts.revisions(database, [fallout]))
    return fallout


def _uncorrected(workspace: Workspace, withdrawal: Any, file: RawFile) -> list[ToCorrect]:
    """The affected assessments that still stand, and have not been corrected since the withdrawal."""
    found = []
    for each in _fallout(workspace, withdrawal, file).assessments:
        if not workspace.plan.calculators_of(each.series):
            continue  # a market that has left the catalog cannot be corrected
        standing = last_fields(workspace, each.series, each.day, each.period, "").assessed
        if standing and all(row.write_id < withdrawal.id for row in standing.values()):
            row = ToCorrect(
                series=each.series,
                period=each.period,
                day=each.day,
                published=" ".join(f"{name}={row.value}" for name, row in standing.items()),
                without_file=each.without_file,
                file_name=file.name,
            )
            found.append(row)
    return found


def affected_since(workspace: Workspace, write_id: int) -> list[ToCorrect]:
    """The assessments that rest on files withdrawn after `write_id`. A file that was loaded again does not count."""
    archive, columns = workspace.archive, tables.raw_file.c
    found: dict[tuple[date, str, str], ToCorrect] = {}
    for withdrawal in journal.withdrawals(workspace.database):
        if withdrawal.id <= write_id:
            continue
        file = archive.file(withdrawal.file_id)
        same_bytes = archive.stored(columns.kind == file.kind, columns.sha256 == file.sha256)
        if all(each.reading != file.reading for each in same_bytes):
            found |= {(each.day, each.series, each.period): each for each in _uncorrected(workspace, withdrawal, file)}
    return [found[key] for key in sorted(found)]


def to_correct(workspace: Workspace) -> list[ToCorrect]:
    """Published assessments that a withdrawal would move, and that nobody has corrected yet."""
    return [each for each in affected_since(workspace, 0) if each.without_file != each.published]


def _withdrawal_stored(assessments: list[ToCorrect]) -> Text:
    stored = message("file-withdrawal-is-stored", "The file is withdrawn, and that is stored.")
    if not assessments:
        return stored
    resting = message(
        "assessments-rest-on-withdrawn-file",
        "What was assessed from it changes only by a correction: {prices}.",
        prices=listed(joined([price_name(each.series, each.period), each.day], " ") for each in assessments),
    )
    return joined([stored, resting], " ")


def withdraw(workspace: Workspace, wanted: str, signature: Signature, on_disk: Path | None = None) -> Withdrawn:
    """Takes back the file with this name or hash. Calculated prices are restated, and assessments only listed."""
    signed = signature.checked()
    files = withdrawing.files_named(workspace, wanted, on_disk)
    seen = workspace.database.latest_write()
    waiting = journal.in_quarantine(workspace.database)
    withdrawing.withdraw_files(workspace, files, **signed)
    put_back = [each.gate for each in journal.in_quarantine(workspace.database) if each not in waiting]
    kind = files[-1].kind
    try:
        outcomes = restate_after_load(workspace, kind) if kind in KINDS else restate(workspace)
    except FilesOwedError as error:
        raise FilesOwedError(error.cause, _withdrawal_stored(affected_since(workspace, seen))) from error
    return Withdrawn(files, affected_since(workspace, seen), outcomes, put_back)
