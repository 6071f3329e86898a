"""Hands a run's scope and drafts from one task to the next through the archive, so workers share no disk."""

import hashlib
import zlib
from typing import NamedTuple

import msgspec

from baliza.pricing.drafts import Draft
from baliza.pricing.model.scope import Scope
from baliza.workspace import Workspace


class Handover(NamedTuple):
    scope: Scope
    draft: Draft


def folder_of(run_name: str) -> str:
    return f"drafts/{hashlib.sha256(run_name.encode()).hexdigest()[:24]}"


def save(workspace: Workspace, path: str, scope: Scope, draft: Draft | None = None) -> str:
    """Writes a scope and draft to the archive, and returns the path for a later task to load."""
    handover = Handover(scope, draft or Draft())
    workspace.archive.folder.write(path, zlib.compress(msgspec.msgpack.encode(handover), 1))
    return path


def load(workspace: Workspace, path: str) -> Handover:
    return msgspec.msgpack.decode(zlib.decompress(workspace.archive.folder.read(path)), type=Handover)


def clear(workspace: Workspace, folder: str) -> None:
    for name in workspace.archive.folder.files(folder):
        workspace.archive.folder.remove(f"{folder}/{name}")
    workspace.archive.folder.remove_empty(folder)
