"""Writes the commentary of a report's day. It changes no price, so it sets off no restatement."""

from contextlib import suppress
from datetime import date, datetime

from baliza.editing.acts import Signature
from baliza.errors import BalizaError, ConflictError, NotFoundError
from baliza.records.commentary import Commentary
from baliza.runs.outputs import write_day
from baliza.store import facts
from baliza.workspace import Workspace

LONGEST = 2000  # characters, in each language


def versions(workspace: Workspace, report: str, day: date) -> list[tuple[datetime, Commentary]]:
    """Newest first."""
    return facts.history(workspace.database, Commentary, key=f"{report}|{day}")


def _plain(text: str) -> str:
    """The text with its line breaks, and without control characters."""
    lines = ["".join(filter(str.isprintable, " ".join(line.split()))) for line in text.splitlines()]
    plain = "\n".join(lines).strip()
    if len(plain) > LONGEST:
        raise BalizaError(f"a commentary has at most {LONGEST} characters, and this one has {len(plain)}")
    return plain


def write(workspace: Workspace, report: str, day: date, signature: Signature, *, english: str, portuguese: str) -> bool:
    """Stores a new version and writes the day's report again. Returns whether the text changed."""
    schedule = workspace.catalog.schedules[workspace.catalog.report(report).schedule]
    if day > workspace.today or not schedule.is_due(day):
        raise BalizaError(f"{report} has no publication on {day} to comment on")
    new = Commentary(
        day=day, report=report, english=_plain(english), portuguese=_plain(portuguese), **signature.checked()
    )
    database = workspace.database
    with database.writing() as connection:
        earlier = facts.by_key(database, Commentary, new.key)
        before = (earlier.english, earlier.portuguese) if earlier else ("", "")
        if before == (new.english, new.portuguese):
            return False
        if earlier and signature.seen is not None and earlier.write_id > signature.seen:
            raise ConflictError(f"{earlier.author} has just changed this commentary. Nothing was saved; look again.")
        write_id = database.add_write(connection, Commentary.sort, [], **signature.checked())
        facts.append(connection, write_id, facts.revisions(database, [new]))
    if workspace.output.exists(f"{report}/{day}/prices.csv"):
        with suppress(NotFoundError):
            write_day(workspace, report, day)
    return True
