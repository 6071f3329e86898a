"""Withdraws stored files. Nothing is deleted, so what each run saw stays as it was."""

import re
from collections import defaultdict
from collections.abc import Iterator, Sequence
from datetime import date
from itertools import chain
from pathlib import Path
from typing import NamedTuple

from msgspec.structs import replace
from sqlalchemy import Connection

from baliza.errors import BalizaError, NotFoundError
from baliza.ingest import quarantine, quarantine_alerts, replacement
from baliza.ingest.admission import Admission
from baliza.ingest.deal_ids import REVIVED, as_loaded
from baliza.ingest.parsing import parse_file
from baliza.kinds import KINDS
from baliza.messages import Advice, Reason, Text, joined, lines, marked, message
from baliza.names import unknown
from baliza.records.quarantine import StoppedFile
from baliza.records.submissions import Deal, FreightSubmission, Submission
from baliza.store import facts, journal, receipts, retraction
from baliza.store.archive import RawFile, digest_of
from baliza.store.database import Database
from baliza.store.retraction import Repeats
from baliza.store.tables import raw_file
from baliza.workspace import Workspace

_HASH = re.compile("[0-9a-f]{6,64}")
_HASH_SHOWN = 12
_ALREADY_WITHDRAWN = Reason("file-already-withdrawn", "{name} is already withdrawn")
_SUBMISSIONS: dict[str, type[Submission]] = {"deals": Deal, "freight": FreightSubmission}


class _Rewritten(NamedTuple):
    """The submissions that a withdrawal changes."""

    versions: dict[str, list[Submission]]  # by key; none for one that is gone
    days: set[date]


def _matching(files: Sequence[RawFile], wanted: str, on_disk: Path | None) -> list[RawFile]:
    found = [file for file in files if file.name in (wanted, Path(wanted).name)]
    if not found and _HASH.fullmatch(wanted.lower()):
        return [file for file in files if file.sha256.startswith(wanted.lower())]
    # A path with a folder says which of several files of one name is meant. A bare name does not.
    if on_disk and on_disk.is_file() and (not found or on_disk.name != wanted):
        digest = digest_of(on_disk.read_bytes())
        return [file for file in files if file.sha256 == digest] or found
    return found


def _several_match(wanted: str, files: Sequence[RawFile]) -> Text:
    refusal = message("several-files-match", "several stored files match {name!r}; give the hash of one:", name=wanted)
    choices = [
        joined([f"  {file.sha256[:_HASH_SHOWN]}  {file.kind} {file.name}", file.received_at]) for file in files[-20:]
    ]
    return lines([refusal, *choices])


def _in_quarantine(file: RawFile, gate: int) -> Text:
    advice = Advice(
        command=message("discard-by-command", "give it up with `baliza discard {gate}`", gate=gate),
        page=message("discard-on-page", "discard it on the Data quality page"),
    )
    return message(
        "file-quarantined-not-stored", "{name} is in quarantine, not stored; {advice}", name=file.name, advice=advice
    )


def files_named(workspace: Workspace, wanted: str, on_disk: Path | None = None) -> list[RawFile]:
    """Returns every stored reading of the one file that has this name, path or hash."""
    stored = workspace.archive.stored()
    found = {file.sha256: file for file in _matching(stored, wanted, on_disk)}
    if len(found) > 1:
        raise BalizaError(_several_match(wanted, list(found.values())))
    if found:
        return [file for file in stored if file.sha256 in found]
    for file in reversed(_matching(workspace.archive.all_files(), wanted, on_disk)):
        if waiting := quarantine.place_of(workspace, file):
            raise BalizaError(_in_quarantine(file, waiting.gate))
        if workspace.archive.is_withdrawn(file):
            raise BalizaError(_ALREADY_WITHDRAWN(name=file.name))
        raise BalizaError(message("file-stored-nothing", "nothing from {name} is stored", name=file.name))
    raise NotFoundError(unknown(marked("stored file"), wanted, {file.name for file in stored}))


def other_readings(workspace: Workspace, admission: Admission) -> list[RawFile]:
    """Returns the stored readings of the same bytes with other options, if this one changes a row."""
    file = admission.file
    if not admission.changes:
        return []
    same_bytes = workspace.archive.stored(raw_file.c.kind == file.kind, raw_file.c.sha256 == file.sha256)
    return [each for each in same_bytes if each.reading != file.reading]


def _repeats_without_receipt(workspace: Workspace, kind: str, after: int) -> Iterator[tuple[int, list[facts.Repeat]]]:
    """Yields what each load without a receipt repeated. That was not recorded, so the file is read again."""
    for write_id, file_id in journal.loads_without_receipt(workspace.database, kind, after=after):
        file = workspace.archive.file(file_id)
        workspace.progress(message("progress-reading-again", "Reading file {file} again", file=file_id))
        rows = parse_file(workspace, file).rows
        if rows:
            yield write_id, facts.compare(workspace.database, KINDS[kind].fold(rows), seen=write_id).repeats


def _without(database: Database, write_ids: set[int], sort: type[Submission], repeats: Repeats) -> _Rewritten:
    """Works out again each id that the writes gave, from the other files' rows.

    A row is read against those before it, so taking one away can change what a later one amends or revives.
    """
    given = facts.histories(database, sort, retraction.keys_given_by(database, write_ids, sort))
    uses = facts.uses_of(database, sort, {history.versions[-1].id for history in given.values()})
    keys = [history.versions[-1].key for histories in uses.values() for history in histories]
    loads: dict[str, dict[int, list[Submission]]] = defaultdict(lambda: defaultdict(list))
    for row in retraction.remaining_claims(database, write_ids, sort, list(set(keys)), repeats):
        as_given = replace(row, status=row.status_given, status_given="") if row.status == REVIVED else row
        loads[row.id][row.write_id].append(as_given)
    found = _Rewritten(versions={}, days=set())
    for submission_id, stored in uses.items():
        standing = [history.versions for history in stored if history.stands]
        before = {each[-1].key: each for each in standing if each[-1].id == submission_id}
        after = {each[-1].key: each for each in as_loaded(loads[submission_id].values(), stored).values()}
        for key in sorted(before.keys() | after.keys()):
            if before.get(key) != after.get(key):
                found.versions[key] = after.get(key, [])
                found.days.update(version.day for version in (*before.get(key, ()), *after.get(key, ())))
    return found


def _put_back(workspace: Workspace, connection: Connection, stopped: StoppedFile) -> None:
    """Returns a file to quarantine, with its alert."""
    quarantine.note(workspace, connection, stopped)
    result = journal.gate(workspace.database, stopped.gate).result
    quarantine_alerts.raise_for(workspace, connection, workspace.archive.file(stopped.file_id), stopped, result)


def withdraw_files(
    workspace: Workspace, files: Sequence[RawFile], *, author: str, reason: str, is_read_again: bool = False
) -> None:
    """Withdraws the files' facts, in one transaction for each kind that the bytes were stored as."""
    database = workspace.database
    for kind in dict.fromkeys(file.kind for file in files):
        of_kind = [file for file in files if file.kind == kind]
        write_ids = retraction.writes_of(database, (file.id for file in of_kind))
        older_repeats = list(_repeats_without_receipt(workspace, kind, after=min(write_ids))) if kind in KINDS else []
        unmended = [] if is_read_again else replacement.replaced_only_by(workspace, of_kind)
        with database.writing() as connection:
            if not all(map(workspace.archive.is_loaded, of_kind)):
                raise BalizaError(_ALREADY_WITHDRAWN(name=of_kind[0].name))
            repeats = chain(older_repeats, receipts.all_repeats(database))
            if sort := _SUBMISSIONS.get(kind):
                rewritten = _without(database, write_ids, sort, repeats)
                write_id = database.add_write(connection, kind, rewritten.days, author=author, reason=reason)
                retraction.rewrite(connection, write_id, sort, rewritten.versions)
            else:
                reversals = retraction.reversals(database, write_ids, repeats)
                days = retraction.days_reversed(reversals)
                write_id = database.add_write(connection, kind, days, author=author, reason=reason)
                retraction.append(connection, write_id, reversals)
            for file in of_kind:
                journal.record_file_act(connection, write_id, file.id, "withdraw")
                if waiting := quarantine.place_of(workspace, file):
                    quarantine.note(workspace, connection, replace(waiting, state="replaced"))
            for stopped in unmended:
                _put_back(workspace, connection, replace(stopped, state="waiting"))
