"""Emails each edition when it is complete, and again when it is corrected. The store says what has been sent."""

import hashlib
from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from typing import TYPE_CHECKING, NamedTuple
from zoneinfo import ZoneInfo

from msgspec.structs import replace

from baliza import clock
from baliza.calendars.days import days_between
from baliza.messages import Text, marked, message, report_name
from baliza.pricing.assessment.waiting import HOLDING_KINDS
from baliza.publish.board import board, reports_shown_in
from baliza.publish.edition.contents import documents_of
from baliza.publish.edition.opening import own_corrections
from baliza.publish.edition.schedule import Edition, editions_on
from baliza.records.mailing import Mailing
from baliza.runs.outputs import snapshot_for
from baliza.runs.staleness import part_states
from baliza.standing.query import standings
from baliza.standing.states import HELD, Standing
from baliza.store import facts, revised
from baliza.store.alerts import Alert, recover
from baliza.translation import LANGUAGES
from baliza.workspace import Workspace

if TYPE_CHECKING:
    from email.message import EmailMessage
    from smtplib import SMTP

_MAIL_FAULT = "mail"
_PUT_OFF = message("mail-recipients-put-off", "the mail server did not take some recipients")
_KIND = marked("report email")
_STILL_NEWS = timedelta(days=7)
_CORRECTED_WITHIN = timedelta(days=92)
_LEASE = timedelta(minutes=10)  # a sender that records no outcome in this time is taken to have died


class _Due(NamedTuple):
    """A message to send, and the latest record of sending its edition."""

    edition: Edition
    language: str
    corrected_in: int
    earlier: Mailing | None


def _not_sent(cause: Text) -> Alert:
    title = message("mail-not-sent", "Reports could not be emailed")
    body = message(
        "mail-not-sent-body",
        "Cause: {cause}.\n"
        "Prices affected: none. The reports are published, and their emails wait.\n"
        "What to do: Check the mail server and the BALIZA_MAIL settings. Baliza keeps trying for a week.",
        cause=cause,
    )
    return Alert(key=_MAIL_FAULT, kind=_KIND, title=title, body=body, lasting=True)


def _bad_recipients(report: str, language: str, places: Sequence[int], list_hash: str) -> Alert:
    """Makes the alert for addresses that cannot be emailed. It is raised once while the list stays the same."""
    numbers = ", ".join(map(str, places))
    body = message(
        "mail-bad-recipients-body",
        "Their places in the list ({language}): {numbers}.\n"
        "They are no email addresses, or the mail server refused them. The others get the report.\n"
        "What to do: Mend or remove them in the BALIZA_MAIL_TO settings.",
        language=language,
        numbers=numbers,
    )
    title = message("mail-bad-recipients", "{report}: some recipients cannot be emailed", report=report_name(report))
    return Alert(key=f"recipients|{report}|{list_hash}|{numbers}", kind=_KIND, title=title, body=body)


def _holds_up_email(standing: Standing, last: date) -> bool:
    """An email waits for what an editor or the day's run is about to settle. A publisher's fault may last for days."""
    why = standing.why
    if why.state in ("not-run", "not-due"):
        return last in standing.days
    return why.state in (*HELD, "stopped") or (why.state == "waits-for-file" and why.kind in HOLDING_KINDS)


def _is_complete(workspace: Workspace, edition: Edition) -> bool:
    """Whether an edition is due, all its stages have run on today's inputs, and no price is pending or blocked."""
    report = edition.report
    entry = workspace.catalog.report(report)
    if clock.now() < datetime.combine(edition.day, entry.due, ZoneInfo(entry.zone)):
        return False
    last = edition.days[-1]
    parts = part_states(workspace, report, edition.days[0], last)
    if not parts or any(state.is_stale for days in parts.values() for state in days.values()):
        return False
    left_out = standings(workspace.database, workspace.plan, report, edition.days[0], last)
    if any(_holds_up_email(standing, last) for standing in left_out):
        return False
    return bool(board(workspace.database, workspace.plan, report, edition.days))


def _corrected_in(workspace: Workspace, edition: Edition) -> int:
    corrected = own_corrections(workspace.database, workspace.plan, edition)
    return max((each.row.write_id for each in corrected), default=0)


def _editions(workspace: Workspace, report: str, name: str, since: date) -> list[Edition]:
    """Lists the editions of one name from a day until today, oldest first."""
    days = days_between(since, workspace.today)
    return [each for day in days for each in editions_on(workspace.catalog, report, day) if each.name == name]


def _first_sendings(workspace: Workspace, unsent: Sequence[Edition], sent: Sequence[date]) -> list[Edition]:
    """Picks the unsent editions to send. A list that had none last week gets only the newest, to avoid a flood."""
    if sent:
        return [edition for edition in unsent if edition.day > min(sent) and _is_complete(workspace, edition)]
    newest = next((edition for edition in reversed(unsent) if _is_complete(workspace, edition)), None)
    return [newest] if newest else []


def _due(workspace: Workspace, report: str, name: str, language: str) -> Iterator[_Due]:
    today = workspace.today
    since = today - _CORRECTED_WITHIN
    editions = _editions(workspace, report, name, since)
    snapshot = workspace.snapshot(since, today)
    topic = f"{report}|{name}|{language}"
    records = {record.day: record for each in editions for record in snapshot.on(Mailing, topic, each.day)}
    shown = reports_shown_in(workspace.plan, report)
    revised_days = {each.row.date for each in revised.of_days(workspace.database, shown, since, today)}
    for edition in editions:
        record = records.get(edition.day)
        if record is None or (record.state == "sending" and clock.now() - record.at < _LEASE):
            continue
        is_revised = any(edition.days[0] <= day <= edition.days[-1] for day in revised_days)
        corrected_in = _corrected_in(workspace, edition) if is_revised else 0
        is_unfinished = record.state != "sent" and clock.now() - record.since < _STILL_NEWS
        if is_unfinished or corrected_in > record.corrected_in:
            yield _Due(edition, language, corrected_in, earlier=record)
    news_from = today - _STILL_NEWS
    unsent = [edition for edition in editions if edition.day >= news_from and edition.day not in records]
    for edition in _first_sendings(workspace, unsent, sent=[day for day in records if day >= news_from]):
        yield _Due(edition, language, _corrected_in(workspace, edition), earlier=None)


def all_due(workspace: Workspace) -> list[_Due]:
    due: list[_Due] = []
    for report in workspace.catalog.enabled_reports:
        for language in LANGUAGES:
            if workspace.settings.mail_to(report, language).strip(","):
                for name in workspace.catalog.report(report).editions:
                    due += _due(workspace, report, name, language)
    return due


def _hash(text: str) -> str:
    return hashlib.sha256(text.lower().encode()).hexdigest()[:16]


def _record(workspace: Workspace, new: Mailing, follows: Mailing | None) -> Mailing | None:
    """Stores a record of a mailing and returns it. Returns None if another sender has stored one since `follows`."""
    database = workspace.database
    with database.writing() as connection:
        if facts.by_key(database, Mailing, new.key) != follows:
            return None
        write_id = database.add_write(connection, Mailing.sort, [])
        facts.append(connection, write_id, facts.revisions(database, [replace(new, write_id=0)]))
    return replace(new, write_id=write_id)


def _claim_of(due: _Due) -> Mailing:
    earlier = due.earlier
    if earlier and earlier.corrected_in == due.corrected_in:
        return replace(earlier, state="sending", at=clock.now())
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
        since=clock.now(),
        at=clock.now(),
    )


def _email_of(workspace: Workspace, edition: Edition, claim: Mailing) -> "EmailMessage":
    from baliza.publish.render import mail
    from baliza.publish.render.pdf import pdf_of

    snapshot = snapshot_for(workspace, edition.day)
    in_its_language = edition._replace(languages=(claim.language,))
    document = documents_of(workspace.database, snapshot, workspace.plan, in_its_language)[claim.language]
    return mail.message_of(
        document,
        edition,
        pdf=pdf_of(document),
        sender=workspace.settings.mail_from,
        version=str(claim.corrected_in),
        is_repeat=claim.is_repeat,
    )


def _alert_of_bad(workspace: Workspace, due: _Due, entries: Sequence[str], bad: Sequence[str]) -> None:
    if places := [place for place, entry in enumerate(entries, 1) if entry in bad]:
        workspace.alert(_bad_recipients(due.edition.report, due.language, places, _hash(",".join(entries))))


def _send(workspace: Workspace, server: "SMTP", due: _Due) -> None:
    """Sends one message. Raises MailError if any recipient must be tried again."""
    from baliza.publish.render import mail

    claim = _claim_of(due)
    entries = mail.entries_of(workspace.settings.mail_to(due.edition.report, due.language))
    malformed = [each for each in entries if not mail.is_address(each)]
    recipients = [each for each in entries if each not in malformed and _hash(each) not in claim.settled]
    if not recipients:
        _alert_of_bad(workspace, due, entries, malformed)
        return
    email = _email_of(workspace, due.edition, claim)
    claimed = _record(workspace, claim, follows=due.earlier)
    if claimed is None:
        return
    try:
        refusals = mail.send(server, email, recipients)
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
        raise mail.MailError(_PUT_OFF)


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
        workspace.alert(_not_sent(failures[0].reason))
    else:
        recover(workspace.database, _MAIL_FAULT)
