"""Replays every run from what it could see, and compares the result with what it stored."""

from datetime import date
from typing import NamedTuple

from baliza.calendars.days import span_text
from baliza.engine import engine_name, engine_version
from baliza.errors import BalizaError, CatalogError
from baliza.queries.damage import Cells, feed_of, is_as_fed
from baliza.runs.compute import compute
from baliza.store import prices, runs
from baliza.store.prices import Price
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


def _told(cells: Cells | None) -> str:
    return " ".join(filter(None, cells)) if cells else "nothing"


def _stored_rows(workspace: Workspace, run: runs.Run) -> list[Price]:
    rows = prices.written(workspace.database, run.first_price - 1, run.prices)
    return [row for row in rows if row.write_id == run.write_id]


def _check_run(workspace: Workspace, run: runs.Run, found: _Found) -> None:
    scope = run.scope
    name = f"the run of {scope.report}, {span_text(*scope.span)}"
    engine = engine_name(scope.engine)
    is_same_engine = scope.engine == engine_version()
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
    feed = feed_of(workspace, run) if differing and not is_same_engine else None
    for day, line in differing:
        price = " ".join(filter(None, (str(day), *line)))
        kept = Cells.of(*stored[day, line]) if (day, line) in stored else None
        again = Cells.of(*replayed[day, line]) if (day, line) in replayed else None
        if is_same_engine or not is_as_fed(workspace, feed, day, line, kept):
            found.problems.append(f"{price}: the store has {_told(kept)}, and the replay gives {_told(again)}")
        else:
            found.engine_differences.append(
                f"{price}: an older engine ({engine}) published {_told(kept)}, and today's engine gives {_told(again)}"
            )


def verify(workspace: Workspace, first: date = date.min, last: date = date.max, *, after: int = 0) -> Verification:
    """`after` leaves out the runs up to that write, for a caller that has verified them already."""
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
