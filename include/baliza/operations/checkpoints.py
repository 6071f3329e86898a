"""Notes of how far the upkeep has got, in the archive folder that every worker sees. Losing one loses no price."""

from typing import TypeVar

import msgspec

from baliza.errors import NotFoundError
from baliza.store.folders import Folder
from baliza.workspace import Workspace

T = TypeVar("T")
WATCHED = "watched"  # when the freshness DAG last ran
RESTATED = "restated"  # the last write that the restatement DAG has dealt with


def _folder(workspace: Workspace) -> Folder:
    # Not through `workspace.archive`, which opens the store: one mark says that the store is down.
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
    """They speak of one store's writes, so they do not hold for another."""
    for name in names(workspace, ""):
        forget(workspace, name)
