"""Raw bytes, kept by hash before anything parses them."""

import hashlib
import re
from collections.abc import Iterable
from datetime import datetime
from typing import Any, NamedTuple

from sqlalchemy import exists, select

from baliza import clock
from baliza.errors import BalizaError, NotFoundError
from baliza.messages import message
from baliza.store.database import Database, insert_row
from baliza.store.folders import Folder
from baliza.store.tables import file_act, gate_result, raw_file, write

_WITHDRAWN = exists().where(file_act.c.file_id == raw_file.c.id, file_act.c.act == "withdraw")
_LOADED = exists().where(write.c.file_id == raw_file.c.id) & ~_WITHDRAWN
_GATED = exists().where(gate_result.c.file_id == raw_file.c.id)


class Reading(NamedTuple):
    """What a user stated about how to read a file."""

    date_order: str = ""
    profile: str = ""
    series: str = ""


AS_IT_IS = Reading()


class RawFile(NamedTuple):
    id: int
    kind: str
    name: str
    sha256: str
    origin: str
    size: int
    fetched: bool
    received_at: datetime
    date_order: str = ""  # as the user stated it
    profile: str = ""  # as the user forced it
    series: str = ""  # as the user stated it

    @property
    def reading(self) -> Reading:
        return Reading(self.date_order, self.profile, self.series)

    @property
    def path(self) -> str:
        return _path(self.sha256)


def digest_of(content: bytes) -> str:
    return hashlib.sha256(content).hexdigest()


def _path(digest: str) -> str:
    return f"raw/{digest[:2]}/{digest}"


class Archive:
    def __init__(self, database: Database, folder: Folder) -> None:
        self._database = database
        self.folder = folder

    def keep(
        self,
        kind: str,
        name: str,
        content: bytes,
        origin: str,
        *,
        fetched: bool,
        again: bool = False,
        reading: Reading = AS_IT_IS,
    ) -> RawFile:
        """Archives bytes and returns their record.

        Known bytes keep their earlier record, unless `again` is set or the publisher has gone back to them.
        """
        digest = digest_of(content)
        was_mended = self._write(digest, content)
        with self._database.writing() as connection:
            known = self.last_seen(kind, digest)
            if known and fetched:
                later = self.where(raw_file.c.kind == kind, raw_file.c.name == name, raw_file.c.id > known.id, _LOADED)
                is_unread = was_mended and not self.is_loaded(known)
                again = (bool(later) or is_unread) and not self.is_withdrawn(known)
            if known and not again:
                return known
            details = {"kind": kind, "name": name, "sha256": digest, "origin": origin, "size": len(content)}
            options = reading._asdict()
            file_id = insert_row(connection, raw_file, **details, **options, fetched=fetched, received_at=clock.now())
        return self.file(file_id)

    def _write(self, digest: str, content: bytes) -> bool:
        """Writes the bytes under their hash. Returns False if an undamaged copy was there already."""
        path = _path(digest)
        if self.folder.exists(path) and self.folder.read(path) == content:
            return False
        self.folder.write(path, content)
        return True

    def where(self, *conditions: Any) -> list[RawFile]:
        """Returns the files that meet the conditions, oldest first."""
        query = select(raw_file).where(*conditions).order_by(raw_file.c.id)
        return [RawFile(*row) for row in self._database.rows(query)]

    def stored(self, *conditions: Any) -> list[RawFile]:
        """Returns the files that were loaded, whole or in part, and not withdrawn."""
        return self.where(_LOADED, *conditions)

    def last_seen(self, kind: str, digest: str) -> RawFile | None:
        found = self.where(raw_file.c.kind == kind, raw_file.c.sha256 == digest)
        return found[-1] if found else None

    def file(self, file_id: int) -> RawFile:
        rows = self._database.rows(select(raw_file).where(raw_file.c.id == file_id))
        if not rows:
            raise NotFoundError(
                message("no-such-archived-file", "there is no file {file} in the archive", file=file_id)
            )
        return RawFile(*rows[0])

    def all_files(self) -> list[RawFile]:
        return self.where()

    def of_writes(self, write_ids: Iterable[int]) -> dict[int, RawFile]:
        query = select(write.c.id, raw_file).join_from(write, raw_file).where(write.c.id.in_(set(write_ids)))
        return {row[0]: RawFile(*row[1:]) for row in self._database.rows(query)}

    def waiting(self, kinds: Iterable[str]) -> list[RawFile]:
        """Files that no gate has seen yet."""
        return self.where(raw_file.c.kind.in_(list(kinds)), ~_GATED)

    def is_gated(self, file: RawFile) -> bool:
        return bool(self.where(raw_file.c.id == file.id, _GATED))

    def is_loaded(self, file: RawFile) -> bool:
        return bool(self.stored(raw_file.c.id == file.id))

    def is_withdrawn(self, file: RawFile) -> bool:
        return bool(self.where(raw_file.c.id == file.id, _WITHDRAWN))

    def bytes_called(self, digest: str) -> bytes:
        """Returns archived bytes by their hash, even if the write that would have recorded them was rolled back."""
        content = self.folder.read(_path(digest)) if re.fullmatch("[0-9a-f]{64}", digest) else b""
        if digest_of(content) != digest:
            raise NotFoundError(message("upload-not-archived", "the archive no longer has that file; upload it again"))
        return content

    def content(self, file: RawFile) -> bytes:
        content = self.folder.read(file.path)
        if digest_of(content) != file.sha256:
            raise BalizaError(
                message(
                    "archived-copy-damaged",
                    "the archived copy of {name} ({path}) no longer matches its hash",
                    name=file.name,
                    path=file.path,
                )
            )
        return content
