"""A folder on disk or on object storage. A file appears whole or not at all."""

import os
import secrets
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from datetime import UTC, datetime
from functools import cached_property
from pathlib import Path
from typing import Any, NamedTuple

from baliza.errors import BalizaError, NotFoundError
from baliza.messages import message


class Stamp(NamedTuple):
    """A file's size and times. If they are the same at two moments, the file was not written to in between."""

    size: int
    modified: datetime  # a copy may keep its original's time
    arrived: datetime


class Folder:
    def __init__(self, url: str) -> None:
        self.url = url.rstrip("/")

    @cached_property
    def _opened(self) -> tuple[Any, str]:
        import fsspec

        try:
            options = {"use_listings_cache": False} if "://" in self.url else {}
            return fsspec.url_to_fs(self.url, **options)
        except (ImportError, ValueError) as error:
            reason = message("folder-cannot-open", "cannot open {url}: {cause}", url=self.url, cause=str(error))
            raise BalizaError(reason) from error

    @property
    def is_local(self) -> bool:
        return "file" in self._opened[0].protocol

    @contextmanager
    def _at(self, name: str) -> Iterator[tuple[Any, str]]:
        system, root = self._opened
        url = f"{self.url}/{name}"
        try:
            yield system, f"{root}/{name}".rstrip("/")
        except FileNotFoundError as error:
            raise NotFoundError(message("stored-path-missing", "{url} does not exist", url=url)) from error
        except Exception as error:  # each storage driver has errors of its own
            cause = getattr(error, "strerror", None) or str(error)
            raise BalizaError(
                message("stored-path-unusable", "cannot use {url}: {cause}", url=url, cause=cause)
            ) from error

    def read(self, name: str) -> bytes:
        with self._at(name) as (system, path):
            return system.cat_file(path)

    def exists(self, name: str) -> bool:
        with self._at(name) as (system, path):
            return system.exists(path)

    def write(self, name: str, content: bytes) -> None:
        with self._at(name) as (system, path):
            if self.is_local:
                _write_atomically(Path(path), content)
            else:
                system.pipe_file(path, content)

    def remove(self, name: str) -> None:
        with self._at(name) as (system, path):
            if system.exists(path):
                system.rm_file(path)

    def remove_empty(self, folder: str) -> None:
        with self._at(folder) as (system, path), suppress(OSError):
            if self.is_local:
                system.rmdir(path)

    def files(self, folder: str = "") -> list[str]:
        """The names of the files directly in a folder, without hidden ones and Excel's locks."""
        return self._listing(folder, files=True)

    def folders(self, folder: str = "") -> list[str]:
        return self._listing(folder, files=False)

    def all_files(self, folder: str) -> list[str]:
        """The paths of the files in a folder and in those below it, hidden ones included."""
        with self._at(folder) as (system, path):
            return [f"{folder}{found.removeprefix(path)}" for found in system.find(path)]

    def _listing(self, folder: str, files: bool) -> list[str]:
        with self._at(folder) as (system, path):
            if self.is_local:
                names = (
                    [item.name for item in os.scandir(path) if item.is_file() == files] if Path(path).is_dir() else []
                )
            else:
                listing = system.ls(path, detail=True) if system.exists(path) else []
                names = [item["name"].rpartition("/")[2] for item in listing if (item["type"] == "file") == files]
        return sorted(name for name in names if name and not name.startswith((".", "~$")))

    def size_and_time(self, name: str) -> tuple[int, datetime]:
        with self._at(name) as (system, path):
            return system.size(path), system.modified(path)

    def stamp(self, name: str) -> Stamp:
        with self._at(name) as (system, path):
            if not self.is_local:
                modified = system.modified(path)
                return Stamp(system.size(path), modified=modified, arrived=modified)
            status = Path(path).stat()
            modified = datetime.fromtimestamp(status.st_mtime, UTC)
            return Stamp(status.st_size, modified=modified, arrived=datetime.fromtimestamp(status.st_ctime, UTC))

    def is_readable(self, name: str) -> bool:
        with self._at(name) as (_, path):
            return not self.is_local or os.access(path, os.R_OK)

    def move(self, name: str, to: str) -> None:
        self.make(to.rpartition("/")[0])
        with self._at(to) as (_, target), self._at(name) as (system, path):
            if self.is_local:
                Path(path).rename(target)
            else:
                system.cp_file(path, target)
                system.rm_file(path)

    def make(self, folder: str) -> None:
        with self._at(folder) as (system, path):
            if self.is_local:
                system.makedirs(path, exist_ok=True)


def _write_atomically(path: Path, content: bytes) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    partial = path.with_name(f".{secrets.token_hex(8)}.partial")
    try:
        with partial.open("wb") as stream:
            stream.write(content)
            stream.flush()
            os.fsync(stream.fileno())
        partial.replace(path)
    finally:
        partial.unlink(missing_ok=True)
