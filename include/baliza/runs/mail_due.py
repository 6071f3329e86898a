"""Which editions are to be emailed now: the complete ones not yet sent, and the sent ones since corrected."""

from collections.abc import Iterator, Sequence
from datetime import date, datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from baliza.calendars.days import days_between
from baliza.publish.board import board, reports_shown_in
from baliza.publish.edition.corrections import own_corrections
from baliza.publish.edition.schedule import Edition, editions_on
from baliza.publish.edition.unpublished import BLOCKED, PENDING, unpublished_on
from baliza.records.mailing import Mailing
from baliza.runs.outputs import snapshot_for
from baliza.runs.staleness import part_states
from baliza.store import revised
from baliza.store.database import now
from baliza.translation import LANGUAGES
from baliza.workspace import Workspace

_STILL_NEWS = timedelta(days=7)
_CORRECTED_WITHIN = timedelta(days=92)
_LEASE = timedelta(minutes=10)  # after which a sender that has not reported back is taken for dead


class Due(NamedTuple):
    """A message to send, and the record that it follows."""

    edition: Edition
    language: str
    corrected_in: int
    earlier: Mailing | None


def is_complete(workspace: Workspace, edition: Edition) -> bool:
    """Its time has come, all its stages have run on today's inputs, and none of its prices is pending or blocked."""
    report = edition.report
    entry = workspace.catalog.report(report)
    if now() < datetime.combine(edition.day, entry.due, ZoneInfo(entry.zone)):
        return False
    last = edition.days[-1]
    snapshot = snapshot_for(workspace, edition.day)
    calculators = [each for each in workspace.plan.calculators if each.report == report]
    stages = {each.stage for each in calculators if each.schedule.is_due(last)}
    if not all(snapshot.covered(report, stage, last) for stage in stages):
        return False
    parts = part_states(workspace, report, edition.days[0], last)
    if not parts or any(state.is_stale for days in parts.values() for state in days.values()):
        return False
    causes = {each.cause for day in edition.days for each in unpublished_on(workspace.database, snapshot, report, day)}
    if causes & {PENDING, BLOCKED}:
        return False
    return bool(board(workspace.database, workspace.plan, report, edition.days))


def _corrected_in(workspace: Workspace, edition: Edition) -> int:
    corrected = own_corrections(workspace.database, snapshot_for(workspace, edition.day), workspace.plan, edition)
    return max((each.row.write_id for each in corrected), default=0)


def _editions(workspace: Workspace, report: str, name: str, since: date) -> list[Edition]:
    """Oldest first."""
    days = days_between(since, workspace.today)
    return [each for day in days for each in editions_on(workspace.catalog, report, day) if each.name == name]


def _first_sendings(workspace: Workspace, unsent: Sequence[Edition], sent: Sequence[date]) -> list[Edition]:
    """A list that has had none of the last week's editions gets only the newest, so that nothing floods it."""
    if sent:
        return [edition for edition in unsent if edition.day > min(sent) and is_complete(workspace, edition)]
    newest = next((edition for edition in reversed(unsent) if is_complete(workspace, edition)), None)
    return [newest] if newest else []


def _due(workspace: Workspace, report: str, name: str, language: str) -> Iterator[Due]:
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
        if record is None or (record.state == "sending" and now() - record.at < _LEASE):
            continue
        is_revised = any(edition.days[0] <= day <= edition.days[-1] for day in revised_days)
        corrected_in = _corrected_in(workspace, edition) if is_revised else 0
        is_unfinished = record.state != "sent" and now() - record.since < _STILL_NEWS
        if is_unfinished or corrected_in > record.corrected_in:
            yield Due(edition, language, corrected_in, earlier=record)
    news_from = today - _STILL_NEWS
    unsent = [edition for edition in editions if edition.day >= news_from and edition.day not in records]
    for edition in _first_sendings(workspace, unsent, sent=[day for day in records if day >= news_from]):
        yield Due(edition, language, _corrected_in(workspace, edition), earlier=None)


def all_due(workspace: Workspace) -> list[Due]:
    due: list[Due] = []
    for report in workspace.catalog.enabled_reports:
        for language in LANGUAGES:
            if workspace.settings.mail_to(report, language).strip(","):
                for name in workspace.catalog.report(report).editions:
                    due += _due(workspace, report, name, language)
    return due
