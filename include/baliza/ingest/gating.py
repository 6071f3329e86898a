"""Puts a parsed file through the gate, and separates the rows that may be stored from those that may not."""

from collections.abc import Sequence
from datetime import date
from typing import Any, NamedTuple

from baliza.errors import Problem
from baliza.ingest.parsing import Parsed
from baliza.kinds import KINDS, SOURCES, stale_after
from baliza.messages import joined, message
from baliza.quality.batch import Batch, PublisherFile
from baliza.quality.gate import MAX_ROWS_NAMED
from baliza.quality.inputs import input_suite
from baliza.quality.own_checks import gate_file, require_kinds
from baliza.quality.revisions import HISTORY_CHECK
from baliza.records.quarantine import BadRow, State
from baliza.sources.declaration import Source
from baliza.store import facts, journal
from baliza.store.archive import RawFile
from baliza.store.journal import Finding, GateResult
from baliza.workspace import Workspace


class PartDay(NamedTuple):
    """One day of one part (such as a series) of a publisher's file. It is the least that a gate can stop."""

    part: str
    day: date


class GatedFile(NamedTuple):
    result: GateResult
    bad_days: frozenset[PartDay] = frozenset()  # empty unless the rest of the file can be stored
    given_up: frozenset[PartDay] = frozenset()  # bad days that are left out, since an editor has discarded them before


def part_day(kind: str, row: Any) -> PartDay:
    part = row.part if isinstance(row, BadRow) else KINDS[kind].gate.part(row)
    return PartDay(part, row.day)


def unreadable(problems: Sequence[Problem]) -> GatedFile:
    layout = Finding(
        check=message("check-file-layout", "the file has its kind's layout"),
        found=message("found-file-unreadable", "the file cannot be read"),
        blocks=True,
        count=len(problems),
        rows=[problem.text for problem in problems],
    )
    return GatedFile(GateResult(outcome="unreadable", findings=[layout], row_count=0, first_day=None, last_day=None))


def _fresh_through(workspace: Workspace, source: Source, file: RawFile, last_day: date) -> date | None:
    """Returns the date that a yearly download should reach: a little before its year's end, or before today."""
    allowed = stale_after(workspace.catalog, source)
    if not (file.fetched and source.gate.runs_to_year_end and allowed):
        return None
    return min(workspace.today, date(last_day.year, 12, 31)) - allowed


def _publisher_file(workspace: Workspace, file: RawFile, last_day: date) -> PublisherFile | None:
    source = SOURCES.get(file.kind)
    if source is None:
        return None
    return PublisherFile(
        fetched=file.fetched,
        rows_last_time=journal.rows_last_time(workspace.database, file.kind, file.name),
        fresh_through=_fresh_through(workspace, source, file, last_day),
    )


def _with_parser_findings(result: GateResult, parsed: Parsed) -> GateResult:
    findings = list(result.findings)
    outcome = result.outcome
    if warnings := parsed.account.warnings:
        doubts = Finding(
            check=message("check-read-without-doubt", "the file is read with no doubt"),
            found=message("found-reading-in-doubt", "something in the file is in doubt"),
            blocks=False,
            count=len(warnings),
            rows=warnings[:MAX_ROWS_NAMED],
        )
        findings.append(doubts)
        if outcome == "passed":
            outcome = "warned"
    if parsed.bad_rows:
        named = parsed.bad_rows[:MAX_ROWS_NAMED]
        bad_rows = Finding(
            check=message("check-rows-readable", "every row can be read"),
            found=message("found-row-unreadable", "a row cannot be read"),
            blocks=True,
            count=len(parsed.bad_rows),
            rows=[Problem(row.row, joined([row.day, row.cause], ": ")).text for row in named],
        )
        findings.append(bad_rows)
        outcome = "blocked"
    return result._replace(outcome=outcome, findings=findings)


def _blocks_whole(workspace: Workspace, kind: str, result: GateResult, *, bad: int, of_all: int) -> bool:
    """Whether to stop the whole file, and not only its bad days: as when the table or most of its days are wrong."""
    if kind not in SOURCES or not KINDS[kind].gate.blocks_by_day:
        return True
    if any(each.blocks and (not each.count or each.check == HISTORY_CHECK) for each in result.findings):
        return True
    are_many = bad >= workspace.catalog.number("gate.bad-days-block", workspace.today)
    are_most = bad * 100 > of_all * workspace.catalog.number("gate.bad-days-share-blocks", workspace.today)
    return bad == of_all or (are_many and are_most)


def _days_decided(workspace: Workspace, kind: str, state: State) -> set[PartDay]:
    """The stopped days of a kind's files that an editor has released, or has discarded."""
    return {
        PartDay(part, day)
        for file in journal.ever_stopped(workspace.database)
        if file.kind == kind and file.state == state
        for part, days in file.parts.items()
        for day in days
    }


def _released_before(
    workspace: Workspace, kind: str, parsed: Parsed, changes: Sequence[facts.Revision]
) -> set[PartDay]:
    """The days that an editor has let through, and that this file only repeats."""
    released = _days_decided(workspace, kind, "released")
    changed = {change.fact.day for change in changes} | {row.day for row in parsed.bad_rows}
    return {each for each in released if each.day not in changed}


def run_gate(
    workspace: Workspace, file: RawFile, parsed: Parsed, rows: Sequence[Any], changes: Sequence[facts.Revision]
) -> GatedFile:
    if not rows:
        return GatedFile(GateResult(outcome="passed", findings=[], row_count=0, first_day=None, last_day=None))
    days = [row.day for row in rows]
    batch = Batch(
        kind=file.kind,
        rows=rows,
        changes=[change for change in changes if not change.fact.is_stand_in],
        snapshot=workspace.snapshot(min(days), max(days)),
        catalog=workspace.catalog,
        today=workspace.today,
        edition=_publisher_file(workspace, file, max(days)),
    )
    require_kinds(workspace.catalog, KINDS)
    result, blocking = gate_file(input_suite(batch, KINDS[file.kind].gate), workspace.catalog, rows)
    result = _with_parser_findings(result, parsed)
    if not result.stops:
        return GatedFile(result)
    bad_days = {part_day(file.kind, row) for row in (*parsed.bad_rows, *(rows[at] for at in blocking))}
    all_days = {part_day(file.kind, row) for row in rows} | bad_days
    if _blocks_whole(workspace, file.kind, result, bad=len(bad_days), of_all=len(all_days)):
        return GatedFile(result)
    bad_days -= _released_before(workspace, file.kind, parsed, changes)
    # A publisher may never mend a row, and each download brings it again.
    given_up = frozenset(bad_days & _days_decided(workspace, file.kind, "discarded") if file.fetched else ())
    bad_days -= given_up
    if not bad_days:
        warnings = [each for each in result.findings if not each.blocks]
        passed = result._replace(outcome="warned" if warnings else "passed", findings=warnings)
        return GatedFile(passed, given_up=given_up)
    return GatedFile(result, frozenset(bad_days), given_up)


def for_days(gated: GatedFile, days: frozenset[PartDay]) -> GatedFile:
    """Narrows a gate's outcome to some days of a file, whose other days were dealt with before."""
    if not gated.result.stops:
        return gated
    bad_days = gated.bad_days & days if gated.bad_days else days
    if bad_days:
        return GatedFile(gated.result, bad_days)
    return GatedFile(gated.result._replace(outcome="warned"))
