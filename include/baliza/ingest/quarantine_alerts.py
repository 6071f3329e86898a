"""Gives one alert when something enters quarantine, and one when it leaves, however many files bring it."""

import re
from collections.abc import Iterator

from sqlalchemy import Connection

from baliza.ingest import alert_texts
from baliza.messages import message
from baliza.records.quarantine import StoppedFile
from baliza.store import alerts, journal
from baliza.store.archive import RawFile
from baliza.store.journal import GateResult
from baliza.workspace import Workspace

_PREFIX = "quarantine|"
_DATE = re.compile(r"\d{4}-\d\d-\d\d")
_Trouble = tuple[object, ...]


def _troubles(workspace: Workspace, stopped: StoppedFile) -> set[_Trouble]:
    """Says what is wrong, in a way that the next download of a file which grows each day shares."""
    if stopped.in_part:
        return {(stopped.kind, part, day) for part, days in stopped.parts.items() for day in days}
    file = workspace.archive.file(stopped.file_id)
    if file.fetched:
        return {(stopped.kind, _DATE.sub("", file.name))}
    return {(stopped.kind, stopped.gate)}


def _open_faults(workspace: Workspace) -> Iterator[tuple[alerts.Fault, StoppedFile]]:
    """Yields each fault that has not ended, with the file that it was raised for."""
    faults = alerts.open_faults(workspace.database, _PREFIX)
    if faults:
        for stopped in journal.ever_stopped(workspace.database):
            if fault := faults.get(f"{_PREFIX}{stopped.gate}"):
                yield fault, stopped


def raise_for(
    workspace: Workspace, connection: Connection, file: RawFile, stopped: StoppedFile, result: GateResult
) -> None:
    """Raises the alert of a stopped file, unless open alerts already tell of all that is wrong with it."""
    told = set().union(*(_troubles(workspace, earlier) for _, earlier in _open_faults(workspace)))
    if not _troubles(workspace, stopped) <= told:
        alerts.raise_alert(connection, alert_texts.of_stopped_file(workspace, file, stopped, result), workspace.digest)


def follow_up(workspace: Workspace) -> None:
    """Ends each fault of which nothing is left in quarantine. One that lasts gives a reminder each day."""
    for fault, first in list(_open_faults(workspace)):
        troubles = _troubles(workspace, first)
        alike = [
            each
            for each in journal.ever_stopped(workspace.database)
            if each.gate >= first.gate and each.kind == first.kind and troubles & _troubles(workspace, each)
        ]
        waiting = [each for each in alike if each.state == "waiting"]
        if waiting:
            _remind(workspace, fault, waiting[-1])
        elif alike[-1].state == "discarded":
            given_up = message("alert-file-given-up", "The file was given up, and nothing has taken its place.")
            alerts.close(workspace.database, fault.first.key, given_up)
        else:
            alerts.recover(workspace.database, fault.first.key, workspace.digest)


def _remind(workspace: Workspace, fault: alerts.Fault, waiting: StoppedFile) -> None:
    """The reminder names the file that waits now, since its gate is the one to release or discard."""
    if fault.is_reminder_due:
        file = workspace.archive.file(waiting.file_id)
        result = journal.gate(workspace.database, waiting.gate).result
        workspace.alert(alert_texts.of_stopped_file(workspace, file, waiting, result)._replace(key=fault.first.key))
