"""Takes the files dropped in inbox/KIND, and leaves a copy of each in done/ or refused/ with a note of its fate."""

import sys
import time
from datetime import datetime, timedelta
from pathlib import PurePosixPath
from typing import NamedTuple

from baliza import clock
from baliza.calendars.days import days_text
from baliza.errors import BalizaError, FileError, NotFoundError
from baliza.ingest import alert_texts, quarantine, replacement
from baliza.ingest.alert_texts import WHAT_TO_DO
from baliza.ingest.receipts import DAYS_IN_QUARANTINE, Loaded, file_text
from baliza.intake.files.open_file import check_size
from baliza.kinds import KINDS
from baliza.messages import Advice, Text, joined, lines, marked, message
from baliza.store.alerts import Alert, recover
from baliza.store.archive import RawFile, digest_of
from baliza.store.folders import Folder, Stamp
from baliza.workspace import Workspace

ORIGIN = marked("dropped in the inbox")  # a code word that stores hold, so it never changes
_DONE = "done"
_REFUSED = "refused"
_STILL_COPYING = timedelta(seconds=5)
_STILL_EMPTY = timedelta(minutes=10)  # a copy starts as an empty file
_SECOND_LOOK = timedelta(seconds=0.5)
_TOGETHER = timedelta(seconds=2)
_PARTIAL = (".part", ".partial", ".filepart", ".crdownload", ".download", ".tmp", "~")
_LITTER = ("thumbs.db", "ehthumbs.db", "desktop.ini", "icon\r")
_LONGEST_NAME = 180  # bytes: file systems allow 255, and a copy's name gains a time and an ending


class Drop(NamedTuple):
    """A file in the inbox. Its folder should be named after a kind."""

    folder: str
    name: str
    stamp: Stamp

    @property
    def path(self) -> str:
        return f"{self.folder}/{self.name}".lstrip("/")

    @property
    def shown(self) -> str:
        return self.name.encode(errors="replace").decode()


def is_ignored(name: str) -> bool:
    lower = name.lower()
    return lower in _LITTER or lower.endswith((*_PARTIAL, ":zone.identifier"))


def _settled(inbox: Folder) -> list[Drop]:
    """The files that have not been written to for a while."""
    drops = []
    for folder in ("", *(name for name in inbox.folders() if name != _REFUSED)):
        try:
            names = [name for name in inbox.files(folder) if not is_ignored(name)]
        except BalizaError:
            continue  # `sweep` alerts on a folder that it cannot list
        for name in names:
            try:
                stamp = inbox.stamp(f"{folder}/{name}")
            except BalizaError:
                continue  # another run took it first
            if abs(clock.now() - stamp.modified) >= (_STILL_COPYING if stamp.size else _STILL_EMPTY):
                drops.append(Drop(folder, name, stamp))
    return drops


def has_work(inbox: Folder) -> bool:
    """Whether a sweep would find something to take or refuse. It writes nothing."""
    if inbox.is_local and not set(KINDS) <= set(inbox.folders()):
        return True  # the sweep makes the folders
    return any(
        inbox.is_readable(drop.path) or drop.stamp.arrived > clock.now() - _STILL_EMPTY for drop in _settled(inbox)
    )


def _in_order_of_arrival(drops: list[Drop]) -> list[Drop]:
    """Sorts files by arrival, and those that came together by age. Routes go first: freight rates name their places."""
    lots: dict[Drop, datetime] = {}
    lot = None
    for drop in sorted(drops, key=lambda drop: drop.stamp.arrived):
        if lot is None or drop.stamp.arrived - lot > _TOGETHER:
            lot = drop.stamp.arrived
        lots[drop] = lot
    return sorted(drops, key=lambda drop: (drop.folder != "routes", lots[drop], drop.stamp.modified, drop.name))


def sweep(workspace: Workspace) -> list[RawFile]:
    """Archives the files that have finished arriving, for `admit_waiting`. A file that fails stops no other."""
    for kind in KINDS:
        try:
            workspace.inbox.make(kind)
            workspace.inbox.files(kind)
        except BalizaError as error:
            title = message("inbox-folder-unusable", "inbox: the folder {folder} cannot be used", folder=kind)
            _alert_unusable(workspace, f"inbox|{kind}", title, error)
    drops = _settled(workspace.inbox)
    # A copy may keep its original's time, so a file that has only just come is looked at twice.
    if any(clock.now() - drop.stamp.arrived < _SECOND_LOOK for drop in drops):
        time.sleep(_SECOND_LOOK.total_seconds())
    taken = []
    for drop in _in_order_of_arrival(drops):
        key = f"inbox|{drop.folder}/{drop.shown}"
        try:
            if file := _take(workspace, drop):
                taken.append(file)
                recover(workspace.database, key, workspace.digest)
        except NotFoundError:
            continue  # another run took it first
        except BalizaError as error:
            _alert_unusable(workspace, key, _not_taken(drop), error)
    return taken


def _not_taken(drop: Drop) -> Text:
    return message("inbox-file-not-taken", "{folder}: {name} was not taken", folder=drop.folder, name=drop.shown)


def _alert_unusable(workspace: Workspace, key: str, title: Text, error: BalizaError) -> None:
    advice = message("inbox-allow-or-remove", "Let Baliza read and change it, or take it away.")
    body = joined([error.reason, WHAT_TO_DO(advice=advice)], ".\n")
    workspace.alert(Alert(key, "inbox", title, body, lasting=True))


def _is_unchanged(inbox: Folder, drop: Drop) -> bool:
    return inbox.stamp(drop.path) == drop.stamp


def _take(workspace: Workspace, drop: Drop) -> RawFile | None:
    inbox, archive = workspace.inbox, workspace.archive
    if not _is_unchanged(inbox, drop):
        return None
    if drop.folder not in KINDS:
        title = message("inbox-file-in-no-folder", "inbox: {name} is in no kind's folder", name=drop.shown)
        advice = message(
            "inbox-move-to-kind", "Move it into the folder of its kind, such as {inbox}/deals.", inbox=inbox.url
        )
        _turn_away(workspace, drop, title=title, advice=advice)
        return None
    try:
        check_size(drop.stamp.size)
    except FileError as error:
        advice = message("inbox-split-file", "Split it.")
        _turn_away(workspace, drop, title=joined([_not_taken(drop), error.reason], ": "), advice=advice)
        return None
    content = inbox.read(drop.path)
    if not _is_unchanged(inbox, drop):
        return None
    known = archive.last_seen(drop.folder, digest_of(content))
    is_stored = bool(known and archive.is_loaded(known))
    is_read_again = bool(known and not is_stored and archive.is_gated(known))
    file = archive.keep(drop.folder, drop.shown, content, ORIGIN, fetched=False, again=is_read_again)
    if is_stored:
        _answer_seen_before(workspace, drop, file, content)
    elif known and not is_read_again and (known.name, known.origin) != (drop.shown, ORIGIN):
        text = message(
            "inbox-same-bytes-being-read",
            "{file}: the same bytes as {other}, which is being read; see its receipt",
            file=file_text(drop.folder, drop.shown),
            other=known.name,
        )
        _leave_copy(workspace, f"{drop.folder}/{_DONE}", drop.shown, content, text)
    if _is_unchanged(inbox, drop):
        inbox.remove(drop.path)
    return file


def _answer_seen_before(workspace: Workspace, drop: Drop, file: RawFile, content: bytes) -> None:
    text: Text = message(
        "inbox-loaded-before",
        "{file}: loaded before, as {other} on {day}; nothing changed",
        file=file_text(drop.folder, drop.shown),
        other=file.name,
        day=file.received_at.date(),
    )
    if waiting := quarantine.place_of(workspace, file):
        text = lines([text, DAYS_IN_QUARANTINE(days=days_text(waiting.days))])
    else:
        quarantine.clear(workspace, lambda: replacement.of_same_bytes(workspace, file, any_kind=True))
    _leave_copy(workspace, f"{drop.folder}/{_DONE}", drop.shown, content, text)


def _turn_away(workspace: Workspace, drop: Drop, *, title: Text, advice: Text) -> None:
    """Moves a file to refused/, and alerts. The file is not archived, so it must not be deleted."""
    path = _free_path(workspace.inbox, f"{drop.folder}/{_REFUSED}" if drop.folder in KINDS else _REFUSED, drop.shown)
    workspace.inbox.move(drop.path, path)
    _write_note(workspace, path, lines([title, WHAT_TO_DO(advice=advice)]))
    key = f"inbox|{path}|{drop.stamp.arrived:%Y-%m-%dT%H:%M:%S}"
    moved = message("inbox-file-moved", "It is now at {inbox}/{path}.", inbox=workspace.inbox.url, path=path)
    workspace.alert(Alert(key, "inbox", title, lines([moved, WHAT_TO_DO(advice=advice)])))


def _free_path(inbox: Folder, folder: str, name: str) -> str:
    """Returns a path for a copy. If the name is taken, the time is added, so that no earlier copy is overwritten."""
    parts = PurePosixPath(name)
    stem = parts.stem.encode()[:_LONGEST_NAME].decode(errors="ignore")
    suffix = parts.suffix[:10]
    path = f"{folder}/{stem}{suffix}"
    if inbox.exists(path):
        return f"{folder}/{stem} {clock.now():%Y-%m-%d %H%M%S.%f}{suffix}"
    return path


def _write_note(workspace: Workspace, path: str, text: Text) -> None:
    ending = "refusal" if f"/{_REFUSED}/" in f"/{path}" else "receipt"
    words = workspace.language.render(text)
    workspace.inbox.write(f"{path}.{ending}.txt", f"{words}\n".encode())


def _leave_copy(workspace: Workspace, folder: str, name: str, content: bytes, text: Text) -> None:
    path = _free_path(workspace.inbox, folder, name)
    workspace.inbox.write(path, content)
    _write_note(workspace, path, text)


def answer(workspace: Workspace, loaded: Loaded) -> None:
    """Leaves the receipt or the refusal of a file that came by the inbox."""
    file = loaded.file
    if file.origin != ORIGIN:
        return
    text = loaded.text(sys.maxsize)
    if waiting := quarantine.place_of(workspace, file):
        advice = message(
            "inbox-drop-mended-file",
            "Drop a mended file in the same folder, or ask an editor to release or discard this one.",
        )
        text = lines([text, alert_texts.what_waits(workspace, waiting), WHAT_TO_DO(advice=advice)])
    folder = f"{file.kind}/{_REFUSED if loaded.stopped else _DONE}"
    try:
        path = _free_path(workspace.inbox, folder, file.name)
        _write_note(workspace, path, text)
        workspace.inbox.write(path, workspace.archive.content(file))
    except BalizaError as error:
        _alert_no_copy(workspace, loaded, error)


def _alert_no_copy(workspace: Workspace, loaded: Loaded, error: BalizaError) -> None:
    file, gate = loaded.file, loaded.gate_id
    title = message(
        "inbox-no-copy-left", "{folder}: no copy of {name} was left in the inbox", folder=file.kind, name=file.name
    )
    advice = Advice(
        command=message("see-receipt-by-command", "See its receipt with `baliza receipt {gate}`.", gate=gate),
        page=message("see-receipt-on-page", "See its receipt on the Files page."),
    )
    body = joined([error.reason, WHAT_TO_DO(advice=advice)], ".\n")
    workspace.alert(Alert(f"inbox|answer|{gate}", "inbox", title, body))
