"""A backup is a folder with the store as a SQLite file, the raw files and the catalog overrides.

It restores into an empty store of either kind, so it also moves a desk from SQLite to PostgreSQL.
"""

from itertools import islice
from pathlib import Path

from sqlalchemy import func, select, text

from baliza.errors import BalizaError
from baliza.settings import SIMULATED_MARKER, Settings
from baliza.store.database import Database
from baliza.store.folders import Folder
from baliza.store.tables import metadata
from baliza.workspace import Workspace

_COMPLETE = "BACKUP-COMPLETE"
_ROWS_AT_ONCE = 20_000


def _copy_tables(source: Database, target: Database) -> None:
    # Holding the source's turn gives one moment across all tables. Readers are not held up.
    with source.writing(), target.writing() as connection:
        for table in metadata.sorted_tables:
            if connection.scalar(select(func.count()).select_from(table)):
                raise BalizaError(f"the store at {target.label} is not empty; restore into a new one")
            rows = source.stream(select(table).order_by(*table.primary_key))
            while batch := [row._asdict() for row in islice(rows, _ROWS_AT_ONCE)]:
                connection.execute(table.insert(), batch)
            if not target.is_sqlite and "id" in table.c:
                connection.execute(
                    text(f"SELECT setval(pg_get_serial_sequence('{table.name}', 'id'), max(id)) FROM {table.name}")
                )


def _copy_files(source: Workspace, target: Workspace) -> int:
    files = {file.sha256: file for file in source.archive.all_files()}
    for file in files.values():
        target.archive.folder.write(file.path, source.archive.content(file))
    overrides = Folder(source.settings.folder_url("catalog"))
    for name in overrides.files():
        Folder(target.settings.folder_url("catalog")).write(name, overrides.read(name))
    return len(files)


def _at(folder: Path) -> Workspace:
    return Workspace(Settings({"BALIZA_HOME": str(folder)}))


def backup(workspace: Workspace, folder: Path) -> int:
    """Returns the number of raw files."""
    if folder.exists() and (not folder.is_dir() or any(folder.iterdir())):
        raise BalizaError(f"{folder} exists and is not an empty folder")
    copy = _at(folder)
    _copy_tables(workspace.database, copy.database)
    files = _copy_files(workspace, copy)
    copy.database.engine.dispose()
    if workspace.settings.simulated:
        (folder / SIMULATED_MARKER).touch()
    (folder / _COMPLETE).touch()
    return files


def restore(workspace: Workspace, folder: Path) -> int:
    if not (folder / _COMPLETE).exists():
        raise BalizaError(f"{folder} is not a complete backup")
    if workspace.database.latest_write():
        raise BalizaError(f"the store at {workspace.database.label} is not empty; restore into a new one")
    source = _at(folder)
    files = _copy_files(source, workspace)
    _copy_tables(source.database, workspace.database)
    return files
