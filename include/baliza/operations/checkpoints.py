"""Checkpoints say how far the upkeep has got. They are files in the archive folder, and hold no price."""

from typing import TypeVar

import msgspec

from baliza.errors import NotFoundError
from baliza.store.folders import Folder
from baliza.workspace import Workspace

T = TypeVar("T")
WATCHED = "watched"  # when the freshness DAG last ran
RESTATED = "restated"  # the last write that the restatement DAG has dealt with


def _folder(workspace: Workspace) -> Folder:
    # `workspace.archive` would open the store, and one checkpoint is written while the store is down.
    return Folder(f"{workspace.settings.folder_url('archive').rstrip('/')}/marks")


def read(workspace: Workspace, name: str, shape: type[T]) -> T | None:
    try:
        return msgspec.json.decode(_folder(workspace).read(name), type=shape)
    except (NotFoundError, msgspec.DecodeError):
        return None


def write(workspace: Workspace, name: str, value: object) -> None:
    _folder(workspace).write(name, msgspec.json.encode(value))


def names(workspace: Workspace, prefix: str) -> list[str]:
    return [name for name in _folder(workspace).files() if name.startswith(prefix)]


def forget(workspace: Workspace, name: str) -> None:
    _folder(workspace).remove(name)


def forget_all(workspace: Workspace) -> None:
    """Drops every checkpoint. Checkpoints hold write numbers, which mean nothing in a restored store."""
    for name in names(workspace, ""):
        forget(workspace, name)
