"""Where each report and source stands, for `baliza status` and for Prometheus."""

from datetime import UTC, date, datetime, time
from typing import NamedTuple

from prometheus_client import CollectorRegistry, Gauge, generate_latest

from baliza.ingest.quarantine import quarantined
from baliza.operations import checkpoints, watch
from baliza.store import alerts, prices
from baliza.store.journal import GateRecord
from baliza.workspace import Workspace

MEDIA_TYPE = "text/plain; version=0.0.4; charset=utf-8"


class StatusRow(NamedTuple):
    sort: str  # report or source
    name: str
    state: str
    newest: date | None
    late: int  # a report's publications of the last week that are not out; 1 for a stale source


class Status(NamedTuple):
    standings: list[StatusRow]
    quarantined: int
    unsent_alerts: int
    watched_at: datetime | None


def _report_row(workspace: Workspace, report: str, stopped: list[GateRecord]) -> StatusRow:
    behind = [each for each in watch.recent_publications(workspace, report, stopped) if each.state != "published"]
    # A publication that waits for sign-off is not late: its other prices are out.
    late = [each for each in behind if each.state != "pending"]
    if late:
        state = late[-1].state
    elif behind:
        state = "pending"
    else:
        state = "on time"
    return StatusRow("report", report, state, newest=prices.last_day(workspace.database, report), late=len(late))


def status_of(workspace: Workspace) -> Status:
    stopped = quarantined(workspace)
    standings = [_report_row(workspace, report, stopped) for report in workspace.catalog.enabled_reports]
    standings += [
        StatusRow("source", each.source, each.state, newest=each.newest, late=int(each.state == "stale"))
        for each in watch.source_states(workspace)
    ]
    return Status(
        standings,
        quarantined=len(stopped),
        unsent_alerts=alerts.unsent_count(workspace.database),
        watched_at=checkpoints.read(workspace, checkpoints.WATCHED, datetime),
    )


def metrics_text(status: Status) -> str:
    registry = CollectorRegistry()

    def gauge(name: str, meaning: str, *labels: str) -> Gauge:
        return Gauge(f"baliza_{name}", meaning, labels, registry=registry)

    late = gauge("late", "A report's late publications of the last week; 1 for a stale source", "sort", "name")
    state = gauge("state", "1 for the state that a report or source is in", "sort", "name", "state")
    newest = gauge("newest_date_timestamp_seconds", "The newest date held, as its midnight in UTC", "sort", "name")
    for each in status.standings:
        late.labels(each.sort, each.name).set(each.late)
        state.labels(each.sort, each.name, each.state).set(1)
        if each.newest:
            newest.labels(each.sort, each.name).set(datetime.combine(each.newest, time(), UTC).timestamp())
    gauge("quarantined", "Files and prices in quarantine").set(status.quarantined)
    gauge("unsent_alerts", "Alerts that no route has taken").set(status.unsent_alerts)
    watched = status.watched_at.timestamp() if status.watched_at else 0
    gauge("last_watch_timestamp_seconds", "When the freshness DAG last ran; 0 if never").set(watched)
    return generate_latest(registry).decode()
