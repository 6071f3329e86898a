"""Writes the commentary of a report's day. It changes no price, so it sets off no restatement."""

from contextlib import suppress
from datetime import date, datetime, timedelta

from baliza.calendars.days import days_between
from baliza.editing.store_acts import Signature
from baliza.errors import BalizaError, ConflictError, NotFoundError
from baliza.publish.edition.schedule import editions_on
from baliza.records.acts import Commentary
from baliza.runs.outputs import write_day
from baliza.store import facts
from baliza.workspace import Workspace

LONGEST = 2000  # characters, in each language
_NEXT_WEEK = timedelta(days=13)


def versions(workspace: Workspace, report: str, day: date) -> list[tuple[datetime, Commentary]]:
    """Each version of a day's commentary, with its time, newest first."""
    return facts.history(workspace.database, Commentary, key=f"{report}|{day}")


def _plain(text: str) -> str:
    """The text with its line breaks, and without control characters."""
    lines = ["".join(filter(str.isprintable, " ".join(line.split()))) for line in text.splitlines()]
    plain = "\n".join(lines).strip()
    if len(plain) > LONGEST:
        raise BalizaError(f"a commentary has at most {LONGEST} characters, and this one has {len(plain)}")
    return plain


def _shows(workspace: Workspace, report: str, shown_on: date, day: date) -> bool:
    editions = editions_on(workspace.catalog, report, shown_on)
    return shown_on == day or any(each.name == "week-before" and day in each.days for each in editions)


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
    # The next week's edition may show this day's commentary too.
    for shown_on in days_between(day, min(day + _NEXT_WEEK, workspace.today)):
        if workspace.output.exists(f"{report}/{shown_on}/prices.csv") and _shows(workspace, report, shown_on, day):
            with suppress(NotFoundError):
                write_day(workspace, report, shown_on)
    return True
