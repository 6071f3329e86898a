"""The alert for a task that has used up its retries."""

from contextlib import suppress
from datetime import datetime, timedelta
from typing import Any

from airflow.sdk.exceptions import AirflowFailException

from baliza import clock
from baliza.errors import BalizaError, reason_of
from baliza.messages import Joined, Text, lines, message
from baliza.operations import checkpoints
from baliza.orchestration.steps.step_errors import AlreadyAlerted, RunRefused, StepFailed, StepStopped
from baliza.orchestration.steps.task_run import TaskRun
from baliza.publish import alerts
from baliza.store.alerts import Alert
from baliza.workspace import Workspace

_STORE_DOWN = "store-down"  # the checkpoint that holds when the last alert of a store that is down was sent
_DAY = timedelta(days=1)
_KIND = "failed task"  # not shown


def _first_line(text: Text) -> Text:
    if isinstance(text, Joined) and text.separator == "\n":
        return _first_line(text.parts[0])
    if isinstance(text, str):
        return text.partition("\n")[0][:500]
    return text


def _cause(error: object) -> Text:
    """Returns the cause for the alert. Only Baliza's own messages are quoted: others may hold a desk table's rows."""
    if isinstance(error, StepFailed):
        error = error.error
    if isinstance(error, StepStopped):
        return error.reason
    if isinstance(error, BalizaError | AirflowFailException):
        return _first_line(reason_of(error))
    if error:
        return type(error).__name__
    return message("task-worker-stopped", "its worker stopped")


def _what_follows(error: object) -> list[Text]:
    if isinstance(error, RunRefused):
        return [message("task-alert-trigger-again", "What to do: Trigger the DAG again, with the right From and To.")]
    return [
        message(
            "task-alert-affected",
            "Prices affected: those of this run that were not yet published. Nothing is half stored.",
        ),
        message("task-alert-todo", "What to do: Read the task's log in Airflow, mend the cause, and clear the run."),
    ]


def _alert_of(run: TaskRun, context: Any) -> Alert:
    dag_run = context["dag_run"]
    error = context.get("exception")
    moment = dag_run.logical_date or dag_run.run_after
    body = [
        message("task-alert-run", "DAG: {dag}. Date: {at}. Run: {run}.", dag=run.dag_id, at=moment, run=run.run_id),
        message("task-alert-cause", "Cause: {cause}", cause=_cause(error)),
        *_what_follows(error),
    ]
    # An automatic run repeats, so its fault is a lasting one. Any other run alerts once, however many tasks fail.
    key = run.fault_key if run.is_automatic else f"task|{run.dag_id}|{run.run_id}|{dag_run.clear_number}"
    title = message("task-alert-title", "{dag}: the task {task} failed", dag=run.dag_id, task=run.instance.task_id)
    return Alert(key, _KIND, title=title, body=lines(body), lasting=run.is_automatic)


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
        title = message("store-back-title", "Recovered: the store can be used again")
        body = message("store-back-body", "Tasks failed because they could not use it. Days that were missed are run.")
        workspace.alert(Alert(f"store-back|{told}", "recovered", title, body))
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
