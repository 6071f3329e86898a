"""The steps of the tasks that take data in: a source's fetch and gate, and the inbox."""

from datetime import timedelta

from airflow.sdk.exceptions import AirflowSkipException

from baliza.ingest import fetching, inbox
from baliza.messages import message
from baliza.orchestration.steps.step_errors import AlreadyAlerted
from baliza.orchestration.steps.task_run import TaskRun, announce, stop_if_blocked
from baliza.store import fetches

_REFETCHED = timedelta(days=10)  # a scheduled fetch looks this far back for revisions


def fetch_source(run: TaskRun, source: str) -> None:
    first, last = run.dates()
    if run.is_backfill:
        fetching.fetch_lacking(run.workspace, [source], first, last)
        return
    fetched = fetching.fetch_source(run.workspace, source, first - _REFETCHED, last, look_back=False)
    if not fetched.error:
        fetching.fetch_owed(run.workspace, source)


def gate_source(run: TaskRun, source: str) -> None:
    loaded = [each for each in run.admit([source]) if each.file.kind == source]
    run.send_alerts(ends_run=True)
    first, last = run.dates()
    stop_if_blocked([each for each in loaded if each.fails(first - _REFETCHED, last)])
    attempt = fetches.last_attempt(run.workspace.database, source)
    if attempt and attempt.error:
        raise AlreadyAlerted(message("task-download-failed", "the download failed: {cause}", cause=attempt.error))
    if not any(each.new or each.changed for each in loaded):
        raise AirflowSkipException("the source has nothing new")  # not shown
    announce(run, sources=[source])


def take_inbox(run: TaskRun) -> None:
    inbox.sweep(run.outside_backfill())
    loaded = run.admit([])
    run.send_alerts()
    stop_if_blocked(loaded)
    if not loaded:
        raise AirflowSkipException("the inbox is empty")  # not shown
    announce(run, sources={each.file.kind for each in loaded})
