"""Emails each edition when it is complete, and again when it is corrected. The store says what has been sent."""

import hashlib
from collections.abc import Sequence
from typing import TYPE_CHECKING

from msgspec.structs import replace

from baliza.publish.edition.contents import document_of
from baliza.publish.edition.schedule import Edition
from baliza.records.mailing import Mailing
from baliza.runs import mail_alerts
from baliza.runs.mail_due import Due, all_due
from baliza.runs.outputs import snapshot_for
from baliza.store import facts
from baliza.store.alerts import recover
from baliza.store.database import now
from baliza.workspace import Workspace

if TYPE_CHECKING:
    from email.message import EmailMessage
    from smtplib import SMTP


def _hash(text: str) -> str:
    return hashlib.sha256(text.lower().encode()).hexdigest()[:16]


def _record(workspace: Workspace, new: Mailing, follows: Mailing | None) -> Mailing | None:
    """Returns it as stored, or None if another sender got there first."""
    database = workspace.database
    with database.writing() as connection:
        if facts.by_key(database, Mailing, new.key) != follows:
            return None
        write_id = database.add_write(connection, Mailing.sort, [])
        facts.append(connection, write_id, facts.revisions(database, [replace(new, write_id=0)]))
    return replace(new, write_id=write_id)


def _claim_of(due: Due) -> Mailing:
    earlier = due.earlier
    if earlier and earlier.corrected_in == due.corrected_in:
        return replace(earlier, state="sending", at=now())
    # A sender that died may have got its message out.
    has_gone_out = earlier is not None and (earlier.is_repeat or earlier.state != "failed" or bool(earlier.settled))
    return Mailing(
        day=due.edition.day,
        report=due.edition.report,
        edition=due.edition.name,
        language=due.language,
        corrected_in=due.corrected_in,
        is_repeat=has_gone_out,
        state="sending",
        since=now(),
        at=now(),
    )


def _message(workspace: Workspace, edition: Edition, claim: Mailing) -> "EmailMessage":
    from baliza.publish.render import mail
    from baliza.publish.render.pdf import pdf_of

    snapshot = snapshot_for(workspace, edition.day)
    document = document_of(workspace.database, snapshot, workspace.plan, edition, code=claim.language)
    return mail.message_of(
        document,
        edition,
        pdf=pdf_of(document),
        sender=workspace.settings.mail_from,
        version=str(claim.corrected_in),
        is_repeat=claim.is_repeat,
    )


def _alert_of_bad(workspace: Workspace, due: Due, entries: Sequence[str], bad: Sequence[str]) -> None:
    if places := [place for place, entry in enumerate(entries, 1) if entry in bad]:
        workspace.alert(mail_alerts.bad_recipients(due.edition.report, due.language, places, _hash(",".join(entries))))


def _send(workspace: Workspace, server: "SMTP", due: Due) -> None:
    """Raises MailError if someone is left to try again."""
    from baliza.publish.render import mail

    claim = _claim_of(due)
    entries = mail.entries_of(workspace.settings.mail_to(due.edition.report, due.language))
    malformed = [each for each in entries if not mail.is_address(each)]
    recipients = [each for each in entries if each not in malformed and _hash(each) not in claim.settled]
    if not recipients:
        _alert_of_bad(workspace, due, entries, malformed)
        return
    message = _message(workspace, due.edition, claim)
    claimed = _record(workspace, claim, follows=due.earlier)
    if claimed is None:
        return
    try:
        refusals = mail.send(server, message, recipients)
    except mail.MailError:
        _record(workspace, replace(claimed, state="failed"), follows=claimed)
        raise
    if refusals.for_now:
        settled = (*claimed.settled, *(_hash(each) for each in recipients if each not in refusals.for_now))
        _record(workspace, replace(claimed, state="failed", settled=settled), follows=claimed)
    else:
        _record(workspace, replace(claimed, state="sent", settled=()), follows=claimed)
    _alert_of_bad(workspace, due, entries, [*malformed, *refusals.for_good])
    if refusals.for_now:
        raise mail.MailError(mail_alerts.PUT_OFF)


def mail_reports(workspace: Workspace) -> None:
    """Sends what is due. A mail fault raises an alert and nothing else. A backfill leaves this to the next check."""
    if not workspace.settings.mail_url or workspace.digest:
        return
    due = all_due(workspace)
    if not due:
        return
    from baliza.publish.render import mail

    failures = []
    try:
        with mail.connected(workspace.settings.mail_url) as server:
            for each in due:
                try:
                    _send(workspace, server, each)
                except mail.MailError as error:  # one refused message must not hold up the others
                    failures.append(error)
    except mail.MailError as error:
        failures.append(error)
    if failures:
        workspace.alert(mail_alerts.not_sent(str(failures[0])))
    else:
        recover(workspace.database, mail_alerts.MAIL_FAULT)
