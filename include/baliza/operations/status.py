"""Where each report and source stands, for a monitor outside Airflow."""

from datetime import date, datetime
from typing import NamedTuple

from baliza.ingest.quarantine import quarantined
from baliza.operations import checkpoints, watch
from baliza.store import alerts, prices
from baliza.store.journal import GateRecord
from baliza.workspace import Workspace


class Standing(NamedTuple):
    sort: str  # report or source
    name: str
    state: str
    newest: date | None
    late: int  # a report's publications of the last week that are not out; 1 for a stale source


class Status(NamedTuple):
    standings: list[Standing]
    quarantined: int
    unsent_alerts: int
    watched_at: datetime | None


def _report_standing(workspace: Workspace, report: str, stopped: list[GateRecord]) -> Standing:
    behind = [each for each in watch.recent_publications(workspace, report, stopped) if each.state != "published"]
    # What waits for sign-off is with an editor, and the rest of its report is out.
    late = [each for each in behind if each.state != "pending"]
    if late:
        state = late[-1].state
    elif behind:
        state = "pending"
    else:
        state = "on time"
    return Standing("report", report, state, newest=prices.last_day(workspace.database, report), late=len(late))


def status_of(workspace: Workspace) -> Status:
    stopped = quarantined(workspace)
    standings = [_report_standing(workspace, report, stopped) for report in workspace.catalog.enabled_reports]
    standings += [
        Standing("source", each.source, each.state, newest=each.newest, late=int(each.state == "stale"))
        for each in watch.source_states(workspace)
    ]
    return Status(
        standings,
        quarantined=len(stopped),
        unsent_alerts=alerts.unsent_count(workspace.database),
        watched_at=checkpoints.read(workspace, checkpoints.WATCHED, datetime),
    )
