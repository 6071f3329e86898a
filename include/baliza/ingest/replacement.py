"""Finds what a new file replaces: files in quarantine, and an earlier file of its name."""

import re
from collections.abc import Collection, Sequence
from datetime import date
from functools import cache
from typing import Any, NamedTuple

from msgspec.structs import replace

from baliza.calendars.days import brasilia_date
from baliza.ingest import row_fingerprints
from baliza.ingest.gating import PartDay, part_day
from baliza.ingest.parsing import parse_file
from baliza.ingest.quarantine_reach import by_part, last_likely_day
from baliza.kinds import SOURCES
from baliza.messages import Text, joined
from baliza.pricing.assessment.waiting import HOLDING_KINDS
from baliza.records.quarantine import StoppedFile
from baliza.store import journal, tables
from baliza.store.archive import RawFile
from baliza.workspace import Workspace

_DATE = re.compile(r"\d{4}-\d\d-\d\d")


class Replacement(NamedTuple):
    """A file's record in quarantine, before and after a new file is stored."""

    before: StoppedFile
    after: StoppedFile
    name: str
    missing: list[Text]  # the rows of the stopped file that the new file lacks


def _whole(stopped: StoppedFile, earlier: RawFile, missing: Sequence[Text] = ()) -> Replacement:
    return Replacement(stopped, replace(stopped, state="replaced"), earlier.name, list(missing))


def _has_same_name(earlier: RawFile, file: RawFile) -> bool:
    """Compares two files' names, ignoring the dates in the names of downloads."""
    if earlier.fetched and file.fetched:
        return _DATE.sub("", earlier.name) == _DATE.sub("", file.name)
    return earlier.name.casefold() == file.name.casefold()


def _has_days(
    stopped: StoppedFile, known: Sequence[row_fingerprints.Fingerprint], file: RawFile, rows: Sequence[Any]
) -> bool:
    """Whether the new rows cover the stopped file's days. A name is not enough: a broker may reuse it every day."""
    days = {row.day for row in rows}
    wanted = {each["day"] for each in known if "day" in each} or set(stopped.days)
    if stopped.kind in SOURCES:
        topics = {row.topic for row in rows}
        is_same_series = not stopped.subjects or bool(topics.intersection(stopped.subjects))
        return is_same_series and all(min(days) <= day <= max(days) for day in wanted)
    if stopped.kind not in HOLDING_KINDS:
        return wanted <= days or not any("day" in each for each in known)
    if wanted:
        return wanted <= days
    return stopped.day in days or brasilia_date(file.received_at) == stopped.day


def _of_whole(
    workspace: Workspace, stopped: StoppedFile, earlier: RawFile, file: RawFile, rows: Sequence[Any]
) -> Replacement | None:
    same_name = _has_same_name(earlier, file)
    if not rows:
        return _whole(stopped, earlier) if same_name and not stopped.days else None
    known = row_fingerprints.of_file(file.kind, parse_file(workspace, earlier), last_likely_day(earlier))
    missing = row_fingerprints.missing_from(file.kind, known, rows)
    if known and not missing:
        return _whole(stopped, earlier)
    if same_name and _has_days(stopped, known, file, rows):
        return _whole(stopped, earlier, row_fingerprints.labels(missing))
    return None


def _brings_everything(kind: str) -> bool:
    feed = SOURCES[kind].feed
    return feed is not None and feed.brings == "everything"


def _of_days(
    stopped: StoppedFile, earlier: RawFile, file: RawFile, rows: Sequence[Any], bad_days: Collection[PartDay]
) -> Replacement | None:
    """Takes out of quarantine the stopped days that the new file has. Any that are still bad wait under its gate."""
    if not any(row.topic in stopped.subjects for row in rows) and stopped.subjects:
        return None
    waiting = {PartDay(part, day) for part, days in stopped.parts.items() for day in days}
    left = waiting - {part_day(file.kind, row) for row in rows} - set(bad_days)
    dropped = set()
    if rows and _has_same_name(earlier, file):
        first, last = min(row.day for row in rows), max(row.day for row in rows)
        if file.fetched and _brings_everything(file.kind):
            first, last = date.min, date.max
        dropped = {each for each in left if first <= each.day <= last or each.day > last_likely_day(earlier)}
    left -= dropped
    missing = [joined([part, day], " ") for part, day in sorted(dropped)]
    if left == waiting:
        return None
    if not left:
        return _whole(stopped, earlier, missing)
    after = replace(stopped, parts=by_part(left), days=tuple(sorted({each.day for each in left})))
    return Replacement(stopped, after, earlier.name, missing)


def of_same_bytes(workspace: Workspace, file: RawFile, *, any_kind: bool) -> list[Replacement]:
    """Replaces the stopped files with the same bytes. Pass `any_kind` only if this file was read without fault."""
    found = []
    for stopped in journal.in_quarantine(workspace.database):
        earlier = workspace.archive.file(stopped.file_id)
        if earlier.sha256 == file.sha256 and (any_kind or stopped.kind == file.kind):
            found.append(_whole(stopped, earlier))
    return found


def by_stored_file(
    workspace: Workspace, file: RawFile, rows: Sequence[Any], bad_days: Collection[PartDay]
) -> list[Replacement]:
    """Returns what leaves quarantine once this file is stored, whole or without its bad days."""
    found = []
    for stopped in journal.in_quarantine(workspace.database):
        earlier = workspace.archive.file(stopped.file_id)
        replacement = None
        if earlier.sha256 == file.sha256:
            replacement = _whole(stopped, earlier)
        elif stopped.kind != file.kind or earlier.id > file.id:
            continue  # an older file that is released says nothing of a newer one
        elif stopped.in_part:
            replacement = _of_days(stopped, earlier, file, rows, bad_days)
        else:
            replacement = _of_whole(workspace, stopped, earlier, file, rows)
        if replacement:
            found.append(replacement)
    return found


def replaced_only_by(workspace: Workspace, files: Sequence[RawFile]) -> list[StoppedFile]:
    """Finds the files that would still hold assessments up in quarantine, had these readings of one file never come."""
    last = files[-1]
    replaced = [
        stopped
        for stopped in journal.ever_stopped(workspace.database)
        if stopped.state == "replaced" and stopped.kind == last.kind and stopped.file_id < last.id
    ]
    if last.kind not in HOLDING_KINDS or not replaced:
        return []
    columns = tables.raw_file.c
    rows_of = cache(lambda file: parse_file(workspace, file).rows)
    days = {row.day for row in rows_of(last)}
    found = []
    for stopped in replaced:
        earlier = workspace.archive.file(stopped.file_id)
        later = columns.kind == last.kind, columns.id > earlier.id
        was_read_again = workspace.archive.where(*later, columns.sha256 == earlier.sha256)
        if was_read_again or (stopped.days and days.isdisjoint(stopped.days)):
            continue
        if _of_whole(workspace, stopped, earlier, last, rows_of(last)):
            others = workspace.archive.stored(*later, columns.sha256 != last.sha256)
            if not any(_of_whole(workspace, stopped, earlier, other, rows_of(other)) for other in others):
                found.append(stopped)
    return found


def rows_gone(workspace: Workspace, file: RawFile, rows: Sequence[Any]) -> list[Text]:
    """The rows that a desk file had when it last came under this name, and now lacks."""
    if file.kind in SOURCES or not rows:
        return []
    columns = tables.raw_file.c
    namesakes = workspace.archive.stored(
        columns.kind == file.kind, columns.name == file.name, columns.sha256 != file.sha256
    )
    if not namesakes:
        return []
    earlier = namesakes[-1]
    first, last = min(row.day for row in rows), max(row.day for row in rows)
    gate = tables.gate_result.c
    shares_days = (gate.file_id == earlier.id, gate.first_day <= last, gate.last_day >= first)
    if not journal.gates_where(workspace.database, *shares_days, limit=1):
        return []  # another day's file, under a name that is used every day
    known = row_fingerprints.of_file(file.kind, parse_file(workspace, earlier), last_likely_day(earlier))
    return row_fingerprints.labels(row_fingerprints.missing_from(file.kind, known, rows))
