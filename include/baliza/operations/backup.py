"""A backup is a folder with the store as a SQLite file, the raw files and the catalog overrides.

A backup restores into an empty SQLite or PostgreSQL store, so it can also move a desk from one to the other.
"""

import hashlib
import shutil
import sqlite3
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from itertools import islice
from pathlib import Path
from tempfile import TemporaryDirectory
from typing import NamedTuple

from sqlalchemy import Connection, make_url, select, text

from baliza import clock
from baliza.errors import BalizaError
from baliza.messages import Reason, Text, message
from baliza.operations import checkpoints
from baliza.runs.outputs import SERIES_FILE, days_on_file, reports_on_file, rewrite_outputs
from baliza.runs.owed_files import after_storing
from baliza.settings import SIMULATED_MARKER, Settings
from baliza.store.alerts import Alert
from baliza.store.archive import Archive
from baliza.store.database import Database, StoreError
from baliza.store.folders import Folder
from baliza.store.tables import metadata
from baliza.workspace import Workspace

_COMPLETE = "BACKUP-COMPLETE"  # written last. It lists hashes as sha256sum does; in an older backup it is empty
_STORE = "baliza.db"
_ROWS_AT_ONCE = 20_000
_NOT_WHOLE = Reason("backup-store-not-whole", "the backup {folder} is damaged: {name} is not a whole store ({cause})")


class Copied(NamedTuple):
    files: int  # raw files
    damaged: dict[str, Text]  # what is wrong with each raw file that was left out, by its hash
    set_aside: str = ""  # where a restore put the output files of the store before it


def _check_empty(connection: Connection, label: str) -> None:
    for table in metadata.sorted_tables:
        if connection.execute(select(table).limit(1)).first():
            raise BalizaError(
                message(
                    "restore-store-not-empty", "the store at {store} is not empty; restore into a new one", store=label
                )
            )


def _copy_tables(source: Database, target: Database) -> None:
    # The source's write lock keeps all its tables at one moment. Readers are not held up.
    with source.writing(), target.writing() as connection:
        _check_empty(connection, target.label)
        for table in metadata.sorted_tables:
            rows = source.stream(select(table).order_by(*table.primary_key))
            while batch := [row._asdict() for row in islice(rows, _ROWS_AT_ONCE)]:
                connection.execute(table.insert(), batch)
            if not target.is_sqlite and "id" in table.c:
                connection.execute(
                    text(f"SELECT setval(pg_get_serial_sequence('{table.name}', 'id'), max(id)) FROM {table.name}")
                )


def _copy_raw_files(source: Archive, target: Folder) -> Copied:
    files = {file.sha256: file for file in source.all_files()}
    damaged: dict[str, Text] = {}
    for file in files.values():
        try:
            content = source.content(file)
        except BalizaError as error:
            damaged[file.sha256] = message(
                "backup-raw-file-damaged",
                "the {kind} file {name} is damaged or missing: {cause}",
                kind=file.kind,
                name=file.name,
                cause=error.reason,
            )
        else:
            target.write(file.path, content)
    return Copied(len(files) - len(damaged), damaged)


def _copy_folder(source: Folder, target: Folder, under: str = "") -> None:
    for name in source.files(under):
        target.write(f"{under}{name}", source.read(f"{under}{name}"))
    for name in source.folders(under):
        _copy_folder(source, target, f"{under}{name}/")


def _hash_of(path: Path) -> str:
    with path.open("rb") as stream:
        return hashlib.file_digest(stream, "sha256").hexdigest()


def _check_store_exists(settings: Settings) -> None:
    """Refuses a missing store. Opening it would create it, and a mistyped home would give an empty backup."""
    if settings.db_url.startswith("sqlite:///"):
        path = Path(make_url(settings.db_url).database or "")
        if not path.is_file():
            raise BalizaError(
                message(
                    "backup-no-store",
                    "there is no store at {path} to back up. Check BALIZA_HOME and BALIZA_DB_URL",
                    path=str(path),
                )
            )


def _alert_damaged(workspace: Workspace, damaged: dict[str, Text]) -> None:
    title = message("backup-alert-title", "a raw file in the archive is damaged")
    for sha256, cause in damaged.items():
        body = message(
            "backup-alert-body",
            "The backup went on without it: {cause}.\nWhat to do: Load that file again, to mend the archive.",
            cause=cause,
        )
        workspace.alert(Alert(f"damaged|{sha256}", "archive", title, body))
    if damaged:
        workspace.send_alerts()


def backup(workspace: Workspace, folder: Path) -> Copied:
    """Writes a backup. A damaged raw file is named and left out, but a damaged store leaves the backup incomplete."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise BalizaError(
            message("backup-folder-not-empty", "{folder} exists and is not an empty folder", folder=str(folder))
        )
    _check_store_exists(workspace.settings)
    source = workspace.database
    copy = Workspace(Settings({"BALIZA_HOME": str(folder)}))
    try:
        _copy_tables(source, copy.database)
        copied = _copy_raw_files(Archive(copy.database, workspace.archive.folder), copy.archive.folder)
    finally:
        copy.database.engine.dispose()
    _copy_folder(Folder(workspace.settings.folder_url("catalog")), Folder(copy.settings.folder_url("catalog")))
    if workspace.settings.simulated:
        (folder / SIMULATED_MARKER).touch()
    listed = [folder / _STORE, *sorted(path for path in folder.glob("catalog/**/*") if path.is_file())]
    hashes = "".join(f"{_hash_of(path)}  {path.relative_to(folder)}\n" for path in listed)
    Folder(str(folder)).write(_COMPLETE, hashes.encode())
    _alert_damaged(workspace, copied.damaged)
    return copied


def _check_hashes(folder: Path) -> None:
    for line in (folder / _COMPLETE).read_text(errors="replace").splitlines():
        noted, _, name = line.partition("  ")
        if not (folder / name).is_file():
            raise BalizaError(
                message("backup-lost-file", "the backup {folder} has lost {name}", folder=str(folder), name=name)
            )
        if _hash_of(folder / name) != noted:
            raise BalizaError(
                message(
                    "backup-file-changed",
                    "the backup {folder} is damaged: {name} has changed since it was taken",
                    folder=str(folder),
                    name=name,
                )
            )


def _check_sqlite(copy: Path, folder: Path) -> None:
    try:
        with closing(sqlite3.connect(copy)) as connection:
            (verdict,) = connection.execute("PRAGMA integrity_check(1)").fetchone()
            version = connection.execute("SELECT version_num FROM baliza_version").fetchone()
    except sqlite3.Error as error:
        raise BalizaError(_NOT_WHOLE(folder=str(folder), name=_STORE, cause=str(error))) from error
    if verdict != "ok" or not version:
        raise BalizaError(_NOT_WHOLE(folder=str(folder), name=_STORE, cause=verdict))


@contextmanager
def _store_of(folder: Path, scratch: Path) -> Iterator[Database]:
    """Opens a temporary copy of the backup's store, since opening a store writes to it and may migrate it."""
    scratch.mkdir(parents=True, exist_ok=True)
    with TemporaryDirectory(prefix=".restore-", dir=scratch) as temporary:
        for name in (_STORE, f"{_STORE}-wal"):
            if (folder / name).exists():
                shutil.copyfile(folder / name, Path(temporary, name))
        _check_sqlite(Path(temporary, _STORE), folder)
        try:
            database = Database(f"sqlite:///{Path(temporary, _STORE)}")
        except StoreError as error:
            raise BalizaError(
                message(
                    "backup-unreadable",
                    "the backup {folder} cannot be read: {cause}",
                    folder=str(folder),
                    cause=error.reason,
                )
            ) from error
        try:
            yield database
        finally:
            database.engine.dispose()


def _set_outputs_aside(workspace: Workspace, reports: Iterable[str]) -> str:
    """Moves the reports' files to the archive, and returns where. They may be the only record of some prices."""
    output, archive = workspace.output, workspace.archive.folder
    folder = f"output-before-restore/{clock.now():%Y%m%dT%H%M%SZ}"
    paths = [path for name in (*reports, SERIES_FILE) for path in output.all_files(name)]
    for path in paths:
        archive.write(f"{folder}/{path}", output.read(path))
        output.remove(path)
    for emptied in sorted({path.rpartition("/")[0] for path in paths} - {""}, reverse=True):
        output.remove_empty(emptied)
    return f"{archive.url}/{folder}" if paths else ""


def restore(workspace: Workspace, folder: Path) -> Copied:
    """Checks a backup and copies it into an empty store, whose files replace any in the output folder."""
    if not (folder / _COMPLETE).exists():
        raise BalizaError(message("backup-incomplete", "{folder} is not a complete backup", folder=str(folder)))
    if not (folder / _STORE).is_file():
        raise BalizaError(
            message(
                "backup-store-missing",
                "the backup {folder} has no store: {name} is missing",
                folder=str(folder),
                name=_STORE,
            )
        )
    if workspace.settings.home.resolve().is_relative_to(folder.resolve()):
        raise BalizaError(
            message(
                "restore-home-inside-backup",
                "BALIZA_HOME is inside the backup {folder}; restore into a new home",
                folder=str(folder),
            )
        )
    _check_hashes(folder)
    with _store_of(folder, scratch=workspace.settings.home) as source:
        archive = Archive(source, Folder(str(folder / "archive")))
        if not archive.all_files() and archive.folder.folders("raw"):
            raise BalizaError(
                message(
                    "backup-store-knows-no-files",
                    "the backup {folder} is damaged: it has raw files, but its store knows of none",
                    folder=str(folder),
                )
            )
        with workspace.database.writing() as connection:
            _check_empty(connection, workspace.database.label)
        workspace.set_up()
        checkpoints.forget_all(workspace)
        copied = _copy_raw_files(archive, workspace.archive.folder)
        _copy_folder(Folder(str(folder / "catalog")), Folder(workspace.settings.folder_url("catalog")))
        # The old files go before the store is filled, so that a restore cut short leaves no mixture of the two.
        days_of = {report: days_on_file(workspace, report) for report in reports_on_file(workspace)}
        set_aside = _set_outputs_aside(workspace, days_of)
        _copy_tables(source, workspace.database)
    if set_aside:
        with after_storing(message("store-is-restored", "The store is restored.")):
            rewrite_outputs(workspace, days_of)
    return copied._replace(set_aside=set_aside)
