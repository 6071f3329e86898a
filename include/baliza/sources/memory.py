"""What a source's earlier downloads found, so that a publisher is not asked for it again."""

import hashlib
from contextlib import suppress
from datetime import date, timedelta

import msgspec

from baliza.errors import BalizaError
from baliza.store.folders import Folder

_KEPT_FOR = timedelta(days=70)


class Version(msgspec.Struct, frozen=True):
    """A download, with the marks by which its publisher can say that it has not changed."""

    sha256: str
    etag: str
    last_modified: str
    seen: date


class _Notes(msgspec.Struct):
    versions: dict[str, Version] = {}  # by address
    absences: dict[str, date] = {}  # the last day on which each address had nothing


class Memory:
    """Kept beside the archive. It is only a saving: lost or damaged, it costs some requests."""

    def __init__(self, archive: Folder, source: str, today: date) -> None:
        self._archive = archive
        self._name = f"downloads/{source}.json"
        self._today = today
        self._notes = _Notes()
        self._has_changed = False
        with suppress(BalizaError, msgspec.MsgspecError):
            self._notes = msgspec.json.decode(archive.read(self._name), type=_Notes)

    def version_at(self, url: str) -> Version | None:
        return self._notes.versions.get(url)

    def content_of(self, version: Version) -> bytes | None:
        """The archived bytes, if they are there and whole."""
        with suppress(BalizaError):
            content = self._archive.read(f"raw/{version.sha256[:2]}/{version.sha256}")
            if hashlib.sha256(content).hexdigest() == version.sha256:
                return content
        return None

    def note_version(self, url: str, content: bytes, *, etag: str, last_modified: str) -> None:
        if etag or last_modified or url in self._notes.versions:
            digest = hashlib.sha256(content).hexdigest()
            self._notes.versions[url] = Version(sha256=digest, etag=etag, last_modified=last_modified, seen=self._today)
            self._has_changed = True

    def was_absent_since(self, url: str, day: date) -> bool:
        return self._notes.absences.get(url, date.min) >= day

    def note_absence(self, url: str) -> None:
        self._notes.absences[url] = self._today
        self._has_changed = True

    def save(self) -> None:
        if not self._has_changed:
            return
        oldest = self._today - _KEPT_FOR
        recent = _Notes(
            versions={url: version for url, version in self._notes.versions.items() if version.seen >= oldest},
            absences={url: day for url, day in self._notes.absences.items() if day >= oldest},
        )
        with suppress(BalizaError):  # an archive may forbid overwriting
            self._archive.write(self._name, msgspec.json.encode(recent))
