"""What every step needs from its Airflow run: the workspace, dates, asset events and alerts.

Airflow's viewers can read task logs, XComs, notes and asset events. So a desk file's name, its rows and pending prices
reach none of them.
"""

import logging
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import contextmanager
from datetime import date
from pathlib import Path
from typing import Any

from airflow.sdk import Asset
from airflow.sdk.exceptions import AirflowFailException, AirflowRuntimeError, AirflowSkipException

from baliza.calendars.days import BRASILIA
from baliza.calendars.schedules import Schedule
from baliza.errors import BalizaError, CatalogError
from baliza.ingest import data_docs
from baliza.ingest.loading import admit_waiting
from baliza.ingest.receipts import Loaded
from baliza.kinds import KINDS
from baliza.messages import Text, joined, lines, message
from baliza.operations import asset_events
from baliza.orchestration.assets import INPUTS, PRICES, report_asset, source_asset
from baliza.orchestration.connections import read_in_tasks
from baliza.orchestration.notes import CAUSE_KEY
from baliza.orchestration.parse_catalog import share_with_dag_files
from baliza.orchestration.steps.run_dates import check_keys, dates_of
from baliza.orchestration.steps.step_errors import AlreadyAlerted, RunRefused, StepFailed, StepStopped
from baliza.store.alerts import Alert, recover, waiting_digests
from baliza.workspace import Workspace

log = logging.getLogger("airflow.task")
_CATALOG_FAULT = "catalog"
_NOT_STARTED = ["null", "scheduled", "queued", "up_for_retry"]


def log_text(text: Text) -> None:
    """Writes to the task log, which is in English."""
    log.info("%s", text)


def public_summary(loaded: Loaded) -> Text:
    """Sums up a loaded file for the task log. The name of a file that was not fetched is left out."""
    if loaded.file.fetched:
        return loaded.summary()
    return loaded._replace(file=loaded.file._replace(name=f"#{loaded.file.id}")).summary()


def stopped_by_a_gate(what: Text) -> AlreadyAlerted:
    return AlreadyAlerted(
        message("task-stopped-by-gate", "{what}. See Data quality on the desk, or `baliza quarantine`.", what=what)
    )


def stop_if_blocked(loaded: Sequence[Loaded]) -> None:
    """Turns the task red if the gate stopped any of these files."""
    if stopped := [public_summary(each) for each in loaded if each.stopped]:
        raise stopped_by_a_gate(joined(stopped, "; "))


class TaskRun:
    """One running task, made from Airflow's context."""

    def __init__(self, context: Any) -> None:
        read_in_tasks()
        self._context = context
        self.instance = context["ti"]
        self.dag_id: str = context["dag"].dag_id
        self.run_id: str = context["dag_run"].run_id
        self.is_backfill: bool = context["dag_run"].run_type == "backfill"
        self.is_automatic: bool = context["dag_run"].run_type in ("scheduled", "asset_triggered")
        self.fault_key = f"task|{self.dag_id}|{self.instance.task_id}"
        self.workspace = Workspace(digest=self.dag_id if self.is_backfill else "", progress=log_text)

    @property
    def operator(self) -> Any:
        return self._context["task"]

    @property
    def dags_folder(self) -> Path:
        """The folder of this DAG's file."""
        return Path(self._context["dag"].fileloc).parent

    def dates(self, zone: str = BRASILIA.key, schedule: Schedule | None = None) -> tuple[date, date]:
        """Returns the first and last date that the run is for, up to today. Refuses wrong dates or keys."""
        dag_run = self._context["dag_run"]
        today = self.workspace.today
        try:
            check_keys(dag_run.conf or {}, known=list(self._context["dag"].params))
            first, last = dates_of(
                self._context["params"],
                logical_date=dag_run.logical_date,
                run_after=dag_run.run_after,
                zone=zone,
                schedule=schedule,
            )
        except BalizaError as error:
            raise RunRefused(error.reason) from None
        if first > today:
            raise RunRefused(message("run-in-the-future", "{day} is in the future", day=first))
        return first, min(last, today)

    def state_of(self, task_id: str) -> str | None:
        """Returns the state of another task of this run."""
        states = self.instance.get_task_states(self.dag_id, task_ids=[task_id], run_ids=[self.run_id])
        return states.get(self.run_id, {}).get(task_id)

    def is_unpaused(self, dag_id: str) -> bool:
        try:
            return not self.instance.get_dag(dag_id).is_paused
        except AirflowRuntimeError:
            return False  # the DAG's file is gone

    def outside_backfill(self) -> Workspace:
        """Returns a workspace whose alerts wait for no backfill's digest, and which logs no file name."""
        return self.workspace.refreshed()

    def kinds_dropped(self) -> list[str]:
        """Returns the kinds of the dropped files that are archived and not yet gated."""
        return list({file.kind for file in self.workspace.archive.waiting(KINDS) if not file.fetched})

    def admit(self, sources: Sequence[str]) -> list[Loaded]:
        """Parses, gates and stores every dropped file that is waiting, and the downloads of these sources."""
        dropped = self.kinds_dropped()
        loaded = admit_waiting(self.outside_backfill(), dropped) if dropped else []
        loaded += admit_waiting(self.workspace, [name for name in sources if name not in dropped])
        for each in loaded:
            log_text(public_summary(each))
        if any(each.stopped for each in loaded):
            self.workspace.send_alerts()
            data_docs.build(self.workspace)
        return loaded

    def update_assets(self, events: dict[Asset, dict[str, Any]]) -> None:
        """Gives an event to these assets alone. The task's other outlets only show in Airflow's graph."""
        self.operator.outlets = list(events)
        for asset, extra in events.items():
            self._context["outlet_events"][asset].extra = extra

    def on_success(self, act: Callable[[], None]) -> None:
        """Calls `act` once Airflow has the task's events and result, so a crash may repeat an event but loses none."""
        self.operator.on_success_callback = [*self.operator.on_success_callback, lambda _: act()]

    def send_alerts(self, *, ends_run: bool = False) -> None:
        """Sends the waiting alerts. A backfill's alerts go out together, once the backfill has no work left."""
        for digest in waiting_digests(self.workspace.database):
            if not digest or self._is_over(digest, ends_run):
                self.workspace.send_alerts(digest)

    def _is_over(self, dag_id: str, ends_run: bool) -> bool:
        if dag_id == self.dag_id and ends_run:
            # Two runs that end together would each see the other running. So count last tasks that have yet to start.
            return not self.instance.get_ti_count(dag_id, task_ids=[self.instance.task_id], states=_NOT_STARTED)
        return not self.instance.get_dr_count(dag_id=dag_id, states=["queued", "running"])


def _check_catalog(run: TaskRun) -> None:
    """Fails the task if a catalog override is wrong. All tasks of all DAGs share one alert for that."""
    workspace = run.outside_backfill()
    try:
        _ = run.workspace.catalog
    except CatalogError as error:
        folder = workspace.settings.folder_url("catalog")
        title = message("catalog-override-wrong", "a catalog override is wrong")
        cause = message("catalog-alert-cause", "Cause: {cause}", cause=error.reason)
        affected = message(
            "catalog-alert-affected",
            "Prices affected: all. None is published until it is mended; the days missed are then run.",
        )
        todo = message(
            "catalog-alert-todo",
            "What to do: Mend or remove the file in {folder}, and check it with `baliza doctor --offline`.",
            folder=folder,
        )
        workspace.alert(Alert(_CATALOG_FAULT, "catalog", title, lines([cause, affected, todo]), lasting=True))
        workspace.send_alerts()
        raise AlreadyAlerted(
            message("task-catalog-wrong", "a catalog override is wrong; see `baliza doctor --offline`")
        ) from None
    share_with_dag_files(workspace.settings, run.workspace.overrides)


def _recover(run: TaskRun) -> None:
    for key in (run.fault_key, _CATALOG_FAULT):
        if recover(run.workspace.database, key):
            run.workspace.send_alerts()


def _leave_cause(context: Any, cause: Text) -> None:
    """Leaves a red task's cause for the run's note. A failure callback would be too late: the run may have ended."""
    try:
        words = Workspace().language.render(cause)
    except BalizaError:  # a wrong setting may be the cause itself
        words = str(cause)
    context["ti"].xcom_push(CAUSE_KEY, words)


@contextmanager
def running(context: Any) -> Iterator[TaskRun]:
    """Surrounds a step: checks the catalog, ends earlier faults, and tells Airflow only what its viewers may read."""
    try:
        run = TaskRun(context)
        _check_catalog(run)
        try:
            yield run
        except AirflowSkipException:
            _recover(run)
            raise
        _recover(run)
    except StepStopped as stop:
        _leave_cause(context, stop.reason)
        raise
    except (AirflowFailException, AirflowSkipException):
        raise
    except Exception as error:
        failure = StepFailed(error)
        _leave_cause(context, failure.reason)
        raise failure from None


def announce(run: TaskRun, *, sources: Iterable[str] = (), reports: Iterable[str] = ()) -> None:
    """Gives an event to each source and report named that has changed. An outlet of a user's own always gets one."""
    workspace = run.workspace
    found = {source_asset(kind): asset_events.of_source(workspace, kind) for kind in sources}
    found |= {report_asset(report): asset_events.of_report(workspace, report) for report in reports}
    fresh = {asset: each for asset, each in found.items() if each}
    events: dict[Asset, dict[str, Any]] = {asset: each.figures for asset, each in fresh.items()}
    for outlet in run.operator.outlets:
        if outlet in (INPUTS, PRICES):
            events[outlet] = {"changed": [each.figures for each in fresh.values()]}
        elif not outlet.name.startswith(("baliza://sources/", "baliza://reports/")):
            events[outlet] = {}
    run.update_assets(events)
    run.on_success(lambda: asset_events.note_announced(workspace, list(fresh.values())))
