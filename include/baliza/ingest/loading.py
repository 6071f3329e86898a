"""Archives, parses, gates and stores one file."""

from collections.abc import Iterable, Sequence
from datetime import date
from pathlib import Path
from typing import Any

from msgspec.structs import replace
from sqlalchemy import Connection

from baliza import clock
from baliza.calendars.days import brasilia_date
from baliza.desk_tables.quotes import QUOTES, check_stated_series
from baliza.errors import BalizaError, FileError, NotFoundError
from baliza.ingest import alert_texts, inbox, quarantine, quarantine_alerts, receipts, replacement, withdrawing
from baliza.ingest.admission import Admission, examine, receipt_of
from baliza.ingest.deal_ids import identified
from baliza.ingest.parsing import parse, parse_file, upload_of
from baliza.ingest.receipts import Loaded
from baliza.intake.declaration import Kind
from baliza.intake.files.open_file import check_size
from baliza.kinds import DESK_TABLES, SOURCES, kind_named
from baliza.messages import Text, joined, marked, message
from baliza.names import unknown
from baliza.records.posted import PostedEdition, PostedPrice
from baliza.store import facts, journal, tables
from baliza.store import receipts as stored_receipts
from baliza.store.alerts import raise_alert
from baliza.store.archive import AS_IT_IS, RawFile, Reading, digest_of
from baliza.workspace import Workspace

DATE_ORDERS = ("day-first", "month-first")
# The reason of a withdrawal that no editor asked for. It is a code word that stores hold, so it never changes.
READ_AGAIN = marked("read again in another way")
# The origins of files that come by hand. Stores hold these too.
LOADED = marked("loaded by command")
UPLOADED = marked("uploaded on the desk")
ENTERED = marked("entered on the desk")
AMENDED_ON_DESK = marked("amended on the desk")


def _check_options(workspace: Workspace, kind: str, reading: Reading) -> None:
    """Refuses an unknown date order, profile or series at once, so that a mistyped option quarantines no file."""
    profiles = workspace.catalog.data.profiles
    if reading.date_order and reading.date_order not in DATE_ORDERS:
        raise BalizaError(unknown(marked("date order"), reading.date_order, DATE_ORDERS))
    if reading.profile and reading.profile not in profiles:
        raise NotFoundError(unknown("profile", reading.profile, profiles))
    if reading.series and kind != QUOTES.name:
        raise BalizaError(message("series-only-for-quotes", "a series can be stated only for a file of quotes"))
    check_stated_series(workspace.catalog, reading.series)


def load_bytes(
    workspace: Workspace,
    kind: str,
    name: str,
    content: bytes,
    *,
    origin: str,
    author: str = "",
    again: bool = False,
    date_order: str = "",
    profile: str = "",
    series: str = "",
    dry_run: bool = False,
) -> Loaded:
    """Loads a file. Bytes already stored are read again only with `again`, or with other options."""
    kind_named(kind)
    reading = Reading(date_order, profile, series)
    _check_options(workspace, kind, reading)
    archive, digest = workspace.archive, digest_of(content)
    known = archive.last_seen(kind, digest)
    if known:
        is_loaded = archive.is_loaded(known)
        if is_loaded:
            reading = Reading(date_order or known.date_order, profile or known.profile, series or known.series)
        is_unfinished = not archive.is_gated(known) or quarantine.place_of(workspace, known)
        again = again or reading != known.reading or not (is_loaded or (is_unfinished and name == known.name))
    if not dry_run:
        file = archive.keep(kind, name, content, origin, fetched=False, again=again, reading=reading)
        return admit(workspace, file, author)
    if known and not again:
        return _dry_run(workspace, known, content)
    details: dict[str, Any] = {"kind": kind, "name": name, "sha256": digest, "origin": origin, "size": len(content)}
    unsaved = RawFile(id=tables.LAST_ID, **details, fetched=False, received_at=clock.now(), **reading._asdict())
    return _dry_run(workspace, unsaved, content)


def content_of(path: Path) -> bytes:
    try:
        check_size(path.stat().st_size)
        return path.read_bytes()
    except OSError as error:
        raise BalizaError(f"{path}: {error.strerror}") from error
    except FileError as error:
        raise BalizaError(joined([str(path), error.reason], ": ")) from error


def load_path(workspace: Workspace, kind: str, path: Path, **options: Any) -> Loaded:
    """Loads a file from disk. Takes the options of `load_bytes`."""
    kind_named(kind)
    content = content_of(path)
    name = path.name.encode(errors="replace").decode()
    return load_bytes(workspace, kind, name, content, origin=LOADED, **options)


def admit_waiting(workspace: Workspace, kinds: Iterable[str]) -> list[Loaded]:
    """Gates every archived file of these kinds that is not yet gated, whichever run fetched it."""
    quarantine.examine_inherited(workspace)
    found = []
    for file in workspace.archive.waiting(kinds):
        loaded = admit(workspace, file, only_if_ungated=True)
        if loaded.result:
            inbox.answer(workspace, loaded)
            found.append(loaded)
    return found


def parsed_rows(workspace: Workspace, kind: Kind, name: str, content: bytes) -> list[Any]:
    """Parses a file and returns its rows, keyed as the store would key them. Raises FileError if it is refused."""
    parsed = parse(kind, upload_of(workspace, kind, name, content, reading=AS_IT_IS))
    identity = identified(workspace.database, parsed.rows)
    if problems := parsed.problems or identity.problems:
        raise FileError(problems)
    return identity.rows


def _loaded(admission: Admission, receipt: receipts.Receipt) -> Loaded:
    return Loaded(
        file=admission.file,
        result=admission.result,
        gate_id=receipt.gate,
        new=receipt.new,
        changed=receipt.amended,
        receipt=receipt,
        bad_days=tuple(sorted({each.day for each in admission.bad_days})),
    )


def _is_done(workspace: Workspace, file: RawFile) -> bool:
    return workspace.archive.is_loaded(file) and not quarantine.place_of(workspace, file)


def _dry_run(workspace: Workspace, file: RawFile, content: bytes) -> Loaded:
    """Returns what loading the file would do, and stores nothing."""
    if _is_done(workspace, file):
        return Loaded(file, None)
    parsed = parse_file(workspace, file, content)
    admission = examine(workspace, file, parsed, waiting=quarantine.place_of(workspace, file))
    receipt = receipt_of(workspace, admission, author="")
    receipt.rereads = bool(withdrawing.other_readings(workspace, admission))
    return _loaded(admission, receipt)


def _reading(file: RawFile) -> Text:
    """The line of progress for a file. It omits a desk file's name, which may reveal a source."""
    if file.kind in DESK_TABLES:
        return message("progress-reading-desk-file", "Reading a {kind} file", kind=DESK_TABLES[file.kind].named)
    return message("progress-reading-file", "Reading {name}", name=file.name)


def admit(
    workspace: Workspace, file: RawFile, author: str = "", release_reason: str = "", *, only_if_ungated: bool = False
) -> Loaded:
    """Gates an archived file. One transaction stores the gate result, the receipt, and the rows or the quarantine."""
    database = workspace.database
    quarantine.examine_inherited(workspace)
    if _is_done(workspace, file):
        quarantine.clear(workspace, lambda: replacement.of_same_bytes(workspace, file, any_kind=True))
        return Loaded(file, None)
    workspace.progress(_reading(file))
    parsed = parse_file(workspace, file)

    def examined() -> Admission:
        waiting = quarantine.place_of(workspace, file)
        if release_reason and not waiting:
            raise BalizaError(message("released-file-not-waiting", "{name} is no longer in quarantine", name=file.name))
        return examine(workspace, file, parsed, waiting=waiting, is_release=bool(release_reason))

    seen = database.latest_write()
    admission = examined()
    other_readings = withdrawing.other_readings(workspace, admission)
    if other_readings:
        withdrawing.withdraw_files(workspace, other_readings, author=author, reason=READ_AGAIN, is_read_again=True)
    with database.writing() as connection:
        if _is_done(workspace, file) or (only_if_ungated and workspace.archive.is_gated(file)):
            return Loaded(file, None)
        if journal.has_inputs_after(database, seen):
            admission = examined()
        receipt = receipt_of(workspace, admission, author)
        receipt.rereads = bool(other_readings)
        waiting = quarantine.place_of(workspace, file)
        if waiting and quarantine.is_stopped_alike(workspace, waiting, admission):
            receipt.gate = waiting.gate
        else:
            _store(workspace, connection, admission, receipt, release_reason)
    quarantine_alerts.follow_up(workspace)
    if file.fetched and not admission.result.stops:
        note_still_posted(workspace, file, parsed.rows, day=brasilia_date(file.received_at))
    return _loaded(admission, receipt)


def _store(
    workspace: Workspace, connection: Connection, admission: Admission, receipt: receipts.Receipt, release_reason: str
) -> None:
    file, result = admission.file, admission.result
    receipt.gate = journal.record_gate(connection, file.kind, file.id, result)
    write_id = None
    repeats = admission.repeats
    if admission.stores:
        # An outdated row counts after all if the file that outdated it is withdrawn.
        repeats = repeats + facts.repeats_of_earlier(workspace.database, admission.identity.outdated)
        changes = [*admission.changes, *admission.stand_ins]
        days = facts.days_changed(changes)
        write_id = workspace.database.add_write(
            connection, file.kind, days, author=receipt.author, reason=release_reason, file_id=file.id
        )
        facts.append(connection, write_id, changes)
    document = receipts.encoded(receipt)
    stored_receipts.keep(connection, document, gate_id=receipt.gate, write_id=write_id, repeats=repeats)
    for each in admission.replacements:
        is_released = admission.is_release and admission.stores and each.before.file_id == file.id
        quarantine.note(workspace, connection, replace(each.after, state="released") if is_released else each.after)
    if result.stops:
        stopped = admission.stopped_file(workspace, receipt.gate)
        quarantine.note(workspace, connection, stopped)
        quarantine_alerts.raise_for(workspace, connection, file, stopped, result)
    elif result.findings and not release_reason:
        for alert in alert_texts.of_warnings(workspace, file, result):
            raise_alert(connection, alert, workspace.digest)


def note_still_posted(workspace: Workspace, file: RawFile, rows: Sequence[Any], *, day: date) -> None:
    """Records, once a day, that a download found a refiner's tables still posted. A price's age counts from then."""
    source = SOURCES.get(file.kind)
    cells = [row for row in rows if isinstance(row, PostedPrice)]
    if not (source and source.feed and cells):
        return
    is_of_past_month = max(cell.day for cell in cells) < day.replace(day=1)
    if is_of_past_month and source.feed.brings != "everything":
        return  # a past month's page stays on the site after its prices have been replaced
    tables = sorted({(cell.refiner, cell.product) for cell in cells})
    editions = [
        PostedEdition(day=day, refiner=refiner, product=product, downloaded=True) for refiner, product in tables
    ]
    database = workspace.database
    with database.writing() as connection:
        if changes := facts.revisions(database, editions):
            facts.append(connection, database.add_write(connection, file.kind, [day], file_id=file.id), changes)
