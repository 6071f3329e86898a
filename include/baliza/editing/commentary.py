"""Writes the commentary of a report's day. It changes no price, so it sets off no restatement."""

from datetime import date, datetime

from baliza.editing.store_acts import Signature
from baliza.errors import BalizaError, ConflictError
from baliza.messages import message, report_name
from baliza.records.acts import Commentary
from baliza.runs.outputs import write_outputs
from baliza.runs.owed_files import after_storing
from baliza.store import facts
from baliza.workspace import Workspace

LONGEST = 2000  # characters, in each language


def versions(workspace: Workspace, report: str, day: date) -> list[tuple[datetime, Commentary]]:
    """Each version of a day's commentary, with its time, newest first."""
    return facts.history(workspace.database, Commentary, key=f"{report}|{day}")


def _plain(text: str) -> str:
    """The text with its line breaks, and without control characters."""
    lines = ["".join(filter(str.isprintable, " ".join(line.split()))) for line in text.splitlines()]
    plain = "\n".join(lines).strip()
    if len(plain) > LONGEST:
        raise BalizaError(
            message(
                "commentary-too-long",
                "a commentary has at most {most} characters, and this one has {length}",
                most=LONGEST,
                length=len(plain),
            )
        )
    return plain


def write(workspace: Workspace, report: str, day: date, signature: Signature, *, english: str, portuguese: str) -> bool:
    """Stores a new version and writes the day's report again. Returns whether the text changed."""
    schedule = workspace.catalog.schedules[workspace.catalog.report(report).schedule]
    if day > workspace.today or not schedule.is_due(day):
        raise BalizaError(
            message(
                "no-publication-to-comment-on",
                "{report} has no publication on {day} to comment on",
                report=report_name(report),
                day=day,
            )
        )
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
            raise ConflictError(
                message(
                    "commentary-just-changed",
                    "{author} has just changed this commentary. Nothing was saved; look again.",
                    author=earlier.author,
                )
            )
        write_id = database.add_write(connection, Commentary.sort, [day], **signature.checked())
        facts.append(connection, write_id, facts.revisions(database, [new]))
    with after_storing(message("commentary-is-stored", "The commentary is stored.")):
        write_outputs(workspace, report)
    return True
