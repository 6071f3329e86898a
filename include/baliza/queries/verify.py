"""Replays every run, compares the result with the store, and tells damage from a change of engine."""

import csv
import io
from datetime import date
from decimal import Decimal
from typing import NamedTuple

from baliza.calendars.days import span_text
from baliza.engine import ENGINE
from baliza.errors import BalizaError, CatalogError
from baliza.messages import (
    CountedReason,
    Reason,
    Text,
    grouped,
    joined,
    listed,
    message,
    report_name,
    series_name,
    term,
)
from baliza.pricing.audience import is_for_editors
from baliza.queries.price_words import flag_words, method_words
from baliza.records.line import Line
from baliza.runs.compute import compute
from baliza.runs.outputs import feed_name, is_feed_name
from baliza.store import prices, runs
from baliza.store.prices import COLUMNS, Price
from baliza.workspace import Workspace

_NOTHING = message("replay-nothing", "nothing")
_DAMAGE_NOTE = Reason(
    "replay-differs",
    "THE REPLAY DIFFERS: the store has {stored}, and the replay gives {again}. The store may be damaged.",
)
_OLDER_ENGINE_NOTE = Reason(
    "replay-of-older-engine",
    "An older engine ({engine}) published {stored}, which stands. Today's engine gives {again}.",
)
_PRICE_DIFFERS = Reason("verify-price-differs", "{price}: the store has {stored}, and the replay gives {again}")
_ENGINES_DIFFER = Reason(
    "verify-engines-differ", "{price}: an older engine ({engine}) published {stored}, and today's engine gives {again}"
)
_PRICES_LOST = CountedReason(
    "verify-prices-lost",
    "{run} wrote {count} price, and the store has {stored} of them",
    "{run} wrote {count} prices, and the store has {stored} of them",
)
_CATALOG_LOST = Reason("verify-catalog-lost", "{run} used catalog {catalog}, which is damaged or gone")
_CATALOG_UNUSABLE = Reason(
    "verify-catalog-unusable", "{run} was made by engine {engine}, and today's engine cannot use its catalog: {cause}"
)
_PRICES_OF_NO_RUN = CountedReason(
    "verify-prices-of-no-run",
    "{count} price row was not written by any run",
    "{count} price rows were not written by any run",
)
_FOREIGN_FEED = Reason(
    "verify-foreign-feed",
    "{folder} has feed files that this store did not write: {files}. Move that folder away, and run `baliza restate`",
)
_REPLAYING = Reason("verify-replaying", "Replaying run {number} of {runs}: {report}, {days}")


class Verification(NamedTuple):
    runs: int
    prices: int
    files: int
    problems: list[Text]  # damage to the store or the archive
    engine_differences: tuple[Text, ...] = ()  # where today's engine gives another figure for another engine's run


class _Found(NamedTuple):
    problems: list[Text]
    engine_differences: list[Text]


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
    if fed is None and stored and prices.is_confidential(stored.flags):
        return True
    return fed == stored or (fed is None and is_for_editors(workspace.plan, line.series))


def engine_text(run: runs.Run) -> Text:
    """Names the engine that made a run. The first release recorded none."""
    return run.scope.engine or message("engine-unrecorded", "unrecorded")


def replay_note(workspace: Workspace, run: runs.Run, row: Price, replayed: Decimal | None) -> Text:
    """Says why a replay differs from the stored price, giving both figures. Returns '' if they agree."""
    if replayed == row.value:
        return ""
    published = _NOTHING if row.value is None else row.value
    again = _NOTHING if replayed is None else replayed
    stored = _Cells.of(row.value, row.status, row.method, row.flags)
    is_same_engine = run.scope.engine == ENGINE
    if is_same_engine or not _matches_feed(workspace, _feed_of(workspace, run), row.date, row.line, stored):
        return _DAMAGE_NOTE(stored=published, again=again)
    return _OLDER_ENGINE_NOTE(engine=engine_text(run), stored=published, again=again)


def _text(cells: _Cells | None) -> Text:
    if cells is None:
        return _NOTHING
    value = Decimal(cells.value) if cells.value else ""
    return joined([value, term(cells.status), method_words(cells.method), flag_words(cells.flags)], " ")


def _stored_rows(workspace: Workspace, run: runs.Run) -> list[Price]:
    rows = prices.written(workspace.database, run.first_price - 1, run.prices)
    return [row for row in rows if row.write_id == run.write_id]


def _check_run(workspace: Workspace, run: runs.Run, found: _Found) -> None:
    scope = run.scope
    days = span_text(*scope.span)
    name = message("verify-run", "the run of {report}, {days}", report=report_name(scope.report), days=days)
    engine = engine_text(run)
    is_same_engine = scope.engine == ENGINE
    rows = _stored_rows(workspace, run)
    if len(rows) != run.prices:
        found.problems.append(_PRICES_LOST(run=name, count=run.prices, stored=grouped(len(rows))))
    if not runs.is_catalog_whole(workspace.database, scope.catalog):
        found.problems.append(_CATALOG_LOST(run=name, catalog=scope.catalog))
        return
    try:
        changes = compute(workspace, scope).changes
    except CatalogError as error:
        listing = found.problems if is_same_engine else found.engine_differences
        listing.append(_CATALOG_UNUSABLE(run=name, engine=engine, cause=error.reason))
        return
    replayed = {(each.day, each.line): (each.value, each.status, each.method, each.flags) for each in changes}
    stored = {(row.date, row.line): (row.value, row.status, row.method, row.flags) for row in rows}
    differing = sorted(key for key in stored.keys() | replayed.keys() if stored.get(key) != replayed.get(key))
    feed = _feed_of(workspace, run) if differing and not is_same_engine else None
    for day, line in differing:
        price = joined([day, series_name(line.series), line.period, term(line.field), line.unit], " ")
        kept = _Cells.of(*stored[day, line]) if (day, line) in stored else None
        again = _Cells.of(*replayed[day, line]) if (day, line) in replayed else None
        if is_same_engine or not _matches_feed(workspace, feed, day, line, kept):
            found.problems.append(_PRICE_DIFFERS(price=price, stored=_text(kept), again=_text(again)))
        else:
            found.engine_differences.append(
                _ENGINES_DIFFER(price=price, engine=engine, stored=_text(kept), again=_text(again))
            )


def _foreign_feed(workspace: Workspace, report: str) -> list[Text]:
    """Names a report's feed files if no run of this store made them, as when the store alone was put back."""
    # The files are listed first, since a run that publishes meanwhile adds its own.
    on_file = {name for name in workspace.output.files(f"{report}/feed") if is_feed_name(name)}
    own = {feed_name(batch.feed_day, batch.entry_id) for batch in runs.feed_batches(workspace.database, report)}
    foreign = sorted(on_file - own)
    return [_FOREIGN_FEED(folder=f"{workspace.output.url}/{report}", files=listed(foreign))] if foreign else []


def verify(workspace: Workspace, first: date = date.min, last: date = date.max, *, after: int = 0) -> Verification:
    """Checks the archive and replays the runs. `after` skips the runs up to that write, already verified."""
    found = _Found(problems=[], engine_differences=[])
    files = workspace.archive.all_files()
    for file in {file.sha256: file for file in files}.values():
        try:
            workspace.archive.content(file)
        except BalizaError as error:
            found.problems.append(
                message("verify-raw-file", "raw file {file}: {cause}", file=file.name, cause=error.reason)
            )
    replayed = [run for run in runs.runs_touching(workspace.database, first, last) if run.write_id > after]
    for number, run in enumerate(replayed, 1):
        report = report_name(run.scope.report)
        workspace.progress(
            _REPLAYING(number=number, runs=len(replayed), report=report, days=span_text(*run.scope.span))
        )
        _check_run(workspace, run, found)
    for name in workspace.catalog.data.reports:
        found.problems.extend(_foreign_feed(workspace, name))
    if strays := runs.prices_of_no_run(workspace.database):
        found.problems.append(_PRICES_OF_NO_RUN(count=strays))
    return Verification(
        runs=len(replayed),
        prices=sum(run.prices for run in replayed),
        files=len(files),
        problems=found.problems,
        engine_differences=tuple(found.engine_differences),
    )
