"""The dates that a run is for, from its form or else from its own day."""

from collections.abc import Collection, Iterable, Mapping
from datetime import date, datetime
from typing import Any
from zoneinfo import ZoneInfo

from baliza.arguments import as_date, check_order
from baliza.calendars.days import DAY
from baliza.calendars.schedules import Schedule
from baliza.errors import BalizaError
from baliza.messages import counted_message, joined, listed


def _is_airflows_own(key: str) -> bool:
    """Airflow keeps tracing settings in a run's configuration, and so does a task that triggers another DAG."""
    return key == "openlineage" or key.startswith("airflow/")


def check_keys(given: Iterable[str], known: Collection[str]) -> None:
    """Refuses a key that the DAG does not take. Airflow accepts any, so a misspelt From would run today."""
    if unknown := [key for key in given if key not in known and not _is_airflows_own(key)]:
        raise BalizaError(
            counted_message(
                "run-unknown-keys",
                "its configuration has {count} unknown key, {unknown}. This DAG's keys are {known}",
                "its configuration has {count} unknown keys, {unknown}. This DAG's keys are {known}",
                count=len(unknown),
                unknown=listed(f"`{key[:40]}`" for key in sorted(unknown)),
                known=joined(f"`{key}`" for key in known),
            )
        )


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
