"""Watches that sources are fresh, reports went out and the scheduler is alive, and alerts when they are not."""

from collections.abc import Collection
from datetime import date, datetime
from typing import NamedTuple

import requests

from baliza import clock
from baliza.ingest import alert_texts, quarantine_alerts
from baliza.ingest.alert_texts import WHAT_TO_DO
from baliza.kinds import SOURCES, sources_in_use, stale_after
from baliza.messages import Text, joined, lines, message, term
from baliza.operations import checkpoints
from baliza.quality.expiring_tables import ending_tables
from baliza.records.fact import ALWAYS
from baliza.runs import price_alerts
from baliza.sources.declaration import Source
from baliza.standing.publications import recent_publications
from baliza.store import facts, fetches, journal
from baliza.store.alerts import Alert, open_faults, recover
from baliza.workspace import Workspace

_HEARTBEAT_FAULT = "heartbeat"
_PING_SECONDS = 20


class SourceState(NamedTuple):
    source: str
    title: str
    state: str  # fresh, stale, blocked, failed or empty
    newest: date | None
    last_fetch: datetime | None
    error: Text


def _source_state(workspace: Workspace, source: Source, kinds_stopped: Collection[str]) -> SourceState:
    newest = facts.newest_day(workspace.database, source.name)
    attempt = fetches.last_attempt(workspace.database, source.name)
    limit = stale_after(workspace.catalog, source)
    error = attempt.error if attempt else ""
    if newest and limit is not None and workspace.today - newest > limit:
        state = "stale"
    elif source.name in kinds_stopped:
        state = "blocked"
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
    kinds_stopped = {file.kind for file in journal.in_quarantine(workspace.database)}
    return [_source_state(workspace, source, kinds_stopped) for source in sources_in_use(workspace.catalog)]


def _stale_alert(workspace: Workspace, state: SourceState) -> Alert:
    source = SOURCES[state.source]
    if source.feed:
        advice = message("check-source-dag", "Run `baliza doctor`, and check the DAG {dag}.", dag=source.dag_id)
    else:
        advice = message("load-a-newer-file", "Load a newer file with `baliza load {kind} FILE`.", kind=source.name)
    heading = joined([alert_texts.OF_SOURCE(source=term(state.title)), state.error], " ")
    body = lines([heading, alert_texts.affected(workspace, source.name), WHAT_TO_DO(advice=advice)])
    title = message("no-data-since", "{kind}: no data since {day}", kind=source.name, day=state.newest or "")
    return Alert(f"stale|{source.name}", "stale source", title, body, lasting=True)  # not shown


def _follow_up(workspace: Workspace, prefix: str, lasting: Collection[str]) -> None:
    """Follows up each open fault under a key prefix: a reminder if its subject is in `lasting`, or else a recovery."""
    for key, fault in open_faults(workspace.database, prefix).items():
        subject, _, _ = key.removeprefix(prefix).partition("|")
        if subject in lasting:
            workspace.alert(fault.first)
        else:
            recover(workspace.database, key)


def watch(workspace: Workspace, catching_up: Collection[str] = ()) -> list[Alert]:
    """Raises an alert for each stale source, missed publication and ending table, and follows up lasting faults.

    The reports in `catching_up` are about to fetch and run their missed days. That has its own alert, so they are not
    called late, and no source is called stale.
    """
    sources = source_states(workspace)
    stale = [state for state in sources if state.state == "stale"]
    failing = open_faults(workspace.database, "fetch|")  # their alerts already say why there is no data, and what to do
    untold = [state for state in stale if f"fetch|{state.source}" not in failing]
    alerts = [] if catching_up else [_stale_alert(workspace, state) for state in untold]
    for report in workspace.catalog.enabled_reports:
        for publication in recent_publications(workspace.database, workspace.plan, report, workspace.today):
            if publication.having("pending"):
                alerts.append(price_alerts.of_unsigned(publication))
            if publication.having("not-run") and report not in catching_up:
                alerts.append(price_alerts.of_not_run(publication))
    workspace.alert(*alerts, *(end.alert() for end in ending_tables(workspace.catalog, workspace.today)))
    _follow_up(workspace, "stale|", {state.source for state in stale})
    _follow_up(workspace, "fetch|", {state.source for state in sources if state.error})
    quarantine_alerts.follow_up(workspace)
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
        body = message(
            "heartbeat-advice",
            "Cause: {cause}\nWhat to do: Check BALIZA_HEARTBEAT_URL, and the monitor behind it.",
            cause=cause,
        )
        title = message("heartbeat-fails", "the heartbeat does not reach its monitor")
        workspace.alert(Alert(_HEARTBEAT_FAULT, "heartbeat", title, body, lasting=True))
    else:
        recover(workspace.database, _HEARTBEAT_FAULT)
