"""Replays every run, compares the result with the store, and tells damage from a change of engine."""

import csv
import io
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from baliza.calendars.days import span_text
from baliza.engine import engine_name, is_todays_engine
from baliza.errors import BalizaError, CatalogError
from baliza.publish.audience import is_for_editors
from baliza.records.line import Line
from baliza.runs.compute import compute
from baliza.runs.outputs import feed_name
from baliza.store import prices, runs
from baliza.store.prices import COLUMNS, Price
from baliza.workspace import Workspace


class Verification(NamedTuple):
    runs: int
    prices: int
    files: int
    problems: list[str]  # damage to the store or the archive
    engine_differences: tuple[str, ...] = ()  # where today's engine gives another figure for another engine's run


class _Found(NamedTuple):
    problems: list[str]
    engine_differences: list[str]


class _Cells(NamedTuple):
    """One version of a price, in the text of a feed file."""

    value: str
    status: str
    method: str
    flags: str

    @classmethod
    def of(cls, value: Decimal | None, status: str, method: str, flags: str) -> "_Cells":
        return cls("" if value is None else format(value, "f"), status, method, flags)


_FeedRows = dict[tuple[str, Line], _Cells]


def _feed_of(workspace: Workspace, run: runs.Run) -> _FeedRows | None:
    """Reads a run's feed file. Returns None if the file is gone or lacks a feed's columns."""
    path = f"{run.scope.report}/feed/{feed_name(run.feed_day, run.write_id)}"
    if not workspace.output.exists(path):
        return None
    reader = csv.DictReader(io.StringIO(workspace.output.read(path).decode("utf-8-sig", errors="replace")))
    if not set(COLUMNS) <= set(reader.fieldnames or ()):
        return None
    return {
        (row["date"], Line(*(row[name] for name in Line._fields))): _Cells(*(row[name] for name in _Cells._fields))
        for row in reader
    }


def _matches_feed(workspace: Workspace, feed: _FeedRows | None, day: date, line: Line, stored: _Cells | None) -> bool:
    """Whether a stored price equals the one in the run's feed file. True if there is no file to compare with."""
    if feed is None:
        return True
    fed = feed.get((day.isoformat(), line))
    return fed == stored or (fed is None and is_for_editors(workspace.plan, line.series))


def replay_note(workspace: Workspace, run: runs.Run, row: Price, replayed: Decimal | None) -> str:
    """Says why a replay differs from the stored price, giving both figures. Returns '' if they agree."""
    if replayed == row.value:
        return ""
    again = "nothing" if replayed is None else format(replayed, "f")
    stored = _Cells.of(row.value, row.status, row.method, row.flags)
    is_same_engine = is_todays_engine(run.scope.engine)
    if is_same_engine or not _matches_feed(workspace, _feed_of(workspace, run), row.date, row.line, stored):
        return (
            f"THE REPLAY DIFFERS: the store has {stored.value}, and the replay gives {again}. The store may be damaged."
        )
    engine = engine_name(run.scope.engine)
    return f"An older engine ({engine}) published {stored.value}, which stands. Today's engine gives {again}."


def _text(cells: _Cells | None) -> str:
    return " ".join(filter(None, cells)) if cells else "nothing"


def _stored_rows(workspace: Workspace, run: runs.Run) -> list[Price]:
    rows = prices.written(workspace.database, run.first_price - 1, run.prices)
    return [row for row in rows if row.write_id == run.write_id]


def _check_run(workspace: Workspace, run: runs.Run, found: _Found) -> None:
    scope = run.scope
    name = f"the run of {scope.report}, {span_text(*scope.span)}"
    engine = engine_name(scope.engine)
    is_same_engine = is_todays_engine(scope.engine)
    rows = _stored_rows(workspace, run)
    if len(rows) != run.prices:
        found.problems.append(f"{name} wrote {run.prices} prices, and the store has {len(rows)} of them")
    if not runs.is_catalog_whole(workspace.database, scope.catalog):
        found.problems.append(f"{name} used catalog {scope.catalog}, which is damaged or gone")
        return
    try:
        changes = compute(workspace, scope).changes
    except CatalogError as error:
        listing = found.problems if is_same_engine else found.engine_differences
        listing.append(f"{name} was made by engine {engine}, and today's engine cannot use its catalog: {error}")
        return
    replayed = {(each.day, each.line): (each.value, each.status, each.method, each.flags) for each in changes}
    stored = {(row.date, row.line): (row.value, row.status, row.method, row.flags) for row in rows}
    differing = sorted(key for key in stored.keys() | replayed.keys() if stored.get(key) != replayed.get(key))
    feed = _feed_of(workspace, run) if differing and not is_same_engine else None
    for day, line in differing:
        price = " ".join(filter(None, (str(day), *line)))
        kept = _Cells.of(*stored[day, line]) if (day, line) in stored else None
        again = _Cells.of(*replayed[day, line]) if (day, line) in replayed else None
        if is_same_engine or not _matches_feed(workspace, feed, day, line, kept):
            found.problems.append(f"{price}: the store has {_text(kept)}, and the replay gives {_text(again)}")
        else:
            found.engine_differences.append(
                f"{price}: an older engine ({engine}) published {_text(kept)}, and today's engine gives {_text(again)}"
            )


def verify(workspace: Workspace, first: date = date.min, last: date = date.max, *, after: int = 0) -> Verification:
    """Checks the archive and replays the runs. `after` skips the runs up to that write, already verified."""
    found = _Found(problems=[], engine_differences=[])
    files = workspace.archive.all_files()
    for file in {file.sha256: file for file in files}.values():
        try:
            workspace.archive.content(file)
        except BalizaError as error:
            found.problems.append(f"raw file {file.name}: {error}")
    replayed = [run for run in runs.runs_touching(workspace.database, first, last) if run.write_id > after]
    for number, run in enumerate(replayed, 1):
        workspace.progress(
            f"Replaying run {number} of {len(replayed)}: {run.scope.report}, {span_text(*run.scope.span)}"
        )
        _check_run(workspace, run, found)
    if strays := runs.prices_of_no_run(workspace.database):
        found.problems.append(f"{strays} price rows were not written by any run")
    return Verification(
        runs=len(replayed),
        prices=sum(run.prices for run in replayed),
        files=len(files),
        problems=found.problems,
        engine_differences=tuple(found.engine_differences),
    )
