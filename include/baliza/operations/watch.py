"""Watches that sources are fresh, reports went out and the scheduler is alive, and alerts when they are not."""

from collections.abc import Collection
from datetime import date, datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

import requests

from baliza import clock
from baliza.ingest import alert_texts
from baliza.ingest.kinds import KINDS, SOURCES, fed_by, sources_in_use, stale_after
from baliza.ingest.quarantine import quarantined
from baliza.messages import listed
from baliza.operations import checkpoints
from baliza.pricing.drafts import Gap
from baliza.records.fact import ALWAYS
from baliza.sources.declaration import Source
from baliza.store import facts, journal, prices, runs
from baliza.store.alerts import Alert, open_faults, recover
from baliza.store.journal import GateRecord
from baliza.workspace import Workspace

_WATCHED = timedelta(days=7)
_HEARTBEAT_FAULT = "heartbeat"
_PING_SECONDS = 20


class SourceState(NamedTuple):
    source: str
    title: str
    state: str  # fresh, stale, failed or empty
    newest: date | None
    last_fetch: datetime | None
    error: str


class ReportState(NamedTuple):
    report: str
    day: date
    state: str  # published, pending, blocked, late or due
    due: datetime
    pending: int
    gaps: list[Gap]


def _source_state(workspace: Workspace, source: Source) -> SourceState:
    newest = facts.newest_day(workspace.database, source.name)
    attempt = journal.last_fetch(workspace.database, source.name)
    limit = stale_after(workspace.catalog, source)
    error = attempt.error if attempt else ""
    if newest and limit is not None and workspace.today - newest > limit:
        state = "stale"
    elif error:
        state = "failed"
    elif newest:
        state = "fresh"
    else:
        state = "empty"
    is_dated = limit is not None and newest != ALWAYS
    return SourceState(
        source=source.name,
        title=source.title,
        state=state,
        newest=newest if is_dated else None,
        last_fetch=attempt.at if attempt else None,
        error=error,
    )


def source_states(workspace: Workspace) -> list[SourceState]:
    """Returns how fresh each source in use is."""
    return [_source_state(workspace, source) for source in sources_in_use(workspace.catalog)]


def grace(workspace: Workspace, day: date) -> timedelta:
    return timedelta(minutes=int(workspace.catalog.number("publication.grace-minutes", day)))


def due_time(workspace: Workspace, report: str, day: date) -> datetime:
    entry = workspace.catalog.report(report)
    return datetime.combine(day, entry.due, ZoneInfo(entry.zone))


def _blocks(workspace: Workspace, record: GateRecord, report: str, day: date, gaps: list[Gap]) -> bool:
    if record.file_id is None:
        return record.subject == report and any(
            blocked_day == day for finding in record.result.findings for *_, blocked_day, _ in finding.prices
        )
    if KINDS[record.subject].for_assessments:
        feeds = any(each.report == report for each in fed_by(workspace.plan, record.subject))
        return feeds and record.result.last_day == day
    return any(gap.source == record.subject for gap in gaps)


def report_state(workspace: Workspace, report: str, day: date, stopped: list[GateRecord]) -> ReportState:
    """Returns where a day's publication stands, given what the gates have stopped."""
    database = workspace.database
    due = due_time(workspace, report, day)
    snapshot = workspace.snapshot(day, day)
    gaps = runs.gaps_on(database, report, day) or []
    pending = sum(state.state == "pending" for state in snapshot.assessed(report, day).values())
    stages = {each.stage for each in workspace.plan.calculators if each.report == report and each.schedule.is_due(day)}
    has_prices = prices.last_day(database, report, day) == day
    entry = workspace.catalog.report(report)
    if entry.dated_earlier:  # such a report has no price dated on its publishing day
        stages = set(entry.stages)
        has_prices = True
    is_out = has_prices and all(snapshot.covered(report, stage, day) for stage in stages)
    if any(_blocks(workspace, record, report, day, gaps) for record in stopped):
        state = "blocked"
    elif pending:
        state = "pending"
    elif is_out:
        state = "published"
    elif clock.now() > due + grace(workspace, day):
        state = "late"
    else:
        state = "due"
    return ReportState(report=report, day=day, state=state, due=due, pending=pending, gaps=gaps)


def _missed_alert(state: ReportState, what: str, body: str) -> Alert:
    return Alert(f"missed|{state.report}|{state.day}", "missed publication", f"{state.report}: {what}", body)


def _unsigned_alert(workspace: Workspace, state: ReportState) -> Alert:
    assessed = workspace.snapshot(state.day, state.day).assessed(state.report, state.day)
    waiting = [each.series for each in assessed.values() if each.state == "pending"]
    body = (
        f"Prices affected: {listed(waiting, 12)}.\n"
        "What to do: An editor should review them on the desk, or with `baliza pending`."
    )
    return _missed_alert(state, f"prices of {state.day} still wait for sign-off", body)


def _late_alert(state: ReportState) -> Alert:
    lines = [f"It was due at {state.due:%H:%M %Z}."]
    if state.gaps:
        lines.append(f"It lacks: {listed(gap.subject for gap in state.gaps)}.")
    lines.append(f"Prices affected: all of {state.report} that are not yet out.")
    lines.append(
        f"What to do: Check its DAGs in Airflow, or run `baliza run {state.report} --from {state.day}`."
        " A desk that does not use it can switch it off in the catalog."
    )
    return _missed_alert(state, f"the publication of {state.day} is missing", "\n".join(lines))


def recent_publications(workspace: Workspace, report: str, stopped: list[GateRecord]) -> list[ReportState]:
    """Returns the state of each publication of the last week that should be out by now."""
    since = runs.first_write_time(workspace.database)
    if since is None:
        return []
    schedule = workspace.catalog.schedules[workspace.catalog.report(report).schedule]
    return [
        report_state(workspace, report, day, stopped)
        for day in schedule.days(workspace.today - _WATCHED, workspace.today)
        # A publication that fell due before the desk existed was not missed.
        if since < due_time(workspace, report, day) < clock.now() - grace(workspace, day)
    ]


def _stale_alert(workspace: Workspace, state: SourceState) -> Alert:
    source = SOURCES[state.source]
    if source.feed:
        todo = f"Run `baliza doctor`, and check the DAG {source.dag_id}."
    else:
        todo = f"Load a newer file with `baliza load {source.name} FILE`."
    body = f"Source: {state.title}. {state.error}\n{alert_texts.affected(workspace, source.name)}\nWhat to do: {todo}"
    title = f"{source.name}: no data since {state.newest}"
    return Alert(f"stale|{source.name}", "stale source", title, body, lasting=True)


def _follow_up(workspace: Workspace, prefix: str, lasting: Collection[str]) -> None:
    """Follows up each open fault under a key prefix: a reminder if its subject is in `lasting`, or else a recovery."""
    for key, fault in open_faults(workspace.database, prefix).items():
        subject, _, _ = key.removeprefix(prefix).partition("|")
        if subject in lasting:
            workspace.alert(fault.first)
        else:
            recover(workspace.database, key)


def watch(workspace: Workspace, catching_up: Collection[str] = ()) -> list[Alert]:
    """Raises an alert for each stale source and each missed publication, and follows up lasting faults.

    The reports in `catching_up` are about to fetch and run their missed days. That has its own alert, so they are not
    called late, and no source is called stale.
    """
    sources = source_states(workspace)
    stale = [state for state in sources if state.state == "stale"]
    stopped = quarantined(workspace)
    alerts = [] if catching_up else [_stale_alert(workspace, state) for state in stale]
    for report in workspace.catalog.enabled_reports:
        for state in recent_publications(workspace, report, stopped):
            if state.state == "pending":
                alerts.append(_unsigned_alert(workspace, state))
            elif state.state == "late" and report not in catching_up:
                alerts.append(_late_alert(state))
    workspace.alert(*alerts)
    _follow_up(workspace, "stale|", {state.source for state in stale})
    _follow_up(workspace, "fetch|", {state.source for state in sources if state.error})
    _follow_up(workspace, "quarantine|", {str(record.id) for record in stopped})
    return alerts


def _ping(url: str) -> str:
    """Pings the monitor. Returns why that failed, or "". The cause never holds the URL, which is a secret."""
    try:
        reply = requests.get(url, timeout=_PING_SECONDS)
    except requests.RequestException as error:
        return type(error).__name__
    return "" if reply.ok else f"HTTP {reply.status_code}"


def beat(workspace: Workspace) -> None:
    """Notes that the watch has run, and pings the heartbeat's monitor."""
    checkpoints.write(workspace, checkpoints.WATCHED, clock.now())
    url = workspace.settings.heartbeat_url
    if url and (cause := _ping(url)):
        body = f"Cause: {cause}\nWhat to do: Check BALIZA_HEARTBEAT_URL, and the monitor behind it."
        title = "the heartbeat does not reach its monitor"
        workspace.alert(Alert(_HEARTBEAT_FAULT, "heartbeat", title, body, lasting=True))
    else:
        recover(workspace.database, _HEARTBEAT_FAULT)
