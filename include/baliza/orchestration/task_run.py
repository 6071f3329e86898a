"""What every step needs from the Airflow run that it is part of: its workspace, dates and alerts.

Airflow's viewers can read task logs, so a desk table's rows and pending prices are never logged.
"""

import logging
from collections.abc import Sequence
from datetime import date
from typing import Any

from airflow.sdk.exceptions import AirflowFailException

from baliza.calendars.schedules import Schedule
from baliza.errors import BalizaError
from baliza.ingest import data_docs
from baliza.ingest.loading import Loaded, admit_waiting
from baliza.orchestration.run_dates import dates_of
from baliza.store.alerts import waiting_digests
from baliza.workspace import Workspace

log = logging.getLogger("airflow.task")
_BRASILIA = "America/Sao_Paulo"


class AlreadyAlerted(AirflowFailException):
    """Turns the task red with no retry and no second alert."""


def stop_if_blocked(loaded: Sequence[Loaded]) -> None:
    """Turns the task red if the gate stopped any of these files."""
    if stopped := [each.summary() for each in loaded if each.stopped]:
        raise AlreadyAlerted(f"{'; '.join(stopped)}. See Data quality on the desk, or `baliza quarantine`.")


class TaskRun:
    """One running task, made from Airflow's context."""

    def __init__(self, context: Any) -> None:
        self._context = context
        self.dag_id: str = context["dag"].dag_id
        self.run_id: str = context["dag_run"].run_id
        self.is_backfill: bool = context["dag_run"].run_type == "backfill"
        self.workspace = Workspace(digest=self.dag_id if self.is_backfill else "", progress=log.info)

    def dates(self, zone: str = _BRASILIA, schedule: Schedule | None = None) -> tuple[date, date]:
        """The first and last date that the run is for, up to today."""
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

    def admit(self, kinds: Sequence[str]) -> list[Loaded]:
        """Parses, gates and stores the archived files of these kinds that are waiting."""
        loaded = admit_waiting(self.workspace, kinds)
        for each in loaded:
            log.info(each.summary())
        if any(each.result and each.result.findings for each in loaded):
            data_docs.build(self.workspace)
        return loaded

    def send_alerts(self) -> None:
        """A backfill's alerts go out together, once it has no run left."""
        for digest in waiting_digests(self.workspace.database):
            if not digest or not self._has_other_runs(digest):
                self.workspace.send_alerts(digest)

    def _has_other_runs(self, dag_id: str) -> bool:
        active_runs = self._context["ti"].get_dr_count(dag_id=dag_id, states=["queued", "running"])
        own_runs = 1 if dag_id == self.dag_id else 0
        return active_runs > own_runs
