"""Archive, parse, gate and store one file."""

from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path
from typing import Any, NamedTuple

from msgspec.structs import replace

from baliza.errors import BalizaError, FileError
from baliza.exact import exact_arithmetic
from baliza.ingest import notices
from baliza.ingest.kinds import KINDS, SOURCES, kind_named, stale_after
from baliza.intake.declaration import Kind
from baliza.intake.grids import check_size
from baliza.intake.reader import Upload
from baliza.memory import collector_paused
from baliza.quality.batch import Batch, Edition
from baliza.quality.gate import run_suite
from baliza.quality.inputs import input_suite
from baliza.records.submissions import Route
from baliza.sources.declaration import Source
from baliza.store import facts, journal
from baliza.store.alerts import raise_alert
from baliza.store.archive import RawFile
from baliza.store.journal import Finding, GateResult, Outcome
from baliza.workspace import Workspace


class Loaded(NamedTuple):
    """What became of one file."""

    file: RawFile
    result: GateResult | None  # none for bytes that were loaded before
    gate_id: int = 0
    new: int = 0
    changed: int = 0

    @property
    def stopped(self) -> bool:
        return bool(self.result and self.result.stops)

    def summary(self) -> str:
        name = f"{self.file.kind} {self.file.name}"
        if self.result is None:
            return f"{name}: loaded before, on {self.file.received_at:%Y-%m-%d}; nothing changed"
        if self.stopped:
            return f"{name}: {self.result.outcome}, and nothing was stored (gate {self.gate_id})"
        warned = f", with warnings (gate {self.gate_id})" if self.result.findings else ""
        return (
            f"{name}: {self.result.row_count:,} rows read; {self.new:,} records new, {self.changed:,} changed{warned}"
        )


def load_bytes(
    workspace: Workspace, kind: str, name: str, content: bytes, *, origin: str, author: str = "", again: bool = False
) -> Loaded:
    kind_named(kind)
    file = workspace.archive.keep(kind, name, content, origin, fetched=False, again=again)
    return admit(workspace, file, author)


def load_path(workspace: Workspace, kind: str, path: Path, *, author: str = "", again: bool = False) -> Loaded:
    kind_named(kind)
    try:
        check_size(path.stat().st_size)
        content = path.read_bytes()
    except (OSError, FileError) as error:
        raise BalizaError(f"{path}: {getattr(error, 'strerror', error)}") from error
    name = path.name.encode(errors="replace").decode()
    return load_bytes(workspace, kind, name, content, origin="loaded by command", author=author, again=again)


def admit_waiting(workspace: Workspace, kinds: Iterable[str]) -> list[Loaded]:
    """Gate every archived file that has not been, whichever run fetched it."""
    return [admit(workspace, file) for file in workspace.archive.waiting(kinds)]


def parsed_rows(workspace: Workspace, kind: Kind, name: str, content: bytes) -> list[Any]:
    """A row that repeats another in every way counts once."""
    routes = workspace.snapshot(workspace.today, workspace.today).table(Route) if kind.names_route_places else ()
    places = frozenset(place for route in routes for place in (route.origin, route.destination))
    upload = Upload(content, name, workspace.catalog, places)
    try:
        with exact_arithmetic(), collector_paused():
            rows = kind.parse(upload)
    except (ValueError, LookupError, TypeError, ArithmeticError, RecursionError) as error:
        # A file that trips a parser must be stopped like any other, or every later run would trip on it too.
        raise FileError(f"its layout is one that the parser does not expect ({type(error).__name__})") from error
    if not rows and kind.is_desk_table:
        raise FileError("the table has a header and no rows")
    firsts: dict[str, Any] = {}
    kept = []
    for row in rows:
        first = firsts.setdefault(row.key, row)
        if first is row or replace(row, row=first.row) != first:
            kept.append(row)
    return kept


def _fresh_through(workspace: Workspace, source: Source, file: RawFile, last_day: date) -> date | None:
    """A yearly file should reach its year's end, or nearly to today."""
    allowed = stale_after(workspace.catalog, source)
    if not (file.fetched and source.gate.runs_to_year_end and allowed):
        return None
    return min(workspace.today, date(last_day.year, 12, 31)) - allowed


def _edition(workspace: Workspace, file: RawFile, last_day: date) -> Edition | None:
    source = SOURCES.get(file.kind)
    if source is None:
        return None
    return Edition(
        fetched=file.fetched,
        rows_last_time=journal.rows_last_time(workspace.database, file.kind, file.name),
        fresh_through=_fresh_through(workspace, source, file, last_day),
    )


def _unchecked(outcome: Outcome, findings: list[Finding]) -> GateResult:
    """The result for a file that gave no rows to check."""
    return GateResult(outcome=outcome, findings=findings, row_count=0, first_day=None, last_day=None)


def _gate(workspace: Workspace, file: RawFile, rows: Sequence[Any], changes: Sequence[facts.Revision]) -> GateResult:
    if not rows:
        return _unchecked("passed", [])
    days = [row.day for row in rows]
    batch = Batch(
        kind=file.kind,
        rows=rows,
        changes=changes,
        snapshot=workspace.snapshot(min(days), max(days)),
        catalog=workspace.catalog,
        today=workspace.today,
        edition=_edition(workspace, file, max(days)),
    )
    result, _ = run_suite(input_suite(batch, KINDS[file.kind].gate))
    return result


def admit(workspace: Workspace, file: RawFile, author: str = "", release_reason: str = "") -> Loaded:
    """The gate's result and the file's rows are stored in one transaction."""
    database = workspace.database
    kind = KINDS[file.kind]
    if workspace.archive.is_loaded(file):
        return Loaded(file, None)
    workspace.progress(f"Reading {file.name}")
    seen = database.latest_write()
    records = []
    changes = []
    try:
        rows = parsed_rows(workspace, kind, file.name, workspace.archive.content(file))
    except FileError as error:
        problems = [str(problem) for problem in error.problems]
        layout = Finding(check="the file has its kind's layout", blocks=True, count=len(problems), rows=problems)
        result = _unchecked("unreadable", [layout])
    else:
        records = list(kind.fold(rows))
        changes = facts.revisions(database, records)
        workspace.progress(f"Checking {file.name}")
        result = _gate(workspace, file, rows, changes)
        if release_reason and result.outcome == "blocked":
            result = result._replace(outcome="warned")
    with database.writing() as connection:
        if workspace.archive.is_loaded(file):
            return Loaded(file, None)
        gate_id = journal.record_gate(connection, file.kind, file.id, result)
        if not result.stops:
            if database.latest_write() != seen:
                changes = facts.revisions(database, records)
            days = facts.days_changed(changes)
            write_id = database.add_write(
                connection, file.kind, days, author=author, reason=release_reason, file_id=file.id
            )
            facts.append(connection, write_id, changes)
        if result.findings and not release_reason:
            raise_alert(connection, notices.of_file(workspace, file, gate_id, result), workspace.digest)
    if result.stops:
        return Loaded(file, result, gate_id)
    changed = sum(change.earlier is not None for change in changes)
    return Loaded(file, result, gate_id, new=len(changes) - changed, changed=changed)
