"""The steps of the upkeep tasks, which find their work in the store and have no dates."""

import os
import subprocess
import sys
from typing import Any

from airflow.sdk import Asset
from airflow.sdk.exceptions import AirflowSkipException

from baliza.errors import BalizaError
from baliza.ingest import data_docs, inbox
from baliza.kinds import KINDS
from baliza.messages import message
from baliza.operations import asset_events, checkpoints, downtime, pruning
from baliza.operations.watch import beat, watch
from baliza.orchestration.assets import DROPPED_FILES, NEW_WRITES
from baliza.orchestration.steps.duties import note_all_duties
from baliza.orchestration.steps.failures import tell_if_store_is_back
from baliza.orchestration.steps.task_run import TaskRun, announce, log, stopped_by_a_gate
from baliza.runs.mailing import mail_reports
from baliza.runs.outputs import write_outputs
from baliza.runs.restate import restate
from baliza.store import runs

_PASSES = 3


def _restate_all(run: TaskRun) -> int:
    """Restates until a pass writes nothing, or the passes run out. Returns the last write that is dealt with."""
    database = run.workspace.database
    for _ in range(_PASSES):
        seen = database.latest_write()
        outcomes = restate(run.workspace)
        for outcome in outcomes:
            log.info("%s: %s", outcome.report, dict(outcome.written) or "no price changed")  # not shown
        run.send_alerts()
        if any(outcome.blocked for outcome in outcomes):
            raise stopped_by_a_gate(message("restatement-prices-blocked", "the price gate blocked prices"))
        if database.latest_write() == seen:
            break
    return seen


def restate_and_announce(run: TaskRun) -> None:
    """Restates, and gives events to what was written outside Airflow, such as by a command or an editor."""
    workspace = run.workspace
    before = checkpoints.read(workspace, checkpoints.RESTATED, int) or 0
    dealt_with = _restate_all(run)
    written = asset_events.kinds_written_after(workspace, before)
    reports = [report for report in workspace.catalog.enabled_reports if runs.publication_kind(report) in written]
    for report in reports:
        write_outputs(workspace, report)  # a DAG that the event wakes may read the files
    announce(run, sources=written.intersection(KINDS), reports=reports)
    run.on_success(lambda: checkpoints.write(workspace, checkpoints.RESTATED, dealt_with))


def _wake_what_has_work(run: TaskRun) -> None:
    """Wakes the inbox and restatement DAGs if they have work, in case no triggerer runs the watchers."""
    workspace = run.workspace
    events: dict[Asset, dict[str, Any]] = {}
    if inbox.has_work(workspace.inbox) or run.kinds_dropped():
        events[DROPPED_FILES] = {}
    if workspace.database.latest_write() != (checkpoints.read(workspace, checkpoints.RESTATED, int) or 0):
        events[NEW_WRITES] = {}
    run.update_assets(events)


def _run_for(missed: downtime.Missed) -> dict[str, Any]:
    """Returns the arguments that trigger a DAG for its missed days."""
    return {
        "trigger_dag_id": missed.dag_id,
        "trigger_run_id": f"missed__{missed.first}__{missed.last}",
        "conf": {"from": str(missed.first), "to": str(missed.last)},
    }


def watch_desk(run: TaskRun) -> list[dict[str, Any]]:
    """Alerts on what is late, and pings the heartbeat. Returns the runs to start for days that were missed."""
    workspace = run.workspace
    tell_if_store_is_back(workspace)
    note_all_duties(run)
    missed = [each for each in downtime.missed_days(workspace) if run.is_unpaused(each.dag_id)]
    if missed:
        workspace.alert(downtime.alert_of(missed))
        run.on_success(lambda: downtime.note_started(workspace, missed))
    for alert in watch(workspace, catching_up={each.report for each in missed}):
        log.warning("%s", alert.title)
    mail_reports(workspace)  # retries the mail that failed earlier
    beat(workspace)
    run.send_alerts()
    _wake_what_has_work(run)
    data_docs.build(workspace)
    return [_run_for(each) for each in missed]


def prune_files(run: TaskRun) -> None:
    log.info("Drafts removed: %d", pruning.prune_drafts(run.workspace))  # not shown
    log.info("Data Docs pages removed: %d", pruning.prune_data_docs(run.workspace))  # not shown


def prune_airflow(run: TaskRun) -> None:
    """Runs `old_runs` on BALIZA_AIRFLOW_DB_URL in a new process, since Airflow shuts tasks out of its database."""
    settings = run.workspace.settings
    if not settings.airflow_db_url:
        raise AirflowSkipException("BALIZA_AIRFLOW_DB_URL is not set, so Airflow's runs and logs stay")  # not shown
    days = max(settings.number("KEEP_RUNS_DAYS", 30), 1)
    done = subprocess.run(
        [sys.executable, "-m", "baliza.orchestration.old_runs", str(days)],
        env=os.environ | {"AIRFLOW__DATABASE__SQL_ALCHEMY_CONN": settings.airflow_db_url},
        capture_output=True,
        text=True,
    )
    log.info(done.stdout)
    if done.returncode:
        log.error(done.stderr)
        raise BalizaError(message("old-runs-not-pruned", "Airflow's old runs could not be pruned"))
