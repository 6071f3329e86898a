"""What a report's tasks do. Each hands its work to the next through a file in the run's folder."""

from collections.abc import Sequence
from datetime import date
from pathlib import PurePosixPath

from airflow.sdk.exceptions import AirflowSkipException
from msgspec.structs import replace

from baliza.errors import NotFoundError
from baliza.ingest import data_docs, fetching, inbox, notices
from baliza.ingest.kinds import KINDS
from baliza.orchestration.task_run import AlreadyAlerted, TaskRun, log, stop_if_blocked
from baliza.pricing.drafts import merged
from baliza.runs import compute, handover
from baliza.runs.outputs import write_outputs
from baliza.store import runs


def _folder(run: TaskRun) -> str:
    return handover.folder_of(f"{run.dag_id}/{run.run_id}")


def _dates(run: TaskRun, report: str, schedule: str) -> tuple[date, date]:
    catalog = run.workspace.catalog
    entry = catalog.report(report)
    if not entry.enabled:
        raise AirflowSkipException(f"{report} is switched off in the catalog")
    return run.dates(entry.zone, catalog.schedules[schedule or entry.schedule])


def _handed_over(run: TaskRun, name: str, made_by: str) -> handover.Handover:
    """The scope and draft that an earlier task of this run left."""
    try:
        return handover.load(run.workspace, f"{_folder(run)}/{name}")
    except NotFoundError:
        advice = f"{made_by} left nothing to work on: it failed, or this run is already published. Clear the whole run."
        raise AlreadyAlerted(advice) from None


def fetch_inputs(run: TaskRun, report: str, schedule: str) -> None:
    workspace = run.workspace
    first, last = _dates(run, report, schedule)
    inbox.sweep(workspace)
    fetched = fetching.fetch_lacking(workspace, fetching.sources_of(workspace, [report]), first, last)
    if failures := [f"{each.source}: {each.error}" for each in fetched if each.error]:
        raise AlreadyAlerted("\n".join(failures))


def gate_inputs(run: TaskRun, report: str, schedule: str, stages: Sequence[str]) -> None:
    """Admits the waiting files, then fixes the scope that every later task of the run works in."""
    workspace = run.workspace
    first, last = _dates(run, report, schedule)
    handover.clear(workspace, _folder(run))
    desk_tables = [name for name, kind in KINDS.items() if kind.is_desk_table]
    loaded = run.admit([*workspace.catalog.report(report).sources, *desk_tables])
    with workspace.database.writing() as connection:
        runs.keep_catalog(connection, workspace.catalog.version, workspace.catalog.document)
    scope = workspace.scope(report, first, last, tuple(stages))
    handover.save(workspace, f"{_folder(run)}/scope", scope)
    stop_if_blocked(loaded)


def compute_stage(run: TaskRun, stage: str) -> str:
    """Returns the path of the stage's draft."""
    scope = _handed_over(run, "scope", made_by="gate_inputs").scope
    draft = compute.compute(run.workspace, replace(scope, stages=(stage,)))
    log.info("%s, %s to %s: %d prices are new or changed", stage, scope.first, scope.last, len(draft.changes))
    return handover.save(run.workspace, f"{_folder(run)}/{stage}", scope, draft)


def gate_prices(run: TaskRun, draft_paths: Sequence[str]) -> None:
    computed = [_handed_over(run, PurePosixPath(path).name, made_by="a compute task") for path in draft_paths]
    scope = computed[0].scope  # every stage has the run's scope
    scope, draft = compute.gate(run.workspace, scope, merged([each.draft for each in computed]))
    handover.save(run.workspace, f"{_folder(run)}/gated", scope, draft)
    if scope.blocked:
        data_docs.build(run.workspace)
        raise AlreadyAlerted(
            f"{len(scope.blocked)} prices are blocked. See Data quality on the desk, or `baliza quarantine`."
        )


def publish(run: TaskRun, report: str) -> None:
    workspace = run.workspace
    try:
        scope, draft = _handed_over(run, "gated", made_by="gate_prices")
        scope, draft = compute.publish(workspace, scope, draft)
        log.info("Published: %s; %d unchanged", dict(compute.Outcome.of(scope, draft).written), draft.unchanged)
        for gap in draft.gaps.values():
            days = notices.days_text(gap.days)
            log.info("%d series are not published on %s. %s: %s", len(gap.series), days, gap.subject, gap.detail)
        write_outputs(workspace, report, (scope.first, scope.last))
        handover.clear(workspace, _folder(run))
    finally:
        run.send_alerts()
