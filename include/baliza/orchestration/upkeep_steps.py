"""What the tasks that keep the desk up to date do. They find their work in the store, and have no dates."""

from baliza.ingest import data_docs
from baliza.operations import watch as watching
from baliza.orchestration.task_run import AlreadyAlerted, TaskRun, log
from baliza.runs.restate import restate as restate_stale


def restate(run: TaskRun) -> None:
    outcomes = restate_stale(run.workspace)
    for outcome in outcomes:
        log.info("%s: %s", outcome.report, dict(outcome.written) or "no price changed")
    run.send_alerts()
    if any(outcome.blocked for outcome in outcomes):
        raise AlreadyAlerted("the price gate blocked prices; see `baliza quarantine`")


def watch(run: TaskRun) -> None:
    for alert in watching.watch(run.workspace):
        log.warning(alert.title)
    run.send_alerts()
    data_docs.build(run.workspace, most=20)
