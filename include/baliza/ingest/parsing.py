"""Turns a file's bytes into rows, or into the reasons why it has none."""

from collections.abc import Sequence
from dataclasses import dataclass, field
from datetime import date
from typing import Any, cast

from baliza.calendars.days import brasilia_date
from baliza.errors import BalizaError, FileError, Problem
from baliza.exact import exact_arithmetic
from baliza.intake.account import Account, DateOrder, Upload
from baliza.intake.declaration import Kind
from baliza.kinds import KINDS
from baliza.memory import collector_paused
from baliza.messages import message
from baliza.records.quarantine import BadRow
from baliza.records.submissions import Route
from baliza.store import facts
from baliza.store.archive import RawFile, Reading
from baliza.workspace import Workspace

_NO_ROWS = message("file-has-header-only", "the table has a header and no rows")
_NO_USABLE_ROWS = message("file-has-no-usable-row", "none of its rows could set a price")


@dataclass
class Parsed:
    """What a parser made of a file."""

    account: Account = field(default_factory=Account)
    rows: list[Any] = field(default_factory=list)
    bad_rows: list[BadRow] = field(default_factory=list)
    twins: int = 0  # the number of rows left out as exact copies of an earlier row
    problems: list[Problem] = field(default_factory=list)  # why the file is refused


def _without_twins(rows: Sequence[Any]) -> list[Any]:
    by_key: dict[str, list[Any]] = {}
    kept = []
    for row in rows:
        earlier = by_key.setdefault(row.key, [])
        # An id may be used on every day of a long file, so only its first and last rows are compared here.
        if earlier and (facts.says_the_same(earlier[0], row) or facts.says_the_same(earlier[-1], row)):
            continue
        earlier.append(row)
        kept.append(row)
    return kept


def upload_of(
    workspace: Workspace, kind: Kind, name: str, content: bytes, *, reading: Reading, received_on: date | None = None
) -> Upload:
    routes = workspace.snapshot(workspace.today, workspace.today).table(Route) if kind.names_route_places else ()
    return Upload(
        content=content,
        name=name,
        catalog=workspace.catalog,
        desk_places=frozenset(place for route in routes for place in (route.origin, route.destination)),
        dates=cast(DateOrder | None, reading.date_order or None),
        profile=reading.profile,
        series=reading.series,
        received_on=received_on or workspace.today,
    )


def parse(kind: Kind, upload: Upload) -> Parsed:
    try:
        with exact_arithmetic(), collector_paused():
            found = kind.read(upload)
    except FileError as error:
        return Parsed(upload.account, problems=error.problems)
    except BalizaError as error:
        return Parsed(upload.account, problems=[Problem(0, error.reason)])
    except Exception as error:
        # A file that trips a parser must be stopped like any other, or every later run would trip on it too.
        cause = message(
            "layout-trips-parser",
            "its layout is one that the parser does not expect ({error})",
            error=type(error).__name__,
        )
        return Parsed(upload.account, problems=[Problem(0, cause)])
    bad_rows = [row for row in found if isinstance(row, BadRow)]
    good_rows = [row for row in found if not isinstance(row, BadRow)]
    if bad_rows and not good_rows:
        return Parsed(upload.account, bad_rows=bad_rows, problems=[Problem(row.row, row.cause) for row in bad_rows])
    if not good_rows and kind.is_desk_table:
        return Parsed(upload.account, problems=[Problem(0, _NO_ROWS)])
    rows = _without_twins(good_rows)
    return Parsed(upload.account, rows, bad_rows, twins=len(good_rows) - len(rows))


def parse_file(workspace: Workspace, file: RawFile, content: bytes | None = None) -> Parsed:
    """Parses `content`, or else the file's archived copy. A damaged copy makes only that file unreadable."""
    if content is None:
        try:
            content = workspace.archive.content(file)
        except BalizaError as error:
            cause = message(
                "archive-needs-mending", "{error}; load the file again to mend the archive", error=error.reason
            )
            return Parsed(problems=[Problem(0, cause)])
    kind = KINDS[file.kind]
    received_on = brasilia_date(file.received_at)
    parsed = parse(kind, upload_of(workspace, kind, file.name, content, reading=file.reading, received_on=received_on))
    account = parsed.account
    left_out = account.count("left out")  # not shown
    # A publisher may have nothing for the days asked, as on a holiday. Its parser then says so.
    is_known_empty = file.fetched and (account.notes or left_out)
    if not (parsed.rows or parsed.problems or is_known_empty):
        cause = _NO_USABLE_ROWS if left_out and account.warnings else _NO_ROWS
        parsed.problems = [Problem(0, cause)]
    return parsed
