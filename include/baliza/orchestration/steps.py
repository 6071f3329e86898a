"""What the tasks do: the pipeline's steps, with Airflow's dates, states and logs.

Airflow's viewers can read task logs, so a desk table's rows and pending prices are never logged.
"""

import logging
from collections.abc import Sequence
from datetime import date, timedelta
from typing import Any

from airflow.sdk.exceptions import AirflowFailException, AirflowSkipException
from msgspec.structs import replace

from baliza.errors import BalizaError, NotFoundError
from baliza.ingest import data_docs, fetching, inbox, notices
from baliza.ingest.kinds import KINDS
from baliza.ingest.loading import Loaded, admit_waiting
from baliza.operations import watch as watching
from baliza.orchestration.run_dates import dates_of
from baliza.pricing.drafts import merged
from baliza.publish import alerts
from baliza.runs import compute, handover
from baliza.runs.outputs import write_outputs
from baliza.runs.restate import restate as restate_stale
from baliza.store import journal, runs
from baliza.store.alerts import Alert, waiting_digests
from baliza.workspace import Workspace

log = logging.getLogger("airflow.task")
_REFETCHED = timedelta(days=10)  # a scheduled fetch looks this far back for revisions
_BRASILIA = "America/Sao_Paulo"


class AlreadyAlerted(AirflowFailException):
    """Turns the task red with no retry and no second alert."""


def _workspace(context: Any) -> Workspace:
    is_backfill = context["dag_run"].run_type == "backfill"
    return Workspace(digest=context["dag"].dag_id * is_backfill, progress=log.info)


def _stop_if_blocked(loaded: Sequence[Loaded]) -> None:
    if stopped := [each.summary() for each in loaded if each.stopped]:
        raise AlreadyAlerted(f"{'; '.join(stopped)}. See Data quality on the desk, or `baliza quarantine`.")


def run(name: str, context: Any, *arguments: Any) -> Any:
    return getattr(Steps(context), name)(*arguments)


class Steps:
    def __init__(self, context: Any) -> None:
        self._context = context
        self._workspace = _workspace(context)
        self._folder = handover.folder_of(f"{context['dag'].dag_id}/{context['dag_run'].run_id}")

    def _dates(self, report: str = "", schedule: str = "") -> tuple[date, date]:
        catalog, dag_run = self._workspace.catalog, self._context["dag_run"]
        entry = catalog.report(report) if report else None
        if entry and not entry.enabled:
            raise AirflowSkipException(f"{report} is switched off in the catalog")
        days = catalog.schedules[schedule or entry.schedule] if entry else None
        try:
            first, last = dates_of(
                self._context["params"],
                dag_run.logical_date,
                dag_run.run_after,
                entry.zone if entry else _BRASILIA,
                days,
            )
        except BalizaError as error:
            raise AirflowFailException(str(error)) from error
        if first > self._workspace.today:
            raise AirflowFailException(f"{first} is in the future")
        return first, min(last, self._workspace.today)

    def _admit(self, kinds: Sequence[str]) -> list[Loaded]:
        loaded = admit_waiting(self._workspace, kinds)
        for each in loaded:
            log.info(each.summary())
        if any(each.result and each.result.findings for each in loaded):
            data_docs.build(self._workspace)
        return loaded

    def _is_active(self, dag_id: str) -> bool:
        """Whether the DAG has a run besides this one."""
        count = self._context["ti"].get_dr_count(dag_id=dag_id, states=["queued", "running"])
        return count > (dag_id == self._context["dag"].dag_id)

    def _send_alerts(self) -> None:
        """A backfill's alerts go out together, once it has no run left."""
        for digest in waiting_digests(self._workspace.database):
            if not digest or not self._is_active(digest):
                self._workspace.send_alerts(digest)

    def fetch_inputs(self, report: str, schedule: str) -> None:
        workspace, dates = self._workspace, self._dates(report, schedule)
        inbox.sweep(workspace)
        fetched = fetching.fetch_lacking(workspace, fetching.sources_of(workspace, [report]), *dates)
        if failures := [f"{each.source}: {each.error}" for each in fetched if each.error]:
            raise AlreadyAlerted("\n".join(failures))

    def gate_inputs(self, report: str, schedule: str, stages: list[str]) -> None:
        workspace, dates = self._workspace, self._dates(report, schedule)
        handover.clear(workspace, self._folder)
        loaded = self._admit(
            [*workspace.catalog.report(report).sources, *(name for name, kind in KINDS.items() if kind.is_desk_table)]
        )
        with workspace.database.writing() as connection:
            runs.keep_catalog(connection, workspace.catalog.version, workspace.catalog.document)
        handover.stage(workspace, f"{self._folder}/scope", workspace.scope(report, *dates, tuple(stages)))
        _stop_if_blocked(loaded)

    def _staged(self, name: str, made_by: str) -> handover.Staged:
        try:
            return handover.staged(self._workspace, f"{self._folder}/{name}")
        except NotFoundError:
            advice = (
                f"{made_by} left nothing to work on: it failed, or this run is already published. Clear the whole run."
            )
            raise AlreadyAlerted(advice) from None

    def compute_stage(self, stage: str) -> str:
        scope, _ = self._staged("scope", "gate_inputs")
        draft = compute.compute(self._workspace, replace(scope, stages=(stage,)))
        log.info("%s, %s to %s: %d prices are new or changed", stage, scope.first, scope.last, len(draft.changes))
        return handover.stage(self._workspace, f"{self._folder}/{stage}", scope, draft)

    def gate_prices(self, references: list[str]) -> None:
        staged = [self._staged(reference.rpartition("/")[2], "a compute task") for reference in references]
        scope, draft = compute.gate(self._workspace, staged[0][0], merged([draft for _, draft in staged]))
        handover.stage(self._workspace, f"{self._folder}/gated", scope, draft)
        if scope.blocked:
            data_docs.build(self._workspace)
            raise AlreadyAlerted(
                f"{len(scope.blocked)} prices are blocked. See Data quality on the desk, or `baliza quarantine`."
            )

    def publish(self, report: str) -> None:
        workspace = self._workspace
        try:
            scope, draft = compute.publish(workspace, *self._staged("gated", "gate_prices"))
            log.info("Published: %s; %d unchanged", dict(compute.Outcome.of(scope, draft).written), draft.unchanged)
            for gap in draft.gaps.values():
                log.info(
                    "%d series are not published on %s. %s: %s",
                    len(gap.series),
                    notices.days_text(gap.days),
                    gap.subject,
                    gap.detail,
                )
            write_outputs(workspace, report, (scope.first, scope.last))
            handover.clear(workspace, self._folder)
        finally:
            self._send_alerts()

    def fetch_source(self, source: str) -> None:
        workspace, (first, last) = self._workspace, self._dates()
        if workspace.digest:
            fetching.fetch_lacking(workspace, [source], first, last)
        else:
            fetching.fetch_source(workspace, source, first - _REFETCHED, last, look_back=False)

    def gate_source(self, source: str) -> None:
        loaded = self._admit([source])
        self._send_alerts()
        _stop_if_blocked(loaded)
        attempt = journal.last_fetch(self._workspace.database, source)
        if attempt and attempt.error:
            raise AlreadyAlerted(attempt.error)
        if not any(each.new or each.changed for each in loaded):
            raise AirflowSkipException("the source has nothing new")

    def take_inbox(self) -> None:
        inbox.sweep(self._workspace)
        loaded = self._admit(list(KINDS))
        self._send_alerts()
        _stop_if_blocked(loaded)
        if not loaded:
            raise AirflowSkipException("the inbox is empty")

    def restate(self) -> None:
        outcomes = restate_stale(self._workspace)
        for outcome in outcomes:
            log.info("%s: %s", outcome.report, dict(outcome.written) or "no price changed")
        self._send_alerts()
        if any(outcome.blocked for outcome in outcomes):
            raise AlreadyAlerted("the price gate blocked prices; see `baliza quarantine`")

    def watch(self) -> None:
        for alert in watching.watch(self._workspace):
            log.warning(alert.title)
        self._send_alerts()
        data_docs.build(self._workspace, most=20)


def alert_failure(context: Any) -> None:
    """Runs once a task has used up its retries."""
    error, ti, dag_run = context.get("exception"), context["ti"], context["dag_run"]
    if isinstance(error, AlreadyAlerted):
        return
    workspace = _workspace(context)
    cause = (
        str(error).partition("\n")[0][:500]
        if isinstance(error, BalizaError | AirflowFailException)
        else type(error).__name__
        if error
        else "its worker stopped"
    )
    body = (
        f"DAG: {ti.dag_id}. Date: {dag_run.logical_date or dag_run.run_after:%Y-%m-%d %H:%M} UTC. Run:"
        f" {dag_run.run_id}.\nCause: {cause}\nPrices affected: those of this run that were not yet published. Nothing"
        " is half stored.\nWhat to do: Read the task's log in Airflow, mend the cause, and clear the run."
    )
    alert = Alert(
        f"task|{ti.dag_id}|{dag_run.run_id}|{ti.try_number}|{ti.task_id}",
        "failed task",
        f"{ti.dag_id}: the task {ti.task_id} failed",
        body,
    )
    try:
        workspace.alert(alert)
        workspace.send_alerts()
    except BalizaError:
        # The store itself may be what failed.
        if workspace.settings.alert_url:
            alerts.send(workspace.settings.alert_url, f"[Baliza] {alert.title}", alert.body)
