"""Hands a run's scope and drafts from one task to the next through the archive, so workers share no disk."""

import hashlib
import zlib

import msgspec

from baliza.pricing.drafts import Draft
from baliza.pricing.evaluation import Scope
from baliza.workspace import Workspace

Staged = tuple[Scope, Draft]


def folder_of(run_name: str) -> str:
    return f"drafts/{hashlib.sha256(run_name.encode()).hexdigest()[:24]}"


def stage(workspace: Workspace, reference: str, scope: Scope, draft: Draft | None = None) -> str:
    workspace.archive.folder.write(reference, zlib.compress(msgspec.msgpack.encode((scope, draft or Draft())), 1))
    return reference


def staged(workspace: Workspace, reference: str) -> Staged:
    return msgspec.msgpack.decode(zlib.decompress(workspace.archive.folder.read(reference)), type=Staged)


def clear(workspace: Workspace, folder: str) -> None:
    for name in workspace.archive.folder.files(folder):
        workspace.archive.folder.remove(f"{folder}/{name}")
    workspace.archive.folder.remove_empty(folder)
