"""The alert for a task that has used up its retries."""

from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

from airflow.sdk.exceptions import AirflowFailException

from baliza import clock
from baliza.errors import BalizaError
from baliza.operations import checkpoints
from baliza.orchestration.steps.task_run import AlreadyAlerted, StepFailed, TaskRun
from baliza.publish import alerts
from baliza.store.alerts import Alert
from baliza.workspace import Workspace

_STORE_DOWN = "store-down"  # the checkpoint that holds when the last alert of a store that is down was sent
_DAY = timedelta(days=1)


def _cause(error: object) -> str:
    """Returns the cause for the alert. Only Baliza's own messages are quoted: others may hold a desk table's rows."""
    if isinstance(error, StepFailed):
        error = error.error
    if isinstance(error, BalizaError | AirflowFailException):
        first_line, _, _ = str(error).partition("\n")
        return first_line[:500]
    if error:
        return type(error).__name__
    return "its worker stopped"


def _alert_of(run: TaskRun, context: Any) -> Alert:
    dag_run = context["dag_run"]
    moment = f"{dag_run.logical_date or dag_run.run_after:%Y-%m-%d %H:%M}"
    cause = _cause(context.get("exception"))
    body = [
        f"DAG: {run.dag_id}. Date: {moment} UTC. Run: {run.run_id}.",
        f"Cause: {cause}",
        "Prices affected: those of this run that were not yet published. Nothing is half stored.",
        "What to do: Read the task's log in Airflow, mend the cause, and clear the run.",
    ]
    # An automatic run repeats, so its fault is a lasting one. Any other run alerts once, however many tasks fail.
    key = run.fault_key if run.is_automatic else f"task|{run.dag_id}|{run.run_id}|{dag_run.clear_number}"
    title = f"{run.dag_id}: the task {run.instance.task_id} failed"
    return Alert(key, "failed task", title=title, body="\n".join(body), lasting=run.is_automatic)


def _send_without_the_store(workspace: Workspace, alert: Alert) -> None:
    """Sends an alert that the store could not keep: once a day, or each time if the archive folder is down too."""
    settings = workspace.settings
    with suppress(BalizaError):
        told = checkpoints.read(workspace, _STORE_DOWN, datetime)
        if told and clock.now() - told < _DAY:
            return
    title = workspace.language.render(alert.title)
    body = workspace.language.render(alert.body)
    if settings.alert_url and alerts.send(settings.alert_url, f"[Baliza] {title}", body):
        with suppress(BalizaError):
            checkpoints.write(workspace, _STORE_DOWN, clock.now())


def tell_if_store_is_back(workspace: Workspace) -> None:
    if told := checkpoints.read(workspace, _STORE_DOWN, datetime):
        body = "Tasks failed because they could not use it. Days that were missed are run."
        workspace.alert(Alert(f"store back|{told}", "recovered", "Recovered: the store can be used again", body))
        checkpoints.forget(workspace, _STORE_DOWN)


def alert_failure(context: Any) -> None:
    if isinstance(context.get("exception"), AlreadyAlerted):
        return
    run = TaskRun(context)
    alert = _alert_of(run, context)
    try:
        run.workspace.alert(alert)
        run.workspace.send_alerts()
    except BalizaError:
        _send_without_the_store(run.workspace, alert)
