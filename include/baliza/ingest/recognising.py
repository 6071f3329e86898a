"""Tells which kind each file in a folder is, by trying every kind's reader on it, and orders them for loading."""

from dataclasses import replace
from datetime import date
from pathlib import Path
from typing import NamedTuple

from baliza.errors import BalizaError, FileError, UnnamedSeriesError
from baliza.exact import exact_arithmetic
from baliza.ingest.inbox import is_ignored
from baliza.ingest.loading import content_of
from baliza.ingest.parsing import parse, upload_of
from baliza.intake.account import LEFT_OUT, Account
from baliza.intake.declaration import Kind
from baliza.intake.files.open_file import opening_once
from baliza.kinds import KINDS, SOURCES
from baliza.memory import collector_paused
from baliza.messages import Text, joined, message
from baliza.store.archive import AS_IT_IS
from baliza.workspace import Workspace

_NO_KIND = message("file-of-no-kind", "no kind of file has its layout")


class Recognised(NamedTuple):
    """A file, with its kind or else why it has none."""

    path: Path
    kind: str = ""
    why_not: Text = ""
    is_in_doubt: bool = False  # it could be a kind's file, so a person must say
    last_day: date = date.min


class _Fit(NamedTuple):
    """How one kind's reader took a file that has that kind's layout."""

    kind: str
    is_read: bool
    is_unnamed: bool = False
    last_day: date = date.min


def _uses_most_columns(account: Account) -> bool:
    """Whether a reader found its header. One that leaves out most of the columns has only met a common word or two."""
    used = sum(column.fate != LEFT_OUT for column in account.columns)
    return used > 0 and 2 * used >= len(account.columns)


def _fit(workspace: Workspace, kind: Kind, name: str, content: bytes) -> _Fit | None:
    upload = replace(upload_of(workspace, kind, name, content, reading=AS_IT_IS), is_kind_stated=False)
    account = upload.account
    try:
        with exact_arithmetic(), collector_paused():
            rows = kind.read(upload)
    except UnnamedSeriesError:
        as_stated = parse(kind, upload_of(workspace, kind, name, content, reading=AS_IT_IS))
        return None if as_stated.problems else _Fit(kind.name, is_read=False, is_unnamed=True)
    except FileError:
        return _Fit(kind.name, is_read=False) if account.profile or _uses_most_columns(account) else None
    except Exception:  # a reader may trip on a file that was never meant for it
        return None
    if not rows or (kind.is_desk_table and not (account.profile or _uses_most_columns(account))):
        return None
    return _Fit(kind.name, is_read=True, last_day=max(row.day for row in rows))


def _without_first_routes(fits: list[_Fit]) -> list[_Fit]:
    """A source also takes its second route's files, and stores them as that route's. So the two are one kind."""
    first_routes = {SOURCES[fit.kind].second_route_of for fit in fits if fit.kind in SOURCES}
    return [fit for fit in fits if fit.kind not in first_routes]


def recognised(workspace: Workspace, path: Path) -> Recognised:
    try:
        content = content_of(path)
    except BalizaError as error:
        return Recognised(path, why_not=error.reason, is_in_doubt=True)
    with opening_once():
        tried = [_fit(workspace, kind, path.name, content) for kind in KINDS.values()]
    fits = [fit for fit in tried if fit]
    # A kind that reads the file wins over one that only finds its header, and would refuse it.
    best = [fit for fit in fits if fit.is_read] or [fit for fit in fits if fit.is_unnamed] or fits
    best = _without_first_routes(best)
    if not best:
        return Recognised(path, why_not=_NO_KIND)
    if len(best) == 1 and not best[0].is_unnamed:
        return Recognised(path, best[0].kind, last_day=best[0].last_day)
    kinds = joined(fit.kind for fit in best)
    why_not = message("file-fits-kinds", "it does not show its kind, and could be: {kinds}", kinds=kinds)
    return Recognised(path, why_not=why_not, is_in_doubt=True)


def files_in(folder: Path) -> list[Path]:
    """Lists the files in a folder and its subfolders, without hidden ones and those that programs leave behind."""
    found = []
    for path in sorted(folder.rglob("*")):
        is_hidden = any(part.startswith((".", "~$")) for part in path.relative_to(folder).parts)
        if path.is_file() and not is_hidden and not is_ignored(path.name):
            found.append(path)
    return found


def in_loading_order(files: list[Recognised]) -> list[Recognised]:
    """Orders files by kind, so that routes come before freight. Within a kind, later editions come last, and so win.

    A desk's later file may amend an earlier day, so its files go by the time that they were saved.
    """

    def order(file: Recognised) -> tuple[int, date, int, Path]:
        last_day = file.last_day if file.kind in SOURCES else date.min
        return list(KINDS).index(file.kind), last_day, int(file.path.stat().st_mtime), file.path

    return sorted((file for file in files if file.kind), key=order)
