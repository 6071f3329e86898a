"""Raw bytes, kept by hash before anything parses them."""

import hashlib
from collections.abc import Iterable
from datetime import datetime
from typing import NamedTuple

from sqlalchemy import exists, func, select

from baliza.errors import BalizaError, NotFoundError
from baliza.store.database import Database, insert_row, now
from baliza.store.folders import Folder
from baliza.store.tables import gate_result, raw_file, write


class RawFile(NamedTuple):
    id: int
    kind: str
    name: str
    sha256: str
    origin: str
    size: int
    fetched: bool
    received_at: datetime

    @property
    def path(self) -> str:
        return _path(self.sha256)


def _path(digest: str) -> str:
    return f"raw/{digest[:2]}/{digest}"


class Archive:
    def __init__(self, database: Database, folder: Folder) -> None:
        self._database = database
        self.folder = folder

    def keep(self, kind: str, name: str, content: bytes, origin: str, *, fetched: bool, again: bool = False) -> RawFile:
        """Returns the earlier record for bytes seen before, unless a source has gone back to them."""
        digest = hashlib.sha256(content).hexdigest()
        if not self.folder.exists(_path(digest)):
            self.folder.write(_path(digest), content)
        same_kind = raw_file.c.kind == kind
        with self._database.writing() as connection:
            known = connection.scalar(select(func.max(raw_file.c.id)).where(same_kind, raw_file.c.sha256 == digest))
            if known and fetched:
                loaded = exists().where(write.c.file_id == raw_file.c.id)
                again = bool(
                    connection.scalar(
                        select(raw_file.c.id).where(same_kind, raw_file.c.name == name, raw_file.c.id > known, loaded)
                    )
                )
            if not known or again:
                details = {"kind": kind, "name": name, "sha256": digest, "origin": origin, "size": len(content)}
                known = insert_row(connection, raw_file, **details, fetched=fetched, received_at=now())
        return self.file(known)

    def file(self, file_id: int) -> RawFile:
        rows = self._database.rows(select(raw_file).where(raw_file.c.id == file_id))
        if not rows:
            raise NotFoundError(f"there is no file {file_id} in the archive")
        return RawFile(*rows[0])

    def all_files(self) -> list[RawFile]:
        return [RawFile(*row) for row in self._database.rows(select(raw_file).order_by(raw_file.c.id))]

    def of_writes(self, write_ids: Iterable[int]) -> dict[int, RawFile]:
        query = select(write.c.id, raw_file).join_from(write, raw_file).where(write.c.id.in_(set(write_ids)))
        return {row[0]: RawFile(*row[1:]) for row in self._database.rows(query)}

    def waiting(self, kinds: Iterable[str]) -> list[RawFile]:
        """Files that no gate has seen yet."""
        checked = exists().where(gate_result.c.file_id == raw_file.c.id)
        query = select(raw_file).where(raw_file.c.kind.in_(list(kinds)), ~checked).order_by(raw_file.c.id)
        return [RawFile(*row) for row in self._database.rows(query)]

    def is_loaded(self, file: RawFile) -> bool:
        return self._database.scalar(select(write.c.id).where(write.c.file_id == file.id).limit(1)) is not None

    def content(self, file: RawFile) -> bytes:
        content = self.folder.read(file.path)
        if hashlib.sha256(content).hexdigest() != file.sha256:
            raise BalizaError(f"the archived copy of {file.name} ({file.path}) no longer matches its hash")
        return content
