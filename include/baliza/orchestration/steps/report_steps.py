"""The steps of a report's tasks. Each task hands its work to the next through a file in the run's folder.

A range of more than a year is cut into chunks. Each earlier chunk is a task that does all the steps, and the last
chunk goes through the tasks of a daily run.
"""

from collections.abc import Sequence
from datetime import date
from pathlib import PurePosixPath
from typing import NamedTuple

import msgspec
from airflow.sdk.exceptions import AirflowSkipException
from msgspec.structs import replace

from baliza.calendars.days import Span
from baliza.errors import NotFoundError
from baliza.ingest import data_docs, fetching, inbox
from baliza.ingest.receipts import Loaded
from baliza.operations import downtime
from baliza.operations.run_summary import Summary, joined, summary_of
from baliza.orchestration import links
from baliza.orchestration.notes import NOTE_KEY
from baliza.orchestration.steps.task_run import AlreadyAlerted, TaskRun, announce, log, stop_if_blocked
from baliza.pricing.drafts import merged
from baliza.runs import compute, handover
from baliza.runs.mailing import mail_reports
from baliza.runs.outputs import write_outputs
from baliza.store import runs

_SUMMARY_KEY = "summary"


class Job(NamedTuple):
    """What a DAG publishes."""

    report: str
    schedule: str  # empty for the report's own
    stages: tuple[str, ...]


def _folder(run: TaskRun) -> str:
    return handover.folder_of(f"{run.dag_id}/{run.run_id}")


def _schedule_name(run: TaskRun, job: Job) -> str:
    return job.schedule or run.workspace.catalog.report(job.report).schedule


def _chunks(run: TaskRun, job: Job) -> list[Span]:
    catalog = run.workspace.catalog
    entry = catalog.report(job.report)
    if not entry.enabled:
        raise AirflowSkipException(f"{job.report} is switched off in the catalog")
    first, last = run.dates(entry.zone, catalog.schedules[_schedule_name(run, job)])
    return [Span(*chunk) for chunk in compute.chunks(first, last)]


def _link_to_day(run: TaskRun, report: str, day: date) -> None:
    links.link(run.operator, f"?report={report}&day={day}")


def _handed_over(run: TaskRun, name: str, made_by: str) -> handover.Handover:
    """Loads the scope and draft that an earlier task of this run saved."""
    try:
        return handover.load(run.workspace, f"{_folder(run)}/{name}")
    except NotFoundError:
        advice = f"{made_by} left nothing to work on: it failed, or this run is already published. Clear the whole run."
        raise AlreadyAlerted(advice) from None


def _fetch(run: TaskRun, report: str, span: Span) -> list[str]:
    """Fetches what the store lacks for these dates. Returns a line for each source that failed."""
    sources = fetching.sources_of(run.workspace, [report])
    fetched = fetching.fetch_lacking(run.workspace, sources, span.first, span.last)
    return [f"{each.source}: {each.error}" for each in fetched if each.error]


def _admit(run: TaskRun, report: str, span: Span) -> list[Loaded]:
    """Gates the waiting files, and returns those stopped. A history counts only if the span needs its bad days."""
    sources = {*run.workspace.catalog.report(report).sources, *fetching.sources_of(run.workspace, [report])}
    return [each for each in run.admit(sorted(sources)) if each.fails(span.first, span.last)]


def _keep_summary(run: TaskRun, outcome: compute.RunOutcome, span: Span) -> None:
    summary = summary_of(run.workspace, outcome, span.first, span.last)
    log.info(summary.text())
    run.instance.xcom_push(_SUMMARY_KEY, msgspec.json.encode(summary).decode())


def plan_chunks(run: TaskRun, job: Job) -> list[dict[str, str]]:
    """Returns the dates of each chunk but the last, and notes the DAG's duty."""
    chunks = _chunks(run, job)
    schedule = _schedule_name(run, job)
    downtime.note_duty(run.workspace, run.dag_id, report=job.report, schedule=schedule, stages=job.stages)
    return [{"first": str(chunk.first), "last": str(chunk.last)} for chunk in chunks[:-1]]


def run_chunk(run: TaskRun, job: Job, first: str, last: str) -> None:
    span = Span(date.fromisoformat(first), date.fromisoformat(last))
    try:
        failures = _fetch(run, job.report, span)
        stopped = _admit(run, job.report, span)
        outcome = compute.run_range(run.workspace, job.report, span.first, span.last, job.stages)
        write_outputs(run.workspace, job.report)
        _keep_summary(run, outcome, span)
    finally:
        run.send_alerts()
    if failures:
        raise AlreadyAlerted("\n".join(failures))
    stop_if_blocked(stopped)


def fetch_inputs(run: TaskRun, job: Job) -> None:
    span = _chunks(run, job)[-1]
    inbox.sweep(run.outside_backfill())
    if failures := _fetch(run, job.report, span):
        raise AlreadyAlerted("\n".join(failures))


def gate_inputs(run: TaskRun, job: Job) -> None:
    """Admits the waiting files, then fixes the scope that every later task of the run works in."""
    workspace = run.workspace
    span = _chunks(run, job)[-1]
    handover.clear(workspace, _folder(run))
    stopped = _admit(run, job.report, span)
    with workspace.database.writing() as connection:
        runs.keep_catalog(connection, workspace.catalog.version, workspace.catalog.document)
    scope = workspace.scope(job.report, span.first, span.last, job.stages)
    handover.save(workspace, f"{_folder(run)}/scope", scope)
    stop_if_blocked(stopped)


def compute_stage(run: TaskRun, stage: str) -> str:
    """Computes one stage, and returns the path of its draft."""
    scope = _handed_over(run, "scope", made_by="gate_inputs").scope
    _link_to_day(run, scope.report, scope.last)
    draft = compute.compute(run.workspace, replace(scope, stages=(stage,)))
    log.info("%s, %s to %s: %d prices are new or changed", stage, scope.first, scope.last, len(draft.changes))
    return handover.save(run.workspace, f"{_folder(run)}/{stage}", scope, draft)


def gate_prices(run: TaskRun, draft_paths: Sequence[str]) -> None:
    computed = [_handed_over(run, PurePosixPath(path).name, made_by="a compute task") for path in draft_paths]
    scope = computed[0].scope  # every stage has the run's scope
    scope, draft = compute.gate(run.workspace, scope, merged([each.draft for each in computed]))
    handover.save(run.workspace, f"{_folder(run)}/gated", scope, draft)
    if draft.blocked:
        data_docs.build(run.workspace)
        raise AlreadyAlerted(
            f"{draft.blocked} prices are blocked. See Data quality on the desk, or `baliza quarantine`."
        )


def publish(run: TaskRun, report: str) -> None:
    workspace = run.workspace
    try:
        scope, draft = _handed_over(run, "gated", made_by="gate_prices")
        _link_to_day(run, report, scope.last)
        scope, draft = compute.publish(workspace, scope, draft)
        write_outputs(workspace, report, (scope.first, scope.last))
        _keep_summary(run, compute.RunOutcome.of(scope, draft), Span(scope.first, scope.last))
        announce(run, reports=[report])
        handover.clear(workspace, _folder(run))
        mail_reports(workspace)
    finally:
        run.send_alerts()


def _summary_left_by(run: TaskRun, task_id: str, map_index: int) -> Summary | None:
    text = run.instance.xcom_pull(task_id, key=_SUMMARY_KEY, map_indexes=map_index)
    return msgspec.json.decode(text, type=Summary) if text else None


def sum_up(run: TaskRun, job: Job) -> None:
    """Writes the run's note, and fails if prices were stopped. Airflow gives the run the state of this last task."""
    run.send_alerts(ends_run=True)
    chunks = _chunks(run, job)
    _link_to_day(run, job.report, chunks[-1].last)
    left = [_summary_left_by(run, "run_chunk", number) for number in range(len(chunks) - 1)]
    left.append(_summary_left_by(run, "publish", -1))
    unfinished = [chunk for chunk, summary in zip(chunks, left, strict=True) if summary is None]
    lines = [f"{each.first} to {each.last} did not finish: see the red task, and clear it.\n" for each in unfinished]
    whole = joined(done) if (done := [summary for summary in left if summary]) else None
    if whole:
        lines.append(whole.text())
    note = "\n".join(lines)
    run.instance.xcom_push(NOTE_KEY, note)
    if unfinished or (whole and whole.failures):
        raise AlreadyAlerted(note)
    log.info(note)
