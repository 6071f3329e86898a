"""What every step needs from its Airflow run: the workspace, dates, asset events and alerts.

Airflow's viewers can read task logs, XComs, notes and asset events. So a desk file's name, its rows and pending prices
reach none of them.
"""

import logging
import traceback
from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from datetime import date, datetime
from typing import Any
from zoneinfo import ZoneInfo

from airflow.sdk import Asset
from airflow.sdk.exceptions import AirflowFailException, AirflowSkipException

from baliza.arguments import as_date, check_order
from baliza.calendars.days import BRASILIA, DAY
from baliza.calendars.schedules import Schedule
from baliza.errors import BalizaError, CatalogError
from baliza.ingest import data_docs
from baliza.ingest.kinds import KINDS
from baliza.ingest.loading import admit_waiting
from baliza.ingest.receipts import Loaded
from baliza.operations import asset_events
from baliza.orchestration.assets import INPUTS, PRICES, report_asset, source_asset
from baliza.orchestration.connections import read_in_tasks
from baliza.orchestration.parse_catalog import share_with_dag_files
from baliza.store.alerts import Alert, recover, waiting_digests
from baliza.store.database import StoreError
from baliza.workspace import Workspace

log = logging.getLogger("airflow.task")
_CATALOG_FAULT = "catalog"
_NOT_STARTED = ["null", "scheduled", "queued", "up_for_retry"]


class AlreadyAlerted(AirflowFailException):
    """Turns the task red with no retry and no second alert."""


class StepFailed(Exception):
    """Replaces an error in the task log, because the error's message may name a desk file or quote its rows."""

    def __init__(self, error: Exception) -> None:
        frames = "".join(traceback.format_tb(error.__traceback__))
        said = str(error) if isinstance(error, StoreError) else "its message is kept out of this log"
        super().__init__(f"{type(error).__name__}: {said}. See the alert, or `baliza alerts`.\n{frames}")
        self.error = error


def public_summary(loaded: Loaded) -> str:
    """Sums up a loaded file for the task log. The name of a file that was not fetched is left out."""
    if loaded.file.fetched:
        return loaded.summary()
    return loaded._replace(file=loaded.file._replace(name="file")).summary()


def stop_if_blocked(loaded: Sequence[Loaded]) -> None:
    """Turns the task red if the gate stopped any of these files."""
    if stopped := [public_summary(each) for each in loaded if each.stopped]:
        raise AlreadyAlerted(f"{'; '.join(stopped)}. See Data quality on the desk, or `baliza quarantine`.")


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
        self.workspace = Workspace(digest=self.dag_id if self.is_backfill else "", progress=log.info)

    @property
    def operator(self) -> Any:
        return self._context["task"]

    def dates(self, zone: str = BRASILIA.key, schedule: Schedule | None = None) -> tuple[date, date]:
        """Returns the first and last date that the run is for, up to today."""
        dag_run = self._context["dag_run"]
        try:
            first, last = dates_of(
                self._context["params"],
                logical_date=dag_run.logical_date,
                run_after=dag_run.run_after,
                zone=zone,
                schedule=schedule,
            )
        except BalizaError as error:
            raise AirflowFailException(str(error)) from error
        if first > self.workspace.today:
            raise AirflowFailException(f"{first} is in the future")
        return first, min(last, self.workspace.today)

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
            log.info(public_summary(each))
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
        body = [
            f"Cause: {error}",
            "Prices affected: all. None is published until it is mended; the days missed are then run.",
            f"What to do: Mend or remove the file in {folder}, and check it with `baliza doctor --offline`.",
        ]
        workspace.alert(Alert(_CATALOG_FAULT, "catalog", "a catalog override is wrong", "\n".join(body), lasting=True))
        workspace.send_alerts()
        raise AlreadyAlerted("a catalog override is wrong; see `baliza doctor --offline`") from None
    share_with_dag_files(workspace.settings, run.workspace.overrides)


def _recover(run: TaskRun) -> None:
    for key in (run.fault_key, _CATALOG_FAULT):
        if recover(run.workspace.database, key):
            run.workspace.send_alerts()


@contextmanager
def running(context: Any) -> Iterator[TaskRun]:
    """Surrounds a step: checks the catalog, ends earlier faults, and keeps error messages out of the task log."""
    try:
        run = TaskRun(context)
        _check_catalog(run)
        try:
            yield run
        except AirflowSkipException:
            _recover(run)
            raise
        _recover(run)
    except (AirflowFailException, AirflowSkipException):
        raise
    except Exception as error:
        raise StepFailed(error) from None


def dates_of(
    params: Mapping[str, Any], logical_date: datetime | None, run_after: datetime, zone: str, schedule: Schedule | None
) -> tuple[date, date]:
    """Returns the form's From and To. By default, a run covers its publishing day and the closed days before it.

    A manual run may have no logical date, and from 21:00 in Brasília a UTC date is already tomorrow.
    """
    local = (logical_date or run_after).astimezone(ZoneInfo(zone))
    day = date(local.year, local.month, local.day)
    first = as_date(params["from"]) if params.get("from") else None
    last = as_date(params["to"]) if params.get("to") else None
    if first and last:
        check_order(first, last)
        return first, last
    if first:
        return first, max(day, first)
    if last:
        return last, last
    if schedule is None:
        return day, day
    day = schedule.on_or_before(day)
    return schedule.previous(day) + DAY, day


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
