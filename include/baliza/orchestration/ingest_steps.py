"""What the tasks that take data in do: those of a source, and the inbox's."""

from datetime import timedelta

from airflow.sdk.exceptions import AirflowSkipException

from baliza.ingest import fetching, inbox
from baliza.ingest.kinds import KINDS
from baliza.orchestration.task_run import AlreadyAlerted, TaskRun, stop_if_blocked
from baliza.store import journal

_REFETCHED = timedelta(days=10)  # a scheduled fetch looks this far back for revisions


def fetch_source(run: TaskRun, source: str) -> None:
    first, last = run.dates()
    if run.is_backfill:
        fetching.fetch_lacking(run.workspace, [source], first, last)
    else:
        fetching.fetch_source(run.workspace, source, first - _REFETCHED, last, look_back=False)


def gate_source(run: TaskRun, source: str) -> None:
    loaded = run.admit([source])
    run.send_alerts()
    stop_if_blocked(loaded)
    attempt = journal.last_fetch(run.workspace.database, source)
    if attempt and attempt.error:
        raise AlreadyAlerted(attempt.error)
    if not any(each.new or each.changed for each in loaded):
        raise AirflowSkipException("the source has nothing new")


def take_inbox(run: TaskRun) -> None:
    inbox.sweep(run.workspace)
    loaded = run.admit(list(KINDS))
    run.send_alerts()
    stop_if_blocked(loaded)
    if not loaded:
        raise AirflowSkipException("the inbox is empty")
