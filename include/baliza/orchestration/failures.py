"""The alert for a task that has used up its retries."""

from typing import Any

from airflow.sdk.exceptions import AirflowFailException

from baliza.errors import BalizaError
from baliza.orchestration.task_run import AlreadyAlerted, TaskRun
from baliza.publish import alerts
from baliza.store.alerts import Alert


def _cause(error: object) -> str:
    """Only Baliza's own messages are quoted: any other may hold a desk table's rows."""
    if isinstance(error, BalizaError | AirflowFailException):
        first_line, _, _ = str(error).partition("\n")
        return first_line[:500]
    if error:
        return type(error).__name__
    return "its worker stopped"


def alert_failure(context: Any) -> None:
    error = context.get("exception")
    if isinstance(error, AlreadyAlerted):
        return
    failed = context["ti"]
    dag_run = context["dag_run"]
    workspace = TaskRun(context).workspace
    body = (
        f"DAG: {failed.dag_id}. Date: {dag_run.logical_date or dag_run.run_after:%Y-%m-%d %H:%M} UTC."
        f" Run: {dag_run.run_id}.\n"
        f"Cause: {_cause(error)}\n"
        "Prices affected: those of this run that were not yet published. Nothing is half stored.\n"
        "What to do: Read the task's log in Airflow, mend the cause, and clear the run."
    )
    key = f"task|{failed.dag_id}|{dag_run.run_id}|{failed.try_number}|{failed.task_id}"
    alert = Alert(key, "failed task", title=f"{failed.dag_id}: the task {failed.task_id} failed", body=body)
    try:
        workspace.alert(alert)
        workspace.send_alerts()
    except BalizaError:
        # The store itself may be what failed.
        if workspace.settings.alert_url:
            alerts.send(workspace.settings.alert_url, f"[Baliza] {alert.title}", alert.body)
