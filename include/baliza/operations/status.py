"""Where each report and source stands, for `baliza status` and for Prometheus."""

from datetime import UTC, date, datetime, time
from typing import NamedTuple

from prometheus_client import CollectorRegistry, Gauge, generate_latest

from baliza.ingest.quarantine import quarantined
from baliza.messages import Text, message
from baliza.operations import checkpoints, watch
from baliza.standing.publications import recent_publications
from baliza.store import alerts, prices
from baliza.workspace import Workspace

MEDIA_TYPE = "text/plain; version=0.0.4; charset=utf-8"  # not shown


class StatusRow(NamedTuple):
    sort: str  # report or source
    name: str
    state: str
    newest: date | None
    late: int  # a report's publications of the last week that are not out whole; 1 for a stale source
    why: Text = ""


class Status(NamedTuple):
    standings: list[StatusRow]
    quarantined: int
    unsent_alerts: int
    watched_at: datetime | None


def _report_row(workspace: Workspace, report: str) -> StatusRow:
    """A report is in the state of its latest publication that is behind, or else of one that is pending."""
    recent = recent_publications(workspace.database, workspace.plan, report, workspace.today)
    behind = [each for each in recent if each.is_behind]
    telling = behind or [each for each in recent if each.state == "pending"]
    newest = prices.last_day(workspace.database, report)
    if telling:
        return StatusRow("report", report, telling[-1].state, newest, late=len(behind), why=telling[-1].why)
    is_without_inputs = recent and recent[-1].state == "no inputs"  # not shown
    return StatusRow("report", report, "no inputs" if is_without_inputs else "on time", newest, late=0)  # not shown


def _why_of_source(source: watch.SourceState) -> Text:
    if source.state == "blocked":
        return message("source-has-file-in-quarantine", "a file is in quarantine")
    return message("source-download-failed", "the download failed") if source.error else ""


def status_of(workspace: Workspace) -> Status:
    standings = [_report_row(workspace, report) for report in workspace.catalog.enabled_reports]
    standings += [
        StatusRow(
            "source",
            each.source,
            each.state,
            newest=each.newest,
            late=int(each.state == "stale"),
            why=_why_of_source(each),
        )
        for each in watch.source_states(workspace)
    ]
    return Status(
        standings,
        quarantined=len(quarantined(workspace)),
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
