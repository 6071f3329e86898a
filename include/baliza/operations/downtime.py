"""Finds the days that a report's DAG should have run and did not, however long ago.

Each report's DAG has a `Duty` from when it is first found unpaused, or first runs. Earlier days are history, and are
run only when an operator asks.
"""

import hashlib
from datetime import date, datetime
from itertools import groupby
from typing import NamedTuple

import msgspec
from sqlalchemy import func, select

from baliza import clock
from baliza.calendars.days import DAY, brasilia_date, span_text
from baliza.messages import lines, message
from baliza.operations import checkpoints
from baliza.runs.staleness import day_states
from baliza.standing.query import due_time, is_overdue
from baliza.store import runs
from baliza.store.alerts import Alert
from baliza.store.tables import write
from baliza.workspace import Workspace

_DUTY = "duty."
_STARTED = "started"  # the checkpoint of the earliest start of Airflow since the duties were last noted


class Duty(msgspec.Struct, frozen=True):
    """What a DAG publishes, and since when it has been expected to."""

    dag_id: str
    report: str
    schedule: str
    stages: tuple[str, ...]
    since: datetime


class Missed(NamedTuple):
    """Publishing days in a row that a DAG missed, with the closed days that lead up to them."""

    dag_id: str
    report: str
    first: date
    last: date


def note_start(workspace: Workspace) -> None:
    """Notes that Airflow is starting, since it may be stopped again before any task has noted a duty."""
    if checkpoints.read(workspace, _STARTED, datetime) is None:
        checkpoints.write(workspace, _STARTED, clock.now())


def forget_start(workspace: Workspace) -> None:
    """Call this once every duty is noted, so that a DAG which is added later owes nothing from before its time."""
    if checkpoints.read(workspace, _STARTED, datetime):
        checkpoints.forget(workspace, _STARTED)


def _start_of_duty(workspace: Workspace, report: str) -> datetime:
    started = checkpoints.read(workspace, _STARTED, datetime) or clock.now()
    # After an upgrade or a restore, the desk has been down since the report's last run.
    last_run = select(func.max(write.c.known_at)).where(write.c.kind == runs.publication_kind(report))
    return min(started, workspace.database.scalar(last_run) or started)


def note_duty(workspace: Workspace, dag_id: str, *, report: str, schedule: str, stages: tuple[str, ...]) -> None:
    known = checkpoints.read(workspace, f"{_DUTY}{dag_id}", Duty)
    since = known.since if known else _start_of_duty(workspace, report)
    duty = Duty(dag_id=dag_id, report=report, schedule=schedule, stages=stages, since=since)
    if duty != known:
        checkpoints.write(workspace, f"{_DUTY}{dag_id}", duty)


def _missed_by(workspace: Workspace, duty: Duty) -> list[Missed]:
    catalog = workspace.catalog
    schedule = catalog.schedules[duty.schedule]
    first = brasilia_date(duty.since) - DAY
    due = [
        day
        for day in schedule.days(first, workspace.today)
        if duty.since < due_time(catalog, duty.report, day) and is_overdue(catalog, duty.report, day)
    ]
    covered = day_states(workspace, duty.report, first, workspace.today)

    def is_missed(day: date) -> bool:
        return any(day not in covered.get(stage, {}) for stage in duty.stages)

    stretches = [list(days) for missed, days in groupby(due, is_missed) if missed]
    return [
        Missed(duty.dag_id, duty.report, first=schedule.previous(days[0]) + DAY, last=days[-1]) for days in stretches
    ]


def missed_days(workspace: Workspace) -> list[Missed]:
    """Returns the days that were missed, for the reports that are switched on."""
    catalog = workspace.catalog
    missed = []
    for name in checkpoints.names(workspace, _DUTY):
        duty = checkpoints.read(workspace, name, Duty)
        if duty and duty.report in catalog.enabled_reports and duty.schedule in catalog.schedules:
            missed += _missed_by(workspace, duty)
    return missed


def note_started(workspace: Workspace, missed: list[Missed]) -> None:
    """Moves each duty past its missed days, so they are started only once. A run that then fails has its own alert."""
    for each in missed:
        if duty := checkpoints.read(workspace, f"{_DUTY}{each.dag_id}", Duty):
            since = max(duty.since, due_time(workspace.catalog, each.report, each.last))
            checkpoints.write(workspace, f"{_DUTY}{each.dag_id}", msgspec.structs.replace(duty, since=since))


def alert_of(missed: list[Missed]) -> Alert:
    started = [
        message("downtime-run", "{dag}: {days}", dag=each.dag_id, days=span_text(each.first, each.last))
        for each in missed
    ]
    opening = message("downtime-opening", "These runs did not take place or did not finish, and have been started now:")
    todo = message("downtime-todo", "What to do: Nothing, unless one of them fails. If Airflow was down, find out why.")
    title = message("downtime-title", "missed days are being published")
    key = hashlib.sha256(msgspec.json.encode(missed)).hexdigest()
    return Alert(f"downtime|{key}", "downtime", title, lines([opening, *started, todo]))
