"""The steps of a report's tasks. Each task hands its work to the next through a file in the run's folder.

A range of more than a year is cut into chunks. Each earlier chunk is a task that does all the steps, and the last
chunk goes through the tasks of a daily run.

The files are removed once the run has published. A task that is cleared after that works its draft out afresh.
"""

from collections.abc import Sequence
from datetime import date
from pathlib import PurePosixPath

import msgspec
from airflow.sdk.exceptions import AirflowSkipException
from msgspec.structs import replace

from baliza.calendars.days import Span, span_text
from baliza.errors import NotFoundError
from baliza.ingest import data_docs, fetching, inbox
from baliza.ingest.receipts import Loaded
from baliza.messages import Reason, Text, counted_message, joined, lines, message
from baliza.operations import run_summary
from baliza.operations.run_summary import Summary, summary_of
from baliza.orchestration import links
from baliza.orchestration.notes import NOTE_KEY
from baliza.orchestration.report_jobs import Job
from baliza.orchestration.steps.duties import note_duty
from baliza.orchestration.steps.step_errors import AlreadyAlerted
from baliza.orchestration.steps.task_run import TaskRun, announce, log, log_text, stop_if_blocked, stopped_by_a_gate
from baliza.pricing.drafts import merged
from baliza.pricing.model.scope import Scope
from baliza.runs import compute, handover
from baliza.runs.mailing import mail_reports
from baliza.runs.outputs import write_outputs
from baliza.runs.restate import catch_up
from baliza.store import runs

_SUMMARY_KEY = "summary"
_WORKED_KEY = "did_its_work"  # the XCom of a gate that ran to its end, though it may be red for what it stopped
_UNFINISHED = Reason("run-chunk-unfinished", "{days} did not finish: see the red task, and clear it.")


def _folder(run: TaskRun) -> str:
    return handover.folder_of(f"{run.dag_id}/{run.run_id}")


def _chunks(run: TaskRun, job: Job) -> list[Span]:
    catalog = run.workspace.catalog
    entry = catalog.report(job.report)
    if not entry.enabled:
        raise AirflowSkipException(f"{job.report} is switched off in the catalog")  # not shown
    first, last = run.dates(entry.zone, catalog.schedules[job.schedule_in(catalog)])
    return [Span(*chunk) for chunk in compute.chunks(first, last)]


def _link_to_day(run: TaskRun, report: str, day: date) -> None:
    links.link(run.operator, f"?report={report}&day={day}")


def _handed_over(run: TaskRun, name: str) -> handover.Handover | None:
    """Loads the scope and draft that an earlier task of this run saved, if they are still there."""
    try:
        return handover.load(run.workspace, f"{_folder(run)}/{name}")
    except NotFoundError:
        return None


def _fetch(run: TaskRun, report: str, span: Span) -> Text:
    """Fetches what the store lacks for these dates. Returns a line for each source that failed."""
    sources = fetching.sources_of(run.workspace, [report])
    fetched = fetching.fetch_lacking(run.workspace, sources, span.first, span.last)
    return lines(
        message("task-source-failed", "{source}: {error}", source=each.source, error=each.error)
        for each in fetched
        if each.error
    )


def _admit(run: TaskRun, report: str, span: Span) -> list[Loaded]:
    """Gates the waiting files, and returns those stopped. A history counts only if the span needs its bad days."""
    sources = {*run.workspace.catalog.report(report).sources, *fetching.sources_of(run.workspace, [report])}
    return [each for each in run.admit(sorted(sources)) if each.fails(span.first, span.last)]


def _open_scope(run: TaskRun, job: Job, span: Span) -> Scope:
    workspace = run.workspace
    catch_up(workspace, [job.report], *span)
    with workspace.database.writing() as connection:
        runs.keep_catalog(connection, workspace.catalog.version, workspace.catalog.document)
    return workspace.scope(job.report, span.first, span.last, job.stages)


def _fresh_scope(run: TaskRun, job: Job, after: str) -> Scope:
    """Returns a new scope, for a task whose file is gone. Fails if the gate `after` never came to write that file."""
    state = run.state_of(after)
    if state != "success" and not (state == "failed" and run.instance.xcom_pull(after, key=_WORKED_KEY)):
        raise AlreadyAlerted(
            message("task-nothing-handed-over", "{task} did not finish, so there is nothing to work on.", task=after)
        )
    span = _chunks(run, job)[-1]
    _admit(run, job.report, span)
    return _open_scope(run, job, span)


def _keep_summary(run: TaskRun, outcome: compute.RunOutcome, span: Span) -> None:
    summary = summary_of(run.workspace, outcome, span.first, span.last)
    log_text(summary.text())
    run.instance.xcom_push(_SUMMARY_KEY, msgspec.json.encode(summary).decode())


def check_dates(run: TaskRun, job: Job) -> None:
    """Refuses a run with wrong dates or keys. Otherwise notes the DAG's duty."""
    chunks = _chunks(run, job)
    log_text(span_text(chunks[0].first, chunks[-1].last))
    note_duty(run, run.dag_id, job)


def plan_chunks(run: TaskRun, job: Job) -> list[dict[str, str]]:
    """Returns the dates of each chunk but the last."""
    return [{"first": str(chunk.first), "last": str(chunk.last)} for chunk in _chunks(run, job)[:-1]]


def run_chunk(run: TaskRun, job: Job, first: str, last: str) -> None:
    span = Span(date.fromisoformat(first), date.fromisoformat(last))
    try:
        failures = _fetch(run, job.report, span)
        stopped = _admit(run, job.report, span)
        catch_up(run.workspace, [job.report], *span)
        outcome = compute.run_range(run.workspace, job.report, span.first, span.last, job.stages)
        write_outputs(run.workspace, job.report)
        _keep_summary(run, outcome, span)
    finally:
        run.send_alerts()
    if failures:
        raise AlreadyAlerted(failures)
    stop_if_blocked(stopped)


def fetch_inputs(run: TaskRun, job: Job) -> None:
    span = _chunks(run, job)[-1]
    inbox.sweep(run.outside_backfill())
    if failures := _fetch(run, job.report, span):
        raise AlreadyAlerted(failures)


def gate_inputs(run: TaskRun, job: Job) -> None:
    """Admits the waiting files, then fixes the scope that every later task of the run works in."""
    workspace = run.workspace
    span = _chunks(run, job)[-1]
    handover.clear(workspace, _folder(run))
    stopped = _admit(run, job.report, span)
    handover.save(workspace, f"{_folder(run)}/scope", _open_scope(run, job, span))
    run.instance.xcom_push(_WORKED_KEY, True)
    stop_if_blocked(stopped)


def compute_stage(run: TaskRun, job: Job, stage: str) -> str:
    """Computes one stage, and returns the path of its draft."""
    saved = _handed_over(run, "scope")
    scope = saved.scope if saved else _fresh_scope(run, job, after="gate_inputs")
    _link_to_day(run, scope.report, scope.last)
    draft = compute.compute(run.workspace, replace(scope, stages=(stage,)))
    log.info("%s, %s to %s. New or changed prices: %d", stage, scope.first, scope.last, len(draft.changes))  # not shown
    return handover.save(run.workspace, f"{_folder(run)}/{stage}", scope, draft)


def _computed(run: TaskRun, job: Job, draft_paths: Sequence[str]) -> handover.Handover:
    """Joins the stages' drafts. If one is gone, or they saw the store at different times, computes them all again."""
    saved = [each for path in draft_paths if (each := _handed_over(run, PurePosixPath(path).name))]
    if len(saved) == len(draft_paths) and all(each.scope == saved[0].scope for each in saved):
        return handover.Handover(saved[0].scope, merged([each.draft for each in saved]))
    scope = _fresh_scope(run, job, after="gate_inputs")
    return handover.Handover(scope, compute.compute(run.workspace, scope))


def gate_prices(run: TaskRun, job: Job, draft_paths: Sequence[str]) -> None:
    scope, draft = compute.gate(run.workspace, *_computed(run, job, draft_paths))
    handover.save(run.workspace, f"{_folder(run)}/gated", scope, draft)
    run.instance.xcom_push(_WORKED_KEY, True)
    if draft.blocked:
        data_docs.build(run.workspace)
        blocked = counted_message(
            "task-prices-blocked", "{count} price is blocked", "{count} prices are blocked", count=draft.blocked
        )
        raise stopped_by_a_gate(blocked)


def _gated(run: TaskRun, job: Job) -> handover.Handover:
    """Returns the gated draft, or a new one if that is gone or was made under another catalog."""
    saved = _handed_over(run, "gated")
    if saved and saved.scope.catalog == run.workspace.catalog.version:
        return saved
    scope = _fresh_scope(run, job, after="gate_prices")
    return handover.Handover(*compute.gate(run.workspace, scope, compute.compute(run.workspace, scope)))


def publish(run: TaskRun, job: Job) -> None:
    workspace = run.workspace
    report = job.report
    try:
        scope, draft = _gated(run, job)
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
    finished = [summary for summary in left if summary]
    if unfinished:
        # With no summary of the whole run, the note gives the cause of each red task, and this one last.
        parts: list[Text] = [_UNFINISHED(days=span_text(*chunk)) for chunk in unfinished]
        if finished:
            parts.append(run_summary.joined(finished).text())
        raise AlreadyAlerted(joined(parts, "\n\n"))
    whole = run_summary.joined(finished)
    run.instance.xcom_push(NOTE_KEY, run.workspace.language.render(whole.text()))
    if whole.failures:
        raise AlreadyAlerted(whole.text())
    log_text(whole.text())
