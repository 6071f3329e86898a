"""How fresh each source is, whether each report went out, and alerts for those that are behind."""

from datetime import date, datetime, timedelta
from typing import NamedTuple
from zoneinfo import ZoneInfo

from baliza.ingest import notices
from baliza.ingest.kinds import KINDS, fed_by
from baliza.ingest.quarantine import quarantined
from baliza.names import listed
from baliza.pricing.drafts import Gap
from baliza.records.fact import ALWAYS
from baliza.store import facts, journal, prices, runs
from baliza.store.alerts import Alert
from baliza.store.database import now
from baliza.store.journal import GateRecord
from baliza.workspace import Workspace

_WATCHED = timedelta(days=7)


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


def source_states(workspace: Workspace) -> list[SourceState]:
    states = []
    for source in workspace.catalog.enabled_sources:
        newest, attempt = facts.newest_day(workspace.database, source), journal.last_fetch(workspace.database, source)
        limit, error = workspace.catalog.data.sources[source].stale_after_days, attempt.error if attempt else ""
        stale = newest and limit is not None and (workspace.today - newest).days > limit
        state = "stale" if stale else "failed" if error else "fresh" if newest else "empty"
        states.append(
            SourceState(
                source,
                KINDS[source].title,
                state,
                newest if limit is not None and newest != ALWAYS else None,
                attempt and attempt.at,
                error,
            )
        )
    return states


def due_time(workspace: Workspace, report: str, day: date) -> datetime:
    entry = workspace.catalog.report(report)
    return datetime.combine(day, entry.due, ZoneInfo(entry.zone))


def _blocks(workspace: Workspace, record: GateRecord, report: str, day: date, gaps: list[Gap]) -> bool:
    if record.file_id is None:
        return record.subject == report and any(
            price[4] == day for finding in record.result.findings for price in finding.prices
        )
    if KINDS[record.subject].for_assessments:
        feeds = any(each.report == report for each in fed_by(workspace.plan, record.subject))
        return feeds and record.result.last_day == day
    return any(gap.source == record.subject for gap in gaps)


def report_state(workspace: Workspace, report: str, day: date, stopped: list[GateRecord]) -> ReportState:
    database, due, snapshot = workspace.database, due_time(workspace, report, day), workspace.snapshot(day, day)
    gaps = runs.gaps_on(database, report, day) or []
    pending = sum(state.state == "pending" for state in snapshot.assessed(report, day).values())
    stages = {each.stage for each in workspace.plan.calculators if each.report == report and each.schedule.is_due(day)}
    is_out = prices.last_day(database, report, day) == day and all(
        snapshot.covered(report, stage, day) for stage in stages
    )
    is_late = now() > due + timedelta(minutes=int(workspace.catalog.number("publication.grace-minutes", day)))
    blocked = any(_blocks(workspace, record, report, day, gaps) for record in stopped)
    state = "blocked" if blocked else "pending" if pending else "published" if is_out else "late" if is_late else "due"
    return ReportState(report, day, state, due, pending, gaps)


def _missed(workspace: Workspace, report: str, since: datetime, stopped: list[GateRecord]) -> list[Alert]:
    catalog, alerts = workspace.catalog, []
    for day in catalog.schedules[catalog.report(report).schedule].days(workspace.today - _WATCHED, workspace.today):
        grace = timedelta(minutes=int(catalog.number("publication.grace-minutes", day)))
        if not since < due_time(workspace, report, day) < now() - grace:
            continue
        state = report_state(workspace, report, day, stopped)
        if state.state == "pending":
            waiting = [
                each.series
                for each in workspace.snapshot(day, day).assessed(report, day).values()
                if each.state == "pending"
            ]
            body = (
                f"Prices affected: {listed(waiting, 12)}.\nWhat to do: An editor should review them on the desk, or"
                " with `baliza pending`."
            )
            alerts.append(
                Alert(
                    f"missed|{report}|{day}",
                    "missed publication",
                    f"{report}: prices of {day} still wait for sign-off",
                    body,
                )
            )
        elif state.state == "late":
            lacking = f"It lacks: {listed(gap.subject for gap in state.gaps)}.\n" * bool(state.gaps)
            todo = (
                f"Check its DAGs in Airflow, or run `baliza run {report} --from {day}`. A desk that does not use it can"
                " switch it off in the catalog."
            )
            body = (
                f"It was due at {state.due:%H:%M %Z}.\n{lacking}Prices affected: all of {report} that are not yet"
                f" out.\nWhat to do: {todo}"
            )
            alerts.append(
                Alert(
                    f"missed|{report}|{day}",
                    "missed publication",
                    f"{report}: the publication of {day} is missing",
                    body,
                )
            )
    return alerts


def watch(workspace: Workspace) -> list[Alert]:
    alerts = [
        Alert(
            f"stale|{state.source}|{state.newest}",
            "stale source",
            f"{state.source}: no data since {state.newest}",
            f"Source: {state.title}. {state.error}\n{notices.affected(workspace, state.source)}\n"
            f"What to do: Run `baliza doctor`, and check the DAG ingest_{state.source.replace('-', '_')}.",
        )
        for state in source_states(workspace)
        if state.state == "stale"
    ]
    # A publication that fell due before the desk existed was not missed.
    if since := runs.first_write_time(workspace.database):
        stopped = quarantined(workspace)
        alerts += [
            alert
            for report in workspace.catalog.enabled_reports
            for alert in _missed(workspace, report, since, stopped)
        ]
    workspace.alert(*alerts)
    return alerts
