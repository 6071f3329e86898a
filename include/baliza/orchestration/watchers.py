"""Triggers that wait in Airflow's triggerer, and wake a DAG only when it has work."""

import asyncio
import time
from collections.abc import AsyncIterator
from typing import TYPE_CHECKING, Any

from airflow.triggers.base import BaseEventTrigger, TriggerEvent
from asgiref.sync import sync_to_async

if TYPE_CHECKING:
    from baliza.workspace import Workspace

_LOCAL_POLL_SECONDS = 2
_REMOTE_POLL_SECONDS = 30  # object storage charges for each listing
_FIRST_PAUSE_SECONDS = 20
_LONGEST_PAUSE_SECONDS = 1800


def _open_workspace() -> "Workspace":
    from baliza.orchestration.connections import read_in_tasks
    from baliza.workspace import Workspace

    read_in_tasks()
    return Workspace()


class _Watcher(BaseEventTrigger):
    """Fires when work appears, and again at doubling intervals while the work stays undone."""

    def serialize(self) -> tuple[str, dict[str, Any]]:
        return f"{type(self).__module__}.{type(self).__name__}", {}

    def has_work(self, workspace: "Workspace") -> bool:
        raise NotImplementedError

    def poll_seconds(self, workspace: "Workspace") -> float:
        raise NotImplementedError

    async def run(self) -> AsyncIterator[TriggerEvent]:
        workspace = await sync_to_async(_open_workspace)()
        pause = _FIRST_PAUSE_SECONDS
        quiet_until = 0.0
        while True:
            try:
                has_work = await asyncio.to_thread(self.has_work, workspace)
            except Exception as error:  # the freshness DAG meets the same fault, and alerts
                self.log.warning("Baliza cannot look for work: %s", type(error).__name__)  # not shown
                await asyncio.sleep(_REMOTE_POLL_SECONDS)
                continue
            if not has_work:
                pause = _FIRST_PAUSE_SECONDS
                quiet_until = 0.0
            elif time.monotonic() >= quiet_until:
                yield TriggerEvent({})
                quiet_until = time.monotonic() + pause
                pause = min(2 * pause, _LONGEST_PAUSE_SECONDS)
            await asyncio.sleep(self.poll_seconds(workspace))


class InboxWatcher(_Watcher):
    """Waits for a file that has finished arriving."""

    def __init__(self) -> None:
        super().__init__()
        self._has_made_folders = False

    def has_work(self, workspace: "Workspace") -> bool:
        from baliza.ingest import inbox
        from baliza.kinds import KINDS

        if not self._has_made_folders:  # on a new desk, nothing else has made the folders yet
            for kind in KINDS:
                workspace.inbox.make(kind)
            self._has_made_folders = True
        return inbox.has_work(workspace.inbox)

    def poll_seconds(self, workspace: "Workspace") -> float:
        return _LOCAL_POLL_SECONDS if workspace.inbox.is_local else _REMOTE_POLL_SECONDS


class StoreWatcher(_Watcher):
    """Waits for writes that are not yet restated. A command's or an editor's write has no asset event."""

    _POLL_SECONDS = 15
    _LONGEST_WAIT_SECONDS = 300

    def __init__(self) -> None:
        super().__init__()
        self._latest = 0
        self._restated = 0
        self._behind_since = time.monotonic()

    def has_work(self, workspace: "Workspace") -> bool:
        from baliza.operations import checkpoints

        earlier = self._latest
        self._latest = workspace.database.latest_write()
        if self._latest != self._restated:
            self._restated = checkpoints.read(workspace, checkpoints.RESTATED, int) or 0
        if self._latest == self._restated:
            self._behind_since = time.monotonic()
            return False
        # New writes since the last look mean that a run is at work. Restating now would make it redo its draft.
        return self._latest == earlier or time.monotonic() - self._behind_since > self._LONGEST_WAIT_SECONDS

    def poll_seconds(self, workspace: "Workspace") -> float:
        return self._POLL_SECONDS
